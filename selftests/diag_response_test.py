#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What a router reports in its DIAG_RESPONSE (RFC 2745 3.4, 3.6, 3.7, and 4.1 steps 1 to 5)."""

import functools
from dataclasses import replace

from lib import ktap
from lib import objects as o
from lib.capture import settle
from lib.diagnostic import NO_PATH_STATE, Query, Response, ntp_now, select
from lib.flow import Flow
from lib.message import Message, Obj
from lib.packet import FAMILIES, Family, Packet
from lib.rig import LIH, Rig, default_objects, same_query
from lib.topology import chain


def no_state(rig: Rig) -> Response:
    return Response(rig.fam.zero, rig.outgoing, rig.fam.zero, error=NO_PATH_STATE, k=0, timer=0)


@ktap.case
def reply_written_out_by_hand() -> None:
    """Does not rest on the test library's reading of the figures."""
    rig = Rig(FAMILIES[0]).signal()
    rig.r.module.set(k=5)
    rig.tell(rig.side, rig.flow.resv(rig.theirs(rig.side)))
    rig.ask(rig.query(max_hops=1, select=select((o.STYLE, 0))))
    got = rig.requester.recv().data
    ktap.eq(got, bytes.fromhex(f"""
        1009 {got[2:4].hex()} 4000 0074
        000c0101 0a000302 1100138c
        000c0301 0a000202 00000000
        002c1e01 01010000 12340001 05dc0000 0a000201
                 000c0b01 0aff0001 00000fa0  000c0a01 0a000302 0000{rig.requester.port:04x}
        00082101 08000000
        00202001 {got[88:92].hex()} 0a000102 0a000201 0a000101 0085001e
                 00080801 0000000a"""))


@ktap.each_family
def default_response(fam: Family) -> None:
    rig = Rig(fam).signal()
    with rig.r.counts(rx_dreq=1, dreq_answered=1, drep_delivered=1, tx_drep=1, tx_dreq=0):
        rig.expect_response(rig.response())
    rig.expect_silence()


@ktap.each_family
def arrival_time_is_ntp(fam: Family) -> None:
    rig = Rig(fam).signal()
    before = ntp_now() - 1
    arrival = rig.expect_response(rig.response()).arrival
    ktap.check((arrival - before) % 2**32 <= (ntp_now() + 1 - before) % 2**32,
               f"arrival time {arrival:#x} is not between {before:#x} and now")


@ktap.each_family
def path_without_reservation(fam: Family) -> None:
    rig = Rig(fam)
    rig.send_path()
    rig.expect_response(rig.response(objects=[o.tspec()]))


@ktap.each_family
def lsp(fam: Family) -> None:
    rig = Rig(fam)
    rig.flow = Flow.lsp(rig.flow.src, rig.flow.dst, tunnel=9, lsp_id=4)
    rig.signal().expect_response(rig.response())
    rig.expect_response(no_state(rig), sender=o.lsp_template(rig.flow.src, 5))


@ktap.each_family
def no_path_state(fam: Family) -> None:
    rig = Rig(fam).signal()
    for change in ({"session": o.session(rig.flow.dst, 5005)},
                   {"session": o.session(rig.flow.dst, proto=6)},
                   {"sender": o.sender_template(rig.flow.src, 4001)},
                   {"sender": o.sender_template(rig.phop)}):
        query = rig.query(**change)
        with rig.r.counts(dreq_no_path_state=1, dreq_answered=1, dreq_forwarded=0):
            rig.ask(query)
        rig.expect_reply(rig.answered(query, no_state(rig)))
    rig.expect_silence()


@ktap.each_family
def reservation_without_path_is_not_reported(fam: Family) -> None:
    rig = Rig(fam)
    rig.tell(rig.down, rig.flow.resv(rig.nhop))
    rig.expect_response(no_state(rig))


@ktap.each_family
def d_ttl(fam: Family) -> None:
    rig = Rig(fam).signal()
    for send_ttl, ip_ttl, hops in ((64, 64, 0), (64, 61, 3), (255, 1, 254), (10, 200, 0)):
        query = rig.passing_query(ttl=send_ttl)
        rig.tell(rig.down, query.message(), ttl=ip_ttl)
        rig.expect_upstream(rig.forwarded(query, rig.response(d_ttl=hops)))


@ktap.each_family
def any_local_address_is_last_hop(fam: Family) -> None:
    rig = Rig(fam).signal()
    for addr in (rig.r.router_id(fam), rig.incoming, rig.ours(rig.side)):
        rig.expect_response(rig.response(), last_hop=addr)


