"""The outputs of the pagerank command under --mpi, when each rank has only its own scores."""

import argparse

from pcgraph.core._types import Id
from pcgraph.distributed._ranks import Ranks
from pcgraph.pagerank._result import PageRank

VERTICES_PLOTTED = 10


def write_outputs(part: PageRank, args: argparse.Namespace) -> tuple[int, list[tuple[Id, float]]]:
    """Return the count of all ranks' vertices, and the top ones among them."""
    ranks: Ranks = args.comm
    if (output := ranks.notes(args.output)[0]) is not None:
        from pcgraph.distributed._output import write_parts

        write_parts(ranks, output, {"id": part._id_column, "score": part.scores}, args.threads)
    mine = part.top(max(args.top, VERTICES_PLOTTED))
    # The ranks' ids ascend and the sort is stable, so the smaller id wins a tie.
    top = sorted((pair for theirs in ranks.notes(mine) for pair in theirs), key=lambda x: -x[1])
    vertices = int(ranks.tally(len(part.scores)).sum())
    if args.plot is not None:
        from pcgraph.plots._charts import draw_ranks
        from pcgraph.plots._figures import make_figure

        shown = top[:VERTICES_PLOTTED]
        make_figure(lambda figure: draw_ranks(figure, shown, part.residuals), args.plot)
    return vertices, top[: args.top]
