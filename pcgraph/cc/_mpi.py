"""Components over MPI. Each rank unites the edges that it reads, and then the forests merge."""

from typing import TypeAlias

from pcgraph._engines.distributed._owners import Owners
from pcgraph._engines.distributed._partition import load_changed, merge_forests
from pcgraph._engines.distributed._pcg import map_part
from pcgraph._engines.distributed._ranks import Ranks, join
from pcgraph._engines.distributed._reading import Input, Piece, read_piece
from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.reader._reading import Reading
from pcgraph.cc._mpi_batches import unite_declared, unite_rows
from pcgraph.cc._mpi_forest import OwnedForest, stars_of
from pcgraph.cc._mpi_result import ComponentsPart, OwnedComponents, OwnedLabels
from pcgraph.cc._result import Components
from pcgraph.core._report import Phase, detail
from pcgraph.core._types import Vertices
from pcgraph.graph._changes import needs_all_edges, united
from pcgraph.graph._per_vertex import deferred
from pcgraph.unionfind._codes import label_codes
from pcgraph.unionfind._policy import Policy
from pcgraph.unionfind._streaming import StreamingUnionFind

Found: TypeAlias = Components | OwnedLabels


def components_over_ranks(
    comm: object,
    source: object,
    policy: Policy,
    threads: int | None,
    options: ReadOptions,
    gather: bool,
) -> Components | ComponentsPart:
    with join(comm) as ranks:
        threads = ranks.threads(threads)
        if not gather:
            return owned_components(ranks, source, policy, threads, options).part()
        found = _find(ranks, Input(source, options, threads, False, both_directions=False), policy)
        return found if isinstance(found, Components) else found.gathered()


def owned_components(
    ranks: Ranks,
    source: object,
    policy: Policy,
    threads: int,
    options: ReadOptions,
) -> OwnedComponents:
    found = _find(ranks, Input(source, options, threads, False, both_directions=False), policy)
    if isinstance(found, Components):
        found = OwnedLabels.cut_from(found, Owners.even(ranks, len(found.labels), threads))
    with Phase("sizing the components"):
        return OwnedComponents(found)


def _find(ranks: Ranks, given: Input, policy: Policy) -> Found:
    if needs_all_edges(given.options):
        arcs, reading = load_changed(ranks, given._replace(both_directions=True))
        sets = united([arcs], reading.num_vertices, given.threads)
        return _merge_whole(ranks, sets, reading, given.threads)
    if (part := map_part(ranks, given)) is not None:
        return unite_rows(part, given.options)
    if (labels := unite_declared(ranks, given)) is not None:
        return labels
    sets, piece = read_piece(ranks, given, lambda: StreamingUnionFind(policy))
    if piece.has_all_ids:
        return _merge_whole(ranks, sets, piece.reading, given.threads)
    groups = label_codes(sets, piece.reading, given.threads)[::2]
    del sets
    return _merge_at_owners(piece, *groups)


def _merge_whole(
    ranks: Ranks, sets: StreamingUnionFind, reading: Reading, threads: int
) -> Components:
    """Small integers are their own codes on every rank, so the forests can go up a tree whole."""
    if ranks.size > 1:
        vertex_of = reading.vertex_of
        size = reading.num_vertices if vertex_of is None else 1 + int(vertex_of.argmax())
        merge_forests(ranks, sets, size, threads)
    labelled = label_codes(sets, reading, threads)
    return Components(deferred(reading.ids), *labelled, reading.num_edges)


def _merge_at_owners(piece: Piece, labels: Vertices, smallest: Vertices) -> OwnedLabels:
    owners, ids, vertices = piece.give_to_owners()
    forest = OwnedForest(owners)
    with Phase("merging the forests"):
        if owners.ranks.tally(bool((vertices[:-1] >= vertices[1:]).any())).any():
            # Integers that had to become text are in another order.
            forest.unite(vertices, vertices.take(smallest).take(labels))
        else:
            forest.unite_stars(*stars_of(vertices, labels, smallest))
    detail(f"rounds of merging: {forest.rounds}")
    return OwnedLabels(owners, ids, forest.parents, piece.reading.num_edges)
