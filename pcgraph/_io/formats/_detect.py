"""Know a file's format by its content."""

import contextlib

from pcgraph._io.formats._foreign import foreign_format, is_binary, lookalike_format
from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats._registry import EDGE_LIST, load
from pcgraph._io.formats._registry import FORMATS as FORMATS
from pcgraph._io.reader._lines import MARKS, content_lines, is_hashtags
from pcgraph._io.reader._options import TABLE_OPTIONS, ReadOptions, is_default
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import UsageError, check_choice
from pcgraph.core._flags import option

HEAD_BYTES = 1 << 16
_ONE_SIDED = ("bipartite", False)


def open_format(text: Text, request: Request) -> Format:
    """Choose the text's format, and read its header."""
    options, head = request.options, _head_of(text)
    named = options.get("input_format")
    kind = _chosen(text, head, options)
    # A named text format may also be that of what a binary file wraps, such as a sheet.
    is_wrapped = named is not None and not kind.is_binary and is_binary(head)
    outer = (_detected(head, is_table=False) or kind) if is_wrapped else kind
    if (outer.is_binary or not is_binary(head)) and (inner := outer.unwrap(text, request, head)):
        left = options.copy()
        left["input_format"], left["member"] = named if is_wrapped else None, None
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(inner.close)
            wrapped = open_format(inner, request._replace(options=left))
            on_failure.pop_all()
        return wrapped
    if not kind.is_binary and is_binary(head):
        raise text.file_error("this is a binary file, not a graph in a text format")
    part = kind(text, request)
    _refuse_idle_options(part, options)
    if text.on_open is not None:
        text.on_open(part)
    return part


def unwrapped(text: Text, request: Request) -> Text:
    """Return the text that this one wraps, such as a workbook's sheet, or else itself."""
    head = _head_of(text)
    kind = _detected(head, is_table=False)
    request = request._replace(options={"member": request.options.get("member")})
    if kind and (inner := kind.unwrap(text, request, head)):
        return inner
    if is_binary(head):
        raise text.file_error("this is a binary file, not a table or a list")
    return text


def _chosen(text: Text, head: Head, options: ReadOptions) -> type[Format]:
    kind: type[Format] | None
    if (name := options.get("input_format")) is not None:
        check_choice("the input format", name, FORMATS)
        kind = load(FORMATS[name].reader)
    elif other := lookalike_format(head):
        raise text.file_error(other.refusal)
    else:
        kind = _detected(head, any(options.get(name) is not None for name in TABLE_OPTIONS))
    if kind is None and (other := foreign_format(head)):
        raise text.file_error(other.refusal)
    return (kind or load(EDGE_LIST)).reader_for(head)


def _refuse_idle_options(part: Format, options: ReadOptions) -> None:
    """An option that would be ignored in silence shows that the user expects another file."""
    for name in (
        *TABLE_OPTIONS,
        "weight_column",
        "bipartite",
        "missing",
        "member",
        "id_attribute",
        "where",
    ):
        value = options.get(name)
        if not (is_default(name, value) or name in part.takes or (name, value) == _ONE_SIDED):
            use = {"member": "archives", "id_attribute": "documents"}.get(name, "tables")
            raise UsageError(f"{option(name)} is for {use}, and {part.text.name} is {part.summary}")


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
