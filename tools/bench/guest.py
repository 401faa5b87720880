# SPDX-License-Identifier: GPL-2.0
"""Measure PART with the kernel's injector. The modules are in DIRECTORY, and so are results."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import variants
from hotspots import save_symbols
from lib.module import Module
from lib.packet import IPV4, IPV6
from plan import PARTS, Figures
from router import Router
from setups import setups
from sharing import sharing
from storm import storm

MEASURES = {"memory": variants.memory, "shapes": variants.shapes, "sizes": variants.sizes,
            "million": variants.million, "time": variants.real_time, "setups": setups,
            "storm": storm, "sharing": sharing}


def measure(directory: Path, part: str) -> None:
    figures: Figures = {}
    for family in PARTS[part].families:
        print(f"bench: {part}, IPv{family}", flush=True)
        with contextlib.closing(Router(IPV4 if family == 4 else IPV6)) as router:
            figures |= {f"{family}.{name}": value for name, value in MEASURES[part](router).items()}
    (directory / f"{part}.json").write_text(json.dumps({"kernel": os.uname().release,
                                                        "figures": figures}))


def main(directory: Path, part: str) -> None:
    with contextlib.ExitStack() as loaded:
        for name in "nf_rsvp", "rsvp_inject":
            subprocess.run(["insmod", directory / f"{name}.ko"], check=True)
            loaded.callback(subprocess.check_call, ["rmmod", name])
        # A hook in any namespace turns on a static key that costs the others too.
        with contextlib.closing(Module()) as first:
            first.set(mode="off")
        measure(directory, part)
        if part == "sharing":
            save_symbols(directory)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
