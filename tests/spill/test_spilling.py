import errno
import os
import resource
import signal
import subprocess
import sys

import numpy as np
import pytest

import pcgraph
from pcgraph import generate
from pcgraph._engines.spill import _merging, _reading, _scratch
from support import child_environment, random_edges, run_python

EDGES = random_edges(1, 200, 3000).T.tolist()
HUB = [(7, head % 200) for head in range(1500)]
SKEWED = [(u**4 // 200**3 * 7 % 200, v) for u, v in EDGES]  # So the sources are packed.


def lines(template, edges=EDGES):
    return "".join(template.format(u, v, w=(u * v) % 7 / 4) for u, v in edges)


TEXTS = {
    "dense": lines("{} {}\n"),
    "gaps": lines("1{:03}0 1{:03}0 {w}\n"),
    "sparse": lines("1{:03}000000007 1{:03}000000007 {w}\n"),
    "names": "from,to,weight\n" + lines("é{},é{},{w}\n"),
    "aliases": lines("{} {}\n") + lines("{}.0 {}\n"),
    "hub": lines("{} {} {w}\n", EDGES + HUB + EDGES),
    "skewed": lines("{}3 {}3 {w}\n", SKEWED),
    "skewed aliases": lines("{} {}\n", SKEWED) + lines("{}.0 {}\n", SKEWED),
}


@pytest.fixture
def no_room(monkeypatch, cut_into, tmp_path):
    """Return a function after which every window of a file becomes a run."""

    def take_the_memory():
        (tmp_path / "scratch").mkdir()
        monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
        monkeypatch.setattr(_reading, "available_memory", lambda: 0)
        monkeypatch.setattr(_reading, "LEAST_RUN_BYTES", 0)
        monkeypatch.setattr(_reading, "LEAST_RUN_BYTES_PER_ID", 0)
        monkeypatch.setattr(_merging, "ARCS_PER_BUCKET", 500)
        cut_into(8192, 1024)

    return take_the_memory


def scores_in(text):
    return {line.split()[0]: float(line.split()[1]) for line in text.splitlines()}


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("kind", TEXTS)
def test_spilled_graph_gives_the_same_scores_and_the_same_file(cli, save, no_room, kind, threads):
    words = [save(TEXTS[kind]), "--threads", threads, *["--undirected"] * (kind == "gaps")]
    weighted = [] if kind == "dense" or "aliases" in kind else ["--weighted"]
    in_memory = cli("pagerank", *words, *weighted, "-o", "-")
    cli("convert", *words, "-o", "expected.pcg")
    no_room()
    spilled = cli("pagerank", *words, *weighted, "-o", "-")
    converted = cli("convert", *words, "-o", "spilled.pcg")
    assert scores_in(spilled.out) == pytest.approx(scores_in(in_memory.out), abs=1e-14, rel=0)
    with open("spilled.pcg", "rb") as ours, open("expected.pcg", "rb") as expected:
        assert ours.read() == expected.read()
    assert "scratch" not in in_memory.err.replace(str(words[0]), "")
    for done in (spilled, converted):
        assert "do not fit in memory" in done.err
        assert " runs\n" in done.err
    assert not os.listdir("scratch")


def test_rows_that_are_parsed_again_keep_their_place_in_a_spilled_file(save, no_room, cut_into):
    """Ids that turn sparse fill the id table in the middle of a window."""
    sources, targets = random_edges(0, 100_000, 200_000)
    sources[60_000:] *= 10**10
    path = save(lines("{} {}\n", zip(sources.tolist(), targets.tolist(), strict=True)))
    pcgraph.write_graph(path, expected := path.with_name("expected.pcg"))
    no_room()
    cut_into(1 << 21, 1 << 17)
    pcgraph.write_graph(path, spilled := path.with_name("spilled.pcg"), threads=3)
    assert spilled.read_bytes() == expected.read_bytes()


@pytest.mark.capped
@pytest.mark.parametrize("options", [[], ["--simplify", "--largest-component"]], ids=str)
def test_short_rows_of_few_vertices_spill_under_a_small_limit(options, save, tmp_path):
    path = save(lines("{} {} {w}\n", random_edges(0, 5000, 10_000).T.tolist()) * 200)
    words = "-m", "pcgraph", "convert", path, "--undirected", "--threads", 2, *options, "--json"
    done = run_python(*words, "-o", tmp_path / "g.pcg", "--memory-limit", "72M")
    assert done.json["vertices"] == pcgraph.read_graph(tmp_path / "g.pcg").num_vertices > 4800
    assert "scratch file" in done.err


def test_weights_that_go_bad_after_a_run_was_written(cli, save, no_room):
    words, negative = (save(TEXTS["hub"] + f"1 2 {w}\n", f"{w}.wel") for w in ("x", -1))
    no_room()
    assert "no weights are written" in cli("convert", words, "-o", "a.pcg").err
    graph = pcgraph.read_graph("a.pcg")
    assert (graph.weighted, graph.num_arcs) == (False, 7501)
    with pytest.raises(pcgraph.GraphFormatError, match="line 7501"):
        pcgraph.pagerank(negative, weighted=True)


def test_full_disk_is_one_line_and_leaves_the_old_output(cli, save, no_room, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path, old = save(TEXTS["dense"]), save("old", "graph.pcg")
    no_room()
    monkeypatch.setattr(_scratch.os, "pwrite", refuse)
    done = cli("convert", path, "-o", old, "--quiet")
    assert (done.status, len(done.err.splitlines()), old.read_text()) == (1, 1, "old")
    assert "scratch: the disk is full" in done.err
    assert "set TMPDIR" in done.err


def test_scratch_folder_that_is_missing_is_named(cli, save, no_room, monkeypatch):
    no_room()
    monkeypatch.setenv("TMPDIR", "nowhere")
    assert "error: nowhere: the arcs that do not fit" in cli("pagerank", save(TEXTS["dense"])).err


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """A file, and how many copies of it hold 160 MB of arcs."""
    path = tmp_path_factory.mktemp("large") / "graph.el"
    generate.write("erdos-renyi", path, num_vertices=2000, num_edges=10**6, seed=1)
    return path, 40


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on data")
@pytest.mark.capped
def test_pagerank_of_more_arcs_than_the_data_limit_allows(large):
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (150 << 20, 150 << 20))

    path, copies = large
    words = "-m", "pcgraph", "pagerank", *[path] * copies, "--iterations", 2, "--threads", 2
    done = run_python(*words, "--top", 2000, "--json", preexec_fn=limit)
    expected = pcgraph.pagerank(path, iterations=2).scores  # Copies change no proportion.
    np.testing.assert_allclose([s for _, s in sorted(done.json["top"])], expected, 0, 1e-12)
    assert "scratch file" in done.err


@pytest.mark.capped
def test_other_job_says_how_to_make_a_file_that_it_can_run_on(cli, large):
    path, _ = large
    with pytest.raises(MemoryError, match=r'write_graph\(FILE, "graph.pcg"\)'):
        pcgraph.shortest_paths([path] * 16, 0, memory_limit="24M")
    pcgraph.write_graph([path] * 16, "graph.pcg", memory_limit="24M")
    assert pcgraph.shortest_paths("graph.pcg", 0, memory_limit="24M").reached == 2000
    scores = pcgraph.pagerank("graph.pcg", iterations=1, memory_limit="24M").scores
    np.testing.assert_allclose(scores, pcgraph.pagerank(path, iterations=1).scores, 0, 1e-12)


@pytest.mark.skipif(sys.platform != "linux", reason="looks in /proc for the open file")
@pytest.mark.capped
def test_killed_process_leaves_no_scratch_file(large, tmp_path):
    path, copies = large
    words = ["pagerank", *[path] * copies, "--memory-limit", "80M", "--iterations", "100000"]
    command = [sys.executable, "-m", "pcgraph", *words]
    environment = child_environment(TMPDIR=str(tmp_path))
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) as process:
        try:
            assert b"scratch file" in process.stderr.readline()
            folder = f"/proc/{process.pid}/fd"
            held = [os.path.realpath(f"{folder}/{name}") for name in os.listdir(folder)]
        finally:
            process.send_signal(signal.SIGKILL)
    assert any(name.startswith(str(tmp_path)) for name in held)
    assert not os.listdir(tmp_path)
