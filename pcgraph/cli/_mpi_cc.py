"""The cc command under --mpi: no rank holds the whole result."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

import numpy as np

from pcgraph._engines.distributed._ranks import Ranks
from pcgraph.cc._components import choose_method
from pcgraph.cc._mpi import owned_components
from pcgraph.cli._clusters import CLUSTERS_SHOWN, by_size, outcome_of
from pcgraph.cli._options import graph_files, read_options
from pcgraph.cli._outcome import Outcome, path_on_any_rank
from pcgraph.graph._ranking import top_positions
from pcgraph.ids._column import id_at
from pcgraph.unionfind._policy import policy_options

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel


def run_over_ranks(args: argparse.Namespace) -> Outcome:
    ranks: Ranks = args.comm
    _, policy = choose_method(args.algorithm, True, **policy_options(args))
    files, options = graph_files(args), read_options(args)
    parts = owned_components(ranks, files, policy, args.threads, options)
    shown = top_positions(parts.sizes, CLUSTERS_SHOWN)
    mine = [(id_at(parts.ids, parts.roots[k]), int(parts.sizes[k])) for k in shown]
    largest = sorted((each for theirs in ranks.notes(mine) for each in theirs), key=lambda x: -x[1])
    plotted = ranks.gather(parts.sizes) if path_on_any_rank(args, "plot") else parts.sizes

    def panels() -> list[Panel]:
        from pcgraph._io.plots._charts import draw_sizes

        return [lambda axes: draw_sizes(axes, plotted)]

    counts = parts.owners.num_vertices, parts.num_edges, parts.count
    return outcome_of(*counts, largest[:CLUSTERS_SHOWN])._replace(
        tables={
            "output": lambda: by_size(
                {"id": parts.ids, "component": parts.smallest_ids()}, parts.sizes_by_vertex, args
            ),
            "sizes": lambda: {
                "index": parts.first_label + np.arange(len(parts.sizes)),
                "size": parts.sizes,
            },
        },
        panels=panels,
        divided=True,
    )
