"""PageRank and betweenness."""

import math
import re
from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

import pcgraph
from pcgraph.core._errors import InputError, muted
from pcgraph.core._types import Floats
from pcgraph.graph._graph import arcs_of
from pcgraph.nx._converted import Converted, Numbered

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
    graph = numbered.graph
    if (weights := arcs_of(graph).weights) is not None and not weights.all():
        raise NotImplementedError("a weight is 0")
    # A sample depends only on the length of the list, so this is the one that NetworkX draws.
    sources = None if k is None else seed.sample(range(size), k)
    if size < 3:
        return numbered.by_node(np.zeros(size))
    with muted():
        scores = pcgraph.betweenness(graph, sources=sources, weighted=graph.weighted).scores
    if k is not None:
        other_sources = np.full(size, k)
        other_sources[sources] -= 1
        scores = scores * (size - 1) / other_sources
    if normalized:
        scores = scores / ((size - 1) * (size - 2) / (1 if graph.directed else 2))
    return numbered.by_node(scores)
