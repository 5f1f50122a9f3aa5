"""DOT, the language of Graphviz. Ports and whatever concerns drawing are passed over."""

from __future__ import annotations

import functools
import html
import itertools
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import IO, TypeAlias

from pcgraph._io.formats._format import Head
from pcgraph._io.formats._writer import Edges, Writer
from pcgraph._io.formats.documents._document import Document
from pcgraph._io.formats.documents._edges import hand_over
from pcgraph._io.formats.documents._limits import (
    BATCH_BYTES,
    BATCH_RECORDS,
    MAX_DEPTH,
    MOST_IMPLIED_EDGES,
    TOO_DEEP,
)
from pcgraph._io.formats.documents._listing import AS_THE_GRAPH, Listing
from pcgraph._io.formats.documents._merging import merge_repeats
from pcgraph._io.formats.documents._nodes import Nodes
from pcgraph._io.formats.documents._tokens import Token, line_of, tokens_of, unexpected
from pcgraph._io.formats.documents._writing import (
    SURROGATE,
    Cell,
    NodePart,
    Part,
    Syntax,
    attributes_of,
    ids_of,
    write_nodes,
)
from pcgraph._io.reader._sections import Sections
from pcgraph._io.writer._quoting import Spelling, first_id_with, spelled
from pcgraph._io.writer._rows import Column, write_template
from pcgraph.core._errors import GraphFormatError, locate, warn
from pcgraph.core._flags import option
from pcgraph.core._memory import require_memory
from pcgraph.core._text import quote
from pcgraph.ids._column import IdColumn
from pcgraph.ids._texts import TextIds

_GAP = rb"\s*+(?:(?:(?://|\#)[^\n]*+|/\*.*?\*/)\s*+)*+"
_LETTER = rb"[\w\x80-\xff]"
# Graphviz cuts `1a` and `10.0.0.1` in two, with a warning. Their authors mean one name.
_NAME = rb"-?[\d.]++[eE][-+]\d++|-?[\d.][\w.\x80-\xff]*+|%b++" % _LETTER
_STRING = rb'(?:[^"\\]++|\\.)*+'
# Angle brackets nest: those of the tags, and a few more in comments.
_HTML = functools.reduce(lambda inner, _: rb"(?:[^<>]++|<%b>)*+" % inner, range(6), rb"[^<>]*+")
_TOKEN = re.compile(
    rb"""%b(?P<token>
        (?P<mark>--|->|[{}\[\];,=:+]|(?i:strict|graph|digraph|subgraph|node|edge)(?!%b))
        | (?P<name>%b) | "(?P<string>%b)" | <(?P<html>%b)>
        | (?P<unclosed>(?:"|<|/\*).*) | (?P<end>\Z) | .)"""
    % (_GAP, _LETTER, _NAME, _STRING, _HTML),
    re.VERBOSE | re.DOTALL,
)
_START = rb'(?si)%b(?:strict\b%b)?(?:di)?graph\b%b(?:(?:%b|"%b"|<%b>)%b)?\{' % (
    (_GAP, _GAP, _GAP, _NAME, _STRING, _HTML, _GAP)
)
_LATIN_1 = rb"(?i)latin-?1|l1|iso[-_]?8859-1|iso-ir-100"
_TEXTS = ("label", "xlabel", "tooltip", "comment")  # Attributes in which escapes are acted on.
_MOST_SHARED = 100  # Of the attributes that a default or a statement gives to many at once.

_Attributes: TypeAlias = dict[str, bytes]


@dataclass
class _Subgraph:
    defaults: dict[bytes, _Attributes] = field(default_factory=dict)  # Those that it sets itself.
    vertices: dict[bytes, None] = field(default_factory=dict)
    named: dict[bytes, _Subgraph] = field(default_factory=dict)  # One may be opened again.


@dataclass
class _Body:
    """The statements between one pair of braces."""

    subgraph: _Subgraph
    defaults: dict[bytes, _Attributes]  # For nodes and for edges. A change makes a new dict.
    depth: int
    mentioned: dict[bytes, None] = field(default_factory=dict)


