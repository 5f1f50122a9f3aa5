"""The options that change a graph, against plain Python: for every source, job and way to run."""

import itertools
import random
import warnings
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from launching import needs_mpi, on_ranks

import pcgraph
from pcgraph._engines.spill import _merging, _reading
from pcgraph._jobs import JOBS
from pcgraph.core.relax import Relax
from pcgraph.graph import _opening
from support import arcs_of

MERGES = {"min": min, "max": max, "sum": sum}
EVERY_CHOICE = [
    {name: value for choice in choices for name, value in choice.items()}
    for choices in itertools.product(
        [{}, {"min_weight": 2}],
        [{}, {"reverse": True}],
        [{}, {"undirected": True}],
        [{}, {"simplify": True}, *({"simplify": True, "repeats": how} for how in ("max", "sum"))],
        [{}, {"largest_component": True}],
    )
]
ALL_AT_ONCE = {"min_weight": 2, "reverse": True, "simplify": True, "largest_component": True}


def random_rows(seed, spell=int, count=150):
    """Three clusters, with loops, repeats, opposite arcs and weights that add up exactly."""
    rng = random.Random(seed)
    clusters = rng.choices([range(0, 27, 3), range(1, 36, 3), range(2, 20, 3)], k=count)
    return [(*map(spell, rng.choices(each, k=2)), rng.randint(1, 12) / 4) for each in clusters]


def changed(rows, min_weight=0, reverse=False, undirected=False, repeats="min", **switches):
    """Return the ids and the edges."""
    ids = {end for row in rows for end in row[:2]}
    edges = [(v, u, w) if reverse else (u, v, w) for u, v, w in rows if w >= min_weight]
    if switches.get("simplify"):
        groups = {}
        for u, v, w in edges:
            groups.setdefault((v, u) if undirected and v < u else (u, v), []).append(w)
        edges = [(u, v, MERGES[repeats](each)) for (u, v), each in groups.items() if u != v]
    if switches.get("largest_component"):
        graph = nx.Graph(edge[:2] for edge in edges)
        graph.add_nodes_from(ids)
        ids = max(sorted(nx.connected_components(graph), key=min), key=len)
        edges = [edge for edge in edges if edge[0] in ids]
    return sorted(ids), edges


def facts_of(graph):
    return graph.ids.tolist(), graph.num_edges, graph.directed, arcs_of(graph)


def expected_facts(rows, options):
    ids, edges = changed(rows, **options)
    mirrors = [(v, u, w) for u, v, w in edges if u != v and options.get("undirected")]
    return ids, len(edges), not options.get("undirected"), sorted(edges + mirrors)


def as_text(rows):
    return "source,target,weight\n" + "".join(f"{u},{v},{w}\n" for u, v, w in rows)


def flags_of(options):
    words = ([f"--{name.replace('_', '-')}", value] for name, value in options.items())
    return [word for pair in words for word in pair if word is not True]


@pytest.mark.parametrize("kind", ["text", "names", "rows", "csr", "csc", "coo", "pcg"])
def test_every_choice_of_options_on_every_source(kind, save, tmp_path, cut_into, monkeypatch):
    rows = random_rows(len(kind), "v{}".format if kind == "names" else int)
    source = rows if kind == "rows" else save(as_text(rows), "g.csv")
    if kind == "pcg":
        pcgraph.write_graph(rows, source := tmp_path / "g.pcg")
    elif kind in ("csr", "csc", "coo"):
        source = pcgraph.read_graph(rows, layout=kind)
    cut_into(1024, 256)
    monkeypatch.setattr(_opening, "ARCS_PER_WINDOW", 40)
    layouts = itertools.cycle(["csr", "csc", "coo"])
    for options, layout, threads in zip(EVERY_CHOICE, layouts, itertools.cycle([1, 3])):
        graph = pcgraph.read_graph(source, layout=layout, threads=threads, **options)
        assert (graph.layout, facts_of(graph)) == (layout, expected_facts(rows, options)), options


def test_batches_longer_than_a_buffer_are_changed_whole(threads):
    rows, options = random_rows(1, count=9000), {"min_weight": 2, "reverse": True}
    for more in ({}, {"undirected": True}):
        for source in (rows, pcgraph.read_graph(rows, layout="coo")):
            graph = pcgraph.read_graph(source, threads=threads, **options, **more)
            assert facts_of(graph) == expected_facts(rows, options | more)


def test_streamed_batches_are_changed(save):
    rows = random_rows(2)
    for options in EVERY_CHOICE[::3]:
        batches = pcgraph.read_edges(save(as_text(rows)), **options)
        arcs = [arc for b in batches for arc in zip(b.src, b.dst, b.weights, strict=True)]
        assert sorted(arcs) == expected_facts(rows, options)[3], options


def test_a_range_of_a_reversed_graph_has_the_arcs_out_of_it():
    batches, graph = [], pcgraph.read_graph([(0, 1), (1, 2)])
    pcgraph.edgemap(graph, batches.append, vertex_range=range(1, 2), reverse=True)
    assert [(batch.src.tolist(), batch.dst.tolist()) for batch in batches] == [([1], [0])]


