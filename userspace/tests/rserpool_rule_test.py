#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Lengths, padding, nesting, how many of each, and what an unknown type's top bits ask for."""

import json

from lib import ktap
from lib.rserpool import children, decode, encode, run
from rserpool_fixture import message, outcome, tlv

DRAFT, ENRP = ("--dialect", "draft"), ("--protocol", "enrp")
IDS = "00000001 00000002"
V4 = tlv(1, "c0000201")
SCTP, TCP, ROBIN = tlv(4, "0f170000", V4), tlv(5, "0f170000", V4), tlv(8, "00000001")
HANDLE, PE_ID, ERROR = tlv(9, b"Echo"), tlv(14, "00000007"), tlv(12, tlv(9))
SERVER = tlv(11, "00000001", SCTP)


def element(*parameters):
    return tlv(10, bytes(12), *parameters)


def registration(*parameters):
    """The first of these is at offset 28."""
    return message(1, HANDLE, element(*parameters))


ELEMENT = element(TCP, ROBIN)


def read(messages, *args, status):
    """Decode them, and check that they encode to the same bytes."""
    raws = [bytes.fromhex(each) if isinstance(each, str) else each for each in messages]
    records = decode("\n\n".join(raw.hex() for raw in raws), *args, status=status)
    ktap.eq(encode(records), raws, "encoded again")
    return records


def damaged(rows, *args):
    """Each row is a message, the offset of its fault and the cause."""
    records = read([row[0] for row in rows], *args, status=1)
    for record, row in zip(records, rows, strict=True):
        ktap.eq(outcome(record), row[1:], f"line {record['line']}")
        ktap.eq((record["error"]["verdict"], record.get("report")), ("damaged", None))


@ktap.case
def lengths():
    damaged([
        ("0500", 0, "the input ends 2 bytes into the header of a message"),
        ("05000003", 0, "the message has length 3, less than its header"),
        ("0500000c 00090008", 0,
         "the message has length 12, but the input ends after 8 bytes of it"),
        ("05000008 00090000", 4, "the parameter has length 0, less than its header"),
        ("0500000c 00090009 4563686f", 4,
         "the parameter has length 9, but ASAP_HANDLE_RESOLUTION ends after 8 bytes of it"),
        (message(5, HANDLE, "8000"), 12,
         "ASAP_HANDLE_RESOLUTION ends 2 bytes into the header of a parameter"),
        (message(14, tlv(12, "00090008")), 8,
         "the cause has length 8, but operation_error ends after 4 bytes of it"),
        (message(10), 0, "ASAP_SERVER_ANNOUNCE has length 4, and needs at least 8"),
        (message(2, HANDLE, tlv(14, bytes(8))), 12, "pe_identifier has length 12, and needs 8"),
        (registration(tlv(5, bytes(4), tlv(1, bytes(16))), ROBIN), 36,
         "ipv4_address has length 20, and needs 8"),
        (registration(tlv(5, bytes(4), tlv(2, bytes(4))), ROBIN), 36,
         "ipv6_address has length 8, and needs 20"),
        (registration(TCP, tlv(8, "00000002")), 44,
         "weighted_round_robin has length 8, and needs 12"),
        (registration(TCP, tlv(8)), 44, "other_policy has length 4, and needs at least 8"),
        (message(14, tlv(12, tlv(9, bytes(4)))), 8,
         "unknown_pool_handle has length 8, and needs 4"),
        (message(14, tlv(12, tlv(1, "41230010"))), 12,
         "unrecognized_parameter does not hold exactly one complete TLV"),
    ])


@ktap.case
def last_padding_may_be_counted_or_not():
    for args, text in (((), "0009 0009 4563686f31 000000"), (DRAFT, "0007 0009 4563686f00 000000")):
        records = read([f"0500000d {text}", f"05000010 {text}"], *args, status=0)
        ktap.eq([record.get("counts_padding") for record in records], [None, True])
    cause = "0001 0009 41230005aa 000000"
    read([f"0e000011 000c000d {cause}", f"0e000014 000c000d {cause}",
          f"0e000014 000c0010 {cause}"], status=0)


