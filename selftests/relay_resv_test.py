#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Transit: merging, splitting, confirming and refusing reservations (RFC 2205 3.1.4, 3.4)."""

from lib import ktap
from lib import objects as o
from lib.flow import Flow
from lib.message import RESV, RESV_CONF, Obj
from lib.objects import FF, SE, WF, flowspec
from lib.packet import Family
from lib.relay import Rig, sort_flows


def two_senders(t: Rig) -> tuple[Flow, Flow]:
    """One behind a and one behind b."""
    other = Flow.udp(t.b.id, t.dst)
    t.signal(t.flow)
    t.signal(other, phop=t.b)
    return t.flow, other


@ktap.each_family
def next_hops_merge(fam: Family) -> None:
    for style in (FF, SE, WF):
        t = Rig(fam)
        t.signal(t.flow)
        t.reserve(t.flow, style, rate=2000)
        second = t.c.alias(t.c.id)
        for asked, merged in ((flowspec(1000), flowspec(2000)),
                              (flowspec(3000), flowspec(3000)),
                              (flowspec(1000, depth=9000, min_unit=20, max_size=576),
                               flowspec(2000, depth=9000, min_unit=20, max_size=576))):
            resv = second.resv(t.flow, style=style)
            second.send(resv.swap(asked))
            t.a.expect(t.a.up(resv.swap(merged)))
        t.holds(paths=1, resvs=2)


@ktap.each_family
def merging_keeps_one_of_each_carried_object(fam: Family) -> None:
    """RFC 2205 3.10"""
    t = Rig(fam)
    t.signal(t.flow)
    second = t.c.alias(t.c.id)
    both, first_only, second_only = Obj(250, 1, b"both"), o.alarm_spec(t.c.addr), Obj(250, 2)
    t.c.send(t.c.resv(t.flow, both, first_only))
    t.a.drain()
    second.send(second.resv(t.flow, second_only, both))
    merged = t.a.recv(RESV).message
    ktap.eq(sorted(obj for obj in merged.objects if obj.cls >= 192),
            sorted([both, first_only, second_only]))
    ktap.eq(merged.without(250, o.ALARM_SPEC), t.a.up(t.c.resv(t.flow)).message)


@ktap.each_family
def fixed_filters_split(fam: Family) -> None:
    t = Rig(fam)
    one, two = two_senders(t)
    three = Flow.udp(t.b.id, t.dst, src_port=4001)
    t.signal(three, phop=t.b)
    alarm = o.alarm_spec(t.dst)
    # The second sender shares the FLOWSPEC of the first, which goes the other way.
    t.c.send(t.c.resv(one, alarm, rate=1000).plus(two.filter, flowspec(3000), three.filter))
    t.a.expect(t.a.up(t.c.resv(one, alarm, rate=1000)))
    t.b.expect(t.b.up(t.c.resv(two, alarm, rate=1000).plus(flowspec(3000), three.filter)))


@ktap.each_family
def shared_filters_split_with_their_labels(fam: Family) -> None:
    t = Rig(fam)
    one, two = t.lsp, Flow.lsp(t.a.id, t.dst, lsp_id=2)
    t.signal(one)
    t.signal(two, phop=t.b)
    t.c.send(t.c.resv(one, style=SE, label=101).plus(two.filter, o.label(102)))
    t.a.expect(t.a.up(t.c.resv(one, style=SE, label=101)))
    t.b.expect(t.b.up(t.c.resv(two, style=SE, label=102)))


@ktap.each_family
def make_before_break(fam: Family) -> None:
    """RFC 3209 2.5: two LSPs of a tunnel part here, and share one reservation upstream."""
    t = Rig(fam)
    old, new = t.lsp, Flow.lsp(t.a.id, t.dst, lsp_id=2)
    t.signal(old)
    first = t.reserve(old, SE, rate=1000)
    path = t.a.path(new, o.explicit_route(t.a.router, t.d.addr))
    t.a.send_down(new, path)
    t.d.expect(t.d.down(new, path.swap(o.explicit_route(t.d.addr))))
    second = t.d.resv(new, style=SE, rate=2000, label=102)
    t.d.send(second)
    t.a.expect(t.a.up(first.swap(flowspec(2000)).plus(new.filter, o.label(102))), view=sort_flows)

    t.a.send_down(old, t.a.path_tear(old))
    t.c.expect(t.c.down(old, t.a.path_tear(old)))
    t.a.expect()
    t.d.send(second)
    t.a.expect(t.a.up(second))


@ktap.each_family
def fixed_filters_add_up_and_shared_ones_replace(fam: Family) -> None:
    for style in (FF, SE):
        t = Rig(fam)
        other = Flow.udp(t.a.id, t.dst, src_port=4001)
        t.signal(t.flow)
        t.signal(other)
        t.reserve(t.flow, style, rate=1000)
        t.c.send(t.c.resv(other, style=style, rate=2000))
        ktap.check(other.filter in t.a.recv(RESV).message.objects, "the new sender is missing")
        held = {obj for entry in t.r.module.state(RESV) for obj in entry.message.all(o.FILTER_SPEC)}
        ktap.eq(held, {t.flow.filter, other.filter} if style == FF else {other.filter})


@ktap.each_family
def wildcard_gets_a_scope_where_it_splits(fam: Family) -> None:
    t = Rig(fam)
    two_senders(t)
    t.signal(Flow.udp(t.a.addr, t.dst))
    t.signal(Flow.udp(t.a.addr, t.dst, src_port=4001))
    resv = t.c.resv(t.flow, style=WF)
    t.c.send(resv)
    # A.6: in ascending order, which is not that of their Paths.
    t.a.expect(t.a.up(resv.before(o.STYLE, o.scope(t.a.addr, t.a.id))))
    t.b.expect(t.b.up(resv.before(o.STYLE, o.scope(t.b.id))))


