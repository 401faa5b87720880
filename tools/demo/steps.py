# SPDX-License-Identifier: GPL-2.0
"""The demo's steps. A step's docstring is its heading, and STEPS is their order."""

import re
from pathlib import Path
from typing import Callable

from lib import ktap
from lib import objects as o
from lib.message import PATH, PATH_ERR
from lib.packet import IPV4
from network import HOSTS, MODES, ROUTER_CONFIG, ROUTERS, Scene
from stage import do, quote, say, show

PARTIAL = 5  # rsvptrace's exit status
USER_ERROR_CODE = 33


def _trace(scene: Scene, *options: str, at: str = "receiver") -> str:
    return " ".join([f"ip netns exec {at} rsvptrace", *options, scene.flow_name])


def _row(scene: Scene, hop: int, name: str, rest: str = r"FF +1(\.0+)? Mbit/s") -> str:
    return rf"^ +{hop} +{re.escape(scene.address(name))} .*{rest}"


def _whole_path(scene: Scene) -> list[str]:
    return [_row(scene, 1, "receiver", "receiver"), _row(scene, 2, "r3"), "1 non-RSVP router",
            _row(scene, 3, "r2"), _row(scene, 4, "r1"), _row(scene, 5, "sender"),
            "Reached the sender in 5 hops"]


def _await_at_routers(scene: Scene, event: str, reporter: str) -> None:
    for name in ROUTERS:
        scene.agents[name].expect(event, reporter=reporter, sender=f"{scene.flow.src}/4000")


def set_up(scene: Scene) -> None:
    """Six network namespaces"""
    quote(scene.picture())
    say(f"Each of {', '.join(ROUTERS)} runs rsvp-agent with this file:")
    quote(ROUTER_CONFIG)
    scene.start_agents()
    say("The two hosts only learn state and answer queries.")
    do(*(f"rsvpctl -n {name} set mode {MODES[name]}" for name in HOSTS))
    for name, mode in MODES.items():
        ktap.eq(scene.net[name].module.settings()["mode"], mode, f"the mode of {name}")


def signal(scene: Scene) -> None:
    """Signal a flow"""
    say("""The sender sends a Path, and the receiver answers with a Resv for 1 Mbit/s. The module
        relays both at r1, r2 and r3, and keeps their state.""")
    scene.signal()
    show("rsvpctl -n r2 state show", f"path sender {scene.flow.src}", f"phop {scene.address('r1')}",
         "resv style FF", r"1(\.0+)? Mbit/s")


def trace_directly(scene: Scene) -> None:
    """Trace it"""
    say("One query travels upstream, each hop adds its state, and the sender returns the reply.")
    with scene.net["r2"].counts(dreq_forwarded=1, drep_forwarded=0):
        show(_trace(scene), *_whole_path(scene), "the reply came directly")


def trace_hop_by_hop(scene: Scene) -> None:
    """Trace it hop by hop"""
    say("Here the reply retraces the path, for networks that would not let it through directly.")
    with scene.net["r2"].counts(dreq_forwarded=1, drep_forwarded=1):
        show(_trace(scene, "--hop-by-hop"), *_whole_path(scene), "the reply came hop by hop")


def alarm(scene: Scene) -> None:
    """An alarm travels downstream (RFC 4783)"""
    say("The sender adds an ALARM_SPEC to its Path. Every hop on the way now holds it.")
    text = "laser is failing"
    sent = o.alarm_spec(scene.flow.src, text=text.encode())
    wire = scene.receiver.interfaces[0].capture()
    scene.send_path(sent)
    ktap.eq(wire.recv(PATH).message.all(o.ALARM_SPEC), [sent], "the alarm changed on its way")
    show(_trace(scene, "--alarms"), *[f"alarm .* from {scene.flow.src}: .*{text}"] * 5)
    say(f"""The receiver got the same {sent.size} bytes that were sent. The sender's next Path has
        no alarm, which clears it.""")
    scene.send_path()
    _await_at_routers(scene, "alarm_cleared", scene.flow.src)


def link_failure(scene: Scene) -> None:
    """A link fails, and every router knows"""
    say("""The receiver's link goes down. r3's agent sees the carrier go and raises lossOfSignal,
        which the module sends upstream at once.""")
    reporter = scene.net["r3"].router_id(IPV4)
    do("ip -n receiver link set to-r3 down")
    _await_at_routers(scene, "alarm_raised", reporter)
    show("rsvpctl -n r1 alarm show", "cause lossOfSignal severity critical .*source resv",
         f"reporter {reporter} interface {scene.address('r3')}", "to-receiver has no carrier")
    seen = f"critical alarm lossOfSignal from {reporter}"
    show(_trace(scene, "--alarms", "--last-hop", scene.address("r3"), at="r3"),
         *(pattern for hop, name in enumerate(("r3", "r2", "r1", "sender"), 1)
           for pattern in (_row(scene, hop, name), seen)))


def link_repair(scene: Scene) -> None:
    """The link comes back, and the alarm clears"""
    do("ip -n receiver link set to-r3 up")
    scene.reconnect_receiver()
    _await_at_routers(scene, "alarm_cleared", scene.net["r3"].router_id(IPV4))
    show(_trace(scene, "--alarms"),
         *(_row(scene, hop, name, r"30s +3 +0\b")
           for hop, name in enumerate(("receiver", "r3", "r2", "r1", "sender"), 1)))
    say("r1, two RSVP hops from the fault, has logged both changes.")
    show(r"grep -o 'alarm_.*cause=lossOfSignal' /tmp/r1.log", "alarm_raised .*source=resv",
         "alarm_cleared .*source=resv")


def user_error(scene: Scene) -> None:
    """A user error travels upstream (RFC 5284)"""
    say("The receiver sends a PathErr with a USER_ERROR_SPEC. This is what reaches the sender.")
    text = "codec not supported"
    sent = o.user_error(text.encode())
    wire = scene.sender.interfaces[0].capture()
    scene.send_upstream(scene.flow.path_err(o.error_spec(scene.flow.dst, USER_ERROR_CODE), sent))
    packet = wire.recv(PATH_ERR)
    ktap.eq(packet.message.all(o.USER_ERROR_SPEC), [sent], "the user error changed on its way")
    Path("/tmp/received.hex").write_text(bytes(packet).hex(), encoding="ascii")
    show("rsvpctl decode /tmp/received.hex", "PathErr", "USER_ERROR_SPEC", text)
    say(f"The sender got the same {sent.size} bytes that were sent.")


def broken_hop(scene: Scene) -> None:
    """Break a hop, and trace again"""
    say("r2 stops speaking RSVP. The trace finds the hop that is silent, and gets past it.")
    do("rsvpctl -n r2 set mode off")
    show(_trace(scene), _row(scene, 2, "r3"), _row(scene, 3, "r2", "no answer"),
         _row(scene, 4, "r1"), _row(scene, 5, "sender"),
         f"The path goes dark after .*{scene.address('r2')}", status=PARTIAL)


STEPS: list[Callable[[Scene], None]] = [
    set_up, signal, trace_directly, trace_hop_by_hop, alarm, user_error, link_failure, link_repair,
    broken_hop,
]
