#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Build what the tests need, run them on the host and in guests, and count the results."""

import argparse
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

from testrun import host, process
from testrun.catalog import Selection, SelectionError, select
from testrun.guest import Kernel
from testrun.report import Report
from testrun.workspace import Workspace

# In running order. The sanitizer kernel comes last because it may have to be built first.
KERNELS = ("default", "no-ipv6", "6.12", "sanitizer")
# Beside the default kernel, which runs every case, these two run opposite shares.
SHARES = {"6.12": 0, "sanitizer": 1}


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive number")
    return int(text)


def parse_arguments() -> tuple[argparse.Namespace, Selection]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--host", action="store_true", help="run the tests that need no guest")
    parser.add_argument("--kernel", action="append", default=[], choices=KERNELS,
                        help="run the selftests on this kernel; may be repeated")
    parser.add_argument("--only", action="append", default=[], metavar="NAME[:CASE]",
                        help="a test, its first words or a glob; may be repeated")
    parser.add_argument("--full", action="store_true",
                        help="run every case in both families on every kernel")
    parser.add_argument("--guests", type=positive, default=2, metavar="N",
                        help="how many guests run at a time (2)")
    parser.add_argument("--timeout", type=positive, metavar="SECONDS",
                        help="the limit for one test program")
    args = parser.parse_args()
    args.full = args.full or bool(args.only) or "default" not in args.kernel
    try:
        return args, select(args.host, [k for k in KERNELS if k in args.kernel], args.only,
                            args.full)
    except SelectionError as error:
        parser.error(str(error))


def run(args: argparse.Namespace, selection: Selection, space: Workspace, report: Report) -> None:
    shares = {} if args.full else SHARES
    if sharing := [name for name in selection.guest if name in shares]:
        print(f"On {' and '.join(sharing)}, a case for both families runs in one. "
              "FULL=y runs both, and the programs' own tests on sanitizer too", flush=True)
    kernels = [Kernel(name, tests, space, report, args.timeout, shares.get(name))
               for name, tests in selection.guest.items()]
    with ThreadPoolExecutor(1) as background, ThreadPoolExecutor(args.guests) as pool:
        try:
            jobs = []
            if "sanitizer" in selection.guest:
                jobs.append(background.submit(space.prefetch_kernel, "sanitizer"))
            if selection.host:
                jobs.append(pool.submit(host.run, selection.host, space, report, args.timeout))
            jobs += [pool.submit(kernel.run) for kernel in kernels]
            # A slot that falls idle boots the last kernel too, and shares out its tests.
            for kernel in kernels[-1:]:
                spare = min(args.guests, len(kernel.tests)) - 1
                jobs += [pool.submit(kernel.run) for _ in range(spare)]
            for job in jobs:
                job.result()
        finally:
            process.stop_all()
    for kernel in kernels:
        kernel.report_unrun()


def main() -> int:
    args, selection = parse_arguments()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.default_int_handler)
    space = Workspace()
    report = Report(space.logs)
    try:
        run(args, selection, space, report)
    except KeyboardInterrupt:
        report.fail("run", "interrupted")
    finally:
        space.remove_copies()
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
