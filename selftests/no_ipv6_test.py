#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# kernels: no-ipv6
"""Under ipv6.disable=1 the kernel has no IPv6 tables, yet RSVP in IPv4 can name IPv6 addresses."""

import errno
import functools
import socket
import subprocess
from dataclasses import replace
from pathlib import Path

from lib import ktap, module
from lib import objects as o
from lib.capture import Capture
from lib.flow import Flow
from lib.message import PATH, PATH_ERR
from lib.netlink import refused
from lib.packet import IPV4

# The router is this namespace. Its neighbours are the far ends of two links, with no address.
MAC = "02:00:00:00:00:01"
FLOW = Flow.lsp("10.0.1.1", "10.0.2.1")
FLOW6 = Flow.lsp("2001:db8::1", "2001:db8::2")


@functools.cache
def router():
    ktap.check(not Path("/proc/sys/net/ipv6").exists(), "this kernel has IPv6")
    subprocess.run(["ip", "-batch", "-"], check=True, text=True, input="".join(
        f"link add r{n} address {MAC} up type veth peer name n{n}\nlink set n{n} up\n"
        f"address add 10.0.{n}.2/24 dev r{n}\n"
        f"neighbour add 10.0.{n}.1 dev r{n} lladdr 02:00:00:00:00:02\n" for n in (1, 2)))
    Path("/proc/sys/net/ipv4/ip_forward").write_text("1")
    module.load()
    ktap.wait_for(lambda: all("state UP" in subprocess.check_output(
        ["ip", "link", "show", name], text=True) for name in ("r1", "r2", "n1")), "carrier")
    return module.Module(), Capture("n1", "upstream"), Capture("n2", "downstream")


def start(mode):
    handle, upstream, downstream = router()
    handle.set(mode=mode, labels="pass")
    ktap.defer(lambda: handle.set(mode="off"))
    upstream.clear()
    downstream.clear()
    return handle, upstream, downstream


def send(path):
    with socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM) as sock:
        sock.sendto(bytes(FLOW.downstream(path)),
                    ("n1", IPV4.ethertype, 0, 0, bytes.fromhex(MAC.replace(":", ""))))


@ktap.case
def ipv6_hop_has_no_route():
    _, upstream, downstream = start("transit")
    send(FLOW.path(FLOW.src, o.explicit_route("10.0.1.2", o.loose(FLOW6.dst))))
    ktap.eq(upstream.recv(PATH_ERR).message.one(o.ERROR_SPEC), o.error_spec("10.0.1.2", 24, 3))
    send(FLOW.path(FLOW.src))
    ktap.eq(downstream.recv(PATH).message.one(o.RSVP_HOP).body[:4], bytes([10, 0, 2, 2]))


@ktap.case
def ipv6_objects_are_survived():
    handle, _, downstream = start("observe")
    for mode in ("observe", "transit"):
        handle.set(mode=mode)
        before = handle.counters()["rx_path"]
        for path in (FLOW.path(FLOW6.src), FLOW6.path(FLOW.src), FLOW6.path(FLOW6.src),
                     FLOW.path(FLOW.src).plus(o.record_route(FLOW6.src))):
            send(path)
        last = replace(FLOW, session=o.lsp_session(FLOW.dst, 9, FLOW.src))
        send(last.path(FLOW.src))
        while downstream.recv(PATH).message.one(o.SESSION) != last.session:
            pass
        ktap.eq(handle.counters()["rx_path"] - before, 5)


@ktap.case
def no_ipv6_address_is_local():
    handle, _, _ = start("transit")
    refused(lambda: handle.originate(FLOW6, FLOW6.path(FLOW6.src)), errno.EADDRNOTAVAIL)


ktap.main()
