from pcgraph.core._types import Array, Offsets
from pcgraph.core.relax import Relax

class Redirect(Relax):
    target: Relax

def append_lists(offsets: Offsets, items: Array, cursors: Offsets, merged: Array) -> None: ...
