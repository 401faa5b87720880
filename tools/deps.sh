#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Install the Debian packages that the named jobs need and this machine lacks.
set -euo pipefail

declare -A needs=(
	[build]="gcc make libc6-dev pkgconf libelf-dev libmnl-dev libjansson-dev libpcap-dev
		 libevent-dev libinih-dev kmod xz-utils perl"
	[vm]="qemu-system-x86 busybox-static cpio zstd iproute2 python3"
	[check]="libcmocka-dev python3 python3-yaml python3-jsonschema"
	[test]="flex bison bc libssl-dev nftables tshark libcap2-bin iputils-ping ethtool
		prometheus"
	[lint]="sparse clang-tidy shellcheck flake8 mypy git flex bison bc libssl-dev"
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

# The guest kernels are found through apt's lists, so those must exist too.
if [ ${#missing[@]} = 0 ] && compgen -G '/var/lib/apt/lists/*_Packages*' >/dev/null; then
	exit 0
fi

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Dpkg::Use-Pty=0)
[ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
echo "deps: updating apt's package lists" >&2
"${apt[@]}" update
if [ ${#missing[@]} != 0 ]; then
	echo "deps: installing ${missing[*]}" >&2
	"${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
fi
