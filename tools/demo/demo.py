# SPDX-License-Identifier: GPL-2.0
"""In a guest: play the steps, and stop at the first that does not show what it says."""

import platform
import sys

from lib import ktap
from network import Scene
from record import Recorder
from stage import KEPT
from steps import STEPS


def main() -> None:
    scene = Scene()
    recorder = Recorder(scene.net["r2"])
    print(f"nf_rsvp is loaded on Linux {platform.release()}.\n")
    for number, step in enumerate(STEPS, 1):
        print(f"== {number}. {step.__doc__}\n")
        try:
            step(scene)
        except ktap.Failure as failure:
            sys.exit(f"demo: step {number} FAILED: {failure}")
    (KEPT / "r2.pcap").write_bytes(recorder.pcap())
    print(f"The RSVP that crossed r2 is in {KEPT}/r2.pcap.")
    print(f"All {len(STEPS)} steps checked out. 'make lab' gives you a shell in this network.")


if __name__ == "__main__":
    with ktap.scope():
        main()
