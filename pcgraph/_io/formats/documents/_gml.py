"""GML: keys with values, where a value is a number, a string or a list of more in brackets."""

import re
from collections.abc import Iterable, Iterator
from html.entities import name2codepoint
from typing import IO

import numpy as np

from pcgraph._io.formats._format import Head
from pcgraph._io.formats._writer import Block, Edges, Writer
from pcgraph._io.formats.documents._attributes import MOST_NAMES, spelled, texts_of
from pcgraph._io.formats.documents._document import Document
from pcgraph._io.formats.documents._edges import hand_over
from pcgraph._io.formats.documents._limits import MAX_DEPTH, TOO_DEEP
from pcgraph._io.formats.documents._listing import AS_THE_GRAPH, DIRECTED, UNDIRECTED, Listing
from pcgraph._io.formats.documents._nodes import Nodes
from pcgraph._io.formats.documents._tokens import Token, line_of, tokens_of, unexpected
from pcgraph._io.formats.documents._writing import (
    SURROGATE,
    Cell,
    NodePart,
    Part,
    Syntax,
    attributes_of,
    find_repeats,
    small_blocks,
    with_points,
    write_nodes,
)
from pcgraph._io.reader._sections import Sections
from pcgraph._io.writer._quoting import Spelling
from pcgraph._io.writer._rows import write_template
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._text import quote

_GAP = rb"\s*+(?:\#[^\n]*+\s*+)*+"
_KEY = rb'[A-Za-z_\x80-\xff][^\s\[\]"]*+'
# A token is a key with its value or its opening bracket. GML has no escapes, but some writers
# put a backslash before a quote, which shows by what follows that quote.
_TOKEN = re.compile(
    rb"""%b(?P<token>
        (?P<key>%b)%b(?:
            (?P<word>[^\s\[\]"]++) | (?P<open>\[)
            | "(?P<string>[^"]*+(?<!\\) | [^"]*+(?="[\s\]]) | (?:[^"\\]|\\.)*+)"
            | (?P<unclosed>".*) | )
        | (?P<close>\]) | (?P<end>\Z) | .)"""
    % (_GAP, _KEY, _GAP),
    re.VERBOSE | re.DOTALL,
)
_START = rb'%b(?:%b[ \t]++(?:"[^"]*+"|[\w.]++)%b){0,16}?graph%b\[\s*+(?:[\]#]|\w++[\s\[]|\Z)' % (
    (_GAP, _KEY, _GAP, _GAP)
)
_ENTITY = r"&(?:#(\d{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w{1,10}));"
_DIRECTIONS = {b"1": DIRECTED, b"true": DIRECTED, b"0": UNDIRECTED, b"false": UNDIRECTED}


class Gml(Document):
    summary = "GML"

    @staticmethod
    def matches(head: Head) -> bool:
        return re.match(_START, head.data) is not None

    def sections(self) -> Sections[int]:
        self._tokens = tokens_of(self.text, _TOKEN)
        self._direction = UNDIRECTED
        with Listing(self, line_of) as self._listing:
            num_graphs = 0
            for token in self._members(depth=0):
                is_graph = bool(token["open"]) and token["key"] == b"graph"
                num_graphs += is_graph
                if is_graph and num_graphs == 1:
                    self._read_graph()
                elif token["open"]:
                    self._skip(depth=1)
            if num_graphs == 0:
                raise self.text.file_error("expected a list that starts with: graph [")
            if num_graphs > 1:
                self.warn_of_more_graphs()
            return (yield from hand_over(self._listing, self._direction == UNDIRECTED, self._name))

    def _members(self, depth: int) -> Iterator[Token]:
        """Yield the keys of the list that is open. The caller reads any list that one opens."""
        for token in self._tokens:
            if token["word"] or token["open"] or token["string"] is not None:
                yield token
            elif token["close" if depth else "end"] is not None:
                return
            else:
                raise unexpected(self.text, token, "a key and its value" + ", or ]" * bool(depth))

    def _skip(self, depth: int) -> None:
        for token in self._members(depth):
            if token["open"]:
                if depth == MAX_DEPTH:
                    raise self._error(TOO_DEEP, token)
                self._skip(depth + 1)

    def _read_graph(self) -> None:
        for token in self._members(depth=1):
            key = token["key"]
            if not token["open"]:
                if key == b"directed":
                    self._direction = self._direction_in(_value_of(token), token)
            elif key == b"edge":
                self._add_edge(token, self._read_record(self._listing.edge_drawings))
            elif key == b"node":
                self._add_node(token, self._read_record(self._listing.drawings))
            else:
                self._skip(depth=2)

    def _read_record(self, drawings: dict[str, None]) -> dict[str, bytes | str]:
        record = {}
        for token in self._members(depth=2):
            key = token["key"].decode(errors="replace")
            if not token["open"]:
                record[key] = token["word"] or _value_of(token)
                continue
            self._skip(depth=3)
            if len(drawings) < MOST_NAMES:
                drawings[key] = None
        return record

    def _add_node(self, token: Token, node: dict[str, bytes | str]) -> None:
        if "id" not in node:
            raise self._error("this node has no id", token)
        self._listing.add_node(_id_of(node.pop("id")), node, token)

    def _add_edge(self, token: Token, edge: dict[str, bytes | str]) -> None:
        try:
            src, dst = _id_of(edge.pop("source")), _id_of(edge.pop("target"))
        except KeyError as missing:
            raise self._error(f"this edge has no {missing.args[0]}", token) from None
        direction = AS_THE_GRAPH
        if "directed" in edge:  # As Gephi writes a mixed graph.
            direction = self._direction_in(edge.pop("directed"), token)
        self._listing.add_edge(src, dst, direction, edge, token)

    def _direction_in(self, value: bytes | str, token: Token) -> int:
        if (word := spelled(value).lower()) not in _DIRECTIONS:
            raise self._error(f"expected directed 0 or 1, found {quote(value)}", token)
        return _DIRECTIONS[word]

    def _name(self, vertices: Nodes) -> None:
        """The labels are the ids, if every vertex has its own."""
        listing = self._listing
        if not listing.node_attributes.first_cells.get("label"):
            return
        if listing.num_nodes > listing.is_node().sum():
            self._refuse_twins(vertices)
        if self.id_attribute is None and not vertices.name_if_distinct("label"):
            self.summary += ", by id since not every node has its own label"

    def _refuse_twins(self, vertices: Nodes) -> None:
        """A node may be given again, but not with another label."""
        labels = vertices.column("label")
        for numbers, lines, columns in self._listing.nodes:
            own = texts_of(columns.get("label"), len(numbers))
            for row, vertex in enumerate(vertices.at(numbers).tolist()):
                if own.bytes_at(row) != labels.bytes_at(vertex):
                    reason = f"two nodes have the id {quote(vertices.ids.bytes_at(vertex))}"
                    raise self._listing.error(reason, lines[row])

    def _error(self, reason: str, token: Token) -> GraphFormatError:
        return self._listing.error(reason, line_of(token))


