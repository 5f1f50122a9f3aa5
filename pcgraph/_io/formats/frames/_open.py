"""Know a table of another library, in memory or in its own kind of file, and give it an adapter."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Mapping
from itertools import chain, takewhile
from typing import TYPE_CHECKING, Any

import numpy as np

from pcgraph._io.formats._format import Request
from pcgraph._io.reader.sources._bundle import Part
from pcgraph._io.reader.sources._encoding import PARQUET_START
from pcgraph._io.reader.sources._open import name_of

if TYPE_CHECKING:
    from pcgraph._io.formats.frames._table import Frame

_NPY, _ARROW_FILE, _ARROW_STREAM = b"\x93NUMPY", b"ARROW1\0", b"\xff\xff\xff\xff"
_TABLES_HAVE = ("shape", "__arrow_c_stream__", "collect_schema", "fetchmany")


class _Rows(list[Any]):
    """Edges, as against the parts of a graph."""


def parts_of(source: Any) -> list[Any]:
    """List a graph's parts. A list is one part if it holds edges, and not files or frames."""
    if isinstance(source, list | tuple):
        return [_Rows(source)] if source and _is_edge(source[0]) else list(source)
    is_plain = isinstance(source, str | bytes | Mapping | np.ndarray) or hasattr(source, "read")
    is_view = type(source).__module__.startswith("networkx")
    is_table = any(hasattr(source, x) for x in _TABLES_HAVE)
    if isinstance(source, Iterable) and (is_view or not (is_plain or is_table)):
        items = list(source)
        return parts_of(items) if items else [_Rows()]
    return [source]


def _is_edge(item: object) -> bool:
    if hasattr(item, "dtype"):
        return len(getattr(item, "shape", ())) == 1 and not getattr(item.dtype, "names", None)
    return isinstance(item, tuple | list | dict)


def open_frame(source: Any, request: Request, later: Iterable[Part] = ()) -> Frame | None:
    """Return None for text. A Parquet file takes with it the `later` parts that are like it."""
    if not (start := _start_of(source)):
        return _frame_in_memory(source, request)
    file, name = _plain(source), name_of(source)
    if start.startswith(PARQUET_START):
        from pcgraph._io.formats.frames._parquet import ParquetFrame

        more = takewhile(lambda part: _start_of(part.file).startswith(PARQUET_START), later)
        parts = chain([(file, request.partition)], ((_plain(x.file), x.partition) for x in more))
        return ParquetFrame(parts, request)
    request = request._replace(partition=())
    if start.startswith((_ARROW_FILE, _ARROW_STREAM)):
        from pcgraph._io.formats.frames._arrow import ArrowFile

        return ArrowFile(file, name, start.startswith(_ARROW_STREAM), request)
    if start.startswith(_NPY):
        from pcgraph._io.formats.frames._numpy import frame_of_npy

        return frame_of_npy(file, name, request)
    return None


def table_of_ids(source: Any, request: Request) -> Frame:
    """Take a table in memory, or any collection of ids as a table of one column."""
    from pcgraph._io.formats.frames._numpy import ArrayFrame
    from pcgraph._io.formats.table._values import objects

    if is_a(source, "pandas", "Series") or is_a(source, "pandas", "Index"):
        source = source.to_frame().reset_index(drop=True)
    elif is_a(source, "polars", "Series"):
        source = source.to_frame()
    elif is_a(source, "pyarrow", "Array") or is_a(source, "pyarrow", "ChunkedArray"):
        source = sys.modules["pyarrow"].table({"id": source})
    elif isinstance(source, range) and max(abs(source.start), abs(source.stop)) < 2**63:
        source = np.arange(source.start, source.stop, source.step)
    table: Frame | None = None
    if isinstance(source, np.ndarray) and source.ndim == 1 and not source.dtype.names:
        table = ArrayFrame(([source], None), "", "", request)
    elif not isinstance(source, Mapping):
        table = _frame_in_memory(source, request, has_chosen_columns=True)
    if table is None and isinstance(source, Iterable) and not isinstance(source, bytes):
        table = ArrayFrame(([objects(list(source))], None), "", "", request)
    if table is None:
        raise TypeError(f"vertices must be ids, a table or a file, not {type(source).__name__}")
    table.name = table.text.name = "vertices"
    return table


def _plain(source: Any) -> Any:
    return os.fspath(source) if isinstance(source, os.PathLike) else source


def _start_of(source: Any) -> bytes:
    """Return a file's first bytes, if they can be read again. A pipe's cannot."""
    if isinstance(source, str | os.PathLike):
        if source == "-" or not os.path.isfile(source):
            return b""
        with open(source, "rb", buffering=0) as stream:
            return stream.read(8)
    # A decompressor claims that it can seek, even over a pipe.
    is_decompressor = type(source).__module__.startswith(("gzip", "bz2", "lzma", "compression"))
    if is_decompressor or isinstance(source, io.TextIOBase) or not hasattr(source, "seekable"):
        return b""
    if not source.seekable():
        return b""
    position, start = source.tell(), source.read(8)
    source.seek(position)
    return bytes(start)


def _frame_in_memory(
    source: Any, request: Request, has_chosen_columns: bool = False
) -> Frame | None:
    is_chosen = has_chosen_columns or bool(request.options.get("columns"))
    if is_a(source, "pandas", "Series") and source.index.nlevels > 1:  # As `groupby` leaves it.
        source = source.to_frame("weight" if source.name is None else source.name)
    if is_a(source, "pandas", "DataFrame"):
        from pcgraph._io.formats.frames._pandas import PandasFrame

        return PandasFrame(source, request)
    if is_a(source, "polars", "DataFrame") or is_a(source, "polars", "LazyFrame"):
        from pcgraph._io.formats.frames._polars import PolarsFrame

        return PolarsFrame(source, request)
    is_column = hasattr(source, "dtype") or is_a(source, "pyarrow", "ChunkedArray")
    is_dataset = is_a(source, "pyarrow.dataset", "Dataset")
    source = source.to_reader() if is_a(source, "pyarrow.dataset", "Scanner") else source
    if is_dataset or (hasattr(source, "__arrow_c_stream__") and not is_column):
        from pcgraph._io.formats.frames._arrow import ArrowDataset, ArrowFrame

        return (ArrowDataset if is_dataset else ArrowFrame)(source, request)
    if not (isinstance(source, np.ndarray | _Rows | Mapping) or hasattr(source, "fetchmany")):
        return None
    from pcgraph._io.formats.frames import _numpy as own

    if isinstance(source, _Rows):
        columns = own.columns_of_rows(source, is_chosen)
        return own.ArrayFrame(columns, "the list", "list of edges", request)
    if isinstance(source, np.ndarray):
        columns = own.columns_of_array(source, is_chosen)
        return own.ArrayFrame(columns, "the array", "NumPy array", request)
    if isinstance(source, Mapping):
        return own.NamedFrame(own.columns_of_dict(source), "the dict", "dict of columns", request)
    return own.CursorFrame(source, request)


def is_a(source: object, library: str, name: str) -> bool:
    """A library that has not been imported cannot have made the source."""
    return isinstance(source, getattr(sys.modules.get(library), name, ()))
