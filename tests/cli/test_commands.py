"""What every command has in common."""

import os
import re
import shutil
import subprocess
import sys

import pytest

import pcgraph
from pcgraph._jobs import JOBS
from support import ROOT, SAMPLES, child_environment, run_python

SOCIAL = SAMPLES / "social.el"


def test_the_program_alone_lists_its_commands(cli):
    assert all(f"\n  {name} " in cli().out for name in JOBS)


def test_each_command_is_listed_once_under_its_task(cli):
    tasks = dict(re.findall(r"(?m)^(\S.*):\n((?:  .*\n)+)", cli().out))
    listed = {task: [line.split()[0] for line in tasks[task].splitlines()] for task in tasks}
    assert sorted(name for names in listed.values() for name in names) == sorted(JOBS)
    assert listed["mazes, Life and puzzles"] == ["maze", "life", "puzzle"]
    assert "other jobs" not in listed


def test_help_goes_from_the_output_to_tuning(cli):
    text = cli("cc", "--help").out
    words = ["--output", "--sizes", "--columns", "--quoting", "tuning:", "--algorithm", "--threads"]
    assert sorted(words, key=text.index) == words


@pytest.mark.parametrize("name", JOBS)
def test_help_fits_two_screens_and_ends_with_examples(name, cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    lines = cli(name, "--help").out.splitlines()
    assert len(lines) <= 64
    assert "examples:" in lines
    assert f"pcgraph {name}" in lines[-1]


@pytest.mark.parametrize(
    ("words", "nearest"),
    [
        (["pagernak"], "pagerank"),
        (["cc", SOCIAL, "--input-format", "mteis"], "metis"),
        (["pagerank", SOCIAL, "--format", "cscc"], "csc"),
        (["convert", SOCIAL, "-o", "x", "--to", "dimax"], "dimacs"),
    ],
)
def test_a_typing_mistake_suggests_the_nearest_word(words, nearest, cli):
    result = cli(*words)
    assert result.status == 2
    assert f"Did you mean {nearest}?" in result.err


def test_the_version_shows_the_kernel(kernel, cli):
    assert f"pcgraph {pcgraph.__version__} (SIMD: {kernel};" in cli("--version").out


def test_standard_error_says_how_the_file_was_read_unless_quiet(cli):
    result = cli("cc", SAMPLES / "follows.csv")
    assert "follows.csv: edge list, commas, header" in result.err.splitlines()[0]
    assert "text ids, directed" in result.err.splitlines()[0]
    assert cli("cc", SAMPLES / "follows.csv", "-q") == (0, result.out, "")


@pytest.mark.parametrize("words", [["--json"], ["-o", "out"]])
def test_the_built_in_graph_is_never_taken_for_data(words, cli):
    assert cli("cc", *words).status == 2


def test_an_output_is_checked_before_the_input_is_read(cli):
    assert "nowhere/out: No such file" in cli("cc", "missing.el", "-o", "nowhere/out").err
    shutil.copy(SOCIAL, "in.el")
    assert "in.el is an input" in cli("cc", "in.el", "-o", "./in.el").err


def test_output_to_a_closed_pipe_ends_quietly():
    words = [sys.executable, "-m", "pcgraph", "cc", SOCIAL, "--num-vertices", "999999", "-qo-"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(words, env=child_environment(), **pipes) as process:
        assert process.stdout.readline() == b"0 0\n"
        process.stdout.close()
        assert process.stderr.read() == b""


def test_a_job_imports_no_library_that_it_does_not_use():
    code = f"import sys, pcgraph; pcgraph.pagerank({str(SOCIAL)!r}); print(*sys.modules)"
    loaded = set(run_python("-c", code).out.split())
    assert "numpy" in loaded
    assert not loaded & {"scipy", "tqdm", "matplotlib", "mpi4py", "pandas", "pyarrow", "networkx"}


def test_every_public_name_can_be_loaded():
    assert all(getattr(pcgraph, name).__doc__ for name in pcgraph.__all__)


def test_an_unbuilt_checkout_uses_an_installed_copy_or_says_how_to_build(tmp_path):
    shutil.copytree(ROOT / "pcgraph", tmp_path / "pcgraph", ignore=shutil.ignore_patterns("*.so"))
    assert run_python("-m", "pcgraph.cc", SOCIAL, "--json", cwd=tmp_path).json["edges"] > 0
    alone = run_python("-S", "-m", "pcgraph.cc", cwd=tmp_path, env={"PYTHONPATH": os.devnull})
    assert alone.status == 1
    assert alone.err.startswith("pcgraph has not been built")
    assert "scripts/run" in alone.err


def test_text_is_never_written_under_the_name_of_parquet(cli):
    result = cli("convert", SAMPLES / "social.el", "--to", "csv", "-o", "out.parquet")
    assert (result.status, os.listdir()) == (2, [])


@pytest.mark.parametrize(("least", "components"), [("-1e3", 1), ("-.5e1", 2), ("-1", 3)])
def test_a_value_may_be_a_negative_number_in_any_form(least, components, cli, save):
    path = save("1 2 -20\n2 3 -2\n", "scores.wel")
    assert cli("cc", path, "--min-weight", least, "--json").json["components"] == components
