import itertools
import pickle
from collections import Counter

import numpy as np
import pytest
import scipy.sparse
import scipy.stats
from scipy.sparse.csgraph import connected_components

from pcgraph import Graph
from pcgraph.maze import generate
from support import random_edges

ALGORITHMS = ["kruskal", "racing", "wilson"]
SIZES = [(1, 1), (1, 300), (300, 1), (2, 2), (3, 3), (17, 5), (129, 130), (2, 257)]


def mix(words):
    words = (words ^ words >> 30) * 0xBF58476D1CE4E5B9
    words = (words ^ words >> 27) * 0x94D049BB133111EB
    return words ^ words >> 31


def draws(seed, walls):
    """The top half of SplitMix64's output number `wall`, as docs/algorithms.md defines it."""
    step = 0x9E3779B97F4A7C15
    key = mix(mix(np.array([seed], np.uint64)) + step)
    return mix(key + (walls.astype(np.uint64) + 1) * step) >> 32


def plain_kruskal(cells, walls, pairs, seed):
    parent, passages = list(range(cells)), set()

    def root(cell):
        while parent[cell] != cell:
            parent[cell] = parent[parent[cell]]
            cell = parent[cell]
        return cell

    for a, b in pairs[np.lexsort((walls, draws(seed, walls)))].tolist():
        if root(a) != root(b):
            parent[root(a)] = root(b)
            passages.add((min(a, b), max(a, b)))
    return passages


def lattice(width, height):
    cells = np.arange(width * height).reshape(height, width)
    west, north = cells[:, :-1].ravel(), cells[:-1].ravel()
    pairs = np.column_stack([np.r_[west, north], np.r_[west + 1, north + width]])
    return np.r_[2 * west, 2 * north + 1], pairs


def connected_graph(cells, extra):
    order = np.random.default_rng(cells).permutation(cells)
    src, dst = random_edges(cells, cells, extra)
    return np.r_[order[1:], src, dst[:9]], np.r_[order[:-1], dst, src[:9]]


def passages_of(maze):
    return set(map(tuple, maze.edges.tolist()))


def assert_spans(maze, cells, allowed=None):
    assert maze.edges.shape == (cells - 1, 2)
    matrix = scipy.sparse.coo_array((np.ones(cells - 1), maze.edges.T), (cells, cells))
    assert connected_components(matrix, directed=False)[0] == 1
    assert allowed is None or passages_of(maze) <= set(map(tuple, np.sort(allowed).tolist()))


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_maze_spans_its_lattice(algorithm, size):
    maze = generate(*size, seed=3, algorithm=algorithm, threads=3)
    assert_spans(maze, size[0] * size[1], lattice(*size)[1])


@pytest.mark.parametrize("cells", [1, 2, 3, 4, 501, 1000])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_maze_spans_a_complete_graph(algorithm, cells):
    assert_spans(generate(complete=cells, seed=3, algorithm=algorithm, threads=3), cells)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_maze_spans_a_graph_with_loops_and_repeats(algorithm, threads):
    src, dst = connected_graph(3000, 40_000)
    maze = generate(graph=Graph.from_edges(src, dst), algorithm=algorithm, seed=1, threads=threads)
    assert_spans(maze, 3000, np.column_stack([src, dst]))


@pytest.mark.parametrize("size", [*SIZES, (128, 128), (257, 3), (260, 258), (385, 129)])
def test_kruskal_on_a_lattice_equals_plain_serial_kruskal(size):
    seed = 2**64 - size[0]
    expected = plain_kruskal(size[0] * size[1], *lattice(*size), seed)
    assert passages_of(generate(*size, seed=seed)) == expected


