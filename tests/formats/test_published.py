"""Files as their publishers and other tools wrote them, with answers from other readers."""

import csv
import os
import shlex
from pathlib import Path

import pytest

COUNTS = ("vertices", "components", "largest")


def expected_rows():
    if not (folder := os.environ.get("PCGRAPH_PUBLIC_DATA")):
        return []
    with Path(folder, "published", "EXPECTED.tsv").open() as table:
        return list(csv.DictReader(table, delimiter="\t"))


ROWS = {row["file"]: row for row in expected_rows()}


@pytest.fixture(autouse=True)
def among_the_files(cli, public_data, monkeypatch):
    monkeypatch.chdir(public_data / "published")


def is_right(found, row):
    return [found[key] for key in COUNTS] == [int(row[key]) for key in COUNTS]


@pytest.mark.parametrize("name", ROWS)
def test_a_published_file_has_its_components_and_top_rank(name, cli):
    row = ROWS[name]
    words = [name, *shlex.split(row["options"]), "--json"]
    found = cli("cc", *words).json
    assert is_right(found, row), found
    ranks = cli("pagerank", *words, "--tolerance", "1e-12").json
    assert ranks["top"][0][1] == pytest.approx(float(row["top_pagerank"]), abs=1e-8)


@pytest.mark.parametrize("name", [name for name, row in ROWS.items() if row["options"]])
def test_an_ambiguous_file_is_read_rightly_or_names_its_option(name, cli):
    done = cli("cc", name, "--json")
    flags = [word for word in shlex.split(ROWS[name]["options"]) if word.startswith("--")]
    assert any(flag in done.err for flag in flags) or is_right(done.json, ROWS[name])
