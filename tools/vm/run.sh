#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Run a command as root in a throw-away guest that has no network device and
# sees this machine's files read-only.
set -euo pipefail
shopt -s inherit_errexit

here=$(dirname "$(readlink -f "$0")")
top=${here%/tools/vm}
PATH=$PATH:/usr/sbin:/sbin

# As timeout(1) has them, so that they are unlikely to be the command's own.
readonly TIMED_OUT=124 GUEST_FAILED=125

# How the first line of a kernel's complaint starts, after its timestamp.
readonly COMPLAINT='^\[[ 0-9.]+\] (-+\[ cut here|WARNING:|(watchdog: |kernel )?BUG|Oops|UBSAN:|'\
'general protection|Kernel panic|INFO: (task|trying)|rcu: INFO:|Call Trace:|'\
'unregister_netdevice: waiting|kmemleak: Kernel memory leak detector disabled)'

usage() {
	cat <<-END
	usage: $0 [OPTION...] [--] COMMAND...

	  --kernel NAME      default, 6.12 or sanitizer
	  --cpus N           processors in the guest (2; 1 with --icount)
	  --memory MB        memory in the guest (1024)
	  --icount           make the guest's clock tick 1 ns for each instruction
	  --plugin SPEC      load a plug-in into QEMU: FILE[,NAME=VALUE...]
	  --append ARGS      add to the kernel's command line
	  --timeout SECONDS  stop the guest after this long (900; 0 is never)
	  --share DIR        let the guest write to DIR; may be repeated
	  --console FILE     keep the kernel's console in FILE
	  --interactive      give COMMAND this terminal, and no time limit

	\$RSVP_KO names the module that 'make module-NAME' builds; COMMAND loads it.
	The exit status is COMMAND's, or $TIMED_OUT after a timeout, or $GUEST_FAILED if the guest
	crashed or its kernel reported a fault or a leak.
	END
}

say() { echo "vm: $*" >&2; }
die() { say "$@"; exit $GUEST_FAILED; }

parse_options() {
	kernel=default cpus='' memory=1024 icount='' append='' limit='' interactive=''
	console='' plugin=''
	shares=()
	while [ $# != 0 ]; do
		case $1 in
		--kernel | --cpus | --memory | --append | --timeout | --share | --console | --plugin)
			[ $# -ge 2 ] || die "$1 needs a value"
			;;&
		--cpus | --memory | --timeout)
			[[ $2 =~ ^[0-9]+$ ]] || die "$1 needs a number, not '$2'"
			;;&
		--kernel) kernel=$2; shift ;;
		--cpus) cpus=$2; shift ;;
		--memory) memory=$2; shift ;;
		--append) append+=" $2"; shift ;;
		--timeout) limit=$2; shift ;;
		--share)
			[ -d "$2" ] || die "cannot share $2: it is not a directory"
			shares+=("$(readlink -f "$2")")
			shift
			;;
		--console) console=$2; shift ;;
		--plugin) plugin=$2; shift ;;
		--icount) icount=y ;;
		--interactive) interactive=y ;;
		-h | --help) usage; exit 0 ;;
		--) shift; break ;;
		-*) die "unknown option $1; try --help" ;;
		*) break ;;
		esac
		shift
	done
	command=("$@")
	[ $# != 0 ] || die "no command; try --help"
	[[ $kernel =~ ^(default|6\.12|sanitizer)$ ]] || die "no kernel is called '$kernel'"
	[ -z "$icount" ] || : "${cpus:=1}"
	[ -z "$interactive" ] || : "${limit:=0}"
	: "${cpus:=2}" "${limit:=900}"
}

# The guest cannot write bytecode beside the sources, and compiles slowly.
compile_python() {
	local stdlib

	stdlib=$(/usr/bin/python3 -Ic 'import sysconfig; print(sysconfig.get_path("stdlib"))')
	# A file that does not compile is for the command that imports it to report.
	PYTHONPYCACHEPREFIX=$top/build/pycache /usr/bin/python3 -m compileall -qq \
		-x '/(test|lib2to3|distutils)/' "$stdlib" /usr/lib/python3/dist-packages/yaml \
		"$top/selftests" "$top/tools" >/dev/null || true
}

# Copy the modules that mounting the root needs, numbered in loading order.
copy_boot_modules() {
	local release path n=10

	release=$(ls "$kernel_dir/lib/modules")
	[ -n "$release" ] || return 0
	modprobe -C /dev/null -d "$kernel_dir" -S "$release" --show-depends \
		-a virtio_pci 9pnet_virtio 9p | awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
		while read -r path; do
			xz -dcf "$path" >"$1/$n.ko"
			n=$((n + 1))
		done
}

# The guest's own /tmp and /run would hide these.
hidden_directories() {
	printf '%s\n' "$top" "$kernel_dir" "$cwd" | grep -Eo '^/(tmp|run)/[^/]+' | sort -u || true
}

