"""Number the vertices of a graph of which each rank has met some ids."""

from itertools import pairwise

import numpy as np

from pcgraph.core._errors import InputError
from pcgraph.core._types import MAX_VERTICES, Array, Ids, Vertices
from pcgraph.distributed._ranks import Ranks, bounds_of
from pcgraph.ids._numbering import join_labels
from pcgraph.ids._ranks import rank_bits
from pcgraph.ids._scatter import set_bits
from pcgraph.ids._sorting import unique_ids

# A bitmap serves for integers that span at most this many times the most ids on any rank.
SPARSEST_BITMAP = 16


def unite_ids(ranks: Ranks, ids: Ids, threads: int) -> tuple[Ids, Vertices | None]:
    """Return the ids of all ranks, and where this rank's are among them; None if they are all."""
    if ranks.size == 1:
        return ids, None
    # Each rank's extremes settle the one type that holds all the ids.
    counts, ends = zip(*ranks.notes((len(ids), ids[[0, -1]] if len(ids) else ids)), strict=True)
    extremes = join_labels(list(ends), as_text=False)
    if not len(extremes):
        return ids, None
    if extremes.dtype == np.int64:
        first, span = int(extremes.min()), int(extremes.max()) - int(extremes.min()) + 1
        if min(counts) == span:
            return ids, None
        if first >= 0 and span <= min(SPARSEST_BITMAP * max(counts), MAX_VERTICES):
            return _unite_in_bitmap(ranks, ids, first, span, threads)
    ids = join_labels([extremes, ids], as_text=False)[len(extremes) :]
    return _unite_by_sorting(ranks, ids, threads)


def _unite_in_bitmap(
    ranks: Ranks, ids: Ids, first: int, span: int, threads: int
) -> tuple[Ids, Vertices]:
    ids = np.ascontiguousarray(ids, np.int64)
    bits = np.zeros(-(-span // 64), np.uint64)
    set_bits(bits, first, ids, threads)
    ranks.reduce(bits, np.bitwise_or)
    places = np.empty(64 * len(bits), np.int32)
    return rank_bits(bits, first, places, threads), places.take(ids - first)


def _unite_by_sorting(ranks: Ranks, ids: Ids, threads: int) -> tuple[Ids, Vertices]:
    united = ids
    for theirs in ranks.up_tree(lambda: _packed(united), np.uint8):  # noqa: B023
        united = unique_ids(np.concatenate([united, _unpacked(theirs, ids)]), threads)[0]
        if len(united) > MAX_VERTICES:
            raise InputError(f"the graph has more vertices than the limit of {MAX_VERTICES:,}")
    data = ranks.broadcast(_packed(united if ranks.rank == 0 else united[:0]))
    united = _unpacked(data, ids) if ranks.rank else united
    return united, unique_ids(np.concatenate([united, ids]), threads)[1][len(united) :]


def _packed(ids: Ids) -> Array:
    """Return ids as bytes. Text goes as its count, the lengths, and then the characters."""
    if ids.dtype != object:
        return np.ascontiguousarray(ids).view(np.uint8)
    lengths = np.array([len(ids), *map(len, ids)], np.int32)
    text = "".join(ids).encode(errors="surrogatepass")
    return np.concatenate([lengths.view(np.uint8), np.frombuffer(text, np.uint8)])


def _unpacked(data: Array, like: Ids) -> Ids:
    if like.dtype != object:
        return data.view(like.dtype)
    count = int(data[:4].view(np.int32)[0])
    bounds = bounds_of(data[4 : 4 + 4 * count].view(np.int32)).tolist()
    text = str(data[4 + 4 * count :].data, errors="surrogatepass")
    return np.fromiter((text[start:stop] for start, stop in pairwise(bounds)), object, count)
