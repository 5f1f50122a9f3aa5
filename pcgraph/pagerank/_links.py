"""Prepare a graph's arcs for iteration."""

from collections.abc import Callable
from typing import Literal, NamedTuple, get_args

import numpy as np

from pcgraph.core._flags import option
from pcgraph.core._gather import gather
from pcgraph.core._memory import require_memory
from pcgraph.core._report import note
from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._graph import Graph, infinite_weight_of
from pcgraph.graph._weights import nonnegative_weights, with_advice
from pcgraph.pagerank._layouts import Blocked, Pull, Push
from pcgraph.pagerank._power import Update, out_strengths

Format = Literal["auto", "csc", "csr", "coo"]
FORMATS = get_args(Format)


class Links(NamedTuple):
    """`spread(contributions, sums)` gives each vertex the sum of what its in-arcs bring."""

    spread: Callable[[Floats, Floats], None]
    strengths: Floats  # Each vertex's outgoing weight.
    sources: Vertices | None = None  # Whose each contribution is, if they are not in order.
    sum_positions: Vertices | None = None  # Where each vertex's sum is, likewise.
    # Spreads, and hands the sums straight to an update.
    spread_to: Callable[[Floats, Update], None] | None = None
    # If the vertices have been renumbered throughout: the old of each new, and the new of each old.
    renumbering: tuple[Vertices, Vertices] | None = None


def prepare(graph: Graph, format: Format, threads: int, targets: range | None = None) -> Links:
    """If every arc ends in `targets`, then `sum_positions` may be of those vertices alone."""
    nonnegative_weights(graph, weight_advice())
    if graph.weighted and (fault := infinite_weight_of(graph)):
        raise with_advice(fault, weight_advice())
    if graph.num_vertices == 0:
        return Links(lambda *_: None, np.empty(0))
    require_memory(32 * graph.num_vertices, "PageRank")
    # Turning directed CSC around would cost more than blocking saves.
    pulls = format == "csc" or (format == "auto" and graph.layout == "csc" and graph.directed)
    if (format == "auto" and not pulls) or (pulls and not graph.directed):
        graph = graph.to_layout("csr", threads=threads)
    strengths = out_strengths(graph, threads)
    if pulls:
        return Links(Pull(graph.to_layout("csc"), threads).spread, strengths)
    if format != "auto":
        push = Push(graph, threads, packed=targets is None)
        return Links(push.spread, strengths, None, push.sum_positions)
    ends = range(graph.num_vertices) if targets is None else targets
    try:
        require_memory(graph.num_arcs * (12 if graph.weighted else 4) + 72 * len(ends), "blocks")
        blocked = Blocked(graph, ends, threads)
    except MemoryError:  # The arcs may be those of a mapped file.
        note("there is no room to rearrange the arcs, so each iteration streams them as they are")
        if graph.directed:
            return Links(Push(graph, threads).spread, strengths)
        return Links(Pull(graph.to_layout("csc"), threads).spread, strengths)
    vertices, positions = blocked.sources, blocked.sum_positions
    if targets is not None:
        return Links(blocked.spread, strengths, vertices, positions)
    links = Links(blocked.spread, strengths, spread_to=blocked.spread_to)
    if vertices is None:
        return links
    packed = gather(strengths, vertices, threads)
    return links._replace(strengths=packed, renumbering=(vertices, positions))


def weight_advice() -> str:
    return f"To ignore the weights, leave out {option('weighted', True)}."
