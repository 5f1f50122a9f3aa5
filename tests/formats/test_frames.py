import io
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import pcgraph
from pcgraph import GraphFormatError, GraphWarning, connected_components, read_graph
from pcgraph._io.formats.frames import _table
from support import SAMPLES, edges_of, random_edges, run_python


def parquet(columns):
    stream = io.BytesIO()
    pq.write_table(pa.table(columns), stream, row_group_size=50)
    return io.BytesIO(stream.getvalue())


def with_ids(convert, make=dict):
    return lambda c: make({k: convert(v) if k != "weight" else v for k, v in c.items()})


def in_chunks(values):
    return pa.chunked_array([pa.array(values).slice(0, 1), pa.array(values).slice(1)])


def dictionary(values):
    return pa.array(values).dictionary_encode()


ANY_IDS = {
    "pandas": pd.DataFrame,
    "pandas objects": with_ids(lambda v: pd.Series(v, dtype=object), pd.DataFrame),
    "pandas nullable": lambda c: pd.DataFrame(c).convert_dtypes(),
    "pandas arrow": lambda c: pa.table(c).to_pandas(types_mapper=pd.ArrowDtype),
    "pandas categories": with_ids(pd.Categorical, pd.DataFrame),
    "pandas one category": lambda c: pd.DataFrame(c).astype({"source": "category"}),
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "arrow batch": pa.record_batch,
    "arrow chunks": with_ids(in_chunks, pa.table),
    "arrow dictionaries": with_ids(dictionary, pa.table),
    "arrow stream": lambda c: pa.table(c).to_reader(30),
    "parquet": parquet,
    "parquet dictionaries": with_ids(dictionary, parquet),
    "records": lambda c: pd.DataFrame(c).to_records(index=False),
}
TEXT_IDS = {
    **ANY_IDS,
    "polars categories": with_ids(lambda v: pl.Series(v, dtype=pl.Categorical), pl.DataFrame),
    "arrow views": with_ids(lambda v: pa.array(v, pa.string_view()), pa.table),
}
each_table = pytest.mark.parametrize("make", TEXT_IDS.values(), ids=TEXT_IDS)


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(_table, "BATCH_ROWS", 64)
    monkeypatch.setattr(_table, "CODED_BATCH_ROWS", 128)


def random_columns(spell):
    src, dst = (list(map(spell, ends)) for ends in random_edges(1, 150, 200).tolist())
    return {"weight": [row / 4 for row in range(200)], "target": dst, "source": src}


def rows_of(columns):
    return list(zip(columns["source"], columns["target"], columns["weight"], strict=True))


@pytest.mark.parametrize("make", ANY_IDS.values(), ids=ANY_IDS)
def test_integer_ids_and_weights_come_through_in_order(make):
    columns = random_columns(lambda v: (v - 20) * 10 ** (v % 12))
    assert edges_of(make(columns), weighted=True) == rows_of(columns)


@each_table
def test_text_ids_come_through_exactly(make):
    columns = random_columns(lambda v: [f"{v}", f"0{v}", f'é, "{v}"\n' * v][v % 3])
    assert edges_of(make(columns), weighted=True) == rows_of(columns)


@each_table
def test_text_that_spells_integers_stays_text(make):
    assert read_graph(make({"source": ["10"], "target": ["9"]})).ids.tolist() == ["10", "9"]


@each_table
@pytest.mark.parametrize(
    ("bad", "reason"), [(None, "null"), ("", "empty"), ("x" * 70_000, "longer")], ids=range(3)
)
def test_a_bad_id_is_refused_with_its_row(make, bad, reason):
    columns = random_columns("v{}".format)
    columns["source"][170] = bad
    with pytest.raises(GraphFormatError, match=f'row 170 .* "source", the id is {reason}'):
        connected_components(make(columns))


@pytest.mark.parametrize("make", ANY_IDS.values(), ids=ANY_IDS)
def test_a_null_among_integers_is_refused_with_its_row(make):
    with pytest.raises(GraphFormatError, match=r'row 1 .* "target", the id is null'):
        read_graph(make({"source": [1, 2], "target": [3, None]}))


