#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What rsvpctl decode makes of a datagram: fragments, UDP, Bundle, and damage."""

import itertools
import struct
from dataclasses import replace

from ctl_fixture import (BILLENNIUM, ETHERNET, damage, decode, ethernet, flow, objects, path, pcap,
                         record, run, udp)
from lib import ktap
from lib import objects as o
from lib.diagnostic import Query, Response
from lib.message import DREP, HELLO, MAX_LENGTH, Message, Obj, bundle, seal
from lib.packet import IPV4, IPV6

FLOW = flow(IPV4)
PATH = FLOW.path(FLOW.src)


def long_path(fam, size=3000, fill=1):
    message = path(fam).message
    padding = Obj(250, 1, bytes([fill]) * (size - message.size - 4))
    return flow(fam).downstream(message.plus(padding))


def reply(fam, hops=1):
    f = flow(fam)
    responses = [Response(f.src, f.dst, fam.zero, [o.tspec()], d_ttl=n) for n in range(hops)]
    return bytes(Query(f.session, o.hop(f.dst), f.dst, f.sender, f.dst, 50000, hop_count=hops,
                       responses=responses, type=DREP).message())


@ktap.case
def text_of_a_packet():
    hello = FLOW.downstream(Message(HELLO, [o.hello(1, 2), Obj(250, 9, b"abcd")]))
    done = run("decode", stdin=pcap(hello, replace(hello, payload=b"\x20" + bytes(7))))
    ktap.eq(done.stdout.decode().splitlines(), [
        "frame 1 2001-09-09T01:46:40.000000Z 192.0.2.1 > 192.0.2.9 ttl 64 router-alert",
        "  Hello: flags 0, send-ttl 64, length 28, checksum good",
        "    HELLO 22/1: src-instance 1, dst-instance 2",
        "    UNKNOWN 250/9: hex 0008fa0961626364",
        "frame 2 2001-09-09T01:46:40.000000Z 192.0.2.1 > 192.0.2.9 ttl 64 router-alert"
        " file-offset 92",
        "  damaged at offset 24: the RSVP version is 2, not 1"])
    ktap.eq((done.returncode, done.stderr),
            (1, b"rsvpctl: standard input: damage in 1 of 2 packets\n"))


@ktap.case
def hostile_text_stays_text():
    error = FLOW.path_err(o.error_spec(FLOW.dst, 33), o.user_error(b"\x1b[2J\n\xe2\x80\xae\xff"))
    escaped = "\\u'001B'[2J\\u'000A'\\u'202E'\\x'FF'"
    ktap.eq(decode(bytes(error).hex())[0]["message"]["objects"][2]["description"], escaped)
    text = run("decode", stdin=bytes(error).hex().encode()).stdout.decode("ascii")
    ktap.check(f'description "{escaped}"\n' in text, text)


@ktap.each_family
def fragments_in_any_order(fam):
    sent = long_path(fam)
    for order in itertools.permutations(sent.fragments(1280)):
        (got,) = decode(pcap(*order))
        ktap.eq((objects(got), got["frame"], got["fragments"], got["router_alert"]),
                (sent.payload[8:], 3, 3, True))


@ktap.each_family
def longest_message(fam):
    sent = long_path(fam, MAX_LENGTH)
    ktap.eq(objects(decode(pcap(*sent.fragments(1280)))[0]), sent.payload[8:])


@ktap.each_family
def interleaved_datagrams(fam):
    one, two = long_path(fam), long_path(fam, fill=2)
    got = decode(pcap(*itertools.chain(*zip(one.fragments(1280), two.fragments(1280)))))
    ktap.eq([objects(each) for each in got], [one.payload[8:], two.payload[8:]])


@ktap.each_family
def fragments_seen_twice_are_no_damage(fam):
    a, b, c = long_path(fam).fragments(1280)
    ktap.eq([got["frame"] for got in decode(pcap(a, a, b, b, c, c))], [5])
    ktap.eq([got["frame"] for got in decode(pcap(a, b, c, a, b, c))], [3, 6])


@ktap.each_family
def identification_used_again(fam):
    one = long_path(fam)
    for two in (long_path(fam, fill=2), long_path(fam, 4000, 2)):
        first, second = one.fragments(1280), replace(two, ident=one.ident).fragments(1280)
        for between in ([], first[-1:]):
            got = decode(pcap(*first, *between, *second))
            ktap.eq([objects(each) for each in got], [one.payload[8:], two.payload[8:]])


@ktap.each_family
def fragments_that_do_not_add_up(fam):
    a, b, c = long_path(fam).fragments(1280)
    for parts, offset, reason in (
            ([a, c], b.offset, "a fragment is missing"),
            ([b, c], 0, "a fragment is missing"),
            ([a, bytes(b)[:-9], c], b.offset, "not captured in full"),
            ([a, replace(b, payload=b.payload[:-1]), c], b.offset, "not a multiple of 8"),
            ([a, replace(c, offset=65528)], b.offset, "beyond the 65535 bytes"),
            ([a, c, replace(b, more=False)], b.offset, "disagree on where"),
            ([a, replace(b, offset=8), b, c], 3000, "overlap, with different bytes")):
        got = decode(pcap(*parts, path(fam)), status=1)
        (bad,) = [each for each in got if damage(each)]
        ktap.eq((len(got), damage(bad)[0][0], bad["src"]), (2, offset, a.src), reason)
        ktap.check(reason in damage(bad)[0][1], f"{reason}: {damage(bad)}")
        if offset:
            ktap.check(objects(bad).startswith(path(fam).payload[8:]), "the part that came is lost")


