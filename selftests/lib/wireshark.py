# SPDX-License-Identifier: GPL-2.0
"""What the Wireshark plug-in finds in a capture."""

import subprocess
from pathlib import Path
from xml.etree import ElementTree

from . import ktap

PLUGIN = Path(__file__).resolve().parents[2] / "tools/wireshark/nf-rsvp.lua"

# The values of each field of one packet, by its name less "nfrsvp.". A complaint's is its text.
Fields = dict[str, list[str]]


def _fields(packet: ElementTree.Element, attribute: str) -> Fields:
    found: Fields = {}
    for field in packet.iter("field"):
        name = field.get("name", "")
        ktap.check(name != "_ws.lua.error", field.get("showname", ""))
        if name.startswith("nfrsvp."):
            value = field.get(attribute, "") or field.get("showname", "")
            found.setdefault(name.removeprefix("nfrsvp."), []).append(value)
    return found


def read(capture: bytes, where: str = "", attribute: str = "show") -> list[Fields]:
    """The packets that a display filter lets through. A Lua error in any packet is a failure."""
    shown = ["-Y", f"({where}) || _ws.lua.error"] if where else []
    done = subprocess.run(["tshark", "-n", "-X", f"lua_script:{PLUGIN}", "-r", "-", "-T", "pdml",
                           *shown], input=capture, capture_output=True, check=False)
    ktap.check(not done.returncode and b"Lua" not in done.stderr, done.stderr.decode())
    return [_fields(packet, attribute) for packet in ElementTree.fromstring(done.stdout)]
