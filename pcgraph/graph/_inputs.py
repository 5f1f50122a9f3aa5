"""Accept whatever a user calls a graph: files, frames, pairs, or our graph or another's."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, Unpack

from pcgraph._io.reader._options import Files, ReadOptions
from pcgraph.core._errors import check_choice
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Id, Layout
from pcgraph.graph._changes import warn_if_doubled
from pcgraph.graph._graph import LAYOUTS, Graph, arcs_of
from pcgraph.graph._opening import open_edges

if TYPE_CHECKING:
    from scipy.sparse import sparray, spmatrix


class FrameLike(Protocol):
    """A pandas or polars frame, or an Arrow table."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class LazyFrameLike(Protocol):
    def collect_schema(self) -> object: ...


class NetworkXLike(Protocol):
    def adjacency(self) -> Iterable[Any]: ...


Pairs: TypeAlias = Iterable[Sequence[Id | float]]
GraphLike: TypeAlias = (
    "Files | FrameLike | LazyFrameLike | Array | Pairs | Graph | NetworkXLike | sparray | spmatrix"
)


def read_graph(
    source: GraphLike,
    *,
    layout: Layout = "csr",
    weighted: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Graph:
    """Read a graph into memory.

    Parameters
    ----------
    source
        A path, a binary file object, or a list of them that are parts of one graph. The format is
        known by its content. It may also be a frame, an array or a list of pairs, or a graph of
        NetworkX or SciPy; see docs/graphs.md. A `Graph` may be given too, to change it.
    layout
        How the arcs are stored: `"csr"`, `"csc"` or `"coo"`.
    weighted
        With `None` the weights are kept if they are all numbers, and any complaint about them
        waits until a job needs them. `True` insists on weights, and `False` skips them.
    threads
        How many threads to use. The default is every usable core.
    progress
        Whether to show a progress bar.
    **options
        What the content leaves open, and how to change the graph; see :ref:`reading-options`.

    Returns
    -------
    Graph
        Its `ids` are those of the source, in ascending order.

    Raises
    ------
    GraphFormatError
        For bad input, with the path and the line.

    Examples
    --------
    >>> import io
    >>> graph = read_graph(io.BytesIO(b"from,to\\nann,bob\\nbob,cy\\n"))
    >>> graph.ids.tolist(), graph.num_edges
    (['ann', 'bob', 'cy'], 2)
    """
    check_choice("layout", layout, LAYOUTS)
    with running(progress, options):
        threads = resolve_threads(threads)
        return load_graph(source, layout, weighted, threads, options, counts_repeats=True)


def load_graph(
    source: GraphLike,
    layout: Layout | None,
    weighted: bool | None,
    threads: int,
    options: ReadOptions,
    *,
    counts_repeats: bool = False,
) -> Graph:
    """Return any input as a Graph. A job that `counts_repeats` hears of edges that are doubled."""
    graph = open_edges(source, options, threads, weighted=weighted).load(layout)
    if counts_repeats:
        warn_if_doubled(arcs_of(graph), options)
    return graph
