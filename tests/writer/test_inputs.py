"""No output replaces a file of the input graph, however either was named."""

import os
import zipfile
from pathlib import Path

import pytest

import pcgraph

EDGES = "source,target\na,b\n"


@pytest.fixture
def files(cli):
    """Make the inputs, and check afterwards that none has changed."""
    made = {"data/edges.csv": EDGES, "two/a.csv": EDGES, "two/b.csv": EDGES, "v.csv": "id\na\n"}
    made |= {"l/g.e": "1 2\n", "l/g.v": "1\n2\n", "l/g.properties": "", "t/d=1/part-0.csv": EDGES}
    for name, text in made.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    os.symlink("data/edges.csv", "soft.csv")
    os.symlink("data", "alias")
    os.link("data/edges.csv", "hard.csv")
    with zipfile.ZipFile("zipped.csv", "w") as archive:
        archive.writestr("edges.csv", EDGES)
    yield
    assert {name: Path(name).read_text() for name in made} == made


@pytest.mark.parametrize(
    "words",
    [
        "cc data -o data/edges.csv",
        "cc alias -o soft.csv",
        "cc data -o hard.csv",
        "cc two/*.csv -o two/b.csv",
        "cc two --member b.csv -o two/b.csv",
        "cc t -o t/d=1/part-0.csv",
        "cc l -o l/g.v",
        "cc l -o l/g.properties",
        "cc zipped.csv -o ./zipped.csv",
        "cc data --vertices v*.csv -o v.csv",
        "cc file://data/edges.csv -o data/edges.csv",
        "cc data -o file://data/edges.csv",
        "convert data -o data/edges.csv",
        "convert two --member b.csv -o two/b.csv",
    ],
)
def test_a_command_refuses_to_write_over_its_input(words, cli, files):
    done = cli(*words.split())
    assert (done.status, "is an input" in done.err) == (1, True)


def test_a_result_may_be_written_beside_the_graph_night_after_night(cli, files):
    assert [cli("cc", "data", "-o", "data/labels.csv").status for _ in range(2)] == [0, 0]


def test_write_graph_knows_folders_patterns_and_open_files(files):
    with open("hard.csv", "rb") as file:
        for source in ("data", ["d*/*.csv"], file):
            with pytest.raises(ValueError, match="is an input"):
                pcgraph.write_graph(source, "data/edges.csv")


def test_an_id_map_does_not_replace_a_part(cli):
    os.mkdir("in")
    Path("in/g.mtx.ids.tsv").write_text("a\tb\n")
    assert "is an input" in cli("convert", "in", "-o", "in/g.mtx").err
    assert os.listdir("in") == ["g.mtx.ids.tsv"]
