# SPDX-License-Identifier: GPL-2.0
"""The demo's steps. A step's docstring is its heading, and STEPS is their order."""

import re
from pathlib import Path
from typing import Callable

from lib import ktap
from lib import objects as o
from lib.capture import Capture
from lib.message import PATH, PATH_ERR
from lib.mpls import TRANSIT, Labels
from lib.packet import IPV4, Packet
from network import HOPS, PICTURE, ROUTERS, TARGET, WATCH_CARRIER, Scene, first_label
from stage import do, keep, quote, say, show

PARTIAL = 5  # rsvptrace's exit status
NO_ROUTE = 2  # ping's


def _trace(name: tuple[str, str], *options: str, at: str = "receiver") -> str:
    return " ".join([f"ip netns exec {at} rsvptrace", *options, *name])


def _row(scene: Scene, hop: int, name: str, rest: str = r"FF +1(\.0+)? Mbit/s") -> str:
    return rf"^ +{hop} +{re.escape(scene.address(name))} .*{rest}"


def _whole_path(scene: Scene) -> list[str]:
    return [_row(scene, 1, "receiver", "receiver"), _row(scene, 2, "r3"), "1 non-RSVP router",
            _row(scene, 3, "r2"), _row(scene, 4, "r1"), _row(scene, 5, "sender"),
            "Reached the sender in 5 hops"]


def _await_logs(scene: Scene, event: str, reporter: str, *names: tuple[str, str]) -> None:
    """Until every router has logged this event, for each flow or LSP."""
    for router in ROUTERS:
        for _, sender in names:
            scene.agents[router].expect(event, reporter=scene.net[reporter].router_id(IPV4),
                                        sender=sender)


def _intact(first: Capture, last: Capture, kind: int, wanted: int) -> Packet:
    """The first message to bring an object of this class over the last link, as it left."""
    packets = []
    for wire in (first, last):
        while not (packet := wire.recv(kind)).message.all(wanted):
            pass
        packets.append(packet)
    ktap.eq(packet.message.all(wanted), packets[0].message.all(wanted), "it changed on its way")
    return packet


def set_up(scene: Scene) -> None:
    """Six network namespaces"""
    quote(PICTURE)
    say("""Every node but 'plain' runs rsvp-agent, with a range of labels and this file. Only the
        routers have the second section.""")
    quote(f"{TRANSIT}\n{WATCH_CARRIER}")
    scene.start_agents()
    for node in scene.net.nodes:
        ktap.eq(node.module.settings()["mode"], "transit" if node.name in HOPS else "off",
                f"the mode of {node.name}")


def signal(scene: Scene) -> None:
    """Signal a flow"""
    say("""The receiver's file gains one section and the sender's another. Path and Resv follow the
        IP route, and the module relays both at r1, r2 and r3.""")
    quote("\n".join(scene.signal_flow()))
    show("rsvpctl -n r2 state show", f"path sender {scene.flow[1]}", f"phop {scene.address('r1')}",
         "resv style FF", r"1(\.0+)? Mbit/s")


def trace_directly(scene: Scene) -> None:
    """Trace it"""
    say("One query travels upstream, each hop adds its state, and the sender returns the reply.")
    with scene.net["r2"].counts(dreq_forwarded=1, drep_forwarded=0):
        show(_trace(scene.flow), *_whole_path(scene), "the reply came directly")


def trace_hop_by_hop(scene: Scene) -> None:
    """Trace it hop by hop"""
    say("Here the reply retraces the path, for networks that would not let it through directly.")
    with scene.net["r2"].counts(dreq_forwarded=1, drep_forwarded=1):
        show(_trace(scene.flow, "--hop-by-hop"), *_whole_path(scene), "the reply came hop by hop")


def alarm(scene: Scene) -> None:
    """An alarm travels downstream (RFC 4783)"""
    text, where = "laser is failing", "dev to-r1 cause degradedSignal"
    wires = scene.end("r1", "sender").capture(), scene.end("receiver", "r3").capture()
    do(f"rsvpctl -n sender alarm raise {where} severity minor text {text}")
    packet = _intact(*wires, PATH, o.ALARM_SPEC)
    _await_logs(scene, "alarm_raised", "sender", scene.flow)
    show("rsvpctl -n receiver alarm show", "cause degradedSignal severity minor .*source path",
         f"reporter {scene.sender.router_id(IPV4)}", text)
    say(f"The receiver got the same {packet.message.one(o.ALARM_SPEC).size} bytes that were sent.")
    do(f"rsvpctl -n sender alarm clear {where}")
    _await_logs(scene, "alarm_cleared", "sender", scene.flow)


def user_error(scene: Scene) -> None:
    """A user error travels upstream (RFC 5284)"""
    text = "codec not supported"
    wires = scene.end("r3", "receiver").capture(), scene.end("sender", "r1").capture()
    do(f"rsvpctl -n receiver error send PathErr session {scene.flow[0]} enterprise 32473 value 1 "
       f"description {text}")
    packet = _intact(*wires, PATH_ERR, o.USER_ERROR_SPEC)
    say(f"""This is what reaches the sender, with the same
        {packet.message.one(o.USER_ERROR_SPEC).size} bytes of USER_ERROR_SPEC that were sent.""")
    Path("/tmp/received.hex").write_text(bytes(packet).hex(), encoding="ascii")
    show("rsvpctl decode /tmp/received.hex", "PathErr", "USER_ERROR_SPEC", text)


