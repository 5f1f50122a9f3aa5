import json
import random
from itertools import pairwise

import networkx as nx
import polars as pl
import pytest


def explained(cli, *words):
    done = cli("cc", *words, "--json")
    assert done.status == 0, done.err
    record = json.loads(done.out)
    return record["chain"], [(x["file"], x["line"], x["text"]) for x in record["chain_rows"]]


def test_a_chain_is_shortest_under_the_filters_and_cites_true_lines(cli, save, cut_into, threads):
    cut_into(2048, 128)
    draw = random.Random(threads)
    rows = [[draw.randrange(n) for n in (90, 90, 10, 2)] for _ in range(500)]
    lines = ["source,target,weight,ok", *(",".join(map(str, row)) for row in rows)]
    save("\n".join(lines), "t.csv")
    graph = nx.Graph([(a, b) for a, b, weight, ok in rows if weight >= 5 and ok])
    first = min(max(nx.connected_components(graph), key=len))
    last, hops = [*nx.shortest_path_length(graph, first).items()][-1]
    asked = ["--min-weight", 5, "--where", "ok=1", "--threads", threads]
    chain, cited = explained(cli, "t.csv", *asked, "--explain", first, last)
    assert (chain[0], chain[-1], len(chain), hops > 2) == (first, last, hops + 1, True)
    for ids, (_, line, text) in zip(pairwise(chain), cited, strict=True):
        a, b, weight, ok = rows[line - 2]
        assert ({a, b}, weight >= 5, ok, text) == (set(ids), True, 1, lines[line - 1])


@pytest.mark.parametrize(
    ("content", "words", "chain", "lines"),
    [
        ("# note\n1 2\n\n3 2\n8 9\n", "--explain 3 1", [3, 2, 1], [4, 2]),
        ("1 2\n8 9\n", "--explain 1 9", [], []),
        ("1 2\n8 9\n", "--explain 1 1", [1], []),
        ("1 2 -1\n2 3 -1\n1 3 9\n", "--explain 1 3", [1, 3], [3]),
        ("from,to\n1.0,2.0\n2.0,3.0\n", "--explain 1 3", [1, 2, 3], [2, 3]),
        ("from,to\nAnn,BOB\nbob,cy\n", "--fold-ids --explain ANN cy", ["ann", "bob", "cy"], [2, 3]),
        ("from,to\na,NA\nb,NA\na,b\n", "--missing NA --explain a b", ["a", "b"], [4]),
        ("u,i\n2,1\n1,2\n3,2\n", "--bipartite --explain u:1 u:3", ["u:1", "i:2", "u:3"], [3, 4]),
        ('{"from": "a", "to": "b"}\n{"from": "c", "to": "b"}\n', "--explain c b", ["c", "b"], [2]),
        ("graph { a -- b }", "--explain a b", ["a", "b"], [None]),
    ],
)
def test_rows_are_found_however_their_ids_are_read(cli, save, content, words, chain, lines):
    found, cited = explained(cli, save(content), *words.split())
    assert (found, [line for _, line, _ in cited]) == (chain, lines)


def test_a_chain_names_each_file(cli, save):
    save("source,target\nann,bob\n", "a.csv")
    pl.DataFrame({"source": ["di", "cy"], "target": ["ed", "bob"]}).write_parquet("b.parquet")
    assert cli("cc", "a.csv", "b.parquet", "--explain", "ann", "cy").out.splitlines()[-5:] == [
        "ann reaches cy in 2 steps",
        "  ann and bob share an edge",
        "    a.csv, line 2: ann,bob",
        "  bob and cy share an edge",
        "    b.parquet, row 1: source=cy, target=bob",
    ]


def test_what_cannot_be_explained_is_refused(cli, save):
    assert "reads its input twice" in cli("cc", "-", "--explain", 1, 2).err
    assert cli("cc", save("1 2\n"), "--explain", 1, 3).status == 1
    assert cli("cc", save("1 2 1\n"), "--explain", 1, 2, "--thresholds", 1).status == 2
