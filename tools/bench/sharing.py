# SPDX-License-Identifier: GPL-2.0
"""In the guest: the same work on one CPU and then on the other, for plugin/writes.c to watch."""

import os

from plan import ROWS, TRIAL_MESSAGES, TRIALS, Figures
from router import Router


def sharing(router: Router) -> Figures:
    """The first trial that the plug-in sees is the signalling; TRIALS follow."""
    router.start()
    for cpu in 0, 1:
        os.sched_setaffinity(0, {cpu})
        router.signal(range(cpu, cpu + 1))
    for trial in TRIALS.values():
        row, probe = ROWS[trial.row], router.traffic.of_row(trial.row)
        router.module.set(rate_limit=trial.rate_limit)
        with router.handling(row.upstream, 2 * TRIAL_MESSAGES, row.counters):
            for cpu, lsp in enumerate(trial.lsps):
                os.sched_setaffinity(0, {cpu})
                router.inject(probe, row.upstream, TRIAL_MESSAGES, lsps=range(lsp, lsp + 1))
    return {}
