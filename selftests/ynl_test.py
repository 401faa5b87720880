#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# kernels: 6.12
"""The kernel's own YNL client, which knows the module only from nf_rsvp.yaml."""

import importlib.util
import json
import os
import sys
from pathlib import Path

from lib import ktap
from lib.message import Message
from lib.module import CHECKOUT
from lib.packet import IPV4, pack
from lib.relay import Rig

SPEC = f"{CHECKOUT}/kmod/uapi/nf_rsvp.yaml"
SOL_NETLINK, NETLINK_ADD_MEMBERSHIP = 270, 1


def tools():
    if "RSVP_KERNEL_SOURCE" not in os.environ:
        raise ktap.Skip("RSVP_KERNEL_SOURCE does not name the kernel's source")
    return Path(os.environ["RSVP_KERNEL_SOURCE"], "tools/net/ynl")


def client(node):
    """Its package is called lib, as ours is. An attribute that the spec lacks is an error."""
    found = importlib.util.spec_from_file_location("ynl", tools() / "lib/__init__.py")
    ynl = sys.modules["ynl"] = importlib.util.module_from_spec(found)
    found.loader.exec_module(ynl)
    with node.inside():
        return ynl.YnlFamily(SPEC, schema="")


@ktap.case
def the_command_line_dumps_the_state():
    t = Rig(IPV4)
    path = t.signal(t.flow)
    done = t.r.run(sys.executable, f"{tools()}/cli.py", "--no-schema", "--spec", SPEC,
                   "--dump", "state-get", "--output-json")
    [entry] = json.loads(done.stdout)
    ktap.eq((entry["origin"], entry["ifindex"], entry["out-ifindex"]),
            ("relayed", t.a.end.peer.index, t.c.end.peer.index))
    ktap.eq(Message.parse(bytes.fromhex(entry["message"]), verify=False).objects, path.objects)


@ktap.case
def the_library_sets_reads_and_listens():
    t = Rig(IPV4)
    ynl = client(t.r)
    policy = {"k": 5, "labels": "pass", "max-bytes": 1 << 33, "hide-alarms": {"name": ["a", "b"]},
              "requesters": {"prefix": [{"addr": pack("192.0.2.0"), "len": 24}]}}
    ynl.do("config-set", policy)
    config = ynl.do("config-get", {})
    ktap.eq({name: config[name] for name in [*policy, "mode"]}, policy | {"mode": "transit"})

    key = {"id": 1 << 40, "dev": "absent", "algorithm": "hmac-sha-256"}
    ynl.do("key-set", key | {"secret": b"a secret"})
    [listed] = ynl.dump("key-get", {})
    ktap.eq({name: listed.get(name) for name in [*key, "secret"]}, key | {"secret": None})
    ynl.do("key-del", {"id": key["id"], "dev": key["dev"]})

    def counters():
        return {each["name"]: each["value"] for each in ynl.do("stats-get", {})["counter"]}
    before = counters()["path_new"]
    # ntf_subscribe() must come before any request, and the client fails on an event during one.
    ynl.sock.setsockopt(SOL_NETLINK, NETLINK_ADD_MEMBERSHIP,
                        ynl.nlproto.get_mcast_id("events", ynl.mcast_groups))
    path = t.signal(t.flow)

    def new_state():
        ynl.check_ntf()
        return [each["msg"] for each in ynl.async_msg_queue if each["msg"]["event"] == "state-new"]
    [event] = ktap.wait_for(new_state, "an event")
    ktap.eq(Message.parse(event["message"], verify=False).objects, path.objects)
    ktap.eq(counters()["path_new"], before + 1)


ktap.main()
