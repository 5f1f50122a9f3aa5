"""Link over MPI. Each rank links its own rows, and then each value goes to one rank, by its hash.

The values, which take most of the memory, are never all on one rank. The records' ids are.
"""

import os
from functools import partial

import numpy as np

from pcgraph._engines.distributed._columns import exchange_ids, gather_ids
from pcgraph._engines.distributed._ids import ends_of_all
from pcgraph._engines.distributed._ranks import Ranks, bounds_of, join
from pcgraph._engines.distributed._reading import Input
from pcgraph._engines.distributed._warnings import warnings_of_all
from pcgraph._io.reader._peers import BadCut, Peers
from pcgraph.core._report import Phase, note
from pcgraph.core._types import Vertices
from pcgraph.ids._column import IdColumn, is_text, join_columns, to_numpy
from pcgraph.ids._numbering import Numbering
from pcgraph.ids._texts import TextIds
from pcgraph.ids._unique import unique_ids
from pcgraph.link._keys import VALUES_SHOWN, Common, Key, commonest_first
from pcgraph.link._linker import Linked, Linker, components_of
from pcgraph.link._rows import Question, RowReader
from pcgraph.unionfind._policy import Policy
from pcgraph.unionfind._sets import UnionFind, unite_arrays


def link_over_ranks(
    comm: object, question: Question, threads: int | None, counts_values: bool
) -> Linked:
    with join(comm) as ranks:
        threads, secret = ranks.threads(threads), ranks.notes(os.urandom(32))[0]
        with warnings_of_all(ranks):
            linker, rows_by_part = _read(ranks, question, secret, threads)
            ids, vertex_of = _number_records(ranks, linker, rows_by_part)
        sets = UnionFind(Policy())
        sets.reserve(len(ids), threads)
        if not linker.waits:
            codes = np.flatnonzero(vertex_of >= 0)
            unite_arrays(sets, vertex_of[codes], vertex_of[linker.sets.parents[codes]], threads)

        def of_all(values: list[Common]) -> list[Common]:
            return commonest_first([each for theirs in ranks.notes(values) for each in theirs])

        commonest, hubs = {}, {}
        for name in question.keys:
            # Under the secret that chose their rank, its values would crowd into a few buckets.
            key = Key(None if linker.waits else sets, {}, os.urandom(32), threads)
            with Phase("sending the values to their owners"):
                _exchange_values(ranks, linker.keys.pop(name), vertex_of, key)
            if linker.waits:
                found = key.settle(sets, None, question.max_records)
                hubs[name] = of_all(key.listed(*found)) if counts_values else []
            if counts_values:
                commonest[name] = of_all(key.commonest())[:VALUES_SHOWN]
        with Phase("merging the forests"):
            forest, vertices = sets.parents, np.arange(len(ids), dtype=np.int32)
            for parents in ranks.up_tree(lambda: forest, np.int32):
                unite_arrays(sets, vertices, parents, threads)
            forest[:] = ranks.broadcast(forest)
        rows = int(ranks.tally(linker.rows).sum())
        parts = components_of(sets, Numbering(ids, None, False), rows, threads)
        return Linked(parts, commonest, hubs)


def _read(
    ranks: Ranks, question: Question, secret: bytes, threads: int
) -> tuple[Linker, list[int]]:
    """Also return how many rows of each part this rank has read."""
    is_shared = Input(question.source, question.options, threads, False).is_open_to_all(ranks)
    if not is_shared and ranks.size > 1:
        note("the input is not all in files that each rank can open, so rank 0 reads it alone")
    uncut: frozenset[int] = frozenset()
    while True:
        linker = Linker(question, secret, threads)
        if ranks.rank and not is_shared:
            return linker, []
        unite_bits = partial(ranks.reduce, operation=np.bitwise_or)
        peers = Peers(ranks.rank, ranks.size, ranks.notes, unite_bits, uncut)
        reader = RowReader(question, threads, peers if is_shared else None)
        try:
            reader.run(linker.take)
        except BadCut:  # Every rank raises it, for the same file.
            uncut |= {reader.position}
            continue
        except Exception as error:
            if error is not ranks.failure:
                ranks.check(error, stage=reader.position)
            raise
        reader.report()
        return linker, reader.rows_by_part


def _number_records(
    ranks: Ranks, linker: Linker, rows_by_part: list[int]
) -> tuple[IdColumn, Vertices]:
    """Return the ids of all ranks, and the vertex of each of this rank's codes, or -1."""
    linker.has_text = any(ranks.notes(linker.has_text))
    ids, vertex_of, _ = linker.number_records()
    if linker.question.id is None:
        ids = _in_whole_input(ranks, ids, rows_by_part)
    ends = ends_of_all(ranks, ids)
    ids = join_columns([ends, ids], is_text(ends))[len(ends) :]
    start = int(ranks.tally(len(ids))[: ranks.rank].sum())
    everyone, vertices = unique_ids(gather_ids(ranks, ids), linker.threads)
    vertices = vertices[start : start + len(ids)]
    return everyone, vertices if vertex_of is None else np.append(vertices, np.int32(-1))[vertex_of]


def _in_whole_input(ranks: Ranks, numbers: IdColumn, rows_by_part: list[int]) -> IdColumn:
    """Renumber this rank's rows. Within each part, the ranks' pieces are in order."""
    listed = ranks.notes(rows_by_part)
    counts = np.zeros((len(listed[0]), ranks.size), np.int64)
    for rank, theirs in enumerate(listed):
        counts[: len(theirs), rank] = theirs
    mine, numbers = bounds_of(counts[:, ranks.rank]), to_numpy(numbers)
    shifts = bounds_of(counts.ravel())[ranks.rank : -1 : ranks.size] - mine[:-1]
    return np.asarray(numbers + shifts[mine.searchsorted(numbers, "right") - 1])


def _exchange_values(ranks: Ranks, mine: Key, vertex_of: Vertices, owned: Key) -> None:
    """Send each value with its first record, and with any others that are not yet united."""
    handles, hashes = mine.table.listed()
    order = handles.argsort()  # In this order, the entries are read from end to end.
    handles, owners = handles[order], (hashes[order] % ranks.size).astype(np.int32)
    records, rows = mine.table.facts(handles)
    repeated, later = mine.later_records()
    owners = np.concatenate([owners, owners[handles.searchsorted(repeated)]])
    order, cuts = owners.argsort(kind="stable"), bounds_of(np.bincount(owners, None, ranks.size))
    values = exchange_ids(ranks, mine.table.values(np.append(handles, repeated)[order]), cuts)[0]
    del mine
    records, rows = (
        ranks.exchange(np.split(column[order], cuts[1:-1]))
        for column in (vertex_of[np.append(records, later)], np.pad(rows, (0, len(later))))
    )
    assert isinstance(values, TextIds)
    owned.adopt(values, records, rows)
