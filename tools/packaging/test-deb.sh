#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Try the packages in build/deb as their user would, in a clean Debian root under
# build/test-deb. Arguments name some of the steps, to repeat them.
#
#   lint      lintian finds no error or warning
#   install   apt installs both, and DKMS builds for the default kernel and for 6.12
#   boot      each kernel boots that root, and runs test-deb-guest.sh
#   clone     the packages purge cleanly, and DKMS builds from a git clone instead
set -euo pipefail
shopt -s inherit_errexit

cd "$(dirname "$(readlink -f "$0")")/../.."
PATH=$PATH:/usr/sbin:/sbin

declare cache
# shellcheck source=/dev/null
. tools/cache.sh

readonly work=build/test-deb root=build/test-deb/root
module=nf-rsvp/$(<VERSION)

# Drivers that a guest has no use for are left out: indexing them takes minutes.
fill_base() {
	local packages=systemd-sysv,initramfs-tools,zstd,iproute2,iputils-ping release image kept
	local options=(--dpkgopt='path-exclude=*/lib/modules/*/kernel/'{drivers,fs,sound}'/*')

	for kept in drivers/{virtio/,block/virtio_blk,net/veth} fs/{ext4/,jbd2/,mbcache}; do
		options+=("--dpkgopt=path-include=*/lib/modules/*/kernel/$kept*")
	done
	for release in "${releases[@]}"; do
		image=linux-image-$release
		is_offered "$image" || image+=-unsigned
		packages+=,$image,linux-headers-$release
	done
	say "making a Debian root with Linux ${releases[*]}, once"
	mkdir -p "$1"/seed/usr/share/initramfs-tools/{conf.d,modules.d}
	echo MODULES=list >"$1/seed/usr/share/initramfs-tools/conf.d/guest"
	printf '%s\n' virtio_pci virtio_blk ext4 crc32c_generic \
		>"$1/seed/usr/share/initramfs-tools/modules.d/guest"
	debian_mirrors | mmdebstrap --mode=root --variant=apt --include="$packages" "${options[@]}" \
		--essential-hook="sync-in $1/seed /" \
		"$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" "$1/root" - >&2
}

# Its mounts and processes end with it.
in_root() {
	unshare --pid --fork --mount-proc="$root/proc" chroot "$root" \
		env -i PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive "$@"
}

built_for() {
	in_root dkms status "$module" -k "$1" | grep ': installed$' ||
		die "DKMS has not installed $module for $1"
}

step_lint() {
	lintian --allow-root --fail-on error,warning build/deb/*.changes
}

step_install() {
	local base release

	base=$(once "$cache/root-${releases[0]}-${releases[1]}" fill_base)
	rm -rf $work
	mkdir -p $work
	cp -a --reflink=auto "$base/root" $root
	cp build/deb/*.deb $root/tmp/
	in_root apt-get -qq update
	in_root sh -c 'apt-get -qq install --no-install-recommends /tmp/*.deb'
	for release in "${releases[@]}"; do
		built_for "$release"
	done
}

step_boot() {
	local release log line="root=/dev/vda rw console=ttyS0 panic=-1 no_timer_check"

	line+=" systemd.run=/root/check systemd.run_success_action=poweroff"
	line+=" systemd.run_failure_action=poweroff"
	install tools/packaging/test-deb-guest.sh $root/root/check
	rm -f $work/disk
	mke2fs -q -t ext4 -d $root $work/disk 3G
	for release in "${releases[@]}"; do
		log=$work/$release
		say "booting $release; the console is in $log.console"
		timeout --foreground 1200 qemu-system-x86_64 -nodefaults -no-user-config \
			-display none -nic none -no-reboot -accel tcg -cpu qemu64,+rdrand -m 1024 \
			-kernel "$root/boot/vmlinuz-$release" -append "$line" \
			-initrd "$root/boot/initrd.img-$release" \
			-drive file=$work/disk,format=raw,if=virtio,snapshot=on \
			-serial "file:$log.console" -serial "file:$log.log" || true
		cat "$log.log"
		grep -q '^all passed' "$log.log" || die "the checks failed on $release"
	done
	rm $work/disk
}

step_clone() {
	local left

	in_root apt-get -qq purge nf-rsvp-dkms nf-rsvp-tools
	rm -rf $root/tmp/*
	left=$(find $root -name '*nf[-_]rsvp*' -o -name 'rsvp-agent*')
	[ -z "$left" ] || die "purging has left $left"
	git -c safe.directory='*' clone -q . $root/tmp/clone
	in_root dkms add /tmp/clone
	in_root dkms install "$module" -k "${releases[0]}"
	built_for "${releases[0]}"
}

[ "$(id -u)" = 0 ] || die "this needs root, to make a Debian root and to enter it"
releases=()
for kernel in default 6.12; do
	dir=$(tools/vm/kernel.sh $kernel)
	releases+=("${dir##*/}")
done
[ $# != 0 ] || set -- lint install boot clone
for step in "$@"; do
	[ "$(type -t "step_$step")" ] || die "usage: $0 [lint|install|boot|clone]..."
	say "$step"
	"step_$step"
done
say "passed: $*"
