# SPDX-License-Identifier: GPL-2.0
"""The table of results, on the terminal and in the docs, and the verdict."""

from plan import ROWS, TOP, Result

DOCS = TOP / "docs/performance.md"
BEGIN = "<!-- begin: written by tools/bench/run.sh --update-docs -->\n"
END = "<!-- end -->\n"

HEADINGS = ["message", "IP", "bytes", "forwarding", "module", "ratio", "target",
            "userspace", "over module"]
LEFT_ALIGNED = ("message", "target", "over module")


def cells(result: Result) -> list[str]:
    row = ROWS[result.row]
    relay = gain = "-"
    if result.relay is not None:
        times = result.relay / result.module
        relay, gain = f"{result.relay:,.0f}", f"{times:.1f}x"
        if row.relay_target:
            gain += f", {row.relay_target:g}x {'met' if times >= row.relay_target else 'missed'}"
    return [row.title, f"v{result.family}", str(result.size), f"{result.forward:,.0f}",
            f"{result.module:,.0f}", f"{result.ratio:.3f}x",
            f"{row.target:g}x {'met' if result.ratio <= row.target else 'missed'}", relay, gain]


def table(results: list[Result], kernel: str, lsps: int) -> str:
    """Markdown, padded so that it reads as well on a terminal."""
    body = [cells(result) for result in results]
    widths = [max(map(len, column)) for column in zip(HEADINGS, *body)]
    left = [heading in LEFT_ALIGNED for heading in HEADINGS]
    rule = ["-" * (width - 1) + ("-" if flush else ":") for width, flush in zip(widths, left)]
    lines = [f"Instructions per message on Linux {kernel}, with {lsps:,} LSPs held.", ""]
    for line in (HEADINGS, rule, *body):
        lines.append("| " + " | ".join(cell.ljust(width) if flush else cell.rjust(width)
                                       for cell, width, flush in zip(line, widths, left)) + " |")
    memory = {result.family: result.state_bytes for result in results}
    lines += ["", "State for one LSP, as the module counts it: "
              + ", ".join(f"{size:,} bytes (IPv{family})" for family, size in memory.items()) + "."]
    return "\n".join(lines) + "\n"


def over_limit(results: list[Result]) -> list[str]:
    return [f"{row.title}, IPv{result.family}: {result.ratio:.3f}x forwarding is above the "
            f"limit of {row.limit}x"
            for result in results if (row := ROWS[result.row]).limit and result.ratio > row.limit]


def update_docs(text: str) -> None:
    before, begin, rest = DOCS.read_text().partition(BEGIN)
    _, end, after = rest.partition(END)
    if not begin or not end:
        raise SystemExit(f"bench: {DOCS} has lost the comments around its table")
    DOCS.write_text(before + BEGIN + text + END + after)
