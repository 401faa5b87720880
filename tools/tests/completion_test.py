#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What bash offers for a line, when the completion is called as readline calls it."""

import re
import subprocess

from lib import ktap
from lib.module import CHECKOUT

DRIVER = r"""
. /usr/share/bash-completion/bash_completion
. tools/packaging/completion.bash
compopt() { :; }
COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDS=("${@:2}") COMP_CWORD=$(($# - 2))
read -r _ _ function _ < <(complete -p "$2")
$function "$2"
printf '%s\n' "${COMPREPLY[@]}"
"""


def offers(expected):
    for line, wanted in expected.items():
        # Readline breaks words at colons too.
        words = re.findall(r":+|[^ :]+", line) + [""] * line.endswith(" ")
        done = subprocess.run(["bash", "-c", DRIVER, "bash", line, *words], cwd=CHECKOUT,
                              capture_output=True, text=True, check=False)
        ktap.eq((set(done.stdout.split()), done.stderr), (set(wanted.split()), ""), line)


@ktap.case
def rsvpctl_commands_and_options():
    offers({"rsvpctl s": "show showconf set state stats",
            "rsvpctl -j -n show sh": "show showconf",
            "rsvpctl -n": "-netns",
            "rsvpctl -batch VERS": "VERSION",
            "rsvpctl help de": "decode",
            "rsvpctl alarm ": "show raise clear causes help",
            "rsvpctl decode link c": "cooked cooked2",
            "rsvpctl monitor state m": "malformed",
            "rsvpctl stats explain rx_path_": "rx_path_err rx_path_tear"})


@ktap.case
def rsvpctl_keywords_and_values_by_turns():
    offers({"rsvpctl set mode ": "off observe transit",
            "rsvpctl set mode transit la": "labels",
            "rsvpctl set rate-limit ": "off",
            "rsvpctl set requesters 2001:db8::/32 str": "strict",
            "rsvpctl set hide-alarms eth0,lo": "eth0,lo",
            "rsvpctl state show tunnel 1 o": "origin",
            "rsvpctl key add id 1 algorithm ": "hmac-md5 hmac-sha-256",
            "rsvpctl alarm show so": "source",
            "rsvpctl alarm raise dev lo so": "",
            "rsvpctl alarm raise dev lo cause lossOfSi": "lossOfSignal lossOfSignalX733",
            "rsvpctl alarm raise dev lo text cut ": "",
            "rsvpctl error send PathErr tunnel 1 ent": "enterprise"})


@ktap.case
def the_other_programs():
    offers({"rsvptrace --key-": "--key-id --key-algorithm --key-file",
            "rsvptrace -o default,ad": "default,adspec",
            "rsvp-agent --c": "--config --check",
            "rsvp-agent --config VERS": "VERSION",
            "rserpool-msg -j ": "decode encode",
            "rserpool-msg --dialect d": "draft",
            "rserpool-msg decode VERS": "VERSION"})


ktap.main()
