#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What one agent sends for crankback (RFC 4920) and exclusion (RFC 4874), byte for byte.

    u --- r --- p --- e       r runs the agent, and the others are scripted.
          +---- q ----+       Its FIB has p and then q, and nothing through s.
          +---- s ----+
"""
# kernels: default 6.12 (sanitizer)

import contextlib
import functools
import itertools
import signal
import json
import struct

from lib import ktap, mesh, pcap
from lib import objects as o
from lib.flow import Flow
from lib.message import HELLO, NOTIFY, PATH, PATH_ERR, PATH_TEAR, RESV, Message
from lib.mpls import TRANSIT
from lib.packet import FAMILIES, IPV6, Packet, pack
from lib.topology import Network

BASE = (f"{TRANSIT}{mesh.QUIET}[crankback]\nrouter-id = 192.0.2.7\nospf-area = 0.0.0.5\n"
        "isis-area = 49.0001.02\nas = 64500\n")
NO_ROOM = "[interface to-p]\nbandwidth = 0\n"
IDENTITY = {8: pack("192.0.2.7"), 9: pack("0.0.0.5"), 10: bytes.fromhex("0449000102000000"),
            11: struct.pack("!I", 64500)}
REPORTER = {kind + 13: value for kind, value in IDENTITY.items()}
tunnels = itertools.count(1)


@functools.cache
def network():
    net = Network("u r p e", "r q e", "r s e")
    mesh.prefer(net["r"], net["e"], net["p"], net["q"])
    with mesh.lasting():
        return net, mesh.start_agents({net["r"]: BASE})["r"]


def excluded(addr, node=False, avoid=False, length=None):
    return o.prefix_subobject(addr, length, avoid, int(node))


class Router:
    """r with `more` in its file, and a new LSP from u to e."""

    configured = ""

    def __init__(self, fam, more="", src="u", dst="e"):
        self.fam, self.tunnel = fam, next(tunnels)
        self.net, self.agent = network()
        self.r = self.net["r"]
        self.flow = Flow.lsp(*(self.net[name].router_id(fam) for name in (src, dst)), self.tunnel)
        self.wires = {name: self.net[name].to(self.r).capture() for name in "upqs"}
        self.seen = []
        self.far = fam.pick("198.51.100.1", "2001:db8:bad::1")
        self.configure(more)

    def configure(self, more):
        if more != Router.configured:
            self.agent.reload(BASE + more)
            Router.configured = more

    def at(self, name, towards="r"):
        return self.net[name].to(self.net[towards]).addr(self.fam)

    def send(self, name, message, to=None):
        packet = Packet.of(self.at(name), to or self.at("r", name), message)
        self.net[name].to(self.r).inject(packet)

    def signal(self, flags, *hops, extra=()):
        """After r the route has `hops`, by default the loose egress."""
        route = o.explicit_route(self.at("r", "u"), *(hops or [o.loose(self.flow.dst)]))
        path = self.flow.path(self.at("u"), route, *[o.lsp_attributes(flags)] * bool(flags), *extra)
        end = self.net["u"].to(self.r)
        end.inject(self.flow.downstream(path.plus(o.record_route(self.at("u")))))
        ktap.defer(lambda: end.inject(self.flow.downstream(self.flow.path_tear(self.at("u")))))

    def packet(self, name, kind):
        while (packet := self.wires[name].recv(kind)).message.one(o.SESSION) != self.flow.session:
            pass
        return packet

    def recv(self, name, kind):
        return self.packet(name, kind).message

    def error(self, kind=PATH_ERR):
        return self.recv("u", kind).one(o.ERROR_SPEC)

    def goes(self, name, *hops):
        """The next new Path to `name` has these hops after it. Returns its EXCLUDE_ROUTEs."""
        while (path := self.recv(name, PATH)) in self.seen:
            pass
        self.seen.append(path)
        ktap.eq(path.one(o.EXPLICIT_ROUTE),
                o.explicit_route(self.at(name), *(hops or [o.loose(self.flow.dst)])))
        ktap.eq(path.one(o.SENDER_TEMPLATE), self.flow.sender)
        return path.all(o.EXCLUDE_ROUTE)

    def blockage(self, name, *tlvs, code=1, value=2):
        """The link from `name` to e."""
        link = o.address_tlv(1, self.at(name, "e"))
        return o.if_id_error(self.at(name), code, value, link, *tlvs)

    def block(self, name, *tlvs, **keys):
        self.send(name, self.flow.path_err(self.blockage(name, *tlvs, **keys)))

    def address(self, ipv4_kind, addr):
        return {ipv4_kind + (self.fam is IPV6): pack(addr)}

    def context(self):
        return {12: o.prefix_subobject(self.at("r", "u")), 13: o.loose(self.flow.dst),
                **self.address(14, self.at("u")), **self.address(16, self.at("r", "u"))}

    def reports(self, code, value, flags=0, lists=True, kind=PATH_ERR):
        """r's link to p has failed."""
        error = self.error(kind)
        ends = o.address_tlv(1, self.at("r", "p")) + o.address_tlv(1, self.at("p"))
        ktap.eq(o.parse_error(error), (self.at("r", "u"), code, value, flags))
        ktap.eq(mesh.tlvs(error), self.address(1, self.at("r", "p")) | IDENTITY | self.context()
                | ({27: ends} if lists else {}))


