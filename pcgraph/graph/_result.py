"""The bases of a job's result: a table, and perhaps a plot."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING

from pcgraph._io.writer._tabular import Result as Result
from pcgraph.core._types import PathLike

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from pcgraph._io.plots._figures import Panel


class Plotted(Result):
    @abstractmethod
    def _panels(self) -> list[Panel]:
        """Return what draws each panel of the plot, the main one first."""

    def plot(
        self, path: PathLike | None = None, *, ax: Axes | Sequence[Axes] | None = None
    ) -> Figure:
        """Draw the result, as docs/commands.md shows.

        Parameters
        ----------
        path : str or path, optional
            A .png, .svg or .pdf file to write. Without one the figure is pyplot's, so a notebook or
            `pyplot.show()` shows it.
        ax : matplotlib.axes.Axes, or a list of them, optional
            Draw in a figure of your own. One gets the plot's first panel, and a second the other.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import pcgraph
        >>> figure = pcgraph.connected_components("sample_graphs/social.el").plot("sizes.png")
        """
        from pcgraph._io.plots._figures import make_figure

        return make_figure(self._panels, path, ax)
