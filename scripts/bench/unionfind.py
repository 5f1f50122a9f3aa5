"""The variants of the disjoint set, on the shuffled edges of a lattice and of a complete graph."""

from functools import partial

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from bench.harness import Bench, Timing, call, check_same, thread_counts
from pcgraph import DisjointSet
from pcgraph.unionfind._policy import PATH_COMPRESSIONS, UNION_FINDS

STRIDES = (2, 3, 4, 8, 16)
# The default comes first; each of the others changes as little of it as it can.
VARIANTS: list[dict[str, str]] = [
    {},
    *({"union_find": name} for name in UNION_FINDS if name != "lock-free"),
    {"linking": "random"},
    {"union_find": "rem", "linking": "random"},
    *(
        {"path_compression": name}
        for name in PATH_COMPRESSIONS
        if name not in ("halving", "constrained")
    ),
    *({"path_compression": f"constrained:{stride}"} for stride in STRIDES),
]


def measure(bench: Bench) -> None:
    side = 30 if bench.quick else 1500
    compare_variants(bench, f"{side} × {side} lattice", side * side, lattice(side))
    size = 40 if bench.quick else 3000
    compare_variants(bench, f"complete graph of {size}", size, np.array(np.triu_indices(size, 1)))


def lattice(side: int) -> np.ndarray:
    cells = np.arange(side * side).reshape(side, side)
    across = cells[:, :-1].ravel(), cells[:, 1:].ravel()
    down = cells[:-1].ravel(), cells[1:].ravel()
    return np.hstack((across, down))


def compare_variants(bench: Bench, space: str, size: int, edges: np.ndarray) -> None:
    src, dst = np.ascontiguousarray(np.random.default_rng(1).permutation(edges, axis=1), np.int32)
    size += 1  # A lone element keeps the set from stopping early, so every edge is looked at.
    _, labels = connected_components(coo_array((np.ones(len(src)), (src, dst)), (size, size)))
    names = [", ".join(variant.values()) or "lock-free, index, halving" for variant in VARIANTS]
    for threads in thread_counts():
        sides = (partial(time_variant, src, dst, labels, each, threads) for each in VARIANTS)
        seconds = {name: run.seconds for name, run in zip(names, bench.race(*sides), strict=True)}
        setting = f"{space}, threads={threads}"
        for name, taken in seconds.items():
            basis = f"{taken:.3g} s, {taken / seconds[names[0]]:.2f}× the default"
            bench.report(f"{setting}: {name}", 1e9 * taken / len(src), " ns an edge", basis)
        best = min(STRIDES, key=lambda stride: seconds[f"constrained:{stride}"])
        bench.report(f"{setting}: the best k for constrained", best, "", f"of {STRIDES}")


def time_variant(
    src: np.ndarray, dst: np.ndarray, expected: np.ndarray, variant: dict[str, str], threads: int
) -> Timing:
    def unite_and_label() -> tuple[np.ndarray, np.ndarray]:
        # Labelling is timed too, since a variant that shortens less leaves more for it to do.
        sets = DisjointSet(len(expected), **variant)
        return sets.union_edges(src, dst, threads=threads), sets.labels(threads=threads)

    timing = call(unite_and_label)()
    joined, labels = timing.result
    check_same(f"the joins of {variant}", joined.sum(), len(expected) - expected.max() - 1)
    check_same(f"the count of wrong labels of {variant}", (labels != expected).sum(), 0)
    return Timing(timing.seconds, None)
