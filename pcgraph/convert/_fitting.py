"""Fit a graph to a format, and say what is lost on the way."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pcgraph._io.formats._saving import count_non_edges
from pcgraph._io.formats._writer import Adjacency, Block, Edges, Writer
from pcgraph.convert._probe import needs_header
from pcgraph.core._errors import InputError, warn
from pcgraph.core._report import note
from pcgraph.core._text import count_of
from pcgraph.core._types import Array, Floats
from pcgraph.graph._graph import (
    Graph,
    arcs_of,
    as_undirected,
    id_column_of,
    simplified,
    weight_fault_of,
    with_weights,
)
from pcgraph.ids._column import IdColumn, is_text

# NumPy does not stop for Ctrl-C, so it gets a block at a time.
ARCS_PER_BLOCK = 1 << 20


def fit(graph: Graph, writer: Writer, threads: int) -> Edges | Adjacency:
    """Return what the format can hold of the graph, in the shape that its writer takes."""
    check_size(graph.num_vertices, writer)
    if (fault := weight_fault_of(graph)) and not graph.weighted and writer.weights:
        warn(f"no weights are written. {fault}")
    # An edge with no weight counts as 1, so SciPy's ones are no loss.
    if writer.weights is None and (_all_weigh_one(graph) or not keeps_weights(writer)):
        graph = with_weights(graph, None)
    if not writer.repeats:
        graph = _without_repeats(graph, writer, threads)
    if graph.directed and writer.undirected == "only":
        graph = _without_direction(graph, writer, threads)
    weights = arcs_of(graph).weights
    whole = weights is not None and _check_weights(weights, writer)
    once = not graph.directed and marks_undirected(
        writer, simple=writer.undirected == "simple" and _is_simple(graph, threads)
    )
    graph = graph.to_layout(writer.layout, threads=threads)
    arcs, ids = arcs_of(graph), id_column_of(graph)
    if writer.write_lists:
        lists = arcs.offsets, arcs.neighbours, arcs.weights
        return Adjacency(*lists, ids, graph.num_edges, graph.directed)
    if not writer.lone_vertices:
        _check_lone_vertices(graph, writer)
    loops = sum(int(np.count_nonzero(s == d)) for s, d, _ in _blocks(graph)) if once else 0
    return Edges(
        graph.num_vertices,
        (graph.num_arcs + loops) // 2 if once else graph.num_arcs,
        map(_one_way, _blocks(graph)) if once else _blocks(graph),
        directed=not once,
        weights=("whole" if whole else "real") if graph.weighted else None,
        ids=None if counts_from(ids, 0) else ids,
        needs_header=needs_header(graph, writer),
    )


def check_size(num_vertices: int, writer: Writer) -> None:
    if writer.max_vertices is not None and num_vertices > writer.max_vertices:
        raise InputError(
            f"the {writer.name} format is for at most {writer.max_vertices:,} vertices, "
            f"and the graph has {num_vertices:,}; mtx lists only the edges"
        )


def keeps_weights(writer: Writer) -> bool:
    """Say whether a weighted graph stays so, with a warning if not."""
    if writer.weights is None:
        warn(f"the {writer.name} format cannot hold the weights; .wel, .csv and .mtx can")
    return writer.weights is not None


def marks_undirected(writer: Writer, *, simple: bool) -> bool:
    """Say whether an undirected graph stays so, with a note if not."""
    if writer.undirected in ("any", "only") or (writer.undirected == "simple" and simple):
        return True
    name = writer.name
    note(f"the {name} format cannot mark this graph as undirected, so edges go both ways")
    return False


def counts_from(ids: IdColumn, first: int) -> bool:
    """Whether the ids are first, first + 1 and so on. They ascend, so their ends settle it."""
    if len(ids) == 0:
        return True
    return not is_text(ids) and (ids.item(0), ids.item(-1)) == (first, first + len(ids) - 1)


def _without_repeats(graph: Graph, writer: Writer, threads: int) -> Graph:
    simple = simplified(graph, threads, keep_loops=writer.loops)
    if lost := graph.num_arcs - simple.num_arcs:
        kinds = "repeated edges" if writer.loops else "loops or repeated edges"
        warn(
            f"the {writer.name} format cannot hold {kinds}, "
            f"so it leaves out {count_of(lost, 'arc')}"
            + ("; the lightest of each repeat stays" if graph.weighted else "")
        )
    return simple


def _without_direction(simple: Graph, writer: Writer, threads: int) -> Graph:
    merged = simplified(as_undirected(simple, threads), threads).to_layout(
        simple.layout, threads=threads
    )
    before, after = arcs_of(simple).weights, arcs_of(merged).weights
    was_symmetric = merged.num_arcs == simple.num_arcs and (
        before is None or np.array_equal(before, np.asarray(after), equal_nan=True)
    )
    if not was_symmetric:
        warn(
            f"the {writer.name} format cannot hold direction, "
            "so each arc becomes an undirected edge"
            + ("; of two opposite arcs the lighter stays" if simple.weighted else "")
        )
    return merged


def _is_simple(graph: Graph, threads: int) -> bool:
    return not graph.weighted and simplified(graph, threads).num_arcs == graph.num_arcs


def _all_weigh_one(graph: Graph) -> bool:
    weights = arcs_of(graph).weights
    return weights is None or all((weights[part] == 1).all() for part in _parts(len(weights)))


def _check_weights(weights: Floats, writer: Writer) -> bool:
    """Warn of weights that do not suit the format, and return whether all are whole."""
    blocks = [weights[part] for part in _parts(len(weights))]
    if not writer.zero_weights and (zeros := sum(map(count_non_edges, blocks))):
        warn(
            f"the {writer.name} format takes 0 and infinity for no edge, "
            f"so it leaves out {count_of(zeros, 'arc')} of such weight"
        )
    # From 10^15 on, a weight may be written with an exponent.
    whole = all(((np.trunc(block) == block) & (abs(block) < 1e15)).all() for block in blocks)
    if writer.weights == "whole" and not whole:
        warn(
            f"the weights are written exactly, but other programs that read {writer.name} "
            "expect small whole numbers"
        )
    return whole


def _check_lone_vertices(graph: Graph, writer: Writer) -> None:
    has_edge = np.zeros(graph.num_vertices, bool)
    for src, dst, _ in _blocks(graph):
        has_edge[src] = has_edge[dst] = True
        if len(src) * 8 >= len(has_edge) and has_edge.all():
            return
    if lone := graph.num_vertices - int(np.count_nonzero(has_edge)):
        warn(
            f"the {writer.name} format leaves out {count_of(lone, 'vertex', 'vertices')} "
            "with no edge; .mtx keeps every vertex"
        )


def _parts(num_arcs: int) -> Iterator[slice]:
    return (slice(start, start + ARCS_PER_BLOCK) for start in range(0, num_arcs, ARCS_PER_BLOCK))


def _blocks(graph: Graph) -> Iterator[Block]:
    arcs = arcs_of(graph)
    whole = arcs.sources, arcs.neighbours, arcs.weights
    return (_select(whole, part) for part in _parts(graph.num_arcs))


def _one_way(block: Block) -> Block:
    return _select(block, np.flatnonzero(block[0] <= block[1]))


def _select(block: Block, arcs: slice | Array) -> Block:
    src, dst, weights = block
    return src[arcs], dst[arcs], None if weights is None else weights[arcs]
