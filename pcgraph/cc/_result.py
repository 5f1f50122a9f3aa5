"""The Components class."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pcgraph._io.writer._table import IdsAt, Table, looked_up
from pcgraph.core._errors import check_whole
from pcgraph.core._report import Phase
from pcgraph.core._text import count_of
from pcgraph.core._types import Id, Ids, Offsets, Vertices
from pcgraph.graph._arcs import read_only
from pcgraph.graph._per_vertex import PerVertex, deferred
from pcgraph.graph._ranking import top_positions
from pcgraph.ids._column import IdColumn, id_at, to_numpy
from pcgraph.unionfind._labelling import label_trees

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel


@dataclass(frozen=True, eq=False, repr=False)
class Components(PerVertex[int]):
    """The components of a graph, numbered from 0 in order of their smallest ids.

    `parts[id]` is the label of one id.

    Attributes
    ----------
    ids : ndarray
        The ids of the vertices, ascending.
    labels : ndarray of int32
        The component of each.
    sizes : ndarray of int64
        How many vertices each component has.
    first_vertices : ndarray of int32
        `ids[first_vertices[c]]` is the smallest id in component `c`.
    num_edges : int
        The number of edges in the input, with those under `min_weight`.

    Examples
    --------
    >>> import pcgraph
    >>> parts = pcgraph.connected_components([("ann", "bob"), ("cy", "di"), ("di", "ed")])
    >>> parts.count, parts.sizes.tolist(), parts["di"]
    (2, [2, 3], 1)
    """

    labels: Vertices
    sizes: Offsets
    first_vertices: Vertices
    num_edges: int
    # With `previous`: each component's name; and the names that gave way, with the label of each.
    _kept_names: IdColumn | None = field(default=None, kw_only=True)
    _merges: tuple[IdColumn, Vertices] | None = field(default=None, kw_only=True)

    _column = "label"
    _group = "component"  # The column that names each id's component, in a file.

    @property
    def count(self) -> int:
        """The number of components."""
        return len(self.sizes)

    @cached_property
    def names(self) -> Ids:
        """The id by which each component goes in `write`: its smallest, or one from `previous`."""
        return read_only(to_numpy(looked_up(self._names(), 1)))

    def members(self, label: int | None = None) -> Ids:
        """List the ids in a component.

        Each call scans every label. To visit all components, group `to_pandas()` by `label`.

        Parameters
        ----------
        label : int, optional
            The default is the largest component, or the first of several such.

        Returns
        -------
        ndarray
            The ids, ascending.

        Examples
        --------
        >>> import io, pcgraph
        >>> parts = pcgraph.connected_components(io.BytesIO(b"1 2\\n3 4\\n4 5\\n"))
        >>> parts.members().tolist(), parts.members(parts[2]).tolist()
        ([3, 4, 5], [1, 2])
        """
        if label is None:
            label = int(self.sizes.argmax()) if self.count else 0
        else:
            label = check_whole("label", label, 0, self.count - 1)
        return to_numpy(self._id_column[np.flatnonzero(self.labels == label)])

    def top(self, count: int = 10) -> list[tuple[Id, int]]:
        """List the largest components.

        Parameters
        ----------
        count : int, default 10
            How many to list at most.

        Returns
        -------
        list of (name, size)
            Each goes by its entry in `names`. Of equal sizes, the lower label comes first.

        Examples
        --------
        >>> import pcgraph
        >>> pcgraph.connected_components([(1, 2), (3, 4), (4, 5)]).top()
        [(3, 3), (1, 2)]
        """
        ids, named = self._names()
        labels = top_positions(self.sizes, count).tolist()
        return [(id_at(ids, named[label]), self.sizes.item(label)) for label in labels]

    def _names(self) -> IdsAt:
        if self._kept_names is None:
            return IdsAt(self._id_column, self.first_vertices)
        return IdsAt(self._kept_names, np.arange(self.count, dtype=np.int32))

    def _table(self, threads: int) -> Table:
        from pcgraph.core._gather import gather

        ids, named = self._names()
        return {"id": self._id_column, self._group: IdsAt(ids, gather(named, self.labels, threads))}

    def _values(self) -> Vertices:
        return self.labels

    def _panels(self) -> list[Panel]:
        from pcgraph._io.plots._charts import draw_sizes

        return [lambda axes: draw_sizes(axes, self.sizes)]

    def __str__(self) -> str:
        vertices = count_of(len(self.labels), "vertex", "vertices")
        largest = int(np.max(self.sizes, initial=0))
        return f"<Components: {self.count:,} among {vertices}, the largest of {largest:,}>"


def components_of_forest(
    parents: Vertices,
    ids: IdColumn,
    num_edges: int,
    threads: int,
    *,
    roots_are_smallest: bool,
) -> Components:
    """Make each tree a component. The forest is used up."""
    with Phase("labelling"):
        arrays = label_trees(parents, len(ids), None, roots_are_smallest, threads)
    return Components(deferred(ids), *arrays, num_edges)
