"""Edge lists and tables: `src dst [weight] [more]`, as programs and spreadsheets save them."""

import re
from typing import TYPE_CHECKING

from pcgraph._io.formats._format import Head, Request
from pcgraph._io.formats.table import _doubts as doubts
from pcgraph._io.formats.table._cells import cells_in, comma_style, is_number, is_word
from pcgraph._io.formats.table._dialect import separator_name
from pcgraph._io.formats.table._format import EdgeTable
from pcgraph._io.formats.table._header import Expected
from pcgraph._io.formats.table._names import role_of
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._rows import SampleRow, data_rows, row_at
from pcgraph._io.formats.table._shape import sniff_shape
from pcgraph._io.formats.table._text import TextTable
from pcgraph._io.reader._sections import Sections
from pcgraph._io.reader.parser._sections import ANY_FIELDS, Rows
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._flags import option
from pcgraph.core._text import count_of

if TYPE_CHECKING:
    from pcgraph._io.reader.sources._joined import FindRows

_DELIMITER_WORDS = {None: "space", b"\t": "tab"}


class EdgeList(EdgeTable):
    def __init__(self, text: Text, request: Request) -> None:
        earlier = request.previous.plans if isinstance(request.previous, EdgeTable) else ()
        keys = [name for name, _ in request.partition]
        expected = Expected([plan.names for plan in earlier], keys=keys)
        super().__init__(Delimited(text, request, expected))

    @staticmethod
    def matches(head: Head) -> bool:
        return True


