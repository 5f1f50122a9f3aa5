"""JSON Lines: one edge on each line, as an object or an array. Its keys are a table's columns."""

import json
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pcgraph._io.formats._format import Head, Request
from pcgraph._io.formats.table import _vocabulary as known
from pcgraph._io.formats.table._format import EdgeTable
from pcgraph._io.formats.table._header import Expected, heads_rows
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import PROFILE_ROWS, Sample
from pcgraph._io.formats.table._text import TextTable
from pcgraph._io.reader._lines import SAMPLE_BYTES
from pcgraph._io.reader.parser._sections import Path, Records, Rows
from pcgraph._io.reader.sources._text import Text

if TYPE_CHECKING:
    from pcgraph._io.reader.sources._joined import FindRows

_MOST_CELLS = 200_000  # Of the sample, whose rows may all have keys of their own.
_DEEPEST_COLUMN = 4
_OBJECT = re.compile(rb'\{\s*"(?:[^"\\]|\\.)*+"\s*:')


class _Number(str):
    """A number keeps its spelling, by which the columns are judged."""


_DECODER = json.JSONDecoder(
    parse_int=_Number, parse_float=_Number, parse_constant=_Number, strict=False
)


class JsonLines(EdgeTable):
    def __init__(self, text: Text, request: Request) -> None:
        super().__init__(JsonRows(text, request, Expected()))

    @staticmethod
    def matches(head: Head) -> bool:
        return bool(_OBJECT.match(head.first_line)) or isinstance(_parsed(head.first_line), list)


class JsonRows(TextTable):
    takes = (*TextTable.takes, "header")

    def __init__(self, text: Text, request: Request, expected: Expected) -> None:
        super().__init__(text, request)
        self.summary = "rows" if text.is_derived else "JSON Lines"
        self._first_line = first = next(filter(None, text.lines()), b"")
        self.is_empty, self._are_arrays = not first, first.startswith(b"[")
        lines = text.peek_lines(2 * SAMPLE_BYTES)
        records = [x for line in lines.split(b"\n", PROFILE_ROWS)[:-1] if (x := self._record(line))]
        # If the first line is no row, the parser will say what is wrong with it.
        is_sound = isinstance(_parsed(first), dict | list)
        self._paths = [*dict.fromkeys(path for record in records for path in record)]
        if is_sound and len(self._paths) < 2 and expected.rows == "edges":
            raise text.error("a row needs two values, one for each end of its edge")
        if not is_sound:
            self._paths, records = [(0,), (1,)], []
        del records[max(1, _MOST_CELLS // max(1, len(self._paths))) :]
        rows = [[record.get(path, "") for path in self._paths] for record in records]
        names = [b".".join(path).decode() for path in self._paths if isinstance(path[0], bytes)]  # type: ignore[arg-type]
        if self._are_arrays and rows and heads_rows(rows, request.options, expected):
            names = rows.pop(0)
            text.skip_line()
        sample = Sample.of_rows(names, rows)
        sample.is_whole &= text.size is not None and text.offset + len(lines) >= text.size
        sample.is_quoted = lambda c: any(x and not isinstance(x, _Number) for x in sample[c].cells)
        self.sample = sample.with_keys(request.partition)

    def add_column(self, name: str) -> bool:
        """Read a key that the first rows lack. Return whether later rows could have it."""
        own = self.sample.own
        if own.is_whole or self._are_arrays:
            return False
        self._paths.append(tuple(name.encode(errors="replace").split(b".")))
        self.sample = Sample(
            [*own.names, name],
            own.width + 1,
            lambda column: own[column].cells if column < own.width else [""] * len(own[0].cells),
            is_whole=False,
            is_quoted=lambda column: column < own.width and own.is_quoted(column),
        ).with_keys(self.request.partition)
        return True

    def settle(self, plan: Plan, is_guessed: bool) -> Plan:
        """A weight that only later rows have must not be passed over in silence."""
        has_room = not self._are_arrays and self.sample.width == self.sample.own_width
        return plan._replace(spare=len(self._paths)) if has_room and plan.spare is None else plan

    def pinned(self) -> dict[str, object]:
        return {"header": bool(self.sample.header)} if self._are_arrays else {}

    def likeness(self) -> "FindRows | None":
        from pcgraph._io.formats.table._alike import json_like

        return json_like(self._first_line)

    def grammar(self, rows: Rows, plan: Plan) -> Records:
        late = {(spell(x).encode(),) for x in known.LENGTHS for spell in (str.lower, str.title)}
        return Records(rows, self._paths, self._are_arrays, sorted(late - {*self._paths}))

    def next_row(self) -> tuple[list[bytes], int]:
        line = self.text.peek_line()
        if (record := self._record(line)) is None and line.strip():
            raise self.text.error("expected a row of JSON that opens as the first does")
        cells = ((record or {}).get(path, "") for path in self._paths)
        return [cell.encode(errors="replace") for cell in cells], len(line)

    def _record(self, line: bytes) -> dict[Path, str] | None:
        record = _parsed(line)
        if self._are_arrays and isinstance(record, list):
            return {(position,): _cell(value) for position, value in enumerate(record)}
        is_object = isinstance(record, dict) and not self._are_arrays
        return dict(_cells(record, ())) if is_object else None


def _parsed(line: bytes) -> Any:
    try:
        return _DECODER.decode(line.decode(errors="replace"))
    except (ValueError, RecursionError):
        return None


def _cells(record: dict[str, Any], above: Path) -> Iterator[tuple[Path, str]]:
    """The keys of an inner object are columns too, named like `source.id`."""
    for key, value in record.items():
        path = (*above, key.encode(errors="replace"))
        if isinstance(value, dict) and len(path) < _DEEPEST_COLUMN:
            yield from _cells(value, path)
        else:
            yield path, _cell(value)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return "" if value == "NaN" else value
    if isinstance(value, list | dict):
        return "[...]"
    return "" if value is None else _Number(json.dumps(value))
