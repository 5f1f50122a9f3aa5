"""pcgraph bridges"""

import argparse

from pcgraph._io.writer._quoting import quoted_ids
from pcgraph.bridges import Bridges, bridges
from pcgraph.cli._commands.convert import add_format_option
from pcgraph.cli._graph_output import check_graph_output
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size
from pcgraph.convert._undirected import write_undirected
from pcgraph.core._text import count_of
from pcgraph.ids._column import to_numpy

OUTPUT_HELP = "write the bridges as a graph; the extension names the format"
EXAMPLES = """
pcgraph bridges sample_graphs/follows.csv
pcgraph bridges sample_graphs/roads.gr -o bridges.csv --articulation-points points.csv
"""
SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--articulation-points", metavar="FILE", help="write their ids, one a line")
    parser.set_defaults(more_outputs=("articulation_points",))
    add_format_option(parser)
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_graph_output(args)
    found = bridges(graph_files(args), threads=args.threads, **read_options(args))
    if args.output is not None:
        graph = found.to_graph(threads=args.threads)
        write_undirected(graph, args.output, args.to, args.threads, edges_only=True)
    record = {
        "vertices": found.num_vertices,
        "edges": found.num_edges,
        "bridges": len(found._pairs),
        "articulation_points": len(found._points),
    }
    tables = {"articulation_points": lambda: {"id": found._id_column[found._points]}}
    return Outcome(_summary(found), [record], tables=tables)


def _summary(found: Bridges) -> str:
    lines = [describe_size(found.num_vertices, found.num_edges)]
    for name, rows in ("bridge", found._pairs), ("articulation point", found._points[:, None]):
        ends = (quoted_ids(found._id_column[row], for_terminal=True) for row in rows[:SHOWN])
        shown = [" - ".join(map(str, to_numpy(ids))) for ids in ends]
        listed = ", ".join(shown + ["..."] * (len(rows) > SHOWN))
        lines.append(count_of(len(rows), name) + (f": {listed}" if shown else ""))
    return "\n".join(lines)
