#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Events: what makes one, what it says, and how a listener learns that it missed some."""

import errno
import socket
import time
from dataclasses import replace

from lib import ktap, module, relay, topology
from lib import objects as o
from lib.capture import settle
from lib.diagnostic import NO_PATH_STATE
from lib.flow import Flow
from lib.message import DREP, MAX_LENGTH, NOTIFY, PATH, PATH_ERR, RESV, Message, Obj
from lib.module import Entry, Event, Events
from lib.netlink import refusal
from lib.node import unprivileged
from lib.packet import IPV4, Family, Packet
from lib.rig import Rig

USER = o.user_error(b"\x1b[2J\xff")

SOL_NETLINK, NETLINK_BROADCAST_ERROR = 270, 4


def timeless(entry: Entry) -> Entry:
    """Without what changes with no event: its times, and what a later Resv adds to a Path."""
    return replace(entry, age_ms=0, expires_ms=0, labels=(None, None), reservation=None)


def consecutive(events: list[Event]) -> None:
    ktap.eq([event.seq - events[0].seq for event in events], list(range(len(events))), "numbers")


def about(event: Event) -> tuple[object, ...]:
    return event.message, event.ifindex, event.peer, event.reason


@ktap.each_family
def life_of_relayed_state(fam: Family) -> None:
    t = relay.Rig(fam)
    events = t.r.events()

    def as_dumped(kind: str) -> list[Event]:
        pair = events.expect(kind, kind)
        ktap.eq([timeless(each.entry) for each in pair], list(map(timeless, t.r.module.state())))
        return pair
    path, resv = t.signal(t.lsp), t.reserve(t.lsp)
    new = as_dumped("new")
    ktap.eq([event.message for event in new], [path, resv])
    ktap.eq(new[0].entry.out_ifindex, t.c.end.peer.index)

    t.signal(t.lsp)
    t.reserve(t.lsp)
    events.expect()

    t.signal(t.lsp, o.alarm_spec(t.a.id))
    t.reserve(t.lsp, rate=1000)
    changed = as_dumped("changed")

    t.c.send(t.c.resv_tear(t.lsp))
    t.a.send_down(t.lsp, t.a.path_tear(t.lsp))
    gone = events.expect("gone", "gone")
    ktap.eq([event.reason for event in gone], ["resv_torn", "path_torn"])
    ids = [[event.entry.state_id for event in each] for each in (new, changed, gone[::-1])]
    ktap.check(ids[0] == ids[1] == ids[2] and len(set(ids[0]) - {None}) == 2, f"IDs {ids}")
    consecutive(new + changed + gone)


@ktap.each_family
def life_of_observed_state(fam: Family) -> None:
    rig = Rig(fam)
    events = rig.r.events()
    rig.signal().signal()
    ktap.eq([(event.message, event.entry.origin) for event in events.expect("new", "new")],
            [(rig.path(), "observed"), (rig.flow.resv(rig.nhop), "observed")])
    rig.send_path(rig.path(refresh_ms=20))
    ktap.eq(events.recv().kind, "changed")
    ktap.eq(sorted((each.message.type, each.reason) for each in events.expect("gone", "gone")),
            [(PATH, "path_expired"), (RESV, None)])


@ktap.each_family
def new_way_out_is_a_change(fam: Family) -> None:
    t = relay.Rig(fam)
    path = t.signal(t.lsp)
    events = t.r.events()
    t.r.route(t.dst, t.d.addr)
    t.a.send_down(t.lsp, path)
    entry = events.expect("changed")[0].entry
    ktap.eq((entry.out_ifindex, entry.out_addr), (t.d.end.peer.index, t.d.router))


@ktap.each_family
def local_alarms_are_a_change(fam: Family) -> None:
    t = relay.Rig(fam)
    t.signal(t.lsp)
    t.reserve(t.lsp)
    events = t.r.events()
    for target in (t.lsp, t.c.end.peer.index):
        for alarm in (o.alarm_spec(t.c.router), o.alarm_spec(t.c.router, severity=2)):
            t.r.module.raise_alarm(target, alarm)
            ktap.eq(events.expect("changed")[0].entry.alarms, (alarm,))
            t.a.send_down(t.lsp, t.a.path(t.lsp))
            t.c.send(t.c.resv(t.lsp))
            events.expect()
        t.r.module.clear_alarm(target)
        ktap.eq(events.expect("changed")[0].entry.alarms, ())


