import numpy as np
import pytest
from unionfind.oracle import scipy_labels

import pcgraph
from pcgraph._io.reader.parser._arrays import feed_arrays
from pcgraph._io.reader.parser._sink import Direction, Sink
from pcgraph._io.reader.sources._text import MappedText
from pcgraph.ids._table import IdTable
from pcgraph.unionfind._labelling import label_trees
from pcgraph.unionfind._policy import choose_policy
from pcgraph.unionfind._streaming import StreamingUnionFind
from support import random_edges


def feed(stages, threads, between=lambda sets: None, **variant):
    """Stream (size, src, dst) stages as the reader would, check the sets, and count the dropped."""
    sets = StreamingUnionFind(choose_policy(**variant))
    sink = Sink(IdTable(threads, 0), sets, threads, False, None)
    for size, src, dst in stages:
        sink.table.declare(0, size)
        sink.make_room()
        feed_arrays(sink, src, dst, None, Direction.ONE_WAY, 0)
        between(sets)
    _, sources, targets = zip(*stages, strict=True)
    expected = scipy_labels(size, np.concatenate(sources), np.concatenate(targets))
    assert np.array_equal(label_trees(sets.parents, size, None, False, threads)[0], expected)
    return sets.dropped


def giant_with_a_fringe(seed, first, core, fringe, num_edges):
    """A dense core, and rare edges that bring in vertices from beyond it."""
    src, dst = random_edges(seed, core, num_edges)
    rare = random_edges(seed + 1, core + fringe, len(src[::101]))
    src[::101], dst[::101] = rare
    return src + first, dst + first


@pytest.mark.parametrize(
    "variant", [{}, {"union_find": "serial"}, {"linking": "random", "path_compression": "none"}]
)
def test_edges_inside_the_giant_are_dropped_and_those_that_leave_it_are_not(variant, threads):
    src, dst = giant_with_a_fringe(1, 7, 3000, 9000, 700_001)
    assert feed([(12_007, src, dst)], threads, **variant) > 200_000


def test_what_is_known_survives_growth(threads):
    stages = [
        (size, *giant_with_a_fringe(size, 0, 2000, size - 2000, 150_000))
        for size in (2500, 2600, 5001, 40_000)
    ]
    assert feed(stages, threads) > 100_000


def test_filter_moves_to_a_new_giant_without_confusing_it_with_the_old():
    old, new = random_edges(1, 1000, 200_000), random_edges(2, 1000, 200_000) + 1000
    bridge = np.array([[500], [1500]])
    assert feed([(2001, *old), (2001, *new), (2001, *bridge)], 1) > 300_000


def giant_with_leaves(seed, first, core, leaves):
    """A dense core; then edges that each hang one new vertex on it, from either end."""
    src, dst = random_edges(seed, core, 300_000)
    stems = np.array([random_edges(seed + 1, core, leaves)[0], core + np.arange(leaves)])
    stems[:, ::2] = stems[::-1, ::2].copy()
    return np.hstack([[src, dst], stems]) + first


def test_leaves_reach_the_forest_only_when_it_is_read():
    joins = []

    def count_joins(sets):
        joins.append(sets.joins)
        assert len(sets.parents) == 9000
        joins.append(sets.joins)

    feed([(9000, *giant_with_leaves(1, 0, 1000, 5000))], 1, count_joins)
    assert joins == [999, 5999]


def test_leaves_stay_with_their_giant_when_the_filter_moves_on(threads):
    stages = [(18_000, *giant_with_leaves(k, 6000 * k, 1000, 4321)) for k in range(3)]
    assert feed(stages, threads) > 200_000


def test_leaves_survive_when_there_is_no_more_room_for_bitmaps():
    def outgrow(sets):
        sets.reserve(9000, 1 << 18)
        assert sets.dropped == 0

    feed([(9000, *giant_with_leaves(1, 0, 1000, 5000))], 1, outgrow)


@pytest.mark.parametrize("edges_per_vertex", [0.6, 1, 2])
def test_sparse_random_graph_whose_giant_forms_while_it_is_read(edges_per_vertex, threads):
    size = 300_000
    feed([(size, *random_edges(3, size, int(size * edges_per_vertex)))], threads)


def test_lattice_in_row_order_is_not_filtered():
    cells = np.arange(400 * 399)
    src, dst = cells.repeat(2), np.column_stack((cells + 1, cells + 400)).ravel()
    assert feed([(400 * 400, src, dst)], 1) == 0


def test_every_id_of_a_filtered_file_is_a_vertex(tmp_path, monkeypatch, threads, kernel):
    monkeypatch.setattr(MappedText, "window_bytes", 1 << 20)  # Workers pool between windows.
    src, dst = 3 * np.array(giant_with_a_fringe(5, 0, 3000, 90_000, 600_000))
    src[300_000:400_000].sort()
    src[-5], dst[-5] = 1, 1
    path = tmp_path / "graph.el"
    path.write_text("".join(map("{} {}\n".format, src.tolist(), dst.tolist())))
    parts = pcgraph.connected_components(path, threads=threads)
    ids, ends = np.unique([src, dst], return_inverse=True)
    assert np.array_equal(parts.ids, ids)
    assert np.array_equal(parts.labels, scipy_labels(len(ids), *ends.reshape(2, -1)))
