"""Give each rank a range of the vertices, and the arcs into or out of them."""

import numpy as np

from pcgraph.core._report import Phase, detail
from pcgraph.core._store import ArcStore
from pcgraph.core._types import Layout, Offsets
from pcgraph.distributed._arrivals import Arrivals
from pcgraph.distributed._ranks import Ranks, bounds_of, even_bounds
from pcgraph.distributed._reading import Input, read_share
from pcgraph.graph._buckets import RECORD, Stage, bucket_shift, deal
from pcgraph.graph._graph import Graph
from pcgraph.reader._reading import Reading

BUCKETS_PER_RANK = 128  # At least. Ranges are balanced to within one bucket's arcs.


def load_partition(
    ranks: Ranks, given: Input, layout: Layout, *, by_destination: bool, by_arcs: bool = True
) -> tuple[Graph, Offsets]:
    """Return a graph of every vertex and this rank's arcs, and the bounds of the ranks' ranges.

    The ranges have about as many arcs each or, if not `by_arcs`, about as many vertices.
    """
    threads = given.threads
    store, reading = read_share(ranks, given, lambda: ArcStore(threads))
    size = reading.num_vertices
    with Phase("moving the arcs to their owners"):
        store, bounds = _to_owners(ranks, store, reading, by_destination, by_arcs, threads)
    store.weighted = reading.weighted
    detail(f"arcs on each rank: {', '.join(map(str, ranks.tally(store.num_arcs)[:, 0]))}")
    graph = Graph._edgeless(size, reading.num_edges, reading.ids)
    graph._weight_fault = reading.weight_fault
    return graph._with_arcs(store, layout, threads), bounds


def _to_owners(
    ranks: Ranks,
    store: ArcStore,
    reading: Reading,
    by_destination: bool,
    by_arcs: bool,
    threads: int,
) -> tuple[ArcStore, Offsets]:
    """Return a sealed store of this rank's arcs, and the bounds."""
    if ranks.size == 1:
        store.seal(reading.vertex_of)
        return store, np.array([0, reading.num_vertices])
    # Codes that all ranks have in common can travel as they are, and be renumbered once.
    later = reading.vertex_of if reading.is_common and by_arcs else None
    store.seal(reading.vertex_of if later is None else None)
    store.weighted = reading.weighted
    num_keys = reading.num_vertices if later is None else len(later)
    mine, bounds = _route(ranks, store, num_keys, by_destination, by_arcs, threads)
    mine.seal(later)
    if later is not None:
        bounds = bounds_of(np.array([(part >= 0).sum() for part in np.split(later, bounds[1:-1])]))
    return mine, bounds


def _route(
    ranks: Ranks, store: ArcStore, size: int, by_destination: bool, by_arcs: bool, threads: int
) -> tuple[ArcStore, Offsets]:
    shift = bucket_shift(size, 2 * BUCKETS_PER_RANK * ranks.size)
    sizes = np.zeros((size >> shift) + 1, np.int64)
    stages = deal(store, size, by_destination, shift, threads)
    for stage in stages:
        sizes += np.diff(stage.bounds)
    ranks.reduce(sizes, np.add)
    before = bounds_of(sizes if by_arcs else np.ones_like(sizes))
    first_buckets = np.searchsorted(before, even_bounds(int(before[-1]), ranks.size))
    first_buckets[-1] = len(sizes)

    mine = ArcStore(threads)
    arrivals = Arrivals(mine, by_destination, shift, threads)
    owned = np.tile(np.arange(*first_buckets[ranks.rank : ranks.rank + 2]), ranks.size)
    no_weights = np.empty(0) if store.weighted else None
    nothing = Stage(np.empty(0, RECORD), no_weights, np.zeros(len(sizes) + 1, np.int64))
    for _ in range(ranks.tally(len(stages)).max()):
        stage = stages.pop(0) if stages else nothing
        stage = _exchange(ranks, stage, first_buckets[1:-1])
        arrivals.add(stage, owned)
    return mine, np.minimum(first_buckets << shift, size)


def _exchange(ranks: Ranks, stage: Stage, cuts: Offsets) -> Stage:
    """Send each rank its range of the buckets, and return what all send here, in order of rank."""
    sizes = ranks.exchange(np.split(np.diff(stage.bounds), cuts))
    arc_cuts, weights = stage.bounds[cuts], stage.weights
    # NumPy would copy records a field at a time.
    records = ranks.exchange(np.split(stage.records.view(np.uint8), RECORD.itemsize * arc_cuts))
    if weights is not None:
        weights = ranks.exchange(np.split(weights, arc_cuts))
    return Stage(records.view(RECORD), weights, bounds_of(sizes))
