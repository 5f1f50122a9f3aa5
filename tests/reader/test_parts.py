"""A name is a hint, and the content decides which files are a graph, and what kind."""

import gzip
import io
import json
import os
import random
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

import pcgraph
from pcgraph import GraphFormatError, GraphWarning, read_graph
from pcgraph._io.reader.sources import _archives
from pcgraph._io.reader.sources._parts import bundle_of
from support import edges_of

FIRST, SECOND = "source,target\n1,2\n", "source,target\n2,3\n"
PAIRS = [(1, 2), (2, 3)]
NODES = "id,label\n1,x\n2,x\n3,y\n"
MTX = "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n"


def parquet_of(text):
    csv, parquet = pytest.importorskip("pyarrow.csv"), pytest.importorskip("pyarrow.parquet")
    parquet.write_table(csv.read_csv(io.BytesIO(text.encode())), file := io.BytesIO())
    return file.getvalue()


def bytes_of(name, text):
    if name.endswith(".parquet") and "," in text:
        return parquet_of(text)
    return gzip.compress(text.encode()) if name.endswith(".gz") else text.encode()


def folder_of(files):
    for name, text in files.items():
        Path("g", name).parent.mkdir(parents=True, exist_ok=True)
        Path("g", name).write_bytes(bytes_of(name, text))
    return "g"


def tar_of(files):
    with tarfile.open("g.tar.gz", "w:gz") as archive:
        for name, text in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(data := bytes_of(name, text))
            archive.addfile(info, io.BytesIO(data))
    return "g.tar.gz"


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=[folder_of, tar_of])
def pack(request):
    return request.param


def first_name(files):
    return " ".join(files)


@pytest.mark.parametrize(
    "files",
    [
        {"nodes_202401011200.csv": NODES, "edges_202401011200.csv": FIRST + "2,3\n"},
        {"v-000000000000.csv": NODES, "e-000000000000.csv": FIRST, "e-000000000001.csv": SECOND},
        {"nodes.parquet": NODES, "edges.csv": FIRST + "2,3\n"},
        {"people.parquet": NODES, "knows.parquet": FIRST + "2,3\n"},
        {"links.csv.gz": NODES, "web.csv.gz": FIRST + "2,3\n"},
        {"nodes/part-0.csv": NODES, "edges/part-0.csv": "1,2\n", "edges/part-1.csv": "2,3\n"},
        {"edges.parquet": FIRST, "more.parquet": SECOND, "README.md": "Two files."},
        {"run/out.csv": NODES, "run/meta.json": "", "run/edges.csv": FIRST + "2,3\n"},
        {"run/out.final": "The run ended well, and took an hour.\n", "run/edges.el": "1 2\n2 3\n"},
        {"notes.e": "This is not a list of edges at all.\n", "edges.csv": FIRST + "2,3\n"},
        {"_day=1/part-0.csv": "1,2\n", "_day=2/part-0.csv": "2,3\n"},
        {"dt=1/data.csv": FIRST, "dt=2/data.csv": SECOND},
        {"e-00000-of-00002": "1 2\n", "e-00001-of-00002": "2 3\n"},
        {"0.part": FIRST, "1.part": SECOND},
    ],
    ids=first_name,
)
def test_the_edges_are_found_by_what_the_files_hold(files, pack):
    assert edges_of(pack(files)) == PAIRS


@pytest.mark.parametrize(
    ("names", "pattern"),
    [
        ("2026-01-01.csv 2026-01-02.csv", "g/*.csv"),
        ("edges_jan.csv edges_jun.csv", "g/edges_*.csv"),
        ("edges.csv more.csv", "g/*.csv"),
        ("2026/01/e.csv.gz 2026/02/e.csv.gz", "g/2026/*/e.csv.gz"),
        ("a/part-0.csv b/c/part-0.csv", "g/**/part-0.csv"),
    ],
)
def test_a_folder_that_may_be_several_graphs_gets_the_pattern_for_one(names, pattern):
    folder_of(dict(zip(names.split(), [FIRST, SECOND], strict=True)) | {"README": "Days."})
    with pytest.raises(GraphFormatError, match=f"member=.*pattern '{re.escape(pattern)}'"):
        read_graph("g")
    assert edges_of(pattern) == PAIRS


