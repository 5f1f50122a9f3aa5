"""The PACE challenges' dialect of DIMACS: `p tw n m`, and then undirected edges as bare `u v`."""

import re

from pcgraph._io.formats._format import MARKS, Format, Head, Request
from pcgraph._io.reader._sections import Lines, Sections, VertexRange
from pcgraph._io.reader.parser._sections import Rows
from pcgraph._io.reader.parser._sink import Direction
from pcgraph.core._text import quote

# Treewidth, vertex cover, treedepth, cluster editing, twin-width and dominating set. Crossing
# minimisation (ocr) counts the vertices of two layers apart, and numbers them in one run.
_PROBLEM = re.compile(rb"p\s+(tw|td|tdp|cep|tww|ds|ocr(?=(?:\s+\d+){3}))((?:\s+\d+){2,4})")


class Pace(Format):
    lines_stand_alone = True

    @staticmethod
    def matches(head: Head) -> bool:
        lines = (line for line in head.lines if line and not line.startswith(b"c"))
        return bool(_PROBLEM.fullmatch(next(lines, b"")))

    def read_header(self, request: Request) -> None:
        line = self.next_line(comments=(b"c", *MARKS))
        if not (problem := _PROBLEM.fullmatch(line)):
            raise self.text.error(f"expected p tw N M, found {quote(line)}")
        sizes = range(3, 5) if problem[1] == b"ocr" else range(2, 3)
        counts = self.counts(problem[2].split(), sizes, "n and m")
        *layers, self.num_edges = counts[:3]
        self.num_vertices = sum(layers)
        self.check_vertex_limit(self.num_vertices)
        self.text.skip_line()
        # A fourth number is the cutwidth, and an order of the vertices that has it comes first.
        for _ in range(self.num_vertices if len(counts) == 4 else 0):
            vertex = self.next_line(comments=(b"c", *MARKS))
            self.counts(vertex.split(), range(1, 2), "a vertex of the order that has the cutwidth")
            self.text.skip_line()
        self.summary = f"PACE {problem[1].decode()}"

    def sections(self) -> Sections[int]:
        self.check_lines_fit("edges", self.num_edges)
        yield VertexRange(range(1, self.num_vertices + 1))
        rows = Rows(fields=range(2, 3), fields_advice=' (a line "u v")', skipped_tags=b"c")
        self.check_count("edges", self.num_edges, (yield Lines(rows, Direction.BOTH_WAYS)).rows)
        return self.num_edges
