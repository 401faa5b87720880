#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""INTEGRITY (RFC 2747, 3097) on the wire. Digests are Python's."""

import time
from dataclasses import replace

from lib import ktap, rig
from lib import objects as o
from lib.diagnostic import Query
from lib.flow import Flow
from lib.integrity import (CHALLENGE_TYPE, HF, RESPONSE_TYPE, Key, challenge, key_id_of,
                           number_of)
from lib.message import (ACK, DREP, DREQ, HELLO, MAX_LENGTH, PATH, PATH_ERR, PATH_TEAR, RESV,
                         RESV_CONF, RESV_ERR, RESV_TEAR, Message, Obj, bundle)
from lib.packet import IPV4, Packet
from lib.relay import Rig, with_lih


class Keyed(Rig):
    """r has one key on its link to a, and another on its link to c."""

    def __init__(self, fam, **terms):
        super().__init__(fam)
        self.module = self.r.module
        self.up = Key(algorithm="md5").give(self.module, "to-a", **terms)
        self.down = Key(0, bytes(range(256))).give(self.module, "to-c", **terms)
        self.at_a, self.at_c = self.a.end.capture(), self.c.end.capture()
        self.path = self.a.path(self.flow)
        self.error = self.flow.path_err(o.error_spec(self.c.addr, 2, 5))

    def offer(self, message, **counts):
        """From a, as a Path travels."""
        with self.r.counts(**counts):
            self.a.send_down(self.flow, message)

    def accepts(self, message):
        self.offer(message, integrity_verified=1, rx_path=1)

    def drops(self, message, counter):
        self.offer(message, **{counter: 1}, integrity_verified=0, rx_path=0, passed=0)

    def signal(self):
        self.accepts(self.up.sign(self.path))
        sent = self.down.check(self.at_c.recv(PATH).message)
        self.c.given = o.parse_hop(sent.one(o.RSVP_HOP))[1]
        return sent

    def shake(self, sequence):
        """Answer the challenge that a has been sent."""
        with self.r.counts(handshake_done=1):
            self.a.send(self.up.answer(self.at_a.recv(CHALLENGE_TYPE).message, sequence))


@ktap.each_family
def every_message_is_verified_and_signed_anew(fam):
    t = Keyed(fam)
    ktap.eq(with_lih(t.signal(), 0), t.c.down(t.flow, t.path).message)
    t.c.send(t.down.sign(resv := t.c.resv(t.flow)))
    ktap.eq(t.up.check(t.at_a.recv(RESV).message), t.a.up(resv).message)
    t.c.send(t.down.sign(t.error))
    ktap.eq(t.up.check(t.at_a.recv(PATH_ERR).message), t.error)
    t.a.send(t.up.sign(t.flow.resv_err(t.a.addr, o.error_spec(t.a.addr, 1, 2), lih=t.a.lih)))
    t.down.check(t.at_c.recv(RESV_ERR).message)
    t.a.end.inject(Packet.of(t.a.addr, t.dst, t.up.sign(t.flow.resv_conf(t.a.addr, t.dst)), True))
    t.down.check(t.at_c.recv(RESV_CONF).message)
    t.c.send(t.down.sign(t.c.resv_tear(t.flow)))
    t.up.check(t.at_a.recv(RESV_TEAR).message)
    t.a.send(t.up.sign(Message(HELLO, [o.hello(7)])))
    t.up.check(t.at_a.recv(HELLO).message)
    tear = t.a.path_tear(t.flow).before(o.SESSION, o.message_id(9, 2, True))
    t.a.send_down(t.flow, t.up.sign(tear))
    t.down.check(t.at_c.recv(PATH_TEAR).message)
    t.up.check(t.at_a.recv(ACK).message)
    t.holds(0, 0)


