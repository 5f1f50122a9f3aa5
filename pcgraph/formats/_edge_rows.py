"""Write edge lists, CSV and TSV: a line for each edge, with the ids spelled out."""

from __future__ import annotations

from functools import partial
from typing import IO

import numpy as np

from pcgraph.core._report import note
from pcgraph.core._text import quote
from pcgraph.core._types import Array
from pcgraph.formats._writer import Edges, Writer
from pcgraph.ids._column import IdColumn, is_text
from pcgraph.ids._lookup import vertices_of
from pcgraph.writer._quoting import find_formulas, quoted_ids
from pcgraph.writer._rows import Column, write_rows

_UNDIRECTED = np.array(["Undirected"], object)  # As Gephi marks a row.


def _write(
    stream: IO[bytes],
    edges: Edges,
    threads: int,
    separator: str = " ",
    fill_weights: bool = False,
) -> None:
    ids = edges.ids
    if edges.needs_header or separator != " ":
        names = _end_names(ids)
        names += ["weight"] * bool(edges.weights or fill_weights) + ["type"] * (not edges.directed)
        stream.write(separator.join(names).encode() + b"\n")
    spelled = None if ids is None else Column(quoted_ids(ids, for_terminal=stream.isatty()))
    for src, dst, weights in edges.blocks:
        columns: list[Array | Column] = [
            end if spelled is None else Column(spelled, end) for end in (src, dst)
        ]
        if weights is not None or fill_weights:
            columns.append(np.ones_like(src) if weights is None else weights)
        if not edges.directed:
            columns.append(Column(_UNDIRECTED, np.zeros_like(src)))
        write_rows(stream, columns, threads, separator.encode())


def _end_names(ids: IdColumn | None) -> list[str]:
    """Name the two columns unlike any id, since a row that repeats the header is skipped."""
    names = ["source", "target"]
    while ids is not None and is_text(ids) and (vertices_of(ids, names, None) >= 0).any():
        names = [f"{name}_" for name in names]
    return names


def _write_csv(stream: IO[bytes], edges: Edges, threads: int) -> None:
    if edges.ids is not None and len(formulas := find_formulas(edges.ids)):
        example = quote(edges.ids.item(formulas[0]))
        note(f"ids are kept exact, so a spreadsheet would run those such as {example} as formulas")
    _write(stream, edges, threads, separator=",")


CSV = Writer("csv", _write_csv, first_id=None, undirected="any", lone_vertices=False)
TSV = CSV._replace(name="tsv", write_edges=partial(_write, separator="\t"))
PLAIN = Writer("edgelist", _write, first_id=None, weights=None, lone_vertices=False, is_bare=True)
WEIGHTED = PLAIN._replace(
    name="wel", write_edges=partial(_write, fill_weights=True), weights="real"
)
