"""Give each rank a range of the vertices, and the arcs into or out of them."""

from typing import NamedTuple

import numpy as np

from pcgraph._engines.distributed._columns import gather_ids
from pcgraph._engines.distributed._kernels import Arrivals, VertexSet
from pcgraph._engines.distributed._owners import Owners
from pcgraph._engines.distributed._pcg import PcgPart, map_part
from pcgraph._engines.distributed._ranks import Ranks, bounds_of, even_bounds
from pcgraph._engines.distributed._reading import Input, read_piece
from pcgraph._io.reader._reading import Reading
from pcgraph.core._report import Phase, detail
from pcgraph.core._store import ArcStore
from pcgraph.core._types import Layout, Offsets, Vertices
from pcgraph.graph import _changes
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._buckets import RECORD, Stage, bucket_shift, distribute
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.graph._graph import Graph, make_graph
from pcgraph.graph._layouts import arcs_from_store
from pcgraph.graph._subgraph import arcs_among
from pcgraph.ids._column import IdColumn
from pcgraph.unionfind._streaming import StreamingUnionFind, graft

BUCKETS_PER_RANK = 128  # At least. Ranges are balanced to within one bucket's arcs.


class Partition(NamedTuple):
    """A rank's arcs, which number only `vertices`: its own, and the far ends of its arcs."""

    owners: Owners
    ids: IdColumn  # Of its own vertices.
    vertices: Vertices  # Ascending.
    arcs: Arcs
    facts: Reading


class _Stored(NamedTuple):
    """The arcs that a rank has read, sealed. Their ends are keys, which ascend as vertices do."""

    store: ArcStore
    facts: Reading
    num_keys: int
    vertex_of: Vertices | None  # Of each key, or -1. None if keys are vertices.
    ids: IdColumn
    id_owners: Owners | None  # None if every rank has all the ids.


def load_in_arcs(ranks: Ranks, given: Input, layout: Layout) -> Partition:
    """Give each rank about as many arcs: those into its own vertices."""
    stored = _read(ranks, given, keeps_codes=True)
    keys, vertex_of = VertexSet(stored.num_keys, given.threads), stored.vertex_of
    store, bounds = _route(ranks, stored, True, True, given.threads, keys)
    own_keys = np.arange(*bounds[ranks.rank : ranks.rank + 2], dtype=np.int32)
    if vertex_of is not None:
        own_keys = own_keys[vertex_of.take(own_keys) >= 0]
        bounds = bounds_of(ranks.tally(len(own_keys))[:, 0])
    keys.add(own_keys)
    used = keys.seal()
    positions = np.full(stored.num_keys, -1, np.int32)
    positions[used] = np.arange(len(used), dtype=np.int32)
    store.seal(positions)
    arcs = _arcs_of(ranks, store, stored.facts, layout, len(used), given.threads)
    owners = Owners(ranks, bounds, given.threads)
    if stored.id_owners is None:
        ids = stored.ids[owners.mine.start : owners.mine.stop]
    else:
        ids = stored.id_owners.moved_to(owners, stored.ids)
    vertices = used if vertex_of is None else vertex_of.take(used)
    return Partition(owners, ids, vertices, arcs, stored.facts)


def load_with_all_ids(
    ranks: Ranks, given: Input, *, by_destination: bool, by_arcs: bool
) -> tuple[Graph, Offsets]:
    """Return a graph of every vertex and this rank's arcs, and the bounds of the ranks' ranges.

    The ranges have about as many arcs each or, if not `by_arcs`, about as many vertices.
    """
    stored = _read(ranks, given, keeps_codes=False)
    store, bounds = _route(ranks, stored, by_destination, by_arcs, given.threads, None)
    store.seal()
    arcs = _arcs_of(ranks, store, stored.facts, "csr", stored.num_keys, given.threads)
    ids = stored.ids if stored.id_owners is None else gather_ids(ranks, stored.ids)
    return make_graph(arcs, ids, stored.facts.weight_fault), bounds


def load_changed(ranks: Ranks, given: Input) -> tuple[Arcs, Reading]:
    """Return some of the arcs on each rank, with all the ids, as the options change them."""
    arcs, stored = _changed(ranks, _read_as_listed(ranks, given, keeps_codes=False), given)
    ids = stored.ids if stored.id_owners is None else gather_ids(ranks, stored.ids)
    return arcs, stored.facts._replace(num_vertices=len(ids), ids=ids, has_aliases=False)


def merge_forests(ranks: Ranks, sets: StreamingUnionFind, size: int, threads: int) -> None:
    """Give every rank the union of all their sets, which number the vertices alike."""
    with Phase("merging the forests"):
        sets.reserve(size, threads)
        forest = sets.parents[:size]
        for parents in ranks.up_tree(lambda: forest, np.int32):
            graft(sets, parents, None, sets.policy.usable_threads(threads))
        forest[:] = ranks.broadcast(forest)


def _read(ranks: Ranks, given: Input, keeps_codes: bool) -> _Stored:
    if not _changes.needs_all_edges(given.options):
        return _read_as_listed(ranks, given, keeps_codes)
    arcs, stored = _changed(ranks, _read_as_listed(ranks, given, keeps_codes=False), given)
    EdgeMap(arcs).over_all(stored.store, given.threads)
    stored.store.seal()
    return stored


