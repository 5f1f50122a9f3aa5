"""Show ids as the reading options ask: with their sides' names, folded, or joined.

Only the distinct ids are renamed, after the numbering. Those that come out alike become aliases.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pcgraph._io.reader.parser._id_rules import IdRules
from pcgraph._io.reader.parser._respelling import fold_texts, join_texts, name_sides, order_of_names
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array
from pcgraph.ids._column import IdColumn, as_column, as_texts, to_numpy
from pcgraph.ids._numbering import Numbering
from pcgraph.ids._texts import TextIds
from pcgraph.ids._unique import unique_ids


class _SidedIds(TextIds):
    """Two-sided integers. A summary shows only a few, so the rest are spelled on first use."""

    def __init__(self, numbers: Array, rules: IdRules, threads: int) -> None:
        self._numbers, self._prefixes, self._threads = numbers, rules.prefixes, threads
        self._objects = None

    def __getattr__(self, name: str) -> Any:
        if name not in ("offsets", "padded_bytes"):
            raise AttributeError(name)
        spelled = name_sides(self._numbers, self._prefixes, False, self._threads)
        self.offsets, self.padded_bytes = spelled.offsets, spelled.padded_bytes
        return getattr(self, name)

    def __len__(self) -> int:
        return len(self._numbers)

    def bytes_at(self, position: int) -> bytes:
        return name_sides(self._numbers[[position]], self._prefixes, False, 1).bytes_at(0)


def rename_vertices(numbering: Numbering, rules: IdRules, as_text: bool, threads: int) -> Numbering:
    ids, vertex_of, has_aliases = numbering
    if not isinstance(ids, TextIds) and rules.sides is None:
        return numbering  # Integers have no case.
    if isinstance(ids, TextIds) or rules.fold or (len(ids) and ids[0] < 0):
        names, positions = unique_ids(_shown(ids, rules, as_text, threads), threads)
    else:
        left, right, *_ = rules.prefixes
        ordered, positions = order_of_names(ids, first_side=int(right < left))
        names = _SidedIds(ordered, rules, threads)
    if vertex_of is not None:  # An unused code's -1 picks the -1 that is put at the end.
        positions = np.append(positions, np.int32(-1)).take(vertex_of)
    return Numbering(names, positions, has_aliases or len(names) < len(ids))


def shown_ids(ids: Array, rules: IdRules, as_text: bool, threads: int) -> Array:
    """Rename the ids of a batch of edges."""
    return to_numpy(_shown(as_column(ids), rules, as_text, threads))


def join_ids(columns: Sequence[IdColumn], threads: int | None = None) -> TextIds:
    """Make one id of each row's parts, as the parser does."""
    threads = resolve_threads(threads)
    return join_texts([as_texts(column, threads) for column in columns], threads)


def _shown(ids: IdColumn, rules: IdRules, as_text: bool, threads: int) -> IdColumn:
    if rules.sides is not None:
        ids = name_sides(ids, rules.prefixes, as_text, threads)
    return fold_texts(ids, threads) if rules.fold and isinstance(ids, TextIds) else ids
