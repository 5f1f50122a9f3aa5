"""JSON Lines that Python's json module writes is read back, and anything else is refused."""

import gzip
import io
import json
import random

import pytest

from pcgraph import GraphFormatError, connected_components, read_graph, shortest_paths
from support import edges_of

ROW = '{"source": 1, "target": 2}\n'


def stream(rows):
    text = rows if isinstance(rows, str) else "".join(json.dumps(row) + "\n" for row in rows)
    return io.BytesIO(text.encode())


def random_value(chance, depth=0):
    scalars = [None, True, False, -1.5e-7, 10**30, "", '"source": {[\\', "\ud800", float("nan")]
    if depth == 3 or chance.random() < 0.6:
        return chance.choice(scalars)
    values = [random_value(chance, depth + 1) for _ in range(chance.randrange(3))]
    return chance.choice([values, dict(zip(["source", "target"], values, strict=False))])


def test_keys_may_come_in_any_order_among_any_others(threads, kernel, cut_into, save):
    chance = random.Random(threads)
    ids = [7, "7", 2**63, -3, "a b", 'say "hi"\\', "é\n😀", "x" * 100]
    edges = [(chance.choice(ids), chance.choice(ids), chance.random()) for _ in range(400)]
    lines = []
    for source, target, weight in edges:
        members = [("source", source), ("target", target), ("weight", weight)]
        members += [(key, random_value(chance)) for key in ("sourc", "") if chance.random() < 0.5]
        chance.shuffle(members)
        separators = chance.choice([(",", ":"), (" ,\t", " : ")])
        lines.append(json.dumps(dict(members), separators=separators) + chance.choice(["", "\r"]))
    cut_into(3000, 200)
    found = edges_of(
        save("\n".join(lines)), True, threads=threads, ids="text", columns="source,target"
    )
    assert found == [(str(source), str(target), weight) for source, target, weight in edges]


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ([{"at": "2020-01-02", "to": 2, "from": 1}, {"at": "2020-01-03", "to": 3, "from": 2}], {}),
        ([{"source": {"id": a}, "target": {"id": a + 1}} for a in (1, 2)], {}),
        ([{"edge": {"x": a, "y": a + 1}, "z": 0} for a in (1, 2)], {"columns": "edge.x,edge.y"}),
        ([[1, 2], [2, 3]], {}),
        ([["target", "source"], [2, 1], [3, 2]], {}),
        ('{"source": 1.0, "target": "2"}\n\n{"\\u0073ource": 9, "source": 2, "target": 3e0}', {}),
    ],
)
def test_the_ends_are_found_as_in_any_table(rows, options):
    assert edges_of(stream(rows), **options) == [(1, 2), (2, 3)]


def test_it_is_known_by_its_content_though_compressed_or_of_one_line(save):
    assert edges_of(save(gzip.compress(ROW.encode()), "edges.json.gz")) == [(1, 2)]


def test_parts_are_read_alike_whatever_the_order_of_their_keys(save):
    parts = [save('{"x": 1, "y": 2}\n', "0.jsonl"), save('{"y": 4, "x": 3}\n', "1.jsonl")]
    assert edges_of(parts) == [(1, 2), (3, 4)]


@pytest.mark.parametrize("row", ['{"source": 3, "target": null}', '{"source": 3}'])
def test_a_null_end_is_refused_unless_it_means_no_vertex(row):
    with pytest.raises(GraphFormatError, match=r"line 2: an id is empty.*missing=''"):
        read_graph(stream(ROW + row))
    graph = read_graph(stream(ROW + row), missing="")
    assert (graph.ids.tolist(), graph.num_edges) == ([1, 2, 3], 1)


def test_the_options_for_ids_apply():
    rows = [{"user": 1, "film": 1, "site": "a"}, {"user": 2, "film": "\\N", "site": "a"}]
    options = {"missing": "\\N", "columns": "user,film"}
    parts = connected_components(stream(rows), bipartite=True, **options)
    assert parts.ids.tolist() == ["film:1", "user:1", "user:2"]
    assert edges_of(stream(rows[:1]), columns="site+user,film") == [("a:1", "1")]


def test_a_weight_that_only_late_rows_have_is_not_passed_over():
    text = ROW * 6000 + '{"source": 2, "target": 3, "weight": 5}\n'
    with pytest.raises(GraphFormatError, match="line 6001: this row has the weight"):
        shortest_paths(stream(text), 1)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ('{"source": 1, "target": 2', "a comma or a closing bracket, found the end of the line"),
        ('{"source": 1, "target": "b', "a closing quote"),
        ('{"source": 1, "target": 2,}', "a key in double quotes"),
        ('{"source" 1}', "a colon"),
        ('{"source": 01, "target": 2}', "a JSON value"),
        ('{"source": 1, "target": 2, "x": [1.]}', "a JSON value"),
        ('{"source": 1, "target": 2, "x": "\\x41"}', "an escape"),
        ('{"source": 1, "target": "\\ud83d"}', "a whole character"),
        ('{"source": 1, "target": [2, 3]}', "a string or a number as an id"),
        ('{"source": true, "target": 2}', "a string or a number as an id"),
        (ROW.strip() * 2, "the end of the line"),
        ("[1, 2]", "a row that opens as the first does"),
        ('{"x": ' + "[" * 100_000, "values nested at most 200 deep"),
    ],
    ids=lambda value: value[:30],
)
def test_a_damaged_line_is_refused_with_its_number(line, reason):
    with pytest.raises(GraphFormatError, match=f"line 3: expected {reason}"):
        read_graph(stream(ROW * 2 + line))
