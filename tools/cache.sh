# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# To be sourced: Debian packages that are unpacked into a cache, because
# installing them would change what the machine boots or serves.

cache=${NF_RSVP_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/nf-rsvp}

say() { echo "$(basename "$0" .sh): $*" >&2; }
die() { say "$@"; exit 1; }

is_offered() {
	apt-cache pkgnames "$1" | grep -xF "$1" >/dev/null
}

# This machine's own Debian mirrors, and no other source.
debian_mirrors() {
	# shellcheck disable=SC2016 # apt expands these.
	apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' | sort -u
}

# unpack DIRECTORY PACKAGE...
unpack() {
	local dir=$1 deb
	shift
	say "downloading $*"
	(cd "$dir" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$@" >&2) ||
		die "the download failed: run 'apt-get update' and try again"
	for deb in "$dir"/*.deb; do
		dpkg-deb -x "$deb" "$dir"
		rm "$deb"
	done
}

# once DIRECTORY COMMAND...: fill a cache directory unless an earlier run has.
once() {
	local dir=$1
	shift
	mkdir -p "$cache"
	(
		flock 9
		if [ ! -e "$dir/.complete" ]; then
			rm -rf "$dir"
			mkdir "$dir"
			"$@" "$dir"
			touch "$dir/.complete"
		fi
	) 9>"$dir.lock"
	echo "$dir"
}
