#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Provide a kernel for the guests, and print the directory that holds it.
#
#   default     Debian's default kernel
#   6.12        Debian's 6.12 kernel
#   sanitizer   6.12 built with sanitizer.config
#   source      the 6.12 source, for checkpatch, kselftest and YNL
#
# A kernel's directory has vmlinuz, build (for KDIR) and lib/modules. Packages
# are unpacked and never installed, so that the host boots as it did before.
set -euo pipefail
shopt -s inherit_errexit

here=$(dirname "$(readlink -f "$0")")
PATH=$PATH:/usr/sbin:/sbin

declare cache
# shellcheck source=/dev/null
. "$here/../cache.sh"

# dependency PACKAGE PATTERN
dependency() {
	apt-cache depends "$1" 2>/dev/null |
		awk -v p="$2" '/Depends:/ && $2 ~ p && !n++ { print $2 }' | grep . ||
		die "apt does not know $1: run 'apt-get update'"
}

version() {
	apt-cache show --no-all-versions "$1" 2>/dev/null | sed -n 's/^Version: //p' | grep . ||
		die "apt does not know $1: run 'apt-get update'"
}

fill_stock() {
	local release=$1 dir=$2 image=linux-image-$1 headers=linux-headers-$1 common kbuild

	is_offered "$image" || image+=-unsigned
	common=$(dependency "$headers" '-common$')
	kbuild=$(dependency "$headers" '^linux-kbuild')
	unpack "$dir" "$image" "$headers" "$common" "$kbuild"
	# The headers expect to be installed in /usr/src.
	sed -i "s| /usr/src/| $dir/usr/src/|" "$dir/usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" "$dir/build"
	ln -s "boot/vmlinuz-$release" "$dir/vmlinuz"
	[ -e "$dir/lib" ] || ln -s usr/lib "$dir/lib"
	depmod -b "$dir" "$release"
}

# newest_headers SERIES: the release of the newest headers for such as 6.12.
newest_headers() {
	apt-cache pkgnames "linux-headers-$1." | grep -E '[0-9]-amd64$' | sort -V | tail -n 1 |
		sed 's/^linux-headers-//' | grep . ||
		die "apt has no headers for Linux $1: run 'apt-get update'"
}

stock() {
	local release

	release=$(dependency "$1" '^linux-image-')
	release=${release#linux-image-}
	# Until Debian has signed a new kernel, the meta-package names the last one,
	# whose headers may have left the archive.
	is_offered "linux-headers-$release" ||
		release=$(newest_headers "$(cut -d. -f1,2 <<<"$release")")
	once "$cache/$release" fill_stock "$release"
}

fill_source() {
	unpack "$1" linux-source-6.12
	tar -C "$1" --strip-components=1 -xf "$1/usr/src/linux-source-6.12.tar.xz"
	rm -r "${1:?}/usr/src" "${1:?}/usr/share"
}

source_tree() {
	local v

	v=$(version linux-source-6.12)
	once "$cache/source-${v//[^0-9a-z.]/-}" fill_source
}

fill_sanitizer() {
	local src=$1 dir=$2 lost
	local kmake=(env -u MAKEFLAGS make -s -C "$src" O="$dir/build" -j"$(nproc)")

	say "building the sanitizer kernel, once: about 12 minutes on two cores"
	"${kmake[@]}" tinyconfig >/dev/null
	cat "$here/sanitizer.config" >>"$dir/build/.config"
	"${kmake[@]}" olddefconfig >/dev/null 2>&1
	lost=$(grep '^CONFIG' "$here/sanitizer.config" | grep -vxFf "$dir/build/.config" || true)
	[ -z "$lost" ] || die "this kernel does not accept: $lost"
	"${kmake[@]}" CONFIG_FRAME_WARN=0 bzImage modules >&2
	ln -s build/arch/x86/boot/bzImage "$dir/vmlinuz"
	mkdir -p "$dir/lib/modules"
}

provide() {
	case $1 in
	default)
		stock linux-image-amd64
		;;
	6.12)
		# Where 6.12 is the default there is no meta-package of its own.
		if [[ $(version linux-image-amd64) = 6.12.* ]]; then
			stock linux-image-amd64
		else
			stock linux-image-6.12-amd64
		fi
		;;
	source)
		source_tree
		;;
	sanitizer)
		src=$(source_tree)
		once "$cache/sanitizer-${src##*/source-}-$sum" fill_sanitizer "$src"
		;;
	*)
		die "usage: $0 default|6.12|sanitizer|source"
		;;
	esac
}

sum=$(grep '^CONFIG' "$here/sanitizer.config" | sha256sum | cut -c-8)
# Asking apt takes seconds, so the answer is kept for as long as its lists stay the same.
answer=$cache/answer-${1:-}-$sum
if [ "$answer" -nt /var/lib/apt/lists ] && dir=$(<"$answer") && [ -e "$dir/.complete" ]; then
	echo "$dir"
else
	dir=$(provide "${1:-}")
	echo "$dir" | tee "$answer"
fi
