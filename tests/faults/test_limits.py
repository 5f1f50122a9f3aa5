"""Hostile sizes, scarce memory, and odd arrangements of threads and processes."""

import gzip
import io
import itertools
import resource
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import pcgraph
from pcgraph.core import _cgroup, _memory, _threads
from support import SAMPLES, random_edges, run_python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits and /proc")


def capped(*words, limit=2 << 30, **options):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))

    return run_python(*words, preexec_fn=cap, timeout=30, **options)


@pytest.mark.parametrize("command", ["cc", "pagerank", "clique", "sssp --source 1"])
def test_a_small_graph_runs_under_a_2_gb_cap(command):
    words = ["-m", "pcgraph", *command.split(), SAMPLES / "roads.gr", "--threads", 12, "--json"]
    assert capped(*words).status == 0


def test_threads_that_cannot_start_are_done_without():
    code = (
        "import numpy, pcgraph; a = numpy.arange(40_000_000, dtype='i4') % 1000; "
        "print(pcgraph.Graph.from_edges(a, a, threads=1000).num_arcs)"
    )
    result = capped("-c", code)
    assert result.out == "40000000\n"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"COO\n2000000000\n1\n0 1\n", "needs 32 GB of memory"),
        (b"p sp 2000000000 9000000000\na 1 2 1\n", "declares 9000000000 edges, but the file has 1"),
        (b"AdjacencyGraph\n2000000000\n9000000000\n0\n", "but the file has 1"),
        (b"%%MatrixMarket matrix array real general\n900000 900000\n1\n", "but the file has 1"),
        (bytes(range(256)) * 100, "binary file"),
        (b"<!DOCTYPE html><title>404</title>", "HTML"),
    ],
    ids=range(6),
)
def test_a_hostile_file_is_one_line_under_a_cap(content, words):
    result = capped("-m", "pcgraph.pagerank", stdin=content)
    assert (result.status, result.err.count("\n")) == (1, 1)
    assert words in result.err


@pytest.mark.parametrize("start", [b"", b"1 2\n", b'a,b\nc,"', b"CSR\n2\n1\n0 "])
def test_an_archive_of_one_endless_token_is_refused(start):
    bomb = gzip.compress(start) + gzip.compress(b"7" * (1 << 24)) * 1000
    result = capped("-m", "pcgraph.cc", stdin=bomb)
    assert result.status == 1
    assert "too long" in result.err


def test_edges_that_outgrow_memory_are_one_line():
    bomb = gzip.compress(b"1 2\n" * (1 << 22)) * 1000
    result = capped("-m", "pcgraph.kcore", "--threads", 2, stdin=bomb, limit=1 << 30)
    assert (result.status, result.err.count("\n")) == (1, 1)
    assert "out of memory" in result.err
    assert "B of memory" in result.err


@pytest.mark.parametrize(
    "files",
    [
        {"cpu.max": "50000 100000", "memory.max": "300000000"},
        {
            "cpu.cfs_quota_us": "50000",
            "cpu.cfs_period_us": "100000",
            "memory.limit_in_bytes": "300000000",
        },
    ],
)
def test_a_containers_limits_are_kept_to(files, tmp_path, monkeypatch):
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    monkeypatch.setattr(_cgroup, "_folders", lambda _: [str(tmp_path)])
    monkeypatch.setattr(_threads, "_quota", _cgroup.cpu_quota)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    assert _threads.resolve_threads(None) == 1
    assert _memory.available_memory() < 300_000_000
    with pytest.raises(MemoryError, match=r"needs 1\.6 GB"):
        pcgraph.connected_components(io.BytesIO(b"0 1"), num_vertices=10**8)


EVERY_TEAM = """
import numpy, pcgraph
graph = pcgraph.generate.lattice(300, seed=1, max_weight=9)
def answers():
    return (
        pcgraph.connected_components(graph, threads=4).count,
        pcgraph.shortest_paths(graph, 0, threads=4).distances.max(),
        pcgraph.shortest_paths(numpy.ones((1100, 1100)), 0, threads=4).distances.sum(),
        pcgraph.puzzle.solve([8, 7, 6, 5, 4, 3, 2, 1, 0], all=True, threads=4).nodes,
    )
print(answers(), flush=True)
"""


