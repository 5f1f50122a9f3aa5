"""How many threads start, whatever the cluster's settings and the process's history."""

import os
import resource
import sys

import pytest

from pcgraph.core._threads import stack_size, usable_cores
from support import run_python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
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
    code = "from pcgraph.core._threads import resolve_threads; print(resolve_threads(None))"
    assert run_python("-c", code, env=setting).out == f"{usable_cores()}\n"


def test_a_limit_on_threads_holds():
    code = COUNT_THREADS.replace("+ 0.2", "+ 0.01") + "count_threads(5)"
    assert run_python("-c", code, env={"OMP_THREAD_LIMIT": "2"}).out == "500.0 2\n"


def test_the_last_note_counts_the_threads_that_have_a_core(cli, monkeypatch, save):
    monkeypatch.setenv("PCGRAPH_OVERSUBSCRIBE", "")
    said = cli("cc", save("1 2\n"), "--threads", usable_cores() + 10).err
    assert f" s on {usable_cores()} thread" in said


def test_helpers_fall_asleep_when_a_job_ends():
    code = """
import glob, os, time
count_threads(4)
def states():
    helpers = set(glob.glob("/proc/self/task/*/stat")) - {f"/proc/self/task/{os.getpid()}/stat"}
    return {open(path).read().rpartition(") ")[2][0] for path in helpers}
deadline = time.monotonic() + 20
while states() != {"S"} and time.monotonic() < deadline:
    time.sleep(0.01)
print(*states())
"""
    assert run_python("-c", COUNT_THREADS + code).out == "500.0 4\nS\n"


@pytest.mark.skipif(usable_cores() < 2, reason="needs two cores")
@pytest.mark.skipif(not os.path.exists("/proc/thread-self/schedstat"), reason="no statistics")
def test_crowding_is_noticed_changes_no_answer_and_is_forgotten():
    code = """
import os, time, numpy as np, pcgraph
from pcgraph.core import _threads
from pcgraph.core._scheduler import uncrowded
graph = pcgraph.generate.lattice(300, seed=1, max_weight=9)
matrix = np.random.default_rng(1).random((1500, 1500))
def answers(threads):
    return (
        pcgraph.shortest_paths(graph, 0, threads=threads).distances.tobytes(),
        pcgraph.shortest_paths(matrix, 0, threads=threads).distances.tobytes(),
        pcgraph.pagerank(graph, iterations=5, threads=threads).scores.tobytes(),
    )
expected, deadline = answers(1), time.monotonic() + 30
# Two threads are started, and have one core between them.
_threads.usable_cores = lambda: 2
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
while answers(2) == expected and uncrowded(2) == 2 and time.monotonic() < deadline:
    pass
print(time.monotonic() < deadline, answers(2) == expected)
time.sleep(0.4)
print(uncrowded(2))
"""
    done = run_python("-c", code, env={"PCGRAPH_OVERSUBSCRIBE": ""})
    assert done.out == "True True\n2\n", done.err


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
    ("setting", "mebibytes"),
    [("512M", 512), (" 2 g ", 2048), ("3072", 3), ("64b", 1), ("x", 8), ("", 8)],
)
def test_the_stack_size_is_read_as_openmp_reads_it(setting, mebibytes, monkeypatch):
    monkeypatch.setenv("OMP_STACKSIZE", setting)
    assert stack_size.__wrapped__() == mebibytes << 20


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
