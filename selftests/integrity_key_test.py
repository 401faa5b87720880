#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""INTEGRITY keys: their lives, and how rsvpctl, the agent and rsvptrace use them."""

import errno
import json
import re
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from lib import ktap, module, topology
from lib.agent import Agent
from lib.ctl import NO_CAPS, refusals
from lib.flow import Flow
from lib.integrity import Key, ids, key_id_of, listed, number_of, remove_all
from lib.message import DREP, PATH, RESV
from lib.module import KEY_DEL, KEY_SET
from lib.netlink import refused
from lib.packet import IPV4
from lib.relay import Rig

SECRET = "a secret that must not leak"


def secret_file(text=SECRET):
    file = tempfile.NamedTemporaryFile(buffering=0)
    ktap.defer(file.close)
    file.write(text.encode())
    return file.name


def sends_with(t):
    """The identifier of the key on the Path to c."""
    wire = t.c.end.capture()
    t.a.send_down(t.flow, t.a.path(t.flow))
    return key_id_of(wire.recv(PATH).message)


@ktap.case
def sender_changes_key_in_the_middle_of_the_overlap():
    t, now = Rig(IPV4), int(time.time())
    for old, new, expected in (((0, 0), (0, 0), 2),
                               ((0, 1000), (500, 0), 1),
                               ((0, 1000), (-500, 0), 1),
                               ((0, 500), (-1000, 0), 2),
                               ((0, 0), (-100, 0), 1),
                               ((0, 0), (-400, 0), 2),
                               ((-100, 0), (0, -50), 1)):
        for key_id, life in (1, old), (2, new):
            start, end = (now + each if each else 0 for each in life)
            Key(key_id).give(t.r.module, "to-c", start=start, end=end)
        ktap.eq(sends_with(t), expected, f"of lives {old} and {new}")


@ktap.case
def receiver_takes_every_live_key_and_no_other():
    t, now = Rig(IPV4), int(time.time())
    for key_id, start, end in ((1, 0, now - 5), (2, 0, now + 900), (3, now - 5, 0),
                               (4, now + 900, 0)):
        Key(key_id).give(t.r.module, "to-a", start=start, end=end)
    with t.r.counts(integrity_verified=2, integrity_unknown_key=2, integrity_last_key=0):
        for key_id in 1, 2, 3, 4:
            t.a.send_down(t.flow, Key(key_id).sign(t.a.path(t.flow)))


@ktap.case
def last_key_outlives_its_end():
    t, now = Rig(IPV4), int(time.time())
    events = t.r.events()
    Key(1).give(t.r.module, "to-a", end=now - 50)
    last = Key(2).give(t.r.module, "to-a", end=now - 5)
    Key(3).give(t.r.module, "to-c", start=now + 900)
    path = t.a.path(t.flow)
    with t.r.counts(integrity_last_key=2, integrity_unknown_key=1, integrity_missing=1, tx_path=0):
        for message in last.sign(path), last.sign(path), Key(1).sign(path), path:
            t.a.send_down(t.flow, message)
    ktap.eq([each.peer for each in events.drain() if each.kind == "last_key_expired"], [t.a.addr])


@ktap.case
def netlink_checks_keys_and_keeps_secrets():
    m = Rig(IPV4).r.module
    key = Key(secret=SECRET.encode())
    for terms in (key.terms(), key.terms("a/b"), key.terms(peer="224.0.0.1"),
                  key.terms("x", start=5, end=5), key.terms("x", window=65),
                  replace(key, id=2**48).terms("x"), replace(key, secret=b"").terms("x"),
                  replace(key, secret=bytes(257)).terms("x")):
        refused(lambda: m.request(KEY_SET, terms), errno.EINVAL, errno.ERANGE)
    refused(lambda: m.request(KEY_DEL, key.terms("x")), errno.ENOKEY)
    for direction, count in ("send", 1), ("receive", 2), ("send", 2), ("both", 1):
        key.give(m, "x", direction=direction)
        ktap.eq(len(listed(m)), count, f"keys after {direction}")
    ktap.eq([value for value in listed(m)[0].values() if key.secret in value], [])
    for key_id in range(1023):
        m.request(KEY_SET, Key(key_id, algorithm="md5").terms("x"))
    refused(lambda: m.request(KEY_SET, key.terms("y")), errno.ENOSPC)
    key.give(m, "x", window=2)
    ktap.eq(ids(m), [key.id, *range(1023)])


@ktap.case
def rsvpctl_adds_shows_and_removes():
    t = Rig(IPV4)
    ktap.defer(lambda: remove_all(t.r.module))
    done = t.r.run("rsvpctl", "-batch", "-", stdin=f"""
        key add id 0x10 dev to-c algorithm hmac-md5 secret-file {secret_file(SECRET + chr(10))}
        key add id 2 peer 2001:db8::9 direction receive algorithm HMAC-SHA-256 window 8 \\
            start 2020-02-29 end 2020-03-01T12:30:00Z handshake required secret-file {secret_file()}
        key show
        showconf""")
    ktap.eq(done.stdout.partition("set")[0], """\
id 16 dev to-c direction both algorithm hmac-md5 window 64 handshake on
    live, heard from 0 senders
id 2 peer 2001:db8::9 direction receive algorithm hmac-sha-256 start 2020-02-29T00:00:00Z \
end 2020-03-01T12:30:00Z window 8 handshake required
    ended, heard from 0 senders
""")
    ktap.check(SECRET not in done.stdout + done.stderr, "the secret is shown")
    wire = t.c.end.capture()
    t.a.send_down(t.flow, t.a.path(t.flow))
    Key(16, SECRET.encode(), "md5").check(wire.recv(PATH).message)

    t.r.run("rsvpctl", *"key add id 16 dev to-c algorithm hmac-md5 secret-file -".split(),
            stdin="\ufeffhex:00fF0a\r\n")
    wire.clear()
    t.a.send_down(t.flow, t.a.path(t.flow))
    Key(16, b"\0\xff\n", "md5").check(wire.recv(PATH).message)
    refusals(t.r, 2, {"key del id 16 dev to-a": "No key has"})
    ktap.eq(t.r.run(*NO_CAPS, "rsvpctl", "key", check=False).returncode, 2)
    t.r.run("rsvpctl", *"key del id 2 peer 2001:db8::9".split())
    ktap.eq(t.r.rsvpctl("key"), [{
        "id": 16, "dev": "to-c", "direction": "both", "algorithm": "hmac-md5", "window": 64,
        "handshake": "on", "state": "live", "senders": 0, "owner": "operator"}])


