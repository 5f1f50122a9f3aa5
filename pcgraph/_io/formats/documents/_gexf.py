"""GEXF 1.1 to 1.3, Gephi's format. Every node and edge counts, whatever its times."""

from pcgraph._io.formats._format import Head
from pcgraph._io.formats.documents._xml import Key, XmlDocument
from pcgraph._io.reader._sections import Sections
from pcgraph.core._text import quote

_DIRECTED, _UNDIRECTED = (b"directed",), (b"undirected", b"mutual")
_TIMES = (b"start", b"end", b"startopen", b"endopen", b"timestamp", b"timestamps", b"intervals")


class Gexf(XmlDocument):
    summary = "GEXF"
    root_name = "gexf"
    drawing_keys = tuple(name.decode() for name in _TIMES)
    has_unit_weights = weighs_only_by_weight = True

    @staticmethod
    def matches(head: Head) -> bool:
        return Gexf.has_root(head)

    def sections(self) -> Sections[int]:
        self._owner = "node"
        self._odd_type: bytes | None = None
        count = yield from super().sections()
        if self.has_times:
            self.warn("the times are ignored, so the graph has every vertex and edge that ever was")
        if self._odd_type is not None:
            self.warn(f"the type {quote(self._odd_type)} is no direction, so it was passed over")
        return count

    def set_handlers(self) -> None:
        self.elements.on_start = {
            b"graph": self._start_graph,
            b"attributes": self._start_attributes,
            b"attribute": self._start_attribute,
        }
        self.elements.on_text = {b"default": self.declare_default}
        self.elements.direction_attribute = b"type"
        self.elements.direction_of = self._is_undirected
        self.elements.directed_words, self.elements.undirected_words = _DIRECTED, _UNDIRECTED
        self.elements.time_names = (*_TIMES, b"spell", b"slice")

    def _start_graph(self, graph: dict[str, str]) -> None:
        default = graph.get("defaultedgetype", "undirected")
        self.start_graph(self._is_undirected(default.encode(), True))

    def _start_attributes(self, attributes: dict[str, str]) -> None:
        self._owner = attributes.get("class", "node")

    def _start_attribute(self, attribute: dict[str, str]) -> None:
        name = attribute.get("title") or attribute.get("id", "")
        if self._owner == "edge" and name.lower() == "weight":
            name = "weight"  # As Gephi gives a weight that changes with time.
        key = Key(name, attribute.get("type", "string"))
        self.declare_key(attribute.get("id"), key, self._owner)

    def _is_undirected(self, kind: bytes, default: bool) -> bool:
        if kind.lower() in _DIRECTED + _UNDIRECTED:
            return kind.lower() in _UNDIRECTED
        self._odd_type = self._odd_type or kind or None
        return default