class Dot(Document):
    """A recursive descent, one token ahead. `_mark` is that token if it is a mark or a keyword."""

    summary = "Graphviz DOT"
    has_unit_weights, lists_all_nodes = True, False
    own_keys = ("key",)
    drawing_keys = (
        *("arrowsize", "color", "fillcolor", "fontcolor", "fontsize", "headlabel", "labelangle"),
        *("labeldistance", "labelfontsize", "layer", "minlen", "penwidth", "samehead", "sametail"),
        "taillabel",
    )

    @staticmethod
    def matches(head: Head) -> bool:
        return re.match(_START, head.data) is not None

    def sections(self) -> Sections[int]:
        self._tokens = tokens_of(self.text, _TOKEN)
        self._is_latin_1 = False
        self._contrary: list[tuple[str, int]] = []  # The `dir` and the line of the first such edge.
        self._num_contrary = 0
        self._advance()
        with Listing(self, line_of, may_be_empty=True) as self._listing:
            # Only a node's first mention takes the defaults, and few jobs read them.
            self._seen = (
                dict[bytes, None]() if self._listing.is_carried or self.id_attribute else None
            )
            is_strict, is_undirected = self._read_graph()
            if self._mark in (b"strict", b"graph", b"digraph"):
                self.warn_of_more_graphs()
            elif self._token["end"] is None:
                raise self._unexpected("the end of the file")
            self._seen = None
            self._listing.flush()
            if is_strict or "key" in self._listing.edge_attributes.kept:
                merge_repeats(self._listing, is_undirected, None if is_strict else "key")
            if self._contrary and self.request.follows_direction:
                self._warn_of_arrows(is_undirected)
            return (yield from hand_over(self._listing, is_undirected, self._recode))

    def _recode(self, vertices: Nodes) -> None:
        if self._is_latin_1 and not self.request.options.get("encoding"):
            names = map(vertices.ids.bytes_at, range(len(vertices.ids)))
            vertices.ids = TextIds.pack([name.decode("latin-1").encode() for name in names])

    def _warn_of_arrows(self, is_undirected: bool) -> None:
        [(value, line)] = self._contrary
        reading = "both ways, as in any graph" if is_undirected else "from tail to head"
        advice = f" To take every edge both ways, pass {option('undirected', True)}."
        reason = (
            f"dir={value} only draws arrows, so this edge was read {reading}"
            + f", as {self._num_contrary - 1:,} more were" * (self._num_contrary > 1)
        )
        warn(locate(f"{reason}.{advice * (not is_undirected)}", self.text.name, line))

    def _read_graph(self) -> tuple[bool, bool]:
        """Return whether it is strict, and whether it is undirected."""
        is_strict = self._accept(b"strict")
        is_undirected = self._accept(b"graph")
        if not (is_undirected or self._accept(b"digraph")):
            raise self._unexpected("graph or digraph")
        self._arrow = b"--" if is_undirected else b"->"
        self._contrary_dirs = (
            (b"back", b"forward") if is_undirected else (b"back", b"both", b"none")
        )
        if self._mark != b"{":
            self._read_id()
        self._read_body(_Body(_Subgraph(), {b"node": {}, b"edge": {}}, depth=1))
        self._accept(b";")
        return is_strict, is_undirected

    def _read_body(self, body: _Body) -> None:
        if body.depth > MAX_DEPTH:
            raise self._error(TOO_DEEP)
        self._expect(b"{")
        while not self._accept(b"}"):
            if self._mark in (b"graph", b"node", b"edge"):
                self._read_defaults(body)
            elif not self._accept(b";"):
                self._read_statement(body)

    def _read_defaults(self, body: _Body) -> None:
        kind = self._mark
        self._advance()
        if self._mark != b"[":
            raise self._unexpected("[")
        attributes = self._read_attributes()
        if kind != b"graph":
            for defaults in (body.defaults, body.subgraph.defaults):
                defaults[kind] = self._shared(kind, defaults.get(kind, {}) | attributes)
        elif "charset" in attributes:
            self._is_latin_1 = bool(re.fullmatch(_LATIN_1, attributes["charset"]))

    def _shared(self, kind: bytes, attributes: _Attributes) -> _Attributes:
        """Bound the work for each node or edge. Those that are left out are still named."""
        if len(attributes) <= _MOST_SHARED:
            return attributes
        needed = ("weight", "dir", "label", self.id_attribute)
        names = sorted(attributes, key=lambda name: not (name in needed or self.asks_for(name)))
        left_out = self._listing.drawings if kind == b"node" else self._listing.edge_drawings
        left_out |= dict.fromkeys(names[_MOST_SHARED:])
        return {name: attributes[name] for name in names[:_MOST_SHARED]}

    def _read_statement(self, body: _Body) -> None:
        """Read a node, a subgraph, a chain of edges between such, or a setting of the graph."""
        start = self._token
        ends: list[Collection[bytes]] = []
        while not ends or self._accept(self._arrow):
            if self._mark in (b"subgraph", b"{"):
                ends.append(self._read_subgraph(body))
                continue
            name = self._read_id("a name" if ends else "a statement, or }")
            if not ends and self._accept(b"="):
                value = self._read_id()
                self._is_latin_1 |= name == b"charset" and bool(re.fullmatch(_LATIN_1, value))
                return
            ends.append(self._read_nodes(name, body, start))
        if self._mark in (b"--", b"->"):
            kind = "graph" if self._arrow == b"--" else "digraph"
            raise self._error(f"the edges of a {kind} are written {self._arrow.decode()}")
        attributes = self._read_attributes()
        if len(ends) > 1:
            self._add_edges(ends, self._shared(b"edge", body.defaults[b"edge"] | attributes), start)
        elif isinstance(ends[0], list):
            attributes = self._shared(b"node", attributes) if len(ends[0]) > 1 else attributes
            for name in ends[0]:
                self._add_node(name, attributes, start)

    def _add_node(self, name: bytes, attributes: _Attributes, start: Token) -> None:
        texts = {key: self._drawn(attributes[key], name) for key in _TEXTS if key in attributes}
        self._listing.add_node(name, attributes | texts, start)

    def _drawn(self, label: bytes, node: bytes) -> str:
        """Return a label as Graphviz draws it."""
        escapes = {b"N": node, b"n": b"\n", b"l": b"\n", b"r": b"\n"}
        label = re.sub(rb"\\(.)", lambda x: escapes.get(x[1], x[1]), label)
        text = label.decode("latin-1" if self._is_latin_1 else "utf-8", "surrogateescape")
        return re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), text)

    def _add_edges(
        self, ends: list[Collection[bytes]], attributes: _Attributes, start: Token
    ) -> None:
        listing, before = self._listing, self._listing.num_edges
        for sources, targets in itertools.pairwise(ends):
            count = len(sources) * len(targets)
            if listing.num_edges + count > MOST_IMPLIED_EDGES + self.text.offset:
                limit = f"{MOST_IMPLIED_EDGES:,} and one for each byte"
                raise self._error(f"the subgraphs stand for more edges than the limit of {limit}")
            for src, dst in itertools.product(sources, targets) if count else ():
                listing.add_edge(src, dst, AS_THE_GRAPH, attributes, start)
            if not count:  # The other side's nodes are named nowhere else.
                for name in itertools.chain(
                    *(x for x in (sources, targets) if isinstance(x, list))
                ):
                    listing.add_node(name, {}, start)
        if attributes.get("dir") in self._contrary_dirs:
            self._num_contrary += listing.num_edges - before
            self._contrary = self._contrary or [(attributes["dir"].decode(), line_of(start))]

    def _read_subgraph(self, outer: _Body) -> Collection[bytes]:
        subgraph = _Subgraph()
        if self._accept(b"subgraph") and self._mark != b"{":
            subgraph = outer.subgraph.named.setdefault(self._read_id(), subgraph)
            if self._mark != b"{":  # Early versions could refer to a subgraph by its name alone.
                return subgraph.vertices
        body = _Body(subgraph, dict(outer.defaults), outer.depth + 1)
        for kind, own in subgraph.defaults.items():
            body.defaults[kind] = self._shared(kind, body.defaults[kind] | own)
        self._read_body(body)
        require_memory(64 * len(body.mentioned), "reading the document")
        subgraph.vertices.update(body.mentioned)
        if outer.depth > 1:
            outer.mentioned.update(body.mentioned)
        return subgraph.vertices

    def _read_nodes(self, name: bytes, body: _Body, start: Token) -> list[bytes]:
        """Read the rest of `a:port:ne, b, c`."""
        names = []
        while True:
            names.append(name)
            if body.depth > 1:
                _add_within_limit(body.mentioned, name)
            if self._seen is not None and name not in self._seen:
                _add_within_limit(self._seen, name)
                if body.defaults[b"node"]:
                    self._add_node(name, body.defaults[b"node"], start)
            while self._accept(b":"):
                self._read_id("a port")
            if not self._accept(b","):
                return names
            name = self._read_id()

    def _read_attributes(self) -> _Attributes:
        attributes: _Attributes = {}
        while self._accept(b"["):
            while not self._accept(b"]"):
                name = self._read_id("an attribute, or ]").decode(errors="replace")
                attributes[name] = self._read_id("a value") if self._accept(b"=") else b"true"
                if self._mark in (b",", b";"):
                    self._advance()
        return attributes

    def _read_id(self, expected: str = "a name") -> bytes:
        if name := self._token["name"]:
            self._advance()
            return name
        pieces: list[bytes] = []
        while not pieces or self._accept(b"+"):
            string, html = self._token.group("string", "html")
            if string is None and html is None:
                raise self._unexpected(expected)
            pieces.append(html if string is None else _unescaped(string))
            self._advance()
        return b"".join(pieces)

    def _advance(self) -> None:
        self._token = next(self._tokens)
        self._mark = (self._token["mark"] or b"").lower()

    def _accept(self, mark: bytes) -> bool:
        if self._mark != mark:
            return False
        self._advance()
        return True

    def _expect(self, mark: bytes) -> None:
        if not self._accept(mark):
            raise self._unexpected(mark.decode())

    def _unexpected(self, expected: str) -> GraphFormatError:
        return unexpected(self.text, self._token, expected)

    def _error(self, reason: str) -> GraphFormatError:
        return GraphFormatError(reason, self.text.name, line_of(self._token))


