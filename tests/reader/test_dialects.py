"""Tables that Python's csv module writes are read back whole, on every kernel and however cut."""

import csv
import io
import random

import pytest

from pcgraph import GraphFormatError, GraphWarning
from support import edges_of

HEADER = ["time", "source", "memo", "target", "weight"]
DIALECTS = {
    "csv": {},
    "backslash": {"doublequote": False, "escapechar": "\\"},
}


def random_rows(chance, alphabet, count):
    def word():
        return "x" + "".join(chance.choices(alphabet, k=chance.choice([0, 2, 5, 70]))) + "y"

    def end():
        return word() if chance.random() < 0.7 else str(chance.randrange(1000))

    return [["2020-01-02 03:04", end(), word(), end(), chance.random()] for _ in range(count)]


def read(text, **options):
    return edges_of(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize("quoting", DIALECTS)
@pytest.mark.parametrize("delimiter", ",\t ")
@pytest.mark.parametrize("alphabet", ["abé", "ab ,\t", 'ab,""\\', 'a\n"', "a\r\n"])
def test_quoted_fields_are_read_as_they_were_written(
    quoting, delimiter, alphabet, kernel, cut_into, save
):
    chance = random.Random(f"{quoting}{delimiter}{alphabet}")
    rows = random_rows(chance, alphabet, 300)
    is_minimal = quoting == "csv" and delimiter != " " and chance.random() < 0.5
    csv.writer(
        text := io.StringIO(),
        delimiter=delimiter,
        quoting=csv.QUOTE_MINIMAL if is_minimal else csv.QUOTE_ALL,
        lineterminator=chance.choice(["\n", "\r\n"]),
        **DIALECTS[quoting],
    ).writerows([HEADER, *rows])
    cut_into(chance.choice([5000, 1 << 20]), chance.choice([100, 1 << 14]))
    options = {"delimiter": delimiter, "quoting": quoting, "ids": "text", "header": True}
    path = save(text.getvalue())
    found = edges_of(path, True, columns="2,4,5", threads=chance.randint(1, 3), **options)
    assert found == [(source, target, weight) for _, source, _, target, weight in rows]


def test_without_quoting_a_quote_is_text(kernel):
    text = 'from,to\n"a,b"\n"c",5"\n'
    assert read(text, quoting="none") == [('"a', 'b"'), ('"c"', '5"')]


def test_a_quote_that_does_not_enclose_its_field_is_text_far_down_a_tsv(kernel):
    text = "from\tto\n" + "ann\tbob\n" * 10_000 + '"Heroes" (song)\t12" single\n'
    assert read(text)[-1] == ('"Heroes" (song)', '12" single')
    with pytest.raises(GraphFormatError, match=r"line 10002: text follows the closing.*quoting="):
        read(text, quoting="csv")


def test_a_quote_that_swallows_rows_far_down_gets_a_warning(kernel):
    text = "from,to,note\n" + "1,2,a\n" * 12_000 + '3,4,"b\n5,6,c\n7,8,d"\n'
    with pytest.warns(GraphWarning, match=r"line 12002: .*look like rows.*quoting='none'"):
        assert len(read(text)) == 12_001
    assert len(read(text, quoting="none")) == 12_003


def test_a_quoted_paragraph_gets_no_warning(kernel):
    text = 'from,to,note\n1,2,"Dear Ann,\nthanks, and goodbye, Bob"\n3,4,x\n'
    assert read(text) == [(1, 2), (3, 4)]


def test_two_colons_part_fields_and_one_does_not(kernel):
    rows = [(f"u{i % 7}", f"m:{i}" if i % 900 == 899 else f"m{i}", i / 2) for i in range(2000)]
    text = "".join(f"{user}::{film}::{rating}\n" for user, film, rating in rows)
    assert read(text, weighted=True, columns="1,2,3") == rows


def test_a_markdown_table_loses_its_bars_rules_and_fences(kernel):
    text = "```\n| from | to |\n|:--|--:|\n| a | b\\|c |\n|d|e|\n```\n"
    assert read(text) == [("a", "b|c"), ("d", "e")]


@pytest.mark.parametrize(
    ("delimiter", "weights"),
    [
        (",", ['"1,200.5"', '"3,000,000"', "7"]),
        (";", ["1.200,5", "3.000.000", "7"]),
        (";", ["1\u00a0200,5", "3\u202f000\u202f000", "7"]),
        (";", ["1'200.5", "3'000'000", "7"]),
    ],
)
def test_thousands_may_be_set_off(delimiter, weights, kernel):
    rows = [["from", "to", "weight"], *(["1", "2", weight] for weight in weights)]
    text = "".join(delimiter.join(row) + "\n" for row in rows)
    assert [weight for *_, weight in read(text, weighted=True)] == [1200.5, 3e6, 7]


@pytest.mark.parametrize("comment", ["", "# This sends the rows down the careful path.\n"])
def test_each_cost_that_is_not_negative_is_an_arc(comment, kernel):
    chance = random.Random(0)
    rows = [(i, i + 1, *chance.choices([-1.0, 0.0, 2.5], k=2)) for i in range(3000)]
    lines = [f"{comment * (a % 99 == 5)}{a},{b},{there},{back}\n" for a, b, there, back in rows]
    text = "source,target,cost,reverse_cost\n" + "".join(lines)
    arcs = [arc for a, b, there, back in rows for arc in ((a, b, there), (b, a, back))]
    assert read(text, weighted=True) == [arc for arc in arcs if arc[2] >= 0]
    assert read(text) == [arc[:2] for arc in arcs if arc[2] >= 0]
