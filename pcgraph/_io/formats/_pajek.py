"""Pajek: `*Vertices n` and labels, and then sections of arcs, edges, lists or a matrix."""

import re

import numpy as np

from pcgraph._io.formats._cells import DenseCells
from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.reader._lines import (
    MARKS,
    content_lines,
    is_number,
    sample_lines,
)
from pcgraph._io.reader._sections import (
    Lines,
    Numbers,
    Sections,
    UnusableWeights,
    VertexNames,
    VertexRange,
)
from pcgraph._io.reader.parser._sections import Lists, Rows
from pcgraph._io.reader.parser._sink import Direction
from pcgraph.core._text import quote
from pcgraph.core._types import Array
from pcgraph.ids._texts import TextIds

_VERTICES = re.compile(rb"(?i)\*vertices\s+(\d+)(?:\s+(\d+))?")
_LABEL = re.compile(rb'(\d{1,10})(?:\s+(?:"(.*?)"(?:\s|$)|(\S+)))?')
_PAIRS = (b"*arcs", b"*edges")
_VERTEX_DATA = (b"*partition", b"*vector", b"*permutation", b"*cluster", b"*hierarchy")
_SECTION = rb"\*"
_LONGEST_LABEL = 1 << 16


class Pajek(Format):
    @staticmethod
    def matches(head: Head) -> bool:
        return b"*" in head.data and any(_VERTICES.match(line) for line in head.lines)

    def read_header(self, request: Request) -> None:
        header = self._next_network()
        if header is None:
            raise self.text.file_error("expected a Pajek file, with a line *Vertices N")
        self.num_vertices, *first_mode = self.counts(
            list(filter(None, header.groups())), range(1, 3), "the vertex count"
        )
        self.first_mode = first_mode[0] if first_mode else 0
        self.check_vertex_limit(self.num_vertices)
        self.text.skip_line()
        self.names = self._read_names()
        self.summary = "Pajek"
        self.has_weights = self._shows_weights()

    def _next_network(self) -> re.Match[bytes] | None:
        """Move to a network's `*Vertices`. In a project, partitions and vectors have their own."""
        is_network = True
        for line in self.text.lines():
            if line.lower().startswith((b"*network", *_VERTEX_DATA)):
                is_network = line.lower().startswith(b"*network")
            elif is_network and (header := _VERTICES.match(line)):
                return header
        return None

    def _read_names(self) -> list[bytes] | None:
        """Return the labels, if every vertex has its own."""
        labels = {}
        for line in self.text.lines():
            if line.startswith(b"*"):
                break
            if line and not line.startswith(MARKS):
                match = _LABEL.match(line)
                if not match or not 0 < int(match[1]) <= self.num_vertices:
                    expected = f"a vertex from 1 to {self.num_vertices}"
                    raise self.text.error(f"expected {expected}, found {quote(line)}")
                labels[int(match[1])] = match[2] or match[3]
        usable = {label for label in labels.values() if label and len(label) <= _LONGEST_LABEL}
        if len(usable) < self.num_vertices:
            return None
        return [labels[vertex] for vertex in range(1, self.num_vertices + 1)]

    def _shows_weights(self, section: bytes = b"") -> bool:
        """Whether any of the next rows has a weight."""
        for line in content_lines(sample_lines(self.text)):
            first, *others = line.lower().split(None, 3)
            if first.startswith(b"*"):
                section = first
            elif section == b"*matrix" or (section in _PAIRS and any(map(is_number, others[1:2]))):
                return True
        return False

    def sections(self) -> Sections[int]:
        ids = range(1, self.num_vertices + 1)
        if self.names:
            yield VertexNames(ids, TextIds.pack(self.names))
        else:
            yield VertexRange(ids)
        edges = 0
        while line := self.next_line():
            name = line.split()[0].lower()
            if name in (b"*network", *_VERTEX_DATA):
                if self._next_network():
                    self.warn("the project holds several networks, and only the first was read")
                break
            if name not in (*_PAIRS, b"*arcslist", b"*edgeslist", b"*matrix"):
                raise self.text.error(f"expected *Arcs, *Edges or the like, found {quote(line)}")
            self.text.skip_line()
            if not self.next_line().startswith(b"*") and self.text.peek(1):
                edges += yield from self._read_section(name)
        return edges

    def _read_section(self, name: bytes) -> Sections[int]:
        direction = Direction.BOTH_WAYS if name.startswith(b"*edges") else Direction.ONE_WAY
        if self.request.wants_weights and not self.has_weights and self._shows_weights(name):
            yield UnusableWeights(self.text.error("this section has weights, but others have none"))
        if name == b"*matrix":
            return (yield from self._read_matrix())
        if name.endswith(b"list"):
            if self.reads_weights:
                yield UnusableWeights(self.text.error("this section has no weights, as others do"))
            return int((yield Lines(Lists(), direction, until=_SECTION)).arcs)
        rows = Rows(weight=2 if self.has_weights else None, spare=2)
        return int((yield Lines(rows, direction, until=_SECTION)).rows)

    def _read_matrix(self) -> Sections[int]:
        """A two-mode network's matrix has the first mode as rows and the second as columns."""
        rows, columns = self.first_mode or self.num_vertices, self.num_vertices - self.first_mode

        def ends_of(cells: Array) -> tuple[Array, Array]:
            row, column = np.divmod(cells, columns)
            return row + 1, column + self.first_mode + 1

        direction = Direction.BOTH_WAYS if self.first_mode else Direction.ONE_WAY
        cells = DenseCells(rows * columns, ends_of, direction)
        self.check_count("cells", cells.count, (yield Numbers(cells.take, until=_SECTION)))
        return cells.num_edges
