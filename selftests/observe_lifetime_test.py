#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Modes belong to a namespace, and state ends with its mode, device, namespace or module."""

import socket

from lib import ktap, module, topology
from lib import objects as o
from lib.capture import settle
from lib.diagnostic import Query
from lib.flow import Flow
from lib.message import Obj
from lib.packet import FAMILIES, IPV4, Family, Packet
from lib.rig import Rig
from lib.topology import Network


def check_defaults(client: module.Module, mode: str) -> None:
    settings = client.settings()
    expected = {"mode": mode, "labels": "swap", "rate_limit": 1000, "strict": 1, "k": 3}
    ktap.eq({name: settings[name] for name in expected}, expected)
    ktap.eq(client.state(), [])


def busy_network(mode: str, refresh_ms: int = 30000) -> Network:
    """A router that holds state and half a datagram, of each family."""
    net = Network("s r d")
    s, r, d = net.nodes
    r.module.set(mode=mode)
    for fam in FAMILIES:
        for port in range(1, 11):
            flow = Flow.udp(s.to(r).addr(fam), d.to(r).addr(fam), port)
            s.send(flow.downstream(flow.path(flow.src, refresh_ms=refresh_ms)))
            d.send(Packet.of(flow.dst, r.to(d).addr(fam), flow.resv(flow.dst)))
        large = flow.downstream(flow.path(flow.src, Obj(250, 1, bytes(2000))))
        s.to(r).inject(bytes(large.fragments(1500)[0]))
    settle()
    ktap.eq(r.module.counters()["path_new"], 20)
    return net


def reload_module() -> None:
    topology.unload()
    module.load()


@ktap.case
def new_namespace_is_off() -> None:
    net = Network("s r")
    ktap.defer(net.close)
    check_defaults(net["r"].module, "off")
    ktap.eq(set(net["r"].module.counters().values()), {0})


@ktap.each_family
def off_sees_nothing(fam: Family) -> None:
    rig = Rig(fam, "off")
    before = rig.r.module.counters()
    rig.send_path()
    ktap.eq(rig.downstream.recv().message, rig.path())
    ktap.eq((rig.held(), rig.r.module.counters()), ([], before))


@ktap.each_family
def namespaces_share_nothing(fam: Family) -> None:
    rig = Rig(fam)
    rig.side.module.set(mode="observe", k=9)
    rig.far.module.set(mode="observe")
    with rig.r.counts(rx_path=1), rig.side.counts(rx_path=0), rig.down.counts(rx_path=0):
        rig.send_path()
    ktap.eq([len(node.module.state()) for node in rig.net.nodes], [0, 1, 0, 1, 0])
    ktap.eq([node.module.settings()["k"] for node in rig.net.nodes], [3, 3, 3, 3, 9])
    rig.far.module.set(mode="off")
    ktap.eq(rig.held(), [rig.path()])


@ktap.case
def changing_mode_flushes_state_but_not_counters() -> None:
    for old, new in (("observe", "off"), ("observe", "transit"), ("transit", "observe"),
                     ("transit", "off")):
        rig = Rig(IPV4, old).signal()
        rig.r.module.set(mode=old, k=4)
        ktap.eq(len(rig.held()), 2, "entries after setting the same mode")
        with rig.r.counts(rx_path=0, path_new=0):
            rig.r.module.set(mode=new)
        ktap.eq(rig.r.module.totals(), {"sessions": 0, "paths": 0, "resvs": 0, "bytes": 0})


@ktap.each_family
def state_does_not_pin_its_device(fam: Family) -> None:
    net = Network("s r d")
    ktap.defer(net.close)
    s, r, d = net.nodes
    r.module.set(mode="observe")
    flow = Flow.udp(s.to(r).addr(fam), d.to(r).addr(fam))
    s.send(flow.downstream(flow.path(flow.src)))
    client = d.listen(fam)
    query = Query(flow.session, o.hop(flow.dst), r.to(d).addr(fam), flow.sender, flow.dst,
                  client.port)
    with r.counts(dreq_forwarded=1):
        d.send(Packet.of(flow.dst, query.last_hop, query.message()))

    r.ip("link del to-s")
    d.send(Packet.of(flow.dst, query.last_hop, query.message()))
    (response,) = Query.parse(client.recv().message).responses
    ktap.eq((response.incoming, response.phop), (fam.zero, flow.src))


@ktap.case
def namespace_is_deleted_with_state_held() -> None:
    for mode in ("observe", "transit"):
        net = busy_network(mode, refresh_ms=100)
        s, r, _ = net.nodes
        r.close()
        net.nodes.remove(r)
        with s.inside():
            ktap.wait_for(lambda: "to-r" not in dict(socket.if_nameindex()).values(),
                          "the namespace to take its links with it")
        net.close()


@ktap.case
def module_is_unloaded_with_state_held() -> None:
    nets = [busy_network("observe"), busy_network("transit", refresh_ms=100)]
    for net in nets:
        ktap.defer(net.close)
    reload_module()
    for net in nets:
        s, r, d = net.nodes
        check_defaults(r.module, "off")
        flow, wire = Flow.udp(s.to(r).addr(IPV4), d.to(r).addr(IPV4)), d.to(r).capture()
        s.send(flow.downstream(flow.path(flow.src)))
        ktap.eq(wire.recv().message, flow.path(flow.src))


@ktap.case
def first_namespace_observes_after_insmod() -> None:
    module.load()
    reload_module()
    client = module.Module()
    ktap.defer(client.close)
    check_defaults(client, "observe")


ktap.main()
