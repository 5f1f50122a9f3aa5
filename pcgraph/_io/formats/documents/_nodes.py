"""Make a document's vertices: check them against its nodes, and name them."""

import contextlib
import itertools
import re

import numpy as np

from pcgraph._io.formats._carried import Carried, Kind
from pcgraph._io.formats.documents._attributes import is_present, kinds_of, texts_of
from pcgraph._io.formats.documents._document import NAME_KEYS, listed, name_among
from pcgraph._io.formats.documents._limits import LONG_ID, LONGEST_ID
from pcgraph._io.formats.documents._listing import Listing
from pcgraph.core._flags import option
from pcgraph.core._memory import require_memory
from pcgraph.core._report import note
from pcgraph.core._text import quote
from pcgraph.core._types import Array
from pcgraph.ids._texts import TextIds
from pcgraph.ids._unique import unique_ids

# Numbers, perhaps after a letter or two, or nested as yEd has them; and UUIDs or hashes.
_GENERATED = rb"(?i)(?:node|vertex|[a-z]{0,2})[_:]?\d+(?:::n\d+)*|[\da-f:-]{16,}"
_IDS_JUDGED, _MOST_COMPARED = 100, 1 << 14


class Nodes:
    """The ids that are nodes or ends, in the order of their numbers."""

    def __init__(self, listing: Listing) -> None:
        self._listing, self._document = listing, listing.document
        self.ids, self._is_node = listing.take_ids(), listing.is_node()
        self._blanks = self.ids[listing.blanks]
        self._numbers = np.arange(len(self.ids), dtype=np.int32)
        self._vertex_of: Array | None = None  # By number, unless they are the same.
        self._named_by: str | None = None
        self.drop_unused()

    def drop_unused(self) -> None:
        is_used = self._is_node | self._listing.is_end()[self._numbers]
        if not is_used.all():
            self.ids, self._is_node = self.ids[is_used], self._is_node[is_used]
            self._numbers = self._numbers[is_used]
            self._vertex_of = np.full(self._listing.num_ids, -1, np.int32)
            self._vertex_of[self._numbers] = np.arange(len(self._numbers))
            self._vertex_of[self._listing.blanks] = np.arange(-len(self._blanks), 0)

    def keep(self, numbers: Array) -> None:
        """These stay, as nodes do, though no edge has them."""
        self._is_node[self.at(numbers)] = True

    def at(self, numbers: Array) -> Array:
        return numbers if self._vertex_of is None else self._vertex_of[numbers]

    def ids_at(self, numbers: Array) -> TextIds:
        """An end that is no vertex is spelled as the document has it."""
        is_vertex = (vertices := self.at(numbers)) >= 0
        if is_vertex.all():
            return self.ids[vertices]
        texts = TextIds.concatenate([self.ids[vertices[is_vertex]], self._blanks])
        return texts[np.where(is_vertex, is_vertex.cumsum() - 1, len(texts) + vertices)]

    def check_declared(self) -> None:
        strays = np.flatnonzero(~self._is_node)
        if self._document.lists_all_nodes and 0 < len(strays) < len(self.ids):
            least = min(map(self.ids.bytes_at, strays[:_MOST_COMPARED].tolist()))
            first, more = quote(least), len(strays) - 1
            self._document.warn(
                f"an edge names {first}, which is not declared as a node"
                + (f", and so it is with {more:,} more. They were" if more else ". It was")
                + " added to the graph."
            )

    def column(self, name: str) -> TextIds:
        """Return each vertex's cell. Of a node that is given twice, the last value counts."""
        require_memory(32 * len(self.ids), "gathering the nodes' attributes")
        parts, count = [TextIds.pack([b""])], 1
        positions = np.zeros(len(self.ids), np.int64)
        for numbers, _, columns in self._listing.nodes:
            if name in columns:
                rows = np.flatnonzero(is_present(texts := texts_of(columns[name])))
                positions[self.at(numbers[rows])] = count + rows
                parts.append(texts)
                count += len(texts)
        require_memory(
            sum(2 * len(x.data) + 24 * len(x) for x in parts), "gathering the nodes' attributes"
        )
        return TextIds.concatenate(parts)[positions]

    def name_by(self, asked: str) -> None:
        """Take an attribute for the id."""
        names = self._listing.node_attributes.first_cells
        if (name := name_among(names, asked)) is None:
            if asked.casefold() == "id" or not len(self.ids):
                return
            others = f"The nodes have {listed(list(names))}" if names else "They have no attributes"
            raise self._listing.error(f"no node has {quote(asked)}. {others}.")
        if fault := self._fault_as_ids(column := self.column(name), quote(name)):
            raise self._listing.error(fault[0], self._line_of(fault[1]))
        self.ids, self._named_by = column, name
        self._document.summary += f", ids from {quote(name)}"

    def name_if_distinct(self, name: str) -> bool:
        """Take an attribute for the id, if every vertex has its own."""
        if is_fit := not self._fault_as_ids(column := self.column(name), name):
            self.ids, self._named_by = column, name
        return is_fit

    def offer_names(self) -> None:
        """Point out names that are of more use to people than ids that a program made up."""
        if self._named_by is not None or not _are_generated(self.ids):
            return
        first_cells = self._listing.node_attributes.first_cells
        for name in filter(None, (name_among(first_cells, key) for key in NAME_KEYS)):
            cells = TextIds.pack([cell.encode() for cell in first_cells[name][:_IDS_JUDGED]])
            with contextlib.suppress(MemoryError):  # No job fails for the sake of a hint.
                if not _are_generated(cells) and not self._fault_as_ids(self.column(name), name):
                    example, choice = quote(first_cells[name][0]), option("id_attribute", name)
                    advice = f"Each node also has a {quote(name)}, such as {example}"
                    self._document.id_advice = f"{advice}: to make that its id, pass {choice}."
                    note(f"{self._document.text.name}: {self._document.id_advice}")
                    return

    def carried(self, edge_attributes: list[str]) -> Carried:
        listing, columns = self._listing, dict[str, tuple[set[Kind], TextIds]]()
        met, kept = listing.node_attributes.first_cells, listing.node_attributes.kept
        kinds = {name: set(listing.kinds.get(name, ())) for name in met if name in kept}
        for nodes in listing.nodes:
            for name, values in nodes.columns.items():
                kinds[name] |= kinds_of(values) if isinstance(values, list) else set()
        for name in kinds:
            column = self.column(name)
            is_id = name.casefold() in ("id", "label") and _are_equal(column, self.ids)
            is_id |= name == self._named_by and not listing.is_carried
            if len(column.data) and not is_id:
                columns[name] = kinds[name], column
        others = [name for name, cells in met.items() if cells and name not in kinds]
        return Carried(self.ids, columns, [*others, *listing.drawings], edge_attributes)

    def _fault_as_ids(self, column: TextIds, title: str) -> tuple[str, int] | None:
        """Return why these cannot be the ids, and the vertex that shows it."""
        sizes = np.diff(column.offsets)
        for vertex in np.flatnonzero((sizes == 0) | (sizes > LONGEST_ID))[:1]:
            lacking = f"the node {quote(self.ids.bytes_at(vertex))} has no {title} to be its id"
            return LONG_ID if sizes[vertex] else lacking, vertex
        require_memory(len(column.data) + 64 * len(column), "comparing the nodes' names")
        distinct, positions = unique_ids(column, self._document.text.threads)
        if len(distinct) == len(column):
            return None
        twins = np.flatnonzero(positions == np.argmax(np.bincount(positions) > 1))[:2]
        both = " and ".join(quote(self.ids.bytes_at(vertex)) for vertex in twins)
        value = quote(column.bytes_at(twins[0]))
        return f"the nodes {both} have the same {title}, {value}, so it cannot be the id", twins[1]

    def _line_of(self, vertex: int) -> int | None:
        lines = (x.lines[self.at(x.numbers) == vertex] for x in self._listing.nodes)
        return next(map(int, itertools.chain.from_iterable(lines)), None)


def _are_generated(ids: TextIds) -> bool:
    first = map(ids.bytes_at, range(min(len(ids), _IDS_JUDGED)))
    return all(re.fullmatch(_GENERATED, each) for each in first)


def _are_equal(first: TextIds, second: TextIds) -> bool:
    sizes = np.diff(first.offsets), np.diff(second.offsets)
    return np.array_equal(*sizes) and np.array_equal(first.data, second.data)
