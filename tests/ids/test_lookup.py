from decimal import Decimal
from uuid import UUID

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pcgraph
from pcgraph.ids._column import as_column, as_texts
from pcgraph.ids._kernels import find_invalid
from pcgraph.ids._lookup import vertices_of
from pcgraph.ids._texts import TextIds

CONTAINERS = [list, np.array, pd.Series, pl.Series, pa.array, iter]


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize("spell", [int, lambda n: n * 2**40 - 5, "é{}".format])
def test_many_ids_are_found_as_a_dict_finds_them(spell, container):
    ids = sorted(map(spell, range(0, 40_000, 2)))
    keys = [spell(n) for n in np.random.default_rng(1).integers(-9, 40_009, 30_000).tolist()]
    column = as_column(np.array(ids, object if isinstance(ids[0], str) else None))
    positions = {name: vertex for vertex, name in enumerate(ids)}
    found = vertices_of(column, container(keys), None)
    assert found.tolist() == [positions.get(key, -1) for key in keys]


def test_a_number_and_its_spelling_are_one_id():
    assert vertices_of(np.array([3, 7]), ["7", 3, "07", 2**70], None).tolist() == [1, 0, -1, -1]
    assert vertices_of(TextIds.pack([b"-1", b"7"]), np.array([7, -1])).tolist() == [1, 0]


def test_integers_do_not_wrap_around():
    unsigned = np.array([1, 2**64 - 1], np.uint64)
    assert vertices_of(unsigned, np.array([-1, 1]), None).tolist() == [-1, 0]
    assert vertices_of(np.array([-1, 0, 1]), unsigned, None).tolist() == [2, -1]


@pytest.mark.parametrize("container", [list, pd.Series, pl.Series, pa.array])
def test_a_null_is_absent(container):
    assert vertices_of(np.array([3, 7]), container([7, None]), None).tolist() == [1, -1]
    assert vertices_of(TextIds.pack([b"a"]), container([None, "a"]), None).tolist() == [-1, 0]


def test_an_absent_id_is_named():
    with pytest.raises(KeyError, match='source "b" is not in the graph'):
        vertices_of(TextIds.pack([b"a"]), ["a", "b"], "source")


@pytest.mark.parametrize("mask", [[True, False], np.array([True]), pd.Series([False])])
def test_a_mask_is_refused(mask):
    with pytest.raises(TypeError, match="mask"):
        vertices_of(np.arange(2), mask)


def test_integers_are_spelled_as_python_spells_them():
    for numbers in (np.array([-(2**63), -10, -1, 0, 9, 10]), np.array([2**64 - 1], np.uint64)):
        assert as_texts(numbers).tolist() == list(map(str, numbers.tolist()))


def test_utf8_is_judged_as_python_judges_it():
    edges = [0x41, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC1, 0xC2, 0xE0, 0xED, 0xF0, 0xF4, 0xF5]
    draws = np.random.default_rng(2).choice(np.array(edges, np.uint8), (60_000, 4))
    texts = [row[: 1 + i % 4].tobytes() for i, row in enumerate(draws)]
    expected = [i for i, text in enumerate(texts) if "\ufffd" in text.decode(errors="replace")]
    packed = TextIds.pack(texts)
    assert find_invalid(*packed.spans(), 2).tolist() == expected


def test_an_absent_id_is_offered_in_its_folded_spelling():
    ids = as_column(np.array(["kiel", "ulm"], object))
    with pytest.raises(KeyError, match='"Ulm" is not in the graph, but "ulm" is'):
        vertices_of(ids, ["kiel", "Ulm"])


@pytest.mark.parametrize("container", [list, pd.Series, pa.array])
@pytest.mark.parametrize(
    "ids",
    [
        [UUID(int=2**127), UUID(int=1), UUID(int=2)],
        [b"\xff\x00", "é".encode(), b"\xc3"],
        [b"tab\t", b"plain", b"other"],
        [Decimal(10**30), Decimal(7), Decimal(8)],
        [9.0, 2.0**52, 3.0],
    ],
    ids=lambda ids: type(ids[0]).__name__,
)
def test_an_id_is_found_in_the_form_in_which_it_was_given(ids, container):
    source, target, stranger = ids
    paths = pcgraph.shortest_paths(pd.DataFrame({"source": [source], "target": [target]}), source)
    try:
        given = container(ids)
    except pa.ArrowInvalid:
        pytest.skip("an old pyarrow makes no array of UUID objects")
    assert paths.get(given, default=-1).tolist() == [0, 1, -1]
    assert (paths[target], source in paths, stranger in paths) == (1, True, False)
