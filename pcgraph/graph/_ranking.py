"""Pick the vertices with the highest scores, without sorting them all."""

import numpy as np

from pcgraph.core._errors import check_whole
from pcgraph.core._types import Floats, Id
from pcgraph.ids._column import IdColumn, id_at

SCORES_AT_ONCE = 1 << 16


def top_scores(ids: IdColumn, scores: Floats, count: int) -> list[tuple[Id, float]]:
    """Return the highest (id, score) pairs. Of equal scores, the smaller id comes first."""
    count = min(check_whole("count", count, 0), len(scores))
    if count == 0:
        return []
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
    return [(id_at(ids, vertex), float(scores[vertex])) for vertex in best.tolist()]
