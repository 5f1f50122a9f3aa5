"""Read a graph into memory or, from the moment that it would not fit, onto disk."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pcgraph._engines.spill._kernels import Redirect
from pcgraph._engines.spill._runs import Kept, Runs, Shelf
from pcgraph._engines.spill._runs import Spilled as Spilled
from pcgraph._engines.spill._scratch import scratch_folder
from pcgraph.core._memory import available_memory, format_bytes
from pcgraph.core._report import note
from pcgraph.core._store import ArcStore
from pcgraph.core._text import count_of
from pcgraph.graph._changes import needs_all_edges
from pcgraph.graph._opening import changed_whole, graph_of_store, open_edges

if TYPE_CHECKING:
    from pcgraph._io.reader._options import ReadOptions
    from pcgraph.core._types import Layout
    from pcgraph.graph._graph import Graph
    from pcgraph.graph._inputs import GraphLike

# What a layout may take, as a multiple of the store that it is made from.
LAYOUT_GROWTH = {"csr": 1.0, "csc": 1.0, "coo": 1.5}
CHANGE_GROWTH = 5.0  # Likewise, with a second graph that is cut from it.
BYTES_KEPT_PER_ID = 64  # For numbering the ids, and for the job's own arrays.
BYTES_KEPT_ONCE_SPILLING = 24  # For the id table to grow. The store goes before the job starts.
LEAST_RUN_BYTES = 1 << 21
LEAST_RUN_BYTES_PER_ID = 4  # Each run visits every id, so a smaller one would cost too much.


def load_or_spill(
    source: GraphLike,
    layout: Layout | None,
    weighted: bool | None,
    threads: int,
    options: ReadOptions,
    *,
    shelf: type[Kept],
) -> Graph | Spilled[Kept]:
    """As `load_graph`, unless the arcs do not fit. Then they go to disk, on a new `shelf`."""
    edges = open_edges(source, options, threads, weighted=weighted, may_store=False)
    is_changed_whole = needs_all_edges(options)
    if edges.graph is not None and not (edges.changes_arcs or is_changed_whole):
        return edges.load(layout)
    growth = CHANGE_GROWTH if is_changed_whole else LAYOUT_GROWTH[layout or "csr"]
    first = Runs if is_changed_whole else shelf
    spiller = _Spiller(first, max(growth, LAYOUT_GROWTH["coo"] * (first is Runs)), threads)
    reading = edges.run(spiller, spiller.spill_if_full)
    if spiller.runs is None:
        graph = graph_of_store(spiller.store, reading, layout or "csr", threads)
        graph = changed_whole(graph, options, weighted, threads)
        return graph.to_layout(layout or graph.layout, threads=threads)
    runs = spiller.spill()
    note(f"put {format_bytes(runs.scratch.size)} of arcs on disk, in {count_of(len(runs), 'run')}")
    spilled: Spilled[Any] = Spilled(runs, reading, spiller.num_codes)
    if not is_changed_whole:
        return spilled
    from pcgraph._engines.spill._merging import changed_on_disk

    return changed_on_disk(spilled, shelf(), options, weighted, threads)


class _Spiller(Redirect):
    """Between windows, empties the store to disk if it could not safely take another."""

    def __init__(self, shelf: type[Shelf], growth: float, threads: int) -> None:
        self.target = self.store = ArcStore(threads)
        self.runs: Shelf | None = None
        self.num_codes = 0
        self._shelf, self._growth, self._threads = shelf, growth, threads
        self._held = self._largest_step = 0

    def reserve(self, num_vertices: int, threads: int) -> None:
        self.num_codes = max(self.num_codes, num_vertices)
        self.store.reserve(num_vertices, threads)

    def spill_if_full(self) -> None:
        """Within a window, rows that must be parsed again would land in a later run."""
        if self._is_full():
            self.spill()

    def spill(self) -> Shelf:
        if self.runs is None:
            self.runs = self._shelf()
            note(
                f"the arcs do not fit in memory, so they go to a scratch file in {scratch_folder()}"
            )
        self.store.seal()
        if self.store.num_arcs:
            self.runs.put(self.store, self.num_codes, self._threads)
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
        kept = BYTES_KEPT_PER_ID if self.runs is None else BYTES_KEPT_ONCE_SPILLING
        return available is not None and needed + kept * self.num_codes > available
