# SPDX-License-Identifier: GPL-2.0
"""rserpool-msg, and tshark's reading of the same messages."""

import json
import subprocess
from typing import Any
from xml.etree import ElementTree

from . import ktap, pcap

# A message, parameter or cause, as JSON has it.
Item = dict[str, Any]

# Our key for each of tshark's fields, by the end of its name.
_NUMBERS = {
    "message_type": "type", "parameter_type": "type", "cause_code": "type", "_length": "length",
    "message_flags": "flags", "_port": "port", "transport_use": "transport_use",
    "reserved": "reserved", "service_code": "service_code", "policy_type": "policy_type",
    "weight": "weight", "priority": "priority", "load": "load", "degradation": "load_degradation",
    "pe_identifier": "pe_id", "home_enrp_server_identifier": "home_server_id",
    "server_identifier": "server_id", "registration_life": "registration_life",
    "pe_checksum": "checksum", "sender_servers_id": "sender_id",
    "receiver_servers_id": "receiver_id", "target_servers_id": "target_id",
    "update_action": "update_action",
}
_BYTES = ("pool_handle", "cookie", "_value", "cause_info", "hropt_items")
_QUOTING_CAUSES = (1, 2, 3)


def run(*args: str, stdin: bytes | str = b"") -> "subprocess.CompletedProcess[bytes]":
    return subprocess.run(["rserpool-msg", *args], capture_output=True, check=False,
                          input=stdin.encode() if isinstance(stdin, str) else stdin,
                          timeout=4 * ktap.TIMEOUT)


def decode(data: bytes | str, *args: str, status: int | None = 0) -> list[Item]:
    done = run("-j", *args, "decode", stdin=data)
    ktap.check(status in (None, done.returncode),
               f"exit status {done.returncode}: {done.stdout[:1500]!r} {done.stderr!r}")
    return [json.loads(line) for line in done.stdout.splitlines()]


def encode(records: list[Item], *args: str) -> list[bytes]:
    done = run(*args, "encode", stdin="\n".join(map(json.dumps, records)))
    ktap.eq((done.returncode, done.stderr.decode()), (0, ""), "encode")
    return [bytes.fromhex(line) for line in done.stdout.decode().splitlines()]


def item(name: str, *children: Item, **fields: Any) -> Item:
    key = "causes" if name == "operation_error" else "parameters"
    return {"name": name, **fields, **({key: list(children)} if children else {})}


def children(parent: Item) -> list[Item]:
    return list(parent.get("parameters", parent.get("causes", [])))


def _ours(each: Item) -> Item:
    """Without what tshark has no field for, and without zeros, which either may leave out."""
    kept = {key: each.get(key) for key in (*_NUMBERS.values(), "address", "data")}
    kept["data"] = kept["data"] or each.get("handle", "").encode().hex()
    kept["children"] = [_ours(child) for child in children(each)]
    return {key: value for key, value in kept.items() if value}


def _theirs(node: ElementTree.Element) -> Item:
    found: Item = {"children": []}
    for field in node:
        name, value = field.get("name", ""), field.get("value", "")
        key = next((key for end, key in _NUMBERS.items() if name.endswith(end)), None)
        if key:
            found[key] = int.from_bytes(bytes.fromhex(value), "big",
                                        signed=key == "registration_life")
        elif name.endswith("_address"):
            found["address"] = field.get("show")
        elif name.endswith(_BYTES):
            found["data"] = value
        elif not name:
            found["children"].append(_theirs(field))
    # tshark goes on to read what a cause quotes.
    if node[0].get("name", "").endswith("cause_code") and found["type"] in _QUOTING_CAUSES:
        found = {"type": found["type"], "length": found["length"],
                 "data": node.get("value", "")[8:2 * found["length"]]}
    return {key: value for key, value in found.items() if value}


def check_with_tshark(datagrams: list[bytes], records: list[Item]) -> list[bytes]:
    """Check that tshark finds the same messages, field for field.

    Returns the bytes of each, cut from its datagram where tshark says that it lies.
    """
    found = [(frame, proto) for frame, packet in enumerate(pcap.pdml(datagrams), 1)
             for proto in packet if proto.get("name") in ("asap", "enrp")]
    ktap.eq([(record["frame"], record["protocol"]) for record in records],
            [(frame, proto.get("name")) for frame, proto in found], "the messages in each frame")
    for record, (frame, proto) in zip(records, found):
        ktap.eq(_ours(record), _theirs(proto), f"tshark's reading of frame {frame}")
    return [datagrams[frame - 1][int(proto.attrib["pos"]):][:int(proto.attrib["size"])]
            for frame, proto in found]
