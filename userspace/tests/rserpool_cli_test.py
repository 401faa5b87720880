#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""rserpool-msg's words, hex, text and JSON; and the library as another program gets it."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from lib import ktap
from lib.module import CHECKOUT
from lib.rserpool import children, decode, encode, item, run
from rserpool_fixture import message, outcome, resolution, tlv

ECHO = "0500000c000900084563686f"
HANDLE = item("pool_handle", handle="Echo")


def request(*parameters, **fields):
    return item("ASAP_HANDLE_RESOLUTION", *parameters, **fields)


def scratch():
    path = tempfile.mkdtemp()
    ktap.defer(lambda: shutil.rmtree(path))
    return Path(path)


def fails(words, *args, stdin=""):
    done = run(*args, stdin=stdin)
    ktap.check((done.returncode, done.stdout) == (1, b"") and words in done.stderr.decode(),
               f"expected '{words}': {str(done)[:1000]}")


@ktap.case
def help_and_version():
    page = Path(CHECKOUT, "man/rserpool-msg.1").read_text()
    for word in ("help", "-h", "--help"):
        done = run(word)
        options = re.findall(r" --([a-z]+)", done.stdout.decode())
        ktap.eq((done.returncode, set(options)), (0, set(re.findall(r"Fl -([a-z]+)", page))))
    ktap.eq(run("-V").stdout.decode(), "rserpool-msg " + Path(CHECKOUT, "VERSION").read_text())


@ktap.case
def bad_words_say_what_is_wanted():
    for line, words in (("", "Usage: rserpool-msg"), ("show", "unknown command 'show'"),
                        ("-x decode", "unknown option '-x'"), ("-jx", "unknown option '-x'"),
                        ("--colour decode", "unknown option '--colour'"),
                        ("--json=1 decode", "unknown option '--json=1'"),
                        ("decode --dialect", "option '--dialect' needs a value"),
                        ("--dialect rfc decode", "bad dialect 'rfc': it takes rfc5354|draft"),
                        ("--protocol x decode", "it takes asap|enrp"),
                        *((f"--port={port} decode", "it takes 1..65535")
                          for port in ("", "0", "65536", "-1", "7x")),
                        ("decode a b", "decode takes one file"),
                        ("decode /nonexistent", "/nonexistent: No such file or directory"),
                        ("decode /", "/: Is a directory"), ("encode /", "/: Is a directory"),
                        ("\x1b[2J", "unknown command '\\x1b[2J'")):
        fails(words, *line.split())


@ktap.case
def file_or_standard_input():
    path = scratch() / "input"
    for command, text, wanted in (("decode", ECHO, b'handle "Echo"'),
                                  ("encode", json.dumps(request(HANDLE)), ECHO.encode())):
        path.write_text(text)
        for done in (run(command, str(path)), run(command, "-", stdin=text)):
            ktap.check(done.returncode == 0 and wanted in done.stdout, str(done))
        done = run(command)
        ktap.eq((done.returncode, done.stdout, done.stderr), (0, b"", b""), "no input")
        with open("/dev/full", "wb") as full:
            done = subprocess.run(["rserpool-msg", command, path], stdout=full,
                                  stderr=subprocess.PIPE, check=False)
        ktap.eq((done.returncode, done.stderr), (1, b"rserpool-msg: cannot write the output\n"))


@ktap.case
def text():
    done = run("decode", stdin="0501000c 00090008 4563686f\n"
                               "02000009 40010005 aa000000\n05000004\n")
    ktap.eq(done.stdout.decode(), """\
line 1
  ASAP_HANDLE_RESOLUTION: type 0x05, length 12, flags 0x01, send_updates
    pool_handle: type 0x09, length 8, handle "Echo"
line 2
  ASAP_DEREGISTRATION: type 0x02, length 9, flags 0x00
    unknown_parameter: type 0x4001, length 5, data aa
  discarded at offset 4: unknown parameter type 0x4001: discard the message and report it
  report 0e000011000c000d0001000940010005aa000000
line 3
  ASAP_HANDLE_RESOLUTION: type 0x05, length 4, flags 0x00
  damaged at offset 4: ASAP_HANDLE_RESOLUTION lacks its pool_handle
""")
    ktap.eq((done.returncode, done.stderr.decode()),
            (1, "rserpool-msg: standard input: 2 of 3 damaged or discarded; first at line 2, "
                "offset 4: unknown parameter type 0x4001: discard the message and report it\n"))