@ktap.each_family
def outgoing_address(fam: Family) -> None:
    """At LAST-HOP it is the way to the receiver; later, where the DREQ arrived."""
    rig = Rig(fam)
    rig.send_path()
    hop = o.hop(rig.theirs(rig.side))
    rig.expect_response(rig.response(objects=[o.tspec()]), via=rig.side, hop=hop)

    query = rig.passing_query(hop=hop)
    rig.inject(rig.side, Packet.of(rig.theirs(rig.side), rig.r.router_id(fam), query.message()))
    response = rig.response(objects=[o.tspec()], outgoing=rig.ours(rig.side))
    rig.expect_upstream(rig.forwarded(query, response))


@ktap.each_family
def outgoing_address_for_multicast(fam: Family) -> None:
    """At LAST-HOP it is an interface with a receiver, or zero."""
    rig = Rig(fam)
    rig.flow = Flow.udp(rig.flow.src, fam.pick("233.252.0.1", "ff0e::db8:0:1"))
    requester = rig.far.to(rig.down).addr(fam)
    rig.send_path()
    rig.expect_response(rig.response(objects=[o.tspec()], outgoing=fam.zero), requester=requester)
    rig.tell(rig.down, rig.flow.resv(rig.nhop))
    rig.expect_response(rig.response(), requester=requester)


@ktap.each_family
def incoming_address_is_where_the_path_came_in(fam: Family) -> None:
    """The route to the sender leads elsewhere."""
    rig = Rig(fam)
    phop = rig.theirs(rig.side)
    rig.inject(rig.side, rig.flow.downstream(rig.flow.path(phop, lih=77)))
    wire = rig.side.to(rig.r).capture()
    query = rig.query()
    rig.ask(query)
    packet = wire.recv()
    ktap.eq(packet.dst, phop)
    response = Response(rig.ours(rig.side), rig.outgoing, phop, [o.tspec()])
    same_query(packet.payload, rig.forwarded(query, response, hop=o.hop(rig.ours(rig.side), 77)))


@ktap.each_family
def sender_ends_the_query(fam: Family) -> None:
    rig = Rig(fam)
    for addr in (rig.outgoing, rig.r.router_id(fam)):
        rig.flow = Flow.udp(addr, rig.flow.dst)
        rig.r.send(rig.flow.downstream(rig.flow.path(rig.outgoing)))
        rig.tell(rig.down, rig.flow.resv(rig.nhop))
        query = rig.passing_query()
        with rig.r.counts(dreq_answered=1, dreq_forwarded=0):
            rig.ask(query)
        rig.expect_reply(rig.answered(query, rig.response(incoming=fam.zero, phop=fam.zero)))


@ktap.each_family
def k_is_a_setting_and_saturates(fam: Family) -> None:
    rig = Rig(fam).signal()
    for setting, reported in ((1, 1), (15, 15), (16, 15), (255, 15)):
        rig.r.module.set(k=setting)
        rig.expect_response(rig.response(k=reported))


@ktap.each_family
def timer_is_in_seconds_and_saturates(fam: Family) -> None:
    rig = Rig(fam).signal()
    for refresh_ms, timer in ((45000, 45), (65535000, 65535), (65536000, 65535),
                              (2**32 - 1, 65535)):
        rig.send_path(rig.path(refresh_ms=refresh_ms))
        rig.expect_response(rig.response(timer=timer))


@ktap.each_family
def timer_is_that_of_the_path_sent(fam: Family) -> None:
    rig = Rig(fam).signal()
    rig.r.send(rig.flow.downstream(rig.flow.path(rig.outgoing, refresh_ms=45000)))
    rig.expect_response(rig.response(timer=45))


@ktap.each_family
def objects_are_this_senders(fam: Family) -> None:
    rig = Rig(fam)
    first, second = rig.flow, Flow.udp(rig.flow.src, rig.flow.dst, src_port=4001)
    third = Flow.udp(rig.flow.src, rig.flow.dst, src_port=4002)
    for flow in (first, second, third):
        rig.send_path(flow.path(rig.phop))

    # RFC 2205 3.1.4: an FF descriptor with no FLOWSPEC takes the one before.
    rig.tell(rig.down, first.resv(rig.nhop, rate=1000).plus(o.flowspec(2000), second.filter,
                                                            third.filter))
    for flow, rate in ((first, 1000), (second, 2000), (third, 2000)):
        rig.expect_response(rig.response(objects=default_objects(flow, rate)), sender=flow.sender)