@ktap.case
def padding_must_be_there():
    damaged([
        ("0500000d 00090009 4563686f31", 13,
         "ASAP_HANDLE_RESOLUTION needs 3 bytes of padding, and has 0"),
        ("0500000e 00090009 4563686f31 000000", 13,
         "pool_handle needs 3 bytes of padding, and has 1"),
        ("02000015 00090009 4563686f31 000e0008 00000007 000000", 16,
         "the parameter has length 0, less than its header"),
    ])


@ktap.case
def padding_and_reserved_bits_are_ignored_and_kept():
    records = read(["05fe000d 00090009 4563686f31 a1a2a3",
                    "02000018 00090009 4563686f31 0000ff 000e0008 00000007",
                    registration(tlv(5, "0f17 beef", V4), ROBIN)], status=0)
    ktap.eq([outcome(record) for record in records], ["Echo1", "Echo1", "Echo"])
    ktap.eq((records[0]["send_updates"], records[0]["padding"]), (False, 0xA1A2A3))
    (record,) = read([message(1, tlv(6, "01 ffffff"), tlv(10, "00000001 7fffffff",
                                                          tlv(3, bytes(4), V4)))], *DRAFT, status=0)
    ktap.eq(children(record)[1]["multicast"], False)


@ktap.case
def nesting_and_counts_in_parameters():
    damaged([
        (registration(tlv(4, bytes(4)), ROBIN), 36, "sctp_transport lacks its address"),
        *((registration(tlv(kind, bytes(size), V4, V4), ROBIN), 40 + size,
           f"{name}_transport has one ipv4_address too many")
          for kind, size, name in ((3, 8, "dccp"), (5, 4, "tcp"), (6, 4, "udp"),
                                   (7, 4, "udp_lite"))),
        (registration(tlv(4, bytes(4), SCTP), ROBIN), 36,
         "sctp_transport may not hold sctp_transport"),
        (registration(), 28, "pool_element lacks its transport"),
        (registration(ROBIN, TCP), 28, "pool_element lacks its transport"),
        (registration(TCP), 44, "pool_element lacks its selection policy"),
        (registration(TCP, TCP, ROBIN), 44, "pool_element has one tcp_transport too many"),
        (registration(TCP, ROBIN, ROBIN), 52, "pool_element has one round_robin too many"),
        (registration(TCP, ROBIN, TCP), 52, "pool_element has tcp_transport out of order"),
        (registration(ELEMENT), 28, "pool_element may not hold pool_element"),
        (message(14, tlv(12)), 8, "operation_error lacks its cause"),
        (message(14, tlv(12, tlv(7))), 12, "inconsistent_transport lacks its transport"),
        (message(14, tlv(12, tlv(5, ERROR))), 12,
         "inconsistent_policy may not hold operation_error"),
        (registration(tlv(4, "0f17 0002", V4), ROBIN), 34,
         "sctp_transport has 2 in a field that must be 0 or 1"),
    ])


@ktap.case
def nesting_and_counts_in_asap():
    answer = "ASAP_HANDLE_RESOLUTION_RESPONSE"
    damaged([
        (message(5), 4, "ASAP_HANDLE_RESOLUTION lacks its pool_handle"),
        (message(5, HANDLE, HANDLE), 12, "ASAP_HANDLE_RESOLUTION has one pool_handle too many"),
        (message(5, HANDLE, V4), 12, "ASAP_HANDLE_RESOLUTION may not hold ipv4_address"),
        (message(2, PE_ID, HANDLE), 4, "ASAP_DEREGISTRATION lacks its pool_handle"),
        (message(1, HANDLE, ELEMENT, ELEMENT), 52,
         "ASAP_REGISTRATION has one pool_element too many"),
        (message(10, bytes(4), tlv(6, bytes(4), V4)), 8,
         "ASAP_SERVER_ANNOUNCE may not hold udp_transport"),
        (message(6, HANDLE), 12, f"{answer} has neither a pool_element nor an operation_error"),
        (message(6, HANDLE, ROBIN), 20,
         f"{answer} has neither a pool_element nor an operation_error"),
        (message(6, HANDLE, ELEMENT, ERROR), 52,
         f"{answer} may not hold operation_error after a policy or an element"),
        (message(6, HANDLE, ROBIN, ERROR), 20,
         f"{answer} may not hold operation_error after a policy or an element"),
        (message(6, HANDLE, ERROR, ELEMENT), 20, f"{answer} has pool_element out of order"),
        (message(6, HANDLE, ERROR, ERROR), 20, f"{answer} has one operation_error too many"),
    ])


