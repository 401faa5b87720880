#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Every format of both dialects, in hex written from its figure, decoded and encoded."""

import functools
import re
from pathlib import Path

from lib import ktap, pcap
from lib.module import CHECKOUT
from lib.rserpool import check_with_tshark, children, decode, encode
from rserpool_fixture import Vector as V
from rserpool_fixture import data_chunk, sctp

V4 = V("0001 0008 c0000201", "ipv4_address", address="192.0.2.1")
V6 = V("0002 0014 20010db8 00000000 00000000 00000001", "ipv6_address", address="2001:db8::1")


def draft_vectors():
    """Sections 3.1 to 3.11, each in a message of section 4."""
    sctp_ = V("0003 0024 0f17 0000", "sctp_transport", V4, V6, port=3863)
    tcp = V("0004 0010 1f90 0000", "tcp_transport", V4, port=8080)
    udp = V("0005 001c fffe 0000", "udp_transport", V6, port=65534)
    robin = V("0006 0008 01 000000", "round_robin")
    least = V("0006 0008 02 7fffff", "least_used", load=8388607)
    handle = V("0007 0009 4563686f 00 000000", "pool_handle", handle="Echo")
    causes = [
        V("0001 000c 4123 0008 01020304", "unrecognized_parameter", data="4123000801020304"),
        V("0002 0008 7f 00 0004", "unrecognized_message", data="7f000004"),
        V("0003 0007 010203 00", "authorization_failure", data="010203"),
        V("0004 0004", "invalid_values", data=""),
        V("0005 0008 89abcdef", "non_unique_pe_identifier", pe_id=0x89ABCDEF),
        V("0007 0006 0102 0000", "unknown_cause", type=7, data="0102"),
        V("0006 000c", "inconsistent_policy", least),
    ]
    runs = {
        "0004": [],
        "0020": [V4, V6],
        "0054": [sctp_, tcp, udp],
        "002c": [robin, least, V("0006 0008 03 800000", "least_used_degradation", load=-8388608),
                 V("0006 0008 04 fffffe", "weighted_round_robin", weight=-2),
                 V("0006 0008 05 010203", "other_policy", policy_type=5, data="010203")],
        "000d": [handle],
        "000c": [V("0007 0008 616263 00", "pool_handle", handle="abc")],
        "0009": [V("0007 0005 00 000000", "pool_handle", handle="")],
        "0068": [V("0008 0064 89abcdef ffffffff", "pool_element", sctp_, tcp, udp, robin,
                   pe_id=0x89ABCDEF, registration_life=-1)],
        "0024": [V("0009 0020", "pool_element_handle", handle, tcp)],
        "0064": [V("000a 0030 01020304 80000000", "server_information", sctp_,
                   server_id=0x01020304, multicast=True),
                 V("000a 0030 fffffffe 00000000", "server_information", sctp_,
                   server_id=0xFFFFFFFE, multicast=False)],
        "0044": [V("000b 0040", "operation_error", *causes)],
    }
    return [V(f"2a 81 {length}", "message", *run, type=42, flags=0x81)
            for length, run in runs.items()]


# RFC 5354 section 3
SCTP = V("0004 0010 0f17 0001", "sctp_transport", V4, port=3863, transport_use=1)
TCP = V("0005 0010 1f90 0000", "tcp_transport", V4, port=8080)
ROBIN = V("0008 0008 00000001", "round_robin")
HANDLE = V("0009 0009 4563686f31 000000", "pool_handle", handle="Echo1")
PE_ID = V("000e 0008 89abcdef", "pe_identifier", pe_id=0x89ABCDEF)
SERVER = V("000b 0018 01020304", "server_information", SCTP, server_id=0x01020304)
COOKIE = V("000d 0007 00ff80 00", "cookie", data="00ff80")
NO_POOL = V("000c 0008", "operation_error", V("0009 0004", "unknown_pool_handle"))


def element(length, *parameters):
    return V(f"000a {length} 89abcdef 01020304 ffffffff", "pool_element", *parameters,
             pe_id=0x89ABCDEF, home_server_id=0x01020304, registration_life=-1)


ELEMENT = element("0028", TCP, ROBIN)