@ktap.each_family
def unsigned_wrong_and_replayed_are_dropped(fam):
    t = Keyed(fam)
    events = t.r.events()
    good = t.up.sign(t.path)
    integrity = good.one(o.INTEGRITY)
    cases = [(t.path, "missing"),
             (good.swap(integrity._replace(ctype=2)), "missing"),
             (good.swap(integrity._replace(body=integrity.body[:12])), "missing"),
             (replace(t.up, id=5).sign(t.path), "unknown_key"),
             (t.down.sign(t.path), "unknown_key"),
             (replace(t.up, secret=b"correct horsf").sign(t.path), "bad_digest"),
             (replace(t.up, algorithm="sha256").sign(t.path), "bad_digest"),
             (good.swap(integrity._replace(body=integrity.body[:-4])), "bad_digest"),
             (good.swap(o.tspec(1)), "bad_digest"),
             (good.with_ttl(63), "bad_digest"),
             (t.up.sign(t.path.swap(o.hop(t.a.router))), "replayed")]
    for message, cause in cases:
        t.drops(message, f"integrity_{cause}")
    ktap.eq([(each.kind, each.reason, each.ifindex) for each in events.drain()],
            [("unauthentic", f"integrity_{cause}", t.a.end.peer.index) for _, cause in cases])
    t.holds(0, 0)
    ktap.eq(t.at_a.drain() + t.at_c.drain(), [])
    t.accepts(good)
    t.drops(good, "integrity_replayed")
    with t.r.counts(integrity_missing=1, path_torn=0):
        t.a.send_down(t.flow, t.a.path_tear(t.flow))


@ktap.case
def window_allows_some_reordering():
    t = Keyed(IPV4, window=3)
    top = 2**64
    for number, fresh in ((top - 9, True), (top - 10, False), (top - 1, True), (5, True),
                          (top - 5, True), (top - 5, False), (top - 7, False), (2, True),
                          (top - 3, False), (5, False), (2**62, True), (4, True), (3, False)):
        if fresh:
            t.accepts(t.up.sign(t.path, number))
        else:
            t.drops(t.up.sign(t.path, number), "integrity_replayed")
    # Other terms for the same secret forget nothing.
    t.up.give(t.module, "to-a", window=1)
    t.drops(t.up.sign(t.path, 2**62 - 1), "integrity_replayed")
    t.accepts(t.up.sign(t.path, 2**62 + 1))


@ktap.each_family
def each_sender_has_its_own_window(fam):
    t = Keyed(fam)
    other = t.c.alias(fam.pick("192.0.2.77", "2001:db8:77::1"))
    t.signal()
    t.accepts(t.up.sign(t.a.alias(t.a.id).path(Flow.udp(t.a.id, t.dst, 9)), 1))
    t.drops(t.up.sign(t.path, 2), "integrity_replayed")
    # A PathErr names no sender, so neither a copy nor our own may pass under another address.
    with t.r.counts(tx_path_err=1):
        t.c.send(error := t.down.sign(t.error))
    with t.r.counts(integrity_replayed=2, rx_path_err=0):
        other.send(error)
        t.a.send(t.at_a.recv(PATH_ERR).message)


@ktap.each_family
def handshake_comes_before_the_first_message(fam):
    t = Keyed(fam)
    t.drops(t.up.sign(t.path, 10, HF), "integrity_no_handshake")
    asked = t.at_a.recv(CHALLENGE_TYPE)
    ktap.eq((asked.src, asked.dst, asked.message.classes, key_id_of(asked.message)),
            (t.a.router, t.a.addr, [64], t.up.id))
    with t.r.counts(handshake_bad=2, integrity_bad_digest=1, handshake_done=0):
        t.a.send(t.up.answer(challenge(t.up.id, 12345), 50))
        t.a.send(replace(t.up, secret=b"x").answer(asked.message, 50))
        t.a.send(asked.message)
    with t.r.counts(handshake_done=1, integrity_replayed=1):
        for _ in range(2):
            t.a.send(t.up.answer(asked.message, 50))
    t.drops(t.up.sign(t.path, 49, HF), "integrity_replayed")
    t.accepts(t.up.sign(t.path, 51, HF))


@ktap.case
def sender_that_has_lost_its_numbers_shakes_hands_again():
    t = Keyed(IPV4)
    t.drops(t.up.sign(t.path, 500, HF), "integrity_no_handshake")
    t.shake(501)
    # An answer that was held back while the sender went on must not reopen the past.
    t.drops(t.up.sign(t.path, 400, HF), "integrity_replayed")
    held = t.up.answer(t.at_a.recv(CHALLENGE_TYPE).message, 401)
    t.accepts(t.up.sign(t.path, 502, HF))
    with t.r.counts(integrity_replayed=1, handshake_done=0):
        t.a.send(held)
    time.sleep(0.03)  # three ticks of the slowest kernel clock
    t.drops(t.up.sign(t.path, 1, HF), "integrity_replayed")
    t.shake(2)
    t.accepts(t.up.sign(t.path, 3, HF))


