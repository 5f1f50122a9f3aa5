"""Read a graph into memory or, from the moment that it would not fit, onto disk."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from pcgraph.core._memory import available_memory, format_bytes
from pcgraph.core._report import note
from pcgraph.core._store import ArcStore
from pcgraph.core._text import count_of
from pcgraph.graph._inputs import graph_in_memory, graph_of_store, load_graph
from pcgraph.graph._layouts import arcs_from_store
from pcgraph.spill._kernels import Redirect

if TYPE_CHECKING:
    from pcgraph.core._types import Layout
    from pcgraph.graph._arcs import Arcs
    from pcgraph.graph._graph import Graph
    from pcgraph.graph._inputs import GraphLike
    from pcgraph.reader._options import ReadOptions
    from pcgraph.reader._reading import Reading
    from pcgraph.spill._runs import Runs

# What a layout may take, as a multiple of the store that it is made from.
LAYOUT_GROWTH = {"csr": 1.0, "csc": 1.0, "coo": 1.5}
BYTES_KEPT_PER_ID = 64  # For numbering the ids, and for the job's own arrays.
LEAST_RUN_BYTES = 1 << 21
LEAST_RUN_BYTES_PER_ID = 4  # A run has an offset for each id, so a smaller one would save nothing.


class Spilled(NamedTuple):
    """A graph whose arcs are on disk, in the codes of its `reading`, in the order of the input."""

    stored: Runs
    reading: Reading
    num_codes: int

    @property
    def num_vertices(self) -> int:
        return self.reading.num_vertices

    @property
    def num_edges(self) -> int:
        return self.reading.num_edges

    def runs(self) -> Iterator[Arcs]:
        for index in range(len(self.stored)):
            yield self.stored.arcs(index, self.reading.weighted)


def load_or_spill(
    source: GraphLike,
    layout: Layout | None,
    weighted: bool | None,
    threads: int,
    options: ReadOptions,
    *,
    spill_as: Layout,
) -> Graph | Spilled:
    """As `load_graph`, unless the arcs do not fit. Then they go to disk as runs in `spill_as`."""
    if (graph := graph_in_memory(source, threads, options)) is not None:
        return load_graph(graph, layout, weighted, threads, {})
    from pcgraph.formats._driver import EdgeReader

    growth = max(LAYOUT_GROWTH[layout or "csr"], LAYOUT_GROWTH[spill_as])
    spiller = _Spiller(spill_as, growth, threads)
    reading = EdgeReader(source, options, threads, weighted=weighted).run(spiller)
    if spiller.runs is None:
        return graph_of_store(spiller.store, reading, layout or "csr", threads)
    runs = spiller.spill()
    note(f"put {format_bytes(runs.scratch.size)} of arcs on disk, in {count_of(len(runs), 'run')}")
    return Spilled(runs, reading, spiller.num_codes)


class _Spiller(Redirect):
    """Between windows, empties the store to disk if it could not safely take another."""

    def __init__(self, layout: Layout, growth: float, threads: int) -> None:
        self.target = self.store = ArcStore(threads)
        self.runs: Runs | None = None
        self.num_codes = 0
        self._layout, self._growth, self._threads = layout, growth, threads
        self._held = self._largest_step = 0

    def reserve(self, num_vertices: int, threads: int) -> None:
        self.num_codes = max(self.num_codes, num_vertices)
        if self._is_full():
            self.spill()
        self.store.reserve(num_vertices, threads)

    def spill(self) -> Runs:
        if self.runs is None:
            from pcgraph.spill._runs import Runs
            from pcgraph.spill._scratch import scratch_folder

            self.runs = Runs()
            note(
                f"the arcs do not fit in memory, so they go to a scratch file in {scratch_folder()}"
            )
        self.store.seal()
        if count := self.store.num_arcs:
            store, size = self.store, self.num_codes
            self.runs.append(
                arcs_from_store(
                    store, self._layout, self._threads, num_vertices=size, num_edges=count
                )
            )
        self.target = self.store = ArcStore(self._threads)
        self._held = 0
        return self.runs

    def _is_full(self) -> bool:
        held = self.store.held_bytes
        step, self._held = held - self._held, held
        self._largest_step = max(self._largest_step, step)
        if step == 0 or held < max(LEAST_RUN_BYTES, LEAST_RUN_BYTES_PER_ID * self.num_codes):
            return False
        needed = self._largest_step + self._growth * (held + self._largest_step)
        available = available_memory()
        return available is not None and needed + BYTES_KEPT_PER_ID * self.num_codes > available
