"""`where` keeps the rows that plain Python keeps."""

import datetime
import io
import operator
import random

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from formats.table.test_containers import CONTAINERS, each_container

import pcgraph
from pcgraph import GraphFormatError
from support import edges_of

OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
OPERATORS |= {"=": operator.eq, "!=": operator.ne}
VALUES = {
    "amount": [-3.0, 0.0, 2.5, 9.0, 10.0, 100.0],
    "big": [2**53, 2**53 + 1, 2**63 - 2, 2**63 - 1, -(2**53) - 1],
    "day": ["1969-12-31", "2024-02-29", "2024-03-01", "2024-03-01T08:30:00", "2100-03-01"],
    "kind": ["card", "wire", 'a "b", c', "Zoë"],
}


def random_columns(seed, count, names=VALUES):
    draw = random.Random(seed)
    columns = {"source": [*range(count)], "target": [*range(1, count + 1)]}
    return columns | {x: [draw.choice([*VALUES[x], None]) for _ in range(count)] for x in names}


def kept(columns, *conditions):
    def passes(cell, sign, value):
        return cell is not None and OPERATORS[sign](cell, value)

    return [
        (row, row + 1)
        for row in columns["source"]
        if all(passes(columns[name][row], sign, value) for name, sign, value in conditions)
    ]


def found(source, *conditions):
    return edges_of(source, where=[f"{name} {sign} {value}" for name, sign, value in conditions])


@each_container
def test_a_condition_that_no_row_meets_is_pointed_out(container):
    table = CONTAINERS[container]({"source": [1, 2], "target": [3, 4], "kind": ["run", "dev"]})
    with pytest.warns(pcgraph.GraphWarning, match="no edge passes where='kind=Run'"):
        assert edges_of(table, where="kind=Run") == []


@pytest.mark.filterwarnings("ignore:no edge passes")
@each_container
def test_conditions_agree_with_python(container):
    names = [name for name in VALUES if (container, name) != ("sheet", "big")]
    columns, draw = random_columns(1, 40, names), random.Random(container)
    if container == "pandas":
        columns["big"] = pd.array(columns["big"], "Int64")
    plain = random_columns(1, 40, names)
    for _ in range(25):
        chosen = draw.sample(names, draw.choice([1, 2]))
        conditions = [(x, draw.choice([*OPERATORS]), draw.choice(VALUES[x])) for x in chosen]
        assert found(CONTAINERS[container](columns), *conditions) == kept(plain, *conditions)


@pytest.mark.parametrize("names", [["amount"], [*VALUES]])
def test_the_parser_agrees_however_it_is_cut(names, kernel, threads, cut_into):
    cut_into(4096, 700)
    columns, condition = random_columns(2, 900, names), ("amount", ">=", 9)
    text = CONTAINERS["csv"](columns)
    edges = edges_of(text, where="amount>=9", threads=threads)
    assert edges == kept(columns, condition)


@each_container
def test_empty_cells_and_alternatives(container):
    columns = {"source": [1, 2, 3, 4], "target": [5, 6, 7, 8], "kind": ["a", None, "b", "c"]}
    for where, sources in [
        ("kind=", [2]),
        ("kind!=", [1, 3, 4]),
        ("kind=a|c", [1, 4]),
        ("kind != a|c", [3]),
        ("kind=a|", [1, 2]),
        ("KIND<c", [1, 3]),
    ]:
        graph = pcgraph.read_graph(CONTAINERS[container](columns), where=where)
        assert graph.ids.tolist() == sources + [v + 4 for v in sources], where


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table, CONTAINERS["parquet"]])
def test_typed_times_and_flags(make):
    noon = datetime.datetime(2024, 3, 1, 12, tzinfo=datetime.UTC)
    columns = {"a": [1, 2], "b": [3, 4], "at": [noon, noon + datetime.timedelta(microseconds=1)]}
    columns |= {"day": [noon.date(), datetime.date(1, 1, 1)], "ok": [True, False]}
    for where in ("at<=2024-03-01T14:00+02:00", "day>2000-01-01", "ok=true", "at=2024-03-01 12:00"):
        assert edges_of(make(columns), where=where) == [(1, 3)], where


def test_times_in_text_are_compared_across_zones():
    text = b"a,b,at\n1,2,2024-03-01T01:00:00+02:00\n3,4,2024-02-29 23:30:00.5Z\n"
    assert edges_of(io.BytesIO(text), where="at>2024-02-29T23:30") == [(3, 4)]


@pytest.mark.parametrize("container", ["csv", "jsonl"])
def test_a_cell_that_cannot_be_compared_has_its_line(container, threads):
    columns = {"a": [*range(900)], "b": [*range(1, 901)], "n": [5] * 700 + ["n/a"] * 200}
    with pytest.raises(GraphFormatError, match='"n/a" is not a plain number') as error:
        edges_of(CONTAINERS[container](columns), where="n>1", threads=threads)
    assert error.value.line == 701 + (container == "csv")
    assert len(edges_of(CONTAINERS[container](columns), where="n>1", missing="n/a")) == 700


def test_a_dropped_row_needs_no_ids_and_no_weight_but_listed_vertices_stay():
    text = io.BytesIO(b"source,target,weight,ok\n1,2,3,y\n,x,,n\n")
    graph = pcgraph.read_graph(text, where="ok=y", vertices=[9], weighted=True)
    assert graph.ids.tolist() == [1, 2, 9]


def test_a_number_among_codes_is_text():
    text = b"source,target,code\n1,2,17a\n2,3,17\n3,4,b\n"
    assert edges_of(io.BytesIO(text), where="code=17") == [(2, 3)]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("n", "COLUMN OP VALUE"),
        ("m>1", 'no column "m"'),
        ("n>", "one value"),
        ("n>1|2", "one value"),
        ("n>1 and n<5", "Repeat the option"),
        ("n=>1", "one column once"),
        ("n>1,000", "needs a plain number"),
        ("day>3/1/2024", "needs an ISO time"),
        ("n<target", "two columns"),
    ],
)
def test_a_condition_that_makes_no_sense_is_refused(where, message):
    with pytest.raises(ValueError, match=message):
        edges_of(io.BytesIO(b"source,target,n,day\n1,2,3,2024-03-01\n"), where=where)


@pytest.mark.parametrize("where", ["n>=1900", "n=1950", "word>w1899", "day>2029-03-14"])
def test_parquet_row_groups_that_cannot_pass_are_not_decoded(where, tmp_path):
    numbers = [*range(2000)]
    columns = {"source": numbers, "target": numbers, "n": numbers}
    columns["word"] = [f"w{n:04}" for n in numbers]
    columns["day"] = [datetime.date(2024, 1, 1) + datetime.timedelta(n) for n in numbers]
    pq.write_table(pa.table(columns), path := tmp_path / "g.parquet", row_group_size=500)
    chunk = pq.read_metadata(path).row_group(2).column(0)
    with path.open("r+b") as file:
        file.seek(chunk.dictionary_page_offset)
        file.write(bytes(chunk.total_compressed_size))
    with pytest.raises(GraphFormatError, match="damaged"):
        edges_of(path)
    assert edges_of(path, where=where) == [
        (n, n) for n in ([1950] if "n=" in where else numbers[1900:])
    ]
