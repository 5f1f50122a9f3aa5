"""A chain of input rows that joins two ids, which is how a cluster is explained."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import NamedTuple

from pcgraph._io.formats.table._batches import RowBatch
from pcgraph._io.formats.table._source import TableSource
from pcgraph._io.formats.table._values import spelled
from pcgraph._io.reader.parser._sections import MOST_CELLS
from pcgraph._io.reader.sources._parts import can_read_twice
from pcgraph.core._errors import InputError
from pcgraph.core._types import Id
from pcgraph.graph._graph import Graph, as_undirected
from pcgraph.sssp._paths import shortest_paths

LONGEST_ROW = 400  # Bytes that are shown.


class Row(NamedTuple):
    file: str
    text: str
    line: int | None = None
    number: int | None = None  # From 0, in a table that has no lines.
    step: str = ""  # What it shows, in words. Neighbouring rows may show one step together.


class Chain(NamedTuple):
    ids: list[Id]  # Empty if the two are apart.
    rows: list[Row]


def check_rereadable(sources: Iterable[object]) -> None:
    for source in sources:
        if isinstance(source, list):
            check_rereadable(source)
        elif isinstance(source, str) and _is_stream(source):
            name = "standard input" if source == "-" else source
            raise InputError(
                f"--explain reads its input twice, which {name} does not allow. Save it as a file"
            )
        elif hasattr(source, "read"):
            raise InputError("--explain needs a FILE")


def _is_stream(path: str) -> bool:
    """A missing file is left for the reader to report."""
    return path == "-" or (os.path.exists(path) and not can_read_twice(path))


def shortest_chain(graph: Graph, first: Id, last: Id, threads: int) -> list[Id]:
    """Return the same path at any thread count, ignoring directions. There are no weights."""
    graph = as_undirected(graph, threads)
    path = shortest_paths(graph, first, target=last, threads=threads).path_to(last)
    if path is None:
        raise InputError("the input changed between its readings")
    return path


def row_of(table: TableSource, batch: RowBatch, row: int) -> Row:
    """Show a line as its file has it, and any other row by the cells that were read."""
    place, text = int(batch.places[row]), table.text
    line = batch.line_at(place) if batch.line_at else None
    name = batch.name_at(place) if batch.name_at else batch.name
    if line is not None and len(batch.columns) <= MOST_CELLS and not text.is_derived:
        start = place - text.offset
        shown = bytes(text.view(start + LONGEST_ROW)[start:]).partition(b"\n")[0]
        if shown.count(b'"') % 2 == 0:  # Or else the row goes on past its line.
            return Row(name, shown.rstrip(b"\r").decode(errors="replace"), line)
    cells = (
        f"{table.sample.spelled(column)}={spelled(cells.take([row]))[0]}"
        for column, cells in sorted(batch.columns.items())
        if 0 <= column < table.sample.width
    )
    return Row(name, ", ".join(cells), line, place if line is None else None)
