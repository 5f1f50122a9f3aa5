"""The formulas of docs/algorithms.md, against counts from real runs."""

import contextlib
import ctypes
import io
import re
import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from launching import needs_mpi, on_ranks

import pcgraph
from pcgraph import generate
from pcgraph._engines.distributed._ranks import join
from pcgraph._io.reader.sources._text import MappedText
from pcgraph.cc import _mpi_batches
from pcgraph.core._report import Verbosity, reporting
from pcgraph.sssp._paths import open_search
from support import SAMPLES, random_edges

pytestmark = needs_mpi
P, N, M, SIDE, ITERATIONS = 4, 1 << 20, 1 << 22, 2000, 3
NAMES, ID_BYTES = 600_000, 24
# What chance gives each rank: the names that it meets, and other ranks' sources of its arcs.
MET = 2 * NAMES * (1 - np.exp(-1 / P))
FAR = N * (1 - np.exp(-M / P / N)) * (1 - 1 / P)
FIXED_MEMORY = 16e6  # For buffers.
M_MMAP_THRESHOLD = -3
STATUS = Path("/proc/self/status")


def memory(field):
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", STATUS.read_text())[1])


def cost_of(ranks, job):
    sent, details = ranks.bytes_sent, io.StringIO()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)  # What an earlier job freed would otherwise be used unseen.
    Path("/proc/self/clear_refs").write_text("5")  # Forgets the peak.
    before = memory("VmRSS")
    with reporting(Verbosity.DETAILS), contextlib.redirect_stderr(details):
        job()
    return ranks.bytes_sent - sent, memory("VmHWM") - before, details.getvalue()


def distances(path, ranks):
    with open_search(ranks, "auto", None, False, 1, needs_paths=False) as search:
        search.run(search.load(path, {"num_vertices": N} if path.suffix == ".wel" else {}), 1, None)


def measure(comm, folder):
    # Scaled down with the graph, so that the buffers do not hide the rest.
    _mpi_batches.LEAST_ARCS_AT_ONCE = _mpi_batches.LEAST_DECLARED = 1
    MappedText.window_bytes = 1 << 20
    # glibc keeps blocks of up to 32 MB in its heap, where one that grows may leave copies behind.
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(M_MMAP_THRESHOLD, 1 << 20)
    with join(comm) as ranks:
        graph, options = folder / "graph.wel", {"comm": ranks, "threads": 1, "gather": False}
        components = partial(pcgraph.connected_components, **options)
        scores = partial(pcgraph.pagerank, graph, num_vertices=N, **options)
        components(SAMPLES / "follows.csv")  # Pays for the imports.
        jobs = {
            "whole": lambda: components(graph, gather=True),
            "declared": lambda: components(graph, num_vertices=N),
            "pcg": lambda: components(folder / "graph.pcg"),
            "names": lambda: components(folder / "names.el"),
            "path": lambda: components(folder / "path.pcg"),
            "pagerank": lambda: scores(iterations=ITERATIONS),
            "no iteration": lambda: scores(iterations=0),
            "stepping": lambda: distances(graph, ranks),
            "dense": lambda: distances(folder / "matrix.txt", ranks),
        }
        return {name: cost_of(ranks, job) for name, job in jobs.items()}


def write_inputs(folder):
    sizes = {"num_vertices": N, "num_edges": M, "max_weight": 9}
    generate.write("erdos-renyi", folder / "graph.wel", seed=1, **sizes)
    pcgraph.write_graph(folder / "graph.wel", folder / "graph.pcg", num_vertices=N)
    ends = random_edges(1, 2 * NAMES, NAMES)
    rows = (f"a{u:023} a{v:023}\n" for u, v in ends.T.tolist())
    (folder / "names.el").write_text("".join(rows))
    path = np.random.default_rng(1).permutation(1 << 16)
    pcgraph.write_graph(pcgraph.Graph.from_edges(path[:-1], path[1:]), folder / "path.pcg")
    (folder / "matrix.txt").write_text(("1 " * SIDE + "\n") * SIDE)


@pytest.fixture(scope="module")
def costs(tmp_path_factory):
    """Map each job to (the bytes sent by all ranks, the highest peak, what -v prints)."""
    if not STATUS.exists():
        pytest.skip("needs Linux's count of peak memory")
    folder = tmp_path_factory.mktemp("costs")
    write_inputs(folder)
    found = on_ranks(P, measure, folder)
    shutil.rmtree(folder)
    return {
        name: (sum(f[name][0] for f in found), max(f[name][1] for f in found), found[0][name][2])
        for name in found[0]
    }


def count_of_rounds(costs, job):
    return int(re.search(r"rounds of merging: (\d+)", costs[job][2])[1])


def counts_in(costs, job, words):
    return np.array(re.search(rf"{words}: (.*)", costs[job][2])[1].split(","), int)


def test_whole_forests_go_up_a_tree_and_the_last_one_down(costs):
    assert costs["whole"][0] == 8 * N * (P - 1) + N / 4 * (P - 1)


@pytest.mark.parametrize(
    ("job", "formula"),
    [("declared", 16 * M + 32 * N), ("pcg", 16 * M + 32 * N), ("names", (ID_BYTES + 32) * MET * P)],
)
def test_components_with_owners_send_no_more_than_their_formula(costs, job, formula):
    assert formula / 4 < costs[job][0] < formula


def test_a_long_path_merges_in_a_logarithmic_number_of_rounds(costs):
    assert 1 < count_of_rounds(costs, "path") <= 2 * 16


def test_pagerank_moves_arcs_once_and_then_only_the_scores_that_they_need(costs):
    needed = counts_in(costs, "pagerank", "receives in an iteration").sum()
    assert needed == pytest.approx(FAR * P, rel=0.01)
    once = costs["no iteration"][0]
    assert once == pytest.approx(6 * M * (1 - 1 / P) + 12 * needed, rel=0.005)
    assert costs["pagerank"][0] - once == pytest.approx(ITERATIONS * 8 * needed, rel=0.001)


def test_delta_stepping_moves_arcs_requests_and_distances(costs):
    sent, _, details = costs["stepping"]
    requests = int(re.search(r"(\d+) requests", details)[1])
    assert 0 < requests < M
    expected = 14 * M * (1 - 1 / P) + 12 * requests + 8 * N * (P - 1)
    assert sent == pytest.approx(expected, rel=0.005)


def test_dense_search_moves_each_cell_at_most_once(costs):
    assert costs["dense"][0] == pytest.approx(8 * SIDE**2 * (1 - 1 / P), rel=0.005)


@pytest.mark.parametrize("job", ["pagerank", "stepping"])
def test_ranks_hold_equal_parts_of_the_arcs(costs, job):
    arcs = counts_in(costs, job, "arcs on each rank")
    assert arcs.sum() == M
    assert arcs.max() < 1.01 * M / P


@pytest.mark.parametrize(
    ("job", "formula"),
    [
        ("whole", 32 * N),
        ("declared", 64 * N / P + N),
        ("names", (2 * ID_BYTES + 100) * MET),
        ("pagerank", 16 * M / P + 64 * (N / P + FAR) + 16 * N),
        ("stepping", 32 * M / P + 48 * N),
        ("dense", 24 * SIDE**2 / P),
    ],
)
def test_peak_memory_of_a_rank_is_within_its_formula(costs, job, formula):
    assert formula / 2 < costs[job][1] < formula + FIXED_MEMORY
