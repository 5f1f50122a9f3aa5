"""Graphs large enough for the store to be taken in several stages."""

import numpy as np
import pytest

import pcgraph
from pcgraph import Graph
from pcgraph.core._store import ArcStore
from pcgraph.graph._compress import compress
from pcgraph.graph._edgemap import EdgeMap
from support import random_edges, run_python

ARCS = 5_000_000


def assert_grouped(arrays, size, keys, values, weights):
    order = np.argsort(keys, kind="stable")
    assert np.array_equal(np.diff(arrays[0]), np.bincount(keys, minlength=size))
    assert np.array_equal(arrays[1], values[order])
    assert np.array_equal(arrays[2], weights[order])


def stored(src, dst, weights, vertex_of=None):
    store = ArcStore(3)
    EdgeMap(Graph.from_edges(src, dst, weights, layout="coo")).over_all(store, 3)
    store.seal(vertex_of)
    return store


@pytest.mark.parametrize("shape", ["even", "grouped", "hub", "wide ids"])
def test_arcs_keep_their_order_across_stages(shape):
    size = 17_000_000 if shape == "wide ids" else 60_000
    keys, values = random_edges(1, size, ARCS)
    if shape == "grouped":
        keys.sort()
    if shape == "hub":
        keys[values % 4 > 0] = size - 1
    weights = np.arange(ARCS, dtype=float)
    arrays = compress(stored(keys, values, weights), size, False, 3)
    assert_grouped(arrays, size, keys, values, weights)


def test_coo_is_whole_across_stages():
    given = *random_edges(2, 1000, ARCS), np.arange(ARCS, dtype=float)
    assert all(map(np.array_equal, stored(*given).to_coo(3), given))


@pytest.mark.parametrize("numbering", ["gaps", "shuffled", "words swapped", "aliases"])
def test_codes_become_vertices_however_they_are_numbered(numbering, kernel):
    random = np.random.default_rng(3)
    codes = np.flatnonzero(random.random(9000) < 0.6) if numbering == "gaps" else np.arange(9000)
    vertices = {
        "gaps": np.arange(len(codes)),
        "shuffled": random.permutation(9000),
        "words swapped": np.r_[32:64, 0:32, 64:9000],
        "aliases": np.arange(9000) // 2,
    }[numbering]
    vertex_of = np.full(9500, -1, np.int32)
    vertex_of[codes] = vertices
    src, dst = codes[random_edges(4, len(codes), 40_000)]
    weights, size = np.arange(40_000.0), vertices.max() + 1
    arrays = compress(stored(src, dst, weights, vertex_of), size, True, 3)
    assert_grouped(arrays, size, vertex_of[dst], vertex_of[src], weights)


def test_codes_in_order_may_follow_a_few_aliases(kernel):
    aliases = np.random.default_rng(5).permutation(9000)[:1000]
    vertex_of = np.r_[aliases, np.arange(9000)].astype(np.int32)
    src, dst = 1024 + random_edges(6, 8976, 40_000)
    # Some segments have a single code from before the order starts, and most have none.
    src[100], dst[10_000], src[20_000], dst[30_000] = 0, 999, 1000, 1023
    weights = np.arange(40_000.0)
    arrays = compress(stored(src, dst, weights, vertex_of), 9000, False, 3)
    assert_grouped(arrays, 9000, vertex_of[src], vertex_of[dst], weights)


PEAK = """
import re, sys, pcgraph
peak = lambda: 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
pcgraph.read_graph(sys.argv[1], threads=2)
print(peak())
"""


def test_the_store_and_the_graph_are_never_both_whole(tmp_path):
    peaks = []
    for arcs in (2 * ARCS, 6 * ARCS):
        path = tmp_path / "graph.el"
        pcgraph.generate.write("rmat", path, scale=12, num_edges=arcs, seed=1)
        peaks.append(int(run_python("-c", PEAK, path).out))
    path.unlink()
    assert peaks[1] - peaks[0] < 9 * 4 * ARCS  # Both together would take 10 bytes an arc.
