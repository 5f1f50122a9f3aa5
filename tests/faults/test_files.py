"""Inputs that change while they are read, and outputs that cannot be finished."""

import csv
import errno
import itertools
import os
import resource
import signal
import subprocess
import sys

import pytest

import pcgraph
from pcgraph import GraphFormatError
from pcgraph._io.reader.sources._text import MappedText
from support import SAMPLES, child_environment, edges_of, run_python

OLD = b"the old output\n"


@pytest.fixture
def long_file(tmp_path, monkeypatch):
    monkeypatch.setattr(MappedText, "window_bytes", 1 << 16)
    path = tmp_path / "graph.el"
    path.write_bytes(b"1 2\n" * 200_000)
    os.utime(path, (0, 0))
    return path


@pytest.mark.parametrize("size", [0, 70_001, 799_996])
def test_an_input_that_is_truncated_is_an_error(size, long_file, threads):
    with pytest.raises(GraphFormatError, match="changed or truncated while it was being read"):
        pcgraph.edgemap(long_file, lambda _: os.truncate(long_file, size), threads=threads)


def test_an_input_that_is_rewritten_is_an_error(long_file):
    with pytest.raises(GraphFormatError, match="changed or truncated"):
        pcgraph.edgemap(long_file, lambda _: long_file.write_bytes(b"3 4\n" * 200_000))


def test_an_input_that_is_replaced_by_name_is_read_as_it_was(long_file):
    def replace(batch):
        sources.update(batch.src.tolist())
        (long_file.parent / "new").write_bytes(b"3 4\n")
        os.replace(long_file.parent / "new", long_file)

    sources = set()
    pcgraph.edgemap(long_file, replace)
    assert sources == {1}


def test_another_librarys_handler_works_during_and_after_a_read():
    code = f"""
import os, signal, pcgraph
calls = []
signal.signal(signal.SIGBUS, lambda *_: calls.append(1))
pcgraph.edgemap({str(SAMPLES / "social.el")!r}, lambda _: os.kill(os.getpid(), signal.SIGBUS))
os.kill(os.getpid(), signal.SIGBUS)
print(len(calls))
"""
    assert run_python("-c", code).out == "2\n"


def test_a_size_limit_leaves_the_old_output(tmp_path):
    (tmp_path / "out.el").write_bytes(OLD)
    result = run_python(
        *["-m", "pcgraph.generate", "rmat", "--scale", 12, "-o", "out.el"],
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
    )
    assert result.status == 1
    assert result.err.endswith(f"pcgraph: error: out.el: {os.strerror(errno.EFBIG)}\n")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [OLD]


def test_a_full_disk_leaves_the_old_output(tmp_path):
    script = (
        'mount -t tmpfs -o size=64k none "$1" || exit 77; cd "$1"; echo old > out.el; '
        '"$2" -m pcgraph.generate rmat --scale 12 -o out.el; echo $? $(ls -A) $(cat out.el)'
    )
    words = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "-", tmp_path]
    try:
        done = subprocess.run(
            [*words, sys.executable], capture_output=True, env=child_environment()
        )
    except FileNotFoundError:
        pytest.skip("needs unshare")
    if done.returncode:
        pytest.skip("may not mount a small file system")
    assert done.stdout == b"1 out.el old\n"
    assert b"out.el: No space left on device" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a hidden draft is left")
def test_being_killed_while_writing_leaves_only_the_old_output(tmp_path):
    (tmp_path / "out").write_bytes(OLD)
    code = """
import os
from pcgraph._io.writer._files import open_output
with open_output("out") as stream:
    stream.write(bytes(1 << 20))
    os.kill(os.getpid(), 9)
"""
    assert run_python("-c", code, cwd=tmp_path).status == -signal.SIGKILL
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [OLD]


def test_a_full_standard_output_is_one_line():
    with open("/dev/full", "wb") as full:
        done = subprocess.run(
            [sys.executable, "-m", "pcgraph.cc", SAMPLES / "social.el", "-q"],
            stdout=full,
            stderr=subprocess.PIPE,
            env=child_environment(),
        )
    assert (done.returncode, done.stderr) == (1, b"pcgraph: error: No space left on device\n")


AWKWARD = ["=1+1", "@x", "<b>&", "\x1b[2J", 'say "hi"', "two\nlines", "tab\there", "#tag", " pad "]


@pytest.fixture
def awkward_table(tmp_path):
    with (tmp_path / "in.csv").open("w", newline="") as file:
        rows = [("source", "target"), *itertools.pairwise(AWKWARD)]
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
    return tmp_path / "in.csv"


@pytest.mark.parametrize(
    "words", [["cc"], ["pagerank"], ["sssp", "--source", "=1+1", "--target", "#tag"], ["clique"]]
)
def test_ids_cannot_act_on_a_terminal(words, awkward_table, cli):
    result = cli(*words, awkward_table, "-v")
    assert result.status == 0
    assert not {"\x1b", "\t"} & set(result.out + result.err)
    assert "two\nlines" not in result.out


def test_tsv_keeps_ids_exact_and_csv_keeps_them_from_running(awkward_table, cli):
    assert cli("cc", awkward_table, "-o", "out.tsv").status == 0
    assert [id_ for id_, _ in edges_of("out.tsv", header=True, columns="1,2")] == sorted(AWKWARD)
    assert "leading apostrophe" in cli("cc", awkward_table, "-o", "out.csv").err
    with open("out.csv", newline="") as file:
        assert {row[0] for row in csv.reader(file)} >= {"'=1+1", "'@x", "two\nlines"}
