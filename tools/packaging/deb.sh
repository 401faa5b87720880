#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Build nf-rsvp-dkms and nf-rsvp-tools in build/deb, from a copy of the sources.
set -euo pipefail
shopt -s inherit_errexit

cd "$(dirname "$(readlink -f "$0")")/../.."
umask 022

version=$(<VERSION)
tree=build/deb/nf-rsvp-$version
# Whoever hands the packages on may put a name to them, as with Debian's own tools.
maintainer="${DEBFULLNAME:-nf-rsvp local build} <${DEBEMAIL:-nobody@nf-rsvp.invalid}>"
time=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}

rm -rf build/deb
mkdir -p "$tree"
cp -r Kbuild Makefile README.md VERSION dkms.conf docs kmod man tools userspace \
	tools/packaging/debian "$tree"
control=$(<"$tree/debian/control")
echo "${control/@MAINTAINER@/"$maintainer"}" >"$tree/debian/control"
cat >"$tree/debian/changelog" <<END
nf-rsvp ($version) unstable; urgency=medium

  * Build version $version from its source tree.

 -- $maintainer  $(date -uR -d "@$time")
END

export DEB_BUILD_OPTIONS="noautodbgsym ${DEB_BUILD_OPTIONS:-}"
(cd "$tree" && env -u MAKEFLAGS -u DESTDIR dpkg-buildpackage --build=binary --no-sign)
rm -r "$tree"
ls build/deb/*.deb
