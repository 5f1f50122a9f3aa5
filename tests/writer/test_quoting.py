import json
import re
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcgraph import GraphWarning
from pcgraph._io.writer import _quoting
from pcgraph._io.writer._quoting import JSON, SPREADSHEET, XML, find_formulas, quoted_ids, spelled
from pcgraph.ids._column import as_column

NEEDS_QUOTES = re.compile(r'[\s",;|\ufeff]|^(?:#|%|//|\{|$)')
TEXTS = st.lists(st.text(' \t\r\n"\\,;|#%/{=+-@.01a&<é\xa0\u3000\ufeff😀', max_size=4), max_size=9)


def column(texts):
    return as_column(np.array(texts, object))


def plainly_quoted(text):
    return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text


def is_formula(text):
    return bool(re.match(r"[\t\r]|\s*[=+\-@]", text) and not re.fullmatch(r"[+-]?[0-9.]+", text))


@given(TEXTS)
@settings(max_examples=300)
def test_quotes_and_formulas_agree_with_regular_expressions(texts):
    assert quoted_ids(column(texts)).tolist() == list(map(plainly_quoted, texts))
    assert find_formulas(column(texts)) == [i for i, text in enumerate(texts) if is_formula(text)]


def test_each_blank_and_mark_is_seen_when_it_stands_alone():
    blanks = [chr(point) for point in range(sys.maxunicode) if chr(point).isspace()]
    for mark in [*blanks, "\ufeff", *map(chr, range(128))]:
        for text in (f"a{mark}b", f"{mark}=b", f"{mark}b"):
            assert quoted_ids(column([text]), threads=1).tolist() == [plainly_quoted(text)]
            assert bool(find_formulas(column([text]), threads=1)) == is_formula(text)


def test_a_few_changes_among_many_ids_leave_the_rest(threads):
    texts = [f"n{i}" for i in range(40_000)]
    texts[20_000], texts[-1] = "=1,2", "a b"
    with pytest.warns(GraphWarning, match='such as "=1,2"'):
        result = spelled(column(["skipped", *texts])[1:], SPREADSHEET, threads).tolist()
    assert result == [*texts[:20_000], '"\'=1,2"', *texts[20_001:-1], '"a b"']


@given(TEXTS)
def test_json_and_xml_read_back(texts):
    assert list(map(json.loads, spelled(column(texts), JSON))) == texts
    in_ascii = spelled(column(texts), XML._replace(ascii_only=True)).tolist()
    assert all(map(str.isascii, in_ascii))
    assert [ElementTree.fromstring(f'<a b="{text}"/>').get("b") for text in in_ascii] == texts


def test_the_first_id_with_a_forbidden_character_is_found():
    ids = column(["\1", "", "ab", "\1c", "d\1"])[1:]
    assert _quoting.first_id_with(ids, rb"[\0-\10]") == "\1c"
    assert _quoting.first_id_with(ids, rb"z") is None
