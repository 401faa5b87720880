#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""make install and uninstall, into a DESTDIR. 'make test-deb' runs what they install."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from lib import ktap
from lib.module import CHECKOUT

VERSION = Path(CHECKOUT, "VERSION").read_text().strip()
PROGRAMS = ("rsvpctl", "rsvptrace", "rsvp-agent", "rserpool-msg")
CONFIG = "etc/nf-rsvp/rsvp-agent.conf"


def run(*argv, status=0, stdin="", **variables):
    done = subprocess.run(argv, input=stdin, capture_output=True, text=True, check=False,
                          cwd=CHECKOUT, env=os.environ | variables, umask=0o077)
    ktap.eq(done.returncode, status, f"{argv}: {done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def destination():
    made = tempfile.TemporaryDirectory()
    ktap.defer(made.cleanup)
    return Path(made.name, "a root")


def make(root, *words, status=0):
    return run("make", f"DESTDIR={root}", "PREFIX=/opt/rsvp", *words, status=status)


def files(root):
    return {str(path.relative_to(root)) for path in root.rglob("*") if not path.is_dir()}


@ktap.case
def all_is_installed_and_all_is_removed():
    root = destination()
    prefix = root / "opt/rsvp"
    make(root, "install-programs", "install-dkms")
    wanted = {f"{place}/{name}" for name in PROGRAMS
              for place in ("bin", "share/bash-completion/completions")}
    wanted |= {f"share/man/man8/{name}.8" for name in PROGRAMS[:3]}
    wanted |= {"share/man/man1/rserpool-msg.1", "share/man/man5/rsvp-agent.conf.5",
               "lib/systemd/system/rsvp-agent.service", "lib/sysusers.d/nf-rsvp.conf",
               "lib/tmpfiles.d/nf-rsvp.conf", "lib/wireshark/plugins/nf-rsvp.lua",
               "lib/librserpool.a", "lib/pkgconfig/rserpool.pc", "include/rserpool.h"}
    ktap.eq({name for name in files(prefix) if not name.startswith("share/doc/")}, wanted)
    ktap.eq([path for path in root.rglob("*") if path.stat().st_mode & 0o026 != 0o004], [],
            "all must be able to read these, and only the owner to write")
    for name in PROGRAMS:
        ktap.check(VERSION in run(prefix / "bin" / name, "-V"), f"{name} has another version")
    run(prefix / "bin/rsvp-agent", "--check", "--config", root / CONFIG)
    unit = (prefix / "lib/systemd/system/rsvp-agent.service").read_text()
    ktap.eq(set(re.findall(r"[\w/]*/bin/rs[\w-]+", unit)),
            {"/opt/rsvp/bin/rsvp-agent", "/opt/rsvp/bin/rsvpctl"})
    source = root / f"usr/src/nf-rsvp-{VERSION}"
    ktap.check({"Kbuild", "VERSION", "kmod/main.c", "kmod/compat/probe.sh"} <= files(source),
               "the module's source is incomplete")
    ktap.check(f'PACKAGE_VERSION="{VERSION}"' in (source / "dkms.conf").read_text(),
               "dkms.conf and VERSION differ")
    make(root, "uninstall")
    ktap.eq(files(root), set())


@ktap.case
def the_module_goes_to_the_kernel_that_it_is_for():
    root = destination()
    module = root.with_name("nf_rsvp.ko")
    run("cc", "-c", "-xc", "-o", module, "-",
        stdin='char info[] __attribute__((section(".modinfo"))) = "vermagic=6.1.0-1-test SMP";')
    run("tools/packaging/install.sh", "module", module, DESTDIR=str(root), PREFIX="", LIBDIR="/lib")
    ktap.eq(files(root), {"lib/modules/6.1.0-1-test/updates/nf_rsvp.ko"})
    make(root, "uninstall")
    ktap.eq(files(root), set())


@ktap.case
def an_edited_file_outlives_install_and_uninstall():
    root = destination()
    (root / CONFIG).parent.mkdir(parents=True)
    (root / CONFIG).write_text("[policy]\nk = 4\n")
    make(root, "install-programs", "uninstall", "-j1")
    ktap.eq((files(root), (root / CONFIG).read_text()), ({CONFIG}, "[policy]\nk = 4\n"))


@ktap.case
def a_program_links_with_the_installed_library():
    root = destination().with_name("root")
    make(root, "install-programs", "LIBDIR=/opt/lib64")
    flags = run("pkgconf", "--cflags", "--libs", "rserpool", PKG_CONFIG_SYSROOT_DIR=str(root),
                PKG_CONFIG_PATH=f"{root}/opt/lib64/pkgconfig")
    run("cc", "-o", root / "user", "-xc", "-", *flags.split(), stdin="""#include <rserpool.h>
        int main(void) { return rserpool_size((const uint8_t[]){ 5, 0, 0, 12 }); }""")
    run(root / "user", status=12)


@ktap.case
def a_prefix_that_the_unit_cannot_hold_is_refused():
    root = destination()
    for prefix in ("relative", "/two words"):
        ktap.check("must be absolute" in make(root, "install-programs", f"PREFIX={prefix}",
                                              status=2), prefix)
    ktap.eq(files(root.parent), set())


ktap.main()
