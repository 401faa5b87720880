#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Policy on diagnostics: who may ask, how often, and what they are told."""

import time
from dataclasses import replace

from lib import ktap
from lib import objects as o
from lib.capture import settle
from lib.diagnostic import Query, select
from lib.message import DREP
from lib.packet import Family, Packet
from lib.rig import Rig, default_objects


def reply_to(query: Query) -> Query:
    return replace(query, type=DREP)


def dropped(rig: Rig, counter: str) -> None:
    """Neither a request nor a reply gets anywhere."""
    with rig.r.counts(**{counter: 2}, tx_dreq=0, tx_drep=0):
        rig.ask(rig.query())
        rig.ask(reply_to(rig.query()), via=rig.up)
    rig.expect_silence()


def flood(rig: Rig, query: Query, copies: int) -> None:
    frame = bytes(Packet.of(rig.nhop, rig.outgoing, query.message()))
    for _ in range(copies):
        rig.down.to(rig.r).inject(frame)
    settle()


@ktap.each_family
def diagnostics_off(fam: Family) -> None:
    rig = Rig(fam)
    rig.r.module.set(diagnostics=0)
    dropped(rig.signal(), "diag_disabled")
    rig.r.module.set(diagnostics=1)
    rig.expect_response(rig.response())


@ktap.each_family
def requester_must_be_in_a_prefix(fam: Family) -> None:
    """The requester is 10.0.3.2 or 2001:db8:3::2; the DREQ comes from link 2."""
    rig = Rig(fam).signal()
    for outside in fam.pick(
            (["10.0.3.3/32", "10.0.3.0/31", "10.0.3.4/30"], ["10.0.2.0/24"], ["::/0"],
             ["a00:302::/32", "::ffff:10.0.3.2/128"]),
            (["2001:db8:3::3/128", "2001:db8:3::/127", "2001:db8:3::4/126"], ["2001:db8:2::/48"],
             ["0.0.0.0/0"], ["32.1.13.184/32"])):
        rig.r.module.set(requesters=outside)
        dropped(rig, "diag_denied")
    for inside in fam.pick(
            (["10.0.3.2/32"], ["10.0.3.2/31"], ["10.0.2.0/23"], ["0.0.0.0/0"], [],
             ["11.0.0.0/8", "10.0.1.0/24", "10.0.0.0/8", "10.0.0.0/16", "10.0.3.1/32", "::/0"]),
            (["2001:db8:3::2/128"], ["2001:db8:3::2/127"], ["2001:db8:2::/47"], ["::/0"], [],
             ["3000::/8", "2001:db8:1::/48", "2001::/16", "2001:db8:3::1/128", "0.0.0.0/0"])):
        rig.r.module.set(requesters=inside)
        rig.expect_response(rig.response())


@ktap.each_family
def denied_requester_spends_nothing(fam: Family) -> None:
    rig = Rig(fam).signal()
    rig.r.module.set(rate_limit=1, requesters=[f"{rig.flow.dst}/{fam.size * 8}"])
    with rig.r.counts(diag_denied=20, diag_rate_limited=0):
        flood(rig, rig.query(requester=rig.nhop), 20)
        rig.expect_response(rig.response())


@ktap.each_family
def one_flood_does_not_starve_the_rest(fam: Family) -> None:
    rig = Rig(fam).signal()
    greedy = rig.down.listen(fam)
    query = rig.query(max_hops=1, requester=rig.nhop, port=greedy.port)
    rig.r.module.set(rate_limit=20, requester_share=25)
    before = rig.r.module.counters()["diag_share_limited"]
    with rig.r.counts(diag_rate_limited=0):
        start = time.monotonic()
        flood(rig, query, 40)
        flood(rig, reply_to(query), 30)
        flood(rig, replace(query, port=greedy.port ^ 1, request_id=7), 30)
        elapsed = time.monotonic() - start
        flood(rig, rig.query(max_hops=1), 5)
    ktap.eq(len(rig.requester.drain()), 5, "replies to the other requester")
    allowed = 100 - (rig.r.module.counters()["diag_share_limited"] - before)
    ktap.check(5 <= len(greedy.drain()) <= allowed <= 6 + 5 * elapsed,
               f"{allowed} allowed in {elapsed:.2f} s")
    ktap.wait_for(lambda: (flood(rig, query, 1), greedy.drain())[1], "the share to return")


@ktap.each_family
def share_at_its_edges(fam: Family) -> None:
    rig = Rig(fam).signal()
    # A share of less than one a second must still let the first through.
    rig.r.module.set(rate_limit=10, requester_share=1)
    rig.expect_response(rig.response())
    for rate, share in ((0, 1), (2**32 - 1, 99), (50, 100)):
        rig.r.module.set(rate_limit=rate, requester_share=share)
        flood(rig, rig.query(max_hops=1), 50)
        ktap.eq(len(rig.requester.drain()), 50, f"replies with {share}% of {rate}")


@ktap.each_family
def withheld_classes(fam: Family) -> None:
    rig = Rig(fam)
    alarm, name = o.alarm_spec(rig.phop), o.session_attribute()
    rig.send_path(rig.path(name, alarm))
    rig.tell(rig.down, rig.flow.resv(rig.nhop, o.alarm_spec(rig.nhop)))
    defaults = default_objects(rig.flow)
    for withheld in ([], *([obj.cls] for obj in defaults), [obj.cls for obj in defaults]):
        rig.r.module.set(withhold=withheld)
        rig.expect_response(rig.response(objects=[x for x in defaults if x.cls not in withheld]))
    rig.r.module.set(withhold=[o.ALARM_SPEC, o.FLOWSPEC])
    rig.expect_response(rig.response(objects=[name]),
                        select=select((o.ALARM_SPEC, 0), (o.FLOWSPEC, 2), (name.cls, 0)))


@ktap.each_family
def withholding_spares_other_nodes_responses(fam: Family) -> None:
    rig = Rig(fam).signal()
    rig.r.module.set(withhold=[o.SESSION, o.SENDER_TSPEC, o.FILTER_SPEC, o.FLOWSPEC])
    query = rig.passing_query(2)
    rig.ask(query)
    rig.expect_upstream(rig.forwarded(query, rig.response(objects=[o.style(o.FF)])))


ktap.main()
