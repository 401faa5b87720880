# SPDX-License-Identifier: GPL-2.0
"""How a step speaks, and how it shows a command and checks what that printed."""

import re
import shlex
import subprocess
import textwrap
from pathlib import Path

from lib import ktap

_WIDTH = 96

# The one directory of the host's that the guest may write to.
KEPT = Path("build/demo")


def say(text: str) -> None:
    print(textwrap.fill(" ".join(text.split()), _WIDTH), end="\n\n")


def quote(text: str) -> None:
    print(textwrap.indent(text.rstrip(), "    "), end="\n\n")


def _run(command: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(shlex.split(command), stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, check=False)


def do(*commands: str) -> None:
    """Run in view commands that succeed in silence."""
    quote("\n".join(f"# {command}" for command in commands))
    for command in commands:
        done = _run(command)
        ktap.check(not done.returncode and not done.stdout, f"{command}: {done.stdout}")


def show(command: str, *expected: str, status: int = 0) -> None:
    """Run a command in view. Its output must match each regular expression, in this order."""
    done = _run(command)
    quote(f"# {command}\n{done.stdout}")
    ktap.eq(done.returncode, status, "the exit status is wrong")
    at = 0
    for pattern in expected:
        found = re.compile(pattern, re.MULTILINE).search(done.stdout, at)
        if not found:
            raise ktap.Failure(f"the output lacks /{pattern}/")
        at = found.end()


def keep(command: str, name: str, *expected: str) -> None:
    """Run a command in view, with its output going to a file that outlasts the guest."""
    done = _run(command)
    quote(f"# {command} >{KEPT / name}")
    ktap.check(not done.returncode and all(text in done.stdout for text in expected), done.stdout)
    (KEPT / name).write_text(done.stdout, encoding="utf-8")
