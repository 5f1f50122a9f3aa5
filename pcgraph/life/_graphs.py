"""Life on any graph."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Unpack

import numpy as np

from pcgraph.core._errors import UsageError, check_whole
from pcgraph.core._report import Phase, reporting
from pcgraph.core._seeds import resolve_seed
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Flags, Id, Ids
from pcgraph.ids._lookup import vertex_of
from pcgraph.life._board import DEFAULT_DENSITY, Board, check_density
from pcgraph.life._rules import Rule, parse_rule

if TYPE_CHECKING:
    from pcgraph.graph._graph import Graph
    from pcgraph.graph._inputs import GraphLike
    from pcgraph.reader._options import ReadOptions


@dataclass(frozen=True, eq=False, repr=False)
class LiveVertices:
    """`alive[i]` is the state of `ids[i]`. `seed` made the start, or is None if it was given."""

    ids: Ids
    alive: Flags
    seed: int | None

    @property
    def population(self) -> int:
        return int(np.count_nonzero(self.alive))

    def __repr__(self) -> str:
        vertices = count_of(len(self.ids), "vertex", "vertices")
        return f"<LiveVertices: {self.population:,} of {vertices}>"


def run_on_graph(
    graph: GraphLike,
    generations: int = 1,
    *,
    rule: str = "B3/S23",
    live: Iterable[Id] | None = None,
    seed: int | None = None,
    density: float | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> LiveVertices:
    """Run a rule with the vertices of a graph as cells.

    A vertex's neighbours are the sources of the arcs into it; `undirected=True` takes each edge
    both ways. A repeated edge counts each time, and a loop makes a vertex its own neighbour. More
    than eight live neighbours kill a vertex under every rule.

    The start is the ids in `live`, or else random, from `seed` and `density` (default 0.5).

    Raises `ValueError` for a malformed rule, or a live id that the graph lacks.

    >>> from pcgraph import Graph
    >>> ring = Graph.from_edges([0, 1, 2, 3, 4], [1, 2, 3, 4, 0], undirected=True)
    >>> state = run_on_graph(ring, rule="B1/S", live=[0])
    >>> state.ids[state.alive].tolist()
    [1, 4]
    """
    from pcgraph.graph._inputs import load_graph  # A run on a torus never pays for this import.

    generations = check_whole("generations", generations, 0)
    threads = resolve_threads(threads)
    parsed_rule, torus = parse_rule(rule)
    if torus:
        raise UsageError("a rule for a graph takes no torus size")
    if live is not None and (seed is not None or density is not None):
        raise UsageError("seed and density make a random start, so they do not go with live ids")
    if isinstance(live, str) or getattr(live, "dtype", None) == np.dtype(bool):
        raise TypeError("live must be a list of ids, such as state.ids[state.alive]")
    seed = resolve_seed(seed) if live is None else None
    density = check_density(DEFAULT_DENSITY if density is None else density)
    with reporting(progress):
        cells = load_graph(graph, "csc", False, threads, options)
        alive = np.zeros(cells.num_vertices, bool)
        if live is not None:
            alive[[vertex_of(cells.ids, name, "live vertex") for name in live]] = True
        elif seed is not None and len(alive):
            alive = Board.random((len(alive), 1), seed, density, threads).to_flags()[0]
        return LiveVertices(
            cells.ids, _advance(cells, alive, parsed_rule, generations, threads), seed
        )


def _advance(graph: Graph, alive: Flags, rule: Rule, generations: int, threads: int) -> Flags:
    from pcgraph.graph._edgemap import EdgeMap
    from pcgraph.life._neighbours import Generation

    arcs, spare = EdgeMap(graph, weighted=False), np.empty_like(alive)
    with Phase("running", generations, "gen") as phase:
        for _ in range(generations):
            arcs.over_all(Generation(rule, alive.view(np.uint8), spare.view(np.uint8)), threads)
            alive, spare = spare, alive
            phase.advance()
    return alive
