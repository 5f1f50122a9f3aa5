"""What pcgraph assumes of libraries, formats and the system, against what they define."""

import decimal
import gzip
import lzma
import os
import resource
import select
import signal
import subprocess
import sys
import tempfile
import warnings
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy.sparse import csgraph

import pcgraph

COMMAND = [sys.executable, "-m", "pcgraph"]
NO_EDGE_IS_INF = np.array([[0, 2, np.inf], [np.inf, 0, np.inf], [np.inf, np.inf, 0]])


def run(*words, env=None, **options):
    options.setdefault("stdout", subprocess.PIPE)
    return subprocess.run(
        [*COMMAND, *map(str, words)],
        env=os.environ | (env or {}),
        stderr=subprocess.PIPE,
        text=True,
        timeout=60,
        **options,
    )


def limit(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


def written(path, data):
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


def chain(folder, edges):
    return written(folder / "chain.el", "".join(f"{i} {i + 1}\n" for i in range(edges)))


def is_right_or_reported(is_right):
    with warnings.catch_warnings(action="error", category=pcgraph.GraphWarning):
        try:
            return is_right()
        except (pcgraph.GraphWarning, pcgraph.GraphFormatError):
            return True


def test_unbuffered_output_survives_a_stop_and_continue(tmp_path):
    """With PYTHONUNBUFFERED, sys.stdout.buffer is a raw file, whose write may be short."""
    words = [*COMMAND, "cc", chain(tmp_path, 60_000), "-q", "-o", "-"]
    env = os.environ | {"PYTHONUNBUFFERED": "1"}
    with subprocess.Popen(words, stdout=subprocess.PIPE, pipesize=4096, env=env) as job:
        select.select([job.stdout], [], [], 30)
        job.send_signal(signal.SIGSTOP)  # As Ctrl-Z, or a batch system's suspend.
        os.waitpid(job.pid, os.WUNTRACED)
        job.send_signal(signal.SIGCONT)
        rows = job.stdout.read().count(b"\n")
    assert (job.returncode, rows) == (0, 60_001)


def test_unbuffered_output_that_is_cut_short_is_an_error(tmp_path):
    with open(tmp_path / "out", "wb") as out:
        done = run(
            *("cc", chain(tmp_path, 3000), "-o", "-"),
            stdout=out,
            env={"PYTHONUNBUFFERED": "1"},
            preexec_fn=limit(resource.RLIMIT_FSIZE, 4096),
        )
    assert done.returncode == 1


def test_inf_in_a_dense_array_is_no_hop():
    expected = csgraph.shortest_path(NO_EDGE_IS_INF, indices=0, unweighted=True).tolist()
    assert is_right_or_reported(
        lambda: (
            pcgraph.shortest_paths(NO_EDGE_IS_INF, 0, unweighted=True).distances.tolist()
            == expected
        )
    )


def test_inf_in_a_dense_file_joins_nothing(tmp_path):
    path = written(tmp_path / "m.txt", "3\n0 2 inf\ninf 0 inf\ninf inf 0\n")
    assert csgraph.connected_components(NO_EDGE_IS_INF)[0] == 2
    assert is_right_or_reported(lambda: pcgraph.connected_components(path).count == 2)


def test_a_decimal_score_equal_to_the_threshold_is_kept(tmp_path):
    """Arrow's cast from decimal to float64 is not correctly rounded."""
    score = pa.array([decimal.Decimal("0.9")], pa.decimal128(10, 6))
    pq.write_table(pa.table({"source": [1], "target": [2], "score": score}), tmp_path / "p.parquet")
    assert pcgraph.connected_components(tmp_path / "p.parquet", min_weight=0.9).count == 1


def test_two_levels_of_column_names_after_agg():
    trips = pd.DataFrame({"year": 2020, "source": [1, 3], "target": [2, 4], "km": [5.0, 6.0]})
    totals = trips.groupby(["year", "source", "target"]).agg({"km": ["sum"]}).reset_index()
    assert is_right_or_reported(
        lambda: pcgraph.connected_components(totals).ids.tolist() == [1, 2, 3, 4]
    )


@pytest.mark.parametrize(
    ("name", "text", "vertices"),
    [("g.adj", "1 2 3\n4 5 6\n", 6), ("g.csv", "follower,followee\nann,bo\ncy,di\n", 4)],
    ids=["adj", "csv"],
)
def test_a_zipped_file_keeps_its_extension(tmp_path, name, text, vertices):
    with zipfile.ZipFile(path := tmp_path / f"{name}.zip", "w") as archive:
        archive.writestr(name, text)
    assert is_right_or_reported(lambda: pcgraph.read_graph(path).num_vertices == vertices)


def test_konect_counts_of_aggregated_edges_are_repeats(tmp_path):
    """In a network of kind `positive`, the third column counts unweighted edges."""
    short = written(tmp_path / "out.short", "% asym positive\n1 2 3\n1 3 1\n")
    full = written(tmp_path / "out.full", "% asym positive\n1 2\n1 2\n1 2\n1 3\n")

    def answers(path):
        return [*pcgraph.shortest_paths(path, 1).distances, *pcgraph.pagerank(path).scores]

    assert is_right_or_reported(lambda: np.allclose(answers(short), answers(full)))


def test_backend_pagerank_of_an_undirected_view():
    directed = nx.DiGraph()
    directed.add_weighted_edges_from([(0, 1, 1), (1, 0, 9), (1, 2, 1), (2, 0, 3)])
    view = directed.to_undirected(as_view=True)
    try:
        ranks = nx.pagerank(view, backend="pcgraph")
    except NotImplementedError:
        return
    assert ranks == pytest.approx(nx.pagerank(view), abs=1e-4)


def test_pajek_project_with_partitions_above_its_network(tmp_path):
    text = (
        "*Partition p\n*Vertices 3\n1\n1\n2\n*Vector v\n*Vertices 3\n1\n2\n3\n"
        "*Network n\n*Vertices 3\n*Edges\n1 2\n"
    )
    path = written(tmp_path / "g.paj", text)
    assert is_right_or_reported(lambda: pcgraph.read_graph(path).num_edges == 1)


def test_pajek_project_does_not_drop_its_second_network_in_silence(tmp_path):
    text = (
        "*Network a\n*Vertices 3\n*Edges\n1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n"
        "*Network b\n*Vertices 3\n*Edges\n2 3\n"
    )
    path = written(tmp_path / "g.paj", text)
    assert is_right_or_reported(lambda: pcgraph.read_graph(path).num_edges == 2)


@pytest.mark.parametrize("kind", ["zstd", "xz"])
def test_zeros_in_place_of_a_member_are_damage(tmp_path, kind):
    """zstd has no padding, and xz pads by multiples of four."""
    module = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    compress = lzma.compress if kind == "xz" else pytest.importorskip(module).compress
    path = written(tmp_path / "g", compress(b"1 2\n") + bytes(37) + compress(b"5 6\n"))
    with pytest.raises(pcgraph.GraphFormatError):
        pcgraph.read_graph(path)


def test_matrix_market_comment_of_three_numbers(tmp_path):
    text = "%%MatrixMarket matrix coordinate integer general\n% 4 4 4\n3 3 3\n1 2 2\n2 3 3\n3 1 1\n"
    path = written(tmp_path / "g.mtx", text)
    assert is_right_or_reported(lambda: pcgraph.read_graph(path).num_vertices == 3)


@pytest.mark.capped
def test_omp_stacksize_under_an_address_space_cap(tmp_path):
    done = run(
        *("cc", chain(tmp_path, 150_000), "--threads", 4),
        env={"OMP_STACKSIZE": "512M"},
        preexec_fn=limit(resource.RLIMIT_AS, 1500 << 20),
    )
    assert done.returncode == 0, done.stderr


def test_mpi4py_with_no_mpi_library_is_one_line(tmp_path):
    """mpi4py's wheels hold no MPI, and raise RuntimeError if they find none."""
    pytest.importorskip("mpi4py", "4.1")
    done = run("cc", chain(tmp_path, 2), "--mpi", env={"MPI4PY_LIBMPI": str(tmp_path / "none.so")})
    assert done.returncode == 1
    assert "Traceback" not in done.stderr


def test_parquet_from_any_seekable_binary_file(tmp_path):
    with tempfile.TemporaryFile(dir=tmp_path) as file:
        pq.write_table(pa.table({"source": [1], "target": [2]}), file)
        file.seek(0)
        assert pcgraph.read_graph(file).num_edges == 1


def test_a_parquet_output_with_a_compressed_name_is_readable_or_refused(tmp_path):
    done = run("cc", chain(tmp_path, 2), "-o", path := tmp_path / "r.parquet.gz")
    assert done.returncode == 2 or pq.read_table(path).num_rows == 3


def test_a_parquet_part_with_no_row_groups(tmp_path):
    """It fails on pyarrow 18, the oldest that the package declares."""
    table = pa.table({"source": [1], "target": [2]})
    pq.ParquetWriter(tmp_path / "part-0.parquet", table.schema).close()
    pq.write_table(table, tmp_path / "part-1.parquet")
    assert pcgraph.read_graph(tmp_path).num_edges == 1


def test_a_whole_gzip_with_a_trailing_newline_is_not_called_cut_off(tmp_path):
    done = run("cc", written(tmp_path / "g.gz", gzip.compress(b"1 2\n") + b"\n"))
    assert "cut off" not in done.stderr
