#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The agent's file, through --check and --print, which need no module."""

import re
import subprocess
import tempfile
from pathlib import Path

from lib import ktap
from lib.module import CHECKOUT

SAMPLE = Path(CHECKOUT, "userspace/agent/rsvp-agent.conf")
CLEAN = """[log]
json = /var/log/Agent.json
[user-errors]
32473/0/1 = Lüfter
32473/7/2 = "Card #2; left"
[alarms]
carrier = Eth0,eth1
hold-time = 1500ms
[policy]
mode = transit
rate-limit = off
max-bytes = 2097152
requesters = 192.0.2.0/24,2001:db8::1/128
withhold = ALARM_SPEC,250
"""


def run(text, *args):
    done = subprocess.run(["rsvp-agent", *(args or ("--print", "--config", "/dev/stdin"))],
                          input=text if isinstance(text, bytes) else text.encode(),
                          capture_output=True, timeout=ktap.TIMEOUT, check=False)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def refused(text, line, advice):
    status, out, err = run(text, "--check", "--config", "/dev/stdin")
    ktap.eq((status, out), (1, ""), repr(text[:200]))
    ktap.check(err.startswith(f"rsvp-agent: /dev/stdin:{line}: ") and advice in err
               and err.count("\n") == 1, f"{text[:200]!r}: {err}")


@ktap.case
def nothing_is_valid():
    for text in ("", "\ufeff", "\r\n \t\n", "# only\n; comments", "[policy]\n[log]"):
        ktap.eq(run(text), (0, "", ""), repr(text))
    ktap.eq(run(CLEAN, "--check", "/dev/stdin"), (0, "", ""))


@ktap.case
def encodings_and_line_ends_mean_the_same():
    for text in (CLEAN, "\ufeff" + CLEAN, CLEAN.replace("\n", "\r\n"), CLEAN.replace("\n", "\r"),
                 CLEAN.rstrip(), CLEAN.replace(" = ", "\u00a0=\t"), CLEAN.replace(" = ", "="),
                 CLEAN.replace("\n", "  \n    "), CLEAN.replace("\n", " # note = 1\n"),
                 CLEAN.replace("\n", f"\t;{'x' * 100000}\n"), CLEAN.replace("=", " " * 5000 + "="),
                 ("\ufeff" + CLEAN).encode("utf-16-le"), ("\ufeff" + CLEAN).encode("utf-16-be"),
                 b"# caf\xe9\n" + CLEAN.encode()):
        ktap.eq(run(text), (0, CLEAN, ""), repr(text[:80]))


@ktap.case
def spellings_mean_the_same():
    ktap.eq(run("""[ Policy ];note
                   MODE = "Transit"
                   Rate_Limit = OFF
                   requesters = 192.0.2.0/24,
                   [ALARMS]
                   carrier = Eth0 eth1, Eth0
                   hold-time = 1500 MS
                   [policy]
                   requesters = 2001:DB8:0::1
                   max-bytes = 2 m
                   withhold = alarm-spec, 0xfa, 198
                   [User_Errors]
                   32473/1 = Lüfter
                   0x7ed9/07/2 = "Card #2; left" ; a comment
                   [log]
                   JSON = /var/log/Agent.json"""), (0, CLEAN, ""))


@ktap.case
def awkward_values_are_printed_so_as_to_be_read_again():
    for text in ('[user-errors]\n1/0/2 = Card#2 is "out"\n', '[user-errors]\n1/0/2 =#2 is "out"\n',
                 '[user-errors]\n1/0/2 = " left "\n', '[log]\njson = "/var/log/a "\n',
                 '[alarms]\ncarrier = "#0,eth1"\n'):
        ktap.eq(run(text), (0, text, ""))


@ktap.case
def two_thousand_requesters_and_no_more():
    prefixes = [f"2001:db8:{n:x}::/48" for n in range(1, 2002)]
    line = f"[policy]\nrequesters = {','.join(prefixes[:2000])}\n"
    ktap.eq(run(line), (0, line, ""))
    lines = ["[policy]\n", *(f"requesters = {prefix}\n" for prefix in prefixes)]
    ktap.eq(run("".join(lines[:-1])), (0, line, ""))
    refused("".join(lines), 2002, "room for only 2000")