# What each job needs beside the graph. Vertex 4 is in the largest component.
JOB_WORDS = {
    "sssp": ["--source", 4],
    "distances": ["--source", 4],
    "communities": ["--seed", 1, "--weighted"],
    "pagerank": ["--weighted"],
    "order": ["--condense"],
    "maze": ["--seed", 1, "--graph"],
    "life": ["--live", 4, "--live", 7, "--live", 10, "--generations", 2, "--graph"],
}


@pytest.mark.parametrize("job", sorted(JOBS.keys() - {"generate", "puzzle", "link"}))
@pytest.mark.parametrize(
    "options",
    [ALL_AT_ONCE, {"undirected": True, "simplify": True, "repeats": "sum"}, {"reverse": True}],
    ids=["all", "summed", "reversed"],
)
def test_a_job_answers_as_for_the_changed_graph(job, options, cli, save):
    rows = random_rows(3)
    if job == "maze":  # It takes only a connected graph.
        options = {**options, "largest_component": True}
    ids, edges = changed(rows, **options)
    # Simplifying also sorts, which decides ties.
    save(as_text(sorted(edges) if "simplify" in options else edges), "changed.csv")
    save(as_text(rows), "g.csv")
    save("\n".join(map(str, ids)), "ids.txt")
    words = [job, "--json", "--threads", 1, *JOB_WORDS.get(job, [])]
    kept = ["--vertices", "ids.txt", *["--undirected"] * ("undirected" in options)]
    got = cli(*words, "g.csv", *flags_of(options), "-o", "got.csv").json
    expected = cli(*words, "changed.csv", *kept, "-o", "expected.csv").json
    assert got | {"options": None} == expected | {"options": None}
    assert Path("got.csv").read_text() == Path("expected.csv").read_text()


@pytest.mark.parametrize("algorithm", ["auto", "union-find", "afforest", "label-propagation"])
def test_components_count_light_edges_unless_the_graph_is_rebuilt(algorithm):
    rows = random_rows(4, count=40)
    for options, source in zip(
        EVERY_CHOICE, itertools.cycle([rows, pcgraph.read_graph(rows), rows])
    ):
        parts = pcgraph.connected_components(source, algorithm=algorithm, **options)
        ids, edges = changed(rows, **options)
        graph = nx.Graph(edge[:2] for edge in edges)
        graph.add_nodes_from(ids)
        groups = [set(parts.members(label).tolist()) for label in range(parts.count)]
        assert groups == sorted(nx.connected_components(graph), key=min)
        is_rebuilt = "simplify" in options or "largest_component" in options
        assert parts.num_edges == len(edges if is_rebuilt else rows)


def test_the_sum_of_repeats_with_no_weights_is_their_count():
    pairs = [row[:2] for row in random_rows(5)]
    counts = sorted((u, v, count) for (u, v), count in Counter(pairs).items() if u != v)
    graph = pcgraph.read_graph(pairs, simplify=True, repeats="sum", weighted=True)
    assert arcs_of(graph) == counts
    assert not pcgraph.read_graph(pairs, simplify=True, repeats="max").weighted


def test_a_negative_weight_that_is_dropped_stops_no_search(save):
    path = save("source,target,weight\na,b,-1\na,c,2\nc,b,3\n")
    for source in (path, pcgraph.read_graph(path)):
        assert pcgraph.shortest_paths(source, "a", min_weight=0)["b"] == 5


def test_a_matrix_of_lengths_is_changed_too(tmp_path):
    matrix = np.array([[0, 1, 5], [0, 0, 1], [0, 0, 0]], float)
    assert pcgraph.shortest_paths(matrix, 0, min_weight=2)[2] == 5
    assert pcgraph.shortest_paths(matrix, 2, reverse=True)[0] == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"min_weight": 1}, "weights"),
        ({"min_weight": float("nan")}, "min_weight must be a number"),
        ({"min_weight": "1"}, "min_weight must be a number"),
        ({"repeats": "sum"}, "goes with simplify"),
        ({"simplify": True, "repeats": "mean"}, "min, max, sum"),
    ],
)
def test_options_that_cannot_apply_are_refused(options, cause):
    for source in ([(0, 1)], pcgraph.read_graph([(0, 1)])):
        with pytest.raises(ValueError, match=cause):
            pcgraph.pagerank(source, **options)


