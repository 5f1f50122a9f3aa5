"""Each case runs in this process and on real ranks, and must end the same way on all."""

import gzip
import io
import re
import warnings

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from launching import LOOPBACK_TCP, needs_mpi, on_ranks, outcome_of

import pcgraph
from pcgraph._engines.distributed import _ids, _ranks
from pcgraph._io.reader import _peers
from pcgraph._io.reader.sources._text import MappedText
from pcgraph.cc import _mpi_batches
from support import SAMPLES, random_edges

pytestmark = needs_mpi
EDGES = random_edges(1, 300, 400).T.tolist()


PATH = np.random.default_rng(3).permutation(2000)
LONG_PATH = np.random.default_rng(4).permutation(np.column_stack([PATH[:-1], PATH[1:]])).tolist()


def lines(template, edges=EDGES):
    return "".join(template.format(u, v, w=(u * v) % 7 / 4) for u, v in edges)


def damaged(text, **replacements):
    rows = text.splitlines(keepends=True)
    for name, row in replacements.items():
        rows[int(name.removeprefix("line")) - 1] = row
    return "".join(rows)


PLAIN, WEIGHTED = lines("{} {}\n"), lines("{} {} {w}\n")
MATRIX = "\n".join(" ".join(str((i * j + i) % 5) for j in range(23)) for i in range(23)) + "\n"
MARKET = "%%MatrixMarket matrix coordinate pattern general\n999 999 {}\n" + lines(
    "1{:02} 2{:02}\n", np.array(EDGES) % 99
)
FILES = {
    "plain.el": PLAIN,
    "zeros.wel": WEIGHTED,
    "no-last-newline.el": PLAIN.rstrip(),
    "one-edge.el": "5 7\n",
    "empty.el": "",
    "large.wel": lines("{} {} {w}\n", random_edges(2, 3000, 60_000).T.tolist()),
    "sparse.el": lines("{}000000007 {}000000007\n", np.array(EDGES) + 1),
    "negative.el": PLAIN + "-4 3\n",
    "unsigned.el": PLAIN + f"{2**63 + 1} 3\n",
    "both-signs.el": "-4 3\n" + PLAIN + f"{2**63 + 1} 3\n",
    "spelled.el": PLAIN + "3.0 7\n",
    "footer.el": PLAIN + "total 400\n",
    "text-at-the-end.el": "007 7\n" + PLAIN + "total 400\n",
    "names.csv": "from,to,weight\r\n" + lines("é{},é{},{w}\r\n"),
    "line-breaks.csv": "from,to\n" + lines('"a\n1,2\n{}","a\n1,2\n{}"\n'),
    "long-field.csv": "from,to,note\n" + lines("{},{},x\n") + '1,2,"' + "8,9,x\n" * 30_000 + '"\n',
    "open-quote.csv": "from,to\n" + damaged(lines("a{},a{}\n"), line150='"a,b\n'),
    "counts-first.el": "400 400\n" + PLAIN,
    "two-faults.el": damaged(PLAIN, line230="7\n", line390="8\n"),
    "late-fault.el": damaged(PLAIN, line399="1 2 3 4\n"),
    "late-bad-weight.wel": damaged(WEIGHTED, line380="1 2 x\n"),
    "late-negative.wel": damaged(WEIGHTED, line250="1 2 -1\n", line380="1 2 -2\n"),
    "two-decimal-marks.tsv": lines("{}\t{}\t1,5\n") * 2 + lines("{}\t{}\t2\n") + "1\t2\t1.5\n",
    "whole.mtx": MARKET.format(400),
    "cut-off.mtx": MARKET.format(401),
    "out-of-range.mtx": damaged(MARKET.format(400), line350="1000 1\n"),
    "asymmetric.csr": "CSC-CSR\n4\n3\n0 1\n1 2\n2\n3 0\n",
    "symmetric.csr": "CSC-CSR\n4\n4\n0 3\n1 2\n2 1\n3 0\n",
    "matrix.txt": MATRIX,
    "narrow-matrix.txt": "2\n0 3\n1 0\n",
    "negative-matrix.txt": damaged(MATRIX, line20="-1 " * 23 + "\n"),
    "short-matrix.txt": "23\n" + damaged(MATRIX, line20=""),
    "long-path.el": lines("{} {}\n", LONG_PATH),
    "long-path-of-names.csv": "from,to\n" + lines("https://a/{},https://a/{}\n", LONG_PATH),
    "ordered-path.el": lines("1{:015} 1{:015}\n", [(v, v + 1) for v in range(2000)]),
    "ratings.csv": "user,film,kind,w\n" + lines("{},{},a,{w}\n") + "NA,999,b,1\n",
    "spellings.csv": "from,to\n" + lines("É{},x{}\n") + lines("e\u0301{},X{}\n", EDGES[::-3]),
    "vertices.txt": "".join(f"{vertex}\n" for vertex in range(290, 320)),
}
COMPRESSED = {"a.el.gz": PLAIN, "b.el.gz": "900 901\n", "bad.el.gz": PLAIN + "7\n"}


