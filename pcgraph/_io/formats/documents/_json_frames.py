"""A table that is saved as one JSON object: by pandas in any `orient`, by column, or in a wrapper.

Each is turned into the CSV or the JSON Lines of the same table.
"""

import contextlib
import itertools
import json
import re
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from pcgraph._io.formats.documents._json_values import JsonValues
from pcgraph._io.formats.documents._limits import BATCH_BYTES, BATCH_RECORDS
from pcgraph._io.formats.documents._spool import Spool
from pcgraph._io.formats.documents._unwrapping import NumberedRows, csv_cell, text_of_rows
from pcgraph._io.formats.table._names import names_ends, says_id, words_of
from pcgraph._io.reader.sources._text import StreamedText, Text, derived_text
from pcgraph.core._memory import require_memory
from pcgraph.core._text import quote

ONE_ROW = ".jsonl"  # The extension of a lone object that is known to be a row.
MOST_COLUMNS = 1000
_CELLS_PER_BATCH = 256  # Each column holds one.
_ADVICE = "Save a frame with to_json(orient='records'), and a graph with networkx.node_link_data."


class _Member(NamedTuple):
    """What the survey finds under a key of the outermost object."""

    opening: str
    first: list[Any]  # Its first keys or items.
    are_records: bool  # Whether those are objects or arrays themselves, or lead to such.


def unwrap_object(text: Text, graph_keys: re.Pattern[bytes], is_one_line: bool) -> Text:
    """Return the table; or the same JSON, marked as derived, if it is no table.

    The keys may come in any order, so the text is copied, and surveyed before it is read.
    """
    with contextlib.ExitStack() as on_failure:
        file = on_failure.enter_context(text.file(seekable=True))
        table = None
        if not _has(file, graph_keys):
            table = _table_in(file, text, is_one_line)
        cleanup = on_failure.pop_all()

    def closing(items: Iterator[Any]) -> Any:
        with cleanup:
            yield from items

    if table is not None:
        return text_of_rows(text, closing(table[1]), "JSON object", table[0])
    same = derived_text(text, closing(_blocks_of(file)), "")
    same.remarks, same.extension = text.remarks, ONE_ROW if is_one_line else text.extension
    return same


def rows_of(values: JsonValues, kind: type) -> NumberedRows:
    """Yield an array's objects as JSON Lines, or its arrays as CSV: their first may be a header."""
    for row in values.items():
        if not isinstance(row, kind):
            expected = "an object" if kind is dict else "an array"
            found = quote(values.spelling())
            raise values.error(f"expected {expected} for each row, found {found}")
        if isinstance(row, list):
            line = _csv_line(itertools.chain.from_iterable(map(_without_attributes, row)))
        else:
            line = values.spelling().replace("\n", " ").replace("\r", " ") + "\n"
        yield values.line(), values.encoded(line)


def _without_attributes(value: object) -> list[object]:
    """NetworkX's edges end in their attributes, of which only the weight is a column."""
    if isinstance(value, dict):
        return [value["weight"]] if "weight" in value else []
    return [value]


def _csv_line(cells: Any) -> str:
    plain = (json.dumps(x) if isinstance(x, list | dict) else x if x == x else None for x in cells)
    return ",".join(map(csv_cell, plain)) + "\n"


def _blocks_of(file: IO[bytes]) -> Any:
    file.seek(0)
    while block := file.read(1 << 20):
        yield block


def _has(file: IO[bytes], pattern: re.Pattern[bytes]) -> bool:
    pairs = itertools.pairwise(itertools.chain([b""], _blocks_of(file)))
    return any(pattern.search(before[-256:] + block) for before, block in pairs)


def _values_of(file: IO[bytes], text: Text) -> JsonValues:
    return JsonValues(StreamedText(text.name, _blocks_of(file)))


def _survey(values: JsonValues) -> dict[str, _Member]:
    members = {}
    for key in itertools.islice(values.members(), MOST_COLUMNS + 1):
        opening, first, are_records = values.peek(), list[Any](), False
        if opening == "{":
            for inner in values.members():
                first += [inner] * (len(first) <= MOST_COLUMNS)
                are_records |= values.peek() in "[{"
                values.skip()
        elif opening == "[":
            for item in values.items():
                are_records |= isinstance(item, list | dict)
                first += [item] * (len(first) < (1 if are_records else MOST_COLUMNS + 1))
        else:
            values.skip()
        members[key] = _Member(opening, first, are_records)
    return members


