"""Missing ends, two sides, folded spellings and joined ids, against plain Python."""

import io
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
