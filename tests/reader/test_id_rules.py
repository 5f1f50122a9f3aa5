"""Missing ends, two sides, folded spellings and joined ids, against plain Python."""

import io
import pickle
import random
import unicodedata

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pcgraph
from support import edges_of

IDS = {
    "small": lambda chance: chance.randrange(1, 3000),
    "of any length": lambda chance: chance.randrange(1, 10 ** chance.randint(1, 9)),
    "huge or negative": lambda chance: chance.choice([2**62, -(2**63), 0]) + chance.randint(1, 99),
    "text": lambda chance: f"v{chance.randrange(3000)}",
}


def table_of(rows, extra="", line_end="\n"):
    lines = [f"user,film{extra and ',note'}", *(f"{a},{b}{extra}" for a, b in rows)]
    return io.BytesIO((line_end.join(lines) + line_end).encode())


def components_of(source, **options):
    parts = pcgraph.connected_components(source, **options)
    groups = {}
    for id_, label in zip(parts.ids.tolist(), parts.labels.tolist(), strict=True):
        groups.setdefault(label, set()).add(id_)
    return sorted(map(sorted, groups.values()))


def expected_components(vertices, edges):
    graph = nx.Graph(edges)
    graph.add_nodes_from(vertices)
    return sorted(map(sorted, nx.connected_components(graph)))


@pytest.mark.parametrize("kind", IDS)
@pytest.mark.parametrize("word", ["NA", "", "0", "-1", "#N/A"])
def test_a_row_with_a_missing_end_adds_only_the_other(kind, word, kernel):
    chance = random.Random(kind + word)
    rate = chance.choice([0.01, 0.3])
    rows = [
        [word if chance.random() < rate else IDS[kind](chance) for _ in range(2)]
        for _ in range(2500)
    ]
    vertices = {end for row in rows for end in row} - {word}
    edges = [tuple(row) for row in rows if word not in row]
    options = {"missing": word, "bipartite": False, "columns": "user,film", "threads": 2}
    for shape in ({}, {"extra": ",x"}, {"line_end": "\r\n"}):
        assert edges_of(table_of(rows, **shape), **options) == edges
        found = components_of(table_of(rows, **shape), **options)
        assert found == expected_components(vertices, edges)


@pytest.mark.parametrize("missing", ["NA", "0"])
def test_an_id_that_meets_only_missing_ones_is_a_vertex_beside_a_giant_component(missing, kernel):
    pairs = np.random.default_rng(0).integers(1, 500, (150_000, 2)).tolist()
    for lone, row in enumerate(range(1000, len(pairs), 1000), 500):
        pairs[row] = [lone, missing][:: 1 if lone % 2 else -1]
    options = {"missing": missing, "bipartite": False, "threads": 2}
    found = components_of(table_of(pairs), **options)
    assert found == [list(range(1, 500)), *([lone] for lone in range(500, 649))]


@pytest.mark.parametrize("kind", IDS)
@pytest.mark.parametrize("as_frame", [False, True])
def test_the_two_sides_have_ids_of_their_own(kind, as_frame, kernel):
    chance = random.Random(kind)
    rows = [(IDS[kind](chance), IDS[kind](chance)) for _ in range(2500)]
    edges = [(f"user:{a}", f"film:{b}") for a, b in rows]

    def source():
        return pd.DataFrame(rows, columns=["user", "film"]) if as_frame else table_of(rows)

    graph = pcgraph.read_graph(source(), bipartite=True, threads=3)
    assert graph.ids.tolist() == sorted({end for edge in edges for end in edge})
    assert not graph.directed
    assert graph.num_edges == len(rows)
    assert components_of(source(), bipartite=True) == expected_components([], edges)


def test_a_float_that_spells_an_integer_is_that_integer_on_either_side():
    graph = pcgraph.read_graph(table_of([(1, "2.0"), ("1.0", 2), (2, 1)]), bipartite=True)
    assert graph.ids.tolist() == ["film:1", "film:2", "user:1", "user:2"]


@pytest.mark.parametrize("as_frame", [False, True])
def test_ids_that_differ_in_case_or_composition_are_folded_into_one(as_frame):
    rows = [("Ann", "Zo\u00eb"), ("ZOE\u0308", "Stra\u00dfe"), ("STRASSE", "ann"), ("7", "b")]
    source = pd.DataFrame(rows, columns=["user", "film"]) if as_frame else table_of(rows)
    folded = [tuple(unicodedata.normalize("NFC", x.casefold()) for x in row) for row in rows]
    assert edges_of(source, fold_ids=True, bipartite=False) == folded