def _unescaped(string: bytes) -> bytes:
    """A backslash escapes only a quote or a line break. Two of them stay two."""
    if b"\\" not in string:
        return string
    return re.sub(rb'(\\\\)|\\(")|\\\r?\n', rb"\1\2", string)


def _add_within_limit(names: dict[bytes, None], name: bytes) -> None:
    """A dict that grows takes a new table of some 60 bytes a key, all at once."""
    if name not in names:
        names[name] = None
        if len(names) % BATCH_RECORDS == 0:
            require_memory(BATCH_BYTES + 64 * len(names), "reading the document")


_NAMES = Syntax("DOT", Spelling({'"': '\\"'}, "always"), rb"\0|" + SURROGATE)
# In a label or any other value, Graphviz acts on backslashes and entities.
_VALUES = _NAMES._replace(spelling=Spelling({'"': '\\"', "\\": "\\\\", "&": "&amp;"}, "always"))


def _write(stream: IO[bytes], edges: Edges, threads: int) -> None:
    originals = ids_of(edges)
    _check_backslashes(originals)
    ids = _NAMES.spell(originals, "id", threads)
    node: list[NodePart] = [b"  ", ids]
    if _needs_labels(originals) and "label" not in edges.attributes:
        node += [b" [label=", spelled(originals, _VALUES.spelling, threads), b"]"]
    for attribute in attributes_of(edges, _VALUES):
        mark = b'"' if attribute.kind == "double" else b""  # A bare number has no exponent.
        before = b" [%b=%b" % (_VALUES.spell_name(attribute.name), mark)
        node.append(Cell(before, attribute, mark + b"]"))
    stream.write(b"digraph {\n" if edges.directed else b"graph {\n")
    write_nodes(stream, [*node, b";\n"], len(ids), threads)
    names, arrow = Column(ids), b" -> " if edges.directed else b" -- "
    for src, dst, weights in edges.blocks:
        edge: list[Part] = [b"  ", Column(names, src), arrow, Column(names, dst)]
        if weights is not None:
            mark = b"" if edges.weights == "whole" else b'"'
            edge += [b" [weight=" + mark, weights, mark + b"]"]
        write_template(stream, [*edge, b";\n"], threads)
    stream.write(b"}\n")


def _needs_labels(ids: IdColumn) -> bool:
    """Graphviz acts on escapes in a name that it draws, and drops one that starts with `%`."""
    if not isinstance(ids, TextIds):
        return False
    starts = ids.padded_bytes[ids.offsets[:-1]]
    return bool((starts == ord("%")).any()) or first_id_with(ids, rb"[\\&]") is not None


def _check_backslashes(ids: IdColumn) -> None:
    """A name cannot escape a backslash, so an odd one must not come where it would escape."""
    if isinstance(ids, TextIds) and first_id_with(ids, rb"\\") is not None:
        for name in ids.tolist():
            if re.search(r'(?<!\\)(?:\\\\)*+\\(?:"|\r?\n|\Z)', name):
                where = "before a quote, a line break or its end"
                raise _NAMES.refusal(f"the id {quote(name)}, which has a backslash {where}")


DOT = Writer("dot", _write, first_id=None, undirected="any", attributes=_VALUES.name_for)
