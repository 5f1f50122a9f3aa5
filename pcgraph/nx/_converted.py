"""A NetworkX graph as the backend holds it."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pcgraph.core._types import Array, Floats
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._graph import Graph, arcs_of, make_graph, with_weights
from pcgraph.graph._networkx import arc_attributes, unweighted_arcs

T = TypeVar("T")

# Other types, such as Fraction and float32, would add up differently in NetworkX.
INTEGERS = {int, bool, np.int32, np.int64}
FLOATS = {float, np.float64}


class Numbered(NamedTuple):
    """Vertex i of `graph` is `nodes[i]`, in NetworkX's own order."""

    graph: Graph
    nodes: Array
    numbers: dict[Any, int]
    has_floats: bool = False

    def by_node(self, values: Array) -> dict[Any, Any]:
        return dict(zip(self.numbers, values.tolist(), strict=True))


class Converted:
    """Nothing is read from the graph until a call needs it.

    NetworkX caches this object, and hands one made for `weight="length"` to a later call with
    `weight=None`. So it must not stand for any one set of weights.
    """

    __networkx_backend__ = "pcgraph"

    def __init__(self, original: Any) -> None:
        self.original = original
        self._known: dict[Hashable, Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        # NetworkX pickles its cache with the graph, and takes None there for no entry.
        return type(None), ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Release 0.1.0 was pickled with the graph."""
        self.original, self._known = state["original"], {}

    @property
    def is_read(self) -> bool:
        return ("graph", None) in self._known

    def remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Compute an answer, or a refusal, once for as long as the graph stays as it is."""
        if is_view(self.original):
            return compute()
        if key not in self._known:
            try:
                self._known[key] = compute()
            except NotImplementedError as refusal:
                self._known[key] = NotImplementedError(*refusal.args)
        answer: T = self._known[key]
        if isinstance(answer, NotImplementedError):
            raise NotImplementedError(*answer.args)
        return answer

    def numbered(self, weight: Any = None) -> Numbered:
        """Raises `NotImplementedError` for weights that NetworkX would treat differently."""
        if callable(weight):
            raise NotImplementedError("weight is a function")
        return self.remembered(
            ("graph", weight), lambda: self._bare() if weight is None else self._weighted(weight)
        )

    def _bare(self) -> Numbered:
        nodes = np.fromiter(self.original, object)
        numbers = dict(zip(nodes, range(len(nodes)), strict=True))
        return Numbered(make_graph(unweighted_arcs(self.original, numbers)), nodes, numbers)

    def _weighted(self, weight: Hashable) -> Numbered:
        bare = self.numbered()
        values = [data.get(weight, 1) for data in arc_attributes(self.original, bare.numbers)]
        weights, kinds = as_floats(values)
        with np.errstate(over="ignore", invalid="ignore"):
            total = weights.sum()
        if not (weights.min(initial=0) >= 0 and total < (2**53 if kinds & INTEGERS else np.inf)):
            raise NotImplementedError("a weight is negative or NaN, or their sum is not exact")
        if is_view(self.original) and not _is_symmetric(arcs_of(bare.graph), weights):
            raise NotImplementedError("an edge of this undirected view has two weights")
        graph = bare.graph if (weights == 1).all() else with_weights(bare.graph, weights)
        return bare._replace(graph=graph, has_floats=bool(kinds & FLOATS))


def is_view(graph: Any) -> bool:
    """A view is not told when its graph changes, so nothing about it may be kept."""
    return hasattr(graph, "_graph")


def as_floats(values: list[Any]) -> tuple[Floats, set[type]]:
    """Return weights as an array, with the types that they had."""
    kinds = set(map(type, values))
    if not kinds <= INTEGERS | FLOATS:
        raise NotImplementedError("a weight is not an int or a float")
    try:
        return np.array(values, np.float64), kinds
    except OverflowError:
        raise NotImplementedError("a weight is too large for a float") from None


def _is_symmetric(arcs: Arcs, weights: Floats) -> bool:
    """An undirected view of a directed graph shows each end the weight of its own arc."""
    if arcs.directed:
        return True
    tails, heads = arcs.ends()
    forward, backward = np.lexsort((weights, heads, tails)), np.lexsort((weights, tails, heads))
    return np.array_equal(weights[forward], weights[backward])
