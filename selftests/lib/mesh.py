# SPDX-License-Identifier: GPL-2.0
"""For crankback: agents that outlive a case, links that fail, and RFC 4920's TLVs."""

import contextlib
import json
import socket
import struct
from typing import Any, Iterator
from unittest import mock

from . import ktap
from .agent import Agent
from .message import Obj
from .node import RTM_NEWLINK, RTM_NEWROUTE, Interface, Node, link_header
from .packet import FAMILIES, IPV6, unpack
from .topology import _await_carrier

QUIET = "[log]\nlevel = notice\nstderr = off\nrate = off\n"

_lasting = contextlib.ExitStack()


@contextlib.contextmanager
def lasting() -> Iterator[None]:
    """What this block defers is undone only when main() ends."""
    with mock.patch.object(ktap, "defer", _lasting.callback):
        yield


def main() -> None:
    with _lasting:
        ktap.main()


def start_agents(configs: dict[Node, str]) -> dict[str, Agent]:
    agents = {node.name: Agent(node, config, until=None) for node, config in configs.items()}
    for agent in agents.values():
        agent.expect("attached")
    return agents


def prefer(node: Node, target: Node, *neighbours: Node) -> None:
    """Lasting routes to the target's router IDs by each neighbour, at rising metrics."""
    for fam in FAMILIES:
        for metric, neighbour in enumerate(neighbours, 20):
            node.change_route(RTM_NEWROUTE, target.router_id(fam), neighbour.to(node).addr(fam),
                              metric)


def cut(end: Interface) -> None:
    """Take the carrier from `end` until the case ends. Its peer loses its routes that way."""
    far = end.peer

    def mend() -> None:
        far.node.rtnl.request(RTM_NEWLINK, link_header(far.index, up=True))
        for fam in FAMILIES:
            end.announce(end.addr(fam))
            far.announce(far.addr(fam))
        for each in end, far:
            _await_carrier(each)
        far.node.await_address(far.addr(IPV6))
    far.node.sysctl(f"ipv6/conf/{far.name}/keep_addr_on_down", 1)
    ktap.defer(mend)
    far.node.rtnl.request(RTM_NEWLINK, struct.pack("=xxHiII", 0, far.index, 0, 1))


def split_tlvs(raw: bytes) -> list[tuple[int, bytes]]:
    found = []
    while raw:
        kind, size = struct.unpack_from("!HH", raw)
        found.append((kind, raw[4:size]))
        raw = raw[size + -size % 4:]
    return found


def tlvs(error: Obj) -> dict[int, bytes]:
    """Of an IF_ID ERROR_SPEC that has no type twice."""
    ktap.check(error.ctype in (3, 4), f"{error} is not an IF_ID ERROR_SPEC")
    found = split_tlvs(error.body[8 if error.ctype == 3 else 20:])
    ktap.eq(len(dict(found)), len(found), f"a TLV is repeated in {error}")
    return dict(found)


def listed(error: Obj, kind: int) -> set[str]:
    """The addresses in NODE_EXCLUSIONS (26) or LINK_EXCLUSIONS (27)."""
    return {unpack(value) for _, value in split_tlvs(tlvs(error).get(kind, b""))}


def history(node: Node, tunnel: int) -> Any:
    """What the agent has to show for a tunnel's one LSP, or None."""
    found = [each for each in query(node, "crankback") if f"/lsp/{tunnel}/" in each["session"]]
    ktap.check(len(found) <= 1, f"more than one LSP: {found}")
    return found[0] if found else None


def query(node: Node, what: str) -> list[Any]:
    """Ask the agent's control socket, which is far cheaper than starting rsvpctl."""
    with node.inside(), socket.socket(socket.AF_UNIX) as sock:
        sock.connect("\0nf-rsvp/agent")
        sock.sendall(f"{what}\n".encode())
        with sock.makefile() as reply:
            return [json.loads(line) for line in reply if line.strip()]