@each_table
def test_a_null_weight_stops_only_the_jobs_that_need_weights(make):
    columns = random_columns("v{}".format)
    columns["weight"][170] = None
    assert connected_components(make(columns)).num_edges == 200
    assert not read_graph(make(columns)).weighted
    with pytest.raises(GraphFormatError, match=r"row 170 .* the weight is null"):
        connected_components(make(columns), min_weight=1)
    with pytest.raises(GraphFormatError, match=r"row 170 .* the weight is null"):
        pcgraph.shortest_paths(make(columns), columns["source"][0])


@pytest.mark.parametrize("kind", ["pandas", "pandas categories", "polars categories", "parquet"])
def test_components_at_a_threshold_match_networkx(kind, threads):
    columns = random_columns("v{}".format)
    oracle = nx.Graph([(a, b if weight >= 30 else a) for a, b, weight in rows_of(columns)])
    oracle.add_nodes_from(columns["target"])
    parts = connected_components(TEXT_IDS[kind](columns), min_weight=30, threads=threads)
    found = [parts.members(label).tolist() for label in range(parts.count)]
    assert found == sorted(map(sorted, nx.connected_components(oracle)))


@pytest.mark.parametrize("kind", ["pandas categories", "arrow dictionaries", "polars categories"])
def test_unused_categories_are_not_vertices(kind):
    table = TEXT_IDS[kind]({"source": ["a", "", "z"], "target": ["b", "y", None]})
    assert read_graph(table[:1]).ids.tolist() == ["a", "b"]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table, parquet])
def test_columns_are_chosen_as_in_a_csv(make):
    columns = {"note": ["x"], "To": [2], "From": [1], "km": [7], "minutes": [9]}
    assert edges_of(make(columns)) == [(1, 2)]
    assert edges_of(make(columns), True, columns="to,from,minutes") == [(2, 1, 9)]
    assert edges_of(make(columns), True, columns=(3, 2, 4)) == [(1, 2, 7)]
    for asked, message in [
        (None, '"km", "minutes" could be the weight'),
        ("From,To,note", '"note" are not numbers'),
        ("From,Too", 'no column "Too"'),
    ]:
        with pytest.raises(GraphFormatError, match=message):
            edges_of(make(columns), True, columns=asked)
    assert read_graph(make({"a": [], "b": []}), num_vertices=2).num_vertices == 2


def test_numbered_pandas_columns_are_chosen_by_their_labels():
    frame = pd.DataFrame([[5, 6, 7]])
    assert edges_of(frame, True) == [(5, 6, 7)]
    assert edges_of(frame, columns=(2, 1)) == [(7, 6)]


def test_reading_options_apply_and_parts_may_be_of_any_kind():
    frame = pd.DataFrame({"source": [1], "target": [2]})
    assert edges_of(frame, undirected=True, ids="text") == [("1", "2"), ("2", "1")]
    coded = pd.DataFrame({"source": ["a"], "target": ["1"]}, dtype="category")
    parts = [coded, frame, io.BytesIO(b"2 b\n")]
    assert edges_of(parts, header=None) == [("a", "1"), ("1", "2"), ("2", "b")]


@pytest.mark.parametrize(
    ("array", "edges"),
    [
        (np.array([[1, 2], [3, 4]], np.int8), [(1, 2), (3, 4)]),
        (np.array([[2**64 - 1, 0]], ">u8"), [(2**64 - 1, 0)]),
        (np.array([[2**64 - 1, 0]], object), [(2**64 - 1, 0)]),
        (np.array([[1.0, -2.0]]), [(1, -2)]),
        (np.array([["a", "bé"]]), [("a", "bé")]),
        (np.array([[1, "a"], ["1", 2]], object), [("1", "a"), ("1", "2")]),
    ],
)
def test_an_array_of_pairs_is_read(array, edges):
    assert edges_of(array) == edges


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (np.eye(3), {}, r"shape \(m, 2\).*adjacency matrix"),
        (np.array([[1, 2], [2.5, 1]]), {}, "row 1 .* 2.5 is not an integer"),
        (np.array([[1, 2**24]], np.float32), {}, "too large to be exact"),
        (np.ma.masked_equal([[1, 2], [3, 4]], 4), {}, "row 1 .* null"),
        (np.array([["a", "b"], ["\ud800", "c"]], object), {}, "row 1 .* not valid Unicode"),
        (np.array([["a", 1j]], object), {}, "not complex"),
        (pa.table({"a": [True], "b": [1]}), {"columns": "a,b"}, "not bool"),
        (pl.DataFrame({"a": [[1]], "b": [1]}), {}, "not list"),
        (pd.DataFrame({"a": [1]}), {}, "only 1 column"),
        (pd.DataFrame({"a": [1], "b": ["x"]}), {"ids": "int"}, "expected an integer id"),
        (pd.DataFrame({"a": [1], "b": [2]}), {"delimiter": ","}, "how to read text"),
    ],
)
def test_what_is_not_edges_is_refused(source, options, message):
    with pytest.raises(ValueError, match=message):
        read_graph(source, **options)


