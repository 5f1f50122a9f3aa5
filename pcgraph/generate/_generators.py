"""The public generators."""

from collections.abc import Callable
from typing import Any, Unpack

from pcgraph.core._errors import check_choice
from pcgraph.core._report import reporting
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Layout, PathLike
from pcgraph.generate._models import Model
from pcgraph.generate._output import build_graph, write_model
from pcgraph.generate._recipes import (
    DEFAULT_SIDE,
    ModelOptions,
    erdos_renyi_model,
    lattice_model,
    rmat_model,
)
from pcgraph.graph._graph import LAYOUTS, Graph

MODELS: dict[str, Callable[..., Model]] = {
    "rmat": rmat_model,
    "erdos-renyi": erdos_renyi_model,
    "lattice": lattice_model,
}


def rmat(
    num_vertices: int | None = None,
    *,
    scale: int | None = None,
    layout: Layout = "csr",
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ModelOptions],
) -> Graph:
    """Make a graph whose degrees are skewed like a social network's.

    This is Graph500's R-MAT (0.57, 0.19, 0.19), with shuffled ids. By default it is directed, with
    16 edges for each vertex. Edges may repeat.

    Parameters
    ----------
    num_vertices : int, default 1024
        The number of vertices, which need not be a power of two.
    scale : int, optional
        Make ``2 ** scale`` vertices instead.
    layout : {"csr", "csc", "coo"}, default "csr"
        How the graph is held in memory.
    threads : int, optional
        How many threads to use. The default is every usable core.
    progress : bool, default False
        Whether to show a progress bar on standard error.
    **options
        `num_edges`, `density`, `undirected`, `connected`, `max_weight` and `seed`; see
        :ref:`model-options`.

    Returns
    -------
    Graph
        Its ids count from 0, and it has no loops.

    Raises
    ------
    ValueError
        If the vertices have no room for the edges asked for.

    Examples
    --------
    >>> rmat(scale=10, max_weight=255, seed=1)
    <Graph: 1,024 vertices, 16,384 edges, directed, weighted, csr>
    """
    return _build(rmat_model(num_vertices, scale=scale, **options), layout, threads, progress)


def erdos_renyi(
    num_vertices: int | None = None,
    *,
    scale: int | None = None,
    layout: Layout = "csr",
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ModelOptions],
) -> Graph:
    """Make a graph of distinct edges, with every pair of vertices as likely as any other.

    This is G(n, m): a `density` fixes the number of edges, as that fraction of the possible ones.
    By default the graph is directed, with 16 edges for each vertex.

    Parameters
    ----------
    num_vertices : int, default 1024
        The number of vertices, which need not be a power of two.
    scale : int, optional
        Make ``2 ** scale`` vertices instead.
    layout : {"csr", "csc", "coo"}, default "csr"
        How the graph is held in memory.
    threads : int, optional
        How many threads to use. The default is every usable core.
    progress : bool, default False
        Whether to show a progress bar on standard error.
    **options
        `num_edges`, `density`, `undirected`, `connected`, `max_weight` and `seed`; see
        :ref:`model-options`.

    Returns
    -------
    Graph
        Its ids count from 0, and it has no loops.

    Raises
    ------
    ValueError
        If the vertices have no room for the edges asked for.

    Examples
    --------
    >>> erdos_renyi(100, density=0.1, undirected=True, seed=1).num_edges
    495
    """
    model = erdos_renyi_model(num_vertices, scale=scale, **options)
    return _build(model, layout, threads, progress)


def lattice(
    width: int = DEFAULT_SIDE,
    height: int | None = None,
    *,
    layout: Layout = "csr",
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ModelOptions],
) -> Graph:
    """Make a grid, in which vertex ``y * width + x`` joins the four beside it.

    `density` is the fraction of the edges that are kept. The graph is undirected unless
    ``undirected=False``, which keeps or drops each direction by itself.

    Parameters
    ----------
    width : int, default 32
        The number of columns.
    height : int, optional
        The number of rows. The default is the width.
    layout : {"csr", "csc", "coo"}, default "csr"
        How the graph is held in memory.
    threads : int, optional
        How many threads to use. The default is every usable core.
    progress : bool, default False
        Whether to show a progress bar on standard error.
    **options
        `num_edges`, `density`, `undirected`, `connected`, `max_weight` and `seed`; see
        :ref:`model-options`.

    Returns
    -------
    Graph
        Its ids count from 0, and it has no loops.

    Raises
    ------
    ValueError
        If the vertices have no room for the edges asked for.

    Examples
    --------
    >>> lattice(3, 2).num_edges, lattice(10, density=0.8, connected=True, seed=1).num_edges
    (7, 144)
    """
    return _build(lattice_model(width, height, **options), layout, threads, progress)


def write(
    model: str,
    path: PathLike,
    *,
    to: str | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Any,
) -> int:
    """Generate a graph straight into a file.

    A format that lists edges is written in bounded memory, however large the graph.

    Parameters
    ----------
    model : {"rmat", "erdos-renyi", "lattice"}
        The kind of graph.
    path : path
        The file to write.
    to : str, optional
        The format. The default follows the extension.
    threads : int, optional
        How many threads to use. The default is every usable core.
    progress : bool, default False
        Whether to show a progress bar on standard error.
    **options
        The sizes that the model's own function takes, and the :ref:`model-options`.

    Returns
    -------
    int
        The seed, which makes the same file again.

    Examples
    --------
    >>> seed = write("lattice", "square.gr", width=2)
    >>> import pathlib
    >>> pathlib.Path("square.gr").read_text().splitlines()
    ['p edge 4 4', 'e 1 2', 'e 1 3', 'e 3 4', 'e 2 4']
    """
    check_choice("model", model, MODELS)
    settled = MODELS[model](**options)
    with reporting(progress):
        write_model(settled, path, to, resolve_threads(threads))
    return settled.seed


def _build(model: Model, layout: Layout, threads: int | None, progress: bool) -> Graph:
    check_choice("layout", layout, LAYOUTS)
    with reporting(progress):
        return build_graph(model, layout, resolve_threads(threads))
