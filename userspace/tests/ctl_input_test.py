#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What rsvpctl decode reads: pcap, pcapng and hex, and each kind of link."""

import gzip
import select
import shutil
import struct
import subprocess
import tempfile
import textwrap

from ctl_fixture import (BILLENNIUM, COOKED, COOKED2, ETHERNET, MACS, MPLS, RAW, damage,
                         decode, ethernet, objects, path, pcap, record, run, udp)
from lib import ktap
from lib.message import bundle
from lib.packet import IPV4, IPV6
from lib.pcap import Pcapng

PATH = path(IPV4)
MESSAGE = PATH.payload


def expect_paths(packets, count, sent=PATH):
    ktap.eq([objects(packet) for packet in packets], [sent.payload[8:]] * count)


@ktap.case
def file_or_standard_input():
    with tempfile.NamedTemporaryFile() as file:
        file.write(pcap(PATH))
        file.flush()
        expect_paths(decode(b"", file.name), 1)
    expect_paths(decode(pcap(PATH), "-"), 1)
    expect_paths(decode(pcap(PATH)), 1)


@ktap.case
def a_pipe_is_answered_before_it_ends():
    with subprocess.Popen(["rsvpctl", "decode"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        process.stdin.write(pcap(PATH))
        process.stdin.flush()
        ktap.check(select.select([process.stdout], [], [], ktap.TIMEOUT)[0], "no output")
        ktap.eq(process.stdout.readline()[:8], b"frame 1 ")


@ktap.case
def pcap_byte_orders_and_resolutions():
    for order in "<>":
        for magic, fraction in ((0xA1B2C3D4, "000123"), (0xA1B23C4D, "000000123")):
            (got,) = decode(pcap(order=order, magic=magic) + record(PATH, BILLENNIUM, 123, order))
            expect_paths([got], 1)
            ktap.eq((got["time"], got["file_offset"]), (f"2001-09-09T01:46:40.{fraction}Z", 24))


@ktap.case
def pcapng_sections_interfaces_and_blocks():
    little, big, raw = Pcapng("<"), Pcapng(">"), bytes(PATH)
    got = decode(little.section() + little.interface(ETHERNET) + little.interface(RAW, 9)
                 + little.packet(ethernet(PATH), 0, BILLENNIUM * 10**6 + 5)
                 + little.block(0xBAD, "I", 32473)
                 + little.packet(PATH, 1, BILLENNIUM * 10**9 + 5)
                 + big.section() + big.interface(RAW, 0x82, BILLENNIUM) + big.packet(PATH, 0, 5)
                 + big.block(3, "I", len(raw), data=raw)
                 + big.block(2, "HHIIII", 0, 9, 0, 0, len(raw), len(raw), data=raw))
    expect_paths(got, 5)
    ktap.eq([(packet["frame"], packet.get("time", "")[17:]) for packet in got],
            [(1, "40.000005Z"), (2, "40.000000005Z"), (3, "41.250000Z"), (4, ""),
             (5, "40.000000Z")])


@ktap.each_family
def links(fam):
    sent = path(fam)
    ip, kind = bytes(sent), struct.pack("!H", fam.ethertype)
    labels = struct.pack("!II", 1000 << 12 | 64, 16 << 12 | 0x100 | 64)
    for link, frame, vlans, mpls in (
            (ETHERNET, MACS + kind + ip + b"FCS!", None, None),
            (ETHERNET, MACS + bytes.fromhex("88a8 e064 8100 0fff") + kind + ip, [100, 4095], None),
            (ETHERNET, MACS + bytes.fromhex("8100 0005 8847") + labels + ip, [5], [1000, 16]),
            (COOKED, bytes(14) + kind + ip, None, None),
            (COOKED, bytes(14) + bytes.fromhex("8100 0007") + kind + ip, [7], None),
            (COOKED2, kind + bytes(18) + ip, None, None),
            (MPLS, labels + ip, None, [1000, 16]),
            (RAW, ip, None, None), (fam.pick(228, 229), ip, None, None)):
        (got,) = decode(pcap(frame, link=link))
        expect_paths([got], 1, sent)
        ktap.eq([got.get(key) for key in ("src", "dst", "router_alert", "vlans", "mpls_labels")],
                [sent.src, sent.dst, True, vlans, mpls], frame.hex())
        ktap.check("trailing" not in got["message"], "the link's own bytes were taken for RSVP")


@ktap.case
def other_traffic_is_skipped_but_counted():
    others = [MACS + b"\x08\x06" + bytes(28), ethernet(udp(IPV6, 53, 53, bytes(20))),
              MACS + bytes.fromhex("8847 000101ff") + bytes(60)]
    ktap.eq([got["frame"] for got in decode(pcap(*others, ethernet(PATH), link=ETHERNET))], [4])
    done = run("decode", stdin=pcap(*others, link=ETHERNET))
    ktap.eq((done.returncode, done.stdout, done.stderr),
            (0, b"", b"rsvpctl: standard input: no RSVP in 3 frames\n"))


@ktap.case
def unsupported_link_is_named_once():
    ng = Pcapng()
    first, second = decode(ng.section() + ng.interface(105) + ng.interface(RAW) + ng.packet(PATH)
                           + ng.packet(PATH) + ng.packet(PATH, 1), status=1)
    ktap.check("link type 105" in damage(first)[0][1], str(first))
    ktap.eq((second["frame"], damage(second)), (3, []))


@ktap.case
def broken_pcap_keeps_what_came_before():
    for tail, reason in ((record(PATH)[:-1], "ends inside this frame"), (bytes(15), "ends inside"),
                         (struct.pack("<8xII", 2**31, 0), "claims 2147483648 bytes")):
        good, bad = decode(pcap(PATH) + tail, status=1)
        expect_paths([good], 1)
        ktap.eq((bad["frame"], bad["file_offset"]), (2, len(pcap(PATH))))
        ktap.check(reason in damage(bad)[0][1], str(bad))


@ktap.case
def broken_pcapng_block_does_not_stop_the_rest():
    ng = Pcapng()
    start = ng.section() + ng.interface(RAW)
    for block, reason in ((ng.packet(PATH, 7), "its interface, 7"),
                          (ng.block(6, "IIIII", 0, 0, 0, 99, 99), "claims 99 bytes"),
                          (ng.block(6, "I", 0), "too short"),
                          (ng.packet(PATH)[:-4] + bytes(4), "two lengths differ")):
        bad, good = decode(start + block + ng.packet(PATH), status=1)
        ktap.eq((bad["frame"], bad["file_offset"], good["frame"]), (1, len(start), 2))
        ktap.check(reason in damage(bad)[0][1], str(bad))
        expect_paths([good], 1)


@ktap.case
def unreadable_input_says_why():
    for args, data, reason in (((), b"\x7fELF\0\0", "not pcap, pcapng or hex"),
                               ((), gzip.compress(pcap(PATH)), "pipe it through zcat"),
                               (("/",), b"", "Is a directory"),
                               (("/no\x1bfile",), b"", "/no\\u'001B'file: No such file"),
                               (("link", "ppp"), b"", "link takes rsvp|raw|ethernet")):
        done = run("-j", "decode", *args, stdin=data)
        ktap.eq((done.returncode, done.stdout), (1, b""))
        ktap.check(reason in done.stderr.decode(), done.stderr.decode())


@ktap.case
def bare_hex_in_any_layout():
    for raw in (MESSAGE, bytes(PATH), ethernet(PATH)):
        for text in (raw.hex(), raw.hex(" ").upper(), raw.hex(":"),
                     ", ".join(f"0x{byte:02x}" for byte in raw),
                     "\n".join(textwrap.wrap(raw.hex(), 8)),
                     "\r\n".join(textwrap.wrap(raw.hex(" ", -4), 40)) + "  # a remark"):
            expect_paths(decode(f"\ufeff# two of them\n{text}\n{text}"), 2)


@ktap.case
def hex_of_a_named_link():
    expect_paths(decode((bytes(14) + b"\x08\x00" + bytes(PATH)).hex(), "link", "cooked"), 1)


@ktap.case
def hex_of_a_bundle_with_a_message_on_each_line():
    (got,) = decode("\n".join([bundle(MESSAGE, MESSAGE)[:8].hex(), MESSAGE.hex(), MESSAGE.hex()]))
    ktap.eq(len(got["message"]["messages"]), 2)


def dump_case(*argv):
    def case():
        if not shutil.which(argv[0]):
            raise ktap.Skip(f"{argv[0]} is not installed")
        # Its last characters look like hex themselves.
        for extra in range(16):
            raw = MESSAGE + (b"abcd " * 4)[:extra]
            text = subprocess.run(argv, input=raw, capture_output=True, check=True).stdout
            got = decode(text + text)
            expect_paths(got, 2)
            ktap.eq(got[1]["message"].get("trailing", ""), raw[len(MESSAGE):].hex())
    ktap.add(f"dump.{argv[0]}", case)


dump_case("xxd")
dump_case("hexdump", "-Cv")
dump_case("od", "-Ax", "-tx1", "-v")


@ktap.case
def dump_in_the_layout_of_tcpdump():
    raw = bytes(PATH)
    text = "01:46:40.000000 IP 192.0.2.1 > 192.0.2.9: \n\tRSVPv1 Path Message (1)\n"
    text += "".join(f"\t{at:#06x}:  {raw[at:at + 16].hex(' ', -2)}\n"
                    for at in range(0, len(raw), 16))
    expect_paths(decode(text + text), 2)


@ktap.case
def bad_hex_is_named_by_line_and_does_not_stop_the_rest():
    good = MESSAGE.hex()
    got = decode(f"{good}\n1001 zz\n100\n{good[:40]}\n{good}\n", status=1)
    ktap.eq([(packet["line"], damage(packet)) for packet in got],
            [(1, []), (2, [(2, "line 2, column 6: expected pairs of hex digits")]),
             (3, [(0, "line 3, column 1: expected pairs of hex digits")]),
             (4, [(6, "the message has length 88, but only 20 bytes are here")]), (5, [])])


@ktap.case
def dump_with_a_line_missing():
    lines = [f"{at:04x}  {MESSAGE[at:at + 16].hex(' ')}\n" for at in range(0, len(MESSAGE), 16)]
    bad, good = decode("".join(lines[:1] + lines[2:] + lines), status=1)
    ktap.eq(damage(bad), [(16, "line 2 goes on from offset 32 instead")])
    expect_paths([good], 1)


ktap.main()
