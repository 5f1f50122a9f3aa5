"""What the tables of other libraries share. Each library's adapter only hands over its columns."""

import contextlib
import functools
from abc import abstractmethod
from collections.abc import Collection, Generator, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, TypeAlias

from pcgraph._io.formats._format import Request
from pcgraph._io.formats.table._batches import RowBatch
from pcgraph._io.formats.table._labels import may_be_small_matrix
from pcgraph._io.formats.table._meaning import type_says_undirected
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import PROFILE_ROWS, Sample
from pcgraph._io.formats.table._source import TableSource, Take
from pcgraph._io.formats.table._values import Cells, spelled
from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.reader._sections import Arrays, Coded, Sections
from pcgraph._io.reader.parser._sections import Condition
from pcgraph._io.reader.parser._sink import Direction
from pcgraph._io.reader.sources._text import StreamedText
from pcgraph.core._errors import UsageError, locate
from pcgraph.core._flags import option
from pcgraph.core._memory import available_memory
from pcgraph.core._report import Phase
from pcgraph.core._text import quote
from pcgraph.core._threads import resolve_threads
from pcgraph.ids._texts import TextIds

# Batches that can be decoded apart from all others, such as those of a row group.
Run: TypeAlias = Iterator[RowBatch]

BATCH_ROWS = 1 << 18
CODED_BATCH_ROWS = 1 << 22  # A category is hashed once for each batch that uses it.
# Decoded batches that wait for their turn may take this much, and more with many threads.
_BYTES_AHEAD = 48 << 20
_MOST_DECODERS = 16
_TEXT_OPTIONS = (
    "header",
    "delimiter",
    "quoting",
    "member",
    "input_format",
    "encoding",
    "id_attribute",
)


