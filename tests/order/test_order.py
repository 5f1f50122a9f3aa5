import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapes import lightest_networkx, long_path, small_edges, small_graph

from pcgraph import Graph, topological_order
from support import random_edges

layouts = st.fixed_dictionaries({"layout": st.sampled_from(["csr", "csc", "coo"])})


@given(small_edges, layouts)
def test_condensed_levels_are_networkxs_generations(edges, form):
    condensed = nx.condensation(lightest_networkx(edges, undirected=False))
    expected = {
        vertex: level
        for level, generation in enumerate(nx.topological_generations(condensed))
        for component in generation
        for vertex in condensed.nodes[component]["members"]
    }
    found = topological_order(small_graph(edges, form), condense=True)
    assert found.to_dict() == expected
    assert found.order.tolist() == sorted(expected, key=lambda vertex: (expected[vertex], vertex))


@given(small_edges, layouts)
def test_a_cycle_is_an_error_that_spells_one_out(edges, form):
    reference = lightest_networkx(edges, undirected=False)
    if nx.is_directed_acyclic_graph(reference):
        levels = topological_order(small_graph(edges, form)).levels
        assert all(levels[a] < levels[b] for a, b, _ in edges)
        return
    with pytest.raises(ValueError, match="condense=True") as caught:
        topological_order(small_graph(edges, form))
    cycle = [int(word) for word in re.search(r": (.*)\. ", str(caught.value))[1].split(" -> ")]
    assert nx.is_path(reference, cycle)
    assert cycle[0] == cycle[-1]
    assert len(set(cycle)) == len(cycle) - 1


def test_wide_levels_are_the_longest_paths_at_any_thread_count(threads):
    src, dst = np.sort(random_edges(1, 60_000, 150_000), axis=0)
    src, dst = src[src < dst], dst[src < dst]
    levels = topological_order(
        Graph.from_edges(src, dst, num_vertices=60_000), threads=threads
    ).levels
    expected = np.zeros(60_000, int)
    np.maximum.at(expected, dst, levels[src] + 1)  # With no cycle, only the true levels do this.
    assert np.array_equal(levels, expected)
    assert np.bincount(levels)[2] > 4096


def test_a_path_may_have_a_million_vertices():
    found = topological_order(long_path(1_000_000))
    assert np.array_equal(found.order, np.arange(1_000_000)[::-1])


def test_a_long_cycle_is_shortened_in_the_middle():
    ring = np.arange(5000)
    with pytest.raises(
        ValueError, match=r"5,000 edges: 0 -> 1 .* 49 -> \.\.\. -> 4951 .* 4999 -> 0\."
    ):
        topological_order(Graph.from_edges(ring, np.roll(ring, -1)))


def test_the_command_writes_in_order_or_names_the_cycle(cli, save, tmp_path):
    path = save("wash dry\ndry fold\nsort wash\nsort air\n")
    assert cli("order", path, "-o", "o.csv", "--plot", "o.svg", "--json").json["levels"] == 4
    lines = (tmp_path / "o.csv").read_text().split()
    assert lines == ["id,level", "sort,0", "air,1", "wash,1", "dry,2", "fold,3"]
    assert "undirected" in cli("order", path, "--undirected").err
    refused = cli("order", save("a b\nb c\nc b\n"))
    assert refused.status == 1
    assert "b -> c -> b. With --condense" in refused.err
