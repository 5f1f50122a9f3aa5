from pcgraph.core._types import Offsets, Vertices
from pcgraph.ids._texts import TextIds

def merge_texts(runs: TextIds, bounds: Offsets) -> tuple[TextIds, Vertices]: ...
