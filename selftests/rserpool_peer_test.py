#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# kernels: default
"""rserpool-msg against rsplib's registrar and pool element, with tshark as the second opinion.

They meet once, on the loopback of a namespace, and each case looks at a part of what was said.
"""

import functools
import itertools
import signal
import socket
import struct
import subprocess
from pathlib import Path
from types import SimpleNamespace

from lib import ktap, pcap
from lib.capture import Capture, Receiver
from lib.module import CHECKOUT
from lib.node import Node
from lib.rserpool import check_with_tshark, children, decode, encode, item

RSPLIB = Path(CHECKOUT, "build/rsplib/usr")
ADDRESS, ADDRESS6 = "10.255.0.1", "2001:db8:ffff::1"
REGISTRAR_ID, OUR_ID, ELEMENT_ID = 0x11223344, 0x55667788, 0x99AABBCC
PORTS, PPIDS = {"asap": 3863, "enrp": 9901}, {"asap": 11, "enrp": 12}
SCTP_SNDINFO, ENRP_PRESENCE = 2, 1
PATIENCE = 4 * ktap.TIMEOUT
ATTEMPTS = itertools.count()

# Five bytes, so that padding follows.
HANDLE = item("pool_handle", handle="Echo1")
IDS = {"sender_id": OUR_ID, "receiver_id": REGISTRAR_ID}


def sctp_transport(port):
    return item("sctp_transport", item("ipv4_address", address=ADDRESS), port=port,
                transport_use=1)


class Wire(Capture):
    """Every datagram, as its bytes."""

    def _read(self):
        return self.sock.recv(1 << 17)

    def so_far(self):
        return list(iter(lambda: self._next(0), None))


class Association(Receiver):
    """Ours with the registrar. It sends what rserpool-msg encodes, and gets what that decodes."""

    def __init__(self, protocol):
        self.protocol = protocol
        super().__init__(ktap.wait_for(self._connect, "the registrar", PATIENCE), protocol)
        ktap.defer(self.close)

    def _connect(self):
        sock = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_SCTP)
        sock.bind((ADDRESS, 0))
        return sock.close() if sock.connect_ex((ADDRESS, PORTS[self.protocol])) else sock

    def _read(self):
        raw = self.sock.recv(1 << 16)
        ktap.check(raw, "the registrar hung up")
        # Heartbeats are left to the capture: a slow guest could not start a decoder for each.
        if (self.protocol, raw[0]) == ("enrp", ENRP_PRESENCE):
            return None
        return decode(raw.hex(), "--protocol", self.protocol)[0]

    def send(self, message):
        info = struct.pack("!4xI8x", PPIDS[self.protocol])
        self.sock.sendmsg(encode([message]), [(socket.IPPROTO_SCTP, SCTP_SNDINFO, info)])

    def expect(self, name):
        """The next message of that name. The registrar sends others of its own accord."""
        def next_if_named():
            message = self.recv(timeout=PATIENCE)
            return message["name"] == name and message
        return ktap.wait_for(next_if_named, name, PATIENCE)

    def ask(self, message, answer=None):
        self.send(message)
        return self.expect(answer or message["name"].removesuffix("_REQUEST") + "_RESPONSE")


