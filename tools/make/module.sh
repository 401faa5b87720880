#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Build nf_rsvp.ko in build/kernel/NAME.
#
#   host                       for $KDIR, else the running kernel, else 'default';
#                              copied to build/nf_rsvp.ko
#   default, 6.12, sanitizer   for that guest kernel
#   kunit                      for the sanitizer kernel, with the KUnit suites in it
#   arm64 KDIR                 with a cross-compiler, for those headers
#   sparse [OBJECT...]         no module: check these objects, or all, KUnit's included
set -euo pipefail
shopt -s inherit_errexit

cd "$(dirname "$(readlink -f "$0")")/../.."

die() { echo "module: $*" >&2; exit 1; }

# 6.1 can only build beside the sources, so give it a tree of links to them.
link_sources() {
	local dir=$1 kdir=$2

	if [ "$(cat "$dir/.origin" 2>/dev/null)" != "$PWD $kdir" ]; then
		rm -rf "$dir"
		mkdir "$dir"
		echo "$PWD $kdir" >"$dir/.origin"
	fi
	find "$dir" -xtype l -delete
	cp -rsn "$PWD/Kbuild" "$PWD/VERSION" "$PWD/kmod" "$dir"
}

# build NAME KDIR [MAKE_ARGUMENT...]: the lock is held until this script ends.
build() {
	local dir=$PWD/build/kernel/$1 kdir=$2
	shift 2

	[ -e "$kdir/Makefile" ] || die "$kdir does not hold a kernel's headers"
	[ -z "${WERROR:-}" ] || set -- "$@" KCFLAGS=-Werror KDOC_WERROR=1
	if [ "${V:-}" = 1 ]; then
		set -- "$@" V=1
	else
		set -- "$@" -s
		echo "  KBUILD  ${dir#"$PWD"/}"
	fi
	mkdir -p build/kernel
	[ /dev/fd/9 -ef "$dir.lock" ] || exec 9>"$dir.lock"
	flock 9
	link_sources "$dir" "$kdir"
	env -u MAKEFLAGS -u V -u KDIR make -C "$kdir" M="$dir" -j"$(nproc)" "$@"
}

# build_for_guest KERNEL [MAKE_ARGUMENT...]
build_for_guest() {
	local kernel_dir

	kernel_dir=$(tools/vm/kernel.sh "$1")
	# KASAN pads stack frames, so only the stock kernels can judge their size.
	[ "$1" != sanitizer ] || set -- "$@" CONFIG_FRAME_WARN=0
	# BTF would need pahole, and nothing in a guest reads it.
	build "$1" "$kernel_dir/build" W=1 CONFIG_DEBUG_INFO_BTF_MODULES= "${@:2}"
}

# From the sanitizer module's objects, which are then linked without the suites again.
build_with_kunit() {
	build_for_guest sanitizer RSVP_KUNIT=y
	flock build/kernel/kunit.lock install -D -m 644 -t build/kernel/kunit \
		build/kernel/sanitizer/nf_rsvp.ko
	build_for_guest sanitizer
}

build_for_host() {
	local running name=host

	running=/lib/modules/$(uname -r)/build
	if [ -n "${KDIR:-}" ]; then
		build host "$(realpath -m "$KDIR")"
	elif [ -e "$running/Makefile" ]; then
		build host "$(realpath "$running")"
	else
		echo "module: the running kernel has no headers; building for Debian's default" >&2
		name=default
		build_for_guest default
	fi
	cp "build/kernel/$name/nf_rsvp.ko" build/nf_rsvp.ko
}

case ${1:-} in
host) build_for_host ;;
default | 6.12 | sanitizer) build_for_guest "$1" ;;
kunit) build_with_kunit ;;
arm64)
	build arm64 "$2" ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- W=1 \
		CONFIG_DEBUG_INFO_BTF_MODULES=
	;;
sparse)
	[ $# -gt 1 ] || set -- sparse nf_rsvp.o
	WERROR=y build_for_guest 6.12 -k RSVP_KUNIT=y C=2 CF=-Wsparse-error "${@:2}"
	;;
*) die "usage: $0 host|default|6.12|sanitizer|kunit|arm64|sparse" ;;
esac
