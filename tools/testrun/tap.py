# SPDX-License-Identifier: GPL-2.0
"""From the TAP or KTAP that a test program prints to its results."""

import re
from dataclasses import dataclass, field
from typing import Literal

Outcome = Literal["passed", "failed", "skipped"]

_PLAN = re.compile(r"1\.\.(\d+)\s*(#.*)?")
_RESULT = re.compile(r"(not )?ok \d+\b(?: -)? ?(.*?)\s*(?:# (?i:(SKIP))\b\s*(.*))?")


@dataclass(frozen=True)
class Result:
    """`detail` is a failure's diagnostics, or the reason for a skip."""

    name: str
    outcome: Outcome
    detail: list[str] = field(default_factory=list)


def parse(lines: list[str], ending: str = "", notes_follow: bool = False) -> list[Result]:
    """The results of one program, and one more failure if it did not run its course.

    `ending` says how the program ended, unless it was with success. Several plans add up.
    Diagnostics come before their result in KTAP, and after it with `notes_follow`.
    """
    results: list[Result] = []
    plans: list[int] = []
    notes: list[str] = []
    for line in lines:
        if plan := _PLAN.fullmatch(line):
            plans.append(int(plan[1]))
            notes = []
        elif found := _RESULT.fullmatch(line):
            failed, name, skipped, reason = found.groups()
            before, notes = notes, []
            # cmocka reports a skip as "not ok N # SKIP name".
            if skipped and not (failed and name):
                results.append(Result(name or reason, "skipped", [reason] if name else []))
            elif failed:
                results.append(Result(name, "failed", notes if notes_follow else before))
            else:
                results.append(Result(name, "passed"))
        else:
            notes.append(line)

    faults = []
    if not plans:
        faults.append("printed no plan")
    elif sum(plans) != len(results):
        faults.append(f"planned {sum(plans)} results and printed {len(results)}")
    elif not results:
        faults.append("has no cases")
    # A failed case explains a bad exit status.
    if ending and (faults or all(result.outcome != "failed" for result in results)):
        faults.insert(0, ending)
    if faults:
        results.append(Result(f"({', '.join(faults)})", "failed", notes))
    return results
