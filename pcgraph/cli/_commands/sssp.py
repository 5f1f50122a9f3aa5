"""The sssp command."""

import argparse
from collections.abc import Sequence

import numpy as np

from pcgraph._io.writer._table import IdsAt, Table, rows_of
from pcgraph.cli._options import add_graph_files, add_mpi_option, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, path_on_any_rank
from pcgraph.cli._plots import add_plot_option
from pcgraph.core._errors import UsageError
from pcgraph.core._text import count_of, printable
from pcgraph.core._types import Id
from pcgraph.ids._column import id_at
from pcgraph.ids._lookup import vertex_of
from pcgraph.sssp._paths import open_search
from pcgraph.sssp._result import ShortestPaths
from pcgraph.sssp._search import ALGORITHMS, PathFinder, ids_of

USAGE = "[FILE ...] --source ID [options]"
OUTPUT_HELP = "write each vertex's id and distance; inf is unreachable"
EXAMPLES = """
pcgraph sssp roads.gr --source 1 --target 500
pcgraph sssp roads.gr --source 1 --source 900 -o nearest.csv
pcgraph sssp roads.gr --source 1 --max-distance 5000 --predecessors -o near.csv
pcgraph sssp follows.csv --source ann --unweighted --undirected
"""
MOST_SOURCES_SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--source", action="append", metavar="ID", help="where paths start; repeat for the nearest")
    add("--target", metavar="ID", help="print the path to this vertex")
    add("--max-distance", type=float, metavar="D", help="go no farther than this")
    add("--predecessors", action="store_true", help="with -o, add the id before each on its path")
    add("--reached", action="store_true", help="with -o, write only the vertices that are reached")
    add("--unweighted", action="store_true", help="count hops, whatever the weights")
    add("--algorithm", choices=ALGORITHMS, default="auto", help="all give the same distances")
    add("--delta", type=float, help="the width of a bucket; default: chosen from the graph")
    add_plot_option(parser, "the spread of distances")
    add_mpi_option(parser)
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    settings = args.algorithm, args.delta, args.unweighted, args.threads
    if path_on_any_rank(args, "output") is None:
        if args.predecessors:
            raise UsageError("--predecessors adds a column to the file of -o, and there is none")
        if args.reached:
            raise UsageError("--reached chooses the rows of the file of -o, and there is none")
    needs_paths = args.predecessors or args.target is not None
    with open_search(args.comm, *settings, needs_paths, args.max_distance) as search:
        return _answer(search, args)


def _answer(search: PathFinder, args: argparse.Namespace) -> Outcome:
    files = graph_files(args)
    if not args.source and not getattr(args, "uses_built_in_graph", False):
        raise UsageError("say where the paths start, with --source ID")
    graph = search.load(files, read_options(args))
    ids = ids_of(graph)
    if args.target is not None:
        args.target = id_at(ids, vertex_of(ids, args.target, "target"))
    # The files and the JSON speak of every vertex, so only a search for the path alone stops early.
    stop_at = None if args.json or args.has_outputs else args.target
    paths = search.run(graph, args.source or 0, stop_at)

    sources, reached, farthest = paths.sources.tolist(), paths.reached, paths.max_distance
    record: dict[str, object] = {
        "vertices": graph.num_vertices,
        "edges": graph.num_edges,
        "sources": sources,
        "reached": reached,
        "max_distance": farthest,
    }
    if args.target is None:
        answer = (
            f"{count_of(reached, 'vertex', 'vertices')} reached from {_name(sources)}; "
            f"the farthest is at distance {_number(farthest)}"
        )
    elif path := paths.path_to(args.target):
        distance = paths.distance_to(args.target)
        record |= {"distance": distance, "path": path}
        answer = (
            f"distance {_number(distance)} from {_name(path[:1])} to {_name(path[-1:])}, "
            f"in {count_of(len(path) - 1, 'hop')}:\n{printable(' -> '.join(map(str, path)))}"
        )
    else:
        record |= {"distance": None, "path": None}
        answer = f"there is no path from {_name(sources)} to {_name([args.target])}"
        if args.max_distance is not None:
            answer += f" within distance {_number(args.max_distance)}"
    summary = f"{describe_size(graph.num_vertices, graph.num_edges)}\n{answer}"
    return Outcome(summary, [record], result=paths, tables={"output": lambda: _table(paths, args)})


def _table(paths: ShortestPaths, args: argparse.Namespace) -> Table:
    table = dict(paths._table(args.threads))
    if args.predecessors:
        table["predecessor"] = IdsAt(paths._id_column, paths.predecessors)
    if args.reached:
        return rows_of(table, np.flatnonzero(paths.distances < np.inf))
    return table


def _name(ids: Sequence[Id]) -> str:
    if len(ids) > MOST_SOURCES_SHOWN:
        return count_of(len(ids), "source")
    return printable(" or ".join(map(str, ids)))


def _number(distance: float) -> str:
    return repr(distance).removesuffix(".0")