@pytest.mark.parametrize("cells", [7, 400])
def test_kruskal_on_a_complete_graph_equals_plain_serial_kruskal(cells):
    walls = np.arange(cells * (cells - 1) // 2)
    pairs = np.column_stack([walls % cells, (walls % cells + 1 + walls // cells) % cells])
    assert passages_of(generate(complete=cells, seed=5)) == plain_kruskal(cells, walls, pairs, 5)


def test_kruskal_on_a_graph_equals_plain_serial_kruskal():
    # The tail needs its heaviest walls, long after the first band has spanned the clique.
    edges = [*itertools.combinations(range(300), 2), *itertools.pairwise(range(299, 400))]
    arcs = np.array(sorted([*edges, *(edge[::-1] for edge in edges)]))
    walls = np.flatnonzero(arcs[:, 0] < arcs[:, 1])
    maze = generate(graph=Graph.from_edges(*np.array(edges).T), seed=5)
    assert passages_of(maze) == plain_kruskal(400, walls, arcs[walls], 5)


@pytest.mark.parametrize("space", [{"width": 700, "height": 500}, {"complete": 1500}])
def test_kruskal_gives_one_maze_for_a_seed_at_any_thread_count(space, threads):
    edges = generate(**space, seed=9, threads=threads).edges
    assert np.array_equal(edges, generate(**space, seed=9, threads=1).edges)
    assert not np.array_equal(edges, generate(**space, seed=10, threads=threads).edges)


@pytest.mark.parametrize(
    "variant",
    [
        {"union_find": "serial"},
        {"union_find": "global-lock", "path_compression": "full"},
        {"union_find": "hand-over-hand", "path_compression": "constrained:3"},
        {"union_find": "lock-free", "linking": "random", "path_compression": "two-try"},
        {"union_find": "rem"},
    ],
)
def test_twelve_racing_threads_make_a_perfect_maze(variant):
    assert_spans(generate(400, 300, algorithm="racing", threads=12, **variant), 120_000)


def test_racing_goes_on_past_its_first_window_and_stops_when_the_tree_is_whole():
    assert_spans(generate(600, 600, algorithm="racing", threads=1), 360_000)
    assert_spans(generate(complete=100_000, algorithm="racing"), 100_000)  # Five billion walls.


def test_racing_shuffles_well_enough_to_have_kruskals_share_of_dead_ends():
    def dead_ends(algorithm):
        edges = generate(300, 300, seed=1, algorithm=algorithm, threads=1).edges
        return np.mean(np.bincount(edges.ravel()) == 1)

    assert dead_ends("racing") == pytest.approx(dead_ends("kruskal"), abs=0.005)


def chance_of_uniform(trees, samples, **options):
    counts = Counter(
        frozenset(passages_of(generate(seed=seed, threads=1, **options))) for seed in range(samples)
    )
    assert len(counts) == trees
    return scipy.stats.chisquare(list(counts.values())).pvalue


def test_wilson_is_uniform_over_the_192_trees_of_a_3_by_3_lattice():
    assert chance_of_uniform(192, 12_000, width=3, height=3, algorithm="wilson") > 0.01


def test_kruskal_is_not_uniform():
    assert chance_of_uniform(192, 12_000, width=3, height=3) < 0.01


def test_wilson_is_uniform_on_other_spaces():
    assert chance_of_uniform(16, 2000, complete=4, algorithm="wilson") > 0.01
    triangle_with_a_repeat = Graph.from_edges([0, 0, 0, 1, 2], [1, 1, 1, 2, 0])
    assert chance_of_uniform(3, 300, graph=triangle_with_a_repeat, algorithm="wilson") > 0.01


def test_the_solution_follows_passages_from_corner_to_corner():
    maze = generate(30, 20, seed=1)
    route = maze.solve()
    assert (route[0], route[-1], len(set(route))) == (0, 599, len(route))
    assert {tuple(sorted(step)) for step in itertools.pairwise(route)} <= passages_of(maze)


def test_a_maze_is_an_undirected_graph_and_survives_pickling():
    maze = pickle.loads(pickle.dumps(generate(5, 4, seed=1)))
    graph = maze.to_graph()
    assert (graph.num_vertices, graph.num_edges, graph.num_arcs) == (20, 19, 38)
    assert set(zip(*scipy.sparse.triu(graph.to_scipy()).coords, strict=True)) == passages_of(maze)
    assert repr(maze) == "<Maze: 5 × 4, 20 cells, seed 1>"


def test_a_drawn_seed_makes_the_maze_again():
    maze = generate(9, 9)
    assert np.array_equal(maze.edges, generate(9, 9, seed=maze.seed).edges)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs one space"),
        ({"width": 3, "height": 3, "complete": 4}, "needs one space"),
        ({"width": 3}, "both a width and a height"),
        ({"width": 0, "height": 3}, "width must be at least 1"),
        ({"width": 2**16, "height": 2**15}, "cells must be at most"),
        ({"complete": 0}, "cells must be at least 1"),
        ({"complete": 100_000}, "use the racing or wilson"),
        ({"complete": 3, "union_find": "rem"}, "does not apply to the kruskal"),
        ({"complete": 3, "delimiter": ","}, "how to read a graph"),
        ({"graph": Graph.from_edges([0, 3], [1, 4])}, "has 3 components"),
        ({"graph": Graph.from_edges([], [])}, "has 0 components"),
    ],
)
def test_what_cannot_be_a_maze_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        generate(**options)