@ktap.each_family
def shared_explicit(fam: Family) -> None:
    rig = Rig(fam)
    flows = [Flow.udp(rig.flow.src, rig.flow.dst, src_port=port) for port in (1, 2, 3)]
    for flow in flows:
        rig.send_path(flow.path(rig.phop))
    rig.tell(rig.down, flows[0].resv(rig.nhop, style=o.SE).plus(flows[1].filter))
    for flow in flows[:2]:
        rig.expect_response(rig.response(objects=default_objects(flow, style=o.SE)),
                            sender=flow.sender)
    rig.expect_response(rig.response(objects=[o.tspec()]), sender=flows[2].sender)


@ktap.each_family
def wildcard_filter(fam: Family) -> None:
    rig = Rig(fam)
    rig.send_path()
    rig.tell(rig.down, rig.flow.resv(rig.nhop, style=o.WF))
    rig.expect_response(rig.response(objects=default_objects(rig.flow, style=o.WF)))


@ktap.each_family
def merge_flag(fam: Family) -> None:
    for style in (o.FF, o.SE, o.WF):
        rig = Rig(fam)
        other = rig.theirs(rig.side)
        rig.send_path()
        rig.tell(rig.down, rig.flow.resv(rig.nhop, style=style, rate=1000))
        rig.tell(rig.side, rig.flow.resv(other, style=style, rate=2000))
        for via, rate in ((rig.down, 1000), (rig.side, 2000)):
            query = rig.passing_query(hop=o.hop(rig.theirs(via)))
            rig.ask(query, via)
            rig.expect_upstream(rig.forwarded(query, rig.response(
                merged=True, outgoing=rig.ours(via),
                objects=default_objects(rig.flow, rate, style))))

        rig.tell(rig.side, rig.flow.resv_tear(other, style=style))
        rig.expect_response(rig.response(objects=default_objects(rig.flow, 1000, style)))


@ktap.each_family
def no_merge_with_another_senders_reservation(fam: Family) -> None:
    rig = Rig(fam).signal()
    other = Flow.udp(rig.flow.src, rig.flow.dst, src_port=4001)
    rig.send_path(other.path(rig.phop))
    rig.tell(rig.side, other.resv(rig.theirs(rig.side)))
    rig.expect_response(rig.response())


def selecting(rig: Rig, pairs: list[tuple[int, int]], objects: list[Obj]) -> None:
    rig.expect_response(rig.response(objects=objects), select=select(*pairs))


@ktap.each_family
def select_from_path_and_reservation(fam: Family) -> None:
    rig = Rig(fam)
    flow, confirm, scope = rig.flow, o.resv_confirm(rig.flow.dst), o.scope(rig.flow.src)
    rig.send_path(rig.path().plus(o.adspec()))
    rig.tell(rig.down, flow.resv(rig.nhop, confirm, scope, style=o.WF))

    # 3.4 says which state each class comes from: RSVP_HOP is the Path's.
    wanted = [o.hop(rig.phop, LIH), flow.sender, o.tspec(), o.adspec(), o.flowspec(), confirm,
              o.style(o.WF), scope]
    for obj in wanted:
        selecting(rig, [(obj.cls, 0)], [obj])
    selecting(rig, [(obj.cls, obj.ctype) for obj in wanted], wanted)


@ktap.each_family
def select_matches_c_type(fam: Family) -> None:
    rig = Rig(fam).signal()
    selecting(rig, [(o.SENDER_TSPEC, 1), (o.STYLE, 1)], [o.style(o.FF)])
    selecting(rig, [(o.ADSPEC, 0)], [])
    selecting(rig, [], [])
    selecting(rig, [(o.STYLE, 0), (o.STYLE, 1), (o.STYLE, 1)], [o.style(o.FF)])


@ktap.each_family
def select_alarms_and_unknown_classes(fam: Family) -> None:
    rig = Rig(fam)
    alarms = [o.alarm_spec(rig.phop, text=b"fibre cut"), o.alarm_spec(rig.flow.src, cause=6),
              o.alarm_spec(rig.nhop, cause=1)]
    unknown = Obj(250, 3, b"kept")
    rig.send_path(rig.path(*alarms[:2], unknown))
    rig.tell(rig.down, rig.flow.resv(rig.nhop, alarms[2]))
    selecting(rig, [(o.ALARM_SPEC, 0), (250, 3)], [*alarms, unknown])


