"""Tables in which the ends' names say little, and other columns look like a pair."""

import io
import random
import warnings

import pytest

import pcgraph
from support import edges_of

ROWS = 120
CELLS = {
    "row": lambda _, row: row + 1,
    "key": lambda draw, _: draw.randrange(10**6, 10**7),
    "port": lambda draw, _: draw.randrange(1024, 65536),
    "bank": lambda draw, _: draw.randrange(20),
    "few": lambda draw, _: draw.choice(["EUR", "USD", "GBP"]),
    "goals": lambda draw, _: draw.randrange(4),
    "date": lambda draw, _: f"2024-05-{draw.randrange(10, 29)}",
}


def table(layout, spell):
    """Return a CSV with the columns `name=kind`, where S and T are the ends, and its edges."""
    draw, columns = random.Random(1), [column.split("=") for column in layout.split()]
    edges = [(spell(draw.randrange(60)), spell(draw.randrange(60))) for _ in range(ROWS)]
    lines = [[name for name, _ in columns]]
    for row, edge in enumerate(edges):
        ends = dict(zip("ST", edge, strict=True))
        lines.append(
            [ends[kind] if kind in ends else CELLS[kind](draw, row) for _, kind in columns]
        )
    return io.BytesIO("\n".join(",".join(map(str, line)) for line in lines).encode()), edges


def names(number):
    return f"n{number}x"


def phones(number):
    return 447_700_900_000 + 7 * number


@pytest.mark.parametrize("spell", [names, phones])
@pytest.mark.parametrize(
    ("layout", "advice"),
    [
        ("day=date host=S peer=T src_port=port dst_port=port", None),
        ("tx=row holder=S payout=T from_currency=few to_currency=few", "from_currency,to_currency"),
        ("day=date hosts=S guests=T tore1=goals tore2=goals", None),
        ("pipe_id=row us_node=S ds_node=T", None),
        ("TripId=key UserId=key TakenKiosk=S LeftKiosk=T", None),
        ("a_party=S b_party=T start_cell_id=port end_cell_id=port", "start_cell_id,end_cell_id"),
    ],
)
def test_ids_that_recur_beat_names_that_pair_up_by_the_way(layout, advice, spell):
    source, edges = table(layout, spell)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert sorted(edges_of(source, weighted=False)) == sorted(edges)
    assert [advice in str(warning.message) for warning in caught] == [True] * bool(advice)


def test_a_few_places_with_paired_names_stay_the_ends_but_the_rival_is_named():
    source, _ = table("order=row vendor=S client=T ship_from=few ship_to=few", names)
    with pytest.warns(pcgraph.GraphWarning, match="columns='vendor,client'"):
        assert pcgraph.connected_components(source).ids.tolist() == ["EUR", "GBP", "USD"]


@pytest.mark.parametrize(
    ("layout", "advice"),
    [
        ("from_bank=bank account=S to_bank=bank account.1=T", "columns='account,account.1'"),
        ("ACTIONID=row USERID=S TARGETID=T", "columns='USERID,TARGETID'"),
        ("tconst=key billing=goals nconst=T", "columns='tconst,nconst'"),
        ("ltable_id=S rtable_id=T", "bipartite=True"),
    ],
)
def test_a_reading_that_may_be_wrong_is_never_silent(layout, advice):
    source, _ = table(layout, names if "tconst" in layout else int)
    with pytest.warns(pcgraph.GraphWarning, match=advice):
        pcgraph.connected_components(source)


def test_a_type_between_a_key_and_its_parent_is_passed_over():
    source, edges = table("Id=row PostTypeId=goals ParentId=T", lambda number: number + 1)
    assert edges_of(source, weighted=False) == [(n, to) for n, (_, to) in enumerate(edges, 1)]


def test_numbered_names_above_codes_are_a_header():
    source, edges = table("STITCH_1=S STITCH_2=T", names)
    assert edges_of(source) == edges


def test_flags_and_types_are_no_rivals_to_a_weight():
    source = io.BytesIO(b"from,to,transfer_type,is_member,duration_sec\nx,y,2,1,90")
    assert pcgraph.shortest_paths(source, "x")["y"] == 90


def test_ids_that_look_like_fractions_are_offered():
    source, _ = table("day=date paper=S cites=T", lambda number: f"1505.{28500 + number}")
    with pytest.raises(pcgraph.GraphFormatError, match="columns='paper,cites'"):
        pcgraph.read_graph(source)


def test_other_ids_are_no_weights_and_the_likeliest_weight_is_offered():
    assert pcgraph.shortest_paths(io.BytesIO(b"from,to,a_id,b_id\nx,y,7,8"), "x")["y"] == 1
    with pytest.raises(pcgraph.GraphFormatError, match="weight_column='trip_distance'"):
        pcgraph.shortest_paths(io.BytesIO(b"from,to,riders,trip_distance\nx,y,7,8"), "x")
