# SPDX-License-Identifier: GPL-2.0
"""Networks of nodes joined by veth pairs, with routes and permanent neighbours.

Link n of a network is 10.0.n.0/24 and 2001:db8:n::/64; its first node is host 1 and its second
host 2. An interface is named after the node that it leads to.
"""

import ctypes
import functools
import itertools
import os
import select
import socket

from . import ktap, module
from .capture import settle
from .netlink import F_CREATE, F_EXCL, attr, string, u32
from .node import RTM_NEWADDR, RTM_NEWLINK, RTM_NEWROUTE, Interface, Node, link_header
from .packet import FAMILIES, IPV4, IPV6, Family

_IFLA_ADDRESS, _IFLA_IFNAME, _IFLA_LINKINFO, _IFLA_NET_NS_FD = 1, 3, 18, 28

# The kernel may take a second to notice the carrier of a veth whose ends have the same index.
_indexes = itertools.count(100)
_networks: list["Network"] = []


@functools.cache
def _prepare() -> None:
    """Make settle() work: one CPU, and a namespace of our own for its markers."""
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with Node("markers").inside():
        settle()


def _describe(end: Interface) -> bytes:
    return (link_header(end.index) + string(_IFLA_IFNAME, end.name)
            + attr(_IFLA_ADDRESS, end.mac) + u32(_IFLA_NET_NS_FD, end.node.fd))


def _subnet(end: Interface, fam: Family) -> str:
    return end.addr(fam)[:-1] + fam.pick("0/24", "/64")


def _await_carrier(end: Interface) -> None:
    """The end that came up first discards packets until the kernel has noticed the other."""
    with end.peer.node.inside():
        listener = socket.socket(socket.AF_INET, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
    with end.node.inside():
        sender = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)

    def crosses() -> bool:
        sender.sendto(b"?", listener.getsockname())
        return bool(select.select([listener], [], [], 0)[0])
    with listener, sender:
        listener.bind((end.peer.addr(IPV4), 0))
        ktap.wait_for(crosses, f"the link from {end.node.name} to {end.peer.node.name}")


class Network:
    """Nodes by name, as net["r1"], or in the order of their first mention, as net.nodes."""

    def __init__(self, *chains: str, first_link: int = 1) -> None:
        """Each chain is names that are linked in a row: "s r1 r2 d", "r1 x r2".

        Routes take the fewest links; between equals, the link that was made first.
        """
        module.load()
        _prepare()
        names = dict.fromkeys(name for each in chains for name in each.split())
        self.nodes = [Node(name, number) for number, name in enumerate(names, 1)]
        self._links = first_link - 1
        fresh = self.nodes[0].module
        self._defaults = fresh.settings() | fresh.policy() | fresh.signalling()
        for each in chains:
            for a, b in itertools.pairwise(each.split()):
                self.link(self[a], self[b])
        for node in self.nodes:
            self._add_routes(node)
        _networks.append(self)

    def __getitem__(self, name: str) -> Node:
        return {node.name: node for node in self.nodes}[name]

    def link(self, a: Node, b: Node) -> Interface:
        """Add a lasting link, which no route uses, and return a's end."""
        self._links += 1
        ends = []
        for host, (node, other) in enumerate(((a, b), (b, a)), 1):
            parallel = sum(end.peer.node is other for end in node.interfaces)
            addrs = (f"10.0.{self._links}.{host}", f"2001:db8:{self._links}::{host}")
            name = f"to-{other.name}" + (f"-{parallel + 1}" if parallel else "")
            ends.append(Interface(node, name, next(_indexes), addrs))
        near, far = ends
        near.peer, far.peer = far, near

        veth = string(1, "veth") + attr(2, attr(1, _describe(far)))
        a.rtnl.request(RTM_NEWLINK, _describe(near) + attr(_IFLA_LINKINFO, veth), F_CREATE | F_EXCL)
        for end in ends:
            end.node.interfaces.append(end)
            end.node.rtnl.request(RTM_NEWLINK, link_header(end.index, up=True))
        for end, fam in itertools.product(ends, FAMILIES):
            end.node.address(RTM_NEWADDR, end.index, end.addr(fam) + fam.pick("/24", "/64"))
            end.announce(end.addr(fam))
        for end in ends:
            _await_carrier(end)
            end.node.await_address(end.addr(IPV6))
        return near

    @staticmethod
    def _add_routes(node: Node) -> None:
        known = {_subnet(end, fam) for end in node.interfaces for fam in FAMILIES}
        reached = {node}
        queue = [(end.peer.node, end.peer) for end in node.interfaces]
        for target, gateway in queue:
            if target in reached:
                continue
            reached.add(target)
            queue += [(end.peer.node, gateway) for end in target.interfaces]
            for fam in FAMILIES:
                prefixes = {target.router_id(fam), *(_subnet(e, fam) for e in target.interfaces)}
                for prefix in prefixes - known:
                    node.change_route(RTM_NEWROUTE, prefix, gateway.addr(fam), 100)
                known |= prefixes

    def reset(self, **modes: str) -> "Network":
        """Give the named nodes a mode, until the case ends; the others are off.

        Every node starts a case with no state, no alarms and the default settings.
        """
        self._switch_off()
        ktap.defer(self._switch_off)
        for name, mode in modes.items():
            self[name].module.set(mode=mode)
        return self

    def _switch_off(self) -> None:
        for node in self.nodes:
            node.restore(self._defaults)
        settle()

    def close(self) -> None:
        """Delete the namespaces of a network that did not come from chain()."""
        _networks.remove(self)
        for node in self.nodes:
            node.close()


@functools.cache
def chain(*chains: str) -> Network:
    """The Network of these chains, made once and shared by all cases that ask for it."""
    return Network(*chains)


def unload() -> None:
    """Unload the module. module.load() brings it back, as does the end of the case."""
    if "RSVP_KO" not in os.environ:
        raise ktap.Skip("without RSVP_KO the module could not be loaded again")
    ktap.defer(module.load)
    for network in _networks:
        for node in network.nodes:
            node.disconnect()
    if ctypes.CDLL(None, use_errno=True).delete_module(b"nf_rsvp", os.O_NONBLOCK):
        raise OSError(ctypes.get_errno(), "cannot unload nf_rsvp")
