#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Run the static checks on the named files and directories, or on the whole
# tree. Their settings are in tools/lint/.
set -euo pipefail
shopt -s inherit_errexit

top=$(dirname "$(dirname "$(readlink -f "$0")")")
readonly config=tools/lint

die() { echo "lint: $*" >&2; exit 2; }

check_checkpatch() {
	local options

	mapfile -t options < <(grep -h '^-' "${checkpatch_settings[@]}")
	"$kernel_source/scripts/checkpatch.pl" "${options[@]}" --file "$@"
}

check_sparse() {
	tools/make/module.sh sparse "$@"
}

check_clang_tidy() {
	local language=(-x c)

	# A header is checked alone, which also shows that it includes what it needs.
	[[ $1 = *.c ]] || language+=(-Wno-unused-function -Wno-unused-const-variable)
	clang-tidy --quiet --config-file=$config/clang-tidy.yaml "$1" -- \
		"${cflags[@]}" "${language[@]}" 2>&1 | sed '/^[0-9]* warnings\? generated\.$/d'
}

check_shellcheck() {
	shellcheck --norc --format=gcc "$@"
}

check_luacheck() {
	luacheck --config $config/luacheck.conf --formatter plain --quiet "$@"
}

check_flake8() {
	/usr/bin/python3 -m flake8 --config=$config/python.cfg "$@"
}

# The files are of one directory, because two directories may use the same module name.
check_mypy() {
	MYPYPATH=selftests /usr/bin/python3 -m mypy --config-file=$config/python.cfg \
		--cache-dir="build/mypy/$(dirname "$1")" "$@"
}

# start CHECK FILE...: run it once a processor is free; print its findings in one piece.
start() {
	[ $# -gt 1 ] || return 0
	while [ "$(jobs -pr | wc -l)" -ge "$processors" ]; do
		wait -n || true
	done
	echo "$1" >>"$work/started"
	{
		if output=$("check_${1//-/_}" "${@:2}" 2>&1); then
			echo "$1" >>"$work/passed"
		else
			printf '%s\n' "${output:-$1 failed on ${*:2}}"
		fi
	} &
}

# start_in_batches SIZE CHECK FILE...
start_in_batches() {
	local i

	for ((i = 3; i <= $#; i += $1)); do
		start "$2" "${@:i:$1}"
	done
}

list_files() {
	local path

	for path in "$@"; do
		[ -e "$path" ] || die "$path does not exist"
		[[ $(realpath "$path")/ = "$top"/* ]] || die "$path is outside $top"
		if [ -d "$path" ]; then
			git -C "$top" ls-files -co --exclude-standard -- "$(realpath "$path")"
		else
			realpath --relative-to="$top" "$path"
		fi
	done
}

sort_files() {
	local file

	kernel=() module=() userspace=() shell=() lua=() python=()
	declare -gA typed=()
	for file in "$@"; do
		[ -e "$file" ] || continue
		case $file in
		kmod/compat/*.c) kernel+=("$file") ;; # Probes, some of which do not compile.
		tools/bench/injector/*.c) kernel+=("$file") ;;
		kmod/wire/*.[ch]) module+=("$file") userspace+=("$file") ;;
		kmod/*.[ch]) module+=("$file") kernel+=("$file") ;;
		*.[ch]) userspace+=("$file") ;;
		*.sh | *.bash | .ci/run) shell+=("$file") ;;
		*.lua) lua+=("$file") ;;
		*.py) python+=("$file") ;;&
		*_test.py) ;;
		*.py) typed[$(dirname "$file")]+=" $file" ;;
		esac
	done
}

start_checks() {
	local dir files checkpatch_settings

	# A header is checked through the files that include it, which may be any.
	if [[ "${module[*]} " = *".h "* ]]; then
		start sparse nf_rsvp.o
	else
		start sparse "${module[@]/%.c/.o}"
	fi
	for dir in "${!typed[@]}"; do
		read -ra files <<<"${typed[$dir]}"
		start mypy "${files[@]}"
	done
	start luacheck "${lua[@]}"
	start flake8 "${python[@]}"
	start shellcheck "${shell[@]}"
	checkpatch_settings=("$config/checkpatch.conf")
	start_in_batches 8 checkpatch "${kernel[@]}"
	checkpatch_settings+=("$config/checkpatch-userspace.conf")
	start_in_batches 8 checkpatch "${userspace[@]}"
	start_in_batches 1 clang-tidy "${userspace[@]}"
}

# A check has passed only if every one of its jobs has said so.
verdict() {
	local failed

	[ -s "$work/started" ] || die "no check applies to these files"
	failed=$(comm -23 <(sort "$work/started") <(sort "$work/passed") | uniq | xargs)
	if [ -n "$failed" ]; then
		echo "lint: FAILED: $failed"
		exit 1
	fi
	echo "lint: clean: $(sort -u "$work/passed" | xargs)"
}

[[ ${1:-} != -* ]] || die "usage: $0 [FILE|DIRECTORY...]"
"$top/tools/deps.sh" build check lint
names=$(list_files "${@:-$top}" | sort -u)
mapfile -t names <<<"$names"
cd "$top"
sort_files "${names[@]}"

mkdir -p build
if [ -n "${kernel[*]}${userspace[*]}" ]; then
	kernel_source=$(tools/vm/kernel.sh source)
	flags=$(env -u MAKEFLAGS make -s -f tools/make/userspace.mk print-flags)
	read -ra cflags <<<"$flags"
fi
processors=$(nproc)
work=$(mktemp -d -t nf-rsvp-lint.XXXXXX)
trap 'rm -rf "$work"' EXIT
touch "$work/passed"

start_checks
wait
verdict
