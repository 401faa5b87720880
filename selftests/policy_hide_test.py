#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Hiding alarms (RFC 4783 3.4, 3.5) and user errors at a domain boundary."""

from dataclasses import replace

from lib import ktap, relay
from lib import objects as o
from lib.diagnostic import Response, select
from lib.message import DREP, NOTIFY, PATH_ERR, Message, Obj
from lib.packet import Family, Packet
from lib.rig import Rig

SECRET = o.user_error(b"fan 3 in rack 7", value=9, sub_org=2, subobjects=bytes([1, 4, 2, 3]))
BARE = o.user_error(b"", value=9, sub_org=2)
KEPT = Obj(250, 1, b"kept")
ALARMS = select((o.ALARM_SPEC, 0), (o.SENDER_TSPEC, 0))


def blanked(response: Response) -> Response:
    return replace(response, objects=[Obj(o.NULL, 0, bytes(len(obj.body)))
                                      if obj.cls == o.ALARM_SPEC else obj
                                      for obj in response.objects])


@ktap.each_family
def alarms_leave_every_message_by_the_boundary(fam: Family) -> None:
    for boundary in "ac":
        t = relay.Rig(fam)
        t.r.module.set(hide_alarms=[f"to-{boundary}", "to-b"])
        a, c, flow, error = t.a, t.c, t.lsp, o.error_spec(t.dst, 2)
        extra = (o.alarm_spec(t.dst, text=b"inside"), KEPT, Obj(o.ALARM_SPEC, 200))

        def arriving(message: Message, at: str) -> Message:
            return message.without(o.ALARM_SPEC) if at == boundary else message
        with t.r.counts(user_errors_hidden=0):
            a.send_down(flow, message := a.path(flow, *extra))
            c.expect(c.down(flow, arriving(message, "c")))
            c.send(message := c.resv(flow, *extra))
            a.expect(a.up(arriving(message, "a")))
        held = [len(entry.message.all(o.ALARM_SPEC)) for entry in t.r.module.state()]
        ktap.eq(held, [2, 2], "alarms stored")
        with t.r.counts(alarms_hidden=4):
            c.send(message := flow.path_err(error, *extra, SECRET))
            a.expect(a.direct(arriving(message, "a")))
            a.send(message := flow.resv_err(a.addr, error, *extra, SECRET))
            c.expect(c.direct(arriving(message, "c").swap(o.hop(c.router))))
            c.send(message := c.resv_tear(flow).before(o.STYLE, *extra))
            a.expect(a.up(arriving(message, "a")))
            a.send_down(flow, message := a.path_tear(flow).plus(*extra))
            c.expect(c.down(flow, arriving(message, "c")))


@ktap.each_family
def local_alarms_are_hidden_too(fam: Family) -> None:
    t = relay.Rig(fam)
    t.r.module.set(hide_alarms=["to-c"])
    alarm = o.alarm_spec(t.c.router)
    t.r.module.raise_alarm(t.c.end.peer.index, alarm)
    t.signal(t.lsp)
    t.c.send(t.c.resv(t.lsp))
    ktap.eq(t.a.recv().message.all(o.ALARM_SPEC), [alarm])


@ktap.each_family
def hiding_spares_the_fragmenting(fam: Family) -> None:
    t = relay.Rig(fam)
    t.r.module.set(hide_alarms=["to-c"])
    wire = t.c.end.capture()
    t.a.send_down(t.lsp, t.a.path(t.lsp, o.alarm_spec(t.a.id, text=b"long" * 1000)))
    packet = wire.recv()
    ktap.eq((packet.message.all(o.ALARM_SPEC), len(packet.pieces)), ([], 1))


@ktap.each_family
def user_errors_are_removed_or_cut_short(fam: Family) -> None:
    t = relay.Rig(fam)
    a, c, flow, alarm = t.a, t.c, t.lsp, o.alarm_spec(t.dst)
    t.signal(flow)
    t.reserve(flow)
    carried = (alarm, SECRET, KEPT, o.user_error(b"second"))
    for code, left in ((2, (alarm, KEPT)), (33, (alarm, BARE, KEPT))):
        error = o.error_spec(t.dst, code)
        for boundary, up, down in (("to-a", left, carried), ("to-c", carried, left)):
            t.r.module.set(hide_user_errors=[boundary])
            with t.r.counts(user_errors_hidden=2, alarms_hidden=0):
                c.send(flow.path_err(error, *carried))
                a.send(flow.resv_err(a.addr, error, *carried))
            a.expect(a.direct(flow.path_err(error, *up)))
            c.expect(c.direct(flow.resv_err(c.router, error, *down)))


@ktap.each_family
def odd_user_errors_give_nothing_away(fam: Family) -> None:
    """Code 33 must keep a class 194 whatever it held, or the next hop drops it (RFC 5284 4.2)."""
    t = relay.Rig(fam)
    t.r.module.set(hide_user_errors=["to-a"], hide_alarms=["to-a"])
    t.signal(t.lsp)
    error = o.error_spec(t.dst, 33)
    for odd in (Obj(o.USER_ERROR_SPEC, 1), Obj(o.USER_ERROR_SPEC, 1, bytes(4)),
                Obj(o.USER_ERROR_SPEC, 1, bytes([0, 0, 0, 1, 0, 255, 0, 1]) + b"secret.."),
                Obj(o.USER_ERROR_SPEC, 77, bytes(8) + b"secret..")):
        t.c.send(t.lsp.path_err(error, o.alarm_spec(t.dst), odd, SECRET))
        message = t.a.recv(PATH_ERR).message
        ktap.eq(message.without(o.USER_ERROR_SPEC), t.lsp.path_err(error))
        body = message.one(o.USER_ERROR_SPEC).body
        ktap.check(len(body) <= 8 and not any(body[5:6]), f"{odd} left as {body.hex()}")


