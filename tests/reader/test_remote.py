"""A URL gives the graph that the same file gives on disk, or an error: never a smaller graph."""

import gzip
import io
import itertools
import threading
import traceback
import zipfile

import numpy as np
import pytest

import pcgraph
from pcgraph import GraphFormatError, read_graph
from pcgraph._io.reader.sources import _remote
from pcgraph._io.reader.sources._parts import located
from servers import s3, s3_endpoint, small_pieces, web  # noqa: F401
from support import edges_of

# ruff: noqa: F811
PAIRS = [(v, v + 1) for v in range(10_000, 22_000)]
TEXT = b"".join(b"%d %d\n" % pair for pair in PAIRS)
OTHER = TEXT.replace(b"1", b"3")  # As long, and as good a graph.


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("README", "A path.")
        archive.writestr("g.el", data)
    return file.getvalue()


def parquet_of(pairs, **others):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    table = arrow.table(dict(zip(("source", "target"), np.array(pairs).T, strict=True)) | others)
    parquet.write_table(table, file := io.BytesIO(), row_group_size=len(pairs) // 2 + 1)
    return file.getvalue()


def put_in(folder):
    def put(name, data):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)

    return put


@pytest.fixture(params=["s3", "http", "http without ranges", "memory", "file"])
def store(request, tmp_path, small_pieces):
    """Return a folder's URL, and a function that puts a file there."""
    if request.param == "s3":
        server = request.getfixturevalue("s3")
        return server.url, lambda name, data: server.files.pipe(f"{server.url}/{name}", data)
    if request.param == "memory":
        files, url = pytest.importorskip("fsspec").filesystem("memory"), f"memory:/{tmp_path}"
        return url, lambda name, data: files.pipe(f"{url}/{name}", data)
    if request.param == "file":
        return tmp_path.as_uri(), put_in(tmp_path)
    server = request.getfixturevalue("web")
    server.has_ranges = request.param == "http"
    return server.url, put_in(server.folder)


def test_a_file_is_read_in_any_wrapping(store):
    url, put = store
    files = {"g.el": TEXT, "g.gz": gzip.compress(TEXT), "g.zip": zipped(TEXT)}
    for name, data in (files | {"g.parquet": parquet_of(PAIRS)}).items():
        put(name, data)
        assert edges_of(f"{url}/{name}") == PAIRS


def test_folders_and_patterns_are_read_as_on_disk(store):
    url, put = store
    for day in (1, 2, 3):
        put(f"t/day={day}/part-0.csv", b"source,target\n%d,%d\n" % (day, day + 1))
        put(f"p/{day} of 3.parquet", parquet_of([(day, day + 1)]))
    put("t/_SUCCESS", b"")
    assert edges_of(f"{url}/t") == edges_of(f"{url}/p/") == [(1, 2), (2, 3), (3, 4)]
    assert edges_of(f"{url}/t/*2/*.csv") == edges_of(f"{url}/p/2*") == [(2, 3)]
    for missing in ("t/*.tsv", "none.el"):
        with pytest.raises(FileNotFoundError, match="No such file"):
            read_graph(f"{url}/{missing}")


def test_the_files_beside_a_graph_may_be_urls(store, cli):
    url, put = store
    put("g.el", b"1 2\n")
    put("v.txt", b"1\n2\n9\n")
    put("r.csv", b"id,score\n1,0.5\n2,0.25\n")
    assert cli("cc", f"{url}/g.el", "--vertices", f"{url}/v.txt", "--json").json["vertices"] == 3
    assert (
        "0.25" in cli("convert", f"{url}/g.el", "--attach", f"{url}/r.csv", "--to=gml", "-o-").out
    )


def test_earlier_names_may_come_from_a_url(store):
    folder, put = store
    put("names.csv", b"id,component\n1,3\n3,3\n")
    parts = pcgraph.connected_components([(1, 2), (2, 3), (8, 9)], previous=f"{folder}/names.csv")
    assert parts.names.tolist() == [3, 8]
    with pytest.raises(FileNotFoundError, match="out of the first run"):
        pcgraph.connected_components([(1, 2)], previous=f"{folder}/none.csv")


def test_a_second_job_sees_the_new_file(store):
    url, put = store
    for count in (1, 3):
        put(f"t/part-{count}", b"1 2\n")
        put("t/part-0", b"1 2\n" * count)
        assert read_graph(f"{url}/t").num_edges == count + (count + 1) // 2


