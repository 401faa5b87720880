# SPDX-License-Identifier: GPL-2.0
"""Fuzzing of the parsers with libFuzzer; docs/fuzzing.md describes it."""
