"""Take a .pcg file as a Graph whose arrays are the file's own pages."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from pcgraph._io.reader._options import ReadOptions, file_options
from pcgraph.core._report import Phase, check_at_end, note
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._graph import Graph, make_graph, remembered

if TYPE_CHECKING:
    from pcgraph._io.formats.pcg._file import PcgFile

# Looked for here, so that any other file costs no import.
_START = b"\x89PCG"
_FILE = "mapped file"


def open_pcg(source: object, options: ReadOptions) -> PcgFile | None:
    """Map a source that is one plain .pcg file, unless the options ask for the reader's work."""
    path = source[0] if isinstance(source, list | tuple) and len(source) == 1 else source
    if not isinstance(path, str | os.PathLike) or path == "-" or not os.path.isfile(path):
        return None
    if file_options(options).keys() - {"input_format"}:
        return None
    if options.get("input_format") not in (None, "pcg"):
        return None
    try:
        with open(path, "rb", buffering=0) as file:
            if os.pread(file.fileno(), len(_START), 0) != _START:
                return None
        from pcgraph._io.formats.pcg._file import PcgFile

        return PcgFile.map(os.fspath(path))
    except OSError:  # The reader will stream it, or say what is wrong.
        return None


def mapped_graph(file: PcgFile, threads: int) -> Graph:
    with Phase(f"checking {file.name}"):
        rows, ids = file.whole(threads)
    note(file.description)
    arcs = Arcs(
        layout="csr",
        num_vertices=file.header.num_vertices,
        num_edges=file.header.num_edges,
        directed=file.header.directed,
        offsets=rows.offsets,
        neighbours=rows.neighbours,
        weights=rows.weights,
    )
    graph = make_graph(arcs, ids)
    remembered(graph, _FILE, lambda: file, weighted=False)
    watch_file(graph)
    return graph


def watch_file(graph: Graph) -> None:
    """Refuse a mapped graph whose file has changed: now, and when the job ends."""
    file: PcgFile | None = remembered(graph, _FILE, lambda: None, weighted=False)
    if file is not None:
        file.check_intact()
        check_at_end(file.check_intact)
