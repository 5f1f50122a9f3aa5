import json
import pickle
import random
from collections import Counter, defaultdict
from pathlib import Path

import networkx
import pandas as pd
import polars as pl
import pytest
from launching import needs_mpi, on_ranks, outcome_of

import pcgraph


def clusters_of(edges):
    return [frozenset(part) for part in networkx.connected_components(networkx.Graph(edges))]


def plainly_named(edges, previous):
    """Return each id's name, and the merges, by the rules in docs/clusters.md."""
    cluster_of = {id_: part for part in clusters_of(edges) for id_ in part}
    members, arrivals = defaultdict(list), defaultdict(list)
    for id_, name in sorted(previous.items()):
        members[name].append(id_)
    for name in sorted(members, key=lambda name: (-len(members[name]), name)):
        votes = Counter(cluster_of[id_] for id_ in members[name] if id_ in cluster_of)
        if name in cluster_of or votes:
            arrivals[cluster_of.get(name) or votes.most_common(1)[0][0]].append(name)
    names = {id_: (arrivals[part] or [min(part)])[0] for id_, part in cluster_of.items()}
    return names, sorted((old, found[0]) for found in arrivals.values() for old in found[1:])


def names_in(parts):
    return dict(zip(parts.ids.tolist(), parts.names[parts.labels].tolist(), strict=True))


def write_edges(path, edges):
    pd.DataFrame(edges, columns=["source", "target"]).to_parquet(path)
    return path


@pytest.mark.parametrize("spell", [int, "{}é".format], ids=["integers", "text"])
def test_thirty_nights_of_additions_and_deletions(spell, threads):
    draw = random.Random(threads)
    edges, previous, seen = [], None, Counter()
    for _ in range(31):
        leaving = {spell(draw.randrange(3000)) for _ in range(200)}
        edges = [edge for edge in edges if leaving.isdisjoint(edge) and draw.random() > 0.03]
        while len(edges) < 1200:
            edges.append((spell(draw.randrange(3000)), spell(draw.randrange(3000))))
        parts = pcgraph.connected_components(edges, previous=previous, threads=threads)
        names, old = names_in(parts), names_in(previous) if previous else {}
        assert names == plainly_named(edges, old)[0]
        assert len(set(parts.names.tolist())) == parts.count
        successors = defaultdict(set)
        for id_ in names.keys() & old.keys():
            successors[old[id_]].add(parts[id_])
        arrivals = Counter(label for labels in successors.values() for label in labels)
        returned = {parts[name] for name in set(old.values()) - old.keys() if name in parts}
        for name, (label, *others) in successors.items():
            moved = name in parts and parts[name] != label
            if not (others or arrivals[label] > 1 or moved or label in returned):
                assert parts.names[label] == name
                seen["outlived its id" if name not in parts else "kept"] += 1
        previous = pickle.loads(pickle.dumps(parts))
    assert min(seen["kept"], seen["outlived its id"]) > 500


