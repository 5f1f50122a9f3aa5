"""Unite each row's record with the first record that had each of its values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pcgraph._io.formats._driver import DIRECT_FLOOR
from pcgraph._io.reader._reading import Reading
from pcgraph._io.reader._sections import Coded
from pcgraph._io.reader._spelled import spelled_integers
from pcgraph._io.reader.parser._arrays import codes_of
from pcgraph._io.reader.parser._cells import parse_plain_integers
from pcgraph._io.reader.parser._sink import Sink
from pcgraph.cc._result import Components
from pcgraph.core._report import Phase
from pcgraph.core._text import quote
from pcgraph.core._types import Array, Vertices
from pcgraph.core.relax import Relax
from pcgraph.graph._per_vertex import deferred
from pcgraph.ids._numbering import Numbering, number_vertices
from pcgraph.ids._table import IdTable
from pcgraph.ids._texts import TextIds
from pcgraph.link._keys import Common, Key
from pcgraph.link._rows import KeyedRows, Question
from pcgraph.unionfind._codes import label_codes
from pcgraph.unionfind._policy import Policy
from pcgraph.unionfind._sets import UnionFind


class Linked(NamedTuple):
    """`parts.num_edges` is the number of rows."""

    parts: Components
    commonest: Mapping[str, list[Common]]  # Of each key, by rows.
    hubs: Mapping[str, list[Common]]  # The values that had too many records.


class Linker:
    """One that `waits` unites nothing while it reads. One that `keeps_rows` can explain a link."""

    def __init__(
        self, question: Question, secret: bytes, threads: int, keeps_rows: bool = False
    ) -> None:
        self.question, self.threads, self.keeps_rows = question, threads, keeps_rows
        self.waits = keeps_rows or question.max_records is not None
        self.sets = UnionFind(Policy())
        sets = None if self.waits else self.sets
        self.keys = {name: Key(sets, question.options, secret, threads) for name in question.keys}
        self.rows = 0
        self.kept: list[tuple[Vertices, dict[str, Array | None]]] = []  # Records and handles.
        self.has_text = question.options.get("ids") == "text"
        self._ids = IdTable(threads, DIRECT_FLOOR)
        self._sink = Sink(self._ids, Relax() if self.waits else self.sets, threads, False, False)
        self._sink.make_room()

    def take(self, rows: KeyedRows) -> None:
        records = self._codes_of(rows)
        handles = {
            name: self.keys[name].add(
                rows.batch, columns, records, rows.share_read, self.keeps_rows
            )
            for name, columns in rows.layout.keys.items()
        }
        self.rows += len(records)
        if self.keeps_rows:
            self.kept.append((records, handles))

    def number_records(self) -> Numbering:
        with Phase("numbering the records"):
            return number_vertices(self._ids, self.has_text, spelled_integers, self.threads)

    def finish(self, counts_values: bool) -> tuple[Linked, Numbering, dict[str, Array]]:
        """Also return the handles of each key's hubs. The keys are used up."""
        keys, most = self.keys, self.question.max_records
        commonest = {name: key.commonest() for name, key in keys.items() if counts_values}
        hubs, handles = {}, {}
        if not self.waits:
            keys.clear()
        numbering = by_sets = self.number_records()
        if self.waits:
            by_sets = Numbering(numbering.ids, None, False)
            self.sets.reserve(len(numbering.ids), self.threads)
            with Phase("counting the records of each value"):
                for name in [*keys]:
                    key = keys.pop(name)
                    handles[name], counts = key.settle(self.sets, numbering.vertex_of, most)
                    hubs[name] = key.listed(handles[name], counts) if counts_values else []
        parts = components_of(self.sets, by_sets, self.rows, self.threads)
        return Linked(parts, commonest, hubs), numbering, handles

    def _codes_of(self, rows: KeyedRows) -> Vertices:
        options = self.question.options
        cells = rows.ids(options)
        ids = cells.values.names if isinstance(cells.values, Coded) else cells.values
        if isinstance(ids, TextIds) and options.get("ids") == "int":
            spelled = cells.spelled_out()
            assert isinstance(spelled, TextIds)
            if (row := len(parse_plain_integers(spelled)[0])) < len(spelled):
                reason = f"expected an integer id, found {quote(spelled.bytes_at(row))}"
                raise rows.batch.error(rows.layout.id[0], row, reason)
        elif isinstance(ids, TextIds) and not self.has_text:
            self.has_text = cells.is_typed or _has_padded_number(ids)
        codes = codes_of(self._sink, ids)
        return codes[cells.values.codes] if isinstance(cells.values, Coded) else codes


def _has_padded_number(ids: TextIds) -> bool:
    """007 and +7 are other records than 7, although the numbering would take them for it."""
    data, starts = ids.padded_bytes, ids.offsets[:-1]
    rows = np.flatnonzero(data[starts] <= ord("0"))
    digits = starts[rows] + (data[starts[rows]] == ord("-"))
    goes_on = (digits + 1 < ids.offsets[rows + 1]) & (data[digits + 1] != ord("."))
    return bool(((data[digits] == ord("+")) | ((data[digits] == ord("0")) & goes_on)).any())


def components_of(sets: UnionFind, numbering: Numbering, rows: int, threads: int) -> Components:
    reading = Reading(len(numbering.ids), rows, *numbering, False, False, None)
    return Components(deferred(numbering.ids), *label_codes(sets, reading, threads), rows)
