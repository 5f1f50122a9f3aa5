from pcgraph.core._types import Array, Vertices
from pcgraph.ids._texts import TextIds

def sort_integers(ids: Array, codes: Vertices, vertex_of: Vertices, threads: int) -> Array: ...
def sort_texts(
    addresses: Array, sizes: Array, codes: Vertices, vertex_of: Vertices, threads: int
) -> TextIds: ...
