# SPDX-License-Identifier: GPL-2.0
"""The network of the demo and the lab, and the agents that signal a flow and an LSP across it."""

import itertools
import os

from lib import ktap
from lib.agent import Agent
from lib.message import RESV
from lib.mpls import TRANSIT, target
from lib.node import RTM_NEWADDR, RTM_NEWROUTE, Interface, Node
from lib.packet import IPV4
from lib.topology import Network

# IP routes follow this chain, and so does the flow. An LSP cannot cross a router without RSVP.
CHAIN = ["sender", "r1", "r2", "plain", "r3", "receiver"]
HOPS = [name for name in CHAIN if name != "plain"]
ROUTERS = HOPS[1:-1]

PICTURE = """\
    10.0.1.x     10.0.2.x     10.0.3.x     10.0.4.x     10.0.5.x
sender ----- r1 --------- r2 --------- plain ------ r3 --------- receiver
                          |           no RSVP       |
                          +-------- 10.0.6.x -------+
"""

# An address of the receiver's that no node has an IP route to.
TARGET = target(IPV4)

WATCH_CARRIER = "[alarms]\ncarrier = all\nhold-time = 500ms\n"


def _publish(node: Node) -> None:
    """Give a namespace the name that 'ip netns' and 'rsvpctl -n' look for."""
    os.makedirs("/run/netns", exist_ok=True)
    os.symlink(f"/proc/{os.getpid()}/fd/{node.fd}", f"/run/netns/{node.name}")


def first_label(name: str) -> int:
    """Each node has a range of its own, so that a swap shows."""
    return 1000 * (HOPS.index(name) or len(HOPS))


class Scene:
    """`flow` and `lsp` are the words that name each to rsvptrace: its session, and its sender."""

    def __init__(self) -> None:
        self.net = Network(" ".join(CHAIN))
        self.net.link(self.net["r2"], self.net["r3"])
        for node in self.net.nodes:
            _publish(node)
        self.sender, self.receiver = self.net["sender"], self.net["receiver"]
        self.receiver.address(RTM_NEWADDR, 1, TARGET)
        self.flow = (f"{self.address('receiver')}/udp/5004", f"{self.address('sender')}/4000")
        self.lsp = (f"{self.receiver.router_id(IPV4)}/lsp/10", f"{self.sender.router_id(IPV4)}/1")
        self.agents: dict[str, Agent] = {}
        self._files: dict[str, str] = {}

    def end(self, name: str, towards: str) -> Interface:
        return self.net[name].to(self.net[towards])

    def address(self, name: str) -> str:
        """As a trace of the flow shows it: that of the interface nearest to the receiver."""
        towards = CHAIN[-2] if name == CHAIN[-1] else CHAIN[CHAIN.index(name) + 1]
        return self.end(name, towards).addr(IPV4)

    def lsp_inputs(self) -> list[Interface]:
        """The interfaces by which the LSP arrives at each node."""
        return [self.end(name, before) for before, name in itertools.pairwise(HOPS)]

    def start_agents(self) -> None:
        """Each has its file in /tmp/NODE.conf, and logs to /tmp/NODE.log."""
        for name in HOPS:
            self._files[name] = (TRANSIT + WATCH_CARRIER * (name in ROUTERS)
                                 + f"[labels]\nfirst = {first_label(name)}\n")
            agent = self.agents[name] = Agent(self.net[name], self._files[name], until=None)
            os.symlink(agent.config, f"/tmp/{name}.conf")
            os.symlink(agent.stderr, f"/tmp/{name}.log")
        for agent in self.agents.values():
            agent.expect("attached")

    def configure(self, name: str, section: str) -> str:
        """Add to an agent's file, and have it read that. Returns the section."""
        self._files[name] += section
        self.agents[name].reload(self._files[name])
        return section

    def signal_flow(self) -> list[str]:
        """Returns what the receiver's file gains, and the sender's."""
        session, sender = self.flow
        added = [self.configure("receiver", f"[receiver screen]\nsession = {session}\n"),
                 self.configure("sender", f"[sender camera]\nsession = {session}\n"
                                          f"sender = {sender}\nbandwidth = 1M\n")]
        ktap.wait_for(lambda: self.sender.module.state(RESV), "a Resv at the sender")
        return added

    def signal_lsp(self) -> str:
        """Returns what the sender's file gains."""
        added = self.configure("sender", f"""\
[lsp demo]
from = {self.sender.router_id(IPV4)}
to = {self.receiver.router_id(IPV4)}
tunnel-id = 10
path = {", ".join(end.addr(IPV4) for end in self.lsp_inputs())}
bandwidth = 10M
steer = {TARGET}
""")
        self.agents["sender"].expect("lsp_up", name="demo")
        return added

    def reconnect_receiver(self) -> None:
        """Its routes went when its interface was set down."""
        self.receiver.change_route(RTM_NEWROUTE, "0.0.0.0/0", self.address("r3"), 100)
