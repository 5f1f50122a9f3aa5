"""What the results that have one value for each vertex share: look-up, frames and a picture."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, cast

from pcgraph.core._extras import import_extra
from pcgraph.core._types import Array, Id, Ids, PathLike
from pcgraph.ids._column import IdColumn, is_text, to_numpy
from pcgraph.ids._lookup import UnknownIdError, vertex_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Value = TypeVar("Value", int, float)


def deferred(ids: IdColumn) -> Ids:
    """Pass a column as a result's `ids`, which makes an array of it on first use."""
    return cast("Ids", ids)


@dataclass(frozen=True, eq=False, repr=False)
class PerVertex(ABC, Generic[Value]):
    ids: Ids
    _column: ClassVar[str]  # The name of the values in a frame.
    __iter__ = None  # Else Python would iterate by looking up the ids 0, 1, 2...

    @abstractmethod
    def _values(self) -> Array: ...

    @abstractmethod
    def _draw(self, figure: Figure) -> None: ...

    @property
    def _id_column(self) -> IdColumn:
        ids: IdColumn = vars(self)["ids"]
        return ids

    def _vertex_of(self, wanted: Id) -> int:
        return vertex_of(self._id_column, wanted)

    def __getitem__(self, wanted: Id) -> Value:
        """Return the value of one id. Raises `KeyError` if the graph lacks it."""
        value: Value = self._values().item(self._vertex_of(wanted))
        return value

    def __contains__(self, wanted: Id) -> bool:
        try:
            vertex_of(self._id_column, wanted)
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


def _keep_ids(result: PerVertex[Any], ids: IdColumn) -> None:
    vars(result)["ids"] = ids


# Inside the class, the property would count as the field's default.
PerVertex.ids = cast("Ids", property(lambda result: to_numpy(result._id_column), _keep_ids))
