"""The sssp command."""

import argparse
from collections.abc import Sequence

from pcgraph.cli._options import add_graph_files, add_mpi_option, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size
from pcgraph.cli._plots import add_plot_option, check_result_files, save_plot
from pcgraph.core._errors import UsageError
from pcgraph.core._text import count_of, printable
from pcgraph.core._types import Id
from pcgraph.ids._column import id_at
from pcgraph.ids._lookup import vertex_of
from pcgraph.sssp._search import ALGORITHMS, Search, open_search
from pcgraph.writer._results import write_result

USAGE = "[FILE ...] --source ID [options]"
OUTPUT_HELP = "write each vertex's id and distance; inf is unreachable"
EXAMPLES = """
pcgraph sssp roads.gr --source 1 --target 500
pcgraph sssp roads.gr --source 1 --source 900 -o nearest.csv
pcgraph sssp follows.csv --source ann --unweighted --undirected
"""
MOST_SOURCES_SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--source", action="append", metavar="ID", help="where paths start; repeat for the nearest")
    add("--target", metavar="ID", help="print the path to this vertex")
    add("--unweighted", action="store_true", help="count hops, whatever the weights")
    add("--algorithm", choices=ALGORITHMS, default="auto", help="all give the same distances")
    add("--delta", type=float, help="the width of a bucket; default: chosen from the graph")
    add_plot_option(parser, "the spread of distances")
    add_mpi_option(parser)
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_result_files(args)
    settings = args.algorithm, args.delta, args.unweighted, args.threads
    with open_search(args.comm, *settings, needs_paths=args.target is not None) as search:
        return _answer(search, args)


def _answer(search: Search, args: argparse.Namespace) -> Outcome:
    files = graph_files(args)
    if not args.source and not getattr(args, "uses_built_in_graph", False):
        raise UsageError("say where the paths start, with --source ID")
    graph = search.load(files, read_options(args))
    if args.target is not None:
        args.target = id_at(graph.ids, vertex_of(graph.ids, args.target, "target"))
    # The files and the JSON speak of every vertex, so only a search for the path alone stops early.
    stop_at = None if args.json or args.has_outputs else args.target
    paths = search.run(graph, args.source or 0, stop_at)
    if args.output:
        write_result(args.output, paths.ids, "distance", args.threads, values=paths.distances)
    save_plot(paths, args)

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
    return Outcome(f"{describe_size(graph.num_vertices, graph.num_edges)}\n{answer}", [record])


def _name(ids: Sequence[Id]) -> str:
    if len(ids) > MOST_SOURCES_SHOWN:
        return count_of(len(ids), "source")
    return printable(" or ".join(map(str, ids)))


def _number(distance: float) -> str:
    return repr(distance).removesuffix(".0")