@ktap.each_family
def scope_limits_a_wildcard(fam: Family) -> None:
    t = Rig(fam)
    two_senders(t)
    t.c.send(t.c.resv(t.flow, o.scope(t.b.id, t.nowhere), style=WF))
    t.b.expect(t.b.up(t.c.resv(t.flow, o.scope(t.b.id), style=WF)))
    t.a.expect()


@ktap.each_family
def confirmation_is_forwarded_or_given(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.flow)
    largest = t.c.resv(t.flow, o.resv_confirm(t.dst), rate=2000)
    t.c.send(largest)
    t.a.expect(t.a.up(largest))
    t.c.expect()

    second = t.c.alias(t.c.id)
    request = second.resv(t.flow, o.resv_confirm(t.c.id))
    # Smaller, equal and incomparable requests are confirmed here.
    for asked in (flowspec(1000), flowspec(2000), flowspec(1000, depth=9000)):
        with t.r.counts(tx_resv_conf=1):
            second.send(request.swap(asked))
        got = t.c.recv(RESV_CONF)
        ktap.eq((got.dst, got.alert, got.message),
                (t.c.id, True, t.flow.resv_conf(t.c.router, t.c.id).swap(asked)))
        ktap.eq(t.a.recv(RESV).message.all(o.RESV_CONFIRM), [])

    with t.r.counts(tx_resv_conf=0):
        second.send(request.swap(flowspec(3000)))
    t.a.expect(t.a.up(request.swap(flowspec(3000))))


@ktap.each_family
def refusals(fam: Family) -> None:
    t = Rig(fam)
    with t.r.counts(refused_no_path=1):
        t.c.send(t.c.resv(t.flow))
    t.c.expect(t.c.resv_err(t.c.resv(t.flow), 3))

    t.signal(t.flow)
    t.reserve(t.flow)
    second = t.c.alias(t.c.id)
    for resv, counter, code, value in (
            (second.resv(Flow.udp(t.b.id, t.dst)), "refused_no_sender", 4, 0),
            (second.resv(t.flow, style=SE), "refused_style_conflict", 5, FF),
            (second.resv(t.flow, o.scope(t.a.id), style=WF), "refused_style_conflict", 5, FF),
            (second.resv(t.flow, style=0x09), "refused_unknown_style", 6, 0),
            (second.resv(t.flow).swap(flowspec(rspec=(125000, 0))),
             "refused_service_conflict", 21, 1)):
        with t.r.counts(**{counter: 1}, resv_new=0, tx_resv=0):
            second.send(resv)
        second.expect(second.resv_err(resv, code, value))
    t.holds(paths=1, resvs=1)


@ktap.each_family
def each_fixed_filter_stands_alone(fam: Family) -> None:
    """RFC 2205 3.1.8: one error for each bad descriptor, and the good one goes on."""
    t = Rig(fam)
    t.signal(t.flow)
    bad = [Flow.udp(t.b.id, t.dst, src_port=port) for port in (1, 2)]
    t.c.send(t.c.resv(bad[0]).plus(t.flow.filter, flowspec(1000), bad[1].filter))
    t.a.expect(t.a.up(t.c.resv(t.flow)))
    t.c.expect(t.c.resv_err(t.c.resv(bad[0]), 4), t.c.resv_err(t.c.resv(bad[1], rate=1000), 4))


@ktap.each_family
def resv_needs_the_interface_or_the_handle(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.flow)
    assert t.c.given is not None
    with t.r.counts(wrong_hop=1, resv_new=0, tx_resv=0, tx_resv_err=0):
        t.d.send(t.flow.resv(t.d.addr, lih=t.c.given ^ 1))
    for nhop, lih in ((t.d, t.c.given), (t.c, t.c.given ^ 1)):
        resv = t.flow.resv(nhop.addr, lih=lih)
        nhop.send(resv)
        t.a.expect(t.a.up(resv))


@ktap.each_family
def resv_err_reaches_those_who_reserved(fam: Family) -> None:
    t = Rig(fam)
    other = Flow.udp(t.a.id, t.dst, src_port=4001)
    t.signal(t.flow)
    t.signal(other)
    second, third = t.c.alias(t.c.id), t.c.alias(t.dst)
    for nhop, flow in ((t.c, t.flow), (second, t.flow), (third, other)):
        nhop.send(nhop.resv(flow))
    error = t.flow.resv_err(t.a.addr, o.error_spec(t.a.id, 1, 2), lih=t.a.lih)
    t.a.send(error)
    onward = error.swap(o.hop(t.c.router))
    t.c.expect(t.c.direct(onward), second.direct(onward))


@ktap.each_family
def errors_need_state_and_the_right_hop(fam: Family) -> None:
    t = Rig(fam)
    error = o.error_spec(t.dst, 2)
    with t.r.counts(no_state=2, tx_path_err=0, tx_resv_err=0):
        t.c.send(t.flow.path_err(error))
        t.a.send(t.flow.resv_err(t.a.addr, error))
    t.signal(t.flow)
    t.reserve(t.flow)
    with t.r.counts(wrong_hop=2, tx_path_err=0, tx_resv_err=0):
        t.b.send(t.flow.path_err(o.error_spec(t.dst, 2, flags=4)))
        t.b.send(t.flow.resv_err(t.b.addr, error))
    t.holds(paths=1, resvs=1)


ktap.main()