@ktap.case
def settings_and_flushes() -> None:
    rig = Rig(IPV4).signal()
    events, elsewhere = rig.r.events(), rig.up.events()
    rig.r.module.set(k=5)
    events.expect("config")
    refusal(lambda: rig.r.module.set(k=0))
    events.expect()
    rig.r.module.set(mode="transit")
    ktap.eq(sorted(event.kind for event in events.drain()), ["config", "flushed"])
    elsewhere.expect()


@ktap.each_family
def queries_answered_and_refused(fam: Family) -> None:
    rig = Rig(fam).signal()
    events, way_in = rig.r.events(), rig.r.to(rig.down).index
    stranger = rig.query(sender=o.sender_template(rig.flow.src, 1))
    for query, r_error in ((rig.query(max_hops=1), 0), (rig.query(), 0), (stranger, NO_PATH_STATE)):
        rig.ask(query)
        event, = events.expect("query_answered")
        ktap.eq((*about(event), event.r_error), (query.message(), way_in, rig.nhop, None, r_error))

    def refuses(reason: str, **changes: int) -> None:
        query = rig.query(**changes)
        rig.ask(query)
        ktap.eq(about(*events.expect("query_refused")), (query.message(), way_in, rig.nhop, reason))
    refuses("diag_bad_requester", port=0)
    rig.r.module.set(requesters=["192.0.2.0/24"])
    events.expect("config")
    refuses("diag_denied")
    rig.r.module.set(diagnostics=0)
    events.expect("config")
    refuses("diag_disabled", type=DREP)


@ktap.each_family
def errors_seen(fam: Family) -> None:
    for mode in ("observe", "transit"):
        rig = Rig(fam, mode).signal()
        events, error = rig.r.events(), o.error_spec(rig.flow.dst, 33)
        for neighbour, message in (
                (rig.down, rig.flow.path_err(error, USER)),
                (rig.up, rig.flow.resv_err(rig.phop, error, USER)),
                (rig.side, Message(NOTIFY, [error, USER, rig.flow.session, rig.flow.sender,
                                            o.tspec()]))):
            rig.tell(neighbour, message)
            ktap.eq(about(*events.expect("error_seen")),
                    (message, rig.r.to(neighbour).index, rig.theirs(neighbour), None))


@ktap.each_family
def errors_sent(fam: Family) -> None:
    t = relay.Rig(fam)
    t.signal(t.lsp)
    events, lost = t.r.events(), Flow.lsp(t.a.id, t.nowhere)

    def reported(reason: str | None) -> None:
        event, = events.expect("error_sent")
        ktap.eq((event.message.type, event.message.objects, *about(event)[1:]),
                (PATH_ERR, t.a.recv().message.objects, t.a.end.peer.index, t.a.addr, reason))
    t.r.module.send_error(t.lsp, PATH_ERR, 33, 0, USER)
    reported(None)
    t.a.send_down(lost, t.a.path(lost))
    reported("refused_no_route")


@ktap.each_family
def malformed_messages(fam: Family) -> None:
    rig = Rig(fam, "transit")
    events = rig.r.events()
    long = bytes(rig.path(Obj(250, 1, bytes(range(200)) * 2)))
    for raw, reason in ((long[:-1] + b"?", "malformed_checksum"), (long[:5], "malformed_truncated"),
                        (bytes(rig.path(USER)), "malformed_user_error")):
        rig.tell(rig.up, raw)
        event, = events.expect("malformed")
        ktap.eq((event.raw, event.ifindex, event.peer, event.reason),
                (raw[:256], rig.r.to(rig.up).index, rig.phop, reason))


