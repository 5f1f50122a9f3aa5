"""How a format describes its body to the parser. Columns count from 0."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pcgraph._io.reader.parser._id_rules import IdRules as IdRules
from pcgraph._io.reader.parser._parser import Parser
from pcgraph._io.reader.parser._sink import Direction, Sink
from pcgraph.core._text import quote

ANY_FIELDS = range(2**31)
MOST_CELLS = 16

# What a comma in a weight is. With "decimal_and_points", 1.200 is twelve hundred too.
Commas = Literal["decimal", "grouping", "decimal_and_points"] | None
# In Markdown a row's outer bars are dropped, rules and fences are no rows, and `\|` is a bar.
Quoting = Literal["csv", "backslash", "none", "markdown"]
Path = tuple[bytes | int, ...]  # The keys and positions that lead to a value in JSON.


ValueKind = Literal["text", "number", "date", "clock"]


class Condition(NamedTuple):
    """What a cell must be for its row to be kept."""

    column: int
    operator: str  # One of = != < <= > >=.
    values: tuple[bytes, ...]  # A cell must match one of them, or with != none.
    kind: ValueKind
    spelling: str  # As the user gave it.
    missing: tuple[bytes, ...] = ()  # Words that are as an empty cell.
    commas: Commas = None
    doubts_commas: bool = True  # 1,234 could be either number.

    @property
    def passes_empty(self) -> bool:
        return self.operator == "=" and b"" in self.values

    def complaint(self, cell: str | bytes) -> str:
        kind = {"date": "an ISO date", "clock": "a time of day"}.get(self.kind, "a plain number")
        return f"{quote(cell)} is not {kind}, so it cannot be compared by {self.spelling}"


class Rows(NamedTuple):
    """One edge a row."""

    delimiter: bytes | None = None  # One byte, `::`, or None for runs of blanks.
    source: int = 0
    target: int = 1
    weight: int | None = None
    kind: int | None = None  # It says `Undirected` in a row that goes both ways.
    spare: int | None = None  # With no `weight`: where one would be, had the first rows any.
    fields: range = ANY_FIELDS  # How many a row may have.
    width: int = 2  # How many it usually has.
    fields_advice: str = ""  # What to say of a row that has another number.
    tag: bytes = b""  # The first field of every row.
    skipped_tags: bytes = b""  # Lines that start with one of these bytes are comments.
    header_ids: tuple[bytes, ...] = ()  # A row with these ids is the header again.
    names: tuple[bytes, ...] = ()  # So is a row of these, in any case or order.
    marks_are_data: bool = False  # `#tag` is an id.
    quotes_span_lines: bool = False
    weight_in_braces: bool = False
    commas: Commas = None
    has_edges: bool = True  # False for a list of vertices.
    side: int = 0  # Of a bipartite graph's listed vertices, unless an id names its own.
    source_rest: tuple[int, ...] = ()  # The further columns of an id that is made of several.
    target_rest: tuple[int, ...] = ()
    reverse_weight: int | None = None  # Of the arc back. A negative weight means no arc.
    quoting: Quoting = "csv"
    doubts_quotes: bool = True  # False if the user chose the quoting.
    terminator: bytes = b""  # It may end a row, as `;` does in TNTP.
    weight_defaults_to_one: bool = False  # In a row that ends before it.
    conditions: tuple[Condition, ...] = ()
    cells: tuple[int, ...] = ()  # Up to `MOST_CELLS` columns to keep as they are, for no edge.


class Lists(NamedTuple):
    """A vertex and its neighbours on each line."""

    has_heads: bool = True  # Otherwise line i belongs to vertex i, and an empty line counts.
    is_incoming: bool = False
    vertex_fields: int = 0  # Numbers to pass over before the neighbours.
    has_weights: bool = False  # One after each neighbour.
    delimiter: bytes | None = None  # Besides the space.
    marks_are_data: bool = False


class Settings(NamedTuple):
    """What the job, the options and the header ask of any grammar."""

    direction: Direction = Direction.ONE_WAY
    # For the source and the target: the ids allowed, and what to add to one to get its code.
    declared: Sequence[tuple[range, int]] = ()
    integers_only: bool = False
    wants_weights: bool = False  # The job would use them, if the file had any.
    reads_weights: bool = False
    needs_weights: bool = False
    commas: Commas = None


class Records:
    """A JSON object or array on each line, from which `paths` pick the columns of `rows`.

    One more column follows those, and has the value of any of the `late` paths.
    """

    quotes_span_lines = False

    def __init__(
        self, rows: Rows, paths: Sequence[Path], are_arrays: bool, late: Sequence[Path] = ()
    ) -> None:
        self.rows, self.are_arrays = rows, are_arrays
        self.columns = [*([path] for path in paths), late]

    def parser(self, sink: Sink, settings: Settings) -> Parser:
        from pcgraph._io.reader.parser._records import RecordParser

        reads_weights = settings.reads_weights and self.rows.weight is not None
        return RecordParser(sink, settings._replace(reads_weights=reads_weights), self)


class Triples:
    """`subject predicate object .` on each line. A literal adds only its subject."""

    quotes_span_lines = False

    def parser(self, sink: Sink, settings: Settings) -> Parser:
        from pcgraph._io.reader.parser._grammars import TripleParser

        return TripleParser(sink, settings._replace(reads_weights=False))


class Interactions:
    """`source relation target...`, or a lone vertex, on each line."""

    quotes_span_lines = False

    def __init__(self, has_tabs: bool) -> None:
        self.has_tabs = has_tabs  # Then only tabs part the words, and names may hold spaces.

    def parser(self, sink: Sink, settings: Settings) -> Parser:
        from pcgraph._io.reader.parser._grammars import InteractionParser

        return InteractionParser(sink, settings._replace(reads_weights=False), self)


class Tally(NamedTuple):
    rows: int
    arcs: int
    loops: int
    mirrored: int
    asymmetry: int
