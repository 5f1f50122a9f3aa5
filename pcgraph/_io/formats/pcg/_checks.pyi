from pcgraph.core._types import Array, Floats, Offsets, Vertices

def scan_blocks(
    words: Array, block_words: int, threads: int, vertex_words: range = ..., num_vertices: int = 0
) -> tuple[Array, bool]: ...
def asymmetry(
    offsets: Offsets,
    neighbours: Vertices,
    weights: Floats | None,
    first_vertex: int,
    seed: int,
    threads: int,
) -> int: ...
def texts_ascend(offsets: Offsets, text: Array, threads: int) -> bool: ...
