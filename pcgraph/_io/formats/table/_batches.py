"""Run a plan on a table that comes as batches of columns, and not as text to parse."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from pcgraph._io.formats._format import Request
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import Keys
from pcgraph._io.formats.table._values import (
    CellError,
    Cells,
    constant,
    ids_in,
    numbers_in,
    passing,
    spelled,
)
from pcgraph._io.reader._options import ReadOptions, missing_option
from pcgraph._io.reader._sections import Arrays, Coded, LoneVertices, Sections, UnusableWeights
from pcgraph._io.reader.parser._sections import Condition
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.core._types import Array, Flags
from pcgraph.ids._column import as_texts

LONGEST_ID = 1 << 16


class RowBatch(NamedTuple):
    """Some rows of a table."""

    name: str  # Of the table, or of the file that the rows are from.
    names: Sequence[str]  # Of all the table's columns.
    columns: dict[int, Cells]  # Those that were asked for.
    places: Array | range  # Of each row: its number from 0, or in text its offset.
    line_at: Callable[[int], int] | None = None  # For text, until the next batch.
    name_at: Callable[[int], str] | None = None  # If the text may be of several files.

    def take(self, rows: Flags) -> "RowBatch":
        if rows.all():
            return self
        kept, places = np.flatnonzero(rows), self.places
        return self._replace(
            columns={column: cells.take(kept) for column, cells in self.columns.items()},
            places=kept + places.start if isinstance(places, range) else places[kept],
        )

    def filtered(self, conditions: Sequence[Condition]) -> "RowBatch":
        for condition in conditions:
            with self.blaming(condition.column):
                self = self.take(passing(self.columns[condition.column], condition))
        return self

    def error(self, column: int, row: int, reason: str) -> GraphFormatError:
        place = int(self.places[row])
        if self.line_at:
            name = self.name_at(place) if self.name_at else self.name
            return GraphFormatError(reason, name, self.line_at(place))
        name = [*self.names, "index"][column]
        title = name if name.isdecimal() else quote(name)
        where = f"in row {place} (counting from 0) of column {title}"
        return GraphFormatError(f"{where}, {reason}", self.name)

    @contextmanager
    def blaming(self, column: int) -> Iterator[None]:
        try:
            yield
        except CellError as error:
            raise self.error(column, error.row, error.reason) from None


def keys_pass(keys: Keys, first: int, conditions: Sequence[Condition], name: str) -> bool:
    """Whether a file's partition keys, which are its columns from `first` on, meet these."""
    try:
        return all(passing(constant(keys[x.column - first][1], 1), x)[0] for x in conditions)
    except CellError as error:
        raise GraphFormatError(error.reason, name) from None


def end_of(batch: RowBatch, columns: Sequence[int], options: ReadOptions, may_lack: bool) -> Cells:
    """Return checked ids, with a null for no vertex. Several columns are joined into one."""
    missing = missing_option(options)
    parts = []
    for column in columns:
        with batch.blaming(column):
            parts.append(_checked_ids(batch.columns[column], options, may_lack or b"" in missing))
    if len(parts) == 1:
        return parts[0]
    from pcgraph._io.reader.parser._renaming import join_ids

    texts = [as_texts(part.spelled_out()) for part in parts]
    masks = [part.nulls for part in parts if part.nulls is not None]
    masks += [part.spelled(word) for part in texts for word in missing]
    return Cells(join_ids(texts), np.logical_or.reduce(masks) if masks else None)


def _checked_ids(cells: Cells, options: ReadOptions, may_lack: bool) -> Cells:
    advice = f"If such a row has no vertex there, pass {option('missing', '')}"
    if cells.nulls is not None and cells.nulls.any() and not may_lack:
        raise CellError(cells.nulls.argmax(), f"the id is null. {advice}")
    if cells.nulls is not None and cells.nulls.all():  # Nulls alone have no type.
        return Cells(np.zeros(cells.size, np.int64), cells.nulls)
    ids = ids_in(cells)
    if isinstance(ids, np.ndarray):
        return Cells(ids, cells.nulls)
    if cells.is_typed and options.get("ids") == "int":
        raise CellError(0, "expected an integer id, found text")
    ids = _only_used(ids, cells.nulls) if isinstance(ids, Coded) else ids
    lengths = np.diff(as_texts(ids.names if isinstance(ids, Coded) else ids).offsets)
    if lengths.min() > 0 and lengths.max() <= LONGEST_ID:
        return cells._replace(values=ids)
    lengths = lengths[ids.codes] if isinstance(ids, Coded) else lengths
    if lengths.max() > LONGEST_ID:
        raise CellError(lengths.argmax(), "the id is longer than the limit of 64 KiB")
    if not may_lack:
        raise CellError(lengths.argmin(), f"the id is empty. {advice}")
    return _checked_gaps(cells._replace(values=ids))


