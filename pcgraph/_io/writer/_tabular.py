"""What every job's result shares. It is a table, which can be written, queried and shown."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from pcgraph._io.writer._table import (
    Table,
    arrow_columns,
    caption,
    format_table,
    looked_up,
    num_rows,
    rows_of,
)
from pcgraph.core._extras import import_extra
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import PathLike
from pcgraph.core._urls import using_storage

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence


ROWS_SHOWN, LONGEST_CELL = 5, 40


class Result(ABC):
    # Python would otherwise iterate by looking up the ids 0, 1, 2...
    __iter__ = __reversed__ = None

    @abstractmethod
    def _table(self, threads: int) -> Table:
        """Return what the command's -o writes."""

    @abstractmethod
    def __str__(self) -> str:
        """Sum the result up in one line."""

    def write(
        self,
        path: PathLike,
        *,
        threads: int | None = None,
        storage_options: Mapping[str, Any] | None = None,
    ) -> None:
        """Write what the command's ``-o`` writes. The file appears whole or not at all.

        Parameters
        ----------
        path : str or path
            Its extension names the format, as it does for ``-o``.
        threads : int, optional
            The default is every core. The file does not depend on it.
        storage_options : dict, optional
            For the store of a path that is a URL.

        Examples
        --------
        >>> import pcgraph
        >>> pcgraph.connected_components([(1, 2), (3, 3)]).write("parts.csv")
        >>> open("parts.csv").read().split()
        ['id,component', '1,1', '2,1', '3,3']
        """
        with using_storage(storage_options):
            self._write(path, resolve_threads(threads))

    def _write(self, path: PathLike, threads: int) -> None:
        from pcgraph._io.writer._files import check_writable
        from pcgraph._io.writer._names import check_table_name
        from pcgraph._io.writer._results import write_table

        check_table_name(path)
        check_writable(path)
        write_table(path, self._table(threads), threads)

    def __arrow_c_stream__(self, requested_schema: object = None) -> Any:
        """Give the rows of `write` to DuckDB, polars or whatever else reads Arrow."""
        arrow = import_extra("pyarrow", "parquet", "Passing a result as Arrow")
        threads = resolve_threads(None)
        columns = arrow_columns(self._table(threads), threads)
        return arrow.table(columns).__arrow_c_stream__(requested_schema)

    def __len__(self) -> int:
        """Count the rows that `write` writes."""
        return num_rows(self._table(1))

    def __bool__(self) -> bool:
        return True

    def _first_rows(self, count: int) -> Table:
        return rows_of(self._table(1), slice(count))

    def _preview(self) -> tuple[list[str], list[Sequence[str]], str]:
        """Return the columns' names, the first rows as text, and a line about the others."""
        table = self._first_rows(ROWS_SHOWN)
        columns = [map(_shown, looked_up(cells, 1).tolist()) for cells in table.values()]
        others = len(self) - num_rows(table)
        return [*table], [*zip(*columns, strict=True)], f"and {others:,} more" if others else ""

    def __repr__(self) -> str:
        names, rows, others = self._preview()
        return f"{self}\n{format_table(names, rows)}\n  {others}".rstrip() if rows else str(self)

    def _repr_html_(self) -> str:
        from html import escape

        def row(tag: str, cells: Sequence[str]) -> str:
            # A notebook would typeset whatever stands between two dollar signs.
            texts = (escape(cell).replace("$", "<span>$</span>") for cell in cells)
            return f"<tr>{''.join(f'<{tag}>{text}</{tag}>' for text in texts)}</tr>"

        names, rows, others = self._preview()
        body = "".join(row("td", cells) for cells in rows)
        return (
            f"<div><p>{escape(str(self).strip('<>'))}</p>"
            f"<table><thead>{row('th', names)}</thead><tbody>{body}</tbody></table>"
            f"{others and f'<p>{others}</p>'}</div>"
        )


def _shown(cell: object) -> str:
    return f"{cell:.8g}" if isinstance(cell, float) else caption(cell, LONGEST_CELL)
