#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Count the instructions that each kind of message costs. See --help and
# docs/performance.md.
set -euo pipefail

here=$(dirname "$(readlink -f "$0")")
top=${here%/tools/bench}

export PYTHONPATH=$top/selftests PYTHONPYCACHEPREFIX=$top/build/pycache
exec /usr/bin/python3 "$here/bench.py" "$@"