def _checked_gaps(cells: Cells) -> Cells:
    nulls, ids = cells.empty(), cells.values
    if nulls.all():
        return Cells(np.zeros(cells.size, np.int64), nulls)
    return Cells(_only_used(ids, nulls) if isinstance(ids, Coded) else ids, nulls, cells.is_typed)


def _only_used(ids: Coded, nulls: Flags | None) -> Coded:
    """A category that no row has is no vertex."""
    is_used = np.zeros(len(ids.names), bool)
    is_used[ids.codes if nulls is None else ids.codes[~nulls]] = True
    if is_used.all():
        return ids
    renumbered = (np.cumsum(is_used, dtype=np.int32) - 1).clip(0)
    return Coded(renumbered.take(ids.codes), ids.names[is_used])


def columns_of(plan: Plan, request: Request) -> list[int]:
    """List the columns that `edges_of` needs for this job."""
    weights = [plan.weight, plan.reverse, plan.spare]
    wanted = [plan.kind]
    wanted += weights if request.wants_weights or plan.reverse is not None else []
    return [*plan.source, *plan.target, *(column for column in wanted if column is not None)]


def edges_of(batch: RowBatch, plan: Plan, request: Request) -> Sections[int]:
    src, dst = (
        end_of(batch, columns, request.options, may_lack=end == plan.root_end)
        for end, columns in enumerate((plan.source, plan.target))
    )
    weights, reverse = (
        _weights(batch, column, request) if column in batch.columns else None
        for column in (plan.weight, plan.reverse)
    )
    if weights is not None and plan.weight is not None and reverse is None:
        for nulls in (end.nulls for end in (src, dst) if end.nulls is not None):
            weights = np.where(nulls, 0, weights)
        for row in np.flatnonzero(np.isnan(weights))[:1]:
            [cell] = spelled(batch.columns[plan.weight].take([row]))
            reason = (
                f"expected a weight, found {quote(cell)}" if cell else "the weight is null or NaN"
            )
            yield UnusableWeights(batch.error(plan.weight, row, reason))
    if plan.spare in batch.columns:
        for row in np.flatnonzero(~batch.columns[plan.spare].empty())[:1]:
            reason = "this row has a weight, but the first rows have none"
            yield UnusableWeights(batch.error(plan.spare, row, reason))
    is_text = any(end.is_text and end.is_typed for end in (src, dst))
    edges = Arrays(src.values, dst.values, weights, is_text=is_text, reverse_weights=reverse)
    if plan.kind is not None:
        words = (b"Undirected", b"undirected", b"UNDIRECTED")
        both_ways = passing(batch.columns[plan.kind], Condition(plan.kind, "=", words, "text", ""))
        edges = edges._replace(direction=both_ways)
    count: int = yield edges._replace(absent=(src.nulls, dst.nulls))
    return count


def vertices_of(
    batch: RowBatch, columns: Sequence[int], side: int, request: Request
) -> Sections[int]:
    end = end_of(batch, columns, request.options, may_lack=False)
    yield LoneVertices(
        (end if end.nulls is None else end.take(~end.nulls)).spelled_out(), side=side
    )
    return 0


def _weights(batch: RowBatch, column: int, request: Request) -> Array:
    """A float32 that equals a threshold in float32 must equal it in float64 too."""
    cells = batch.columns[column]
    if cells.is_text and cells.is_typed and not cells.empty().all():
        name = quote(batch.names[column])
        raise GraphFormatError(f"the weights in {name} are not numbers", batch.name)
    narrow = numbers_in(cells)
    weights = narrow.astype(np.float64, copy=False)
    with np.errstate(over="ignore"):
        for threshold in sorted(request.thresholds) if narrow is not weights else ():
            weights[(narrow == np.float32(threshold)) & (weights < threshold)] = threshold
    return weights
