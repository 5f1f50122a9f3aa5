"""Turn a batch's columns into checked ids."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.core._types import Array, Flags
from pcgraph.formats.frames._table import Batch, CellError, EndColumn, Table
from pcgraph.ids._column import IdColumn, as_texts
from pcgraph.ids._texts import TextIds
from pcgraph.reader._options import ReadOptions, missing_option
from pcgraph.reader._sections import Coded

LONGEST_ID = 1 << 16


class End(NamedTuple):
    ids: EndColumn
    absent: Flags | None = None  # The rows that have no vertex here.

    @property
    def is_text(self) -> bool:
        return not isinstance(self.ids, np.ndarray)

    @property
    def num_bytes(self) -> int:
        if isinstance(self.ids, Coded):
            return self.ids.codes.nbytes + End(self.ids.names).num_bytes
        return (
            self.ids.data.nbytes + self.ids.offsets.nbytes
            if isinstance(self.ids, TextIds)
            else self.ids.nbytes
        )

    def spelled_out(self) -> IdColumn:
        return self.ids.names[self.ids.codes] if isinstance(self.ids, Coded) else self.ids


class IdReader:
    def __init__(self, table: Table, options: ReadOptions) -> None:
        self._table, self._missing = table, missing_option(options)
        self._refuses_text = options.get("ids") == "int"

    def end(self, batch: Batch, columns: dict[int, Any], numbers: Sequence[int]) -> End:
        """An id that is made of several columns is missing if any part is."""
        parts = [self._part(batch, columns[number], number) for number in numbers]
        if len(parts) == 1:
            return parts[0]
        from pcgraph.reader.parser._renaming import join_ids

        texts = [as_texts(part.spelled_out(), 1) for part in parts]
        masks = [part.absent for part in parts if part.absent is not None]
        masks += [_spelled_as(part, word) for part in texts for word in self._missing]
        return End(join_ids(texts, 1), np.logical_or.reduce(masks) if masks else None)

    def error(self, batch: Batch, number: int, row: int, reason: str) -> GraphFormatError:
        name = [*self._table.names, "index"][number]
        title = name if name.isdecimal() else quote(name)
        where = f"in row {batch.start + row} (counting from 0) of column {title}"
        return GraphFormatError(f"{where}, {reason}", batch.name)

    def _part(self, batch: Batch, column: Any, number: int) -> End:
        nulls = None
        if b"" in self._missing:
            column, nulls = self._table.without_nulls(column)
        try:
            ids = self._table.ids(column) if len(column) else np.empty(0, np.int64)
            if not isinstance(ids, np.ndarray):
                if self._refuses_text:
                    raise CellError(0, "expected an integer id, found text")
                ids = _only_used(ids) if isinstance(ids, Coded) else ids
                self._check_lengths(ids)
        except CellError as error:
            row = error.row if nulls is None else int(np.flatnonzero(~nulls)[error.row])
            reason = error.reason or f"the id is null. {_advice()}"
            raise self.error(batch, number, row, reason) from None
        return End(_with_gaps(ids, nulls), nulls) if nulls is not None and nulls.any() else End(ids)

    def _check_lengths(self, ids: TextIds | Coded) -> None:
        lengths = np.diff(as_texts(ids.names if isinstance(ids, Coded) else ids).offsets)
        least = int(b"" not in self._missing)
        if lengths.min() >= least and lengths.max() <= LONGEST_ID:
            return
        lengths = lengths[ids.codes] if isinstance(ids, Coded) else lengths
        row = int(np.argmax((lengths < least) | (lengths > LONGEST_ID)))
        fault = "longer than the limit of 64 KiB" if lengths[row] else f"empty. {_advice()}"
        raise CellError(row, f"the id is {fault}")


def _advice() -> str:
    return f"If such a row has no vertex there, pass {option('missing', '')}"


def _only_used(ids: Coded) -> Coded:
    """A category that no row has is no vertex."""
    is_used = np.zeros(len(ids.names), bool)
    is_used[ids.codes] = True
    if is_used.all():
        return ids
    return Coded((np.cumsum(is_used, dtype=np.int32) - 1).take(ids.codes), ids.names[is_used])


def _with_gaps(ids: EndColumn, nulls: Flags) -> EndColumn:
    """Put back the rows that were null, with ids that nothing reads."""

    def spread(values: Array) -> Array:
        whole = np.zeros(len(nulls), values.dtype)
        whole[~nulls] = values
        return whole

    if isinstance(ids, Coded):
        return Coded(spread(ids.codes), ids.names)
    if isinstance(ids, TextIds):
        return TextIds(
            np.append(ids.offsets[:1], spread(np.diff(ids.offsets))).cumsum(), ids.padded_bytes
        )
    return spread(ids)


def _spelled_as(ids: TextIds, word: bytes) -> Flags:
    found: Flags = np.diff(ids.offsets) == len(word)
    for position, byte in enumerate(word):
        found[found] = ids.padded_bytes[ids.offsets[:-1][found] + position] == byte
    return found