@ktap.each_family
def originated_errors_are_hidden_too(fam: Family) -> None:
    t = relay.Rig(fam)
    t.r.module.set(hide_user_errors=["to-a"])
    t.signal(t.lsp)
    t.r.module.send_error(t.lsp, PATH_ERR, 33, 0, SECRET)
    t.a.expect(t.a.direct(t.lsp.path_err(o.error_spec(t.a.router, 33), BARE)))
    for neighbour, left in ((t.a, BARE), (t.b, SECRET)):
        t.r.module.send_error(t.lsp, NOTIFY, 33, 0, SECRET, to=neighbour.id)
        ktap.eq(neighbour.recv(NOTIFY).message.all(o.USER_ERROR_SPEC), [left])


@ktap.each_family
def notify_for_another_node_is_hidden_too(fam: Family) -> None:
    """A Notify is addressed to its target and has no Router Alert (RFC 3473 4.3.1)."""
    t = relay.Rig(fam)
    t.r.module.set(hide_user_errors=["to-a"])
    t.signal(t.lsp, o.notify_request(t.a.id))
    notify = Message(NOTIFY, [o.error_spec(t.dst, 33), SECRET, t.lsp.session, t.lsp.sender,
                              o.tspec()])
    t.c.end.inject(Packet.of(t.dst, t.a.id, notify))
    ktap.eq(t.a.recv(NOTIFY).message.objects, notify.swap(BARE).objects)


@ktap.each_family
def edit_that_keeps_the_length_of_a_passing_message_is_summed(fam: Family) -> None:
    t = relay.Rig(fam)
    t.r.module.set(hide_alarms=["to-a"])
    response = Response(t.dst, t.dst, t.dst, [o.alarm_spec(t.dst)])
    notify = Message(NOTIFY, [o.error_spec(t.dst, 24), t.lsp.session, response.obj()])
    t.c.end.inject(Packet.of(t.dst, t.a.id, notify))
    ktap.eq(t.a.recv(NOTIFY).message.objects, notify.swap(blanked(response).obj()).objects)


@ktap.each_family
def passing_message_is_hidden_where_a_rule_sends_it(fam: Family) -> None:
    t, ip = relay.Rig(fam), fam.pick("-4", "-6")
    t.r.run("ip", ip, "route", "add", t.dst, "via", t.d.addr, "table", "100")
    ktap.defer(lambda: t.r.run("ip", ip, "route", "flush", "table", "100"))
    t.r.run("ip", ip, "rule", "add", "iif", "to-a", "lookup", "100")
    ktap.defer(lambda: t.r.run("ip", ip, "rule", "del", "lookup", "100"))
    plain = Message(NOTIFY, [o.error_spec(t.a.id, 24), t.lsp.session])
    full = plain.plus(o.alarm_spec(t.a.id))
    for boundary, arrives in (("to-d", plain), ("to-c", full)):
        t.r.module.set(hide_alarms=[boundary])
        t.a.end.inject(Packet.of(t.a.id, t.dst, full))
        ktap.eq(t.d.recv(NOTIFY).message.objects, arrives.objects, f"hiding on {boundary}")


def alarmed(fam: Family, boundary: str) -> tuple[Rig, Obj]:
    """A router whose Path state holds an alarm."""
    rig = Rig(fam)
    alarm = o.alarm_spec(rig.phop, text=b"inside")
    rig.send_path(rig.path(alarm))
    rig.downstream.clear()
    rig.r.module.set(hide_alarms=[boundary])
    return rig, alarm


@ktap.each_family
def request_from_outside_cannot_select_alarms(fam: Family) -> None:
    rig, alarm = alarmed(fam, "to-down")
    rig.ask(rig.query(select=select((o.ALARM_SPEC, 0), (o.SENDER_TSPEC, 0), (alarm.cls, 3))))
    asked = rig.query(select=select((0, 0), (o.SENDER_TSPEC, 0), (0, 0)))
    rig.expect_upstream(rig.forwarded(asked, rig.response(objects=[o.tspec()])))

    rig.r.module.set(hide_alarms=["to-side"])
    rig.expect_response(rig.response(objects=[alarm, o.tspec()]), select=ALARMS)


@ktap.each_family
def request_leaves_with_its_alarms_blanked(fam: Family) -> None:
    rig, alarm = alarmed(fam, "to-up")
    earlier = replace(rig.earlier()[0], objects=[alarm, KEPT, o.alarm_spec(rig.nhop)])
    query = rig.passing_query(select=ALARMS, responses=[earlier])
    with rig.r.counts(alarms_hidden=3):
        rig.ask(query)
    rig.expect_upstream(rig.forwarded(replace(query, responses=[blanked(earlier)]),
                                      blanked(rig.response(objects=[alarm, o.tspec()]))))


@ktap.each_family
def reply_leaves_with_its_alarms_blanked(fam: Family) -> None:
    rig, alarm = alarmed(fam, "to-down")
    inner = replace(rig.earlier()[0], objects=[KEPT, alarm])
    by_udp = rig.query(type=DREP, hop_count=2, responses=[inner, inner])
    rig.ask(by_udp, via=rig.up)
    rig.expect_reply(replace(by_udp, responses=[blanked(inner)] * 2))

    routed = rig.passing_query(type=DREP, responses=[inner], route=[rig.nhop, rig.incoming],
                               pointer=1)
    rig.ask(routed, via=rig.up)
    rig.expect_downstream(replace(routed, responses=[blanked(inner)], pointer=0))


ktap.main()
