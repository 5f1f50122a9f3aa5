"""Open any source for any job: files, a frame, a .pcg file, or a graph of ours or another's."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pcgraph._io.reader._options import ReadOptions, check_values, file_options
from pcgraph._io.reader._reading import Account, Reading, Steps, finish
from pcgraph.core._errors import GraphFormatError, InputError, UsageError
from pcgraph.core._flags import flag_or_keyword
from pcgraph.core._store import ArcStore
from pcgraph.graph import _changes
from pcgraph.graph._arrays import arcs_from_scipy, is_sparse
from pcgraph.graph._graph import (
    Graph,
    arcs_of,
    id_column_of,
    infinite_weight_of,
    make_graph,
    subgraph_where,
    weight_fault_of,
    with_arcs,
    with_weights,
)
from pcgraph.graph._layouts import arcs_from_store
from pcgraph.graph._pcg import mapped_graph, open_pcg, watch_file

if TYPE_CHECKING:
    from pcgraph._io.formats._driver import EdgeReader
    from pcgraph._io.reader._peers import Peers
    from pcgraph.core._types import Flags, Layout
    from pcgraph.core.relax import Relax
    from pcgraph.ids._table import IdTable

ARCS_PER_WINDOW = 1 << 20  # A job may spill between two windows, as between a file's.


def open_edges(
    source: object,
    options: ReadOptions,
    threads: int,
    *,
    weighted: bool | None,
    both_directions: bool = True,
    thresholds: tuple[float, ...] = (),
    may_store: bool = True,
    table: IdTable | None = None,
    peers: Peers | None = None,
) -> EdgeSource:
    """Open a source, so that a job can stream its edges or load them, as the options change them.

    `weighted` is as in `read_graph`, and `thresholds` are what the job will compare weights with.
    A job that ignores direction needs no `both_directions`. `table` and `peers` go to the reader.
    An option that needs all the edges has them read here, unless the caller sees to it itself,
    on disk or over ranks, and so passes `may_store=False`.
    """
    check_values(options)
    stores = may_store and _changes.needs_all_edges(options)
    both_directions |= stores
    reads_weights = None if _changes.sums_repeats(options, weighted) else weighted
    if (least := options.get("min_weight")) is not None:
        reads_weights, thresholds = True, (*thresholds, least)
    origin: Graph | EdgeReader | None
    if peers is None and (origin := _graph_in_memory(source, threads, options)) is not None:
        _insist_on_weights(origin, reads_weights)
    else:
        from pcgraph._io.formats._driver import EdgeReader

        origin = EdgeReader(
            source,
            options,
            threads,
            weighted=reads_weights,
            thresholds=thresholds,
            both_directions=both_directions,
            table=table,
            peers=peers,
        )
    edges = EdgeSource(origin, options, threads, weighted, both_directions, peers)
    if not stores:
        return edges
    graph = changed_whole(edges.load(), options, weighted, threads)
    stored = EdgeSource(graph, {}, threads, weighted, both_directions, None)
    stored.account = edges.account
    return stored


class EdgeSource:
    """An open source, which is a `graph` in memory or has a `reader`, and is good for one pass.

    `layout` is the one that the caller's graph had. After the pass, `num_edges_read` counts the
    edges under `min_weight` too, and `account` says how any files were read.
    """

    def __init__(
        self,
        origin: Graph | EdgeReader,
        options: ReadOptions,
        threads: int,
        weighted: bool | None,
        both_directions: bool,
        peers: Peers | None,
    ) -> None:
        graph = origin if isinstance(origin, Graph) else None
        self.reader = None if isinstance(origin, Graph) else origin
        self._options, self._threads, self._weighted = options, threads, weighted
        self._both_directions, self._peers = both_directions, peers
        self._filters = options.get("min_weight") is not None
        self._reverses = both_directions and bool(options.get("reverse"))
        self._mirrors = False  # The reader mirrors for itself.
        self.layout: Layout = "csr"
        self.num_edges_read = 0
        self.account: Account | None = None
        if graph is not None:
            self._mirrors = both_directions and graph.directed and bool(options.get("undirected"))
            self.layout = "coo" if self._mirrors else graph.layout
            self.num_edges_read = graph.num_edges
            if self._reverses and not (self._filters or self._mirrors):
                self._reverses = False
                graph = with_arcs(graph, arcs_of(graph).reversed()) if graph.directed else graph
            if weighted is False and not self._filters:
                graph = with_weights(graph, None)
        self.graph = graph

    @property
    def changes_arcs(self) -> bool:
        return self._filters or self._reverses or self._mirrors

    def holds(self, kind: str) -> bool:
        """Whether the `reader` can load the whole graph as this kind of object."""
        is_changed = self.changes_arcs or _changes.needs_all_edges(self._options)
        return self.reader is not None and not is_changed and self.reader.holds(kind)

    def load(self, layout: Layout | None = None) -> Graph:
        """With no `layout`, a graph in memory stays in the one that costs least; files get CSR."""
        if self.graph is not None and not self.changes_arcs:
            return self.graph.to_layout(layout or self.graph.layout, threads=self._threads)
        store = ArcStore(self._threads)
        try:
            return graph_of_store(store, self.run(store), layout or self.layout, self._threads)
        except MemoryError as error:
            if self.reader is None or not (store.held_bytes or store.num_arcs):
                raise
            command, call = "pcgraph convert FILE -o graph.pcg", 'write_graph(FILE, "graph.pcg")'
            advice = "A .pcg file is mapped, not loaded, and is made in little memory"
            reason = str(error) or "the graph does not fit"
            raise MemoryError(f"{reason}. {advice}: {flag_or_keyword(command, call)}") from None

    def run(self, relax: Relax, after_window: Callable[[], None] = lambda: None) -> Reading:
        """Pass every arc to a relax function, in codes that the `Reading` turns into vertices."""
        return finish(self.steps(relax), after_window)

    def run_counting_repeats(self, relax: Relax) -> Reading:
        """As `run`, for a job whose answer changes when each edge is there twice."""
        if not _changes.may_double(self._options):
            return self.run(relax)
        from pcgraph.graph._kernels import EdgeParity

        reading = self.run(parity := EdgeParity(relax))
        if parity.num_edges > 2 and not parity.checksum:
            _changes.warn_of_doubling()
        return reading

    def steps(self, relax: Relax) -> Steps[Reading]:
        """As `run`, pausing after each window of the input."""
        changes = None
        if self.changes_arcs:
            changes = _changes.changing_arcs(relax, self._options, self._weighted, self._mirrors)
        if self.reader is None:
            reading = yield from self._sweep(changes or relax)
        else:
            reading = yield from self.reader.steps(changes or relax)
        self.num_edges_read, self.account = reading.num_edges, reading.account
        if self._mirrors:
            reading = reading._replace(directed=False)
        if changes is None or not self._filters:
            return reading
        if self._weighted is False:
            reading = reading._replace(weighted=False, weight_fault=None)
        if not self._both_directions:  # An edge may have come once or twice, so none are counted.
            return reading
        counts = [changes.num_edges(reading.directed)]
        counts = counts if self._peers is None else self._peers.pool(counts[0])
        return _changes.with_fewer_edges(reading, sum(counts))

    def _sweep(self, relax: Relax) -> Steps[Reading]:
        from pcgraph.graph._edgemap import EdgeMap

        assert self.graph is not None
        arcs, cuts = arcs_of(self.graph), []
        if arcs.layout != "coo" and (self.changes_arcs or _changes.needs_all_edges(self._options)):
            ends = np.arange(ARCS_PER_WINDOW, arcs.num_arcs, ARCS_PER_WINDOW)
            cuts = arcs.offsets.searchsorted(ends).tolist()
        for first, stop in zip([0, *cuts], [*cuts, arcs.num_vertices], strict=True):
            relax.reserve(arcs.num_vertices, self._threads)
            EdgeMap(arcs).over_range(relax, first, stop, self._threads)
            yield
        return _reading_of(self.graph)._replace(account=self.account)


def changed_whole(graph: Graph, options: ReadOptions, weighted: bool | None, threads: int) -> Graph:
    """Apply the options that need all the edges, to a graph in memory."""
    if options.get("simplify"):
        has_weights = _changes.has_weights_once_simple(_reading_of(graph), options, weighted)
        arcs = _changes.simplified_arcs(arcs_of(graph), options, has_weights, threads)
        fault = None if has_weights else weight_fault_of(graph)
        graph = make_graph(arcs, id_column_of(graph), fault)
        _insist_on_weights(graph, weighted)
    if options.get("largest_component"):
        graph = subgraph_where(graph, in_largest_component(graph, threads))
    return graph


def in_largest_component(graph: Graph, threads: int) -> Flags:
    sets = _changes.united([arcs_of(graph)], graph.num_vertices, threads)
    return _changes.in_largest_set(sets, graph.num_vertices, threads)


def graph_of_store(store: ArcStore, reading: Reading, layout: Layout, threads: int) -> Graph:
    """Return the graph that was read into a store, which is used up."""
    store.seal(reading.vertex_of)
    store.weighted = reading.weighted
    arcs = arcs_from_store(
        store,
        layout,
        threads,
        num_vertices=reading.num_vertices,
        num_edges=reading.num_edges,
        directed=reading.directed,
    )
    graph = make_graph(arcs, reading.ids, reading.weight_fault)
    infinite_weight_of(graph, reading.infinite_weight)
    return graph


def _reading_of(graph: Graph) -> Reading:
    return Reading(
        graph.num_vertices,
        graph.num_edges,
        id_column_of(graph),
        vertex_of=None,
        has_aliases=False,
        directed=graph.directed,
        weighted=graph.weighted,
        weight_fault=weight_fault_of(graph),
    )


def _insist_on_weights(graph: Graph, weighted: bool | None) -> None:
    if weighted and not graph.weighted:
        raise weight_fault_of(graph) or InputError("the graph has no weights")


def _graph_in_memory(source: object, threads: int, options: ReadOptions) -> Graph | None:
    """Return the source as a Graph if it needs no reading, else None."""
    idle = file_options(options)
    if isinstance(source, Graph):
        graph = source
        watch_file(graph)
    elif is_sparse(source):
        graph = make_graph(arcs_from_scipy(source))
    elif isinstance(source, getattr(sys.modules.get("networkx"), "Graph", ())):
        from pcgraph.graph._networkx import read_networkx

        arcs, ids, problem = read_networkx(source, options.get("weight_column"))
        graph = make_graph(arcs, ids, GraphFormatError(problem) if problem else None)
        idle.pop("weight_column", None)
    elif isinstance(source, getattr(sys.modules.get("igraph"), "Graph", ())):
        from pcgraph.graph._igraph import read_igraph

        arcs, names, problem = read_igraph(source, options.get("weight_column"), threads)
        graph = make_graph(arcs, names, GraphFormatError(problem) if problem else None)
        idle.pop("weight_column", None)
    else:
        file = open_pcg(source, options)
        return None if file is None else mapped_graph(file, threads)
    if idle:
        raise UsageError(f"{next(iter(idle))} says how to read a file, and this graph is in memory")
    return graph
