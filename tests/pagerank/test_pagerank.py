import pickle
import re
import subprocess

import networkx as nx
import numpy as np
import pytest

import pcgraph
from pcgraph import Graph, GraphWarning
from pcgraph.pagerank._layouts import Push
from pcgraph.pagerank._links import prepare
from support import SAMPLES, random_edges, run_python

FORMATS = ["auto", "csc", "csr", "coo"]


def both_graphs(seed, n, m, undirected=False, layout="csr"):
    src, dst = random_edges(seed, n, m)
    weights = np.random.default_rng(seed).integers(0, 4, m) * 0.7
    theirs = nx.MultiGraph() if undirected else nx.MultiDiGraph()
    theirs.add_nodes_from(range(n))
    theirs.add_weighted_edges_from(zip(src.tolist(), dst.tolist(), weights, strict=True))
    ours = Graph.from_edges(src, dst, weights, num_vertices=n, undirected=undirected, layout=layout)
    return ours, theirs


def networkx_scores(graph, **options):
    return list(nx.pagerank(graph, tol=1e-16, max_iter=2000, **options).values())


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("undirected", [False, True])
def test_scores_agree_with_networkx(format, weighted, undirected, threads):
    ours, theirs = both_graphs(1, 60, 130, undirected)
    ranks = pcgraph.pagerank(
        ours, format=format, weighted=weighted, tolerance=1e-14, threads=threads
    )
    expected = networkx_scores(theirs, weight="weight" if weighted else None)
    np.testing.assert_allclose(ranks.scores, expected, rtol=0, atol=1e-13)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("weighted", [False, True])
def test_a_graph_of_many_blocks_agrees_with_a_plain_product(format, layout, weighted):
    n = 70_000
    src, dst = random_edges(2, n, 600_000)
    src, weights = src**2 // n, np.random.default_rng(2).random(len(src))
    graph = Graph.from_edges(src, dst, weights, num_vertices=n, layout=layout)
    weights = weights if weighted else np.ones(len(src))
    strengths, scores = np.bincount(src, weights, n), np.full(n, 1 / n)
    for _ in range(3):
        sums = np.bincount(dst, scores[src] * weights / strengths[src], n)
        scores = 0.85 * (sums + scores[strengths == 0].sum() / n) + 0.15 / n
    ranks = pcgraph.pagerank(graph, format=format, weighted=weighted, iterations=3, threads=3)
    np.testing.assert_allclose(ranks.scores, scores, rtol=1e-12)


@pytest.mark.parametrize("weighted", [False, True])
def test_a_hub_may_span_parts_and_a_part_many_sources(weighted, threads):
    n = 300_000
    src, dst = np.r_[np.full(n, 77), 0:n], random_edges(8, n, 2 * n)[0]
    weights = np.random.default_rng(8).random(2 * n) if weighted else np.ones(2 * n)
    graph = Graph.from_edges(src, dst, weights)
    ranks = pcgraph.pagerank(graph, weighted=weighted, iterations=1, threads=threads)
    sums = np.bincount(dst, weights / np.bincount(src, weights)[src] / n, n)
    np.testing.assert_allclose(ranks.scores, 0.85 * sums + 0.15 / n, rtol=1e-12)


@pytest.mark.parametrize("format", ["auto", "csc"])
@pytest.mark.parametrize("skew", [1, 4])
def test_bits_do_not_depend_on_the_thread_count(format, skew):
    src, dst = (90_000 * (np.array(random_edges(3, 90_000, 700_000)) / 90_000) ** skew).astype(int)
    graph = Graph.from_edges(src, dst, np.random.default_rng(3).random(len(src)))
    runs = [pcgraph.pagerank(graph, format=format, weighted=True, threads=t) for t in (1, 2, 12)]
    assert len({(run.scores.tobytes(), run.residuals.tobytes()) for run in runs}) == 1


@pytest.mark.parametrize("skew", [1, 6])
def test_personalization_and_start_follow_the_vertices_into_packed_order(skew, threads):
    n, chance = 70_001, np.random.default_rng(6)
    src, dst = chance.permutation(n)[(n * chance.random((2, 600_000)) ** skew).astype(int)]
    graph = Graph.from_edges(src, dst, num_vertices=n)
    assert (prepare(graph, "auto", threads).renumbering is None) == (skew == 1)
    jumps, start = chance.dirichlet(np.ones(n), 2)
    degrees, scores = np.bincount(src, minlength=n), start
    for _ in range(3):
        sums = np.bincount(dst, scores[src] / degrees[src], n)
        scores, before = 0.85 * sums + (0.85 * scores[degrees == 0].sum() + 0.15) * jumps, scores
    ranks = pcgraph.pagerank(graph, personalize=jumps, start=start, iterations=3, threads=threads)
    np.testing.assert_allclose(ranks.scores, scores, rtol=1e-11)
    assert ranks.residuals[-1] == pytest.approx(abs(scores - before).sum())


