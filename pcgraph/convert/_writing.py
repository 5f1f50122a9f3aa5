"""Write any graph in any format."""

from __future__ import annotations

import os
from typing import NamedTuple, Unpack

from pcgraph.convert._fitting import counts_from, fit
from pcgraph.core._errors import warn
from pcgraph.core._report import note, reporting
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Ids, PathLike
from pcgraph.formats._saving import choose_writer, id_map_path, write_graph_file
from pcgraph.formats._writer import Writer
from pcgraph.graph._graph import Graph
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._simplify import simplified
from pcgraph.reader._options import ReadOptions
from pcgraph.writer._files import check_writable, is_stream


class Written(NamedTuple):
    format: str
    num_vertices: int
    num_edges: int  # As the new file counts them.
    id_map: str | None


def write_graph(
    graph: GraphLike,
    path: PathLike,
    *,
    to: str | None = None,
    simplify: bool = False,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> None:
    """Write a graph to a file, which appears whole or not at all.

    The format is `to`, or else that of the extension; docs/convert.md lists both. If it forces new
    numbers on the vertices, `PATH.ids.tsv` maps them to the ids. If it cannot hold the weights,
    the direction, or some vertices or edges, a `GraphWarning` says so.

    `graph` is anything that `read_graph` takes, with its `options`. `simplify` drops loops, and
    all but the lightest of repeated edges.

    Raises `ValueError` for an unknown format or a path that is also an input, and `OSError` if the
    file cannot be written.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "path.csr")
    ...     write_graph(Graph.from_edges([0, 1, 1], [1, 2, 2]), path, simplify=True)
    ...     path.read_text().splitlines()
    ['CSR', '3', '2', '0 1', '1 2', '2']
    """
    with reporting(progress):
        convert(graph, path, to, simplify, resolve_threads(threads), options)


def convert(
    source: GraphLike,
    path: PathLike,
    to: str | None,
    simplify: bool,
    threads: int,
    options: ReadOptions,
) -> Written:
    writer = choose_writer(path, to)
    inputs = [*(source if isinstance(source, list | tuple) else [source]), options.get("vertices")]
    check_writable(path, inputs)
    graph = load_for(writer, source, simplify, threads, options)
    writer = choose_writer(path, to, graph.weighted)
    body = fit(graph, writer, threads)
    originals = _ids_to_map(graph.ids, writer, path)
    id_map = None if originals is None else id_map_path(path)
    if id_map is not None:
        check_writable(id_map, inputs)
    num_edges = write_graph_file(path, writer, body, threads, originals)
    return Written(writer.name, graph.num_vertices, num_edges, id_map)


def load_for(
    writer: Writer, source: GraphLike, simplify: bool, threads: int, options: ReadOptions
) -> Graph:
    """Read straight into the layout that the next step needs."""
    layout = "csr" if simplify and writer.layout == "coo" else writer.layout
    graph = load_graph(source, layout, None, threads, options)
    return simplified(graph, threads) if simplify else graph


def _ids_to_map(ids: Ids, writer: Writer, path: PathLike) -> Ids | None:
    """Return the ids if they need a map and there is a place for one, and tell the user."""
    id_map = id_map_path(path)
    if writer.first_id is None or counts_from(ids, writer.first_id):
        if not is_stream(path) and os.path.exists(id_map):
            warn(f"{id_map} is from an earlier graph; this one keeps its ids")
        return None
    # Counting from 1 in place of 0, or the reverse, surprises nobody.
    tell = note if counts_from(ids, 1 - writer.first_id) else warn
    renumbered = f"the {writer.name} format numbers the vertices from {writer.first_id}"
    if is_stream(path):
        tell(f"{renumbered}, in order of id; write to a file to get the map back to the ids")
        return None
    tell(f"{renumbered}; {id_map} maps them to their ids")
    return ids
