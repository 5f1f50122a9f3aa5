"""Build arcs in a layout, from a store or from another layout."""

from dataclasses import replace

import numpy as np

from pcgraph.core._report import Phase
from pcgraph.core._store import ArcStore
from pcgraph.core._types import Layout
from pcgraph.graph._arcs import Arcs


def arcs_from_store(
    store: ArcStore,
    layout: Layout,
    threads: int,
    *,
    num_vertices: int,
    num_edges: int,
    directed: bool = True,
) -> Arcs:
    """Return the arcs of a sealed store, which is used up. Each list keeps the store's order."""
    offsets, sources = np.empty(0, np.int64), np.empty(0, np.int32)
    with Phase(f"building {layout.upper()}"):
        if layout == "coo":
            sources, neighbours, weights = store.to_coo(threads)
        else:
            from pcgraph.graph._compress import compress

            offsets, neighbours, weights = compress(store, num_vertices, layout == "csc", threads)
    return Arcs(
        layout=layout,
        num_vertices=num_vertices,
        num_edges=num_edges,
        directed=directed,
        offsets=offsets,
        sources=sources,
        neighbours=neighbours,
        weights=weights,
    )


def in_layout(arcs: Arcs, layout: Layout, threads: int) -> Arcs:
    """Return the same arcs in a layout, building it only if they are not in it already."""
    if layout == arcs.layout:
        return arcs
    if not arcs.directed and "coo" not in (layout, arcs.layout):
        return replace(arcs, layout=layout)
    from pcgraph.graph._edgemap import EdgeMap

    store = ArcStore(threads)
    EdgeMap(arcs).over_all(store, threads)
    store.seal()
    store.weighted = arcs.weights is not None
    return arcs_from_store(
        store,
        layout,
        threads,
        num_vertices=arcs.num_vertices,
        num_edges=arcs.num_edges,
        directed=arcs.directed,
    )


def mirrored(arcs: Arcs, threads: int) -> Arcs:
    """Take each arc as an undirected edge, in COO. As in the reader, its reverse follows it."""
    arcs = in_layout(arcs, "coo", threads)
    tails, heads = arcs.ends()
    keep = np.ones(2 * arcs.num_arcs, bool)
    keep[1::2] = tails != heads
    return replace(
        arcs,
        directed=False,
        sources=np.column_stack((tails, heads)).ravel()[keep],
        neighbours=np.column_stack((heads, tails)).ravel()[keep],
        weights=None if arcs.weights is None else arcs.weights.repeat(2)[keep],
    )
