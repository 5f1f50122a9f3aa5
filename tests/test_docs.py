"""Every example in the README, the docs and the docstrings runs, and every link leads somewhere."""

import doctest
import importlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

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


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh")], ids=lambda p: p.name)
def test_shell_examples_succeed(page, checkout):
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


@pytest.mark.parametrize("name", MODULES)
def test_docstring_examples_give_what_they_show(name, checkout):
    failed, attempted = doctest.testmod(importlib.import_module(name), optionflags=FLAGS)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
