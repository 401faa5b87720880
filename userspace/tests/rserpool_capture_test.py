#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""How rserpool-msg finds messages in captures: links, fragments, SCTP chunks and TCP streams."""

import gzip
import struct

from ctl_fixture import BILLENNIUM, COOKED, COOKED2, ETHERNET, MACS, MPLS, ethernet, flow, pcap, udp
from lib import ktap
from lib.packet import IPV4
from lib.pcap import Pcapng
from lib.rserpool import check_with_tshark, decode, encode, run
from rserpool_fixture import (BEGIN, END, SYN, data_chunk, i_data_chunk, message, outcome,
                              resolution, sctp, tcp)

A, B, C = resolution("a"), resolution("bb"), resolution("ccc")
LIST_REQUEST = message(5, "00000001 00000002")
SACK = message(3, bytes(12))
MISSING = "a part of the packet is missing"


def found(*frames, args=(), status=0, **form):
    return [(record["frame"], outcome(record))
            for record in decode(pcap(*frames, **form), *args, status=status)]


@ktap.each_family
def record_says_where_and_when(fam):
    for transport, packet in (("sctp", sctp(data_chunk(A, 1), port=3863, fam=fam)),
                              ("tcp", tcp(A, 1, fam=fam)), ("udp", udp(fam, 40000, 3863, A))):
        (record,) = decode(pcap(packet))
        where = {"frame": 1, "time": "2001-09-09T01:46:40.000000Z", "transport": transport,
                 "src": flow(fam).src, "src_port": 40000, "dst": flow(fam).dst, "dst_port": 3863}
        ktap.eq({key: record[key] for key in where}, where)
        ktap.eq(encode([record]), [A])
    ktap.eq(run("decode", stdin=pcap(packet)).stdout.decode().splitlines()[0],
            f"frame 1 {where['time']} udp {where['src']} port 40000 > {where['dst']} port 3863")


@ktap.each_family
def links(fam):
    packet = sctp(data_chunk(A, 1), fam=fam)
    raw, kind = bytes(packet), struct.pack("!H", fam.ethertype)
    for link, frame in ((ETHERNET, ethernet(packet) + bytes(6)),
                        (ETHERNET, MACS + bytes.fromhex("88a80001 81000002") + kind + raw),
                        (COOKED, bytes(14) + kind + raw), (COOKED2, kind + bytes(18) + raw),
                        (0, bytes(4) + raw), (108, bytes(4) + raw), (fam.pick(228, 229), raw)):
        ktap.eq(found(b"\x45", frame, link=link), [(2, "a")], f"link type {link}")


@ktap.case
def file_formats():
    packet = sctp(data_chunk(A, 1))
    for order in "<>":
        for magic in (0xA1B2C3D4, 0xA1B23C4D):
            ktap.eq(found(packet, order=order, magic=magic), [(1, "a")])
        ng = Pcapng(order)
        stamp = BILLENNIUM * 10**9 + 123456789
        records = decode(ng.section() + ng.interface(ETHERNET, 9)
                         + ng.packet(ethernet(packet), 0, stamp)
                         + ng.packet(ethernet(tcp(B, 1)), 0, stamp))
        ktap.eq([(record["time"], outcome(record)) for record in records],
                [("2001-09-09T01:46:40.123456Z", handle) for handle in ("a", "bb")])


@ktap.case
def unreadable_captures_say_why():
    whole = pcap(sctp(data_chunk(A, 1)), sctp(data_chunk(B, 2)))
    for data, words in ((whole[:10], "truncated"), (pcap(link=MPLS), "cannot read frames of MPLS"),
                        (gzip.compress(whole), "pipe it through zcat"),
                        (b"\x7fELF", "it is not hex, pcap or pcapng")):
        done = run("decode", stdin=data)
        ktap.check((done.returncode, done.stdout) == (1, b"") and words in done.stderr.decode(),
                   str(done))
    good, cut = decode(whole[:-1], status=1)
    ktap.eq((outcome(good), cut["frame"], "truncated" in outcome(cut)[1]), ("a", 2, True))


@ktap.case
def protocol_comes_from_the_ppid_and_then_the_port():
    ktap.eq(found(sctp(data_chunk(LIST_REQUEST, 1, 12), port=3863),
                  sctp(data_chunk(A, 2, 11), port=9901), sctp(data_chunk(B, 3, 0), port=3863),
                  sctp(data_chunk(LIST_REQUEST, 4, 0), port=9901), sctp(data_chunk(C, 5, 0)),
                  tcp(LIST_REQUEST, 1, ports=(9901, 40000)), tcp(C, 1, ports=(40000, 80))),
            [(1, "ENRP_LIST_REQUEST"), (2, "a"), (3, "bb"), (4, "ENRP_LIST_REQUEST"),
             (6, "ENRP_LIST_REQUEST")])


@ktap.case
def another_port():
    packet = tcp(LIST_REQUEST, 1, ports=(40000, 7000))
    ktap.eq(run("decode", stdin=pcap(packet)).stderr.decode(), "rserpool-msg: standard input: "
            "no ASAP or ENRP in 1 frames; for another port, give --port\n")
    ktap.eq(found(packet, tcp(A, 1), args=("--port", "7000", "--protocol", "enrp")),
            [(1, "ENRP_LIST_REQUEST"), (2, "a")])


@ktap.case
def draft_in_a_capture():
    raw = bytes.fromhex("2a00000c 00070008 61626300")
    ktap.eq(found(sctp(data_chunk(raw, 1)), tcp(raw, 1), args=("--dialect", "draft")),
            [(1, "abc"), (2, "abc")])


