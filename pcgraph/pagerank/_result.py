"""The result of PageRank."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pcgraph.core._text import count_of
from pcgraph.core._types import Floats, Id
from pcgraph.graph._per_vertex import Ranked

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel


@dataclass(frozen=True, eq=False, repr=False)
class PageRank(Ranked[float]):
    """The PageRank of each vertex. `ranks[id]` is the score of one id.

    Attributes
    ----------
    ids : ndarray
        The ids of the vertices, ascending.
    scores : ndarray of float64
        The score of each. They sum to 1.
    residuals : ndarray of float64
        The L1 change of each iteration.
    converged : bool
        Whether the last change was within the tolerance.
    num_edges : int
        The number of edges in the input.

    Examples
    --------
    >>> import pcgraph
    >>> ranks = pcgraph.pagerank([("ann", "bob"), ("bob", "ann")])
    >>> ranks.converged, round(ranks["ann"], 6)
    (True, 0.5)
    """

    scores: Floats
    residuals: Floats
    converged: bool
    num_edges: int

    _column = "score"

    @property
    def iterations(self) -> int:
        """The number of iterations that were run."""
        return len(self.residuals)

    @property
    def residual(self) -> float:
        """The L1 change of the last iteration."""
        return float(self.residuals[-1]) if len(self.residuals) else 0.0

    def _values(self) -> Floats:
        return self.scores

    def _panels(self, top: list[tuple[Id, float]] | None = None) -> list[Panel]:
        """A rank that has only its own scores passes the `top` of all."""
        from pcgraph._io.plots._charts import draw_convergence, draw_top

        return [
            lambda axes: draw_top(axes, top or self.top(), "PageRank score"),
            lambda axes: draw_convergence(axes, self.residuals),
        ]

    def __str__(self) -> str:
        state = "converged" if self.converged else "not converged"
        return (
            f"<PageRank: {count_of(len(self.scores), 'vertex', 'vertices')}, "
            f"{state} after {count_of(self.iterations, 'iteration')}>"
        )
