from pcgraph.core._types import Array, Vertices
from pcgraph.ids._texts import TextIds
from pcgraph.reader.parser._sink import Direction, Sink

def feed_arrays(
    sink: Sink,
    src: Array | TextIds,
    dst: Array | TextIds,
    weights: Array | None,
    direction: Direction,
    shift: int | None = None,
) -> None: ...
def codes_of(sink: Sink, ids: Array | TextIds) -> Vertices: ...
