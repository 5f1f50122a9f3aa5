"""What a format is given to write, and how it says what it can hold."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import IO, Literal, NamedTuple, TypeAlias

from pcgraph.core._types import Array, Floats, Layout, Offsets, Vertices
from pcgraph.ids._column import IdColumn
from pcgraph.ids._texts import TextIds

Block: TypeAlias = "tuple[Vertices, Vertices, Floats | None]"


class Edges(NamedTuple):
    """Edges that go by once, in blocks of (sources, targets, weights), so need not all be held."""

    num_vertices: int
    num_edges: int
    blocks: Iterable[Block]
    directed: bool  # If not, each edge comes once, either way round.
    weights: Literal["whole", "real"] | None
    ids: IdColumn | None = None  # None stands for 0..n-1.
    needs_header: bool = False  # Even in a plain edge list.
    # A value for each vertex, by name. A NaN or a masked entry is no value.
    attributes: Mapping[str, Array | TextIds] = {}


class Adjacency(NamedTuple):
    """Vertex v has neighbours[offsets[v]:offsets[v + 1]]. An undirected edge is at both ends."""

    offsets: Offsets
    neighbours: Vertices
    weights: Floats | None
    # For a format that keeps a graph just as it is.
    ids: IdColumn | None = None  # None stands for 0..n-1.
    num_edges: int = 0
    directed: bool = True

    @property
    def num_vertices(self) -> int:
        return len(self.offsets) - 1


class Writer(NamedTuple):
    name: str
    # A format has one of these. It takes a stream, the graph and a thread count.
    write_edges: Callable[[IO[bytes], Edges, int], None] | None = None
    write_lists: Callable[[IO[bytes], Adjacency, int], None] | None = None
    layout: Layout = "coo"  # What `write_lists` needs; "coo" goes with `write_edges`.
    # The number that it gives the first vertex. None: it spells ids out.
    first_id: int | None = 0
    # "whole": other programs expect whole numbers, though any are written.
    weights: Literal["whole", "real"] | None = "real"
    # Which graphs it can mark as undirected; "simple" ones have no weight, loop or repeated edge.
    undirected: Literal["none", "simple", "any", "only"] = "none"
    loops: bool = True
    repeats: bool = True
    zero_weights: bool = True
    max_vertices: int | None = None
    lone_vertices: bool = True  # Whether it keeps the vertices that have no edge.
    # If it holds attributes of vertices: what it can call one. It raises if it cannot hold that.
    attributes: Callable[[str, IdColumn], str] | None = None
    is_binary: bool = False
    is_bare: bool = False  # It has no header or signature, unless `Edges.needs_header`.
