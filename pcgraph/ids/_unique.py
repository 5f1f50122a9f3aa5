"""Find the distinct ids of a column."""

import numpy as np

from pcgraph.core._types import Array, Vertices
from pcgraph.ids._column import IdColumn, as_column
from pcgraph.ids._sorting import sort_integers, sort_texts
from pcgraph.ids._texts import TextIds

WIDEST_RANGE_PER_ID = 4


def unique_ids(ids: IdColumn, threads: int) -> tuple[IdColumn, Vertices]:
    """Return a column's distinct ids in order, and where each of its ids went."""
    ids = as_column(ids)
    positions, codes = np.empty(len(ids), np.int32), np.arange(len(ids), dtype=np.int32)
    if isinstance(ids, TextIds):
        return sort_texts(*ids.spans(), codes, positions, threads), positions
    if len(ids) and int(ids.max()) - int(ids.min()) < WIDEST_RANGE_PER_ID * len(ids):
        return _of_narrow_range(ids)
    return sort_integers(ids, codes, positions, threads), positions


def _of_narrow_range(ids: Array) -> tuple[Array, Vertices]:
    """Such integers, as row numbers are, need no sort."""
    offsets = (ids - (least := ids.min())).astype(np.intp, copy=False)
    is_used = np.zeros(offsets.max() + 1, bool)
    is_used[offsets] = True
    distinct = np.flatnonzero(is_used)
    positions = np.empty(len(is_used), np.int32)
    positions[distinct] = np.arange(len(distinct), dtype=np.int32)
    return distinct.astype(ids.dtype, copy=False) + least, positions.take(offsets)
