# SPDX-License-Identifier: GPL-2.0
"""Running rsvpctl, which is slow to start, as few times as can be."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from . import ktap
from .node import Node

# Still root, so that the build directory can be read.
NO_CAPS = ("setpriv", "--bounding-set=-all", "--inh-caps=-all")

# Text that would clear a screen, forge a line, end a string and turn it round; and as it is shown.
HOSTILE = b'\x1b[2J\n"\\\xff\xe2\x80\xae caf\xc3\xa9'
ESCAPED = "\\u'001B'[2J\\u'000A'\"\\\\\\x'FF'\\u'202E' caf\u00e9"
QUOTED = '"' + ESCAPED.replace('"', '\\"') + '"'


def as_user(user: int, program: str, caps: str = "+net_admin") -> list[str]:
    """The command that runs a copy of `program`, which that user can reach, with these caps."""
    directory = tempfile.TemporaryDirectory()
    ktap.defer(directory.cleanup)
    Path(directory.name).chmod(0o755)
    return ["setpriv", f"--reuid={user}", f"--regid={user}", "--clear-groups", f"--inh-caps={caps}",
            f"--ambient-caps={caps}", shutil.copy(str(shutil.which(program)), directory.name)]


def batch(node: Node, *lines: str) -> list[Any]:
    """The JSON of several commands."""
    done = node.run("rsvpctl", "-j", "-batch", "-", stdin="\n".join(lines))
    return [json.loads(line) for line in done.stdout.splitlines()]


def refusals(node: Node, status: int, advice: dict[str, str]) -> None:
    """Each command fails, with an error that has its advice in it."""
    done = node.run("rsvpctl", "-force", "-batch", "-", stdin="\n".join(advice), check=False)
    errors = done.stderr.splitlines()[::2]
    ktap.eq((done.returncode, done.stdout, len(errors)), (status, "", len(advice)), done.stderr)
    for (command, wanted), error in zip(advice.items(), errors):
        ktap.check(wanted in error, f"{command}: {error}")
