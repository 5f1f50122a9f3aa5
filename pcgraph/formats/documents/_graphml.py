"""GraphML: keys that declare attributes, and a graph of nodes and edges, which may nest."""

from typing import IO

from pcgraph.core._text import quote
from pcgraph.formats._format import Head
from pcgraph.formats._writer import Edges, Writer
from pcgraph.formats.documents._xml import XmlDocument

_TRUE, _FALSE = (b"true", b"1"), (b"false", b"0")


class GraphMl(XmlDocument):
    summary = "GraphML"
    root_name = "graphml"

    @staticmethod
    def matches(head: Head) -> bool:
        return GraphMl.has_root(head)

    def set_handlers(self) -> None:
        self.elements.on_start = {
            b"key": self._start_key,
            b"graph": self._start_graph,
            b"hyperedge": self._refuse_hyperedge,
            b"locator": self._refuse_locator,
        }
        self.elements.on_text = {b"default": self.declare_default}
        self.elements.direction_attribute = b"directed"
        self.elements.directed_words, self.elements.undirected_words = _TRUE, _FALSE
        self.elements.direction_of = self._is_undirected

    def weight_name(self) -> str | None:
        name = self.choose_weight(dict.fromkeys(self.key_names.values()))
        return None if self.weight_problem else name or self.asked_weight or "weight"

    def _start_key(self, key: dict[str, str]) -> None:
        is_for_edges = key.get("for", "all") in ("edge", "all") and "yfiles.type" not in key
        name = key.get("attr.name") or key.get("id", "")
        self.declare_key(key.get("id") if is_for_edges else None, name)

    def _start_graph(self, graph: dict[str, str]) -> None:
        inherited = "undirected" if self.is_undirected else "directed"
        default = graph.get("edgedefault", inherited).strip().lower()
        if default not in ("directed", "undirected"):
            raise self.elements.error(f"expected directed or undirected, found {quote(default)}")
        self.start_graph(default == "undirected")

    def _is_undirected(self, directed: bytes, default: bool) -> bool:
        if (word := directed.strip().lower()) not in _TRUE + _FALSE:
            raise self.elements.error(f"expected true or false, found {quote(directed)}")
        return word in _FALSE

    def _refuse_hyperedge(self, _: dict[str, str]) -> None:
        raise self.elements.error("this is a hyperedge, and pcgraph's edges have two ends")

    def _refuse_locator(self, _: dict[str, str]) -> None:
        raise self.elements.error("part of the graph is in another file, which is never opened")


def _write(stream: IO[bytes], edges: Edges, threads: int) -> None:
    # Imported here, so that reading does not wait for them.
    from pcgraph.formats.documents._writing import Part, attributes_of, ids_of, xml_syntax
    from pcgraph.writer._quoting import first_id_with
    from pcgraph.writer._rows import Column, write_template

    syntax = xml_syntax("GraphML")
    ids = syntax.spell_ids(edges, threads)
    if first_id_with(originals := ids_of(edges), b"&") is not None:
        # igraph garbles an ampersand in an `id`, but not in data, and calls vertices by `name`.
        edges = edges._replace(attributes={"name": originals, **edges.attributes})
    stream.write(
        b'<?xml version="1.0" encoding="UTF-8"?>\n'
        b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    )
    key = b'  <key id="%b" for="%b" attr.name="%b" attr.type="%b"/>\n'
    cells: list[Part] = []
    for number, attribute in enumerate(attributes_of(edges, syntax, threads)):
        name = syntax.spell_name(attribute.name)
        stream.write(key % (b"v%d" % number, b"node", name, attribute.kind.encode()))
        cells += attribute.cell(b'<data key="v%d">' % number, b"</data>", threads)
    if edges.weights:
        stream.write(key % (b"weight", b"edge", b"weight", b"double"))
    stream.write(
        b'  <graph edgedefault="%b">\n' % (b"directed" if edges.directed else b"undirected")
    )
    ending: list[Part] = [b'">', *cells, b"</node>\n"] if cells else [b'"/>\n']
    write_template(stream, [b'    <node id="', ids, *ending], threads)
    names = Column(ids)
    for src, dst, weights in edges.blocks:
        ends: list[Part] = [b'    <edge source="', Column(names, src)]
        ends += [b'" target="', Column(names, dst)]
        ending = [b'"/>\n']
        if weights is not None:
            ending = [b'"><data key="weight">', weights, b"</data></edge>\n"]
        write_template(stream, [*ends, *ending], threads)
    stream.write(b"  </graph>\n</graphml>\n")


GRAPHML = Writer("graphml", _write, first_id=None, undirected="any", attributes=True)
