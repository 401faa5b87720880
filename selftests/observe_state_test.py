#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The soft-state table in observe mode: what it learns, how it is keyed, and how it ends."""

import struct
import time
from dataclasses import replace

from lib import ktap
from lib import objects as o
from lib.capture import settle
from lib.flow import Flow
from lib.message import PATH, RESV, Message, Obj, bundle
from lib.packet import IPV4, Family, Packet, pack
from lib.rig import LIH, Rig, default_objects

EMPTY = {"sessions": 0, "paths": 0, "resvs": 0, "bytes": 0}


def holds(rig: Rig, *messages: Message) -> None:
    ktap.eq(sorted(rig.held(), key=bytes), sorted(messages, key=bytes), "the table")


def senders(rig: Rig, count: int) -> list[Flow]:
    """Flows of one session, each with its Path in the table."""
    flows = [Flow.udp(rig.flow.src, rig.flow.dst, src_port=4000 + n) for n in range(count)]
    for flow in flows:
        rig.send_path(flow.path(rig.phop))
    return flows


@ktap.each_family
def learns_forwarded_path(fam: Family) -> None:
    rig = Rig(fam)
    path = rig.path(o.alarm_spec(rig.phop), Obj(250, 1, b"kept")).plus(o.adspec())
    with rig.r.counts(rx_path=1, path_new=1, passed=1, tx_path=0):
        rig.inject(rig.up, replace(rig.flow.downstream(path), ttl=62))
    (entry,) = rig.r.module.state()
    ktap.eq(entry.message, path)
    ktap.eq((entry.origin, entry.ifindex, entry.non_rsvp_hops, entry.vrf),
            ("observed", rig.r.to(rig.up).index, 2, None))


@ktap.each_family
def learns_forwarded_resv(fam: Family) -> None:
    """It has no Router Alert, and is addressed to the previous hop."""
    rig = Rig(fam)
    resv = rig.flow.resv(rig.nhop)
    with rig.r.counts(rx_resv=1, resv_new=1, tx_resv=0, tx_resv_err=0):
        rig.inject(rig.down, Packet.of(rig.nhop, rig.phop, resv))
    (entry,) = rig.r.module.state()
    ktap.eq((entry.message, entry.origin, entry.ifindex),
            (resv, "observed", rig.r.to(rig.down).index))


@ktap.each_family
def learns_received_messages_once(fam: Family) -> None:
    rig = Rig(fam)
    flow = Flow.lsp(rig.flow.src, rig.r.router_id(fam))
    with rig.r.counts(rx_path=1, path_new=1, path_refreshed=0, rx_resv=1, resv_new=1,
                      resv_refreshed=0):
        rig.inject(rig.up, flow.downstream(flow.path(rig.phop)))
        rig.tell(rig.down, flow.resv(rig.nhop))
    holds(rig, flow.path(rig.phop), flow.resv(rig.nhop))


@ktap.each_family
def learns_sent_path(fam: Family) -> None:
    rig = Rig(fam)
    flow = Flow.udp(rig.outgoing, rig.flow.dst)
    with rig.r.counts(rx_path=1, path_new=1):
        rig.r.send(flow.downstream(flow.path(rig.outgoing)))
    (entry,) = rig.r.module.state()
    ktap.eq((entry.message, entry.origin, entry.ifindex, entry.out_ifindex, entry.out_addr),
            (flow.path(rig.outgoing), "sent", None, rig.r.to(rig.down).index, rig.outgoing))
    with rig.r.counts(path_torn=1):
        rig.r.send(flow.downstream(flow.path_tear(rig.outgoing)))
    holds(rig)


@ktap.each_family
def learns_sent_resv(fam: Family) -> None:
    rig = Rig(fam)
    flow = Flow.udp(rig.flow.src, rig.incoming)
    rig.inject(rig.up, flow.downstream(flow.path(rig.phop)))
    with rig.r.counts(rx_resv=1, resv_new=1):
        rig.r.send(Packet.of(rig.incoming, rig.phop, flow.resv(rig.incoming)))
    (entry,) = rig.r.module.state(RESV)
    ktap.eq((entry.message, entry.origin, entry.ifindex), (flow.resv(rig.incoming), "sent", None))


@ktap.each_family
def refresh_and_change(fam: Family) -> None:
    rig = Rig(fam).signal()
    with rig.r.counts(path_refreshed=1, resv_refreshed=1, path_changed=0, resv_changed=0):
        rig.signal()
    path, resv = rig.path().swap(o.tspec(9)), rig.flow.resv(rig.nhop, rate=9)
    with rig.r.counts(path_changed=1, resv_changed=1, path_new=0, resv_new=0):
        rig.send_path(path)
        rig.tell(rig.down, resv)
    holds(rig, path, resv)


