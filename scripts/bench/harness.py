"""Time two sides in one run, and print their ratio beside its target."""

import math
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
# Linux hands a child the parent's peak memory, so a small process starts it and reports on it.
LAUNCHER = """
import os, sys, time
started = time.perf_counter()
child = os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - started, usage.ru_maxrss * 1024, file=open(sys.argv[1], "w"))
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Timing:
    seconds: float
    result: Any  # What a function returned, or a process printed.
    peak_bytes: int = 0


Side = Callable[[], Timing]


def call(function: Callable[[], Any]) -> Side:
    """A side that runs in this process."""

    def run() -> Timing:
        started = time.perf_counter()
        result = function()
        return Timing(time.perf_counter() - started, result)

    return run


def process(*words: object, env: dict[str, str] | None = None) -> Side:
    """A side that is a whole process, from start to exit."""

    def run() -> Timing:
        with tempfile.NamedTemporaryFile("r") as report:
            done = subprocess.run(
                [sys.executable, "-SIc", LAUNCHER, report.name, *map(str, words)],
                capture_output=True,
                text=True,
                stdin=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": f"{ROOT}:{ROOT / 'scripts'}", **(env or {})},
            )
            if done.returncode:
                raise RuntimeError(f"{words} failed:\n{done.stderr}")
            seconds, peak = report.read().split()
        return Timing(float(seconds), done.stdout, int(peak))

    return run


def command(*words: object) -> Side:
    """A pcgraph command, printing JSON."""
    return process(sys.executable, "-m", "pcgraph", *words, "--json", "-q")


def script(module: str, *words: object) -> Side:
    """A module of this package, such as a peer's route, as a whole process."""
    return process(sys.executable, "-m", f"bench.{module}", *words)


def on_ranks(count: int, *words: object) -> Side:
    """Python on ranks of this machine, under the mpiexec beside it if there is one."""
    mpiexec = shutil.which("mpiexec", path=sysconfig.get_path("scripts")) or "mpiexec"
    return process(mpiexec, "-n", count, sys.executable, *words)


def at_once(side: Side, copies: int) -> Side:
    """Copies of a side, which share nothing but the machine. The slowest one counts."""

    def run() -> Timing:
        with ThreadPoolExecutor(copies) as pool:
            runs = [pool.submit(side) for _ in range(copies)]
        return max((run.result() for run in runs), key=lambda timing: timing.seconds)

    return run


@dataclass
class Bench:
    folder: Path  # Holds the workloads, outside the repository.
    charts: Path
    repeats: int = 5
    patience: float = math.inf  # Seconds after which a slow side runs no more.
    quick: bool = False  # Tiny workloads, to check the benchmark itself; the figures mean nothing.
    peers: dict[str, Path] = field(default_factory=dict)  # By the name of each one's option.
    rows: list[dict[str, object]] = field(default_factory=list)

    def race(self, *sides: Side) -> Sequence[Timing]:
        """Return each side's best run. Sides take turns, so that noise falls on all alike."""
        runs: list[list[Timing]] = [[] for _ in sides]
        for _ in range(self.repeats):
            for side, done in zip(sides, runs, strict=True):
                if sum(run.seconds for run in done) < self.patience:
                    done.append(side())
        return [min(done, key=lambda run: run.seconds) for done in runs]

    def faster(self, measure: str, ours: float, peer: float, target: float | None = None) -> None:
        """Report how many times faster `ours` is than `peer`, both in seconds."""
        self.report(measure, peer / ours, "×", f"{ours:.3g} s against {peer:.3g} s", least=target)

    def ceiling(self, job: str, pair: float, alone: float) -> None:
        """Report what a second core is worth to a job, from two copies of it run at once."""
        basis = f"{pair:.3g} s for both, and {alone:.3g} s for one"
        self.report(f"{job}: the gain from two separate runs at once", 2 * alone / pair, "×", basis)

    def slower(self, measure: str, ours: float, base: float, target: float | None = None) -> None:
        """Report `ours` as a multiple of the time of `base`."""
        self.report(measure, ours / base, "×", f"{ours:.3g} s against {base:.3g} s", most=target)

    def report(
        self,
        measure: str,
        value: float,
        unit: str,
        basis: str = "",
        *,
        least: float | None = None,
        most: float | None = None,
    ) -> None:
        target = ""
        if least is not None:
            target = f"≥ {least:g}{unit}{'' if value >= least else ', missed'}"
        if most is not None:
            target = f"≤ {most:g}{unit}{'' if value <= most else ', missed'}"
        shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        print(f"| {measure} | {shown}{unit} | {basis} | {target} |", flush=True)
        self.rows.append({"measure": measure, "value": value, "unit": unit, "basis": basis})


def check_same(what: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        raise SystemExit(f"{what} differs: pcgraph has {ours}, and the peer {theirs}")


def machine() -> str:
    """Name the processor, and count the cores that the benchmark may use."""
    name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{len(os.sched_getaffinity(0))} cores of {name[1] if name else platform.machine()}"


def thread_counts() -> list[int]:
    """List the powers of two below the number of cores, and that number."""
    cores = len(os.sched_getaffinity(0))
    return sorted({*(1 << k for k in range(cores.bit_length())), cores})