def _changed(ranks: Ranks, stored: _Stored, given: Input) -> tuple[Arcs, _Stored]:
    """Apply the options that need all the edges. Return this rank's arcs, and an empty store."""
    store, facts, size, _, ids, owners = stored
    options, threads = given.options, given.threads
    if options.get("simplify"):  # An edge and its repeats must be on one rank.
        store, _ = _route(ranks, stored, False, True, threads, None)
        store.seal()
    arcs = _arcs_of(ranks, store, facts, "csr", size, threads)
    if options.get("simplify"):
        weighted = _changes.has_weights_once_simple(facts, options, given.weighted)
        arcs = _changes.simplified_arcs(arcs, options, weighted, threads)
        facts = facts._replace(weighted=weighted)
    if options.get("largest_component"):
        sets = _changes.united([arcs], size, threads)
        merge_forests(ranks, sets, size, threads)
        is_kept = _changes.in_largest_set(sets, size, threads)
        arcs = arcs_among(arcs, is_kept)
        ids = ids[is_kept if owners is None else is_kept[owners.mine.start : owners.mine.stop]]
        if owners is not None:
            owners = Owners(ranks, bounds_of(ranks.tally(len(ids))[:, 0]), threads)
    num_edges = int(ranks.tally(_changes.count_edges(arcs, facts.directed)).sum())
    facts = _changes.with_fewer_edges(facts, num_edges)
    return arcs, _Stored(ArcStore(threads), facts, arcs.num_vertices, None, ids, owners)


def _read_as_listed(ranks: Ranks, given: Input, keeps_codes: bool) -> _Stored:
    if (part := map_part(ranks, given)) is not None:
        return _copy_rows(part, given)
    store, piece = read_piece(ranks, given, lambda: ArcStore(given.threads))
    vertex_of = piece.reading.vertex_of
    if not piece.has_all_ids:
        owners, ids, vertices = piece.give_to_owners()
        # An unused code's -1 picks the -1 that is put at the end.
        store.seal(vertices if vertex_of is None else np.append(vertices, np.int32(-1))[vertex_of])
        return _Stored(store, _facts(piece.reading), owners.num_vertices, None, ids, owners)
    facts, ids = _facts(piece.reading), piece.reading.ids
    if keeps_codes and piece.reading.is_common and vertex_of is not None:
        store.seal()  # Codes that all ranks have in common travel as they are.
        return _Stored(store, facts, len(vertex_of), vertex_of, ids, None)
    store.seal(vertex_of)
    return _Stored(store, facts, len(ids), None, ids, None)


def _facts(reading: Reading) -> Reading:
    return reading._replace(ids=np.empty(0, np.int64), vertex_of=None)


def _copy_rows(part: PcgPart, given: Input) -> _Stored:
    header, rows = part.file.header, part.rows
    weighted = header.weighted and given.weighted is not False
    arcs = Arcs(
        layout="csr",
        num_vertices=header.num_vertices,
        num_edges=header.num_edges,
        offsets=part.file.unchecked_offsets,
        neighbours=rows.neighbours,
        weights=rows.weights,
    )
    store = ArcStore(given.threads)
    changes = _changes.changing_arcs(store, given.options, given.weighted)
    EdgeMap(arcs).over_range(changes, rows.first, rows.first + len(rows.offsets) - 1, given.threads)
    part.file.check_intact()
    store.seal()
    size, no_ids = header.num_vertices, np.empty(0, np.int64)
    facts = Reading(size, header.num_edges, no_ids, None, False, header.directed, weighted, None)
    if given.options.get("min_weight") is not None:
        counts = part.owners.ranks.tally(changes.num_edges(header.directed))
        facts = facts._replace(num_edges=int(counts.sum()))
    return _Stored(store, facts, size, None, part.ids, part.owners)


def _arcs_of(
    ranks: Ranks, store: ArcStore, facts: Reading, layout: Layout, size: int, threads: int
) -> Arcs:
    store.weighted = facts.weighted
    detail(f"arcs on each rank: {', '.join(map(str, ranks.tally(store.num_arcs)[:, 0]))}")
    return arcs_from_store(store, layout, threads, num_vertices=size, num_edges=facts.num_edges)


def _route(
    ranks: Ranks,
    stored: _Stored,
    by_destination: bool,
    by_arcs: bool,
    threads: int,
    far_ends: VertexSet | None,
) -> tuple[ArcStore, Offsets]:
    """Return a store of this rank's arcs, and the bounds of the ranks' keys."""
    store, size = stored.store, stored.num_keys
    store.weighted = stored.facts.weighted
    with Phase("moving the arcs to their owners"):
        shift = bucket_shift(size, 2 * BUCKETS_PER_RANK * ranks.size)
        sizes = np.zeros((size >> shift) + 1, np.int64)
        stages = distribute(store, size, by_destination, shift, threads)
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
            if far_ends is not None:
                far_ends.add(stage.records["other_end"])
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
