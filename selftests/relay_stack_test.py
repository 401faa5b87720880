#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Transit takes a Path before IP has checked it: those checks, and the rest of the stack."""

import contextlib
import functools
import socket
from dataclasses import replace

from lib import ktap
from lib import objects as o
from lib.flow import Flow
from lib.message import PATH, RESV, Message, Obj
from lib.node import Interface, Node
from lib.packet import FAMILIES, IPV4, IPV6, Family, Packet, pack
from lib.relay import DIAMOND, Neighbour, Rig
from lib.topology import Network, chain

LARGE = Obj(o.ALARM_SPEC, 1, bytes(range(256)) * 12)


def stopped(t: Rig, packet: Packet, **counted: int) -> None:
    """A Path from a leaves no state, and no RSVP leaves the router."""
    with t.r.counts(**counted, path_new=0, tx_path=0, tx_path_err=0):
        t.a.end.inject(packet)
    t.c.expect()


def works(t: Rig) -> None:
    """A small and a fragmented Path, and their Resvs, are each relayed once."""
    with t.r.counts(rx_path=2, rx_resv=2, tx_resv=2):
        for extra in ((), (LARGE,)):
            t.signal(t.flow, *extra)
            resv = t.c.resv(t.flow, *extra)
            t.c.send(resv)
            t.a.expect(t.a.up(resv))


@ktap.each_family
def forwarding_off(fam: Family) -> None:
    t = Rig(fam)
    t.r.sysctl(fam.pick("ipv4/conf/to-a/forwarding", "ipv6/conf/all/forwarding"), 0)
    stopped(t, t.flow.downstream(t.a.path(t.flow)), ip_not_forwarding=1)
    stopped(t, Packet.of(t.a.addr, t.a.router, t.a.path(t.flow)), ip_not_forwarding=1)


@ktap.each_family
def ttl_runs_out(fam: Family) -> None:
    t = Rig(fam)
    t.r.sysctl(fam.pick("ipv4/icmp_ratelimit", "ipv6/icmp/ratelimit"), 0)
    with t.a.end.node.inside():
        icmp = socket.socket(fam.af, socket.SOCK_RAW | socket.SOCK_NONBLOCK, fam.pick(1, 58))
    ktap.defer(icmp.close)
    stopped(t, t.flow.downstream(t.a.path(t.flow).with_ttl(1)), ip_ttl_expired=1)
    types = []
    with contextlib.suppress(BlockingIOError):
        while True:
            types.append(icmp.recv(2000)[fam.pick(20, 0)])
    ktap.check(fam.pick(11, 3) in types, f"no Time Exceeded among ICMP types {types}")


@ktap.each_family
def martian_source(fam: Family) -> None:
    t = Rig(fam)
    packet = t.flow.downstream(t.a.path(t.flow))
    for src in fam.pick(("127.0.0.1", "224.0.0.9", "255.255.255.255", "0.0.0.0", t.d.router),
                        ("::", "fe80::1")):
        stopped(t, replace(packet, src=src), ip_bad_source=1)


@ktap.case
def reverse_path_filter() -> None:
    t = Rig(IPV4)
    behind_b, unknown = Flow.udp(t.b.id, t.dst), Flow.udp(t.nowhere, t.dst)
    t.r.sysctl("ipv4/conf/to-a/rp_filter", 1)
    stopped(t, behind_b.downstream(t.a.path(behind_b)), ip_bad_source=1)
    t.r.sysctl("ipv4/conf/to-a/rp_filter", 2)
    stopped(t, unknown.downstream(t.a.path(unknown)), ip_bad_source=1)
    t.signal(behind_b)
    # What passed before must be checked again.
    t.r.sysctl("ipv4/conf/to-a/rp_filter", 1)
    with t.r.counts(ip_bad_source=1, path_refreshed=0):
        t.a.send_down(behind_b, t.a.path(behind_b))
    t.signal(t.flow)


@ktap.case
def ip_options() -> None:
    t = Rig(IPV4)
    t.r.sysctl("ipv4/conf/all/accept_source_route", 0)
    packet = t.flow.downstream(t.a.path(t.flow))
    for options in (bytes([131, 7, 4]) + pack(t.d.addr) + b"\0", bytes([7, 40, 4, 0])):
        stopped(t, replace(packet, options=options), ip_bad_options=1)
    t.a.end.inject(replace(packet, options=bytes([1, 1, 1, 0])))
    t.c.expect(t.c.down(t.flow, t.a.path(t.flow)))