@ktap.case
def json_record():
    ktap.eq(decode(ECHO), [{
        "line": 1, "dialect": "rfc5354", "protocol": "asap", "name": "ASAP_HANDLE_RESOLUTION",
        "type": 5, "length": 12, "flags": 0, "send_updates": False,
        "parameters": [{"name": "pool_handle", "type": 9, "length": 8, "handle": "Echo"}]}])


@ktap.case
def ways_to_write_hex():
    raw = bytes.fromhex(ECHO)
    for text, lines in ((ECHO.upper() + "\r\n", [1]), (raw.hex(":"), [1]), (ECHO + ECHO, [1, 1]),
                        (", ".join(f"{byte:#04x}" for byte in raw), [1]),
                        (f"# caf\u00e9\n\n\t{ECHO} # one\n{ECHO}", [3, 4]),
                        (raw.hex("\n"), [1]), ((raw * 2).hex("\n", -5), [1, 3])):
        ktap.eq([(record["line"], outcome(record)) for record in decode(text)],
                [(line, "Echo") for line in lines], repr(text))


@ktap.case
def bad_line_spoils_only_itself():
    for line, cause in (("0500 00z0", "column 6: expected pairs of hex digits"),
                        ("05000", "column 1: expected pairs of hex digits"),
                        ("0500 \0", "column 6: expected pairs of hex digits"),
                        ("00000000: 0500 000c", "the line starts with an offset"),
                        ("0" * (1 << 19), "the line has more than 524287 characters"),
                        ("05000000 0009", "the message has length 0"),
                        ("05000010 00090008", "the message has length 16, but the input ends")):
        first, bad, last = decode(f"{ECHO}\n{line}\n{ECHO}\n", status=1)
        ktap.eq((outcome(first), bad["line"], outcome(bad)[1][:len(cause)], outcome(last)),
                ("Echo", 2, cause, "Echo"))


@ktap.case
def enrp_read_as_asap_gets_a_hint():
    (record,) = decode("0500000c 00000001 00000002", status=1)
    ktap.eq(record["note"], "if this is ENRP, add --protocol enrp")


@ktap.case
def hostile_handles_stay_text():
    printable = ['"\\%s%n', 'a", forged 1', "deadbeef"]
    other = [b"\x1b[2J", b"a\nline 9", b"a\0b", b"\x7f", b"\xc2\x9b", b"\xff", "\u202e".encode()]
    raws = [resolution(text) for text in printable] + [message(5, tlv(9, raw)) for raw in other]
    text = "\n".join(raw.hex() for raw in raws)
    records = decode(text)
    ktap.eq([(each.get("handle"), each.get("data")) for (each,) in map(children, records)],
            [(handle, None) for handle in printable] + [(None, raw.hex()) for raw in other])
    ktap.eq(encode(records), raws)
    shown = run("decode", stdin=text).stdout
    ktap.check(re.fullmatch(rb"([ -~]+\n){%d}" % (3 * len(raws)), shown), repr(shown))
    ktap.check(rb'handle "a\", forged 1"' in shown, repr(shown))
    fails("no message is named '\\x1b[2J'", "encode", stdin=json.dumps(item("\x1b[2J")))


@ktap.case
def edited_record_gets_new_lengths():
    (record,) = decode(ECHO)
    children(record)[0]["handle"] = "Echo1"
    ktap.eq(encode([record]), [bytes.fromhex("0500000d 00090009 4563686f31 000000")])


@ktap.case
def encode_takes_types_and_any_layout():
    text = json.dumps({"type": 5, "parameters": [{"type": 9, "data": "4563686F"}]}, indent=2)
    ktap.eq(run("encode", stdin=text + text).stdout.decode(), f"{ECHO}\n" * 2)