def _id_of(value: bytes | str) -> bytes:
    """A bare id is an integer, so `01` and `+1` are `1`."""
    if isinstance(value, str):
        return spelled(value)
    if value[0] in b"+-0" and re.fullmatch(rb"[-+]?\d{1,30}", value):
        return b"%d" % int(value)
    return value


def _value_of(token: Token) -> bytes | str:
    """Return a string as `str`, and a bare word as it is."""
    if word := token["word"]:
        return word
    string = token["string"].replace(b'\\"', b'"')
    if b"&" not in string:
        return string.decode(errors="surrogateescape")
    try:
        decoded = string.decode()
    except UnicodeDecodeError:
        decoded = string.decode("latin-1")  # GML's own encoding.
    return re.sub(_ENTITY, _character_of, decoded)


def _character_of(entity: re.Match[str]) -> str:
    """Replace a reference to one character. What is not one stays as it is."""
    decimal, hexadecimal, name = entity.groups()
    if name:
        point = ord("'") if name == "apos" else name2codepoint.get(name, 0)
    else:
        point = int(decimal) if decimal else int(hexadecimal, 16)
    return chr(point) if 0 < point < 0xD800 or 0xE000 <= point <= 0x10FFFF else entity[0]


def _nearest_key(name: str) -> str:
    key = re.sub(r"[^A-Za-z0-9_]", "_", name)
    return "x" * (not key[:1].isalpha()) + key + "_" * (key in ("id", "label"))


_ESCAPES = {chr(byte): f"&#{byte};" for byte in (*range(32), 127)}
_SYNTAX = Syntax(
    "GML",
    Spelling(_ESCAPES | {"&": "&amp;", '"': "&quot;"}, "always", ascii_only=True),
    rb"\0|" + SURROGATE,
    nearest_name=_nearest_key,
    booleans=(b"0", b"1"),
    is_typed_by_point=True,
    integer_bits=32,
)


def _write(stream: IO[bytes], edges: Edges, threads: int) -> None:
    """A node's `id` must be a small integer, so our id is its `label`."""
    ids = _SYNTAX.spell_ids(edges, threads)
    mark = b"" if ids.dtype == object else b'"'
    node: list[NodePart] = [b"  node [\n    id ", np.arange(len(ids))]
    node += [b"\n    label " + mark, ids, mark + b"\n"]
    for attribute in attributes_of(edges, _SYNTAX):
        node.append(Cell(b"    %b " % attribute.name.encode(), attribute, b"\n"))
    edges, has_repeats = find_repeats(edges)
    stream.write(b"graph [\n  directed %d\n" % edges.directed + b"  multigraph 1\n" * has_repeats)
    write_nodes(stream, [*node, b"  ]\n"], len(ids), threads)
    # Cytoscape types a column by its first value, so one large weight makes all of them reals.
    are_integers = edges.weights == "whole" and _are_held_and_small(edges.blocks)
    for src, dst, weights in small_blocks(edges):
        edge: list[Part] = [b"  edge [\n    source ", src, b"\n    target ", dst]
        if weights is not None:
            _SYNTAX.check_finite(weights)
            edge += [b"\n    weight ", weights if are_integers else with_points(weights, threads)]
        write_template(stream, [*edge, b"\n  ]\n"], threads)
    stream.write(b"]\n")


def _are_held_and_small(blocks: Iterable[Block]) -> bool:
    """Blocks that go by only once cannot be looked at beforehand."""
    weights = (block[2] for block in blocks)
    return isinstance(blocks, list) and all(x is None or abs(x).max() < 2**31 for x in weights)


GML = Writer("gml", _write, first_id=None, undirected="any", attributes=_SYNTAX.name_for)
