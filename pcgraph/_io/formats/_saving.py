"""Choose a graph's writer, and write its file with the map from its numbers to the ids."""

from __future__ import annotations

import contextlib
import io
import os
from typing import IO, Any, cast

import numpy as np

from pcgraph._io.formats._edge_rows import refuse_nul
from pcgraph._io.formats._registry import FORMATS, load
from pcgraph._io.formats._writer import Adjacency, Edges, Writer
from pcgraph._io.writer._files import is_stream, open_output
from pcgraph._io.writer._quoting import quoted_ids
from pcgraph._io.writer._rows import write_rows
from pcgraph.core._errors import UsageError, check_choice
from pcgraph.core._flags import option
from pcgraph.core._paths import COMPRESSED, extension_of
from pcgraph.core._report import Phase
from pcgraph.core._types import Floats, PathLike
from pcgraph.core._urls import resolved
from pcgraph.ids._column import IdColumn


def written_formats() -> list[str]:
    return [name for name, entry in FORMATS.items() if entry.writer]


def has_graph_extension(path: PathLike) -> bool:
    return extension_of(path) in _by_extension()


def choose_writer(path: PathLike, to: str | None, weighted: bool = False) -> Writer:
    """Take `to`, else the extension. A stream with neither gets an edge list, `weighted` or not."""
    if to is not None:
        check_choice("the output format", to, written_formats())
    elif has_graph_extension(path):
        to = _by_extension()[extension_of(path)]
    elif is_stream(path):
        to = "wel" if weighted else "edgelist"
    else:
        raise UsageError(
            f"the name {resolved(path)} does not say which format to write. "
            f"End it in one of {' '.join(_by_extension())}, or pass {option('to')}."
        )
    if to == "parquet" and os.fspath(path).lower().endswith(COMPRESSED):
        raise UsageError("Parquet is compressed within, and no reader opens it compressed again")
    writer: Writer = load(FORMATS[to].writer or "")
    return writer


def _by_extension() -> dict[str, str]:
    return {extension: name for name, entry in FORMATS.items() for extension in entry.extensions}


def id_map_path(path: PathLike) -> str:
    return resolved(path) + ".ids.tsv"


def write_graph_file(
    path: PathLike,
    writer: Writer,
    body: Edges | Adjacency,
    threads: int,
    originals: IdColumn | None = None,
) -> int:
    """Write the body, and the map to any `originals`. Return the file's own count of edges."""
    with Phase("writing", unit="B") as phase, contextlib.ExitStack() as outputs:
        # Both drafts are complete before either replaces an old file.
        if originals is not None:
            id_map = outputs.enter_context(open_output(id_map_path(path)))
            _write_id_map(id_map, writer, originals, threads)
        stream = _Metered(outputs.enter_context(open_output(path)), phase)
        return write_body(cast("IO[bytes]", stream), writer, body, threads)


def write_body(stream: IO[bytes], writer: Writer, body: Edges | Adjacency, threads: int) -> int:
    """Return the count of edges that a reader of the stream will find."""
    if isinstance(body, Edges):
        assert writer.write_edges is not None
        writer.write_edges(stream, body, threads)
        return body.num_edges
    assert writer.write_lists is not None
    writer.write_lists(stream, body, threads)
    if not writer.zero_weights and body.weights is not None:
        return len(body.weights) - count_non_edges(body.weights)
    if writer.undirected == "any":
        return body.num_edges
    return len(body.neighbours) // (2 if writer.undirected == "only" else 1)


def count_non_edges(weights: Floats) -> int:
    """Count the weights that a dense matrix takes for no edge."""
    return int(np.count_nonzero((weights == 0) | (weights == np.inf)))


def _write_id_map(stream: IO[bytes], writer: Writer, originals: IdColumn, threads: int) -> None:
    refuse_nul(originals)
    numbers = np.arange(len(originals)) + (writer.first_id or 0)
    stream.write(b"number\tid\n")
    write_rows(stream, [numbers, quoted_ids(originals)], threads, b"\t")
    stream.flush()


class _Metered(io.RawIOBase):
    """Moves a progress bar. It cannot seek, so a file gets the same bytes as a pipe."""

    def __init__(self, stream: IO[bytes], phase: Phase) -> None:
        self._stream, self._phase = stream, phase

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        size = memoryview(data).nbytes
        self._stream.write(data)
        self._phase.advance(size)
        return size

    def isatty(self) -> bool:
        return hasattr(self._stream, "isatty") and self._stream.isatty()
