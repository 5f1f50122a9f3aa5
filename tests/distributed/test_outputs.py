"""Every output option of every command that has --mpi writes what one process writes."""

import contextlib
import importlib
import io
import os
from pathlib import Path

import numpy as np
import pytest
from launching import needs_mpi, on_ranks

from pcgraph._jobs import JOBS
from pcgraph.cli._main import run
from pcgraph.cli._parser import build_parser
from support import ROOT, SAMPLES

FOLLOWS, ROADS = SAMPLES / "follows.csv", SAMPLES / "roads.gr"
GUN = ROOT / "sample_patterns/gun.rle"
# Each word that starts with @ is an output.
LINES = [
    f"cc {FOLLOWS} -o @.csv --sizes @.tsv --plot @.svg",
    f"cc {FOLLOWS} --min-size 3 --with-size -o @.jsonl",
    "cc ../kite.el --previous ../old.csv --with-size -o @.csv --merges @.tsv --sizes @.txt",
    f"link {FOLLOWS} --id 1 --keys 2 --header --max-records 3 -o @.csv --hubs @.tsv --plot @.svg",
    "link ../kite.el --id 1 --keys 2 --previous ../old.csv -o @.csv --merges @.tsv",
    f"pagerank {FOLLOWS} --top 0 -o @.scores --plot @.png",
    f"sssp {ROADS} --source 1 --predecessors -o @.csv --plot @.svg",
    f"sssp {ROADS} --source 1 --algorithm dense --max-distance 99 --reached -o @.json",
    f"sssp {FOLLOWS} --source brisk_badger --predecessors --reached -o @.parquet",
    "clique ../kite.el -o @.txt",
    "puzzle 1 2 0 3 4 5 6 7 8 --heuristic manhattan -o @.txt",
    f"life {GUN} --size 64x48 --generations 9 -o @.rle",
    f"life {GUN} --size 64x48 --generations 3 -o @.gif",
]


def words_of(number):
    return LINES[number].replace("@", f"out{number}").split()


def run_lines(comm, folder):
    os.chdir(folder)
    found = []
    for number in range(len(LINES)):
        with contextlib.redirect_stderr(errors := io.StringIO()):
            found.append((run([*words_of(number), "--mpi"]), errors.getvalue()))
    return found


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("every output")
    (folder / "kite.el").write_text("0 1\n1 2\n2 0\n2 3\n")
    (folder / "old.csv").write_text("id,component\n1,1\n2,7\n3,7\n")
    (folder / "alone").mkdir()
    (folder / "ranks").mkdir()
    return folder, on_ranks(3, run_lines, folder / "ranks")[0]


@pytest.mark.parametrize("name", JOBS)
def test_no_output_option_is_left_out(name):
    parser = build_parser(name, "a job", importlib.import_module(f"pcgraph.cli._commands.{name}"))
    outputs = [
        "-o",
        *(f"--{o}".replace("_", "-") for o in parser.get_default("more_outputs") or ()),
    ]
    tried = {word for line in LINES if line.split()[0] == name for word in line.split()}
    assert "--mpi" not in parser.format_help() or tried >= set(outputs)


@needs_mpi
@pytest.mark.parametrize("number", range(len(LINES)), ids=lambda k: LINES[k].split()[0])
def test_ranks_write_what_one_process_writes(cli, written, monkeypatch, number):
    folder, found = written
    monkeypatch.chdir(folder / "alone")
    assert cli(*words_of(number)).status == found[number][0] == 0, found[number][1]
    for name in [word for word in words_of(number) if word.startswith(f"out{number}")]:
        ours, expected = folder / "ranks" / name, Path(name)
        if name.endswith(".scores"):  # A rank sums in an order that depends on its arcs.
            np.testing.assert_allclose(*(np.loadtxt(file, usecols=1) for file in (ours, expected)))
        elif name.endswith(".png"):
            assert ours.read_bytes()[:24] == expected.read_bytes()[:24]
        else:
            assert ours.read_bytes() == expected.read_bytes()
