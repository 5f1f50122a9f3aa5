"""Many small parts are read as one text. Reading each by itself is the oracle."""

import gzip
import json
import random
import warnings

import pytest

import pcgraph
from pcgraph import GraphFormatError
from pcgraph._io.formats import _files
from pcgraph._io.formats.table import _joining
from pcgraph._io.reader.sources import _joined
from support import edges_of

SPELLINGS = {
    "el": ("", "{} {} {}\n"),
    "csv": ("source,target,weight\n", "u{},u{},{}\n"),
    "tsv": ("\ufeffwho\twhom\tweight\r\n", '"v {}"\t"v {}"\t{}.5\r\n'),
    "txt": ("", "u{} u{}\n"),
    "jsonl": ("", '{{"source": {}, "target": {}, "weight": {}}}\n'),
}
ODD_PARTS = [
    "target,source,weight\n7,8,1\n",
    "node1 node2\nu1 u2\n",
    "source,target,weight\n",
    'source,target,weight\nu1,"u2,3\n',
    'source,target,weight\nu1,u2,1\nu1,u2,1\nu1,u2,1\n"a \\"b\\"",u2,3\n',
    "# A note\n1 2 3\n",
    "1;2;0,5\n",
    "1 2 3\n4 5 6\n4 5 6\n4 5 x\n",
    "1 2 3\n4 5 6\n4 5 6\n4\n",
    "1 2 3\r4 5 6\r",
    "%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 5\n",
    '{"target": 1, "source": 2, "weight": 3}\n',
]


def write_parts(folder, kind, count=20, odd=None, ending="", rows=(1, 2, 40)):
    draw, (header, row) = random.Random(count), SPELLINGS[kind]
    paths = [folder / f"part-{number:03}.{kind}{ending}" for number in range(count)]
    for number, path in enumerate(paths):
        cells = ([draw.randrange(10, 99) for _ in "uvw"] for _ in range(draw.choice(rows) + 3))
        text = header + "".join(row.format(*each) for each in cells)
        text = odd if odd and number == 11 else text.rstrip() if number % 3 else text
        path.write_bytes(gzip.compress(text.encode()) if ending else text.encode())
    return paths


def outcome(paths, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            graph = pcgraph.read_graph(paths, layout="coo", **options)
        except GraphFormatError as error:
            return str(error)
    return edges_of(graph, graph.weighted), [str(warning.message) for warning in caught]


@pytest.fixture
def joined(monkeypatch):
    """The names of the parts that were not opened by themselves."""
    names, pieces_of = [], _joined.pieces_of

    def counted(*arguments):
        for piece in pieces_of(*arguments):
            names.append(piece.name)
            yield piece

    monkeypatch.setattr(_joined, "pieces_of", counted)
    monkeypatch.setattr(_joined.JoinedText, "window_bytes", 1500)
    return names


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("ending", ["", ".gz"])
@pytest.mark.parametrize("kind", SPELLINGS)
def test_like_parts_are_joined(kind, ending, threads, joined, tmp_path, monkeypatch):
    paths = write_parts(tmp_path, kind, ending=ending)
    together = outcome(paths, threads=threads)
    assert joined == list(map(str, paths[1:]))
    monkeypatch.setattr(_files, "_MANY_PARTS", 99)
    assert together == outcome(paths, threads=threads)


@pytest.mark.parametrize("odd", ODD_PARTS)
@pytest.mark.parametrize("kind", SPELLINGS)
def test_an_odd_part_fares_as_it_would_alone(kind, odd, joined, tmp_path, monkeypatch):
    paths = write_parts(tmp_path, kind, odd=odd)
    together = outcome(paths)
    assert joined
    monkeypatch.setattr(_files, "_MANY_PARTS", 99)
    assert together == outcome(paths)


@pytest.mark.parametrize("ending", ["", ".gz"])
@pytest.mark.parametrize("line", [6, 90, 700])
def test_an_error_has_its_own_file_and_line(line, ending, joined, tmp_path):
    odd = "source,target,weight\n" + "u1,u2,3\n" * (line - 2) + ",u4,5\nu1,u2,3\n"
    paths = write_parts(tmp_path, "csv", odd=odd, ending=ending)
    for job in (pcgraph.read_graph, lambda files: pcgraph.link(files, ["target"], id="source")):
        with pytest.raises(GraphFormatError, match="empty") as caught:
            job(tmp_path)
        assert (caught.value.path, caught.value.line) == (str(paths[11]), line)
    assert joined.count(str(paths[11])) == 2


def test_a_part_that_is_cut_off_is_an_error(tmp_path):
    paths = write_parts(tmp_path, "el", ending=".gz")
    paths[15].write_bytes(paths[15].read_bytes()[:-6])
    with pytest.raises(GraphFormatError, match=r"part-015\.el\.gz: the gzip data is cut off"):
        pcgraph.connected_components(tmp_path, threads=2)


def test_keys_of_folders_stay_with_their_parts(cli, tmp_path):
    for day in range(12):
        (tmp_path / "t" / f"day={day}").mkdir(parents=True)
        (tmp_path / "t" / f"day={day}" / "part-0.csv").write_text(f"from,to\n{day},{day + 1}\n")
    assert edges_of(tmp_path / "t", where="day>9") == [(10, 11), (11, 12)]
    assert "and 11 more files" in cli("cc", tmp_path / "t").err
    shown = cli("cc", tmp_path / "t", "--explain", 4, 5).out
    assert "day=4/part-0.csv" in shown


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_large_packed_parts_are_unpacked_ahead_in_order(threads, tmp_path, monkeypatch):
    monkeypatch.setattr(_joining, "SMALL_PART", 0)
    paths = write_parts(tmp_path, "jsonl", count=6, ending=".gz", rows=[3000])
    lines = b"\n".join(gzip.decompress(path.read_bytes()) for path in paths).split(b"\n")
    rows = list(map(json.loads, filter(None, lines)))
    graph = pcgraph.read_graph(paths, layout="coo", threads=threads)
    assert edges_of(graph) == [(row["source"], row["target"]) for row in rows]
    paths[2].write_bytes(paths[2].read_bytes()[:50])
    with pytest.raises(GraphFormatError, match="part-002"):
        pcgraph.read_graph(paths, threads=threads)
