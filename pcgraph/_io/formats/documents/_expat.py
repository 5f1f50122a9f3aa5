"""Run expat over a document: its prolog, its body on several threads, and its errors."""

from __future__ import annotations

import codecs
import contextlib
import itertools
from collections import deque
from collections.abc import Iterator
from pyexpat import ErrorString, ExpatError, ParserCreate, errors
from typing import TYPE_CHECKING, NamedTuple

from pcgraph._io.formats.documents._elements import Elements
from pcgraph._io.formats.documents._limits import (
    CUT_OFF,
    LONGEST_TOKEN,
    TOO_LONG,
    window_size,
)
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._text import quote

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

_MOST_THREADS = 8  # Each holds a chunk.
_MOST_MISSES = 4  # Speculations that may fail in a row.
_LOOKBACK = 1 << 15
_ENDS_EARLY = (
    errors.XML_ERROR_NO_ELEMENTS,
    errors.XML_ERROR_UNCLOSED_TOKEN,
    errors.XML_ERROR_PARTIAL_CHAR,
    errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
)


class Root(NamedTuple):
    """Where the outermost element starts."""

    name: str
    line: int
    offset: int
    encoding: str | None  # As the prolog declares it.


def check_xml(text: Text) -> None:
    """Raise unless this is sound XML within the limits, which another parser may then be given."""
    root = find_root(text)
    text.skip(root.offset)
    elements = Elements(text.name, b"", root.line)
    elements.on_start = {root.name.encode(): lambda _: elements.skip()}
    try:
        for _ in parse_blocks(elements, text.blocks(window_size(text)), threads=1):
            pass
    finally:
        elements.on_start = {}  # The handler refers to its parser.


def parse_blocks(elements: Elements, blocks: Iterator[bytes], threads: int) -> Iterator[Elements]:
    """Parse a document, and yield after each chunk the parser that holds its nodes and edges.

    XML cannot be cut blindly: what looks like an edge may be in a comment or a nested graph. But
    if the parser stands between elements, and the next chunk proves to be whole elements, then
    it stands there again after that chunk. So threads parse the chunks ahead on speculation,
    and the first to fail goes to the document's own parser, which also finds every error.
    """
    threads = min(threads, _MOST_THREADS)
    chunks, waiting = _chunks(blocks), deque[bytes]()
    misses = stalled = 0
    with contextlib.ExitStack() as cleanup:
        pool = None
        while True:
            waiting.extend(itertools.islice(chunks, threads - len(waiting)))
            if not waiting:
                break
            may_speculate = len(waiting) > 1 and misses < _MOST_MISSES and waiting[0][:1] == b"<"
            if may_speculate and elements.is_between_elements():
                pool = pool or cleanup.enter_context(_pool_of(threads))
                misses += 1
                for found in itertools.takewhile(bool, list(pool.map(elements.speculate, waiting))):
                    assert found is not None
                    elements.adopt(found)
                    waiting.popleft()
                    misses = 0
                    yield found
            if waiting:
                before, chunk = elements.position, waiting.popleft()
                _parse(elements, chunk)
                # Expat keeps an unfinished tag or comment whole, and stays at its start.
                stalled = stalled + len(chunk) if elements.position == before else 0
                if stalled > LONGEST_TOKEN:
                    raise elements.error(TOO_LONG)
                yield elements
    _parse(elements, b"")
    yield elements


def _pool_of(threads: int) -> ThreadPoolExecutor:
    from concurrent.futures import ThreadPoolExecutor  # A small file does not wait for it.

    return ThreadPoolExecutor(threads)


def _chunks(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Move the end of each block back to the start of a node or an edge, if one is near."""
    rest = b""
    for block, following in itertools.pairwise(itertools.chain(filter(None, blocks), [b""])):
        near = max(0, len(block) - _LOOKBACK)
        cut = max(block.rfind(b"<edge ", near), block.rfind(b"<node ", near)) if following else -1
        cut = len(block) if cut <= 0 else cut
        yield rest + block[:cut]
        rest = block[cut:]


def _parse(elements: Elements, chunk: bytes) -> None:
    """An empty chunk is the end."""
    if code := elements.parse(chunk, not chunk):
        reason = _fault(code)
        if ErrorString(code) == errors.XML_ERROR_INVALID_TOKEN and not _is_utf8(chunk):
            reason += f". If it is not UTF-8, name its encoding with {option('encoding')}"
        raise elements.error(reason)


def _fault(code: int) -> str:
    fault = ErrorString(code)
    if fault in _ENDS_EARLY:
        return f"the XML ends before its elements do. {CUT_OFF}"
    return f"the XML is damaged: {fault}"


class _FoundRoot(Exception):
    """Stops the parser of the prolog."""


def find_root(text: Text) -> Root:
    """Check the prolog, with a parser that Python can stop before it expands anything."""
    start = text.peek(1 << 12)
    text.skip(len(start) - len(start.lstrip()))
    lines_before = text.line_at(text.offset) - 1
    parser = ParserCreate("ISO-8859-1")  # Any bytes will do here.
    encodings: list[str | None] = [None]

    def error(reason: str) -> GraphFormatError:
        return GraphFormatError(reason, text.name, lines_before + parser.CurrentLineNumber)

    def refuse_entity(name: str, *_: object) -> None:
        raise error(f"the document declares the entity {quote(name)}, and none is ever expanded")

    def refuse_default(element: str, name: str, kind: str, default: str | None, _: int) -> None:
        if default is not None and not name.startswith("xmlns"):
            raise error(f"the document's DTD gives {quote(name)} a default, and no DTD is obeyed")

    def stop(name: str, _: object) -> None:
        line = lines_before + parser.CurrentLineNumber
        raise _FoundRoot(Root(name, line, parser.CurrentByteIndex, encodings[-1]))

    parser.XmlDeclHandler = lambda version, encoding, standalone: encodings.append(encoding)
    parser.EntityDeclHandler, parser.AttlistDeclHandler = refuse_entity, refuse_default
    parser.StartElementHandler = stop
    parsed, size = 0, 1 << 12
    try:
        while size <= LONGEST_TOKEN:
            head = text.peek(size)
            parser.Parse(head[parsed:], len(head) < size)
            parsed, size = size, 4 * size
    except _FoundRoot as found:
        root: Root = found.args[0]
        return root
    except ExpatError as fault:
        raise error(_fault(fault.code)) from None
    raise error(TOO_LONG)


def _is_utf8(block: bytes) -> bool:
    try:  # The block may start or end in the middle of a character.
        codecs.getincrementaldecoder("utf-8")().decode(block.lstrip(bytes(range(0x80, 0xC0))))
    except UnicodeDecodeError:
        return False
    return True
