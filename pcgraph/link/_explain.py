"""Say why two records are in one cluster: search records and values, then fetch the rows."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pcgraph.cc._chains import Chain, Row, check_rereadable, row_of, shortest_chain
from pcgraph.core._errors import InputError, muted
from pcgraph.core._types import Array, Id, Vertices
from pcgraph.graph._graph import Graph
from pcgraph.ids._column import id_at
from pcgraph.ids._lookup import vertex_of
from pcgraph.link._link import read_rows
from pcgraph.link._linker import Linked
from pcgraph.link._rows import KeyedRows, Question, RowReader


def explain(question: Question, ends: Sequence[Id], threads: int) -> tuple[Linked, Chain]:
    check_rereadable([question.source])
    linker = read_rows(question, threads, keeps_rows=True)
    linked, numbering, hubs = linker.finish(counts_values=True)
    first, last = (vertex_of(numbering.ids, end, "record") for end in ends)
    labels = linked.parts.labels
    if labels[first] != labels[last]:
        return linked, Chain([], [])
    if first == last:
        return linked, Chain([id_at(numbering.ids, first)], [])
    records = np.concatenate([codes for codes, _ in linker.kept])
    records = records if numbering.vertex_of is None else numbering.vertex_of[records]
    rows = np.flatnonzero(labels[records] == labels[first])
    edges = []
    for number, key in enumerate(question.keys):
        columns = [found.get(key) for _, found in linker.kept]
        sizes = [len(codes) for codes, _ in linker.kept]
        handles = np.concatenate(
            [
                np.zeros(n, np.uint32) if x is None else x
                for x, n in zip(columns, sizes, strict=True)
            ]
        )[rows]
        links = (handles != 0) & ~np.isin(handles, hubs[key])
        # Handles depend on the threads' timing, so a value is numbered by its first row.
        _, firsts, places = np.unique(handles[links], return_index=True, return_inverse=True)
        values = len(labels) + rows[links][firsts][places] * len(question.keys) + number
        edges.append(np.stack([rows[links], records[rows[links]], values]))
    path, steps = _search(np.concatenate(edges, axis=1), first, last, threads)
    found = _fetch(question, sorted({row for row, _ in steps}), linker.rows, threads)
    ids, shown = [id_at(numbering.ids, vertex) for vertex in path], []
    for number, (row, value) in enumerate(steps):
        key = question.keys[(value - len(labels)) % len(question.keys)]
        step = f"{ids[number // 2]} and {ids[number // 2 + 1]} have the same {key}"
        shown.append(found[row]._replace(step=step))
    return linked, Chain(ids, shown)


def _search(
    edges: Array, first: int, last: int, threads: int
) -> tuple[list[int], list[tuple[int, int]]]:
    """`edges` has rows, records and values. Return the records between, and each (row, value)."""
    nodes, places = np.unique(edges[1:], return_inverse=True)
    src, dst = places.reshape(2, -1)
    graph = Graph.from_edges(src, dst, undirected=True, threads=threads)
    start, stop = nodes.searchsorted([first, last]).tolist()
    path = nodes[np.array(shortest_chain(graph, start, stop, threads))].tolist()
    rows: dict[tuple[int, int], int] = {}
    near = np.isin(edges[1], path[::2]) & np.isin(edges[2], path[1::2])
    for row, record, value in edges[:, near].T.tolist():
        rows.setdefault((record, value), row)
    pairs = [(min(pair), max(pair)) for pair in pairwise(path)]
    return path[::2], [(rows[pair], pair[1]) for pair in pairs]


def _fetch(question: Question, wanted: list[int], count: int, threads: int) -> dict[int, Row]:
    """Read the input again for these rows, which are counted among those that pass."""
    found: dict[int, Row] = {}
    numbers: Vertices = np.array(wanted)
    done = 0

    def take(rows: KeyedRows) -> None:
        nonlocal done
        start, done = done, done + len(rows.batch.places)
        for row in wanted[slice(*numbers.searchsorted([start, done]))]:
            found[row] = row_of(rows.table, rows.batch, row - start)

    with muted():
        RowReader(question, threads).run(take)
    if done != count:
        raise InputError("the input changed between its two readings")
    return found
