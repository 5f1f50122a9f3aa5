"""Read a graph on all ranks: each takes a piece of the edges, and then the ids get owners."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from pcgraph._engines.distributed._ids import (
    ends_of_all,
    in_common_kind,
    number_ids,
    send_to_owners,
)
from pcgraph._engines.distributed._owners import Owners
from pcgraph._engines.distributed._ranks import Ranks
from pcgraph._engines.distributed._warnings import warnings_of_all
from pcgraph._io.formats._driver import EdgeReader
from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.reader._peers import BadCut, Peers
from pcgraph._io.reader._reading import Reading
from pcgraph.core._report import Phase, note
from pcgraph.core._types import Vertices
from pcgraph.core.relax import Relax
from pcgraph.graph._opening import EdgeSource, open_edges
from pcgraph.ids._column import IdColumn, as_column

Consumer = TypeVar("Consumer", bound=Relax)


class Input(NamedTuple):
    """A source, and the arguments with which `open_edges` will open it."""

    source: object
    options: ReadOptions
    threads: int
    weighted: bool | None
    both_directions: bool = True
    # For a job that exchanges while it reads: how a rank joins in once it has stopped reading.
    keep_up: Callable[[], None] | None = None

    def open(self, ranks: Ranks | None, uncut: frozenset[int] = frozenset()) -> EdgeSource:
        """Open this rank's piece or, with no `ranks`, the whole."""
        peers = None
        if ranks is not None:
            unite_bits = partial(ranks.reduce, operation=np.bitwise_or)
            peers = Peers(ranks.rank, ranks.size, partial(self._pool, ranks), unite_bits, uncut)
        return open_edges(
            self.source,
            self.options,
            self.threads,
            weighted=self.weighted,
            both_directions=self.both_directions,
            may_store=False,
            peers=peers,
        )

    def _pool(self, ranks: Ranks, value: object) -> list[Any]:
        if self.keep_up is not None:
            self.keep_up()
        return ranks.notes(value)

    def is_open_to_all(self, ranks: Ranks) -> bool:
        """Whether it is all in files that each rank can open, as pipes and objects are not."""
        files = list(self.source) if isinstance(self.source, list | tuple) else [self.source]
        if (vertices := self.options.get("vertices")) is not None:
            files.append(vertices)
        return ranks.notes(all(map(_is_on_disk, files)))[0]


class Piece:
    """What one rank has read. Its `reading` has the whole graph's facts, but only the ids met here.

    If it `has_all_ids`, so has every rank, and they use the same codes.
    """

    def __init__(
        self, ranks: Ranks, reading: Reading, reader: EdgeReader | None, threads: int
    ) -> None:
        self.reading, self.has_all_ids = reading, reading.is_common or ranks.size == 1
        self._ranks, self._threads = ranks, threads
        self._reader = reader
        if self.has_all_ids:
            self._report(reading.ids, reading.num_vertices)

    def give_to_owners(self) -> tuple[Owners, IdColumn, Vertices]:
        """Return the owners, this rank's own ids, and the vertex of each id of the `reading`.

        The reading loses its ids, so that they are not held twice.
        """
        ranks, threads = self._ranks, self._threads
        with Phase("sending the ids to their owners"):
            ids, moves = in_common_kind(ranks, as_column(self.reading.ids), threads)
            self.reading = self.reading._replace(ids=np.empty(0, np.int64))
            ids, sizes = send_to_owners(ranks, ids)
            owners, ids, vertices = number_ids(ranks, ids, sizes, threads)
        self._report(ends_of_all(ranks, ids), owners.num_vertices)
        return owners, ids, vertices if moves is None else vertices.take(moves)

    def _report(self, ends: IdColumn, num_vertices: int) -> None:
        if self._reader is not None:
            self._reader.report(self.reading._replace(ids=ends, num_vertices=num_vertices))
        self._reader = None


def read_piece(
    ranks: Ranks, given: Input, make_relax: Callable[[], Consumer]
) -> tuple[Consumer, Piece]:
    """Return a relax function that has had this rank's edges, and what is known of them."""
    reader = None
    with warnings_of_all(ranks):
        if given.is_open_to_all(ranks):
            relax, reading, reader = read_files(ranks, given, make_relax)
        else:
            relax = make_relax()
            reading = _read_on_rank_0(ranks, given, relax)
    return relax, Piece(ranks, reading, reader, given.threads)


def read_files(
    ranks: Ranks, given: Input, make_relax: Callable[[], Consumer]
) -> tuple[Consumer, Reading, EdgeReader]:
    uncut: frozenset[int] = frozenset()
    while True:
        relax, edges = make_relax(), given.open(ranks, uncut)
        reader = edges.reader
        assert reader is not None
        try:
            return relax, edges.run(relax), reader
        except BadCut:  # Every rank raises it, for the same file.
            uncut |= {reader.position}
        except Exception as error:
            if error is not ranks.failure:
                ranks.check(error, stage=reader.position)
            raise


def _read_on_rank_0(ranks: Ranks, given: Input, relax: Relax) -> Reading:
    if ranks.rank > 0:
        return cast("Reading", ranks.notes(None)[0])
    if ranks.size > 1:
        note("the input is not all in files that each rank can open, so rank 0 reads it alone")
    reading = given.open(None).run(relax)
    no_ids, no_codes = np.empty(0, np.int64), np.empty(0, np.int32)
    ranks.notes(reading._replace(num_vertices=0, ids=no_ids, vertex_of=no_codes, has_aliases=False))
    return reading


def _is_on_disk(file: object) -> bool:
    if not isinstance(file, str | os.PathLike) or file == "-":
        return False
    if os.fspath(file).startswith(("/dev/stdin", "/dev/fd/", "/proc/self/")):
        return False
    # A missing file is left for the reader to report.
    return os.path.isfile(file) or os.path.isdir(file) or not os.path.exists(file)
