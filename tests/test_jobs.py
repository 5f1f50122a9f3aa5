"""A job is three files and one line, as docs/architecture.md says."""

import importlib
import json
import re

import pytest

import pcgraph
from pcgraph._jobs import JOBS
from support import ROOT, run_python

KERNEL = """
from libc.stdint cimport int64_t

from pcgraph.core._atomics cimport fetch_add64
from pcgraph.core.relax cimport Batch, Relax


cdef class CountLoops(Relax):
    cdef int64_t* counts

    def __init__(self, size_t address):
        self.counts = <int64_t*>address

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef int64_t i
        for i in range(batch.size):
            if batch.src[i] == batch.dst[i]:
                fetch_add64(&self.counts[batch.src[i]], 1)
"""
FUNCTION = """
from dataclasses import dataclass

import numpy as np

from pcgraph.graph._callbacks import edgemap
from pcgraph.graph._inputs import read_graph
from pcgraph.graph._per_vertex import Ranked
from pcgraph.loops._kernel import CountLoops


@dataclass(frozen=True, repr=False)
class Loops(Ranked):
    counts: np.ndarray
    _column = "loops"

    def _values(self):
        return self.counts

    def __str__(self):
        return f"<Loops: {self.counts.sum()}>"


def count_loops(source, **options):
    graph = read_graph(source, **options)
    counts = np.zeros(graph.num_vertices, np.int64)
    return Loops(edgemap(graph, CountLoops(counts.ctypes.data)), counts)
"""
COMMAND = """
from pcgraph.cli._options import add_graph_files as add_arguments
from pcgraph.cli._options import graph_files, read_options
from pcgraph.cli._outcome import Outcome
from pcgraph.loops import count_loops

EXAMPLES, OUTPUT_HELP = "pcgraph loops graph.el", "write each id with its loops"


def run(args):
    loops = count_loops(graph_files(args), **read_options(args))
    return Outcome("counted", [{"loops": int(loops.counts.sum())}], result=loops)
"""
LINE = '    "loops": Job("count the loops at each vertex", "Loops count_loops"),\n'
USE = """
import pcgraph
from pcgraph.cli._main import run
print(pcgraph.count_loops("graph.el").get([7, 5]).tolist())
run(["loops", "graph.el", "-o", "loops.csv", "--json", "-q"])
run(["--help"])
"""


def test_a_job_of_three_files_and_one_line_is_a_function_and_a_command(tmp_path):
    package = tmp_path / "pcgraph"
    for path in (ROOT / "pcgraph").rglob("*.*"):
        if path.name != "_jobs.py" and "__pycache__" not in path.parts:
            link = tmp_path / path.relative_to(ROOT)
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(path)
    (package / "loops").mkdir()
    (package / "loops/_kernel.pyx").write_text(KERNEL)
    (package / "loops/__init__.py").write_text(FUNCTION)
    (package / "cli/_commands/loops.py").write_text(COMMAND)
    registry = (ROOT / "pcgraph/_jobs.py").read_text()
    (package / "_jobs.py").write_text(re.sub(r"(?m)^(?=})", LINE, registry))
    (tmp_path / "graph.el").write_text("5 5\n5 7\n5 5\n7 7\n")

    compile_kernel = ("-m", "Cython.Build.Cythonize", "-i", "pcgraph/loops/_kernel.pyx")
    built = run_python(*compile_kernel, env={"CFLAGS": "-O0 -I."}, cwd=tmp_path)
    assert built.status == 0, built.err
    done = run_python("-c", USE, cwd=tmp_path)
    assert done.status == 0, done.err
    counts, summary, *overview = done.out.splitlines()
    assert (json.loads(counts), json.loads(summary)) == ([1, 2], {"loops": 3, "warnings": []})
    assert (tmp_path / "loops.csv").read_text() == "id,loops\n5,2\n7,1\n"
    assert any(re.fullmatch(r" +loops +count the loops at each vertex", line) for line in overview)


@pytest.mark.parametrize("name", JOBS)
def test_each_job_has_all_its_spellings_and_types(name):
    assert (ROOT / "pcgraph" / name / "__main__.py").is_file()
    assert callable(importlib.import_module(f"pcgraph.cli._commands.{name}").run)
    typing_block = (ROOT / "pcgraph/__init__.py").read_text()
    for member in JOBS[name].names.split() or [name]:
        assert getattr(pcgraph, member) is not None
        assert f"import {member} as {member}\n" in typing_block


def test_each_extension_module_has_a_stub():
    sources = (ROOT / "pcgraph").rglob("*.pyx")
    assert [path for path in sources if not path.with_suffix(".pyi").is_file()] == []
