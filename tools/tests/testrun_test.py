#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The test runner takes nothing for a pass that is not one."""

import functools
import subprocess
import sys
import tempfile
from pathlib import Path

from lib import ktap
from testrun import catalog, tap
from testrun.process import Process

# name: output, how the program ended, the initials of its results
OUTPUTS = {
    "passes": ("KTAP version 1|1..2|ok 1 a|ok 2 b", "", "pp"),
    "failed_case_counts_once": ("1..2|not ok 1 a|ok 2 b", "exit=1", "fp"),
    "skip": ("1..1|ok 1 a # SKIP no captures", "", "s"),
    "cmocka_skip": ("1..2|ok 1 - a|not ok 2 # SKIP b", "", "ps"),
    "failure_with_skip_directive": ("1..1|not ok 1 a # SKIP why", "", "f"),
    "too_few": ("1..3|ok 1 a", "", "pf"),
    "too_few_after_a_failure": ("1..3|not ok 1 a", "exit=1", "ff"),
    "too_many": ("1..1|ok 1 a|ok 2 b", "", "ppf"),
    "no_plan": ("ok 1 a", "", "pf"),
    "no_output": ("", "", "f"),
    "no_cases": ("1..0", "", "f"),
    "bad_status_after_passes": ("1..1|ok 1 a", "exit status 23", "pf"),
    "plans_add_up": ("1..1|ok 1 a|1..2|ok 1 b|ok 2 c", "", "ppp"),
    "nested_results_are_notes": ("1..1|    ok 1 x|# ok 2 y|ok 1 a", "", "p"),
}


def counts(output, ending, expected):
    results = tap.parse(output.split("|"), ending)
    ktap.eq("".join(result.outcome[0] for result in results), expected)


for name, row in OUTPUTS.items():
    ktap.add(f"tap.{name}", functools.partial(counts, *row))


@ktap.case
def diagnostics_go_with_their_case():
    lines = ["1..2", "# before", "not ok 1 a", "# after", "ok 2 b"]
    ktap.eq(tap.parse(lines)[0].detail, ["# before"])
    ktap.eq(tap.parse(lines, notes_follow=True)[0].detail, ["# after"])


@ktap.case
def kunit_runs_on_the_sanitizer_kernel_alone():
    chosen = catalog.select(True, ["default", "sanitizer"], ["kunit"])
    ktap.eq((chosen.host, chosen.guest), ([], {"sanitizer": [catalog.KUNIT]}))


@ktap.case
def kernel_in_parentheses_is_for_a_full_run():
    for full in False, True:
        chosen = catalog.select(False, ["default", "sanitizer"], ["rsvptrace"], full)
        ktap.eq(list(chosen.guest), ["default", "sanitizer"][:1 + full])


@ktap.case
def cases_are_passed_on():
    (test,) = catalog.select(True, [], ["testrun:a", "tools/tests/testrun_test.py:b"]).host
    ktap.eq(test.cases, ("a", "b"))


@ktap.case
def shares_are_opposite_and_leave_no_case_out():
    names = ["a.ipv4", "a.ipv6", "alone", "b.ipv4.x", "b.ipv6.x", "c.ipv6", "d.ipv4"]
    ktap.eq(ktap.share(names, 0), ["a.ipv4", "alone", "b.ipv6.x", "c.ipv6", "d.ipv4"])
    ktap.eq(ktap.share(names, 1), ["a.ipv6", "alone", "b.ipv4.x", "c.ipv6", "d.ipv4"])
    ktap.eq(ktap.share(names[:3], 0), names[:3])


# name: a program, its time limit, its lines and the verdict on it
FORKED = {
    "passes": ("import sys; print(sys.argv[1], end='')", 60, ["# case"], "ok 1 T"),
    "fails": ("raise SystemExit(3)", 60, [], "not ok 1 T # exit=3"),
    "skips": ("raise SystemExit(4)", 60, [], "ok 1 T # SKIP"),
    "is_killed": ("import os; os.kill(os.getpid(), 9)", 60, [], "not ok 1 T # exit=-9"),
    "hangs": ("import signal; signal.pause()", 1, [], "not ok 1 T # TIMEOUT 1 seconds"),
}


def forked(source, seconds, lines, verdict):
    with tempfile.TemporaryDirectory() as directory:
        (program := Path(directory, "x_test.py")).write_text(source)
        call = f"from testrun.suite import *; run(1, Path('{program}'), ['case'], {seconds})"
        done = subprocess.run([sys.executable, "-c", call], capture_output=True, text=True)
    ktap.eq(done.stdout.replace("selftests: nf_rsvp: x_test.py", "T").splitlines(),
            ["# T", *lines, verdict], done.stderr)


for name, row in FORKED.items():
    ktap.add(f"forked_program.{name}", functools.partial(forked, *row))


@ktap.case
def misspelt_name_is_refused():
    try:
        catalog.select(True, ["default"], ["testrun", "no_such_thing"])
    except catalog.SelectionError:
        return
    raise ktap.Failure("the name was accepted")


@ktap.case
def hung_program_is_ended_with_its_children():
    with tempfile.TemporaryDirectory() as directory:
        process = Process(["sh", "-c", "sleep 600 & echo started; wait"], Path(directory, "log"))
        for _ in process.lines():
            process.allow(0.05)
    ktap.check(process.timed_out and process.status, "the program was not stopped")


ktap.main()
