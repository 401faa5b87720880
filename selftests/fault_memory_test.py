#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Allocations fail under traffic: at random for packets, and each in turn for a request."""
# kernels: sanitizer

import contextlib
import errno
import functools
import itertools
import os
from pathlib import Path
from typing import Callable

from lib import ktap
from lib import objects as o
from lib.churn import Churn, recovers
from lib.flow import Flow
from lib.integrity import Key, remove_all
from lib.message import PATH
from lib.module import KEY_SET
from lib.packet import IPV4
from lib.topology import chain

FAILSLAB = Path("/sys/kernel/debug/failslab")


def failslab(**settings: object) -> None:
    """Until the case or scope ends."""
    if not FAILSLAB.exists():
        raise ktap.Skip("the kernel lacks CONFIG_FAILSLAB")
    for name, value in settings.items():
        file = FAILSLAB / name.replace("_", "-")
        ktap.defer(functools.partial(file.write_text, file.read_text()))
        file.write_text(str(value))


def links():
    s, r, d = chain("s r d").reset(r="transit").nodes
    r.module.set(labels="pass")
    return s.to(r), d.to(r), d


@ktap.case
def one_in_five_fails_for_packets() -> None:
    up, _, _ = ends = links()
    r = up.peer.node
    r.events()
    r.module.set(hello_interval=10)
    with Churn(*ends) as churn:
        with ktap.scope():
            failslab(verbose=0, times=-1, ignore_gfp_wait=1, probability=20)
            churn.goes_on(400)
            for counter in ("no_memory", "events_lost", "tx_resv"):
                churn.shows(counter)
        churn.shows()
    r.module.set(hello_interval=0)
    recovers(*ends)


def fail_each(request: Callable[[], object], undo: Callable[[], object]) -> None:
    """Fail the request's first allocation, then its second, until it needs no more."""
    refused = 0
    with open("/proc/thread-self/fail-nth", "r+b", buffering=0) as file:
        for nth in itertools.count(1):
            os.pwrite(file.fileno(), b"%d" % nth, 0)
            try:
                request()
                error = None
            except OSError as caught:
                error = caught
            finally:
                unspent = int(os.pread(file.fileno(), 16, 0))
                os.pwrite(file.fileno(), b"0", 0)
            with contextlib.suppress(OSError):
                undo()
            if unspent:
                ktap.eq((error, refused > 0), (None, True), "the last error; any refusal")
                return
            ktap.check(not error or error.errno in (errno.ENOMEM, errno.ENOBUFS, errno.ENOSPC),
                       f"allocation {nth}: {error}")
            refused += bool(error)


@ktap.case
def each_fails_in_turn_for_a_request() -> None:
    up, _, d = ends = links()
    r = up.peer.node
    module, usual = r.module, r.module.policy()
    own = Flow.udp(r.router_id(IPV4), d.router_id(IPV4))
    names = [up.peer.name, "to-d"]
    failslab(verbose=0, ignore_gfp_wait=0)
    with Churn(*ends) as churn:
        churn.shows()
        fail_each(lambda: module.set(requesters=["10.0.0.0/8"], requester_share=50,
                                     interfaces=names, hide_alarms=names),
                  lambda: module.set(**usual))
        fail_each(lambda: module.request(KEY_SET, Key().terms(peer="192.0.2.1")),
                  lambda: remove_all(module))
        fail_each(lambda: module.raise_alarm(up.peer.index, o.alarm_spec(own.src)),
                  lambda: module.clear_alarm(up.peer.index))
        fail_each(lambda: module.originate(own, own.path(own.src)),
                  lambda: module.withdraw(own, PATH))
        fail_each(lambda: module.set(mode="observe"), lambda: module.set(mode="transit"))
        churn.shows()
    recovers(*ends)


ktap.main()
