"""Components over MPI when the vertices are known before the edges are read.

Edges can then go to the owners a batch at a time, so a rank's memory does not depend on how many
vertices it meets. That is so for a .pcg file, and for text with `num_vertices`.
"""

import numpy as np

from pcgraph._engines.distributed._owners import Owners
from pcgraph._engines.distributed._pcg import PcgPart
from pcgraph._engines.distributed._ranks import Ranks
from pcgraph._engines.distributed._reading import Input, read_files
from pcgraph._engines.distributed._warnings import warnings_of_all
from pcgraph._engines.spill._kernels import Redirect
from pcgraph._io.formats._driver import EdgeReader
from pcgraph._io.reader._options import ReadOptions
from pcgraph.cc._mpi_forest import OwnedForest
from pcgraph.cc._mpi_result import OwnedLabels
from pcgraph.core._flags import option
from pcgraph.core._report import Phase, detail, note
from pcgraph.core._store import ArcStore
from pcgraph.core._types import MAX_VERTICES, Floats, Vertices
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._changes import changing_arcs
from pcgraph.graph._edgemap import EdgeMap

LEAST_ARCS_AT_ONCE = 1 << 20  # A batch also has as many as a rank has vertices.
LEAST_DECLARED = 1 << 24  # With fewer vertices, a whole forest on each rank is small, and faster.


def unite_rows(part: PcgPart, options: ReadOptions) -> OwnedLabels:
    owners, rows = part.owners, part.rows
    forest, step = OwnedForest(owners), _batch_size(owners)
    first, stop = int(rows.offsets[0]), int(rows.offsets[-1])
    batches = -(-int(owners.ranks.tally(stop - first).max()) // step)
    with Phase("uniting", batches) as phase:
        for start in range(first, first + batches * step, step):
            tails, heads, weights = rows.arcs_between(min(start, stop), min(start + step, stop))
            if options.get("min_weight") is not None:
                tails, heads = _heavy(tails, heads, weights, owners, options)
            forest.unite(tails, heads)
            phase.advance()
    part.file.check_intact()
    detail(f"rounds of merging: {forest.rounds}")
    return OwnedLabels(owners, part.ids, forest.parents, part.file.header.num_edges)


def _heavy(
    tails: Vertices, heads: Vertices, weights: Floats | None, owners: Owners, options: ReadOptions
) -> tuple[Vertices, Vertices]:
    size, store = owners.num_vertices, ArcStore(owners.threads)
    arcs = Arcs(
        layout="coo",
        num_vertices=size,
        num_edges=0,
        sources=tails,
        neighbours=heads,
        weights=weights,
    )
    EdgeMap(arcs).over_all(changing_arcs(store, options, False), owners.threads)
    store.seal()
    return store.to_coo(owners.threads)[:2]


def unite_declared(ranks: Ranks, given: Input) -> OwnedLabels | None:
    """Return None unless the options declare many vertices, and the files have no others."""
    size = given.options.get("num_vertices")
    is_large = isinstance(size, int | np.integer) and LEAST_DECLARED <= size <= MAX_VERTICES
    if not (size and is_large and ranks.size > 1 and given.is_open_to_all(ranks)):
        return None
    owners = Owners.even(ranks, int(size), given.threads)
    batches = _Batches(owners)
    with warnings_of_all(ranks):
        _, reading, reader = read_files(
            ranks, given._replace(keep_up=batches.finish), batches.restart
        )
    if not ranks.tally(_has_only(reader, owners.num_vertices)).all():
        note(f"some ids are not below {option('num_vertices', size)}, so the ranks read again")
        return None
    reader.report(reading._replace(ids=np.array([0, size - 1]), num_vertices=size))
    detail(f"rounds of merging: {batches.forest.rounds}")
    ids = np.arange(owners.mine.start, owners.mine.stop)
    return OwnedLabels(owners, ids, batches.forest.parents, reading.num_edges)


def _batch_size(owners: Owners) -> int:
    return max(LEAST_ARCS_AT_ONCE, owners.num_vertices // owners.ranks.size)


def _has_only(reader: EdgeReader, size: int) -> bool:
    """Whether the reader met no id but 0..size-1, each of which is its own code."""
    table = reader.table
    ids, base, seen = table.direct_range
    is_direct = not (table.num_hashed or table.retired or ids.start or base)
    is_plain = not (reader.as_text or reader.rules.renames)
    return is_direct and is_plain and int(np.bitwise_count(seen).sum()) == size


class _Batches(Redirect):
    """Stores arcs until it has a batch. All ranks then unite what they have."""

    def __init__(self, owners: Owners) -> None:
        self._owners = owners

    def restart(self) -> "_Batches":
        self.forest = OwnedForest(self._owners)
        self.target = self._store = ArcStore(self._owners.threads)
        return self

    def reserve(self, num_vertices: int, threads: int) -> None:
        self._store.reserve(num_vertices, threads)
        if self._store.held_bytes >= 6 * _batch_size(self._owners):
            self._owners.ranks.tally(True)
            self._unite()

    def finish(self) -> None:
        """Go on uniting until no rank has arcs left. One that is reading answers with its batch."""
        while self._owners.ranks.tally(self._store.held_bytes > 0).any():
            self._unite()

    def _unite(self) -> None:
        store, owners = self._store, self._owners
        self.target = self._store = ArcStore(owners.threads)
        store.seal()
        store.weighted = False
        tails, heads, _ = store.to_coo(owners.threads)
        for ends in (tails, heads):  # An undeclared id spoils the result, which is then dropped.
            np.minimum(ends, owners.num_vertices - 1, out=ends)
        self.forest.unite(tails, heads)
