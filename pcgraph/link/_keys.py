"""One key: its cells as values, the records that share each, and its commonest."""

import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from pcgraph._io.formats.table._batches import RowBatch
from pcgraph._io.formats.table._sample import title_of
from pcgraph._io.formats.table._values import (
    CellError,
    Cells,
    cells_of,
    coded,
    ids_in,
    objects,
    spelled,
)
from pcgraph._io.reader._options import ReadOptions, missing_option
from pcgraph._io.reader._sections import Coded
from pcgraph._io.reader.parser._id_rules import NULL_WORDS
from pcgraph.core._errors import warn
from pcgraph.core._flags import option
from pcgraph.core._memory import require_memory
from pcgraph.core._text import quote
from pcgraph.core._types import Array, Flags, Vertices
from pcgraph.ids._column import IdColumn, as_texts
from pcgraph.ids._texts import TextIds
from pcgraph.link._values import ValueTable, parts_of
from pcgraph.unionfind._sets import UnionFind, unite_arrays

VALUES_SHOWN = 3
ROWS_CHECKED = 10_000  # The first, for words such as NA.
MOST_LOAD, USUAL_LOAD = 0.75, 0.62
FEWEST_PAIRS_SORTED = 1 << 22
_SPELLED = (str, int, float, Decimal, datetime.date, datetime.time, np.number, np.bool_)


class Common(NamedTuple):
    """A value, as the table holds it, and how many rows or records have it."""

    value: bytes
    count: int  # type: ignore[assignment]

    @property
    def text(self) -> bytes:
        return b"+".join(parts_of(self.value))


def commonest_first(values: Sequence[Common]) -> list[Common]:
    return sorted(values, key=lambda each: (-each.count, each.value))


class Key:
    """With no `sets`, nothing is united until `settle`, when each value's records are known."""

    def __init__(
        self, sets: UnionFind | None, options: ReadOptions, secret: bytes, threads: int
    ) -> None:
        self.table = ValueTable(secret, threads)
        self._sets, self._options, self._threads = sets, options, threads
        self._pairs = [np.empty(0, np.uint64)]  # A value's handle, over a record after its first.
        self._unsorted = self._rows_checked = 0

    def add(
        self,
        batch: RowBatch,
        columns: Sequence[int],
        records: Vertices,
        share_read: float | None,
        lists_firsts: bool,
    ) -> Array | None:
        """Return what `ValueTable.add` does."""
        parts, masks = [], []
        for column in columns:
            with batch.blaming(column):
                cells = _comparable(batch.columns[column])
            masks += [] if cells.nulls is None else [cells.nulls]
            held = cells.values
            codes, values = held if isinstance(held, Coded) else (None, held)
            for word in filter(None, missing_option(self._options)):
                masks.append(_spelled_as(values, word)[slice(None) if codes is None else codes])
            if isinstance(values, TextIds) and self._options.get("fold_ids"):
                from pcgraph._io.reader.parser._respelling import fold_texts

                values = fold_texts(values, self._threads)
            parts.append((values, codes))
            if self._rows_checked < ROWS_CHECKED and self._sets is not None:
                self._doubt_null_words(batch, column, cells, records)
        self._rows_checked += len(records)
        self._make_room(len(records), share_read)
        handles = self.table.add(
            parts,
            np.logical_or.reduce(masks) if masks else None,
            records,
            self._sets,
            drops_point=self._options.get("ids") != "text",
            lists_firsts=lists_firsts,
        )
        self._keep(handles, records)
        return handles

    def adopt(self, values: TextIds, records: Vertices, rows: Array) -> None:
        """Add the values of other tables, each with a record and a count of rows."""
        self._make_room(len(records), 1)
        self._keep(
            self.table.add([(values, None)], None, records, self._sets, counts=rows), records
        )

    def later_records(self) -> tuple[Array, Vertices]:
        """Return handles, ascending, each with a record that was not its first."""
        pairs, self._pairs = self._pairs, []
        return _unpacked(_distinct(pairs))

    def settle(
        self, sets: UnionFind, vertex_of: Vertices | None, most: int | None
    ) -> tuple[Array, Array]:
        """Unite the records of each value, unless it has more than `most`.

        Return the handles of those that have, and their counts.
        """
        handles, records = self.later_records()
        values = handles[_run_starts(handles)]
        handles = np.concatenate([values, handles])
        records = np.concatenate([self.table.facts(values)[0], records])
        # An id can have two codes, so it is the vertices that must be counted.
        vertices = records if vertex_of is None else vertex_of[records]
        handles, vertices = _unpacked(_distinct([_packed(handles, vertices)]))
        starts = _run_starts(handles)
        counts = np.diff(starts, append=len(handles))
        is_hub = counts > (len(handles) if most is None else most)
        firsts = np.repeat(np.where(is_hub, np.int32(-1), vertices[starts]), counts)
        links = np.flatnonzero((firsts >= 0) & (firsts != vertices))
        unite_arrays(sets, firsts[links], vertices[links], self._threads)
        return values[is_hub], counts[is_hub]

    def listed(self, handles: Array, counts: Array) -> list[Common]:
        values = self.table.values(handles)
        return commonest_first(
            [Common(values.bytes_at(i), n) for i, n in enumerate(counts.tolist())]
        )

    def commonest(self) -> list[Common]:
        """List the values that the most rows have, if more than one row has."""
        handles = self.table.commonest()
        return self.listed(handles, self.table.facts(handles)[1])[:VALUES_SHOWN]

    def _doubt_null_words(
        self, batch: RowBatch, column: int, cells: Cells, records: Vertices
    ) -> None:
        """A word such as NA joins strangers. A limit on records is the other cure."""
        rows = np.arange(min(cells.size, ROWS_CHECKED))
        rows = rows if cells.nulls is None else rows[~cells.nulls[: len(rows)]]
        if self._options.get("ids") == "text" or not cells.is_text or not len(rows):
            return
        texts = as_texts(cells.take(rows).spelled_out())
        for word in (x for x in NULL_WORDS if x not in missing_option(self._options)):
            if len({*records[rows[texts.spelled(word)]].tolist()}) > 1:
                self._rows_checked = ROWS_CHECKED
                warn(
                    f"{batch.name}: {quote(word)} in {title_of([column], batch.names)} joins all "
                    f"the records that have it. If it means that there is no value, pass "
                    f"{option('missing', word.decode())}; if it is one, {option('ids', 'text')}."
                )
                return

    def _make_room(self, rows: int, share_read: float | None) -> None:
        """Rehashing is dear, so the table grows toward the size that the rows so far foretell."""
        size, capacity = len(self.table), self.table.capacity
        if size + rows < MOST_LOAD * capacity:
            return
        foretold = min((size + rows / 2) / (share_read or 1) / USUAL_LOAD, 8 * capacity)
        capacity = min(int(max(foretold, 2 * capacity, (size + rows) / USUAL_LOAD + 8)), 1 << 32)
        # The entries that will fill it take at least as much again.
        require_memory(16 * capacity, f"room for {int(MOST_LOAD * capacity):,} values of a key")
        self.table.resize(capacity)

    def _keep(self, handles: Array | None, records: Vertices) -> None:
        """Repeats are dropped now and then, so that memory follows the records and not the rows."""
        if handles is None:
            return
        rows = np.flatnonzero(handles)
        self._pairs.append(_packed(handles[rows], records[rows]))
        self._unsorted += len(rows)
        if self._unsorted > max(FEWEST_PAIRS_SORTED, len(self._pairs[0])):
            self._pairs, self._unsorted = [_distinct(self._pairs)], 0


