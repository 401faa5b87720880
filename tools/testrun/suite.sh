#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# In a guest: run under kselftest's runner each program that no other guest has
# claimed. The runner reports on the programs; this fails only if the module
# cannot be unloaded after one.
#
# usage: suite.sh KERNEL_SOURCE CLAIMS_DIRECTORY SECONDS PROGRAM:[CASES]...

export BASE_DIR=$1/tools/testing/selftests kselftest_override_timeout=$3
claims=$2
shift 3

# shellcheck source=/dev/null
. "$BASE_DIR/kselftest/runner.sh" || exit

# Starting a program takes the sanitizer kernel seconds, so spare the runner its helpers.
# Without tr, it takes every program's arguments from KSELFTEST_ARGS.
export TR_CMD='' KSELFTEST_ARGS
basename() { echo "${1##*/}"; }
dirname() { echo "${1%/*}"; }
tap_prefix() {
	local line

	while IFS= read -r line || [ -n "$line" ]; do
		printf '# %s\n' "$line"
	done
}

number=0
for request in "$@"; do
	program=${request%:*} KSELFTEST_ARGS=${request##*:}
	name=${program##*/}
	mkdir "$claims/$name" 2>/dev/null || continue
	# So that the console shows which program a kernel's complaint belongs to.
	echo "<4>selftests: starting $name" >/dev/kmsg
	run_one nf_rsvp "$program" $((++number))
	[ ! -e /sys/module/nf_rsvp ] || rmmod nf_rsvp || exit
done
