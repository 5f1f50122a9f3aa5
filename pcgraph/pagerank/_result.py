"""The result of PageRank."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pcgraph.core._errors import check_whole
from pcgraph.core._text import count_of
from pcgraph.core._types import Floats, Id
from pcgraph.graph._per_vertex import PerVertex
from pcgraph.ids._column import id_at

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SCORES_AT_ONCE = 1 << 16


@dataclass(frozen=True, eq=False, repr=False)
class PageRank(PerVertex[float]):
    """`scores[i]` belongs to `ids[i]`, and they sum to 1. `ranks[id]` is the score of one id.

    `residuals` has the L1 change of each iteration. `converged` says whether the last was within
    the tolerance.
    """

    scores: Floats
    residuals: Floats
    converged: bool
    num_edges: int

    _column = "score"

    @property
    def iterations(self) -> int:
        return len(self.residuals)

    @property
    def residual(self) -> float:
        return float(self.residuals[-1]) if len(self.residuals) else 0.0

    def top(self, count: int = 10) -> list[tuple[Id, float]]:
        """Return the highest (id, score) pairs. Of equal scores, the smaller id comes first."""
        count = min(check_whole("count", count, 0), len(self.scores))
        if count == 0:
            return []
        # A sample's cut-off is no higher than the true one, and spares sorting nearly all.
        sample = self.scores[:: max(1, int(np.sqrt(len(self.scores) / count)))]
        least, best = np.partition(sample, -count)[-count], np.empty(0, np.intp)
        step = max(count, SCORES_AT_ONCE)
        for start in range(0, len(self.scores), step):
            contenders = start + np.flatnonzero(self.scores[start : start + step] >= least)
            best = np.concatenate([best, contenders])
            best = best[np.argsort(-self.scores[best], kind="stable")[:count]]
            if len(best) == count:  # Millions of later vertices may tie with the last.
                least = np.nextafter(self.scores[best[-1]], np.inf)
        return [(id_at(self.ids, vertex), float(self.scores[vertex])) for vertex in best.tolist()]

    def _values(self) -> Floats:
        return self.scores

    def _draw(self, figure: Figure) -> None:
        from pcgraph.plots._charts import draw_ranks

        draw_ranks(figure, self.top(), self.residuals)

    def __repr__(self) -> str:
        state = "converged" if self.converged else "not converged"
        return (
            f"<PageRank: {count_of(len(self.ids), 'vertex', 'vertices')}, "
            f"{state} after {count_of(self.iterations, 'iteration')}>"
        )
