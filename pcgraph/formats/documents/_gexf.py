"""GEXF 1.1 to 1.3, Gephi's format. Every node and edge counts, whatever its times."""

import math

from pcgraph.core._text import quote
from pcgraph.formats._format import Head
from pcgraph.formats.documents._weights import likeliest_weights
from pcgraph.formats.documents._xml import XmlDocument
from pcgraph.reader._sections import Sections

_DIRECTED, _UNDIRECTED = (b"directed",), (b"undirected", b"mutual")
_TIMES = (b"start", b"end", b"startopen", b"endopen", b"timestamp", b"timestamps", b"intervals")


class Gexf(XmlDocument):
    summary = "GEXF"
    root_name = "gexf"

    @staticmethod
    def matches(head: Head) -> bool:
        return Gexf.has_root(head)

    def sections(self) -> Sections[int]:
        self._declares_edges = False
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

    def weight_name(self) -> str:
        """Edges have a weight of their own, so no other attribute is taken for it unasked."""
        name = self.asked_weight or "weight"
        return [*likeliest_weights(self.key_names.values(), name), name][0]

    def default_weight(self, name: str) -> float:
        return 1.0 if name.lower() == "weight" else math.nan

    def _start_graph(self, graph: dict[str, str]) -> None:
        default = graph.get("defaultedgetype", "undirected")
        self.start_graph(self._is_undirected(default.encode(), True))

    def _start_attributes(self, attributes: dict[str, str]) -> None:
        self._declares_edges = attributes.get("class") == "edge"

    def _start_attribute(self, attribute: dict[str, str]) -> None:
        key = attribute.get("id") if self._declares_edges else None
        self.declare_key(key, attribute.get("title") or key or "")

    def _is_undirected(self, kind: bytes, default: bool) -> bool:
        if kind.lower() in _DIRECTED + _UNDIRECTED:
            return kind.lower() in _UNDIRECTED
        self._odd_type = self._odd_type or kind or None
        return default
