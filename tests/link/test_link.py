import datetime
import gzip
import io
import random
import uuid
import zipfile
from collections import Counter, defaultdict

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from linking import KEYS, clusters_in, plain_clusters, random_rows, write_parts, write_rows

import pcgraph
from pcgraph.link import _keys


def linked(source, keys, id_="id", **options):
    return clusters_in(pcgraph.link(source, keys, id_, **options))


def text(content):
    return io.BytesIO(content.encode())


@pytest.mark.parametrize("most", [None, 1, 3])
@pytest.mark.parametrize("spell", [int, "r{}".format, lambda k: k * 10**15 - 7, None])
def test_several_files_agree_with_plain_python(tmp_path, cut_into, threads, spell, most):
    cut_into(4096, 256)
    paths, rows = write_parts(tmp_path, random_rows(threads, spell=spell or int))
    id_ = spell and "id"
    found = linked(paths, KEYS, id_, max_records=most, threads=threads)
    assert found == plain_clusters(rows, KEYS, id_, most)
    assert (len(set(found.values())) < len(found)) == (most != 1)


def test_each_kernel_reads_the_same_cells(tmp_path, kernel):
    rows = random_rows(1)
    assert linked(write_rows(tmp_path / "t.csv", rows), KEYS) == plain_clusters(rows, KEYS, "id")


@pytest.mark.parametrize("most", [None, 4])
def test_threads_that_race_for_values_agree_with_numpy(threads, most, monkeypatch):
    monkeypatch.setattr(_keys, "FEWEST_PAIRS_SORTED", 1000)
    values = np.random.default_rng(1).integers(0, 200_000, 600_000)
    _, firsts, places, counts = np.unique(values, True, True, True)
    expected = np.where(counts[places] > (most or 99), np.arange(len(values)), firsts[places])
    parts = pcgraph.link({"k": values, "j": values}, "k+j", max_records=most, threads=threads)
    assert np.array_equal(parts.names[parts.labels], expected)


@pytest.mark.parametrize(
    "convert",
    [
        pl.DataFrame.to_pandas,
        pl.DataFrame.to_arrow,
        pl.DataFrame.lazy,
        lambda frame: frame.to_dict(as_series=False),
        lambda frame: frame.with_columns(pl.col(pl.String).cast(pl.Categorical)),
    ],
)
def test_frames_agree_with_plain_python(convert):
    rows = random_rows(2, spell="r{}".format)
    assert linked(convert(pl.DataFrame(rows)), KEYS) == plain_clusters(rows, KEYS, "id")


def test_folders_patterns_and_archives_give_their_parts(tmp_path):
    rows = random_rows(3)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for day in range(4):
            (folder := tmp_path / "days" / f"day={day}").mkdir(parents=True)
            part = [{k: r[k] for k in r if k != "day"} for r in rows if r["day"] == day]
            archive.write(write_rows(folder / "part-0.csv", part), f"{'abcd'[day]}.csv")
    for source in ("days", "days/*/*.csv", "all.zip"):
        assert linked(tmp_path / source, KEYS) == plain_clusters(rows, KEYS, "id")
    late, keys = [row for row in rows if row["day"] > 1], ["day+hash"]
    assert linked(tmp_path / "days", keys, where="day>1") == plain_clusters(late, keys, "id")


def test_a_folder_is_all_its_tables_whatever_their_names(save, tmp_path):
    save("id,k\n1,x\n", "links.csv")
    save("j,id,k\n0,2,x\n", "nodes.csv")
    save("What these are.\n", "README.md")
    assert linked(tmp_path, "k") == {1: 1, 2: 1}


def test_a_sheet_is_chosen_by_name(tmp_path):
    with pd.ExcelWriter(tmp_path / "t.xlsx") as book:
        for sheet, ids in ("old", [1, 2]), ("new", [3, 4]):
            pd.DataFrame({"id": ids, "k": "x"}).to_excel(book, sheet_name=sheet, index=False)
    assert linked(tmp_path / "t.xlsx", "k", member="new") == {3: 3, 4: 3}


def test_conditions_that_no_row_passes_get_a_warning():
    table = "id,k\n1,2\n"
    with pytest.warns(pcgraph.GraphWarning, match="no row passes .*k>5"):
        assert linked(text(table), "k", where="k>5") == {}


def test_a_row_keeps_its_number_when_others_are_dropped(tmp_path):
    paths, rows = write_parts(tmp_path, random_rows(4))
    kept = [{**row, "n": n} for n, row in enumerate(rows) if row["day"] != 2]
    assert linked(paths, KEYS, None, where="day!=2") == plain_clusters(kept, KEYS, "n")


