"""Carry the attributes of a document's vertices into another, and say which are dropped."""

from collections.abc import Collection, Sequence

import numpy as np

from pcgraph._io.formats._carried import Carried, Kind
from pcgraph._io.formats._writer import Writer
from pcgraph._io.formats.documents._attributes import is_present, texts_of
from pcgraph._io.formats.documents._document import listed
from pcgraph.convert._attributes import Attribute, spread
from pcgraph.core._errors import InputError, warn
from pcgraph.core._memory import require_memory
from pcgraph.core._text import folded, quote
from pcgraph.ids._column import IdColumn
from pcgraph.ids._lookup import vertices_of
from pcgraph.ids._texts import TextIds
from pcgraph.ids._unique import unique_ids

_BOOLEANS = {b"true": True, b"1": True, b"false": False, b"0": False}


def carried_attributes(
    documents: Sequence[Carried], ids: IdColumn, writer: Writer, are_folded: bool
) -> dict[str, Attribute]:
    """Return those that the format can hold, under names that it allows."""
    names = list(dict.fromkeys(name for document in documents for name in document.columns))
    lost = [name for document in documents for name in document.other_vertex_attributes]
    attributes: dict[str, Attribute] = {}
    renamed = []
    if names and writer.attributes is not None:
        positions = _positions_of(documents, ids, are_folded)
        for name in names:
            values = spread(_column_of(documents, name), positions)
            try:
                fit = writer.attributes(name, values)
            except InputError:
                lost.append(name)
                continue
            while fit != name and (fit in names or fit in attributes):
                fit += "_"
            attributes[fit] = values
            renamed += [f"{quote(name)} is called {quote(fit)}"] * (fit != name)
    else:
        lost = names + lost
    if renamed:
        warn(f"the {writer.name} format does not allow every name, so {', '.join(renamed[:12])}")
    _warn_of_losses(lost, [name for document in documents for name in document.edge_attributes])
    return attributes


def _warn_of_losses(of_vertices: list[str], of_edges: list[str]) -> None:
    owners = {"vertices": of_vertices, "edges": of_edges}
    lost = [f"the {owner}' {listed([*dict.fromkeys(x)])}" for owner, x in owners.items() if x]
    if lost:
        warn(f"these attributes are not written: {'; and '.join(lost)}")


def _positions_of(documents: Sequence[Carried], ids: IdColumn, are_folded: bool) -> np.ndarray:
    """Return each vertex's row among those of all the documents, or -1. The last one counts."""
    keys = TextIds.concatenate([document.ids for document in documents])
    require_memory(2 * len(keys.data) + 64 * len(keys), "matching the attributes to the vertices")
    if are_folded:
        keys = texts_of([folded(key) for key in keys.tolist()])
    distinct, places = unique_ids(keys, 1)
    rows = np.full(len(distinct) + 1, -1)
    rows[places] = np.arange(len(keys))
    found: np.ndarray = rows[vertices_of(distinct, ids, role=None)]
    return found


def _column_of(documents: Sequence[Carried], name: str) -> Attribute:
    parts = [x.columns.get(name) or (set(), texts_of(None, len(x.ids))) for x in documents]
    texts = TextIds.concatenate([cells for _, cells in parts])
    require_memory(3 * len(texts.data) + 48 * len(texts), f"the attribute {quote(name)}")
    return _typed(texts, {kind for kinds, _ in parts for kind in kinds})


def _typed(texts: TextIds, kinds: Collection[Kind]) -> Attribute:
    """Cells that belie their type stay text, so that nothing is lost."""
    is_absent = ~is_present(texts)
    cells = (texts.bytes_at(row).strip() or b"0" for row in range(len(texts)))
    try:
        if kinds == {"boolean"}:
            flags = np.fromiter((_BOOLEANS[cell.lower()] for cell in cells), bool, len(texts))
            return np.ma.MaskedArray(flags, is_absent)
        if kinds == {"long"}:
            return np.ma.MaskedArray(np.fromiter(map(int, cells), np.int64, len(texts)), is_absent)
        if kinds and {*kinds} <= {"long", "double"}:
            return np.ma.MaskedArray(np.fromiter(map(float, cells), float, len(texts)), is_absent)
    except (KeyError, ValueError, OverflowError):
        pass
    try:
        str(texts.data.data, "utf-8")
    except UnicodeDecodeError:  # Latin-1 is the usual encoding of GML and DOT, after UTF-8.
        return texts_of([texts.bytes_at(row).decode("latin-1") for row in range(len(texts))])
    return texts
