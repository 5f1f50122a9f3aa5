"""Arcs on disk by ranges of destinations, in six bytes each, for a job that sums along them.

A bucket keeps the order of the input, so no sum depends on the threads or on where a run ends.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pcgraph._engines.spill._kernels import BucketRun, renumbered
from pcgraph._engines.spill._scratch import Extent, Scratch
from pcgraph.core._store import ArcStore
from pcgraph.core._types import Offsets, Vertices
from pcgraph.graph._buckets import bucket_shift, distribute

_BUCKETS = 256  # Or more, so that the sums of one stay in the cache.
_ARCS_AT_ONCE = 1 << 20


class _Stage(NamedTuple):
    records: Extent
    weights: Extent | None
    bounds: Offsets


class Buckets:
    def __init__(self) -> None:
        self.scratch = Scratch()
        self._runs: list[tuple[int, list[_Stage]]] = []

    def __len__(self) -> int:
        return len(self._runs)

    def put(self, store: ArcStore, num_codes: int, threads: int) -> None:
        """Add a run. The store is used up."""
        shift, append = bucket_shift(num_codes, _BUCKETS), self.scratch.append
        stages = [
            _Stage(append(x.records), None if x.weights is None else append(x.weights), x.bounds)
            for x in distribute(store, num_codes, True, shift, threads)
        ]
        self._runs.append((shift, stages))

    def renumber_sources(self, number_of: Vertices, threads: int) -> None:
        for extent in (stage.records for _, stages in self._runs for stage in stages):
            for start in range(0, extent.length, _ARCS_AT_ONCE):
                old = self.scratch.map(extent, start, min(start + _ARCS_AT_ONCE, extent.length))
                self.scratch.overwrite(extent, start, renumbered(old, number_of, threads))

    def runs(self, weighted: bool) -> Iterator[BucketRun]:
        """Each is mapped only for as long as it is held."""
        return (self._mapped(shift, stages, weighted) for shift, stages in self._runs)

    def _mapped(self, shift: int, stages: list[_Stage], weighted: bool) -> BucketRun:
        records = [self.scratch.map(x.records) for x in stages]
        weights = [self.scratch.map(x.weights) for x in stages if weighted and x.weights]
        return BucketRun(shift, [x.bounds for x in stages], records, weights)
