# SPDX-License-Identifier: GPL-2.0
"""In a guest: a shell in the demo's network, with the flow and the LSP up."""

import os
import subprocess

from lib import ktap
from network import PICTURE, TARGET, Scene
from stage import quote, say


def welcome(scene: Scene) -> None:
    print()
    quote(PICTURE)
    say("""Each node is a network namespace. A flow and an LSP are up from sender to receiver. All
        but 'plain' run rsvp-agent, with /tmp/NODE.conf and /tmp/NODE.log. Try:""")
    quote(f"ip netns exec receiver rsvptrace {' '.join(scene.flow)}\n"
          f"ip netns exec sender ping -c 3 {TARGET}\n"
          "rsvpctl -n r2 lsp show\n"
          "rsvpctl -n r2 alarm raise dev to-r3 cause lossOfSignal severity major\n"
          f"ip netns exec receiver rsvptrace --alarms {' '.join(scene.lsp)}\n"
          "rsvpctl -n r2 set mode off\n"
          "ip netns exec r1 bash")
    say("The host's files are read-only, and /tmp is the guest's own. 'exit' ends the guest.")


def main() -> None:
    scene = Scene()
    scene.start_agents()
    scene.signal_flow()
    scene.signal_lsp()
    welcome(scene)
    subprocess.run(["bash", "--norc", "-i"], env=os.environ | {"PS1": "lab# "}, check=False)
    # It is no failure if the user has ended an agent.
    for agent in scene.agents.values():
        agent.kill()


if __name__ == "__main__":
    with ktap.scope():
        main()
