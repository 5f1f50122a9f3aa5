"""Say why two vertices are in one component: search the graph, then find the path's rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from pcgraph._io.formats._driver import EdgeReader
from pcgraph._io.formats._tables import scan_table
from pcgraph._io.formats.table._batches import RowBatch, columns_of, edges_of
from pcgraph._io.formats.table._format import EdgeTable
from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.reader._sections import Arrays, Coded
from pcgraph.cc._chains import Chain, Row, row_of, shortest_chain
from pcgraph.cc._result import Components
from pcgraph.core._errors import muted
from pcgraph.core._text import folded
from pcgraph.core._types import Array, Id
from pcgraph.graph._inputs import read_graph
from pcgraph.ids._column import IdColumn, as_texts, id_at, is_text
from pcgraph.ids._lookup import vertices_of
from pcgraph.ids._texts import TextIds


def explain(
    parts: Components, source: Any, ends: Sequence[str], options: ReadOptions, threads: int
) -> Chain:
    """`parts` are the components of this source under these options."""
    first, last = (parts._vertex_of(folded(x) if options.get("fold_ids") else x) for x in ends)
    if parts.labels[first] != parts.labels[last]:
        return Chain([], [])
    ids = parts._id_column
    with muted():  # The first reading has given the warnings.
        graph = read_graph(source, weighted=False, threads=threads, **options)
        path = shortest_chain(graph, id_at(ids, first), id_at(ids, last), threads)
        del graph
        finder = _Finder(path, is_text(ids), options, threads)
        names = finder.read(source)
    # Only a table's rows can be told apart. Of any other format, the edge itself is shown.
    rows = [
        finder.rows.get(number, Row(names, f"{a} {b}"))._replace(step=f"{a} and {b} share an edge")
        for number, (a, b) in enumerate(pairwise(path))
    ]
    return Chain(path, rows)


class _Finder:
    """Finds the first row that gives each edge of a path."""

    def __init__(self, path: list[Id], is_text: bool, options: ReadOptions, threads: int) -> None:
        self.rows: dict[int, Row] = {}
        self._path, self._is_text = [str(id_) for id_ in path], is_text
        self._options, self._threads = options, threads
        self._least = options.get("min_weight")

    def read(self, source: Any) -> str:
        """Return a name for the files in which no row could be looked for."""
        thresholds = () if self._least is None else (self._least,)
        reader = EdgeReader(
            source,
            self._options,
            self._threads,
            weighted=False,
            thresholds=thresholds,
            both_directions=False,
        )
        others = []
        for part, prefixes in reader.parts():
            if len(self.rows) == len(self._path) - 1:
                break
            if isinstance(part, EdgeTable) and part.plan is not None:
                take = partial(self._take, part, [self._spellings(each) for each in prefixes])
                columns = columns_of(part.plan, part.request)
                scan_table(part.table, columns, part.plan.conditions, take, self._threads)
            else:
                others.append(part.text.name)
        return " or ".join(others[:3]) + " or another" * (len(others) > 3)

    def _spellings(self, prefix: bytes) -> tuple[TextIds, Array]:
        """List, ascending, how one end may spell the path's ids, and the place of each."""
        side = folded(prefix.decode()) if self._options.get("fold_ids") else prefix.decode()
        places = {x[len(side) :]: n for n, x in enumerate(self._path) if x.startswith(side)}
        if side or not self._is_text:
            places |= {f"{x}.0": n for x, n in places.items() if re.fullmatch(r"-?\d+", x)}
        words = sorted((word.encode(), place) for word, place in places.items())
        return TextIds.pack([x for x, _ in words]), np.array([*(n for _, n in words), -2])

    def _take(
        self, part: EdgeTable, spellings: list[tuple[TextIds, Array]], batch: RowBatch
    ) -> None:
        assert part.plan is not None
        edges = next(x for x in edges_of(batch, part.plan, part.request) if isinstance(x, Arrays))
        src, dst = (self._places(*x) for x in zip((edges.src, edges.dst), spellings, strict=True))
        is_step = np.abs(src - dst) == 1
        for absent in (mask for mask in edges.absent if mask is not None):
            is_step &= ~absent
        if (weights := edges.weights) is not None:
            if edges.reverse_weights is not None:  # A negative weight then means no arc.
                weights = np.fmax(weights, edges.reverse_weights)
                is_step &= weights >= 0
            if self._least is not None:
                is_step &= weights >= self._least
        rows = np.flatnonzero(is_step)
        steps, firsts = np.unique(np.minimum(src, dst)[rows], return_index=True)
        for step, row in zip(steps.tolist(), rows[firsts].tolist(), strict=True):
            if step not in self.rows:
                self.rows[step] = row_of(part.table, batch, row)

    def _places(self, end: IdColumn | Coded, spellings: tuple[TextIds, Array]) -> Array:
        """Return each id's place on the path, or else -2, which is next to none."""
        if isinstance(end, Coded):
            return self._places(end.names, spellings)[end.codes]
        texts = as_texts(end, self._threads)
        if self._options.get("fold_ids"):
            from pcgraph._io.reader.parser._respelling import fold_texts

            texts = fold_texts(texts, self._threads)
        words, places = spellings
        return places[vertices_of(words, texts, None, self._threads)]
