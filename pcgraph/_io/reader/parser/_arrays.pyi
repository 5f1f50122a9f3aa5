from typing import NamedTuple

from pcgraph._io.reader.parser._sink import Direction, Sink
from pcgraph.core._types import Array, Flags, Vertices
from pcgraph.ids._column import IdColumn

class Fed(NamedTuple):
    edges: int
    missing_word: bytes | None

def feed_arrays(
    sink: Sink,
    src: IdColumn,
    dst: IdColumn,
    weights: Array | None,
    direction: Direction,
    shift: int | None = None,
    *,
    absent: tuple[Flags | None, Flags | None] = ...,
    reverse_weights: Array | None = None,
    weighted: bool = True,
) -> Fed: ...
def codes_of(sink: Sink, ids: IdColumn, end: int = 0) -> Vertices: ...
