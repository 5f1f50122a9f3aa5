"""A graph's arrays, without its ids: the one view of a graph that kernels read."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from pcgraph.core._types import Array, Floats, Layout, Offsets, Vertices

_COUNTED_AT_ONCE = 1 << 20  # NumPy widens what it counts to 64 bits.


@dataclass(frozen=True, eq=False, kw_only=True)
class Arcs:
    """Contiguous, read-only arrays, taken unchecked. `dataclasses.replace` makes a variant.

    In CSR and CSC, the list of vertex v is `neighbours[offsets[v]:offsets[v + 1]]`: the heads of
    the arcs out of it in CSR, and the tails of those into it in CSC. In COO, arc i goes from
    `sources[i]` to `neighbours[i]`. The array that a layout does not use is empty.
    """

    layout: Layout
    num_vertices: int
    num_edges: int
    directed: bool = True  # If not, each arc but a loop has a reverse of the same weight.
    offsets: Offsets = field(default_factory=lambda: np.empty(0, np.int64))
    sources: Vertices = field(default_factory=lambda: np.empty(0, np.int32))
    neighbours: Vertices
    weights: Floats | None = None  # Beside `neighbours`.

    def __post_init__(self) -> None:
        for name in ("offsets", "sources", "neighbours", "weights"):
            if (array := getattr(self, name)) is not None:
                object.__setattr__(self, name, read_only(array))

    @property
    def num_arcs(self) -> int:
        return len(self.neighbours)

    def owners(self) -> Vertices:
        """Return the end of each arc that is not in `neighbours`."""
        if self.layout == "coo":
            return self.sources
        return np.arange(self.num_vertices, dtype=np.int32).repeat(np.diff(self.offsets))

    def ends(self) -> tuple[Vertices, Vertices]:
        """Return the tail and the head of each arc."""
        owners = self.owners()
        return (self.neighbours, owners) if self.layout == "csc" else (owners, self.neighbours)

    def edges(self) -> tuple[Vertices, Vertices, Floats | None]:
        """Return the tails, heads and weights, with each undirected edge once."""
        tails, heads = self.ends()
        chosen = slice(None) if self.directed else tails <= heads
        return tails[chosen], heads[chosen], None if self.weights is None else self.weights[chosen]

    def list_of(self, vertex: int) -> Vertices:
        return self.neighbours[self.offsets[vertex] : self.offsets[vertex + 1]]

    def count_owners(self) -> Offsets:
        """Return how often each vertex is among the `owners`."""
        return self._count(self.sources) if self.layout == "coo" else np.diff(self.offsets)

    def count_neighbours(self) -> Offsets:
        return self._count(self.neighbours)

    def count_loops(self) -> Offsets:
        return self._count(self.neighbours[self.owners() == self.neighbours])

    def _count(self, vertices: Vertices) -> Offsets:
        counts = np.zeros(self.num_vertices, np.int64)
        for start in range(0, len(vertices), _COUNTED_AT_ONCE):
            np.add.at(counts, vertices[start : start + _COUNTED_AT_ONCE], 1)
        return counts

    def strengths(self, direction: str) -> Floats:
        """Add up the weights "out" of each vertex, "in" to it, or at "all" its ends of edges."""
        tails, heads, weights = self.edges() if direction == "all" else (*self.ends(), self.weights)
        assert weights is not None
        sums = np.zeros(self.num_vertices)
        for ends in {"out": [tails], "in": [heads], "all": [tails, heads]}[direction]:
            sums += np.bincount(ends, weights, self.num_vertices)
        return sums

    def unweighted(self) -> Arcs:
        return self if self.weights is None else replace(self, weights=None)

    def reversed(self) -> Arcs:
        """Turn every arc round, in the same arrays: CSR becomes CSC, and CSC becomes CSR."""
        if self.layout == "coo":
            return replace(self, sources=self.neighbours, neighbours=self.sources)
        return replace(self, layout="csc" if self.layout == "csr" else "csr")


def read_only(array: Array) -> Array:
    if not array.flags.writeable:
        return array
    view = array.view()
    view.flags.writeable = False
    return view
