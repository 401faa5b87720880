#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Alarms in the agent's log, and the lossOfSignal that it raises from link carrier."""
# kernels: default 6.12 (sanitizer)

import functools
import struct
import time

from lib import ktap
from lib import objects as o
from lib.agent import Agent, without
from lib.flow import Flow
from lib.message import PATH
from lib.packet import IPV4, pack
from lib.rig import LIH, Rig

AT_ONCE = "[alarms]\ncarrier = spare\nhold-time = 0\n"
OPERATOR, AGENT = 0, 1


class Spare:
    """A link of the router's own, whose carrier a case can take away."""

    def __init__(self, node):
        self.node = node
        node.ip("link add spare index 9000 up type veth peer name spare-peer index 9001",
                "link set spare-peer up", "address add 192.0.2.1/24 dev spare")
        ktap.defer(functools.partial(node.run, "ip", "link", "del", "spare-peer", check=False))

    def carrier(self, state):
        self.node.ip(f"link set spare-peer {state}")

    def alarms(self):
        return [each for each in self.node.module.alarms() if each.target == 9000]

    def await_owners(self, *owners):
        ktap.wait_for(lambda: tuple(each.owner for each in self.alarms()) == owners,
                      f"alarms owned by {owners}")


def events(records):
    return [(each["event"], each["cause"]) for each in records if "cause" in each]


@ktap.each_family
def received_alarm_is_raised_changed_and_cleared(fam):
    rig = Rig(fam, "transit").signal()
    agent = Agent(rig.r)
    interface = o.if_id_tlv(fam.ctype, pack(rig.phop))
    tlvs = interface + b"".join(o.if_id_tlv(kind, struct.pack("!I", value))
                                for kind, value in ((512, 4), (514, 10**9), (515, 77)))
    rig.send_path(rig.path(o.alarm_spec(rig.flow.src, 8, 3, 2, b"cut\x1b", tlvs)))
    ktap.eq(without(agent.expect("alarm_raised"), "session", "sender"),
            {"source": "path", "reporter": rig.flow.src, "interface": rig.phop, "code": 31,
             "value": 8, "cause": "lossOfSignal", "severity": "major", "count": 4,
             "impact": "service_affecting", "global_timestamp": 10**9, "local_timestamp": 77,
             "global_time": "2001-09-09T01:46:40Z", "strings": [r"cut\u'001B'"],
             "level": "warning"})
    for _ in range(2):
        rig.send_path(rig.path(o.alarm_spec(rig.flow.src, 8, 2, tlvs=interface)))
    ktap.eq([(each["event"], each["severity"]) for each in agent.drain() if "cause" in each],
            [("alarm_changed", "critical")])
    rig.send_path()
    ktap.eq(events(agent.drain()), [("alarm_cleared", "lossOfSignal")])


@ktap.case
def alarm_in_path_and_resv_counts_once_and_leaves_with_its_lsp():
    rig = Rig(IPV4, "transit")
    agent = Agent(rig.r)
    both = o.alarm_spec("192.0.2.7", 1)
    rig.send_path(rig.path(both))
    rig.tell(rig.down, rig.flow.resv(rig.nhop, both, o.alarm_spec(rig.nhop, 6)))
    ktap.eq(events(agent.drain()), [("alarm_raised", "aIS"), ("alarm_raised", "lossOfFrame")])
    rig.send_path(rig.flow.path_tear(rig.phop, LIH))
    ktap.eq(sorted(events(agent.drain())),
            [("alarm_cleared", "aIS"), ("alarm_cleared", "lossOfFrame")])


@ktap.case
def alarms_are_found_at_the_start_and_cleared_by_a_change_of_mode():
    rig = Rig(IPV4).signal()
    rig.tell(rig.down, rig.flow.resv(rig.nhop, o.alarm_spec(rig.nhop)))
    agent = Agent(rig.r)
    agent.expect("alarm_raised", source="resv", reporter=rig.nhop)
    rig.r.module.set(mode="transit")
    agent.expect("flushed")
    agent.expect("alarm_cleared", reporter=rig.nhop)


