#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""rsvpctl decode beside tshark, on captures from real routers."""

import functools
import math
import shutil
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from ctl_fixture import decode
from lib import ktap
from lib.module import CHECKOUT

DIRECTORY = Path(CHECKOUT).parent / "shared/captures"
CAPTURES = sorted(DIRECTORY.glob("*.pcap"))

# By class: our key, and tshark's field less "rsvp.".
SENDER = {"address": "sender.ip", "port": "sender.port", "lsp_id": "sender.lsp_id"}
ROUTE = {"prefix_len": "ero_rro_subobjects.prefix_length", "label": "ero_rro_subobjects.label",
         "address": "ero_rro_subobjects.ipv4_hop ero_rro_subobjects.ipv6_hop"}
SIZES = {"min_policed_unit": "minimum_policed_unit", "max_packet_size": "maximum_packet_size"}
FIELDS = {
    1: {"destination": "session.ip", "protocol": "session.proto", "port": "session.port",
        "tunnel_id": "session.tunnel_id", "p2mp_id": "session.p2mp_id"},
    3: {"address": "hop.neighbor_address_ipv4 neighbor_address_ipv6",
        "lih": "hop.logical_interface"},
    5: {"refresh_ms": "refresh_interval"},
    6: {"node": "error.error_node_ipv4", "code": "error.error_code", "value": "error_value"},
    8: {"options": "style.style"},
    9: SIZES | {"rate_bps": "flowspec.token_bucket_rate", "rspec_rate_bps": "flowspec.rate",
                "bucket_bytes": "flowspec.token_bucket_size", "slack_us": "flowspec.slack_term",
                "peak_bps": "flowspec.peak_data_rate", "service": "flowspec.service_header"},
    10: SENDER,
    11: SENDER,
    12: SIZES | {"rate_bps": "tspec.token_bucket_rate", "peak_bps": "tspec.peak_data_rate",
                 "bucket_bytes": "tspec.token_bucket_size"},
    13: {"service": "adspec.service_header", "path_bandwidth_bps": "adspec.float"},
    15: {"address": "confirm.receiver_address_ipv4"},
    16: {"label": "label.label"},
    19: {"l3pid": "label_request.l3pid"},
    20: ROUTE,
    21: ROUTE,
    22: {"src_instance": "hello.source_instance", "dst_instance": "hello.destination_instance"},
    50: {"address": "s2l_sub_lsp.destination_ipv4_address"},
    66: {"class_type": "dste.classtype"},
    131: {"restart_ms": "restart_cap.restart_time", "recovery_ms": "restart_cap.recovery_time"},
    207: {"session_name": "session_attribute.name", "flags": "session_attribute.flags",
          "setup_priority": "session_attribute.setup_priority",
          "hold_priority": "session_attribute.hold_priority"},
}


def wireshark(*argv):
    if not shutil.which(argv[0]):
        raise ktap.Skip(f"{argv[0]} is not installed")
    return subprocess.run(argv, capture_output=True, check=True).stdout


@functools.cache
def merged():
    """All captures in one pcapng file, and tshark's reading of it: it is slow to start."""
    with tempfile.NamedTemporaryFile() as file:
        wireshark("mergecap", "-a", "-F", "pcapng", "-w", file.name, *CAPTURES)
        pdml = wireshark("tshark", "-n", "-r", file.name, "-Y", "rsvp", "-T", "pdml")
        return Path(file.name).read_bytes(), ElementTree.fromstring(pdml).findall("packet")


def theirs(element, names):
    return [field.get("show") for field in element.iter("field")
            if field.get("name") in names.split()]


def ours(value, key):
    if isinstance(value, list):
        return [found for each in value for found in ours(each, key)]
    if not isinstance(value, dict):
        return []
    return [value[key]] if key in value else ours(list(value.values()), key)


