"""Open any source as a table that is not one of edges: of vertices, or of values beside ids."""

import contextlib
import os
from typing import Any

from pcgraph.formats._detect import unwrapped
from pcgraph.formats._edgelist import Delimited
from pcgraph.formats._format import Format, Request
from pcgraph.formats.frames._open import open_frame, table_of_ids
from pcgraph.formats.table._format import VertexTable, edges_before
from pcgraph.formats.table._header import Expected
from pcgraph.formats.table._source import TableSource
from pcgraph.reader.sources._bundle import Member
from pcgraph.reader.sources._open import open_text


def open_table(source: Any, request: Request, expected: Expected) -> TableSource:
    is_file = isinstance(source, str | os.PathLike | Member) or hasattr(source, "read")
    if not is_file:
        return table_of_ids(source, request)
    if frame := open_frame(source, request):
        return frame
    table: TableSource
    text = open_text(source, request.options.get("encoding"))
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(text.close)
        text = unwrapped(text, request)
        on_failure.callback(text.close)
        if text.extension == ".jsonl" or text.peek(64).lstrip().startswith((b'{"', b'{ "')):
            from pcgraph.formats._json_lines import JsonRows

            table = JsonRows(text, request, expected)
        else:
            table = Delimited(text, request, expected)
        on_failure.pop_all()
    return table


def open_vertices(source: Any, request: Request, first: Format) -> Format:
    """`first` is the graph's first part, whose columns say what the ids are called."""
    kept = {x: request.options.get(x) for x in ("encoding", "missing", "ids")}
    request = request._replace(options=kept, previous=first)  # type: ignore[arg-type]
    plan, sample = edges_before(request)
    ids = set[str]().union(*(sample[end].values for end in plan.ends)) if sample else set()
    table = open_table(source, request, Expected(rows="vertices", edges=plan, ids=ids))
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(table.text.close)
        part = VertexTable(table)
        on_failure.pop_all()
    return part