def test_the_pattern_that_is_offered_leaves_out_a_table_of_nodes():
    folder_of({"2026-01-01.csv": FIRST, "2026-01-02.csv": SECOND, "nodes.csv": NODES})
    with pytest.raises(GraphFormatError, match=r"pattern 'g/2026-01-\*\.csv'"):
        read_graph("g")


def test_an_archive_of_daily_tables_is_read_by_a_pattern_for_its_members():
    path = tar_of({"2026-01-01.csv": FIRST, "2026-01-02.csv": SECOND})
    with pytest.raises(GraphFormatError, match=r"member='\*\.csv'"):
        read_graph(path)
    assert edges_of(path, member="*.csv") == PAIRS


@pytest.mark.parametrize(
    "files",
    [
        {"part-1.mtx": MTX, "part-2.mtx": MTX},
        {"data_1.gml": "graph [ node [ id 1 ] ]\n", "data_2.gml": "graph [ node [ id 1 ] ]\n"},
        {"part-0": "1 2\n2 3\n", "part-1": "1 0.5 0.5 7\n2 0.1 0.9 7\n"},
    ],
    ids=first_name,
)
def test_files_of_another_shape_are_no_parts_whatever_their_names(files, pack):
    with pytest.raises(GraphFormatError, match="2 files that could be the graph"):
        read_graph(pack(files))


@pytest.mark.parametrize(
    "others",
    [
        {"_temporary/0/task_1/part-2.csv": "7,8\n"},
        {"part-2.csv._COPYING_": "7,8\n"},
        {"part-2.csv.part": "7,8\n"},
        {".part-2.csv.inprogress.4f2a": "7,8\n"},
        {"_started_77": "", "part-2-tid-77-a.csv": "7,8\n"},
    ],
    ids=first_name,
)
def test_an_unfinished_part_is_left_out_with_a_warning(others, pack):
    path = pack({"part-0.csv": "1,2\n", "part-1.csv": "2,3\n", **others})
    with pytest.warns(GraphWarning, match=r"part-2.* is unfinished"):
        assert edges_of(path) == PAIRS


def spark_log(*names):
    return "v1\n" + "\n".join(
        json.dumps({"path": f"file:///g/{x}", "action": "add"}) for x in names
    )


def test_spark_streaming_gives_only_the_parts_that_it_committed(pack):
    files = {"part-0-a.csv": "1,2\n", "part-0-b.csv": "1,2\n", "part-1-c.csv": "2,3\n"}
    logs = {"_spark_metadata/9.compact": spark_log("part-0-a.csv")}
    logs["_spark_metadata/10"] = spark_log("part-1-c.csv")
    with pytest.warns(GraphWarning, match=r"part-0-b\.csv is unfinished, or never committed"):
        assert edges_of(pack(files | logs)) == PAIRS


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"part-0": FIRST, "_spark_metadata/0": spark_log("part-0", "part-1")}, "committed part-1"),
        ({"part-0": FIRST, "_spark_metadata/0": "v1\n{"}, "log of commits.*damaged"),
        ({"e-0-of-3.csv": FIRST, "e-2-of-3.csv": SECOND}, "only 2 of the 3 parts"),
        ({"a.parquet": FIRST, "b.parquet": ""}, r"b\.parquet.*(unfinished|damaged)"),
        ({"_temporary/part-0": FIRST, "_temporary/part-1": FIRST}, "unfinished.*no other file"),
    ],
)
def test_a_part_that_is_missing_is_an_error(files, cause, pack):
    with pytest.raises(GraphFormatError, match=cause):
        read_graph(pack(files))


@pytest.mark.parametrize("source", ["g", "g/*.csv"])
@pytest.mark.parametrize("make", [lambda path: os.symlink("gone", path), os.mkfifo])
def test_a_part_that_cannot_be_opened_is_an_error(source, make):
    folder_of({"part-0.csv": FIRST, "part-2.csv": SECOND})
    make("g/part-1.csv")
    with pytest.raises((OSError, GraphFormatError), match=r"part-1\.csv"):
        read_graph(source)


def test_a_part_that_a_tar_holds_as_a_link_is_an_error():
    os.link(Path(folder_of({"part-0": FIRST}), "part-0"), "g/part-1")
    with tarfile.open("g.tar", "w") as archive:
        archive.add("g")
    with pytest.raises(GraphFormatError, match="part-1 is a link"):
        read_graph("g.tar")


