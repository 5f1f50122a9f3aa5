"""The PACE challenges' dialect of DIMACS: `p tw n m`, and then undirected edges as bare `u v`."""

import re

from pcgraph.core._text import quote
from pcgraph.formats._format import MARKS, Format, Head, Request
from pcgraph.reader._sections import Lines, Sections, VertexRange
from pcgraph.reader.parser._sections import Rows
from pcgraph.reader.parser._sink import Direction

# Treewidth, vertex cover, treedepth, cluster editing, twin-width and dominating set. Crossing
# minimisation (ocr) counts the vertices of two layers apart, and numbers them in one run.
_PROBLEM = re.compile(rb"p\s+(tw|td|tdp|cep|tww|ds|ocr(?=(?:\s+\d+){3}$))((?:\s+\d+){2,3})")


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
        wanted = 3 if problem[1] == b"ocr" else 2
        *layers, self.num_edges = self.counts(
            problem[2].split(), range(wanted, wanted + 1), "n and m"
        )
        self.num_vertices = sum(layers)
        self.check_vertex_limit(self.num_vertices)
        self.text.skip_line()
        self.summary = f"PACE {problem[1].decode()}"

    def sections(self) -> Sections[int]:
        self.check_lines_fit("edges", self.num_edges)
        yield VertexRange(range(1, self.num_vertices + 1))
        rows = Rows(fields=range(2, 3), fields_advice=' (a line "u v")', skipped_tags=b"c")
        self.check_count("edges", self.num_edges, (yield Lines(rows, Direction.BOTH_WAYS)).rows)
        return self.num_edges
