#!/bin/busybox sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The guest's first process: assemble a root from the host's files, then hand
# over to guest.sh. If a step fails the kernel panics, which run.sh reports.
set -e

/bin/busybox --install -s /bin
export PATH=/bin

for module in /modules/*.ko; do
	[ ! -e "$module" ] || insmod "$module"
done

ninep=trans=virtio,version=9p2000.L,msize=512000
mkdir /host /new
mount -t 9p -o "ro,cache=loose,$ninep" root /host
mount --bind /host /new

mount -t proc proc /new/proc
mount -t sysfs sysfs /new/sys
mount -t debugfs debugfs /new/sys/kernel/debug
mount -t devtmpfs devtmpfs /new/dev
mkdir /new/dev/pts /new/dev/shm
mount -t devpts devpts /new/dev/pts
mount -t tmpfs tmpfs /new/dev/shm
mount -t tmpfs tmpfs /new/tmp
mount -t tmpfs -o mode=755 tmpfs /new/run
ln -s /proc/self/fd /new/dev/fd
ln -s fd/0 /new/dev/stdin
ln -s fd/1 /new/dev/stdout
ln -s fd/2 /new/dev/stderr

while read -r dir; do
	mkdir "/new$dir"
	mount --bind "/host$dir" "/new$dir"
done </hidden

n=0
while read -r dir; do
	mkdir -p "/new$dir"
	mount -t 9p -o "cache=mmap,$ninep" "share$n" "/new$dir"
	n=$((n + 1))
done </shares

mkdir /new/run/vm
cp /job /guest.sh /bin/busybox /new/run/vm/
exec switch_root /new /bin/bash /run/vm/guest.sh