@pytest.mark.parametrize("as_frame", [False, True])
def test_the_parts_of_a_joined_id_never_run_together(as_frame, kernel):
    parts = ["a", "b", "a:", ":b", "a\\", "\\:", "1"]
    pairs = [(first, second) for first in parts for second in parts]
    frame = pd.DataFrame([(*pair, "x", "y") for pair in pairs], columns=list("pqrs"))
    source = frame if as_frame else io.BytesIO(frame.to_csv(index=False).encode())
    found = edges_of(source, columns="p+q,r+s", header=None if as_frame else True)
    assert len({end for end, _ in found}) == len(pairs)
    assert found[1] == ("a:b", "x:y")
    assert found[2] == ("a:a\\:", "x:y")


def test_a_word_for_null_far_down_gets_a_warning_that_names_the_option(kernel):
    rows = [("ann", "bob")] * 10_000 + [("cy", "NULL")]
    with pytest.warns(pcgraph.GraphWarning, match=r"line 10002: .*missing='NULL'"):
        assert edges_of(table_of(rows), bipartite=False)[-1] == ("cy", "NULL")


def test_a_long_word_can_mean_missing():
    word = "no such record in either of the two tables"
    text = f"source,target\nann,bo\ncy,{word}\n".encode()
    assert edges_of(io.BytesIO(text), missing=word) == [("ann", "bo")]


@pytest.mark.parametrize(
    "words",
    [
        ("sssp", "--source", "OSLO", "--target", "Bodø"),
        ("distances", "--source", "OSLO", "--target", "Bodø"),
        ("betweenness", "--source", "OSLO"),
        ("pagerank", "--personalize", "OSLO"),
    ],
)
def test_ids_on_the_command_line_are_folded_as_the_files_are(cli, tmp_path, words):
    (tmp_path / "a.csv").write_text("from,to\nOslo,Bergen\nbergen,BODØ\n", "utf-8")
    (tmp_path / "b.csv").write_text("from,to\noslo,bergen\nbergen,bodø\n", "utf-8")
    expected = cli(*map(str.lower, words), tmp_path / "b.csv", "--json")
    found = cli(*words, tmp_path / "a.csv", "--fold-ids", "--json")
    assert (found.status, found.out) == (0, expected.out)


def test_sided_ids_read_alike_one_at_a_time_all_at_once_and_from_a_pickle():
    rows = [(10, 2), (9, 10), (100, 1)]
    names = sorted({name for a, b in rows for name in (f"user:{a}", f"film:{b}")})
    parts = pcgraph.connected_components(table_of(rows), bipartite=True)
    assert [parts[name] for name in names] == [0, 1, 2, 2, 0, 1]
    assert pickle.loads(pickle.dumps(parts)).ids.tolist() == parts.ids.tolist() == names


LONG_IDS = {
    "integers": lambda chance: str(chance.randrange(-(2**63), 2**63) >> chance.randrange(64)),
    "hexadecimal": lambda chance: f"{chance.getrandbits(chance.choice([8, 32, 64])):x}",
    "zero-padded": lambda chance: f"{chance.randrange(10**4):0{chance.randint(1, 22)}}",
    "signed": lambda chance: chance.choice(["-", "+", "-0", ""]) + str(chance.getrandbits(66)),
}


@pytest.mark.parametrize("kind", LONG_IDS)
def test_ids_that_start_with_digits_keep_their_spelling(kind, kernel, threads):
    chance = random.Random(5)
    ids = [LONG_IDS[kind](chance) for _ in range(500)]
    rows = [(chance.choice(ids), chance.choice(ids)) for _ in range(4000)]
    missing, as_text = max(ids, key=len), "auto" if kind == "integers" else "text"
    graph = pcgraph.read_graph(
        table_of(rows), bipartite=False, missing=missing, ids=as_text, threads=threads
    )
    assert sorted(map(str, graph.ids.tolist())) == sorted({*sum(rows, ())} - {missing})
    edges = graph.to_pandas().astype(str).itertuples(index=False, name=None)
    assert sorted(edges) == sorted(row for row in rows if missing not in row)


def test_repeated_header_that_starts_like_a_long_id_is_no_edge():
    rows = [(10**12 + k, 10**13 + k) for k in range(2000)]
    half = "-100000000,to\n" + "".join(f"{a},{b}\n" for a, b in rows)
    assert edges_of(io.BytesIO(2 * half.encode()), header=True) == 2 * rows
