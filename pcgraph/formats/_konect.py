"""KONECT: `% sym|asym|bip KIND`, perhaps `% m n1 n2`, and then an edge list that counts from 1."""

import re

import numpy as np

from pcgraph.core._errors import locate, warn
from pcgraph.core._text import quote
from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats.table._sample import content_lines, sample_lines
from pcgraph.reader._feed import Feed, Steps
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

    def read(self, feed: Feed) -> Steps[int]:
        rows = Rows(weight=2 if self.has_weights else None, spare=2)
        direction = Direction.ONE_WAY if self.kind == "asym" else Direction.BOTH_WAYS
        if self.sizes is None and self.kind != "bip":
            return (yield from feed.rows(rows, direction)).rows
        if self.sizes is None:
            return (yield from self._read_unsized_bipartite(feed, rows))
        num_edges, left, right = self.sizes
        self.check_lines_fit("edges", num_edges)
        if self.kind == "bip":
            warn_of_second_side(self.text.name, left)
            feed.declare(range(1, left + 1), range(1, right + 1))
        else:
            feed.declare(range(1, max(left, right) + 1))
        self.check_count("edges", num_edges, (yield from feed.rows(rows, direction)).rows)
        return num_edges

    def _read_unsized_bipartite(self, feed: Feed, rows: Rows) -> Steps[int]:
        """The second side's ids depend on the largest of the first, so the edges must wait."""
        src, dst, weights = yield from feed.collected_rows(rows, range(1, 2**31))
        left = int(np.max(src, initial=0))
        warn_of_second_side(self.text.name, left)
        feed.arrays(src, dst + left, weights, Direction.BOTH_WAYS)
        yield
        return len(src)


def warn_of_second_side(name: str, shift: int) -> None:
    reason = f"the graph is bipartite, so {shift} was added to the ids in the second column"
    warn(locate(reason, name))