@ktap.case
def handshake_is_a_choice():
    t = Keyed(IPV4, handshake="required")
    t.drops(t.up.sign(t.path), "integrity_no_handshake")
    t.up.give(t.module, "to-a", handshake="off")
    t.accepts(t.up.sign(t.path, flags=HF))
    ktap.eq(t.at_a.drain(), [])
    # A message with no HF does not stand in for the handshake.
    t.up.give(t.module, "to-a")
    t.accepts(t.up.sign(t.path))
    t.drops(t.up.sign(t.path, flags=HF), "integrity_no_handshake")


@ktap.each_family
def challenge_is_answered_with_the_key_that_it_names(fam):
    t = Keyed(fam)
    second = Key(1, b"second").give(t.module, "to-a", direction="send")
    for key in t.up, second:
        t.a.send(asked := challenge(key.id, 0x1122334455667788))
        answer = t.at_a.recv(RESPONSE_TYPE)
        ktap.eq((answer.src, key.check(answer.message).objects), (t.a.router, asked.objects))
    with t.r.counts(integrity_unknown_key=1, handshake_bad=1, tx_other=0):
        t.a.send(challenge(2, 1))
        t.a.send(Message(CHALLENGE_TYPE))


@ktap.case
def challenges_and_answers_are_limited_in_rate():
    t = Keyed(IPV4)
    for packet, sent, rate in ((t.flow.downstream(t.up.sign(t.path, 1, HF)), "asked", 20),
                               (Packet.of(t.c.addr, t.c.router, challenge(0, 1)), "answered", 100)):
        before, start, raw = t.module.counters(), time.monotonic(), bytes(packet)
        for _ in range(4 * rate):
            (t.a if rate == 20 else t.c).end.inject(raw)
        moved = {name: value - before[name] for name, value in t.module.counters().items()}
        ktap.eq(moved[f"handshake_{sent}"] + moved["handshake_limited"], 4 * rate)
        ktap.check(rate <= moved[f"handshake_{sent}"] <= rate * (1.1 + time.monotonic() - start),
                   f"{moved[f'handshake_{sent}']} were {sent}")


@ktap.each_family
def neighbours_key_hides_the_interfaces(fam):
    t = Keyed(fam)
    for_a = Key(7, b"for a").give(t.module, peer=t.a.addr)
    for_c = Key(8, b"for c").give(t.module, "to-c", t.c.addr)
    t.drops(t.up.sign(t.path), "integrity_unknown_key")
    t.accepts(for_a.sign(t.path))
    for_c.check(t.at_c.recv(PATH).message)
    # With no gateway, the neighbour is the session's destination.
    direct = Flow.udp(t.a.id, t.c.addr)
    t.at_c.clear()
    t.a.send_down(direct, for_a.sign(t.a.path(direct)))
    for_c.check(next(each.message for each in iter(t.at_c.recv, None) if each.dst == t.c.addr))


@ktap.case
def only_keyed_interfaces_are_closed():
    t = Rig(IPV4)
    Key().give(t.r.module, "to-d", "192.0.2.77")
    Key().give(t.r.module, "to-a", direction="send")
    Key().give(t.r.module, "to-c", direction="receive")
    with t.r.counts(integrity_signed=0, integrity_verified=0):
        t.signal(t.flow)
    with t.r.counts(integrity_missing=2, tx_no_key=1):
        t.c.send(t.c.resv(t.flow))
        t.d.send(Message(HELLO, [o.hello(7)]))
        t.a.send_down(to_d := Flow.udp(t.a.id, t.d.addr), t.a.path(to_d))
    t.d.expect()


