"""A Parquet file, or a folder of them, decoded a batch at a time."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from typing import IO, Any

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._extras import import_extra
from pcgraph.core._text import count_of, quote
from pcgraph.formats.frames._arrow import ArrowColumns, arrow, kind_of

parquet = import_extra("pyarrow.parquet", "parquet", "Reading Parquet")

BUFFER_BYTES = 1 << 20  # Without a buffer, pyarrow holds a whole row group's column.


class ParquetTable(ArrowColumns):
    """The first file's columns are chosen from, and then found in the others by name."""

    def __init__(self, name: str, files: Sequence[str | IO[bytes]]) -> None:
        self._files, self.name = files, name
        self.summary = "Parquet" if len(files) == 1 else count_of(len(files), "Parquet file")
        self.num_rows = 0
        for file in reversed(files):  # A damaged part is refused before any is read.
            with self._opened(file) as opened:
                self.num_rows += opened.metadata.num_rows
                self.take_schema(opened.schema_arrow)
        self.name = name
        self.num_bytes = sum(os.path.getsize(file) for file in files if isinstance(file, str))
        # Each row group has categories of its own, so they are spelled out as they are read.
        self.kinds = ["other" if kind == "category" else kind for kind in self.kinds]

    def batches(self, columns: Sequence[int], size: int) -> Iterator[tuple[int, list[Any]]]:
        names = [self.names[place] for place in columns]
        for file in self._files:
            with self._opened(file) as opened:
                self._check_columns(opened.schema_arrow, names)
                start = 0
                for batch in opened.iter_batches(size, columns=names):
                    yield start, [_plain(batch.column(name)) for name in names]
                    start += batch.num_rows

    def _check_columns(self, schema: Any, names: list[str]) -> None:
        for name in names:
            if (count := schema.names.count(name)) != 1:
                found = f"there are {count} columns" if count else "there is no column"
                raise GraphFormatError(f"{found} named {quote(name)}", self.name)
        for name in names[2:]:
            if kind_of(schema.field(name).type) != "number":
                raise GraphFormatError(f"the weights in {quote(name)} are not numbers", self.name)

    @contextlib.contextmanager
    def _opened(self, file: str | IO[bytes]) -> Iterator[Any]:
        with contextlib.ExitStack() as stack:
            source = file
            if isinstance(file, str):  # Given a name, pyarrow could take it for a URL.
                self.name, source = file, stack.enter_context(arrow.OSFile(file))
            try:
                yield parquet.ParquetFile(
                    source,
                    buffer_size=BUFFER_BYTES,
                    pre_buffer=False,
                    page_checksum_verification=True,
                )
            except MemoryError:
                raise
            except (arrow.ArrowException, OSError, UnicodeDecodeError) as error:
                reason = f"this is damaged, or is not Parquet: {str(error).strip()}"
                raise GraphFormatError(reason, self.name) from None


def _plain(column: Any) -> Any:
    return column.dictionary_decode() if kind_of(column.type) == "category" else column
