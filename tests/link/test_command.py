import contextlib
import csv
import io
import json
import os
from collections import Counter
from itertools import pairwise
from pathlib import Path

import networkx as nx
import pytest
from launching import needs_mpi, on_ranks
from linking import KEYS, holders, plain_clusters, random_rows, write_parts, write_rows

from pcgraph.cli._main import run
from support import run_python

ASKED = ["--id", "id", "--keys", ",".join(KEYS)]


def rows_in(name):
    with open(name, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_the_outputs_and_the_counts(cli, tmp_path):
    paths, rows = write_parts(tmp_path, random_rows(1))
    more = ["--max-records", 2, "--hubs", "hubs.csv", "--min-size", 2, "--with-size"]
    done = cli("link", *paths, *ASKED, *more, "-o", "out.csv", "--plot", "sizes.svg", "--json")
    expected = plain_clusters(rows, KEYS, "id", most=2)
    sizes = Counter(expected.values())
    kept = [[*map(str, (x, y, sizes[y]))] for x, y in sorted(expected.items()) if sizes[y] > 1]
    assert rows_in("out.csv") == [["id", "component", "size"], *kept]
    assert "Records in a cluster" in Path("sizes.svg").read_text()
    shared = holders(rows, KEYS, "id").items()
    hubs = [[key, "+".join(parts), str(len(ids))] for (key, *parts), ids in shared if len(ids) > 2]
    header, *found = rows_in("hubs.csv")
    assert (header, len(found) > 2) == (["key", "value", "records"], True)
    assert sorted([key, value.lstrip("'"), n] for key, value, n in found) == sorted(hubs)
    assert json.loads(done.out) == {
        "rows": len(rows),
        "records": len(expected),
        "components": len(sizes),
        "largest": max(sizes.values()),
        "hubs": len(hubs),
        "warnings": [],
    }
    assert "<svg" in Path("sizes.svg").read_text()


def test_the_summary_shows_junk_alike_at_any_thread_count(cli, save, threads):
    values = ("unknown" if n % 3 == 0 else f"v{n % 9000:04}" for n in range(45_000))
    path = save("id,device\n" + "".join(f"{n},{x}\n" for n, x in enumerate(values)))
    lines = cli("link", path, "--id", "id", "--keys", "device", "--threads", threads).out.split(
        "\n"
    )
    assert lines[0] == "45,000 rows, 45,000 records, 6,001 clusters"
    assert [line.split() for line in lines[-4:-1]] == [
        ["device", "15,000", "unknown"],
        ["device", "5", "v0001"],
        ["device", "5", "v0002"],
    ]


def test_names_last_from_night_to_night(cli, save):
    asked = ["--id", "id", "--keys", "k", "-o", "out.csv"]
    cli("link", save("id,k\n5,x\n6,x\n8,y\n"), *asked)
    more = ["--previous", "out.csv", "--merges", "merges.csv"]
    cli("link", save("id,k\n1,x\n6,x\n8,x\n"), *asked, *more)
    assert rows_in("out.csv")[1:] == [["1", "5"], ["6", "5"], ["8", "5"]]
    assert rows_in("merges.csv") == [["old", "new"], ["8", "5"]]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("--keys kk", 1, 'no column "kk"'),
        ("--keys id --id k", 1, "line 3: the id is empty"),
        ("--keys k --hubs hubs.csv", 2, "--hubs needs"),
        ("--keys k --min-weight 1", 2, "--min-weight is for a graph's edges"),
        ("--keys k --id id --explain 1 9", 1, "record 9"),
        ("--keys k --id id --previous out.csv", 1, "no id"),
    ],
)
def test_a_refusal_leaves_the_old_output(cli, save, words, status, message):
    old = save("id,component\n70,70\n", "out.csv")
    done = cli("link", save("id,k\n1,x\n2,\n"), *words.split(), "-o", old)
    assert (done.status, old.read_text()) == (status, "id,component\n70,70\n")
    assert message in done.err


def test_a_pipe_can_be_limited_but_not_explained():
    words, table = ["-m", "pcgraph", "link", "--keys", "k"], b"k,j\nx,1\nx,2\nx,3\ny,4\ny,5\n"
    done = run_python(*words, "--max-records", "2", "--json", stdin=table)
    assert json.loads(done.out)["components"] == 4
    done = run_python(*words, "--explain", "0", "1", stdin=table)
    assert (done.status, "reads its input twice" in done.err) == (1, True)


