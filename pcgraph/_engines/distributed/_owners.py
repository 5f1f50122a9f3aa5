"""Each rank owns a range of the vertices. Others read and send their values through it."""

from __future__ import annotations

import numpy as np

from pcgraph._engines.distributed._columns import exchange_ids
from pcgraph._engines.distributed._kernels import VertexSet
from pcgraph._engines.distributed._ranks import Ranks, allocate, bounds_of, even_bounds
from pcgraph.core._types import Array, Floats, Offsets, Vertices
from pcgraph.ids._column import IdColumn
from pcgraph.ids._kernels import take_texts
from pcgraph.ids._texts import PADDING, TextIds


class Owners:
    """Rank r owns the vertices from `bounds[r]` to `bounds[r + 1]`. This one owns `mine`.

    An *owned array* has an item for each vertex in `mine`. All ranks call each method together,
    but for `even` and `distinct`.
    """

    def __init__(self, ranks: Ranks, bounds: Offsets, threads: int) -> None:
        self.ranks, self.bounds, self.threads = ranks, bounds, threads
        self.num_vertices = int(bounds[-1])
        self.mine = range(bounds[ranks.rank], bounds[ranks.rank + 1])

    @staticmethod
    def even(ranks: Ranks, num_vertices: int, threads: int) -> Owners:
        return Owners(ranks, even_bounds(num_vertices, ranks.size), threads)

    def distinct(self, *arrays: Vertices) -> list[Vertices]:
        """Return the arrays' distinct vertices, ascending, and each array as positions there."""
        members = VertexSet(self.num_vertices, self.threads)
        for vertices in arrays:
            members.add(vertices)
        return [members.seal(), *map(members.positions_of, arrays)]

    def fetch(self, owned: Array, vertices: Vertices) -> Array:
        """Return the value of each vertex. One that is wanted many times travels once."""
        wanted, positions = self.distinct(vertices)
        return Route(self, wanted).fetch(owned).take(positions)

    def moved_to(self, others: Owners, ids: IdColumn) -> IdColumn:
        """Trade this rank's ids for those that it owns under another division."""
        cuts = others.bounds.clip(self.mine.start, self.mine.stop) - self.mine.start
        return exchange_ids(self.ranks, ids, cuts)[0]


class Route:
    """A way between some ascending vertices that this rank wants, and their owners.

    `asked` lists what the ranks want of this one, rank by rank, as positions in an owned array.
    """

    def __init__(self, owners: Owners, wanted: Vertices) -> None:
        self.ranks, self._threads, self._num_owned = owners.ranks, owners.threads, len(owners.mine)
        self.wanted_bounds = wanted.searchsorted(owners.bounds.astype(np.int32))
        self.asked, sizes = self.ranks.exchange_sized(np.split(wanted, self.wanted_bounds[1:-1]))
        self.asked -= np.int32(owners.mine.start)
        self.asked_bounds = bounds_of(sizes)

    def send(self, values: Array) -> Array:
        """Take a value for each wanted vertex, and return one for each of `asked`."""
        return self.ranks.exchange(np.split(values, self.wanted_bounds[1:-1]))

    def add_at_owners(self, values: Array) -> Floats:
        """Take a value for each wanted vertex, and return the owned array of all ranks' sums."""
        sums = np.bincount(self.asked, self.send(values), self._num_owned)
        return sums.astype(np.float64, copy=False)

    def fetch(self, owned: Array) -> Array:
        """Return the value of each wanted vertex."""
        return self.ranks.exchange(np.split(owned.take(self.asked), self.asked_bounds[1:-1]))

    def fetch_ids(self, owned: IdColumn) -> IdColumn:
        """Return the id of each wanted vertex."""
        if not isinstance(owned, TextIds):
            return self.fetch(owned)
        ranks = self.ranks
        offsets = bounds_of(self.fetch(np.diff(owned.offsets).astype(np.uint32)))
        text = allocate(offsets[-1] + PADDING, owned.padded_bytes)
        text[offsets[-1] :] = 0
        coming = np.split(text, offsets[self.wanted_bounds[1:]])
        asked = np.split(self.asked, self.asked_bounds[1:-1])
        # Every rank may want most of this one's ids, so they are copied for one rank at a time.
        coming[ranks.rank][:] = self._text_at(owned, asked[ranks.rank])
        for step in range(1, ranks.size):
            after, before = (ranks.rank + step) % ranks.size, (ranks.rank - step) % ranks.size
            ranks.transfer({after: self._text_at(owned, asked[after])}, {before: coming[before]})
        return TextIds(offsets, text)

    def _text_at(self, ids: TextIds, positions: Vertices) -> Array:
        return TextIds(*take_texts(ids, positions.astype(np.int64), self._threads)).data