def _table_in(file: IO[bytes], text: Text, is_one_line: bool) -> tuple[str, NumberedRows] | None:
    """Return the extension of the table's text, and its rows."""
    members = _survey(_values_of(file, text))
    values, keys = _values_of(file, text), list(members)
    openings = {member.opening for member in members.values()}
    lists = [key for key, x in members.items() if x.opening == "[" and x.are_records]
    if {"columns", "data"} <= members.keys() and members["data"].opening == "[":
        names = members["columns"].first
        return ".csv", _rows_under(values, "data", list, None if _count(names) else names)
    if len(lists) == 1 and not names_ends(keys) and (len(keys) == 1 or openings != {"["}):
        kind = type(members[lists[0]].first[0])
        if kind in (dict, list):
            return ".jsonl" if kind is dict else ".csv", _rows_under(values, lists[0], kind, None)
    if len(keys) > 1 and openings == {"["}:
        if names_ends(keys) or not _is_adjacency(members):
            return ".csv", _by_column(values, has_index=False)
    elif openings == {"{"}:
        inner = members[keys[0]].first
        if is_one_line and names_ends(keys) and any(says_id(words_of(key)) for key in inner):
            return None  # One row of JSON Lines, whose ends are objects.
        if names_ends(inner) or (_are_numbers(keys) and not _are_numbers(inner)):
            return ".jsonl", _by_row(values)
        if names_ends(keys) or (_are_numbers(inner) and not _are_numbers(keys)):
            return ".csv", _by_column(values, has_index=True)
        # Neither has names. An edge has two or three cells, and a table more edges than that.
        is_even = all(x.first == inner and not x.are_records for x in members.values())
        if is_even and _count(keys) and 1 < len(keys) <= 3 < len(inner):
            return ".csv", _by_column(values, has_index=True)
        if is_even and _count(inner) and 1 < len(inner) <= 3 < len(keys):
            return ".jsonl", _by_row(values)
    else:
        return None
    raise text.file_error(
        "cannot tell whether the keys of this one object are a table's columns, its rows, or "
        f"vertices with their neighbours. {_ADVICE}"
    )


def _is_adjacency(members: dict[str, _Member]) -> bool:
    """Lists of neighbours differ in length, or hold the keys."""
    lists = [member.first for member in members.values()]
    items = {str(item) for each in lists for item in each}
    is_even = len(set(map(len, lists))) == 1 and len(members) <= MOST_COLUMNS
    return (
        not is_even or not items.isdisjoint(members) or any(x.are_records for x in members.values())
    )


def _are_numbers(keys: list[Any]) -> bool:
    return all(re.fullmatch(r"-?\d+", str(key)) for key in keys)


def _count(keys: list[Any]) -> bool:
    """Whether these are the labels that pandas gives to what has none."""
    return sorted(map(str, keys)) == sorted(map(str, range(len(keys))))


def _rows_under(
    values: JsonValues, wanted: str, kind: type, names: list[Any] | None
) -> NumberedRows:
    if names:
        yield 1, values.encoded(_csv_line(map(str, names)))
    for key in values.members():
        if key == wanted:
            yield from rows_of(values, kind)
        else:
            values.skip()
    values.finish()


def _by_row(values: JsonValues) -> NumberedRows:
    for _ in values.members():
        if not isinstance(row := values.read(), dict):
            raise values.error(f"expected an object for each row, found {quote(values.spelling())}")
        cells = [row[key] for key in sorted(row, key=int)] if _count(list(row)) else row
        yield values.line(), json.dumps(cells).encode() + b"\n"
    values.finish()


def _by_column(values: JsonValues, has_index: bool) -> NumberedRows:
    """Cells meet by their keys. A row's line is that of its first cell."""
    with contextlib.closing(Spool[list[Any]]()) as spool:
        columns: dict[str, Iterator[tuple[Any, Any, int]]] = {}
        for name in values.members():
            if len(columns) == MOST_COLUMNS:
                raise values.error(f"the table has more than {MOST_COLUMNS:,} columns. {_ADVICE}")
            keys = values.members() if has_index else (n for n, _ in enumerate(values.positions()))
            cells, start = ((key, values.read(), values.line()) for key in keys), len(spool)
            while batch := list(itertools.islice(cells, _CELLS_PER_BATCH)):
                spool.append(batch)
            columns[name] = itertools.chain.from_iterable(map(spool.get, range(start, len(spool))))
        values.finish()
        names = sorted(columns, key=int) if _count(list(columns)) else list(columns)
        rows = _joined([columns[name] for name in names])
        first = list(itertools.islice(rows, 1))
        shows_index = not _are_numbers([key for key, _, _ in first])
        if not _count(names):
            yield 1, values.encoded(_csv_line([None] * shows_index + names))
        for key, row, line in itertools.chain(first, rows):
            yield line, values.encoded(_csv_line([key] * shows_index + row))


def _joined(columns: list[Iterator[tuple[Any, Any, int]]]) -> Iterator[tuple[Any, list[Any], int]]:
    """Columns that list their keys in one order hold nothing back."""
    waiting: dict[Any, tuple[int, dict[int, Any]]] = {}
    for count, cells in enumerate(itertools.zip_longest(*columns)):
        if count % BATCH_RECORDS == 0:
            require_memory(BATCH_BYTES, "reading the document")
        for position, cell in enumerate(cells):
            if cell is not None:
                key, value, line = cell
                line, row = waiting.setdefault(key, (line, {}))
                row[position] = value
                if len(row) == len(columns):
                    del waiting[key]
                    yield key, [row[x] for x in range(len(columns))], line
    for key, (line, row) in waiting.items():
        yield key, list(map(row.get, range(len(columns)))), line