@ktap.case
def encode_says_what_is_wrong_and_where():
    def announce(address="192.0.2.1", **fields):
        return item("ASAP_SERVER_ANNOUNCE", item("tcp_transport", item(
            "ipv4_address", address=address), **fields), server_id=1)

    deep = HANDLE
    for _ in range(100):
        deep = item("tcp_transport", deep, port=1)
    for record, words in (
            ([], 'a message is an object with a "name" or a "type"'),
            (HANDLE, "no message is named 'pool_handle'"),
            (request(), "offset 4: ASAP_HANDLE_RESOLUTION lacks its pool_handle"),
            (request(HANDLE, HANDLE), "has one pool_handle too many"),
            (request(HANDLE, colour=1), 'has no use for "colour"'),
            (request(HANDLE, port=1), 'has no "port"'),
            (request(HANDLE, type=6), '"type" of ASAP_HANDLE_RESOLUTION must be 5'),
            (request(HANDLE, flags=0, send_updates=True), '"send_updates" contradicts "flags"'),
            (request(HANDLE, send_updates=1), "must be true or false"),
            (request(parameters={}), '"parameters" must be an array'),
            (request(item("pool_handle")), '.parameters[0]: pool_handle needs "handle"'),
            (request(item("pool_handle", data="abc")), "pairs of hex digits"),
            (request(item("pool_handle", handle="x" * 65528)), "the length is more than 65535"),
            (request(item("pool_element_handle")), "dialect rfc5354 has no pool_element_handle"),
            (request(HANDLE, dialect="draft"), "dialect draft has no ASAP_HANDLE_RESOLUTION"),
            (request(HANDLE, dialect=1), '"dialect" must be "rfc5354" or "draft"'),
            (request(deep), "nested too deep"),
            (announce(), 'tcp_transport needs "port"'),
            *((announce(port=port), '"port" must be an integer from 0 to 65535')
              for port in (-1, 65536, 1.5, "7")),
            (announce("::1", port=1), '.parameters[0].parameters[0]: "address" must be an IPv4'),
            ({"error": {}}, "holds no message")):
        fails(words, "encode", stdin=json.dumps(record))
    fails("the record's dialect is rfc5354", "--dialect", "draft", "encode",
          stdin=json.dumps(decode(ECHO)[0]))
    for text, words in (("\n\n{", "line 3: bad JSON"), ('{"type": 5, "type": 5}', "duplicate"),
                        ('["' + "x" * (4 << 20), "a record of more than 4 MiB")):
        fails(words, "encode", stdin=text)


@ktap.case
def refused_record_spoils_only_itself():
    good = json.dumps(request(HANDLE))
    done = run("encode", stdin=f"{good}\n{{}}\n{good}\n")
    ktap.eq((done.returncode, done.stdout.decode()), (1, f"{ECHO}\n" * 2))
    ktap.check(b"standard input: line 2: " in done.stderr, str(done))


@ktap.case
def documented_program_builds_with_pkg_config():
    """With nothing of the project but the header, the archive and the pkg-config file."""
    top = scratch()
    for source in ("userspace/rserpool/rserpool.h", "build/librserpool.a", "build/rserpool.pc"):
        shutil.copy(Path(CHECKOUT, source), top)
    page = Path(CHECKOUT, "docs/rserpool.md").read_text()
    Path(top, "src").mkdir()
    Path(top, "src/main.c").write_text(re.search(r"```c\n(.*?)```", page, re.S)[1])
    flags = subprocess.check_output(
        ["pkg-config", f"--define-variable=includedir={top}", f"--define-variable=libdir={top}",
         "--cflags", "--libs", "rserpool"], env=os.environ | {"PKG_CONFIG_LIBDIR": str(top)})
    subprocess.run(["cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "src/main.c",
                    *flags.split()], cwd=top, check=True)
    ktap.eq(subprocess.check_output([top / "a.out"]), b"12 bytes ask for Echo\n")


ktap.main()
