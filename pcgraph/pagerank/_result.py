"""The result of PageRank."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pcgraph.core._text import count_of
from pcgraph.core._types import Floats, Id
from pcgraph.graph._per_vertex import PerVertex
from pcgraph.graph._ranking import top_scores

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class PageRank(PerVertex[float]):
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

    def top(self, count: int = 10) -> list[tuple[Id, float]]:
        """List the highest scores. Of equal scores, the smaller id comes first.

        Parameters
        ----------
        count : int, default 10
            How many to list at most.

        Returns
        -------
        list of (id, float)

        Examples
        --------
        >>> import pcgraph
        >>> [id for id, _ in pcgraph.pagerank([(1, 3), (2, 3), (3, 2)]).top(2)]
        [3, 2]
        """
        return top_scores(self._id_column, self.scores, count)

    def _values(self) -> Floats:
        return self.scores

    def _draw(self, figure: Figure) -> None:
        from pcgraph.plots._charts import draw_ranks

        draw_ranks(figure, self.top(), self.residuals)

    def __repr__(self) -> str:
        state = "converged" if self.converged else "not converged"
        return (
            f"<PageRank: {count_of(len(self.scores), 'vertex', 'vertices')}, "
            f"{state} after {count_of(self.iterations, 'iteration')}>"
        )
