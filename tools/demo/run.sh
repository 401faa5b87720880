#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Boot Debian's default kernel in a guest, and run the demo or the lab in it.
# 'make demo' and 'make lab' build what this needs first.
set -euo pipefail

here=$(dirname "$(readlink -f "$0")")
top=${here%/tools/demo}

case ${1:-} in
demo)
	cd "$top"
	rm -rf build/demo
	mkdir -p build/demo
	options=(--timeout 300 --share "$top/build/demo")
	;;
lab) options=(--interactive) ;;
*) echo "usage: $0 demo|lab" >&2; exit 1 ;;
esac

echo "Booting a stock kernel in a guest. Nothing is loaded into this machine's."
exec "$top/tools/vm/run.sh" "${options[@]}" -- \
	env PYTHONPATH="$top/selftests" /usr/bin/python3 "$here/$1.py"
