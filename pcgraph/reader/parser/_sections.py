"""How a format describes its body to the parser. Columns count from 0."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pcgraph.reader.parser._id_rules import IdRules as IdRules
from pcgraph.reader.parser._parser import Parser
from pcgraph.reader.parser._sink import Direction, Sink

ANY_FIELDS = range(2**31)

# What a comma in a weight is. With "decimal_and_points", 1.200 is twelve hundred too.
Commas = Literal["decimal", "grouping", "decimal_and_points"] | None
# In Markdown a row's outer bars are dropped, rules and fences are no rows, and `\|` is a bar.
Quoting = Literal["csv", "backslash", "none", "markdown"]
Path = tuple[bytes | int, ...]  # The keys and positions that lead to a value in JSON.


class Rows(NamedTuple):
    """One edge a row."""

    delimiter: bytes | None = None  # One byte, `::`, or None for runs of blanks.
    source: int = 0
    target: int = 1
    weight: int | None = None
    kind: int | None = None  # Gephi's Type.
    spare: int | None = None  # With no `weight`: where one would be, had the first rows any.
    fields: range = ANY_FIELDS  # How many a row may have.
    width: int = 2  # How many it usually has.
    fields_advice: str = ""  # What to say of a row that has another number.
    tag: bytes = b""  # The first field of every row.
    skipped_tags: bytes = b""  # Lines that start with one of these bytes are comments.
    header_ids: tuple[bytes, ...] = ()  # A row with these ids is the header again.
    marks_are_data: bool = False  # `#tag` is an id.
    quotes_span_lines: bool = False
    weight_in_braces: bool = False
    commas: Commas = None
    has_edges: bool = True  # False for a list of vertices.
    side: int = 0  # Of a bipartite graph's listed vertices, unless an id names its own.
    source_rest: tuple[int, ...] = ()  # The further columns of an id that is made of several.
    target_rest: tuple[int, ...] = ()
    reverse_weight: int | None = None  # pgRouting's: each way has an arc unless it is negative.
    quoting: Quoting = "csv"
    doubts_quotes: bool = True  # False if the user chose the quoting.
    terminator: bytes = b""  # It may end a row, as `;` does in TNTP.
    weight_defaults_to_one: bool = False  # In a row that ends before it.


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
    """A JSON object or array on each line, from which `paths` pick the columns of `rows`."""

    quotes_span_lines = False

    def __init__(self, rows: Rows, paths: Sequence[Path], are_arrays: bool) -> None:
        self.rows, self.paths, self.are_arrays = rows, paths, are_arrays

    def parser(self, sink: Sink, settings: Settings) -> Parser:
        from pcgraph.reader.parser._records import RecordParser

        reads_weights = settings.reads_weights and self.rows.weight is not None
        return RecordParser(sink, settings._replace(reads_weights=reads_weights), self)


class Triples:
    """`subject predicate object .` on each line. A literal adds only its subject."""

    quotes_span_lines = False

    def parser(self, sink: Sink, settings: Settings) -> Parser:
        from pcgraph.reader.parser._statements import TripleParser

        return TripleParser(sink, settings._replace(reads_weights=False))


class Interactions:
    """`source relation target...`, or a lone vertex, on each line."""

    quotes_span_lines = False

    def __init__(self, has_tabs: bool) -> None:
        self.has_tabs = has_tabs  # Then only tabs part the words, and names may hold spaces.

    def parser(self, sink: Sink, settings: Settings) -> Parser:
        from pcgraph.reader.parser._statements import InteractionParser

        return InteractionParser(sink, settings._replace(reads_weights=False), self)


class Tally(NamedTuple):
    rows: int
    arcs: int
    loops: int
    mirrored: int
    asymmetry: int
