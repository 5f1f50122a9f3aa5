"""Integer edge lists: every boundary, every kernel, every way of spacing them."""

import io
import mmap
import os

import numpy as np
import pytest

import pcgraph
from pcgraph import GraphFormatError, GraphWarning
from support import edges_of, random_edges, run_python


@pytest.mark.parametrize(
    "form",
    ["{} {}\n", "{}\t{}\r\n", "{},{}\n", "{},{}\r\n", "  {}   {} \n", "{} ; {}\n", "{} {} 7 x\n\n"],
)
@pytest.mark.parametrize("sizes", [(1 << 20, 1 << 14), (997, 61), (5, 1)])
def test_edges_survive_every_boundary(form, sizes, kernel, threads, cut_into, save):
    cut_into(*sizes)
    count = 60 if sizes[0] == 5 else 3000
    src, dst = random_edges(1, 10**9, count) // 10 ** random_edges(2, 9, count)
    expected = list(zip(src.tolist(), dst.tolist(), strict=True))
    path = save("# a comment\n" + "".join(form.format(*edge) for edge in expected))
    assert edges_of(path, threads=threads) == expected


def test_no_byte_passes_for_a_digit(kernel):
    for byte in set(range(256)) - set(b"0123456789 \t\r\n"):
        text = b"COO\n99999\n201\n" + b"1 2\n" * 100 + b"3 45%c6\n" % byte + b"1 2\n" * 100
        with pytest.raises(GraphFormatError, match="line 104"):
            edges_of(io.BytesIO(text))


@pytest.mark.parametrize("text", ["0 1", "0 1\n", "0 1\r\n", "0 1\r", "\n\n0 1  ", "\ufeff0 1"])
def test_one_line_is_one_edge(text, save):
    assert edges_of(save(text), threads=12) == edges_of(io.BytesIO(text.encode())) == [(0, 1)]


@pytest.mark.parametrize("ending", ["3 4\n", "3 45"])
@pytest.mark.parametrize("pages", [1, 2, 512])
def test_a_file_of_whole_pages_is_read_to_its_last_byte(ending, pages, kernel, save):
    edges = edges_of(save("1 2\n" * (pages * mmap.PAGESIZE // 4 - 1) + ending))
    assert (len(edges), edges[-1]) == (pages * mmap.PAGESIZE // 4, (3, int(ending[2:])))


def test_a_row_longer_than_a_window_is_read_whole(cut_into, save):
    cut_into(64, 16)
    assert edges_of(save("1 2\n#" + "x" * 30_000 + "\n3" + " " * 30_000 + "4\n")) == [
        (1, 2),
        (3, 4),
    ]


@pytest.mark.parametrize("text", ["", "\n", "# nothing\n", "source,target\n"])
def test_an_empty_list_is_an_empty_graph_with_a_warning(text, save):
    with pytest.warns(GraphWarning, match="no edges"):
        assert pcgraph.connected_components(save(text)).count == 0


@pytest.mark.parametrize("as_stream", [False, True])
def test_the_earliest_fault_is_the_one_reported(as_stream, threads, cut_into, save):
    cut_into(4096, 64)
    lines = ["1 2"] * 5000
    lines[3210], lines[3300], lines[4000] = "7", "1 2 3", "8"
    path = save("\n".join(lines))
    with pytest.raises(GraphFormatError) as caught:
        edges_of(io.BytesIO(path.read_bytes()) if as_stream else path, threads=threads)
    assert (caught.value.line, caught.value.reason) == (3211, 'an id is missing from the row "7"')


def test_rows_of_one_and_three_fields_do_not_make_up_for_each_other(kernel):
    with pytest.raises(GraphFormatError, match=r"line 301: .* has 3 fields"):
        edges_of(io.BytesIO(b"1 2\n" * 300 + b"1 2 3\n4\n"))


def test_a_file_over_4_gb_is_read_to_its_end(tmp_path):
    """The comments are holes in a sparse file, so it takes no room on the disk."""
    path = tmp_path / "big.el"
    with path.open("wb") as file:
        file.write(b"1 2\n" * 20_000)
        for _ in range(4200):
            file.write(b"# ")
            file.seek(1 << 20, os.SEEK_CUR)
            file.write(b"\n2 3\n")
        file.write(b"8 9\n")
    parts = pcgraph.connected_components(path)
    assert (parts.num_edges, parts.labels.tolist()) == (24_201, [0, 0, 0, 1, 1])


def test_a_pipe_goes_through_the_same_parser():
    text = "".join(f"{v} {v + 2}\n" for v in range(200_000)).encode()
    found = run_python("-m", "pcgraph.cc", "--json", stdin=text).json
    assert found == {"vertices": 200_002, "edges": 200_000, "components": 2, "largest": 100_001}


@pytest.mark.parametrize(
    ("name", "cause"), [("no.el", "No such file"), (".", "there is no file in it")]
)
def test_a_path_that_is_no_file_gets_one_line(name, cause, cli):
    result = cli("cc", name)
    assert (result.status, result.out) == (1, "")
    assert result.err.startswith(f"pcgraph: error: {name}: {cause}")
    assert result.err.count("\n") == 1


def test_the_first_row_may_be_counts():
    text = b"4 3\n0 1\n1 2\n2 3\n"
    with pytest.warns(GraphWarning, match="header=True"):
        assert len(edges_of(io.BytesIO(text))) == 4
    assert edges_of(io.BytesIO(text), header=True) == [(0, 1), (1, 2), (2, 3)]


def test_graphs_are_the_same_at_any_thread_count(save, cut_into):
    cut_into(1 << 15, 512)
    src, dst = random_edges(3, 5000, 30_000) * 3
    path = save("".join(f"{u} {v} {w}\n" for w, (u, v) in enumerate(zip(src, dst, strict=True))))
    for threads in (1, 2, 12):
        graph = pcgraph.read_graph(path, threads=threads)
        assert np.array_equal(graph.to_scipy().data, np.argsort(src, kind="stable"))
        assert np.array_equal(
            graph.ids[graph.to_scipy().indices], dst[np.argsort(src, kind="stable")]
        )


@pytest.mark.parametrize("endings", [["\r\n"], ["\r\n"] * 400 + ["\n"], ["\n"] * 400 + ["\r\n"]])
@pytest.mark.parametrize("missing_share", [0, 0.01, 0.5])
def test_pairs_are_read_alike_under_any_line_ending(endings, missing_share, kernel):
    rng = np.random.default_rng(7)
    rows = (rng.integers(0, 10**6, (5000, 2)) // 10 ** rng.integers(0, 6, (5000, 2))).astype(str)
    rows[1:][rng.random((4999, 2)) < missing_share] = "NA"
    text = "".join(f"{u},{v}{rng.choice(endings)}" for u, v in rows)
    expected = [(int(u), int(v)) for u, v in rows if "NA" not in (u, v)]
    options = {"missing": "NA"} if missing_share else {}
    assert edges_of(io.BytesIO(text.encode()), **options) == expected
