"""Life on any graph."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Unpack, cast

import numpy as np

from pcgraph._io.writer._tabular import Result
from pcgraph.core._errors import UsageError, check_whole
from pcgraph.core._report import Phase
from pcgraph.core._running import running
from pcgraph.core._seeds import resolve_seed
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Flags, Id, Ids
from pcgraph.ids._column import IdColumn, to_numpy
from pcgraph.ids._lookup import vertices_of
from pcgraph.life._board import DEFAULT_DENSITY, Board, check_density
from pcgraph.life._rules import Rule, parse_rule

if TYPE_CHECKING:
    from pcgraph._io.reader._options import ReadOptions
    from pcgraph._io.writer._table import Table
    from pcgraph.graph._graph import Graph
    from pcgraph.graph._inputs import GraphLike


@dataclass(frozen=True, eq=False, repr=False)
class LiveVertices(Result):
    """The state of a graph's vertices, as `run_on_graph` returns it.

    Attributes
    ----------
    ids : numpy.ndarray
        The vertices' ids, ascending.
    alive : numpy.ndarray of bool
        The state of each.
    seed : int or None
        What made a random start.

    Examples
    --------
    >>> from pcgraph import Graph
    >>> run_on_graph(Graph.from_edges([0, 1], [1, 2]), rule="B1/S", live=[0]).alive.tolist()
    [False, True, False]
    """

    ids: Ids
    alive: Flags
    seed: int | None

    @property
    def _id_column(self) -> IdColumn:
        ids: IdColumn = vars(self)["ids"]
        return ids

    @property
    def population(self) -> int:
        """The number of live vertices."""
        return int(np.count_nonzero(self.alive))

    def _table(self, threads: int) -> Table:
        return {"id": self._id_column, "alive": self.alive.astype(np.int32)}

    def __str__(self) -> str:
        vertices = count_of(len(self.alive), "vertex", "vertices")
        return f"<LiveVertices: {self.population:,} of {vertices}>"


def _keep_ids(state: LiveVertices, ids: IdColumn) -> None:
    vars(state)["ids"] = ids


# Text ids stay bytes until they are asked for. Inside the class, this would be the field's default.
_ids = property(lambda state: to_numpy(state._id_column), _keep_ids, doc="The ids, ascending.")
LiveVertices.ids = cast("Ids", _ids)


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

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    generations : int
        How many steps to run.
    rule : str
        The counts of live neighbours that give birth, and that survive.
    live : list of id, optional
        The start. Without it the start is random.
    seed : int, optional
        Makes a random start repeatable.
    density : float, optional
        The fraction of vertices that a random start makes live; 0.5 by default.
    threads : int, optional
        The default is every core.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    LiveVertices

    Raises
    ------
    ValueError
        For a malformed rule, or a live id that the graph lacks.

    Examples
    --------
    >>> from pcgraph import Graph
    >>> ring = Graph.from_edges([0, 1, 2, 3, 4], [1, 2, 3, 4, 0], undirected=True)
    >>> state = run_on_graph(ring, rule="B1/S", live=[0])
    >>> state.ids[state.alive].tolist()
    [1, 4]
    """
    # A run on a torus never pays for these imports.
    from pcgraph.graph._graph import id_column_of
    from pcgraph.graph._inputs import load_graph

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
    with running(progress, options):
        cells = load_graph(graph, "csc", False, threads, options)
        ids, alive = id_column_of(cells), np.zeros(cells.num_vertices, bool)
        if live is not None:
            alive[vertices_of(ids, live, "live vertex")] = True
        elif seed is not None and len(alive):
            alive = Board.random((len(alive), 1), seed, density, threads).to_flags()[0]
        alive = _run(cells, alive, parsed_rule, generations, threads)
        return LiveVertices(cast("Ids", ids), alive, seed)


def _run(graph: Graph, alive: Flags, rule: Rule, generations: int, threads: int) -> Flags:
    from pcgraph.graph._edgemap import EdgeMap
    from pcgraph.graph._graph import arcs_of
    from pcgraph.life._kernels import Generation

    arcs, spare = EdgeMap(arcs_of(graph), weighted=False), np.empty_like(alive)
    with Phase("running", generations, "gen") as phase:
        for _ in range(generations):
            arcs.over_all(Generation(rule, alive.view(np.uint8), spare.view(np.uint8)), threads)
            alive, spare = spare, alive
            phase.advance()
    return alive
