"""What the readers of all documents share."""

from collections.abc import Collection, Sequence
from typing import ClassVar

import numpy as np

from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.formats._format import Format, Request
from pcgraph.formats.documents._weights import WeightAttribute, likeliest_weights
from pcgraph.reader._options import weight_option
from pcgraph.reader._sections import Arrays, NegativeWeight, Sections, UnusableWeights
from pcgraph.reader.parser._sink import Direction

MOST_LISTED = 12  # Of the attributes that a message names.


class Document(Format):
    """It has no header to trust, so only its end shows whether it has weights."""

    takes: ClassVar[tuple[str, ...]] = ("weight_column",)

    def read_header(self, request: Request) -> None:
        self.has_weights = True
        self.asked_weight = weight_option(request.options)

    def first_rows(self, count: int) -> list[str]:
        return []  # Its first lines are not its edges.

    def warn_of_more_graphs(self) -> None:
        self.warn("the file holds several graphs, and only the first was read")

    def choose_weight(self, names: Collection[str]) -> str | None:
        likely = likeliest_weights(names, self.asked_weight)
        self.weight_problem = None
        if len(likely) > 1:
            choice = option("weight_column", likely[0])
            self.weight_problem = f"any of {listed(likely)} could be the weight. Choose: {choice}"
        return likely[0] if len(likely) == 1 else None

    def judge_weights(
        self, weight: WeightAttribute | None, names: Collection[str]
    ) -> Sections[None]:
        """Settle `has_weights` once all edges have gone by. They had attributes of these names."""
        self.other_columns = list(names)
        if weight is not None and self.is_weight(weight):
            self.other_columns = [name for name in names if name != weight.name]
            if weight.name != "weight":
                self.summary += f", weights from {quote(weight.name)}"
            if weight.negative:
                yield NegativeWeight(weight.negative)
            if weight.fault:
                yield UnusableWeights(weight.fault)
            return
        self.has_weights = False
        others = f". The edges have {listed(list(names))}" if names else ""
        if self.asked_weight is not None and self.request.wants_weights:
            raise self.text.file_error(f"no edge has {quote(self.asked_weight)}{others}")
        if self.request.needs_weights and others and not self.weight_problem:
            choice = f"choose with {option('weight_column')}"
            self.weight_problem = f"weights are needed, and none is named so{others}: {choice}"

    def is_weight(self, attribute: WeightAttribute) -> bool:
        """A `value` that is never a number is something else, but a `weight` is a bad weight."""
        is_meant = self.asked_weight is not None or attribute.name.lower() == "weight"
        return attribute.has_numbers or (is_meant and attribute.has_values)


def direction_for(is_undirected: bool) -> Direction:
    return Direction.BOTH_WAYS if is_undirected else Direction.ONE_WAY


def no_edges(is_undirected: bool) -> Arrays:
    """A section that gives a graph with no edges its direction."""
    nothing = np.empty(0, np.int64)
    return Arrays(nothing, nothing, None, direction_for(is_undirected))


def listed(names: Sequence[str]) -> str:
    more = ", ..." if len(names) > MOST_LISTED else ""
    return ", ".join(map(quote, names[:MOST_LISTED])) + more
