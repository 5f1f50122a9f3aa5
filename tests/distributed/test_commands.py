import gzip
import os
import signal
import sys

import numpy as np
import pytest
from launching import finish, mpiexec, needs_mpi, start_ranks

from support import SAMPLES, run_python

ROADS = SAMPLES / "roads.gr"


def over_mpi(size, *words, **options):
    return mpiexec(size, "-m", "pcgraph", *words, "--mpi", **options)


@needs_mpi
@pytest.mark.parametrize(
    "words",
    [
        ("cc", SAMPLES / "follows.csv"),
        ("pagerank", ROADS, "--max-iterations", 3),
        ("sssp", ROADS, "--source", 1, "--target", 20),
    ],
    ids=lambda words: words[0],
)
def test_ranks_give_one_summary_one_file_and_the_status_of_one_process(cli, tmp_path, words):
    alone = cli(*words, "-o", "alone.txt")
    shared = over_mpi(3, *words, "-o", "shared.txt", cwd=tmp_path)
    assert (shared.status, shared.out) == (alone.status, alone.out)
    files = [tmp_path / "shared.txt", tmp_path / "alone.txt"]
    if words[0] == "pagerank":  # A rank sums in an order that depends on which arcs it holds.
        np.testing.assert_allclose(*map(np.loadtxt, files), rtol=0, atol=1e-12)
    else:
        assert files[0].read_bytes() == files[1].read_bytes()
    assert len(shared.err.splitlines()) == len(alone.err.splitlines())
    assert "on 3 ranks" in shared.err


@needs_mpi
def test_fault_on_the_last_rank_gives_one_message_and_no_file(tmp_path):
    (tmp_path / "bad.el").write_text("1 2\n" * 5000 + "3\n")
    done = over_mpi(3, "pagerank", "bad.el", "-o", "ranks.txt", cwd=tmp_path)
    assert (done.status, done.out) == (1, "")
    assert done.err == 'pcgraph: error: bad.el, line 5001: an id is missing from the row "3"\n'
    assert os.listdir(tmp_path) == ["bad.el"]


@needs_mpi
@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (("cc", ROADS, "-o", "no/folder.txt"), 1, "No such file"),
        (("cc", ROADS, "--algorithm", "afforest"), 2, "one process"),
        (("cc",), 2, "needs a FILE"),
    ],
)
def test_refusal_is_said_once(tmp_path, words, status, message):
    done = over_mpi(2, *words, cwd=tmp_path)
    assert (done.status, len(done.err.splitlines())) == (status, 1)
    assert message in done.err


@needs_mpi
def test_what_cannot_be_split_is_read_whole_with_a_note(tmp_path):
    (tmp_path / "a.el.gz").write_bytes(gzip.compress(b"1 2\n3 4\n"))
    compressed = over_mpi(2, "cc", tmp_path / "a.el.gz", "--json")
    piped = over_mpi(2, "cc", "-", "--json", stdin=b"1 2\n3 4\n")
    assert (
        compressed.json == piped.json == {"vertices": 4, "edges": 2, "components": 2, "largest": 2}
    )
    assert "a.el.gz cannot be split" in compressed.err
    assert "rank 0 reads it alone" in piped.err


@needs_mpi
def test_ctrl_c_stops_every_rank_and_leaves_no_file(tmp_path):
    words = "pagerank", ROADS, "--iterations", 10**9, "-o", "ranks.txt", "--mpi"
    process = start_ranks(2, "-m", "pcgraph", *words, cwd=tmp_path)
    assert b"roads.gr" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    done = finish(process)
    assert done.status != 0
    assert "Traceback" not in done.err
    assert not os.listdir(tmp_path)


@needs_mpi
def test_command_under_mpiexec_without_the_option_warns_once():
    done = mpiexec(2, "-m", "pcgraph.cc", ROADS)
    assert done.err.count("each of the 2 ranks does the whole job; add --mpi") == 1


def test_option_without_mpi4py_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "mpi4py", None)
    monkeypatch.setitem(sys.modules, "mpi4py.MPI", None)
    done = cli("cc", ROADS, "--mpi")
    assert done.status == 1
    assert "needs mpi4py" in done.err
    assert "[mpi]" in done.err


def test_run_without_the_option_imports_nothing_for_mpi():
    done = run_python("-X", "importtime", "-m", "pcgraph", "pagerank", ROADS)
    assert "pcgraph.reader" in done.err
    assert "mpi4py" not in done.err
    assert "pcgraph.distributed" not in done.err


@needs_mpi
@pytest.mark.parametrize(
    ("variables", "status", "message"),
    [
        ({"SLURM_NTASKS": "2"}, 0, "warning: SLURM_NTASKS asks for 2 processes, but MPI sees only"),
        ({"SLURM_PROCID": "1", "SLURM_STEP_NUM_TASKS": "2"}, 2, "started 2 processes, but MPI"),
        ({"MPI4PY_LIBMPI": "/no/libmpi.so"}, 1, "mpi4py cannot load one"),
    ],
    ids=["batch script", "unknown launcher", "no library"],
)
def test_mpi_that_cannot_join_the_processes_says_so(variables, status, message):
    words = "-m", "pcgraph", "cc", ROADS, "--mpi", "--quiet"
    done = run_python(*words, env={"UCX_TLS": "self,sm", **variables})
    assert (done.status, len(done.err.splitlines())) == (status, 1)
    assert message in done.err
