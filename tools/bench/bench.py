# SPDX-License-Identifier: GPL-2.0
"""Count the instructions that the module spends on each kind of message, in a guest."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

import hotspots
import report
from plan import PROGRAMS, ROWS, TOP, Plan, Result

GUEST_BASE_MB = 1024
# Twice what the module or the relay needs, for the state of a run that is still being freed.
GUEST_KB_PER_LSP = 3
GUEST_BASE_SECONDS = 600
GUEST_LSPS_PER_SECOND = 100


def row_list(text: str) -> list[str]:
    names = text.split(",")
    for name in names:
        if name not in ROWS:
            raise argparse.ArgumentTypeError(f"no row is called '{name}'; try {','.join(ROWS)}")
    return [name for name in ROWS if name in names]


def lsp_count(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 2**32:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of LSPs")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/bench/run.sh", description=__doc__,
        epilog="The exit status is 1 if a row is above its limit, and 2 if it was not measured.")
    add = parser.add_argument
    add("--rows", type=row_list, default=list(ROWS), help=f"some of {','.join(ROWS)} (all)")
    add("--family", type=int, choices=(4, 6), help="only this version of IP")
    add("--kernel", choices=("default", "6.12"), default="default", help="the stock kernel to boot")
    add("--module", type=Path, metavar="FILE", help="not the one that 'make module-KERNEL' builds")
    add("--lsps", type=lsp_count, default=1000, metavar="N", help="LSPs in the table (1000)")
    add("--no-relay", action="store_true", help="leave out the userspace relay")
    add("--profile", action="store_true", help="say where each row's instructions go")
    add("--update-docs", action="store_true", help="write the table into docs/performance.md")
    args = parser.parse_args()
    if args.update_docs and (args.rows != list(ROWS) or args.family or args.no_relay
                             or args.profile):
        parser.error("--update-docs needs the whole table")
    args.module = (args.module or TOP / "build/kernel" / args.kernel / "nf_rsvp.ko").resolve()
    for needed in args.module, PROGRAMS / "inject":
        if not needed.exists():
            parser.error(f"{needed} is missing: run 'make module-{args.kernel} bench'")
    return args


def run_guest(plan: Plan, kernel: str, directory: Path) -> tuple[str, list[Result]]:
    """Returns the kernel's release and the results."""
    (directory / "plan.json").write_text(json.dumps(asdict(plan)))
    # Zeroing each allocation would add the same cost to both sides of every ratio.
    if subprocess.call([
            TOP / "tools/vm/run.sh", "--kernel", kernel, "--icount", "--append", "init_on_alloc=0",
            "--memory", str(GUEST_BASE_MB + plan.lsps * GUEST_KB_PER_LSP // 1024),
            "--timeout", str(GUEST_BASE_SECONDS + plan.lsps // GUEST_LSPS_PER_SECOND),
            "--share", directory, "--", "env", f"PYTHONPATH={os.environ['PYTHONPATH']}",
            sys.executable, Path(__file__).with_name("measure.py"), directory]):
        sys.exit(2)
    answer = json.loads((directory / "results.json").read_text())
    results = [Result(**fields) for fields in answer["results"]]
    return answer["kernel"], sorted(results, key=lambda r: (plan.rows.index(r.row), r.family))


def main() -> int:
    args = parse_arguments()
    plan = Plan(args.rows, [args.family] if args.family else [4, 6], args.lsps,
                relay=not (args.no_relay or args.profile), profile=args.profile)
    with tempfile.TemporaryDirectory(prefix="nf-rsvp-bench.") as name:
        directory = Path(name)
        # A copy, so that a rebuild during the run cannot put the profile's addresses wrong.
        module = directory / "nf_rsvp.ko"
        module.write_bytes(args.module.read_bytes())
        kernel, results = run_guest(plan, args.kernel, directory)
        if plan.profile:
            symbols = hotspots.Symbols(directory, module)
            for result in results:
                print(hotspots.profile(result, directory, symbols))
    table = report.table(results, kernel, plan.lsps)
    print(table, end="", flush=True)
    if args.update_docs:
        report.update_docs(table)
    failures = report.over_limit(results)
    for failure in failures:
        print(f"bench: {failure}", file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
