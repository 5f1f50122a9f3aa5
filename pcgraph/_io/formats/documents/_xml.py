"""What GraphML and GEXF share: a root, declared attributes, and a body of nodes and edges."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from pcgraph._io.formats._carried import Kind
from pcgraph._io.formats._format import Head
from pcgraph._io.formats.documents._attributes import Columns
from pcgraph._io.formats.documents._document import Document
from pcgraph._io.formats.documents._edges import hand_over
from pcgraph._io.formats.documents._elements import DRAWING_MARK, OWN_MARK, Elements
from pcgraph._io.formats.documents._expat import Root, find_root, parse_blocks
from pcgraph._io.formats.documents._limits import MOST_KEYS, window_size
from pcgraph._io.formats.documents._listing import Listing
from pcgraph._io.reader._sections import Sections
from pcgraph._io.reader.sources._encoding import Conversion, converted
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._memory import available_memory, require_memory
from pcgraph.core._text import quote
from pcgraph.core._types import Array
from pcgraph.ids._texts import TextIds

_PROLOG = rb"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+"
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("byte", "short", "int", "integer", "long", "biginteger"), "long"),
    **dict.fromkeys(("float", "double", "bigdecimal"), "double"),
    "boolean": "boolean",
}
_BYTES_PER_THREAD = 8 << 20  # A chunk, and what is made of it.


@dataclass
class Key:
    """An attribute that is declared."""

    name: str
    type: str = "string"
    is_drawing: bool = False  # Its values are XML.
    default: bytes = b""


class _Found(NamedTuple):
    """The nodes or the edges of one chunk."""

    first: TextIds  # The ids, or the sources.
    second: TextIds
    directions: Array
    lines: Array
    keys: TextIds  # Each ends in a NUL.
    cell_keys: Array
    cell_rows: Array
    cells: TextIds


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
        self.num_graphs = 0
        self._last_key: Key | None = None
        self._keys: dict[str, dict[str, Key]] = {"node": {}, "edge": {}}
        root = find_root(self.text)
        prefix, colon, name = root.name.rpartition(":")
        if name != self.root_name:
            reason = f"expected the element {quote(self.root_name)}, found {quote(root.name)}"
            raise GraphFormatError(reason, self.text.name, root.line)
        # The prolog is left out, so nothing that a DTD declares can reach this parser.
        self.text.skip(root.offset)
        self.elements = Elements(self.text.name, (prefix + colon).encode(), root.line)
        self.set_handlers()
        self.elements.reads_edge_cells = self.reads_attributes
        with Listing(self) as listing:
            try:
                self._read_body(listing, self._blocks(root))
            finally:
                self.has_times = self.elements.has_times
                del self.elements  # Its handlers refer to this object.
            if self.num_graphs == 0:
                raise self.text.file_error("the document holds no graph")
            if self.num_graphs > 1:
                self.warn_of_more_graphs()
            listing.edge_attributes.meet(key.name for key in self._keys["edge"].values())
            for key in self._keys["node"].values():  # NetworkX gives one name a key for each type.
                listing.kinds.setdefault(key.name, set()).add(
                    _KINDS.get(key.type.lower(), "string")
                )
            return (yield from hand_over(listing, self.is_undirected))

    def start_graph(self, is_undirected: bool) -> None:
        self.elements.set_direction(is_undirected)
        if self.elements.depth == 2:
            self.num_graphs += 1
            if self.num_graphs == 1:
                self.is_undirected = is_undirected
            else:
                self.elements.skip()

    def declare_key(self, key_id: str | None, key: Key, *owners: str) -> None:
        """Only the keys of nodes and of edges matter."""
        self._last_key = key
        for owner in owners:
            if key_id is not None and len(keys := self._keys.get(owner, {})) < MOST_KEYS:
                keys[key_id] = key
            elif key_id is not None and owner == "edge":
                raise self.elements.error(f"edges have more than {MOST_KEYS:,} attributes")

    def declare_default(self, value: bytes) -> None:
        if self._last_key is not None:
            self._last_key.default, self._last_key = value, None

    def _read_body(self, listing: Listing, blocks: Iterator[bytes]) -> None:
        room = (available_memory() or 1 << 62) // _BYTES_PER_THREAD - 1
        for parser in parse_blocks(self.elements, blocks, max(1, min(self.text.threads, room))):
            nodes, edges = _Found(*parser.take_records(False)), _Found(*parser.take_records(True))
            if len(nodes.first):
                columns, drawings = _columns_of(nodes, self._keys["node"])
                listing.drawings |= dict.fromkeys(drawings)
                listing.add_nodes(nodes.first, nodes.lines, columns)
            if len(edges.first):
                declared = self._keys["edge"] if self.reads_attributes else {}
                columns, drawings = _columns_of(edges, declared)
                listing.edge_drawings |= dict.fromkeys(drawings)
                listing.add_edges(edges.first, edges.second, edges.directions, edges.lines, columns)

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


def _columns_of(found: _Found, declared: dict[str, Key]) -> tuple[Columns, list[str]]:
    """Return the attributes, and the names of any drawings. Some writers declare no key at all."""
    defaults = {x.name: x.default for x in declared.values() if x.default and not x.is_drawing}
    keys_of: dict[str, list[int]] = {name: [] for name in defaults}
    drawings = []
    for position, spelling in enumerate(x[:-1] for x in found.keys.tolist()):
        key = declared.get(spelling) or Key(spelling.lstrip(OWN_MARK + DRAWING_MARK))
        if key.is_drawing or spelling.startswith(DRAWING_MARK):
            drawings.append(key.name)
        elif not key.name.startswith("xmlns"):
            keys_of.setdefault(key.name, []).append(position)

    def gather(name: str) -> TextIds:
        is_named = np.zeros(len(found.keys), bool)
        is_named[keys_of[name]] = True
        cells = np.flatnonzero(is_named[found.cell_keys] & (np.diff(found.cells.offsets) > 0))
        positions = np.zeros(len(found.first), np.int64)
        positions[found.cell_rows[cells]] = cells + 1
        if len(found.cells) == len(cells) == len(positions) and positions.all():
            return found.cells
        default = defaults.get(name, b"")
        require_memory(len(default) * len(positions), f"the default of {quote(name)}")
        return TextIds.concatenate([TextIds.pack([default]), found.cells])[positions]

    return Columns(keys_of, gather), drawings
