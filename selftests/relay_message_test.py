#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Transit: which messages it takes, and what it changes in each."""

from dataclasses import replace

from lib import ktap
from lib import objects as o
from lib.flow import Flow
from lib.message import ACK, NOTIFY, PATH, RESV_CONF, Message, Obj
from lib.packet import IPV4, IPV6, Family, Packet, pack
from lib.relay import Rig


@ktap.each_family
def life_of_a_flow(fam: Family) -> None:
    t = Rig(fam)
    a, c = t.a, t.c
    for flow in (t.flow, t.lsp):
        with t.r.counts(path_new=1, resv_new=1, tx_resv=1, tx_path_err=1, tx_resv_err=1):
            t.signal(flow)
            t.reserve(flow)

            error = flow.path_err(o.error_spec(t.dst, 2, 5), o.policy_data())
            c.send(error.with_ttl(9))
            a.expect(a.direct(error))

            error = flow.resv_err(a.addr, o.error_spec(a.id, 1, 2, flags=1), lih=a.lih)
            a.send(error.with_ttl(9))
            c.expect(c.direct(error.swap(o.hop(c.router))))
        t.holds(paths=1, resvs=1)

        with t.r.counts(resv_torn=1, path_torn=1, tx_resv_tear=1, tx_path_tear=1):
            c.send(c.resv_tear(flow))
            a.expect(a.up(c.resv_tear(flow)))
            t.holds(paths=1, resvs=0)
            a.send_down(flow, a.path_tear(flow))
            c.expect(c.down(flow, a.path_tear(flow)))
        ktap.eq(t.r.module.totals(), {"sessions": 0, "paths": 0, "resvs": 0, "bytes": 0})


@ktap.each_family
def confirmation_goes_to_the_receiver(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.flow)
    t.reserve(t.flow)
    conf = t.flow.resv_conf(t.a.id, t.dst).plus(Obj(250, 1, b"kept"))
    with t.r.counts(rx_resv_conf=1, tx_resv_conf=1):
        t.a.send_down(t.flow, conf.plus(Obj(150, 1, b"gone")))
    got = t.c.recv(RESV_CONF)
    ktap.eq((got.dst, got.alert, got.message), (t.dst, True, conf.with_ttl(got.ttl)))


@ktap.each_family
def state_is_what_was_received(fam: Family) -> None:
    t = Rig(fam)
    path, resv = t.signal(t.flow), t.reserve(t.flow)
    first, second = t.r.module.state()
    ktap.eq((first.message.objects, second.message.objects), (path.objects, resv.objects))
    ktap.eq((first.origin, first.ifindex, first.out_ifindex, first.out_addr),
            ("relayed", t.a.end.peer.index, t.c.end.peer.index, t.c.router))
    ktap.eq((second.origin, second.ifindex), ("relayed", t.c.end.peer.index))


@ktap.each_family
def refreshes_and_changes_go_at_once(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.flow)
    t.reserve(t.flow)
    with t.r.counts(path_refreshed=1, resv_refreshed=1, tx_path=1, tx_resv=1):
        t.signal(t.flow)
        t.reserve(t.flow)
    with t.r.counts(path_changed=1, resv_changed=1, tx_path=1, tx_resv=1):
        t.signal(t.flow, o.alarm_spec(t.a.id))
        t.reserve(t.flow, rate=1000)


@ktap.each_family
def objects_keep_their_order_and_bits(fam: Family) -> None:
    t = Rig(fam)
    path = t.a.path(t.lsp, o.policy_data(), Obj(o.NULL, 9, b"null"), o.session_attribute(),
                    o.admin_status(0x80000010), refresh_ms=45678)
    path = replace(path, objects=path.objects[::-1])
    t.a.send_down(t.lsp, path)
    t.c.expect(t.c.down(t.lsp, path))

    resv = t.c.resv(t.lsp, o.policy_data(), refresh_ms=56789)
    resv = replace(resv, objects=resv.objects[3::-1] + resv.objects[4:])
    t.c.send(resv)
    t.a.expect(t.a.up(resv))