@pytest.mark.parametrize("layout", ["csr", "coo"])
@pytest.mark.parametrize("threads", [1, 2, 5, 12])
@pytest.mark.parametrize("skew", [1, 5])
def test_own_sums_and_atomic_adds_together_take_each_arc_once(layout, threads, skew):
    """Two threads have their own sums for every vertex, and more threads only for some."""
    n, chance = 50_003, np.random.default_rng(9)
    src, dst = chance.permutation(n)[(n * chance.random((2, 400_001)) ** skew).astype(int)]
    push = Push(Graph.from_edges(src, dst, num_vertices=n, layout=layout), threads, packed=True)
    sums = np.empty(n)
    for amounts in chance.integers(1, 100, (2, n)).astype(float):
        push.spread(amounts, sums)
        assert sums[push.sum_positions].tolist() == np.bincount(dst, amounts[src], n).tolist()


def test_the_locked_yardstick_adds_every_contribution():
    src, dst = random_edges(4, 50, 200_000)
    sums = np.zeros(50)
    Push(Graph.from_edges(src, dst), 12, locked=True).spread(np.ones(50), sums)
    assert sums.tolist() == np.bincount(dst).tolist()


def test_personalization_agrees_with_networkx():
    ours, theirs = both_graphs(5, 60, 90)
    ranks = pcgraph.pagerank(ours, personalize={3: 1, 40: 2.5}, tolerance=1e-14)
    expected = networkx_scores(theirs, weight=None, personalization={3: 1, 40: 2.5})
    np.testing.assert_allclose(ranks.scores, expected, rtol=0, atol=1e-13)


def test_a_warm_start_converges_at_once():
    graph, _ = both_graphs(6, 60, 200)
    first = pcgraph.pagerank(graph)
    assert first.iterations > 10
    assert pcgraph.pagerank(graph, start=first.scores * 7).iterations == 1


@pytest.mark.parametrize("damping", [0, 0.5, 0.999])
def test_the_default_cap_is_enough_for_the_slowest_graph(damping):
    assert pcgraph.pagerank(Graph.from_edges([0, 1], [1, 0]), damping=damping, start=0).converged


def test_a_cap_warns_and_keeps_the_scores():
    with pytest.warns(GraphWarning, match="did not converge in 2 iterations"):
        ranks = pcgraph.pagerank(both_graphs(7, 60, 200)[0], max_iterations=2)
    assert (ranks.converged, ranks.scores.sum()) == (False, pytest.approx(1))


def test_top_breaks_ties_by_id_and_survives_pickling():
    ranks = pcgraph.pagerank(Graph.from_edges([5, 5], [900, 7], num_vertices=1000))
    assert [id_ for id_, _ in pickle.loads(pickle.dumps(ranks)).top(4)] == [7, 900, 0, 1]
    assert len(ranks.top(5000)) == 1000


@pytest.mark.parametrize("count", [1, 7, 70_000])
def test_top_of_many_tied_scores_is_that_of_a_full_sort(count):
    scores = np.random.default_rng(1).geometric(0.7, 200_000).astype(float)
    ranks = pcgraph.PageRank(np.arange(len(scores)), scores, np.empty(0), True, 0)
    expected = np.argsort(-scores, kind="stable")[:count]
    assert [id_ for id_, _ in ranks.top(count)] == expected.tolist()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"damping": 1.5}, "damping"),
        ({"damping": 1}, "max_iterations"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"personalize": 9}, "vertex 9 is not in the graph"),
        ({"personalize": {0: 0}}, "not all zero"),
        ({"weighted": True}, "from 1 to 0 is negative"),
        ({"format": "cs"}, "Did you mean"),
    ],
)
def test_bad_arguments_name_their_cause(options, words):
    with pytest.raises(ValueError, match=words):
        pcgraph.pagerank(Graph.from_edges([0, 1], [1, 0], [1, -1]), **options)


def test_an_infinite_weight_is_refused():
    with pytest.raises(ValueError, match="infinity"):
        pcgraph.pagerank(Graph.from_edges([0], [1], [np.inf]), weighted=True)


def test_the_command_writes_its_results_at_a_cap_and_exits_3(cli):
    result = cli("pagerank", SAMPLES / "social.el", "--max-iterations", 2, "-o", "out", "-v")
    assert result.status == 3
    assert "warning: PageRank did not converge" in result.err
    assert re.search(r"iteration 2: residual error=\S+ xnorm=1 time=\S+ seconds", result.err)
    assert np.loadtxt("out")[:, 1].sum() == pytest.approx(1)


def test_a_fixed_number_of_iterations_exits_0(cli):
    assert (
        cli("pagerank", SAMPLES / "social.el", "--iterations", 2, "--json").json["iterations"] == 2
    )


def test_with_no_file_the_module_runs_the_built_in_graph_without_a_warning():
    result = run_python("-m", "pcgraph.pagerank", "--format", "csc", stdin=subprocess.DEVNULL)
    assert result.status == 0
    assert "built-in" in result.out
    assert "arning" not in result.err


def test_the_function_is_not_hidden_by_its_package():
    code = "import pcgraph.pagerank, pcgraph; print(callable(pcgraph.pagerank))"
    assert run_python("-c", code).out == "True\n"
