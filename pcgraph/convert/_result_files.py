"""Read back what a job's `-o` wrote, or a table like it: a column of ids, and their values."""

from __future__ import annotations

import contextlib
import csv
import io
import json
import os
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from pcgraph.convert._attributes import Attribute, positions_of, spread, typed
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._extras import import_extra
from pcgraph.core._text import count_of, printable, quote
from pcgraph.ids._column import IdColumn
from pcgraph.reader.sources._open import open_text
from pcgraph.reader.sources._text import Text

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
_REAL = re.compile(r"(?i)-?((0|[1-9][0-9]{0,16})(\.[0-9]*)?(e[+-]?[0-9]+)?|inf|nan)")
_BOOLEANS = {"true": True, "false": False}
_GUARD = re.compile(r"^'(?=[\s=+@-])")  # What .csv puts before a text that looks like a formula.


class ResultFile(NamedTuple):
    path: str
    ids: Sequence[Any]
    columns: dict[str, Attribute]


def read_result(path: str) -> ResultFile:
    with contextlib.closing(open_text(path, None)) as text:
        start = text.peek(64)
        if start.startswith(b"PAR1\x15"):
            parquet = import_extra("pyarrow.parquet", "parquet", "reading Parquet")
            try:
                columns = parquet.read_table(path).to_pydict()
            except ValueError as error:
                raise text.file_error(f"the Parquet file is damaged: {error}") from None
        else:
            columns = (
                _json_columns(text) if re.match(rb'\[?\s*\{\s*"|\[\s*\]', start) else _columns(text)
            )
    if len(columns) < 2:
        raise GraphFormatError("expected a column of ids, and their values beside it", path)
    ids = columns.pop(_id_name(list(columns)))
    if not all(isinstance(key, str | int) and not isinstance(key, bool) for key in ids):
        raise GraphFormatError("every row must have an id, which is text or a whole number", path)
    return ResultFile(path, ids, {name: typed(values) for name, values in columns.items()})


def attributes_in(files: Sequence[ResultFile], ids: IdColumn) -> dict[str, Attribute]:
    """Columns of one name in several files are told apart by the files' names."""
    names = [name for file in files for name in file.columns]
    attributes: dict[str, Attribute] = {}
    for file in files:
        positions = positions_of(file.ids, ids, printable(file.path))
        for column, values in file.columns.items():
            name = column if names.count(column) == 1 else f"{_stem_of(file.path)}_{column}"
            if name in attributes:
                raise GraphFormatError(f"another file also gives {quote(name)}", file.path)
            attributes[name] = spread(values, positions)
    return attributes


def _id_name(names: Sequence[str]) -> str:
    return next((name for name in names if name.lower() == "id"), names[0])


def _stem_of(path: str) -> str:
    return os.path.basename(path).partition(".")[0] or "value"


def _decoded(text: Text) -> str:
    data = b"".join(text.blocks())
    text.check_intact()
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise GraphFormatError("the text is not UTF-8", text.name, line) from None


def _json_columns(text: Text) -> dict[str, Sequence[Any]]:
    content = _decoded(text).strip()
    try:
        is_array = content.startswith("[")
        rows = json.loads(content if is_array else "[" + content.replace("\n", ",\n") + "]")
    except (ValueError, RecursionError) as error:
        reason = f"the JSON is damaged: {getattr(error, 'msg', error)}"
        raise GraphFormatError(reason, text.name, getattr(error, "lineno", None)) from None
    if not all(isinstance(row, dict) for row in rows):
        raise text.file_error("expected a JSON object for each vertex")
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def _columns(text: Text) -> dict[str, Sequence[Any]]:
    content = _decoded(text)
    first_line = re.sub(r'"[^"]*"', "", content[: 1 << 16]).partition("\n")[0]
    separator = next((mark for mark in "\t,;" if mark in first_line), " ")
    rows = _rows(content, separator, text.name)
    if separator == ",":
        rows = [[_GUARD.sub("", cell) for cell in row] for row in rows]
    if rows and _is_header(rows, separator):
        names = rows.pop(0)
        if len(set(names)) < len(names):
            raise GraphFormatError("two columns have the same name", text.name, 1)
    else:
        stem, width = _stem_of(text.name), len(rows[0]) if rows else 0
        names = ["", stem, *(f"{stem}_{number}" for number in range(2, width))][:width]
    absent = "-" if separator == " " else ""
    columns = {name: [row[i] for row in rows] for i, name in enumerate(names)}
    id_name = _id_name(names) if names else ""
    return {k: cells if k == id_name else _parsed(cells, absent) for k, cells in columns.items()}


def _rows(content: str, separator: str, path: str) -> list[list[str]]:
    stream = io.StringIO(content, newline="")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=separator == " ", strict=True)
    rows: list[list[str]] = []
    try:
        for row in filter(None, reader):
            if rows and len(row) != len(rows[0]):
                raise csv.Error(f"the row has {count_of(len(row), 'field')}, not {len(rows[0])}")
            rows.append(row)
    except csv.Error as error:
        raise GraphFormatError(str(error), path, reader.line_num) from None
    return rows


def _is_header(rows: list[list[str]], separator: str) -> bool:
    """Results have one unless blanks separate. Then, only words above numbers are one."""
    if separator != " ":
        return rows[0][0].lower() == "id" or not any(map(_REAL.fullmatch, rows[0]))
    has_only_words = not any(_REAL.fullmatch(cell) or cell == "-" for cell in rows[0])
    return has_only_words and all(_REAL.fullmatch(row[-1]) for row in rows[1:]) and len(rows) > 1


def _parsed(cells: list[str], absent: str) -> Sequence[Any]:
    present = set(cells) - {absent}
    convert: Any = str
    if all(map(_INTEGER.fullmatch, present)):
        convert = int
    elif all(map(_REAL.fullmatch, present)):
        convert = float
    elif all(cell.lower() in _BOOLEANS for cell in present):
        convert = {cell: _BOOLEANS[cell.lower()] for cell in present}.get
    return [None if cell == absent else convert(cell) for cell in cells]
