"""Ask the reader whether an edge list would be misread for want of a header."""

import contextvars
import io

import numpy as np

from pcgraph._io.formats._saving import write_body
from pcgraph._io.formats._writer import Edges, Writer
from pcgraph.core._errors import InputError, muted, warn
from pcgraph.graph._graph import Graph, arcs_of, id_column_of
from pcgraph.graph._inputs import load_graph
from pcgraph.ids._column import is_text

ROWS = 256  # More than the reader looks at to decide.


def needs_header(graph: Graph, writer: Writer) -> bool:
    """Text ids in the first rows of a COO graph may look like a header, or another format."""
    if not writer.is_bare or not is_text(id_column_of(graph)):
        return False
    # An empty context keeps the reader's notes from the user.
    if contextvars.Context().run(_reads_back, graph, writer):
        return False
    warn("the edge list has a header, because its first rows would be misread without one")
    return True


def _reads_back(graph: Graph, writer: Writer) -> bool:
    ends = _first_ends(graph)
    ids = np.array(ends, object)
    size = len(ids) // 2
    rows = np.arange(size, dtype=np.int32)
    weights = None if (all_weights := arcs_of(graph).weights) is None else all_weights[:size]
    edges = Edges(len(ids), size, [(rows, rows + size, weights)], True, None, ids)
    text = io.BytesIO()
    write_body(text, writer, edges, 1)
    text.seek(0)
    try:
        with muted():
            return _first_ends(load_graph(text, "coo", False, 1, {})) == ends
    except InputError:
        return False


def _first_ends(graph: Graph) -> list[str]:
    arcs, ids = arcs_of(graph), id_column_of(graph)
    vertices = (*arcs.sources[:ROWS], *arcs.neighbours[:ROWS])
    return [str(ids.item(vertex)) for vertex in vertices]
