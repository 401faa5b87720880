# SPDX-License-Identifier: GPL-2.0
"""Fuzz each target for a while, going on from the corpus of earlier runs."""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor

from .targets import BUILD, CODEC, TARGETS, Result, covered, run

_ROW = "{:<13} {:>12} {:>8}  {}"


def _coverage(sources: str, *results: Result) -> str:
    reached, lines = covered(sources, *results)
    return f"{reached} of {lines} ({100 * reached / lines:.1f}%)"


def _fuzz(name: str, seconds: int) -> Result:
    result = run(TARGETS[name], BUILD / name, f"-max_total_time={seconds}")
    print(_ROW.format(name, f"{result.executions:,}", round(result.cpu_seconds),
                      result.fault or _coverage(TARGETS[name].sources, result)), flush=True)
    return result


def main() -> int:
    parser = argparse.ArgumentParser(prog="fuzz", description=__doc__)
    parser.add_argument("--seconds", type=int, default=600, help="for each target (600)")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)),
                        help="targets at a time (one for each processor)")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=" ".join(TARGETS))
    args = parser.parse_args()
    names = list(dict.fromkeys(args.targets or TARGETS))
    if args.seconds < 1 or args.jobs < 1:
        parser.error("the seconds and the jobs must be positive")
    if unknown := set(names) - set(TARGETS):
        parser.error(f"there is no target '{min(unknown)}'; there are: {' '.join(TARGETS)}")

    print(_ROW.format("target", "executions", "CPU s", "lines reached"), flush=True)
    with ThreadPoolExecutor(args.jobs) as pool:
        results = list(pool.map(_fuzz, names, [args.seconds] * len(names)))
    if any(result.fault for result in results):
        return 1
    if set(CODEC) <= set(names):
        print("kmod/wire, by all together:", _coverage("kmod/wire/", *results))
    return 0


sys.exit(main())
