import contextlib
import errno
import gzip
import io
import os
import signal
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from launching import finish, loads_mpi_late, mpiexec, needs_mpi, on_ranks, start_ranks

import pcgraph
from pcgraph._engines.distributed import _output
from pcgraph.cli._main import run
from support import SAMPLES, CommandResult, random_edges, run_python

ROADS = SAMPLES / "roads.gr"


def over_mpi(size, *words, **options):
    return mpiexec(size, "-m", "pcgraph", *words, "--mpi", **options)


@needs_mpi
def test_ranks_give_one_summary_one_file_and_the_status_of_one_process(cli, tmp_path):
    words = "sssp", ROADS, "--source", 1, "--target", 20
    alone = cli(*words, "-o", "alone.txt")
    crowded = {"PCGRAPH_OVERSUBSCRIBE": "1"}
    shared = over_mpi(3, *words, "-o", "shared.txt", "--threads", 8, cwd=tmp_path, env=crowded)
    assert (shared.status, shared.out) == (alone.status, alone.out)
    assert (tmp_path / "shared.txt").read_bytes() == (tmp_path / "alone.txt").read_bytes()
    assert len(shared.err.splitlines()) == len(alone.err.splitlines())
    assert "on 3 ranks" in shared.err


def run_commands(comm, folder, commands):
    """Return what each command gives on this rank, all in one launch."""
    os.chdir(folder)
    _output.BYTES_AT_ONCE = 1000
    found = {}
    for name, words in commands.items():
        with contextlib.ExitStack() as stack:
            if name == "another host":
                stack.enter_context(mock.patch.object(_output, "_open_draft", return_value=None))
            if name == "full disk" and comm.rank == 2:
                full = OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
                stack.enter_context(mock.patch.object(os, "pwrite", side_effect=full))
            out = stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
            err = stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
            status = run([*map(str, words), "--mpi", "-v"])
        found[name] = CommandResult(status, out.getvalue(), err.getvalue())
    return found


OUTPUTS = ["a.csv", "a.tsv", "a.txt", "a.jsonl", "a.json", "a.parquet", "a.csv.gz"]
COMMANDS = {
    **{name: ("cc", "../names.csv", "-o", name, "--sizes", f"sizes-{name}") for name in OUTPUTS},
    "another host": ("cc", "../names.csv", "-o", "far.csv"),
    "integers": ("cc", SAMPLES / "social.el", "-o", "integers.csv", "--json"),
    "pcg": ("cc", "../names.pcg", "-o", "mapped.csv", "--min-weight", 1, "--plot", "sizes.svg"),
    "one edge": ("cc", "../one.el", "-o", "one.csv"),
    "scores": ("pagerank", "../names.csv", "--max-iterations", 3, "-o", "scores.tsv"),
}
REFUSED = {name: ("pagerank", "../names.csv", "-o", name) for name in ("r.xlsx", "r.png", "r.zip")}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """Return the folder of three ranks' outputs, and what rank 0 printed."""
    folder = tmp_path_factory.mktemp("outputs")
    names = ["=sum", 'a ""b""', "c,d", "é", "plain"]
    edges = random_edges(5, 900, 500).T.tolist()
    rows = (f'"{names[u % 5]}{u}","{names[v % 5]}{v}",{u % 3}\n' for u, v in edges)
    (folder / "names.csv").write_text("from,to,weight\n" + "".join(rows), "utf-8")
    (folder / "one.el").write_text("a b\n")
    pcgraph.write_graph(folder / "names.csv", folder / "names.pcg")
    (folder := folder / "ranks").mkdir()
    (folder / "old.csv").write_text("old")
    commands = {**COMMANDS, **REFUSED, "full disk": ("cc", "../names.csv", "-o", "old.csv")}
    return folder, on_ranks(3, run_commands, folder, commands)[0]


@needs_mpi
@pytest.mark.parametrize("name", COMMANDS)
def test_ranks_write_their_parts_of_what_one_process_writes(cli, written, monkeypatch, name):
    folder, found = written
    monkeypatch.chdir(tempfile.mkdtemp(dir=folder.parent))
    alone = cli(*COMMANDS[name])
    assert (found[name].status, found[name].out) == (alone.status, alone.out)
    assert found[name].err.count("warning") == alone.err.count("warning")
    assert os.listdir()
    for file in os.listdir():
        ours, expected = (folder / file).read_bytes(), Path(file).read_bytes()
        if name == "scores":  # A rank sums in an order that depends on which arcs it holds.
            rows = [
                np.array([x.split(b"\t") for x in t.splitlines()[1:]]) for t in (ours, expected)
            ]
            assert rows[0][:, 0].tolist() == rows[1][:, 0].tolist()
            np.testing.assert_allclose(*(r[:, 1].astype(float) for r in rows), rtol=0, atol=1e-12)
        else:
            assert ours == expected


@needs_mpi
@pytest.mark.parametrize("name", REFUSED)
def test_name_that_promises_another_format_is_refused_before_the_work(cli, written, name):
    folder, found = written
    assert (found[name].status, found[name].err) == (2, cli(*REFUSED[name]).err)
    assert not (folder / name).exists()


@needs_mpi
def test_rows_pass_through_rank_0_only_where_they_must(written):
    _, found = written
    assert "each rank writes its own rows" in found["a.csv"].err
    assert "send their rows to rank 0" in found["a.csv.gz"].err
    assert "send their rows to rank 0" in found["another host"].err


@needs_mpi
def test_rank_that_cannot_write_its_part_leaves_the_old_output(written):
    folder, found = written
    assert found["full disk"].status == 1
    assert found["full disk"].err.endswith("pcgraph: error: old.csv: No space left on device\n")
    assert (folder / "old.csv").read_text() == "old"
    assert not list(folder.glob(".*"))


@needs_mpi
def test_rank_that_is_killed_while_writing_ends_them_all_and_leaves_the_old_output(tmp_path):
    program = """
import os, signal
from mpi4py.MPI import COMM_WORLD
from pcgraph.cli._main import main
if COMM_WORLD.rank == 1:
    os.pwrite = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
main()
"""
    (tmp_path / "old.csv").write_text("old")
    done = mpiexec(3, "-c", program, "cc", ROADS, "-o", "old.csv", "--mpi", cwd=tmp_path)
    assert done.status != 0
    assert "signal 9" in done.out + done.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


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
    assert "pcgraph._io.reader" in done.err
    assert "mpi4py" not in done.err
    assert "pcgraph._engines.distributed" not in done.err


@needs_mpi
@pytest.mark.parametrize(
    ("variables", "status", "message"),
    [
        ({"SLURM_NTASKS": "2"}, 0, "warning: SLURM_NTASKS asks for 2 processes, but MPI sees only"),
        ({"SLURM_PROCID": "1", "SLURM_STEP_NUM_TASKS": "2"}, 2, "started 2 processes, but MPI"),
        pytest.param(
            {"MPI4PY_LIBMPI": "/no/libmpi.so"}, 1, "mpi4py cannot load one", marks=loads_mpi_late
        ),
    ],
    ids=["batch script", "unknown launcher", "no library"],
)
def test_mpi_that_cannot_join_the_processes_says_so(variables, status, message):
    words = "-m", "pcgraph", "cc", ROADS, "--mpi", "--quiet"
    done = run_python(*words, env={"UCX_TLS": "self,sm", **variables})
    assert (done.status, len(done.err.splitlines())) == (status, 1)
    assert message in done.err
