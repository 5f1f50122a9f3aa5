"""A document's nodes and edges, which wait for its end: that may still name or direct them.

Only the ids stay in memory, with no Python object for any of them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

import numpy as np

from pcgraph._io.formats._carried import Kind, current_carrier
from pcgraph._io.formats.documents._attributes import Attributes, Columns, Values, rows_of
from pcgraph._io.formats.documents._document import NAME_KEYS, Document
from pcgraph._io.formats.documents._limits import (
    BATCH_BYTES,
    BATCH_RECORDS,
    EMPTY_ID,
    LONG_ID,
    LONGEST_ID,
)
from pcgraph._io.formats.documents._spool import Spool
from pcgraph._io.formats.table._cells import is_number
from pcgraph._io.formats.table._names import role_of
from pcgraph._io.formats.table._sample import PROFILE_ROWS
from pcgraph._io.reader.parser._arrays import codes_of
from pcgraph._io.reader.parser._id_rules import NULL_WORDS
from pcgraph._io.reader.parser._sink import Sink
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._memory import require_memory
from pcgraph.core._types import Array, Flags
from pcgraph.core.relax import Relax
from pcgraph.ids._table import IdTable
from pcgraph.ids._texts import TextIds

DIRECTED, UNDIRECTED, AS_THE_GRAPH = range(3)
MOST_CANDIDATES = 32  # Of the attributes that may be the weight, by their names or their cells.
_MOST_UNHASHED = 1 << 20  # Of the ids that are small integers.


class Nodes(NamedTuple):
    numbers: Array
    lines: Array
    columns: dict[str, Values]


class ListedEdges(NamedTuple):
    """A batch of edges between numbers."""

    src: Array
    dst: Array
    directions: Array
    lines: Array | None  # Only an attribute's fault needs them.
    columns: dict[str, Values]

    def where(self, is_kept: Flags) -> "ListedEdges":
        lines = None if self.lines is None else self.lines[is_kept]
        columns = {name: rows_of(values, is_kept) for name, values in self.columns.items()}
        return ListedEdges(
            self.src[is_kept], self.dst[is_kept], self.directions[is_kept], lines, columns
        )


class Listing(ExitStack):
    """Each id has a number, from 0 with no gap. Nodes and edges come one by one, or in batches."""

    def __init__(
        self, document: Document, line_of: Callable[[Any], int] = int, may_be_empty: bool = False
    ) -> None:
        """A `where` is any place in the document that `line_of` takes. An id `may_be_empty`."""
        super().__init__()
        self._line_of = line_of
        self.document = document
        self.num_ids = self.num_edges = self.num_nodes = 0
        self.ends: Sequence[str] = ("source", "target")  # As the document calls them.
        self.root_end: int | None = None  # The end that a hierarchy's root leaves empty.
        self.has_gaps = False  # Whether some edge has an empty end, which may yet be excused.
        self.blanks = np.empty(0, np.int32)  # The numbers that stand for no end.
        self.directions: set[int] = set()  # Those that some edge has.
        self.name_keys = set(NAME_KEYS)  # Of the nodes' attributes that are always kept.
        self.kinds: dict[str, set[Kind]] = {}  # Of the nodes' attributes, if they are declared.
        self.drawings: dict[str, None] = {}  # What nodes have that is no plain value.
        self.edge_drawings: dict[str, None] = {}
        self.is_carried = (carrier := current_carrier()) is not None and carrier.keeps_values
        self.node_attributes = Attributes(lambda name, _: self.is_carried)
        self.edge_attributes = Attributes(self._may_be_used)
        self.nodes, self.links = Spool[Nodes](), Spool[ListedEdges]()
        self.callback(self.nodes.close)
        self.callback(self.links.close)
        self._shortest = 0 if may_be_empty else 1
        self._ids: list[TextIds] = [TextIds.pack([])]
        self._sink: Sink | None = None  # Most objects of a JSON file never need one.
        self._number_of = np.empty(0, np.int32)  # By code, or -1.
        self._is_end = np.empty(0, bool)
        # The arguments of those that came one by one, end to end.
        self._nodes: list[Any] = []
        self._edges: list[Any] = []

    def add_node(self, name: bytes, attributes: Mapping[str, object], where: Any) -> None:
        if not self._shortest <= len(name) <= LONGEST_ID:
            raise self.error(LONG_ID if name else EMPTY_ID, self._line_of(where))
        self._nodes += name, self._line_of(where), attributes
        self.num_nodes += 1
        if self.num_nodes % BATCH_RECORDS == 0:
            self.flush()

    def add_edge(
        self, src: bytes, dst: bytes, direction: int, attributes: Mapping[str, object], where: Any
    ) -> None:
        least = 0 if self.has_gaps else self._shortest
        if not (least <= len(src) <= LONGEST_ID and least <= len(dst) <= LONGEST_ID):
            raise self.error(LONG_ID if src and dst else EMPTY_ID, self._line_of(where))
        line = self._line_of(where) if self.document.needs_lines else 0
        self._edges += src, dst, direction, line, attributes
        self.num_edges += 1
        if self.num_edges % BATCH_RECORDS == 0:
            self.flush()

    def flush(self) -> None:
        """Put the nodes and the edges that came one by one into batches."""
        if self._nodes:
            names, lines, records = (self._nodes[start::3] for start in range(3))
            self._nodes.clear()
            self.add_nodes(TextIds.pack(names), np.array(lines), Columns.of_records(records))
        if self._edges:
            src, dst, directions, lines, records = (self._edges[start::5] for start in range(5))
            self._edges.clear()
            columns = Columns.of_records(records if self.document.reads_attributes else ())
            ends = TextIds.pack(src), TextIds.pack(dst)
            self.add_edges(*ends, np.array(directions, np.uint8), np.array(lines), columns)

    def add_nodes(self, names: TextIds, lines: Array, columns: Columns) -> None:
        kept = self.node_attributes.take(columns, self._is_name)
        self.nodes.append(Nodes(self.numbers_of(names), lines, kept))

    def add_edges(
        self, src: TextIds, dst: TextIds, directions: Array, lines: Array, columns: Columns
    ) -> None:
        kept = self.edge_attributes.take(columns, self.document.asks_for)
        kept_lines = lines if self.document.needs_lines else None
        self._keep(
            ListedEdges(self.numbers_of(src), self.numbers_of(dst), directions, kept_lines, kept)
        )

    def replace_links(self, batches: Iterable[ListedEdges]) -> None:
        """The new batches may be made, as they are asked for, from the old."""
        old, self.links, self._is_end = self.links, Spool(), np.empty(0, bool)
        self.directions.clear()
        self.callback(self.links.close)
        for links in batches:
            self._keep(links)
        old.close()

    def numbers_of(self, names: TextIds) -> Array:
        require_memory(BATCH_BYTES + 32 * len(names), "reading the document")
        self._sink = self._sink or self._new_sink(names.bytes_at(0).isdigit())
        codes = codes_of(self._sink, names)
        self._number_of = _grown(self._number_of, self._sink.table.num_codes, -1)
        numbers: Array = self._number_of.take(codes)
        if len(rows := np.flatnonzero(numbers < 0)):
            self._number_of[codes[rows]] = rows  # Of the rows with one code, some one stays.
            chosen = rows[self._number_of[codes[rows]] == rows]
            self._number_of[codes[chosen]] = np.arange(self.num_ids, self.num_ids + len(chosen))
            numbers[rows] = self._number_of[codes[rows]]
            self._ids.append(names[chosen])
            self.num_ids += len(chosen)
        return numbers

    def ids(self) -> TextIds:
        """Return the id of each number."""
        require_memory(sum(x.data.nbytes + 16 * len(x) for x in self._ids), "reading the document")
        self._ids = [TextIds.concatenate(self._ids)]
        return self._ids[0]

    def take_ids(self) -> TextIds:
        """Free the table, since the graph's own is about to be filled."""
        self._sink, self._number_of = None, np.empty(0, np.int32)
        ids, self._ids = self.ids(), []
        return ids

    def find_blanks(self) -> None:
        """A word such as NA marks a root, unless it is also a node or some edge's other end."""
        if self.has_gaps or self.root_end is not None:
            words = NULL_WORDS * (self.root_end is not None)
            empty, *others = self.numbers_of(TextIds.pack([b"", *words]))
            is_id = self.is_node()
            for links in self.links if words else ():
                is_id[links.src if self.root_end else links.dst] = True
            self.blanks = np.array([empty, *(x for x in others if not is_id[x])], np.int32)

    def is_end(self) -> Flags:
        is_end = _grown(self._is_end, self.num_ids, False)[: self.num_ids]
        is_end[self.blanks] = False
        return is_end

    def is_node(self) -> Flags:
        is_node = np.zeros(self.num_ids, bool)
        for nodes in self.nodes:
            is_node[nodes.numbers] = True
        return is_node

    def error(self, reason: str, line: int | None = None) -> GraphFormatError:
        return GraphFormatError(reason, self.document.text.name, line and int(line))

    def _new_sink(self, has_integers: bool) -> Sink:
        text = self.document.text
        table = IdTable(text.threads, 0)
        if has_integers:
            table.cover(0, min(_MOST_UNHASHED, 1024 + (text.size or 1 << 40) // 8))
        table.is_frozen = True  # So an id has one code.
        sink = Sink(table, Relax(), text.threads, False, False)
        sink.make_room()
        return sink

    def _keep(self, links: ListedEdges) -> None:
        self._is_end = _grown(self._is_end, self.num_ids, False)
        for end in (links.src, links.dst):
            self._is_end.put(end, True)
        self.directions.update(np.flatnonzero(np.bincount(links.directions)).tolist())
        self.links.append(links)

    def _is_name(self, name: str) -> bool:
        asked = self.document.id_attribute or ""
        return name in self.name_keys or name.casefold() in (*NAME_KEYS, asked.casefold())

    def _may_be_used(self, name: str, cells: list[str]) -> bool:
        role, room = role_of(name), MOST_CANDIDATES - len(self.edge_attributes.kept)
        if not self.document.request.wants_weights or name in self.document.drawing_keys:
            return False
        if role == "weight":
            return room > -MOST_CANDIDATES or name == "weight"
        return room > 0 and (len(cells) < PROFILE_ROWS or any(map(is_number, cells)))


def _grown(array: Array, size: int, filling: object) -> Array:
    if len(array) >= size:
        return array
    size = max(size, len(array) * 3 // 2)
    require_memory(size * array.itemsize, "reading the document")
    grown = np.full(size, filling, array.dtype)
    grown[: len(array)] = array
    return grown
