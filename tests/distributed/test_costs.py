"""The formulas of docs/mpi.md, against counts from real runs."""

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
from pcgraph.cc import _mpi_batches
from pcgraph.core._report import Verbosity, reporting
from pcgraph.distributed._ranks import join
from pcgraph.reader.sources._text import MappedText
from pcgraph.sssp._paths import open_search
from support import SAMPLES, random_edges

pytestmark = needs_mpi
P, N, M, SIDE, ITERATIONS = 4, 1 << 20, 1 << 22, 2000, 3
NAMES, ID_BYTES = 600_000, 24
FIXED_MEMORY = 16e6  # For buffers.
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


def test_show(costs):
    for name, cost in costs.items():
        print(name, cost[:2], [x for x in cost[2].splitlines() if "seconds" not in x])
    assert 0
