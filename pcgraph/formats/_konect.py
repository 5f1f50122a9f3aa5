"""KONECT: `% sym|asym|bip KIND`, perhaps `% m n1 n2`, and then an edge list that counts from 1."""

import re

import numpy as np

from pcgraph.core._text import quote
from pcgraph.formats._format import Format, Head, Request
from pcgraph.reader._lines import (
    content_lines,
    sample_lines,
)
from pcgraph.reader._sections import (
    Arrays,
    Collected,
    Lines,
    Sections,
    VertexRange,
)
from pcgraph.reader.parser._sections import Rows
from pcgraph.reader.parser._sink import Direction

_BANNER = re.compile(rb"\s*% *(sym|asym|bip)(?:[ \t]+[\w-]+)?[ \t]*(\r?\n|$)")


class Konect(Format):
    @staticmethod
    def matches(head: Head) -> bool:
        return bool(_BANNER.match(head.data))

    def read_header(self, request: Request) -> None:
        line = self.next_line(comments=())
        if not (banner := _BANNER.match(line)):
            raise self.text.error(
                f"expected % sym, % asym or % bip and a kind, found {quote(line)}"
            )
        self.kind = banner[1].decode()
        self.summary = f"KONECT {self.kind}"
        self.text.skip_line()
        self.sizes = None
        if re.fullmatch(rb"% *\d+\s+\d+\s+\d+", line := self.text.peek_line().strip()):
            self.sizes = self.counts(line[1:].split(), range(3, 4), "m, n1 and n2")
            self.check_vertex_limit(sum(self.sizes[1:]) if self.kind == "bip" else self.sizes[1])
        self.has_weights = any(
            len(row.split()) > 2 for row in content_lines(sample_lines(self.text))
        )
        self.begins_with_integers = True

    @property
    def lines_stand_alone(self) -> bool:
        return self.kind != "bip" or self.sizes is not None

    def sections(self) -> Sections[int]:
        rows = Rows(weight=2 if self.has_weights else None, spare=2)
        direction = Direction.ONE_WAY if self.kind == "asym" else Direction.BOTH_WAYS
        if self.sizes is None and self.kind != "bip":
            return int((yield Lines(rows, direction)).rows)
        if self.sizes is None:
            return (yield from self._read_unsized_bipartite(rows))
        num_edges, left, right = self.sizes
        self.check_lines_fit("edges", num_edges)
        if self.kind == "bip":
            self.warn_of_second_side(left)
            yield VertexRange(range(1, left + 1), range(1, right + 1))
        else:
            yield VertexRange(range(1, max(left, right) + 1))
        self.check_count("edges", num_edges, (yield Lines(rows, direction)).rows)
        return num_edges

    def _read_unsized_bipartite(self, rows: Rows) -> Sections[int]:
        """The second side's ids depend on the largest of the first, so the edges must wait."""
        src, dst, weights, _ = yield Collected(rows, range(1, 2**31))
        left = int(np.max(src, initial=0))
        self.warn_of_second_side(left)
        yield Arrays(src, dst + left, weights, Direction.BOTH_WAYS)
        return len(src)
