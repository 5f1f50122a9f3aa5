"""JSON: a node-link graph, or an array of rows. JSON Lines is a line format, and has its own."""

import json
import re
from typing import IO

from pcgraph._io.formats._format import Head, Request
from pcgraph._io.formats._writer import Edges, Writer
from pcgraph._io.formats.documents._document import Document
from pcgraph._io.formats.documents._json_frames import ONE_ROW, rows_of, unwrap_object
from pcgraph._io.formats.documents._json_values import JsonValues
from pcgraph._io.formats.documents._node_link import EDGE_LISTS, NODE_LISTS, NodeLink
from pcgraph._io.formats.documents._unwrapping import NumberedRows, text_of_rows
from pcgraph._io.formats.documents._writing import (
    SURROGATE,
    Cell,
    NodePart,
    Part,
    Syntax,
    attributes_of,
    find_repeats,
    write_nodes,
)
from pcgraph._io.reader._options import columns_option
from pcgraph._io.reader._sections import Sections
from pcgraph._io.reader.sources._text import Text
from pcgraph._io.writer import _quoting
from pcgraph._io.writer._rows import Column, write_template

_OBJECT = rb'\s*\{\s*("([^"\\\n]|\\.)*+"\s*(:|\Z)|\}\s*\Z|\Z)'
_ARRAY = rb'\s*\[\s*(\{\s*["}]|\[\s*["\d\]-]|[\]\[{]?\s*\Z)'
# An array of Cytoscape's elements starts with one that has its own attributes under "data".
_ELEMENTS = rb'\s*\[\s*\{[^{}]*?("(position|style)"\s*:\s*\{[^{}]*\}[^{}]*?)*"data"\s*:\s*\{'
_LISTS = rb'(?i)"(%b|elements|adjacency)"\s*:\s*[\[{]' % "|".join(NODE_LISTS + EDGE_LISTS).encode()
_ROWS = "JSON array"


class Json(Document):
    summary = "node-link JSON"
    takes = (*Document.takes, "columns")
    has_columns_of_direction, own_keys = True, ("type", "Type")
    drawing_keys = ("width", "size", "opacity", "curvature", "x", "y", "x0", "x1", "y0", "y1")

    @staticmethod
    def matches(head: Head) -> bool:
        is_json = re.match(_ARRAY, head.data) or re.match(_OBJECT, head.data)
        return bool(is_json) and not _is_one_a_line(head)

    @staticmethod
    def unwrap(text: Text, request: Request, head: Head) -> Text | None:
        if _is_one_a_line(head):
            return text
        if not head.data.lstrip().startswith(b"["):
            if text.is_derived or re.search(_LISTS, head.data):
                return None
            is_one_line = head.is_whole_file and sum(map(bool, head.lines)) == 1
            return unwrap_object(text, re.compile(_LISTS), is_one_line)
        if _has_elements(head):
            return None
        if re.match(rb"\s*\[\s*\{", head.data):
            return text_of_rows(text, _rows(text, dict), _ROWS, ".jsonl")
        return text_of_rows(text, _rows(text, list), _ROWS, ".csv")

    def read_header(self, request: Request) -> None:
        super().read_header(request)
        self._columns = columns_option(request.options)
        self.asked_weight = self.asked_weight or next(iter(self._columns[2:]), None)

    def sections(self) -> Sections[int]:
        values = JsonValues(self.text)
        with NodeLink(self, values, self._columns[:2]) as graph:
            if values.peek() == "[":
                graph.read_elements()
            else:
                graph.read_object()
            values.finish()
            return (yield from graph.sections())


def _is_one_a_line(head: Head) -> bool:
    """Whether this is JSON Lines: rows that are each whole on a line, with no comma between."""
    first, *others = [line for line in head.lines if line][:2] or [b""]
    if not re.fullmatch(rb'\{.*\}|\[\s*["\d-].*\]', first):
        return False
    if others or first.startswith(b"["):
        return all(line.startswith(first[:1]) for line in others)
    # A lone object that holds others may be a whole table, unless it has been found to be none.
    is_flat = head.extension == ONE_ROW or not re.search(rb'"\s*:\s*[\[{]', first)
    return head.is_whole_file and is_flat and not re.search(_LISTS, first)


def _has_elements(head: Head) -> bool:
    """Rows may have a "data" too, but not one with the id of a node or the ends of an edge."""
    if not (start := re.match(_ELEMENTS, head.data)):
        return False
    return re.match(rb'[^{}]*?"(id|source)"\s*:', head.data[start.end() :]) is not None


def _rows(text: Text, kind: type) -> NumberedRows:
    values = JsonValues(text)
    yield from rows_of(values, kind)
    values.finish()


_SYNTAX = Syntax(
    "JSON",
    _quoting.JSON,
    SURROGATE,
    nearest_name=lambda name: name + "_" * (name == "id"),
    is_typed_by_point=True,
)


def _write(stream: IO[bytes], edges: Edges, threads: int) -> None:
    """Write what NetworkX's `node_link_graph` reads with no option."""
    ids = _SYNTAX.spell_ids(edges, threads)
    node: list[NodePart] = [b'\n  {"id": ', ids]
    for attribute in attributes_of(edges, _SYNTAX):
        node.append(Cell(b", %b: " % _SYNTAX.spell_name(attribute.name), attribute, b""))
    edges, has_repeats = find_repeats(edges)
    facts = json.dumps({"directed": edges.directed, "multigraph": has_repeats, "graph": {}})
    stream.write(facts[:-1].encode() + b',\n"nodes": [')
    write_nodes(stream, [*node, b"}"], len(ids), threads, between=b",")
    stream.write(b'\n],\n"edges": [')
    names, comma = Column(ids), b""
    for src, dst, weights in edges.blocks:
        if len(src):
            edge: list[Part] = [b'\n  {"source": ', Column(names, src)]
            edge += [b', "target": ', Column(names, dst)]
            if weights is not None:
                _SYNTAX.check_finite(weights)
                edge += [b', "weight": ', weights]
            stream.write(comma)
            write_template(stream, [*edge, b"}"], threads, between=b",")
            comma = b","
    stream.write(b"\n]}\n")


JSON = Writer("json", _write, first_id=None, undirected="any", attributes=_SYNTAX.name_for)
