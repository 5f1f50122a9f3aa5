"""A forest of which each rank holds only its own vertices' parents.

This is hooking and pointer jumping (Shiloach and Vishkin, 1982). In a round each rank contracts
its edges to stars, and each root hooks to the least centre that any rank offers it. A root that
neither hooks nor is hooked to must hook in the next round, so every two rounds halve the trees.
"""

import numpy as np

from pcgraph._engines.distributed._owners import Owners, Route
from pcgraph.core._types import Array, Vertices
from pcgraph.unionfind._labelling import label_trees
from pcgraph.unionfind._policy import Policy
from pcgraph.unionfind._sets import UnionFind, unite_arrays


class OwnedForest:
    """Between calls, each vertex's parent is the smallest in its tree. All ranks call together."""

    def __init__(self, owners: Owners) -> None:
        self.parents = np.arange(owners.mine.start, owners.mine.stop, dtype=np.int32)
        self.rounds = 0
        self._owners = owners

    def unite(self, tails: Vertices, heads: Vertices) -> None:
        """Unite the ends of any edges."""
        self.unite_stars(*self._as_stars(tails, heads))

    def unite_stars(self, leaves: Vertices, centres: Vertices) -> None:
        """Unite ascending roots, each with a smaller root."""
        hooked: list[Array] = []
        while self._owners.ranks.tally(len(leaves)).any():
            moved, *refused = self._hook(leaves, centres)
            self._jump(moved)
            leaves, centres = self._as_stars(*refused)
            hooked.append(moved)
        if hooked:  # What hooked in the last round points at roots already.
            is_stale = self.parents != np.arange(self._owners.mine.start, self._owners.mine.stop)
            is_stale[hooked[-1]] = False
            self._jump(np.flatnonzero(is_stale))
        self.rounds += len(hooked)

    def _hook(self, leaves: Vertices, centres: Vertices) -> tuple[Array, Vertices, Vertices]:
        """Return the own vertices that hooked, and an edge for each offer that lost."""
        route = Route(self._owners, leaves)
        offers = route.send(centres)
        np.minimum.at(self.parents, route.asked, offers)
        taken = self.parents.take(route.asked)
        has_hooked = np.zeros(len(self.parents), bool)
        has_hooked[route.asked] = True
        lost = np.flatnonzero(offers != taken)
        return np.flatnonzero(has_hooked), offers.take(lost), taken.take(lost)

    def _jump(self, moving: Array) -> None:
        """Point some own vertices at their roots. Each step halves the way."""
        while self._owners.ranks.tally(len(moving)).any():
            parents = self.parents.take(moving)
            self.parents[moving] = grandparents = self._owners.fetch(self.parents, parents)
            moving = moving.compress(grandparents != parents)

    def _as_stars(self, tails: Vertices, heads: Vertices) -> tuple[Vertices, Vertices]:
        """Contract edges whose ends point at roots. Return the leaves, and each one's centre."""
        owners, threads = self._owners, self._owners.threads
        ends, tails, heads = owners.distinct(tails, heads)
        roots, positions = owners.distinct(Route(owners, ends).fetch(self.parents))
        sets = UnionFind(Policy())
        sets.reserve(len(roots), threads)
        unite_arrays(sets, positions.take(tails), positions.take(heads), threads)
        labels, _, smallest = label_trees(sets.parents, len(roots), None, False, threads)
        return stars_of(roots, labels, smallest)


def stars_of(vertices: Vertices, labels: Vertices, smallest: Vertices) -> tuple[Vertices, Vertices]:
    """Take ascending vertices in groups. Return all but each group's first, and that first."""
    centres = vertices.take(smallest).take(labels)
    leaves = np.flatnonzero(centres != vertices)
    return vertices.take(leaves), centres.take(leaves)
