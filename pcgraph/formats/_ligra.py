"""Ligra and PBBS: a name, and then numbers that any white space separates."""

import re
from collections.abc import Iterator

import numpy as np

from pcgraph.core._text import quote
from pcgraph.core._types import Array, Floats
from pcgraph.formats._cells import note_negative
from pcgraph.formats._format import Format, Head, Request
from pcgraph.reader._feed import Feed, Steps
from pcgraph.reader.parser._sink import Direction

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

    def read(self, feed: Feed) -> Steps[int]:
        return self._read_edges(feed) if self.is_edge_array else self._read_adjacency(feed)

    def _read_edges(self, feed: Feed) -> Steps[int]:
        width, count = 2 + self.has_weights, 0
        rest = np.empty(0)
        for numbers in feed.numbers():
            is_id = (np.arange(len(numbers)) + len(rest)) % width < 2
            _whole(feed, np.where(is_id, numbers, 0), 0, _EXACT, "a vertex")
            note_negative(feed, numbers)
            numbers = np.concatenate([rest, numbers])
            whole, rest = np.split(numbers, [len(numbers) // width * width])
            src, dst = whole[0::width].astype(np.int64), whole[1::width].astype(np.int64)
            feed.arrays(src, dst, whole[2::3] if self.has_weights else None, Direction.ONE_WAY)
            count += len(src)
            yield
        if len(rest):
            raise self.text.file_error("the last edge is incomplete. It may have been cut off.")
        return count

    def _read_adjacency(self, feed: Feed) -> Steps[int]:
        """The body is n offsets, m targets, and perhaps m weights, for which the targets wait."""
        n, m = self.num_vertices, self.num_arcs
        total = n + m * (1 + self.has_weights)
        if self.text.size is not None and total > self.text.size:  # Allocate nothing.
            self._check_total(total, sum(map(len, feed.numbers())))
        feed.declare(range(n))
        offsets, targets = np.empty(n, np.int64), np.empty(m if feed.reads_weights else 0, np.int32)
        found = 0
        for numbers in feed.numbers():
            for section, start, index, part in _sections(numbers, found, (n, m, total - n - m)):
                stop = start + len(part)
                if section == 0:
                    offsets[start:stop] = _whole(feed, part, index, m + 1, "an offset")
                    _check_ascending(feed, offsets, start, stop, index)
                elif section == 1 and len(targets):
                    targets[start:stop] = _whole(feed, part, index, n, "a vertex")
                elif section == 1:
                    dst = _whole(feed, part, index, n, "a vertex")
                    feed.arrays(_owners(offsets, start, stop), dst, None, Direction.ONE_WAY)
                elif len(targets):
                    note_negative(feed, part, index)
                    src = _owners(offsets, start, stop)
                    feed.arrays(src, targets[start:stop], part, Direction.ONE_WAY)
            found += len(numbers)
            yield
        self._check_total(total, found)
        return m

    def _check_total(self, total: int, found: int) -> None:
        what = f"numbers, for {self.num_vertices} vertices and {self.num_arcs} edges"
        self.check_count(what, total, found)


def _sections(
    numbers: Floats, before: int, sizes: tuple[int, ...]
) -> Iterator[tuple[int, int, int, Floats]]:
    """Split a window: yield (section, place in the section, place in the window, numbers)."""
    first = 0
    for section, size in enumerate(sizes):
        start, stop = max(first, before), min(first + size, before + len(numbers))
        if start < stop:
            yield section, start - first, start - before, numbers[start - before : stop - before]
        first += size


def _whole(feed: Feed, numbers: Floats, index: int, limit: int, what: str) -> Array:
    is_valid = (numbers >= 0) & (numbers < limit) & (numbers == np.floor(numbers))
    if not is_valid.all():
        raise feed.number_error(
            index + int(np.argmin(is_valid)),
            lambda token: f"expected {what} from 0 to {limit - 1}, found {quote(token)}",
        )
    return numbers.astype(np.int64)


def _check_ascending(feed: Feed, offsets: Array, start: int, stop: int, index: int) -> None:
    falls = np.diff(offsets[start:stop], prepend=offsets[start - 1] if start else 0) < 0
    falls[0] |= start == 0 and offsets[0] != 0
    if falls.any():
        raise feed.number_error(
            index + int(np.argmax(falls)),
            lambda token: f"offsets must ascend from 0, and {quote(token)} does not",
        )


def _owners(offsets: Array, start: int, stop: int) -> Array:
    """Return the vertex whose list holds each of the arcs start..stop-1."""
    first, last = np.searchsorted(offsets, [start, stop - 1], side="right") - 1
    bounds = np.concatenate([[start], offsets[first + 1 : last + 1], [stop]])
    return np.repeat(np.arange(first, last + 1), np.diff(bounds))
