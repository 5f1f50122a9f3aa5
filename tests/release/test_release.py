"""Programs written for any release keep working, and the files that it stored keep opening.

Each folder here was made by scripts/record-release, and never changes. Anything may be added to
what it records, but nothing may go or differ.
"""

import importlib.util
import json
import pickle
import runpy
import shutil
import sysconfig
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import pcgraph
from pcgraph.puzzle._patterns import cached_table
from support import ROOT, run_python

recorder = SimpleNamespace(**runpy.run_path(str(ROOT / "scripts" / "record-release")))
RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
# The bytes of these depend on a library's version.
PACKED = {".gz", ".bz2", ".xz", ".zst", ".npz", ".parquet", ".png", ".gif"}
SETUP = """
import pcgraph
from Cython.Build import cythonize
from setuptools import Extension, setup

include = [pcgraph.get_include()]
module = Extension("{0}", ["{0}.pyx"], include_dirs=include)
setup(ext_modules=cythonize(module, include_path=include))
"""


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def each_recorded(name):
    """Run a test on this file of each record that has it. A further record has only what is new."""
    paths = [release / name for release in RELEASES if (release / name).exists()]
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.parent.name)


def differences(old, new, where=""):
    """List what `new` has lost or changed."""
    if isinstance(old, dict) and isinstance(new, dict):
        pairs = [(key, value, new.get(key, "<gone>")) for key, value in old.items()]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        pairs = list(zip(range(len(old)), old, new, strict=True))
    else:
        expected = pytest.approx(old, rel=1e-6, abs=1e-9) if isinstance(old, float) else old
        is_same = type(old) is type(new) and new == expected
        return [] if is_same else [f"{where}: was {old!r}, is {new!r}"]
    return [line for key, was, now in pairs for line in differences(was, now, f"{where}/{key}")]


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request, tmp_path):
    with recorder.workspace(tmp_path, recorded(request.param, "inputs")):
        yield request.param


def test_a_loss_or_a_change_is_noticed_but_an_addition_is_not():
    assert RELEASES[0].name == "0.1.0"
    assert differences({"a": [1, 0.5]}, {"a": [1, 0.5 + 1e-12], "b": 2}) == []
    for changed in [{}, {"a": [1]}, {"a": [2, 0.5]}, {"a": [1.0, 0.5]}, {"a": [1, 0.501]}]:
        assert differences({"a": [1, 0.5]}, changed)


def test_public_names_keep_their_parameters(release):
    assert differences(recorded(release, "names"), recorder.public_names()) == []


def test_commands_keep_their_flags(release):
    assert differences(recorded(release, "flags"), recorder.commands()) == []


def test_the_networkx_backend_keeps_its_functions(release):
    assert differences(recorded(release, "networkx"), recorder.backend_functions()) == []


def test_the_samples_get_the_same_answers(release):
    answers = recorded(release, "answers")
    assert differences(answers, recorder.ask(answers)) == []


def test_commands_print_the_same_json_and_write_the_same_files(release):
    import pyarrow.parquet

    summaries = recorded(release, "summaries")
    assert differences(summaries, {line: recorder.summary(line) for line in summaries}) == []
    for old in sorted((release / "out").iterdir()):
        new = Path("out", old.name)
        if old.suffix == ".parquet":
            tables = [pyarrow.parquet.read_table(path).to_pydict() for path in (old, new)]
            assert differences(*tables, old.name) == []
        elif old.suffix in PACKED:
            assert new.read_bytes()[:2] == old.read_bytes()[:2], old.name
        else:
            assert new.read_bytes() == old.read_bytes(), old.name
    answers = recorded(release, "files")
    assert differences(answers, recorder.ask(answers)) == []


def test_stored_graphs_and_boards_open(release):
    shutil.copytree(release / "out", "out", dirs_exist_ok=True)
    answers = recorded(release, "files")
    assert differences(answers, recorder.ask(answers)) == []


@pytest.mark.parametrize(
    "path",
    [path for release in RELEASES for path in sorted(release.glob("pickles/*.pickle"))],
    ids=lambda path: f"{path.parent.parent.name}-{path.stem}",
)
def test_a_pickle_loads_and_can_be_stored_again(path):
    answers = recorded(path.parent.parent, "pickles")[path.stem]
    stored = path.read_bytes()
    for loaded in (pickle.loads(stored), pickle.loads(pickle.dumps(pickle.loads(stored)))):
        assert differences(answers, recorder.ask(answers, loaded)) == []


@each_recorded("cache")
def test_a_cached_pattern_database_is_used_and_is_still_right(path, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "empty"))
    built = cached_table(recorder.CACHED_TILES, 1)
    cache = shutil.copytree(path, tmp_path / "cache")
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache))
    files = {file: file.stat().st_ino for file in cache.glob("*/*")}
    assert np.array_equal(cached_table(recorder.CACHED_TILES, 1), built)
    assert {file: file.stat().st_ino for file in cache.glob("*/*")} == files


def compiled(path):
    """Build a user's module in the current folder, and import it."""
    shutil.copy(path, ".")
    built = run_python("-c", SETUP.format(path.stem), "build_ext", "-i", env={"CFLAGS": "-O0"})
    assert built.status == 0, built.err
    library = Path(path.stem + sysconfig.get_config_var("EXT_SUFFIX")).resolve()
    spec = importlib.util.spec_from_file_location(path.stem, library)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@each_recorded("user_operation.pyx")
def test_a_users_cython_operation_builds_and_runs(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = pcgraph.read_graph([("a", "b", 5), ("a", "c", 1), ("c", "b", 2), ("d", "a", 1)])
    assert compiled(path).steepest_steps(graph, "a").tolist() == [0, 2, 1, np.inf]


@each_recorded("user_relax.pyx")
def test_a_users_cython_relax_function_builds_and_runs(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = compiled(path)
    # Half of the arcs go to one hub, whose list must not be split among threads.
    src, dst, weights = np.random.default_rng(1).integers(0, 500, (3, 100_000))
    dst[::2] = 7
    np.savetxt("hub.wel", np.column_stack([src, dst, weights]), "%d")
    graphs = [pcgraph.read_graph("hub.wel", layout=layout) for layout in ("csr", "csc", "coo")]
    for source in ["hub.wel", *graphs]:
        for relax in (module.InWeights(), module.InWeightsByRuns()):
            pcgraph.edgemap(source, relax, threads=3)
            assert np.array_equal(relax.totals(), np.bincount(dst, weights))