def test_a_forked_child_and_a_thread_limit_get_the_same_answers():
    forking = "import os\nif os.fork():\n    os.wait()\nelse:\n    print(answers())"
    parent, child = run_python("-c", EVERY_TEAM + forking, timeout=30).out.splitlines()
    limited = run_python("-c", EVERY_TEAM, env={"OMP_THREAD_LIMIT": "1"}, timeout=30)
    assert parent == child == limited.out.strip()


def test_python_threads_may_call_at_once(tmp_path):
    np.savetxt(tmp_path / "in.el", random_edges(1, 50_000, 60_000).T, "%d")

    def job(_):
        count = pcgraph.connected_components(tmp_path / "in.el", threads=3).count
        return count, pcgraph.pagerank(tmp_path / "in.el", threads=3).scores.tobytes()

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(job, range(12))) == {job(0)}


def test_an_absurd_thread_count_is_refused(cli):
    result = cli("cc", SAMPLES / "social.el", "--threads", 100_000)
    assert (result.status, result.out) == (2, "")
    assert "at most 1,024" in result.err


def test_the_environment_sets_the_default_thread_count(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "7,2")
    assert (_threads.resolve_threads(None), _threads.resolve_threads(3)) == (7, 3)


def test_ten_thousand_calls_leak_nothing(tmp_path):
    files = {
        "a": b"1 2\n2 3\n",
        "b": b"x,y,1\ny,z,2\n",
        "c": b"1 2\n3\n",
        "d": b"CSR\n2\n1\n0 9\n1",
    }
    for name, content in {**files, "e": gzip.compress(files["a"])[:-3]}.items():
        (tmp_path / name).write_bytes(content)
    code = """
import contextlib, gc, os, pcgraph
gc.disable()  # Descriptors must not wait for the collector.
jobs = [pcgraph.connected_components, pcgraph.read_graph, pcgraph.pagerank]
for calls in (600, 10_000):
    for call in range(calls):
        with contextlib.suppress(ValueError, OSError):
            jobs[call % 3]("abcdefa"[call % 7])
        if call % 100 == 0:
            descriptors = len(os.listdir("/proc/self/fd"))
            gc.collect()
    gc.collect()
    mappings = len(open("/proc/self/maps").readlines())
    print(descriptors, mappings, *open("/proc/self/statm").read().split()[1:6:4])
"""
    # Left to itself, glibc at times keeps a freed buffer of megabytes, and at times gives it back.
    done = run_python("-c", code, cwd=tmp_path, env={"MALLOC_MMAP_THRESHOLD_": "131072"})
    before, after = np.loadtxt(io.StringIO(done.out))
    descriptors, mappings, resident, data = after - before
    assert descriptors == 0
    assert mappings < 10
    # A leak raises both. The kernel alone raises the first, when it makes huge pages.
    assert min(resident, data) * resource.getpagesize() < 4e6


def test_more_than_2_to_the_31_edges_are_counted():
    block = b"0" + b" 1" * (1 << 19) + b"\n"
    blocks = itertools.chain([block] * 4097, [b"5 6\n"])

    class Stream:
        def read(self, _size):
            return next(blocks, b"")

    parts = pcgraph.connected_components(Stream(), input_format="adjlist")
    assert (parts.num_edges, parts.count) == (2**31 + 2**19 + 1, 2)


@pytest.mark.parametrize("megabytes", [260, 460, 560, 1340])
def test_parquet_under_a_cap_is_read_or_refused_in_one_line(megabytes, tmp_path):
    ends = np.random.default_rng(0).integers(0, 1_000_000, (2, 1_000_000))
    table, path = pa.table({"source": ends[0], "target": ends[1]}), tmp_path / "g.parquet"
    pq.write_table(table, path, row_group_size=250_000)
    result = capped("-m", "pcgraph.cc", path, "-q", "--json", "--threads", 2, limit=megabytes << 20)
    if result.status or megabytes < 500:
        assert (result.status, result.err.count("\n"), megabytes < 1000) == (1, 1, True)
        assert "address space" in result.err
    else:
        assert result.json["vertices"] == len(np.unique(ends))