class Delimited(TextTable):
    takes = (*TextTable.takes, "header", "delimiter", "quoting")

    def __init__(self, text: Text, request: Request, expected: Expected) -> None:
        super().__init__(text, request)
        self.options, self._holds_edges = request.options, expected.rows == "edges"
        self.shape = shape = sniff_shape(text, request.options, expected)
        self.sample = shape.sample().with_keys(request.partition)
        self.is_empty = not shape.rows and text.size is not None
        self.summary = f"edge list, {separator_name(shape.dialect)}"

    def fixed_ends(self) -> tuple[int, int] | None:
        """Refuse rows that are no table. Names that hold blanks leave nothing to choose from."""
        first = next(iter(data_rows(self.shape.first_rows)), None)
        is_alone = first and not self.shape.header and _stands_alone(first, self.shape.rows[-1])
        if first and is_alone:
            raise self.text.error(
                f"an id is missing from {doubts.row_in_words(first.fields[:1])}. If it is a title "
                "or a count, put # before it. If it is a lone vertex, pass "
                f"{option('input_format', 'adjlist')}.",
                self.text.offset + first.start,
            )
        return (0, 1) if doubts.names_hold_blanks(self.shape) else None

    def settle(self, plan: Plan, is_guessed: bool) -> Plan:
        shape, options = self.shape, self.options
        if is_guessed and (doubt := doubts.names_hold_blanks(shape)):
            plan, is_guessed = Plan(plan.names, conditions=plan.conditions).doubting(doubt), False
        is_chosen = bool(options.get("columns"))
        if plan.weight is None and not is_chosen and self._has_braces(2):
            plan = plan._replace(weight=2)  # NetworkX's attributes have no name in a header.
        is_unweighted = not any("'weight':" in row[-1] for row in shape.rows)
        if plan.weight is not None and self._has_braces(plan.weight) and is_unweighted:
            problem = self._unread_attribute() if is_guessed else None
            plan = plan._replace(weight=None, problem=plan.problem or problem)
        is_plain = not (any(plan.names[: self.sample.own_width]) or is_chosen)
        if is_plain and plan.ends == (0, 1):
            plan = plan._replace(spare=2 if self.sample.width == self.sample.own_width else None)
        if max(plan.ends) >= self.sample.own_width:
            return plan
        plan = plan.doubting(doubts.prose_follows_a_fence(shape))
        if options.get("header") is None:
            plan = plan.doubting(doubts.about_header(shape, plan.ends, self._marks_are_data(plan)))
        if self._marked_rows(plan)[0] and not self._marks_are_data(plan):
            plan = plan.doubting(
                "whole rows that start with a mark such as # were skipped as comments. If they are "
                "edges, quote their first field; if not, put a blank after the mark."
            )
        wants_weights = self.request.wants_weights
        return plan.doubting(
            doubts.about_columns(shape, plan, wants_weights) if is_guessed else None
        )

    def describe(self, plan: Plan) -> str:
        is_plain = not self.shape.is_named and plan.used[:2] == [0, 1] and not plan.is_joined
        chosen = "" if is_plain and not plan.sides else f" ({plan.describe()})"
        summary = ("header" if self.shape.header else "no header") + chosen
        return summary if self.text.is_derived else f"{self.summary}, {summary}"

    def pinned(self) -> dict[str, object]:
        delimiter, quoting = self.shape.dialect
        pinned: dict[str, object] = {}
        if not self.text.is_derived:
            pinned["delimiter"] = _DELIMITER_WORDS.get(delimiter) or (delimiter or b"").decode()
        if quoting in ("backslash", "none") and delimiter != b"::":
            pinned["quoting"] = quoting
        return pinned | {"header": self.shape.header is not None}

    def edges(self, plan: Plan) -> Sections[int]:
        shape, count = self.shape, (yield from super().edges(plan))
        is_in_doubt = shape.rows and not (shape.header or self.is_continued)
        is_in_doubt = is_in_doubt and self.options.get("header") is None
        if is_in_doubt and doubts.looks_like_counts(shape, self.sample, count - 1):
            self.warn(
                f"{doubts.row_in_words(shape.rows[0])} was read as an edge, but looks like the "
                f"counts of vertices and edges. If it is, pass {option('header', True)}."
            )
        return count

    def likeness(self) -> "FindRows | None":
        from pcgraph._io.formats.table._alike import delimited_like

        return delimited_like(self.shape)

    def grammar(self, rows: Rows, plan: Plan) -> Rows:
        shape, options = self.shape, self.options
        is_free = not rows.has_edges or (self._holds_edges and options.get("columns"))
        fields, advice = (ANY_FIELDS, "") if is_free else self._allowed_fields()
        weights = [] if plan.weight is None else cells_in(shape.rows, plan.weight)
        names = self._header_fields(plan) if rows.has_edges else []
        ends = [b"".join(names[end[0] : end[0] + 1]) for end in (plan.source, plan.target)]
        return rows._replace(
            delimiter=shape.dialect.delimiter,
            fields=fields,
            width=len(shape.rows[0]) if shape.rows else len(shape.names) or 2,
            fields_advice=advice,
            header_ids=(*ends,) if names else (),
            # Ids are often single letters, and `b,a` is then an edge under the header `a,b`.
            names=(*names,) if min(map(len, ends)) > 1 else (),
            marks_are_data=self._marks_are_data(plan),
            quoting=shape.dialect.quoting,
            doubts_quotes=options.get("quoting") is None and rows.has_edges,
            quotes_span_lines=b'"' in shape.lines or shape.dialect.delimiter is not None,
            weight_in_braces=plan.weight is not None and self._has_braces(plan.weight),
            commas=comma_style(weights),
        )

    def next_row(self) -> tuple[list[bytes], int]:
        fields, size = row_at(self.text, self.shape.dialect)
        if fields is None:
            raise self.text.error("a quote in this row is not closed where its field ends")
        if any(fields) and len(fields) != (width := self.sample.own_width):
            raise self.text.error(f"the row has {count_of(len(fields), 'field')}, not {width}")
        return fields, size

    def _marks_are_data(self, plan: Plan) -> bool:
        ids, (marked, others) = self.options.get("ids"), self._marked_rows(plan)
        if marked > others:  # The first column holds colours or tags.
            return True
        return ids == "text" or not (ids == "int" or self.sample.is_numbered(plan.ends))

    def _marked_rows(self, plan: Plan) -> tuple[int, int]:
        """Count the whole rows that start with a mark in a column that is no end, and the rest."""
        rows = [row for row in self.shape.first_rows if len(row.fields) == self.sample.own_width]
        marked = sum(row.is_marked and row is not self.shape.header for row in rows)
        return (0 if 0 in plan.ends else marked), len(rows) - marked - 1

    def _header_fields(self, plan: Plan) -> list[bytes]:
        """Return the names as the file spells them, by which a repeated header is known."""
        shape, header = self.shape, self.shape.header
        if not (header and shape.is_named) or all(
            map(is_number, cells_in([shape.names], *plan.ends))
        ):
            return []
        return [b""] * shape.shift + (
            shape.dialect.split(shape.lines[header.start : header.stop]) or []
        )

    def _allowed_fields(self) -> tuple[range, str]:
        """Return how many fields a row may have, and what to say of one that has not."""
        shape = self.shape
        width = len(shape.names) or len(shape.rows[0] if shape.rows else "12")
        if not self._holds_edges:
            return range(width, width + 1), f", not {width}"
        if shape.is_named:
            advice = f"Quote ids that hold the separator, or pass {option('columns')}."
            return range(width + 1), f", but the header has {width}. {advice}"
        first = shape.rows[0] if shape.rows else ["", ""]
        width = len(first) - (len(first) > 2 and first[-1].startswith("{"))
        has_names = shape.dialect.delimiter is None and is_word(first[0])
        return range(width, width + 1), (
            f", but the first has {len(first)}. Pass {option('input_format', 'adjlist')} if each "
            f"line is a vertex and its neighbours, {option('columns', '1,2')} to ignore the other "
            f"fields, or {option('header', True)} if the first row is not an edge."
            + f" {doubts.NAMES_WITH_BLANKS}"
            * has_names
        )

    def _has_braces(self, column: int) -> bool:
        return any(cell.startswith("{") for cell in cells_in(self.shape.rows, column))

    def _unread_attribute(self) -> str | None:
        """Counting hops in silence would be wrong if NetworkX's braces hold, say, a length."""
        for key in re.findall(r"""['"]\w{1,40}['"]:""", "".join(cells_in(self.shape.rows, 2))):
            if role_of(key[1:-2]) == "weight":
                return f"in braces only 'weight' is read as the weight, not {key[:-1]}"
        return None


def _stands_alone(first: SampleRow, last: list[str]) -> bool:
    """Whether the first row is one cell above edges. A spreadsheet pads a title with empty ones."""
    is_padded = first.filled == 1 and is_word(first.fields[0])
    return (len(first.fields) == 1 or is_padded) and sum(map(bool, last)) > 1
