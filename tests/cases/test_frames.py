"""Frames, arrays and folders as people hold them, each with its right answer."""

import decimal
import json
import uuid

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.sparse as sp

import pcgraph

TRIPS = pd.DataFrame(
    {"source": [10, 10, 20, 50], "target": [20, 20, 30, 60], "km": [1.0, 2.0, 3.0, 4.0]}
)


def counts(source, **options):
    parts = pcgraph.connected_components(source, **options)
    return len(parts.ids), parts.count


def test_ends_in_the_index_of_a_street_network():
    index = pd.MultiIndex.from_tuples([(1, 2, 0), (2, 3, 0), (7, 8, 0)], names=["u", "v", "key"])
    streets = pd.DataFrame(
        {"osmid": [900, 900, 901], "lanes": [2, 2, 1], "length": [5.0, 6.0, 7.0]}, index
    )
    assert pcgraph.shortest_paths(streets, source=1)[3] == 11


def test_ends_in_the_index_after_groupby():
    totals = TRIPS.groupby(["source", "target"]).km.agg(["count", "size"])
    assert counts(totals) == (5, 2)


def test_adjacency_frame():
    frame = nx.to_pandas_adjacency(nx.Graph([("a", "b"), ("c", "d"), ("d", "e")]), dtype=int)
    assert counts(frame) == (5, 2)


def test_an_end_that_is_a_partition_key(tmp_path):
    TRIPS.assign(day=[1, 2, 3, 4]).to_parquet(tmp_path / "trips", partition_cols=["source"])
    assert counts(tmp_path / "trips") == (5, 2)


def test_delta_folder_does_not_bring_back_deleted_rows(tmp_path):
    TRIPS.to_parquet(tmp_path / "old.parquet")
    TRIPS[:2].to_parquet(tmp_path / "new.parquet")
    (tmp_path / "_delta_log").mkdir()
    actions = [
        {"add": {"path": "old.parquet"}},
        {"remove": {"path": "old.parquet"}},
        {"add": {"path": "new.parquet"}},
    ]
    (tmp_path / "_delta_log/00000000000000000000.json").write_text(
        "\n".join(map(json.dumps, actions))
    )
    with pytest.raises(pcgraph.GraphFormatError, match="Delta"):
        counts(tmp_path)


def test_an_empty_first_part_does_not_set_the_types(tmp_path):
    pd.DataFrame(columns=["source", "target", "weight"]).to_parquet(tmp_path / "part-0.parquet")
    TRIPS.rename(columns={"km": "weight"}).to_parquet(tmp_path / "part-1.parquet")
    assert pcgraph.shortest_paths(tmp_path, source=10)[30] == 4


def test_padding_in_a_block_matrix_is_no_edge():
    matrix = sp.csr_array(([1.0], ([0], [3])), shape=(4, 4))
    assert counts(matrix.tobsr((2, 2))) == (4, 3)


def test_float32_score_equal_to_the_threshold_is_kept():
    pairs = pd.DataFrame({"source": [1], "target": [2], "score": np.float32([0.95])})
    assert counts(pairs, min_weight=0.95) == (2, 1)


def test_personalize_with_a_series_of_shares():
    shares = {10: 0.25, 20: 0.75}
    expected = pcgraph.pagerank(TRIPS, personalize=shares).scores
    assert np.array_equal(pcgraph.pagerank(TRIPS, personalize=pd.Series(shares)).scores, expected)


def test_personalize_with_a_series_that_has_ids_on_both_sides():
    with pytest.warns(pcgraph.GraphWarning, match="to_dict"):
        pcgraph.pagerank(TRIPS, personalize=pd.Series({10: 50, 20: 60}))


@pytest.mark.parametrize(
    "weights",
    [
        pd.to_timedelta([90, 30], "s"),
        pd.Series([90, 30.0], dtype=object),
        [decimal.Decimal(90), decimal.Decimal(30)],
    ],
    ids=["durations in seconds", "objects", "decimals"],
)
def test_weights_of_other_numeric_types(weights):
    legs = pd.DataFrame({"source": [1, 2], "target": [2, 3], "cost": weights})
    assert pcgraph.shortest_paths(legs, source=1)[3] == 120


def test_whole_decimal_ids_from_a_database():
    ids = pa.array([decimal.Decimal(n) for n in (1, 2, 3)], pa.decimal128(38, 0))
    assert pcgraph.connected_components(
        pa.table({"source": ids[:2], "target": ids[1:]})
    ).ids.tolist() == [1, 2, 3]


def test_uuid_ids_become_their_text(tmp_path):
    ids = [uuid.UUID(int=n) for n in (1, 2, 3)]
    column = pa.array([u.bytes for u in ids], pa.uuid())
    pq.write_table(
        pa.table({"source": column[:2], "target": column[1:]}), tmp_path / "pairs.parquet"
    )
    assert pcgraph.connected_components(tmp_path / "pairs.parquet").ids.tolist() == [
        str(u) for u in ids
    ]


def test_null_ends_after_a_left_join():
    pairs = pl.DataFrame({"source": ["a", "c"], "target": ["b", None]})
    assert counts(pairs, missing="") == (3, 2)


@pytest.mark.parametrize(
    "make", [list, np.array, pd.Series, pl.Series, lambda ids: pd.DataFrame({"id": ids})]
)
def test_vertices_from_memory(make):
    assert counts(TRIPS, vertices=make([10, 99])) == (6, 3)


def test_edge_index_of_two_rows():
    assert counts(np.array([[0, 1, 5, 6, 8], [1, 2, 6, 7, 9]])) == (8, 3)


def test_networkx_graph_and_list_of_pairs():
    assert counts(nx.path_graph(4)) == counts([(0, 1), (1, 2), (2, 3)]) == (4, 1)


def test_lazy_frame():
    assert counts(pl.from_pandas(TRIPS).lazy()) == (5, 2)


def test_vertices_from_parquet(tmp_path):
    pd.DataFrame({"name": ["ann", "bo"], "id": [10, 99]}).to_parquet(tmp_path / "all.parquet")
    assert counts(TRIPS, vertices=tmp_path / "all.parquet") == (6, 3)


@pytest.mark.filterwarnings("ignore:.*there are no edges")
def test_no_pairs_keep_the_type_of_their_ids():
    pairs = pl.DataFrame(schema={"source": pl.String, "target": pl.String})
    assert pcgraph.connected_components(pairs).to_polars()["id"].dtype == pl.String


def test_a_named_index_in_parquet_is_no_weight(tmp_path):
    pd.DataFrame({"source": [1, 2], "target": [2, 3]}, pd.Index([700, 50], name="row")).to_parquet(
        tmp_path / "e.parquet"
    )
    assert pcgraph.shortest_paths(tmp_path / "e.parquet", source=1)[3] == 2


def test_joined_tables_with_different_categories():
    def part(a, b):
        columns = {
            "source": [f"{a}{i}" for i in range(100)],
            "target": [f"{b}{i}" for i in range(100)],
        }
        return pa.Table.from_pandas(pd.DataFrame(columns, dtype="category"))

    assert counts(pa.concat_tables([part("a", "b"), part("c", "d")])) == (400, 200)
