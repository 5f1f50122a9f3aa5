"""Edges that must wait for the end of their document, which may still name or direct them.

Only the vertices stay in memory. The edges go to a temporary file that has no name.
"""

import math
import tempfile
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from typing import Any, NamedTuple

import numpy as np

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._types import Array, Floats
from pcgraph.formats.documents._document import Document, no_edges
from pcgraph.formats.documents._limits import EMPTY_ID, LONG_ID, LONGEST_ID
from pcgraph.formats.documents._weights import WeightAttribute, may_be_weight, number_in
from pcgraph.ids._texts import TextIds
from pcgraph.reader._sections import Arrays, Sections, VertexNames

BATCH_EDGES = 1 << 16
SPOOL_BYTES = 8 << 20
MOST_CANDIDATES = 16  # Of the attributes that may be the weight.
MOST_NAMES = 1000  # Of the attributes that are known not to be.

DIRECTED, UNDIRECTED, AS_THE_GRAPH = range(3)


class Batch(NamedTuple):
    src: Array
    dst: Array
    directions: Array
    weights: Floats | None  # NaN where an edge has none.


class Listing(ExitStack):
    """Vertices by code, in order of first mention, and the edges between the codes.

    A `where` is any position in the document that `line_of` takes.
    """

    def __init__(
        self, document: Document, line_of: Callable[[Any], int], has_unit_weights: bool = False
    ) -> None:
        """With `has_unit_weights`, an edge with no `weight` weighs 1."""
        super().__init__()
        self.codes: dict[bytes, int] = {}
        self.num_edges = 0
        self._document, self._line_of = document, line_of
        self._has_unit_weights = has_unit_weights
        self._wants_weights = document.request.wants_weights
        self._first_line = 0
        self._names: dict[str, None] = {}
        self._candidates: dict[str, tuple[WeightAttribute, array[float]]] = {}
        self._ends, self._directions = array("i"), bytearray()
        self._spool = self.enter_context(tempfile.SpooledTemporaryFile(SPOOL_BYTES))  # noqa: SIM115
        self._spooled: list[tuple[int, list[str]]] = []  # Each batch's size and candidates.

    def code_of(self, name: bytes, where: Any, may_be_empty: bool = False) -> int:
        if (code := self.codes.get(name)) is None:
            if len(name) > LONGEST_ID or not (name or may_be_empty):
                reason = LONG_ID if name else EMPTY_ID
                raise GraphFormatError(reason, self._document.text.name, self._line_of(where))
            code = self.codes[name] = len(self.codes)
        return code

    def add(
        self, src: int, dst: int, direction: int, attributes: Mapping[str, object], where: Any
    ) -> None:
        if self._wants_weights:
            self._add_weights(attributes, where)
        self._ends.extend((src, dst))
        self._directions.append(direction)
        self.num_edges += 1
        if len(self._directions) == BATCH_EDGES:
            self._flush()

    def sections(
        self,
        names: Iterable[bytes],
        is_undirected: bool,
        edit: Callable[[Iterator[Batch]], Iterable[Batch]] = iter,
    ) -> Sections[int]:
        """Hand the graph over. The first names are those of the codes; any more have no edges."""
        self._flush()
        document, packed, count = self._document, TextIds.pack(list(names)), 0
        found = {
            name: weight
            for name, (weight, _) in self._candidates.items()
            if document.is_weight(weight)
        }
        chosen = document.choose_weight(found)
        weight = None if chosen is None else found[chosen]
        yield from document.judge_weights(weight, self._names)
        yield VertexNames(range(len(packed)), packed)
        for src, dst, directions, weights in edit(self._batches(chosen)):
            if weights is not None:
                weights = np.where(np.isnan(weights), 1.0, weights)
            mask = np.where(directions == AS_THE_GRAPH, is_undirected, directions == UNDIRECTED)
            yield Arrays(src, dst, weights, mask)
            count += len(src)
        if count == 0:
            yield no_edges(is_undirected)
        return count

    def _add_weights(self, attributes: Mapping[str, object], where: Any) -> None:
        if self.num_edges == 0:
            self._first_line = self._line_of(where)
        if not attributes.keys() <= self._names.keys():
            self._meet(attributes)
        for name, (weight, column) in self._candidates.items():
            value = attributes.get(name)
            column.append(number := number_in(value))
            if value is None or value in ("", b""):
                if weight.fault is None and not self._has_default(name):
                    weight.note_missing(self._line_of(where))
            elif weight.is_news(number):
                weight.parse(value, self._line_of(where))

    def _meet(self, names: Iterable[str]) -> None:
        for name in names:
            if name in self._names or name in self._candidates:
                continue
            if len(self._names) < MOST_NAMES:
                self._names[name] = None
            is_likely = may_be_weight(name, self._document.asked_weight)
            if is_likely and len(self._candidates) < MOST_CANDIDATES:
                weight = WeightAttribute(name, self._document.text.name)
                self._candidates[name] = weight, array("d", [math.nan]) * len(self._directions)
                if self.num_edges and not self._has_default(name):
                    weight.note_missing(self._first_line)

    def _has_default(self, name: str) -> bool:
        return self._has_unit_weights and name == "weight"

    def _flush(self) -> None:
        if not self._directions:
            return
        self._spooled.append((len(self._directions), list(self._candidates)))
        weights = [column for _, column in self._candidates.values()]
        columns: list[array[Any] | bytearray] = [self._ends, self._directions, *weights]
        for column in columns:
            self._spool.write(column)
            del column[:]

    def _batches(self, weight: str | None) -> Iterator[Batch]:
        self._spool.seek(0)
        for size, candidates in self._spooled:
            ends = np.frombuffer(self._spool.read(8 * size), np.int32)
            directions = np.frombuffer(self._spool.read(size), np.uint8)
            columns = {name: np.frombuffer(self._spool.read(8 * size)) for name in candidates}
            weights = None if weight is None else columns.get(weight, np.full(size, np.nan))
            yield Batch(ends[::2], ends[1::2], directions, weights)