@ktap.case
def fragments_wait_sixty_seconds():
    a, b = long_path(IPV4, 2000).fragments(1280)
    ktap.eq(decode(pcap(a) + record(b, BILLENNIUM + 60))[0]["fragments"], 2)
    got = decode(pcap(a) + record(b, BILLENNIUM + 61), status=1)
    ktap.eq(damage(got[0]), [(b.offset, "a fragment did not come in time")])


@ktap.case
def at_most_256_datagrams_are_in_pieces():
    firsts, lasts = zip(*(long_path(IPV4, 200).fragments(128) for _ in range(257)))
    ktap.eq(len(decode(pcap(*firsts[1:], *lasts[1:]))), 256)
    got = decode(pcap(*firsts, *lasts[1:]), status=1)
    ktap.eq([(each["frame"], "too many" in damage(each)[0][1]) for each in got if damage(each)],
            [(1, True)])


@ktap.case
def ipv6_extension_headers_inside_fragments():
    sent = long_path(IPV6)
    options = bytes([46, 0, 1, 4, 0, 0, 0, 0])
    (got,) = decode(pcap(*replace(sent, proto=60, payload=options + sent.payload).fragments(1280)))
    ktap.eq(objects(got), sent.payload[8:])


@ktap.each_family
def replies_in_udp(fam):
    for ports in ((3455, 50000), (40000, 50000)):
        for data in (reply(fam), reply(fam, 40)):
            (got,) = decode(pcap(*udp(fam, *ports, data).fragments(1280)))
            ktap.eq((got["src_port"], got["dst_port"], got["message"]["type_name"], objects(got)),
                    (*ports, "DREP", data[8:]))


@ktap.each_family
def other_udp_is_skipped_even_in_pieces(fam):
    other = udp(fam, 53, 50000, b"\x10\x09" + bytes(2000))
    ktap.eq(decode(pcap(other, other.fragments(1280)[0], udp(fam, 1, 2, bytes(PATH)))), [])


@ktap.case
def udp_encapsulation():
    ktap.eq(objects(decode(pcap(udp(IPV4, 1699, 1698, bytes(PATH))))[0]), bytes(PATH)[8:])


@ktap.case
def bundle_of_messages():
    (got,) = decode(bundle(bytes(o.integrity()), PATH, FLOW.resv(FLOW.dst)).hex())
    ktap.eq([each["name"] for each in got["message"]["objects"]], ["INTEGRITY"])
    ktap.eq([(each["type_name"], each["checksum"]) for each in got["message"]["messages"]],
            [("Path", "good"), ("Resv", "good")])


@ktap.case
def damage_in_a_bundle_spares_the_other_messages():
    (got,) = decode(bundle(bundle(PATH), PATH).hex(), status=1)
    ktap.eq(damage(got), [(8, "A Bundle holds another Bundle")])
    ktap.eq(len(got["message"]["messages"][1]["objects"]), len(PATH.objects))


@ktap.case
def no_checksum_is_no_damage():
    raw = bytes(PATH)
    ktap.eq(decode((raw[:2] + bytes(2) + raw[4:]).hex())[0]["message"]["checksum"], "none")


def with_length(at, length):
    raw = bytes(PATH)
    return seal(raw[:at] + struct.pack("!H", length) + raw[at + 2:])


@ktap.case
def damage_is_named_with_its_offset_in_the_frame():
    raw, start = bytes(PATH), 14 + 24
    bad_tlv = o.alarm_spec(FLOW.src, tlvs=o.if_id_tlv(512, b"x"))
    for message, offset, reason, shown in (
            (raw[:7], 0, "too few for an RSVP header", None),
            (raw[:2] + b"\x12\x34" + raw[4:], 2, "the checksum, 0x1234, is wrong", 5),
            (with_length(6, 92), 6, "length 92, but only 88 bytes", 5),
            (with_length(6, 4), 6, "length 4, not a multiple of 4 from 8 up", 5),
            (with_length(20, 0), 20, "RSVP_HOP has length 0", 1),
            (with_length(20, 14), 20, "RSVP_HOP has length 14", 1),
            (with_length(20, 72), 20, "RSVP_HOP has length 72, with 68 bytes left", 1),
            (PATH.swap(Obj(o.RSVP_HOP, 1, bytes(4))), 20, "RSVP_HOP: too short", 5),
            (PATH.before(o.RSVP_HOP, bad_tlv), 20, "ALARM_SPEC: too short", 6),
            (PATH.without(o.SESSION), 0, "requires is absent", 4),
            (PATH.plus(o.user_error()), 0, "class 194 out of place", 6)):
        frames = [ethernet(replace(path(IPV4), payload=bytes(each))) for each in (message, PATH)]
        bad, good = decode(pcap(*frames, link=ETHERNET), status=1)
        ktap.eq([(at - start, reason in why) for at, why in damage(bad)], [(offset, True)],
                f"{reason}: {damage(bad)}")
        ktap.eq(len(bad["message"]["objects"]) if "message" in bad else None, shown, reason)
        ktap.eq((objects(good), damage(good)), (raw[8:], []))


@ktap.each_family
def every_cut_of_a_frame_is_damage(fam):
    frame = ethernet(path(fam))
    got = decode(pcap(*(frame[:size] for size in range(len(frame))), link=ETHERNET), status=1)
    ktap.eq([each["frame"] for each in got if damage(each)], list(range(1, len(frame) + 1)))
    ktap.eq(damage(got[-1])[-1][0], len(frame) - 1)


ktap.main()
