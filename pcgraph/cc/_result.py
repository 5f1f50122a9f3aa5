"""The Components class."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pcgraph.core._errors import check_whole
from pcgraph.core._report import Phase
from pcgraph.core._text import count_of
from pcgraph.core._types import Ids, Offsets, Vertices
from pcgraph.graph._per_vertex import PerVertex, deferred
from pcgraph.ids._column import IdColumn
from pcgraph.unionfind._labels import label_trees

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Components(PerVertex[int]):
    """The connected components of a graph, numbered from 0 in order of their smallest ids.

    Vertex `ids[v]` is in component `labels[v]`. Component `c` has `sizes[c]` vertices, of which
    `ids[first_vertices[c]]` has the smallest id. `num_edges` counts the input's edges, also those
    under `min_weight`. `parts[id]` is the label of one id.
    """

    labels: Vertices
    sizes: Offsets
    first_vertices: Vertices
    num_edges: int

    _column = "label"

    @property
    def count(self) -> int:
        return len(self.sizes)

    def members(self, label: int | None = None) -> Ids:
        """Return the ids in a component, ascending: by default the largest, or the first such.

        Each call scans every label. To visit all components, group `to_pandas()` by `label`.

        >>> import io, pcgraph
        >>> parts = pcgraph.connected_components(io.BytesIO(b"1 2\\n3 4\\n4 5\\n"))
        >>> parts.members().tolist(), parts.members(parts[2]).tolist()
        ([3, 4, 5], [1, 2])
        """
        if label is None:
            label = int(self.sizes.argmax()) if self.count else 0
        else:
            label = check_whole("label", label, 0, self.count - 1)
        return self.ids[np.flatnonzero(self.labels == label)]

    def _values(self) -> Vertices:
        return self.labels

    def _draw(self, figure: Figure) -> None:
        from pcgraph.plots._charts import draw_sizes

        draw_sizes(figure, self.sizes)

    def __repr__(self) -> str:
        return (
            f"<Components: {self.count:,} among {count_of(len(self.ids), 'vertex', 'vertices')}, "
            f"the largest of {int(np.max(self.sizes, initial=0)):,}>"
        )


def components_of_forest(
    parents: Vertices,
    ids: IdColumn,
    num_edges: int,
    threads: int,
    *,
    vertex_of: Vertices | None = None,
    roots_are_smallest: bool,
) -> Components:
    """Make each tree a component. The forest is used up."""
    with Phase("labelling"):
        arrays = label_trees(parents, len(ids), vertex_of, roots_are_smallest, threads)
    return Components(deferred(ids), *arrays, num_edges)