def write_inputs(folder):
    for name, text in FILES.items():
        (folder / name).write_bytes(text.encode())
    for name, text in COMPRESSED.items():
        (folder / name).write_bytes(gzip.compress(text.encode()))
    for name in ("zeros.wel", "long-path-of-names.csv", "empty.el"):
        with warnings.catch_warnings(action="ignore"):
            pcgraph.write_graph(folder / name, folder / f"{name}.pcg")
    pcgraph.write_graph(folder / "sparse.el", folder / "undirected.pcg", undirected=True)
    pcgraph.write_graph(pcgraph.Graph.from_edges([0, 1], [1, 2], [1, -2]), folder / "negative.pcg")
    pcgraph.write_graph(folder / "large.wel", folder / "damaged.pcg")
    with open(folder / "damaged.pcg", "r+b") as file:
        file.seek(700_000)
        file.write(b"damage")
    table = pa.table({"source": [f"a{u}" for u, _ in EDGES], "target": [f"a{v}" for _, v in EDGES]})
    pq.write_table(table, folder / "groups.parquet", row_group_size=70)


def list_inputs(folder):
    """Map names to (a function that makes the source, options)."""
    paths = [*(folder / name for name in FILES), *sorted(SAMPLES.iterdir())]
    paths += sorted(path for path in folder.glob("*.p[ca]*") if path.name != "damaged.pcg")
    inputs = {
        path.name: (path, {}) for path in paths if path.name not in ("README.md", "vertices.txt")
    }
    for names in (
        "a.el.gz plain.el b.el.gz",
        "empty.el one-edge.el names.csv",
        "a.el.gz bad.el.gz late-fault.el",
        "a.el.gz bad.el.gz a.el.gz b.el.gz bad.el.gz",
        "plain.el missing.el",
    ):
        inputs[names] = ([folder / name for name in names.split()], {})
    plain, ratings = folder / "plain.el", folder / "ratings.csv"
    return inputs | {
        "listed vertices": (plain, {"vertices": folder / "vertices.txt", "undirected": True}),
        "declared vertices": (plain, {"num_vertices": 500}),
        "too few declared": (plain, {"num_vertices": 250}),
        "declared names": (folder / "names.csv", {"num_vertices": 500}),
        "declared with a fault": (folder / "two-faults.el", {"num_vertices": 500}),
        "declared with a long field": (folder / "long-field.csv", {"num_vertices": 500}),
        "declared in parts": ([folder / "b.el.gz", folder / "large.wel"], {"num_vertices": 4000}),
        "declared long-path": (folder / "long-path.el", {"num_vertices": 2001}),
        "text ids": (plain, {"ids": "text"}),
        "two sides": (plain, {"bipartite": True}),
        "missing ends": (ratings, {"columns": "user,film", "missing": "NA", "bipartite": True}),
        "joined ids": (ratings, {"columns": "user+kind,film+kind", "weight_column": "w"}),
        "folded ids": (folder / "spellings.csv", {"fold_ids": True}),
        "no quoting": (folder / "names.csv", {"quoting": "none"}),
        "vertices in memory": (plain, {"vertices": range(290, 320)}),
        "mirrored pcg": (folder / "zeros.wel.pcg", {"undirected": True}),
        "file object": (WEIGHTED.encode(), {}),
        "graph": (pcgraph.read_graph(folder / "zeros.wel"), {}),
    }