@ktap.each_family
def admission_failure_is_reported_and_notified(fam):
    t = Router(fam, NO_ROOM)
    t.signal(o.END_TO_END, extra=[o.notify_request(t.at("u"))])
    t.reports(1, 2)
    t.reports(1, 2, kind=NOTIFY)


@ktap.each_family
def label_failure_is_reported(fam):
    t = Router(fam)
    path = t.flow.path(t.at("u"), o.explicit_route(t.at("r", "u"), o.loose(t.flow.dst)),
                       o.lsp_attributes(o.SEGMENT))
    t.net["u"].to(t.r).inject(t.flow.downstream(path.swap(o.label_request()._replace(ctype=4))))
    t.reports(24, 9, lists=False)


@ktap.each_family
def link_down_is_reported_and_notified(fam):
    t = Router(fam)
    t.signal(o.BOUNDARY, extra=[o.notify_request(t.at("u"))])
    t.goes("p")
    mesh.cut(t.r.to(t.net["p"]))
    t.reports(24, 5, o.PATH_STATE_REMOVED, kind=NOTIFY)
    t.reports(24, 5, o.PATH_STATE_REMOVED)
    with contextlib.suppress(OSError):  # a packet socket says once that its link went down
        t.wires["p"].clear()
    t = Router(fam)
    t.signal(o.END_TO_END)
    t.reports(24, 5)


@ktap.each_family
def lost_neighbour_is_reported(fam):
    t = Router(fam, "[policy]\nhello-interval = 100ms\n")
    for mode in "transit", "off":  # so that the module and the agent forget p
        ktap.defer(functools.partial(t.r.module.set, mode=mode))
    t.signal(o.END_TO_END)
    t.goes("p")
    t.send("p", Message(HELLO, [o.hello(7)], ttl=1))
    t.reports(24, 5, o.PATH_STATE_REMOVED)
    t.recv("p", PATH_TEAR)


def exhaust(t):
    """Both of the FIB's ways fail. Returns the packet that r then sends."""
    t.signal(o.SEGMENT)
    t.goes("p")
    nodes = o.address_tlv(1, t.far) + o.if_id_tlv(8, pack("192.0.2.99"))
    t.block("p", o.if_id_tlv(26, nodes),
            o.if_id_tlv(27, o.if_id_tlv(3, pack("192.0.2.98") + b"idno")))
    t.recv("p", PATH_TEAR)
    unnumbered = bytes([4, 12, 0, 0]) + pack("192.0.2.98") + b"idno"
    ktap.eq(t.goes("q"), [o.exclude_route(excluded(t.at("p", "e")), excluded(t.far, node=True),
                                          excluded("192.0.2.99", node=True), unnumbered)])
    t.block("q", o.if_id_tlv(4, bytes(range(8))), o.if_id_tlv(999, b"odd"),
            *o.route_context(t.at("q"), t.far))
    return t.packet("u", PATH_ERR)


