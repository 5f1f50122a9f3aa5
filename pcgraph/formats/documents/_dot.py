"""DOT, the language of Graphviz. Ports and whatever concerns drawing are passed over."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import IO

import numpy as np

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._text import quote
from pcgraph.formats._format import Head
from pcgraph.formats._writer import Edges, Writer
from pcgraph.formats.documents._document import Document
from pcgraph.formats.documents._limits import MAX_DEPTH, MOST_IMPLIED_EDGES, TOO_DEEP
from pcgraph.formats.documents._listing import AS_THE_GRAPH, Batch, Listing
from pcgraph.formats.documents._tokens import line_of, tokens_of, unexpected
from pcgraph.formats.documents._writing import (
    SURROGATE,
    Cell,
    NodePart,
    Part,
    Syntax,
    attributes_of,
    ids_of,
    write_nodes,
)
from pcgraph.ids._column import IdColumn
from pcgraph.ids._texts import TextIds
from pcgraph.reader._sections import Sections
from pcgraph.writer._quoting import Spelling, first_id_with, spelled
from pcgraph.writer._rows import Column, write_template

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


@dataclass
class _Subgraph:
    edge_defaults: dict[str, bytes] = field(default_factory=dict)  # Those that it sets itself.
    vertices: dict[int, None] = field(default_factory=dict)  # Codes, in order.
    named: dict[bytes, _Subgraph] = field(default_factory=dict)  # One may be opened again.


@dataclass
class _Body:
    """The statements between one pair of braces."""

    subgraph: _Subgraph
    edge_defaults: dict[str, bytes]
    depth: int
    mentioned: dict[int, None] = field(default_factory=dict)


class Dot(Document):
    """A recursive descent, one token ahead. `_mark` is that token if it is a mark or a keyword."""

    summary = "Graphviz DOT"

    @staticmethod
    def matches(head: Head) -> bool:
        return re.match(_START, head.data) is not None

    def sections(self) -> Sections[int]:
        self._tokens = tokens_of(self.text, _TOKEN)
        self._is_latin_1 = False
        self._advance()
        with Listing(self, line_of, has_unit_weights=True) as self._listing:
            is_strict, is_undirected = self._read_graph()
            if self._mark in (b"strict", b"graph", b"digraph"):
                self.warn_of_more_graphs()
            elif self._token["end"] is None:
                raise self._unexpected("the end of the file")
            names = list(self._listing.codes)
            if self._is_latin_1 and not self.request.options.get("encoding"):
                names = [name.decode("latin-1").encode() for name in names]
            merge = functools.partial(_merge_repeats, is_undirected) if is_strict else iter
            return (yield from self._listing.sections(names, is_undirected, merge))

    def _read_graph(self) -> tuple[bool, bool]:
        """Return whether it is strict, and whether it is undirected."""
        is_strict = self._accept(b"strict")
        is_undirected = self._accept(b"graph")
        if not (is_undirected or self._accept(b"digraph")):
            raise self._unexpected("graph or digraph")
        self._arrow = b"--" if is_undirected else b"->"
        if self._mark != b"{":
            self._read_id()
        self._read_body(_Body(_Subgraph(), {}, depth=1))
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
        if kind == b"edge":
            body.edge_defaults.update(attributes)
            body.subgraph.edge_defaults.update(attributes)
        elif kind == b"graph" and "charset" in attributes:
            self._is_latin_1 = bool(re.fullmatch(_LATIN_1, attributes["charset"]))

    def _read_statement(self, body: _Body) -> None:
        """Read a node, a subgraph, a chain of edges between such, or a setting of the graph."""
        start = self._token
        ends: list[Collection[int]] = []
        while not ends or self._accept(self._arrow):
            if self._mark in (b"subgraph", b"{"):
                ends.append(self._read_subgraph(body))
                continue
            name = self._read_id("a name" if ends else "a statement, or }")
            if not ends and self._accept(b"="):
                value = self._read_id()
                self._is_latin_1 |= name == b"charset" and bool(re.fullmatch(_LATIN_1, value))
                return
            ends.append(self._read_nodes(name, body))
        if self._mark in (b"--", b"->"):
            kind = "graph" if self._arrow == b"--" else "digraph"
            raise self._error(f"the edges of a {kind} are written {self._arrow.decode()}")
        attributes = self._read_attributes()
        if body.edge_defaults and len(ends) > 1:
            attributes = body.edge_defaults | attributes
        for sources, targets in itertools.pairwise(ends):
            total = self._listing.num_edges + len(sources) * len(targets)
            if total > MOST_IMPLIED_EDGES + self.text.offset:
                limit = f"{MOST_IMPLIED_EDGES:,} and one for each byte"
                raise self._error(f"the subgraphs stand for more edges than the limit of {limit}")
            for src, dst in itertools.product(sources, targets):
                self._listing.add(src, dst, AS_THE_GRAPH, attributes, start)

    def _read_subgraph(self, outer: _Body) -> Collection[int]:
        subgraph = _Subgraph()
        if self._accept(b"subgraph") and self._mark != b"{":
            subgraph = outer.subgraph.named.setdefault(self._read_id(), subgraph)
            if self._mark != b"{":  # Early versions could refer to a subgraph by its name alone.
                return subgraph.vertices
        body = _Body(subgraph, outer.edge_defaults | subgraph.edge_defaults, outer.depth + 1)
        self._read_body(body)
        subgraph.vertices.update(body.mentioned)
        outer.mentioned.update(body.mentioned)
        return subgraph.vertices

    def _read_nodes(self, name: bytes, body: _Body) -> list[int]:
        """Read the rest of `a:port:ne, b, c`."""
        codes = []
        while True:
            codes.append(self._listing.code_of(name, self._token, may_be_empty=True))
            body.mentioned[codes[-1]] = None
            while self._accept(b":"):
                self._read_id("a port")
            if not self._accept(b","):
                return codes
            name = self._read_id()

    def _read_attributes(self) -> dict[str, bytes]:
        attributes = {}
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


def _merge_repeats(is_undirected: bool, batches: Iterator[Batch]) -> Iterator[Batch]:
    """A strict graph has each edge once, with the last weight that was given to it."""
    if not (held := list(batches)):
        return
    src, dst, directions = (np.concatenate([batch[i] for batch in held]) for i in range(3))
    low, high = np.sort([src, dst], axis=0) if is_undirected else (src, dst)
    _, firsts, edge_of = np.unique(low.astype(np.int64) << 32 | high, True, True)
    weights = None
    if columns := [batch.weights for batch in held if batch.weights is not None]:
        given = np.concatenate(columns)
        lasts = firsts.copy()
        with_weight = np.flatnonzero(~np.isnan(given))
        np.maximum.at(lasts, edge_of[with_weight], with_weight)
        weights = given[lasts]
    yield Batch(src[firsts], dst[firsts], directions[firsts], weights)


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
