"""The course formats of Queen's University Belfast: a name, n and m, and then the arcs."""

from functools import partial
from typing import IO

import numpy as np

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats._writer import Adjacency, Edges, Writer
from pcgraph._io.reader._sections import Lines, Sections, VertexRange
from pcgraph._io.reader.parser._sections import Lists, Rows
from pcgraph._io.reader.parser._sink import Direction
from pcgraph._io.writer._rows import write_lists, write_rows
from pcgraph.core._text import quote

NAMES = (b"CSR", b"CSC", b"COO", b"CSC-CSR", b"CSR-CSC")


class Course(Format):
    lines_stand_alone = True

    @staticmethod
    def matches(head: Head) -> bool:
        return head.first_line.upper() in NAMES

    def read_header(self, request: Request) -> None:
        self.kind = self.next_line().upper()
        if self.kind not in NAMES:
            raise self.text.error(f"expected CSR, CSC, COO or CSC-CSR, found {quote(self.kind)}")
        asked = request.options.get("input_format")
        if asked and asked.upper().encode() not in self.kind:
            raise self.text.error(f"the file says {self.kind.decode()}, not {asked.upper()}")
        self.pinned = {"input_format": self.kind[-3:].decode().lower()}
        self.summary = f"course {self.kind.decode()}"
        self.text.skip_line()
        [self.num_vertices] = self.counts(self.next_line().split(), range(1, 2), "the vertex count")
        self.check_vertex_limit(self.num_vertices)
        self.text.skip_line()
        [self.num_arcs] = self.counts(self.next_line().split(), range(1, 2), "the edge count")
        self.text.skip_line()

    def sections(self) -> Sections[int]:
        if self.kind == b"COO":
            self.check_lines_fit("edges", self.num_arcs)
            yield VertexRange(range(self.num_vertices))
            rows = Rows(fields=range(2, 3), fields_advice=", and a COO row has 2")
            tally = yield Lines(rows)
        else:
            self.check_lines_fit("vertices", self.num_vertices)
            yield VertexRange(range(self.num_vertices))
            direction = Direction.LISTED_TWICE if b"-" in self.kind else Direction.ONE_WAY
            tally = yield Lines(Lists(is_incoming=self.kind == b"CSC"), direction)
            self.check_count("vertices", self.num_vertices, tally.rows)
        self.check_count("edges", self.num_arcs, tally.arcs)
        if tally.asymmetry:
            reason = "the body is not symmetric, as CSC-CSR promises, so it was read as CSR"
            self.warn(reason)
        return self.num_arcs


def _write_compressed(stream: IO[bytes], lists: Adjacency, threads: int, banner: str) -> None:
    stream.write(f"{banner}\n{lists.num_vertices}\n{len(lists.neighbours)}\n".encode())
    vertices = np.arange(lists.num_vertices, dtype=np.int32)
    write_lists(stream, [vertices], lists.offsets, [lists.neighbours], threads)


def _write_coo(stream: IO[bytes], edges: Edges, threads: int) -> None:
    stream.write(f"COO\n{edges.num_vertices}\n{edges.num_edges}\n".encode())
    for src, dst, _ in edges.blocks:
        write_rows(stream, [src, dst], threads)


CSR = Writer("csr", None, partial(_write_compressed, banner="CSR"), "csr", weights=None)
CSC = Writer("csc", None, partial(_write_compressed, banner="CSC"), "csc", weights=None)
COO = Writer("coo", _write_coo, weights=None)
