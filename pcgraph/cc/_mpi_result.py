"""Components of which each rank keeps only its own vertices."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pcgraph._engines.distributed._columns import gather_ids
from pcgraph._engines.distributed._owners import Owners, Route
from pcgraph._engines.distributed._ranks import bounds_of
from pcgraph._io.writer._table import IdsAt
from pcgraph.cc._result import Components, components_of_forest
from pcgraph.core._errors import UsageError
from pcgraph.core._types import Array, Offsets, Vertices
from pcgraph.graph._per_vertex import PerVertex, deferred
from pcgraph.ids._column import IdColumn

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel


@dataclass(frozen=True, eq=False, repr=False)
class ComponentsPart(PerVertex[int]):
    """One rank's part of the components, from ``connected_components(..., gather=False)``.

    Attributes
    ----------
    ids : numpy.ndarray
        This rank's ids. The ranks' ids, in order of rank, are the graph's ids in order.
    labels : numpy.ndarray
        The component of each, numbered as in the whole result.
    count : int
        The number of components in the whole graph.
    largest : int
        The number of vertices in the largest of them.
    num_vertices : int
        Of the whole graph.
    num_edges : int
        Of the whole graph.
    """

    labels: Vertices
    count: int
    largest: int
    num_vertices: int
    num_edges: int

    _column = "label"

    def _values(self) -> Vertices:
        return self.labels

    def _panels(self) -> list[Panel]:
        raise UsageError("a plot needs the whole result, so leave out gather=False")

    def __str__(self) -> str:
        held = f"{len(self.labels):,} of {self.num_vertices:,} vertices"
        return f"<ComponentsPart: {held}, of a graph with {self.count:,} components>"


@dataclass(frozen=True, eq=False)
class OwnedLabels:
    """A rank's own ids, and the smallest vertex in the component of each."""

    owners: Owners
    ids: IdColumn
    smallest: Vertices
    num_edges: int

    @staticmethod
    def cut_from(whole: Components, owners: Owners) -> OwnedLabels:
        mine = slice(owners.mine.start, owners.mine.stop)
        smallest = whole.first_vertices.take(whole.labels[mine])
        return OwnedLabels(owners, whole._id_column[mine], smallest, whole.num_edges)

    def gathered(self) -> Components:
        ranks, threads = self.owners.ranks, self.owners.threads
        parents, ids = ranks.concatenate(self.smallest), gather_ids(ranks, self.ids)
        return components_of_forest(parents, ids, self.num_edges, threads, roots_are_smallest=True)


class OwnedComponents:
    """A component belongs to the rank that owns its smallest vertex. All ranks call together.

    This rank's components start at the label `first_label`. They have `sizes`, and their smallest
    ids are at `roots` among the rank's own `ids`.
    """

    def __init__(self, labels: OwnedLabels) -> None:
        self.owners, self.ids, self.num_edges = labels.owners, labels.ids, labels.num_edges
        wanted, self._positions = self.owners.distinct(labels.smallest)
        self._route = Route(self.owners, wanted)
        sizes = self._route.add_at_owners(np.bincount(self._positions).astype(np.int32))
        self.roots = np.flatnonzero(sizes != 0)
        self.sizes = sizes.take(self.roots).astype(np.int64)
        ranks = self.owners.ranks
        counts, largest = ranks.tally(len(self.roots), int(self.sizes.max(initial=0))).T
        self.first_label = int(bounds_of(counts)[ranks.rank])
        self.count, self.largest = int(counts.sum()), int(largest.max())

    def smallest_ids(self) -> IdsAt:
        """Return the smallest id in the component of each own vertex."""
        return IdsAt(self._route.fetch_ids(self.ids), self._positions)

    def sizes_by_vertex(self) -> Offsets:
        """Return the size of the component of each own vertex."""
        return self._by_vertex(self.sizes)

    def part(self) -> ComponentsPart:
        labels = self._by_vertex(np.arange(len(self.roots), dtype=np.int32) + self.first_label)
        totals = self.count, self.largest, self.owners.num_vertices, self.num_edges
        return ComponentsPart(deferred(self.ids), labels, *totals)

    def _by_vertex(self, of_components: Array) -> Array:
        owned = np.zeros(len(self.ids), of_components.dtype)
        owned[self.roots] = of_components
        return self._route.fetch(owned).take(self._positions)