@ktap.case
def nesting_and_counts_in_enrp():
    table = "ENRP_HANDLE_TABLE_RESPONSE"
    damaged([
        (message(3, IDS, ELEMENT), 12, f"{table} lacks its pool_handle"),
        (message(3, IDS, HANDLE, ELEMENT, HANDLE), 68, f"{table} lacks its pool_element"),
        (message(3, IDS, HANDLE, HANDLE), 20, f"{table} has one pool_handle too many"),
        (message(3, IDS, HANDLE, ELEMENT, flags=1), 12,
         f"{table} may not hold pool_handle when it rejects"),
        (message(6, IDS, SERVER, flags=1), 12,
         "ENRP_LIST_RESPONSE may not hold server_information when it rejects"),
        (message(6, IDS, tlv(11, bytes(4), TCP)), 20,
         "server_information may not hold tcp_transport"),
        (message(5, IDS, HANDLE), 12, "ENRP_LIST_REQUEST may not hold pool_handle"),
        (message(4, IDS, "0002 0000", HANDLE, ELEMENT), 12,
         "ENRP_HANDLE_UPDATE has 2 in a field that must be 0 or 1"),
    ], *ENRP)


@ktap.case
def rules_of_the_draft():
    tcp, robin, handle = tlv(4, bytes(4), V4), tlv(6, "01000000"), tlv(7, b"abc\0")
    damaged([(message(1, parameter), *rest) for parameter, *rest in (
        (tlv(3, bytes(4)), 12, "sctp_transport lacks its address"),
        (tlv(4, bytes(4), V4, V4), 20, "tcp_transport has one ipv4_address too many"),
        (tlv(5, bytes(4), V4, V4), 20, "udp_transport has one ipv4_address too many"),
        (tlv(6, "02 000000 00000000"), 4, "least_used has length 12, and needs 8"),
        (tlv(7, b"Echo"), 12, "pool_handle does not end with a NUL"),
        (tlv(7), 8, "pool_handle does not end with a NUL"),
        (tlv(7, b"a\0b\0"), 9, "pool_handle has a NUL before its end"),
        (tlv(7, b"ab\x80\0"), 10, "pool_handle has a byte that is not ASCII"),
        (tlv(8, bytes(8), robin), 16, "pool_element lacks its transport"),
        (tlv(8, bytes(8), tcp, tcp), 48, "pool_element lacks its selection policy"),
        (tlv(8, bytes(8), tcp, robin, robin), 40, "pool_element has one round_robin too many"),
        (tlv(9, tcp), 8, "pool_element_handle lacks its pool_handle"),
        (tlv(9, handle, tcp, tcp), 32, "pool_element_handle has one tcp_transport too many"),
        (tlv(10, bytes(8), tcp), 16, "server_information may not hold tcp_transport"),
        (tlv(11), 8, "operation_error lacks its cause"),
        (tlv(11, tlv(5)), 8, "non_unique_pe_identifier has length 4, and needs 8"),
        (tlv(11, tlv(6)), 12, "inconsistent_policy lacks its selection policy"),
    )], *DRAFT)


@ktap.case
def what_rsplib_sends_against_the_rfcs_is_accepted():
    read([message(7, "00000001", HANDLE, PE_ID),
          message(3, HANDLE, PE_ID, tlv(12, tlv(5)), flags=1)], status=0)


