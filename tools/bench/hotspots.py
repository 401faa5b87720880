# SPDX-License-Identifier: GPL-2.0
"""Name the functions behind samples of the instruction pointer, and behind shared stores."""

import shutil
import subprocess
from array import array
from bisect import bisect_right
from collections import Counter, defaultdict
from pathlib import Path

from plan import PARTS, ROWS, TRIAL_MESSAGES, TRIALS, Figures, Result

MODULE = " [nf_rsvp]"
# Entries below this many instructions are within the sampling noise.
SMALLEST = 6
SOURCE_LINES = 30
# Stores by each CPU in a trial. Timer interrupts and the slab's slow path stay below it.
OFTEN = TRIAL_MESSAGES // 4

Costs = dict[int, float]


def save_symbols(directory: Path) -> None:
    """In the guest."""
    shutil.copyfile("/proc/kallsyms", directory / "kallsyms")
    shutil.copyfile("/sys/module/nf_rsvp/sections/.text", directory / "text")


class Symbols:
    """The guest's functions, from copies of its kallsyms and its module's load address."""

    def __init__(self, directory: Path, module: Path) -> None:
        self.module = module
        self.text = int((directory / "text").read_text(), 16)
        found = {}
        for line in (directory / "kallsyms").read_text().splitlines():
            address, kind, *name = line.split()
            if kind in "tTwW":
                found[int(address, 16)] = " ".join(name)
        self.starts = sorted(found)
        self.names = ["(userspace)"] + [found[start] for start in self.starts]

    def function(self, address: int) -> str:
        return self.names[bisect_right(self.starts, address)]

    def sources(self, addresses: list[int]) -> list[list[tuple[str, str]]]:
        """For addresses in the module: each inlined function and its line, innermost first."""
        output = subprocess.run(["addr2line", "-afi", "-j", ".text", "-e", self.module],
                                input="".join(f"{a - self.text:#x}\n" for a in addresses),
                                stdout=subprocess.PIPE, text=True, check=True).stdout
        chains: list[list[tuple[str, str]]] = []
        lines = iter(output.splitlines())
        for line in lines:
            if line.startswith("0x"):
                chains.append([])
            else:
                chains[-1].append((line, next(lines).split(" (")[0]))
        return chains


def spread(path: Path, total: float) -> Costs:
    """Share a measured total among addresses as the samples fell."""
    samples = array("Q", path.read_bytes())
    return {address: total * n / len(samples) for address, n in Counter(samples).items()}


def by_function(symbols: Symbols, costs: Costs, discard: Costs) -> defaultdict[str, float]:
    functions: defaultdict[str, float] = defaultdict(float)
    for sign, part in (1, costs), (-1, discard):
        for address, cost in part.items():
            functions[symbols.function(address)] += sign * cost
    return functions


def by_line(symbols: Symbols, costs: Costs) -> defaultdict[str, float]:
    """The module's own lines: what a kernel header inlines is charged to the line that uses it."""
    addresses = [address for address in costs if symbols.function(address).endswith(MODULE)]
    lines: defaultdict[str, float] = defaultdict(float)
    for address, chain in zip(addresses, symbols.sources(addresses)):
        own = [(name, line.rpartition("/kmod/")[2]) for name, line in chain if "/kmod/" in line]
        name, line = own[0] if own else (symbols.function(address), "?")
        lines[f"{line} {name}"] += costs[address]
    return lines


def profile(result: Result, directory: Path, symbols: Symbols) -> str:
    discard = spread(result.samples(directory, "discard"), result.discard)
    costs = spread(result.samples(directory, "module"), result.discard + result.module)
    module = by_function(symbols, costs, discard)
    forward = by_function(symbols, spread(result.samples(directory, "forward"),
                                          result.discard + result.forward), discard)
    names = sorted((name for name in module.keys() | forward.keys()
                    if max(module[name], forward[name]) >= SMALLEST),
                   key=lambda name: (-module[name], name))
    own = sum(cost for name, cost in module.items() if name.endswith(MODULE))

    def entry(with_module: float, without: float, name: str) -> str:
        extra = round(with_module - without)
        return f"{round(with_module):8} {round(without):10} {extra:+7}  {name}"

    text = [f"{ROWS[result.row].title}, IPv{result.family}: instructions per message", "",
            "  module forwarding   extra  function",
            entry(result.module, result.forward, f"(all; {own:.0f} in the module's own code)")]
    text += [entry(module[name], forward[name], name) for name in names]
    text.append(entry(result.module - sum(module[name] for name in names),
                      result.forward - sum(forward[name] for name in names), "(the rest)"))
    lines = sorted(by_line(symbols, costs).items(), key=lambda item: -item[1])
    text += ["", "  module  line"] + [f"{cost:8.0f}  {line}" for line, cost in lines[:SOURCE_LINES]]
    return "\n".join(text) + "\n"


def shared_lines(directory: Path) -> Figures:
    """From the file that plugin/writes.c wrote: the stores to lines that both CPUs write often."""
    symbols = Symbols(directory, directory / "nf_rsvp.ko")
    families = PARTS["sharing"].families
    trials = [(family, name) for family in families for name in ("", *TRIALS)]
    figures: Figures = {}
    for line in (directory / "writes").read_text().splitlines():
        trial, _, first, second, instruction = map(int, line.split())
        family, name = trials[trial]
        if name and min(first, second) >= OFTEN:
            key = f"{family}.{name}.{symbols.function(instruction)}"
            figures[key] = figures.get(key, 0) + min(first, second)
    for family in families:
        if not any(key.startswith(f"{family}.control.") for key in figures):
            raise SystemExit("bench: two CPUs on one LSP were not seen to share its lock")
    return figures
