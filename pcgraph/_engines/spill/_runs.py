"""Runs: stretches of a graph's arcs, each laid out by itself and put on disk."""

from dataclasses import replace
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from pcgraph._engines.spill._scratch import Extent, Scratch
from pcgraph._io.reader._reading import Reading
from pcgraph.core._store import ArcStore
from pcgraph.core._types import Array
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._layouts import arcs_from_store

_ARRAYS = ("offsets", "sources", "neighbours", "weights")


class Shelf(Protocol):
    """A way to keep runs on disk."""

    scratch: Scratch

    def __len__(self) -> int: ...

    def put(self, store: ArcStore, num_codes: int, threads: int) -> None: ...


Kept = TypeVar("Kept", bound=Shelf)


class Run(NamedTuple):
    shape: Arcs  # With no arrays.
    extents: dict[str, Extent]


class Runs:
    def __init__(self) -> None:
        self.scratch = Scratch()
        self._runs: list[Run] = []

    def __len__(self) -> int:
        return len(self._runs)

    def put(self, store: ArcStore, num_codes: int, threads: int) -> None:
        """Add a run in COO. The store is used up."""
        count = store.num_arcs
        self.append(arcs_from_store(store, "coo", threads, num_vertices=num_codes, num_edges=count))

    def append(self, arcs: Arcs) -> None:
        arrays = {name: getattr(arcs, name) for name in _ARRAYS if getattr(arcs, name) is not None}
        extents = {name: self.scratch.append(array) for name, array in arrays.items()}
        emptied = {name: np.empty(0, array.dtype) for name, array in arrays.items()}
        self._runs.append(Run(replace(arcs, **emptied), extents))  # type: ignore[arg-type]

    def arcs(self, index: int, weighted: bool) -> Arcs:
        shape, extents = self._runs[index]
        names = [name for name in extents if weighted or name != "weights"]
        arrays = {name: self.scratch.map(extents[name]) for name in names}
        return replace(shape.unweighted(), **arrays)  # type: ignore[arg-type]

    def part(self, index: int, name: str, start: int, stop: int) -> Array:
        """Return a range of one of a run's arrays."""
        return self.scratch.map(self._runs[index].extents[name], start, stop)

    def drop_last(self) -> None:
        self.scratch.drop_from(self._runs.pop().extents["offsets"])


class Spilled(NamedTuple, Generic[Kept]):
    """A graph whose arcs are on disk, in the codes of its `reading`, in the order of the input."""

    stored: Kept
    reading: Reading
    num_codes: int

    @property
    def num_vertices(self) -> int:
        return self.reading.num_vertices

    @property
    def num_edges(self) -> int:
        return self.reading.num_edges
