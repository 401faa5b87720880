# SPDX-License-Identifier: GPL-2.0
"""A capture of the RSVP at one router, for the demo to leave behind."""

import socket
import struct

from lib import pcap
from lib.capture import Receiver
from lib.diagnostic import REPLY_PORT
from lib.node import Node
from lib.packet import IPPROTO_RSVP, IPV4, Packet

_ETH_P_ALL, _SO_TIMESTAMP = 3, 29


class Recorder(Receiver[tuple[bytes, float]]):
    """RSVP and diagnostic replies over IPv4, as they enter and leave a node by any interface."""

    def __init__(self, node: Node) -> None:
        with node.inside():
            sock = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM, socket.htons(_ETH_P_ALL))
        sock.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMP, 1)
        super().__init__(sock, node.name)

    def _read(self) -> tuple[bytes, float] | None:
        raw, control, _, address = self.sock.recvmsg(1 << 16, 64)
        if address[1] != IPV4.ethertype:
            return None
        packet = Packet.parse(raw)
        is_reply = (packet.proto == socket.IPPROTO_UDP
                    and int.from_bytes(packet.payload[:2], "big") == REPLY_PORT)
        if packet.proto != IPPROTO_RSVP and not is_reply:
            return None
        seconds, micros = struct.unpack("=qq", control[0][2])
        return raw, seconds + micros / 1e6

    def pcap(self) -> bytes:
        seen = self.drain()
        return pcap.of([raw for raw, _ in seen], [time for _, time in seen])