@pytest.mark.parametrize("most", [99, 3])
def test_a_chain_is_shortest_under_the_filters_and_cites_true_rows(cli, tmp_path, cut_into, most):
    cut_into(4096, 256)
    rows = random_rows(5)
    lines = write_rows(tmp_path / "t.csv", rows).read_text(encoding="utf-8").splitlines()
    kept = [row for row in rows if row["day"] > 0]
    graph = nx.empty_graph({row["id"] for row in kept})
    for records in holders(kept, KEYS, "id").values():
        graph.add_edges_from(nx.complete_graph(records).edges if len(records) <= most else ())
    first = min(max(nx.connected_components(graph), key=len))
    last, hops = [*nx.shortest_path_length(graph, first).items()][-1]

    def explained(other, *more):
        asked = [*ASKED, "--where", "day>0", "--max-records", most, "--explain", first, other]
        return json.loads(cli("link", "t.csv", *asked, "--json", *more).out)

    found = explained(last)
    chain, cited = found["chain"], found["chain_rows"]
    assert (chain[0], chain[-1], len(chain), hops > 2) == (first, last, hops + 1, True)
    assert [each["text"] for each in cited] == [lines[each["line"] - 1] for each in cited]
    for step, ids in enumerate(pairwise(chain)):
        pair = [rows[each["line"] - 2] for each in cited[2 * step : 2 * step + 2]]
        assert all(row["day"] > 0 for row in pair)
        assert set(ids) in holders(pair, KEYS, "id").values()
    assert explained(last, "--threads", 1) == explained(last, "--threads", 5) == found
    assert explained(first)["chain"] == [first]
    assert explained(next(nx.isolates(graph)))["chain"] == []


def test_a_chain_runs_through_files_of_any_kind(cli, tmp_path):
    write_rows(tmp_path / "a.csv", [{"u": "ann", "card": 4}, {"u": "bob", "card": 4}])
    write_rows(tmp_path / "b.parquet", [{"u": x, "pc": "p"} for x in ("di", "cy", "bob")])
    asked = ["--id", "u", "--keys", "card,pc", "--explain", "ann", "cy"]
    assert cli("link", "a.csv", "b.parquet", *asked).out.splitlines()[-7:] == [
        "ann reaches cy in 2 steps",
        "  ann and bob have the same card",
        "    a.csv, line 2: ann,4",
        "    a.csv, line 3: bob,4",
        "  bob and cy have the same pc",
        "    b.parquet, row 2: u=bob, pc=p",
        "    b.parquet, row 1: u=cy, pc=p",
    ]


def run_lines(comm, folder, lines):
    os.chdir(folder)
    found = []
    for number, line in enumerate(lines):
        words = line.replace("@", f"{'ranks' if comm else 'alone'}{number}").split()
        out, errors = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(errors):
            status = run([*words, "-q", *["--mpi"] * bool(comm)])
        found.append((status, out.getvalue(), errors.getvalue()))
    return found


@needs_mpi
def test_ranks_write_and_say_what_one_process_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    parts = " ".join(Path(path).name for path in write_parts(tmp_path, random_rows(6))[0])
    rows = random_rows(7)
    write_rows(tmp_path / "late.csv", [*rows, {**rows[0], "id": "text"}])
    write_rows(tmp_path / "bad.csv", [*rows, {**rows[0], "id": None}])
    write_rows(tmp_path / "tiny.csv", rows[:1])
    link = f"link --keys {','.join(KEYS)} -o @.csv"
    lines = [
        f"{link} {parts} --id id",
        f"{link} {parts} --where day>0",
        f"{link} {parts} late.csv --id id --max-records 3 --hubs @.tsv",
        f"{link} late.csv --id id --fold-ids",
        f"{link} tiny.csv --max-records 1",
        f"{link} bad.csv --id id",
    ]
    expected = run_lines(None, tmp_path, lines)
    assert [status for status, *_ in expected] == [0, 0, 0, 0, 0, 1]
    assert on_ranks(3, run_lines, tmp_path, lines)[0] == expected
    for path in tmp_path.glob("alone*"):
        assert Path(path.name.replace("alone", "ranks")).read_bytes() == path.read_bytes()


def test_parquet_is_read_without_importing_pandas(tmp_path):
    path = write_rows(tmp_path / "t.parquet", random_rows(8))
    code = f"import sys, pcgraph; pcgraph.link({str(path)!r}, {KEYS})"
    assert run_python("-c", f"{code}; print('pandas' in sys.modules)").out == "False\n"


@pytest.mark.parametrize(
    "cure", [[], ["--missing", "N/A"], ["--ids", "text"], ["--max-records", 1]]
)
def test_a_null_word_that_joins_records_is_pointed_out(cure, cli, save):
    path = save("id,email\n1,N/A\n2,a@x.org\n3,N/A\n4,NULL\n4,NULL\n", "rows.csv")
    done = cli("link", path, "--id", "id", "--keys", "email", "--json", *cure)
    assert ['"N/A" in "email"' in each for each in done.warnings] == [True] * (not cure)
