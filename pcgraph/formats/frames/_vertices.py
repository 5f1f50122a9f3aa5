"""Vertices from a frame, a Parquet file, or any collection of ids."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from pcgraph.core._errors import InputError
from pcgraph.formats._format import Request
from pcgraph.formats.frames._frame import InTable
from pcgraph.formats.frames._numpy import ArrayTable, objects
from pcgraph.formats.frames._open import is_a, open_table
from pcgraph.formats.frames._table import Table
from pcgraph.formats.table._choice import Columns
from pcgraph.formats.table._listed import choose_listed
from pcgraph.reader._sections import LoneVertices, Sections


def table_of_vertices(source: Any) -> Table:
    if is_a(source, "pandas", "Series") or is_a(source, "pandas", "Index"):
        source = source.to_frame().reset_index(drop=True)
    elif is_a(source, "polars", "Series"):
        source = source.to_frame()
    elif is_a(source, "pyarrow", "Array") or is_a(source, "pyarrow", "ChunkedArray"):
        from pcgraph.formats.frames._arrow import arrow

        source = arrow.table({"id": source})
    if isinstance(source, range) and max(abs(source.start), abs(source.stop)) < 2**63:
        source = np.arange(source.start, source.stop, source.step)
    if isinstance(source, np.ndarray) and source.ndim == 1 and not source.dtype.names:
        table: Table | None = ArrayTable([source])
    else:
        table = open_table(source, has_chosen_columns=True)
    if table is None and isinstance(source, Iterable) and not isinstance(source, bytes):
        table = ArrayTable([objects(list(source))])
    if table is None:
        raise TypeError(f"vertices must be ids, a table or a file, not {type(source).__name__}")
    table.name = "vertices"
    return table


class TableOfVertices(InTable):
    summary = "list of vertices"

    def read_header(self, request: Request) -> None:
        if not self.table.names:
            raise self.text.file_error("there is no column of ids")
        self.listed = choose_listed(self.sample(), getattr(request.previous, "columns", Columns()))
        if self.listed.doubt:
            self.warn(self.listed.doubt)
        first = self.table.head(self.listed.columns[-1], 1)
        if first and isinstance(first[0], bool | np.bool_):
            raise InputError("vertices holds booleans, which are a mask and not ids")

    def sections(self) -> Sections[int]:
        numbers, side, _ = self.listed
        for batch in (batch for run in self.table.runs(numbers, 0, 1) for batch in run):
            end = self.id_reader.end(batch, dict(zip(numbers, batch.columns, strict=True)), numbers)
            ids = end.spelled_out()
            yield LoneVertices(ids if end.absent is None else ids[~end.absent], side=side)
        return 0
