"""Write any graph in any format."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Unpack, cast

import numpy as np

from pcgraph._io.formats._carried import Carried, carrying
from pcgraph._io.formats._saving import choose_writer, id_map_path, write_graph_file
from pcgraph._io.formats._writer import Adjacency, Edges, Writer
from pcgraph._io.reader._options import ConvertReadOptions, ReadOptions
from pcgraph._io.writer._files import check_writable, exists, is_stream
from pcgraph.convert._fitting import counts_from, fit
from pcgraph.core._errors import UsageError, warn
from pcgraph.core._report import note
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import PathLike
from pcgraph.graph._changes import warn_if_doubled
from pcgraph.graph._graph import Graph, arcs_of, id_column_of, subgraph_where
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._opening import in_largest_component
from pcgraph.ids._column import IdColumn

if TYPE_CHECKING:
    from pcgraph.convert._attributes import Attribute, AttributeLike


class Attachments(NamedTuple):
    """Values for the vertices, which go into the file with the graph."""

    attributes: Mapping[str, AttributeLike] = {}
    result_files: Sequence[str] = ()  # Whose columns become attributes.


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
    largest_component: bool = False,
    attributes: Mapping[str, AttributeLike] | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ConvertReadOptions],
) -> None:
    """Write a graph to a file, which appears whole or not at all.

    If the format forces new numbers on the vertices, `PATH.ids.tsv` maps them to the ids. If it
    cannot hold the weights, the direction, or some vertices or edges, a `GraphWarning` says so.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    path : str or path
        The file to write. A further ``.gz``, ``.zst``, ``.bz2`` or ``.xz`` compresses it.
    to : str, optional
        The format. The default is that of the extension; docs/formats.md lists them.
    simplify : bool, default False
        Drop loops, and merge repeated edges. The lightest stays, unless `repeats` says otherwise.
    largest_component : bool, default False
        Keep only the largest connected component, ignoring direction.
    attributes : dict, optional
        Values for the vertices, by name, for GraphML, GEXF, GML, DOT or JSON. Each is a result
        such as that of `pagerank`, a dict or pandas series by id, or an array in order of id.
    threads : int, optional
        The default is every core. The file does not depend on it.
    progress : bool, default False
        Show progress bars on standard error.
    **options
        How to read the graph; see :ref:`reading-options`.

    Raises
    ------
    ValueError
        If the format is unknown or holds no attributes, or the path is also an input.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> import pcgraph
    >>> graph = pcgraph.Graph.from_edges([0, 1, 1], [1, 2, 2])
    >>> pcgraph.write_graph(graph, "path.csr", simplify=True)
    >>> open("path.csr").read().splitlines()
    ['CSR', '3', '2', '0 1', '1 2', '2']
    >>> pcgraph.write_graph(graph, "path.graphml", attributes={"rank": pcgraph.pagerank(graph)})
    """
    if not isinstance(attributes, Mapping | None):
        raise TypeError('attributes must be a dict by name, as in {"rank": result}')
    given = cast(
        "ReadOptions", {**options, "simplify": simplify, "largest_component": largest_component}
    )
    with running(progress, given):
        convert(graph, path, to, Attachments(attributes or {}), resolve_threads(threads), given)


def convert(
    source: GraphLike,
    path: PathLike,
    to: str | None,
    attached: Attachments,
    threads: int,
    options: ReadOptions,
) -> Written:
    writer = choose_writer(path, to)
    files = source if isinstance(source, list | tuple) else [source]
    inputs = [*files, options.get("vertices"), *attached.result_files]
    check_writable(path, inputs, options.get("member"))
    _check_attributes(writer, attached)
    if writer.name == "pcg":
        from pcgraph._engines.spill._reading import Spilled, load_or_spill
        from pcgraph._engines.spill._runs import Runs

        with carrying(keeps_values=False) as documents:
            loaded = load_or_spill(source, "csr", None, threads, options, shelf=Runs)
        _carried_from(documents, np.empty(0), writer, options)
        if isinstance(loaded, Spilled):
            from pcgraph._engines.spill._merging import save_as_pcg

            save_as_pcg(loaded, path, options, threads)
            return Written("pcg", loaded.num_vertices, loaded.num_edges, None)
        warn_if_doubled(arcs_of(loaded), options)
        source, options = loaded, {}
    graph, attributes = changed_graph(source, writer, attached, threads, options)
    writer = choose_writer(path, to, graph.weighted)
    body = body_of(graph, attributes, writer, threads)
    originals = _ids_to_map(id_column_of(graph), writer, path)
    id_map = None if originals is None else id_map_path(path)
    if id_map is not None:
        check_writable(id_map, inputs, options.get("member"))
    num_edges = write_graph_file(path, writer, body, threads, originals)
    return Written(writer.name, graph.num_vertices, num_edges, id_map)


def changed_graph(
    source: GraphLike, writer: Writer, attached: Attachments, threads: int, options: ReadOptions
) -> tuple[Graph, dict[str, Attribute]]:
    """Read the graph. Attributes are given for all of it, even if only a component is kept."""
    _check_attributes(writer, attached)
    layout = "csr" if options.get("simplify") and writer.layout == "coo" else writer.layout
    whole: ReadOptions = {**options, "largest_component": False}
    with carrying(keeps_values=writer.attributes is not None) as documents:
        graph = load_graph(source, layout, None, threads, whole, counts_repeats=True)
    ids = id_column_of(graph)
    attributes = _carried_from(documents, ids, writer, options) | _attributes_of(ids, attached)
    if options.get("largest_component"):
        is_kept = in_largest_component(graph, threads)
        graph = subgraph_where(graph, is_kept)
        attributes = {name: values[is_kept] for name, values in attributes.items()}
    return graph, attributes


def body_of(
    graph: Graph, attributes: Mapping[str, Attribute], writer: Writer, threads: int
) -> Edges | Adjacency:
    body = fit(graph, writer, threads)
    return body._replace(attributes=attributes) if isinstance(body, Edges) else body


def _check_attributes(writer: Writer, attached: Attachments) -> None:
    if (attached.attributes or attached.result_files) and not writer.attributes:
        raise UsageError(
            f"the {writer.name} format cannot hold attributes; "
            ".graphml, .gexf, .gml, .dot and .json can"
        )


def _carried_from(
    documents: list[Carried], ids: IdColumn, writer: Writer, options: ReadOptions
) -> dict[str, Attribute]:
    if not documents:
        return {}
    from pcgraph.convert._carrying import carried_attributes

    return carried_attributes(documents, ids, writer, bool(options.get("fold_ids")))


def _attributes_of(ids: IdColumn, attached: Attachments) -> dict[str, Attribute]:
    if not (attached.attributes or attached.result_files):
        return {}
    from pcgraph.convert._attributes import attribute_of
    from pcgraph.convert._result_files import attributes_in, read_result

    given = {name: attribute_of(name, values, ids) for name, values in attached.attributes.items()}
    return given | attributes_in(list(map(read_result, attached.result_files)), ids)


def _ids_to_map(ids: IdColumn, writer: Writer, path: PathLike) -> IdColumn | None:
    """Return the ids if they need a map and a file can be put beside, and tell the user."""
    id_map = id_map_path(path)
    if writer.first_id is None or counts_from(ids, writer.first_id):
        if not is_stream(path) and exists(id_map):
            warn(f"{id_map} is from an earlier graph; this one keeps its ids")
        return None
    # Counting from 1 instead of 0, or the reverse, surprises nobody.
    tell = note if counts_from(ids, 1 - writer.first_id) else warn
    renumbered = f"the {writer.name} format numbers the vertices from {writer.first_id}"
    if is_stream(path):
        tell(f"{renumbered}, in order of id; write to a file to get the map back to the ids")
        return None
    tell(f"{renumbered}; {id_map} maps them to their ids")
    return ids
