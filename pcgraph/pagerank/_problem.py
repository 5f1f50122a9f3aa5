"""What power iteration is run on: a graph in memory or on disk, or a rank's part of one."""

from collections.abc import Callable
from typing import NamedTuple

from pcgraph._engines.spill._buckets import Buckets
from pcgraph._engines.spill._reading import Spilled, load_or_spill
from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._report import Phase
from pcgraph.core._types import Floats
from pcgraph.graph._changes import warn_if_doubled
from pcgraph.graph._graph import arcs_of, id_column_of
from pcgraph.graph._inputs import GraphLike
from pcgraph.ids._column import IdColumn
from pcgraph.pagerank._links import Format, Links, prepare


class Problem(NamedTuple):
    """This process keeps the scores of `ids`, which are the vertices from `first` on."""

    links: Links
    ids: IdColumn
    num_vertices: int
    num_edges: int
    first: int = 0
    add_up: Callable[[Floats], Floats] = lambda numbers: numbers  # Over all the processes.


def whole_problem(
    source: GraphLike, format: Format, weighted: bool, threads: int, options: ReadOptions
) -> Problem:
    layout = None if format == "auto" else format
    graph = load_or_spill(source, layout, weighted, threads, options, shelf=Buckets)
    with Phase("preparing"):
        if isinstance(graph, Spilled):
            from pcgraph.pagerank._spilled import streamed_links

            links, ids = streamed_links(graph, threads), graph.reading.ids
        else:
            if graph.num_arcs != 2 * graph.num_edges:  # Without loops, doubling changes no score.
                warn_if_doubled(arcs_of(graph), options)
            links, ids = prepare(graph, format, threads), id_column_of(graph)
    return Problem(links, ids, graph.num_vertices, graph.num_edges)
