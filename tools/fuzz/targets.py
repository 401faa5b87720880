# SPDX-License-Identifier: GPL-2.0
"""The targets, and running one: its executions, processor time and line coverage."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator

from . import rserpool_seeds, seeds

TOP = Path(__file__).resolve().parents[2]
BUILD = TOP / "build/fuzz"


@dataclass(frozen=True)
class Target:
    """tools/fuzz/NAME_fuzz.c. Its coverage is of the files that `sources` matches."""

    name: str
    seeds: Callable[[], Iterator[bytes]]
    sources: str
    max_len: int = 4096


TARGETS = {target.name: target for target in (
    Target("codec", seeds.codec, r"kmod/wire/", 1 << 16),
    Target("relay", seeds.relay, r"kmod/wire/", 1 << 16),
    Target("diag", seeds.diag, r"kmod/wire/diag\.", 1 << 16),
    Target("objects", seeds.codec,
           r"userspace/(lib/(decode|message|print|escape|alarm_spec)|agent/crankback_blockage)"),
    Target("decode", seeds.decode,
           r"userspace/rsvpctl/(datagram|decode|fragments|hexline|link|packet|source)", 10000),
    Target("reply", seeds.reply, r"userspace/rsvptrace/(reply|path|findings|report)", 8192),
    Target("config", seeds.config, r"userspace/agent/(inifile|config)"),
    Target("rserpool", rserpool_seeds.codec, r"userspace/rserpool/codec"),
    Target("rserpool_msg", rserpool_seeds.tool, r"userspace/rserpool/(?!codec|main)"),
)}

# These share kmod/wire between them.
CODEC = ("codec", "relay", "diag")

# By file and line number: was the line run?
Lines = dict[tuple[str, int], bool]


@dataclass(frozen=True)
class Result:
    """`fault` is the end of the log, or empty if the target ran to its limit."""

    fault: str
    executions: int
    cpu_seconds: float
    lines: Lines


def covered(sources: str, *results: Result) -> tuple[int, int]:
    """How many lines of these files any of the runs reached, and how many there are."""
    every = [(place, ran) for result in results for place, ran in result.lines.items()
             if re.match(sources, place[0])]
    return len({place for place, ran in every if ran}), len({place for place, _ in every})


def _read_lines(work: Path) -> Lines:
    subprocess.run(["llvm-profdata", "merge", "-o", "lines.profdata", "lines.profraw"], cwd=work,
                   check=True)
    report = subprocess.run(["llvm-cov", "export", "-format=lcov", "-skip-functions",
                             "-instr-profile=lines.profdata", "target"], cwd=work, check=True,
                            capture_output=True, text=True).stdout
    (work / "lines.lcov").write_text(report, encoding="utf-8")
    lines, source = {}, ""
    for row in report.splitlines():
        if row.startswith("SF:"):
            source = os.path.relpath(row[3:], TOP)
        elif row.startswith("DA:"):
            number, count = row[3:].split(",")
            lines[source, int(number)] = count != "0"
    return lines


def run(target: Target, work: Path, *options: str) -> Result:
    """Fuzz in the directory `work`, which keeps the corpus, the log and any input that fails."""
    shutil.rmtree(work / "seeds", ignore_errors=True)
    for name in "seeds", "corpus":
        (work / name).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (work / "seeds" / f"{number:04}").write_bytes(seed)
    # Its own copy, because the counters can be read only with the program that wrote them.
    shutil.copy(BUILD / "bin" / target.name, work / "target")
    with open(work / "log", "wb") as log:
        fuzzer = subprocess.Popen(
            ["./target", f"-max_len={target.max_len}", "-timeout=60", "-print_final_stats=1",
             "-print_funcs=0", *options, "corpus", "seeds"],
            cwd=work, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
            env=os.environ | {"LLVM_PROFILE_FILE": "lines.profraw",
                              "ASAN_OPTIONS": "quarantine_size_mb=32:malloc_context_size=8",
                              "UBSAN_OPTIONS": "print_stacktrace=1"})
        _, status, usage = os.wait4(fuzzer.pid, 0)
    text = (work / "log").read_text(encoding="utf-8", errors="replace")
    executed = re.search(r"number_of_executed_units: (\d+)", text)
    ending = re.split(r"\n#\d+\t.*", text)[-1]
    fault = "" if executed and not status else f"FAILED in {work}:{ending}"
    return Result(fault, int(executed[1]) if executed else 0, usage.ru_utime + usage.ru_stime,
                  {} if fault else _read_lines(work))