@ktap.each_family
def giving_up_tells_all_that_was_learnt(fam):
    t = Router(fam)
    error = exhaust(t).message.one(o.ERROR_SPEC)
    links = (o.address_tlv(1, t.at("p", "e")) + o.if_id_tlv(3, pack("192.0.2.98") + b"idno")
             + o.address_tlv(1, t.at("q", "e")) + o.address_tlv(1, t.far))
    ktap.eq(o.parse_error(error), (t.at("r", "u"), 1, 2, 0))
    ktap.eq(mesh.tlvs(error), t.address(1, t.at("q", "e")) | t.context() | REPORTER | {
        4: bytes(range(8)), 999: b"odd", 27: links,
        26: o.address_tlv(1, t.far) + o.if_id_tlv(8, pack("192.0.2.99"))})


@ktap.case
def tshark_reads_the_reports():
    """It reads no TLVs under an IPv6 node address, so it gets those in the IPv4 message."""
    routers = [Router(fam) for fam in FAMILIES]
    v4, v6 = map(exhaust, routers)
    error = o.if_id_error(v4.src, 1, 2, v6.message.one(o.ERROR_SPEC).body[20:])
    packets = [bytes(v4), bytes(Packet.of(v4.src, v4.dst, v4.message.swap(error)))]
    read = pcap.dissect(packets)
    for t, raw in zip(routers, packets):
        got = read[raw]
        addresses = got.values(f"rsvp.ifid_tlv.{t.fam.name}_address")
        ktap.check(got.checksum_ok and not got.complaints, f"tshark says {got.complaints}")
        ktap.eq({t.at("p", "e"), t.at("q", "e"), t.far, t.at("u"), t.at("r", "u")} - set(addresses),
                set(), "addresses that it did not find")
        ktap.eq([got.values(f"rsvp.ifid_tlv.{name}")
                 for name in ("node_id", "area", "autonomous_system")],
                [["192.0.2.7", "192.0.2.99"], ["5"], ["64500"]])
        ktap.eq(got.values("rsvp.isis_area_id"), ["49000102"])


@ktap.each_family
def every_tlv_is_logged_and_decoded(fam):
    t = Router(fam)
    v4, v6, hop = pack("192.0.2.1"), pack("2001:db8::1"), o.loose(t.far)
    values = dict.fromkeys(range(1, 28), v4) | {2: v6, 15: v6, 17: v6, 12: hop, 13: hop, 25: hop}
    values |= dict.fromkeys((3, 4, 5, 18), v4 + v4) | dict.fromkeys((10, 23), IDENTITY[10])
    values |= dict.fromkeys((26, 27), o.if_id_tlv(1, v4) + o.if_id_tlv(2, v6))
    message = t.flow.path_err(o.if_id_error(t.at("p"), 1, 2, *itertools.starmap(o.if_id_tlv,
                                                                                values.items())))
    t.signal(o.END_TO_END, t.at("p"))
    t.recv("p", PATH)
    t.send("p", message)
    ktap.eq(t.error(), message.one(o.ERROR_SPEC), "relayed untouched")
    logged = t.agent.expect("error_seen", session=f"{t.flow.dst}/lsp/{t.tunnel}/{t.flow.src}")
    tlvs = logged["error"]["tlvs"]
    ktap.eq([each["type"] for each in tlvs], list(range(1, 28)))
    ktap.eq([each for each in tlvs if "malformed" in each or each["name"] == "UNKNOWN"], [])
    ktap.eq([each["address"] for each in tlvs[26]["tlvs"]], ["192.0.2.1", "2001:db8::1"])
    decoded = t.r.run("rsvpctl", "-j", "decode", "-", stdin=bytes(message).hex()).stdout
    ktap.check(json.dumps(tlvs, separators=(",", ":")) in decoded, f"decode differs: {decoded}")


@ktap.each_family
def history_is_forgotten_in_time(fam):
    t = Router(fam, "history-timeout = 2s\n")
    t.signal(o.SEGMENT)
    t.goes("p")
    t.block("p")
    t.goes("q")
    ktap.wait_for(lambda: not mesh.history(t.r, t.tunnel), "the history to go")
    t.block("q")
    ktap.eq(t.goes("p"), [o.exclude_route(excluded(t.at("q", "e")))])