def same(key, value, text):
    if isinstance(value, str):
        return value == text
    if text.startswith("0x"):
        return value == int(text, 16)
    if key.endswith(("_bps", "_bytes")):
        return math.isclose(math.inf if value is None else value,
                            float(text) * (8 if key.endswith("_bps") else 1), rel_tol=1e-5)
    return value == int(text)


def compare_object(got, element):
    """Returns how many values were compared."""
    ktap.eq([str(got["class"]), str(len(got["hex"]) // 2)],
            theirs(element, "rsvp.object") + theirs(element, "rsvp.length"))
    # tshark 4.0 reads an IPv6 LSP's session and sender as if they were IPv4.
    if got["ctype"] == 8:
        return 0
    count = 0
    for key, names in FIELDS.get(got["class"], {}).items():
        texts = theirs(element, " ".join(f"rsvp.{name}" for name in names.split()))
        values = ours(got, key)
        ktap.check(not texts or (len(values) == len(texts)
                                 and all(map(functools.partial(same, key), values, texts))),
                   f"{key} is {values}, and {texts} to tshark, in {got}")
        count += len(texts)
    return count


def headers_agree():
    data, packets = merged()
    got = decode(data, status=1)
    ktap.eq(len(got), len(packets), "packets")
    for mine, packet in zip(got, packets):
        message = mine["message"]
        for values, names in (([mine["frame"]], "frame.number"),
                              ([mine["src"], mine["dst"]], "ip.src ip.dst ipv6.src ipv6.dst"),
                              ([mine["ttl"]], "ip.ttl ipv6.hlim"),
                              (mine.get("vlans", []), "vlan.id"),
                              (mine.get("mpls_labels", []), "mpls.label"),
                              ([message["type"], message["send_ttl"], message["length"]],
                               "rsvp.msg rsvp.sending_ttl rsvp.message_length")):
            ktap.eq(list(map(str, values)), theirs(packet, names), f"frame {mine['frame']}")


def objects_agree():
    data, packets = merged()
    count = 0
    for mine, packet in zip(decode(data, status=1), packets, strict=True):
        elements = [each for each in packet.find("proto[@name='rsvp']")
                    if theirs(each, "rsvp.object")]
        got = mine["message"]["objects"]
        if "unread" not in mine["message"]:
            ktap.eq(len(got), len(elements), f"objects in frame {mine['frame']}")
        count += sum(map(compare_object, got, elements))
    ktap.note(f"{count} values in {len(packets)} messages")
    ktap.check(count > 10 * len(packets), "tshark's field names have changed")


def damage_is_where_tshark_finds_it():
    data, packets = merged()
    for mine, packet in zip(decode(data, status=1), packets, strict=True):
        checksum = packet.find(".//field[@name='rsvp.message_checksum']")
        expected = [int(checksum.get("pos"))] if "incorrect" in checksum.get("showname") else []
        expected += [int(field.get("pos")) for field in packet.iter("field")
                     if field.get("name") == "rsvp.length" and int(field.get("show")) % 4][:1]
        ktap.eq([each["offset"] for each in mine.get("damage", [])], expected,
                f"frame {mine['frame']}")


def pcap_pcapng_and_hex_dump_read_alike():
    data = merged()[0]
    with tempfile.NamedTemporaryFile() as file:
        file.write(data)
        file.flush()
        forms = [wireshark("editcap", "-F", "pcap", file.name, "-"),
                 wireshark("tshark", "-n", "-r", file.name, "-Y", "rsvp", "-x")]
    expected = [each["message"] for each in decode(data, status=1)]
    for form in forms:
        ktap.eq([each["message"] for each in decode(form, status=1)], expected)


def absent():
    raise ktap.Skip(f"no captures in {DIRECTORY}")


for case in (headers_agree, objects_agree, damage_is_where_tshark_finds_it,
             pcap_pcapng_and_hex_dump_read_alike):
    ktap.add(case.__name__, case if CAPTURES else absent)
ktap.main()
