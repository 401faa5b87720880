#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The module caches the input route of RSVP addressed to it. That must spare no packet a check."""

from lib import ktap
from lib.capture import settle
from lib.packet import IPV4, Family, Packet
from lib.rig import Rig


def arrives(rig: Rig, src: str, dst: str, expected: bool) -> None:
    """Twice, as the second finds the route that the first has left."""
    packet = Packet.of(src, dst, rig.query(max_hops=1).message())
    before = rig.r.module.counters()["dreq_answered"]
    for _ in range(2):
        rig.inject(rig.down, packet)
    settle()
    ktap.eq(rig.r.module.counters()["dreq_answered"] - before, 2 * expected, f"{src} to {dst}")


def nft(rig: Rig, hook: str, rule: str) -> None:
    chain = f"chain c {{ type filter hook {hook} priority filter; {rule}; }}"
    rig.r.run("nft", "-f", "-", stdin=f"table inet test {{\n{chain}\n}}\n")
    ktap.defer(lambda: rig.r.run("nft", "flush", "ruleset"))


@ktap.each_family
def input_firewall_still_runs(fam: Family) -> None:
    rig = Rig(fam).signal()
    arrives(rig, rig.nhop, rig.outgoing, True)
    nft(rig, "input", "meta l4proto 46 drop")
    arrives(rig, rig.nhop, rig.outgoing, False)


@ktap.each_family
def removed_address_is_no_longer_ours(fam: Family) -> None:
    rig = Rig(fam).signal()
    addr = fam.pick("192.0.2.77", "2001:db8:77::1")
    with ktap.scope():
        rig.r.to(rig.down).add_address(f"{addr}/{8 * fam.size}")
        arrives(rig, rig.nhop, addr, True)
    arrives(rig, rig.nhop, addr, False)


@ktap.case
def rp_filter_applies_at_once() -> None:
    rig = Rig(IPV4).signal()
    wrong_side = rig.theirs(rig.side)
    arrives(rig, wrong_side, rig.outgoing, True)
    rig.r.sysctl("ipv4/conf/all/rp_filter", 1)
    arrives(rig, wrong_side, rig.outgoing, False)
    arrives(rig, rig.nhop, rig.outgoing, True)


@ktap.each_family
def routing_rule_on_the_mark_applies(fam: Family) -> None:
    rig = Rig(fam).signal()

    def rule(*words: str) -> None:
        rig.r.run("ip", fam.pick("-4", "-6"), "rule", *words)
    # The local table comes first, so make room before it.
    rule("add", "pref", "10", "lookup", "local")
    rule("del", "pref", "0")
    rule("add", "pref", "5", "fwmark", "7", "blackhole")
    for words in ("del pref 10", "add pref 0 lookup local", "del pref 5"):
        ktap.defer(lambda words=words: rule(*words.split()))
    arrives(rig, rig.nhop, rig.outgoing, True)
    nft(rig, "prerouting", "meta l4proto 46 meta mark set 7")
    arrives(rig, rig.nhop, rig.outgoing, False)


ktap.main()