@ktap.each_family
def ipsec_policy(fam: Family) -> None:
    t = Rig(fam)
    ktap.defer(lambda: t.r.ip("xfrm policy flush"))
    secret, blocked = Flow.udp(t.b.id, t.dst), Flow.udp(t.a.addr, t.dst)
    t.signal(t.flow)
    t.r.ip(f"xfrm policy add src {secret.src} dst {t.dst} dir fwd tmpl proto esp",
           f"xfrm policy add src {t.c.addr} dst {t.c.router} dir in tmpl proto esp",
           f"xfrm policy add src {blocked.src} dst {t.dst} dir out action block")
    with t.r.counts(ip_policy=2, path_new=0, resv_new=0):
        t.a.send_down(secret, t.a.path(secret))
        t.c.send(t.c.resv(t.flow))
    t.a.expect()
    t.a.send_down(blocked, t.a.path(blocked))
    t.signal(t.flow)


@ktap.each_family
def ipsec_policy_that_names_the_way_out(fam: Family) -> None:
    t = Rig(fam)
    ktap.defer(lambda: t.r.ip("xfrm policy flush"))
    selector = f"src {t.flow.src} dst {t.dst} dev"
    t.r.ip(f"xfrm policy add {selector} to-d dir fwd tmpl proto esp")
    t.signal(t.flow)
    t.r.ip(f"xfrm policy add {selector} to-c dir fwd tmpl proto esp")
    with t.r.counts(ip_policy=1, path_refreshed=0):
        t.a.send_down(t.flow, t.a.path(t.flow))


@ktap.each_family
def local_route_makes_an_address_ours(fam: Family) -> None:
    t = Rig(fam)
    daemon, local = t.r.daemon(fam), f"local {t.dst} dev lo table local"
    t.r.ip(f"route add {local}")
    try:
        with t.r.counts(rx_path=1, tx_path=0, tx_path_err=0):
            t.a.send_down(t.flow, t.a.path(t.flow))
        ktap.eq(daemon.recv(), bytes(t.a.path(t.flow)))
    finally:
        t.r.ip(f"route del {local}")
    t.signal(Flow.udp(t.b.id, t.dst), phop=t.b)


def firewall(r: Node, **chains: str) -> None:
    rules = "".join(f"chain {hook} {{ type filter hook {hook} priority filter; {rule}; }}\n"
                    for hook, rule in chains.items())
    r.run("nft", "-f", "-", stdin=f"table inet test {{\n{rules}}}\n")
    ktap.defer(lambda: r.run("nft", "flush", "ruleset"))


@ktap.each_family
def firewall_rules(fam: Family) -> None:
    t = Rig(fam)
    ttl = fam.pick("ip ttl", "ip6 hoplimit")
    firewall(t.r, prerouting=f"{ttl} 10 drop", input=f"{ttl} 20 drop", output=f"{ttl} 29 drop",
             forward="drop")
    path = t.a.path(t.flow)
    stopped(t, t.flow.downstream(path.with_ttl(10)), rx_path=0)
    # Neither the input nor the forward chain sees a Path in transit.
    t.a.send_down(t.flow, path.with_ttl(20))
    t.c.expect(t.c.down(t.flow, path.with_ttl(20)))
    with t.r.counts(rx_resv=0):
        t.c.send(t.c.resv(t.flow).with_ttl(10))
        t.c.send(t.c.resv(t.flow).with_ttl(20))
    t.reserve(t.flow)
    with t.r.counts(tx_failed=1):
        t.a.send_down(t.flow, path.with_ttl(30))
    t.c.expect()


@ktap.each_family
def conntrack(fam: Family) -> None:
    t = Rig(fam)
    rule = "meta l4proto 46 ct state invalid drop"
    firewall(t.r, prerouting=rule, output=rule)
    works(t)


@ktap.each_family
def shared_packet_is_not_edited(fam: Family) -> None:
    t = Rig(fam)
    tap = t.a.end.peer.capture()
    path = t.signal(t.flow)
    ktap.eq(tap.drain(), [t.flow.downstream(path)])


@ktap.each_family
def router_alert_socket_gets_nothing(fam: Family) -> None:
    t = Rig(fam)
    daemon = t.r.daemon(fam, alert=True)
    t.signal(t.flow)
    daemon.expect_none()


