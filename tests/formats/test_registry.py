"""A format is one file and one line, and costs nothing until a file shows its clue."""

import subprocess
import sys

import pytest

import pcgraph._io.formats
from pcgraph import GraphFormatError, read_graph, write_graph
from pcgraph._io.formats._registry import FORMATS, Entry, load, starts
from support import SAMPLES, arcs_of

TOY = '''
"""Arrows: a line `ARROWS`, and then an edge on each line, as in `1 -> 2`."""

from pcgraph._io.formats._format import Format
from pcgraph._io.formats._writer import Writer
from pcgraph._io.reader._sections import Lines
from pcgraph._io.reader.parser._sections import Rows


class Arrows(Format):
    summary = "arrows"
    lines_stand_alone = True

    @staticmethod
    def matches(head):
        return head.first_line == b"ARROWS"

    def read_header(self, request):
        self.text.skip_line()

    def sections(self):
        tally = yield Lines(Rows(source=0, target=2, fields=range(3, 4), width=3))
        return tally.rows


def write(stream, edges, threads):
    stream.write(b"ARROWS\\n")
    for src, dst, _ in edges.blocks:
        stream.write(b"".join(b"%d -> %d\\n" % pair for pair in zip(src, dst)))


ARROWS = Writer("arrows", write, weights=None, lone_vertices=False)
'''


@pytest.fixture
def toy_format(tmp_path, monkeypatch):
    (tmp_path / "_arrows.py").write_text(TOY)
    monkeypatch.setattr(
        pcgraph._io.formats, "__path__", [*pcgraph._io.formats.__path__, str(tmp_path)]
    )
    line = Entry("_arrows.Arrows", starts(b"arrows"), "_arrows.ARROWS", (".arrows",))
    monkeypatch.setitem(FORMATS, "arrows", line)


def test_a_format_of_one_file_and_one_line_is_read_and_written(toy_format, tmp_path):
    (tmp_path / "in").write_text("ARROWS\n0 -> 1\n2 -> 1\n")
    write_graph(tmp_path / "in", tmp_path / "out.arrows.gz")
    assert arcs_of(read_graph(tmp_path / "out.arrows.gz")) == [(0, 1, 1.0), (2, 1, 1.0)]
    (tmp_path / "in").write_text("ARROWS\n0 -> 1\n2 -> 1 -> 3\n")
    with pytest.raises(GraphFormatError, match="has 5 fields") as caught:
        read_graph(tmp_path / "in")
    assert caught.value.line == 3


@pytest.mark.parametrize("name", FORMATS)
def test_each_line_names_what_exists(name):
    entry = FORMATS[name]
    assert callable(load(entry.reader).matches)
    assert entry.writer is None or load(entry.writer).name == name


def test_a_plain_edge_list_imports_no_other_format():
    script = "import sys, pcgraph; pcgraph.connected_components(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", script, SAMPLES / "social.el"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    modules = {load(entry.reader).__module__ for entry in FORMATS.values()}
    assert modules & set(loaded) == {load(FORMATS["edgelist"].reader).__module__}
