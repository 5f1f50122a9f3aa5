"""Keep the names that an earlier run gave to clusters.

A name follows the id that it is. If that id has gone, it follows most of its old members, and on a
tie the smallest of them. Of several names in one cluster, that of the largest old cluster wins, and
on a tie the smallest. A cluster with none takes its smallest id, which cannot be an old name, since
that would have followed it. So no two clusters share a name.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcgraph._io.writer._table import IdsAt, looked_up
from pcgraph.cc._previous import Previous, as_integers, read_previous
from pcgraph.cc._result import Components
from pcgraph.core._errors import InputError
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.core._text import quote
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Vertices
from pcgraph.graph._per_vertex import deferred
from pcgraph.ids._column import IdColumn, as_texts, id_at, is_text, join_columns
from pcgraph.ids._lookup import vertices_of
from pcgraph.ids._unique import unique_ids

BYTES_PER_ROW = 40


class Renaming(NamedTuple):
    names: IdColumn  # Of each cluster.
    lost: IdColumn  # The old names that gave way, ascending.
    lost_in: Array  # The cluster in which each did.


def keeping_names(
    find: Callable[[], Components], previous: object, threads: int | None, comm: object = None
) -> Components:
    """Call `find`, and name its clusters after `previous`, which is read first to fail early."""
    if comm is None:
        threads = resolve_threads(threads)
        earlier = read_previous(previous, threads)
        parts = find()
        return _renamed(parts, _rename(parts, earlier, threads))
    from pcgraph._engines.distributed._columns import gather_ids
    from pcgraph._engines.distributed._ranks import join

    with join(comm) as ranks:
        threads = ranks.threads(threads)
        held = read_previous(previous, threads) if ranks.rank == 0 else None
        ranks.check()
        parts = find()
        found = None if held is None else _rename(parts, held, threads)
        # The other ranks add nothing, of the same kinds.
        nothing = ranks.notes(found and [column[:0] for column in found])[0]
        names, lost, lost_in = (gather_ids(ranks, column) for column in found or nothing or ())
        return _renamed(parts, Renaming(names, lost, np.asarray(lost_in)))


def _renamed(parts: Components, renaming: Renaming) -> Components:
    return replace(
        parts,
        ids=deferred(parts._id_column),
        _kept_names=renaming.names,
        _merges=(renaming.lost, renaming.lost_in),
    )


def _rename(parts: Components, previous: Previous, threads: int) -> Renaming:
    require_memory(BYTES_PER_ROW * len(previous.ids), "keeping the names")
    with Phase("keeping the names"):
        ids = parts._id_column
        if is_text(ids) and not is_text(previous.names):  # Text has an order of its own.
            names, moved = unique_ids(as_texts(previous.names, threads), threads)
            previous = previous._replace(names=names, labels=moved.take(previous.labels))
        members = _find_members(ids, previous, threads)
        named = vertices_of(ids, previous.names, None, threads)
        homes = _homes(parts.labels, named, members, previous)
        winners = _winners(homes, np.bincount(previous.labels, minlength=len(homes)), parts.count)
        lost = np.flatnonzero(homes >= 0)
        lost = lost[winners[homes[lost]] != lost]
        names = _names(parts, previous.names, winners, threads)
        return Renaming(names, looked_up(IdsAt(previous.names, lost), threads), homes[lost])


def _find_members(ids: IdColumn, previous: Previous, threads: int) -> Vertices:
    """Return today's vertex of each old id, or -1."""
    members = vertices_of(ids, previous.ids, None, threads)
    gone = IdsAt(previous.ids, np.flatnonzero(members < 0).astype(np.int32))
    distinct, positions = unique_ids(looked_up(gone, threads), threads)
    counts = np.bincount(members + 1, minlength=len(ids) + 1)[1:]
    for column, times in (ids, counts), (distinct, np.bincount(positions)):
        if times.max(initial=0) > 1:
            twice = quote(str(id_at(column, int(times.argmax()))))
            raise InputError(f"{previous.title} names the id {twice} more than once")
    if not counts.any() and (len(ids) or len(members)):
        firsts = [quote(str(id_at(column, 0))) for column in (previous.ids, ids) if len(column)]
        hint = " Its first is {}, and the input's is {}".format(*firsts) if len(firsts) > 1 else ""
        raise InputError(f"{previous.title} shares no id with the input.{hint}")
    return members


def _homes(labels: Vertices, named: Vertices, members: Vertices, previous: Previous) -> Vertices:
    """Return the cluster to which each old name goes, or -1. `named` has the vertex that it is."""
    has_gone = named < 0
    homes = np.where(has_gone, np.int32(-1), labels.take(named))
    rows = np.flatnonzero(has_gone.take(previous.labels) & (members >= 0))
    voters = members[rows]
    # A ballot is an old name, and the cluster that one of its members is now in.
    ballots, chosen = unique_ids(previous.labels[rows].astype(np.int64) << 32 | labels[voters], 1)
    smallest = np.full(len(ballots), len(labels), np.int32)
    np.minimum.at(smallest, chosen, voters)
    names = np.asarray(ballots) >> 32
    homes[names] = labels[_best(names, np.bincount(chosen), smallest, len(homes))[names]]
    return homes


def _winners(homes: Vertices, old_sizes: Array, count: int) -> Vertices:
    """Return the old name that each cluster takes, or -1."""
    names = np.flatnonzero(homes >= 0)
    return _best(homes[names], old_sizes[names], names, count)


def _best(groups: Array, weights: Array, items: Array, count: int) -> Vertices:
    """Return each group's heaviest item, and of equals the smallest. An empty group has -1."""
    best = np.zeros(count, np.int64)
    np.maximum.at(best, groups, weights << 32 | ~items.astype(np.uint32))
    return ~best.astype(np.int32)


def _names(parts: Components, old: IdColumn, winners: Vertices, threads: int) -> IdColumn:
    is_new = winners < 0
    kept = looked_up(IdsAt(old, winners[~is_new]), threads)
    fresh = looked_up(IdsAt(parts._id_column, parts.first_vertices[is_new]), threads)
    if not is_text(fresh):  # Names are integers as the ids are, unless some must stay text.
        kept = as_integers(kept)
    places = np.where(is_new, len(kept) + is_new.cumsum(), (~is_new).cumsum()) - 1
    return looked_up(IdsAt(join_columns([kept, fresh], is_text(fresh), threads), places), threads)
