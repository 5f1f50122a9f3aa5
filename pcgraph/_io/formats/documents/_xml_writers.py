"""Write GraphML and GEXF. They are apart from the readers, which need none of these imports."""

from typing import IO

import numpy as np

from pcgraph._io.formats._writer import Edges, Writer
from pcgraph._io.formats.documents._writing import (
    SURROGATE,
    Cell,
    NodePart,
    Part,
    Syntax,
    attributes_of,
    ids_of,
    rendered,
    write_nodes,
)
from pcgraph._io.writer._quoting import XML, first_id_with
from pcgraph._io.writer._rows import Column, write_template
from pcgraph.core._types import Floats
from pcgraph.ids._column import IdColumn

_GRAPHML = Syntax("GraphML", XML, rb"[\0-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]|" + SURROGATE)
_GEXF = _GRAPHML._replace(name="GEXF")
_PROLOG = b'<?xml version="1.0" encoding="UTF-8"?>\n'


def _write_graphml(stream: IO[bytes], edges: Edges, threads: int) -> None:
    ids = _GRAPHML.spell_ids(edges, threads)
    if first_id_with(originals := ids_of(edges), b"&") is not None:
        # igraph garbles an ampersand in an `id`, but not in data, and calls vertices by `name`.
        edges = edges._replace(attributes={"name": originals, **edges.attributes})
    stream.write(_PROLOG + b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
    key = b'  <key id="%b" for="%b" attr.name="%b" attr.type="%b"/>\n'
    cells = []
    for number, attribute in enumerate(attributes_of(edges, _GRAPHML)):
        name = _GRAPHML.spell_name(attribute.name)
        stream.write(key % (b"v%d" % number, b"node", name, attribute.kind.encode()))
        cells.append(Cell(b'<data key="v%d">' % number, attribute, b"</data>"))
    if edges.weights:
        stream.write(key % (b"weight", b"edge", b"weight", b"double"))
    stream.write(b'  <graph edgedefault="%b">\n' % _direction_of(edges))
    rest: list[NodePart] = [b'">', *cells, b"</node>\n"] if cells else [b'"/>\n']
    write_nodes(stream, [b'    <node id="', ids, *rest], len(ids), threads)
    names = Column(ids)
    for src, dst, weights in edges.blocks:
        ends: list[Part] = [b'    <edge source="', Column(names, src)]
        ends += [b'" target="', Column(names, dst)]
        ending: list[Part] = [b'"/>\n']
        if weights is not None:
            reals = _reals(weights, b"Infinity", threads)  # GraphML's types are Java's.
            ending = [b'"><data key="weight">', reals, b"</data></edge>\n"]
        write_template(stream, [*ends, *ending], threads)
    stream.write(b"  </graph>\n</graphml>\n")


def _write_gexf(stream: IO[bytes], edges: Edges, threads: int) -> None:
    """Write version 1.2, which both Gephi and NetworkX read."""
    ids = _GEXF.spell_ids(edges, threads)
    stream.write(_PROLOG + b'<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n')
    stream.write(b'  <graph defaultedgetype="%b">\n' % _direction_of(edges))
    label: list[NodePart] = [b' label="', ids, b'"']
    cells, declarations = list[NodePart](), b""
    for number, attribute in enumerate(attributes_of(edges, _GEXF)):
        if (attribute.name, attribute.kind) == ("label", "string"):
            label = [Cell(b' label="', attribute, b'"')]
            continue
        declared = number, _GEXF.spell_name(attribute.name), attribute.kind.encode()
        declarations += b'      <attribute id="%d" title="%b" type="%b"/>\n' % declared
        cells.append(Cell(b'<attvalue for="%d" value="' % number, attribute, b'"/>'))
    if cells:
        stream.write(b'    <attributes class="node">\n%b    </attributes>\n' % declarations)
    stream.write(b"    <nodes>\n")
    cells = [b"><attvalues>", *cells, b"</attvalues></node>\n"] if cells else [b"/>\n"]
    write_nodes(stream, [b'      <node id="', ids, b'"', *label, *cells], len(ids), threads)
    stream.write(b"    </nodes>\n    <edges>\n")
    names, written = Column(ids), 0
    for src, dst, weights in edges.blocks:
        parts: list[Part] = [b'      <edge id="', np.arange(written, written + len(src))]
        parts += [b'" source="', Column(names, src), b'" target="', Column(names, dst)]
        if weights is not None:
            parts += [b'" weight="', _reals(weights, b"INF", threads)]  # As XML Schema has it.
        write_template(stream, [*parts, b'"/>\n'], threads)
        written += len(src)
    stream.write(b"    </edges>\n  </graph>\n</gexf>\n")


def _direction_of(edges: Edges) -> bytes:
    return b"directed" if edges.directed else b"undirected"


def _reals(values: Floats, infinity: bytes, threads: int) -> IdColumn:
    """Neither format knows C's `inf` and `nan`."""

    def respell(text: bytes) -> bytes:
        return text.replace(b"inf", infinity).replace(b"nan", b"NaN")

    return values if np.isfinite(values).all() else rendered([values], threads, respell)


GRAPHML = Writer(
    "graphml", _write_graphml, first_id=None, undirected="any", attributes=_GRAPHML.name_for
)
GEXF = Writer("gexf", _write_gexf, first_id=None, undirected="any", attributes=_GEXF.name_for)
