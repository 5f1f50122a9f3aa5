"""How many threads start, whatever the cluster's settings and the process's history."""

import os
import resource
import sys

import pytest

from pcgraph.core._process import openmp_stack_size
from pcgraph.core._scheduler import HAS_OPENMP
from pcgraph.core._threads import usable_cores
from support import run_python

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not HAS_OPENMP, reason="needs Linux and OpenMP"
)
# Prints a search's answer, and how many threads relaxed edges.
COUNT_THREADS = """
def count_threads(threads):
    import ctypes, threading, time
    import numpy, pcgraph, scipy
    seen, ids, weights = set(), ctypes.POINTER(ctypes.c_int64), ctypes.POINTER(ctypes.c_double)

    @ctypes.CFUNCTYPE(None, ctypes.c_int64, ids, ids, weights, ctypes.c_void_p)
    def relax(*_):
        seen.add(threading.get_ident())
        deadline = time.monotonic() + 0.2
        while len(seen) < threads and time.monotonic() < deadline:
            time.sleep(0.002)

    ends = numpy.arange(400_000)
    graph = pcgraph.Graph.from_edges(ends, ends + 1, numpy.full(len(ends), 0.5), layout="coo")
    pcgraph.edgemap(graph, scipy.LowLevelCallable(relax), threads=threads)
    paths = pcgraph.shortest_paths(graph, 399_000, algorithm="delta-stepping", threads=threads)
    print(paths.max_distance, len(seen), flush=True)
"""


def test_threads_without_a_core_are_not_started():
    one_core = "import os; os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])"
    code = one_core + COUNT_THREADS.replace("+ 0.2", "+ 0.01") + "count_threads(5)"
    assert run_python("-c", code, env={"PCGRAPH_OVERSUBSCRIBE": ""}).out == "500.0 1\n"


def test_the_tests_really_run_more_threads_than_cores():
    assert run_python("-c", COUNT_THREADS + "count_threads(5)").out == "500.0 5\n"


@pytest.mark.parametrize("setting", [{"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "cores"}], ids=str)
def test_binding_threads_to_cores_keeps_all_the_cores(setting, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    code = """
import os
from pcgraph.core._threads import resolve_threads, unbind_main_thread
print(resolve_threads(None))
unbind_main_thread()
print(len(os.sched_getaffinity(0)))
"""
    counts = run_python("-c", code, env=setting).out.split()
    assert counts == [str(usable_cores()), str(len(os.sched_getaffinity(0)))]


@pytest.mark.parametrize("before_fork", ["", "import pcgraph.cc"], ids=["unimported", "imported"])
def test_a_child_works_after_another_library_used_openmp(before_fork):
    code = f"""
import ctypes, os, signal
{before_fork}
nothing = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: None)
ctypes.CDLL("libgomp.so.1").GOMP_parallel(nothing, None, 3, 0)
if os.fork():
    os.wait()
else:
    signal.alarm(60)
    count_threads(3)
"""
    assert run_python("-c", COUNT_THREADS + code).out == "500.0 3\n"


@pytest.mark.parametrize(
    ("setting", "size"),
    [("512M", 512 << 20), (" 2 g ", 2 << 30), ("300", 300 << 10), ("64b", 64), ("x", 0), ("", 0)],
)
def test_the_stack_size_is_read_as_openmp_reads_it(setting, size, monkeypatch):
    monkeypatch.setenv("OMP_STACKSIZE", setting)
    assert openmp_stack_size() == size


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA], ids=["all", "data"])
@pytest.mark.capped
def test_large_stacks_under_a_cap_mean_fewer_threads(kind, tmp_path):
    (tmp_path / "chain.el").write_text("".join(f"{i} {i + 1}\n" for i in range(150_000)))
    result = run_python(
        *("-m", "pcgraph.cc", tmp_path / "chain.el", "--threads", 4, "--json"),
        env={"OMP_STACKSIZE": "512M"},
        preexec_fn=lambda: resource.setrlimit(kind, (1500 << 20, 1500 << 20)),
    )
    assert result.json["largest"] == 150_001
