"""DIMACS: `p sp n m` with arcs `a u v w`, or `p edge n m` with undirected edges `e u v`."""

import re
from typing import IO

import numpy as np

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats._pace import Pace
from pcgraph._io.formats._writer import Edges, Writer
from pcgraph._io.reader._lines import (
    MARKS,
    content_lines,
    sample_lines,
)
from pcgraph._io.reader._sections import (
    Arrays,
    Collected,
    Lines,
    Sections,
    VertexRange,
)
from pcgraph._io.reader.parser._sections import Rows
from pcgraph._io.reader.parser._sink import Direction
from pcgraph._io.writer._rows import Column, write_rows
from pcgraph.core._text import quote

_PROBLEM = re.compile(rb"p\s+(sp|max|edges?|col|clq)\s+(\d+\s+\d+)")


class Dimacs(Format):
    @staticmethod
    def matches(head: Head) -> bool:
        lines = (line for line in head.lines if line and not line.startswith(b"c"))
        return bool(_PROBLEM.fullmatch(next(lines, b""))) or Pace.matches(head)

    @classmethod
    def reader_for(cls, head: Head) -> type[Format]:
        return Pace if Pace.matches(head) else cls

    def read_header(self, request: Request) -> None:
        line = self.next_line(comments=(b"c", *MARKS))
        if not (problem := _PROBLEM.fullmatch(line)):
            raise self.text.error(f"expected p sp N M or p edge N M, found {quote(line)}")
        self.num_vertices, self.num_edges = self.counts(problem[2].split(), range(2, 3), "n and m")
        self.check_vertex_limit(self.num_vertices)
        self.text.skip_line()
        self.tag = b"a" if problem[1] in (b"sp", b"max") else b"e"
        self.summary = f"DIMACS {problem[1].decode()}"
        self.next_line(comments=(b"c", b"n", *MARKS))
        edges = [row for row in content_lines(sample_lines(self.text)) if row.startswith(self.tag)]
        self.has_weights = any(len(row.split()) > 3 for row in edges) if edges else self.tag == b"a"

    @property
    def lines_stand_alone(self) -> bool:
        return self.tag == b"a"

    def sections(self) -> Sections[int]:
        self.check_lines_fit("edges", self.num_edges)
        ids = range(1, self.num_vertices + 1)
        rows = Rows(
            source=1,
            target=2,
            weight=3 if self.has_weights else None,
            spare=3,
            fields=range(3, 5),
            fields_advice=f' (a line "{self.tag.decode()} u v", perhaps with a weight)',
            tag=self.tag,
            skipped_tags=b"cn",
        )
        yield VertexRange(ids)
        if self.tag == b"a":
            found: int = (yield Lines(rows)).rows
            self.check_count("edges", self.num_edges, found)
            return found
        # An edge may be listed both ways, and is still one edge; m counts either lines or edges.
        src, dst, weights, _ = yield Collected(rows, ids)
        order = np.arange(len(src)) if weights is None else np.argsort(weights, kind="stable")
        pairs = np.minimum(src, dst) << 32 | np.maximum(src, dst)
        kept = np.sort(order[np.unique(pairs[order], return_index=True)[1]])
        if len(kept) != self.num_edges:
            self.check_count("edges", self.num_edges, len(src))
        weights = None if weights is None else weights[kept]
        yield Arrays(src[kept], dst[kept], weights, Direction.BOTH_WAYS)
        return self.num_edges


def _write(stream: IO[bytes], edges: Edges, threads: int) -> None:
    problem = "sp" if edges.directed else "edge"
    stream.write(f"p {problem} {edges.num_vertices} {edges.num_edges}\n".encode())
    for src, dst, weights in edges.blocks:
        ends = Column(src, shift=1), Column(dst, shift=1)
        if edges.directed:
            lengths = np.ones_like(src) if weights is None else weights
            write_rows(stream, (*ends, lengths), threads, prefix=b"a ")
        else:
            write_rows(stream, ends, threads, prefix=b"e ")


DIMACS = Writer("dimacs", _write, first_id=1, weights="whole", undirected="simple")