def test_integers_match_in_any_type_and_padded_ones_do_not(save):
    sources = [
        save("id,k\n1,7\n2,007\n3,7.0\n4,-0\n5,18446744073709551615\n6,-1\n"),
        pd.DataFrame({"id": [7.0, 8.0, 9.0], "k": [7, None, 0]}),
        {"id": [10, 11], "k": ["7", "007"]},
        {"id": np.array([12], np.uint8), "k": np.array([2**64 - 1], np.uint64)},
        {"id": [13], "k": np.array([-1], np.int8)},
        pa.table({"id": [14, 15], "k": pa.nulls(2)}),
    ]
    joined = {3: 1, 7: 1, 10: 1, 11: 2, 12: 5, 13: 6}
    assert linked(sources, "k") == {id_: joined.get(id_, id_) for id_ in range(1, 16)}
    assert linked(sources[0], "k", ids="text")["3"] == "3"


def test_dates_fractions_and_uuids_match_their_text(save):
    day, code = datetime.date(1990, 5, 17), uuid.UUID(int=5)
    file = save(f"id,born,lat,code\n1,{day},,\n2,,1.5,\n3,,,{code}\n4,,2,\n")
    frames = [
        pl.DataFrame({"id": [5, 6, 7], "born": [day, None, None], "lat": [None, 1.5, 2.0]}),
        {"id": [8], "code": [code]},
        {"id": [9], "born": [day]},
    ]
    found = linked([file, *frames], "born,lat,code")
    assert [found[id_] for id_ in range(5, 10)] == [1, 2, 4, 3, 1]


@pytest.mark.parametrize(
    ("ids", "expected"),
    [
        ("7 007", ["007", "7"]),
        ("7 +7", ["+7", "7"]),
        ("7 7.0 0.0", [0, 7]),
        ("7 x", ["7", "x"]),
        ("#1 2 3 4", ["#1", "2", "3", "4"]),
        ("NA 0 -3", ["-3", "0", "NA"]),
    ],
)
def test_ids_keep_their_own_type(ids, expected):
    rows = "".join(f"{id_},{n}\n" for n, id_ in enumerate(ids.split()))
    assert pcgraph.link(text(f"id,k\n{rows}"), "k", "id").ids.tolist() == expected


def test_no_row_is_taken_for_a_comment_or_a_gap():
    table = "tag,id,k\n#a,1,5\n%b,2,5\n//c,3,6\nd,4,6\ne,5,7\n"
    assert linked(text(table), "k") == {1: 1, 2: 1, 3: 3, 4: 3, 5: 5}
    assert linked(text("a,b\nx,\n,\nx,\n"), "a,b", None) == {0: 0, 1: 1, 2: 0}


def test_a_table_may_have_one_column():
    assert linked(text("name\nann lee\nann ray\nann lee\n"), "name", None) == {0: 0, 1: 1, 2: 0}


def test_keys_and_the_parts_of_a_key_do_not_run_together():
    table = {"a": ["x+", "x", "1", "11", "p", None], "b": ["y", "+y", "11", "1", None, "p"]}
    assert pcgraph.link(table, "a+b").count == 6
    assert pcgraph.link(table, "a,b").count == 6


def test_long_values_are_compared_whole():
    long = "x" * 3_000_000
    table = {"k": [long + "a", long + "b", long + "a", "short", long[:70_000], "short"]}
    assert list(linked(table, "k", None).values()) == [0, 1, 0, 3, 4, 3]


def test_missing_words_and_folding_apply_to_the_keys_alone():
    table = "id,k,j\nA,NA,0\na,NA,0.0\nNA,É,\n0,é,0\n"
    found = linked(text(table), "k,j", missing=["NA", 0], fold_ids=True)
    assert found == {"A": "A", "a": "a", "NA": "0", "0": "0"}
    assert pcgraph.link({"k": [0, 0, 1, 1]}, "k", missing=0).count == 3


def test_a_record_counts_once_toward_a_limit_however_it_is_spelled():
    table = "id,k\n1,x\n1.0,x\n1,x\n2,x\n3,y\n4,y\n5,y\n"
    assert linked(text(table), "k", max_records=2) == {1: 1, 2: 1, 3: 3, 4: 4, 5: 5}


def test_later_parts_may_be_empty_compressed_or_without_a_header(save):
    parts = ["id,k\n1,x\n", "", "id,k\n", gzip.compress(b"k,id\nx,2\n"), "x,3\ny,4\n"]
    files = [save(part, f"{n}.csv") for n, part in enumerate(parts)]
    assert linked(files, "k") == {1: 1, 2: 1, 3: 1, 4: 4}
    with pytest.warns(pcgraph.GraphWarning, match="there are no rows"):
        assert pcgraph.link(files[2], "k", "id").count == 0


