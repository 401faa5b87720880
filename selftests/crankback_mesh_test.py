#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Crankback (RFC 4920) among nine routers in three areas, each with an agent.

       area 1    |      area 0      |  area 2
    i --- a --- [b] --- c ---10M-- [f] --- e         [ ] is a border
          |      |      +- x -20M---+
          |      +----- d ---30M----+
          +---- [g] ---------40M----+

Each FIB prefers the upper way. An LSP's bandwidth decides how many of the ways into f block it.
"""
# kernels: default 6.12 (sanitizer)

import functools
import itertools
import socket

from lib import ktap, mesh
from lib import objects as o
from lib.message import NOTIFY, PATH, PATH_ERR
from lib.mpls import TRANSIT, target
from lib.node import RTM_NEWADDR
from lib.packet import FAMILIES, IPV4, pack
from lib.topology import Network

AREAS = dict(i=1, a=1, b=0, g=0, c=0, x=0, d=0, f=2, e=2)
LIMITS = dict(c="10M", x="20M", d="30M", g="40M")
tunnels = itertools.count(1)


def config(node, keys="retry-limit = 16"):
    text = (f"{TRANSIT}{mesh.QUIET}[crankback]\nrouter-id = {node.router_id(IPV4)}\n"
            f"ospf-area = {AREAS[node.name]}\nborder = {'on' if node.name in 'bgf' else 'off'}\n"
            f"stagger = 10ms\ntear-delay = 100ms\n{keys}\n")
    if node.name in LIMITS:
        text += f"[interface to-f]\nbandwidth = {LIMITS[node.name]}\n"
    return text


@functools.cache
def network():
    net = Network("i a b c f e", "c x f", "b d f", "a g f")
    for name, *neighbours in "abg", "bcd", "cfx":
        mesh.prefer(net[name], net["e"], *(net[each] for each in neighbours))
    for fam in FAMILIES:
        net["e"].address(RTM_NEWADDR, 1, target(fam))
    with mesh.lasting():
        return net, mesh.start_agents({node: config(node) for node in net.nodes})


class Lsp:
    """From i to e. It takes the place of the last case's."""

    def __init__(self, fam):
        self.fam, self.tunnel = fam, next(tunnels)
        self.net, self.agents = network()
        self.source, self.end = (self.net[name].router_id(fam) for name in "ie")
        self.session = f"{self.end}/lsp/{self.tunnel}/{self.source}"
        self.wire = o.lsp_session(self.end, self.tunnel, self.source)

    def addr(self, name, towards):
        return self.net[name].to(self.net[towards]).addr(self.fam)

    def ends(self, *links):
        return {self.addr(*pair) for link in links for pair in (link, link[::-1])}

    def hops(self, path):
        return ", ".join(map(self.addr, path[1:], path))

    def signal(self, reroute, bandwidth, *paths, notify="off"):
        self.agents["i"].reload(
            config(self.net["i"]) + f"[lsp t{self.tunnel}]\nfrom = {self.source}\nto = {self.end}\n"
            f"tunnel-id = {self.tunnel}\nreroute = {reroute}\nbandwidth = {bandwidth}\n"
            f"notify = {notify}\nsteer = {target(self.fam)}\nretry = 1min\n"
            + "".join(f"path = {path}\n" for path in paths))

    def expect(self, name, event, **fields):
        return self.agents[name].expect(event, session=self.session, **fields)

    def holders(self):
        return {node.name for node in self.net.nodes
                if any(each.message.one(o.SESSION) == self.wire
                       for each in node.module.state(PATH))}

    def is_on(self, names):
        """These nodes have its Path and no other does, and it carries traffic."""
        ktap.wait_for(lambda: self.holders() == set(names), f"the LSP to be on {names} alone")
        listener = self.net["e"].listen(self.fam)
        with self.net["i"].inside(), socket.socket(self.fam.af, socket.SOCK_DGRAM) as sock:
            ktap.wait_for(lambda: not sock.connect_ex((target(self.fam), listener.port))
                          and sock.send(b"data") and listener.drain(), "traffic to arrive")

    def comes_up(self, names, lsp_id=1):
        self.expect("i", "lsp_up", sender=f"{self.source}/{lsp_id}")
        self.is_on(names)

    def attempts(self):
        """By node, for those that have made any."""
        record = f'"event":"crankback_attempt","session":"{self.session}"'
        counts = {name: agent.log.read_text().count(record) for name, agent in self.agents.items()}
        return {name: count for name, count in counts.items() if count}

    def watch(self, name, neighbour):
        """Returns a function that gives the ERROR_SPECs of one type that have come that way."""
        capture = self.net[name].to(self.net[neighbour]).capture()
        seen = []

        def errors(kind=PATH_ERR):
            seen.extend(each.message for each in capture.drain())
            return [each.one(o.ERROR_SPEC) for each in seen
                    if each.type == kind and each.one(o.SESSION) == self.wire]
        return errors


