#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Provide the ARCH=um kernel, and print the directory that holds it. It has
# linux (the program) and build (for KDIR).
set -euo pipefail
shopt -s inherit_errexit

here=$(dirname "$(readlink -f "$0")")

# shellcheck source=tools/cache.sh
. "$here/../cache.sh"

fill_um() {
	local kmake=(env -u MAKEFLAGS make -s -C "$src" ARCH=um O="$1/build" -j"$(nproc)")

	say "building the ARCH=um kernel, once: about 5 minutes on two cores"
	"${kmake[@]}" KCONFIG_ALLCONFIG="$here/um.config" allnoconfig >/dev/null
	! grep '^CONFIG' "$here/um.config" | grep -vxFf "$1/build/.config" >&2 ||
		die "this kernel does not accept the options above"
	"${kmake[@]}" vmlinux modules >&2
	ln -s build/vmlinux "$1/linux"
}

src=$("$here/../vm/kernel.sh" source)
sum=$(grep '^CONFIG' "$here/um.config" | sha256sum | cut -c-8)
once "$cache/um-${src##*/source-}-$sum" fill_um