def _comparable(cells: Cells) -> Cells:
    """Return integers or text. Dates, fractions and the like are spelled as a CSV has them."""
    values, nulls = cells.values, cells.nulls
    if nulls is not None and nulls.all():  # Nulls alone have no type.
        return Cells(np.zeros(cells.size, np.int64), nulls)
    try:
        return cells._replace(values=ids_in(cells))
    except CellError as error:
        assert isinstance(values, np.ndarray)
        if values.dtype.kind == "f":
            sizes = np.abs(values if nulls is None else np.where(nulls, 0, values))
            for row in np.flatnonzero(sizes >= 2.0 ** (np.finfo(values.dtype).nmant + 1))[:1]:
                reason = f"the value {values[row]} is a float too large to be exact"
                raise CellError(row, reason) from None
        if values.dtype == object:
            for row in (row for row, x in enumerate(values) if not isinstance(x, _SPELLED)):
                kind = type(values[row]).__name__
                raise CellError(row, f"a key must be one plain value, not {kind}") from None
            if "Unicode" in error.reason:
                raise
            distinct, codes = values, np.arange(len(values))
        else:
            distinct, codes = np.unique(values, return_inverse=True)
    words = spelled(Cells(distinct))
    words = [word.lower() for word in words] if values.dtype == bool else words
    return coded(codes.astype(np.int32), cells_of(objects(words)), nulls)


def _spelled_as(values: IdColumn, word: bytes) -> Flags:
    is_integer = re.fullmatch(rb"0|-?[1-9]\d{0,19}", word)
    if not isinstance(values, TextIds):
        return values == int(word) if is_integer else np.zeros(len(values), bool)
    return (
        values.spelled(word) | values.spelled(word + b".0") if is_integer else values.spelled(word)
    )


def _packed(handles: Array, records: Vertices) -> Array:
    pairs = np.empty((len(handles), 2), np.uint32)
    pairs[:, 0], pairs[:, 1] = records, handles
    return pairs.view(np.uint64).ravel()


def _unpacked(pairs: Array) -> tuple[Array, Vertices]:
    return (pairs >> np.uint64(32)).astype(np.uint32), pairs.astype(np.int32)


def _distinct(arrays: list[Array]) -> Array:
    """The list is emptied, which frees its arrays."""
    pairs = np.concatenate(arrays)
    arrays.clear()
    pairs.sort()
    return pairs[_run_starts(pairs)]


def _run_starts(ascending: Array) -> Array:
    is_start = np.ones(len(ascending), bool)
    np.not_equal(ascending[1:], ascending[:-1], out=is_start[1:])
    return np.flatnonzero(is_start)
