#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Path state that forms a ring: whatever follows it round must stop."""
# kernels: default sanitizer

from lib import ktap
from lib import objects as o
from lib.capture import settle
from lib.decider import Decider
from lib.flow import Flow
from lib.message import PATH, PATH_ERR, RESV, Message, Obj
from lib.packet import IPV4, Family, Packet
from lib.relay import Rig
from lib.topology import chain

FREE, HOPS = 16, 16  # answers for each Path sent; how far a further one goes


class Ring:
    """r1 and r2 each have the other as previous and as next hop."""

    def __init__(self, fam: Family) -> None:
        self.fam = fam
        self.s, self.r1, self.r2, d = chain("s r1 r2 d").reset(r1="transit", r2="transit").nodes
        self.routers = (self.r1, self.r2)
        for router in self.routers:
            router.module.set(labels="pass")
        self.one, self.two = self.r1.to(self.r2).addr(fam), self.r2.to(self.r1).addr(fam)
        self.flow = Flow.lsp(self.s.router_id(fam), d.router_id(fam))
        self.error = o.error_spec(self.two, 24, 5)

    def signal(self, flow: Flow, *extra: Obj) -> None:
        """The TTL runs out on r2's second turn, so its state stays that of the first."""
        route = o.explicit_route(self.one, self.two, self.one, self.two)
        path = flow.path(self.s.to(self.r1).addr(self.fam), route, *extra).with_ttl(4)
        self.s.to(self.r1).inject(flow.downstream(path))
        ktap.wait_for(lambda: [o.parse_hop(entry.message.one(o.RSVP_HOP))[0]
                               for entry in self.r1.module.state(PATH)
                               if entry.message.one(o.SENDER_TEMPLATE) == flow.sender]
                      == [self.two], "the ring to close")

    def total(self, counter: str) -> int:
        return sum(router.module.counters()[counter] for router in self.routers)

    def circles(self, message: Message, counter: str, at_most: int) -> None:
        """`message`, given to r1, goes round, but is sent no more than so often."""
        sent, ended, paths = map(self.total, (counter, "loop_ended", "tx_path"))
        self.r2.to(self.r1).inject(Packet.of(self.two, self.one, message))
        ktap.wait_for(lambda: self.total("loop_ended") > ended, "the loop to end")

        def is_still() -> bool:
            before = self.total(counter)
            settle()
            return self.total(counter) == before
        ktap.wait_for(is_still, "silence")
        # On a slow machine a Path is repeated meanwhile, which starts the count again.
        rounds = 1 + self.total("tx_path") - paths
        sent = self.total(counter) - sent
        ktap.check(HOPS <= sent <= rounds * at_most, f"{counter} rose by {sent}")


@ktap.each_family
def resv_and_errors_stop(fam: Family) -> None:
    ring = Ring(fam)
    ring.signal(flow := ring.flow)
    ring.circles(flow.path_err(ring.error), "tx_path_err", 2 * FREE + HOPS)
    ring.circles(flow.resv(ring.two), "tx_resv", 2 * FREE + HOPS)
    ring.circles(flow.resv_err(ring.two, ring.error), "tx_resv_err", 2 * FREE + HOPS)
    ring.circles(flow.path_err(ring.error).without(o.SENDER_TEMPLATE, o.SENDER_TSPEC),
                 "tx_path_err", 2 * FREE + HOPS)


@ktap.case
def error_that_is_held_at_each_hop_stops() -> None:
    ring = Ring(IPV4)
    agents = [Decider(router) for router in ring.routers]
    ring.signal(ring.flow, o.lsp_attributes(o.SEGMENT))
    ended = ring.total("loop_ended")
    ring.r2.to(ring.r1).inject(Packet.of(ring.two, ring.one, ring.flow.path_err(ring.error)))

    def give_up() -> bool:
        for agent in agents:
            for question in agent.drain():
                agent.accept(question)
        return ring.total("loop_ended") > ended
    ktap.wait_for(give_up, "the loop to end", 4 * ktap.TIMEOUT)


@ktap.each_family
def repeats_go_on_with_a_lower_ttl_until_the_next_path(fam: Family) -> None:
    t = Rig(fam)
    t.signal(t.flow)
    resv = t.reserve(t.flow)
    t.signal(t.flow)
    for ttl in [64] * FREE + [64, 255, 1, 50, 49]:
        t.c.send(resv.with_ttl(ttl))
    ktap.eq([(seen.ttl, seen.message.ttl) for seen in t.a.drain()],
            [(ttl, ttl) for ttl in [64] * FREE + [63, 63, 63, 49, 48]])
    with t.r.counts(loop_ended=1, tx_resv=0):
        t.c.send(resv.with_ttl(48))
    t.signal(t.flow)
    t.c.send(resv.with_ttl(48))
    t.a.expect(t.a.up(resv))


@ktap.case
def repeats_do_not_multiply() -> None:
    """Two previous hops that both led back here would double the messages on each round."""
    t = Rig(IPV4)
    t.signal(t.flow)
    t.signal(Flow.udp(t.b.id, t.dst), phop=t.b)
    resv = t.c.resv(t.flow, style=o.WF)
    error = t.flow.path_err(o.error_spec(t.c.addr, 24, 5)).without(o.SENDER_TEMPLATE,
                                                                   o.SENDER_TSPEC)
    for message in [resv] * 2 * FREE + [resv, error]:
        t.c.send(message)
    ktap.eq([[seen.message.type for seen in each.drain()] for each in (t.a, t.b)],
            [[RESV] * (2 * FREE + 1) + [PATH_ERR], [RESV] * 2 * FREE])


ktap.main()
