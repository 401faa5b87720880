# SPDX-License-Identifier: GPL-2.0
"""The parts of tools/test.py.

    catalog     which tests exist, and which were asked for
    workspace   one run's logs, and its copies of what was built
    host        the tests that need no guest
    guest       the tests of one kernel; suite.sh and kunit.sh are its half inside the guest
    tap         from a program's output to results
    report      what the user sees
    process     child processes
"""
