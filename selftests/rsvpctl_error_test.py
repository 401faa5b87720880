#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""rsvpctl error send, and the bytes that reach the neighbours (RFC 5284 3)."""
# kernels: default 6.12 (sanitizer)

from lib import ktap
from lib import objects as o
from lib.ctl import batch, refusals
from lib.message import NOTIFY, RESV_ERR, Obj
from lib.packet import IPV4, Family
from lib.relay import Rig

FULL = ("enterprise 32473 sub-org 2 value 0x1234 subobject 1:0203 subobject 255:AABBccddeeff "
        "description caf\u00e9 closed, code 9")
# Enterprise, sub-organisation, length and value; the description, padded; two subobjects.
USER = Obj(194, 1, bytes.fromhex("00007ed9 02141234") + b"caf\xc3\xa9 closed, code 9"
           + bytes.fromhex("01040203 ff08aabbccddeeff"))
# The words, and the code, value and objects that they stand for.
ERRORS: dict[str, tuple[int, int, list[Obj]]] = {
    FULL: (33, 0, [USER]),
    "enterprise 4294967295": (33, 0, [Obj(194, 1, bytes.fromhex("ffffffff 00000000"))]),
    "code 24 code-value 5 enterprise 32473 value 1 description x": (24, 5, [o.user_error(b"x")]),
    "code 2 code-value 65535": (2, 65535, []),
}


def lsp_up(fam: Family, *extra: Obj) -> Rig:
    t = Rig(fam)
    t.signal(t.flow)
    t.signal(t.lsp, *extra)
    t.reserve(t.lsp)
    return t


@ktap.each_family
def path_err_and_resv_err(fam: Family) -> None:
    t = lsp_up(fam)
    batch(t.r, *(f"error send {kind} tunnel 1 {words}" for words in ERRORS
                 for kind in ("PathErr", "resv-err")))
    t.a.expect(*(t.a.direct(t.lsp.path_err(o.error_spec(t.a.router, code, value), *objects))
                 for code, value, objects in ERRORS.values()))
    for code, value, objects in ERRORS.values():
        ktap.eq(t.c.recv(RESV_ERR), t.c.direct(t.lsp.resv_err(
            t.c.router, o.error_spec(t.c.router, code, value), *objects)))


@ktap.each_family
def notify(fam: Family) -> None:
    t = lsp_up(fam, o.notify_request(fam.pick("10.255.0.1", "2001:db8:ffff::1")))
    batch(t.r, f"error send notify tunnel 1 {FULL}",
          f"error send Notify tunnel 1 to {t.b.id} {FULL}")
    for neighbour in (t.a, t.b):
        seen = neighbour.recv(NOTIFY)
        ktap.eq((seen.dst, seen.message.objects[:3]),
                (neighbour.id, [o.error_spec(neighbour.router, 33), USER, t.lsp.session]))


@ktap.case
def the_largest() -> None:
    t = lsp_up(IPV4)
    words = "error send patherr tunnel 1 enterprise 32473 value 1"
    words += f" subobject 7:{bytes(250).hex()}" * 63
    batch(t.r, f"{words} subobject 8:{'00' * 238} description {'x' * 255}")
    subobjects = (bytes([7, 252]) + bytes(250)) * 63 + bytes([8, 240]) + bytes(238)
    ktap.eq(t.a.recv().message.one(194), o.user_error(b"x" * 255, subobjects=subobjects))
    refusals(t.r, 1, {f"{words} subobject 8:{'00' * 242}": "16116 bytes in all"})


@ktap.case
def refusals_send_nothing() -> None:
    t = lsp_up(IPV4)
    user = "error send PathErr tunnel 1 enterprise 32473"
    with t.r.counts(tx_path_err=0, tx_resv_err=0, tx_other=0):
        refusals(t.r, 1, {f"error send PathErr destination {t.dst} code 2": "2 LSPs match",
                          "error send PathErr tunnel 2 code 2": "no LSP matches",
                          f"{user} description \x1b[2J": "'\\u'001B'[2J': it must be one line",
                          f"{user} description \x9b2J": "no control characters",
                          f"{user} description {'x' * 256}": "at most 255 bytes"})
        refusals(t.r, 2, {f"error send ResvErr session {t.dst}/udp code 2": "No next hop",
                          "error send Notify tunnel 1 code 2": "name an address to notify"})
        done = t.r.run("rsvpctl", *user.split(), "description", "\udcff", check=False)
        ktap.eq((done.returncode, done.stderr),
                (1, "rsvpctl: bad description '\\x'FF'': it must be UTF-8 (RFC 5284 3)\n"))


ktap.main()
