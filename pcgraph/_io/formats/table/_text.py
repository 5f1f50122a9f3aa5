"""What tables of text share, whether their rows are delimited or JSON: the parallel parser."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._source import TableSource, Take
from pcgraph._io.reader._sections import Grammar, Lines, Scan, Sections
from pcgraph._io.reader.parser._sections import MOST_CELLS, Condition, Rows
from pcgraph._io.reader.parser._sink import Direction
from pcgraph.core._types import Array
from pcgraph.ids._texts import TextIds

_CELLS_PER_BAND = 1 << 20


class TextTable(TableSource):
    lines_stand_alone = True

    @abstractmethod
    def grammar(self, rows: Rows, plan: Plan) -> Rows | Grammar:
        """Add the table's own syntax to what the columns are for."""

    @abstractmethod
    def next_row(self) -> tuple[list[bytes], int]:
        """Split the row at which the text stands. Return its fields, if any, and its size."""

    def edges(self, plan: Plan) -> Sections[int]:
        # The parser knows only the file's own columns.
        if any(self.sample.own_width <= column < self.sample.width for column in plan.used):
            return (yield from super().edges(plan))
        if (conditions := self._own(plan.conditions)) is None:
            return 0
        rows = Rows(
            source=plan.source[0],
            source_rest=plan.source[1:],
            target=plan.target[0],
            target_rest=plan.target[1:],
            weight=plan.weight,
            reverse_weight=plan.reverse,
            kind=plan.kind,
            spare=plan.spare,
            conditions=conditions,
        )
        direction = Direction.ONE_WAY if plan.kind is None else Direction.BY_ROW
        return int((yield Lines(self.grammar(rows, plan), direction)).rows)

    def vertices(self, columns: Sequence[int], side: int) -> Sections[int]:
        first, *rest = columns
        rows = Rows(None, first, first, source_rest=(*rest,), has_edges=False, side=side)
        yield Lines(self.grammar(rows, Plan(source=(first,), target=(first,))))
        return 0

    def scan(
        self, columns: Sequence[int], conditions: Sequence[Condition], take: Take
    ) -> Sections[int]:
        from pcgraph._io.formats.table._batches import RowBatch
        from pcgraph._io.formats.table._values import Cells, constant

        if (conditions := self._own(conditions)) is None:  # type: ignore[assignment]
            return 0
        sample, text = self.sample, self.text
        own = [column for column in dict.fromkeys(columns) if column < sample.own_width] or [0]

        def batch_of(offsets: Array, texts: Sequence[TextIds]) -> RowBatch:
            cells = {c: Cells(x, is_typed=False) for c, x in zip(own, texts, strict=True)}
            for column, (_, value) in enumerate(self.request.partition, sample.own_width):
                cells[column] = constant(value, len(offsets))
            return RowBatch(text.name, sample.names, cells, offsets, text.line_at, text.name_at)

        if len(own) <= MOST_CELLS:
            rows = Rows(None, own[0], own[0], cells=(*own,), conditions=(*conditions,))
            grammar = self.grammar(rows, Plan(source=(own[0],), target=(own[:2][-1],)))
            count: int = yield Scan(grammar, lambda *found: take(batch_of(*found)))
            return count
        own, count = [*dict.fromkeys([*own, *(x.column for x in conditions)])], 0
        while band := self._next_band(own):
            batch = batch_of(*band[:2])._replace(line_at=band[2].__getitem__)
            count += yield from take(batch.filtered(conditions))
        return count

    def _own(self, conditions: Sequence[Condition]) -> tuple[Condition, ...] | None:
        """Return the conditions on the file's own columns, or None if its keys fail the others."""
        keys = [x for x in conditions if x.column >= self.sample.own_width]
        if keys:
            from pcgraph._io.formats.table._batches import keys_pass

            if not keys_pass(self.request.partition, self.sample.own_width, keys, self.text.name):
                return None
        return tuple(condition for condition in conditions if condition not in keys)

    def _next_band(self, columns: list[int]) -> tuple[Array, list[TextIds], list[int]] | None:
        """Rows too wide for the parser are split one by one. Return their cells and their lines."""
        rows: list[list[bytes]] = []
        text, lines = self.text, []
        line, most = text.line_at(text.offset), _CELLS_PER_BAND // len(columns) + 1
        while len(rows) < most and text.peek(1):
            fields, size = self.next_row()
            if any(fields):
                rows.append([fields[column] for column in columns])
                lines.append(line)
            line += text.peek(size).count(b"\n")
            text.skip(size)
        cells = TextIds.pack([cell for column in zip(*rows, strict=True) for cell in column])
        count = len(rows)
        texts = [cells[at * count : (at + 1) * count] for at in range(len(columns))]
        return (np.arange(count), texts, lines) if rows else None
