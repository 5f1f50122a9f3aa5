"""Move columns of ids among ranks. Text travels as its bytes and their lengths."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pcgraph._engines.distributed._ranks import Ranks, bounds_of
from pcgraph.core._types import Offsets
from pcgraph.ids._column import IdColumn
from pcgraph.ids._texts import PADDING, TextIds


def exchange_ids(ranks: Ranks, ids: IdColumn, cuts: Offsets) -> tuple[IdColumn, Offsets]:
    """Send `ids[cuts[r]:cuts[r + 1]]` to each rank r. Return what comes, and how many from each."""
    return _exchange(ranks, [ids[start:stop] for start, stop in pairwise(cuts.tolist())])


def gather_ids(ranks: Ranks, ids: IdColumn, root: int | None = None) -> IdColumn:
    """Return the ids of all ranks, end to end: on every rank, or on the root alone."""
    parts = [ids if root in (None, rank) else ids[:0] for rank in range(ranks.size)]
    return _exchange(ranks, parts)[0]


def _exchange(ranks: Ranks, parts: Sequence[IdColumn]) -> tuple[IdColumn, Offsets]:
    texts = [part for part in parts if isinstance(part, TextIds)]
    if not texts:
        return ranks.exchange_sized([np.asarray(part) for part in parts])
    lengths, sizes = ranks.exchange_sized([np.diff(p.offsets).astype(np.uint32) for p in texts])
    data = ranks.exchange_sized([part.data for part in texts], padding=PADDING)[0]
    return TextIds(bounds_of(lengths), data), sizes
