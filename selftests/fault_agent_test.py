#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Agents that stop or die, and links that lose RSVP: no label outlives its LSP."""
# kernels: 6.12

import signal

from lib import ktap
from lib.agent import Agent
from lib.churn import Churn, empties, recovers
from lib.flow import Flow
from lib.mpls import TRANSIT, Lab, Route, routes
from lib.packet import IPV4, Packet
from lib.topology import chain

LOSS = """table inet loss {
    chain in {
        type filter hook prerouting priority filter
        meta l4proto 46 numgen random mod 100 < 20 counter drop
    }
}
"""


@ktap.case
def agent_is_slow_stopped_and_killed() -> None:
    s, r, d = chain("s r d").reset().nodes
    up, down, _ = ends = s.to(r), d.to(r), d
    agent = Agent(r, TRANSIT)
    lasting = Flow.lsp(s.router_id(IPV4), d.router_id(IPV4))
    nhop, hour = down.addr(IPV4), 3600_000
    up.inject(lasting.downstream(lasting.path(up.addr(IPV4), refresh_ms=hour)))
    ktap.wait_for(lambda: r.module.totals()["paths"], "the LSP to be admitted")
    down.inject(Packet.of(nhop, down.peer.addr(IPV4),
                          lasting.resv(nhop, label=77, refresh_ms=hour)))
    (label,) = kept = ktap.wait_for(lambda: routes(r), "the LSP's route")
    ktap.eq(kept[label], Route(77, nhop))

    with Churn(*ends) as churn:
        def works() -> None:
            ktap.wait_for(lambda: len(routes(r)) > 1, "a label for another LSP", 4 * ktap.TIMEOUT)
            ktap.eq(routes(r).get(label), kept[label], "the lasting LSP's route")
        # Its answers come when the questions have been overtaken.
        for _ in range(10):
            agent.process.send_signal(signal.SIGSTOP)
            churn.shows("questions_asked")
            agent.process.send_signal(signal.SIGCONT)
            churn.goes_on()
        for _ in range(2):
            works()
            agent.kill()
            churn.shows("refused_no_label")
            agent.take()
            agent.start()
            agent.expect("attached")
        works()
        agent.process.send_signal(signal.SIGSTOP)
        late = Flow.lsp(lasting.src, lasting.dst, tunnel=2)
        up.inject(late.downstream(late.path(up.addr(IPV4))))
        churn.shows("questions_timed_out")
    ktap.wait_for(lambda: r.module.totals()["sessions"] == 1, "the other state to end")
    agent.process.send_signal(signal.SIGCONT)
    ktap.wait_for(lambda: routes(r) == kept, "the other routes to go")
    up.inject(lasting.downstream(lasting.path_tear(up.addr(IPV4))))
    ktap.wait_for(lambda: not routes(r), "the last route to go")
    recovers(*ends)


@ktap.case
def a_fifth_of_all_messages_is_lost_at_each_hop() -> None:
    """With the usual K of 3, such loss now and then ends an LSP, as it is meant to."""
    count, k = 10, "k = 12"
    lab = Lab(IPV4, "c d e", b=k, c=k, d=k, e=f"{k}\n[egress]\nrefresh = 300ms")
    routers = (lab.b, lab.c, lab.d, lab.e)
    for node in routers:
        node.run("nft", "-f", "-", stdin=LOSS)
    with Churn(lab.b.to(lab.c), lab.d.to(lab.c), lab.e, lsps=False):
        ingress = lab.start("b", "".join(
            lab.lsp("bcde", name=f"n{n}", tunnel=n, steer=not n, refresh="300ms", retry="1s")
            for n in range(count)))
        for n in range(count):
            ingress.expect("lsp_up", name=f"n{n}")
    ktap.wait_for(lambda: len(routes(lab.d)) == count
                  and sorted(route.label for route in routes(lab.c).values())
                  == sorted(routes(lab.d)), "c's routes to lead to d's")
    lab.a = lab.b
    lab.expect_delivery()
    ktap.check("packets 0 " not in lab.d.run("nft", "list", "ruleset").stdout, "some were lost")

    lab.reload("b")
    empties(*routers)
    lab.await_no_routes("bcde")


ktap.main()
