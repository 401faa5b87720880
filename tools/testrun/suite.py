#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""In a guest: as suite.sh, with the same output, but with one start of Python for all programs.

Each program is a fork of this one, which has imported what they share.

usage: suite.py CLAIMS_DIRECTORY SECONDS PROGRAM:[CASES]...
"""

import contextlib
import ctypes
import gc
import importlib
import os
import pkgutil
import runpy
import select
import signal
import sys
import time
from pathlib import Path
from typing import NoReturn

SELFTESTS = Path(__file__).resolve().parents[2] / "selftests"
KSFT_SKIP = 4


def preload() -> None:
    sys.path[0] = str(SELFTESTS)
    for found in pkgutil.iter_modules([str(SELFTESTS / "lib")], "lib."):
        # A module that does not load is for the programs that import it to report.
        with contextlib.suppress(Exception):
            importlib.import_module(found.name)
    # Or each fork's collector would touch, and so copy, every page.
    gc.freeze()


def become(program: Path, cases: list[str], output: int) -> NoReturn:
    os.setpgid(0, 0)
    for stream in (1, 2):
        os.dup2(output, stream)
    os.chdir(program.parent)
    sys.argv = [str(program), *cases]
    if program.suffix != ".py":
        os.execv(program, sys.argv)
    sys.path[0] = str(program.parent)
    runpy.run_module(program.stem, run_name="__main__", alter_sys=True)
    sys.exit(0)


def relay(output: int, seconds: int) -> bool:
    """Print each line as a diagnostic. Returns whether the output ended in time."""
    deadline, rest = time.monotonic() + seconds, b""
    while (left := deadline - time.monotonic()) > 0 and select.select([output], [], [], left)[0]:
        data = os.read(output, 1 << 16)
        *lines, rest = (rest + (data or b"\n" * bool(rest))).split(b"\n")
        sys.stdout.buffer.write(b"".join(b"# " + line + b"\n" for line in lines))
        sys.stdout.flush()
        if not data:
            return True
    return False


def run(number: int, program: Path, cases: list[str], seconds: int) -> None:
    title = f"selftests: nf_rsvp: {program.name}"
    print(f"# {title}", flush=True)
    reader, writer = os.pipe()
    if not (child := os.fork()):
        become(program, cases, writer)
    os.close(writer)
    if not (in_time := relay(reader, seconds)):
        os.killpg(child, signal.SIGKILL)
    os.close(reader)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if not in_time:
        print(f"not ok {number} {title} # TIMEOUT {seconds} seconds", flush=True)
    elif status in (0, KSFT_SKIP):
        print(f"ok {number} {title}{' # SKIP' if status else ''}", flush=True)
    else:
        print(f"not ok {number} {title} # exit={status}", flush=True)


def unload() -> None:
    libc = ctypes.CDLL(None, use_errno=True)
    if os.path.exists("/sys/module/nf_rsvp") and libc.delete_module(b"nf_rsvp", os.O_NONBLOCK):
        sys.exit(f"cannot unload nf_rsvp: {os.strerror(ctypes.get_errno())}")


def main() -> None:
    claims, seconds, *requests = sys.argv[1:]
    preload()
    for number, request in enumerate(requests, 1):
        path, _, cases = request.rpartition(":")
        program = Path(path)
        try:
            Path(claims, program.name).mkdir()
        except FileExistsError:
            continue
        Path("/dev/kmsg").write_text(f"<4>selftests: starting {program.name}\n")
        run(number, program, cases.split(), int(seconds))
        unload()


if __name__ == "__main__":
    main()
