from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from shapes import forms, long_path, simple_networkx, small_edges, small_graph

from pcgraph import core_numbers

KITE = "from,to\nann,bob\nbob,cy\ncy,ann\ncy,dee\n"


@given(small_edges, forms)
def test_cores_agree_with_networkx(edges, form):
    expected = nx.core_number(simple_networkx(edges))
    result = core_numbers(small_graph(edges, form))
    assert result.to_dict() == expected
    assert result.max_core == max(expected.values())
    assert result.members(2).tolist() == [vertex for vertex, k in expected.items() if k >= 2]


def test_a_long_path_is_one_core(threads):
    assert set(core_numbers(long_path(), threads=threads).cores.tolist()) == {1}


def test_wiki_vote_has_a_53_core(public_data):
    assert core_numbers(public_data / "graphs/snap/wiki-Vote.txt").max_core == 53


def test_the_command_writes_each_core_number(cli, save):
    found = cli("kcore", save(KITE), "--json", "-o", "cores.csv").json
    assert found == {"vertices": 4, "edges": 4, "max_core": 2}
    assert Path("cores.csv").read_text() == "id,core\nann,2\nbob,2\ncy,2\ndee,1\n"


def test_a_negative_k_is_refused(save):
    with pytest.raises(ValueError, match="k must be at least 0"):
        core_numbers(save(KITE)).members(-1)
