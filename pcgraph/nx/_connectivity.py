"""Components, strong components, and what would cut them."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import pcgraph
from pcgraph.core._errors import muted
from pcgraph.core._types import Array
from pcgraph.graph._graph import arcs_of
from pcgraph.nx._converted import Converted, Numbered


class Groups(NamedTuple):
    """Nodes sorted by their labels, so that listing a group costs only its size."""

    numbered: Numbered
    labels: Array
    nodes: list[Any]
    offsets: list[int]

    @staticmethod
    def of(numbered: Numbered, labels: Array) -> "Groups":
        nodes = numbered.nodes[np.argsort(labels, kind="stable")].tolist()
        return Groups(numbered, labels, nodes, [0, *np.bincount(labels).cumsum().tolist()])

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    def members(self, label: int) -> set[Any]:
        return set(self.nodes[self.offsets[label] : self.offsets[label + 1]])


def _components(G: Converted, job: str = "connected_components") -> Groups:
    def compute() -> Groups:
        numbered = G.numbered()
        return Groups.of(numbered, getattr(pcgraph, job)(numbered.graph).labels)

    return G.remembered(job, compute)


def connected_components(G: Converted) -> Iterator[set[Any]]:
    groups = _components(G)
    yield from map(groups.members, range(groups.size))


def number_connected_components(G: Converted) -> int:
    return _components(G).size


def is_connected(G: Converted) -> bool:
    _refuse_null_graph(G)
    return number_connected_components(G) == 1


def node_connected_component(G: Converted, n: Any) -> set[Any]:
    groups = _components(G)
    return groups.members(groups.labels[groups.numbered.numbers[n]])


def strongly_connected_components(G: Converted) -> Iterator[set[Any]]:
    groups = _components(G, "strong_components")
    yield from map(groups.members, _sinks_first(groups))


def number_strongly_connected_components(G: Converted) -> int:
    return _components(G, "strong_components").size


def is_strongly_connected(G: Converted) -> bool:
    _refuse_null_graph(G)
    return number_strongly_connected_components(G) == 1


def _refuse_null_graph(G: Converted) -> None:
    if not len(G.original):
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")


def _sinks_first(groups: Groups) -> Iterable[int]:
    """Scripts rely on Tarjan's order, in which a component comes after all that it reaches."""
    tails, heads = (groups.labels[ends] for ends in arcs_of(groups.numbered.graph).ends())
    is_between = tails != heads
    heads, tails = np.divmod(np.unique(_pair_keys(heads[is_between], tails[is_between])), 1 << 32)
    offsets = np.searchsorted(heads, np.arange(groups.size + 1)).tolist()
    waiting, parents = np.bincount(tails, minlength=groups.size).tolist(), tails.tolist()
    order = [label for label, count in enumerate(waiting) if not count]
    for label in order:
        for parent in parents[offsets[label] : offsets[label + 1]]:
            waiting[parent] -= 1
            if not waiting[parent]:
                order.append(parent)
    return order


def bridges(G: Converted, root: Any = None) -> Iterator[tuple[Any, Any]]:
    if root is not None:
        raise NotImplementedError("root is given")
    graph, nodes, *_ = G.numbered()
    cuts = _cuts_of(graph).edges
    # The arcs are in the order of G.edges, which is the order in which NetworkX gives bridges.
    tails, heads = arcs_of(graph).ends()
    keys = _pair_keys(tails, heads)
    found = np.flatnonzero(np.isin(keys, _pair_keys(cuts.min(axis=1), cuts.max(axis=1))))
    _, first, repeats = np.unique(keys[found], return_index=True, return_counts=True)
    single = found[np.sort(first[repeats == 1])]  # To NetworkX, a repeated edge is a cycle.
    return zip(nodes[tails[single]].tolist(), nodes[heads[single]].tolist(), strict=True)


def has_bridges(G: Converted, root: Any = None) -> bool:
    return next(bridges(G, root), None) is not None


def articulation_points(G: Converted) -> Iterator[Any]:
    graph, nodes, *_ = G.numbered()
    yield from nodes[_cuts_of(graph).articulation_points].tolist()


def _cuts_of(graph: pcgraph.Graph) -> pcgraph.Bridges:
    with muted():  # Repeated edges get NetworkX's meaning here, so the warning does not apply.
        return pcgraph.bridges(graph)


def _pair_keys(first: Array, second: Array) -> Array:
    keys: Array = first.astype(np.int64) << 32 | second.astype(np.int64)
    return keys
