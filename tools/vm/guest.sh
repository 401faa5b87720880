#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The guest's process 1 once it has a root: run the job that run.sh wrote,
# check what it left behind, report its status and power off.

declare command cwd interactive kernel_dir rows columns
# shellcheck source=/dev/null
. /run/vm/job || exit

readonly GUEST_FAILED=125
readonly terminal=/dev/ttyS1 status_port=/dev/ttyS2 kmemleak=/sys/kernel/debug/kmemleak

# The kernel's modules are in the cache, not in the host's /lib/modules.
redirect_modprobe() {
	export MODPROBE_OPTIONS="-C /dev/null -d $kernel_dir"
	printf '#!/bin/sh\nexec /sbin/modprobe %s "$@"\n' "$MODPROBE_OPTIONS" >/run/vm/modprobe
	chmod +x /run/vm/modprobe
	echo /run/vm/modprobe >/proc/sys/kernel/modprobe
}

# In a PID namespace, so that whatever the command leaves running ends with it.
contained() {
	unshare --pid --fork --mount-proc bash -c '"$@"; exit' vm "$@"
}

run_on_terminal() {
	stty -F $terminal sane rows "$rows" columns "$columns"
	contained setsid --ctty --wait "${command[@]}" <>$terminal >&0 2>&0
}

# Through a pipe, so that the command does not take its output for a terminal.
run_in_batch() {
	stty -F $terminal raw -echo
	contained "${command[@]}" </dev/null 2>&1 | cat >$terminal
	return "${PIPESTATUS[0]}"
}

unload_module() {
	[ ! -e /sys/module/nf_rsvp ] || rmmod nf_rsvp
}

# kmemleak reports an object once it is five seconds old and two scans have
# found it unreferenced and unchanged.
check_leaks() {
	local leaks

	[ -e $kmemleak ] || return 0
	sleep 5 &
	echo scan >$kmemleak || return
	wait $!
	echo scan >$kmemleak || return
	leaks=$(head -n 200 $kmemleak)
	[ -n "$leaks" ] || return 0
	printf '%s\nvm: kmemleak found the leaks above\n' "$leaks"
	return 1
}

redirect_modprobe
echo guest >/proc/sys/kernel/hostname
/run/vm/busybox ip link set lo up
# A scan in the background would disturb the timing of a test.
[ ! -e $kmemleak ] || echo scan=off >$kmemleak

cd "$cwd" || exit
if [ -n "$interactive" ]; then
	run_on_terminal
else
	run_in_batch
fi
status=$?

{ unload_module && check_leaks; } >$terminal 2>&1 || status=$GUEST_FAILED
echo $status >$status_port
sync
exec /run/vm/busybox poweroff -f
