"""What GraphML and GEXF share: the prolog, the run of expat, and its errors."""

import codecs
import itertools
import math
import re
from collections.abc import Iterator
from pyexpat import ErrorString, ExpatError, ParserCreate, errors
from typing import ClassVar, NamedTuple

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.formats._format import Head
from pcgraph.formats.documents._document import Document, direction_for, no_edges
from pcgraph.formats.documents._elements import Elements
from pcgraph.formats.documents._limits import (
    CUT_OFF,
    LONGEST_TOKEN,
    MOST_KEYS,
    TOO_LONG,
    window_size,
)
from pcgraph.formats.documents._weights import WeightAttribute, may_be_weight
from pcgraph.reader._sections import Arrays, LoneVertices, Sections
from pcgraph.reader.sources._encoding import Conversion, converted
from pcgraph.reader.sources._text import Text

_PROLOG = rb"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+"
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


class XmlDocument(Document):
    """A subclass gives `elements` its handlers, and keeps the attributes below up to date."""

    root_name: ClassVar[str]
    elements: Elements

    @classmethod
    def has_root(cls, head: Head) -> bool:
        root = rb"<(?:[\w.-]+:)?%b[\s/>]" % cls.root_name.encode()
        return re.match(_PROLOG + root, head.data) is not None

    def set_handlers(self) -> None:
        raise NotImplementedError

    def sections(self) -> Sections[int]:
        self.is_undirected = True
        self.num_graphs = self._num_keys = 0
        self._last_key: str | None = None
        self.key_names: dict[str, str] = {}  # Of the edges' attributes, by their keys.
        self.key_defaults: dict[str, bytes] = {}
        root = _find_root(self.text)
        prefix, colon, name = root.name.rpartition(":")
        if name != self.root_name:
            reason = f"expected the element {quote(self.root_name)}, found {quote(root.name)}"
            raise GraphFormatError(reason, self.text.name, root.line)
        # The prolog is left out, so nothing that a DTD declares can reach this parser.
        self.text.skip(root.offset)
        self.elements = Elements(self.text.name, (prefix + colon).encode(), root.line)
        self.set_handlers()
        self.update_weight()
        try:
            count = yield from self._read_body(self._blocks(root))
        finally:
            weight, self.has_times = self.elements.weights, self.elements.has_times
            del self.elements  # Its handlers refer to this object.
        if self.num_graphs == 0:
            raise self.text.file_error("the document holds no graph")
        if self.num_graphs > 1:
            self.warn_of_more_graphs()
        if count == 0:
            yield no_edges(self.is_undirected)
        yield from self.judge_weights(weight, dict.fromkeys(self.key_names.values()))
        return count

    def start_graph(self, is_undirected: bool) -> None:
        self.elements.set_direction(is_undirected)
        if self.elements.depth == 2:
            self.num_graphs += 1
            if self.num_graphs == 1:
                self.is_undirected = is_undirected
            else:
                self.elements.skip()

    def weight_name(self) -> str | None:
        """Choose among the attributes that have been declared so far."""
        raise NotImplementedError

    def update_weight(self) -> None:
        """Point `elements` at the weight, unless edges have gone by with another."""
        elements = self.elements
        if not self.request.wants_weights or elements.has_edges:
            return
        if (name := self.weight_name()) is None:
            elements.weights = None
            return
        # NetworkX gives one name a key for each type. Some writers declare no key at all.
        keys = [key for key, known in self.key_names.items() if known == name] or [name]
        elements.weights = WeightAttribute(name, self.text.name)
        elements.weight_keys = tuple(key.encode() for key in keys)
        elements.weight_attribute = name.encode()
        elements.default_weight = self.default_weight(name)
        for default in filter(None, map(self.key_defaults.get, keys)):
            elements.default_weight = elements.weights.parse(default, elements.position[0])

    def default_weight(self, name: str) -> float:
        """What an edge weighs if neither it nor the attribute's declaration says."""
        return math.nan

    def declare_key(self, key: str | None, name: str) -> None:
        """Declare an attribute of edges; or with no key, an attribute of something else."""
        self._last_key = key
        if key is not None:
            self._num_keys += 1
            if self._num_keys > MOST_KEYS:
                raise self.elements.error(f"edges have more than {MOST_KEYS:,} attributes")
            self.key_names[key] = name
            if may_be_weight(name, self.asked_weight):
                self.update_weight()

    def declare_default(self, value: bytes) -> None:
        if self._last_key is not None:
            self.key_defaults[self._last_key], self._last_key = value, None
            self.update_weight()

    def _read_body(self, blocks: Iterator[bytes]) -> Sections[int]:
        elements, count = self.elements, 0
        for block in _parsed(elements, blocks):
            if block and self.text.offset == self.text.size:
                continue  # Edges that wait for the end need no stand-ins for their weights.
            yield LoneVertices(elements.take_vertices())
            for is_undirected in (False, True):
                src, dst, weights = elements.take_edges(is_undirected)
                if len(src):
                    known = weights if self._may_have_weights(is_last=not block) else None
                    yield Arrays(src, dst, known, direction_for(is_undirected))
                    count += len(src)
        return count

    def _may_have_weights(self, is_last: bool) -> bool:
        weight = self.elements.weights
        return weight is not None and not weight.fault and (weight.has_numbers or not is_last)

    def _blocks(self, root: Root) -> Iterator[bytes]:
        """Yield the body as UTF-8."""
        blocks = self.text.blocks(window_size(self.text))
        encoding = (root.encoding or "utf-8").lower()
        is_recoded = self.request.options.get("encoding") or encoding.startswith(("utf", "ucs"))
        if is_recoded or "ascii" in encoding or any("UTF" in x for x in self.text.remarks):
            return blocks
        try:
            b"\0\0\0\0".decode(encoding, "ignore")
        except (LookupError, ValueError):
            reason = f"there is no encoding {quote(encoding)}. Name it with {option('encoding')}"
            raise GraphFormatError(reason, self.text.name, 1) from None
        return converted(blocks, Conversion(encoding, False), self.text.name)


def check_xml(text: Text) -> None:
    """Raise unless this is sound XML within the limits, which another parser may then be given."""
    root = _find_root(text)
    text.skip(root.offset)
    elements = Elements(text.name, b"", root.line)
    elements.on_start = {root.name.encode(): lambda _: elements.skip()}
    try:
        for _ in _parsed(elements, text.blocks(window_size(text))):
            pass
    finally:
        elements.on_start = {}  # The handler refers to its parser.


def _parsed(elements: Elements, blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield each block once it has been parsed, and an empty one after the end."""
    stalled = 0
    for block in itertools.chain(filter(None, blocks), [b""]):
        before = elements.position
        if code := elements.parse(block, not block):
            reason = _fault(code)
            if ErrorString(code) == errors.XML_ERROR_INVALID_TOKEN and not _is_utf8(block):
                reason += f". If it is not UTF-8, name its encoding with {option('encoding')}"
            raise elements.error(reason)
        # Expat keeps an unfinished tag or comment whole, and stays at its start.
        stalled = stalled + len(block) if elements.position == before else 0
        if stalled > LONGEST_TOKEN:
            raise elements.error(TOO_LONG)
        yield block


def _fault(code: int) -> str:
    fault = ErrorString(code)
    if fault in _ENDS_EARLY:
        return f"the XML ends before its elements do. {CUT_OFF}"
    return f"the XML is damaged: {fault}"


class _FoundRoot(Exception):
    """Stops the parser of the prolog."""


def _find_root(text: Text) -> Root:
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
