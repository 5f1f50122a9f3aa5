from pcgraph.core._types import Offsets, Vertices
from pcgraph.ids._hashed import UnorderedTexts

def leaders(
    texts: UnorderedTexts, labels: Vertices, sizes: Offsets, count: int, threads: int
) -> list[int]: ...
