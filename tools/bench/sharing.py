# SPDX-License-Identifier: GPL-2.0
"""In the guest: the same work on one CPU and then on the other, for plugin/writes.c to watch."""

import os
from concurrent.futures import ThreadPoolExecutor

from plan import ROWS, TRIAL_MESSAGES, TRIALS, Figures
from router import Router


def _on(cpu: int) -> ThreadPoolExecutor:
    """Each CPU has a thread of its own, or the two would write to one kernel stack."""
    return ThreadPoolExecutor(1, initializer=os.sched_setaffinity, initargs=(0, {cpu}))


def sharing(router: Router) -> Figures:
    """The first trial that the plug-in sees is the signalling; TRIALS follow."""
    router.start()
    with _on(0) as first, _on(1) as second:
        for lsp, cpu in enumerate((first, second)):
            cpu.submit(router.signal, range(lsp, lsp + 1)).result()
        for trial in TRIALS.values():
            row, probe = ROWS[trial.row], router.traffic.of_row(trial.row)
            router.module.set(rate_limit=trial.rate_limit)
            with router.handling(row.upstream, 2 * TRIAL_MESSAGES, row.counters):
                for lsp, cpu in zip(trial.lsps, (first, second)):
                    cpu.submit(router.inject, probe, row.upstream, TRIAL_MESSAGES,
                               lsps=range(lsp, lsp + 1)).result()
    return {}
