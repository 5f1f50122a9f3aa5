"""PageRank, eigenvector centrality and betweenness."""

import math
import re
from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

import pcgraph
from pcgraph.betweenness._dependencies import Sampling
from pcgraph.betweenness._edges import by_edge
from pcgraph.core._errors import InputError, muted
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Floats
from pcgraph.graph._graph import arcs_of
from pcgraph.nx._connectivity import is_connected, is_strongly_connected
from pcgraph.nx._converted import Converted, Numbered
from pcgraph.pagerank._links import prepare

# Earlier releases scale a sample's scores in other ways.
SAMPLES_AS_WE_DO = [int(part) for part in re.findall(r"\d+", nx.__version__)[:2]] >= [3, 6]


def pagerank(
    G: Converted,
    alpha: float = 0.85,
    personalization: Mapping[Any, float] | None = None,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Mapping[Any, float] | None = None,
    weight: Any = "weight",
    dangling: Mapping[Any, float] | None = None,
) -> dict[Any, float]:
    if not len(G.original):
        return {}
    if dangling is not None or not 0 <= alpha <= 1:
        raise NotImplementedError("dangling is given, or alpha is not from 0 to 1")
    graph, nodes, *_ = numbered = G.numbered(weight)
    teleport, start = _aligned(personalization, numbered), _aligned(nstart, numbered)
    if teleport is not None and not teleport.any():
        raise ZeroDivisionError
    if start is not None and not start.any():
        raise NotImplementedError("nstart is all zeros")
    if max_iter < 1 or not tol > 0:
        raise nx.PowerIterationFailedConvergence(max_iter)
    try:
        with muted():
            ranks = pcgraph.pagerank(
                graph,
                damping=alpha,
                # NetworkX stops when the change is strictly below n × tol.
                tolerance=math.nextafter(len(nodes) * tol, 0),
                max_iterations=max_iter,
                weighted=graph.weighted,
                personalize=teleport,
                start=start,
            )
    except InputError as error:
        raise NotImplementedError(str(error)) from None
    if not ranks.converged:
        raise nx.PowerIterationFailedConvergence(max_iter)
    return numbered.by_node(ranks.scores)


def _aligned(given: Mapping[Any, float] | None, numbered: Numbered) -> Floats | None:
    if given is None:
        return None
    values = np.array([given.get(node, 0) for node in numbered.numbers], np.float64)
    if not (values.min() >= 0 and values.sum() < np.inf):
        raise NotImplementedError("a node's value is negative or not finite")
    return values


def betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Any, float]:
    size = len(G.original)
    k = None if k == size else k
    if endpoints or not (k is None or (SAMPLES_AS_WE_DO and k > 1)):
        raise NotImplementedError("endpoints is set, or NetworkX scales this sample another way")
    numbered = G.numbered(weight)
    scores, sources = _dependencies(numbered.graph, k, seed, of_arcs=False)
    if size < 3:
        return numbered.by_node(scores)
    if k is not None:
        other_sources = np.full(size, k)
        other_sources[sources] -= 1
        scores = scores * (size - 1) / other_sources
    if normalized:
        return numbered.by_node(scores / ((size - 1) * (size - 2)))
    return numbered.by_node(scores if numbered.graph.directed else scores / 2)


def edge_betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    seed: Any = None,
) -> dict[Any, float]:
    if not (k is None or (SAMPLES_AS_WE_DO and k > 0)):
        raise NotImplementedError("NetworkX scales this sample another way")
    (graph, nodes, *_), size = G.numbered(weight), len(G.original)
    sums, _ = _dependencies(graph, k, seed, of_arcs=True)
    tails, heads, scores = by_edge(graph, sums, resolve_threads(None))
    if size > 1:
        scores *= (1 / (size - 1) if normalized else size / (1 if graph.directed else 2)) / (
            k or size
        )
    # NetworkX names an undirected edge from its earlier node, as `by_edge` does.
    by_pair = dict(zip(zip(nodes[tails], nodes[heads], strict=True), scores.tolist(), strict=True))
    if not G.original.is_multigraph():
        return {pair: by_pair.get(pair, 0.0) for pair in G.original.edges()}
    by_key = dict.fromkeys(G.original.edges, 0.0)
    for (u, v), score in by_pair.items():
        lengths = {key: data.get(weight, 1) for key, data in G.original[u][v].items()}
        lightest = [key for key, length in lengths.items() if length == min(lengths.values())]
        by_key.update({(u, v, key): score / len(lightest) for key in lightest})
    return by_key


def _dependencies(
    graph: pcgraph.Graph, k: int | None, seed: Any, *, of_arcs: bool
) -> tuple[Floats, list[int] | None]:
    """Return the sums, with lengths compared exactly as NetworkX does; and the sample."""
    if (weights := arcs_of(graph).weights) is not None and not weights.all():
        raise NotImplementedError("a weight is 0")
    # A sample depends only on the length of the list, so this is the one that NetworkX draws.
    sources = None if k is None else seed.sample(range(graph.num_vertices), k)
    # Asking for every vertex as a sample spares a warning that names options of our own.
    sampling = Sampling(sources, graph.num_vertices if sources is None else None)
    sums, _ = sampling.dependencies(graph, resolve_threads(None), of_arcs=of_arcs, tolerance=0)
    return sums, sources


def eigenvector_centrality(
    G: Converted,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Mapping[Any, float] | None = None,
    weight: Any = None,
) -> dict[Any, float]:
    """NetworkX stops far from the limit, so these are its own steps, and its own test."""
    numbered = _for_eigenvector(G, weight or None)
    if nstart is not None and list(nstart) != list(numbered.numbers):
        raise NotImplementedError("nstart does not list the nodes in their order")
    size, start = len(numbered.nodes), _aligned(nstart, numbered)
    if start is not None and not start.any():
        raise nx.NetworkXError("initial vector cannot have all zero values")
    links = prepare(numbered.graph, "auto", resolve_threads(None))
    vertices, positions = links.renumbering or (slice(None), slice(None))
    scores = np.full(size, 1 / size) if start is None else start[vertices] / start.sum()
    sums = np.zeros(size)
    for _ in range(max_iter):
        links.spread(scores, sums)
        last, scores = scores, scores + sums
        scores /= scores.max()  # Or the squares might overflow.
        scores /= math.sqrt(np.square(scores).sum())
        if np.abs(scores - last).sum() < size * tol:
            return numbered.by_node(scores[positions])
    raise nx.PowerIterationFailedConvergence(max_iter)


def eigenvector_centrality_numpy(
    G: Converted, weight: Any = None, max_iter: int = 50, tol: float = 0
) -> dict[Any, float]:
    graph = (numbered := _for_eigenvector(G, weight)).graph
    if not (is_strongly_connected(G) if graph.directed else is_connected(G)):
        raise nx.AmbiguousSolution(
            "`eigenvector_centrality_numpy` does not give consistent results "
            "for disconnected graphs"
        )
    try:
        with muted():
            found = pcgraph.eigenvector(
                graph, weighted=graph.weighted, tolerance=1e-14, max_iterations=1000
            )
    except InputError as error:
        raise NotImplementedError(str(error)) from None
    if not (found.converged and found.eigenvalue):
        raise NotImplementedError("power iteration converges too slowly")
    return numbered.by_node(found.scores)


def _for_eigenvector(G: Converted, weight: Any) -> Numbered:
    if not len(G.original):
        raise nx.NetworkXPointlessConcept("cannot compute centrality for the null graph")
    return G.numbered(weight)
