"""Tables as people save them."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcgraph
from pcgraph import GraphFormatError, GraphWarning
from support import edges_of

AB = [("a", "b"), ("b", "c")]
ONE_TWO = [(1, 2), (2, 3)]
NULLS = ("n/a", "-", "?", "(null)", "[NULL]", "<null>", "(blank)", "#NV", "#VALUE!", "NaT")


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("a|b\nb|c", AB),
        ("a\tb\rb\tc\r", AB),
        ("a,b\r\r\nb,c\r\r\n", AB),
        ("sep=;\na;b\nb;c", AB),
        ("Target,Source\nb,a\nc,b", AB),
        (":START_ID(P),:TYPE,:END_ID(P)\na,KNOWS,b\nb,KNOWS,c", AB),
        ("My graph\nExported today, by me\n\nfrom,to\na,b\n,\nb,c", AB),
        ("My graph,,\n,,\nfrom,to,\na,b,\nb,c,", AB),
        ("src,dst\na,b\n\ufeffsrc,dst\nb,c", AB),
        ("src,dst\na,b\nsrc,dst\nb,c", AB),
        ('"from","to"\n"1","a","b"\n"2","b","c"', AB),
        ('"","x","y"\n"1","a","b"\n"2","b","c"', AB),
        ("#source,target\na,b\nb,c", AB),
        ("a b # why\n# so\n// and\nb c", AB),
        ("a,\u00a0b \nb , c", AB),
        ("left right\n1 2\n2 3", ONE_TWO),
        ("Two words\nleft right\n1 2\n2 3", ONE_TWO),
        ("id,left,right\n7,1,2\n8,2,3", ONE_TWO),
        ("1, 2\n2, 3", ONE_TWO),
        ("1\t\t2\n2\t\t3", ONE_TWO),
        ("1\t2\n2 3", ONE_TWO),
        ("1\t2\n" * 200 + "2 3", [(1, 2)] * 200 + [(2, 3)]),
        ("#1 5\n1 2\n%7 8\n2 3", ONE_TWO),
        ("1 2 {}\n2 3 {'a': 1, 'b': 2}", ONE_TWO),
        ("1,2,{'a': 1, 'b': 2}\n2,3,{}", ONE_TWO),
        ("1 2 0,5\n2 3 1,5", ONE_TWO),
        ("1,2,2020-01-01 10:00\n2,3,2020-01-02 11:00", ONE_TWO),
        ("1 2 a,b\n2 3 c,d", ONE_TWO),
        ("1,2,n/a\n2,3,4", ONE_TWO),
        (
            "New York\tLos Angeles\nOslo\tNew York",
            [("New York", "Los Angeles"), ("Oslo", "New York")],
        ),
        ("Paris, TX;Oslo\nOslo;Rome", [("Paris, TX", "Oslo"), ("Oslo", "Rome")]),
        ('"New York" Oslo\nOslo "a, b"', [("New York", "Oslo"), ("Oslo", "a, b")]),
        ('a,5" disk\n5" disk,b', [("a", '5" disk'), ('5" disk', "b")]),
        ("a #b\n#b %C3\n# note here", [("a", "#b"), ("#b", "%C3")]),
        ('source,target\n"a\rb\r\r",c\n', [("a\rb\r\r", "c")]),
        ("column_0,column_1\na,b\nb,c", AB),
        ('"x" "y"\n"1" "a" "b"\n"2" "b" "c"', AB),
        ("start,end,from,to,w\nx,y,1,2,1\nx,y,2,3,1", ONE_TWO),
        ("source_id,source_name,target_name,target_id\n1,a,b,2\n2,b,c,3", ONE_TWO),
        ("subject,sender,receiver\nhi,a,b\nho,b,c", AB),
        ('"x" "y"\n1 a b\n2 b c,d\n3 c,d a', [("a", "b"), ("b", "c,d"), ("c,d", "a")]),
        ("weight,x,y\n5,1,2", [(1, 2)]),
        ("src dst\n1 2 {}\n2 3 {}", ONE_TWO),
        ("# source target weight\n1 2 5\n2 3 5", ONE_TWO),
        ("1 a\n2 b\n1 2", [("1", "a"), ("2", "b"), ("1", "2")]),
        ("x,y a\na b\nb x,y", [("x,y", "a"), ("a", "b"), ("b", "x,y")]),
        pytest.param("#x,y\n" * 300 + "1,2\n2,3", ONE_TWO, id="many marked rows"),
        pytest.param("# x y\n" * 12_000 + "from,to\n1,2\n2,3", ONE_TWO, id="long comments"),
        ("follower,followee\na,b\nb,c", AB),
        ("cited,citing\n2,1\n3,2", ONE_TWO),
        ("id,parent,name\n1,2,x\n2,3,y", ONE_TWO),
        ("row,x,y\n0,a,b\n1,b,c\n2,c,a", [*AB, ("c", "a")]),
        ("0,a,b\n1,b,c\n2,c,a", [*AB, ("c", "a")]),
        ("1 -> 2\n2 -> 3", ONE_TWO),
        ("1::2::5\n2::3::4", ONE_TWO),
        ("std::a,std::b", [("std::a", "std::b")]),
        ("::1 fe80::2", [("::1", "fe80::2")]),
        ("# Links\n\n| who | whom |\n|:--|--:|\n| a | b |\n| b | c |", AB),
        ("x | y\n--+--\n1 | 2\n2 | 3", ONE_TWO),
        ('from,to\n"a \\"x\\"",b', [('a "x"', "b")]),
        ('from\tto\n"a" x\t"b"', [('"a" x', '"b"')]),
        ("n1,n2\nn3,n4", [("n1", "n2"), ("n3", "n4")]),
        ("doc_1,doc_2\ndoc_3,doc_4", [("doc_1", "doc_2"), ("doc_3", "doc_4")]),
        ("1,01\n2,02\n3,10", [("1", "01"), ("2", "02"), ("3", "10")]),
        ("a,b # c\nb,c", [("a", "b # c"), ("b", "c")]),
        (" who | whom\n-----+------\n a   | b\n b   | c\n(2 rows)\n\n", AB),
        ("src|dst\na|b\nb|c\n(2 rows)", AB),
        ("who,whom\n---,----\na,b\nb,c\n\n(2 rows affected)\r\n", AB),
        ("who   whom\n----- -----\n1     2\n2     3\n(2 rows)", ONE_TWO),
        pytest.param("1 2\n" * 5000 + "(5000 rows)", [(1, 2)] * 5000, id="late footer"),
        ("from,to\n(2 rows),b\nb,(1 row)", [("(2 rows)", "b"), ("b", "(1 row)")]),
        ("channel,user\n#x,ann\n#y,bo", [("#x", "ann"), ("#y", "bo")]),
        ("package,depends_on\na,b\nb,c", AB),
        ("0,1,2\na,b,2\nb,c,1", AB),
        ("Doe, J;Roe, R\nRoe, R;Poe, E", [("Doe, J", "Roe, R"), ("Roe, R", "Poe, E")]),
        ("from,to\n# a,c\na,b\nb,c", AB),
        ("id,parent\n1,0\n2,0\n0,3", [(1, 0), (2, 0), (0, 3)]),
        ("from,to,length\na,b,1.200\nb,c,950.000", AB),
    ],
)
def test_an_ordinary_table_needs_no_option(text, edges, kernel):
    assert edges_of(io.BytesIO(text.encode())) == edges


@pytest.mark.parametrize("padded", [" b", "b ", "\u00a0b", "b\u00a0"])
def test_padding_is_trimmed_deep_in_a_table_of_text(padded, kernel):
    text = "from,to\n" + "a,b\n" * 5000 + f"a,{padded}\n" + "a,b\n" * 5000
    assert pcgraph.read_graph(io.BytesIO(text.encode())).ids.tolist() == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("node1,node2\nnode2,node3", "g.csv", "pass header=False"),
        ("tick,tock\na,b\nb,c", "g.csv", "pass header=True"),
        ("0 1 0\n1 0 1\n0 1 0", "g.txt", "input_format='matrix'"),
        ("New Ash Old Mill {}\nNew Quay Long Ford {}", "g.txt", "names hold blanks"),
        ("from,to,oneway\n1,2,False\n2,3,True", "g.csv", "undirected=True"),
        ("user_1,user_2\nuser_3,user_4", "g.csv", "pass header=False"),
        ("x 1\n2 3", "g.txt", "pass header=False"),
        ("#a #b\nc d", "g.txt", "If it is a comment"),
        ("a b\nc d\ne f\n1 2\n2 3", "g.txt", '"a b" was skipped as a title'),
        ("a b\n\nfrom to\nb c", "g.txt", '"a b" was skipped as a title'),
        ("from,to\na,b,c\nb,c,d", "g.csv", "R's row names.*columns='1,2,3'"),
        ("from,cost\na,1\nb,2", "g.csv", 'from "from" to "cost"'),
        ("# weight source target\n5 1 2", "g.txt", "columns='2,3,1'"),
        ("# src,dst,time,weight\n1,2,99,3", "g.txt", "columns='1,2,4'"),
        ("a likes b\nb hates c", "g.txt", "columns='1,3'"),
        ("(1, 2)\n(2, 3)", "g.txt", "with its punctuation"),
        ("1: 2 3\n2: 1 3", "g.txt", "input_format='adjlist'"),
        (("1 " * 30 + "\n") * 2, "g.txt", "transpose"),
        ("from,to\n1,NA\n2,3", "g.csv", 'line 2: the id "NA" is not an integer'),
        ("from,to\n(id),(id)\n1,2\n2,3", "g.csv", "line 2: .* is not an integer"),
        ("src,dst,time\n1,2,5", "g.csv", '"time" is the only other numeric column'),
        ("from,to,km\na,b,10\nb,c,tbd", "g.csv", '"km" was not taken.*"tbd" is not a plain'),
        ("from,to,amount\na,b,$3.50\nb,c,$2", "g.csv", '"amount" was not taken as the weight'),
        ("from;to;length\na;b;1.200\nb;c;950", "g.csv", "read as 1.2, .* may set off thousands"),
        ("from,to\na,b\n% growth,a", "g.csv", "skipped as a comment.*quote its first field"),
        ("from,to\na,# sold\n# sold,a", "g.csv", "skipped as a comment"),
        ("from,to,length\nplace,place,km\na,b,1\nb,c,2", "g.csv", "If it gives units"),
        ('from,to\na@x.org,"b@x.org; c@x.org"', "g.csv", "looks like a list"),
        ("from,to\na,\"['b', 'c']\"\nb,c", "g.csv", "looks like a list"),
        ("id,name,parent_id\n1,x,0\n2,y,0\n3,z,1", "g.csv", "missing='0'"),
        ('from,to\na,b\n"b ",c', "g.csv", '"b" and "b " differ only in the blanks'),
        ('from,to\na," b"\n"b ",c', "g.csv", '" b" and "b " differ only in the blanks'),
        ('[{"from": "a", "to": "b"}, {"from": "b\\t", "to": "c"}]', "g.json", "in the blanks"),
        *((f"from,to\na,b\nb,{word}", "g.csv", "joins all the rows") for word in NULLS),
    ],
)
def test_a_guess_is_a_warning(text, name, words, save):
    with pytest.warns(GraphWarning, match=words):
        pcgraph.read_graph(save(text, name))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "options", "ids"),
    [
        ('from,to\n"a ","b "\n"b ",c', {}, ["a ", "b ", "c"]),
        ('from,to\na,b\n"b ",c', {"ids": "text"}, ["a", "b", "b ", "c"]),
    ],
)
def test_padding_that_is_even_or_meant_is_kept_in_silence(text, options, ids, save):
    assert pcgraph.read_graph(save(text, "g.csv"), **options).ids.tolist() == ids


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to\na,b\nSmith, J,c", "line 3: .* 3 fields, but the header has 2"),
        ("# note\n5\n1 2\n2 3", 'line 2: an id is missing from the row "5". If it is a title'),
        ("My graph,,\n1,2,5\n2,3,6", "line 1: .* If it is a title"),
        ("1 2\n3 4 5", "line 2: .*adjlist.*columns="),
        ("1\t2\t3\n4\t\t5\n6\t7\t8", "line 2: an id is empty"),
        ('a,b\nc,"d\ne,f', "line 2: the quote .* is never closed"),
        ('a,b\nc,"d"e', "line 2: text follows the closing quote"),
        ("1 2\n" * 400 + "3 \0\0", "line 401: found a NUL byte"),
    ],
)
def test_a_broken_row_is_refused_with_its_line(text, words):
    with pytest.raises(GraphFormatError, match=words):
        edges_of(io.BytesIO(text.encode()))


def test_columns_are_chosen_by_name_or_position():
    text = b"when,who,whom,km\nx,a,b,1\ny,b,c,2\n"
    expected = [("b", "a", 1), ("c", "b", 2)]
    assert edges_of(io.BytesIO(text), True, columns="WHOM,who,km") == expected
    assert edges_of(io.BytesIO(text), True, columns=[3, 2, 4]) == expected
    with pytest.raises(GraphFormatError, match=r'no column "whose".*"whom"'):
        edges_of(io.BytesIO(text), columns="who,whose")


@pytest.mark.parametrize("header", ["3", "4\n2", "3 2", "Title", "Title\nx y"])
def test_the_header_option_never_takes_an_edge_below_a_count(header):
    assert edges_of(io.BytesIO(f"{header}\n1 2\n2 3".encode()), header=True) == ONE_TWO


@pytest.mark.parametrize(
    "options", [{"delimiter": 5}, {"delimiter": ";;"}, {"columns": 5}, {"header": "no"}]
)
def test_a_senseless_option_is_refused_by_name(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        edges_of(io.BytesIO(b"1 2"), **options)


@pytest.mark.parametrize(
    ("text", "extra"),
    [
        ("Smith, J\nLee, M", ["Lee, M", "Smith, J"]),
        ("Id,Label\nc,Carol", ["c"]),
        ("label,id\nCarol,c", ["c"]),
        (",0\n0,c\n1,d", ["c", "d"]),
        ("personId:ID(P),name\nc,Carol", ["c"]),
        ("c\tCarol, Ms", ["c"]),
        ("7 0.5\n8 0.25", ["7", "8"]),
    ],
)
def test_a_list_of_vertices_gives_its_ids(text, extra, save):
    graph = pcgraph.read_graph(save("a b"), vertices=save(text, "vertices.txt"))
    assert graph.ids.tolist() == sorted(["a", "b", *extra])


def test_later_parts_follow_the_first_parts_header(save):
    assert edges_of([save("to,from\n2,1", "a"), save("3,2", "b")]) == ONE_TWO


def test_gephi_rows_may_be_undirected():
    text = b"Source,Target,Type\n1,2,Undirected\n2,3,Directed\n"
    assert edges_of(io.BytesIO(text)) == [(1, 2), (2, 1), (2, 3)]
    assert edges_of(io.BytesIO(text.replace(b",Directed", b",Mixed"))) == [(1, 2), (2, 1), (2, 3)]
    assert pcgraph.read_graph(io.BytesIO(text)).directed
    assert not pcgraph.read_graph(io.BytesIO(text.replace(b",Dir", b",Undir"))).directed


ids = st.text(" ab1,;\t|\"\n\r#%{'é", min_size=1, max_size=6)


@settings(max_examples=30)
@given(
    edges=st.lists(st.tuples(ids, ids), min_size=1, max_size=30),
    delimiter=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n"]),
    sizes=st.sampled_from([(1 << 20, 1 << 14), (200, 7), (9, 1)]),
)
def test_quoted_fields_are_exact_across_any_boundary(
    edges, delimiter, line_end, sizes, threads, cut_into
):
    cut_into(*sizes)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=csv.QUOTE_ALL)
    writer.writerows([("source", "target"), *edges])
    assert edges_of(io.BytesIO(text.getvalue().encode()), ids="text", threads=threads) == edges


@pytest.mark.parametrize("sizes", [(1 << 20, 1 << 14), (40, 7), (9, 1)])
def test_a_marked_row_whose_quote_runs_on_is_a_row_wherever_the_cuts_are(sizes, cut_into):
    cut_into(*sizes)
    start = b"from,to\na,b\n"
    assert edges_of(io.BytesIO(start + b'#c,"d\ne"\nf,g'))[1:] == [("#c", "d\ne"), ("f", "g")]
    with pytest.raises(GraphFormatError, match="line 3: text follows the closing quote"):
        edges_of(io.BytesIO(start + b'%c,"d\ne,f\ng,"h\n'))


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "#DIV/0!", "#NAME?"])
def test_a_spreadsheet_error_in_place_of_an_id_is_not_a_comment(cell):
    with pytest.warns(GraphWarning, match=r"line 3: the id .* is not an integer"):
        assert edges_of(io.BytesIO(f"from,to\n1,2\n{cell},3\n".encode()))[1] == (cell, "3")
