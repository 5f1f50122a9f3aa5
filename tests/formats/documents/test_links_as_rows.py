"""A document's links read as the same rows do in a table."""

import json

import pytest

import pcgraph

STAFF = [{"emp_id": "b", "manager_id": "a"}, {"emp_id": "c", "manager_id": "a"}]


@pytest.fixture
def groups(tmp_path):
    def read(links, nodes=(), **options):
        path = tmp_path / "graph.json"
        path.write_text(json.dumps({"nodes": nodes, "links": links}, indent=0))
        result, members = pcgraph.connected_components(path, **options), {}
        for vertex, label in zip(result.ids.tolist(), result.labels.tolist(), strict=True):
            members.setdefault(label, []).append(vertex)
        return sorted("".join(sorted(each)) for each in members.values())

    return read


def test_where_knows_the_ends_by_their_keys(groups):
    links = [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]
    assert groups(links, [*"abc"], where="from=a") == ["ab", "c"]
    assert groups(links, where="to=c", columns="to,from") == ["bc"]


@pytest.mark.parametrize("gap", [{"source": "c", "target": None}, {"target": "c"}, {}])
def test_only_a_link_that_where_keeps_needs_its_ends(groups, gap):
    links = [{"source": "a", "target": "b", "year": 1}, gap | {"year": 2}]
    assert groups(links, where="year=1") == groups(links[::-1], where="year=1") == ["ab"]
    assert groups(links, where=["source!=", "target!="]) == ["ab"]
    with pytest.raises(pcgraph.GraphFormatError, match="this link has no") as caught:
        groups(links, where="year=2")
    assert caught.value.line == 9


@pytest.mark.parametrize("root", [*({"manager_id": x} for x in (None, "", "N/A")), {}])
@pytest.mark.parametrize("options", [{}, {"columns": "manager_id,emp_id"}])
@pytest.mark.parametrize("nodes", [[], [*"abcz"], [{"name": name} for name in "abcz"]])
def test_a_root_is_a_vertex_with_no_edge(groups, root, options, nodes):
    links = [{"emp_id": "a"} | root, *STAFF, {"emp_id": "z"} | root]
    assert groups(links, nodes, **options) == ["abc", "z"]


@pytest.mark.filterwarnings("ignore:no edge passes")
def test_where_sees_the_word_that_marks_a_root(groups):
    links = [*STAFF, {"emp_id": "y", "manager_id": None}, {"emp_id": "z", "manager_id": "N/A"}]
    assert groups(links, where="manager_id=N/A") == ["z"]
    assert groups(links, where="manager_id=") == ["y"]


def test_a_declared_node_is_no_null_word(groups):
    assert groups([*STAFF, {"emp_id": "a", "manager_id": "NA"}], [*"abc", "NA"]) == ["NAabc"]


@pytest.mark.parametrize("key", [None, ""])
def test_a_root_needs_its_own_id(groups, key):
    with pytest.raises(pcgraph.GraphFormatError, match=r"null|has no"):
        groups([*STAFF, {"emp_id": "a", "manager_id": None}, {"emp_id": key, "manager_id": "a"}])