@ktap.each_family
def hop_local_objects_are_not_state(fam: Family) -> None:
    rig = Rig(fam)
    with rig.r.counts(path_new=1, path_refreshed=1, path_changed=0):
        for n in (1, 2):
            rig.send_path(rig.path().before(o.SESSION, o.integrity(sequence=n),
                                            o.message_id_ack(n), o.message_id(n)))
    holds(rig, rig.path())


@ktap.each_family
def new_previous_hop_replaces_the_old(fam: Family) -> None:
    rig = Rig(fam)
    rig.send_path()
    moved = rig.flow.path(rig.theirs(rig.side))
    rig.inject(rig.side, rig.flow.downstream(moved))
    with rig.r.counts(wrong_hop=1, path_torn=0):
        rig.send_path(rig.flow.path_tear(rig.phop, LIH))
    (entry,) = rig.r.module.state()
    ktap.eq((entry.message, entry.ifindex), (moved, rig.r.to(rig.side).index))


@ktap.each_family
def each_next_hop_has_its_reservation(fam: Family) -> None:
    for style in (o.FF, o.SE, o.WF):
        rig = Rig(fam)
        (flow,) = senders(rig, 1)
        kept, torn = (flow.resv(rig.theirs(node), style=style) for node in (rig.down, rig.side))
        with rig.r.counts(resv_new=2):
            rig.tell(rig.down, kept)
            rig.tell(rig.side, torn)
        holds(rig, flow.path(rig.phop), kept, torn)
        ktap.eq([entry.raw[1] for entry in rig.r.module.state()], [PATH, RESV, RESV])
        with rig.r.counts(resv_torn=1):
            rig.tell(rig.side, flow.resv_tear(rig.theirs(rig.side), style=style))
        holds(rig, flow.path(rig.phop), kept)


@ktap.each_family
def fixed_filters_may_come_in_separate_messages(fam: Family) -> None:
    """RFC 2205 3.1.4: each FF flow descriptor is a reservation of its own."""
    rig = Rig(fam)
    flows = senders(rig, 2)
    for flow, rate in zip(flows, (1000, 2000)):
        rig.tell(rig.down, flow.resv(rig.nhop, rate=rate))
    for flow, rate in zip(flows, (1000, 2000)):
        rig.expect_response(rig.response(objects=default_objects(flow, rate)), sender=flow.sender)


@ktap.each_family
def tear_of_one_filter_keeps_the_rest(fam: Family) -> None:
    for style in (o.FF, o.SE):
        rig = Rig(fam)
        first, second = senders(rig, 2)
        rig.tell(rig.down, first.resv(rig.nhop, style=style).plus(second.filter))
        with rig.r.counts(resv_torn=1):
            rig.tell(rig.down, first.resv_tear(rig.nhop, style=style))
        ktap.eq(rig.held(RESV), [second.resv(rig.nhop, style=style)])


@ktap.each_family
def path_tear_takes_the_senders_reservation(fam: Family) -> None:
    """RFC 2205 3.1.5."""
    for style in (o.FF, o.SE, o.WF):
        rig = Rig(fam)
        first, second = senders(rig, 2)
        resv = first.resv(rig.nhop, style=style)
        rig.tell(rig.down, resv if style == o.WF else resv.plus(second.filter))
        with rig.r.counts(rx_path_tear=1, path_torn=1):
            rig.send_path(first.path_tear(rig.phop))
        holds(rig, second.path(rig.phop), second.resv(rig.nhop, style=style))
        rig.send_path(second.path_tear(rig.phop))
        ktap.eq(rig.r.module.totals(), EMPTY)


@ktap.each_family
def tear_without_state(fam: Family) -> None:
    rig = Rig(fam).signal()
    other = Flow.udp(rig.flow.src, rig.flow.dst, port=1)
    with rig.r.counts(no_state=2, path_torn=0, resv_torn=0):
        rig.send_path(other.path_tear(rig.phop))
        rig.tell(rig.down, other.resv_tear(rig.nhop))
    rig.tell(rig.side, rig.flow.resv_tear(rig.theirs(rig.side)))
    holds(rig, rig.path(), rig.flow.resv(rig.nhop))