def section(key_id, dev, path):
    return (f"[key {dev}-{key_id}]\nid = {key_id}\ndev = {dev}\nalgorithm = hmac-sha-256\n"
            f"secret-file = {path}\n")


def writable_memory(pid):
    regions = re.findall(r"^(\w+)-(\w+) rw", Path(f"/proc/{pid}/maps").read_text(), re.M)
    with open(f"/proc/{pid}/mem", "rb", buffering=0) as memory:
        for start, end in regions:
            memory.seek(int(start, 16))
            yield memory.read(int(end, 16) - int(start, 16))


@ktap.case
def agent_keeps_its_keys_in_step():
    t, path = Rig(IPV4), secret_file()
    Key(9).give(t.r.module, "to-d")
    agent = Agent(t.r, section(1, "to-a", path) + section(2, "to-c", path))
    ktap.eq(ids(t.r.module), [9, 1, 2])
    t.a.send_down(t.flow, t.a.path(t.flow))
    ktap.eq(agent.expect("unauthentic"),
            {"reason": "integrity_missing", "dev": "to-a", "peer": t.flow.src, "type": "Path",
             "level": "warning"})

    signed = Key(1, SECRET.encode()).sign(t.a.path(t.flow))
    with t.r.counts(integrity_verified=1, integrity_replayed=1):
        t.a.send_down(t.flow, signed)
        agent.reload(section(1, "to-a", path) + section(3, "to-c", path))
        t.a.send_down(t.flow, signed)
    agent.reload(section(4, "to-a", "/nowhere"), "reload_failed")
    ktap.eq(ids(t.r.module), [9, 1, 3])
    memory = list(writable_memory(agent.process.pid))
    ktap.check(any(path.encode() in each for each in memory), "its memory was not read")
    ktap.eq([each for each in (*memory, agent.log.read_bytes(), agent.stderr.read_bytes())
             if SECRET.encode() in each], [], "the secret is kept or logged")
    agent.stop()
    ktap.eq(ids(t.r.module), [9, 1, 3])
    Agent(t.r)
    ktap.eq(ids(t.r.module), [9])


@ktap.each_family
def routers_shake_hands_roll_over_and_are_traced(fam):
    net = topology.chain("s p q h").reset(p="transit", q="transit")
    s, p, q, h = net.nodes
    flow = Flow.udp(s.router_id(fam), h.router_id(fam))
    for node, dev in (p, "to-q"), (q, "to-p"):
        Key(1).give(node.module, dev)
    Key(5, SECRET.encode(), fam.pick("md5", "sha256")).give(q.module, "to-h")
    at_h = h.to(q).capture()
    path = flow.downstream(flow.path(s.to(p).addr(fam)))
    # The first Path between them is lost to the handshake, and p sends it again.
    s.to(p).inject(path)
    at_h.recv(PATH)
    ktap.eq([node.module.counters()["handshake_done"] > 0 for node in (p, q)], [True, True])

    with q.counts(integrity_no_handshake=0, integrity_unknown_key=0):
        # p has the new key, but is not to use it yet: q asks for its numbers ahead of need.
        Key(2, b"new").give(p.module, "to-q", start=int(time.time()) - 5)
        with q.counts(handshake_done=1):
            Key(2, b"new").give(q.module, "to-p")
            s.to(p).inject(path)
        Key(2, b"new").give(p.module, "to-q")
        between = q.to(p).capture()
        s.to(p).inject(path)
        ktap.wait_for(lambda: key_id_of(between.recv(PATH).message) == 2, "the new key")

    done = h.run("rsvptrace", "-j", "-H", "-m2", "-t10", "-l", q.to(h).addr(fam), "--key-id", "5",
                 "--key-algorithm", fam.pick("hmac-md5", "hmac-sha-256"),
                 "--key-file", secret_file(), f"{flow.dst}/udp/5004", f"{flow.src}/4000",
                 check=False)
    ktap.eq(len(json.loads(done.stdout)["hops"]), 2, done.stdout)
    Key(2, b"new").check(between.recv(DREP).message)


@ktap.case
def numbers_survive_a_reload_of_the_module():
    def first_number():
        with ktap.scope():
            t = Rig(IPV4)
            t.signal(t.flow)
            Key().give(t.r.module, "to-a", direction="send")
            wire = t.a.end.capture()
            t.c.send(t.c.resv(t.flow))
            return number_of(wire.recv(RESV).message)
    before = first_number()
    topology.unload()
    module.load()
    ktap.check(first_number() > before, "the numbers went back")


ktap.main()