@ktap.case
def faults_name_their_line_and_cause():
    for text, advice in (
            ("k = 3", "'k' belongs under [policy]"),
            ("[log]\nmode = off", "'mode' belongs under [policy]"),
            ("\n\n[polcy]", "unknown section [polcy]; there are [log]"),
            ("[]", "unknown section []"),
            ("[policy", "expected [SECTION] alone"),
            ("[policy] k = 3", "expected [SECTION] alone"),
            (f"[policy{' ' * 60}x]", "a name as long as"),
            ("[metrics]\r\n\r\nprot = 1",
             "unknown key 'prot'; [metrics] has enable, address, port"),
            ("[policy]\nk = 3\n[log]\n[policy]\nK = 3", "k is given twice: first on line 2"),
            ("[policy]\nk: 3", "expected KEY = VALUE"),
            ("[policy]\n= 3", "expected KEY = VALUE"),
            ("[policy]\nk # = 3", "expected KEY = VALUE"),
            ("[policy]\nk = 3#4", "bad k '3#4': it takes 1..255"),
            ("[policy]\nk = # 3", "k needs a value"),
            ("[policy]\nk = \"3", "quotes must enclose the whole value"),
            ("[policy]\nk = 3\0", "NUL"),
            ("[policy]\nmode = \x1b[2J", "bad mode '\\u'001B'[2J'"),
            ("[policy]\nrequester-share = 101", "it takes 1..100"),
            ("[policy]\nrequesters =", "requesters needs a value"),
            ("[policy]\nrequesters = ,", "requesters needs a value"),
            ("[policy]\nrequesters = ::/0,\n  2001:db8::/32", "give its key again"),
            ("[policy]\nrequesters = 192.0.2.1/24", "bits set beyond its length"),
            ("[policy]\nrequesters = 192.0.2.0/33", "0 to 32"),
            ("[policy]\nrequesters = none", "a prefix is an IPv4 or IPv6 address"),
            ("[policy]\nrequesters = ::/0\nrequesters = all", "must be alone"),
            ("[policy]\nhide-alarms = none, eth0", "must be alone"),
            ("[policy]\nhide-alarms = all", "name each interface"),
            ("[policy]\ninterfaces = none", "name each interface"),
            ("[policy]\ninterfaces = eth*", "no wildcards"),
            ("[policy]\ninterfaces = sixteen-letters-", "at most 15"),
            ("[policy]\nwithhold = 256", "a class is a name"),
            ("[alarms]\nhold-time = 5", "ms, s or min"),
            ("[alarms]\nhold-time = 61min", "up to 60min"),
            ("[alarms]\nseverity = cleared", "indeterminate|critical|major|minor|warning"),
            ("[alarms]\nreporter = 192.0.2.1 192.0.2.2", "one address of each family"),
            ("[alarms]\nreporter = 127.0.0.1", "not loopback"),
            ("[log]\njson = on", "a path with a '/'"),
            ("[metrics]\nport = 65536", "1..65535"),
            ("[user-errors]\n1/65536 = x", "ENTERPRISE/VALUE"),
            ("[user-errors]\n1/2/3/4 = x", "ENTERPRISE/VALUE"),
            ("[user-errors]\n1/2 = x\n1/0/2 = y", "given twice: first on line 2"),
            ("[user-errors]\n1/2 =", "needs a text")):
        refused(text, text.count("\n") + 1, advice)
    refused(b"[user-errors]\n1/2 = L\xfcfter", 2, "not UTF-8")


@ktap.case
def bad_options_and_files_say_what_is_wrong():
    for args, advice in ((("--check", "-c", "/nonexistent"), "/nonexistent: No such file"),
                         (("--check", "-c", "/"), "/: Is a directory"),
                         (("--check", "-c", "/dev/zero"), "larger than 16 MiB"),
                         (("--check", "a", "b"), "only one file"),
                         (("--config",), "a file must follow '--config'"),
                         (("--daemon",), "unknown option '--daemon'")):
        status, _, err = run("", *args)
        ktap.eq((status, advice in err), (1, True), err)


@ktap.case
def sample_is_inert_and_its_examples_are_valid():
    ktap.eq(run(SAMPLE.read_text()), (0, "[log]\nsyslog = on\n[metrics]\nenable = off\n", ""))
    examples = re.sub(r"(?m)^#(?=\S)", "", SAMPLE.read_text())
    with tempfile.NamedTemporaryFile("w", buffering=1) as secret:
        print("a secret", file=secret)
        status, _, err = run(examples.replace("/etc/nf-rsvp/to-lyon.key", secret.name))
    ktap.eq((status, err), (0, ""))


@ktap.case
def every_key_is_in_the_sample_and_the_manual():
    page = Path(CHECKOUT, "docs/configuration.md").read_text()
    sections = set(re.findall(r"\[([a-z-]+)\]", run("[?]")[2])) - {"user-errors"}
    keys = [key for section in sections
            for key in run(f"[{section}]\n? = 1")[2].split(" has ")[1].strip().split(", ")]
    ktap.check({"mode", "port", "carrier", "json"} <= set(keys), str(keys))
    ktap.eq([key for key in keys if f"`{key}`" not in page
             or not re.search(f"(?m)^#?{key} = ", SAMPLE.read_text())], [])


ktap.main()
