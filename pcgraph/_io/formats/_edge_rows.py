"""Write edge lists, CSV, TSV and Parquet: a row for each edge, with the ids spelled out."""

from __future__ import annotations

from functools import partial
from typing import IO

import numpy as np

from pcgraph._io.formats._writer import Block, Edges, Writer
from pcgraph._io.writer._quoting import find_formulas, first_id_with, quoted_ids
from pcgraph._io.writer._rows import Column, write_rows
from pcgraph.core._errors import InputError
from pcgraph.core._report import note
from pcgraph.core._text import quote
from pcgraph.core._types import Array
from pcgraph.ids._column import IdColumn, as_column, as_texts, is_text

# Its version. A reader that finds it obeys the column `type`, as it does in text.
PARQUET_MARK = {"pcgraph.graph": "1"}
_UNDIRECTED = np.array(["Undirected"], object)  # As Gephi marks a row.


def _write(
    stream: IO[bytes],
    edges: Edges,
    threads: int,
    separator: str = " ",
    fill_weights: bool = False,
) -> None:
    ids = edges.ids
    refuse_nul(ids)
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


def refuse_nul(ids: IdColumn | None) -> None:
    """Readers of text, ours too, take a NUL for damage, and a table has no escape for it."""
    if ids is not None and (found := first_id_with(ids, rb"\0")) is not None:
        raise InputError(
            f"a table of text cannot hold the NUL in the id {quote(found)}; "
            ".parquet, .json and .pcg can"
        )


def _end_names(ids: IdColumn | None) -> list[str]:
    """Name the two columns unlike any id, since a row that repeats the header is skipped."""
    names = ["source", "target"]
    while ids is not None and is_text(ids) and any(_has_in_any_case(ids, x) for x in names):
        names = [f"{name}_" for name in names]
    return names


def _has_in_any_case(ids: IdColumn, name: str) -> bool:
    texts = as_texts(ids)
    starts = texts.offsets[:-1][np.diff(texts.offsets) == len(name)]
    for position, byte in enumerate(name.encode()):
        starts = starts[texts.padded_bytes[starts + position] | 32 == byte | 32]
    return len(starts) > 0


def _write_csv(stream: IO[bytes], edges: Edges, threads: int) -> None:
    if edges.ids is not None and len(formulas := find_formulas(edges.ids)):
        example = quote(edges.ids.item(formulas[0]))
        note(f"ids are kept exact, so a spreadsheet would run those such as {example} as formulas")
    _write(stream, edges, threads, separator=",")


def _write_parquet(stream: IO[bytes], edges: Edges, threads: int) -> None:
    from pcgraph._io.writer._parquet import write_parquet
    from pcgraph._io.writer._table import IdsAt

    def table_of(block: Block) -> dict[str, IdColumn | IdsAt]:
        src, dst, weights = block
        table: dict[str, IdColumn | IdsAt] = {
            name: end.astype(np.int64) if ids is None else IdsAt(ids, end.copy())
            for name, end in (("source", src), ("target", dst))
        }
        if weights is not None:  # The copies outlive the block, while threads encode them.
            table["weight"] = weights.astype(np.float64)
        if not edges.directed:
            table["type"] = IdsAt(as_column(_UNDIRECTED), np.zeros_like(src))
        return table

    ids, blocks = None if edges.ids is None else as_column(edges.ids), edges.blocks
    if edges.num_edges == 0:  # The columns must still be named.
        blocks = [(np.empty(0, np.int32),) * 2 + (np.empty(0) if edges.weights else None,)]
    write_parquet(stream, map(table_of, blocks), threads, PARQUET_MARK)


CSV = Writer("csv", _write_csv, first_id=None, undirected="any", lone_vertices=False)
TSV = CSV._replace(name="tsv", write_edges=partial(_write, separator="\t"))
PARQUET = CSV._replace(name="parquet", write_edges=_write_parquet, is_binary=True)
PLAIN = Writer("edgelist", _write, first_id=None, weights=None, lone_vertices=False, is_bare=True)
WEIGHTED = PLAIN._replace(
    name="wel", write_edges=partial(_write, fill_weights=True), weights="real"
)