@ktap.each_family
def ttl_and_adspec(fam: Family) -> None:
    t = Rig(fam)
    t.c.end.set_mtu(1400)
    for send_ttl, ip_ttl, before, after in (
            (255, 255, o.adspec(hops=3, mtu=9000), o.adspec(hops=4, mtu=1400)),
            (2, 2, o.adspec(mtu=576), o.adspec(hops=2, mtu=576)),
            (64, 61, o.adspec(), o.adspec(hops=2, mtu=1400, broken=True)),
            (64, 64, o.adspec(broken=True), o.adspec(hops=2, mtu=1400, broken=True)),
            (10, 20, o.adspec(), o.adspec(hops=2, mtu=1400))):
        path = t.a.path(t.flow).plus(before).with_ttl(send_ttl)
        t.a.end.inject(replace(t.flow.downstream(path), ttl=ip_ttl))
        t.c.expect(t.c.down(t.flow, path.swap(after).with_ttl(ip_ttl)))
        ktap.eq(t.r.module.state(PATH)[0].non_rsvp_hops, max(send_ttl - ip_ttl, 0))


@ktap.each_family
def checksum_zero(fam: Family) -> None:
    t = Rig(fam)
    path = t.a.path(t.flow, Obj(250, 1, bytes(4)))
    raw = bytes(path)
    t.a.end.inject(replace(t.flow.downstream(path), payload=raw[:2] + bytes(2) + raw[4:]))
    t.c.expect(t.c.down(t.flow, path))

    # Adding its own checksum to a message makes its sum zero, which is sent as all ones.
    t.reserve(t.flow)
    resv = t.c.resv(t.flow, Obj(250, 1, bytes(4)))
    resv = resv.swap(Obj(250, 1, bytes(t.a.up(resv).message)[2:4] + bytes(2)))
    ktap.eq(bytes(t.a.up(resv).message)[2:4], b"\xff\xff")
    t.c.send(resv)
    t.a.expect(t.a.up(resv))


@ktap.each_family
def hop_local_objects_stop_here(fam: Family) -> None:
    t = Rig(fam)
    path = t.a.path(t.flow)
    local = (o.integrity(), o.message_id_ack(3), o.message_id(7))
    t.a.send_down(t.flow, replace(path.before(o.SESSION, *local), flags=1))
    t.c.expect(t.c.down(t.flow, path))
    t.a.expect()

    with t.r.counts(path_refreshed=1, tx_other=1):
        t.a.send_down(t.flow, path.before(o.SESSION, o.message_id(8, 0x123456, True)))
    t.a.expect(t.a.direct(Message(ACK, [o.message_id_ack(8, 0x123456)])))
    t.c.expect(t.c.down(t.flow, path))

    resv = t.c.resv(t.flow)
    t.c.send(resv.before(o.SESSION, o.integrity(), o.message_id(9, 2, True)))
    t.a.expect(t.a.up(resv))
    t.c.expect(t.c.direct(Message(ACK, [o.message_id_ack(9, 2)])))


@ktap.each_family
def gmpls_neighbour_addresses_us(fam: Family) -> None:
    t = Rig(fam)
    tlv = o.if_id_tlv(3, pack("10.9.9.9") + bytes([0, 0, 0, 5]))

    def if_id(addr: str) -> Obj:
        return Obj(o.RSVP_HOP, 2 + fam.ctype, o.hop(addr, t.a.lih).body + tlv)
    path = t.a.path(t.lsp).swap(if_id(t.a.addr))
    t.a.send(path)
    t.c.expect(t.c.down(t.lsp, path))
    t.c.send(t.c.resv(t.lsp))
    t.a.expect(t.a.direct(t.c.resv(t.lsp).swap(if_id(t.a.router))))
    t.a.send(t.a.path_tear(t.lsp))
    t.c.expect(t.c.down(t.lsp, t.a.path_tear(t.lsp)))


@ktap.each_family
def resv_with_router_alert(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.flow)
    resv = t.c.resv(t.flow)
    with t.r.counts(rx_resv=1):
        t.c.end.inject(Packet.of(t.c.addr, t.c.router, resv, alert=True))
    t.a.expect(t.a.up(resv))


@ktap.case
def short_ipv6_lsp_session() -> None:
    t = Rig(IPV6)
    lsp = replace(t.lsp, session=t.lsp.session._replace(body=t.lsp.session.body[:24]))
    t.signal(lsp)
    t.reserve(lsp)