@ktap.case
def longest_messages_arrive_whole() -> None:
    rig = Rig(IPV4)
    events = rig.r.events()
    messages = [message.plus(Obj(250, 1, bytes(MAX_LENGTH - message.size - 4)))
                for message in (rig.path(), rig.flow.path_err(o.error_spec(rig.nhop, 2)))]
    rig.send_path(messages[0])
    rig.tell(rig.down, messages[1])
    ktap.eq([event.message for event in events.expect("new", "error_seen")], messages)


def overflow(rig: Rig) -> tuple[Events, list[Event]]:
    """Make 50 events for a listener with room for a few; return it and those few."""
    slow = rig.r.events()
    slow.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    slow.sock.setsockopt(SOL_NETLINK, NETLINK_BROADCAST_ERROR, 1)
    for port in range(1, 51):
        rig.send_path(rig.path().swap(o.session(rig.flow.dst, port)))
    kept = slow.drain()
    ktap.check(0 < len(kept) < 50 and slow.overflows, f"{len(kept)} events were kept")
    return slow, kept


@ktap.case
def overflow_shows_as_a_gap() -> None:
    rig = Rig(IPV4)
    fast = rig.r.events()
    slow, kept = overflow(rig)
    rig.send_path()
    everything = fast.expect(*["new"] * 51)
    consecutive(everything)
    ktap.eq(kept + slow.drain(), everything[:len(kept)] + everything[-1:])


@ktap.case
def overflow_is_counted() -> None:
    rig = Rig(IPV4)
    before = rig.r.module.counters()["events_lost"]
    kept = overflow(rig)[1]
    ktap.eq(rig.r.module.counters()["events_lost"] - before, 50 - len(kept), "events_lost")


@ktap.case
def message_events_are_limited_in_rate() -> None:
    rig = Rig(IPV4)
    rig.r.module.set(diagnostics=0)
    events, link = rig.r.events(), rig.down.to(rig.r)
    error = rig.flow.path_err(o.error_spec(rig.nhop, 2))
    for name, rate, raw in (("malformed", 100, b"\x10\1\0\0"), ("error", 1000, bytes(error)),
                            ("query", 200, bytes(rig.query().message()))):
        frame, counter = bytes(Packet(rig.nhop, rig.outgoing, raw)), f"events_skipped_{name}"
        before, start = rig.r.module.counters()[counter], time.monotonic()
        for _ in range(2 * rate):
            link.inject(frame)
        settle()
        elapsed = time.monotonic() - start
        # A flood must not cost an event about state, nor look like an overflow.
        rig.send_path(rig.path().swap(o.session(rig.flow.dst, rate)))
        got = events.drain()
        consecutive(got)
        ktap.eq(got.pop().kind, "new")
        ktap.eq(len(got) + rig.r.module.counters()[counter] - before, 2 * rate, name)
        ktap.check(rate // 2 <= len(got) <= rate * (1.1 + elapsed),
                   f"{len(got)} {name} events in {elapsed:.2f} s")
    ktap.wait_for(lambda: (link.inject(frame), events.drain())[1], "events to resume")


@ktap.case
def only_the_administrator_listens() -> None:
    r = Rig(IPV4).r
    group = r.module.event_group()
    try:
        with r.inside(), unprivileged():
            module.subscribe(group).close()
    except OSError as error:
        ktap.eq(error.errno, errno.EPERM)
    else:
        raise ktap.Failure("anyone may listen")


@ktap.case
def joining_before_the_module_is_loaded_gains_nothing() -> None:
    r = Rig(IPV4).r
    group = r.module.event_group()
    topology.unload()
    early = None
    try:
        with r.inside(), unprivileged():
            early = module.subscribe(group)
        ktap.defer(early.close)
    except OSError as error:
        # Later kernels refuse a group that no family has.
        ktap.eq(error.errno, errno.ENOENT)
    module.load()
    ktap.eq(r.module.event_group(), group, "the group's number")
    events = r.events()
    r.module.set(k=4)
    events.expect("config")
    if early:
        Events(early, "nobody's events").expect_none()


ktap.main()