@ktap.case
def dialect_is_never_guessed():
    decode(message(5, HANDLE).hex(), *DRAFT, status=1)
    decode(message(5, tlv(7, b"abc\0")).hex(), status=1)


def action(raw, *args):
    """The exit status, the verdict and its offset, the parameters' types and the report."""
    done = run("-j", *args, "decode", stdin=raw.hex())
    record = json.loads(done.stdout)
    ktap.eq(encode([record]), [raw], "encoded again")
    error = record.get("error", {})
    return (done.returncode, error.get("verdict"), error.get("offset"),
            [each["type"] for each in children(record)], bytes.fromhex(record.get("report", "")))


@ktap.case
def unknown_parameter():
    for args, before, after, report in (
            ((), HANDLE, PE_ID, "0e000013 000c000f 0001000b {:04x}0007 aabbcc00"),
            (DRAFT, V4, V4, "000b000f 0001000b {:04x}0007 aabbcc00")):
        for bits, kind in enumerate((0x0123, 0x4123, 0x8123, 0xC123)):
            due = bytes.fromhex(report.format(kind)) if bits & 1 else b""
            ktap.eq(action(message(2, before, tlv(kind, "aabbcc"), after), *args),
                    (0, None, None, [before[1], kind, after[1]], due) if bits & 2 else
                    (1, "discarded", 12, [before[1], kind], due), f"{args} {kind:#x}")


@ktap.case
def each_unknown_parameter_gets_a_cause_until_one_stops_the_message():
    nested = element(tlv(5, bytes(4), tlv(0xC001, "aa"), V4), tlv(0x8002), ROBIN)
    raw = message(1, HANDLE, nested, tlv(0x4003), tlv(0xC004))
    ktap.eq(action(raw), (1, "discarded", 64, [9, 10, 0x4003], bytes.fromhex(
        "0e00001c 000c0018 00010009 c0010005aa 000000 00010008 40030004")))
    ktap.eq(action(message(5, tlv(0xC001), tlv(0x0022), HANDLE))[4],
            bytes.fromhex("0e000010 000c000c 00010008 c0010004"))


@ktap.case
def skipped_parameter_stands_in_for_nothing():
    damaged([(message(5, tlv(0xC001)), 8, "ASAP_HANDLE_RESOLUTION lacks its pool_handle")])


@ktap.case
def unknown_message():
    for args, kinds, report in (
            ((), (0x00, 0x0F, 0x40, 0x7F, 0x80, 0xFF), "0e000011 000c000d"),
            (ENRP, (0x0B, 0x41, 0xC1), "0a000019 00000000 00000000 000c000d"),
            (DRAFT, (0x80, 0xC0, 0xFF), None)):
        for kind in kinds:
            raw = message(kind, "aa", flags=3)
            due = bytes.fromhex(f"{report} 00020009") + raw if kind >> 6 == 1 else b""
            ktap.eq(action(raw, *args), (1, "discarded", 0, [], due), f"{args} {kind:#x}")
    read([message(kind, V4) for kind in range(0x80)], *DRAFT, status=0)


@ktap.case
def enrp_report_goes_back_to_the_sender():
    ktap.eq(action(message(5, IDS, tlv(0xC001)), *ENRP)[4],
            bytes.fromhex("0a000018 00000002 00000001 000c000c 00010008 c0010004"))


@ktap.case
def report_is_not_reported_on():
    (record,) = read(["0e000010 000c000c 00010008 40010004"], status=0)
    ktap.eq(record.get("report"), None)


@ktap.case
def report_holds_what_fits():
    fits, too_long = (message(0x40, bytes(size)) for size in (65519, 65520))
    ktap.eq(action(fits)[4], bytes.fromhex("0e00ffff 000cfffb 0002fff7") + fits)
    (record,) = read([too_long], status=1)
    ktap.eq((record.get("report"), record["note"]),
            (None, "a report is due, but no message can hold it"))
    most = message(5, HANDLE, *[tlv(0xC001)] * 16380)
    ktap.eq(action(most)[4], message(14, tlv(12, *[tlv(1, tlv(0xC001))] * 8190)))


ktap.main()
