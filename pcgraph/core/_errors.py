"""The errors that are a user's to fix. Commands show them as one line, with no traceback."""

import operator
import os
import sys
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import SupportsIndex

from pcgraph.core._text import quote

_listener: ContextVar[Callable[[str], object] | None] = ContextVar("listener", default=None)


class UsageError(ValueError):
    """An option has a value, or a partner, that makes no sense. Exit status 2."""


class InputError(ValueError):
    """The data does not suit the job. Exit status 1."""


class GraphFormatError(InputError):
    """A file is not what it should be. This is a `ValueError`.

    Attributes
    ----------
    reason : str
        What is wrong.
    path : str or None
        The file, if it is known.
    line : int or None
        The line, counted from 1, if it is known.

    Examples
    --------
    >>> import io, pcgraph
    >>> try:
    ...     pcgraph.read_graph(io.BytesIO(b"0 1\\n1 2\\n2 3\\n3\\n4 5\\n"))
    ... except pcgraph.GraphFormatError as error:
    ...     print(error.line)
    4
    """

    def __init__(self, reason: str, path: str | None = None, line: int | None = None) -> None:
        super().__init__(reason, path, line)
        self.reason = reason
        self.path = path
        self.line = line

    def __str__(self) -> str:
        return locate(self.reason, self.path, self.line)


class MissingExtraError(ImportError):
    """An optional library is needed. Exit status 1."""


class GraphWarning(UserWarning):
    """pcgraph made a guess, or its result is not all that was asked for.

    Examples
    --------
    A script that must never go on after a guess can make each warning an error:

    >>> import warnings, pcgraph
    >>> with warnings.catch_warnings(action="error", category=pcgraph.GraphWarning):
    ...     pcgraph.pagerank("sample_graphs/social.el", max_iterations=1)
    Traceback (most recent call last):
    pcgraph.core._errors.GraphWarning: ...
    """


class SlowJobWarning(GraphWarning):
    """A job will take long. That depends on the machine's load, so `strict` lets it pass."""


def locate(message: str, path: str | None, line: int | None = None) -> str:
    where = ", ".join(filter(None, [path, f"line {line}" if line else None]))
    return f"{where}: {message}" if where else message


def warn(message: str) -> None:
    """Tell whoever is `hearing`; or else issue a GraphWarning that points at the user's call."""
    if (listener := _listener.get()) is not None:
        listener(message)
    else:
        _issue(message, GraphWarning)


def warn_of_time(message: str) -> None:
    _issue(message, SlowJobWarning)


def _issue(message: str, category: type[Warning]) -> None:
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def hearing(listener: Callable[[str], object]) -> Iterator[None]:
    """Send this thread's warnings to `listener`. Python's filters belong to the whole process.

    A thread that may warn must run in a copy of its starter's context: `copy_context().run`.
    """
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def muted() -> AbstractContextManager[None]:
    return hearing(lambda _: None)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise UsageError(
            f"{name} must be one of {', '.join(choices)}; not {quote(str(value))}."
            + suggest(str(value), choices)
        )


def suggest(word: str, choices: Collection[str], synonyms: Mapping[str, str] | None = None) -> str:
    """Offer the choice that a word means, or that it mistypes. One that only looks alike is not.

    `synonyms` has the other words for a choice, with spaces between.
    """
    import difflib

    word = word.lower()
    meanings = {
        other: name for name, others in (synonyms or {}).items() for other in others.split()
    }
    meanings |= {choice.lower(): choice for choice in choices}
    for found in difflib.get_close_matches(word, meanings, n=1, cutoff=0.7):
        common = difflib.SequenceMatcher(None, found, word).get_matching_blocks()
        slips = max(len(word), len(found)) - sum(block.size for block in common)
        is_negated = word == f"un{found}" or found == f"un{word}"
        is_close = slips <= 2 or (len(word) > 6 and found.startswith(word[:-1]))
        if is_close and not (is_negated or {word[:3], found[:3]} == {"min", "max"}):
            return f" Did you mean {meanings[found]}?"
    return ""


def check_whole(name: str, value: SupportsIndex, least: int, most: int = 2**63 - 1) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if number < least:
        raise UsageError(f"{name} must be at least {least:,}, not {number:,}")
    if number > most:
        raise UsageError(f"{name} must be at most {most:,}, not {number:,}")
    return number
