"""Pass any source's arcs to a relax function once."""

from pcgraph.core.relax import Relax
from pcgraph.graph._opening import open_edges
from pcgraph.reader._options import ReadOptions
from pcgraph.reader._reading import Reading


def stream_graph(source: object, relax: Relax, threads: int, options: ReadOptions) -> Reading:
    return open_edges(source, options, threads, weighted=None).run(relax)
