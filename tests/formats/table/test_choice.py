"""Which columns are the ends: the right ones in silence, or else a message."""

# ruff: noqa: E501

import csv
import io
import json
import random
import shlex
import time
import warnings
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

from pcgraph import GraphFormatError, GraphWarning
from support import edges_of

CASES = json.loads(Path(__file__).with_name("cases.json").read_text(encoding="utf-8"))
TYPES = ["likes", "knows", "blocks"]


def make_column(kind, edges, rng):
    """S and T are the ends as integers, and s and t as text. The other kinds are decoys."""
    cell = {
        "S": lambda row, u, v: u + 100,
        "T": lambda row, u, v: v + 100,
        "s": lambda row, u, v: f"v{u}x",
        "t": lambda row, u, v: f"v{v}x",
        "I": lambda row, u, v: v + 5_000_000,  # A target of another kind.
        "i": lambda row, u, v: f"B{v:04}",
        "ns": lambda row, u, v: f"Name {u}",  # These describe the ends.
        "nt": lambda row, u, v: f"Name {v}",
        "ks": lambda row, u, v: TYPES[u % 3],
        "kt": lambda row, u, v: TYPES[v % 3],
        "row": lambda row, u, v: row + 1,
        "key": lambda row, u, v: f"{rng.getrandbits(64):016x}",
        "date": lambda row, u, v: f"2021-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}",
        "time": lambda row, u, v: f"3/{rng.randint(1, 28)}/2019 {rng.randint(0, 23)}:05",
        "unix": lambda row, u, v: 1_500_000_000 + rng.randrange(10**7),
        "year": lambda row, u, v: rng.randint(1990, 2020),
        "type": lambda row, u, v: rng.choice(TYPES),
        "same": lambda row, u, v: "v2",
        "real": lambda row, u, v: round(rng.uniform(0, 90), 4),
        "few": lambda row, u, v: rng.randint(0, 5),
        "int": lambda row, u, v: rng.randint(1, 3000),
        "flag": lambda row, u, v: rng.choice(["true", "false"]),
    }[kind]
    return [cell(row, *edge) for row, edge in enumerate(edges)]


