"""Formats that are not read are refused by name, with a way to convert them."""

import json

import pytest

import pcgraph
from pcgraph import GraphFormatError

LINE = {"geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}, "type": "Feature"}
CRS = {"type": "name", "properties": {"name": "EPSG:4326"}}


@pytest.mark.parametrize(
    ("text", "called", "way"),
    [
        ("H\tVN:Z:1.0\nS\t1\tACGT\nS\t2\tTTGA\nL\t1\t+\t2\t-\t0M\n", "GFA", "awk"),
        ("# assembled\nS\tutg1\t*\tLN:i:40\nS\tutg2\t*\tLN:i:9\n", "GFA", "awk"),
        ("S\t1\tACGT\nS\t2\tTT\nL\t1\t+\t2\t-\t*\n", "GFA", "awk"),
        ("L\t1\t+\t2\t-\t4M\nL\t2\t+\t3\t-\t4M\n", "GFA", "awk"),
        ("format-version: 1.2\n\n[Term]\nid: X:1\nname: one\n", "OBO", "obonet"),
        ("[Term]\nid: X:1\n\n[Term]\nid: X:2\nis_a: X:1\n", "OBO", "obonet"),
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON", "ogr2ogr"),
        (json.dumps({"crs": CRS, "features": [LINE] * 99}, indent=1), "GeoJSON", "ogr2ogr"),
        ('[{"numberVerification": [{"longNumber": 2}]}, {"nodes": []}]', "CX", "Cytoscape"),
        ('[\n{"hasFragments": false, "CXVersion": "2.0"},\n{"edges": []}]', "CX", "Cytoscape"),
        (
            "%CASE2\nfunction mpc = case2\nmpc.branch = [\n\t1\t2\t0.1;\n];\n",
            "MATPOWER",
            "loadcase",
        ),
        ("% A graph\nA = [0 1 0;\n1 0 1;\n0 1 0];\n", "MATLAB", "writematrix"),
        ("MATLAB 5.0 MAT-file, Platform: GLNXA64\0\0\1IM\x0f\0\0", "MATLAB", "loadmat"),
        (">>graph6<<A_\n", "graph6", "networkx"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"columns": "1,2"}])
def test_format_is_refused_with_a_way_to_convert_it(text, called, way, options, save):
    with pytest.raises(GraphFormatError, match=f"this is .*{called}.*does not read. .*{way}"):
        pcgraph.read_graph(save(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        "S\tL\nL\tH\n",
        "S\tA\t1\nL\tC\t2\n",
        "function caller\nmain function\n",
        '{"nodes": [{"id": 1, "type": "FeatureCollection"}], "links": [[1, 1], [1, 1]]}',
    ],
)
def test_graph_that_only_starts_like_one_is_read(text, save):
    assert pcgraph.read_graph(save(text), header=None if "{" in text else False).num_edges == 2


def test_hives_separator_is_no_sign_of_a_binary_file(save):
    path = save("".join(f"{n}\1{n + 1}\n" for n in range(300)))
    assert pcgraph.read_graph(path).num_edges == 300