@pytest.mark.filterwarnings("ignore:the list. .* was read as a vertex")
@pytest.mark.parametrize("name", ["csv", "tsv", "txt", "json", "jsonl", "parquet", "csv.gz"])
@pytest.mark.parametrize(
    "ids",
    [
        [*range(-20, 20)],
        [*range(2**64 - 40, 2**64)],
        [f"{k:03}" for k in range(40)],
        [*map(str, range(40))],
        ["=1+1", "'quoted", "@home", "-", "NA", "null", "a b", 'c,"d"', "#e", "id", "1.50", "x\ny"],
    ],
    ids=["integers", "huge", "padded", "digits", "awkward"],
)
def test_the_command_keeps_names_in_the_file_that_it_replaces(cli, name, ids):
    draw, path, names = random.Random(1), f"clusters.{name}", {}
    for night in range(4):
        edges = [tuple(draw.sample(ids, 2)) for _ in range(len(ids) // 2)]
        more = ["--previous", path, "--merges", "merges.json"] if night else ["--with-size"]
        done = cli("cc", write_edges("edges.parquet", edges), "-o", path, *more)
        assert done.status == 0, done.err
        names, merges = plainly_named(edges, names)
        assert names_in(pcgraph.connected_components(edges, previous=path)) == names
        if night:
            found = json.loads(Path("merges.json").read_text())
            assert found == [{"old": old, "new": new} for old, new in merges]


@pytest.mark.parametrize(
    ("previous", "edges", "expected"),
    [
        ({1: 1, 2: 1, 3: 1}, [(1, 9), (2, 3)], [1, 2]),  # A name follows its id.
        ({2: 1, 3: 1, 4: 1}, [(2, 2), (3, 4)], [2, 1]),  # Or else most members.
        ({5: 1, 6: 1}, [(2, 6), (3, 5)], [2, 1]),  # Or the smallest member.
        ({1: 1, 5: 5, 6: 5}, [(1, 5)], [5]),  # The larger old cluster wins.
        ({9: 9, 10: 10}, [(9, 10), (1, 9)], [9]),
        ({9: 9, 10: 10}, [("9", "10"), ("a", "9")], ["10"]),
        ({"a": "a", "7": "a", "8": "8"}, [(7, 1), (8, 2)], ["a", "8"]),
        ({"a": "a", "8": "8"}, [(7, 1), (8, 2)], [1, 8]),
        ({"007": "007", "8": "8"}, [(7, 1), (8, 2)], [1, 8]),
    ],
)
def test_each_rule_and_each_change_in_the_kind_of_id(previous, edges, expected):
    frame = pd.DataFrame({"component": previous.values(), "id": previous.keys()})
    assert pcgraph.connected_components(edges, previous=frame).names.tolist() == expected


@pytest.mark.filterwarnings("ignore:ids that a spreadsheet")
@pytest.mark.parametrize("name", ["p.txt", "p.csv", "p.tsv", "p.jsonl"])
@pytest.mark.parametrize("rest", [[], ["~1", "~2"], [*map(str, range(7, 20))]], ids=len)
@pytest.mark.parametrize(
    "first",
    [
        "id",
        "source",
        "# x",
        "%",
        "a,b",
        "a;b",
        "a|b",
        "{",
        "[1]",
        "-",
        " =x",
        "\xa0=x",
        "1e3",
        "'-5",
    ],
)
def test_any_first_id_reads_back(tmp_path, name, first, rest):
    edges = [(id_, id_) for id_ in (first, *rest)]
    pcgraph.connected_components(edges, ids="text").write(tmp_path / name)
    parts = pcgraph.connected_components(
        [*edges, (first, "!new")], ids="text", previous=tmp_path / name
    )
    assert sorted(parts.names.tolist()) == sorted([first, *rest])


def test_text_after_many_integers_makes_text_of_them_all(save, cut_into):
    cut_into(256, 64)
    path = save("id,component\n" + "".join(f"{k},{k + 1000}\n" for k in range(500)) + "'=x,007\n")
    parts = pcgraph.connected_components([("7", "7"), ("=x", "=x")], previous=path)
    assert parts.names.tolist() == ["1007", "007"]


def test_narrow_integers_and_an_empty_night_keep_their_meaning(tmp_path):
    frame = pd.DataFrame({"id": [1, 3], "component": [-100, 100]}, dtype="int8")
    assert pcgraph.connected_components([(1, 2), (3, 4)], previous=frame).top() == [
        (-100, 2),
        (100, 2),
    ]
    nothing = pcgraph.Graph.from_edges([], [])
    pcgraph.connected_components(nothing).write(tmp_path / "none.csv")
    assert pcgraph.connected_components(nothing, previous=tmp_path / "none.csv").count == 0


def test_a_file_whose_rows_are_nearly_in_order_is_matched_in_full(tmp_path):
    ids = [f"r{k:05}" for k in range(6400)]
    rows = ids.copy()
    rows[101], rows[5001] = rows[5001], rows[101]
    pl.DataFrame({"id": rows, "component": [f"old {k}" for k in rows]}).write_csv(
        tmp_path / "p.csv"
    )
    parts = pcgraph.connected_components([(k, k) for k in ids], previous=tmp_path / "p.csv")
    assert parts.names.tolist() == [f"old {k}" for k in ids]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,component\n1,1\n2,1\n1,2\n", 'names the id "1" more than once'),
        ("id,component\n1,1\n8,1\n8,1\n", 'names the id "8" more than once'),
        ("id,component\nann,ann\n", "shares no id with the input"),
        ("id,component\n", "shares no id with the input"),
        ("id,score\n1,0.5\n", 'must have the columns "id" and "component"'),
        ("id,component\n1,1\n2,\n", 'row 2 of column "component", the cell is empty'),
    ],
)
def test_a_bad_previous_file_is_refused_and_stays(cli, save, content, message):
    path = save(content, "old.csv")
    done = cli("cc", save("1 2\n"), "--previous", path, "-o", path, "--merges", "merges.csv")
    assert (done.status, message in done.err, "old.csv" in done.err) == (1, True, True), done.err
    assert (path.read_text(), Path("merges.csv").exists()) == (content, False)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--merges m.csv", "--merges needs the earlier names"),
        ("--previous old.csv --sizes old.csv", "only -o may replace"),
        ("--previous absent.csv", "absent.csv"),
        ("--previous old.csv --thresholds 1", "does not go with --previous"),
        ("--min-size -1", "at least 0"),
    ],
)
def test_options_are_checked_before_the_graph_is_read(cli, words, message):
    Path("old.csv").write_text("id,component\n1,1\n")
    assert message in cli("cc", "not-read-yet.el", *words.split()).err


def test_no_reading_option_applies_to_the_previous_file(cli, save):
    old = save("id,component\nann,Old\nbob,Old\n", "old.csv")
    words = "--delimiter", ";", "--no-header", "--fold-ids", "--missing", "Old", "--previous", old
    assert cli("cc", save("ANN;cy\n"), *words, "-o", "-").out == "ann Old\ncy Old\n"


def names_on_ranks(comm, edges, paths):
    found = [
        outcome_of(pcgraph.connected_components, edges, previous=path, comm=comm) for path in paths
    ]
    return [str(each) if isinstance(each, Exception) else each.names.tolist() for each in found]


@needs_mpi
def test_every_rank_gets_the_names_or_the_error(save):
    paths = [save(f"id,component\n{row}\n", f"{row}.csv") for row in ("b,old", "z,z")]
    for names, error in on_ranks(2, names_on_ranks, save("a b\nc d\n"), paths):
        assert (names, "shares no id" in error) == (["old", "c"], True)
