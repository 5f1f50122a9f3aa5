"""Give each id an owner and a number, when each rank has met some of the ids.

This is a sample sort. Splitters from a sample of every rank's ids cut them into a range for each
rank, so the ranks' own ids, one after another, are the graph's ids in order.
"""

import bisect

import numpy as np

from pcgraph._engines.distributed._columns import exchange_ids
from pcgraph._engines.distributed._kernels import merge_texts
from pcgraph._engines.distributed._owners import Owners
from pcgraph._engines.distributed._ranks import Ranks, bounds_of
from pcgraph.core._errors import InputError
from pcgraph.core._types import MAX_VERTICES, Id, Offsets, Vertices
from pcgraph.ids._column import IdColumn, is_text, join_columns
from pcgraph.ids._texts import TextIds
from pcgraph.ids._unique import unique_ids

SAMPLES_PER_RANK = 16  # Taken by each rank, for each rank. A range is then at most 1/16 too long.
LEAST_SAMPLES = 256
MOST_THREADS_TO_MERGE = 4  # A merge does less work than a sort, but takes only one thread.


def ends_of_all(ranks: Ranks, ids: IdColumn) -> IdColumn:
    """Return each rank's first and last id, in the one kind of column that holds every id."""
    return join_columns(ranks.notes(ids[np.array([0, len(ids) - 1])] if len(ids) else ids), False)


def in_common_kind(ranks: Ranks, ids: IdColumn, threads: int) -> tuple[IdColumn, Vertices | None]:
    """Return ascending ids of the kind that all ranks will use, and where each went if it moved."""
    ends = ends_of_all(ranks, ids)
    if ids.dtype == ends.dtype:
        return ids, None
    converted = join_columns([ends, ids], False)[len(ends) :]
    return unique_ids(converted, threads) if is_text(ends) and len(ids) else (converted, None)


def send_to_owners(ranks: Ranks, ids: IdColumn) -> tuple[IdColumn, Offsets]:
    """Return the ids in this rank's range, as a run from each rank, and the sizes of the runs."""
    cuts = [
        bisect.bisect_left(range(len(ids)), key, key=ids.item) for key in _splitters(ranks, ids)
    ]
    cuts += [len(ids)] * (ranks.size - len(cuts))
    return exchange_ids(ranks, ids, np.array([0, *cuts]))


def number_ids(
    ranks: Ranks, runs: IdColumn, sizes: Offsets, threads: int
) -> tuple[Owners, IdColumn, Vertices]:
    """Return the owners, this rank's own ids, and the vertex of each id that it sent."""
    owned: IdColumn
    if isinstance(runs, TextIds) and threads <= MOST_THREADS_TO_MERGE:
        owned, positions = merge_texts(runs, bounds_of(sizes))
    else:
        owned, positions = unique_ids(runs, threads)
    bounds = bounds_of(ranks.tally(len(owned))[:, 0])
    if bounds[-1] > MAX_VERTICES:
        raise InputError(f"the graph has more vertices than the limit of {MAX_VERTICES:,}")
    positions += np.int32(bounds[ranks.rank])
    vertices = ranks.exchange(np.split(positions, bounds_of(sizes)[1:-1]))
    return Owners(ranks, bounds, threads), owned, vertices


def _splitters(ranks: Ranks, ids: IdColumn) -> list[Id]:
    """Return the first id of each range but the first. With no ids at all, there are none."""
    count = min(len(ids), max(LEAST_SAMPLES, SAMPLES_PER_RANK * ranks.size))
    # Each sample stands for the ids up to the next.
    mine = [(ids.item(len(ids) * k // count), len(ids) / count) for k in range(count)]
    samples = sorted(sample for theirs in ranks.notes(mine) for sample in theirs)
    if not samples:
        return []
    before = np.cumsum([0, *(weight for _, weight in samples)])
    chosen = before.searchsorted(before[-1] * np.arange(1, ranks.size) / ranks.size)
    return [samples[index][0] for index in chosen.clip(max=len(samples) - 1)]
