"""Know a file's format by its content."""

import contextlib
from typing import cast

from pcgraph.core._errors import UsageError, check_choice
from pcgraph.core._flags import option
from pcgraph.formats._foreign import foreign_format, is_binary
from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats._registry import EDGE_LIST, load
from pcgraph.formats._registry import FORMATS as FORMATS
from pcgraph.reader._lines import MARKS, content_lines, is_hashtags
from pcgraph.reader._options import TABLE_OPTIONS, ReadOptions, is_default
from pcgraph.reader.sources._text import Text

HEAD_BYTES = 1 << 16


def open_format(text: Text, request: Request) -> Format:
    options = request.options
    head = _head_of(text)
    table_options = [name for name in TABLE_OPTIONS if options.get(name) is not None]
    if (name := options.get("input_format")) is not None:
        check_choice("the input format", name, FORMATS)
    kind = load(FORMATS[name].reader) if name else _detected(head, bool(table_options))
    if kind is None and (other := foreign_format(head)):
        how = " from a stream or an archive: give the file's own path" if other == "Parquet" else ""
        raise text.file_error(f"this is {other}, which pcgraph does not read{how}")
    kind = kind or load(EDGE_LIST)
    if not kind.is_binary and is_binary(head):
        raise text.file_error("this is a binary file, not a graph in a text format")
    if (inner := kind.unwrap(text, request)) is not None:
        left = {**options, "input_format": None, "member": None}
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(inner.close)
            wrapped = open_format(inner, request._replace(options=cast("ReadOptions", left)))
            on_failure.pop_all()
        return wrapped
    part: Format = kind(text, request)
    for name in (*TABLE_OPTIONS, "weight_column", "bipartite", "missing"):
        is_idle = name == "bipartite" and not options.get(name)
        if not (is_idle or is_default(name, options.get(name)) or name in kind.takes):
            raise UsageError(f"{option(name)} is for tables, and {text.name} is {part.summary}")
    if options.get("member") is not None and "member" not in kind.takes:
        raise UsageError(f"{option('member')} is for archives, and {text.name} is {part.summary}")
    return part


def _detected(head: Head, is_table: bool) -> type[Format] | None:
    for entry in FORMATS.values():
        if entry.clue is not None and entry.clue(head):
            kind: type[Format] = load(entry.reader)
            if not (is_table and kind.is_known_by_shape) and kind.matches(head):
                return kind
    return None


def _head_of(text: Text) -> Head:
    size = HEAD_BYTES
    while True:
        data = text.peek(size)
        is_whole_file = len(data) < size
        if is_whole_file or size >= 64 * HEAD_BYTES or _shows_content(data):
            lines = list(map(bytes.strip, data.split(b"\n")[:-1]))
            if any(mark in data for mark in MARKS):
                lines = [line for line in lines if not line.startswith(MARKS)]
            return Head(data, lines, is_whole_file, text.extension)
        size *= 4


def _shows_content(data: bytes) -> bool:
    lines = data[: data.rfind(b"\n") + 1]
    return bool(content_lines(lines, 1)) or is_hashtags(lines)