def signal_lsp(scene: Scene) -> None:
    """Signal an LSP"""
    say(f"The receiver also has the address {TARGET}, to which there is no IP route.")
    show(f"ip netns exec sender ping -c 1 {TARGET}", "unreachable", status=NO_ROUTE)
    say("""The sender's file gains an LSP that leads there. It takes the direct link from r2 to r3,
        since 'plain' could not switch its labels.""")
    quote(scene.signal_lsp())
    given, taken = first_label("r2"), first_label("r3")
    show("rsvpctl -n r2 lsp show tunnel 10", "transit, up", f"in +to-r1 .*label {given}",
         f"out +to-r3 .*label {taken}")
    show("ip -n r2 -f mpls route show", f"^{given} as to {taken} .*dev to-r3")


def ping(scene: Scene) -> None:
    """Ping through it"""
    wires = [Labels(end) for end in scene.lsp_inputs()]
    show(f"ip netns exec sender ping -c 3 -i 0.2 -W 15 {TARGET}", "3 received")
    labels = [first_label(name) for name in ROUTERS]
    ktap.eq([wire.drain() for wire in wires], [*([label] * 3 for label in labels), []],
            "the labels on each link")
    say(f"""Each request was seen with label {labels[0]} at r1, {labels[1]} at r2 and {labels[2]} at
        r3, which took it off. An LSP is traced as a flow is:""")
    show(_trace(scene.lsp), *(rf"^ +{hop} .* 10 Mbit/s" for hop in range(1, 6)),
         "Reached the sender in 5 hops")


def link_failure(scene: Scene) -> None:
    """A link fails, and every router knows"""
    say("""The receiver's link goes down. r3's agent sees the carrier go and raises lossOfSignal,
        which the module sends upstream at once, on the flow and on the LSP.""")
    reporter = scene.net["r3"].router_id(IPV4)
    do("ip -n receiver link set to-r3 down")
    _await_logs(scene, "alarm_raised", "r3", scene.flow, scene.lsp)
    show("rsvpctl -n r1 alarm show tunnel 10", "cause lossOfSignal severity critical .*source resv",
         f"reporter {reporter} interface {scene.address('r3')}", "to-receiver has no carrier")
    seen = f"critical alarm lossOfSignal from {reporter}"
    show(_trace(scene.flow, "--alarms", "--last-hop", scene.address("r3"), at="r3"),
         *(pattern for hop, name in enumerate(reversed(HOPS[:-1]), 1)
           for pattern in (_row(scene, hop, name), seen)))
    say("The same trace as a picture, for Graphviz:")
    keep(_trace(scene.flow, "--dot", "--last-hop", scene.address("r3"), at="r3"), "trace.dot",
         "1 Mbit/s", "non-RSVP", "lossOfSignal")


def link_repair(scene: Scene) -> None:
    """The link comes back, and the alarm clears"""
    do("ip -n receiver link set to-r3 up")
    scene.reconnect_receiver()
    _await_logs(scene, "alarm_cleared", "r3", scene.flow, scene.lsp)
    show(_trace(scene.flow, "--alarms"),
         *(_row(scene, hop, name, r"30s +3 +0\b") for hop, name in enumerate(reversed(HOPS), 1)))
    say("r1, two RSVP hops from the fault, has logged both changes.")
    show("grep -o 'alarm_.*/lsp/.*cause=lossOfSignal' /tmp/r1.log", "alarm_raised", "alarm_cleared")


def crankback(scene: Scene) -> None:
    """A router repairs an LSP that is blocked (RFC 4920)"""
    say("""A second LSP leaves its way from r2 on to IP routing, which leads through 'plain', and r3
        will refuse that. But the LSP allows any router to repair it, and r2 knows a detour.""")
    direct, blocked = (scene.end("r3", name).addr(IPV4) for name in ("r2", "plain"))
    egress = scene.receiver.router_id(IPV4)
    quote(scene.configure("r2", f"[detour direct]\nto = {egress}\npath = {direct}\n"))
    quote(scene.configure("sender", f"""\
[lsp loose]
from = {scene.sender.router_id(IPV4)}
to = {egress}
tunnel-id = 11
reroute = segment
"""))
    scene.agents["sender"].expect("lsp_up", name="loose", sender=scene.lsp[1])
    scene.agents["r2"].expect("crankback_repaired")
    say("r3's error named the link. r2 held it back, tore that branch down, and signalled another.")
    show("rsvpctl -n r2 crankback show", "segment re-routing, repaired",
         rf"blocked link {blocked}: .*\(24/8\)", rf"attempt 1 \(detour\) {direct}: up")
    ktap.eq(scene.sender.rsvpctl("crankback", "show"), [], "what the sender has had to repair")


def broken_hop(scene: Scene) -> None:
    """Break a hop, and trace again"""
    say("r2 stops speaking RSVP. The trace finds the hop that is silent, and gets past it.")
    do("rsvpctl -n r2 set mode off")
    show(_trace(scene.flow), _row(scene, 2, "r3"), _row(scene, 3, "r2", "no answer"),
         _row(scene, 4, "r1"), _row(scene, 5, "sender"),
         f"The path goes dark after .*{scene.address('r2')}", status=PARTIAL)


STEPS: list[Callable[[Scene], None]] = [
    set_up, signal, trace_directly, trace_hop_by_hop, alarm, user_error, signal_lsp, ping,
    link_failure, link_repair, crankback, broken_hop,
]
