"""What a plan takes, what it says that it leaves, and the options that pin it."""

import io
import itertools
import json
import pickle
import random
import warnings
from pathlib import Path

import pytest

import pcgraph
from pcgraph import GraphFormatError, GraphWarning
from pcgraph._io.formats._format import Request
from pcgraph._io.formats.table._planner import make_plan
from pcgraph._io.formats.table._sample import Sample
from support import SAMPLES, edges_of


def text(content):
    return io.BytesIO(content.encode())


def random_list(draw):
    """Any ranges of numbers, as nearest-neighbour lists, trees and plain graphs have them."""

    def numbers(count):
        low = draw.choice([0, 1, 10 ** draw.randrange(8)])
        return [low + draw.randrange(span) for span in [10 ** draw.randrange(1, 8)] * count]

    count = draw.choice([3, 9, 20, 60, 600])
    sources, targets, weights = numbers(count), numbers(count), numbers(count)
    if (neighbours := draw.choice([0, 0, 1, 5, 20])) > 0:
        sources = [sources[0] + row // neighbours for row in range(count)]
    if draw.random() < 0.3:
        weights = [weight / 8 for weight in weights]
    weights[draw.randrange(count)] = draw.choice([weights[0], *sources[:1], *targets[:1]])
    return draw.choice([list, sorted])(zip(sources, targets, weights, strict=True))


def test_random_lists_of_numbers_are_never_misread_in_silence():
    doubted = 0
    for seed in range(600):
        rows = random_list(random.Random(seed))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = edges_of(text("".join(f"{u} {v} {w}\n" for u, v, w in rows)), weighted=True)
        assert found == rows, seed
        doubted += bool(caught)
    assert doubted < 30


@pytest.mark.parametrize(
    ("name", "cells"),
    [("batch", "777"), ("active", "010"), ("status", "245"), ("zip_code", "123"), ("note", "   ")],
)
def test_a_constant_a_flag_a_code_or_a_gap_is_no_weight(name, cells):
    rows = "".join(f"{v},{v + 1},{cell.strip()}\n" for v, cell in enumerate(cells))
    assert pcgraph.shortest_paths(text(f"from,to,{name}\n{rows}"), 0)[3] == 3
    if cells.strip():
        with pytest.raises(GraphFormatError, match=f"weight_column='{name}'"):
            pcgraph.pagerank(text(f"from,to,{name}\n{rows}"), weighted=True)


def test_a_constant_whose_name_says_so_is_the_weight():
    assert pcgraph.shortest_paths(text("from,to,km\n0,1,7\n1,2,7\n"), 0)[2] == 14


@pytest.mark.parametrize("name", ["amount", "x"])
def test_one_bad_cell_is_named_and_the_column_is_not_called_absent(name):
    table = f"payer,payee,{name}\nash,birch,4.5\nbirch,cedar,#DIV/0!\ncedar,elm,7\nelm,ash,2\n"
    with pytest.raises(GraphFormatError, match=f'"{name}".*#DIV/0!'):
        pcgraph.pagerank(text(table), weighted=True)


@pytest.mark.parametrize("names", ["animal,sire,dam", "horse,papa,mama", "id,boss_id,mentor_id"])
@pytest.mark.parametrize("spell", [int, "h{}".format])
def test_a_second_reference_to_the_key_is_said(names, spell):
    rows = "".join(f"{spell(v)},{spell(v // 2)},{spell(v // 3)}\n" for v in range(80))
    with pytest.warns(GraphWarning, match=names.rpartition(",")[2]):
        assert pcgraph.connected_components(text(f"{names}\n{rows}")).num_edges == 80


def test_a_third_column_of_ids_is_no_weight():
    table = text("email,phone,device\na@x,111,d1\nb@x,222,d1\n")
    with pytest.warns(GraphWarning, match=r'"device".*link'):
        pcgraph.connected_components(table, columns="email,phone,device")


@pytest.mark.parametrize("nothing", ["", "NULL", "\\N", "None"])
def test_a_root_may_come_late_but_an_empty_key_is_still_a_fault(nothing, kernel):
    rows = "".join(f"{v},{v // 2}\n" for v in range(1, 2000))
    graph = pcgraph.read_graph(text(f"id,parent_id\n{rows}0,{nothing}\n9999,{nothing}\n"))
    assert (graph.ids.tolist(), graph.num_edges) == ([*range(2000), 9999], 1999)
    with pytest.raises(GraphFormatError, match="line 2001: an id is empty"):
        pcgraph.read_graph(text(f"id,parent_id\n{rows},5\n"))


def test_a_null_word_that_is_a_key_is_a_vertex():
    with pytest.warns(GraphWarning, match="missing='NA'"):
        assert edges_of(text("code,parent\nNA,AF\nKH,NA\n")) == [("NA", "AF"), ("KH", "NA")]


@pytest.mark.parametrize("odd", ["\uff2c\uff59\uff4f\uff4e", "Ly\u043en", "Lyon\u200b"])
def test_ids_that_only_look_alike_are_pointed_out(odd):
    with pytest.warns(GraphWarning, match='"Lyon".*look alike'):
        assert len(pcgraph.read_graph(text(f"source,target\nLyon,Nice\n{odd},Metz\n")).ids) == 4


def test_a_first_row_of_counts_is_noticed_above_sparse_ids():
    for count in (40, 900):
        rows = "".join(f"{100 * v} {100 * v + 100}\n" for v in range(1, count + 1))
        with pytest.warns(GraphWarning, match="header=True"):
            pcgraph.read_graph(text(f"{count + 1} {count}\n{rows}"))


def test_a_name_in_brackets_keeps_its_role():
    table = text('"Category"," (to)","[from]"," (weight)"\nx,birch,ash,40\ny,cedar,birch,2\n')
    assert pcgraph.shortest_paths(table, "ash")["cedar"] == 42


def test_a_matrix_takes_the_numbers_that_an_edge_list_takes():
    table = ',a,b,c\na,0,"1,145,427",7\nb,"2,300",0,5\nc,9,8,0\n'
    assert edges_of(text(table), weighted=True)[:3] == [
        ("a", "b", 1_145_427),
        ("a", "c", 7),
        ("b", "a", 2300),
    ]


def test_a_wide_matrix_has_its_cells_and_its_lines():
    names = [f"v{n}" for n in range(40)]
    rows = [[name, *(str(int(c == r + 1)) for c in range(40))] for r, name in enumerate(names)]
    lines = [",".join(row) for row in [["", *names], *rows]]
    assert sorted(edges_of(text("\n".join(lines)))) == sorted(itertools.pairwise(names))
    lines[30] += ",0"
    with pytest.raises(GraphFormatError, match="line 31: the row has 42 fields"):
        edges_of(text("\n".join(lines)), input_format="matrix")


def test_columns_that_say_id_are_offered_before_pairs_of_attributes():
    rows = "".join(f"{500 + n},{900 + n},cafe {n},Cafe {n}!\n" for n in range(40))
    with pytest.warns(GraphWarning, match="columns='north_id,south_id'"):
        pcgraph.read_graph(text(f"north_id,south_id,name_l,name_r\n{rows}"))


def test_a_plan_is_plain_data():
    sample = Sample.of_rows(["to", "from", "km"], [["1", "2", "3"]])
    plan = make_plan(sample, Request({"where": "km>2"}, True, None), "here")
    assert (plan.ends, plan.weight, pickle.loads(pickle.dumps(plan))) == ((1, 0), 2, plan)


CASES = json.loads(Path(__file__).with_name("cases.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_options_that_info_prints_give_the_same_reading(case, cli):
    [name, *_] = case["files"]
    Path(name).write_bytes(case["files"][name].encode())
    first = cli("info", name, "--json")
    if first.status:
        assert "--columns" in first.err
        return
    again = cli("info", name, "--json", *first.json["options"])
    assert again.json | {"warnings": []} == first.json | {"warnings": []}
    assert "--columns" not in again.err


@pytest.mark.parametrize(
    "path", sorted({*SAMPLES.glob("*.*")} - {SAMPLES / "README.md"}), ids=lambda path: path.name
)
def test_every_sample_is_pinned(path, cli):
    first = cli("info", path, "--json").json
    assert cli("info", path, "--json", *first["options"]).json == first


def test_the_options_stop_a_changed_table_from_being_guessed_at(cli, save):
    options = cli("info", save("payer;payee;n\na;b;1\n", "g.csv"), "--json").json["options"]
    assert cli("cc", save("from;to;n\na;b;1\n", "g.csv"), *options).status == 1


@pytest.mark.parametrize("extension", ["csv", "tsv", "jsonl", "parquet", "txt"])
def test_attached_clusters_of_text_ids_stay_text(extension, cli, save):
    path = save("source,target\n1.1,x\n1.10,y\n=z,=z\n", "g.csv")
    cli("cc", path, "-o", f"component.{extension}")
    assert cli("convert", path, "--attach", f"component.{extension}", "-o", "g.json").status == 0
    nodes = json.loads(Path("g.json").read_text())["nodes"]
    assert [node["component"] for node in nodes] == ["1.1", "1.10", "=z", "1.1", "1.10"]


def test_rows_that_start_with_a_colour_are_not_lost_as_comments():
    rows = "".join(f"#F491A{v},{v},{v + 1}\n" for v in range(9))
    assert len(edges_of(text(f"colour,from,to\n{rows}"))) == 9
    with pytest.warns(GraphWarning, match="skipped as comments"):
        assert len(edges_of(text("colour,from,to\nred,1,2\nred,2,3\nred,3,4\n#F491A8,4,5\n"))) == 3


def test_few_hosts_beat_many_ports():
    draw = random.Random(1)
    rows = [(f"10.0.0.{draw.randrange(3)}", f"10.0.1.{draw.randrange(3)}") for _ in range(50)]
    lines = (f"{u},{draw.randrange(40000, 60000)},{v},{draw.randrange(999)}\n" for u, v in rows)
    assert edges_of(text("id.orig_h,id.orig_p,id.resp_h,id.resp_p\n" + "".join(lines))) == rows


def test_a_column_and_its_copy_are_no_ends():
    rows = [(str(v), f"{v}_220kV") for v in range(2, 30)]
    table = "name,bus0,bus1,type\n" + "".join(f"{u},{u},{v},t\n" for u, v in rows)
    assert edges_of(text(table), ids="text") == rows


def test_an_id_and_its_label_are_not_taken_for_the_ends_in_silence():
    rows = "".join(f"D:{v // 99},flu {v // 99},{7 * v + 3},G{v}X\n" for v in range(250))
    with pytest.raises(GraphFormatError, match="doid_id,"):
        edges_of(text("doid_id,doid_name,entrez_gene_id,gene_symbol\n" + rows), strict=True)


def test_a_type_after_a_name_is_no_part_of_it():
    rows = "".join(f"{v % 7},{v % 11},{v % 5 + 1}\n" for v in range(40))
    with pytest.warns(GraphWarning, match="bipartite=True"):
        edges_of(text("user_id:token,item_id:token,rating:float\n" + rows))


@pytest.mark.parametrize("other", ["depth", "level", "sort_order"])
@pytest.mark.parametrize("count", [6, 15, 40])
def test_a_hierarchy_beats_its_depths(other, count):
    draw, depths, rows = random.Random(count), {1: 0}, ["1,,0"]
    parents = {child: draw.randrange(1, child) for child in range(2, count + 1)}
    for child, parent in parents.items():
        depths[child] = depths[parent] + 1
        rows.append(f"{child},{parent},{depths[child]}")
    assert edges_of(text("\n".join([f"id,parent_id,{other}", *rows]))) == list(parents.items())


@pytest.mark.parametrize("name", ["mgr", "in_reply_to", "referred_by"])
def test_any_reference_to_the_key_may_be_empty(name):
    table = f"id,name,{name}\n1,A,\n2,B,1\n3,C,1\n4,D,3\n"
    assert edges_of(text(table), columns=f"id,{name}") == [(2, 1), (3, 1), (4, 3)]


def test_an_unlisted_word_for_no_parent_is_pointed_out():
    with pytest.warns(GraphWarning, match="missing='none'"):
        edges_of(text("employee,manager\nann,none\nbo,ann\ncy,none\ndi,cy\n"))


@pytest.mark.parametrize("header", ["u,v,w", "from,to,lanes"])
def test_small_weights_of_a_ring_refer_to_nothing(header):
    assert len(edges_of(text(f"{header}\n1,2,3\n2,3,1\n3,4,2\n4,1,4\n"))) == 4


def test_the_options_keep_the_weights_in_braces(cli, save):
    path = save("a b {'weight': 3}\nb c {'weight': 4}\n")
    first = cli("info", path, "--json").json
    assert first["weighted"]
    assert cli("info", path, "--json", *first["options"]).json == first


@pytest.mark.parametrize("fence", ["```", "~~~"])
def test_prose_after_a_fence_is_pointed_out(fence):
    table = f"{fence}csv\nsource,target\na,b\nb,c\n{fence}\n"
    assert edges_of(text(table)) == [("a", "b"), ("b", "c")]
    with pytest.warns(GraphWarning, match="follows the table's fence"):
        edges_of(text(f"{table}Let me know, thanks\n"))


@pytest.mark.parametrize(
    ("key", "name", "ids"), [("source", "target", "abc"), ("src", "dst", (1, 2, 3))]
)
def test_a_partition_key_may_be_the_other_end(key, name, ids, tmp_path):
    a, b, c = ids
    for source, targets in ((a, [b, c]), (b, [c])):
        (folder := tmp_path / "t" / f"{key}={source}").mkdir(parents=True)
        (folder / "part-0.csv").write_text("".join(f"{x}\n" for x in [name, *targets]))
    assert edges_of(tmp_path / "t") == [(a, b), (a, c), (b, c)]


def test_parts_do_not_mix_two_measures_in_silence():
    with pytest.warns(GraphWarning, match='"price", but an earlier part\'s are "km"'):
        edges_of([text("source,target,km\na,b,3\n"), text("source,target,price\nb,c,400\n")], True)


def test_a_first_part_with_no_rows_or_no_lengths_decides_nothing():
    assert edges_of([text("source,target\n"), text("source,target\nb,c\n")]) == [("b", "c")]
    parts = [text("source,target,km\na,b,\na,c,\n"), text("source,target,km\nb,c,3.5\n")]
    assert edges_of(parts, True, where="km!=") == [("b", "c", 3.5)]


def test_chosen_columns_meet_their_namesakes():
    parts = [text("user,item\na,b\n"), text("item_id,user_id\nd,c\n")]
    assert edges_of(parts, columns="user,item") == [("a", "b"), ("c", "d")]
