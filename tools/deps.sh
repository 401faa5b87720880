#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Install the Debian packages that the named jobs need and this machine lacks.
set -euo pipefail
shopt -s inherit_errexit

here=$(dirname "$(readlink -f "$0")")
declare cache
# shellcheck source=/dev/null
. "$here/cache.sh"

declare -A needs=(
	[build]="gcc make libc6-dev pkgconf libelf-dev libmnl-dev libjansson-dev libpcap-dev
		 libevent-dev libinih-dev nettle-dev kmod xz-utils perl"
	[vm]="qemu-system-x86 busybox-static cpio zstd iproute2 iputils-ping python3"
	[check]="libcmocka-dev python3 python3-yaml python3-jsonschema mandoc bash-completion"
	[test]="flex bison bc libssl-dev nftables tshark libcap2-bin ethtool graphviz"
	[deb]="build-essential debhelper dh-dkms"
	[fuzz]="clang libclang-rt-dev llvm python3"
	[test-deb]="lintian mmdebstrap e2fsprogs git qemu-system-x86"
	[cross]="gcc-aarch64-linux-gnu gcc-s390x-linux-gnu libc6-dev-s390x-cross qemu-user"
	[lint]="sparse clang-tidy shellcheck lua-check flake8 mypy git flex bison bc libssl-dev"
)

# Elsewhere the packages have other names, and are the user's to install.
[ -e /etc/debian_version ] || exit 0

installed=$(dpkg-query -W -f ' ${db:Status-Status}:${Package} ')
missing=()
for job in "$@"; do
	if [ -z "${needs[$job]:-}" ]; then
		echo "usage: $0 JOB...  (jobs: ${!needs[*]})" >&2
		exit 1
	fi
	for package in ${needs[$job]}; do
		[[ $installed = *" installed:$package "* || " ${missing[*]} " = *" $package "* ]] ||
			missing+=("$package")
	done
done

install_missing() {
	local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Dpkg::Use-Pty=0)

	[ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
	say "updating apt's package lists"
	"${apt[@]}" update
	if [ ${#missing[@]} != 0 ]; then
		say "installing ${missing[*]}"
		"${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
	fi
}

# Debian has promtool only in the server's package, and installing that starts the server.
fill_promtool() {
	mkdir "$1/package"
	unpack "$1/package" prometheus
	mv "$1/package/usr/bin/promtool" "$1/"
	rm -r "$1/package"
}

# Installing rsplib's registrar starts it too.
fill_rsplib() {
	unpack "$1" rsplib-registrar rsplib-tools librsplib3 libcpprspserver3 libsctp1
}

# The guest kernels are found through apt's lists, so those must exist too.
if [ ${#missing[@]} != 0 ] || ! compgen -G '/var/lib/apt/lists/*_Packages*' >/dev/null; then
	install_missing
fi

if [[ " $* " = *" test "* ]]; then
	dir=$(once "$cache/promtool" fill_promtool)
	mkdir -p "$here/../build"
	ln -sfr "$dir/promtool" "$here/../build/promtool"
	dir=$(once "$cache/rsplib" fill_rsplib)
	ln -sfnr "$dir" "$here/../build/rsplib"
fi
