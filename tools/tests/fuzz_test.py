#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A short pass of each fuzz target from its seeds. 'make fuzz' is the long one."""

import functools
import shutil
import subprocess

from fuzz.targets import BUILD, CODEC, TARGETS, TOP, covered, run
from lib import ktap

# Executions, and the percentage of its lines below which a target has lost its way in.
PASSES = {
    "codec": (10000, 50), "relay": (10000, 50), "diag": (5000, 90), "objects": (1000, 80),
    "decode": (1000, 80), "reply": (1000, 70), "config": (1000, 80), "rserpool": (10000, 80),
    "rserpool_msg": (1000, 75),
}


@functools.cache
def result_of(name):
    work = BUILD / "short" / name
    shutil.rmtree(work, ignore_errors=True)
    return run(TARGETS[name], work, "-seed=1", f"-runs={PASSES[name][0]}")


def check_coverage(sources, least, *results):
    reached, lines = covered(sources, *results)
    ktap.note(f"{reached} of {lines} lines")
    ktap.check(100 * reached >= least * lines > 0, f"less than {least}% of {sources}")


def passes(name):
    result, (executions, least) = result_of(name), PASSES[name]
    ktap.check(not result.fault, result.fault)
    ktap.check(result.executions >= executions, f"only {result.executions} executions")
    check_coverage(TARGETS[name].sources, least, result)


for source in sorted(TOP.glob("tools/fuzz/*_fuzz.c")):
    target = source.stem.removesuffix("_fuzz")
    ktap.add(target, functools.partial(passes, target))


@ktap.case
def together_they_cover_the_codec():
    check_coverage("kmod/wire/", 95, *map(result_of, CODEC))


subprocess.run(["make", "-s", "fuzz-targets"], cwd=TOP, check=True, stdout=subprocess.DEVNULL)
ktap.main()
