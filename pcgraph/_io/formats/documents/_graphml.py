"""GraphML: keys that declare attributes, and a graph of nodes and edges, which may nest."""

from pcgraph._io.formats._format import Head
from pcgraph._io.formats.documents._xml import Key, XmlDocument
from pcgraph.core._text import quote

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

    def _start_key(self, key: dict[str, str]) -> None:
        name = key.get("attr.name") or key.get("yfiles.type") or key.get("id", "")
        owner = key.get("for", "all")
        declared = Key(name, key.get("attr.type", "string"), is_drawing="yfiles.type" in key)
        self.declare_key(
            key.get("id"), declared, *(("node", "edge") if owner == "all" else [owner])
        )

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