@ktap.each_family
def others_in_transit_are_left_to_ip(fam: Family) -> None:
    t = Rig(fam)
    for message, alert in ((t.a.path(t.flow), False), (t.a.path_tear(t.flow), False),
                           (t.flow.resv(t.a.addr), True),
                           (t.flow.path_err(o.error_spec(t.a.id, 2)), True),
                           (Message(99, [t.flow.session]), True)):
        packet = Packet.of(t.a.id, t.dst, message, alert)
        t.a.end.inject(packet)
        t.c.expect_packets(replace(packet, ttl=63))
    ktap.eq([entry for entry in t.r.module.state() if entry.origin == "relayed"], [])
    t.a.expect()


@ktap.each_family
def local_sockets_get_what_is_not_relayed(fam: Family) -> None:
    t = Rig(fam)
    daemon = t.r.daemon(fam)
    t.signal(t.flow)
    t.reserve(t.flow)
    daemon.expect_none()

    ends_here = Flow.udp(t.a.id, t.r.router_id(fam))
    notify = Message(NOTIFY, [o.error_spec(t.a.id, 25), t.flow.session])
    t.a.send_down(ends_here, t.a.path(ends_here))
    t.a.send(notify)
    ktap.eq(daemon.drain(), [bytes(t.a.path(ends_here)), bytes(notify)])
    t.a.expect()


@ktap.each_family
def multicast_is_observed_only(fam: Family) -> None:
    t = Rig(fam)
    daemon = t.r.daemon(fam)
    flow = Flow.udp(t.a.addr, fam.pick("224.0.0.1", "ff02::1"))
    path, resv = t.a.path(flow, Obj(100, 1)), t.c.resv(flow)
    with t.r.counts(path_new=1, tx_path=0, tx_path_err=0, tx_resv=0, tx_resv_err=0):
        t.a.send_down(flow, path)
        t.c.send(resv)
    ktap.eq(daemon.drain(), [bytes(path), bytes(resv)])
    ktap.eq({entry.origin for entry in t.r.module.state()}, {"observed"})


@ktap.each_family
def labels_swap_needs_an_agent(fam: Family) -> None:
    t = Rig(fam)
    t.r.module.set(labels="swap")
    t.refuses(t.lsp, t.a.path(t.lsp), "refused_no_label", 24, 9)
    t.signal(t.flow)
    t.reserve(t.flow)


@ktap.each_family
def sender_with_and_without_port(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.flow)
    portless = Flow.udp(t.a.id, t.dst, src_port=0)
    t.refuses(portless, t.a.path(portless), "refused_sender_ports", 8)


@ktap.each_family
def malformed_is_counted_and_unanswered(fam: Family) -> None:
    t = Rig(fam)
    path = t.a.path(t.flow)
    with t.r.counts(malformed_checksum=1, malformed_truncated=1, malformed_missing_object=1,
                    malformed_duplicate_object=1, malformed_address=2, malformed_port=1,
                    malformed_flow_list=1):
        for raw in (bytes(path)[:-1] + b"?", bytes(path)[:-4]):
            t.a.end.inject(Packet(t.a.id, t.dst, raw, alert=True))
        for bad in (path.without(o.TIME_VALUES), path.plus(t.flow.session),
                    path.swap(o.hop(fam.zero)), path.swap(o.hop(fam.pick("224.0.0.5", "ff02::5"))),
                    path.swap(o.session(t.dst, port=0))):
            t.a.send_down(t.flow, bad)
        t.c.send(t.c.resv(t.flow).without(o.FLOWSPEC))
    t.a.expect()
    t.c.expect()
    t.holds(paths=0, resvs=0)


@ktap.each_family
def only_transit_relays(fam: Family) -> None:
    t = Rig(fam)
    packet = t.flow.downstream(t.signal(t.flow, o.policy_data()))
    t.reserve(t.flow)
    for mode, paths in (("observe", 1), ("off", 0)):
        t.r.module.set(mode=mode)
        t.holds(paths=0, resvs=0)
        t.c.drain()
        t.a.end.inject(packet)
        t.c.expect_packets(replace(packet, ttl=63))
        t.holds(paths, resvs=0)


@ktap.case
def full_table_keeps_old_sessions() -> None:
    t = Rig(IPV4)
    t.r.module.set(max_sessions=1)
    t.signal(t.flow)
    with t.r.counts(limit_sessions=1, path_new=0):
        t.a.send_down(t.lsp, t.a.path(t.lsp))
    t.a.drain()
    t.signal(t.flow)
    t.reserve(t.flow)


ktap.main()
