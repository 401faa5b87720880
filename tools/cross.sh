#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Check on other processors what the guests check only on x86. Arguments name some of the steps.
#
#   arm64   the module builds with no warning against Debian's default arm64 kernel
#   s390x   the codecs' unit tests pass on a big-endian processor, under qemu-user
set -euo pipefail
shopt -s inherit_errexit

cd "$(dirname "$(readlink -f "$0")")/.."
PATH=$PATH:/usr/sbin:/sbin

declare cache
# shellcheck source=/dev/null
. tools/cache.sh

# unpack_foreign ARCHITECTURE DIRECTORY PACKAGE...: with lists of its own, and not this machine's.
unpack_foreign() {
	local apt=$2/apt

	mkdir -p "$apt/lists/partial"
	debian_mirrors >"$apt/sources.list"
	cat >"$apt/conf" <<-END
	APT { Architecture "$1"; Architectures "$1"; Sandbox::User "$(id -un)"; };
	Dir::Etc { SourceList "$apt/sources.list"; SourceParts "/dev/null"; };
	Dir::State { Lists "$apt/lists"; Status "/dev/null"; };
	Dir::Cache "$apt";
	END
	APT_CONFIG=$apt/conf apt-get -qq update >&2
	APT_CONFIG=$apt/conf unpack "${@:2}"
	rm -r "$apt"
}

# The common headers and the build's own programs are those of the guest's kernel.
fill_arm64() {
	local stock=$1 dir=$2 headers=linux-headers-${2##*/}

	unpack_foreign arm64 "$dir" "$headers"
	sed -i "s| /usr/src/| $stock/usr/src/|" "$dir/usr/src/$headers/Makefile"
	rm -rf "${dir:?}/usr/lib"
	ln -s "$stock/usr/lib" "$dir/usr/lib"
	ln -s "usr/src/$headers" "$dir/build"
}

fill_cmocka() {
	unpack_foreign s390x "$1" libcmocka0 libcmocka-dev
}

step_arm64() {
	local stock dir

	stock=$(tools/vm/kernel.sh default)
	dir=$(once "${stock%-amd64}-arm64" fill_arm64 "$stock")
	WERROR=y tools/make/module.sh arm64 "$dir/build"
	readelf -h build/kernel/arm64/nf_rsvp.ko | grep AArch64 || die "the module is not for arm64"
	modinfo -F vermagic build/kernel/arm64/nf_rsvp.ko
}

step_s390x() {
	local out=build/s390x cmocka flags cc file name

	cmocka=$(once "$cache/cmocka-s390x" fill_cmocka)/usr
	read -ra flags <<<"$(env -u MAKEFLAGS make -s -f tools/make/userspace.mk print-flags)"
	cc=(s390x-linux-gnu-gcc "${flags[@]}" -isystem "$cmocka/include")
	rm -rf $out
	mkdir -p $out
	for file in kmod/wire/*.c userspace/rserpool/codec_*.c; do
		"${cc[@]}" -c -o "$out/$(basename "$file" .c).o" "$file"
	done
	for file in userspace/tests/{wire_*,rserpool_library}_test.c; do
		name=$out/$(basename "$file" .c)
		"${cc[@]}" -o "$name" "$file" $out/*.o -L"$cmocka/lib/s390x-linux-gnu" -lcmocka
		say "$file"
		qemu-s390x -L /usr/s390x-linux-gnu -E LD_LIBRARY_PATH="$cmocka/lib/s390x-linux-gnu" \
			"$name" >"$name.log" || die "it has failed; see $name.log"
	done
}

mkdir -p build
[ $# != 0 ] || set -- s390x arm64
for step in "$@"; do
	[ "$(type -t "step_$step")" ] || die "usage: $0 [arm64|s390x]..."
	"step_$step"
done
say "passed: $*"