make_initramfs() {
	local root=$work/initramfs rows=24 columns=80

	mkdir -p "$root"/{bin,modules}
	cp /bin/busybox "$root/bin/"
	cp "$here/init.sh" "$root/init"
	cp "$here/guest.sh" "$root/"
	copy_boot_modules "$root/modules"
	hidden_directories >"$root/hidden"
	printf '%s\n' "${shares[@]}" | sed '/^$/d' >"$root/shares"
	if [ -n "$interactive" ] && [ -t 0 ]; then
		read -r rows columns < <(stty size)
	fi
	{
		declare -p command cwd interactive kernel_dir rows columns
		printf 'export %q\n' HOME=/tmp LANG=C.UTF-8 "TERM=${TERM:-dumb}" \
			"PATH=$top/build/bin:/usr/sbin:/usr/bin:/sbin:/bin" \
			"PYTHONPYCACHEPREFIX=$top/build/pycache" \
			PYTHONDONTWRITEBYTECODE=1 PYTHONUNBUFFERED=1 \
			"RSVP_KO=$top/build/kernel/$kernel/nf_rsvp.ko"
	} >"$root/job"
	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$work/initramfs.cpio"
}

# export_directory TAG DIRECTORY [OPTIONS]
export_directory() {
	qemu+=(-virtfs "local,mount_tag=$1,path=${2//,/,,},security_model=none,multidevs=remap${3:-}")
}

# A cloud machine can have a /dev/kvm with no hardware behind it, on which a stock kernel hangs.
has_kvm() {
	[ -z "${NF_RSVP_NO_KVM:-}" ] && [ -w /dev/kvm ] && grep -qwE 'vmx|svm' /proc/cpuinfo
}

# Three serial ports: the kernel's console, the command's terminal, its status.
make_qemu_command() {
	local cmdline="console=ttyS0 loglevel=5 printk.time=1 log_buf_len=4M" i

	cmdline+=" oops=panic panic=-1 no_timer_check random.trust_cpu=on$append"
	# Under KASAN, ACPI's method for routing PCI interrupts runs into its 30 s limit.
	[ "$kernel" != sanitizer ] || cmdline+=" pci=noacpi"
	qemu=(qemu-system-x86_64 -nodefaults -no-user-config -display none -nic none -no-reboot
	      -smp "$cpus" -m "$memory" -kernel "$kernel_dir/vmlinuz"
	      -initrd "$work/initramfs.cpio" -append "$cmdline")
	if [ -n "$icount" ]; then
		qemu+=(-accel tcg -cpu "qemu64,+rdrand" -icount "shift=0,sleep=off")
	elif has_kvm; then
		qemu+=(-accel kvm -accel tcg -cpu max)
	else
		qemu+=(-accel tcg -cpu "qemu64,+rdrand")
	fi
	if [ -n "$interactive" ]; then
		qemu+=(-chardev "stdio,id=terminal,signal=off")
	else
		qemu+=(-chardev "file,id=terminal,path=$work/output")
	fi
	qemu+=(-serial "file:$console" -serial chardev:terminal -serial "file:$work/status")
	[ -z "$plugin" ] || qemu+=(-plugin "$plugin")
	export_directory root / ,readonly=on
	for i in "${!shares[@]}"; do
		export_directory "share$i" "${shares[i]}"
	done
}

boot() {
	local status=0 reader

	: >"$console"
	touch "$work/status"
	mkfifo "$work/output"
	cat "$work/output" &
	reader=$!
	# Held open here so that the reader ends even if QEMU never opens the pipe.
	exec 3>"$work/output"
	timeout --foreground -k 5 "$limit" "${qemu[@]}" <&0 3>&- 2>"$work/errors" &
	guest=$!
	wait $guest || status=$?
	guest=
	exec 3>&-
	wait $reader || true
	return $status
}

# verdict QEMU_STATUS
verdict() {
	local status first

	tr -d '\r' <"$console" >"$work/log"
	status=$(tr -dc 0-9 <"$work/status")
	first=$(grep -aEn -m1 "$COMPLAINT" "$work/log" | cut -d: -f1 || true)
	if [ -n "$first" ]; then
		sed -n "$((first > 5 ? first - 5 : 1)),+300p" "$work/log" >&2
		die "the $kernel kernel reported the fault above"
	elif [ "$1" = $TIMED_OUT ]; then
		say "stopped the guest after $limit seconds"
		exit $TIMED_OUT
	elif [ "$1" != 0 ] || [ -z "$status" ]; then
		tail -n 30 "$work/log" "$work/errors" -q >&2
		die "the guest stopped before its command had ended"
	fi
	exit "$status"
}

# shellcheck disable=SC2317 # The trap calls it.
clean_up() {
	if [ -n "$guest" ]; then
		kill "$guest" 2>/dev/null || true
		wait "$guest" || true
	fi
	rm -rf "$work"
}

parse_options "$@"
"$top/tools/deps.sh" vm
kernel_dir=$("$here/kernel.sh" "$kernel")
kernel_dir=$(readlink -f "$kernel_dir")
cwd=$(pwd -P)
guest=
work=$(mktemp -d -t nf-rsvp-vm.XXXXXX)
trap clean_up EXIT
: "${console:=$work/console}"

compile_python
make_initramfs
make_qemu_command
qemu_status=0
boot || qemu_status=$?
verdict $qemu_status
