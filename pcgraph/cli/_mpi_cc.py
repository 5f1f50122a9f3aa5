"""The cc command under --mpi: no rank holds the whole result."""

import argparse

import numpy as np

from pcgraph.cc._components import check_method
from pcgraph.cc._mpi import owned_components
from pcgraph.cc._mpi_result import OwnedComponents
from pcgraph.cli._options import graph_files, read_options
from pcgraph.core._types import Id
from pcgraph.distributed._output import write_parts
from pcgraph.distributed._ranks import Ranks
from pcgraph.ids._column import id_at
from pcgraph.unionfind._policy import policy_options


def run_over_ranks(
    args: argparse.Namespace, shown: int
) -> tuple[int, int, int, list[tuple[int, Id]]]:
    """Write the outputs. Return the vertices, edges and components, and the largest `shown`."""
    ranks: Ranks = args.comm
    policy = check_method(args.algorithm, args.min_weight, True, **policy_options(args))
    files, options = graph_files(args), read_options(args)
    parts = owned_components(ranks, files, policy, args.min_weight, args.threads, options)
    output, sizes, plot = ranks.notes((args.output, args.sizes, args.plot))[0]
    if output is not None:
        table = {"id": parts.ids, "component": parts.smallest_ids()}
        write_parts(ranks, output, table, args.threads)
    if sizes is not None:
        labels = parts.first_label + np.arange(len(parts.sizes))
        write_parts(ranks, sizes, {"index": labels, "size": parts.sizes}, args.threads)
    if plot is not None:
        _plot(ranks, parts, plot)
    return parts.owners.num_vertices, parts.num_edges, parts.count, _largest(ranks, parts, shown)


def _plot(ranks: Ranks, parts: OwnedComponents, path: str) -> None:
    sizes = ranks.gather(parts.sizes)
    if ranks.rank == 0:
        from pcgraph.plots._charts import draw_sizes
        from pcgraph.plots._figures import make_figure

        make_figure(lambda figure: draw_sizes(figure, sizes), path)


def _largest(ranks: Ranks, parts: OwnedComponents, count: int) -> list[tuple[int, Id]]:
    """List (size, smallest id), the earlier first among equals."""
    mine, left = [], parts.sizes.copy()
    for _ in range(min(count, len(left))):
        label = int(left.argmax())
        mine.append((int(left[label]), id_at(parts.ids, parts.roots[label])))
        left[label] = 0
    found = [component for theirs in ranks.notes(mine) for component in theirs]
    return sorted(found, key=lambda component: -component[0])[:count]