@ktap.case
def link_local_neighbours() -> None:
    """a and b have the same address, so only the interface tells them apart."""
    t = Rig(IPV6)
    for each in (t.a, t.b, t.c):
        each.end.add_address("fe80::1/64")
        each.end.peer.add_address("fe80::2/64")
    t.r.ip(f"route add {t.dst} via fe80::1 dev to-c metric 10")
    ktap.defer(lambda: t.r.ip(f"route del {t.dst} metric 10"))
    a, b, c = (each.alias("fe80::1") for each in (t.a, t.b, t.c))
    b.lih = a.lih
    other = Flow.udp(t.b.id, t.dst)
    t.signal(t.flow, phop=a)
    t.signal(other, phop=b)
    c.end.inject(Packet.of(c.addr, "fe80::2", t.c.resv(t.flow).plus(other.filter).swap(
        o.hop(c.addr, t.c.given or 0))))
    for phop, flow in ((a, t.flow), (b, other)):
        got = phop.recv(RESV)
        ktap.eq((got.dst, got.message), ("fe80::1", flow.resv(got.src, lih=a.lih)))

    error = t.flow.resv_err(a.addr, o.error_spec(t.a.id, 1), lih=a.lih)
    a.send(error)
    got = t.c.recv(error.type)
    ktap.eq((got.dst, got.message), ("fe80::1", error.swap(o.hop(got.src))))
    with t.r.counts(wrong_hop=1, path_torn=0):
        b.send_down(t.flow, a.path_tear(t.flow))


def await_router(neighbour: Neighbour) -> None:
    """Wait until a link that was just changed delivers to the router's own address."""
    module = neighbour.end.peer.node.module
    before = module.counters()["rx_other"]

    def heard() -> bool:
        neighbour.send(Message(99))
        return module.counters()["rx_other"] > before
    ktap.wait_for(heard, f"{neighbour.router} to answer")
    neighbour.drain()


def addressed(end: Interface) -> list[str]:
    """The ip commands that give a new device its MAC and IP addresses."""
    return [f"link set {end.name} address {end.mac.hex(':')} up",
            f"address add {end.addr(IPV4)}/24 dev {end.name}",
            f"address add {end.addr(IPV6)}/64 dev {end.name} nodad"]


def overlay(near: Node, far: Node, name: str, subnet: int) -> Interface:
    """Describe a link between devices that the caller makes, and return the near end."""
    one, two = (Interface(node, name, 1000 * subnet + host,
                          (f"10.0.{subnet}.{host}", f"2001:db8:{subnet}::{host}"))
                for host, node in enumerate((near, far), 1))
    one.peer, two.peer = two, one
    return one


@functools.cache
def vlan() -> Interface:
    net = chain(*DIAMOND)
    end = overlay(net["a"], net["r"], "vlan7", 70)
    for each in (end, end.peer):
        lower = each.node.to(each.peer.node).name
        each.node.ip(f"link add vlan7 index {each.index} link {lower} type vlan id 7",
                     *addressed(each))
    for fam in FAMILIES:
        end.announce(end.addr(fam))
    return end


@ktap.each_family
def over_a_vlan(fam: Family) -> None:
    t = Rig(fam)
    t.a = Neighbour(vlan(), fam)
    await_router(t.a)
    works(t)
    ktap.eq(t.r.module.state(PATH)[0].ifindex, t.a.end.peer.index)


@functools.cache
def bond() -> Interface:
    """Two links between a and r, which take turns."""
    net = chain(*DIAMOND)
    end = overlay(net["a"], net["r"], "bond0", 90)
    members = [net.link(net["a"], net["r"]) for _ in range(2)]
    for each, links in ((end, members), (end.peer, [link.peer for link in members])):
        each.node.ip(f"link add bond0 index {each.index} type bond mode balance-rr",
                     *(f"link set {link.name} {step}" for link in links
                       for step in ("down", "master bond0")), *addressed(each))
    for fam in FAMILIES:
        end.announce(end.addr(fam))
    return end


@ktap.each_family
def over_a_bond(fam: Family) -> None:
    t = Rig(fam)
    t.a = Neighbour(bond(), fam)
    await_router(t.a)
    works(t)
    ktap.eq(t.r.module.state(PATH)[0].ifindex, t.a.end.peer.index)


