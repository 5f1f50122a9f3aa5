"""Check the options, set up the space, and run one of the three algorithms."""

from __future__ import annotations

from typing import Literal, TypeAlias, Unpack, get_args

import numpy as np

from pcgraph._io.reader._options import ReadOptions, check_options, is_default
from pcgraph.core._errors import InputError, UsageError, check_choice, check_whole
from pcgraph.core._report import Phase
from pcgraph.core._running import running
from pcgraph.core._seeds import resolve_seed
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import MAX_VERTICES, Ids, Vertices
from pcgraph.graph._arcs import read_only
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.graph._graph import arcs_of, simple_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.maze._kernels import lightest_lattice_tree, lightest_tree, race, wilson
from pcgraph.maze._maze import Maze
from pcgraph.maze._space import Space
from pcgraph.unionfind._policy import Policy, choose_policy, refuse_policy
from pcgraph.unionfind._sets import UnionFind

Algorithm: TypeAlias = Literal["kruskal", "racing", "wilson"]
ALGORITHMS = get_args(Algorithm)
MOST_KRUSKAL_WALLS = 2**32  # A wall's number is the low half of its weight.


def generate(
    width: int | None = None,
    height: int | None = None,
    *,
    complete: int | None = None,
    graph: GraphLike | None = None,
    seed: int | None = None,
    algorithm: Algorithm = "kruskal",
    union_find: str | None = None,
    linking: str | None = None,
    path_compression: str | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Maze:
    """Make a maze: a random spanning tree of a space.

    The space is one of a lattice, a complete graph, or any connected graph.

    Parameters
    ----------
    width, height : int, optional
        The size of a lattice, in cells.
    complete : int, optional
        The number of cells in a complete graph.
    graph : path, frame, array or Graph, optional
        Anything that `read_graph` takes. Direction, weights, loops and repeated edges are ignored.
    seed : int, optional
        By default one is drawn, and kept as the maze's `seed`.
    algorithm : {"kruskal", "racing", "wilson"}, default "kruskal"
        "kruskal" is the fastest, and "wilson" makes every tree equally likely. Both give one maze
        for a seed at any thread count. In "racing", threads race on a disjoint set, so the maze may
        differ from run to run.
    union_find, linking, path_compression : str, optional
        The variant of the disjoint set, for "racing": see docs/algorithms.md.
    threads : int, optional
        The default is every core.
    progress : bool, default False
        Show progress bars on standard error.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Maze

    Raises
    ------
    ValueError
        If the graph is not connected. The message has the number of components.

    Examples
    --------
    >>> maze = generate(4, 3, seed=1)
    >>> maze.edges.shape, maze.solve()[-1]
    ((11, 2), 11)
    """
    check_choice("algorithm", algorithm, ALGORITHMS)
    if algorithm != "racing":
        refuse_policy(algorithm, union_find, linking, path_compression)
    policy = choose_policy(union_find, linking, path_compression)
    seed, threads = resolve_seed(seed), resolve_threads(threads)
    _check_one_space(width, height, complete, graph, options)
    ids = size = None
    with running(progress, options):
        if graph is not None:
            space, ids = _graph_space(graph, threads, options)
        elif complete is not None:
            space = Space.complete(check_whole("the number of cells", complete, 1, MAX_VERTICES))
        else:
            size = _check_size(width, height)
            space = Space.lattice(*size)
        with Phase("opening walls"):
            pairs = _passages(space, size, algorithm, seed, policy, threads)
    return Maze(seed, size, read_only(pairs), ids)


def _passages(
    space: Space,
    size: tuple[int, int] | None,
    algorithm: Algorithm,
    seed: int,
    policy: Policy,
    threads: int,
) -> Vertices:
    if space.num_cells == 1:
        return np.empty((0, 2), np.int32)
    if algorithm == "racing":
        return race(space, seed, policy, threads)
    # A single row has one spanning tree, which a random walk takes its length squared to find.
    if algorithm == "wilson" and not (size and min(size) == 1):
        return wilson(space, seed)
    if size:
        return lightest_lattice_tree(*size, seed, threads)
    if space.num_walls > MOST_KRUSKAL_WALLS:
        raise UsageError(
            f"kruskal weighs every wall, at most {MOST_KRUSKAL_WALLS:,}, and this space has "
            f"{space.num_walls:,}; use the racing or wilson algorithm"
        )
    return lightest_tree(space, seed, threads)


def _check_one_space(
    width: object, height: object, complete: object, graph: object, options: ReadOptions
) -> None:
    is_lattice = width is not None or height is not None
    if is_lattice + (complete is not None) + (graph is not None) != 1:
        raise UsageError("a maze needs one space: a width and a height, complete, or graph")
    check_options(options)
    for name, value in options.items():
        if graph is None and not is_default(name, value):
            raise UsageError(f"{name} says how to read a graph, and this maze is not on one")


def _check_size(width: int | None, height: int | None) -> tuple[int, int]:
    if width is None or height is None:
        raise UsageError("a lattice needs both a width and a height")
    width, height = check_whole("the width", width, 1), check_whole("the height", height, 1)
    check_whole("the number of cells", width * height, 1, MAX_VERTICES)
    return width, height


def _graph_space(source: GraphLike, threads: int, options: ReadOptions) -> tuple[Space, Ids]:
    graph = load_graph(source, None, False, threads, options)
    simple = simple_arcs(graph, threads)
    sets = UnionFind(Policy())
    sets.reserve(graph.num_vertices, threads)
    EdgeMap(arcs_of(graph)).over_all(sets, threads)
    if (components := sets.size - sets.joins) != 1:
        raise InputError(f"a maze needs a connected graph, and this has {components:,} components")
    return Space.listed(simple.offsets, simple.owners(), simple.neighbours), graph.ids
