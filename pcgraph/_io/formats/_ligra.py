"""Ligra and PBBS: a name, and then numbers that any white space separates."""

import re
from collections.abc import Iterator
from typing import IO

import numpy as np

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats._writer import Adjacency, Writer
from pcgraph._io.reader._sections import (
    Arrays,
    Numbers,
    NumberWindow,
    Sections,
    VertexRange,
)
from pcgraph._io.writer._rows import write_rows
from pcgraph.core._text import quote
from pcgraph.core._types import Array, Floats

_NAME = re.compile(rb"\s*((Weighted)?(AdjacencyGraph|EdgeArray))\s")
_COUNTS = re.compile(rb"\s*(\d{1,19})\s+(\d{1,19})(?=\s)")
_EXACT = 2**53  # Numbers pass through floats here.


class Ligra(Format):
    @staticmethod
    def matches(head: Head) -> bool:
        return bool(_NAME.match(head.data))

    def read_header(self, request: Request) -> None:
        if not (name := _NAME.match(self.text.peek(4096))):
            raise self.text.error("expected AdjacencyGraph, WeightedAdjacencyGraph or EdgeArray")
        self.text.skip(name.end(1))
        self.summary, self.has_weights = f"Ligra {name[1].decode()}", bool(name[2])
        self.is_edge_array = name[3] == b"EdgeArray"
        if not self.is_edge_array:
            if not (counts := _COUNTS.match(self.text.peek(4096))):
                raise self.text.error("expected the counts of vertices and edges after the name")
            self.text.skip(counts.end())
            self.num_vertices, self.num_arcs = int(counts[1]), int(counts[2])
            self.check_vertex_limit(self.num_vertices)

    def sections(self) -> Sections[int]:
        return self._read_edges() if self.is_edge_array else self._read_adjacency()

    def _read_edges(self) -> Sections[int]:
        width, rest = 2 + self.has_weights, np.empty(0)

        def take(window: NumberWindow) -> Iterator[Arrays]:
            nonlocal rest
            is_id = (np.arange(len(window.values)) + len(rest)) % width < 2
            _whole(window, np.where(is_id, window.values, 0), 0, _EXACT, "a vertex")
            window.check_weights(window.values, 0)
            numbers = np.concatenate([rest, window.values])
            whole, rest = np.split(numbers, [len(numbers) // width * width])
            src, dst = whole[0::width].astype(np.int64), whole[1::width].astype(np.int64)
            yield Arrays(src, dst, whole[2::3] if self.has_weights else None)

        found: int = yield Numbers(take)
        if found % width:
            raise self.text.file_error("the last edge is incomplete. It may have been cut off.")
        return found // width

    def _read_adjacency(self) -> Sections[int]:
        """The body is n offsets, m targets, and perhaps m weights, for which the targets wait."""
        n, m = self.num_vertices, self.num_arcs
        total = n + m * (1 + self.has_weights)
        if self.text.size is not None and total > self.text.size:  # Allocate nothing.
            self._check_total(total, (yield Numbers(lambda window: ())))
        yield VertexRange(range(n))
        offsets, targets = np.empty(n, np.int64), np.empty(m if self.reads_weights else 0, np.int32)

        def take(window: NumberWindow) -> Iterator[Arrays]:
            for run, start, index, part in _runs(window, (n, m, total - n - m)):
                stop = start + len(part)
                if run == 0:
                    offsets[start:stop] = _whole(window, part, index, m + 1, "an offset")
                    _check_ascending(window, offsets, start, stop, index)
                elif run == 1 and len(targets):
                    targets[start:stop] = _whole(window, part, index, n, "a vertex")
                elif run == 1:
                    dst = _whole(window, part, index, n, "a vertex")
                    yield Arrays(_owners(offsets, start, stop), dst)
                elif len(targets):
                    window.check_weights(part, index)
                    yield Arrays(_owners(offsets, start, stop), targets[start:stop], part)

        self._check_total(total, (yield Numbers(take)))
        return m

    def _check_total(self, total: int, found: int) -> None:
        what = f"numbers, for {self.num_vertices} vertices and {self.num_arcs} edges"
        self.check_count(what, total, found)


def _runs(window: NumberWindow, sizes: tuple[int, ...]) -> Iterator[tuple[int, int, int, Floats]]:
    """Split a window among runs of these sizes: yield (run, index in it, in the window, values)."""
    first, before = 0, window.start
    for run, size in enumerate(sizes):
        start, stop = max(first, before), min(first + size, before + len(window.values))
        if start < stop:
            yield run, start - first, start - before, window.values[start - before : stop - before]
        first += size


def _whole(window: NumberWindow, numbers: Floats, index: int, limit: int, what: str) -> Array:
    is_valid = (numbers >= 0) & (numbers < limit) & (numbers == np.floor(numbers))
    if not is_valid.all():
        raise window.error(
            index + int(np.argmin(is_valid)),
            lambda token: f"expected {what} from 0 to {limit - 1}, found {quote(token)}",
        )
    return numbers.astype(np.int64)


def _check_ascending(
    window: NumberWindow, offsets: Array, start: int, stop: int, index: int
) -> None:
    falls = np.diff(offsets[start:stop], prepend=offsets[start - 1] if start else 0) < 0
    falls[0] |= start == 0 and offsets[0] != 0
    if falls.any():
        raise window.error(
            index + int(np.argmax(falls)),
            lambda token: f"offsets must ascend from 0, and {quote(token)} does not",
        )


def _owners(offsets: Array, start: int, stop: int) -> Array:
    """Return the vertex whose list holds each of the arcs start..stop-1."""
    first, last = np.searchsorted(offsets, [start, stop - 1], side="right") - 1
    bounds = np.concatenate([[start], offsets[first + 1 : last + 1], [stop]])
    return np.repeat(np.arange(first, last + 1), np.diff(bounds))


def _write(stream: IO[bytes], lists: Adjacency, threads: int) -> None:
    banner = "AdjacencyGraph" if lists.weights is None else "WeightedAdjacencyGraph"
    stream.write(f"{banner}\n{lists.num_vertices}\n{len(lists.neighbours)}\n".encode())
    for numbers in (lists.offsets[:-1], lists.neighbours, lists.weights):
        if numbers is not None:
            write_rows(stream, [numbers], threads)


LIGRA = Writer("ligra", write_lists=_write, layout="csr", weights="whole")