@functools.cache
def vrf() -> tuple[Network, int]:
    """r's links to a and c are in a VRF. Outside it, e is behind d."""
    net, index = Network(*DIAMOND), 999
    r, a, c, d, e = (net[name] for name in "racde")
    r.sysctl("ipv6/conf/all/keep_addr_on_down", 1)
    commands = [f"link add red index {index} up type vrf table 10",
                "link set to-a master red", "link set to-c master red"]
    for fam in FAMILIES:
        commands += [f"route add {a.router_id(fam)} via {a.to(r).addr(fam)} vrf red",
                     f"route add {e.router_id(fam)} via {c.to(r).addr(fam)} vrf red",
                     f"route add {e.router_id(fam)} via {d.to(r).addr(fam)} metric 10"]
    r.ip(*commands)
    for fam in FAMILIES:
        for node in (a, c):
            node.to(r).announce(node.to(r).addr(fam))
    return net, index


@ktap.each_family
def in_a_vrf(fam: Family) -> None:
    net, index = vrf()
    t = Rig(fam, net)
    await_router(t.a)
    await_router(t.c)
    works(t)

    # The same session and sender outside the VRF are another flow.
    with t.r.counts(path_new=1):
        t.b.send_down(t.flow, t.b.path(t.flow))
    t.d.expect(t.d.down(t.flow, t.b.path(t.flow)))
    t.d.send(t.d.resv(t.flow, style=o.SE))
    t.b.expect(t.b.up(t.d.resv(t.flow, style=o.SE)))
    ktap.eq({entry.vrf: (entry.ifindex, entry.out_ifindex) for entry in t.r.module.state(PATH)},
            {index: (t.a.end.peer.index, t.c.end.peer.index),
             None: (t.b.end.peer.index, t.d.end.peer.index)})

    # An address or a neighbour outside the VRF is nothing to an explicit route inside it.
    for hops, counter, value in (((t.b.router, t.c.addr), "refused_bad_initial_hop", 4),
                                 ((t.a.router, t.d.addr), "refused_bad_strict_hop", 2)):
        t.refuses(t.lsp, t.a.path(t.lsp, o.explicit_route(*hops)), counter, 24, value)
    path = t.a.path(t.lsp, o.explicit_route(t.a.router, t.c.addr))
    t.a.send_down(t.lsp, path)
    t.c.expect(t.c.down(t.lsp, path.swap(o.explicit_route(t.c.addr))))


@functools.cache
def bridge() -> tuple[Network, Interface]:
    """r bridges a and b, and routes from the bridge. Returns a's end of that subnet."""
    net = Network(*DIAMOND)
    r, a = net["r"], net["a"]
    # This fails where it is built in; the case's sysctl shows that it is there.
    r.run("modprobe", "br_netfilter", check=False)
    end = overlay(a, r, "br0", 80)
    end.name, end.mac = a.to(r).name, a.to(r).mac
    r.ip(f"link add br0 index {end.peer.index} type bridge", "link set to-a master br0",
         "link set to-b master br0", *addressed(end.peer))
    for fam in FAMILIES:
        end.announce(end.addr(fam))
    return net, end


@ktap.each_family
def on_a_bridge_with_br_netfilter(fam: Family) -> None:
    net, end = bridge()
    t = Rig(fam, net)
    t.r.sysctl(fam.pick("bridge/bridge-nf-call-iptables", "bridge/bridge-nf-call-ip6tables"), 1)
    t.a = Neighbour(end, fam)
    await_router(t.a)
    t.b.drain()

    # A frame for b's MAC address is only passing through.
    packet = t.flow.downstream(t.a.path(t.flow))
    t.b.end.node.route(t.dst, None)
    with t.r.counts(path_new=0, tx_path=0):
        end.node.packet_socket.sendto(bytes(packet), (end.name, fam.ethertype, 0, 0, t.b.end.mac))
    t.b.expect_packets(packet)

    works(t)
    ktap.eq(t.r.module.state(PATH)[0].ifindex, end.peer.index)


@ktap.each_family
def on_a_macvlan_of_such_a_bridge(fam: Family) -> None:
    """As a VRRP router has it."""
    net, lower = bridge()
    t = Rig(fam, net)
    t.r.sysctl(fam.pick("bridge/bridge-nf-call-iptables", "bridge/bridge-nf-call-ip6tables"), 1)
    end = overlay(net["a"], t.r, "vrrp0", 81)
    end.name, end.mac = lower.name, lower.mac
    t.r.ip(f"link add vrrp0 index {end.peer.index} link br0 type macvlan", *addressed(end.peer))
    ktap.defer(lambda: t.r.ip("link del vrrp0"))
    end.announce(end.addr(fam))
    t.a = Neighbour(end, fam)
    await_router(t.a)
    works(t)
    ktap.eq(t.r.module.state(PATH)[0].ifindex, end.peer.index)


ktap.main()