def test_shortest_paths_takes_a_square_array_as_a_matrix_and_others_as_pairs():
    pairs = np.array([[0, 1], [1, 2], [2, 3]])
    assert pcgraph.shortest_paths(pairs, 0).to_dict() == {0: 0, 1: 1, 2: 2, 3: 3}
    assert pcgraph.shortest_paths(pairs[:2], 0, columns=(1, 2)).to_dict() == {0: 0, 1: 1, 2: 2}
    with pytest.warns(GraphWarning, match="read as a matrix"):
        assert pcgraph.shortest_paths(pairs[:2], 0).to_dict() == {0: 0, 1: 1}


def test_a_folder_is_read_a_batch_at_a_time_by_column_names(tmp_path):
    columns = random_columns(int)
    (tmp_path / "day=2").mkdir()
    (tmp_path / "_SUCCESS").touch()
    pq.write_table(pa.table(columns)[:150], tmp_path / "a")
    pq.write_table(pa.table(columns)[150:].select([2, 0, 1]), tmp_path / "day=2" / "b.parquet")
    assert edges_of(tmp_path, weighted=True) == rows_of(columns)
    assert Counter(map(len, pcgraph.read_edges(tmp_path))) == {64: 2, 22: 1, 50: 1}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (parquet({"a": [1], "b": [2]}).read()[:-9], "damaged, or is not Parquet"),
        (parquet({"a": [1], "c": [2]}).read(), 'no column named "b"'),
        (parquet({"a": [1, 2], "b": [2, None]}).read(), "row 1 "),
    ],
    ids=range(3),
)
def test_a_bad_part_of_a_folder_is_named(cli, tmp_path, content, message):
    pq.write_table(pa.table({"a": [1], "b": [2]}), "1.parquet")
    (tmp_path / "2.parquet").write_bytes(content)
    result = cli("cc", ".")
    assert result.status == 1
    assert "2.parquet: " in result.err
    assert message in result.err


def test_a_saved_pandas_index_is_not_taken_for_weights(tmp_path):
    pd.DataFrame({"a": [1, 2, 3], "b": [2, 3, 4]}, index=[9, 4, 7]).to_parquet(tmp_path / "x")
    assert not read_graph(tmp_path / "x").weighted


def test_text_files_import_no_frame_library_and_frames_need_no_pyarrow():
    program = f"""
import sys, pcgraph
pcgraph.connected_components({str(SAMPLES / "follows.csv")!r})
print(set(sys.modules) & {{"pandas", "polars", "pyarrow", "matplotlib", "networkx"}})
sys.modules["pyarrow"] = None
import pandas, polars
for library in pandas, polars:
    print(pcgraph.connected_components(library.DataFrame({{"a": ["x"], "b": ["y"]}})).to_dict())
"""
    result = run_python("-c", program)
    assert result.out.splitlines() == ["set()", *["{'x': 0, 'y': 0}"] * 2], result.err


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "convert", [pd.DataFrame, pl.DataFrame, parquet, lambda c: pd.DataFrame(c, dtype="category")]
)
def test_gephis_type_leaves_a_frame_directed_and_says_so(convert):
    def source(kind):
        return convert({"Source": [*"ab"], "Target": [*"bc"], "Type": ["Directed", kind]})

    with pytest.warns(GraphWarning, match='"Type" says.*undirected=True'):
        assert read_graph(source("Undirected")).neighbors("c").tolist() == []
    assert read_graph(source("Undirected"), undirected=True).neighbors("c").tolist() == ["b"]
    assert connected_components(source("Undirected")).count == 1
    assert read_graph(source("Directed")).directed
