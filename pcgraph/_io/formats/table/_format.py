"""Any table as a part of a graph: its edges by one plan, its cells as a matrix, or its vertices."""

import copy

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats.table._cells import is_id_number, is_missing, is_number
from pcgraph._io.formats.table._labels import MatrixLabels, matrix_layout
from pcgraph._io.formats.table._parts import DIFFERENT_ENDS, lacking_end
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._planner import conditions_of, make_plan
from pcgraph._io.formats.table._sample import Profile, Sample
from pcgraph._io.formats.table._source import TableSource
from pcgraph._io.reader._sections import Sections
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import InputError
from pcgraph.core._text import count_of

_MANY_TEXT_IDS = 10  # In the sample. Damage and words for "none" make fewer.
_MOST_PLANS = 64  # Of earlier parts, that a later one is matched with.


class InTable(Format):
    """A format that is read through a `TableSource`."""

    def __init__(self, table: TableSource) -> None:
        self.table, self.is_empty, self.is_divided = table, table.is_empty, table.is_divided
        self.takes = table.takes  # type: ignore[misc]
        super().__init__(table.text, table.request)
        table.request = self.request._replace(previous=None)

    @staticmethod
    def matches(head: Head) -> bool:
        return False

    @property
    def lines_stand_alone(self) -> bool:
        return self.table.lines_stand_alone

    def first_rows(self, count: int) -> list[str]:
        rows = self.table.first_rows(count)
        return super().first_rows(count) if rows is None else rows


class EdgeTable(InTable):
    plans: tuple[Plan, ...] = ()  # Of this part and those before it: one for each set of names.

    def read_header(self, request: Request) -> None:
        table, options, previous = self.table, request.options, request.previous
        self.plans = previous.plans if isinstance(previous, EdgeTable) else ()
        self.pinned: dict[str, object] = table.pinned()
        is_asked = options.get("input_format") == "matrix"
        is_chosen = options.get("columns") or options.get("weight_column") is not None
        may_be_matrix = is_asked or (table.may_be_matrix and not is_chosen)
        if layout := matrix_layout(table.sample.own, is_asked) if may_be_matrix else None:
            self._read_as_matrix(layout)
        elif is_asked and table.sample.is_typed:
            raise self.text.file_error("a matrix has only numbers, beside the labels of its rows")
        elif isinstance(previous, EdgeTable) and previous.plan and _continues(table, previous):
            self._follow(table.settle(previous.plan._replace(doubts=()), is_guessed=False))
        else:
            if table.sample.width < 2 and table.sample.is_typed:
                found = count_of(table.sample.width, "column")
                raise self.text.file_error(
                    f"edges need two columns of ids, and there is only {found}"
                )
            plan = make_plan(table.sample, request, self.text.name, table.fixed_ends(), self.plans)
            self._follow(table.settle(plan, is_guessed=options.get("columns") is None))

    def _read_as_matrix(self, layout: MatrixLabels) -> None:
        from pcgraph._io.formats.table._matrix import LabelledMatrix

        conditions = conditions_of(self.table.sample, self.request, self.text.name)
        self.matrix = LabelledMatrix(self.table, layout, conditions)
        self.has_weights, self.sides = True, self.matrix.sides
        self.summary = f"{self.table.summary}, " * self.table.sample.is_typed + self.matrix.summary
        self.pinned |= {"input_format": "matrix", "bipartite": bool(self.sides)}

    def _follow(self, plan: Plan) -> None:
        table, sample = self.table, self.table.sample
        said = {doubt for earlier in self.plans for doubt in earlier.doubts}
        for doubt in (doubt for doubt in plan.doubts if doubt not in said):
            if doubt.startswith(DIFFERENT_ENDS) and table.is_of_a_dataset and not plan.sides:
                raise self.text.file_error(lacking_end(self.plans[0], plan))
            self.warn(doubt)
        is_new = all(earlier.names != plan.names for earlier in self.plans)
        if is_new and not table.is_empty and len(self.plans) < _MOST_PLANS:
            self.plans += (plan,)
        self.plan, self.sides, self.root_end = plan, plan.sides, plan.root_end
        self.has_weights, self.weight_problem = plan.weight is not None, plan.problem
        self.summary, self.other_columns = table.describe(plan), plan.other_names
        self.begins_with_integers = not sample.is_typed and _begins_with_integers(sample, plan)
        self.pinned |= _options_of(sample, plan)

    @property
    def lines_stand_alone(self) -> bool:
        return self.plan is not None and self.table.lines_stand_alone

    def continued(self, text: Text) -> "EdgeTable":
        part = copy.copy(self)
        part.text, part.table = text, self.table.continued(text)
        return part

    def sections(self) -> Sections[int]:
        if self.plan is not None:
            return (yield from self.table.edges(self.plan))
        count = yield from self.matrix.sections()
        for doubt in self.matrix.doubts():
            self.warn(doubt)
        return count


