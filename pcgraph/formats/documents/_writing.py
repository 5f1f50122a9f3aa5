"""What the writers of all documents share: checked ids, and the cells of attributes."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from pcgraph.core._errors import InputError
from pcgraph.core._text import quote
from pcgraph.core._types import Flags, Floats
from pcgraph.formats._writer import Edges
from pcgraph.ids._column import IdColumn, as_column, is_text
from pcgraph.ids._texts import PADDING, TextIds
from pcgraph.writer._quoting import XML, Spelling, first_id_with, spelled
from pcgraph.writer._rows import Column, write_template

Part: TypeAlias = "bytes | IdColumn | Column"
Kind: TypeAlias = Literal["boolean", "long", "double", "string"]  # As GraphML and GEXF say.

SURROGATE = rb"\xed[\xa0-\xbf]"
# A larger graph is called a multigraph unseen, which loses nothing.
MOST_EDGES_COMPARED = 1 << 22


class Syntax(NamedTuple):
    """How a format holds text."""

    name: str
    spelling: Spelling
    forbidden: bytes  # A pattern of the UTF-8 that it cannot hold.

    def spell(self, texts: IdColumn, what: str, threads: int) -> IdColumn:
        if (text := first_id_with(texts, self.forbidden)) is not None:
            raise self.refusal(f"a character of the {what} {quote(text)}")
        return spelled(texts, self.spelling, threads)

    def spell_name(self, name: str) -> bytes:
        packed = TextIds.pack([name.encode(errors="surrogatepass")])
        return str(self.spell(packed, "attribute name", 1).item(0)).encode()

    def spell_ids(self, edges: Edges, threads: int) -> IdColumn:
        ids = ids_of(edges)
        if is_text(ids) and len(ids) and ids.item(0) == "":  # Ids ascend.
            raise self.refusal("an empty id")
        return self.spell(ids, "id", threads)

    def check_finite(self, weights: Floats) -> None:
        if not (is_finite := np.isfinite(weights)).all():
            raise self.refusal(f"the weight {weights[is_finite.argmin()]}")

    def refusal(self, what: str) -> InputError:
        return InputError(f"{self.name} cannot hold {what}")


def xml_syntax(name: str) -> Syntax:
    return Syntax(name, XML, rb"[\0-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]|" + SURROGATE)


class Attribute(NamedTuple):
    name: str
    kind: Kind
    values: IdColumn  # Of the vertices that have one, ready to be written.
    is_present: Flags

    def cell(self, before: bytes, after: bytes, threads: int) -> list[Part]:
        """Return the parts of a template that show the value, or nothing where there is none."""
        parts: list[Part] = [before, self.values, after]
        if self.is_present.all():
            return parts
        cells = TextIds.concatenate([TextIds.pack([b""]), rendered(parts, threads)])
        return [Column(cells, np.cumsum(self.is_present, dtype=np.int32) * self.is_present)]


def ids_of(edges: Edges) -> IdColumn:
    return np.arange(edges.num_vertices) if edges.ids is None else as_column(edges.ids)


def attributes_of(
    edges: Edges, syntax: Syntax, threads: int, booleans: Sequence[bytes] = (b"false", b"true")
) -> list[Attribute]:
    """An infinite value, such as the distance to a vertex out of reach, is no value."""
    attributes = []
    for name, column in edges.attributes.items():
        kind: Kind
        values: IdColumn
        if isinstance(column, TextIds):
            is_present = np.diff(column.offsets) > 0
            values = column[is_present]
        else:
            is_present = ~np.ma.getmaskarray(column)
            if column.dtype.kind == "f":
                is_present &= np.isfinite(np.ma.getdata(column))
            values = np.ma.getdata(column)[is_present]
        if is_text(values):
            kind, values = "string", syntax.spell(as_column(values), "value", threads)
        elif values.dtype.kind == "b":
            kind, values = "boolean", TextIds.pack(booleans)[np.asarray(values, np.int64)]
        else:
            kind = "double" if values.dtype.kind == "f" else "long"
        attributes.append(Attribute(name, kind, values, is_present))
    return attributes


def rendered(
    parts: Sequence[Part], threads: int, edit: Callable[[bytes], bytes] = bytes
) -> TextIds:
    """Return the rows of a template as texts. `edit` sees them all, each followed by a NUL."""
    stream = io.BytesIO()
    write_template(stream, [*parts, b"\0"], threads)
    data = np.frombuffer(edit(stream.getvalue()), np.uint8)
    ends = np.flatnonzero(data == 0)
    offsets = np.concatenate([[0], ends - np.arange(len(ends))])
    return TextIds(offsets, np.pad(data[data != 0], (0, PADDING)))


def with_points(values: IdColumn, threads: int) -> TextIds:
    """Spell reals with a decimal point in each, as in `3.0` and `1.0e-05`."""
    whole_part = re.compile(rb"(?<![^\0])(-?\d++)(?!\.)")
    return rendered([values], threads, lambda text: whole_part.sub(rb"\1.0", text))


def find_repeats(edges: Edges) -> tuple[Edges, bool]:
    """Return the edges unspent, and whether some may be repeated. NetworkX must be told."""
    if edges.num_edges > MOST_EDGES_COMPARED:
        return edges, True
    blocks = [(s.copy(), d.copy(), None if w is None else w.copy()) for s, d, w in edges.blocks]
    pairs = [np.empty(0, np.int64)]
    for src, dst, _ in blocks:
        first, second = (src, dst) if edges.directed else np.sort([src, dst], axis=0)
        pairs.append(first.astype(np.int64) << 32 | second)
    ordered = np.sort(np.concatenate(pairs))
    return edges._replace(blocks=blocks), bool((ordered[1:] == ordered[:-1]).any())
