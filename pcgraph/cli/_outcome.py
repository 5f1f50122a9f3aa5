"""What a command hands back, and how it is shown."""

import argparse
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pcgraph.core._text import count_of, printable
from pcgraph.writer._descriptors import is_standard_output

STOPPED_AT_LIMIT = 3


class Outcome(NamedTuple):
    """`summary` is for people, with users' text made `printable`; `records` are the JSON lines."""

    summary: str
    records: Sequence[Mapping[str, object]]
    status: int = 0


def show(outcome: Outcome, args: argparse.Namespace) -> None:
    """Print a result. A command with several results may call this itself as each is ready."""
    stream = sys.stderr if any(map(is_standard_output, output_paths(args))) else sys.stdout
    if args.json:
        import json

        text = "\n".join(json.dumps(record, allow_nan=False) for record in outcome.records)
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


def format_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Align the columns to the right, indented by two."""
    lines = [headings, *([printable(str(cell)) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "".join(f"  {cell:>{width}}" for cell, width in zip(line, widths, strict=True))
        for line in lines
    )
