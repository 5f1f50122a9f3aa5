"""What the writers of all documents share: checked ids, and the cells of attributes."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterator, Sequence
from typing import IO, NamedTuple, TypeAlias

import numpy as np

from pcgraph._io.formats._carried import Kind
from pcgraph._io.formats._writer import Block, Edges
from pcgraph._io.writer._quoting import Spelling, first_id_with, spelled
from pcgraph._io.writer._rows import Column, write_template
from pcgraph.core._errors import InputError
from pcgraph.core._memory import require_memory
from pcgraph.core._text import quote
from pcgraph.core._types import Floats
from pcgraph.ids._column import IdColumn, as_column, as_texts, is_text
from pcgraph.ids._texts import PADDING, TextIds

Part: TypeAlias = "bytes | IdColumn | Column"

SURROGATE = rb"\xed[\xa0-\xbf]"
# A larger graph is called a multigraph unseen, which loses nothing.
MOST_EDGES_COMPARED = 1 << 22
ROWS_PER_BLOCK = 1 << 15  # Of those whose cells are spelled before they are written.


class Syntax(NamedTuple):
    """How a format holds text and other values."""

    name: str
    spelling: Spelling
    forbidden: bytes  # A pattern of the UTF-8 that it cannot hold.
    nearest_name: Callable[[str], str] = str  # That an attribute may have.
    booleans: Sequence[bytes] = (b"false", b"true")
    is_typed_by_point: bool = False  # A reader would take 2 for an integer, so reals say 2.0.
    integer_bits: int = 64

    def check(self, texts: IdColumn, what: str) -> None:
        if (text := first_id_with(texts, self.forbidden)) is not None:
            raise self.refusal(f"a character of the {what} {quote(text)}")

    def spell(self, texts: IdColumn, what: str, threads: int) -> IdColumn:
        self.check(texts, what)
        return spelled(texts, self.spelling, threads)

    def spell_name(self, name: str) -> bytes:
        packed = TextIds.pack([name.encode(errors="surrogatepass")])
        return str(self.spell(packed, "attribute name", 1).item(0)).encode()

    def spell_ids(self, edges: Edges, threads: int) -> IdColumn:
        ids = ids_of(edges)
        if is_text(ids) and len(ids) and ids.item(0) == "":  # Ids ascend.
            raise self.refusal("an empty id")
        return self.spell(ids, "id", threads)

    def name_for(self, name: str, column: IdColumn) -> str:
        """Return what an attribute can be called, or raise if its text cannot be held."""
        self.spell_name(name)
        self.check(column, "value")
        return self.nearest_name(name)

    def check_finite(self, weights: Floats) -> None:
        if not (is_finite := np.isfinite(weights)).all():
            raise self.refusal(f"the weight {weights[is_finite.argmin()]}")

    def refusal(self, what: str) -> InputError:
        return InputError(f"{self.name} cannot hold {what}")


class Attribute(NamedTuple):
    name: str
    kind: Kind
    column: IdColumn
    syntax: Syntax


class Cell(NamedTuple):
    """The part of a node that shows an attribute, or nothing where there is no value."""

    before: bytes
    attribute: Attribute
    after: bytes

    def parts(self, rows: slice, threads: int) -> list[Part]:
        """An infinite value, such as the distance to a vertex out of reach, is no value."""
        _, kind, column, syntax = self.attribute
        values = column[rows]
        if isinstance(values, TextIds):
            is_present = np.diff(values.offsets) > 0
        else:
            is_present = ~np.ma.getmaskarray(values)
            values = np.ma.getdata(values)
            is_present &= np.isfinite(values)
        values = values[is_present]
        if kind == "string":
            values = spelled(as_texts(values, threads), syntax.spelling, threads)
        elif kind == "boolean":
            values = TextIds.pack(syntax.booleans)[np.asarray(values, np.int64)]
        elif kind == "double" and syntax.is_typed_by_point:
            values = with_points(values, threads)
        parts: list[Part] = [self.before, values, self.after]
        if is_present.all():
            return parts
        cells = TextIds.concatenate([TextIds.pack([b""]), rendered(parts, threads)])
        return [Column(cells, np.cumsum(is_present, dtype=np.int32) * is_present)]


NodePart: TypeAlias = "bytes | IdColumn | Cell"


def ids_of(edges: Edges) -> IdColumn:
    return np.arange(edges.num_vertices) if edges.ids is None else as_column(edges.ids)


def attributes_of(edges: Edges, syntax: Syntax) -> list[Attribute]:
    attributes = []
    for name, column in edges.attributes.items():
        if (nearest := syntax.name_for(name, column)) != name:
            raise syntax.refusal(f"an attribute named {quote(name)}: call it {quote(nearest)}")
        attributes.append(Attribute(name, _kind_of(column, syntax), column, syntax))
    return attributes


def _kind_of(column: IdColumn, syntax: Syntax) -> Kind:
    """Integers that are too large for the format are reals if that is exact, and else text."""
    if isinstance(column, TextIds):
        return "string"
    if column.dtype.kind in "bf":
        return "boolean" if column.dtype.kind == "b" else "double"
    values = np.ma.filled(column, 0)
    bits = max(int(values.max(initial=0)), -1 - int(values.min(initial=0))).bit_length()
    return "long" if bits < syntax.integer_bits else "double" if bits <= 53 else "string"


def write_nodes(
    stream: IO[bytes], template: Sequence[NodePart], count: int, threads: int, between: bytes = b""
) -> None:
    """Cells take several times the memory of their values, so few are spelled at once."""
    has_cells = any(isinstance(part, Cell) for part in template)
    step = ROWS_PER_BLOCK if has_cells else max(1, count)
    for start in range(0, count, step):
        rows, parts = slice(start, start + step), list[Part]()
        for part in template:
            if isinstance(part, Cell):
                parts += part.parts(rows, threads)
            else:
                parts.append(part if isinstance(part, bytes) else part[rows])
        stream.write(between * bool(start))
        write_template(stream, parts, threads, between)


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


def small_blocks(edges: Edges) -> Iterator[Block]:
    for src, dst, weights in edges.blocks:
        for start in range(0, len(src), ROWS_PER_BLOCK):
            rows = slice(start, start + ROWS_PER_BLOCK)
            yield src[rows], dst[rows], None if weights is None else weights[rows]


def find_repeats(edges: Edges) -> tuple[Edges, bool]:
    """Return the edges unspent, and whether some may be repeated. NetworkX must be told."""
    if edges.num_edges > MOST_EDGES_COMPARED:
        return edges, True
    require_memory((25 if edges.weights else 17) * edges.num_edges, "looking for repeated edges")
    blocks: list[Block] = []
    pairs, count = np.empty(edges.num_edges, np.int64), 0
    for src, dst, weights in small_blocks(edges):
        blocks.append((src.copy(), dst.copy(), None if weights is None else weights.copy()))
        first, second = (src, dst) if edges.directed else np.sort([src, dst], axis=0)
        pairs[count : count + len(src)] = first.astype(np.int64) << 32 | second
        count += len(src)
    pairs.sort()
    return edges._replace(blocks=blocks), bool((pairs[1:] == pairs[:-1]).any())
