"""Warnings in a job that nobody watches: `--strict`, `--json`, and the process's filters."""

import contextlib
import io
import json
import os
import re
import threading
import warnings
from pathlib import Path

import pytest
from launching import needs_mpi, on_ranks

import pcgraph
from pcgraph.cli import _main
from pcgraph.core._errors import warn, warn_of_time
from pcgraph.core._running import running
from support import ROOT

GUESSED = "source,target\nash,NULL\nbirch,NULL\n"
PLAIN = "source,target\nash,birch\ncedar,elm\n"


def after_the_outputs(step):
    """Return a `write_outputs` that takes one more step."""
    write_outputs = _main.write_outputs

    def write(outcome, args):
        write_outputs(outcome, args)
        step()

    return write


def on_a_thread():
    def quietly():
        with contextlib.suppress(ValueError):
            warn("a late guess")

    thread = threading.Thread(target=quietly)
    thread.start()
    thread.join()


def swallowed():
    with contextlib.suppress(ValueError):
        warn("a late guess")


def test_a_guess_is_listed_in_json_and_is_an_error_if_strict(cli, save):
    path = save(GUESSED, "g.csv")
    [warning] = cli("cc", path, "--json", "-q").warnings
    done = cli("cc", path, "--strict", "--json", "-o", "out.csv")
    assert (done.status, done.out, done.err) == (1, "", f"pcgraph: error: {warning}\n")
    assert os.listdir() == ["g.csv"]
    assert cli("cc", path, "--strict", "--json", "--missing", "NULL").warnings == []
    with pytest.raises(ValueError, match="NULL"):
        pcgraph.pagerank(path, strict=True)


@pytest.mark.parametrize(
    "words",
    [
        ["generate", "rmat", "--scale", 3, "-o", "g.el"],
        ["life"],
        ["maze"],
        ["puzzle", *"125340678"],
    ],
    ids=str,
)
def test_a_command_with_no_graph_is_strict_too(words, cli):
    lines = cli(*words, "--strict", "--json").out.splitlines()
    assert {str(json.loads(line)["warnings"]) for line in lines} == {"[]"}


@pytest.mark.parametrize(
    "step",
    [
        lambda: warn("a late guess"),
        lambda: warnings.warn("a late guess", stacklevel=1),
        on_a_thread,
        swallowed,
    ],
    ids=["ours", "a library's", "another thread's", "caught"],
)
def test_a_warning_after_the_outputs_leaves_none(step, cli, save, monkeypatch):
    monkeypatch.setattr(_main, "write_outputs", after_the_outputs(step))
    save("old", "out.csv")
    words = "cc", save(PLAIN, "g.csv"), "-o", "out.csv", "--sizes", "sizes.csv", "--json"
    done = cli(*words, "--strict")
    assert (done.status, done.out, "error: a late guess" in done.err) == (1, "", True)
    assert (sorted(os.listdir()), Path("out.csv").read_text()) == (["g.csv", "out.csv"], "old")
    assert cli(*words).warnings == ["a late guess"]
    assert Path("out.csv").read_text().startswith("id,component")


def test_strict_outputs_are_there_once_all_is_well(cli, save, tmp_path):
    words = "cc", save(PLAIN, "g.csv"), "--strict", "-o", "out.csv", "--sizes", "sizes.txt"
    assert cli(*words).status == 0
    assert (len(Path("out.csv").read_text().splitlines()), Path("sizes.txt").read_text()) == (
        5,
        "0 2\n1 2\n",
    )


def test_a_strict_function_writes_neither_a_graph_nor_its_map_of_ids(tmp_path):
    with pytest.raises(ValueError, match="numbers the vertices"):
        pcgraph.write_graph([("a", "b")], tmp_path / "g.mtx", strict=True)
    with pytest.raises(ValueError, match="late"), running(False, {"strict": True}):  # noqa: PT012
        pcgraph.write_graph([(0, 1)], tmp_path / "g.el", strict=True)
        warn("late")
    assert os.listdir(tmp_path) == []


def test_a_job_that_stops_short_fails_if_strict(cli, save):
    words = "pagerank", save(PLAIN, "g.csv"), "--max-iterations", 1, "-o", "out.csv"
    assert (cli(*words, "--strict").status, os.listdir()) == (1, ["g.csv"])
    assert cli(*words).status == 3