def make_table(spec, rng, rows):
    """Return the columns of `name:kind,...`, and the edges that they mean."""
    edges = [(rng.randrange(rows // 2), rng.randrange(rows // 2)) for _ in range(rows)]
    parts = [part.rpartition(":") for part in spec.split(",")]
    columns = [(name, make_column(kind, edges, rng)) for name, _, kind in parts]
    kinds = [kind for *_, kind in parts]
    ends = (
        next(n for n, kind in enumerate(kinds) if kind in each) for each in (["S", "s"], [*"TtIi"])
    )
    return columns, [
        tuple(map(str, edge)) for edge in zip(*(columns[n][1] for n in ends), strict=True)
    ]


def as_csv(columns, delimiter=","):
    text = io.StringIO()
    names = [name for name, _ in columns]
    rows = zip(*(cells for _, cells in columns), strict=True)
    csv.writer(text, delimiter=delimiter).writerows([*[names] * any(names), *rows])
    return io.BytesIO(text.getvalue().encode())


def as_pandas(columns):
    return pd.DataFrame({name or n: cells for n, (name, cells) in enumerate(columns)})


def read(source):
    """Return the edges as text, or None if they were refused; and what the user was told."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", GraphWarning)
        try:
            edges = [tuple(map(str, edge)) for edge in edges_of(source)]
        except GraphFormatError as error:
            return None, str(error)
    return edges, " ".join(str(each.message) for each in caught)


CLEAR = """
started_at:time,start_station_name:ns,start_station_id:S,end_station_name:nt,end_station_id:T
VendorID:few,tpep_pickup_datetime:time,tpep_dropoff_datetime:time,passenger_count:few,PULocationID:S,DOLocationID:T,fare_amount:real
YEAR:year,MONTH:few,FL_DATE:date,OP_CARRIER:type,ORIGIN:s,ORIGIN_CITY_NAME:ns,DEST:t,DEST_CITY_NAME:nt,DEP_TIME:int,ARR_TIME:int
Rental Id:row,Duration:int,Bike Id:int,End Date:time,EndStation Id:T,EndStation Name:nt,Start Date:time,StartStation Id:S,StartStation Name:ns
ts:unix,uid:key,id.orig_h:s,id.orig_p:int,id.resp_h:t,id.resp_p:few,proto:type
Flow ID:key,Src IP:s,Src Port:int,Dst IP:t,Dst Port:few,Protocol:few,Timestamp:time
StartTime:time,Dur:real,Proto:type,SrcAddr:s,Sport:int,Dir:same,DstAddr:t,Dport:few
step:few,type:type,amount:real,nameOrig:s,oldbalanceOrg:real,newbalanceOrig:real,nameDest:t,oldbalanceDest:real,newbalanceDest:real
hash:key,nonce:int,block_number:int,from_address:s,to_address:t,value:int,gas:int
date:date,home_team:s,away_team:t,home_score:few,away_score:few,tournament:type
tourney_id:same,match_num:row,winner_id:S,winner_name:ns,winner_age:real,loser_id:T,loser_name:nt,loser_age:real
year:year,exporter:s,importer:t,product:int,value:real
year:year,iso3_o:s,iso3_d:t,dist:real
version:same,ccode1:S,ccode2:T,year:year,flow1:real,flow2:real
relation:type,display_relation:type,x_id:S,x_type:ks,x_name:ns,y_id:T,y_type:kt,y_name:nt
cited_paper_id:T,citing_paper_id:S
oci:key,citing:s,cited:t,creation:date,journal_sc:flag
followee:t,follower:s
protein1:s,protein2:t,neighborhood:int,combined_score:int
#node1:s,node2:t,node1_string_id:ns,node2_string_id:nt,combined_score:real
name:key,bus0:s,bus1:t,x:real,r:real,s_nom:int
fbus:S,tbus:T,r:real,x:real,b:real
u:S,v:T,key:few,osmid:int,length:real
osmid:int,length:real,v:T,u:S
gid:row,x1:real,y1:real,x2:real,y2:real,source:S,target:T
pre_root_id:S,post_root_id:T,neuropil:type,syn_count:few
w_geocode:S,h_geocode:T,S000:few,SA01:few,createdate:same
id:row,valid_from:date,valid_to:date,parent_id:S,child_id:T
ltable_id:S,rtable_id:T,label:few
_id:row,ltable.id:S,rtable.id:T,ltable.title:ns,rtable.title:nt
id:row,qid1:S,qid2:T,question1:ns,question2:nt,is_duplicate:few
idDBLP:s,idACM:I
timestamp:unix,caller:S,callee:T,duration:int
date:date,sender_account:S,receiver_account:T,amount:real
date:date,buyer:s,seller:t,price:real
time:unix,user:s,friend:t
user_id:S,friend_id:T,since:date
id:row,user_id:S,friend_id:T,created_at:time
date:date,customer:s,product:i,price:real
user_id:s,item_id:i
user:s,item:i
gene:s,disease:i,source:type,score:real
source:type,drug1:s,drug2:t,score:real
from_stop_id:s,to_stop_id:t,transfer_type:few,min_transfer_time:int
source_id:S,source_type:ks,target_id:T,target_type:kt
source_type:ks,source:s,target_type:kt,target:t
Datum:date,Von:s,Nach:t,Anzahl:int
country_code:s,country_name:ns,country_border_code:t,country_border_name:nt
TXN_ID:row,ACCOUNT_ID:S,COUNTER_PARTY_ACCOUNT_NUM:T,TXN_TYPE:type,start:few,end:few
package:s,version:type,dependency:t
attackerIP:s,victimIP:i,victimPort:int,vulnName:key,count:few
scanner_addr:s,host_addr:i,host_port:int,exploit:ns
:s,:type,:t
:date,:s,:t
:unix,:S,:T
:S,:T,:unix
:S,:T,:few
:S,:T,:int,:real
:s,:t,:type
:s,:t,:type,:int
:s,:i,:real,:unix
:real,:S,:T
:time,:s,:t,:int
"""


@pytest.mark.parametrize("spec", CLEAR.strip().splitlines())
def test_a_clear_table_is_read_in_silence(spec):
    for rows in (20, 300):
        columns, edges = make_table(spec, random.Random(rows), rows)
        assert read(as_csv(columns)) == (edges, "")
        assert read(as_pandas(columns)) == (edges, "")


@pytest.mark.parametrize(
    ("spec", "advice"),
    [
        ("userId:S,movieId:T,rating:real", "bipartite=True"),
        ("author_id:S,paper_id:T", "bipartite=True"),
        ("order_id:int,customer_id:S,product_id:I", "columns='customer_id,product_id'"),
        ("date:date,shop:type,clerk:s,client:key,item:i", "columns="),
        (":type,:few,:s,:S,:t,:T", "columns='3,5'"),
        (":row,:S,:T", "columns='2,3'"),
    ],
)
def test_an_open_question_names_the_option_that_settles_it(spec, advice):
    columns, _ = make_table(spec, random.Random(0), 100)
    assert advice in read(as_csv(columns))[1]


DECOYS = {
    "date": ["date", "created at", "start date|end date", "valid from|valid to"],
    "time": ["time", "start time|end time", "departure|arrival"],
    "unix": ["timestamp", "ts", "start|end", "t"],
    "year": ["year", "from year|to year"],
    "row": ["id", "row", "index", "edge id", "n"],
    "key": ["uuid", "hash"],
    "type": ["type", "relation", "label", "source type|target type"],
    "same": ["dataset", "version"],
    "real": ["score", "weight", "lat|lon", "start lat|end lat", "x 1|x 2", "p"],
    "few": ["rating", "lanes", "level a|level b"],
    "int": ["count", "amount", "bytes in|bytes out"],
    "flag": ["active"],
}
ENDS = [
    "source|target", "from|to", "from id|to id", "src|dst", "origin|destination", "u|v",
    "node 1|node 2", "id l|id r", "gene a|gene b", "subject|object", "head|tail",
    "start node id|end node id", "left id|right id", "sender|receiver", "person 1 id|person 2 id",
]  # fmt: skip
SPELLINGS = [
    "_".join,
    " ".join,
    lambda words: ".".join(words).upper(),
    lambda words: "".join(map(str.title, words)),
    lambda words: " ".join(words).title(),
]


def test_a_graph_among_decoys_is_found_or_asked_about():
    found = 0
    for seed in range(400):
        rng = random.Random(seed)
        kinds = dict(zip(rng.choice(ENDS).split("|"), rng.choice(["ST", "st"]), strict=True))
        for kind in rng.sample(sorted(DECOYS), rng.randint(1, 6)):
            kinds |= dict.fromkeys(rng.choice(DECOYS[kind]).split("|"), kind)
        spell = rng.choice(SPELLINGS)
        parts = [f"{spell(name.split())}:{kind}" for name, kind in kinds.items()]
        spec = ",".join(rng.sample(parts, len(parts)))
        columns, edges = make_table(spec, rng, rng.choice([6, 30, 150]))
        source = (
            pl.DataFrame(dict(columns)) if seed % 4 == 0 else as_csv(columns, rng.choice(",;\t|"))
        )
        got, message = read(source)
        assert got == edges or "columns=" in message, (seed, spec, message)
        found += got == edges and not message
    assert found > 380


def test_unnamed_ends_among_decoys_are_found_or_asked_about():
    for seed in range(200):
        rng = random.Random(seed)
        kinds = rng.sample(
            ["date", "time", "unix", "row", "type", "same", "real"], rng.randint(1, 3)
        )
        for end in rng.choice(["ST", "st"]):
            after = max((n + 1 for n, kind in enumerate(kinds) if kind in "Ss"), default=0)
            kinds.insert(rng.randint(after, len(kinds)), end)
        columns, edges = make_table(",".join(f":{kind}" for kind in kinds), rng, 60)
        got, message = read(as_csv(columns))
        assert got == edges or "columns=" in message, (seed, kinds, message)


def test_a_plain_list_of_integers_gets_no_warning():
    for seed in range(300):
        rng = random.Random(seed)
        count, shift = rng.choice([5, 20, 100, 1000]), rng.choice([0, 0, 1000])
        edges = [
            (rng.randrange(rng.choice([1, count])), shift + rng.randrange(count))
            for _ in range(rng.choice([3, 8, 30, 600]))
        ]
        edges = rng.choice([list, sorted, lambda x: sorted({*x})])(edges)
        if seed % 10 == 0:
            edges = [(v + 1, rng.choice([v + 2, v // 2, shift + v])) for v in range(count)]
        limits = [
            rng.choice([1, 5, count, 255] if seed % 10 else [1, 3])
            for _ in range(rng.choice([1, 1, 2]))
        ]
        rows = [(*edge, *(rng.randint(1, most) for most in limits)) for edge in edges]
        text = "\n".join(" ".join(map(str, row)) for row in rows)
        got, message = read(io.BytesIO(text.encode()))
        if len(rows) != len(rows[0]):  # A square may be a matrix.
            assert got == [(str(u), str(v)) for u, v in edges], seed
            assert "columns=" not in message, (seed, rows[:5], message)


def test_ten_thousand_columns_cost_little():
    names = [f"feature_{n}_{side}" for n in range(5000) for side in "lr"] + ["id_l", "id_r"]
    row = ",".join(["0.5"] * 10_000)
    text = "\n".join([",".join(names), *(f"{row},{n},{n + 1}" for n in range(50))])
    start = time.process_time()
    assert edges_of(io.BytesIO(text.encode())) == [(n, n + 1) for n in range(50)]
    assert time.process_time() - start < 10


def test_verbose_gives_the_reasons(cli, save):
    path = save("when,from_id,to_id\n2020-01-01,1,2\n", "g.csv")
    assert 'header ("from_id" to "to_id")' in cli("cc", path).err
    assert "because their names pair up" in cli("cc", path, "-v").err


def test_advice_can_be_pasted_into_a_shell(cli, save):
    path = save("day,who is,with whom,what for\n2020-01-01,a,b,c\n2020-01-02,d,e,f\n", "g.csv")
    advice = cli("cc", path).err.partition("Pass ")[2].partition(" or ")[0]
    assert cli("cc", path, *shlex.split(advice), "--json").json["vertices"] == 4


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case_has_its_answer(case, cli):
    for name, content in case["files"].items():
        Path(name).write_bytes(content.encode())
    result = cli(*case["command"], "--json", "-o", "out")
    if words := case.get("error") or case.get("message"):
        assert all(word in result.err for word in words), result.err
        assert result.status == 1 or ("warning" in result.err and "error" not in case)
        return
    assert "warning" not in result.err
    if "json" in case:
        assert case["json"].items() <= result.json.items()
    else:
        lines = dict(line.split(" ") for line in Path("out").read_text().splitlines())
        values = {k: v if case["command"][0] == "cc" else float(v) for k, v in lines.items()}
        assert values == pytest.approx(case["lines"], abs=1e-5)


@pytest.mark.parametrize("folder", ["tables", "matrix", "two-mode"])
def test_published_tables_have_their_answers(folder, public_data, cli):
    with (public_data / "published/EXPECTED.tsv").open() as table:
        rows = [x for x in csv.DictReader(table, delimiter="\t") if x["file"].startswith(folder)]
    assert rows
    for row in rows:
        path, options = public_data / "published" / row["file"], shlex.split(row["options"])
        if options:
            assert options[0] in cli("cc", path).err, path
        result = cli("cc", path, *options, "--json")
        keys = ("vertices", "components", "largest")
        assert [result.json[key] for key in keys] == [int(row[key]) for key in keys], path
        assert "warning" not in result.err
        top = cli("pagerank", path, *options, "--json", "--tolerance", "1e-12").json["top"]
        assert top[0][1] == pytest.approx(float(row["top_pagerank"]), abs=1e-8), path


def test_numbers_among_many_codes_are_text_by_design():
    def table(codes):
        rows = [f"{n},{n + 1}{'a' * (n < codes)}\n" for n in range(40)]
        return io.BytesIO("".join(["bus0,bus1\n", *rows]).encode())

    assert read(table(12))[1] == ""
    assert "is not an integer" in read(table(2))[1]


@pytest.mark.parametrize("title", ["", "Exported pairs\n\n", "Pairs, March\n\n"])
@pytest.mark.parametrize("rows", [3, 15, 60])
@pytest.mark.parametrize("mark", [";", "|", "\t"])
@pytest.mark.parametrize(("name", "amount"), [("Doe{}", "{},5"), ("Doe{}, J.", "{}")])
def test_commas_inside_fields_do_not_separate(name, amount, mark, rows, title, tmp_path):
    edges = [(name.format(n), name.format(n + 1)) for n in range(rows)]
    body = [[*edge, amount.format(n)] for n, edge in enumerate(edges)]
    lines = map(mark.join, [["From depot", "To depot", "Tonnes"], *body])
    (tmp_path / "pairs.csv").write_text(title + "\n".join(lines))
    assert read(tmp_path / "pairs.csv") == (edges, "")
