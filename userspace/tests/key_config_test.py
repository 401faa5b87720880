#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Keys as the three programs read them, up to the point where they need the module."""

import subprocess
import tempfile
from pathlib import Path

from lib import ktap

DIRECTORY = tempfile.TemporaryDirectory()
GOOD = {"id": "1", "dev": "eth0", "algorithm": "hmac-md5"}


def saved(name, content):
    path = Path(DIRECTORY.name, name)
    path.write_bytes(content)
    return str(path)


def fails(argv, wanted):
    done = subprocess.run(argv, capture_output=True, text=True, check=False)
    ktap.check(done.returncode == 1 and wanted in done.stderr, f"{argv}: {done}")
    ktap.check("hunter2" not in done.stdout + done.stderr, f"the secret is shown: {done}")
    return done.stderr


def section(name, terms):
    return f"[key {name}]\n" + "".join(f"{k} = {v}\n" for k, v in terms.items() if v)


def both_refuse(changes, wanted, secret=b"hunter2\n"):
    terms = GOOD | {"secret-file": saved("secret", secret)} | changes
    fails(["rsvpctl", "key", "add", *(w for pair in terms.items() if pair[1] for w in pair)],
          wanted)
    config = saved("agent.conf", section("a", terms).encode())
    return fails(["rsvp-agent", "--check", "--config", config], wanted)


@ktap.case
def bad_terms_are_named():
    for changes, wanted in (({"id": None}, "needs 'id'"),
                            ({"id": str(2**48)}, "bad id"),
                            ({"dev": None}, "'dev', 'peer' or both"),
                            ({"dev": "a,b"}, "only 1"),
                            ({"peer": "224.0.0.1"}, "unicast"),
                            ({"algorithm": None}, "'algorithm'"),
                            ({"algorithm": "md4"}, "hmac-md5|hmac-sha-256"),
                            ({"secret-file": None}, "'secret-file'"),
                            ({"secret-file": "/nowhere"}, "No such file"),
                            ({"secret": "hunter2"}, "'secret'"),
                            ({"window": "65"}, "1..64"),
                            ({"start": "2027-02-30"}, "bad start"),
                            ({"end": "2027-01-01T10:00:00+01:00"}, "bad end"),
                            ({"start": "2027-01-02", "end": "2027-01-01"}, "before it starts")):
        both_refuse(changes, wanted)
    ktap.check(":6:" in both_refuse({"end": "soon"}, "bad end"), "the line is not named")


@ktap.case
def bad_secrets_are_named_but_not_shown():
    for secret, wanted in ((b"", "1 to 256 bytes"), (b"\n", "1 to 256 bytes"),
                           (b"hex:", "1 to 256 bytes"), (b"hunter2" * 37, "1 to 256 bytes"),
                           (b"hex:" + b"ab" * 257, "1 to 256 bytes"),
                           (b"hunter2" * 999, "too long"),
                           (b"hunter2\nmore\n", "one line"), (b"hunter2 \n", "a space"),
                           ("hunter2".encode("utf-16"), "UTF-8"), (b"hex:hunter2x", "digits"),
                           (b"hex:abc", "digits")):
        both_refuse({}, wanted, secret)


@ktap.case
def agent_takes_simplex_keys_but_not_one_twice():
    terms = GOOD | {"secret-file": saved("secret", b"hex:" + b"ab" * 256 + b"\r\n")}
    sends = section("a", terms | {"direction": "send"})
    config = saved("agent.conf", (sends + section("b", terms | {"direction": "receive"})).encode())
    subprocess.run(["rsvp-agent", "--check", "--config", config], check=True, capture_output=True)
    config = saved("agent.conf", (sends + section("b", terms)).encode())
    fails(["rsvp-agent", "--check", "--config", config],
          "[key b] has the id, dev and peer of [key a]")


@ktap.case
def rsvptrace_needs_a_whole_key():
    flow = ["127.0.0.1/udp/5004", "127.0.0.2/4000"]
    key = ["--key-id", "1", "--key-algorithm", "hmac-md5",
           "--key-file", saved("secret", b"hunter2")]
    fails(["rsvptrace", *key[:4], *flow], "signing needs")
    for at, value, wanted in ((1, "-1", "bad id"), (3, "md4", "hmac-sha-256"),
                              (5, "/nowhere", "No such")):
        fails(["rsvptrace", *key[:at], value, *key[at + 1:], *flow], wanted)


ktap.main()
