"""Put what the parser found into words, and judge what only the whole input can settle."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pcgraph._io.reader.parser._chunks import Finding
from pcgraph._io.reader.parser._sections import Condition
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import GraphFormatError, locate, warn
from pcgraph.core._flags import option
from pcgraph.core._text import count_of, quote

_DOUBTS = (
    Finding.SWALLOWED_ROWS,
    Finding.SHUFFLED_HEADER,
    Finding.NULL_WORD,
    Finding.TEXT_ID,
    Finding.SKIPPED_MARK,
)
_IF_DAMAGE = "If this line is damage or a footer, remove it."
_REASONS = {
    Finding.BAD_ID: "expected an integer id, found {found}",
    Finding.EMPTY_ID: "an id is empty. If such a row has no vertex there, pass {missing}",
    Finding.LONG_ID: "the id {found} is longer than the limit of 64 KiB",
    Finding.OUT_OF_RANGE: "vertex {token} is out of range: the header declares {declared}",
    Finding.FEW_FIELDS: "an id is missing from the row {found}",
    Finding.FIELD_COUNT: "the row {found} has {fields}{advice}",
    Finding.BAD_TAG: "expected an edge{advice}, found {found}",
    Finding.OPEN_QUOTE: "the quote that opens {found} is never closed{quoting}",
    Finding.AFTER_QUOTE: "text follows the closing quote in {found}{quoting}",
    Finding.NUL_BYTE: "found a NUL byte in {found}: the file is damaged, or is not text",
    Finding.LONE_RETURN: "found a carriage return in the middle of a line",
    Finding.EXTRA_LINE: "the header declares {declared}, but their lines go on with {found}",
    Finding.UNPAIRED: "the line's last neighbour has no weight",
    Finding.BAD_NUMBER: "expected a number, found {found}",
    Finding.ROW_LENGTH: "the row has {fields}{advice}",
    Finding.BAD_JSON: "expected {json}, found {found_or_end}",
    Finding.BAD_VALUE: "expected a string or a number as an id, found {found}",
    Finding.BAD_TRIPLE: "expected {term}, found {found_or_end}",
    Finding.NO_TARGET: "the line {found} has a relation but no target",
    Finding.SHUFFLED_HEADER: (
        "{found} repeats the header in another order. It was skipped, but the rows below it were "
        "read by the first header. Give the files that were joined one by one, or as a pattern."
    ),
    Finding.INFINITE_WEIGHT: "the weight {found} is infinite",
    Finding.BAD_WEIGHT: "expected a weight, found {found}",
    Finding.LATE_WEIGHT: "this row has the weight {found}, but the first rows have none",
    Finding.BLANK_IN_ID: "an adjacency list's id cannot hold a blank, as before {found}",
    Finding.NO_WEIGHT: "a weight is missing",
    Finding.DECIMAL_COMMA: "the weight {found} has a decimal comma, but others have a point",
    Finding.DOUBTFUL_COMMA: (
        "the comma in the weight {found} may be a decimal mark or set off thousands, and no other "
        "weight says which. Save the column with decimal points and no grouping"
    ),
    Finding.LOSSY_ID: (
        "the id {found} was saved as a float and has lost digits, so vertices may have merged. "
        "Export the ids as integers or text, or pass {ids_text}"
    ),
    Finding.TEXT_ID: (
        "the id {found} is not an integer, so all ids are read as text. " + _IF_DAMAGE
    ),
    Finding.SKIPPED_MARK: (
        "{found} was skipped as a comment, though the ids turned out to be text. "
        "If it is an edge, pass {ids_text}."
    ),
    Finding.NULL_WORD: (
        "{found} was read as a vertex, which joins all the rows that name it. If it means that "
        "there is none, pass {missing}; if it is an id, pass {ids_text}."
    ),
    Finding.SWALLOWED_ROWS: (
        "a quoted field in {found} runs on over lines that look like rows. If the quote marks are "
        "only text, pass {no_quoting}; if the field is meant so, pass {csv_quoting}."
    ),
}
# What a grammar expected, by the detail that it gave.
_JSON_PARTS = (
    "a JSON value",
    "a key in double quotes",
    "a colon",
    "a comma or a closing bracket",
    "the end of the line",
    "a closing quote",
    "an escape such as \\n or \\u00e9",
    "a whole character",
    "a row that opens as the first does",
    "values nested at most 200 deep",
)
_TRIPLE_PARTS = (
    "a subject, <IRI> or _:label",
    "a predicate, <IRI>",
    'an object, <IRI>, _:label or "literal"',
    "a closing dot",
    "the end of the line",
)


class Context(NamedTuple):
    """What a message needs to know about the section being read."""

    declared: Sequence[range] = ()
    advice: str = ""
    conditions: Sequence[Condition] = ()


class Findings:
    """The first of each kind of finding in a graph's files."""

    def __init__(self) -> None:
        self._first: dict[Finding, GraphFormatError] = {}
        self.began_with_integers = False
        self.has_text = False
        self.unusable_weights: GraphFormatError | None = None
        self.met_open_quote = False

    def collect(
        self,
        text: Text,
        window: memoryview,
        found: dict[int, tuple[int, int]],
        detail: int,
        context: Context,
    ) -> None:
        """Take a window's findings, and raise any that stops the reading."""
        for number, (offset, size) in sorted(found.items(), key=lambda item: item[1]):
            kind = Finding(number)
            if kind == Finding.NO_MEMORY:
                raise MemoryError("no memory is left to parse the input")
            if kind in self._first:
                continue
            token = bytes(window[offset : offset + min(size, 256)]).rstrip(b"\r\n")
            error = text.error(_reason(kind, token, detail, context), text.offset + offset)
            if kind < Finding.BAD_WEIGHT:
                self.met_open_quote = kind == Finding.OPEN_QUOTE
                raise error
            self._first[kind] = error
            if kind in (Finding.BAD_WEIGHT, Finding.NO_WEIGHT, Finding.LATE_WEIGHT):
                self.unusable_weights = self.unusable_weights or error
        self.has_text |= Finding.TEXT_ID in self._first

    def note_negative(self, error: GraphFormatError) -> None:
        self._first.setdefault(Finding.NEGATIVE_WEIGHT, error)

    def note_missing_word(self, word: bytes, name: str) -> None:
        """For an id such as NA in a table that has no lines."""
        reason = _reason(Finding.NULL_WORD, word, 0, Context())
        self._first.setdefault(Finding.NULL_WORD, GraphFormatError(reason, name))

    def adopt(self, later: "Findings") -> list[GraphFormatError]:
        """Take what a reader of later lines was the first to find, and return it."""
        new = {kind: error for kind, error in later._first.items() if kind not in self._first}
        self._first |= new
        self.has_text |= later.has_text
        self.unusable_weights = self.unusable_weights or later.unusable_weights
        return list(new.values())

    def merge(
        self, everyone: Sequence["Findings"], order: Callable[[GraphFormatError], tuple[int, int]]
    ) -> None:
        """Keep the first of each kind from readers of different files, this one among them."""
        found = [item for findings in everyone for item in findings._first.items()]
        self._first = {}
        for kind, error in sorted(found, key=lambda item: order(item[1])):
            self._first.setdefault(kind, error)
        faults = filter(None, (findings.unusable_weights for findings in everyone))
        self.unusable_weights = min(faults, key=order, default=None)
        self.has_text = any(findings.has_text for findings in everyone)

    def end_file(self) -> None:
        """Each file has its own decimal mark."""
        point = self._first.pop(Finding.DECIMAL_POINT, None)
        comma = self._first.pop(Finding.DECIMAL_COMMA, None)
        doubtful = self._first.pop(Finding.DOUBTFUL_COMMA, None)
        fault = doubtful if comma is None else comma if point else None
        self.unusable_weights = self.unusable_weights or fault

    @property
    def weight_fault(self) -> GraphFormatError | None:
        """The first reason why the weights cannot be lengths or strengths."""
        return next(
            (
                error
                for kind, error in self._first.items()
                if kind == Finding.NEGATIVE_WEIGHT or error is self.unusable_weights
            ),
            self.unusable_weights,
        )

    @property
    def infinite_weight(self) -> GraphFormatError | None:
        return self._first.get(Finding.INFINITE_WEIGHT)

    def judge_ids(self, asked_for_text: bool, may_be_missing: bool = True) -> None:
        """`may_be_missing` is False for a format in which no word can stand for a missing id."""
        if not (self.has_text or asked_for_text) and Finding.LOSSY_ID in self._first:
            raise self._first[Finding.LOSSY_ID]
        swallowed, shuffled, null, text, mark = map(self._first.get, _DOUBTS)
        if asked_for_text or not may_be_missing:
            null = None
        if asked_for_text or not (self.has_text and self.began_with_integers):
            text = mark = None
        if null and text and (null.path, null.line) == (text.path, text.line):
            cause = text.reason.removesuffix(_IF_DAMAGE)
            null, text = GraphFormatError(cause + null.reason, null.path, null.line), None
        for error in filter(None, (swallowed, shuffled, null, text, mark)):
            warn(locate(error.reason, error.path, error.line))


