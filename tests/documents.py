"""One small graph in each document format. The fuzzer starts from these too."""

import io

# Every sample holds these arcs, and the lone vertex "d".
ARCS = [("a", "b", 1.5), ("b", "c", 2.0), ("c", "a", 4.0)]

SAMPLES = {
    "graphml": b"""<?xml version="1.0" encoding="UTF-8"?>
<!-- A comment -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="k0" for="node" attr.name="colour" attr.type="string"/>
  <key id="k1" for="edge" attr.name="weight" attr.type="double"><default>2</default></key>
  <graph edgedefault="directed">
    <node id="a"><data key="k0"><![CDATA[<red>]]></data></node>
    <node id="b"><graph><node id="d"/></graph></node><node id="c"/>
    <edge source="a" target="b"><data key="k1">1.5</data></edge>
    <edge source="&#98;" target="c" directed="true"/>
    <edge source="c" target="a"><data key="k1"> 4e0 </data></edge>
  </graph>
</graphml>
""",
    "gexf": b"""<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://gexf.net/1.3" version="1.3">
  <graph defaultedgetype="directed">
    <attributes class="edge"><attribute id="0" title="weight" type="float"/></attributes>
    <nodes><node id="a" label="A"/><node id="b"/><node id="c"/><node id="d"/></nodes>
    <edges>
      <edge source="a" target="b" weight="1.5"/>
      <edge source="b" target="c" type="directed" weight="2"/>
      <edge source="c" target="a"><attvalues><attvalue for="0" value="4"/></attvalues></edge>
    </edges>
  </graph>
</gexf>
""",
    "gml": b"""Creator "a test"
# A comment
graph [
  directed 1
  node [ id 1 label "a" graphics [ x 1.0 fill "#FF0000" ] ]
  node [ id 2 label "&#98;" ] node [ id 3 label "c" ] node [ id 4 label "d" ]
  edge [ source 1 target 2 value 1.5 ]
  edge [ source 2 target 3 value 2 label "x ] y" ]
  edge [ source 3 target 1 value 4.0E0 ]
]
""",
    "dot": b"""/* A comment */
strict digraph "a name" {
  rankdir=LR; edge [weight=2]
  a [label=<<b>A</b>>]; d
  a:port:ne -> "b" [weight=1.5, color="r" + "ed"]
  subgraph cluster { b } -> { c }  // Another
  c -> a [weight="4e0"]
}
""",
    "json": b"""{"directed": true, "graph": {"name": "a [name]"},
"nodes": [{"id": "a", "group": [1, {"x": null}]}, {"id": "\\u0062"}, {"id": "c"}, {"id": "d"}],
"links": [
  {"source": "a", "target": "b", "value": 1.5},
  {"source": "b", "target": "c", "value": 2},
  {"source": "c", "target": "a", "value": 4e0}
]}
""",
}


def workbook(**sheets):
    """Return an xlsx file whose sheets have these rows."""
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()