def parameter_vectors():
    """The transports and causes of RFC 5354, and the policies of RFC 5356."""
    def card(length, *elements):
        return V(f"0d 00 {length}", "ASAP_BUSINESS_CARD", HANDLE, *elements)

    def error(length, inner, *causes):
        return V(f"0e 00 {length}", "ASAP_ERROR", V(f"000c {inner}", "operation_error", *causes))

    policies = [
        V("0008 000c 00000002 fffffffe", "weighted_round_robin", weight=0xFFFFFFFE),
        V("0008 000c 00000004 00000007", "weighted_random", weight=7),
        V("0008 000c 00000005 00000009", "priority", priority=9),
        V("0008 000c 40000001 80000000", "least_used", load=1 << 31),
        V("0008 000c 40000004 00000003", "randomized_least_used", load=3),
        V("0008 000c 80000001 01020304", "other_policy", policy_type=0x80000001, data="01020304"),
    ]
    degrading = [V(f"0008 0010 {number} 00000005 00000006", name, load=5, load_degradation=6)
                 for number, name in (("40000002", "least_used_degradation"),
                                      ("40000003", "priority_least_used"))]
    return [
        *(card("003c", element("002c", TCP, policy)) for policy in policies),
        *(card("0040", element("0030", TCP, policy)) for policy in degrading),
        card("0038", element("0028", TCP, V("0008 0008 00000003", "random"))),
        card("003c", element("002c", V("0003 0014 1389 0000 00004f4c", "dccp_transport", V4,
                                       port=5001, service_code=0x4F4C), ROBIN)),
        card("005c", element("004c", V("0004 0024 0007 0000", "sctp_transport", V6, V4, port=7,
                                       transport_use=0), ROBIN, SCTP)),
        card("0044", element("0034", V("0006 001c fffe 0000", "udp_transport", V6, port=65534),
                             ROBIN)),
        card("0038", element("0028", V("0007 0010 0035 0000", "udp_lite_transport", V4, port=53),
                             ROBIN)),
        card("0030", element("0020", V("0010 0005 aa 000000", "opaque_transport", data="aa"),
                             ROBIN)),
        error("0020", "001c", V("0000 0004", "unspecified_error"),
              V("0004 0004", "non_unique_pe_identifier"), V("0006 0004", "lack_of_resources"),
              V("0008 0004", "inconsistent_data_control"), V("0009 0004", "unknown_pool_handle"),
              V("000a 0004", "rejected_for_security", data="")),
        error("0013", "000f", V("0001 000b 4123 0007 aabbcc 00", "unrecognized_parameter",
                                data="41230007aabbcc")),
        error("0010", "000c", V("0002 0008 7f 00 0004", "unrecognized_message", data="7f000004")),
        error("0014", "0010", V("0003 000c 000e 0008 00000000", "invalid_values",
                                data="000e000800000000")),
        error("0028", "0024", V("0005 000c", "inconsistent_policy", ROBIN),
              V("0007 0014", "inconsistent_transport", TCP)),
        error("0010", "000c", V("c00b 0008 01020304", "unknown_cause", type=0xC00B,
                                data="01020304")),
    ]


def asap_vectors():
    """RFC 5352 2.2"""
    return [
        V("01 00 0038", "ASAP_REGISTRATION", HANDLE, ELEMENT),
        V("02 00 0018", "ASAP_DEREGISTRATION", HANDLE, PE_ID),
        V("03 00 0018", "ASAP_REGISTRATION_RESPONSE", HANDLE, PE_ID, reject=False),
        V("03 01 0020", "ASAP_REGISTRATION_RESPONSE", HANDLE, PE_ID, NO_POOL, reject=True),
        V("04 00 0020", "ASAP_DEREGISTRATION_RESPONSE", HANDLE, PE_ID, NO_POOL),
        V("05 01 000d", "ASAP_HANDLE_RESOLUTION", HANDLE, send_updates=True),
        V("06 01 0068", "ASAP_HANDLE_RESOLUTION_RESPONSE", HANDLE, ROBIN, ELEMENT, ELEMENT,
          updates_accepted=True),
        V("06 00 0038", "ASAP_HANDLE_RESOLUTION_RESPONSE", HANDLE, ELEMENT),
        V("06 00 0018", "ASAP_HANDLE_RESOLUTION_RESPONSE", HANDLE, NO_POOL),
        V("07 01 0011 01020304", "ASAP_ENDPOINT_KEEP_ALIVE", HANDLE, home=True,
          server_id=0x01020304),
        V("08 00 0018", "ASAP_ENDPOINT_KEEP_ALIVE_ACK", HANDLE, PE_ID),
        V("09 00 0018", "ASAP_ENDPOINT_UNREACHABLE", HANDLE, PE_ID),
        V("0a 00 0028 01020304", "ASAP_SERVER_ANNOUNCE", TCP, SCTP, server_id=0x01020304),
        V("0b 00 000b", "ASAP_COOKIE", COOKIE),
        V("0c 00 000b", "ASAP_COOKIE_ECHO", COOKIE),
        V("0d 00 0060", "ASAP_BUSINESS_CARD", HANDLE, ELEMENT, ELEMENT),
        V("0e 00 000c", "ASAP_ERROR", NO_POOL),
    ]


