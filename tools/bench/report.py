# SPDX-License-Identifier: GPL-2.0
"""The figures, on the terminal and in the docs, and the verdict."""

import textwrap
from dataclasses import dataclass
from typing import Callable, Iterator

from plan import (AGENT_LSPS, MANY_LSPS, PARTS, ROWS, SIZES, TOP, TRIAL_MESSAGES, TRIALS, Figures,
                  Measured, Row)

DOCS = TOP / "docs/performance.md"
BEGIN = "<!-- begin: written by tools/bench/run.sh --update-docs -->\n"
END = "<!-- end -->\n"

# The most that a cost may grow with the table, the policy or, for each byte, the message.
GROWTH = 1.10
STATE_BYTES = 1280
# Header, frame check, preamble and gap.
ETHERNET_BYTES = 14 + 4 + 8 + 12
LINKS_GBIT = (1, 10, 25)
PHASES = {"alarm": "alarmed and dumped", "expiry": "expiring"}


def _judged(text: str, met: bool) -> str:
    return text if met else f"**{text}**"


def _growth(cost: float, base: float) -> str:
    return _judged(f"{cost / base - 1:+z.1%}", cost <= base * GROWTH)


def _against_relay(f: Figures, row: Row) -> str:
    times = f["relay"] / f["module"]
    return _judged(f"{times:.2f}x", times >= (row.relay_target or 0))


def _shares(f: Figures, table: str) -> str:
    gbit = (f["bytes"] + ETHERNET_BYTES) * 8 / f[table]
    return " / ".join(f"{100 * gbit / link:.0f}" for link in LINKS_GBIT)


def _per_byte(f: Figures, small: int, large: int) -> float:
    return (f[str(large)] - f[str(small)]) / (large - small)


@dataclass(frozen=True)
class Line:
    """One line of the table, which has a cell for each kind of message."""

    part: str
    title: str
    cell: Callable[[Figures, Row], str]


LINES = [
    Line("counts", "bytes", lambda f, _: f"{f['bytes']:.0f}"),
    Line("counts", "forwarding, instructions", lambda f, _: f"{f['forward']:,.0f}"),
    Line("counts", "module, instructions", lambda f, _: f"{f['module']:,.0f}"),
    Line("counts", "module / forwarding", lambda f, row: _judged(
        f"{f['module'] / f['forward']:.3f}x", f["module"] <= f["forward"] * row.target)),
    Line("counts", "userspace / module", _against_relay),
    Line("shapes", "cloned, instructions", lambda f, _: f"{f['cloned'] - f['linear']:+,.0f}"),
    Line("shapes", "non-linear, instructions", lambda f, _: f"{f['paged'] - f['linear']:+,.0f}"),
    Line("sizes", "each further byte", lambda f, _: f"{_per_byte(f, SIZES[0], SIZES[-1]):.2f}"),
    Line("shapes", "1,000 prefixes", lambda f, _: _growth(f["prefixes"], f["linear"])),
    Line("million", "1M LSPs, instructions", lambda f, _: _growth(f["many"], f["few"])),
    Line("time", "forwarding, ns (Mpps)",
         lambda f, _: f"{f['forward']:.0f} ({1000 / f['forward']:.1f})"),
    Line("time", "1k LSPs, ns (Mpps)", lambda f, _: f"{f['few']:.0f} ({1000 / f['few']:.1f})"),
    Line("time", "1M LSPs, ns (Mpps)", lambda f, _: _judged(
        f"{f['many']:.0f} ({1000 / f['many']:.1f})", f["many"] <= f["few"] * GROWTH)),
    Line("time", "1k LSPs, % of 1/10/25 GbE", lambda f, _: _shares(f, "few")),
    Line("time", "1M LSPs, % of 1/10/25 GbE", lambda f, _: _shares(f, "many")),
]


def _under(figures: Figures, prefix: str) -> Figures:
    return {name.removeprefix(prefix): value for name, value in figures.items()
            if name.startswith(prefix)}


def _cell(line: Line, figures: Figures, family: int, row: str) -> str:
    try:
        return line.cell(_under(figures, f"{family}.{row}."), ROWS[row])
    except KeyError:
        return "-"


def _table(parts: dict[str, Measured]) -> list[str]:
    """Markdown, padded so that it reads as well on a terminal."""
    body = [["", "IP", *(row.title for row in ROWS.values())]]
    for line in (line for line in LINES if line.part in parts):
        for family in 4, 6:
            cells = [_cell(line, parts[line.part].figures, family, row) for row in ROWS]
            if set(cells) != {"-"}:
                body.append([line.title, f"v{family}", *cells])
    if len(body) == 1:
        return []
    if "counts" in parts:
        body.insert(1, ["target, module / forwarding", "",
                        *(f"{row.target:g}x" for row in ROWS.values())])
    widths = [max(map(len, column)) for column in zip(*body)]
    body.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    return ["| " + " | ".join([title.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]) + " |"
            for title, *cells in body] + [""]