def test_a_key_may_first_appear_late_in_json_lines(save):
    rows = [f'{{"id": {n}, "k": {n}}}\n' for n in range(900)]
    rows += [f'{{"id": {n}, "phone": "5"}}\n' for n in (1, 2)]
    assert linked(save("".join(rows), "t.jsonl"), "k,phone")[2] == 1
    with pytest.raises(pcgraph.GraphFormatError, match='no column "fone"'):
        linked(save("".join(rows), "t.jsonl"), "k,fone")


def test_more_columns_than_the_parser_takes_at_once(tmp_path):
    draw, keys = random.Random(1), [f"k{n}" for n in range(20)]
    rows = [{"id": n} | {key: draw.randrange(3000) for key in keys} for n in range(100)]
    assert linked(write_rows(tmp_path / "t.csv", rows), keys) == plain_clusters(rows, keys, "id")


@pytest.mark.parametrize(
    ("sources", "keys", "options", "message"),
    [
        (["id,k\n1,x\n"], "k,kk", {}, 'no column "kk": the table has "id", "k"'),
        (["id,k\n1,x\n", "id,k,j\n1,x,y\n"], "k,kk", {}, "no other file has it"),
        (["id,k\n1,x\n", "id,j,i\n1,x,y\n"], "k", {}, '1.csv: there is no column "k"'),
        (["n,k\n1,x\n"], "k", {}, 'no column "id"'),
        (["id,k\n1,x\n,y\n"], "k", {}, "line 3: the id is empty"),
        (["id,k\n1,x\n2,y,z\n"], "k", {}, "line 3: .*3 fields"),
        (["id,k,k\n1,x,y\n"], "k", {}, 'there are 2 columns named "k"'),
        (["id,k\n1,x\nb,y\n"], "k", {"ids": "int"}, 'line 3: expected an integer id, found "b"'),
        ([pl.DataFrame({"id": [1, None], "k": [1, 2]})], "k", {}, "row 1 .* the id is empty"),
        (
            [pl.DataFrame({"id": [1, 2], "k": [1.0, 2.0**60]})],
            "k",
            {},
            "row 1 .* too large to be exact",
        ),
        ([pl.DataFrame({"id": [1], "k": [[1, 2]]})], "k", {}, "one plain value"),
        (["id,k\n1,x\n"], "k,k", {}, "all different"),
        (["id,k\n1,x\n"], [], {}, "must name columns"),
        (["id,k\n1,x\n"], "k", {"max_records": 0}, "max_records"),
        (["id,k\n1,x\n"], "k", {"undirected": True}, "undirected= is for a graph's edges"),
        (["id,k\n1,x\n"], "k", {"columns": "id,k"}, "columns= is for a graph's edges"),
    ],
)
def test_bad_input_is_refused_by_its_cause(save, sources, keys, options, message):
    sources = [save(x, f"{n}.csv") if isinstance(x, str) else x for n, x in enumerate(sources)]
    with pytest.raises(ValueError, match=message):
        linked(sources, keys, **options)


def test_thirty_nights_keep_the_names_of_untouched_clusters():
    draw, rows, previous, kept = random.Random(1), [], None, Counter()
    for night in range(31):
        leaving = set(draw.sample(range(600), 40))
        rows = [row for row in rows if row["id"] not in leaving]
        rows += random_rows(night)[: 300 - len(rows)]
        parts = pcgraph.link(pl.DataFrame(rows), KEYS, "id", previous=previous)
        smallest = parts.ids[parts.first_vertices][parts.labels].tolist()
        assert dict(zip(parts.ids.tolist(), smallest, strict=True)) == plain_clusters(
            rows, KEYS, "id"
        )
        assert len(set(parts.names.tolist())) == parts.count
        old, successors = clusters_in(previous) if previous else {}, defaultdict(set)
        for id_ in (id_ for id_ in old if id_ in parts):
            successors[old[id_]].add(parts[id_])
        arrivals = Counter(label for labels in successors.values() for label in labels)
        returned = {parts[name] for name in set(old.values()) - old.keys() if name in parts}
        for name, (label, *others) in successors.items():
            moved = name in parts and parts[name] != label
            if not (others or arrivals[label] > 1 or moved or label in returned):
                assert parts.names[label] == name
                kept[name in parts] += 1
        previous = parts
    assert min(kept[True], kept[False]) > 20
