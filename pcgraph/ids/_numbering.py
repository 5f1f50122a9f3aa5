"""Once every id has been met, put them in order and say which vertex each code is."""

from typing import NamedTuple

import numpy as np

from pcgraph.core._errors import warn
from pcgraph.core._text import quote
from pcgraph.core._types import Array, Flags, Vertices
from pcgraph.ids._column import IdColumn, as_column
from pcgraph.ids._ranks import rank_bits
from pcgraph.ids._scatter import copy_within, scatter, set_bits
from pcgraph.ids._table import IdTable

_NEGATIVE, _TEXT = 1, 2  # Kinds of key.
_AT_ONCE = 1 << 18  # Ctrl-C waits for NumPy, so long work goes to it in pieces.


class Numbering(NamedTuple):
    ids: IdColumn
    vertex_of: Vertices | None
    has_aliases: bool


def number_vertices(table: IdTable, as_text: bool, threads: int) -> Numbering:
    """Without `as_text`, the table's text ids are all spellings of integers."""
    words, hashed, kinds = table.hashed_entries()
    labels, codes = [labels_of(words, kinds, as_text)], [hashed]

    def add_range(direct: range, base: int, seen: Array) -> None:
        labels.append(rank_bits(seen, direct.start, None, threads))
        codes.append((labels[-1] + (base - direct.start)).astype(np.int32))

    for retired in table.retired:
        add_range(*retired)
    are_inside = [_mark_in_direct_range(table, part, threads) for part in labels]
    if not as_text and all(are_inside):
        return _number_direct_range(table, labels, codes, threads)
    add_range(*table.direct_range)
    from pcgraph.ids._sorting import unique_ids

    merged = join_labels(labels, as_text)
    ids, places = unique_ids(merged, threads)
    vertex_of = np.full(table.num_codes, -1, np.int32)
    for part in codes:
        scatter(vertex_of, part, places[: len(part)], threads)
        places = places[len(part) :]
    return Numbering(as_column(ids), vertex_of, len(ids) < len(merged))


def labels_of(words: Array, kinds: Array, as_text: bool) -> Array:
    """Return the ids of hashed entries: int64, uint64, or text if asked or if neither fits."""
    negative, is_text = kinds == _NEGATIVE, kinds == _TEXT
    if not is_text.any():
        return join_labels([_as_integers(words, negative)], as_text)
    from pcgraph.ids._decoding import decode_texts, spelled_integers

    if not as_text and (spelled := spelled_integers(words[is_text])):
        words[is_text], negative[is_text] = spelled
        return _as_integers(words, negative)
    texts, legacy = decode_texts(words[is_text])
    if legacy is not None:
        warn(
            f"some ids are not UTF-8, and were read as Windows-1252, such as {quote(legacy)}. "
            "If that is wrong, pass --encoding."
        )
    if is_text.all():
        return texts
    labels = np.empty(len(words), object)
    labels[is_text] = texts
    labels[~is_text] = _as_texts(_as_integers(words[~is_text], negative[~is_text]))
    return labels


def join_labels(parts: list[Array], as_text: bool) -> Array:
    """Concatenate ids into the one kind that holds them all."""
    parts = [part for part in parts if len(part)] or [np.empty(0, np.int64)]
    if len(parts) == 1 and not as_text:
        return parts[0]
    kinds = {part.dtype.kind for part in parts}
    has_both_signs = "u" in kinds and any(p.dtype.kind == "i" and (p < 0).any() for p in parts)
    if as_text or "O" in kinds or has_both_signs:
        texts = [_as_texts(part) for part in parts]
        return texts[0] if len(texts) == 1 else np.concatenate(texts)
    return np.concatenate(parts, dtype=np.uint64 if "u" in kinds else np.int64, casting="unsafe")


def _number_direct_range(
    table: IdTable, others: list[Array], codes: list[Vertices], threads: int
) -> Numbering:
    """Number with no sort. `others` are ids of the range that also have `codes` elsewhere."""
    direct, base, seen = table.direct_range
    first, has_aliases = direct.start, any(map(len, others))
    if base == 0 and not has_aliases and _is_unbroken(seen):
        return Numbering(rank_bits(seen, first, None, threads), None, False)
    vertex_of = np.empty(table.num_codes, np.int32)
    vertex_of[:base] = vertex_of[base + 64 * len(seen) :] = -1
    ids = rank_bits(seen, first, vertex_of[base:], threads)
    for labels, aliases in zip(others, codes, strict=True):
        copy_within(vertex_of, aliases, labels.astype(np.int64, copy=False), base - first, threads)
    return Numbering(ids, vertex_of, has_aliases)


def _is_unbroken(seen: Array) -> bool:
    """Whether the set bits are the first ones."""
    full, rest = divmod(int(np.bitwise_count(seen).sum()), 64)
    return bool((~seen[:full] == 0).all() and (rest == 0 or seen[full] == (1 << rest) - 1))


def _mark_in_direct_range(table: IdTable, labels: Array, threads: int) -> bool:
    """Give the ids that the direct range has come to cover their codes there. Were all covered?"""
    if labels.dtype == object:
        return not len(labels)
    direct, _, seen = table.direct_range
    is_inside = (labels >= direct.start) & (labels < direct.stop)
    inside = labels if is_inside.all() else labels[is_inside]
    set_bits(seen, direct.start, inside.astype(np.int64, copy=False), threads)
    return len(inside) == len(labels)


def _as_integers(magnitudes: Array, negative: Flags) -> Array:
    if not negative.any():
        return magnitudes if magnitudes.max(initial=0) >> 63 else magnitudes.view(np.int64)
    if not (magnitudes[~negative] >> np.uint64(63)).any():
        return np.where(negative, -magnitudes, magnitudes).view(np.int64)
    return np.where(negative, "-" + _as_texts(magnitudes), _as_texts(magnitudes))


def _as_texts(labels: Array) -> Array:
    if labels.dtype == object:
        return labels
    texts = np.empty(len(labels), object)
    for start in range(0, len(labels), _AT_ONCE):
        texts[start : start + _AT_ONCE] = list(map(str, labels[start : start + _AT_ONCE].tolist()))
    return texts
