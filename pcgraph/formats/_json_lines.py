"""JSON Lines: one edge on each line, as an object or an array. Its keys are a table's columns."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats.table._cells import cells_in, is_id_number
from pcgraph.formats.table._choice import Columns, choose_columns
from pcgraph.formats.table._names import names_both_ends
from pcgraph.reader._lines import SAMPLE_BYTES
from pcgraph.reader._sections import Lines, Sections
from pcgraph.reader.parser._sections import Path, Records, Rows
from pcgraph.reader.parser._sink import Direction

_SAMPLE_ROWS = 300
_MOST_CELLS = 200_000  # Of the sample, whose rows may all have keys of their own.
_DEEPEST_COLUMN = 4
_OBJECT = re.compile(rb'\{\s*"(?:[^"\\]|\\.)*+"\s*:')
# Numbers keep their spelling, by which the columns are judged.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)


class JsonLines(Format):
    takes = ("header", "columns", "weight_column", "bipartite", "missing")
    lines_stand_alone = True
    summary = "JSON Lines"
    columns = Columns()
    names: list[str]
    paths: list[Path]

    @staticmethod
    def matches(head: Head) -> bool:
        return bool(_OBJECT.match(head.first_line)) or isinstance(_parsed(head.first_line), list)

    def read_header(self, request: Request) -> None:
        first = self.next_line(comments=())
        self.is_empty, self.are_arrays = not first, first.startswith(b"[")
        self.names, self.paths = [], [(0,), (1,)]
        if not isinstance(_parsed(first), dict | list):
            return  # The parser will say what is wrong with it.
        header = self._take_header(_parsed(first)) if self.are_arrays else []
        records = list(self._sample())
        self.paths = list(dict.fromkeys(path for record in records for path in record))
        if self.are_arrays:
            self.paths += [(position,) for position in range(len(self.paths), len(header))]
            self.names = header and header + [""] * (len(self.paths) - len(header))
        else:
            self.names = [b".".join(path).decode() for path in self.paths]  # type: ignore[arg-type]
        if len(self.paths) < 2:
            raise self.text.error("a row needs two values, one for each end of its edge")
        del records[max(1, _MOST_CELLS // len(self.paths)) :]
        self._choose([[record.get(path, "") for path in self.paths] for record in records])

    def sections(self) -> Sections[int]:
        columns, paths = self.columns, self.paths
        # A weight that only later rows have must not be passed over in silence.
        has_spare = not (self.are_arrays or (b"weight",) in paths)
        rows = Rows(
            source=columns.source[0],
            source_rest=columns.source[1:],
            target=columns.target[0],
            target_rest=columns.target[1:],
            weight=columns.weight,
            reverse_weight=columns.reverse,
            kind=columns.kind,
            spare=len(paths) if has_spare else None,
        )
        grammar = Records(rows, [*paths, (b"weight",)], self.are_arrays)
        direction = Direction.ONE_WAY if columns.kind is None else Direction.BY_ROW
        return int((yield Lines(grammar, direction)).rows)

    def _take_header(self, first: list[Any]) -> list[str]:
        """Rows that are arrays may follow one that has the columns' names."""
        names = [_cell(value) for value in first]
        has_header = self.request.options.get("header")
        if not (names_both_ends(names) if has_header is None else has_header):
            return []
        self.text.skip_line()
        return names

    def _sample(self) -> Iterator[dict[Path, str]]:
        for line in self.text.peek_lines(2 * SAMPLE_BYTES).split(b"\n", _SAMPLE_ROWS)[:-1]:
            record = _parsed(line)
            if self.are_arrays and isinstance(record, list):
                yield {(position,): _cell(value) for position, value in enumerate(record)}
            elif not self.are_arrays and isinstance(record, dict):
                yield dict(_cells(record, ()))

    def _choose(self, rows: list[list[str]]) -> None:
        previous = self.request.previous
        if isinstance(previous, JsonLines) and self._continues(previous):
            self.names, self.paths, self.columns = previous.names, previous.paths, previous.columns
        else:
            self.columns = choose_columns(self.names, rows, self.request, self.text.name)
            ids = cells_in(rows[:1], *self.columns.ends)
            self.begins_with_integers = not self.columns.is_joined and all(map(is_id_number, ids))
        columns = self.columns
        self.has_weights, self.weight_problem = columns.weight is not None, columns.problem
        self.sides, self.other_columns = columns.sides, columns.others(self.names)
        kind = "rows" if self.text.is_derived else "JSON Lines"
        self.summary = f"{kind} ({columns.describe(self.names)})"

    def _continues(self, previous: "JsonLines") -> bool:
        """The parts of one export are read alike, whatever their first rows suggest."""
        if previous.is_empty or {*self.paths} != {*previous.paths}:
            return False
        return not (self.are_arrays and self.names and self.names != previous.names)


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
    return "" if value is None else json.dumps(value)