def test_a_warning_of_time_is_shown_and_changes_no_result(cli, save, monkeypatch):
    monkeypatch.setattr(_main, "write_outputs", after_the_outputs(lambda: warn_of_time("a week")))
    done = cli("cc", save(PLAIN, "g.csv"), "--strict", "--json")
    assert (done.status, done.warnings, "warning: a week" in done.err) == (0, [], True)
    with pytest.warns(pcgraph.GraphWarning), running(False, {"strict": True}):
        warn_of_time("a week")


def warnings_on_ranks(comm, folder):
    os.chdir(folder)
    _main.write_outputs = after_the_outputs(lambda: comm.rank == 1 and warn("from rank 1"))
    found = []
    for words in ["guessed.csv", "guessed.csv --strict -o a.csv", "plain.csv --strict -o b.csv"]:
        with contextlib.redirect_stdout(io.StringIO()) as out:
            status = _main.run(["cc", *words.split(), "--json", "--mpi"])
        found.append((status, out.getvalue()))
    return found


@needs_mpi
def test_a_warning_on_any_rank_counts(save, tmp_path):
    save(PLAIN + "fir,oak\n" * 99 + "yew,NULL\n", "guessed.csv"), save(PLAIN, "plain.csv")
    first, second = on_ranks(2, warnings_on_ranks, tmp_path)
    guess, late = json.loads(first[0][1])["warnings"]
    assert ("NULL" in guess, late) == (True, "from rank 1")
    assert first[1:] == second[1:] == [(1, ""), (1, "")]
    assert sorted(os.listdir(tmp_path)) == ["guessed.csv", "plain.csv"]


def test_only_the_command_line_touches_the_warning_filters():
    """They belong to the whole process, and threads that restore them out of turn spoil them."""
    use = re.compile(
        r"(?m)^(?! *>>>).*\b(catch_warnings|simplefilter|filterwarnings|showwarning)\b"
    )
    files = [path for path in (ROOT / "pcgraph").rglob("*.py*") if path.suffix in (".py", ".pyx")]
    assert [path.name for path in files if use.search(path.read_text())] == ["_main.py"]


@pytest.mark.parametrize("name", ["g.xlsx", "g.el", "g.graphml", "g.parquet"])
def test_no_call_changes_the_filters_even_for_a_moment(name, tmp_path, monkeypatch):
    graph, path = pcgraph.read_graph([("a", "b"), ("b", "c")]), tmp_path / name
    if name == "g.xlsx":
        book = pytest.importorskip("openpyxl").Workbook()
        for row in [("source", "target"), ("a", "b"), ("b", "c")]:
            book.active.append(row)
        book.save(path)
    elif name == "g.parquet":
        graph.to_polars().write_parquet(path)

    def work():
        if name in ("g.el", "g.graphml"):
            pcgraph.write_graph(graph, path)
        return pcgraph.connected_components(path).count

    work()  # Importing another library may add its filters.
    changes = []
    with monkeypatch.context() as patch:
        for function in ("catch_warnings", "simplefilter", "filterwarnings"):
            patch.setattr(warnings, function, lambda *_, **__: changes.append(1))
        assert (work(), changes) == (1, [])


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("leiden", "communities"),
        ("dijkstra", "sssp"),
        ("mst", "forest"),
        ("wcc", "cc"),
        ("live", "life"),
        ("flow", None),
    ],
)
def test_a_command_is_suggested_by_its_meaning(word, meant, cli):
    assert re.findall(r"Did you mean (\w+)", cli(word).err) == [meant] * bool(meant)


def test_every_synonym_leads_to_a_command():
    assert _main.SYNONYMS.keys() <= _main.JOBS.keys()


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("unweighted", None),
        ("directed", None),
        ("max_weight", None),
        ("undirectd", "undirected"),
        ("sep", "delimiter"),
        ("weight", "weight_column"),
    ],
)
def test_a_suggested_keyword_never_means_something_else(word, meant):
    with pytest.raises(TypeError) as error:
        pcgraph.pagerank([(1, 2)], **{word: True})
    assert re.findall(r"Did you mean (\w+)", str(error.value)) == [meant] * bool(meant)