def _memory(measured: Measured) -> Iterator[str]:
    for family in PARTS["memory"].families:
        f = _under(measured.figures, f"{family}.")
        slab = _judged(f"{f['slab']:,.0f} bytes", family == 6 or f["slab"] <= STATE_BYTES)
        yield (f"Kernel memory for an IPv{family} LSP with a {f['path']}-byte Path and a "
               f"{f['resv']}-byte Resv: {slab}, of which `max-bytes` counts {f['counted']:,.0f}."
               + f" The target is {STATE_BYTES:,}." * (family == 4))


def _setups(measured: Measured) -> Iterator[str]:
    f = _under(measured.figures, "4.")
    for done, lsps in zip((0, *AGENT_LSPS), AGENT_LSPS):
        cost, resident = f[f"{lsps}.cost"], f[f"{lsps}.resident"]
        yield (f"Set-ups through the agent, up to {lsps:,} LSPs: {cost:,.0f} instructions each, or "
               f"{1e9 / cost:,.0f} a second at one instruction a nanosecond. The agent then has "
               f"{resident / 2**20:.1f} MiB resident, "
               f"{(resident - f[f'{done}.resident']) / (lsps - done):.0f} bytes for each new LSP.")


def _storm(measured: Measured) -> Iterator[str]:
    for phase, doing in PHASES.items():
        f = _under(measured.figures, f"4.{phase}.")
        yield (f"{MANY_LSPS:,} LSPs {doing} at once: {f['lost']} of {f['queries']:,} queries lost, "
               f"and none kept waiting more than {f['late_ms']:.1f} ms. Kernel memory rose by at "
               f"most {f['growth'] / 2**20:.0f} MiB over the table's "
               f"{measured.figures['4.table'] / 2**20:,.0f}.")


def _sharing(measured: Measured) -> Iterator[str]:
    for family in PARTS["sharing"].families:
        writers: dict[str, list[str]] = {}
        for trial in TRIALS.keys() - {"control"}:
            for function in _under(measured.figures, f"{family}.{trial}."):
                writers.setdefault(function, []).append(trial)
        found = "; ".join(f"one in `{function}` ({', '.join(sorted(trials))})"
                          for function, trials in sorted(writers.items()))
        yield (f"Cache lines that two CPUs on separate IPv{family} LSPs both keep writing, in "
               f"{TRIAL_MESSAGES} messages each: {found or 'none'}.")


def text(parts: dict[str, Measured]) -> str:
    machines: dict[str, list[str]] = {}
    for name, measured in parts.items():
        machines.setdefault(measured.machine, []).append(f"`{name}`")
    notes = [note for name, write in (("memory", _memory), ("setups", _setups), ("storm", _storm),
                                      ("sharing", _sharing))
             if name in parts for note in write(parts[name])]
    notes += [f"Measured on {machine}: {', '.join(names)}." for machine, names in machines.items()]
    return "\n".join(_table(parts) + [textwrap.fill(f"- {note}", 100, subsequent_indent="  ",
                                                    break_on_hyphens=False)
                                      for note in notes]) + "\n"


def failures(parts: dict[str, Measured]) -> Iterator[str]:
    def of(part: str, prefix: str) -> Figures:
        return _under(parts[part].figures, prefix) if part in parts else {}

    for name, row in ROWS.items():
        for family in 4, 6:
            f = of("counts", f"{family}.{name}.")
            if f and row.limit and f["module"] > f["forward"] * row.limit:
                yield (f"{row.title}, IPv{family}: {f['module'] / f['forward']:.3f}x forwarding is "
                       f"above the limit of {row.limit}x")
        f = of("sizes", f"4.{name}.")
        if f and _per_byte(f, *SIZES[-2:]) > _per_byte(f, SIZES[0], SIZES[3]) * GROWTH:
            yield f"{row.title}: a byte costs more in a large message than in a small one"
    f = of("setups", "4.")
    if f and f[f"{AGENT_LSPS[1]}.cost"] > f[f"{AGENT_LSPS[0]}.cost"] * GROWTH:
        yield "a set-up costs more as the agent's table grows"
    for phase, doing in PHASES.items():
        if of("storm", f"4.{phase}.").get("lost"):
            yield f"queries were lost with the LSPs {doing}"


def update_docs(figures: str) -> None:
    before, begin, rest = DOCS.read_text().partition(BEGIN)
    _, end, after = rest.partition(END)
    if not begin or not end:
        raise SystemExit(f"bench: {DOCS} has lost the comments around its table")
    DOCS.write_text(before + BEGIN + figures + END + after)
