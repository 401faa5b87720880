#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Policy on which interfaces take part."""

from dataclasses import replace

from lib import ktap, relay
from lib import objects as o
from lib.flow import Flow
from lib.message import PATH
from lib.packet import Family, Packet
from lib.rig import Rig
from lib.topology import Network


@ktap.each_family
def path_by_another_interface_is_left_to_ip(fam: Family) -> None:
    t = relay.Rig(fam)
    t.r.module.set(interfaces=["to-b", "to-c", "to-a-not", "to-"])
    packet = t.flow.downstream(t.a.path(t.flow))
    with t.r.counts(interface_off=1, path_new=0, tx_path=0):
        t.a.end.inject(packet)
    t.c.expect_packets(replace(packet, ttl=63))
    t.signal(t.flow, phop=t.b)


@ktap.each_family
def fragments_by_another_interface_are_left_to_ip(fam: Family) -> None:
    t = relay.Rig(fam)
    t.r.module.set(interfaces=["to-c"])
    packet = t.flow.downstream(t.a.path(t.flow, o.alarm_spec(t.a.id, text=bytes(3000))))
    with t.r.counts(reassembled=0, path_new=0):
        t.a.end.inject(packet)
    t.c.expect_packets(replace(packet, ttl=63))


@ktap.each_family
def nothing_is_learned_or_answered_there(fam: Family) -> None:
    rig = Rig(fam)
    daemon = rig.r.daemon(fam)
    rig.r.module.set(interfaces=["to-up"])
    rig.send_path()
    rig.downstream.clear()
    messages = [rig.flow.resv(rig.nhop), rig.query(max_hops=1).message()]
    with rig.r.counts(interface_off=2, tx_drep=0):
        for message in messages:
            rig.tell(rig.down, message)
    ktap.eq(daemon.drain(), [bytes(message) for message in messages])
    ktap.eq([message.type for message in rig.held()], [PATH])
    rig.expect_silence()

    rig.r.module.set(interfaces=[])
    rig.signal().expect_response(rig.response())


@ktap.each_family
def loopback_always_takes_part(fam: Family) -> None:
    rig = Rig(fam).signal()
    rig.r.module.set(interfaces=["to-side"])
    own, listener = rig.r.router_id(fam), rig.r.listen(fam)
    query = rig.query(max_hops=1, hop=o.hop(own), last_hop=own, requester=own, port=listener.port)
    with rig.r.counts(interface_off=0, dreq_answered=1):
        rig.r.send(Packet.of(own, own, query.message()))
    ktap.eq(listener.recv().message.one(o.SESSION), rig.flow.session)


@ktap.each_family
def path_may_not_leave_by_another_interface(fam: Family) -> None:
    t = relay.Rig(fam)
    t.r.module.set(interfaces=["to-a", "to-d"])
    t.refuses(t.flow, t.a.path(t.flow), "refused_no_route", 24, 5)
    for hop, counter, value in ((t.c.addr, "refused_bad_strict_hop", 2),
                                (o.loose(t.c.id), "refused_bad_loose_hop", 3)):
        with t.r.counts(**{counter: 1}, path_new=0, tx_path=0):
            t.a.send_down(t.lsp, t.a.path(t.lsp, o.explicit_route(t.a.router, hop)))
        ktap.eq(t.a.recv().message.one(o.ERROR_SPEC), o.error_spec(t.a.router, 24, value))

    path = t.a.path(t.lsp, o.explicit_route(t.a.router, t.d.addr))
    t.a.send_down(t.lsp, path)
    t.d.expect(t.d.down(t.lsp, path.swap(o.explicit_route(t.d.addr))))


@ktap.each_family
def established_path_stops_when_its_way_out_is_closed(fam: Family) -> None:
    t = relay.Rig(fam)
    path = t.signal(t.flow)
    t.reserve(t.flow)
    t.r.module.set(interfaces=["to-a"])
    with t.r.counts(refused_no_route=1, tx_path=0):
        t.a.send_down(t.flow, path)
    t.a.expect(t.a.path_err(t.flow, 24, 5))
    t.r.module.set(interfaces=["to-a", "to-c"])
    t.signal(t.flow)


@ktap.each_family
def name_applies_to_an_interface_that_comes_later(fam: Family) -> None:
    net = Network("s r d", "x")
    ktap.defer(net.close)
    s, r, d, x = net.nodes
    r.module.set(mode="observe", interfaces=["to-x"])
    for end, learned in ((s.to(r), 0), (net.link(x, r), 1)):
        flow = Flow.udp(end.addr(fam), d.router_id(fam))
        with r.counts(path_new=learned, interface_off=1 - learned):
            end.inject(flow.downstream(flow.path(flow.src)))


ktap.main()
