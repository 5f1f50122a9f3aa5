"""Tell the user how a job is going, on standard error. Silent unless asked."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum
from typing import Any

from pcgraph.core._text import printable

BAR_DELAY_SECONDS = 0.5


class Verbosity(IntEnum):
    SILENT = 0
    BARS = 1
    NOTES = 2
    DETAILS = 3


_verbosity = ContextVar("verbosity", default=Verbosity.SILENT)
_last_checks: ContextVar[list[Callable[[], None]] | None] = ContextVar("last checks", default=None)


@contextmanager
def reporting(level: int) -> Iterator[None]:
    """Run a job, at no less than this verbosity. `progress=True` is `Verbosity.BARS`."""
    checks: list[Callable[[], None]] = []
    token = _verbosity.set(Verbosity(max(level, _verbosity.get())))
    checks_token = _last_checks.set(checks)
    try:
        yield
        for check in checks:
            check()
    finally:
        _last_checks.reset(checks_token)
        _verbosity.reset(token)


def check_at_end(check: Callable[[], None]) -> None:
    """Have the job call `check` before it returns: a mapped input may change while it is in use."""
    if (checks := _last_checks.get()) is not None:
        checks.append(check)


def note(message: str) -> None:
    """Print a line that a command shows unless it is quiet."""
    if _verbosity.get() >= Verbosity.NOTES:
        print_line(message)


def detail(message: str) -> None:
    """Print a line that a command shows with -v."""
    if _verbosity.get() >= Verbosity.DETAILS:
        print_line(message)


def print_line(message: str) -> None:
    if "tqdm" in sys.modules:  # A bar may be on the screen.
        sys.modules["tqdm"].tqdm.write(printable(message), file=sys.stderr)
    else:
        print(printable(message), file=sys.stderr)


class Phase:
    """A stretch of work, timed for -v, with a progress bar if it lasts."""

    def __init__(self, name: str, total: int | None = None, unit: str = "it") -> None:
        self._name = name
        self._total = total
        self._unit = unit
        self._done = 0
        self._bar: Any = None
        level = _verbosity.get()
        self._wants_bar = level == Verbosity.BARS or (level > Verbosity.BARS and _on_terminal())
        self._started = time.perf_counter()

    def __enter__(self) -> "Phase":
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
        if error_type is None:
            detail(f"{self._name}: {self.seconds:.3f} seconds")

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def advance(self, amount: int = 1) -> None:
        self._done += amount
        if self._bar is not None:
            self._bar.update(amount)
        elif self._wants_bar and self.seconds >= BAR_DELAY_SECONDS:
            from tqdm import tqdm  # Importing it costs more than a short job.

            self._bar = tqdm(
                desc=printable(self._name),
                total=self._total,
                initial=self._done,
                unit=self._unit,
                unit_scale=self._total is None or self._total > 9999,
                leave=False,
            )


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()