@ktap.each_family
def segment_is_repaired_where_it_is_blocked(fam):
    t = Lsp(fam)
    errors = t.watch("b", "c")
    t.signal("segment", "15M")
    t.comes_up("iabcxfe")
    ktap.eq((t.attempts(), errors()), ({"c": 1}, []))
    ktap.eq(t.net["c"].run("rsvpctl", "crankback", "show", "tunnel", str(t.tunnel)).stdout, f"""\
{t.session} from {t.source}/1: transit, segment re-routing, repaired
    blocked link {t.addr("c", "f")}: Admission control failure: Requested bandwidth unavailable \
(1/2) here
    blocked link {t.addr("f", "c")}: Admission control failure: Requested bandwidth unavailable \
(1/2) here
    attempt 1 (fib) {t.addr("x", "c")}: up
""")


@ktap.each_family
def loop_is_repaired_where_the_path_turned_back(fam):
    for turner, finder in "ai", "ba":
        with ktap.scope():
            t = Lsp(fam)
            t.net[turner].route(t.end, t.addr(finder, turner), 1)
            t.signal("segment", "1M")
            t.comes_up("iabcfe")
            ktap.eq(t.attempts(), {turner: 1})


@ktap.each_family
def boundary_is_repaired_only_at_a_border(fam):
    t = Lsp(fam)
    errors = t.watch("a", "b")
    t.signal("boundary", "15M")
    t.comes_up("iabdfe")
    ktap.eq((t.attempts(), errors()), ({"b": 1}, []))


@ktap.each_family
def end_to_end_is_repaired_only_at_the_ingress(fam):
    t = Lsp(fam)
    t.signal("end-to-end", "15M", t.hops("iabcfe"), t.hops("iabcf"), t.hops("iagfe"))
    t.comes_up("iagfe")
    ktap.eq(t.attempts(), {"i": 1}, "the second path has the blocked link, and is passed over")


@ktap.each_family
def with_no_flag_the_ingress_tries_its_next_path(fam):
    t = Lsp(fam)
    errors = t.watch("i", "a")
    t.signal("none", "15M", "dynamic", t.hops("iagfe"))
    t.comes_up("iagfe", lsp_id=2)
    ktap.eq((t.attempts(), errors()), ({}, [o.error_spec(t.addr("c", "b"), 1, 2)]))


@ktap.each_family
def repeated_blockages_add_up_at_the_ingress(fam):
    """It knows no way but its FIB's. The nodes downstream honour its EXCLUDE_ROUTE."""
    t = Lsp(fam)
    t.signal("end-to-end", "25M")
    t.comes_up("iabdfe")
    ktap.eq(t.attempts(), {"i": 4}, "for the links of c and x, and then for x and c themselves")
    (shown,) = t.net["i"].rsvpctl("crankback", "show", "session", t.session)
    ktap.eq((shown["state"], [each["outcome"] for each in shown["attempts"]]),
            ("repaired", ["failed"] * 3 + ["up"]))
    ktap.eq({each["address"] for each in shown["blockages"] if each["code"] == 1},
            t.ends("cf", "xf"))
    ktap.eq({each["address"] for each in shown["blockages"] if each["kind"] == "node"},
            {t.addr("x", "c"), t.addr("c", "b"), *(t.net[name].router_id(IPV4) for name in "xc")})


