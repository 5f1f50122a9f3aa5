import gzip
import hashlib
import tracemalloc

import numpy as np
import pytest
import scipy.io

from pcgraph import GraphWarning, generate
from pcgraph.generate import _output
from support import ROOT, SAMPLES, arcs_of, run_python

SIZES = {
    "rmat": {"num_vertices": 700},
    "erdos-renyi": {"num_vertices": 700},
    "lattice": {"width": 90, "density": 0.7},
}
DIGESTS = {"rmat": "538d421b8cdc", "erdos-renyi": "5d685bea902b", "lattice": "cb3ea0443685"}


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(_output, "STEPS_PER_BLOCK", 4096)


@pytest.mark.parametrize("model", SIZES)
def test_a_seed_gives_the_same_bytes_for_good(model, threads, tmp_path):
    path = tmp_path / "graph.wel"
    options = {"connected": True, "max_weight": 99, "seed": 7, **SIZES[model]}
    generate.write(model, path, threads=threads, **options)
    assert hashlib.sha256(path.read_bytes()).hexdigest()[:12] == DIGESTS[model]


@pytest.mark.parametrize("model", SIZES)
@pytest.mark.parametrize("undirected", [False, True])
def test_a_streamed_file_holds_the_graph_that_the_function_makes(
    model, undirected, tmp_path, request
):
    options = {"undirected": undirected, "max_weight": 99, "seed": 1, **SIZES[model]}
    graph = getattr(generate, model.replace("-", "_"))(**options)
    request.getfixturevalue("small_blocks")
    generate.write(model, tmp_path / "graph.wel", **options)
    generate.write(model, tmp_path / "graph.mtx", **options)
    assert sorted(map(tuple, np.loadtxt(tmp_path / "graph.wel").tolist())) == arcs_of(graph)
    assert (scipy.io.mmread(tmp_path / "graph.mtx") != graph.to_scipy()).nnz == 0


def test_streaming_holds_one_block_at_a_time(small_blocks, tmp_path):
    generate.write("rmat", tmp_path / "graph.gr", scale=3)  # Imports would count as memory.
    tracemalloc.start()
    generate.write("rmat", tmp_path / "graph.gr", scale=30, num_edges=300_000, seed=1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 300_000


def test_a_sparse_graph_of_the_most_vertices_costs_only_its_edges(tmp_path):
    path = tmp_path / "graph.el"
    generate.write("erdos-renyi", path, num_vertices=2**31 - 1, num_edges=5000, seed=1)
    edges = np.loadtxt(path, np.int64)
    assert len(np.unique(edges, axis=0)) == 5000
    assert edges.min() >= 0
    assert edges.mean() == pytest.approx(2**30, rel=0.05)


@pytest.mark.parametrize("name", ["graph.el", "graph.csr"])
def test_a_format_with_no_weights_warns(name, tmp_path):
    with pytest.warns(GraphWarning, match="cannot hold the weights"):
        generate.write("lattice", tmp_path / name, max_weight=9, seed=1)


def test_a_drawn_seed_is_reported_and_makes_the_graph_again(cli, tmp_path):
    record = cli("generate", "rmat", "--scale", 6, "-o", "a.csr", "--json").json
    assert (record["vertices"], record["edges"]) == (64, 1024)
    again = cli("generate", "rmat", "--scale", 6, "--seed", record["seed"], "-o", "b.csr")
    assert f"seed {record['seed']}" in again.out
    assert (tmp_path / "a.csr").read_bytes() == (tmp_path / "b.csr").read_bytes()


def test_standard_output_gets_the_edges_alone(cli):
    result = cli("generate", "lattice", "--size", "2x1", "--max-weight", 1, "-o", "-")
    assert result.out == "0 1 1\n1 0 1\n"
    assert "2 vertices, 2 edges" in result.err


def test_a_numbered_format_needs_no_map(cli, tmp_path):
    assert cli("generate", "lattice", "-o", "grid.graph", "--json").json["edges"] == 2 * 32 * 31
    assert [path.name for path in tmp_path.iterdir()] == ["grid.graph"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("rmat", "-o OUT"),
        ("grid -o g.el", "rmat, erdos-renyi, lattice"),
        ("rmat -o g.xlsx", "--to"),
        ("rmat --size 3x3 -o g.el", "is for a lattice"),
        ("lattice --scale 3 -o g.el", "--size WxH"),
        ("lattice --size 3by3 -o g.el", "3by3"),
        ("lattice --density 80 -o g.el", "from 0 to 1"),
    ],
)
def test_wrong_usage_is_explained(cli, tmp_path, words, message):
    result = cli("generate", *words.split())
    assert (result.status, list(tmp_path.iterdir())) == (2, [])
    assert message in result.err


def test_the_samples_are_what_their_script_makes(tmp_path):
    def contents(path):
        if path.suffix == ".npz":  # Archives differ with the library that packs them.
            with np.load(path) as arrays:
                return {name: array.tolist() for name, array in arrays.items()}
        return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()

    result = run_python(ROOT / "scripts" / "make_samples.py", tmp_path)
    assert (result.status, result.err) == (0, "")
    kept = {path.name: contents(path) for path in SAMPLES.iterdir() if path.suffix != ".md"}
    assert {path.name: contents(path) for path in tmp_path.iterdir()} == kept
