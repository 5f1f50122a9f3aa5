import io

import pytest

import pcgraph
from pcgraph import GraphFormatError, GraphWarning
from pcgraph._io.formats.documents._elements import Elements
from pcgraph._io.formats.documents._expat import parse_blocks
from support import arcs_of, edges_of

# Most of these documents list few of their nodes.
pytestmark = pytest.mark.filterwarnings("ignore:.*not declared as a node")


def read(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return pcgraph.read_graph(io.BytesIO(data), **options)


def graphml(body, keys="", default="directed"):
    return f'<graphml>{keys}<graph edgedefault="{default}">\n{body}</graph></graphml>'


def key(key, name, kind="edge"):
    return f'<key id="{key}" for="{kind}" attr.name="{name}"/>'


def edge(source, target, **data):
    inside = "".join(f'<data key="{key}">{value}</data>' for key, value in data.items())
    return f'<edge source="{source}" target="{target}">{inside}</edge>\n'


def test_each_edge_may_have_its_own_direction():
    body = '<edge source="1" target="2"/><edge source="2" target="3" directed="true"/>'
    graph = read(graphml(body, default="undirected"))
    assert (arcs_of(graph), graph.directed) == ([(1, 2, 1), (2, 1, 1), (2, 3, 1)], True)


def test_nested_graph_has_its_own_default_and_its_group_is_a_vertex():
    group = f'<node id="9"><graph edgedefault="undirected">{edge(1, 2)}</graph></node>'
    graph = read(graphml(group + edge(2, 3)))
    assert graph.ids.tolist() == [1, 2, 3, 9]
    assert arcs_of(graph) == [(1, 2, 1), (2, 1, 1), (2, 3, 1)]


def test_elements_inside_data_are_not_part_of_the_graph():
    body = '<node id="a"><data key="x"><node id="b"/><edge source="a" target="b"/></data></node>'
    assert read(graphml(body)).ids.tolist() == ["a"]


def test_elements_may_have_a_prefix():
    text = '<g:graphml xmlns:g="x"><g:graph><g:edge source="a" target="b"/></g:graph></g:graphml>'
    assert read(text).ids.tolist() == ["a", "b"]


def test_weight_is_found_by_name_or_chosen():
    keys = key("d0", "weight", "node") + key("d1", "length") + key("d2", "travel_time")
    text = graphml(edge(1, 2, d1=5, d2=7), keys)
    assert arcs_of(read(text)) == [(1, 2, 5)]
    assert arcs_of(read(text, weight_column="travel_time")) == [(1, 2, 7)]


def test_several_likely_weights_must_be_chosen_between():
    text = graphml(edge(1, 2, a=5, b=7), key("a", "length") + key("b", "cost"))
    with pytest.raises(GraphFormatError, match=r'"length", "cost".*weight_column'):
        read(text, weighted=True)


def test_one_weight_may_have_a_key_for_each_type():
    text = graphml(edge(1, 2, a=5) + edge(2, 3, b=0.5), key("a", "weight") + key("b", "weight"))
    assert arcs_of(read(text)) == [(1, 2, 5), (2, 3, 0.5)]


@pytest.mark.parametrize(("data", "cause"), [({}, "missing"), ({"w": "heavy"}, '"heavy"')])
@pytest.mark.parametrize("window", [16, 1 << 20])
def test_bad_weight_stops_only_a_job_that_uses_weights(data, cause, window, save, cut_into):
    cut_into(window, 16)
    path = save(graphml(edge(1, 2, w=5) + edge(2, 3, **data), key("w", "weight")))
    assert pcgraph.pagerank(path).scores.shape == (3,)
    with pytest.raises(GraphFormatError, match=f"line 3: .*{cause}"):
        pcgraph.shortest_paths(path, 1)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("<node/>", "no id"),
        ('<node id=""/>', "empty"),
        ('<edge source="a"/>', "no target"),
        ('<edge source="a" target="b" directed="maybe"/>', "true or false"),
        ("<hyperedge/>", "hyperedge"),
        ('<locator href="other.graphml"/>', "never opened"),
        ('<node id="a&b"/>', "damaged"),
        ('<node id="a"></edge>', "mismatched tag"),
        ('<node id="&name;"/>', "undefined entity"),
    ],
)
def test_fault_is_named_with_its_line(body, cause):
    with pytest.raises(GraphFormatError, match=f"line 4: .*{cause}"):
        read("<?xml version='1.0'?>\n<!-- -->\n" + graphml(body))


@pytest.mark.parametrize(
    "declaration",
    ['<!ENTITY a "aaaa">', '<!ENTITY a SYSTEM "secret.txt">', '<!ENTITY % a SYSTEM "secret.txt">'],
)
def test_entity_is_refused_before_it_is_used(declaration):
    with pytest.raises(GraphFormatError, match=r'line 2: .*entity "a"'):
        read(f"<!DOCTYPE graphml [\n{declaration}]>" + graphml('<node id="&a;"/>'))


