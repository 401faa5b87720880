#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The man pages render cleanly, and name every word that the programs say they take."""

import re
import subprocess
from pathlib import Path

from lib import ktap
from lib.module import CHECKOUT

PAGES = {page.stem: page for page in Path(CHECKOUT, "man").iterdir()}


def output(*argv, stdin=""):
    return subprocess.run(argv, input=stdin, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, check=False).stdout


def rendered(name):
    return re.sub(".\b", "", output("mandoc", "-Tascii", "-Owidth=1000", PAGES[name]))


def all_named(words, text):
    ktap.check(words, "the program listed nothing")
    ktap.eq(sorted(set(words) - set(re.findall(r"[\w-]+", text))), [], "not in the page")


def check_agent(text):
    return output("rsvp-agent", "--check", "--config", "/dev/stdin", stdin=text)


@ktap.case
def no_page_draws_a_warning():
    ktap.eq(output("mandoc", "-Tlint", "-Wwarning", *PAGES.values()), "")


@ktap.case
def every_option_is_named():
    for program in ("rsvpctl", "rsvptrace", "rsvp-agent", "rserpool-msg"):
        listed = re.findall(r"^ +(?:(-\w), )?(--?\w[\w-]*)", output(program, "--help"), re.M)
        all_named([option for pair in listed for option in pair if option], rendered(program))


@ktap.case
def every_command_and_keyword_is_named():
    def listed(*command):
        return re.findall(r"^  ([a-z-]+) ", output("rsvpctl", "help", *command), re.M)
    all_named(listed() + [word for command in listed() for word in listed(command)],
              rendered("rsvpctl"))


@ktap.case
def every_key_is_named_in_its_section():
    sections = dict(re.findall(r"^   \[(.*?)\]\n(.*?)(?=^ {,3}\S)", rendered("rsvp-agent.conf"),
                               re.M | re.S))
    ktap.eq(sorted(sections), sorted(re.findall(r"\[([a-z][\w -]+)\]", check_agent("[?]"))))
    for name in set(sections) - {"user-errors"}:
        keys = check_agent(f"[{name}]\n? = 1").split(" has ")[1].strip().split(", ")
        all_named(keys, sections[name])


@ktap.case
def the_example_file_is_good():
    example = re.search(r"^\.Bd.*?\n(.*?)^\.Ed", PAGES["rsvp-agent.conf"].read_text(), re.M | re.S)
    ktap.eq(check_agent(example[1]), "")


ktap.main()
