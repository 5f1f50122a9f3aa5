from pcgraph.core._types import Array
from pcgraph.ids._texts import TextIds

LONGEST_ID_BYTES: int

def pack_strings(values: Array) -> TextIds | None: ...
def pick_texts(texts: TextIds, places: Array) -> list[bytes]: ...