@ktap.each_family
def lost_carrier_is_reported_along_the_lsp(fam):
    rig = Rig(fam, "transit")
    near = rig.net.link(rig.r, rig.side)
    ktap.defer(functools.partial(rig.r.ip, f"link del {near.name}"))
    for end in (near, near.peer):
        ktap.defer(functools.partial(end.node.interfaces.remove, end))
    flow = Flow.udp(near.peer.addr(fam), rig.flow.dst)
    agent = Agent(rig.r, f"[alarms]\ncarrier = {near.name}\nhold-time = 10ms\nseverity = major")
    near.peer.inject(flow.downstream(flow.path(flow.src)))
    agent.expect("path_up")

    before = int(time.time())
    rig.side.ip(f"link set {near.peer.name} down")
    agent.expect("carrier_lost", dev=near.name)
    record = agent.expect("alarm_raised", source="local")
    ktap.check(before <= record["global_timestamp"] <= time.time(), "the global timestamp")
    while not (sent := rig.downstream.recv(PATH).message.all(o.ALARM_SPEC)):
        pass
    words = ((512, 1), (513, 0x203), (514, record["global_timestamp"]),
             (515, record["local_timestamp"]))
    body = (pack(rig.r.router_id(fam)) + bytes([0, 31, 0, 8])
            + o.if_id_tlv(fam.ctype, pack(near.addr(fam)))
            + b"".join(o.if_id_tlv(kind, struct.pack("!I", value)) for kind, value in words)
            + o.if_id_tlv(516, o.pad(f"{near.name} has no carrier".encode())))
    ktap.eq(sent, [(o.ALARM_SPEC, fam.ctype + 2, body)])

    rig.side.ip(f"link set {near.peer.name} up")
    agent.expect("carrier_restored", dev=near.name)
    agent.expect("alarm_cleared", source="local")


@ktap.case
def hold_and_clear_times_outlast_a_flap():
    r = Rig(IPV4).r
    spare = Spare(r)
    agent = Agent(r, "[alarms]\ncarrier = all\nhold-time = 60min")
    spare.carrier("down")
    ktap.wait_for(lambda: "NO-CARRIER" in r.run("ip", "link", "show", "spare").stdout, "the loss")
    ktap.eq((agent.drain(), spare.alarms()), ([], []))
    agent.reload(AT_ONCE + "clear-time = 60min")
    spare.await_owners(AGENT)
    agent.drain()
    spare.carrier("up")
    ktap.wait_for(lambda: "state UP" in r.run("ip", "link", "show", "spare").stdout, "the carrier")
    ktap.eq((agent.drain(), len(spare.alarms())), ([], 1))
    agent.reload(AT_ONCE)
    spare.await_owners()


@ktap.case
def restart_keeps_a_true_alarm_and_clears_a_stale_one():
    r = Rig(IPV4).r
    spare = Spare(r)
    spare.carrier("down")
    first = Agent(r, AT_ONCE + "reporter = 198.51.100.1")
    spare.await_owners(AGENT)
    raised = spare.alarms()
    ktap.eq(raised[0].ipv4.body[:4], pack("198.51.100.1"))
    first.kill()

    second = Agent(r, "[alarms]\ncarrier = spare\nhold-time = 60min")
    second.drain()
    second.stop()
    ktap.eq(spare.alarms(), raised)
    spare.carrier("up")
    Agent(r, AT_ONCE)
    spare.await_owners()


@ktap.case
def operators_alarm_is_never_touched():
    r = Rig(IPV4).r
    spare = Spare(r)
    r.rsvpctl("alarm", "raise", "dev", "spare", "cause", "lossOfSignal", "severity", "minor")
    raised = spare.alarms()
    ktap.eq([each.owner for each in raised], [OPERATOR])
    agent = Agent(r, AT_ONCE)
    for state, event in (("down", "carrier_lost"), ("up", "carrier_restored")):
        spare.carrier(state)
        agent.expect(event)
        agent.drain()
        ktap.eq(spare.alarms(), raised)


@ktap.case
def alarm_ends_with_the_watch_on_its_interface():
    r = Rig(IPV4).r
    spare = Spare(r)
    agent = Agent(r, AT_ONCE)
    r.ip("link set spare down")
    spare.await_owners(AGENT)
    agent.reload("")
    spare.await_owners()
    agent.reload(AT_ONCE)
    spare.await_owners(AGENT)
    r.ip("link set spare name other")
    spare.await_owners()
    agent.reload("[alarms]\ncarrier = other\nhold-time = 0")
    agent.expect("carrier_lost", dev="other")
    r.ip("link del other")
    spare.await_owners()
    ktap.eq([each for each in agent.drain() if each["event"] == "failure"], [])


ktap.main()
