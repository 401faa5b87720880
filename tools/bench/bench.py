# SPDX-License-Identifier: GPL-2.0
"""Measure what the module spends on each kind of message, in a guest."""

import argparse
import json
import os
import re
import shutil
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Collection, Iterator

import hotspots
import machines
import plot
import report
from plan import FEW_LSPS, PARTS, PROGRAMS, ROWS, TOP, Measured, Plan, Result

# Twice what the module or the relay needs, for the state of a run that is still being freed.
GUEST_KB_PER_LSP = 3
KEPT = PROGRAMS / "figures"


def names_of(known: Collection[str], text: str) -> list[str]:
    names = list(known) if text == "all" else [] if text == "none" else text.split(",")
    for name in names:
        if name not in known:
            raise argparse.ArgumentTypeError(f"none is called '{name}'; try {','.join(known)}")
    return [name for name in known if name in names]


def lsp_count(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 2**32:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of LSPs")
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parts = "".join(f"  {name:9}{part.about}{'' if part.usual else ' (only if named)'}\n"
                    for name, part in PARTS.items())
    parser = argparse.ArgumentParser(
        prog="tools/bench/run.sh", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog=f"parts:\n{parts}\n"
        "The exit status is 1 if a figure is above its limit, and 2 if it was not measured.")
    add = parser.add_argument
    add("--parts", type=lambda text: names_of(PARTS, text),
        help="some of those below, all or none")
    add("--kernel", choices=("default", "6.12"), default="default", help="the stock kernel to boot")
    add("--module", type=Path, metavar="FILE", help="not the one that 'make module-KERNEL' builds")
    add("--update-docs", action="store_true",
        help="write the latest figures of every part into docs/")
    add = parser.add_argument_group("to run only counts, or some of it").add_argument
    add("--rows", type=lambda text: names_of(ROWS, text), help=f"some of {','.join(ROWS)}")
    add("--family", type=int, choices=(4, 6), help="only this version of IP")
    add("--lsps", type=lsp_count, metavar="N", help=f"LSPs in the table ({FEW_LSPS})")
    add("--no-relay", action="store_true", help="leave out the userspace relay")
    add("--profile", action="store_true", help="say where each row's instructions go")
    return parser


def parse_arguments() -> argparse.Namespace:
    parser = make_parser()
    args = parser.parse_args()
    args.narrowed = any((args.rows, args.family, args.lsps, args.no_relay, args.profile))
    if args.narrowed and (args.parts is not None or args.update_docs):
        parser.error("the options of counts do not go with --parts or --update-docs")
    if args.parts is None:
        args.parts = ["counts"] if args.narrowed else [n for n, p in PARTS.items() if p.usual]
    args.module = (args.module or TOP / "build/kernel" / args.kernel / "nf_rsvp.ko").resolve()
    in_qemu = not all(PARTS[part].um for part in args.parts)
    for needed in (args.module, PROGRAMS / "inject") if in_qemu else ():
        if not needed.exists():
            parser.error(f"{needed} is missing: run 'make module-{args.kernel} bench-programs'")
    return args


def counts(args: argparse.Namespace, directory: Path) -> Measured:
    plan = Plan(args.rows or list(ROWS), [args.family] if args.family else [4, 6],
                args.lsps or FEW_LSPS, not (args.no_relay or args.profile), args.profile)
    (directory / "plan.json").write_text(json.dumps(asdict(plan)))
    machines.boot(args.kernel, directory,
                  PARTS["counts"].memory_mb + plan.lsps * GUEST_KB_PER_LSP // 1024, ["--icount"],
                  "measure.py")
    answer = json.loads((directory / "results.json").read_text())
    results = [Result(**fields) for fields in answer["results"]]
    if plan.profile:
        symbols = hotspots.Symbols(directory, directory / "nf_rsvp.ko")
        for result in results:
            print(hotspots.profile(result, directory, symbols))
    return Measured(f"Linux {answer['kernel']} under QEMU", {
        f"{r.family}.{r.row}.{name}": value for r in results
        for name, value in (("bytes", r.size), ("forward", r.forward), ("module", r.module),
                            ("relay", r.relay)) if value is not None})


def processor() -> str:
    found = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return found[1] if found else os.uname().machine


def measure(args: argparse.Namespace, directory: Path) -> Iterator[tuple[str, Measured]]:
    for part in args.parts:
        # A copy, so that a rebuild during the run cannot put the profile's addresses wrong.
        if not PARTS[part].um and not (directory / "nf_rsvp.ko").exists():
            shutil.copy(args.module, directory / "nf_rsvp.ko")
        if part == "counts":
            yield part, counts(args, directory)
            continue
        if PARTS[part].um:
            machines.in_um(directory, part)
            where = f"for ARCH=um, on {processor()}"
        else:
            machines.in_qemu(args.kernel, directory, part)
            where = "under QEMU"
        answer = json.loads((directory / f"{part}.json").read_text())
        figures = hotspots.shared_lines(directory) if part == "sharing" else answer["figures"]
        yield part, Measured(f"Linux {answer['kernel']} {where}", figures)


def update_docs() -> None:
    missing = [part for part in PARTS if not (KEPT / f"{part}.json").exists()]
    if missing:
        print(f"bench: the docs also need --parts {','.join(missing)}", file=sys.stderr)
        sys.exit(2)
    parts = {part: Measured(**json.loads((KEPT / f"{part}.json").read_text())) for part in PARTS}
    report.update_docs(report.text(parts))
    report.DOCS.with_suffix(".svg").write_text(plot.svg(parts["sizes"].figures))


def main() -> int:
    args = parse_arguments()
    parts = {}
    KEPT.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="nf-rsvp-bench.") as name:
        for part, measured in measure(args, Path(name)):
            parts[part] = measured
            if not args.narrowed:
                (KEPT / f"{part}.json").write_text(json.dumps(asdict(measured)))
    print(report.text(parts), end="", flush=True)
    if "sizes" in parts:
        (KEPT / "performance.svg").write_text(plot.svg(parts["sizes"].figures))
        print(f"- The plot is {KEPT / 'performance.svg'}.")
    if args.update_docs:
        update_docs()
    failures = list(report.failures(parts))
    for failure in failures:
        print(f"bench: {failure}", file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