@ktap.case
def sctp_bundles_and_retransmissions():
    datagrams = [bytes(packet) for packet in (
        sctp(SACK, data_chunk(A, 1), data_chunk(b"other", 2, 99), data_chunk(B, 3)),
        sctp(data_chunk(B, 3), data_chunk(B, 4)), sctp(data_chunk(A, 1), port=5001, tag=2))]
    ktap.eq(found(*datagrams), [(1, "a"), (1, "bb"), (2, "bb"), (3, "a")])
    ktap.eq(check_with_tshark(datagrams, decode(pcap(*datagrams))), [A, B, B, A])


@ktap.case
def sctp_in_udp():
    ktap.eq(found(udp(IPV4, 9899, 9899, sctp(data_chunk(A, 1)).payload)), [(1, "a")])


@ktap.case
def sctp_fragments_in_any_order():
    first, middle, last = (sctp(data_chunk(part, tsn, flags=flags)) for part, tsn, flags in (
        (C[:3], 0xFFFFFFFF, BEGIN), (C[3:9], 0, 0), (C[9:], 1, END)))
    ktap.eq(found(last, first, first, middle, middle), [(4, "ccc")])
    ktap.eq(found(first, last, status=1), [(2, (3, "2 SCTP fragments make no whole message"))])


@ktap.case
def sctp_interleaved_fragments():
    ktap.eq(found(sctp(i_data_chunk(A[:5], 1, 7, 11, BEGIN), i_data_chunk(B[:6], 2, 8, 11, BEGIN)),
                  sctp(i_data_chunk(b"else", 3, 9, 99, BEGIN), i_data_chunk(b"!", 4, 9, 1, END)),
                  sctp(i_data_chunk(B[6:], 5, 8, 1, END)), sctp(i_data_chunk(A[5:], 6, 7, 1, END))),
            [(3, "bb"), (4, "a")])


@ktap.each_family
def ip_fragments(fam):
    handle = "x" * 3000
    parts = sctp(data_chunk(resolution(handle), 1), fam=fam).fragments(1280)
    ktap.eq(found(*reversed(parts)), [(3, handle)])
    ((_, (_, cause)),) = found(parts[0], parts[2], status=1)
    ktap.eq(cause, MISSING)


@ktap.case
def short_snapshot_is_not_blamed_on_the_sender():
    for packet in (sctp(data_chunk(A, 1)), tcp(A, 1), udp(IPV4, 3863, 3863, A)):
        ktap.eq(found(bytes(packet)[:-4], status=1), [(1, (8, MISSING))])


@ktap.case
def damage_spoils_one_message():
    ktap.eq(found(sctp(data_chunk(message(5), 1), data_chunk(A, 2)), tcp(message(5) + B, 1),
                  status=1),
            [(1, (4, "ASAP_HANDLE_RESOLUTION lacks its pool_handle")), (1, "a"),
             (2, (4, "ASAP_HANDLE_RESOLUTION lacks its pool_handle")), (2, "bb")])


@ktap.case
def tcp_stream_cut_anywhere():
    # The length of the first leaves its padding out.
    stream = bytes.fromhex("05000009 00090005 61000000") + B
    segments = [tcp(part, seq, ports=(1000 + cut, 3863)) for cut in range(1, len(stream))
                for part, seq in ((stream[:cut], -5), (stream[cut:], cut - 5))]
    ktap.eq([what for _, what in found(*segments)], ["a", "bb"] * (len(stream) - 1))


@ktap.case
def tcp_reordered_repeated_and_overlapping():
    stream = A + B + C
    ktap.eq(found(tcp(b"", 99, SYN), tcp(stream[20:], 120), tcp(stream[:14], 100),
                  tcp(stream[:14], 100), tcp(stream[10:22], 110), tcp(stream, 100)),
            [(3, "a"), (5, "bb"), (5, "ccc")])


@ktap.case
def tcp_directions_and_connections_are_apart():
    ktap.eq(found(tcp(A[:6], 1), tcp(B, 1, ports=(3863, 40000)), tcp(A[6:], 7),
                  tcp(b"", 4, SYN), tcp(C, 5)), [(2, "bb"), (3, "a"), (5, "ccc")])


@ktap.case
def tcp_losses_are_reported():
    ktap.eq(found(tcp(A + B[:5], 0), tcp(C, 24), status=1),
            [(1, "a"), (2, (5, "7 bytes of the TCP stream were not captured")), (2, "ccc")])
    ktap.eq(found(tcp(A[:8], 0), status=1),
            [(1, (0, "the message has length 12, but the input ends after 8 bytes of it"))])


@ktap.case
def oldest_of_too_many_flows_is_reported_and_forgotten():
    def first_is_whole(flows):
        starts = [tcp(A[:8], 0, ports=(10000 + n, 3863)) for n in range(flows)]
        records = found(*starts, tcp(A[8:], 8, ports=(10000, 3863)), status=1)
        ktap.check(len(records) >= flows, "a flow went unreported")
        return (flows + 1, "a") in records
    ktap.eq((first_is_whole(1024), first_is_whole(1025)), (True, False))


@ktap.case
def gap_is_given_up_when_too_much_waits():
    later = [tcp(B, 12 * n) for n in range(2, 1030)]
    records = found(tcp(A, 0), *later, status=1)
    ktap.eq((records[1], len(records)),
            ((1025, (0, "12 bytes of the TCP stream were not captured")), 2 + len(later)))


ktap.main()
