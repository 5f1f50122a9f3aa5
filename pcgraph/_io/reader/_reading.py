"""A pass over a graph's edges, and what is known once they have gone by."""

from collections.abc import Callable, Generator
from typing import NamedTuple, TypeAlias, TypeVar

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._types import Vertices
from pcgraph.ids._column import IdColumn

Result = TypeVar("Result")
Steps: TypeAlias = Generator[None, None, Result]  # It pauses after each window of the input.


def finish(steps: Steps[Result], after_window: Callable[[], None] = lambda: None) -> Result:
    while True:
        try:
            next(steps)
        except StopIteration as finished:
            result: Result = finished.value
            return result
        after_window()


class Account(NamedTuple):
    """How a graph's files were read, in words for the user."""

    name: str
    how: str  # As in "gzip, edge list, commas, source to target, text ids, directed".
    other_columns: tuple[str, ...]
    first_rows: tuple[str, ...]  # As the first file has them, of any length and unescaped.
    pinned: dict[str, object]  # The options with which nothing would be guessed.


class Reading(NamedTuple):
    """The order of the ids is known only at the end, so batches name vertices by code.

    `vertex_of[code]` is the code's position in `ids`, or -1 if no id took the code. It is as long
    as the last count given to `Relax.reserve`, and None if codes are vertex numbers already.
    If `has_aliases`, several codes are one vertex, as those of `3` and `3.0` are.
    If `is_common`, every one of the peers has these ids in these codes, which are in their order.
    """

    num_vertices: int
    num_edges: int
    ids: IdColumn
    vertex_of: Vertices | None
    has_aliases: bool
    directed: bool
    weighted: bool
    weight_fault: GraphFormatError | None
    is_common: bool = False
    infinite_weight: GraphFormatError | None = None  # The first, which may be a fit length.
    account: Account | None = None  # None if the graph was not read from files or frames.