def enrp_vectors():
    """RFC 5353 section 2"""
    def message(head, name, *parameters, tail="", **fields):
        return V(f"{head} f1020304 05060708 {tail}", f"ENRP_{name}", *parameters,
                 sender_id=0xF1020304, receiver_id=0x05060708, **fields)

    checksum = V("000f 0006 fedc 0000", "pe_checksum", checksum=0xFEDC)
    return [
        message("01 00 0012", "PRESENCE", checksum),
        message("01 00 002c", "PRESENCE", checksum, SERVER),
        message("02 01 000c", "HANDLE_TABLE_REQUEST", own_children_only=True),
        message("03 01 000c", "HANDLE_TABLE_RESPONSE", reject=True, more=False),
        message("03 02 009c", "HANDLE_TABLE_RESPONSE", HANDLE, ELEMENT, ELEMENT, HANDLE, ELEMENT,
                reject=False, more=True),
        message("04 00 0044", "HANDLE_UPDATE", HANDLE, ELEMENT, tail="0001 0000", update_action=1),
        message("05 00 000c", "LIST_REQUEST"),
        message("06 00 003c", "LIST_RESPONSE", SERVER, SERVER, reject=False),
        message("06 01 000c", "LIST_RESPONSE", reject=True),
        message("07 00 0010", "INIT_TAKEOVER", tail="090a0b0c", target_id=0x090A0B0C),
        message("08 00 0010", "INIT_TAKEOVER_ACK", tail="090a0b0c", target_id=0x090A0B0C),
        message("09 00 0010", "TAKEOVER_SERVER", tail="090a0b0c", target_id=0x090A0B0C),
        message("0a 00 0014", "ERROR", NO_POOL),
    ]


GROUPS = {
    "draft": (draft_vectors(), "--dialect", "draft"),
    "parameters": (parameter_vectors(),),
    "asap": (asap_vectors(), "--dialect", "rfc5354"),
    "enrp": (enrp_vectors(), "--protocol", "enrp"),
}


def check_fields(got, expected):
    lists = ("parameters", "causes")
    wanted = {key: value for key, value in expected.items() if key not in lists}
    ktap.eq({key: got.get(key) for key in wanted}, wanted)
    for pair in zip(children(got), children(expected), strict=True):
        check_fields(*pair)


def decodes(vectors, *args):
    records = decode("\n".join(vector.hex for vector in vectors), *args)
    for record, vector in zip(records, vectors, strict=True):
        check_fields(record, vector.item)
    ktap.eq(encode(records), [bytes(vector) for vector in vectors], "encoded again")


def encodes(vectors, *args):
    """From names and fields alone: types, lengths and padding are for the encoder to find."""
    built = encode([vector.item for vector in vectors], *args)
    for raw, vector in zip(built, vectors, strict=True):
        ktap.eq(raw, bytes(vector), vector.item["name"])


for group, arguments in GROUPS.items():
    ktap.add(f"decodes.{group}", functools.partial(decodes, *arguments))
    ktap.add(f"encodes.{group}", functools.partial(encodes, *arguments))


@ktap.case
def tshark_reads_the_published_formats_as_we_do():
    sent = [(vector, 11) for vector in parameter_vectors() + asap_vectors()]
    sent += [(vector, 12) for vector in enrp_vectors()]
    datagrams = [bytes(sctp(data_chunk(bytes(vector), tsn, ppid)))
                 for tsn, (vector, ppid) in enumerate(sent)]
    found = check_with_tshark(datagrams, decode(pcap.of(datagrams)))
    ktap.eq(found, [bytes(vector) for vector, _ in sent])


@ktap.case
def every_kind_has_a_vector():
    def names(items):
        return {name for each in items for name in (each["name"], *names(children(each)))}

    table = Path(CHECKOUT, "userspace/rserpool/codec_formats.c").read_text()
    kinds = set(re.findall(r'\] = "(\w+)"', table) + re.findall(r"\tMESSAGE_NAME\((\w+)", table))
    covered = names([vector.item for vectors, *_ in GROUPS.values() for vector in vectors])
    ktap.eq(kinds ^ covered, {"unknown_parameter", "unknown_message"})


ktap.main()
