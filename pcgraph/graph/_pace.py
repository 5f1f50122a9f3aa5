"""Run searches from many sources with a progress bar, and say early if they will take long."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from pcgraph.core._errors import check_whole, warn_of_time
from pcgraph.core._flags import flag_or_keyword, option
from pcgraph.core._report import Phase
from pcgraph.core._text import count_of

SECONDS_BEFORE_ESTIMATE = 1.0
SECONDS_WORTH_A_WARNING = 20.0


class Rounds(Protocol):
    @property
    def done(self) -> int: ...
    def run_round(self) -> object: ...


class Exact(NamedTuple):
    """A measure that needs every search, and how to ask for an estimate from some."""

    measure: str
    sampling: Callable[[int], str] | None = lambda samples: option("samples", samples)


def check_sampling(samples: int | None, seed: int) -> tuple[int | None, int]:
    if samples is not None:
        samples = check_whole(flag_or_keyword("--samples", "samples"), samples, 1)
    return samples, check_whole("seed", seed, 0, 2**64 - 1)


def run_rounds(searches: Rounds, total: int, exact: Exact | None) -> None:
    with Phase("searching", total, "source") as phase:
        while (done := searches.done) < total:
            searches.run_round()
            phase.advance(searches.done - done)
            seconds_left = phase.seconds * (total / max(searches.done, 1) - 1)
            is_long = seconds_left > SECONDS_WORTH_A_WARNING
            if exact and is_long and phase.seconds > SECONDS_BEFORE_ESTIMATE:
                warn_of_time(_forecast(exact, seconds_left, total))
                exact = None


def _forecast(exact: Exact, seconds: float, total: int) -> str:
    message = (
        f"exact {exact.measure} searches from {total:,} vertices, and will take about "
        f"{_duration(seconds)}"
    )
    if exact.sampling:
        samples = min(1000, 10 ** max(len(str(total)) - 2, 0))
        sooner = _duration(seconds * samples / total)
        message += f". {exact.sampling(samples)} would estimate it in about {sooner}"
    return message


def _duration(seconds: float) -> str:
    for unit, length in (("year", 31_557_600), ("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * length:
            return count_of(round(seconds / length), unit)
    return count_of(max(round(seconds), 1), "second")
