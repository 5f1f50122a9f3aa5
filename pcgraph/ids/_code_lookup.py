"""Turn codes back into ids while a file is still being read."""

import numpy as np

from pcgraph.core._types import Array, Vertices
from pcgraph.ids._numbering import join_labels, labels_of
from pcgraph.ids._table import IdTable


class IdLookup:
    def __init__(self, table: IdTable) -> None:
        self._table = table
        self._by_code: Array = np.empty(0, np.int64)
        self._hashed = 0
        self._ranges: set[tuple[int, range]] = set()

    def ids_of(self, codes: Vertices, as_text: bool) -> Array:
        table = self._table
        if not (table.num_hashed or table.retired or as_text):
            return np.add(codes, table.direct_range[0].start, dtype=np.int64)
        for direct, base, _ in [*table.retired, table.direct_range]:
            if (base, direct) not in self._ranges:
                self._ranges.add((base, direct))
                places = np.arange(len(direct))
                self._store(base + places, direct.start + places, as_text)
        words, hashed, kinds = table.hashed_entries(self._hashed)
        self._hashed += len(hashed)
        self._store(hashed, labels_of(words, kinds, as_text), as_text)
        ids: Array = self._by_code[codes]
        return ids

    def _store(self, codes: Array, labels: Array, as_text: bool) -> None:
        missing = self._table.num_codes - len(self._by_code)
        if missing or labels.dtype != self._by_code.dtype:
            if self._by_code.dtype != object or missing:
                parts = [self._by_code, np.zeros(missing, np.int64), labels]
                self._by_code = join_labels(parts, as_text)[: self._table.num_codes]
            labels = join_labels([labels], self._by_code.dtype == object)
        self._by_code[codes] = labels
