"""Imports point down the table in docs/architecture.md."""

import re

import pytest

from support import ROOT

JOBS = {"cc", "pagerank", "sssp", "clique", "maze", "life", "puzzle", "convert", "generate"}
LAYERS = [
    {"core"},
    {"ids"},
    {"reader", "writer"},
    {"formats", "plots"},
    {"graph"},
    {"unionfind", "search", "distributed"},
    JOBS,
    {"nx"},
    {"cli"},
]
LEVELS = {package: level for level, layer in enumerate(LAYERS) for package in layer}


@pytest.mark.parametrize("package", sorted(LEVELS))
def test_a_package_imports_nothing_above_it(package):
    for path in (ROOT / "pcgraph" / package).rglob("*.p[yx]*"):
        if path.suffix == ".pyc" or path.name == "__main__.py":
            continue
        for other in re.findall(r"(?m)^ *from pcgraph\.(\w+)", path.read_text()):
            assert LEVELS.get(other, 0) <= LEVELS[package], f"{path} imports {other}"
