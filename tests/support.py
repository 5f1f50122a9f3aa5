"""What tests of several packages share."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

import pcgraph

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "sample_graphs"


class CommandResult(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        """The summary, without the `warnings` that every command has."""
        assert self.status == 0, self.err
        return {key: value for key, value in json.loads(self.out).items() if key != "warnings"}

    @property
    def warnings(self):
        return json.loads(self.out)["warnings"]


def child_environment(**variables):
    return {**os.environ, "PYTHONPATH": str(ROOT), **variables}


def allow_interrupts():
    """For a child process: a background job inherits an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def run_python(*words, stdin=b"", env=None, timeout=120, **options):
    """Run Python in a new process, for what needs real pipes, signals or limits."""
    feed = {"input": stdin} if isinstance(stdin, bytes) else {"stdin": stdin}
    done = subprocess.run(
        [sys.executable, *map(str, words)],
        capture_output=True,
        env=child_environment(**(env or {})),
        timeout=timeout,
        **feed,
        **options,
    )
    return CommandResult(done.returncode, done.stdout.decode(), done.stderr.decode())


def random_edges(seed, num_vertices, num_edges):
    """Return (src, dst), with loops, repeats and lone vertices as chance has them."""
    return np.random.default_rng(seed).integers(0, num_vertices, (2, num_edges))


def arcs_of(graph):
    """List a Graph's arcs as sorted (source id, target id, weight) triples."""
    entries, ids = graph.to_scipy().tocoo(), graph.ids
    ends = ids[entries.row].tolist(), ids[entries.col].tolist()
    return sorted(zip(*ends, entries.data.tolist(), strict=True))


def edges_of(source, weighted=False, **options):
    """List a source's arcs in order, as pairs of ids, or as triples if `weighted`."""
    graph = pcgraph.read_graph(source, layout="coo", weighted=weighted, **options)
    entries = graph.to_scipy()
    columns = [graph.ids[entries.row], graph.ids[entries.col], entries.data][: 2 + weighted]
    return list(zip(*(column.tolist() for column in columns), strict=True))
