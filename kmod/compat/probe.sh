#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Print a header that says which of probe.c's tests compile for this kernel.
# The arguments are the compiler and its flags.
set -eu

source=$(dirname "$0")/probe.c

# Without this, a broken compiler would look like a kernel that has nothing.
"$@" -fsyntax-only "$source"
sed -n 's/^#ifdef PROBE_//p' "$source" | while read -r name; do
	if "$@" -fsyntax-only "-DPROBE_$name" "$source" 2>/dev/null; then
		echo "#define RSVP_HAVE_$name"
	fi
done