@ktap.each_family
def errors_keep_state_unless_they_say_it_is_gone(fam: Family) -> None:
    rig = Rig(fam).signal()
    error = o.error_spec(rig.nhop, 1, 2)
    with rig.r.counts(rx_path_err=1, rx_resv_err=1, rx_resv_conf=1):
        rig.tell(rig.down, rig.flow.path_err(error))
        rig.tell(rig.up, rig.flow.resv_err(rig.phop, error))
        rig.tell(rig.up, rig.flow.resv_conf(rig.phop, rig.flow.dst))
    holds(rig, rig.path(), rig.flow.resv(rig.nhop))

    with rig.r.counts(path_torn=1):  # RFC 3473 4.4: Path_State_Removed
        rig.tell(rig.down, rig.flow.path_err(o.error_spec(rig.nhop, 1, 2, flags=4)))
    holds(rig)


@ktap.each_family
def lifetime_follows_refresh_period_and_k(fam: Family) -> None:
    """RFC 2205 3.7: L = (K + 0.5) * 1.5 * R, with R kept between 100 ms and an hour."""
    for k, refresh_ms, lifetime in ((3, 30000, 157500), (1, 30000, 67500), (255, 1, 38325),
                                    (3, 2**32 - 1, 18900000)):
        rig = Rig(fam)
        rig.r.module.set(k=k)
        rig.send_path(rig.path(refresh_ms=refresh_ms))
        rig.tell(rig.down, rig.flow.resv(rig.nhop, refresh_ms=refresh_ms))
        path, resv = rig.r.module.state()
        for entry in (path, resv):
            ktap.check(abs(entry.age_ms + entry.expires_ms - lifetime) < 100,
                       f"K {k}, R {refresh_ms}: {entry} should live {lifetime} ms")


@ktap.each_family
def state_expires_in_silence(fam: Family) -> None:
    rig = Rig(fam)
    rig.send_path()
    with rig.r.counts(resv_expired=1, path_expired=0):
        rig.tell(rig.down, rig.flow.resv(rig.nhop, refresh_ms=100))
    holds(rig, rig.path())

    rig.signal()
    start = time.monotonic()
    with rig.r.counts(path_expired=1, tx_path_tear=0, tx_resv_tear=0, tx_path=0):
        rig.send_path(rig.path(refresh_ms=100))
    ktap.check(time.monotonic() - start > 0.5, "the Path expired early")
    ktap.eq(rig.r.module.totals(), EMPTY)


@ktap.each_family
def refreshes_keep_state_alive(fam: Family) -> None:
    rig = Rig(fam)

    def outlived() -> bool:
        rig.send_path(rig.path(refresh_ms=250))
        return rig.r.module.state()[0].age_ms > 1600
    with rig.r.counts(path_new=1, path_expired=0):
        ktap.wait_for(outlived, "the Path to outlive its first 1312 ms")


@ktap.each_family
def session_cap(fam: Family) -> None:
    rig = Rig(fam)
    rig.r.module.set(max_sessions=2)
    flows = [Flow.udp(rig.flow.src, rig.flow.dst, port) for port in (1, 2, 3)]
    paths = [flow.path(rig.phop) for flow in flows]
    with rig.r.counts(path_new=2, limit_sessions=2, path_refreshed=1):
        for path in (*paths, paths[0]):
            rig.send_path(path)
        rig.tell(rig.down, flows[2].resv(rig.nhop))
    ktap.eq([packet.message for packet in rig.downstream.drain()], [*paths, paths[0]])
    holds(rig, *paths[:2])

    rig.tell(rig.down, flows[1].resv(rig.nhop))
    rig.send_path(flows[0].path_tear(rig.phop))
    rig.send_path(paths[2])
    holds(rig, *paths[1:], flows[1].resv(rig.nhop))


@ktap.each_family
def byte_cap(fam: Family) -> None:
    rig = Rig(fam).signal()
    before = rig.r.module.totals()
    rig.r.module.set(max_bytes=before["bytes"] + 32)
    with rig.r.counts(limit_bytes=3, path_refreshed=1):
        rig.send_path(Flow.udp(rig.flow.src, rig.flow.dst, 1).path(rig.phop))
        rig.send_path(rig.path(Obj(250, 1, bytes(1200))))
        rig.tell(rig.side, rig.flow.resv(rig.theirs(rig.side)))
        rig.send_path()
    holds(rig, rig.path(), rig.flow.resv(rig.nhop))
    ktap.eq(rig.r.module.totals(), before)


@ktap.each_family
def lowering_a_cap_keeps_what_is_held(fam: Family) -> None:
    rig = Rig(fam).signal()
    other = Flow.udp(rig.flow.src, rig.flow.dst, 1).path(rig.phop)
    rig.send_path(other)
    rig.r.module.set(max_sessions=1, max_bytes=1)
    with rig.r.counts(path_refreshed=1, resv_refreshed=1):
        rig.signal()
    holds(rig, rig.path(), other, rig.flow.resv(rig.nhop))


