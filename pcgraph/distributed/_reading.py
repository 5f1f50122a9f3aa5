"""Read a graph on all ranks: each takes a share of the edges, and all agree on the vertices."""

from __future__ import annotations

import contextlib
import os
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar, cast

import numpy as np

from pcgraph.core._errors import GraphWarning, warn
from pcgraph.core._report import Phase, note
from pcgraph.core._types import Vertices
from pcgraph.core.relax import Relax
from pcgraph.distributed._ids import unite_ids
from pcgraph.distributed._ranks import Ranks
from pcgraph.formats._driver import EdgeReader
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.graph._inputs import graph_in_memory, load_graph
from pcgraph.ids._column import to_numpy
from pcgraph.reader._options import ReadOptions
from pcgraph.reader._reading import Reading
from pcgraph.reader._share import BadCut, Share

if TYPE_CHECKING:
    from pcgraph.graph._graph import Graph

Consumer = TypeVar("Consumer", bound=Relax)


class Input(NamedTuple):
    """A source, and the arguments of the `EdgeReader` that will read it."""

    source: object
    options: ReadOptions
    threads: int
    weighted: bool | None
    min_weight: float | None = None
    both_directions: bool = True

    def open(self, share: Share | None) -> EdgeReader:
        return EdgeReader(
            self.source,
            self.options,
            self.threads,
            weighted=self.weighted,
            min_weight=self.min_weight,
            both_directions=self.both_directions,
            share=share,
        )

    def is_open_to_all(self, ranks: Ranks) -> bool:
        """Whether it is all in files that each rank can open, as pipes and objects are not."""
        files = list(self.source) if isinstance(self.source, list | tuple) else [self.source]
        if (vertices := self.options.get("vertices")) is not None:
            files.append(vertices)
        return ranks.notes(all(map(_is_shared_file, files)))[0]


def read_share(
    ranks: Ranks, given: Input, make_relax: Callable[[], Consumer]
) -> tuple[Consumer, Reading]:
    """Return a relax function that has had this rank's edges, and the whole graph's Reading."""
    reader = None
    with _warnings_of_all(ranks):
        if given.is_open_to_all(ranks):
            relax, reading, reader = _read_files(ranks, given, make_relax)
        else:
            relax = make_relax()
            reading = _read_on_rank_0(ranks, given, relax)
    if not reading.is_common:
        with Phase("uniting the ids"):
            ids, places = unite_ids(ranks, to_numpy(reading.ids), given.threads)
            reading = reading._replace(ids=ids, num_vertices=len(ids))
            if places is not None:
                reading = reading._replace(vertex_of=_compose(reading.vertex_of, places))
    if reader is not None:
        reader.report(reading)
    return relax, reading


def share_of(ranks: Ranks, uncut: frozenset[int] = frozenset()) -> Share:
    unite_bits = partial(ranks.reduce, operation=np.bitwise_or)
    return Share(ranks.rank, ranks.size, ranks.notes, unite_bits, uncut)


def _read_files(
    ranks: Ranks, given: Input, make_relax: Callable[[], Consumer]
) -> tuple[Consumer, Reading, EdgeReader]:
    uncut: frozenset[int] = frozenset()
    while True:
        relax, reader = make_relax(), given.open(share_of(ranks, uncut))
        try:
            return relax, reader.run(relax), reader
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
    graph = graph_in_memory(given.source, given.threads, given.options)
    reading = given.open(None).run(relax) if graph is None else _read_graph(graph, given, relax)
    ranks.notes(reading._replace(ids=np.empty(0, np.int64), vertex_of=np.empty(0, np.int32)))
    return reading


def _read_graph(graph: Graph, given: Input, relax: Relax) -> Reading:
    weighted = given.weighted if given.min_weight is None else True
    graph = load_graph(graph, None, weighted, given.threads, {})
    relax.reserve(graph.num_vertices, given.threads)
    if given.min_weight is not None:
        from pcgraph.cc._selection import AtLeast

        relax = AtLeast(relax, given.min_weight)
    EdgeMap(graph).over_all(relax, given.threads)
    facts = graph.directed, graph.weighted, graph._weight_fault
    return Reading(graph.num_vertices, graph.num_edges, graph.ids, None, False, *facts)


@contextlib.contextmanager
def _warnings_of_all(ranks: Ranks) -> Iterator[None]:
    """Issue on every rank, once, each warning that any rank meets."""
    messages: list[str] = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", GraphWarning)
            warnings.showwarning = lambda message, *_, **__: messages.append(str(message))
            yield
        messages = [message for theirs in ranks.notes(messages) for message in theirs]
    finally:
        for message in dict.fromkeys(messages):
            warn(message)


def _compose(vertex_of: Vertices | None, places: Vertices) -> Vertices:
    """An unused code's -1 picks the -1 that is put at the end."""
    return places if vertex_of is None else np.append(places, np.int32(-1)).take(vertex_of)


def _is_shared_file(file: object) -> bool:
    if not isinstance(file, str | os.PathLike) or file == "-":
        return False
    # A missing file is left for the reader to report.
    is_descriptor = os.fspath(file).startswith(("/dev/stdin", "/dev/fd/", "/proc/self/"))
    return not is_descriptor and (os.path.isfile(file) or not os.path.exists(file))
