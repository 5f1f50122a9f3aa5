"""Pick the highest scores, without sorting them all."""

import numpy as np

from pcgraph.core._errors import check_whole
from pcgraph.core._types import Array

SCORES_AT_ONCE = 1 << 16


def top_positions(scores: Array, count: int) -> Array:
    """Return where the highest scores are. Of equal scores, the earlier comes first."""
    count = min(check_whole("count", count, 0), len(scores))
    if count == 0:
        return np.empty(0, np.intp)
    # A sample's cut-off is no higher than the true one, and spares sorting nearly all.
    sample = scores[:: max(1, int(np.sqrt(len(scores) / count)))]
    least, best = np.partition(sample, -count)[-count], np.empty(0, np.intp)
    step = max(count, SCORES_AT_ONCE)
    for start in range(0, len(scores), step):
        contenders = start + np.flatnonzero(scores[start : start + step] >= least)
        best = np.concatenate([best, contenders])
        best = best[np.argsort(-scores[best], kind="stable")[:count]]
        if len(best) == count:  # Millions of later vertices may tie with the last.
            least = np.nextafter(scores[best[-1]], np.inf)
    return best