def components(source, **options):
    parts = pcgraph.connected_components(source, **options)
    return parts.ids.tolist(), parts.labels.tolist(), parts.sizes.tolist(), parts.num_edges


def scores(source, **options):
    ranks = pcgraph.pagerank(source, tolerance=1e-3, **options)
    return ranks.ids.tolist(), ranks.iterations, ranks.num_edges, ranks.scores


def own_parts(source, comm=None, **options):
    """Each rank keeps its own part, and mpi4py joins them."""
    join = (lambda mine: [x for part in comm.allgather(mine) for x in part]) if comm else list
    parts = pcgraph.connected_components(source, comm=comm, gather=False, **options)
    ranks = pcgraph.pagerank(source, iterations=3, comm=comm, gather=False, **options)
    totals = parts.count, parts.largest if comm else parts.sizes.max()
    columns = [join(column.tolist()) for column in (parts.ids, parts.labels, ranks.ids)]
    return *totals, *columns, np.array(join(ranks.scores.tolist()))


def paths(source, start, **options):
    found = pcgraph.shortest_paths(source, start, **options)
    reached = found.ids[found.distances < np.inf].tolist()
    return found.distances.tolist(), [found.path_to(vertex) for vertex in reached]


def list_cases(folder):
    cases = {}
    for name, (source, options) in list_inputs(folder).items():
        cases[f"components of {name}"] = (components, source, options)
    for name in (
        "sparse.el",
        "names.csv",
        "a.el.gz plain.el b.el.gz",
        "social.csc",
        "club.konect",
        "empty.el",
        "one-edge.el",
        "asymmetric.csr",
        "symmetric.csr",
        "graph",
        "long-field.csv",
        "both-signs.el",
        "long-path.el",
        "long-path-of-names.csv.pcg",
        "undirected.pcg",
        "mirrored pcg",
        "groups.parquet",
        "two sides",
        "folded ids",
    ):
        source, options = list_inputs(folder)[name]
        cases[f"scores of {name}"] = (scores, source, options)
    for name in ("plain.el", "names.csv", "undirected.pcg"):
        cases[f"parts of {name}"] = (own_parts, folder / name, {})
    for name in (
        "large.wel",
        "late-bad-weight.wel",
        "late-negative.wel",
        "two-decimal-marks.tsv",
        "zeros.wel.pcg",
        "negative.pcg",
    ):
        cases[f"weighted scores of {name}"] = (scores, folder / name, {"weighted": True})
        cases[f"heavy components of {name}"] = (components, folder / name, {"min_weight": 1.4})
        cases[f"paths in {name}"] = (paths, folder / name, {"start": 1})
    for name in ("matrix", "narrow-matrix", "negative-matrix", "short-matrix"):
        cases[f"paths in {name}"] = (paths, folder / f"{name}.txt", {"start": 1})
    for layout in ("csc", "csr", "coo"):
        options = {"format": layout, "personalize": [3, 250], "undirected": True}
        cases[f"scores in {layout}"] = (scores, folder / "plain.el", options)
    for options in (
        {},
        {"delta": 1e-3},
        {"delta": np.inf},
        {"target": EDGES[0][1]},
        {"unweighted": True},
        {"algorithm": "dense", "target": EDGES[0][1]},
        {"start": "nobody"},
    ):
        given = {"start": [EDGES[1][0], EDGES[2][0]], "undirected": True} | options
        cases[f"paths with {options}"] = (paths, folder / "zeros.wel", given)
    graph = pcgraph.read_graph(folder / "zeros.wel")
    names, weights = folder / "names.csv", {f"é{u}": v for u, v in EDGES[:100]}
    return cases | {
        "scores from weighted names": (scores, names, {"personalize": weights, "start": "é3"}),
        "scores from an array": (scores, graph, {"personalize": np.arange(len(graph.ids)) / 2}),
        "scores from nobody": (scores, names, {"personalize": ["é3", "nobody"]}),
        "scores of a damaged file": (scores, folder / "damaged.pcg", {"weighted": True}),
        "paths among names": (paths, names, {"start": "é3", "max_distance": 2}),
        "paths on roads": (paths, SAMPLES / "roads.gr", {"start": 1}),
        "paths in an array": (paths, np.loadtxt(folder / "matrix.txt"), {"start": [1, 20]}),
        "heavy components of a graph": (components, graph, {"min_weight": 1}),
        "components by rank": (
            components,
            folder / "plain.el",
            {"union_find": "serial", "linking": "rank"},
        ),
    }


