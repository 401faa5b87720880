# SPDX-License-Identifier: GPL-2.0
"""The network of the demo and the lab, and the two end hosts that signal a flow across it."""

import os

from lib import ktap
from lib import objects as o
from lib.agent import Agent
from lib.flow import Flow
from lib.message import PATH, RESV, Message, Obj
from lib.node import RTM_NEWROUTE, Node
from lib.packet import IPV4, Packet
from lib.topology import Network

# In the order that data crosses them.
MODES = {"sender": "observe", "r1": "transit", "r2": "transit", "plain": "off", "r3": "transit",
         "receiver": "observe"}
HOSTS = [name for name, mode in MODES.items() if mode == "observe"]
ROUTERS = [name for name, mode in MODES.items() if mode == "transit"]

REFRESH_SECONDS = 30

ROUTER_CONFIG = """\
[policy]
mode = transit

[alarms]
carrier = all
hold-time = 500ms
"""


def _publish(node: Node) -> None:
    """Give a namespace the name that 'ip netns' and 'rsvpctl -n' look for."""
    os.makedirs("/run/netns", exist_ok=True)
    os.symlink(f"/proc/{os.getpid()}/fd/{node.fd}", f"/run/netns/{node.name}")


class Scene:
    """Every node starts with RSVP off. `agents` are those that run, by their node's name."""

    def __init__(self) -> None:
        self.net = Network(" ".join(MODES))
        for node in self.net.nodes:
            _publish(node)
        self.sender, self.receiver = self.net["sender"], self.net["receiver"]
        self.flow = Flow.udp(self.address("sender"), self.address("receiver"))
        self.flow_name = f"{self.flow.dst}/udp/5004 {self.flow.src}/4000"
        self.agents: dict[str, Agent] = {}

    def start_agents(self) -> None:
        """Each has its file in /tmp/NODE.conf, and logs to /tmp/NODE.log."""
        for name in ROUTERS:
            agent = self.agents[name] = Agent(self.net[name], ROUTER_CONFIG, until=None)
            os.symlink(agent.config, f"/tmp/{name}.conf")
            os.symlink(agent.stderr, f"/tmp/{name}.log")
        for agent in self.agents.values():
            agent.expect("attached")

    def reconnect_receiver(self) -> None:
        """Its routes went when its interface was set down."""
        self.receiver.change_route(RTM_NEWROUTE, "0.0.0.0/0", self.address("r3"), 100)

    def address(self, name: str) -> str:
        """As a trace shows it: that of the interface nearest to the receiver."""
        return self.net[name].interfaces[-1].addr(IPV4)

    def picture(self) -> str:
        """The chain, with each link's subnet below it."""
        names, modes, subnets = "", "", ""
        for node in self.net.nodes:
            last = node is self.receiver
            names += node.name if last else f"{node.name} ".ljust(12, "-") + " "
            modes += MODES[node.name].replace("off", "no RSVP").ljust(13)
            subnets += "" if last else f"    {self.address(node.name)[:-1]}x".ljust(13)
        return "\n".join(line.rstrip() for line in (subnets, names, modes))

    def send_path(self, *extras: Obj) -> None:
        path = self.flow.path(self.flow.src, refresh_ms=REFRESH_SECONDS * 1000)
        self.sender.send(self.flow.downstream(path.before(o.SENDER_TEMPLATE, *extras)))

    def previous_hop(self) -> tuple[str, int]:
        """The address and interface handle in the last Path that the receiver got."""
        paths = ktap.wait_for(lambda: self.receiver.module.state(PATH), "a Path at the receiver")
        return o.parse_hop(paths[0].message.one(o.RSVP_HOP))

    def send_upstream(self, message: Message) -> None:
        self.receiver.send(Packet.of(self.flow.dst, self.previous_hop()[0], message))

    def signal(self) -> None:
        """One round of Path and Resv."""
        self.send_path()
        self.send_upstream(self.flow.resv(self.flow.dst, lih=self.previous_hop()[1],
                                          refresh_ms=REFRESH_SECONDS * 1000))
        ktap.wait_for(lambda: self.sender.module.state(RESV), "a Resv at the sender")
