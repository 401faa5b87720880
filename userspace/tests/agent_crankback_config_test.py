#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""[crankback] and [detour NAME] in the agent's file."""

import subprocess

from lib import ktap


@ktap.case
def faults_name_their_line() -> None:
    for text, line, words in (
            ("[crankback]\nrouter-id = 2001:db8::1", 2, "IPv4 address"),
            ("[crankback]\nrouter-id = 0", 2, "not 0"),
            ("[crankback]\nospf-area = 4294967296", 2, "32-bit"),
            ("[crankback]\nisis-area = 49.001", 2, "1 to 13 bytes"),
            ("[crankback]\nisis-area = 49.", 2, "1 to 13 bytes"),
            ("[crankback]\nisis-area = 49" + ".00" * 13, 2, "1 to 13 bytes"),
            ("[crankback]\nisis-area = 49" + ".00" * 12 + "\nstagger = 2s", 3, "the most is 1s"),
            ("[crankback]\nretry-limit = 65", 2, "1..64"),
            ("[crankback]\nhistory-timeout = 0", 2, "10ms"),
            ("[crankback]\ntrust-proposed = all, 10.0.0.0/8", 2, "alone"),
            ("[detour d]\npath = 10.0.0.1", 1, "needs 'to'"),
            ("[detour d]\nto = 10.0.0.0/8\npath = dynamic", 3, "address family"),
            ("[detour d]\nto = 10.0.0.0/8, ::/0\npath = 10.0.0.1", 2, "one address family"),
            ("[detour d]\nto = 10.0.0.0/8\npath =" + " 10.0.0.1" * 65, 3, "64 hops")):
        done = subprocess.run(["rsvp-agent", "--print", "/dev/stdin"], input=text, text=True,
                              capture_output=True, check=False)
        ktap.check(done.returncode == 1 and f"stdin:{line}: " in done.stderr
                   and words in done.stderr, f"{text!r} gave {done.stderr!r}")


ktap.main()
