"""NetworkX in a new process, where it finds the backend by its entry points."""

import json

import networkx as nx
import pytest

from pcgraph.nx._info import FUNCTIONS
from support import run_python

SUITES = (
    "centrality.tests.test_betweenness_centrality",
    "centrality.tests.test_closeness_centrality",
    "centrality.tests.test_eigenvector_centrality",
    "centrality.tests.test_harmonic_centrality",
    "community.tests.test_leiden",
    "community.tests.test_quality",
    "components",
    "link_analysis",
    "shortest_paths",
    "tests.test_bridges",
    "tests.test_cluster",
    "tests.test_core",
    "tests.test_dag",
    "tests.test_distance_measures",
    "tests.test_efficiency",
    "tests.test_wiener",
    "tree.tests.test_mst",
)


@pytest.mark.skipif(
    nx.__version__.split(".")[:2] in (["3", "4"], ["3", "5"]), reason="it lacks some suites"
)
def test_networkx_passes_its_own_tests_and_every_function_is_called(installed, tmp_path, capsys):
    result = run_python(
        *("-m", "pytest", "-q", "-p", "count_calls", "-p", "no:cacheprovider", "--pyargs"),
        *("-k", "not use_bounds_on_off or -0]"),  # One seed: all ten take long.
        *(f"networkx.algorithms.{suite}" for suite in SUITES),
        env={**installed, "NETWORKX_TEST_BACKEND": "pcgraph", "NETWORKX_FALLBACK_TO_NX": "1"},
        cwd=tmp_path,
        timeout=600,
    )
    assert result.status == 0, result.out[-5000:] + result.err
    *_, summary, counts = result.out.splitlines()
    answered, declined = json.loads(counts).values()
    with capsys.disabled():
        print(
            f"\nNetworkX's own tests: {summary}; pcgraph answered {sum(answered.values()):,} "
            f"calls and declined {sum(declined.values()):,}"
        )
    assert set(answered) == set(FUNCTIONS)
    assert sum(answered.values()) > 5 * sum(declined.values())


def test_importing_networkx_loads_nothing_heavy_and_finds_the_backend(installed):
    program = """
import sys, networkx as nx
print(*sorted(name for name in sys.modules if name.startswith(("pcgraph", "numpy", "scipy"))))
print("pcgraph" in nx.pagerank.backends, nx.is_connected(nx.path_graph(3), backend="pcgraph"))
"""
    result = run_python("-W", "error", "-c", program, env=installed)
    loaded = "pcgraph pcgraph._checkout pcgraph._jobs pcgraph._startup pcgraph.nx pcgraph.nx._info"
    assert result.out.splitlines() == [loaded, "True True"], result.err