def test_a_linked_partition_is_followed_but_not_round_a_loop():
    folder_of({"day=1/part-0": FIRST, "../old/part-0": SECOND})
    for name, target in [("day=2", "../old"), ("latest", "day=1"), ("day=1/up=1", "..")]:
        os.symlink(target, f"g/{name}")
    assert edges_of("g") == PAIRS


def test_a_tar_gives_its_parts_in_order_of_name_in_one_pass(monkeypatch):
    files = {f"part-{n:02}": "target,source\n" * (n == 0) + f"{n + 1},{n}\n" for n in range(40)}
    path = tar_of(dict(random.Random(1).sample(sorted(files.items()), len(files))))
    passes, scan = [], _archives.Tar._scan
    monkeypatch.setattr(_archives.Tar, "_scan", lambda *given: passes.append(1) or scan(*given))
    assert edges_of(path) == [(n, n + 1) for n in range(40)]
    assert len(passes) == 2


@pytest.mark.skipif(not shutil.which("tar"), reason="needs tar")
def test_a_sparse_member_of_a_tar_is_read():
    graph = pcgraph.Graph.from_edges([29_998], [29_999], num_vertices=30_000)
    pcgraph.write_graph(graph, "g.pcg")
    subprocess.run(["cp", "--sparse=always", "g.pcg", "holes.pcg"], check=True)
    subprocess.run(["tar", "--sparse", "-cf", "g.tar", "holes.pcg"], check=True)
    with tarfile.open("g.tar") as archive:
        if not archive.getmember("holes.pcg").issparse():
            pytest.skip("this file system has no holes")
    assert edges_of("g.tar") == [(29_998, 29_999)]


def test_each_part_has_its_partition_keys():
    folder_of({"_a=x%2Fy/b=1=2/part-0": FIRST, "_a=__HIVE_DEFAULT_PARTITION__/b=/part-0": SECOND})
    keys = [(("_a", None), ("b", "")), (("_a", "x/y"), ("b", "1=2"))]
    for source in ("g", "g/*", "g/**/part-0"):
        assert [part.partition for part in bundle_of(source, None)[0].parts] == keys


def test_a_pattern_is_a_name_if_a_file_has_it():
    folder_of({"e[1].csv": FIRST, "e1.csv": SECOND, "_SUCCESS": "", "README.md": "Two days."})
    assert edges_of("g/e[1].csv") == PAIRS[:1]
    assert edges_of("g/e[0-9].csv") == edges_of(Path("g/e?.csv")) == PAIRS[1:]
    assert edges_of("g/*") == PAIRS[::-1]
    with pytest.raises(FileNotFoundError, match="none matches"):
        read_graph("g/*.tsv")


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("0 1 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n", [(0, 1), (1, 2), (2, 3)]),
        ("3\n0 5 0\n2 0 7\n4 0 0\n", [(0, 1), (1, 0), (1, 2), (2, 0)]),
        (",a,b\na,0,1\nb,0,0\n", [("a", "b")]),
        ("source,target\n1,2\n2,3\n", PAIRS),
        ("1 2 0.5\n2 3 7\n", PAIRS),
        ("a b 5\nb c 7\n", [("a", "b"), ("b", "c")]),
        ("1 2 9\n1 3 9\n", [(1, 2), (1, 3)]),
        ("1 2 9\n2 3 9\n", [(1, 2), (1, 9), (2, 3), (2, 9)]),  # A tie, which the name breaks.
    ],
)
def test_a_file_is_no_adjacency_list_by_its_name_alone(text, pairs, save):
    assert edges_of(save(text, "g.adj"), weighted=False) == pairs


def test_lists_that_hold_each_edge_both_ways_get_no_hint(save):
    assert read_graph(save("1 2 3\n2 1 3\n3 1 2\n", "g.adjlist")).num_edges == 6


def test_a_comment_does_not_make_a_table_konect_or_an_adjacency_list(save):
    assert edges_of(save("% sym links\nsource target\n1 2\n2 3\n")) == PAIRS
    assert edges_of(save("# GMT offsets\n1 2 0.5\n2 3 1.5\n")) == PAIRS
