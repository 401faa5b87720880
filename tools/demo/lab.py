# SPDX-License-Identifier: GPL-2.0
"""In a guest: a shell in the demo's network, while the end hosts keep the flow refreshed."""

import contextlib
import os
import subprocess

from lib import ktap
from network import HOSTS, MODES, REFRESH_SECONDS, Scene
from stage import quote, say


def welcome(scene: Scene) -> None:
    print()
    quote(scene.picture())
    say(f"""Each node is a network namespace. A flow is reserved from sender to receiver, and
        refreshed every {REFRESH_SECONDS} seconds. Try:""")
    quote(f"ip netns exec receiver rsvptrace {scene.flow_name}\n"
          "rsvpctl -n r2 state show\n"
          "rsvpctl -n r2 stats\n"
          "rsvpctl -n r2 alarm raise dev to-r1 cause lossOfSignal severity major\n"
          "tail /tmp/r3.log\n"
          "rsvpctl -n r2 set mode off\n"
          "ip netns exec r1 bash")
    say("The host's files are read-only, and /tmp is the guest's own. 'exit' ends the guest.")


def main() -> None:
    scene = Scene()
    for name in HOSTS:
        scene.net[name].module.set(mode=MODES[name])
    scene.start_agents()
    scene.signal()
    welcome(scene)
    shell = subprocess.Popen(["bash", "--norc", "-i"], env=os.environ | {"PS1": "lab# "})
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            shell.wait(REFRESH_SECONDS)
            break
        # The user is free to break the network, or to unload the module.
        with contextlib.suppress(ktap.Failure, OSError):
            scene.signal()
    # Nor is it a failure if the user has ended an agent.
    for agent in scene.agents.values():
        agent.kill()


if __name__ == "__main__":
    with ktap.scope():
        main()
