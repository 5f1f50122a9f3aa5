"""Every example in the README, the docs and the docstrings runs, and every link leads somewhere."""

import csv
import doctest
import importlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import polars as pl
import pytest

from support import ROOT, child_environment

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted((ROOT / "pcgraph").rglob("*.py"))
    if ">>> " in path.read_text()
]
FLAGS = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
# These set up the environment that the tests are already in, or need a cluster or a terminal.
NOT_RUN = re.compile(r"scripts/(?!run)|\.ci/|\b(pip|git|srun|sbatch|cythonize)\b|--watch")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in ("sample_graphs", "sample_patterns", "sample_tables"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_give_what_they_show(page, checkout):
    for name, content in re.findall(r"(?ms)^cat > (\S+) <<'END'\n(.*?)^END$", page.read_text()):
        Path(name).write_text(content)
    examples = "\n".join(blocks(page, "python"))
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=FLAGS).run(test)
    assert (failed, attempted > 0) == (0, True)


def run_shell_examples(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    script = "\n".join(line for line in lines if not NOT_RUN.search(line))
    Path("pcgraph").write_text(f'#!/bin/sh\nexec "{sys.executable}" -m pcgraph "$@"\n')
    Path("pcgraph").chmod(0o755)
    environment = child_environment()
    environment["PATH"] = f"{Path.cwd()}:{Path(sys.executable).parent}:{environment['PATH']}"
    done = subprocess.run(
        ["bash", "-ex", "-c", script.replace("scripts/run", "pcgraph")],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        env=environment,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr[-2000:]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh")], ids=lambda p: p.name)
def test_shell_examples_succeed(page, checkout):
    run_shell_examples(page)


def rows_of(path, delimiter=","):
    return list(csv.reader(Path(path).read_text().splitlines(), delimiter=delimiter))[1:]


def test_the_shell_recipes_give_the_whole_right_result(checkout):
    run_shell_examples(ROOT / "docs" / "recipes.md")

    graph = nx.read_edgelist("sample_graphs/social.el")
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    ranks = {vertex: float(score) for vertex, score in rows_of("ranks.csv")}
    assert ranks == pytest.approx(nx.pagerank(graph, tol=1e-12, max_iter=500), abs=1e-6)

    merged = {"r1": "r1", "r2": "r1", "r3": "r1", "r4": "r1", "r5": "r5", "r6": "r5", "r7": "r5"}
    assert rows_of("merged.tsv", "\t") == [list(row) for row in merged.items()]

    events = pl.read_csv("sample_tables/events.csv").rename({"event_id": "id"})
    keys = ["user_id", "email", "device"]
    old, new = (nx.Graph() for _ in range(2))
    for links, rows in ((old, events.head(200)), (new, events)):
        links.add_nodes_from(rows["id"])
        hubs = []
        for key in keys:
            for value, ids in rows.drop_nulls(key).group_by(key).agg("id").rows():
                if len(ids) > 15:
                    hubs.append([key, str(value), str(len(ids))])
                else:
                    nx.add_path(links, ids)
    assert sorted(rows_of("hubs.csv")) == sorted(hubs) != []
    names, merges = {}, []
    for cluster in nx.connected_components(new):
        earlier = [each for each in nx.connected_components(old) if each <= cluster]
        earlier.sort(key=lambda each: (-len(each), min(each)))
        name, *beaten = map(min, earlier or [cluster])
        names |= dict.fromkeys(cluster, name)
        merges += [[str(each), str(name)] for each in beaten]
    assert pl.read_parquet("people.parquet").rows() == sorted(names.items())
    assert sorted(rows_of("merges.csv")) == sorted(merges)


def test_the_python_recipes_give_the_whole_right_result(checkout):
    """The page shows the first rows of these results, and all of the others."""
    made = {}
    for example in doctest.DocTestParser().get_examples(
        "\n".join(blocks(ROOT / "docs" / "recipes.md", "python"))
    ):
        exec(example.source, made)

    links = nx.Graph()
    for event, email, device in made["events"].fetchall():
        links.add_node(event)
        links.add_edges_from((event, key) for key in (("e", email), ("d", device)) if key[1])
    clusters = [{v for v in each if isinstance(v, int)} for each in nx.connected_components(links)]
    people = pl.DataFrame(made["people"]).rows()
    assert people == sorted((event, min(each)) for each in clusters for event in each)

    tastes = nx.Graph()
    tastes.add_weighted_edges_from(
        (f"user:{user}", f"film:{film}", rating) for user, film, rating in made["ratings"].values
    )
    scores = nx.pagerank(tastes, personalization={"user:1": 1}, tol=1e-12, max_iter=500)
    assert dict(made["scores"].values) == pytest.approx(scores, abs=1e-6)

    roads = nx.MultiDiGraph()
    arcs = re.findall(r"(?m)^a (\d+) (\d+) (\d+)", Path("sample_graphs/roads.gr").read_text())
    roads.add_weighted_edges_from(tuple(map(int, arc)) for arc in arcs)
    assert made["depots"].to_dict() == nx.multi_source_dijkstra_path_length(roads, {1, 300, 600})


@pytest.mark.parametrize("name", MODULES)
def test_docstring_examples_give_what_they_show(name, checkout):
    failed, attempted = doctest.testmod(importlib.import_module(name), optionflags=FLAGS)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