class Frame(TableSource):
    """An adapter sets these attributes, and then calls this class's `__init__`."""

    name: str
    names: list[str]  # Numbers, if the columns have no names.
    index: Collection[int] = ()  # The columns that are levels of an index.
    has_row_labels = False  # One more column follows those in `names`: an index with no name.
    top_name = ""
    is_encoded = False  # Even its numbers take time to decode.
    follows_kind = False  # Otherwise each row is one arc, whatever a column says.
    num_rows: int | None = None
    num_bytes: int | None = None

    def __init__(self, request: Request) -> None:
        super().__init__(StreamedText(self.name, (block for block in [b""])), request)
        self.text.size, self.is_empty = self.num_bytes, self.num_rows == 0
        self._head = functools.cache(self.head)
        sample = Sample(
            self.names,
            len(self.names),
            lambda column: spelled(self._head(column)),
            is_whole=self.num_rows is not None and self.num_rows <= PROFILE_ROWS,
            index=self.index,
            is_numeric=lambda column: self._head(column).holds_numbers,
        )
        sample.has_row_labels, sample.top_name = self.has_row_labels, self.top_name
        self.sample = sample.with_keys(request.partition)

    @abstractmethod
    def head(self, column: int) -> Cells:
        """Return a column's first `PROFILE_ROWS` cells."""

    @abstractmethod
    def runs(self, columns: Sequence[int], conditions: Sequence[Condition]) -> Iterator[Run]:
        """Yield these columns in order, with or without the rows that fail the conditions.

        Another thread may go through each run.
        """

    def release(self) -> None:
        """Give back the memory that decoding took."""

    def refuse_options_for_text(self, options: ReadOptions) -> None:
        for name in _TEXT_OPTIONS:
            if options.get(name) not in (None, "auto", "matrix", "parquet"):
                reason = f"{option(name)} says how to read text, not a table"
                raise UsageError(locate(reason, self.name))

    def settle(self, plan: Plan, is_guessed: bool) -> Plan:
        sample = self.sample
        for weight in (c for c in (plan.reverse, plan.weight) if c is not None):
            if sample[weight].values and not sample.holds_numbers(weight):
                problem = f"the weights in {quote(sample.names[weight])} are not numbers"
                plan = plan._replace(weight=None, reverse=None, problem=problem)
        if not self.follows_kind:
            if self.request.follows_direction and not plan.sides:
                plan = plan.doubting(type_says_undirected(sample, plan.kind))
            plan = plan._replace(kind=None)
        if is_guessed and self.num_rows == sample.width == 3 and self.may_be_matrix:
            rows = list(zip(*(sample[column].cells for column in range(3)), strict=True))
            plan = plan.doubting(None if sample.is_named else may_be_small_matrix(rows))
        return plan

    def describe(self, plan: Plan) -> str:
        return f"{self.summary}, header ({plan._replace(names=(*self.sample.names,)).describe()})"

    def first_rows(self, count: int) -> list[str]:
        cells = (self.sample[column].cells[:count] for column in range(min(self.sample.width, 20)))
        return [", ".join(row) for row in zip(*cells, strict=False)]

    def edges(self, plan: Plan) -> Sections[int]:
        if any(end < len(self.names) and self._head(end).is_text for end in plan.ends):
            nothing = TextIds.pack([])  # Even with no rows, the ids keep their type.
            way = Direction.ONE_WAY if plan.kind is None else Direction.BOTH_WAYS
            yield Arrays(nothing, nothing, None, way, self.request.options.get("ids") != "int")
        return (yield from super().edges(plan))

    def scan(
        self, columns: Sequence[int], conditions: Sequence[Condition], take: Take
    ) -> Sections[int]:
        columns, count = [*dict.fromkeys([*columns, *(x.column for x in conditions)])], 0
        phase = Phase("reading rows", self.num_rows, "row")
        with phase, contextlib.closing(self._decoded(columns, conditions)) as batches:
            for batch in batches:
                if len((kept := batch.filtered(conditions)).places):
                    count += yield from take(kept)
                phase.advance(len(batch.places))
        self.text.offset = (self.num_bytes or 0) // (self.request.ranks if self.is_divided else 1)
        return count

    def _decoded(
        self, columns: list[int], conditions: Sequence[Condition]
    ) -> Generator[RowBatch, None, None]:
        # Importing the library may have used up the address space that the threads counted on.
        threads = resolve_threads(min(self.text.threads, _MOST_DECODERS))
        runs = self.runs(columns, conditions)
        is_slow = self.is_encoded or any(self._head(column).is_text for column in columns[:2])
        if threads > 1 and is_slow and (self.num_rows or 0) > BATCH_ROWS:
            from pcgraph._io.formats.frames._ahead import read_ahead

            room = min(_BYTES_AHEAD * (1 + threads // 4), (available_memory() or 1 << 62) // 16)
            yield from read_ahead(runs, threads, _size_of, room)
        else:
            yield from chain.from_iterable(runs)
        self.release()


class SlicedFrame(Frame):
    """A table whose columns can be sliced with no copy: in one piece, or in several in turn."""

    first: Any  # The piece that the sample is from.
    rest: Iterable[Any] = ()

    @abstractmethod
    def column(self, piece: Any, number: int) -> Any:
        """Return a column of the library's own type."""

    @abstractmethod
    def cells(self, column: Any) -> Cells: ...

    def head(self, column: int) -> Cells:
        return self.cells(self.column(self.first, column)[:PROFILE_ROWS])

    def pieces(self, columns: Sequence[int]) -> Iterator[list[Any]]:
        for piece in chain([self.first], self.rest):
            yield [self.column(piece, number) for number in columns]

    def runs(self, columns: Sequence[int], conditions: Sequence[Condition]) -> Iterator[Run]:
        is_coded = any(isinstance(self._head(column).values, Coded) for column in columns[:16])
        done, size = 0, CODED_BATCH_ROWS if is_coded else BATCH_ROWS
        for piece in self.pieces(columns):
            for start in range(0, len(piece[0]), size):
                cut = [column[start : start + size] for column in piece]
                yield self._converted(dict(zip(columns, cut, strict=True)), done + start)
            done += len(piece[0])

    def _converted(self, columns: dict[int, Any], start: int) -> Run:
        cells = {number: self.cells(column) for number, column in columns.items()}
        count = next(iter(cells.values())).size
        yield RowBatch(self.name, self.names, cells, range(start, start + count))


def _size_of(batch: RowBatch) -> int:
    return sum(cells.num_bytes for cells in batch.columns.values())
