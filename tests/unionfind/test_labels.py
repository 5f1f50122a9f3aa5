import numpy as np
from unionfind.oracle import scipy_labels

from pcgraph.unionfind._labelling import label_trees


def test_codes_in_any_order_with_gaps_are_labelled_by_vertex(threads):
    rng = np.random.default_rng(5)
    codes, n = 150_000, 100_000
    code_of = rng.permutation(codes)[:n]
    vertex_of = np.full(codes, -1, np.int32)
    vertex_of[code_of] = np.arange(n)
    used = np.sort(code_of)
    # Each used code hangs under an earlier one, or is a root.
    above = np.where(rng.random(n) < 0.1, used, used[(rng.random(n) * np.arange(n)).astype(int)])
    parents = np.arange(codes, dtype=np.int32)
    parents[used] = above

    labels, sizes, smallest = label_trees(parents, n, vertex_of, True, threads)

    expected = scipy_labels(n, vertex_of[used], vertex_of[above])
    assert np.array_equal(labels, expected)
    assert np.array_equal(sizes, np.bincount(expected))
    assert np.array_equal(smallest, np.unique(expected, return_index=True)[1])
