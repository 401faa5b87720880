#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Policy as settings: defaults, lists, their limits, and changes that are all or nothing."""

from errno import E2BIG, EINVAL, ERANGE
from typing import Any

from lib import ktap
from lib.module import CONFIG_SET
from lib.netlink import attr, nest, refused, string, u8, u32
from lib.packet import IPV4, pack
from lib.rig import Rig

NAME_LISTS = ("interfaces", "hide_alarms", "hide_user_errors")
DEFAULTS: dict[str, Any] = {
    "diagnostics": 1, "requester_share": 100, "local_alarms": 1, "obey_admin_status": 1,
    "interface_share": 90,
    "requesters": [], "withhold": [], "interfaces": [], "hide_alarms": [], "hide_user_errors": []}
CHANGED: dict[str, Any] = {
    "diagnostics": 0, "requester_share": 1, "local_alarms": 0, "obey_admin_status": 0,
    "interface_share": 100,
    "requesters": ["192.0.2.128/25", "2001:db8::/32", "10.0.0.0/8", "10.1.2.3/32", "::/0"],
    "withhold": [9, 198, 255], "interfaces": ["to-up", "not-there-yet", "fifteen-letters"],
    "hide_alarms": ["to-up", "to-down"], "hide_user_errors": ["to-side"]}


def prefixes(count: int) -> list[str]:
    return [f"2001:db8:{n + 1:x}::/48" for n in range(count)]


def names(count: int) -> list[str]:
    return [f"interface-{n:05}" for n in range(count)]


@ktap.case
def each_setting_changes_alone() -> None:
    rig = Rig(IPV4)
    module, expected = rig.r.module, dict(DEFAULTS)
    settings = module.settings()
    ktap.eq(module.policy(), DEFAULTS)
    for name, value in (*CHANGED.items(), *DEFAULTS.items()):
        module.set(**{name: value})
        expected[name] = value
        ktap.eq(module.policy(), expected, f"after setting {name}")
        ktap.eq(rig.up.module.policy(), DEFAULTS, "another namespace's policy")
    ktap.eq(module.settings(), settings)


@ktap.case
def a_list_is_replaced_whole() -> None:
    module = Rig(IPV4).r.module
    module.set(**CHANGED)
    lists = {"requesters": ["0.0.0.0/0"], "withhold": [12], **{n: ["other"] for n in NAME_LISTS}}
    module.set(**lists)
    ktap.eq(module.policy(), CHANGED | lists)


@ktap.case
def policy_and_state_outlive_each_other() -> None:
    rig = Rig(IPV4).signal()
    held = rig.held()
    rig.r.module.set(**CHANGED)
    ktap.eq(rig.held(), held)
    for mode in ("off", "transit"):
        rig.r.module.set(mode=mode, k=5)
        ktap.eq(rig.r.module.policy(), CHANGED)


@ktap.case
def longest_lists() -> None:
    module = Rig(IPV4).r.module
    full = {"requesters": prefixes(2000), "withhold": list(range(1, 256)),
            **{name: names(1024) for name in NAME_LISTS}}
    module.set(**full)
    refused(lambda: module.set(requesters=["10.0.0.0/8"] + prefixes(2000)), E2BIG)
    for name in NAME_LISTS:
        refused(lambda: module.set(**{name: names(1025)}), E2BIG)
    ktap.eq(module.policy(), DEFAULTS | full)


@ktap.case
def bad_value_changes_nothing() -> None:
    rig = Rig(IPV4).signal()
    module, settings = rig.r.module, rig.r.module.settings()
    bad: list[tuple[str, Any]] = [
        ("diagnostics", 2), ("local_alarms", 2), ("obey_admin_status", 2), ("requester_share", 0),
        ("requester_share", 101), ("interface_share", 0), ("interface_share", 101), ("k", 0),
        *(("requesters", ["10.0.0.0/8", prefix]) for prefix in (
            "10.0.0.0/33", "::/129", "10.0.0.1/31", "128.0.0.0/0", "2001:db8::1/127")),
        *((name, ["to-up", wrong]) for name in NAME_LISTS for wrong in ("", "sixteen--letters"))]
    for name, value in bad:
        refused(lambda: module.set(**{"mode": "off", **CHANGED, name: value}), EINVAL, ERANGE)
    ktap.eq((module.policy(), module.settings(), len(rig.held())), (DEFAULTS, settings, 2))


@ktap.case
def bad_list_changes_nothing() -> None:
    module = Rig(IPV4).r.module
    module.set(**CHANGED)
    addr, length = attr(1, pack("10.0.0.0")), u8(2, 8)
    for bad in (nest(11, nest(2, addr)), nest(11, nest(2, length)), nest(11, nest(2)),
                *(nest(11, nest(2, attr(1, bytes(size)), u8(2, 0))) for size in (0, 3, 8, 17)),
                nest(11, nest(2, addr, u32(2, 8))), nest(11, nest(2, addr, length, u8(3, 0))),
                nest(11, string(1, "to-up")), nest(11, u32(3, 0)), attr(11, nest(2, addr, length)),
                nest(14, nest(2, addr, length)), nest(15, attr(1, b"")), nest(16, u32(0, 0)),
                nest(14, b"\x40\0\1\0eth0"), u32(10, 1)):
        refused(lambda: module.request(CONFIG_SET, u8(12, 50) + attr(13, b"\1") + bad),
                EINVAL, ERANGE)
    ktap.eq(module.policy(), CHANGED)


ktap.main()