def run_case(job, source, options, **settings):
    source = io.BytesIO(source) if isinstance(source, bytes) else source
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", pcgraph.GraphWarning)
        outcome = outcome_of(job, source, **options, **settings)
    if isinstance(outcome, Exception):
        return type(outcome), str(outcome)
    return list(dict.fromkeys(str(warning.message) for warning in caught)), *outcome


def run_cases(comm, folder, names):
    _ranks.PIECE_BYTES = 10_001
    _mpi_batches.LEAST_ARCS_AT_ONCE, _mpi_batches.LEAST_DECLARED = 300, 250
    MappedText.window_bytes = 1 << 17
    threads, cases = 1 + comm.rank % 2, list_cases(folder)
    _ids.MOST_THREADS_TO_MERGE = 1  # So the odd ranks sort, and the even ones merge.
    return {name: run_case(*cases[name], comm=comm, threads=threads) for name in names}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    write_inputs(folder)
    return folder


@pytest.fixture(scope="module")
def alone(folder):
    return {name: run_case(*case) for name, case in list_cases(folder).items()}


def is_same(ours, expected):
    if not isinstance(expected[-1], np.ndarray):
        return ours == expected
    return ours[:-1] == expected[:-1] and np.abs(ours[-1] - expected[-1]).sum() <= 1e-12


@pytest.mark.parametrize(
    ("size", "chosen", "env"),
    [
        (1, "", None),
        (2, "path|pcg|parts", LOOPBACK_TCP),
        (3, "", None),
        (8, r"-path|parts|one-edge|both-signs|groups|roads$", None),
    ],
    ids=["1", "2 over TCP", "3", "8"],
)
def test_every_rank_ends_as_one_process_does(size, chosen, env, folder, alone):
    names = [name for name in alone if re.search(chosen, name)]
    for found in on_ranks(size, run_cases, folder, names, env=env):
        wrong = [name for name in names if not is_same(found[name], alone[name])]
        assert not wrong, [(name, str(found[name])[:300], str(alone[name])[:300]) for name in wrong]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("components of two-faults.el", "line 230"),
        ("components of open-quote.csv", "line 151"),
        ("components of cut-off.mtx", "declares 401 entries, but the file has 400"),
        ("components of a.el.gz bad.el.gz late-fault.el", "bad.el.gz, line 401"),
        ("paths in late-negative.wel", "line 250"),
        ("scores of a damaged file", "checksum"),
        ("paths in negative-matrix", "line 20"),
        ("weighted scores of two-decimal-marks.tsv", "decimal comma"),
    ],
)
def test_faulty_cases_have_the_faults_that_they_are_meant_to(alone, case, words):
    assert alone[case][0] is pcgraph.GraphFormatError
    assert words in alone[case][1]


def test_cases_that_should_have_an_answer_have_one(alone):
    kinds = r"-path|parts|sides|missing ends|ids$|quoting|memory|parquet|weighted names|an array"
    failed = {name: found for name, found in alone.items() if isinstance(found[0], type)}
    assert not [(name, failed[name]) for name in failed if re.search(kinds, name)]
    assert alone["components of long-path-of-names.csv"][3] == [2000]


def test_cut_is_moved_out_of_a_quoted_field():
    row = b'"a\n1,2\n""x""\n","b\nc"\n'
    body = memoryview(row * 3)
    cuts = {_peers._cut_near(body, at, has_quotes=True) for at in range(len(body))}
    assert cuts == {len(row) * rows for rows in range(4)}
