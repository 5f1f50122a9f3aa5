"""What GraphML and GEXF share: a root, declared attributes, and a body of nodes and edges."""

import math
import re
from collections.abc import Iterator
from typing import ClassVar

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.formats._format import Head
from pcgraph.formats.documents._document import Document, direction_for, no_edges
from pcgraph.formats.documents._elements import Elements
from pcgraph.formats.documents._expat import Root, find_root, parse_blocks
from pcgraph.formats.documents._limits import (
    MOST_KEYS,
    window_size,
)
from pcgraph.formats.documents._weights import WeightAttribute, may_be_weight
from pcgraph.reader._sections import Arrays, LoneVertices, Sections
from pcgraph.reader.sources._encoding import Conversion, converted

_PROLOG = rb"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+"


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
        root = find_root(self.text)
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
        count = 0
        for found in parse_blocks(self.elements, blocks, self.text.threads):
            yield LoneVertices(found.take_vertices())
            for is_undirected in (False, True):
                src, dst, weights = found.take_edges(is_undirected)
                if len(src):
                    known = weights if self._may_have_weights() else None
                    yield Arrays(src, dst, known, direction_for(is_undirected))
                    count += len(src)
        return count

    def _may_have_weights(self) -> bool:
        """Until the root has ended, a later edge may have one and give the others their default."""
        weight = self.elements.weights
        is_open = self.elements.depth > 0
        return weight is not None and not weight.fault and (weight.has_numbers or is_open)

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