@ktap.case
def retries_are_staggered():
    """With no stagger they would keep the order of their errors. By chance, once in 12! runs."""
    lsps = [Router(IPV6, "stagger = 1s\n") for _ in range(12)]
    for t in lsps:
        t.signal(o.SEGMENT)
        t.goes("p")
    errors = [t.flow.path_err(t.blockage("p")) for t in lsps]
    for error in errors:
        t.send("p", error)
    order = {}
    while len(order) < len(lsps):
        order.setdefault(t.wires["q"].recv(PATH).message.one(o.SESSION))
    sessions = [t.flow.session for t in lsps]
    ktap.check(set(order) == set(sessions) and list(order) != sessions, f"the order was {order}")


@ktap.case
def path_repeated_while_the_agent_is_slow_makes_one_attempt():
    t = Router(IPV6, NO_ROOM)
    with t.r.counts(questions_asked=3):
        t.agent.process.send_signal(signal.SIGSTOP)
        ktap.defer(lambda: t.agent.process.send_signal(signal.SIGCONT))
        for _ in range(3):
            t.signal(o.SEGMENT)
    t.agent.process.send_signal(signal.SIGCONT)
    t.goes("q")
    ktap.eq([each["event"] for each in t.agent.drain()
             if f"/lsp/{t.tunnel}/" in each.get("session", "")].count("crankback_attempt"), 1)


@ktap.each_family
def multipath_next_hops_are_candidates(fam):
    t = Router(fam)
    route = f"{t.flow.dst} metric 5"
    t.r.ip(f"route add {route} nexthop via {t.at('p')} nexthop via {t.at('s')}")
    ktap.defer(lambda: t.r.ip(f"route del {route}"))
    t.signal(o.SEGMENT)
    first = ktap.wait_for(lambda: [name for name in "ps" if t.wires[name].drain()], "the Path")[0]
    second = "ps".replace(first, "")
    t.block(first)
    t.goes(second)
    t.block(second)
    t.goes("q")


@ktap.each_family
def proposal_is_used_only_if_trusted(fam):
    t = Router(fam)
    t.configure(f"trust-proposed = {t.at('q')}\n")
    t.signal(o.SEGMENT)
    t.goes("p")
    proposal = o.if_id_tlv(25, o.explicit_route(t.at("r", "u"), t.at("s"), t.at("e", "s")).body)
    t.block("p", proposal)
    t.goes("q")
    t.block("q", proposal)
    t.goes("s", t.at("e", "s"), o.loose(t.flow.dst))


@ktap.each_family
def detours_keep_the_strict_hops(fam):
    t = Router(fam)
    t.configure(f"[detour round]\nto = {t.flow.dst}\npath = {t.at('s')}\n"
                f"path = {t.at('p')}, {t.far}\n")
    t.signal(o.SEGMENT, t.at("p"), o.loose(t.flow.dst))
    t.goes("p")
    t.block("p")
    t.goes("p", t.far, o.loose(t.flow.dst))
    t.block("p")
    ktap.eq(mesh.tlvs(t.error())[21], REPORTER[21])
    ktap.eq([each["hops"] for each in mesh.history(t.r, t.tunnel)["attempts"]],
            [[t.at("p"), t.far, f"loose {t.flow.dst}"]])


@ktap.each_family
def detour_cures_a_loose_hop_with_no_route(fam):
    t = Router(fam)
    t.configure(f"[detour far]\nto = {t.far}\npath = {t.at('s')}\n")
    t.signal(o.SEGMENT, o.loose(t.far))
    t.goes("s", o.loose(t.far))


@ktap.each_family
def what_no_way_could_cure_is_relayed(fam):
    t = Router(fam)
    t.signal(o.SEGMENT)
    t.goes("p")
    for error in (t.blockage("p", code=14, value=1), t.blockage("p", code=24, value=22),
                  o.if_id_error(t.at("u"), 1, 2, o.address_tlv(1, t.at("u")))):
        t.send("p", t.flow.path_err(error))
        ktap.eq(o.parse_error(t.error()), o.parse_error(error))
    t.wires["q"].expect_none()
    ktap.eq(mesh.history(t.r, t.tunnel), None)