def start(program, *args):
    process = subprocess.Popen([RSPLIB / "bin" / program, "-quiet", "-loglevel=0", *args],
                               env={"LD_LIBRARY_PATH": str(next(RSPLIB.glob("lib/*-linux-*")))},
                               stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    ktap.defer(lambda: ktap.note(f"{program} said {process.communicate()[1]!r}"))
    ktap.defer(process.kill)
    return process


def converse(said, await_message):
    start("rspregistrar", f"-identifier={REGISTRAR_ID:#x}", f"-asap={ADDRESS}:3863",
          f"-enrp={ADDRESS}:9901", "-asapannounce=239.0.0.1:3863", "-enrpannounce=239.0.0.1:9901",
          "-mentordiscoverytimeout=100", "-endpointkeepalivetransmissioninterval=1000",
          "-endpointkeepalivetimeoutinterval=300000", "-peermaxtimelastheard=300000",
          "-peermaxtimenoresponse=300000")
    await_message("ASAP_SERVER_ANNOUNCE")
    element = start("rspserver", "-echo", "-poolhandle=Echo1", f"-identifier={ELEMENT_ID:#x}",
                    f"-registrar={ADDRESS}:3863", "-asapannounce=off", "-rereginterval=300000",
                    "-policy=WeightedRoundRobin:7", "-registrarresponsetimeout=60000")
    await_message("ASAP_ENDPOINT_KEEP_ALIVE_ACK")

    asap = Association("asap")
    said.found = asap.ask(item("ASAP_HANDLE_RESOLUTION", HANDLE))
    said.not_found = asap.ask(item("ASAP_HANDLE_RESOLUTION", item("pool_handle", handle="None")))
    said.rejection = asap.ask(item("ASAP_REGISTRATION", HANDLE, item(
        "pool_element", sctp_transport(5001), item("round_robin"), pe_id=1,
        registration_life=60000)))
    unknown = item("unknown_parameter", type=0x4123, data="aabbccdd")
    said.error = asap.ask(item("ASAP_HANDLE_RESOLUTION", HANDLE, unknown), "ASAP_ERROR")

    enrp = Association("enrp")
    server = item("server_information", sctp_transport(enrp.sock.getsockname()[1]),
                  server_id=OUR_ID)
    enrp.send(item("ENRP_PRESENCE", item("pe_checksum", checksum=0xFFFF), server, **IDS))
    said.servers = enrp.ask(item("ENRP_LIST_REQUEST", **IDS))
    said.table = enrp.ask(item("ENRP_HANDLE_TABLE_REQUEST", **IDS))
    element.send_signal(signal.SIGINT)
    said.update = enrp.expect("ENRP_HANDLE_UPDATE")
    await_message("ASAP_DEREGISTRATION_RESPONSE")


@functools.cache
def meeting():
    if not RSPLIB.exists():
        raise ktap.Skip("there is no rsplib; 'make test' unpacks it")
    ktap.check(not next(ATTEMPTS), "the meeting failed in an earlier case")
    said = SimpleNamespace(datagrams=[], records=[])

    def look():
        if fresh := wire.so_far():
            said.datagrams += fresh
            said.records = decode(pcap.of(said.datagrams), status=None)
        return [record.get("name") for record in said.records]

    node = Node("pool")
    node.ip("link set lo multicast on", "route add 239.0.0.0/8 dev lo")
    with node.inside(), ktap.scope():
        wire = Wire("lo", "the loopback")
        ktap.defer(wire.close)
        converse(said, lambda name: ktap.wait_for(lambda: name in look(), name, PATIENCE))
    return said


def check_element(element):
    transport, policy = children(element)[:2]
    ktap.eq((element["pe_id"], element["home_server_id"]), (ELEMENT_ID, REGISTRAR_ID))
    ktap.eq({address["address"] for address in children(transport)}, {ADDRESS, ADDRESS6})
    ktap.eq((policy["name"], policy["weight"]), ("weighted_round_robin", 7))


def causes(message):
    return [cause["name"] for cause in children(message)[-1]["causes"]]


@ktap.case
def registrar_resolves_our_handle():
    handle, policy, element = children(meeting().found)
    ktap.eq((handle["handle"], policy["name"]), ("Echo1", "weighted_round_robin"))
    check_element(element)
    ktap.eq(causes(meeting().not_found), ["unknown_pool_handle"])


@ktap.case
def registrar_rejects_our_policy():
    ktap.eq((meeting().rejection["reject"], causes(meeting().rejection)),
            (True, ["inconsistent_policy"]))


@ktap.case
def registrar_makes_the_report_that_we_make():
    (discarded,) = [record for record in meeting().records if "report" in record]
    ktap.eq(bytes.fromhex(discarded["report"]), encode([meeting().error])[0])


@ktap.case
def registrar_takes_us_for_a_peer():
    said = meeting()
    ktap.check(OUR_ID in [server["server_id"] for server in children(said.servers)],
               f"we are not in {said.servers}")
    for message in (said.table, said.update):
        handle, element = children(message)
        ktap.eq((message["sender_id"], handle["handle"]), (REGISTRAR_ID, "Echo1"))
        check_element(element)
    ktap.eq(said.update["update_action"], 1)


@ktap.case
def traffic_decodes_as_in_tshark_and_encodes_back():
    records = meeting().records
    ktap.eq([record["error"]["cause"] for record in records if "error" in record],
            ["unknown parameter type 0x4123: discard the message and report it"])
    names = {record["name"] for record in records}
    ktap.note(f"{len(records)} messages of {len(names)} types")
    ktap.check(len(names) >= 16, f"only {sorted(names)}")
    ktap.eq(encode(records), check_with_tshark(meeting().datagrams, records))


ktap.main()
