# SPDX-License-Identifier: GPL-2.0
"""Build the kernel's injector, and run guest.py under QEMU or ARCH=um."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from plan import PARTS, PROGRAMS, TOP

HERE = Path(__file__).resolve().parent
GUEST_SECONDS = 3600


def _run(*command: str | Path, stdout: int | None = None) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=stdout, text=True, check=False,
                          env={k: v for k, v in os.environ.items() if k != "MAKEFLAGS"})
    if done.returncode:
        print(f"bench: {command[0]} failed", file=sys.stderr)
        sys.exit(2)
    return (done.stdout or "").strip()


def _build(name: str, sources: list[Path], headers: Path, *options: str) -> Path:
    """In a directory of links, since 6.1 can only build beside the sources."""
    directory = PROGRAMS / "kernel" / name
    directory.mkdir(parents=True, exist_ok=True)
    _run("find", directory, "-xtype", "l", "-delete")
    _run("cp", "-rsn", *sources, directory)
    _run("make", "-s", f"-j{os.cpu_count()}", "-C", headers, f"M={directory}", f"RSVP_TOP={TOP}",
         "CONFIG_DEBUG_INFO_BTF_MODULES=", *options)
    return directory


def _add_injector(directory: Path, kernel: str, headers: Path, *options: str) -> None:
    sources = [HERE / "injector" / name for name in ("Kbuild", "rsvp_inject.c")]
    shutil.copy(_build(f"injector-{kernel}", sources, headers, *options) / "rsvp_inject.ko",
                directory)


def _job(script: str, directory: Path, *parts: str) -> list[str]:
    variables = (f"{name}={os.environ[name]}" for name in ("PYTHONPATH", "PYTHONPYCACHEPREFIX"))
    return ["env", *variables, sys.executable, str(HERE / script), str(directory), *parts]


def boot(kernel: str, directory: Path, memory_mb: int, options: list[str], *job: str) -> None:
    """Run a script of this directory in a stock kernel."""
    # Zeroing each allocation would add the same cost to both sides of every ratio.
    _run(TOP / "tools/vm/run.sh", "--kernel", kernel, "--append", "init_on_alloc=0",
         "--memory", str(memory_mb), "--timeout", str(GUEST_SECONDS), "--share", directory,
         *options, "--", *_job(job[0], directory, *job[1:]))


def in_qemu(kernel: str, directory: Path, part: str) -> None:
    options = ["--icount"]
    headers = Path(_run(TOP / "tools/vm/kernel.sh", kernel, stdout=subprocess.PIPE), "build")
    _add_injector(directory, kernel, headers)
    if part == "sharing":
        _run("cc", "-O2", "-shared", "-fPIC", "-o", directory / "writes.so",
             HERE / "plugin/writes.c")
        # A guest that distrusts its emulated TSC turns to a clock that has a lock.
        options = ["--cpus", "2", "--append", "tsc=reliable clocksource=tsc",
                   "--plugin", f"{directory}/writes.so,out={directory}/writes"]
    boot(kernel, directory, PARTS[part].memory_mb, options, "guest.py", part)


def in_um(directory: Path, part: str) -> None:
    kernel = Path(_run(HERE / "um-kernel.sh", stdout=subprocess.PIPE))
    sources = [TOP / name for name in ("Kbuild", "VERSION", "kmod")]
    shutil.copy(_build("module-um", sources, kernel / "build", "ARCH=um") / "nf_rsvp.ko", directory)
    _add_injector(directory, "um", kernel / "build", "ARCH=um")
    (directory / "status").unlink(missing_ok=True)
    (directory / "job").write_text(shlex.join(_job("guest.py", directory, part)))
    # It signals its whole process group when it stops.
    console = subprocess.run(
        [kernel / "linux", f"mem={PARTS[part].memory_mb}M", "rootfstype=hostfs", "ro", "con=null",
         "con0=null,fd:1", f"uml_dir={directory}", f"init={HERE}/um-init.sh", f"bench={directory}"],
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
        preexec_fn=os.setpgrp, check=False).stdout
    status, output = directory / "status", directory / "output"
    if not status.exists() or status.read_text() != "0\n":
        print(console[-2000:], output.read_text() if output.exists() else "", file=sys.stderr)
        sys.exit(2)
