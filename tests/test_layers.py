"""The floors of docs/architecture.md hold: imports point down, lazy ones too, and never circle."""

import graphlib
import re
from collections import defaultdict

import pytest

from pcgraph._jobs import JOBS
from support import ROOT

FLOORS = [
    {"_checkout", "_jobs", "_startup", "core", "_io", "_engines"},
    {"ids"},
    {"reader", "writer"},
    {"formats", "plots", "unionfind"},
    {"graph"},
    {"search", "distributed", "degeneracy", "spanning", "spill"},
    set(JOBS),
    {"nx", "cli"},
]
LEVELS = {package: level for level, floor in enumerate(FLOORS) for package in floor}
SUFFIXES = (".py", ".pyx", ".pxd", ".pxi", ".h")
FROM = re.compile(r"(?m)^ *from (pcgraph[\w.]*) c?import (\([^)]*\)|.*)")
PLAIN = re.compile(r"""(?m)^ *c?import (pcgraph\.[\w.]+)|import_module\("(pcgraph\.[\w.]+)"\)""")
INCLUDE = re.compile(r'(?:include|extern from) "(pcgraph/[\w/]+(?:\.h)?)(?:\.pxi)?"')
TYPES_ONLY = re.compile(r"(?m)^if TYPE_CHECKING:\n(?:(?:    .*)?\n)*")
DOCSTRING = re.compile(r'(?s)""".*?"""')


def read_modules(root):
    """Map each module's name to its code. A .pyx and its .pxd are one module."""
    modules = defaultdict(str)
    for path in (root / "pcgraph").rglob("*"):
        if path.suffix in SUFFIXES:
            name = ".".join(path.relative_to(root).with_suffix("").parts)
            name += ".h" * (path.suffix == ".h")
            modules[name.removesuffix(".__init__")] += DOCSTRING.sub("", path.read_text())
    return dict(modules)


def imports_in(code, modules):
    found = {path.replace("/", ".") for path in INCLUDE.findall(code)}
    found |= {"".join(names) for names in PLAIN.findall(code)}
    for module, names in FROM.findall(code):
        members = {f"{module}.{name}" for name in re.findall(r"\w+", names)}
        found |= members & modules.keys() or {module}
    return found


def package_of(module):
    """Two private packages only group others."""
    top, *rest = module.split(".")[1:]
    return rest[0] if top in ("_io", "_engines") and rest else top


def upward_imports(modules):
    return [
        (name, other)
        for name, code in modules.items()
        if name != "pcgraph" and not name.endswith("__main__")
        for other in imports_in(code, modules)
        # The package itself holds every job, so it is above all but the faces.
        if (LEVELS["cli"] if other == "pcgraph" else LEVELS[package_of(other)])
        > LEVELS[package_of(name)]
    ]


def circle_in(graph):
    try:
        graphlib.TopologicalSorter({name: to - {name} for name, to in graph.items()}).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def import_graph(modules):
    root = {"pcgraph": TYPES_ONLY.sub("", modules.get("pcgraph", ""))}
    return {name: imports_in(code, modules) for name, code in (modules | root).items()}


@pytest.fixture(scope="module")
def modules():
    return read_modules(ROOT)


def test_every_package_has_a_floor(modules):
    assert {package_of(name) for name in modules if name != "pcgraph"} == {*LEVELS, "__main__"}


def test_imports_point_down(modules):
    assert upward_imports(modules) == []


def test_no_files_import_each_other_in_a_circle(modules):
    assert circle_in(import_graph(modules)) is None


def test_no_packages_import_each_other_in_a_circle(modules):
    packages = defaultdict(set)
    for name, others in import_graph(modules).items():
        if name != "pcgraph" and not name.endswith("__main__"):
            packages[package_of(name)] |= {package_of(other) for other in others - {"pcgraph"}}
    assert circle_in(packages) is None


def test_lazy_imports_and_cimports_are_seen():
    modules = {
        "pcgraph.core._a": "def late():\n    from pcgraph.ids import (\n        _b,\n    )\n",
        "pcgraph.ids._b": "from pcgraph.core._a cimport late\n",
    }
    assert upward_imports(modules) == [("pcgraph.core._a", "pcgraph.ids._b")]
    assert set(circle_in(import_graph(modules))) == set(modules)


def test_only_the_graph_package_uses_a_graphs_private_fields(modules):
    owner = modules["pcgraph.graph._graph"]
    body = re.search(r"(?ms)^class Graph\b.*?^(?=def )", owner)[0]
    private = set(re.findall(r"(?:self\.|def )(_[a-z]\w*)", body))
    assert private
    use = re.compile(rf"(?<!self)(?<!pcgraph\.graph)\.({'|'.join(private)})\b")
    uses = [
        (name, line.strip())
        for name, code in modules.items()
        for line in code.splitlines()
        if not name.startswith("pcgraph.graph") and use.search(line) and "import " not in line
    ]
    assert uses == []


def test_parallel_tasks_are_cast_in_one_file(modules):
    casting = {
        name for name, code in modules.items() if re.search(r"<(step|member|task)_fn>", code)
    }
    assert casting == {"pcgraph.core._parallel"}