def test_a_graph_with_no_vertices_stays_so():
    empty = pcgraph.Graph.from_edges([], [], [])
    assert pcgraph.read_graph(empty, undirected=True, **ALL_AT_ONCE).num_vertices == 0


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_edges_listed_both_ways_are_pointed_out_where_repeats_matter(layout, cli, save):
    once = [(v, (7 * v + 1) % 500) for v in range(500)]
    twice = once + [(v, u) for u, v in once]
    with pytest.warns(pcgraph.GraphWarning, match="simplify=True"):
        pcgraph.read_graph(twice, undirected=True, layout=layout)
    with warnings.catch_warnings(action="error"):
        pcgraph.read_graph(twice, layout=layout)
        pcgraph.read_graph(twice, undirected=True, simplify=True, layout=layout)
        pcgraph.read_graph(twice[:900], undirected=True, layout=layout)
        pcgraph.read_graph([(1, 1), (2, 2)], undirected=True, layout=layout)
    path = save("".join(f"{u} {v}\n" for u, v in twice))
    looped = save(path.read_text() + "3 3\n", "looped.txt")

    def warns(*words):
        return "--simplify" in cli(*words, "--undirected").err

    assert warns("convert", path, "-o", "g.pcg")
    assert warns("convert", path, "-o", "g.csv")
    assert warns("pagerank", looped)
    assert not (warns("pagerank", path))
    assert not (warns("cc", path))
    assert not (warns("kcore", path))


def test_a_job_that_stores_no_edge_hears_of_doubled_edges_too(threads):
    once = [(f"v{u}", f"v{v}") for u in range(64) for v in range(64, 128)]
    twice = [*once, ("v1", "v1"), *((v, u) for u, v in once)]

    def stream(rows):
        edges = _opening.open_edges(rows, {"undirected": True}, threads, weighted=None)
        return edges.run_counting_repeats(Relax()).num_edges

    assert (stream(once), stream(twice[1:])) == (4096, 8192)
    with pytest.warns(pcgraph.GraphWarning, match="simplify"):
        stream(twice)


def test_info_shows_the_file_and_the_changed_graph(cli, save):
    shown = cli("info", save("from,to\na,b\nb,a\nx,x\n", "g.csv"), "--undirected", "--simplify").out
    assert "g.csv: edge list" in shown
    assert "3 vertices, 1 edge, undirected" in shown


@pytest.mark.parametrize("kind", ["text", "names", "pcg"])
def test_a_graph_that_spills_is_changed_on_disk(kind, cli, save, cut_into, monkeypatch):
    source = save(as_text(random_rows(6, "v{}".format if kind == "names" else int, 400)), "g.csv")
    if kind == "pcg":
        cli("convert", source, "-o", source := "g.pcg")
    choices = EVERY_CHOICE[1 + len(kind) % 3 :: 5]

    def answers(options):
        done = cli("convert", source, *flags_of(options), "-o", "out.pcg")
        ranks = pcgraph.pagerank(source, weighted=True, **options)
        facts = Path("out.pcg").read_bytes(), ranks.ids.tolist(), ranks.num_edges
        return "on disk" in done.err, facts, ranks.scores

    in_memory = list(map(answers, choices))
    monkeypatch.setattr(_reading, "available_memory", lambda: 0)
    monkeypatch.setattr(_reading, "LEAST_RUN_BYTES", 0)
    monkeypatch.setattr(_reading, "LEAST_RUN_BYTES_PER_ID", 0)
    monkeypatch.setattr(_merging, "ARCS_PER_BUCKET", 100)
    monkeypatch.setattr(_opening, "ARCS_PER_WINDOW", 100)
    cut_into(1024, 256)
    for options, (_, facts, scores) in zip(choices, in_memory, strict=True):
        has_spilled, spilled_facts, spilled_scores = answers(options)
        assert has_spilled or (kind, options) == ("pcg", {"reverse": True})
        assert spilled_facts == facts, options
        np.testing.assert_allclose(spilled_scores, scores, rtol=1e-9)


def answers_over(comm, sources):
    found = []
    for turn, (source, start) in enumerate(sources):
        for options in EVERY_CHOICE[turn % 3 :: 3]:
            parts = pcgraph.connected_components(source, comm=comm, threads=1, **options)
            ranks = pcgraph.pagerank(source, weighted=True, comm=comm, threads=1, **options)
            paths = pcgraph.shortest_paths(source, start, comm=comm, threads=1, **options)
            exact = parts.ids, parts.labels, ranks.ids, paths.distances
            counts = parts.num_edges, ranks.num_edges
            found.append(([each.tolist() for each in exact], counts, ranks.scores.tolist()))
    return found


@needs_mpi
def test_ranks_change_a_graph_as_one_process_does(save, tmp_path):
    rows, names = random_rows(3), random_rows(3, "v{}".format)
    pcgraph.write_graph(rows, tmp_path / "g.pcg")
    paths = save(as_text(rows), "g.csv"), tmp_path / "g.pcg"
    sources = [(paths[0], 4), (paths[1], 4), (save(as_text(names), "n.csv"), "v4"), (rows, 4)]
    alone = answers_over(None, sources)
    for theirs in on_ranks(3, answers_over, sources):
        for (*exact, scores), (*expected, expected_scores) in zip(theirs, alone, strict=True):
            assert exact == expected
            np.testing.assert_allclose(scores, expected_scores, rtol=1e-9)
