#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The sections of the agent's file that describe LSPs."""

import subprocess

from lib import ktap

LSP = "[lsp one]\nfrom = 192.0.2.1\nto = 192.0.2.9\ntunnel-id = 1\n"


def run(text: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(["rsvp-agent", "--print", "/dev/stdin"], input=text, text=True,
                          capture_output=True, check=False)


@ktap.case
def printed_in_one_spelling() -> None:
    printed = run(f"{LSP}path = 10.0.1.2 loose 10.0.2.0/24\npath = dynamic\n"
                  "bandwidth = 2.5 Gbit/s\nadmin-status = down reflect\nsetup-priority = 0\n"
                  "[interface eth0]\nbandwidth = 64k\n").stdout
    ktap.eq(printed, "[interface eth0]\nbandwidth = 64000\n[lsp one]\nbandwidth = 2500000000\n"
            "to = 192.0.2.9\nfrom = 192.0.2.1\ntunnel-id = 1\n"
            "path = 10.0.1.2, loose 10.0.2.0/24 | dynamic\nsetup-priority = 0\n"
            "admin-status = reflect,down\n")
    ktap.eq(run(printed).stdout, printed)


@ktap.case
def faults_name_their_line() -> None:
    other = LSP.replace("one", "two")
    for text, line, words in (
            ("[lsp]", 1, "expected [lsp NAME]"),
            ("[lsp one]\nto = 192.0.2.9", 1, "needs 'from'"),
            (LSP + LSP, 5, "given twice"),
            (LSP + other, 8, "line 1 has tunnel 1"),
            (f"{LSP}steer = 10.0.0.0/8\n{other[:-2]}2\nsteer = 10.0.0.0/8", 10, "10.0.0.0/8"),
            (f"{LSP}steer = 2001:db8::/32", 5, "address family"),
            (f"{LSP}bandwidth = 10MB", 5, "bit/s"),
            (f"{LSP}bandwidth = -1", 5, "bit/s"),
            (f"{LSP}bandwidth = 9T", 5, "up to 8T"),
            (f"{LSP}path = 10.0.0.1, loose", 5, "a hop must follow"),
            (f"{LSP}path = dynamic, 10.0.0.1", 5, "'dynamic' alone"),
            (f"{LSP}setup-priority = 2\nhold-priority = 3", 6, "setup-priority"),
            (f"{LSP}refresh = 0", 5, "10ms"),
            ("[labels]\nfirst = 15", 2, "reserved"),
            ("[labels]\nlast = 99", 2, "above the last"),
            ("[interface eth*]\nbandwidth = 1M", 1, "wildcards"),
            ("[sender s]\nsession = 192.0.2.9/udp/1", 1, "needs 'sender'"),
            ("[receiver r]\nsession = 224.0.0.1/udp/1", 2, "unicast")):
        done = run(text)
        ktap.check(done.returncode == 1 and f"stdin:{line}: " in done.stderr
                   and words in done.stderr, f"{text!r} gave {done.stderr!r}")


ktap.main()