def test_outside_dtd_is_not_opened(save):
    dtd = save('<!ENTITY a "text">', "graphml.dtd")
    prolog = f'<!DOCTYPE graphml SYSTEM "{dtd}">'
    assert read(prolog + graphml('<node id="a"/>')).num_vertices == 1
    with pytest.raises(GraphFormatError, match="undefined entity"):
        read(prolog + graphml('<node id="&a;"/>'))


def test_declared_encoding_is_obeyed():
    text = graphml('<node id="Zoë"/>')
    prolog = '<?xml version="1.0" encoding="ISO-8859-1"?>'
    assert read((prolog + text).encode("latin-1")).ids.tolist() == ["Zoë"]
    assert read(text.encode("latin-1"), encoding="latin-1").ids.tolist() == ["Zoë"]
    with pytest.raises(GraphFormatError, match="encoding"):
        read(text.encode("latin-1"))


def test_second_graph_is_left_with_a_warning():
    with pytest.warns(GraphWarning, match="several graphs"):
        graph = read(f"<graphml><graph>{edge(1, 2)}</graph><graph>{edge(3, 4)}</graph></graphml>")
    assert graph.ids.tolist() == [1, 2]


@pytest.mark.parametrize(
    "odd",
    [
        "",
        "<!--" + edge(7, 8, w=1) * 40 + "-->",
        '<node id="1"><data key="x">' + edge(7, 8, w=1) * 40 + "</data></node>",
        '<node id="1"><data key="x"><![CDATA[' + edge(7, 8, w=1) * 40 + "]]></data></node>",
        "<![CDATA[" + edge(7, 8, w=1) * 40 + "]]>",
    ],
    ids=["plain", "comment", "data", "cdata in data", "cdata"],
)
def test_threads_take_only_true_edges_with_their_own_graphs_direction(odd, threads, cut_into):
    cut_into(300, 16)
    path = "".join(edge(n, n + 1, w=n) for n in range(100, 160))
    group = f'<node id="1"><graph edgedefault="undirected">{edge(2, 3, w=5) * 40}</graph></node>'
    graph = read(graphml(path + odd + group + path, key("w", "weight")), threads=threads)
    expected = [(n, n + 1, n) for n in range(100, 160)] * 2 + [(2, 3, 5), (3, 2, 5)] * 40
    assert arcs_of(graph) == sorted(expected)


@pytest.mark.parametrize("fault", [edge(1, 2, w=-1), edge(1, 2), edge(1, "", w=1), "</node>"])
def test_line_is_right_after_chunks_that_threads_parsed(fault, threads, cut_into, save):
    cut_into(300, 16)
    edges = edge(1, 2, w=1) * 200
    path = save(graphml(edges + fault + edges, key("w", "weight")).replace("\n", "\r\n"))
    with pytest.raises(GraphFormatError, match="line 202: "):
        pcgraph.shortest_paths(path, 1, threads=threads)


def test_threads_parse_most_of_a_plain_body():
    elements = Elements("plain", b"", 1)
    data = graphml(edge(1, 2) * 1000).encode()
    blocks = (data[start : start + 1000] for start in range(0, len(data), 1000))
    apart = [x for x in parse_blocks(elements, blocks, threads=2) if x is not elements]
    assert sum(len(found.take_records(of_edges=True)[0]) for found in apart) > 900


def gexf(body, graph=""):
    return f"<gexf><graph {graph}><edges>{body}</edges></graph></gexf>"


def test_gexf_is_undirected_and_unweighted_unless_it_says():
    graph = read(gexf('<edge source="1" target="2"/>'))
    assert (graph.directed, graph.weighted) == (False, False)


@pytest.mark.parametrize("window", [16, 1 << 20])
def test_gexf_edge_weighs_one_unless_it_says(window, cut_into):
    cut_into(window, 16)
    body = '<edge source="1" target="2"/><edge source="2" target="3" type="mutual" weight="4"/>'
    graph = read(gexf(body, 'defaultedgetype="directed"'))
    assert arcs_of(graph) == [(1, 2, 1), (2, 3, 4), (3, 2, 4)]
    assert not read(gexf('<edge source="1" target="2"/>' * 9)).weighted


@pytest.mark.parametrize("times", ['start="1"/>', '><spells><spell end="2"/></spells></edge>'])
def test_gexf_times_are_ignored_with_a_warning(times):
    with pytest.warns(GraphWarning, match="times are ignored"):
        assert read(gexf(f'<edge source="1" target="2" {times}')).num_vertices == 2


def test_order_of_a_mixed_graphs_edges_does_not_depend_on_the_window(cut_into):
    body = "".join(f'<edge source="{n}" target="9" directed="{n % 2}"/>' for n in range(6))
    whole = edges_of(io.BytesIO(graphml(body).encode()))
    cut_into(16, 16)
    assert edges_of(io.BytesIO(graphml(body).encode())) == whole
