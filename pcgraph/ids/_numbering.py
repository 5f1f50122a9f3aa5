"""Once every id has been met, put them in order and say which vertex each code is."""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from pcgraph.core._types import Array, Vertices
from pcgraph.ids._column import IdColumn, join_columns
from pcgraph.ids._hashed import CodedIds, ParseIntegers, Spans, UnorderedTexts, hashed_ids, in_utf8
from pcgraph.ids._kernels import copy_within, note_positions, rank_bits, set_bits
from pcgraph.ids._table import IdTable
from pcgraph.ids._texts import TextIds


class Numbering(NamedTuple):
    ids: IdColumn
    vertex_of: Vertices | None
    has_aliases: bool


def number_vertices(
    table: IdTable, as_text: bool, parse: ParseIntegers, threads: int, orders_texts: bool = True
) -> Numbering:
    """Without `as_text`, the table's text ids are spellings of integers, which `parse` reads.

    The hash table is used up, unless the table `is_reused`. Without `orders_texts`, text ids
    may come as `UnorderedTexts`.
    """
    parts, spans = hashed_ids(table.take_entries(), None if as_text else parse, threads)
    parts += [_ids_seen(*retired, threads) for retired in table.retired]
    are_inside = [_mark_in_direct_range(table, part.ids, threads) for part in parts]
    if not (as_text or len(spans.codes)) and all(are_inside):
        return _number_direct_range(table, parts, threads)
    from pcgraph.ids._sorting import sort_integers

    parts.append(_ids_seen(*table.direct_range, threads))
    ids = join_columns([part.ids for part in parts], as_text or len(spans.codes) > 0, threads)
    codes = _joined([part.codes for part in parts])
    num_coded = len(codes) + len(spans.codes)
    vertex_of = np.full(table.num_codes, -1, np.int32)
    if isinstance(ids, TextIds):
        sorts = orders_texts or len(codes) > 0  # Only an integer can have two codes.
        ids = _number_texts(table, [spans, Spans(*ids.spans(), codes)], vertex_of, sorts, threads)
    else:
        ids = sort_integers(ids, codes, vertex_of, threads)
    return Numbering(ids, vertex_of, len(ids) < num_coded)


def _ids_seen(direct: range, base: int, seen: Array, threads: int) -> CodedIds:
    ids = rank_bits(seen, direct.start, None, threads)
    return CodedIds(ids, (ids + (base - direct.start)).astype(np.int32))


def _number_texts(
    table: IdTable, spans: list[Spans], vertex_of: Vertices, sorts: bool, threads: int
) -> IdColumn:
    from pcgraph.ids._kernels import find_invalid

    addresses, sizes, codes = map(_joined, zip(*spans, strict=True))
    spans.clear()
    is_utf8 = not len(find_invalid(addresses, sizes, threads))
    if is_utf8 and not sorts:
        note_positions(vertex_of, codes, threads)
        return cast("IdColumn", UnorderedTexts(table, addresses, sizes))
    from pcgraph.ids._sorting import sort_texts
    from pcgraph.ids._unique import unique_ids

    texts = sort_texts(addresses, sizes, codes, vertex_of, threads)
    table.drop_texts()
    if is_utf8:
        return texts
    ids, positions = unique_ids(in_utf8(texts, threads), threads)
    vertex_of[:] = np.append(positions, -1)[vertex_of]
    return ids


def _joined(arrays: Sequence[Array]) -> Array:
    filled = [array for array in arrays if len(array)]
    return filled[0] if len(filled) == 1 else np.concatenate(arrays)


def _number_direct_range(table: IdTable, others: list[CodedIds], threads: int) -> Numbering:
    """Number with no sort. `others` are ids of the range that also have codes elsewhere."""
    direct, base, seen = table.direct_range
    first, has_aliases = direct.start, any(len(other.codes) for other in others)
    if base == 0 and not has_aliases and _is_unbroken(seen):
        return Numbering(rank_bits(seen, first, None, threads), None, False)
    vertex_of = np.empty(table.num_codes, np.int32)
    vertex_of[:base] = vertex_of[base + 64 * len(seen) :] = -1
    ids = rank_bits(seen, first, vertex_of[base:], threads)
    for other, aliases in others:
        copy_within(vertex_of, aliases, np.asarray(other, np.int64), base - first, threads)
    return Numbering(ids, vertex_of, has_aliases)


def _is_unbroken(seen: Array) -> bool:
    """Whether the set bits are the first ones."""
    full, rest = divmod(int(np.bitwise_count(seen).sum()), 64)
    return bool((~seen[:full] == 0).all() and (rest == 0 or seen[full] == (1 << rest) - 1))


def _mark_in_direct_range(table: IdTable, ids: IdColumn, threads: int) -> bool:
    """Give the ids that the direct range has come to cover their codes there. Were all covered?"""
    if isinstance(ids, TextIds):
        return not len(ids)
    direct, _, seen = table.direct_range
    is_inside = (ids >= direct.start) & (ids < direct.stop)
    inside = ids if is_inside.all() else ids[is_inside]
    set_bits(seen, direct.start, inside.astype(np.int64, copy=False), threads)
    return len(inside) == len(ids)
