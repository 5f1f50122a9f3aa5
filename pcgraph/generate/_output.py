"""Send a model's edges into a Graph or a file."""

from __future__ import annotations

from collections.abc import Iterator

from pcgraph._io.formats._saving import choose_writer, write_graph_file
from pcgraph._io.formats._writer import Adjacency, Block, Edges
from pcgraph._io.writer._files import check_writable
from pcgraph.convert._fitting import check_size, fit, keeps_weights, marks_undirected
from pcgraph.convert._writing import Written
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase, note
from pcgraph.core._store import ArcStore
from pcgraph.core._types import Layout, PathLike
from pcgraph.generate._models import Model
from pcgraph.graph._graph import Graph, make_graph
from pcgraph.graph._layouts import arcs_from_store

STEPS_PER_BLOCK = 1 << 20


def build_graph(model: Model, layout: Layout, threads: int) -> Graph:
    weighted = model.max_weight > 0
    num_arcs = model.num_edges * (2 if model.undirected else 1)
    # The arcs are stored as they come, and then laid out.
    arc_bytes = (16 if layout == "coo" else 12) + 16 * weighted
    require_memory(num_arcs * arc_bytes, f"a graph of {num_arcs:,} arcs")
    store = ArcStore(threads)
    with Phase("generating", model.num_steps) as phase:
        for start, stop in _ranges(model):
            model.over_range(store, start, stop, threads, both_ways=True, weighted=weighted)
            phase.advance(stop - start)
    store.seal()
    store.weighted = weighted
    arcs = arcs_from_store(
        store,
        layout,
        threads,
        num_vertices=model.num_vertices,
        num_edges=model.num_edges,
        directed=not model.undirected,
    )
    return make_graph(arcs)


def write_model(model: Model, path: PathLike, to: str | None, threads: int) -> Written:
    """Stream the edges if the format lists edges; one that groups them needs the whole graph."""
    writer = choose_writer(path, to, model.max_weight > 0)
    check_writable(path)
    check_size(model.num_vertices, writer)
    body: Edges | Adjacency
    if writer.write_edges:
        weighted = model.max_weight > 0 and keeps_weights(writer)
        simple = not (weighted or model.may_repeat)
        once = model.undirected and marks_undirected(writer, simple=simple)
        body = stream_edges(model, threads, once=once, weighted=weighted)
    else:
        body = fit(build_graph(model, writer.layout, threads), writer, threads)
    if writer.first_id is None and not model.connected:
        note(
            "a list of edges leaves out any vertex that has none; "
            f"read it with --num-vertices {model.num_vertices} to have them all"
        )
    num_edges = write_graph_file(path, writer, body, threads)
    return Written(writer.name, model.num_vertices, num_edges, None)


def stream_edges(model: Model, threads: int, *, once: bool, weighted: bool) -> Edges:
    """Describe edges that are drawn a block at a time. An undirected one comes `once` or twice."""

    def blocks() -> Iterator[Block]:
        for start, stop in _ranges(model):
            store = ArcStore(threads)
            model.over_range(store, start, stop, threads, both_ways=not once, weighted=weighted)
            store.seal()
            store.weighted = weighted
            yield store.to_coo(threads)

    num_edges = model.num_edges * (2 if model.undirected and not once else 1)
    return Edges(model.num_vertices, num_edges, blocks(), not once, "whole" if weighted else None)


def _ranges(model: Model) -> Iterator[tuple[int, int]]:
    for start in range(0, model.num_steps, STEPS_PER_BLOCK):
        yield start, min(start + STEPS_PER_BLOCK, model.num_steps)
