"""Node-link JSON, as d3, NetworkX, graphology, Cytoscape and their kin write it."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any

import numpy as np

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.core._types import Array
from pcgraph.formats.documents._document import MOST_LISTED, Document, listed
from pcgraph.formats.documents._json_values import JsonValues
from pcgraph.formats.documents._limits import LONGEST_ID
from pcgraph.formats.documents._listing import AS_THE_GRAPH, DIRECTED, UNDIRECTED, Batch, Listing
from pcgraph.formats.documents._names import role_of
from pcgraph.reader._sections import Sections

NODE_LISTS = ("nodes", "vertices")
EDGE_LISTS = ("links", "edges", "arcs", "relationships")
_ID_KEYS = ("id", "key", "Id", "ID", "_id")
_WRAPPERS = ("data", "attributes", "metadata", "properties")  # Of a record's own attributes.
_MOST_NAMES = 8  # Of the keys by which links might name nodes that have no id.
_DEEPEST_GRAPH = 3  # As in {"data": {"network": {"elements": {"nodes": ...


class NodeLink(ExitStack):
    """The nodes and links of one JSON object, which may come in any order."""

    def __init__(self, document: Document, values: JsonValues, asked_ends: Sequence[str]) -> None:
        super().__init__()
        self._document, self._values = document, values
        self._listing = self.enter_context(Listing(document, values.line))
        self.keys: list[str] = []
        self.has_nodes = self.has_links = False
        self.is_undirected: bool | None = None
        self._inner: list[NodeLink] = []  # The first graphs inside this object.
        self._fault: GraphFormatError | None = None  # It counts only if this proves the graph.
        self._ids: list[bytes | None] = []  # Of each node.
        self._names: dict[str, list[bytes | None]] = {}
        self._asked_ends = asked_ends
        self._ends = asked_ends or ("source", "target")

    def read_object(self, depth: int = 0) -> None:
        values = self._values
        for key in values.members():
            if len(self.keys) <= MOST_LISTED:
                self.keys.append(key)
            name, start = key.lower(), values.peek()
            if name in NODE_LISTS and start in "[{":
                self.has_nodes = True
                self._add_all(self._add_node, values.items() if start == "[" else self._keyed())
            elif name in EDGE_LISTS and start == "[":
                self._read_links(key)
            elif key == "adjacency" and start == "[" and self.has_nodes:
                self._read_adjacency()
            elif name == "elements" and start == "[":
                self.read_elements()
            elif name == "directed" and start not in "[{":
                self.is_undirected = _is_false(values.read())
            elif key == "options" and start == "{":
                if (kind := values.read().get("type")) in ("directed", "undirected"):
                    self.is_undirected = kind == "undirected"
            elif start == "{" and depth < _DEEPEST_GRAPH:
                self._read_inner(key, depth)
            elif key == "graphs" and start == "[" and depth < _DEEPEST_GRAPH:
                for _ in values.positions():
                    self._read_inner(key, depth)
            else:
                values.skip()

    def read_elements(self) -> None:
        """Read Cytoscape's one array of both nodes and edges."""
        self.has_nodes = self.has_links = True
        self._add_all(self._add_element, self._values.items())

    def sections(self) -> Sections[int]:
        """Hand over the outermost graph."""
        if self.has_links:
            if self._fault:
                raise self._fault
            return (yield from self._hand_over())
        if not self._inner:
            keys = f"its keys are {listed(self.keys)}" if self.keys else "it is empty"
            reason = f'expected JSON with "nodes" and "links" or "edges", but {keys}'
            raise self._document.text.file_error(reason)
        graph, *others = self._inner
        if others:
            self._document.warn_of_more_graphs()
        if graph.is_undirected is None:
            graph.is_undirected = self.is_undirected
        return (yield from graph.sections())

    def _read_inner(self, key: str, depth: int) -> None:
        with ExitStack() as unless_kept:
            inner = unless_kept.enter_context(
                NodeLink(self._document, self._values, self._asked_ends)
            )
            inner.read_object(depth + 1)
            inner.has_links |= key == "elements" and inner.has_nodes  # It may have no edges.
            if (inner.has_links or inner._inner) and len(self._inner) < 2:
                self._inner.append(inner)
                self.push(unless_kept.pop_all())
            elif key == "graph" and self.is_undirected is None:
                self.is_undirected = inner.is_undirected

    def _read_links(self, key: str) -> None:
        before = self._listing.num_edges
        self.has_links = True
        self._add_all(self._add_link, self._values.items())
        if 0 < before < self._listing.num_edges and not self._fault:
            self._fault = self._document.text.file_error(f"{quote(key)} is a second list of edges")

    def _read_adjacency(self) -> None:
        """Read NetworkX's list of links for each node. An undirected link is in two of them."""
        values, listing, done = self._values, self._listing, set()
        self.has_links = True
        for position, _ in enumerate(values.positions()):
            source = self._ids[position] if position < len(self._ids) else None
            for link in values.items():
                if source is None or not isinstance(link, dict):
                    raise values.error("expected a list of links for each node, by its id")
                target = self._spelled(link.pop("id", None))
                if not (self.is_undirected and target in done):
                    ends = listing.code_of(source, None), listing.code_of(target, None)
                    listing.add(*ends, AS_THE_GRAPH, link, None)
            done.add(source)

    def _keyed(self) -> Iterator[str]:
        """Yield the ids of nodes that are an object's keys, as in the JSON Graph Format."""
        for key in self._values.members():
            yield key
            self._values.skip()

    def _add_all(self, add: Callable[[Any], None], records: Iterable[Any]) -> None:
        for record in records:
            if self._fault is None:
                try:
                    add(record)
                except GraphFormatError as fault:
                    self._fault = fault

    def _add_element(self, element: Any) -> None:
        (self._add_link if is_link(element) else self._add_node)(element)

    def _add_node(self, node: Any) -> None:
        if not isinstance(node, dict):
            self._ids.append(self._spelled(node))
            return
        key = _id_key(node)  # graphology's "key" comes before an attribute that is named "id".
        node = _flattened(node)
        key = key or _id_key(node)
        if not self._ids:
            names = [k for k, value in node.items() if k != key and isinstance(value, str | int)]
            names.sort(key=lambda name: name.lower() not in ("name", "label"))
            self._names = {name: [] for name in names[:_MOST_NAMES]}
        self._ids.append(None if key is None else self._spelled(node[key]))
        for name, column in self._names.items():
            value = node.get(name)
            column.append(str(value).encode(errors="replace") if value is not None else None)

    def _add_link(self, link: Any) -> None:
        if isinstance(link, dict):
            link = _flattened(link)
            if not (self._ends[0] in link and self._ends[1] in link):
                self._ends = self._find_ends(link)
            source, target = link.pop(self._ends[0]), link.pop(self._ends[1])
        elif isinstance(link, list) and len(link) >= 2:
            source, target, *rest = link
            link = {} if not rest else rest[0] if isinstance(rest[0], dict) else {"weight": rest[0]}
        else:
            raise self._values.error(f"expected a link, found {quote(json.dumps(link))}")
        direction = AS_THE_GRAPH
        if link.get("undirected") is True:
            direction = UNDIRECTED
        elif isinstance(link.get("directed"), bool):
            direction = DIRECTED if link["directed"] else UNDIRECTED
        listing = self._listing
        src = listing.code_of(self._spelled(source), None)
        listing.add(src, listing.code_of(self._spelled(target), None), direction, link, None)

    def _find_ends(self, link: dict[str, Any]) -> tuple[str, str]:
        if self._listing.num_edges or self._asked_ends:
            missing = next(end for end in self._ends if end not in link)
            raise self._values.error(f"this link has no {quote(missing)}")
        keys = {role_of(key): key for key in reversed(link)}
        if "source" not in keys or "target" not in keys:
            found = listed(list(link)) or "nothing"
            advice = f"Name the keys of its ends with {option('columns', 'SRC,DST')}"
            raise self._values.error(f"this link has {found}. {advice}.")
        return keys["source"], keys["target"]

    def _spelled(self, value: Any) -> bytes:
        """Return an id as text. As in JavaScript, `1`, `1.0` and `"1"` are one id."""
        if isinstance(value, str):
            return self._values.encoded(value)
        if type(value) is int:
            return b"%d" % value
        if isinstance(value, dict):  # d3 puts the node itself in place of its id.
            key = next((key for key in (*_ID_KEYS, "index", "name") if key in value), None)
            return self._spelled(None if key is None else value[key])
        if value is None or value != value:
            raise self._values.error("an id is null or missing")
        if isinstance(value, float) and value.is_integer():
            if abs(value) > 2**53:
                raise self._values.error(f"the id {value} is a float, and has lost digits")
            return b"%d" % value
        return json.dumps(value).encode()  # NetworkX's tuples are arrays.

    def _hand_over(self) -> Sections[int]:
        listing, is_undirected = self._listing, bool(self.is_undirected)
        ends = list(listing.codes)
        ids = [b"%d" % position if x is None else x for position, x in enumerate(self._ids)]
        if any(not 0 < len(x) <= LONGEST_ID for x in ids):
            raise self._document.text.file_error("a node's id is empty, or longer than 64 KiB")
        has_ids = any(x is not None for x in self._ids)
        if has_ids and None in self._ids:
            named = set(self._ids)
            if any(x in named for x, own in zip(ids, self._ids, strict=True) if own is None):
                raise self._document.text.file_error("a node has no id, and its position is taken")
        positions = None if set(ids).issuperset(ends) else self._positions_of(ends, set(ids))
        if positions is None:
            names = dict.fromkeys([*ends, *ids])
            return (yield from listing.sections(names, is_undirected))
        key, node_of = positions
        self._document.summary += f", links by {'position' if key is None else quote(key)}"
        if key is not None and not has_ids:
            ids = [x or b"" for x in self._names[key]]

        def renumber(batches: Iterator[Batch]) -> Iterator[Batch]:
            return (b._replace(src=node_of[b.src], dst=node_of[b.dst]) for b in batches)

        return (yield from listing.sections(ids, is_undirected, renumber))

    def _positions_of(self, ends: list[bytes], ids: set[bytes]) -> tuple[str | None, Array] | None:
        """Find what links call nodes by, if not by id: their positions, or some other key."""
        numbers: list[bytes | None] = [b"%d" % position for position in range(len(self._ids))]
        for key, column in [(None, numbers), *self._names.items()]:
            position_of = {name: position for position, name in enumerate(column)}
            is_usable = len(position_of) == len(self._ids) and all(column)
            if is_usable and all(end in position_of for end in ends):
                return key, np.array([position_of[end] for end in ends], np.int32)
        if self._ids and not any(self._ids):
            stray = next(end for end in ends if end not in ids)
            reason = f"the nodes have no id, and a link's end {quote(stray)} is not a position"
            raise self._document.text.file_error(reason)
        return None


def is_link(element: Any) -> bool:
    data = element.get("data") if isinstance(element, dict) else None
    return isinstance(data, dict) and "source" in data and "target" in data


def _id_key(node: dict[str, Any]) -> str | None:
    return next((key for key in _ID_KEYS if node.get(key) is not None), None)


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    for key in _WRAPPERS:
        if key in record and isinstance(record[key], dict):
            record = record.pop(key) | record
    return record


def _is_false(value: object) -> bool | None:
    return {"false": True, "0": True, "true": False, "1": False}.get(str(value).lower())