@ktap.case
def bundle_is_signed_whole_or_in_parts():
    t = Keyed(IPV4)
    hello = Message(HELLO, [o.hello(7)])

    def send(raw, **counts):
        with t.r.counts(**counts):
            t.a.end.inject(Packet(t.a.addr, t.a.router, raw))
    send(bundle(t.path, t.up.sign(hello)), integrity_missing=1, integrity_verified=1, rx_path=0)
    send(replace(t.up, secret=b"x").sign_bytes(bundle(t.path)), integrity_bad_digest=1, rx_path=0)
    send(whole := t.up.sign_bytes(bundle(t.path, hello)), integrity_verified=1, path_new=1)
    send(whole, integrity_replayed=1, rx_path=0)


@ktap.case
def forged_multicast_is_not_learned():
    t = Keyed(IPV4)
    group = Flow.udp(t.a.id, "232.1.1.1")
    with t.r.counts(integrity_missing=1, path_new=0):
        t.a.send_down(group, t.a.path(group))
    with t.r.counts(integrity_verified=1, path_new=1):
        t.a.send_down(group, t.up.sign(t.a.path(group)))


@ktap.each_family
def large_messages(fam):
    t = Keyed(fam)

    def sized(total):
        return t.up.sign(t.path.plus(Obj(250, 1, bytes(total - t.path.size - 4))))
    # The longer digest on the way out is the last thing that fits.
    t.accepts(sized(MAX_LENGTH - 52))
    ktap.eq(t.down.check(t.at_c.recv(PATH).message).size, MAX_LENGTH - 52)
    with t.r.counts(integrity_verified=1, tx_too_big=1, tx_path=0):
        t.a.send_down(t.flow, sized(MAX_LENGTH - 48))


@ktap.each_family
def diagnostics_in_transit(fam):
    t = Keyed(fam)
    t.signal()
    query = Query(t.flow.session, o.hop(t.c.addr), t.c.router, t.flow.sender, t.c.addr, 4000,
                  route=[])
    with t.r.counts(integrity_missing=1, rx_dreq=0):
        t.c.send(query.message())
    t.c.send(t.down.sign(query.message()))
    passed = Query.parse(t.up.check(t.at_a.recv(DREQ).message))
    requester = t.c.end.node.listen(fam, 4000)
    # A reply's RSVP_HOP is not its sender's.
    t.a.send(t.up.sign(replace(passed, type=DREP, pointer=0).message()))
    ktap.eq(Query.parse(t.down.check(requester.recv().message)).responses, passed.responses)

    # Path MTU leaves room for the INTEGRITY.
    limit = fam.pick(28, 48) + passed.message().size + 48
    t.c.send(t.down.sign(replace(query, mtu=limit).message()))
    ktap.check(Query.parse(t.at_a.recv(DREQ).message).responses[0].error, "no R-error")


@ktap.each_family
def observe_changes_nothing_but_signs_its_own(fam):
    t = rig.Rig(fam)
    key = Key()
    for name in "to-up", "to-down":
        key.give(t.r.module, name)
    with t.r.counts(integrity_missing=0, integrity_bad_digest=0, path_new=1, tx_other=0):
        for path in t.path(), replace(key, secret=b"x").sign(t.path(), flags=HF):
            t.send_path(path)
            ktap.eq(t.downstream.recv(PATH).message, path)
        t.tell(t.down, challenge(key.id, 1))
    with t.r.counts(integrity_missing=1, dreq_forwarded=1):
        t.ask(t.query())
        t.tell(t.down, key.sign(t.query().message(), flags=HF))
    key.check(t.upstream.recv(DREQ).message, flags=0)


@ktap.case
def numbers_follow_the_clock():
    t = Keyed(IPV4)
    before = time.time()
    for _ in range(3):
        t.accepts(t.up.sign(t.path))
    numbers = [number_of(t.at_c.recv(PATH).message) for _ in range(3)]
    ktap.eq(numbers, sorted(set(numbers)))
    for number in numbers:
        ktap.check(before - 0.001 < number / 2**32 - 2208988800 < time.time(), hex(number))


@ktap.case
def at_most_256_senders_for_a_key():
    t = Keyed(IPV4)
    with t.r.counts(integrity_verified=256, limit_key_senders=1):
        for host in range(257):
            sender = t.c.alias(f"198.18.{host // 200}.{1 + host % 200}")
            sender.send(t.down.sign(t.error))


ktap.main()
