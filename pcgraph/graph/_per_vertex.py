"""What the results that have one value for each vertex share: look-up, frames and a picture."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from pcgraph.core._extras import import_extra
from pcgraph.core._ids import UnknownIdError, is_text, vertex_of
from pcgraph.core._types import Array, Id, Ids, PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Value = TypeVar("Value", int, float)


class PerVertex(ABC, Generic[Value]):
    ids: Ids
    _column: ClassVar[str]  # The name of the values in a frame.
    __iter__ = None  # Else Python would iterate by looking up the ids 0, 1, 2...

    @abstractmethod
    def _values(self) -> Array: ...

    @abstractmethod
    def _draw(self, figure: Figure) -> None: ...

    def _vertex_of(self, wanted: Id) -> int:
        return vertex_of(self.ids, wanted)

    def __getitem__(self, wanted: Id) -> Value:
        """Return the value of one id. Raises `KeyError` if the graph lacks it."""
        value: Value = self._values().item(self._vertex_of(wanted))
        return value

    def __contains__(self, wanted: Id) -> bool:
        try:
            vertex_of(self.ids, wanted)
        except (UnknownIdError, TypeError):
            return False
        return True

    def to_dict(self) -> dict[Id, Value]:
        """Map each id to its value, both as Python's own types."""
        return dict(zip(self.ids.tolist(), self._values().tolist(), strict=True))

    def to_pandas(self) -> Any:
        """Return a pandas frame of `id` and the value, with ids ascending."""
        pandas = import_extra("pandas", "pandas", "to_pandas")
        return pandas.DataFrame({"id": self.ids, self._column: self._values()})

    def to_polars(self) -> Any:
        """Return a polars frame of `id` and the value, with ids ascending."""
        polars = import_extra("polars", "polars", "to_polars")
        ids = (
            polars.Series(self.ids.tolist(), dtype=polars.String) if is_text(self.ids) else self.ids
        )
        return polars.DataFrame({"id": ids, self._column: self._values()})

    def plot(self, path: PathLike | None = None) -> Figure:
        """Draw the result (see docs/plots.md), and return the matplotlib figure.

        With a `path` that ends in .png, .svg or .pdf, the picture is written there. Without one the
        figure is pyplot's, so a notebook or `pyplot.show()` shows it.
        """
        from pcgraph.plots._figures import make_figure

        return make_figure(self._draw, path)
