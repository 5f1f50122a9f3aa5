"""Turn codes back into ids while a file is still being read."""

import numpy as np

from pcgraph.core._types import Array, Vertices
from pcgraph.ids._column import IdColumn, is_text, join_columns, to_numpy
from pcgraph.ids._hashed import ParseIntegers, hashed_ids, in_utf8
from pcgraph.ids._table import IdTable


class IdLookup:
    def __init__(self, table: IdTable, parse: ParseIntegers) -> None:
        self._table, self._parse = table, parse
        self._by_code: Array = np.empty(0, np.int64)
        self._taken: Array | None = None  # How far into the table's entries we have come.
        self._ranges: set[tuple[int, range]] = set()

    def ids_of(self, codes: Vertices, as_text: bool) -> Array:
        table = self._table
        if not (table.num_hashed or table.retired or as_text):
            return np.add(codes, table.direct_range[0].start, dtype=np.int64)
        for direct, base, _ in [*table.retired, table.direct_range]:
            if (base, direct) not in self._ranges:
                self._ranges.add((base, direct))
                steps = np.arange(len(direct))
                self._store(base + steps, direct.start + steps, as_text)
        parse = None if as_text else self._parse
        integers, spans = hashed_ids(table.entries(self._taken), parse, table.threads)
        self._taken = table.entry_counts
        if len(spans.codes):
            from pcgraph.ids._sorting import sort_texts

            order = np.empty(len(spans.codes), np.int32)
            arrivals = np.arange(len(order), dtype=np.int32)
            texts = sort_texts(spans.addresses, spans.sizes, arrivals, order, table.threads)
            self._store(spans.codes, in_utf8(texts, table.threads)[order], as_text)
        for column, column_codes in integers:
            self._store(column_codes, column, as_text)
        ids: Array = self._by_code[codes]
        return ids

    def _store(self, codes: Array, ids: IdColumn, as_text: bool) -> None:
        size, known = self._table.num_codes, self._by_code
        if known.dtype != object and (as_text or (len(ids) and ids.dtype != known.dtype)):
            known = to_numpy(join_columns([known, ids], as_text))[: len(known)]
        if len(known) < size:
            known = np.concatenate([known, np.zeros(size - len(known), known.dtype)])
        if is_text(known):
            ids = join_columns([ids], as_text=True)
        known[codes] = to_numpy(ids)
        self._by_code = known
