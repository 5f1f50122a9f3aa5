"""What a command hands back, and how it is written and shown."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pcgraph._io.writer._descriptors import is_standard_output
from pcgraph._io.writer._table import Table
from pcgraph._io.writer._table import format_table as format_table
from pcgraph.core._text import count_of, quote

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel
    from pcgraph.core._types import Id
    from pcgraph.graph._result import Result

STOPPED_AT_LIMIT = 3


class Outcome(NamedTuple):
    """`summary` is for people, with users' text made `printable`; `records` are the JSON lines.

    The `result` goes to -o and --plot, unless `tables` or `panels` say otherwise. Each of `tables`
    is made only if the option that it is named after has a file. Over MPI rank 0 writes, unless the
    tables are `divided`: then every rank makes its own rows.
    """

    summary: str
    records: Sequence[Mapping[str, object]]
    status: int = 0
    result: Result | None = None
    tables: Mapping[str, Callable[[], Table]] = {}
    panels: Callable[[], list[Panel]] | None = None
    divided: bool = False


def write_outputs(outcome: Outcome, args: argparse.Namespace) -> None:
    """Write the files that were asked for. -o is last, so that it stays if another fails."""
    result, tables = outcome.result, dict(outcome.tables)
    if getattr(args, "plot", None) is not None and (
        panels := outcome.panels or getattr(result, "_panels", None)
    ):
        from pcgraph._io.plots._figures import make_figure

        make_figure(panels, args.plot)
    if result is not None:
        tables.setdefault("output", lambda: result._table(args.threads))
    for name in sorted(tables, key=lambda name: name == "output"):
        path = path_on_any_rank(args, name) if outcome.divided else getattr(args, name, None)
        if path is None:
            continue
        if outcome.divided:
            from pcgraph._engines.distributed._output import write_parts

            write_parts(args.comm, path, tables[name](), args.threads)
        else:
            from pcgraph._io.writer._results import write_table

            write_table(path, tables[name](), args.threads)


def path_on_any_rank(args: argparse.Namespace, name: str) -> str | None:
    """Over MPI only rank 0 keeps the names of the outputs, so all ranks must ask together."""
    path: str | None = getattr(args, name)
    return path if getattr(args, "comm", None) is None else args.comm.notes(path)[0]


def show(outcome: Outcome, args: argparse.Namespace) -> None:
    """Print a result. A command with several results may call this itself as each is ready."""
    stream = sys.stderr if any(map(is_standard_output, output_paths(args))) else sys.stdout
    if args.json:
        import json

        records = ({**record, "warnings": args.warnings} for record in outcome.records)
        text = "\n".join(json.dumps(record, allow_nan=False) for record in records)
    elif getattr(args, "uses_built_in_graph", False):
        text = f"No FILE was given, so this is the built-in sample graph.\n{outcome.summary}"
    else:
        text = outcome.summary
    if text:
        encoding = stream.encoding or "utf-8"
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def output_names(args: argparse.Namespace) -> list[str]:
    """List -o and any options that a command names in `args.more_outputs`."""
    return ["output", *getattr(args, "more_outputs", ())]


def output_paths(args: argparse.Namespace) -> list[str]:
    paths = [getattr(args, name) for name in output_names(args)]
    return [path for path in paths if path is not None]


def describe_size(num_vertices: int, num_edges: int) -> str:
    return f"{count_of(num_vertices, 'vertex', 'vertices')}, {count_of(num_edges, 'edge')}"


def add_top_option(parser: argparse.ArgumentParser, things: str = "vertices") -> None:
    def count(text: str) -> int:
        if not text.isdecimal():
            raise argparse.ArgumentTypeError(f"must be at least 0, and whole; not {quote(text)}")
        return int(text)

    told = f"{things} to list; default: 10"
    parser.add_argument("--top", type=count, default=10, metavar="K", help=told)


def format_top(top: Sequence[tuple[Id, float]], measure: str) -> list[str]:
    """Return the lines that list the top vertices."""
    rows = [(rank, vertex, f"{score:.8g}") for rank, (vertex, score) in enumerate(top, 1)]
    return [format_table(("rank", "id", measure), rows)] if rows else []
