"""What the results that have one value for each vertex share: look-up, frames and the top."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, cast

import numpy as np

from pcgraph.core._extras import import_extra
from pcgraph.core._types import Array, Id, Ids, Vertices
from pcgraph.graph._ranking import top_positions
from pcgraph.graph._result import Plotted
from pcgraph.ids import _frames
from pcgraph.ids._column import IdColumn, id_at, to_numpy
from pcgraph.ids._lookup import UnknownIdError, vertex_of, vertices_of

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel
    from pcgraph._io.writer._table import Table

Value = TypeVar("Value", int, float)


def deferred(ids: IdColumn) -> Ids:
    """Pass a column as a result's `ids`, which makes an array of it on first use."""
    return cast("Ids", ids)


@dataclass(frozen=True, eq=False, repr=False)
class PerVertex(Plotted, Generic[Value]):
    ids: Ids
    _column: ClassVar[str]  # The name of the values in a frame.

    @abstractmethod
    def _values(self) -> Array: ...

    def _table(self, threads: int) -> Table:
        return {"id": self._id_column, self._column: self._values()}

    def __len__(self) -> int:
        return len(self._id_column)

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

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        """Stay one object to NumPy, which takes whatever has a length and items for a sequence."""
        holder = np.empty((), object)
        holder[()] = self
        return holder

    def __contains__(self, wanted: Id) -> bool:
        try:
            vertex_of(self._id_column, wanted)
        except (UnknownIdError, TypeError):
            return False
        return True

    def get(self, ids: Iterable[Id], default: float | None = None) -> Array:
        """Return the values of many ids at once, in their order.

        Parameters
        ----------
        ids : list, array or series
            The ids to look up. They may repeat.
        default : number, optional
            The value of an id that the graph lacks. Without it, such an id is a `KeyError`.

        Returns
        -------
        numpy.ndarray
            One value for each id.

        Examples
        --------
        >>> import io, pcgraph
        >>> parts = pcgraph.connected_components(io.BytesIO(b"1 2\\n3 4\\n"))
        >>> parts.get([4, 9, 1], default=-1).tolist()
        [1, -1, 0]
        """
        vertices = vertices_of(self._id_column, ids, "vertex" if default is None else None)
        is_found = vertices >= 0
        found = self._values_at(vertices[is_found])
        if default is None:
            return found
        values = np.full(len(vertices), default, np.result_type(found, default))
        values[is_found] = found
        return values

    def _values_at(self, vertices: Vertices) -> Array:
        return self._values()[vertices]

    def to_dict(self) -> dict[Id, Value]:
        """Map each id to its value, both as Python's own types.

        Returns
        -------
        dict

        Examples
        --------
        >>> import io, pcgraph
        >>> pcgraph.connected_components(io.BytesIO(b"1 2\\n3 3\\n")).to_dict()
        {1: 0, 2: 0, 3: 1}
        """
        return dict(zip(self.ids.tolist(), self._values().tolist(), strict=True))

    def to_pandas(self) -> Any:
        """Return a pandas frame of `id` and the value, with ids ascending.

        Returns
        -------
        pandas.DataFrame

        Examples
        --------
        >>> import io, pcgraph
        >>> pcgraph.connected_components(io.BytesIO(b"1 2\\n3 3\\n")).to_pandas().shape
        (3, 2)
        """
        pandas = import_extra("pandas", "pandas", "to_pandas")
        ids = _frames.to_pandas(self._id_column)
        return pandas.DataFrame({"id": ids, self._column: self._values()})

    def to_polars(self) -> Any:
        """Return a polars frame of `id` and the value, with ids ascending.

        Returns
        -------
        polars.DataFrame

        Examples
        --------
        >>> import io, pcgraph
        >>> pcgraph.connected_components(io.BytesIO(b"1 2\\n3 3\\n")).to_polars().shape
        (3, 2)
        """
        polars = import_extra("polars", "polars", "to_polars")
        ids = _frames.to_polars(self._id_column)
        return polars.DataFrame({"id": ids, self._column: self._values()})

    def to_arrow(self) -> Any:
        """Return an Arrow table of `id` and the value, with ids ascending.

        Returns
        -------
        pyarrow.Table

        Examples
        --------
        >>> import io, pcgraph
        >>> pcgraph.connected_components(io.BytesIO(b"1 2\\n3 3\\n")).to_arrow().shape
        (3, 2)
        """
        arrow = import_extra("pyarrow", "parquet", "to_arrow")
        ids = _frames.to_arrow(self._id_column)
        return arrow.table({"id": ids, self._column: self._values()})


class Ranked(PerVertex[Value]):
    """A result in which a higher value marks a more notable vertex."""

    def top(self, count: int = 10) -> list[tuple[Id, Value]]:
        """List the vertices with the highest values.

        Parameters
        ----------
        count : int, default 10
            How many to list at most.

        Returns
        -------
        list of (id, value)
            From the highest down. Of equal values, the smaller id comes first.

        Examples
        --------
        >>> import pcgraph
        >>> [id for id, _ in pcgraph.pagerank([(1, 3), (2, 3), (3, 2)]).top(2)]
        [3, 2]
        """
        ids, values = self._id_column, self._values()
        return [(id_at(ids, at), values.item(at)) for at in top_positions(values, count).tolist()]

    def _panels(self) -> list[Panel]:
        from pcgraph._io.plots._charts import draw_spread, draw_top

        measure = self._column.capitalize()
        return [
            lambda axes: draw_top(axes, self.top(), measure),
            lambda axes: draw_spread(axes, self._values(), measure),
        ]


def _keep_ids(result: PerVertex[Any], ids: IdColumn) -> None:
    vars(result)["ids"] = ids


# Inside the class, the property would count as the field's default.
_ids = property(lambda result: to_numpy(result._id_column), _keep_ids, doc="The ids, ascending.")
PerVertex.ids = cast("Ids", _ids)
