#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What rsvpctl does before it needs the module: help, bad words, batches, explanations."""

import json
import re
import subprocess
from pathlib import Path

from ctl_fixture import run
from lib import ktap
from lib.module import CHECKOUT

PASSED = "Messages left untouched to IP or to a local program"


def commands():
    return re.findall(r"^  ([a-z]+)  ", run("help").stdout.decode(), re.M)


@ktap.case
def help_at_every_level():
    ktap.check({"show", "set", "state", "stats", "decode"} <= set(commands()), str(commands()))
    for name in commands():
        for args in (("help", name), (name, "help"), (name, "--help"), (name, "show", "help")):
            done = run(*args)
            ktap.check(done.returncode == 0 and name.encode() in done.stdout.split(b"\n")[0],
                       f"{args}: {done}")


@ktap.case
def every_command_setting_and_filter_is_documented():
    def listed(*names):
        return [word for name in names
                for word in re.findall(r"^  ([a-z-]+) ", run(name, "help").stdout.decode(), re.M)]

    for name, words in (("rsvpctl", commands() + listed("state", "alarm", "error", "monitor")),
                        ("configuration", listed("set"))):
        page = Path(CHECKOUT, f"docs/{name}.md").read_text()
        ktap.eq([word for word in words if not re.search(f"`{word}[ `]", page)], [], name)


@ktap.case
def bad_words_say_what_is_wanted():
    for line, advice in (("", "Usage: rsvpctl"),
                         ("shwo", "unknown command 'shwo'; try 'rsvpctl help'"),
                         ("-x show", "unknown option '-x'"),
                         ("-n", "option '-n' needs a value"),
                         ("-n ../x show", "not the name of a network namespace"),
                         ("-b - show", "takes its commands from the file"),
                         ("show all", "takes no arguments"),
                         ("set", "needs a setting and a value"),
                         ("set colour red", "unknown setting 'colour'; try 'rsvpctl set help'"),
                         ("set mode", "mode needs a value: off|observe|transit"),
                         ("set mode on", "bad mode 'on': it takes off|observe|transit"),
                         ("set k 256", "it takes 1..255"),
                         ("set rate-limit -1", "it takes 1..4294967295|off"),
                         ("set k 1 k 2", "k is given twice"),
                         ("set mode \x1b[2J", "bad mode '\\u'001B'[2J'"),
                         ("state show colour red", "unknown filter 'colour'"),
                         ("state show tunnel", "tunnel needs a value"),
                         ("state show tunnel 65536", "from 0 to 65535"),
                         ("state show session router", "must be an IPv4 or IPv6 address"),
                         ("state show dev no-such-dev", "'ip link' lists them"),
                         ("alarm rise", "unknown word 'rise'; try 'rsvpctl alarm help'"),
                         ("alarm show source x", "it must be local, path or resv"),
                         ("alarm raise dev lo cause aIS", "needs 'severity NAME'"),
                         ("alarm raise dev lo text a cause aIS", "'cause NAME' before its text"),
                         ("alarm raise cause aIS severity major", "name an interface"),
                         ("alarm clear dev lo vrf default", "by 'dev IF' alone"),
                         ("alarm clear cause luck", "'rsvpctl alarm causes' lists"),
                         ("alarm raise severity cleared", "'rsvpctl alarm clear' clears"),
                         ("alarm raise severity 3", "critical, major, minor or warning"),
                         ("alarm raise node 224.0.0.1", "must be a unicast address"),
                         ("alarm raise node 192.0.2.1 node 192.0.2.2", "at most one IPv4"),
                         ("error send Path", "PathErr, ResvErr or Notify"),
                         ("error send PathErr code 2", "name the LSP"),
                         ("error send PathErr tunnel 1", "needs 'enterprise NUMBER'"),
                         ("error send PathErr tunnel 1 code 2 value 1", "needs 'enterprise"),
                         ("error send PathErr tunnel 1 enterprise 1 code-value 1", "its 'code"),
                         ("error send PathErr to 192.0.2.1", "only a Notify"),
                         ("error send Notify sub-org 256", "from 0 to 255"),
                         ("error send Notify subobject 1:00", "2, 6, 10"),
                         ("error send Notify subobject 1:00zz", "bytes in hex"),
                         ("error send Notify subobject 256:0000", "a type from 0 to 255"),
                         ("monitor luck", "it must be state, alarms,"),
                         ("stats clear", "try 'rsvpctl stats help'"),
                         ("stats explain luck", "'rsvpctl stats explain' lists them")):
        done = run(*line.split())
        ktap.eq((done.returncode, done.stdout), (1, b""), line)
        ktap.check(advice in done.stderr.decode(), f"{line}: {done.stderr.decode()}")


@ktap.case
def every_counter_is_explained():
    header = Path(CHECKOUT, "kmod/uapi/counters.h").read_text()
    ktap.eq(json.loads(run("-j", "stats", "explain").stdout),
            dict(re.findall(r'X\((\w+), "(.*)"\)', header)))
    ktap.eq(run("stats", "explain", "passed").stdout.decode().split(None, 1),
            ["passed", PASSED + "\n"])


@ktap.case
def batch_stops_at_a_failure_unless_forced():
    batch = b"# a remark\n\n  stats 'explain' \"passed\"\r\nset 'k 1\nstats explain passed # again"
    for options, answers in (((), 1), (("-force",), 2)):
        done = run("-j", *options, "-batch", "-", stdin=batch)
        ktap.eq([json.loads(line) for line in done.stdout.splitlines()],
                [{"passed": PASSED}] * answers)
        ktap.eq((done.returncode, done.stderr.decode().splitlines()),
                (1, ["rsvpctl: a quote is not closed", "rsvpctl: -:4: the command failed"]))


@ktap.case
def batch_lines_continue_after_a_backslash():
    done = run("-j", "-batch", "-", stdin=b"# a remark \\\nstats \\\r\n explain \\\npassed")
    ktap.eq((done.returncode, json.loads(done.stdout)), (0, {"passed": PASSED}))


@ktap.case
def causes_are_listed():
    ktap.eq(json.loads(run("-j", "alarm", "causes").stdout)["lossOfSignal"], 8)
    ktap.check(b"   8 lossOfSignal\n" in run("alarm", "causes").stdout, "no lossOfSignal")


@ktap.case
def lost_output_is_a_failure():
    with open("/dev/full", "wb") as full:
        done = subprocess.run(["rsvpctl", "help"], stdout=full, stderr=subprocess.PIPE, check=False)
    ktap.eq((done.returncode, done.stderr),
            (1, b"rsvpctl: cannot write the output: No space left on device\n"))


ktap.main()
