"""Node-link JSON, as d3, NetworkX, graphology, Cytoscape and their kin write it."""

from __future__ import annotations

import itertools
import json
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any

import numpy as np

from pcgraph._io.formats.documents._attributes import MOST_NAMES, spelled, texts_of
from pcgraph._io.formats.documents._document import MOST_LISTED, NAME_KEYS, Document, listed
from pcgraph._io.formats.documents._edges import hand_over
from pcgraph._io.formats.documents._json_values import JsonValues
from pcgraph._io.formats.documents._limits import LONGEST_ID
from pcgraph._io.formats.documents._listing import (
    AS_THE_GRAPH,
    DIRECTED,
    UNDIRECTED,
    ListedEdges,
    Listing,
)
from pcgraph._io.formats.documents._nodes import Nodes
from pcgraph._io.formats.table._sample import Sample
from pcgraph._io.reader._sections import Sections
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.core._types import Array
from pcgraph.ids._column import as_texts

NODE_LISTS = ("nodes", "vertices")
EDGE_LISTS = ("links", "edges", "arcs", "relationships")
_ID_KEYS = ("id", "key", "Id", "ID", "_id")
_DIRECTION_KEYS = ("directed", "isdirected", "undirected", "type", "edgedefault", "defaultedgetype")
_WRAPPERS = ("data", "attributes", "metadata", "properties")  # Of a record's own attributes.
_MOST_NAMES = 8  # Of the keys by which links might name nodes that have no id.
_LINKS_SAMPLED = 300
_ABSENT = object()  # In place of an end whose key a link lacks.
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
        self._inner_direction: bool | None = None  # As the graph's own attributes have it.
        self._inner: list[NodeLink] = []  # The first graphs inside this object.
        self._fault: GraphFormatError | None = None  # It counts only if this proves the graph.
        self._other_keys: list[str] = []  # By which links might name the nodes.
        self._anonymous = array("q")  # The positions of the nodes that have no id.
        self._is_adjacency = False  # Then each source is a position.
        self._doubts: Sequence[str] = ()
        self._asked_ends = asked_ends
        self._ends = asked_ends or self._listing.ends

    def read_object(self, depth: int = 0) -> None:
        values = self._values
        for key in values.members():
            if len(self.keys) <= MOST_LISTED:
                self.keys.append(key)
            name, start = key.lower(), values.peek()
            if name in NODE_LISTS and start in "[{":
                self.has_nodes = True
                self._add_all(self._add_node, values.items() if start == "[" else self._keyed())
            elif name in (*EDGE_LISTS, "adjacency") and start == "[":
                self._read_links(key)
            elif name == "elements" and start == "[":
                self.read_elements()
            elif name.replace("_", "") in _DIRECTION_KEYS and start not in "[{":
                self._note_direction(key, values.read())
            elif key == "options" and start == "{":
                for setting in values.read().items():
                    self._note_direction(*setting)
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

    def sections(self, is_inner: bool = False) -> Sections[int]:
        """Hand over the outermost graph. The JSON Graph Format's may leave its edges out."""
        if self.is_undirected is None:
            self.is_undirected = self._inner_direction
        if self.has_links or (is_inner and not self._inner):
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
        if graph.is_undirected is None and graph._inner_direction is None:
            graph.is_undirected = self.is_undirected
        return (yield from graph.sections(is_inner=True))

    def _note_direction(self, key: str, value: object) -> None:
        """`directed` outranks the rarer ways to say so, whichever comes first."""
        name, word = key.lower().replace("_", ""), str(value).lower()
        if name not in _DIRECTION_KEYS or (self.is_undirected is not None and name != "directed"):
            return
        if not name.endswith("directed"):
            self.is_undirected = {"undirected": True, "directed": False}.get(word)
        elif word in ("true", "1", "false", "0"):
            self.is_undirected = (word in ("true", "1")) == (name == "undirected")

    def _read_inner(self, key: str, depth: int) -> None:
        with ExitStack() as unless_kept:
            inner = unless_kept.enter_context(
                NodeLink(self._document, self._values, self._asked_ends)
            )
            inner.read_object(depth + 1)
            inner.has_links |= key == "elements" and inner.has_nodes  # It may have no edges.
            if inner.has_links or inner._inner or (inner.has_nodes and key in ("graph", "graphs")):
                if len(self._inner) < 2:
                    self._inner.append(inner)
                    self.push(unless_kept.pop_all())
            elif key in ("graph", "data") and self._inner_direction is None:
                self._inner_direction = inner.is_undirected

    def _read_links(self, key: str) -> None:
        before = self._listing.num_edges
        self.has_links = True
        if key.lower() == "adjacency":
            self._read_adjacency()
        else:
            self._add_all(self._add_link, self._values.items())
        if 0 < before < self._listing.num_edges and not self._fault:
            self._fault = self._document.text.file_error(f"{quote(key)} is a second list of edges")

    def _read_adjacency(self) -> None:
        """Read NetworkX's list of links for each node, which may come before the nodes."""
        values = self._values
        for position, _ in enumerate(values.positions()):
            for link in values.items():
                if not isinstance(link, dict):
                    raise values.error("expected a list of links for each node, by its id")
                target, self._is_adjacency = self._spelled(link.pop("id", None)), True
                self._listing.add_edge(b"%d" % position, target, AS_THE_GRAPH, link, None)

    def _keyed(self) -> Iterator[dict[str, Any]]:
        """Yield nodes whose ids are an object's keys, as in the JSON Graph Format."""
        for key in self._values.members():
            node = self._values.read()
            yield (node if isinstance(node, dict) else {}) | {"id": key}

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
        listing = self._listing
        if not isinstance(node, dict):
            listing.add_node(self._spelled(node), {}, None)
            return
        key = _id_key(node)  # graphology's "key" comes before an attribute that is named "id".
        node = _flattened(node)
        if (key := key or _id_key(node)) is None:
            self._anonymous.append(listing.num_nodes)
        name = b"%d" % listing.num_nodes if key is None else self._spelled(node.pop(key))
        if listing.num_nodes == 0:
            keys = sorted(k for k, value in node.items() if isinstance(value, str | int | list))
            keys.sort(key=lambda key: key.lower() not in (*NAME_KEYS, "value"))
            self._other_keys = keys[:_MOST_NAMES]
            listing.name_keys.update(self._other_keys)
        listing.add_node(name, node, None)

    def _add_link(self, link: Any) -> None:
        if isinstance(link, dict):
            link = _flattened(link)
            if not self._listing.num_edges:
                self._find_ends(link)
            source, target = link.pop(self._ends[0], _ABSENT), link.pop(self._ends[1], _ABSENT)
        elif isinstance(link, list) and len(link) >= 2:
            source, target, *rest = link
            link = {} if not rest else rest[0] if isinstance(rest[0], dict) else {"weight": rest[0]}
        else:
            raise self._values.error(f"expected a link, found {quote(json.dumps(link))}")
        direction = AS_THE_GRAPH
        if isinstance(link.get("directed"), bool):
            direction = DIRECTED if link.pop("directed") else UNDIRECTED
        if isinstance(link.get("undirected"), bool) and link.pop("undirected"):
            direction = UNDIRECTED
        self._listing.add_edge(self._end(source, 0), self._end(target, 1), direction, link, None)

    def _end(self, value: Any, side: int) -> bytes:
        """A root may lack an end, and so may a link that `--where` is yet to judge."""
        if type(value) is int:
            return b"%d" % value
        if value in (None, "", _ABSENT) or value != value:
            if side == self._listing.root_end or self._document.request.options.get("where"):
                self._listing.has_gaps = True
                return b""
            if value is _ABSENT:
                raise self._values.error(f"this link has no {quote(self._ends[side])}")
        return self._spelled(value)

    def _find_ends(self, link: dict[str, Any]) -> None:
        """Choose as a table does, from the first links."""
        if not self._asked_ends and all(end in link for end in self._ends):
            return
        from pcgraph._io.formats.table._planner import make_plan

        line = self._values.line()
        later = (_flattened(x) for x in self._values.preview() if isinstance(x, dict))
        links = [link, *itertools.islice(later, _LINKS_SAMPLED - 1)]
        names = list(self._asked_ends or dict.fromkeys(itertools.chain(*links)))[:MOST_NAMES]
        if len(names) < 2:
            advice = f"Name the keys of its ends with {option('columns', 'SRC,DST')}"
            raise self._values.error(f"this link has {listed(names) or 'nothing'}. {advice}.")
        rows = [[_cell_of(each.get(name)) for name in names] for each in links]
        request = self._document.request._replace(
            options={"ids": "text", "fold_ids": True, "bipartite": False},
            wants_weights=False,
            needs_weights=False,
            follows_direction=False,
        )
        try:
            sample, ends = Sample.of_rows(names, rows), (0, 1) if self._asked_ends else None
            plan = make_plan(sample, request, self._document.text.name, ends)
        except GraphFormatError as error:
            raise self._listing.error(error.reason, line) from None
        self._listing.ends = self._ends = tuple(names[end] for end in plan.ends)
        self._listing.root_end = plan.root_end
        self._doubts = () if self._asked_ends else plan.doubts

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
        listing = self._listing
        listing.flush()
        listing.find_blanks()
        if self._ends != ("source", "target"):
            self._document.summary += f", {' to '.join(map(quote, self._ends))}"
            self._document.pinned = {"columns": ",".join(self._ends)}
        for doubt in self._doubts:
            self._document.warn(doubt)
        numbers = np.concatenate([np.empty(0, np.int32), *(x.numbers for x in listing.nodes)])
        has_ids = len(self._anonymous) < len(numbers)
        if (
            has_ids
            and self._anonymous
            and (np.bincount(numbers)[numbers[self._anonymous]] > 1).any()
        ):
            raise listing.error("a node has no id, and its position is taken")
        key = None
        if self._is_adjacency:
            self._link_by_position(numbers)
        elif len(numbers) and (listing.is_end() & ~listing.is_node()).any():
            key = self._link_by_other_key(numbers, has_ids)

        def name(vertices: Nodes) -> None:
            if key is not None and not has_ids and self._document.id_attribute is None:
                vertices.name_if_distinct(key)

        return (yield from hand_over(listing, self.is_undirected, name))

    def _link_by_position(self, numbers: Array) -> None:
        """An undirected link is in the lists of both its ends, and counts in the earlier one."""
        listing = self._listing
        position_of = self._positions_by(None)
        assert position_of is not None
        rank = np.full(listing.num_ids, len(numbers))
        rank[numbers] = np.arange(len(numbers))

        def linked(links: ListedEdges) -> ListedEdges:
            if (positions := position_of[links.src]).min() < 0:
                raise listing.error("expected a list of links for each node, by its id")
            links = links._replace(src=numbers[positions])
            return links.where(positions <= rank[links.dst]) if self.is_undirected else links

        listing.replace_links(map(linked, iter(listing.links)))

    def _link_by_other_key(self, numbers: Array, has_ids: bool) -> str | None:
        """Find what links call nodes by, if not by id: their positions, or some other key."""
        listing = self._listing
        ends = np.flatnonzero(listing.is_end())
        for key in (None, *self._other_keys):
            if (position_of := self._positions_by(key)) is not None and position_of[
                ends
            ].min() >= 0:
                self._document.summary += f", links by {'position' if key is None else quote(key)}"
                node_of, batches = numbers[position_of], iter(listing.links)
                node_of[listing.blanks] = listing.blanks
                listing.replace_links(
                    x._replace(src=node_of[x.src], dst=node_of[x.dst]) for x in batches
                )
                return key
        if not has_ids:
            stray = quote(listing.ids().bytes_at(ends[~listing.is_node()[ends]][0]))
            raise listing.error(f"the nodes have no id, and a link's end {stray} is not a position")
        return None

    def _positions_by(self, key: str | None) -> Array | None:
        """Map numbers to the node that has each as its position or its `key`, if all differ."""
        listing, parts, start = self._listing, [np.empty(0, np.int32)], 0
        for numbers, _, columns in listing.nodes:
            rows, start = np.arange(start, start + len(numbers)), start + len(numbers)
            names = as_texts(rows) if key is None else texts_of(columns.get(key), len(rows))
            sizes = np.diff(names.offsets)
            if not 0 < sizes.min() <= sizes.max() <= LONGEST_ID:
                return None
            parts.append(listing.numbers_of(names))
        position_of = np.full(listing.num_ids, -1)
        position_of[np.concatenate(parts)] = np.arange(start)
        return position_of if np.count_nonzero(position_of >= 0) == start else None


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


def _cell_of(value: object) -> str:
    """d3 puts the node itself in place of its id."""
    if isinstance(value, dict) and (key := _id_key(value)) is not None:
        value = value[key]
    return spelled(value)[:256].decode(errors="replace")
