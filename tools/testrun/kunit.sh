#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# In a guest: load $RSVP_KUNIT_KO, which runs its suites, and print their
# results as flat KTAP with one plan for each suite.
set -euo pipefail

insmod "$RSVP_KUNIT_KO"

status=0
for suite in /sys/kernel/debug/kunit/*; do
	[ -e "$suite" ] || { echo "the module holds no KUnit suite"; exit 1; }
	sed -E -e '/^(1\.\.|(not )?ok )/d' -e 's/^ {4}//' \
		-e "s/^((not )?ok [0-9]+) /\1 ${suite##*/}./" "$suite/results"
	grep -q '^ok 1 ' "$suite/results" || status=1
done
exit $status
