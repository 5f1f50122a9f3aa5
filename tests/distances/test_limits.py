import os
import subprocess
import sys
import time

import numpy as np
import pytest

import pcgraph
from pcgraph.distances import _searches
from support import child_environment, random_edges


def peak_of(*words, cwd):
    """Run a command. Return its status, and the most memory that no file backed."""
    line, peak = [sys.executable, "-m", "pcgraph", *map(str, words), "-q"], 0
    with subprocess.Popen(line, cwd=cwd, env=child_environment(), stdout=subprocess.DEVNULL) as job:
        while job.poll() is None:
            with open(f"/proc/{job.pid}/statm") as file:
                _, resident, shared = map(int, file.read().split()[:3])
            peak = max(peak, (resident - shared) * os.sysconf("SC_PAGE_SIZE"))
            time.sleep(0.005)
    return job.returncode, peak


@pytest.mark.slow
@pytest.mark.skipif(not os.path.isdir("/proc/self"), reason="needs /proc")
@pytest.mark.parametrize("name", ["d.csv", "d.json", "d.parquet"])
@pytest.mark.parametrize(("size", "sources"), [(1_000_000, 4), (100_000, 40)])
@pytest.mark.capped
def test_pairs_are_written_within_the_memory_limit(tmp_path, name, size, sources):
    tree = pcgraph.Graph.from_edges(np.arange(size) // 2, np.arange(size), undirected=True)
    pcgraph.write_graph(tree, tmp_path / "tree.pcg")
    words = ["distances", "tree.pcg", *(f"--source={k}" for k in range(sources)), "-o", name]
    status, peak = peak_of(*words, "--threads", 2, "--memory-limit", "100M", cwd=tmp_path)
    assert status == 0
    assert peak < 100 << 20


@pytest.mark.parametrize(
    "options", [[], ["--max-distance", 9], ["--unweighted", "--max-distance", 2]]
)
def test_searches_with_little_memory_find_the_same_pairs(cli, save, monkeypatch, options):
    rows = (f"{u} {v} {(u + v) % 7}\n" for u, v in random_edges(1, 60, 150).T.tolist())
    words = ["distances", save("".join(rows) + "0 1 1\n"), "--source", 0, "--source", 1, *options]
    roomy = cli(*words, "-o", "-", "--threads", 1)
    monkeypatch.setattr(_searches, "available_memory", lambda: 1)
    monkeypatch.setattr(_searches, "CELLS_AT_ONCE", 7)
    assert cli(*words, "-o", "-").out == roomy.out != ""
