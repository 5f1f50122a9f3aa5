"""Recognise a frame, a list of edges or a Parquet file without importing any frame library."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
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


class _Rows(list[Any]):
    """Edges, as against the parts of a graph."""


def parts_of(source: Any) -> list[Any]:
    """List a graph's parts. A list is one part if it holds edges, and not files or frames."""
    if isinstance(source, list | tuple):
        return [_Rows(source)] if source and _is_edge(source[0]) else list(source)
    is_plain = isinstance(source, str | bytes | Mapping | np.ndarray) or hasattr(source, "read")
    is_view = type(source).__module__.startswith("networkx")
    is_table = any(hasattr(source, x) for x in ("shape", "__arrow_c_stream__", "collect_schema"))
    if isinstance(source, Iterable) and (is_view or not (is_plain or is_table)):
        items = list(source)
        return parts_of(items) if items else [_Rows()]
    return [source]


def _is_edge(item: object) -> bool:
    if hasattr(item, "dtype"):
        return len(getattr(item, "shape", ())) == 1 and not getattr(item.dtype, "names", None)
    return isinstance(item, tuple | list | dict)


def open_frame(source: object, request: Request) -> Format | None:
    """Return None if the source is not a frame, an array, a list of edges or Parquet."""
    table = open_table(source, has_chosen_columns=bool(columns_option(request.options)))
    if table is None:
        return None
    from pcgraph.formats.frames._frame import Frame

    return Frame(table, request)


def open_table(source: object, has_chosen_columns: bool) -> Table | None:
    return _parquet_table(source) or _table_in_memory(source, has_chosen_columns)


def _parquet_table(source: Any) -> Table | None:
    files: Iterable[Any]
    if isinstance(source, str | os.PathLike) and source != "-":
        name = os.fspath(source)
        files = _files_under(name) if os.path.isdir(name) else [name]
    elif hasattr(source, "seekable") and not isinstance(source, io.TextIOBase) and _seeks(source):
        name, files = name_of(source), [source]
    else:
        return None
    files = iter(files)
    first_files = list(islice(files, FILES_PROBED))
    if not any(map(_is_parquet, first_files)):
        return None
    from pcgraph.formats.frames._parquet import ParquetTable

    return ParquetTable(name, [*first_files, *files])


def _seeks(file: Any) -> bool:
    """A decompressor claims that it can, even over a pipe."""
    is_decompressor = type(file).__module__.startswith(("gzip", "bz2", "lzma", "compression"))
    return not is_decompressor and bool(file.seekable())


def _files_under(folder: str) -> Iterator[str]:
    """Leave out the markers and checksums that Spark and others put beside the parts."""
    for name in sorted(os.listdir(folder)):
        path = os.path.join(folder, name)
        if not name.startswith(("_", ".")) or ("=" in name and os.path.isdir(path)):
            is_folder = os.path.isdir(path) and not os.path.islink(path)
            yield from _files_under(path) if is_folder else [path]


def _is_parquet(file: Any) -> bool:
    if not isinstance(file, str):
        position, start = file.tell(), file.read(len(PARQUET_START))
        file.seek(position)
        return bool(start == PARQUET_START)
    if not os.path.isfile(file):  # A pipe's bytes can be read only once.
        return False
    with open(file, "rb", buffering=0) as stream:
        return stream.read(len(PARQUET_START)) == PARQUET_START


def _table_in_memory(source: Any, has_chosen_columns: bool) -> Table | None:
    if isinstance(source, np.ndarray | _Rows):
        from pcgraph.formats.frames._numpy import table_of_array, table_of_rows

        if isinstance(source, _Rows):
            return table_of_rows(source, has_chosen_columns)
        return table_of_array(source, has_chosen_columns)
    if is_a(source, "pandas", "Series") and source.index.nlevels > 1:  # As `groupby` leaves it.
        source = source.to_frame("weight" if source.name is None else source.name)
    if is_a(source, "pandas", "DataFrame"):
        from pcgraph.formats.frames._pandas import PandasTable

        return PandasTable(source)
    if is_a(source, "polars", "LazyFrame"):
        source = source.collect()
    if is_a(source, "polars", "DataFrame"):
        from pcgraph.formats.frames._polars import PolarsTable

        return PolarsTable(source)
    is_column = hasattr(source, "dtype") or is_a(source, "pyarrow", "ChunkedArray")
    if hasattr(source, "__arrow_c_stream__") and not is_column:
        from pcgraph.formats.frames._arrow import ArrowTable

        return ArrowTable(source)
    return None


def is_a(source: object, library: str, name: str) -> bool:
    """A library that has not been imported cannot have made the source."""
    return isinstance(source, getattr(sys.modules.get(library), name, ()))
