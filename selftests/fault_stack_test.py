#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The module, its settings and the network around it are taken away under traffic."""
# kernels: 6.12 sanitizer

import os
import socket
import struct

from lib import ktap, module, topology
from lib import objects as o
from lib.churn import Churn, recovers, rounds, second_cpu
from lib.flow import Flow
from lib.integrity import Key, remove_all
from lib.module import KEY_SET
from lib.node import RTM_DELADDR, RTM_DELROUTE, RTM_NEWLINK, RTM_NEWROUTE, Node, link_header
from lib.packet import FAMILIES, IPV4
from lib.topology import Network, chain

RTM_DELLINK = 17
RELAY = {"mode": "transit", "labels": "pass"}


def links(net: Network | None = None):
    """s's and d's ends of their links to r, which is in transit, and d."""
    s, r, d = (net or chain("s r d").reset()).nodes
    r.module.set(**RELAY)
    return s.to(r), d.to(r), d


def await_gone(node: Node, name: str) -> None:
    """A reference that was left on a device would keep this from ending."""
    with node.inside():
        ktap.wait_for(lambda: name not in dict(socket.if_nameindex()).values(), f"{name} to go",
                      4 * ktap.TIMEOUT)


def hold_hooks(node: Node) -> None:
    """The kernel patches its own code when the first hook comes and when the last one goes.

    QEMU can miss such a patch while another processor runs that code, and then hangs.
    """
    chains = "".join(f"chain {hook} {{ type filter hook {hook} priority filter; }}\n"
                     for hook in ("prerouting", "input", "output"))
    node.run("nft", "-f", "-", stdin=f"table inet hold {{\n{chains}}}\n")


@ktap.case
def module_is_unloaded_and_loaded() -> None:
    ends = links()
    hold_hooks(ends[2])
    with Churn(*ends) as churn:
        for _ in range(rounds(20 if os.environ.get("RSVP_SHARE") else 100, 3)):
            churn.shows()
            topology.unload()
            module.load()
            churn.router.module.set(**RELAY)
    recovers(*ends)


@ktap.case
def namespace_is_removed() -> None:
    second_cpu()
    for _ in range(rounds(3, 1)):
        net = Network("s r d")
        ktap.defer(net.close)
        s, r, _ = net.nodes
        with Churn(*links(net)) as churn:
            r.module.set(hello_interval=10)
            r.module.raise_alarm(r.to(s).index, o.alarm_spec(r.router_id(IPV4)))
            r.module.request(KEY_SET, Key().terms(peer="192.0.2.1"))
            churn.shows()
            net.nodes.remove(r)
            r.close()
            await_gone(s, "to-r")


@ktap.case
def namespaces_are_removed_together() -> None:
    """The kernel ends them in batches. Each has state, whose timers fire as it goes."""
    names = [f"r{n}" for n in range(6)]
    net = Network(*(f"s {name}" for name in names))
    ktap.defer(net.close)
    s, routers = net["s"], [net[name] for name in names]
    for r in routers:
        r.module.set(hello_interval=10, **RELAY)
        r.module.raise_alarm(r.to(s).index, o.alarm_spec(r.router_id(IPV4)))
        flow = Flow.udp(r.router_id(IPV4), s.to(r).addr(IPV4))
        r.module.originate(flow, flow.path(IPV4.zero, refresh_ms=100))
        ktap.eq(r.module.totals()["paths"], 1)
    for r in routers:
        net.nodes.remove(r)
        r.close()
    for name in names:
        await_gone(s, f"to-{name}")


@ktap.case
def routes_addresses_and_interfaces_are_removed() -> None:
    net = Network("s r d")
    ktap.defer(net.close)
    s, r, d = net.nodes
    ends = links(net)
    second_cpu()
    for turn in range(rounds(4, 2)):
        up, down = net.link(s, r), net.link(d, r)
        victim = (down, up)[turn % 2].peer
        for fam in FAMILIES:
            r.change_route(RTM_NEWROUTE, d.router_id(fam), down.addr(fam), 10)
        with Churn(up, down, d) as churn:
            churn.shows()
            for fam in FAMILIES:
                r.change_route(RTM_NEWROUTE, d.router_id(fam), None, 5)
            churn.shows("refused_no_route")
            for fam in FAMILIES:
                r.change_route(RTM_DELROUTE, d.router_id(fam), None, 5)
            churn.shows()
            # In half the rounds the device goes while the module still has routes through it.
            if turn % 4 in (1, 2):
                for fam in FAMILIES:
                    r.address(RTM_DELADDR, victim.index, victim.addr(fam) + fam.pick("/24", "/64"))
                    churn.goes_on()
                r.rtnl.request(RTM_NEWLINK, struct.pack("=xxHiII", 0, victim.index, 0, 1))
                churn.goes_on()
            for end in (victim, (up, down)[turn % 2].peer):
                r.rtnl.request(RTM_DELLINK, link_header(end.index))
                churn.goes_on()
    recovers(*ends)


@ktap.case
def mode_and_policy_are_changed() -> None:
    up, down, d = ends = links()
    r = up.peer.node
    usual = r.module.settings() | r.module.policy() | r.module.signalling()
    names = [up.peer.name, down.peer.name]
    changes = (({"mode": "off"}, None), ({"mode": "observe"}, "passed"),
               ({"labels": "swap"}, "refused_no_label"), ({"max_bytes": 1}, "limit_bytes"),
               ({"interfaces": names[:1]}, "interface_off"),
               ({"requesters": ["192.0.2.0/24"], "hello_interval": 10}, "diag_denied"),
               ({"rate_limit": 1, "requester_share": 50, "withhold": [o.FLOWSPEC], "k": 1,
                 "hide_alarms": names, "hide_crankback": names}, "alarms_hidden"))
    ktap.defer(lambda: remove_all(r.module))
    r.events()
    r.module.raise_alarm(up.peer.index, *(o.alarm_spec(r.router_id(fam)) for fam in FAMILIES))
    with Churn(*ends) as churn:
        for _ in range(rounds(3, 1)):
            for settings, counter in changes:
                r.module.set(**settings)
                churn.goes_on()
                if counter:
                    churn.shows(counter)
                r.module.state()
                r.module.set(**usual)
                churn.shows()
            r.module.request(KEY_SET, Key().terms(down.peer.name))
            churn.shows("integrity_signed")
            remove_all(r.module)
    recovers(*ends)


ktap.main()