def test_only_the_needed_columns_of_parquet_are_fetched(web, monkeypatch):
    monkeypatch.setattr(_remote, "PIECE_BYTES", 1 << 20)
    web.has_tags = False
    rng, pairs = np.random.default_rng(1), PAIRS * 10
    data = parquet_of(pairs, payload=[rng.bytes(100).hex() for _ in pairs])
    (web.folder / "g.parquet").write_bytes(data)
    assert read_graph(f"{web.url}/g.parquet", columns="source,target").num_edges == len(pairs)
    assert sum(web.sent) < len(data) / 3  # A sample of every column is read too.


def test_ranges_are_fetched_side_by_side_and_only_so_far_ahead(web):
    (web.folder / "g.el").write_bytes(TEXT)
    together = threading.Barrier(1 + _remote.PIECES_AHEAD, timeout=30)
    web.fault = lambda start: str(together.wait()) if start else None
    blocks = located(f"{web.url}/g.el").blocks()
    assert TEXT.startswith(next(blocks) + next(blocks))
    assert sum(web.sent) <= 1 + _remote.START_BYTES + together.parties * _remote.PIECE_BYTES


@pytest.mark.parametrize("has_ranges", [True, False])
@pytest.mark.parametrize("fault", ["drop", 503])
def test_a_failed_request_is_tried_again(web, fault, has_ranges):
    (web.folder / "g.el").write_bytes(TEXT)
    tries = {}
    web.has_ranges = has_ranges
    web.fault = lambda start: (
        fault if next(tries.setdefault(start, itertools.count())) < 2 else None
    )
    assert edges_of(f"{web.url}/g.el") == PAIRS


@pytest.mark.parametrize("make", [bytes, gzip.compress, zipped, lambda _: parquet_of(PAIRS)])
@pytest.mark.parametrize(
    ("fault", "cause"), [("drop", "."), ("short", "in place of"), (500, "500")]
)
def test_a_range_that_always_fails_is_an_error(web, make, fault, cause):
    (web.folder / "g").write_bytes(make(TEXT))
    web.fault = lambda start: fault if start else None
    with pytest.raises((OSError, GraphFormatError), match=cause) as caught:
        read_graph(f"{web.url}/g")
    assert f"{web.url}/g" in str(caught.value)


def test_a_stream_that_is_always_cut_off_is_an_error(web):
    (web.folder / "g.el").write_bytes(TEXT)
    web.has_ranges, web.fault = False, lambda start: "drop"
    with pytest.raises(OSError, match=r"g\.el"):
        read_graph(f"{web.url}/g.el")


@pytest.mark.parametrize("new", [OTHER, TEXT[:1200], TEXT * 2], ids=["same size", "cut", "grown"])
def test_a_file_that_changes_on_a_web_server_is_an_error(web, new):
    (path := web.folder / "g.el").write_bytes(TEXT)
    blocks = located(f"{web.url}/g.el").blocks()
    next(blocks)
    path.write_bytes(new)
    with pytest.raises(GraphFormatError, match="changed while"):
        list(blocks)


def test_a_stream_with_no_version_is_not_resumed_in_another_file(web):
    versions = iter([(TEXT, "drop"), (OTHER, None)])

    def fault(start):
        data, what = next(versions)
        (web.folder / "g.el").write_bytes(data)
        return what

    (web.folder / "g.el").write_bytes(TEXT)
    web.has_ranges, web.has_tags, web.fault = False, False, fault
    try:
        found = edges_of(f"{web.url}/g.el")
    except GraphFormatError as error:
        found = error.reason
    # If no byte of the first was given, the second is read whole.
    assert found in ("the file was changed while it was being read", edges_of(io.BytesIO(OTHER)))


def test_a_subfolder_that_cannot_be_listed_is_an_error(web):
    for day in (1, 2):
        put_in(web.folder)(f"day={day}/part-0", b"1 2\n")
    requests = itertools.count()
    web.fault = lambda start: 403 if next(requests) == 2 else None
    with pytest.raises(PermissionError):
        read_graph(f"{web.url}/")


@pytest.mark.parametrize("data", [b"1 2\n", b"1 2\n3\n", None], ids=["good", "bad", "missing"])
def test_no_message_shows_a_password_or_a_signed_query(web, cli, data):
    web.query = "X-Amz-Signature=hush%2Fhush&Expires=1"
    if data:
        (web.folder / "g.adj").write_bytes(data + b"4 5 6\n" * (data == b"1 2\n"))
    url = f"{web.url.replace('//', '//ann:hush@')}/g.adj?{web.query}"
    for words in (["info", url, "-v"], ["cc", url, "--json", "-v"], ["cc", f"{url}0"]):
        done = cli(*words)
        assert "hush" not in done.out + done.err
        assert f"{web.url}/g.adj" in done.out + done.err
    assert (cli("cc", url).status == 0) == bool(data)
    with pytest.raises(PermissionError) as caught:
        read_graph(f"{url}0")
    assert "hush" not in "".join(traceback.format_exception(caught.value))


