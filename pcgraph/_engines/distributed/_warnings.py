"""Let every rank hear the warnings that any rank meets."""

import contextlib
from collections.abc import Iterator

from pcgraph._engines.distributed._ranks import Ranks
from pcgraph.core._errors import hearing, warn


@contextlib.contextmanager
def warnings_of_all(ranks: Ranks, first_only: bool = False) -> Iterator[None]:
    """Issue each warning once on every rank: those of all, or those of the first that has any."""
    messages: list[str] = []
    try:
        with hearing(messages.append):
            yield
        met = [theirs for theirs in ranks.notes(messages) if theirs]
        messages = [message for theirs in (met[:1] if first_only else met) for message in theirs]
    finally:
        for message in dict.fromkeys(messages):
            warn(message)
