"""Hand a document's graph over. Its edges are a table, which the planner of tables reads."""

import itertools
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from pcgraph._io.formats._carried import current_carrier
from pcgraph._io.formats.documents._attributes import (
    first_cells_of,
    is_present,
    numbers_of,
    texts_of,
)
from pcgraph._io.formats.documents._document import listed, name_among
from pcgraph._io.formats.documents._listing import AS_THE_GRAPH, UNDIRECTED, ListedEdges, Listing
from pcgraph._io.formats.documents._nodes import Nodes
from pcgraph._io.formats.table._cells import is_number
from pcgraph._io.formats.table._names import role_of
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import Sample
from pcgraph._io.reader._findings import negative_reason
from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.reader._sections import (
    Arrays,
    NegativeWeight,
    Sections,
    UnusableWeights,
    VertexNames,
)
from pcgraph._io.reader.parser._sink import Direction
from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.core._types import Floats

# Programs number their edges with these, so they are no weight and no loss.
_BOOKKEEPING = ("id", "key", "networkx_key", "SUID", "index", "selected")


def hand_over(
    listing: Listing,
    is_undirected: bool | None,
    name: Callable[[Nodes], None] | None = None,
) -> Sections[int]:
    """`is_undirected` is None if the document does not say. `name` may give the vertices ids."""
    listing.flush()
    document, vertices = listing.document, Nodes(listing)
    vertices.check_declared()
    if name is not None:
        name(vertices)
    if document.id_attribute is not None:
        vertices.name_by(document.id_attribute)
    table = DocumentEdges(listing, vertices)
    table.filter_and_direct(is_undirected)
    table.drop_roots()
    table.choose_weight()
    vertices.offer_names()
    if (carrier := current_carrier()) is not None:
        carrier.documents.append(vertices.carried(table.unused()))
    yield VertexNames(range(len(vertices.ids)), vertices.ids)
    # By DIRECTED, UNDIRECTED and AS_THE_GRAPH. A graph with no edges has a direction too.
    ways = np.array([False, True, bool(is_undirected)])
    present = sorted({*ways[list(listing.directions) or [AS_THE_GRAPH]].tolist()})
    count = 0
    for is_both_ways in present:  # Arcs come first, so that no batch's size changes the order.
        direction = Direction.BOTH_WAYS if is_both_ways else Direction.ONE_WAY
        yield Arrays(np.empty(0, np.int32), np.empty(0, np.int32), None, direction)
        for links in listing.links:
            weights = yield from table.weights_of(links)
            edges = Arrays(vertices.at(links.src), vertices.at(links.dst), weights, direction)
            if len(present) > 1:
                edges = edges.where(ways[links.directions] == is_both_ways, direction)
            count += yield edges
    return count


