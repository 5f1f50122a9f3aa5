"""METIS: `n m [fmt [ncon]]`, and then line i lists the neighbours of vertex i, from 1."""

import re
from typing import IO, NamedTuple

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats._writer import Adjacency, Writer
from pcgraph._io.reader._sections import (
    Lines,
    Sections,
    VertexRange,
)
from pcgraph._io.reader.parser._sections import Lists
from pcgraph._io.reader.parser._sink import Direction
from pcgraph._io.writer._rows import Column, write_lists

_HEADER = re.compile(rb"(\d{1,19})\s+(\d{1,19})(?:\s+([01]{1,3})(?:\s+(\d{1,4}))?)?")
_EXTENSIONS = (".graph", ".metis", ".mgraph")
_CONVINCING_ROWS = 50
_CONVINCING_ARCS = 16


class _Header(NamedTuple):
    num_vertices: int
    num_edges: int
    lists: Lists


class Metis(Format):
    is_known_by_shape = True

    @staticmethod
    def matches(head: Head) -> bool:
        """The header looks like an edge, so the body must bear it out."""
        if not (header := _parse_header(head.first_line)):
            return False
        lines = head.lines[head.lines.index(head.first_line) + 1 :]
        rows = [line.split() for line in lines[:200]]
        is_named = head.extension in _EXTENSIONS
        could_be_table = {len(row) for row in rows if row} <= {len(head.first_line.split())}
        if (mutual := _count_mutual(header, rows)) is None:
            return is_named and not could_be_table
        if could_be_table:  # As a cycle does, whose lines all have two neighbours.
            is_complete = not head.is_whole_file or len(lines) >= header.num_vertices
            return is_complete and (is_named or mutual >= _CONVINCING_ARCS)
        return is_named or mutual > 0 or len(rows) >= _CONVINCING_ROWS

    def read_header(self, request: Request) -> None:
        line = self.next_line()
        if not (header := _parse_header(line)):
            raise self.text.error("expected a METIS header: n, m, and perhaps fmt and ncon")
        self.check_vertex_limit(header.num_vertices)
        self.text.skip_line()
        self.header, self.has_weights, self.summary = header, header.lists.has_weights, "METIS"

    def sections(self) -> Sections[int]:
        num_vertices, num_edges, lists = self.header
        self.check_lines_fit("vertices", num_vertices, counts_empty=True)
        yield VertexRange(range(1, num_vertices + 1))
        tally = yield Lines(lists, Direction.LISTED_TWICE)
        if tally.rows < num_vertices - 1:  # The last line may be empty and have no newline.
            self.check_count("vertices", num_vertices, tally.rows)
        if 2 * num_edges not in (tally.arcs, tally.arcs + tally.loops):
            raise self.text.file_error(
                f"the header declares {num_edges} edges, which makes {2 * num_edges} neighbours, "
                f"but the file has {tally.arcs}"
            )
        if tally.asymmetry:
            reason = (
                "an edge is not listed alike at both its ends, so the graph was read as directed"
            )
            self.warn(reason)
        return num_edges


def _parse_header(line: bytes) -> _Header | None:
    if not (match := _HEADER.fullmatch(line)):
        return None
    has_sizes, has_vertex_weights, has_edge_weights = map(int, (match[3] or b"").decode().zfill(3))
    vertex_fields = has_sizes + (int(match[4] or 0) or has_vertex_weights)
    lists = Lists(has_heads=False, vertex_fields=vertex_fields, has_weights=bool(has_edge_weights))
    return _Header(int(match[1]), int(match[2]), lists)


def _count_mutual(header: _Header, rows: list[list[bytes]]) -> int | None:
    """Count the edges among these first vertices, or return None if the rows are not METIS."""
    arcs = set()
    for vertex, row in enumerate(rows, 1):
        for word in row[header.lists.vertex_fields :: 1 + header.lists.has_weights]:
            if not (word.isdigit() and len(word) < 12 and 0 < int(word) <= header.num_vertices):
                return None
            arcs.add((vertex, int(word)))
    inner = {(u, v) for u, v in arcs if v <= len(rows) and u != v}
    is_symmetric = all((v, u) in inner for u, v in inner)
    fits = len(arcs) <= 2 * header.num_edges and not any(rows[header.num_vertices :])
    return len(inner) if is_symmetric and fits else None


def _write(stream: IO[bytes], lists: Adjacency, threads: int) -> None:
    flags = "" if lists.weights is None else " 001"
    stream.write(f"{lists.num_vertices} {len(lists.neighbours) // 2}{flags}\n".encode())
    neighbours = Column(lists.neighbours, shift=1)
    items = (neighbours,) if lists.weights is None else (neighbours, lists.weights)
    write_lists(stream, [], lists.offsets, items, threads)


METIS = Writer(
    "metis",
    write_lists=_write,
    layout="csr",
    first_id=1,
    weights="whole",
    undirected="only",
    loops=False,
    repeats=False,
)
