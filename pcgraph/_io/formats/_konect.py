"""KONECT: `% sym|asym|bip KIND`, perhaps `% m n1 n2`, and then an edge list that counts from 1."""

import re

import numpy as np

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.reader._lines import (
    content_lines,
    sample_lines,
)
from pcgraph._io.reader._sections import (
    Arrays,
    Collected,
    Lines,
    LoneVertices,
    Sections,
    VertexRange,
)
from pcgraph._io.reader.parser._sections import Rows
from pcgraph._io.reader.parser._sink import Direction
from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.core._types import Array

_BANNER = re.compile(rb"\s*% *(sym|asym|bip)(?:[ \t]+([\w-]+))?[ \t]*(\r?\n|$)")


class Konect(Format):
    @staticmethod
    def matches(head: Head) -> bool:
        """Above a header or names, such a line is only a comment."""
        return bool(_BANNER.match(head.data)) and not re.match(rb"[^\d]|\d+,", head.first_line)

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
        thirds = [x for row in content_lines(sample_lines(self.text)) for x in row.split()[2:3]]
        self.is_dynamic = banner[2] == b"dynamic" and bool(thirds)
        self.has_weights = bool(thirds) and not self.is_dynamic
        self.begins_with_integers = True
        if self.is_dynamic:
            self.summary += " dynamic, as it stands after its last change"
        elif banner[2] == b"positive" and set(thirds) - {b"1"} and not request.needs_weights:
            self._warn_of_counts(request)

    def _warn_of_counts(self, request: Request) -> None:
        counts = "the third column counts repeated edges"
        if request.wants_weights:
            self.warn(f"{counts}, and was read as their weight, though it is no length")
        elif request.follows_direction:
            self.warn(
                f"{counts}, but each line was read as one. {option('weighted', True)} counts all"
            )

    @property
    def lines_stand_alone(self) -> bool:
        return not self.is_dynamic and (self.kind != "bip" or self.sizes is not None)

    def sections(self) -> Sections[int]:
        rows = Rows(weight=2 if self.has_weights else None, spare=2)
        direction = Direction.ONE_WAY if self.kind == "asym" else Direction.BOTH_WAYS
        if self.sizes is not None:
            num_lines, left, right = self.sizes
            self.check_lines_fit("edges", num_lines)
            if self.kind == "bip":
                self.warn_of_second_side(left)
                yield VertexRange(range(1, left + 1), range(1, right + 1))
            else:
                yield VertexRange(range(1, max(left, right) + 1))
        if not self.lines_stand_alone:
            return (yield from self._read_collected(rows, direction))
        found: int = (yield Lines(rows, direction)).rows
        self._check_lines(found)
        return found

    def _check_lines(self, found: int) -> None:
        if self.sizes is not None:
            self.check_count("edges", self.sizes[0], found)

    def _read_collected(self, rows: Rows, direction: Direction) -> Sections[int]:
        """The edges wait: for later removals, or for the first side's size to be known."""
        ids = range(1, max(self.sizes[1:]) + 1 if self.sizes else 2**31)
        rows = Rows(weight=2) if self.is_dynamic else rows
        src, dst, weights, _ = yield Collected(rows, ids, needs_weights=self.is_dynamic)
        self._check_lines(len(src))
        if self.kind == "bip":
            dst = dst + self._first_side(src, dst)
        if self.is_dynamic:
            if self.sizes is None:  # A vertex stays when its edges have gone.
                yield LoneVertices(np.concatenate([src, dst]))
            (src, dst), weights = self._after_changes(src, dst, weights), None
        yield Arrays(src, dst, weights, direction)
        return len(src)

    def _first_side(self, src: Array, dst: Array) -> int:
        left, right = int(src.max(initial=0)), int(dst.max(initial=0))
        if self.sizes is None:
            self.warn_of_second_side(left)
            return left
        if left > self.sizes[1] or right > self.sizes[2]:
            sizes = f"{self.sizes[1]} and {self.sizes[2]}"
            raise self.text.file_error(f"an id is out of range: the sides have {sizes} vertices")
        return self.sizes[1]

    def _after_changes(self, src: Array, dst: Array, changes: Array | None) -> tuple[Array, Array]:
        """Each line adds an edge (+1) or removes one (-1), so their order does not matter."""
        if changes is None:
            return src, dst
        for odd in changes[np.abs(changes) != 1][:1]:
            raise self.text.file_error(f"a dynamic network's third column is +1 or -1, not {odd:g}")
        if self.kind == "sym":
            src, dst = np.minimum(src, dst), np.maximum(src, dst)
        _, firsts, pair_of = np.unique(src << 32 | dst, return_index=True, return_inverse=True)
        copies = np.bincount(pair_of, changes).clip(min=0).astype(np.int64)
        kept = np.sort(firsts.repeat(copies))
        return src[kept], dst[kept]