def test_s3_takes_its_storage_options_and_never_shows_them(s3):
    s3.files.pipe(url := f"{s3.url}/g.el", TEXT)
    requests = []
    s3.drops = requests.append
    for options in (s3.options, {"s3": s3.options, "http": {"headers": {}}}):
        requests.clear()
        assert pcgraph.connected_components(url, storage_options=options).count == 1
        assert requests
    with pytest.raises(PermissionError) as caught:
        read_graph(url, storage_options=s3.options | {"secret": "hush-hush"})
    assert "hush" not in str(caught.value)


def test_a_connection_to_s3_that_drops_is_made_again(s3):
    s3.files.pipe(url := f"{s3.url}/g.el", TEXT)
    requests = itertools.count()
    s3.drops = lambda data: data.startswith(b"GET") and next(requests) in (1, 4)
    assert edges_of(url, storage_options=s3.options) == PAIRS
    assert next(requests) > 5


@pytest.mark.parametrize("new", [OTHER, TEXT[:1200], TEXT * 2], ids=["same size", "cut", "grown"])
def test_an_object_that_changes_in_s3_is_an_error(s3, new):
    s3.files.pipe(url := f"{s3.url}/g.el", TEXT)
    blocks = located(url).blocks()
    next(blocks)
    s3.files.pipe(url, new)
    with pytest.raises(GraphFormatError, match="changed while"):
        list(blocks)


def test_an_unknown_kind_of_url_is_named(cli, small_pieces):
    done = cli("cc", "nosuch://a/b")
    assert (done.status, "no store called nosuch" in done.err) == (2, True)


def test_an_output_is_written_to_s3_as_to_disk(s3, cli, tmp_path):
    (tmp_path / "g.el").write_bytes(TEXT)
    for job, name in [
        ("cc", "c.csv.gz"),
        ("cc", "c.parquet"),
        ("convert", "g.pcg"),
        ("convert", "g.mtx"),
    ]:
        assert (
            cli(job, "g.el", "-o", f"{s3.url}/{name}").status
            == cli(job, "g.el", "-o", name).status
            == 0
        )
        assert s3.files.cat(f"{s3.url}/{name}") == (tmp_path / name).read_bytes()
    assert s3.files.cat(f"{s3.url}/g.mtx.ids.tsv") == (tmp_path / "g.mtx.ids.tsv").read_bytes()
    assert edges_of(f"{s3.url}/g.pcg") == PAIRS
    assert "No such file" in cli("cc", "g.el", "-o", "s3://no-such-bucket/c.csv").err


@pytest.mark.parametrize("size", [10, 12 << 20])
@pytest.mark.parametrize("kind", ["s3", "memory"])
def test_an_upload_that_fails_leaves_the_old_file(kind, size, request, monkeypatch, tmp_path):
    from pcgraph._io.writer import _uploads
    from pcgraph._io.writer._files import open_output

    monkeypatch.setattr(_uploads, "PART_BYTES", 5 << 20)
    if kind == "s3":
        files, folder = request.getfixturevalue("s3").files, request.getfixturevalue("s3").url
    else:
        files, folder = pytest.importorskip("fsspec").filesystem(kind), f"memory:/{tmp_path}"
    files.pipe(url := f"{folder}/out.csv", b"old")

    def write(ending):
        with open_output(url) as stream:
            stream.write(bytes(size))
            assert files.cat(url) == b"old"
            if ending:
                raise ending

    with pytest.raises(KeyboardInterrupt):
        write(KeyboardInterrupt)
    assert (files.cat(url), len(files.find(folder))) == (b"old", 1)
    write(None)
    assert (files.cat(url), len(files.find(folder))) == (bytes(size), 1)


def test_no_output_replaces_an_object_of_the_input(s3, cli):
    s3.files.pipe(part := f"{s3.url}/t/part-0.csv", b"1,2\n")
    for source in (part, f"{s3.url}/t", f"{s3.url}/*/part*"):
        assert "is an input" in cli("cc", source, "-o", part.replace("s3:", "s3a:")).err
    assert s3.files.cat(part) == b"1,2\n"
