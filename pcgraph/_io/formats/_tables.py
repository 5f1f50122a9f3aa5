"""Open any source as a table that is not one of edges: of vertices, or of values beside ids."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from pcgraph._io.formats._detect import unwrapped
from pcgraph._io.formats._edgelist import Delimited
from pcgraph._io.formats._format import Format, Request
from pcgraph._io.formats.frames._open import open_frame, table_of_ids
from pcgraph._io.formats.table._format import VertexTable, edges_before
from pcgraph._io.formats.table._header import Expected
from pcgraph._io.formats.table._source import TableSource
from pcgraph._io.reader._feed import Feed
from pcgraph._io.reader._findings import Findings
from pcgraph._io.reader._peers import Peers
from pcgraph._io.reader._reading import finish
from pcgraph._io.reader._sections import Sections
from pcgraph._io.reader.parser._sections import Condition, Settings
from pcgraph._io.reader.parser._sink import Sink
from pcgraph._io.reader.sources._bundle import Member
from pcgraph._io.reader.sources._open import open_text
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._report import Phase
from pcgraph.core.relax import Relax
from pcgraph.ids._table import IdTable

if TYPE_CHECKING:
    from pcgraph._io.formats.table._batches import RowBatch


def open_table(source: Any, request: Request, expected: Expected) -> TableSource:
    is_file = isinstance(source, str | os.PathLike | Member) or hasattr(source, "read")
    if not is_file:
        return table_of_ids(source, request)
    if frame := open_frame(source, request):
        return frame
    return table_in(open_text(source, request.options.get("encoding")), request, expected)


def table_in(text: Text, request: Request, expected: Expected) -> TableSource:
    table: TableSource
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(text.close)
        text = unwrapped(text, request)
        on_failure.callback(text.close)
        if text.extension == ".jsonl" or text.peek(64).lstrip().startswith((b'{"', b'{ "')):
            from pcgraph._io.formats._json_lines import JsonRows

            table = JsonRows(text, request, expected)
        else:
            table = Delimited(text, request, expected)
        on_failure.pop_all()
    return table


def scan_table(
    table: TableSource,
    columns: Sequence[int],
    conditions: Sequence[Condition],
    take: Callable[[RowBatch], object],
    threads: int,
    peers: Peers | None = None,
) -> None:
    """Give `take` these columns of the rows that pass, and close the table."""

    def sections(batch: RowBatch) -> Sections[int]:
        take(batch)
        yield from ()
        return 0

    text, findings = table.text, Findings()
    sink = Sink(IdTable(threads, 0), Relax(), max(1, threads - text.busy_threads), False, False)
    with contextlib.closing(text), Phase(f"reading {text.name}", text.size, "B") as phase:
        text.on_skip = phase.advance
        try:
            feed = Feed(text, sink, Settings(), findings, peers)
            finish(feed.run(table.scan(columns, conditions, sections)))
        finally:
            text.check_intact()
    findings.end_file()
    findings.judge_ids(asked_for_text=True)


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
