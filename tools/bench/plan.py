# SPDX-License-Identifier: GPL-2.0
"""The rows of the benchmark, and what the host and the guest tell each other about them."""

from dataclasses import dataclass
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
PROGRAMS = TOP / "build/bench"


@dataclass(frozen=True)
class Row:
    """One kind of message. The target and the limit are multiples of plain forwarding."""

    title: str
    upstream: bool              # it travels towards the sender
    counters: tuple[str, ...]   # each rises by one for each message; none if it is not RSVP
    target: float
    limit: float | None = None  # above this the run fails
    relay_target: float | None = None  # the least that the relay should cost, over the module


ROWS = {
    "dreq": Row("DREQ hop", True, ("rx_dreq", "dreq_forwarded", "tx_dreq"), 1.5, 2.0, 3.0),
    "drep": Row("DREP hop", False, ("rx_drep", "drep_forwarded", "tx_drep"), 1.5),
    "path": Row("Path, class 198", False, ("rx_path", "path_refreshed", "tx_path"), 1.75),
    "resv": Row("Resv, class 198", True, ("rx_resv", "resv_refreshed", "tx_resv"), 1.75),
    "patherr": Row("PathErr, class 194", True, ("rx_path_err", "tx_path_err"), 1.5),
    "other": Row("not RSVP", False, (), 1.05, 1.05),
}


@dataclass(frozen=True)
class Plan:
    """What the guest is to measure."""

    rows: list[str]
    families: list[int]
    lsps: int
    relay: bool
    profile: bool


@dataclass
class Result:
    """Instructions for each message of one row."""

    row: str
    family: int
    size: int                   # of the IP packet that arrives
    discard: float              # already taken from the three that follow
    forward: float
    module: float = 0
    relay: float | None = None

    def samples(self, directory: Path, run: str) -> Path:
        """Where the profile of the run 'discard', 'forward' or 'module' is kept."""
        return directory / f"{self.row}-{self.family}-{run}.samples"


# By family, then row or phase, then name: "4.dreq.cloned".
Figures = dict[str, float]

FEW_LSPS, MANY_LSPS = 1000, 1_000_000
AGENT_LSPS = (10_000, 100_000)
# The last leaves a DREQ room for one more response.
SIZES = (1024, 2048, 4096, 8192, 16384, 32768, 65000)


@dataclass(frozen=True)
class Part:
    """One measurement. All but `counts` use the kernel's injector."""

    about: str
    families: tuple[int, ...] = (4, 6)
    memory_mb: int = 1024
    usual: bool = True          # it is quick enough for every run
    um: bool = False            # it runs in real time on ARCH=um, and not under QEMU


PARTS = {
    "counts": Part("each row, beside forwarding and the userspace relay"),
    "memory": Part("kernel memory for an LSP"),
    "shapes": Part("cloned and non-linear packets, and 1,000 requester prefixes"),
    "sizes": Part("messages of up to 64 KiB", (4,)),
    "sharing": Part("cache lines that two CPUs both write"),
    "setups": Part("the agent with 10,000 and 100,000 LSPs", (4,)),
    "million": Part("each row with 1,000,000 LSPs", memory_mb=3072, usual=False),
    "storm": Part("1,000,000 LSPs dumped, alarmed and expiring", (4,), 3072, usual=False, um=True),
    "time": Part("nanoseconds with up to 1,000,000 LSPs", memory_mb=3072, usual=False, um=True),
}


@dataclass(frozen=True)
class Trial:
    """A row on two CPUs."""

    row: str
    lsps: tuple[int, int] = (0, 1)
    rate_limit: int = 0


TRIAL_MESSAGES = 512    # on each CPU
# In the control both CPUs have the same LSP, so they must be seen to share its lock.
TRIALS = {**{name: Trial(name) for name in ROWS}, "limited": Trial("dreq", rate_limit=1_000_000),
          "control": Trial("path", (0, 0))}


@dataclass(frozen=True)
class Measured:
    """What one part found."""

    machine: str
    figures: Figures
