"""The graph in a zip, a tar or a folder is found, read in place, and never read short."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

from pcgraph import GraphFormatError, read_graph
from pcgraph._io.reader.sources import _bundle
from pcgraph._io.reader.sources._compression import Expansion
from pcgraph.core._zstd import zstd
from support import edges_of

EDGES, OTHER = b"1 2\n2 3\n", b"7 8\n"
PAIRS = [(1, 2), (2, 3)]
PROSE = b"This data set was collected by hand.\nPlease cite the paper if you use it.\n"
MTX = b"%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n"
COMPRESS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress, "zst": zstd.compress}


def zip_of(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tar_of(files, links=()):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        for name, target in links:
            link = tarfile.TarInfo(name)
            link.type, link.linkname = tarfile.SYMTYPE, str(target)
            archive.addfile(link)
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return data.getvalue()


@pytest.fixture(params=["zip", "tar.gz", "piped zip", "piped tar", "folder"])
def pack(request, save, tmp_path):
    def packed(files):
        if request.param == "folder":
            for name, content in files.items():
                (path := tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
            return tmp_path / "in"
        data = zip_of(files) if "zip" in request.param else tar_of(files)
        if request.param.startswith("piped"):
            return io.BytesIO(data)
        return save(gzip.compress(data) if request.param == "tar.gz" else data, "download")

    return packed


@pytest.mark.parametrize(
    "files",
    [
        {"README": PROSE, "LICENSE.txt": PROSE, "g.txt": EDGES, "__MACOSX/._g.txt": b"\0\5"},
        {"k/README.k": PROSE, "k/meta.k": b"name: k\n", "k/out.k": EDGES, "k/ent.k.name": OTHER},
        {"m/m_coord.mtx": MTX.replace(b"2 3\n", b"3 1\n"), "m/m.mtx": MTX},
        {"readme.html": b"<html>", "g.edges": EDGES, "g.node_labels": OTHER},
        {"nodes.csv": b"id,age\n1,30\n", "edges.csv": b"source,target\n1,2\n2,3\n"},
        {"notes.txt": PROSE, "g.el.gz": gzip.compress(EDGES)},
        {"_SUCCESS": b"", ".part-0.csv.crc": b"crc", "part-0.csv": b"1,2\n", "part-1.csv": b"2,3"},
        {"part-0.csv": b"", "part-1.csv": b"from,to\n1,2\n", "part-2.csv": b"from,to\n2,3\n"},
        {"day=1/part-0.csv.gz": gzip.compress(b"1,2\n"), "day=2/part-0.csv": b"2,3\n"},
    ],
    ids=lambda files: next(iter(files)),
)
def test_the_graph_is_found_beside_its_side_files(files, pack):
    assert edges_of(pack(files)) == PAIRS


def test_graphalytics_takes_its_vertices_and_direction_from_beside_it(pack):
    files = {"g.v": b"1\n2\n3\n9\n", "g.e": EDGES, "g-BFS": b"1 0\n2 1\n"}
    graph = read_graph(pack({**files, "g.properties": b"graph.g.directed = false\n"}))
    assert (graph.ids.tolist(), graph.num_edges, graph.directed) == ([1, 2, 3, 9], 2, False)


@pytest.mark.parametrize("names", [("d/a.txt", "d/b.txt"), ("a/out.a", "b/out.b")])
def test_graphs_of_equal_standing_are_listed_and_one_can_be_named(names, pack):
    files = dict(zip(names, [OTHER, EDGES], strict=True))
    with pytest.raises(GraphFormatError, match=f"{names[0]}, {names[1]}.*member="):
        read_graph(pack(files))
    assert edges_of(pack(files), member=names[1]) == PAIRS
    assert edges_of(pack(files), member=names[1][2:]) == PAIRS
    with pytest.raises(GraphFormatError, match=r"no member c\.txt"):
        read_graph(pack(files), member="c.txt")


@pytest.mark.parametrize(
    ("sign", "name"), [("_delta_log/0.json", "Delta"), ("metadata/v1.metadata.json", "Iceberg")]
)
def test_a_table_that_keeps_deleted_rows_is_refused_by_name(sign, name, pack):
    with pytest.raises(GraphFormatError, match=f"{name} table.*Load it with"):
        read_graph(pack({"part-0.csv": EDGES, sign: b"{}"}))


def test_an_error_names_the_member_and_its_line(pack):
    with pytest.raises(GraphFormatError) as caught:
        read_graph(pack({"README": PROSE, "g.el": b"1 2\n3\n"}))
    assert (caught.value.path.endswith("/g.el"), caught.value.line) == (True, 2)


def test_a_member_keeps_its_extension(pack):
    assert read_graph(pack({"g.adj": b"1 2 3\n4 5 6\n"})).num_vertices == 6


def test_member_is_refused_for_a_plain_file(save):
    with pytest.raises(ValueError, match="is for archives"):
        read_graph(save(EDGES), member="g.el")


@pytest.mark.parametrize("kind", COMPRESS)
def test_a_tar_takes_any_compression(kind, save):
    assert edges_of(save(COMPRESS[kind](tar_of({"README": PROSE, "g.el": EDGES})))) == PAIRS


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zip_takes_any_method(method, save):
    assert edges_of(save(zip_of({"README": PROSE, "g.el": EDGES}, method))) == PAIRS


def test_nothing_is_unpacked_and_no_link_is_followed(save, tmp_path, monkeypatch):
    outside = save(OTHER, "outside.el")
    path = save(tar_of({"../g.el": EDGES}, links=[("link.el", outside)]), "g.tar")
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    assert edges_of(path) == PAIRS
    with pytest.raises(GraphFormatError, match="no member"):
        read_graph(path, member="link.el")
    assert sorted(x.name for x in tmp_path.rglob("*")) == ["g.tar", "here", "outside.el"]


@pytest.mark.parametrize("make", [zip_of, tar_of, lambda files: gzip.compress(tar_of(files))])
@pytest.mark.parametrize("name", ["k/out.k", "g.el"])
def test_a_cut_off_archive_is_an_error(make, name, save):
    data = make({name: b"".join(b"%d %d\n" % (i, i * i) for i in range(500))})
    end = len(data.rstrip(b"\0"))
    for size in (600, end // 2, end - 1):
        with pytest.raises(GraphFormatError, match="cut off"):
            read_graph(save(data[:size]))


def test_a_damaged_header_does_not_hide_the_later_parts(save):
    data = tar_of({"part-0": EDGES, "part-1": OTHER})
    for damage in (b"x" * 512, bytes(512)):
        with pytest.raises(GraphFormatError, match="header is damaged"):
            read_graph(save(data[:1024] + damage + data[1536:]))


def test_stale_bytes_after_the_end_of_a_tar_are_padding(save):
    assert edges_of(save(tar_of({"g.el": EDGES})[:2048].ljust(10240, b"7"))) == PAIRS


@pytest.mark.parametrize("kind", COMPRESS)
def test_zeros_in_place_of_a_member_are_damage(kind, save):
    with pytest.raises(GraphFormatError, match="zero bytes"):
        read_graph(save(COMPRESS[kind](EDGES) + bytes(37) + COMPRESS[kind](OTHER)))


def test_a_newline_after_a_whole_gzip_is_no_damage(save):
    assert edges_of(save(gzip.compress(EDGES) + b"\n")) == PAIRS


@pytest.mark.parametrize(
    "make",
    [
        lambda data: zip_of({"g.el": data}),
        lambda data: zip_of({"g.el.zst": zstd.compress(data)}),
        lambda data: zstd.compress(tar_of({"README": data, "g.el": EDGES})),
        lambda data: gzip.compress(gzip.compress(data)),
    ],
    ids=["zip", "zstd in zip", "side file", "gzip in gzip"],
)
def test_a_file_that_expands_past_the_limit_is_refused(make, save, monkeypatch):
    monkeypatch.setattr(Expansion, "ARCHIVE", (1 << 20, Expansion.ARCHIVE[1]))
    monkeypatch.setattr(Expansion, "STREAM", (1 << 20, Expansion.STREAM[1]))
    with pytest.raises(GraphFormatError, match="past the limit"):
        read_graph(save(make(b"1 2\n" * (1 << 20))))


def test_layers_and_members_are_limited(save, monkeypatch):
    data = EDGES
    for _ in range(5):
        data = zip_of({"inner": data})
    with pytest.raises(GraphFormatError, match="limit of 4 layers"):
        read_graph(save(data))
    monkeypatch.setattr(_bundle, "MOST_MEMBERS", 2)
    with pytest.raises(GraphFormatError, match="limit of 2 files"):
        read_graph(save(zip_of({f"part-{i}": EDGES for i in range(3)})))


def test_a_zip_whose_index_points_before_its_start_is_corrupt(save):
    data = bytearray(zip_of({"edges.txt": "1 2\n"}))
    data[-4] = 1  # The index claims to start 64 KiB later than it does.
    with pytest.raises(GraphFormatError, match="the zip data is corrupt"):
        read_graph(save(bytes(data), "graph.zip"))