def _reason(kind: Finding, token: bytes, detail: int, context: Context) -> str:
    declared = ""
    if context.declared and kind in (Finding.OUT_OF_RANGE, Finding.EXTRA_LINE):
        ids = context.declared[detail]
        declared = f"vertices {ids.start} to {ids.stop - 1}" if ids else "no vertices"
    if kind == Finding.NEGATIVE_WEIGHT:
        return negative_reason(token)
    if kind == Finding.BAD_CELL:
        return context.conditions[detail].complaint(token)
    if kind not in _REASONS:
        return ""
    word = token.decode(errors="replace")
    return _REASONS[kind].format(
        found_or_end=quote(token) if token else "the end of the line",
        json=_JSON_PARTS[detail] if kind == Finding.BAD_JSON else "",
        term=_TRIPLE_PARTS[detail] if kind == Finding.BAD_TRIPLE else "",
        missing=option("missing", word if kind == Finding.NULL_WORD else ""),
        ids_text=option("ids", "text"),
        no_quoting=option("quoting", "none"),
        csv_quoting=option("quoting", "csv"),
        quoting=_quoting_advice(token),
        found=quote(token),
        token=quote(token)[1:-1],
        fields=count_of(detail, "field"),
        declared=declared,
        advice=context.advice,
    )


def _quoting_advice(field: bytes) -> str:
    if b'\\"' in field:
        return f". If a backslash escapes a quote, pass {option('quoting', 'backslash')}"
    return f". If quote marks are only text, pass {option('quoting', 'none')}"


def negative_reason(token: bytes) -> str:
    fault = "negative" if token.startswith(b"-") else "negative when mirrored"
    return f"the weight {quote(token)} is {'NaN' if b'nan' in token.lower() else fault}"
