from pcgraph.core._types import Array
from pcgraph.ids._texts import TextIds

def escape(texts: TextIds, spelling: object, threads: int) -> tuple[TextIds, Array]: ...