@ktap.case
def senders_in_one_session_are_capped() -> None:
    rig = Rig(IPV4)
    module, link, sent = rig.r.module, rig.up.to(rig.r), 0
    refused = module.counters()["limit_senders"]
    while module.counters()["limit_senders"] == refused:
        ktap.check(sent < 8192, "no limit on senders")
        for sent in range(sent + 1, sent + 129):
            link.inject(rig.flow.downstream(rig.path().swap(o.sender_template(rig.flow.src, sent))))
        settle()
    held = module.totals()["paths"]
    ktap.eq(held + module.counters()["limit_senders"] - refused, sent)
    with rig.r.counts(path_refreshed=1):
        rig.send_path(rig.path().swap(o.sender_template(rig.flow.src, 1)))


@ktap.each_family
def bundle_is_unpacked(fam: Family) -> None:
    rig = Rig(fam)
    other = Flow.lsp(rig.flow.src, rig.flow.dst)
    messages = [rig.path(), other.path(rig.phop), other.resv(rig.phop)]
    daemon = rig.r.daemon(fam)
    with rig.r.counts(rx_path=2, rx_resv=1, path_new=2, resv_new=1):
        rig.tell(rig.up, bundle(*messages))
    holds(rig, *messages)
    ktap.eq(daemon.drain(), [bundle(*messages)])

    rig.tell(rig.up, bundle(other.path_tear(rig.phop)))
    holds(rig, rig.path())


@ktap.each_family
def key_ignores_flags_and_reserved_fields(fam: Family) -> None:
    rig = Rig(fam)
    src, dst = rig.flow.src, rig.flow.dst
    lsp = Flow.lsp(src, dst)

    def dirty(obj: Obj) -> Obj:
        """With ones in the 16 reserved bits after the address."""
        return obj._replace(body=obj.body[:fam.size] + b"\xff\xff" + obj.body[fam.size + 2:])

    for rig.flow, session in ((rig.flow, o.session(dst, flags=1)), (lsp, dirty(lsp.session))):
        rig.signal()
        sender = dirty(rig.flow.sender)
        rig.expect_response(rig.response(), session=session, sender=sender)
        with rig.r.counts(path_new=0, path_changed=1, path_torn=1):
            rig.send_path(rig.path().swap(session, sender))
            rig.send_path(rig.flow.path_tear(rig.phop, LIH))
        holds(rig)


@ktap.each_family
def key_uses_every_other_field(fam: Family) -> None:
    rig = Rig(fam)
    src, dst, third = rig.flow.src, rig.flow.dst, rig.nhop
    sessions = [o.session(dst), o.session(third), o.session(dst, 1), o.session(dst, proto=6),
                o.lsp_session(dst, 1, src), o.lsp_session(dst, 2, src),
                o.lsp_session(dst, 1, third), o.lsp_session(third, 1, src)]
    for session in sessions:
        template = o.lsp_template if session.ctype > 2 else o.sender_template
        for sender in (template(src, 1), template(src, 2), template(third, 1)):
            rig.send_path(rig.path().swap(session, sender))
    entries = rig.r.module.state()
    ktap.eq((len(entries), rig.r.module.totals()["sessions"]), (24, 8), "Paths and sessions")
    ktap.eq(len({(entry.session_id, entry.message.one(o.SESSION)) for entry in entries}), 8)
    ktap.eq(len({entry.session_id for entry in entries}), 8)


@ktap.each_family
def unknown_c_types_are_raw_keys(fam: Family) -> None:
    rig = Rig(fam)
    sender = Obj(o.SENDER_TEMPLATE, 99, pack(rig.flow.src) + b"anything")
    flows = [replace(rig.flow, session=Obj(o.SESSION, ctype, bytes(40) + struct.pack("!I", last)),
                     sender=sender) for ctype, last in ((99, 1), (99, 2), (98, 1))]
    for flow, rate in zip(flows, (1, 2, 3)):
        rig.send_path(flow.path(rig.phop))
        rig.tell(rig.down, flow.resv(rig.nhop, rate=rate))
    ktap.eq(rig.r.module.totals()["sessions"], 3)
    for rig.flow, rate in zip(flows, (1, 2, 3)):
        rig.expect_response(rig.response(objects=default_objects(rig.flow, rate)))
        rig.send_path(rig.flow.path_tear(rig.phop))
    holds(rig)


ktap.main()
