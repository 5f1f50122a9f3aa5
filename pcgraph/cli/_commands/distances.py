"""pcgraph distances"""

import argparse
import contextvars
import io
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.writer._results import write_table
from pcgraph._io.writer._table import IdsAt, Table, bytes_per_row
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, format_table
from pcgraph.core._errors import UsageError
from pcgraph.core._memory import available_memory
from pcgraph.core._text import count_of
from pcgraph.core._types import Array, Vertices
from pcgraph.distances._kernels import PAIR
from pcgraph.distances._searches import Searches
from pcgraph.graph._graph import id_column_of
from pcgraph.graph._inputs import load_graph
from pcgraph.ids._column import IdColumn, id_at, is_text
from pcgraph.ids._lookup import vertices_of
from pcgraph.sssp._search import check_max_distance, load_lengths

USAGE = "[FILE ...] (--source ID | --sources FILE) [options]"
OUTPUT_HELP = "write the source, target and distance of each pair that is reached"
EXAMPLES = """
pcgraph distances sample_graphs/roads.gr --source 1 --source 2 --target 5 --target 9
pcgraph distances roads.gr --sources depots.txt --targets shops.txt -o distances.csv
pcgraph distances follows.csv --sources people.txt --unweighted --max-distance 2 -o near.csv
"""
PAIRS_SHOWN = 10
PAIRS_PER_WRITE, LEAST_PAIRS_PER_WRITE = 1 << 20, 1 << 12
SHARE_FOR_WRITING = 32  # The rows are copied several times, and the searches need most memory.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--source", action="append", metavar="ID", help="where paths start; repeatable")
    add("--target", action="append", metavar="ID", help="where they end; default: every vertex")
    add("--sources", metavar="FILE", help="more sources: one id a line, or a table")
    add("--targets", metavar="FILE", help="more targets, likewise")
    add("--max-distance", type=float, metavar="D", help="go no farther than this")
    add("--unweighted", action="store_true", help="count hops, whatever the weights")
    parser.set_defaults(more_inputs=("sources", "targets"))
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    limit, files = check_max_distance(args.max_distance), graph_files(args)
    if args.source is None and args.sources is None:
        if not getattr(args, "uses_built_in_graph", False):
            raise UsageError("say where the paths start, with --source ID or --sources FILE")
        args.source = ["0"]
    graph = load_lengths(files, args.unweighted, args.threads, read_options(args))
    ids = id_column_of(graph)
    sources = _vertices(ids, args.source, args.sources, "source", args)
    targets = _vertices(ids, args.target, args.targets, "target", args)
    searches, tally = Searches(graph, sources, targets, limit, args.threads), _Tally()
    batches = map(tally.add, searches.pairs())
    if args.output is not None:
        write_table(args.output, _tables(batches, searches), args.threads)
    for _ in batches:
        pass
    record = {
        "vertices": graph.num_vertices,
        "edges": graph.num_edges,
        "sources": len(sources),
        "targets": len(targets),
        "pairs": tally.count,
    }
    return Outcome(_summary(searches, tally), [record])


def _vertices(
    ids: IdColumn, named: list[str] | None, file: str | None, role: str, args: argparse.Namespace
) -> Vertices:
    """Return each vertex once: those named, then those in the file; or, with neither, all."""
    if named is None and file is None:
        return np.arange(len(ids), dtype=np.int32)
    vertices = vertices_of(ids, named or [], role)
    if file is not None:
        listed = _read_ids(file, is_text(ids), args)
        vertices = np.concatenate([vertices, vertices_of(ids, listed, role)])
    return vertices[np.sort(np.unique(vertices, return_index=True)[1])]


def _read_ids(file: str, as_text: bool, args: argparse.Namespace) -> IdColumn:
    """Read the file as the vertices of a graph with no edges."""
    options: ReadOptions = {
        "vertices": file,
        "ids": "text" if as_text else "auto",
        "encoding": args.encoding,
        "fold_ids": args.fold_ids,
    }
    edges = io.BytesIO()
    edges.name = file
    # A context of its own has no verbosity, so nothing is said of those edges.
    graph = contextvars.Context().run(load_graph, edges, "coo", False, args.threads, options)
    return id_column_of(graph)


@dataclass
class _Tally:
    count: int = 0
    first: list[tuple[int, int, float]] = field(default_factory=list)

    def add(self, pairs: Array) -> Array:
        self.count += len(pairs)
        self.first += pairs[: PAIRS_SHOWN - len(self.first)].tolist()
        return pairs


def _tables(batches: Iterable[Array], searches: Searches) -> Iterator[Table]:
    """Give the pairs as the searches go, since they may be far more than memory holds."""
    ids = id_column_of(searches.graph)

    def table(pairs: Array) -> Table:
        return {
            "source": IdsAt(ids, searches.sources[pairs["row"]]),
            "target": IdsAt(ids, searches.targets[pairs["column"]]),
            "distance": pairs["distance"],
        }

    held, count = [np.empty(0, PAIR)], 0
    room = (available_memory() or math.inf) / SHARE_FOR_WRITING / bytes_per_row(table(held[0]))
    size = int(min(max(room, LEAST_PAIRS_PER_WRITE), PAIRS_PER_WRITE))
    for batch in batches:
        for start in range(0, len(batch), size):
            if count >= size:
                yield table(np.concatenate(held))
                held, count = [], 0
            held.append(batch[start : start + size].copy())  # A view would keep the whole batch.
            count += len(held[-1])
    yield table(np.concatenate(held))


def _summary(searches: Searches, tally: _Tally) -> str:
    graph, sources, targets = searches.graph, searches.sources, searches.targets
    ids = id_column_of(graph)
    lines = [
        describe_size(graph.num_vertices, graph.num_edges),
        f"{count_of(tally.count, 'pair')} reached, from {count_of(len(sources), 'source')} "
        f"to {count_of(len(targets), 'target')}",
    ]
    rows = [
        (id_at(ids, sources[row]), id_at(ids, targets[column]), repr(distance).removesuffix(".0"))
        for row, column, distance in tally.first
    ]
    if rows:
        lines.append(format_table(("source", "target", "distance"), rows))
    if tally.count > len(rows):
        lines.append(f"  and {tally.count - len(rows):,} more")
    return "\n".join(lines)