class VertexTable(InTable):
    """The `vertices` option. The request's previous part is the graph's first."""

    summary = "list of vertices"

    def read_header(self, request: Request) -> None:
        from pcgraph._io.formats.table._listed import choose_listed

        sample = self.table.sample
        if not sample.width:
            raise self.text.file_error("there is no column of ids")
        self.columns, self.side, doubt = choose_listed(sample, *edges_before(request))
        if doubt:
            self.warn(doubt)
        last = self.columns[-1]
        if sample.is_typed and sample.holds_numbers(last) and sample[last].content == "flags":
            raise InputError("vertices holds booleans, which are a mask and not ids")

    def sections(self) -> Sections[int]:
        return self.table.vertices(self.columns, self.side)


def edges_before(request: Request) -> tuple[Plan, Sample | None]:
    """Return the plan of the previous part and its first rows, if it is a table of edges."""
    previous = request.previous
    if isinstance(previous, EdgeTable) and previous.plan is not None:
        return previous.plan, previous.table.sample
    return Plan(), None


def _continues(table: TableSource, previous: EdgeTable) -> bool:
    """Of the parts that `split` makes only the first has the header, and it speaks for all."""
    mine, theirs = table.sample, previous.table.sample
    is_alike = type(table) is type(previous.table) and mine.width == theirs.width
    is_alike = is_alike and mine.names[mine.own_width :] == theirs.names[theirs.own_width :]
    return is_alike and not mine.header and bool(theirs.header or not previous.is_empty)


def _options_of(sample: Sample, plan: Plan) -> dict[str, object]:
    """A third column would hide the weight of the way back, and a named weight needs none."""
    is_third = plan.weight is not None and plan.weight < sample.own_width and not sample.is_named
    weight = [c for c in [plan.weight] if c is not None and _may_be_pinned(sample[c])]
    pinned: dict[str, object] = {
        "columns": sample.spelled_columns(plan.source, plan.target, *weight[:is_third])
    }
    if weight and not is_third:
        pinned["weight_column"] = sample.spelled(weight[0])
    return pinned | ({"bipartite": True} if plan.sides else {})


def _may_be_pinned(weights: Profile) -> bool:
    """Words are no weights, but NetworkX's braces hold them."""
    return weights.content != "text" or weights.cells[0].startswith("{")


def _begins_with_integers(sample: Sample, plan: Plan) -> bool:
    """If so, a text id gets a warning, even in the first row: it may be `NA`, or units."""
    ends = [sample[end].cells[:100] for end in plan.ends]
    if plan.is_joined or any(map(_are_padded, ends)):
        return False
    ids = {*ends[0], *ends[1]}
    if sum(any(map(str.isalpha, id_)) and not is_number(id_) for id_ in ids) >= _MANY_TEXT_IDS:
        return False  # Numbers among codes, as in 17, 17a and 18.
    first = ends[0][:1] + ends[1][:1]
    present = [cell for cell in first if not is_missing(cell)] or first
    return all(map(is_id_number, present)) or sample.is_numbered(plan.ends)


def _are_padded(ids: list[str]) -> bool:
    """Postal codes and the like all have one length, and are text by design."""
    is_even = len(ids) > 2 and len({*map(len, ids)}) == 1 and len(ids[0]) > 1
    return is_even and all(map(str.isdecimal, ids)) and min(ids).startswith("0")