@ktap.each_family
def select_this_senders_label(fam: Family) -> None:
    rig = Rig(fam)
    first, second = (Flow.lsp(rig.flow.src, rig.flow.dst, lsp_id=n) for n in (1, 2))
    for flow in (first, second):
        rig.send_path(flow.path(rig.phop))
    rig.tell(rig.down, first.resv(rig.nhop, style=o.SE, label=100).plus(second.filter,
                                                                        o.label(200)))
    for rig.flow, label in ((first, 100), (second, 200)):
        selecting(rig, [(o.LABEL, 0), (o.FILTER_SPEC, 0)], [rig.flow.filter, o.label(label)])


@ktap.each_family
def select_never_reveals_credentials(fam: Family) -> None:
    rig = Rig(fam)
    rig.send_path(rig.path(o.policy_data()).before(o.SESSION, o.integrity()))
    rig.tell(rig.down, rig.flow.resv(rig.nhop, o.policy_data()).before(o.SESSION, o.integrity()))
    for ctype in (0, 1):
        selecting(rig, [(o.INTEGRITY, ctype), (o.POLICY_DATA, ctype), (o.STYLE, 0)],
                  [o.style(o.FF)])


@functools.cache
def tunnel(fam: Family) -> tuple[str, str]:
    """Join entry and exit by a tunnel, and return their addresses in it."""
    entry, leave, _ = chain("entry exit far").nodes
    inner = fam.pick(("192.0.2.1", "192.0.2.2"), ("2001:db8:aa::1", "2001:db8:aa::2"))
    for end, addr in zip((entry.to(leave), leave.to(entry)), inner):
        end.node.ip(f"link add t-{fam.name} up type {fam.pick('ipip', 'ip6tnl mode ip6ip6')} "
                    f"local {end.addr(fam)} remote {end.peer.addr(fam)}",
                    f"address add {addr}/{fam.pick(24, 64)} dev t-{fam.name}")
        end.node.await_address(addr)
    return inner


@ktap.each_family
def tunnel_exit_reports_session_assoc(fam: Family) -> None:
    entry, leave, far = chain("entry exit far").reset(exit="observe").nodes
    inner, outer = tunnel(fam), (entry.to(leave).addr(fam), leave.to(entry).addr(fam))
    flow = Flow.udp(entry.router_id(fam), far.to(leave).addr(fam))
    assoc = o.session_assoc(flow.session, o.filter_spec(outer[0], 363))
    requester, outgoing = far.listen(fam), leave.to(far).addr(fam)
    query = Query(flow.session, o.hop(flow.dst), outgoing, flow.sender, flow.dst, requester.port,
                  max_hops=1)

    for (phop, incoming), carried in ((inner, True), (inner, False), (outer, True)):
        entry.send(flow.downstream(flow.path(phop, *[assoc] * carried)), via=incoming)
        settle()
        far.send(Packet.of(flow.dst, outgoing, query.message()))
        reply = requester.recv().data
        objects = [assoc, o.tspec()] if carried and phop in inner else [o.tspec()]
        same_query(reply, Rig.answered(query, Response(incoming, outgoing, phop, objects)))
        ktap.eq(Query.parse(Message.parse(reply)).responses[0].objects, objects, "TUNNEL is first")


@ktap.each_family
def query_changes_no_state(fam: Family) -> None:
    for mode in ("observe", "transit"):
        rig = Rig(fam, mode).signal()
        module = rig.r.module
        ktap.wait_for(lambda: all(entry.age_ms > 100 for entry in module.state()), "state to age")
        before, totals = module.state(), module.totals()
        with rig.r.counts(rx_dreq=3, path_new=0, path_changed=0, path_refreshed=0, resv_new=0,
                          resv_changed=0, resv_refreshed=0, tx_path=0, tx_resv=0):
            rig.ask(rig.query())
            rig.ask(rig.query(max_hops=1, route=[]))
            rig.ask(rig.query(session=o.session(rig.flow.dst, 1)))
        after = module.state()
        ktap.eq(module.totals(), totals)
        ktap.eq([replace(entry, age_ms=0, expires_ms=0) for entry in after],
                [replace(entry, age_ms=0, expires_ms=0) for entry in before])
        for old, new in zip(before, after):
            ktap.check(new.age_ms + new.expires_ms < old.age_ms + old.expires_ms + 50,
                       f"the query prolonged {old} to {new}")


ktap.main()
