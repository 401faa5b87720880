# SPDX-License-Identifier: GPL-2.0
"""In a guest: a shell in the demo's network, while the end hosts keep the flow refreshed."""

import contextlib
import os
import subprocess

from lib import ktap
from network import MODES, REFRESH_SECONDS, Scene
from stage import quote, say


def welcome(scene: Scene) -> None:
    print()
    quote(scene.picture())
    say(f"""Each node is a network namespace. A flow is reserved from sender to receiver, and
        refreshed every {REFRESH_SECONDS} seconds. Try:""")
    quote(f"ip netns exec receiver rsvptrace {scene.flow_name}\n"
          "rsvpctl -n r2 state show\n"
          "rsvpctl -n r2 stats\n"
          "rsvpctl -n r2 set mode off\n"
          "ip netns exec r1 bash")
    say("The host's files are read-only, and /tmp is the guest's own. 'exit' ends the guest.")


def main() -> None:
    scene = Scene()
    for name, mode in MODES.items():
        scene.net[name].module.set(mode=mode)
    scene.signal()
    welcome(scene)
    shell = subprocess.Popen(["bash", "--norc", "-i"], env=os.environ | {"PS1": "lab# "})
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            shell.wait(REFRESH_SECONDS)
            return
        # The user is free to break the network, or to unload the module.
        with contextlib.suppress(ktap.Failure, OSError):
            scene.signal()


if __name__ == "__main__":
    main()