@ktap.each_family
def nested_repair_points_give_up_in_turn(fam):
    t = Lsp(fam)
    errors = t.watch("a", "b")
    t.signal("segment", "35M", f"loose {t.end}")
    t.comes_up("iagfe")
    ktap.eq(t.attempts(), {"c": 1, "b": 1, "a": 1})
    (error,) = errors()
    found = mesh.tlvs(error)
    ktap.eq(o.parse_error(error), (t.addr("b", "a"), 1, 2, 0))
    ktap.eq(mesh.listed(error, 27), t.ends("cf", "xf", "df"))
    ktap.eq([found[kind] for kind in (fam.pick(1, 2), 8, 21, 22, 12, 13)],
            [pack(t.addr("d", "f")), *(pack(t.net[name].router_id(IPV4)) for name in "db"),
             bytes(4), o.prefix_subobject(t.addr("b", "a")), o.loose(t.end)],
            "where it failed last, who gave up, and the route as that node received it")


@ktap.each_family
def with_no_way_left_the_lsp_fails(fam):
    t = Lsp(fam)
    t.signal("segment", "45M")
    blockages = t.expect("i", "crankback_gave_up")["blockages"]
    ktap.eq({each["address"] for each in blockages}, t.ends("cf", "xf", "df", "gf"))
    t.expect("i", "lsp_failed", code=1, value=2)
    ktap.wait_for(lambda: not t.holders(), "every branch to be torn down")


@ktap.each_family
def after_the_limit_only_the_ingress_retries(fam):
    t = Lsp(fam)
    b = t.net["b"]
    ktap.defer(lambda: t.agents["b"].reload(config(b)))
    t.agents["b"].reload(config(b, "retry-limit = 1")
                         + f"[detour by-x]\nto = {t.end}\npath = {t.hops('bcx')}\n")
    errors = t.watch("i", "a")
    t.signal("segment", "25M", "dynamic", t.hops("iagfe"))
    t.comes_up("iagfe")
    ktap.eq(t.attempts(), {"c": 1, "b": 1, "i": 1}, "a knows the way by g, and may not use it")
    ktap.eq([o.parse_error(each) for each in errors()], [(t.addr("b", "a"), 24, 22, 0)])
    ktap.eq(mesh.history(b, t.tunnel)["state"], "limit")


def cut_under_traffic(t, reroute, *paths, **keys):
    t.signal(reroute, "5M", *paths, **keys)
    t.comes_up("iabcfe")
    errors = t.watch("i", "a")
    mesh.cut(t.net["c"].to(t.net["f"]))
    return errors


@ktap.each_family
def cut_link_is_repaired_beside_the_cut(fam):
    t = Lsp(fam)
    errors = cut_under_traffic(t, "segment")
    t.is_on("iabcxfe")
    ktap.eq((t.attempts(), errors()), ({"c": 1}, []))


@ktap.each_family
def cut_link_is_repaired_at_the_border(fam):
    t = Lsp(fam)
    errors = cut_under_traffic(t, "boundary", notify="on")
    t.is_on("iabdfe")
    ktap.eq((t.attempts(), errors(), len(errors(NOTIFY))), ({"b": 1}, [], 1),
            "the ingress is notified, and leaves the repair to the border")


@ktap.each_family
def cut_link_is_repaired_once_by_a_notified_ingress(fam):
    t = Lsp(fam)
    errors = cut_under_traffic(t, "end-to-end", t.hops("iabcfe"), t.hops("iagfe"), notify="on")
    t.is_on("iagfe")
    ktap.eq(t.attempts(), {"i": 1})
    ktap.eq([o.parse_error(each) for each in errors(NOTIFY)],
            [(t.addr("c", "b"), 24, 5, o.PATH_STATE_REMOVED)])


@ktap.each_family
def cut_link_with_no_repair_clears_both_sides(fam):
    t = Lsp(fam)
    errors = cut_under_traffic(t, "segment", t.hops("iabcfe"))
    t.expect("i", "lsp_down", code=24, value=5)
    t.expect("f", "lsp_cut")
    ktap.wait_for(lambda: not t.holders(), "the LSP to go on both sides of the cut")
    ktap.eq((t.attempts(), [o.parse_error(each) for each in errors()]),
            ({}, [(t.addr("c", "b"), 24, 5, o.PATH_STATE_REMOVED)]))


mesh.main()
