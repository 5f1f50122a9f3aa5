"""The parts of a graph meet by the names of their columns."""

import io

import pandas as pd
import pytest
from formats.table.test_containers import CONTAINERS

import pcgraph
from pcgraph import GraphFormatError, GraphWarning
from support import edges_of

KINDS = ["csv", "jsonl", "parquet", "polars"]


def texts(*parts):
    return [io.BytesIO(part.encode()) for part in parts]


@pytest.mark.parametrize("first", KINDS)
@pytest.mark.parametrize("second", KINDS)
def test_columns_are_matched_by_name_in_any_order_and_case(first, second):
    parts = [
        CONTAINERS[first]({"holder": [1], "vendor": [2], "km": [5.5]}),
        CONTAINERS[second]({"KM": [7.5], "vendor_id": [4], "Holder": [3], "more": [9]}),
    ]
    assert edges_of(parts, weighted=True) == [(1, 2, 5.5), (3, 4, 7.5)]


def test_a_later_header_of_unknown_words_is_known_by_the_first():
    parts = texts("ward,bed\n1,2\n", "Bed,Ward\nx,y\n")
    assert edges_of(parts, ids="text") == [("1", "2"), ("y", "x")]


def test_words_for_one_end_meet():
    assert edges_of(texts("source,target\n1,2\n", "to,from\n4,3\n")) == [(1, 2), (3, 4)]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("spell", [int, "v{}".format])
def test_each_name_is_an_id_space_under_bipartite(kind, spell, threads):
    tables = [("user", "device"), ("card", "user_id"), ("card", "bank")]
    parts = [CONTAINERS[kind]({a: [spell(7)], b: [spell(7)]}) for a, b in tables]
    found = pcgraph.connected_components(parts, bipartite=True, threads=threads)
    assert found.to_dict() == {f"{x}:{spell(7)}": 0 for x in ("bank", "card", "device", "user")}


@pytest.mark.parametrize(
    ("second", "options", "message"),
    [
        ("user,card\nu2,c7\n", {}, '"card".*"device".*bipartite=True'),
        ("shop,item\ns2,i7\n", {"bipartite": True}, "other kinds of vertex"),
    ],
)
def test_other_names_get_a_warning(second, options, message):
    with pytest.warns(GraphWarning, match=message):
        assert len(edges_of(texts("user,device\nu1,d7\n", second), **options)) >= 2


def test_old_clusters_join_new_pairs_in_silence():
    parts = texts("id,component\nann,ann\nbo,ann\n", "left,right\nbo,cy\n")
    assert pcgraph.connected_components(parts).to_dict() == {"ann": 0, "bo": 0, "cy": 0}


def test_a_guess_is_told_once_for_all_the_parts():
    with pytest.warns(GraphWarning) as caught:
        edges = edges_of(texts("from,to,x\n1,2,3\n2,3,4\n", "from,to,x\n3,4,5\n4,5,5\n"), True)
    assert (len(caught), edges[-1]) == (1, (4, 5, 5))


@pytest.mark.parametrize("spell", [int, "v{}".format])
def test_a_late_header_in_another_case_is_no_edge(spell, kernel):
    rows = "".join(f"{spell(v)},{spell(v + 1)}\n" for v in range(900))
    [text] = texts(f"source,target\n{rows}SOURCE,Target\n{rows}")
    assert edges_of(text) == [(spell(v), spell(v + 1)) for v in range(900)] * 2


def test_a_late_header_in_another_order_is_no_edge_and_is_told():
    with pytest.warns(GraphWarning, match="line 3.*another order"):
        assert edges_of(texts("source,target,km\n1,2,3\nkm,source,target\n")) == [(1, 2)]


def test_vertices_may_be_called_as_the_columns_are():
    assert edges_of(texts("a,b\nb,a\nA,B\n"), header=True, ids="text", fold_ids=True) == [
        ("b", "a"),
        ("a", "b"),
    ]
    flow = texts("source,target,capacity\nsource,a,5\nsource,target,2\ntarget,source,1\n")
    assert len(edges_of(flow, header=True)) == 3


@pytest.fixture(params=["csv", "json", "parquet"])
def partitioned(request, tmp_path):
    def save(columns, key):
        for value, rows in pd.DataFrame(columns).groupby(key):
            (folder := tmp_path / "g" / f"{key}={value}").mkdir(parents=True)
            kind = request.param.replace("json", "jsonl")
            data = CONTAINERS[kind](rows.drop(columns=key).to_dict("list")).read()
            (folder / f"part-0.{kind}").write_bytes(data)
        return tmp_path / "g"

    return save


@pytest.mark.parametrize("key", ["source", "weight", "day"])
def test_a_partition_key_is_a_column_like_any_other(key, partitioned):
    columns = {"source": [1, 1, 2], "target": [2, 3, 3], "weight": [0.5, 0.5, 9.5]}
    folder = partitioned(columns | {"day": ["2024-01-09", "2024-01-09", "2024-02-01"]}, key)
    assert edges_of(folder, weighted=True) == [(1, 2, 0.5), (1, 3, 0.5), (2, 3, 9.5)]
    assert edges_of(folder, where=["day>=2024-02-01", "weight>1", "source=2"]) == [(2, 3)]
    with pytest.raises(GraphFormatError, match=r"2024-01-09.* is not a plain number"):
        edges_of(folder, where="day>5")