@ktap.each_family
def exclude_route_is_honoured(fam):
    t = Router(fam)
    p, q, far = t.at("p"), t.at("q"), t.far
    for way, subobjects in (("q", [excluded(p)]), ("q", [excluded(t.at("r", "p"))]),
                            ("q", [excluded(p, node=True, avoid=True)]),
                            ("p", [excluded(p, avoid=True), excluded(q)]),
                            ("p", [struct.pack("!BBIxx", 34, 8, 1), o.as_subobject(64501)])):
        t = Router(fam)
        t.signal(0, extra=[o.exclude_route(*subobjects)])
        ktap.eq(t.goes(way), [o.exclude_route(*subobjects)])
    many = [excluded(f"203.0.113.{host}") for host in range(129)]
    for value, hops, subobjects in (
            (66, [], [excluded(t.r.router_id(fam), node=True)]), (66, [], [o.as_subobject(64500)]),
            (66, [], [excluded("192.0.2.0", node=True, length=24)]),
            (66, [], [excluded(t.at("r", "s")[:-1] + "0", node=True, length=fam.pick(24, 64))]),
            (66, [], [excluded(t.at("r", "u"))]), (67, [], [excluded(p), excluded(q)]),
            (67, [p], [excluded(p)]), (67, [p, o.loose(far)], [excluded(far, node=True)]),
            (65, [], [bytes([1, 4, 0, 0])]), (68, [], many)):
        t = Router(fam)
        t.signal(0, *hops, extra=[o.exclude_route(*subobjects)])
        ktap.eq(t.error(), o.error_spec(t.at("r", "u"), 24, value), f"for {subobjects[:2]}")


@ktap.each_family
def egress_turns_a_resv_err_round(fam):
    t = Router(fam, dst="r")
    t.signal(o.END_TO_END, t.flow.dst)
    t.recv("u", RESV)
    tlvs = [o.address_tlv(1, t.at("u")), o.if_id_tlv(999, b"odd")]
    for error in o.error_spec(t.at("u"), 1, 1), o.if_id_error(t.at("u"), 1, 2, *tlvs, flags=1):
        message = t.flow.resv_err(t.at("u"), error)
        t.send("u", message)
    ktap.eq(t.error(), o.if_id_error(t.at("u"), 1, 2, *tlvs), "only the one with crankback data")


@ktap.each_family
def notify_and_its_path_err_make_one_repair(fam):
    """All three paths start at p, so the module cannot tell that an error is for an old one."""
    t = Router(fam, src="r")
    second, third = t.far, t.far + "0"
    ktap.defer(lambda: t.configure(""))
    t.configure(f"[lsp one]\nfrom = {t.flow.src}\nto = {t.flow.dst}\ntunnel-id = {t.tunnel}\n"
                "reroute = end-to-end\nnotify = on\n" + "".join(
                    f"path = {t.at('p')}, {hop}, {t.flow.dst}\n"
                    for hop in (t.at("e", "p"), second, third)))
    t.goes("p", t.at("e", "p"), t.flow.dst)
    error = o.if_id_error(t.at("p"), 24, 5, o.address_tlv(1, t.at("e", "p")),
                          flags=o.PATH_STATE_REMOVED)
    notify = Message(NOTIFY, [error, t.flow.session, t.flow.sender, o.tspec()])
    t.send("p", notify, t.flow.src)
    t.goes("p", second, t.flow.dst)
    t.wires["p"].clear()
    t.send("p", t.flow.path_err(error))
    t.send("p", notify, t.flow.src)
    ktap.eq(t.recv("p", PATH), t.seen[-1], "sent again, as the PathErr has removed state")
    ktap.eq(len(mesh.history(t.r, t.tunnel)["attempts"]), 1)
    t.send("p", t.flow.path_err(o.if_id_error(t.at("p"), 1, 2, o.address_tlv(1, second))))
    t.goes("p", third, t.flow.dst)


mesh.main()