class DocumentEdges:
    """An attribute is a column. Its sample is its first values, however late they come."""

    def __init__(self, listing: Listing, vertices: Nodes) -> None:
        self._listing, self._vertices, self._document = listing, vertices, listing.document
        self._cells = listing.edge_attributes.first_cells
        self._weight: str | None = None
        self._is_sound, self._has_negative = True, False

    def filter_and_direct(self, is_undirected: bool | None) -> None:
        """Apply `--where`, and any column that gives each edge its direction."""
        request, listing = self._document.request, self._listing
        where, may_direct = request.options.get("where"), self._document.has_columns_of_direction
        if not (where or (may_direct and self._cells)) or not len(listing.links):
            return
        follows = may_direct and request.follows_direction and is_undirected is None
        plan = self._plan(self._cells, {"where": where}, follows_direction=follows)
        self._warn(plan.doubts if follows else ())
        kind = plan.names[plan.kind] if may_direct and plan.kind is not None else None
        if plan.conditions or kind in listing.edge_attributes.kept:
            batches = iter(listing.links)
            listing.replace_links(self._passing(_directed_by(kind, x), plan) for x in batches)
            self._vertices.drop_unused()

    def drop_roots(self) -> None:
        """A root's link gives a vertex and no edge. Any other link that is left needs both ends."""
        listing = self._listing

        def whole(links: ListedEdges) -> ListedEdges:
            ends = links.src, links.dst
            lacks = [np.isin(end, listing.blanks) for end in ends]
            for side in {0, 1} - {listing.root_end}:
                for row in np.flatnonzero(lacks[side])[:1]:
                    line = None if links.lines is None else links.lines[row]
                    raise listing.error(f"this link has no {quote(listing.ends[side])}", line)
                self._vertices.keep(ends[side][lacks[1 - side] & ~lacks[side]])
            return links.where(~(lacks[0] | lacks[1]))

        if len(listing.blanks):
            listing.replace_links(map(whole, iter(listing.links)))

    def choose_weight(self) -> None:
        document, request = self._document, self._document.request
        names = list(self._cells)
        if (asked := document.asked_weight) is not None:
            self._weight = name_among([name for name in names if self._cells[name]], asked)
            if self._weight is None and request.wants_weights:
                others = f". The edges have {listed(names)}" if names else ""
                raise self._listing.error(f"no edge has {quote(asked)}{others}")
        elif request.wants_weights:
            self._weight = self._planned_weight()
        document.has_weights = self._weight is not None and request.wants_weights
        document.other_columns = [name for name in names if name != self._weight]
        if document.has_weights and self._weight != "weight":
            document.pinned = {**document.pinned, "weight_column": self._weight}
            document.summary += f", weights from {quote(str(self._weight))}"
        if request.needs_weights and names and not (self._weight or document.weight_problem):
            document.weight_problem = (
                f"weights are needed, and none is named so. The edges have {listed(names)}: "
                f"choose with {option('weight_column')}"
            )

    def weights_of(self, links: ListedEdges) -> Sections[Floats | None]:
        """Tell the driver of the first fault of each kind. A bad one ends the weights."""
        if self._weight is None or not (self._document.has_weights and self._is_sound):
            return None
        assert links.lines is not None
        values, count = links.columns.get(self._weight), len(links.src)
        weights = numbers_of(values, count)
        if weights.min(initial=0) >= 0:
            return weights
        texts = texts_of(values, count)
        if self._document.has_unit_weights and self._weight == "weight":
            weights[~is_present(texts)] = 1
        bad = np.flatnonzero(np.isnan(weights))[:1]
        for row in np.flatnonzero(weights[: min(bad, default=count)] < 0)[: not self._has_negative]:
            self._has_negative = True
            reason = negative_reason(texts.bytes_at(row))
            yield NegativeWeight(self._listing.error(reason, links.lines[row]))
        for row in bad:
            self._is_sound = False
            reason = f"a weight is missing from this edge, though others have {quote(self._weight)}"
            if cell := texts.bytes_at(row):
                reason = f"expected a weight, found {quote(cell)}"
            yield UnusableWeights(self._listing.error(reason, links.lines[row]))
        return weights if self._is_sound else None

    def unused(self) -> list[str]:
        """Name the attributes that have values, and that the graph does not hold."""
        used = (self._weight, *_BOOKKEEPING)
        names = [name for name, cells in self._cells.items() if cells and name not in used]
        return [*names, *self._listing.edge_drawings]

    def _planned_weight(self) -> str | None:
        """A document's weight must be named as one: what a table would guess is passed over."""
        document = self._document
        names = [name for name, cells in self._cells.items() if self._may_weigh(name, cells)]
        if not names:
            return None
        if "weight" in names:
            return "weight"
        plan = self._plan(names, {}, wants_weights=True)
        name = None if plan.weight is None else plan.names[plan.weight]
        if plan.reverse is not None and document.request.follows_direction:
            reverse = quote(plan.names[plan.reverse])
            document.warn(f"{reverse} was passed over: only in a table does it add the way back")
        is_named = any(role_of(each) == "weight" for each in names)
        if is_named and not document.weighs_only_by_weight:
            document.weight_problem = plan.problem
            return name
        if name is None and not plan.problem:
            self._warn(plan.doubts)
            return None
        is_chosen = not (name is None or plan.is_weight_guessed or document.weighs_only_by_weight)
        if is_chosen and self._are_all_lengths(str(name)):
            return name
        passed = [name] if name else [each for each in names if self._is_named_as_amount(each)]
        if passed and not (document.request.needs_weights or current_carrier()):
            choice = option("weight_column", passed[0])
            cause = "some edges have no length there" if is_chosen else "it may be something else"
            document.warn(
                f"{listed(passed)} was not taken as the weight, because {cause}, so each edge "
                f"counts as 1. If it is the weight, pass {choice}."
            )
        return None

    def _may_weigh(self, name: str, cells: list[str]) -> bool:
        """A `value` that is never a number is something else, but a `weight` is a bad weight."""
        if not cells or name in _BOOKKEEPING or name in self._document.drawing_keys:
            return False
        if name.lower() == "weight" or any(map(is_number, cells)):
            return name in self._listing.edge_attributes.kept
        return role_of(name) != "weight"  # The planner says why `10 km` will not do.

    def _is_named_as_amount(self, name: str) -> bool:
        plan = self._plan([name], {}, wants_weights=True)
        return plan.weight is not None and not plan.is_weight_guessed

    def _are_all_lengths(self, name: str) -> bool:
        columns = (numbers_of(x.columns.get(name), len(x.src)) for x in self._listing.links)
        return all(numbers.min(initial=0) >= 0 for numbers in columns)

    def _plan(
        self,
        names: Iterable[str],
        options: ReadOptions,
        wants_weights: bool = False,
        follows_direction: bool = False,
    ) -> Plan:
        """The ends are settled, and so are their ids."""
        from pcgraph._io.formats.table._planner import make_plan  # Many jobs read no attribute.

        columns = {name: self._cells[name] for name in names}
        count = max([1, *map(len, columns.values())])
        first = next(iter(self._listing.links))
        ends = (self._vertices.ids_at(end[:count]) for end in (first.src, first.dst))
        cells = [*map(first_cells_of, ends), *columns.values()]
        titles = [*("" if end in columns else end for end in self._listing.ends), *columns]
        rows = list(itertools.zip_longest(*cells, fillvalue=""))
        request = self._document.request._replace(
            options={"ids": "text", "fold_ids": True, "bipartite": False} | options,
            wants_weights=wants_weights,
            needs_weights=False,
            follows_direction=follows_direction,
        )
        return make_plan(Sample.of_rows(titles, rows), request, self._document.text.name, (0, 1))

    def _passing(self, links: ListedEdges, plan: Plan) -> ListedEdges:
        for condition in plan.conditions:
            from pcgraph._io.formats.table._values import CellError, Cells, passing

            if condition.column < len(self._listing.ends):
                texts = self._vertices.ids_at((links.src, links.dst)[condition.column])
            else:
                name = plan.names[condition.column]
                if self._cells[name] and name not in self._listing.edge_attributes.kept:
                    raise self._listing.error(f"{option('where')} must name {quote(name)} in full")
                texts = texts_of(links.columns.get(name), len(links.src))
            try:
                links = links.where(passing(Cells(texts, is_typed=False), condition))
            except CellError as fault:
                assert links.lines is not None
                raise self._listing.error(fault.reason, links.lines[fault.row]) from None
        return links

    def _warn(self, doubts: Sequence[str]) -> None:
        for doubt in doubts:
            self._document.warn(doubt)


def _directed_by(kind: str | None, links: ListedEdges) -> ListedEdges:
    """Gephi's `Type` says `Undirected` of an edge that goes both ways."""
    if kind not in links.columns:
        return links
    is_undirected = [str(value).lower() == "undirected" for value in links.columns[kind]]
    return links._replace(directions=np.where(is_undirected, UNDIRECTED, links.directions))
