"""Recognise a frame or a Parquet file without importing any frame library."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from pcgraph.formats._format import Format, Request
from pcgraph.reader._options import columns_option
from pcgraph.reader.sources._open import name_of

if TYPE_CHECKING:
    from pcgraph.formats.frames._table import Table

# The magic number alone is also a gene's name, and so could start an edge list.
PARQUET_START = b"PAR1\x15"
FILES_PROBED = 16  # A folder that was named by mistake may be huge.


def open_frame(source: object, request: Request) -> Format | None:
    """Return None if the source is not a frame, an array or Parquet."""
    table = _parquet_table(source) or _table_in_memory(source, request)
    if table is None:
        return None
    from pcgraph.formats.frames._frame import Frame

    return Frame(table, request)


def _parquet_table(source: object) -> Table | None:
    files: Iterable[Any]
    if isinstance(source, str | os.PathLike) and source != "-":
        name = os.fspath(source)
        files = _files_under(name) if os.path.isdir(name) else [name]
    elif isinstance(source, io.BytesIO | io.BufferedReader) and source.seekable():
        name, files = name_of(source), [source]
    else:
        return None
    files = iter(files)
    first_files = list(islice(files, FILES_PROBED))
    if not any(map(_is_parquet, first_files)):
        return None
    from pcgraph.formats.frames._parquet import ParquetTable

    return ParquetTable(name, [*first_files, *files])


def _files_under(folder: str) -> Iterator[str]:
    """Leave out the markers and checksums that Spark and others put beside the parts."""
    for name in sorted(os.listdir(folder)):
        path = os.path.join(folder, name)
        if not name.startswith(("_", ".")):
            is_folder = os.path.isdir(path) and not os.path.islink(path)
            yield from _files_under(path) if is_folder else [path]


def _is_parquet(file: str | io.BufferedIOBase) -> bool:
    if not isinstance(file, str):
        place, start = file.tell(), file.read(len(PARQUET_START))
        file.seek(place)
        return start == PARQUET_START
    if not os.path.isfile(file):  # A pipe's bytes can be read only once.
        return False
    with open(file, "rb", buffering=0) as stream:
        return stream.read(len(PARQUET_START)) == PARQUET_START


def _table_in_memory(source: object, request: Request) -> Table | None:
    if isinstance(source, np.ndarray):
        from pcgraph.formats.frames._numpy import ArrayTable

        return ArrayTable(source, has_chosen_columns=bool(columns_option(request.options)))
    if _is_a(source, "pandas", "DataFrame"):
        from pcgraph.formats.frames._pandas import PandasTable

        return PandasTable(source)
    if _is_a(source, "polars", "LazyFrame"):
        raise TypeError("expected a polars DataFrame, not a LazyFrame: call collect() first")
    if _is_a(source, "polars", "DataFrame"):
        from pcgraph.formats.frames._polars import PolarsTable

        return PolarsTable(source)
    is_column = hasattr(source, "dtype") or _is_a(source, "pyarrow", "ChunkedArray")
    if hasattr(source, "__arrow_c_stream__") and not is_column:
        from pcgraph.formats.frames._arrow import ArrowTable

        return ArrowTable(source)
    return None


def _is_a(source: object, library: str, name: str) -> bool:
    """A library that has not been imported cannot have made the source."""
    return isinstance(source, getattr(sys.modules.get(library), name, ()))
