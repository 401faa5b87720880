#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Install a part of what has been built, or remove every part. The Makefile sets the directories.
#
#   programs      the programs, their manuals, the unit, the library and the plug-in
#   module FILE   that module, for the kernel that it was built for
#   dkms          the module's source, where DKMS looks for it
#   uninstall     all three
set -euo pipefail
shopt -s inherit_errexit nullglob

cd "$(dirname "$(readlink -f "$0")")/../.."
PATH=$PATH:/usr/sbin:/sbin
umask 022

: "${DESTDIR:=}" "${PREFIX?}" "${LIBDIR:?}"
readonly here=tools/packaging
readonly example=userspace/agent/rsvp-agent.conf config=/etc/nf-rsvp/rsvp-agent.conf
readonly completions=$PREFIX/share/bash-completion/completions docs=$PREFIX/share/doc/nf-rsvp
sources=/usr/src/nf-rsvp-$(<VERSION)

say() { echo "install: $*"; }
die() { say "$@" >&2; exit 1; }

# each_file COMMAND: run COMMAND HOW SOURCE TARGET for each file of 'programs'.
each_file() {
	local file

	for file in rsvpctl rsvptrace rsvp-agent rserpool-msg; do
		"$1" program "build/bin/$file" "$PREFIX/bin/$file"
		"$1" data $here/completion.bash "$completions/$file"
	done
	for file in man/*.[0-9]; do
		"$1" data "$file" "$PREFIX/share/man/man${file##*.}/${file#man/}"
	done
	for file in README.md docs/*.*; do
		"$1" data "$file" "$docs/$file"
	done
	"$1" data $example "$docs/examples/rsvp-agent.conf"
	"$1" template $here/rsvp-agent.service "$PREFIX/lib/systemd/system/rsvp-agent.service"
	"$1" data $here/sysusers.conf "$PREFIX/lib/sysusers.d/nf-rsvp.conf"
	"$1" data $here/tmpfiles.conf "$PREFIX/lib/tmpfiles.d/nf-rsvp.conf"
	"$1" data userspace/rserpool/rserpool.h "$PREFIX/include/rserpool.h"
	"$1" data build/librserpool.a "$LIBDIR/librserpool.a"
	"$1" template build/rserpool.pc "$LIBDIR/pkgconfig/rserpool.pc"
	"$1" data tools/wireshark/nf-rsvp.lua "$LIBDIR/wireshark/plugins/nf-rsvp.lua"
}

# A template is written for the default PREFIX, so that it also works as it is.
put() {
	local mode=644

	[ "$1" != program ] || mode=755
	install -D -m $mode "$2" "$DESTDIR$3"
	[ "$1" != template ] ||
		sed -i "s|/usr/local|$PREFIX|; s|^libdir=.*|libdir=$LIBDIR|" "$DESTDIR$3"
}

remove() {
	rm -f "$DESTDIR$3"
}

install_programs() {
	# systemd and pkg-config would split the path, and sed would misread it.
	[[ $PREFIX/:$LIBDIR =~ ^/[[:alnum:]/._+~-]*:/[[:alnum:]/._+~-]*$ ]] ||
		die "PREFIX and LIBDIR must be absolute, and of letters, digits and /._+~-"
	each_file put
	if [ -e "$DESTDIR$config" ]; then
		say "keeping $DESTDIR$config"
	else
		put data $example $config
	fi
	[ -n "$DESTDIR" ] || cat <<-END
	install: to run the agent, edit $config, and then:
	    systemd-sysusers && systemd-tmpfiles --create nf-rsvp.conf
	    systemctl daemon-reload && systemctl enable --now rsvp-agent
	END
}

index_modules() {
	[ -n "$DESTDIR" ] || depmod "$1"
}

install_module() {
	local release

	release=$(modinfo -F vermagic "$1" | cut -d' ' -f1)
	[ -n "$release" ] || die "$1 does not say which kernel it is for"
	put data "$1" "/lib/modules/$release/updates/nf_rsvp.ko"
	index_modules "$release"
	[ -n "$DESTDIR" ] || [ "$release" = "$(uname -r)" ] ||
		say "the module is for Linux $release, but $(uname -r) is running"
}

install_dkms() {
	local file

	rm -rf "${DESTDIR}${sources:?}"
	find Kbuild VERSION dkms.conf kmod -path kmod/tests -prune -o -type f -print |
		while read -r file; do
			if [[ $file = *.sh ]]; then
				put program "$file" "$sources/$file"
			else
				put data "$file" "$sources/$file"
			fi
		done
}

uninstall() {
	local module dir

	if [ -e "$DESTDIR/var/lib/dkms/nf-rsvp/$(<VERSION)" ]; then
		die "DKMS has the module: first run 'dkms remove nf-rsvp/$(<VERSION) --all'"
	fi
	each_file remove
	rm -rf "${DESTDIR}${sources:?}"
	for module in "$DESTDIR"/lib/modules/*/updates/nf_rsvp.ko; do
		rm "$module"
		index_modules "$(basename "${module%/updates/*}")"
	done
	if cmp -s $example "$DESTDIR$config"; then
		rm "$DESTDIR$config"
	elif [ -e "$DESTDIR$config" ]; then
		say "keeping $DESTDIR$config, which has been edited"
	fi
	for dir in "$docs/docs" "$docs/examples" "$docs" "${config%/*}"; do
		[ ! -d "$DESTDIR$dir" ] || rmdir --ignore-fail-on-non-empty "$DESTDIR$dir"
	done
}

case ${1:-} in
programs) install_programs ;;
module) install_module "$2" ;;
dkms) install_dkms ;;
uninstall) uninstall ;;
*) die "usage: $0 programs | module FILE | dkms | uninstall" ;;
esac
