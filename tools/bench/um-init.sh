#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Process 1 of the ARCH=um kernel, whose root is the host's, read-only. Run the
# job in the directory $bench on the kernel's command line, and power off.

declare bench
export PATH=/usr/sbin:/usr/bin:/sbin:/bin

busybox mount -t proc proc /proc
busybox mount -t sysfs sysfs /sys
busybox mount -t hostfs -o "$bench" hostfs "$bench"
bash "$bench/job" >"$bench/output" 2>&1
echo $? >"$bench/status"
sync
exec busybox poweroff -f
