"""Who holds the arcs that PageRank spreads scores along."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext

from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Layout
from pcgraph.graph._graph import Graph
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.pagerank._links import Format, Links, prepare
from pcgraph.reader._options import ReadOptions


class Holder:
    """This process holds all the arcs. A rank holds some."""

    def __init__(self, threads: int) -> None:
        self.threads = threads

    def load(
        self, source: GraphLike, layout: Layout | None, weighted: bool, options: ReadOptions
    ) -> Graph:
        return load_graph(source, layout, weighted, self.threads, options)

    def prepare(self, graph: Graph, format: Format) -> Links:
        return prepare(graph, format, self.threads)


def choose_holder(comm: object, threads: int | None) -> AbstractContextManager[Holder]:
    if comm is None:
        return nullcontext(Holder(resolve_threads(threads)))
    from pcgraph.pagerank._mpi import holder_of_share

    return holder_of_share(comm, threads)
