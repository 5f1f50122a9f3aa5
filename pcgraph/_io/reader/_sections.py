"""What a format yields to the driver: plain descriptions of the parts of its body.

The driver runs each section, and sends back the reply that its docstring names.
"""

from collections.abc import Callable, Generator, Iterable, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

from pcgraph._io.reader.parser._parser import Parser
from pcgraph._io.reader.parser._sections import Lists, Rows, Settings
from pcgraph._io.reader.parser._sink import Direction, Sink
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._types import Array, Flags, Floats
from pcgraph.ids._column import IdColumn
from pcgraph.ids._texts import TextIds


class Grammar(Protocol):
    """A grammar of lines that brings its own parser."""

    @property
    def quotes_span_lines(self) -> bool: ...

    def parser(self, sink: Sink, settings: Settings) -> Parser: ...


class Lines(NamedTuple):
    """Lines for the parallel parser, up to one that starts with `until`. The reply is a `Tally`."""

    grammar: Rows | Lists | Grammar
    direction: Direction = Direction.ONE_WAY
    until: bytes | None = None


class Scan(NamedTuple):
    """Lines whose grammar keeps some cells of each row. The reply is the sum of `take`'s.

    For each window `take` gets the rows' offsets in the text, and the columns.
    """

    grammar: Rows | Grammar
    take: Callable[[Array, Sequence[TextIds]], "Sections[int]"]


class Collected(NamedTuple):
    """Lines for a format that must see all their edges first. The reply is a `Collection`."""

    grammar: Rows | Lists
    ids: range | None = None  # The only ids allowed; any, if None.
    until: bytes | None = None
    integers_only: bool = False
    needs_weights: bool = False  # Whatever the job, since they say which edges there are.


class Collection(NamedTuple):
    """Edges in the file's order. If any ids were allowed, the ends are positions in `ids`."""

    src: Array
    dst: Array
    weights: Floats | None
    ids: IdColumn | None = None


class Coded(NamedTuple):
    """A column of ids as positions in a dictionary, all of whose names are used. -1 is a null."""

    codes: Array
    names: IdColumn


class Arrays(NamedTuple):
    """Edges that the format has made. If it declared ids, it has checked that these are such.

    The reply is the number of edges, which leaves out rows with a missing end.
    """

    src: IdColumn | Coded
    dst: IdColumn | Coded
    weights: Array | None = None
    direction: Direction | Flags = Direction.ONE_WAY  # Or a mask of the undirected edges.
    is_text: bool = False  # Even if every id spells an integer.
    absent: tuple[Flags | None, Flags | None] = (None, None)  # Masks of the ends that are null.
    reverse_weights: Array | None = None  # Of the arcs back. A negative weight means no arc.

    def where(self, is_kept: Flags, direction: Direction) -> "Arrays":
        """Return some of the rows."""

        def kept(column: Any) -> Any:
            if isinstance(column, Coded):
                return column._replace(codes=column.codes[is_kept])
            return None if column is None else column[is_kept]

        src, dst, weights, reverse = map(kept, (*self[:3], self.reverse_weights))
        absent = kept(self.absent[0]), kept(self.absent[1])
        return Arrays(src, dst, weights, direction, self.is_text, absent, reverse)


class NumberWindow(NamedTuple):
    """The numbers in one window of the text."""

    values: Floats
    start: int  # How many came before them.
    # Makes an error about the value at an index, with a reason made from its spelling.
    error: Callable[[int, Callable[[bytes], str]], GraphFormatError]
    # Says that the values from an index on are weights, so that a negative one has its line.
    check_weights: Callable[[Floats, int], None]


class Numbers(NamedTuple):
    """Bare numbers, which `take` turns into edges window by window. The reply is their count."""

    take: Callable[[NumberWindow], Iterable[Arrays]]
    per_line: int = 0  # Any number, if 0.
    delimiter: bytes | None = None
    advice: str = ""  # What to say of a line that has another number.
    until: bytes | None = None


class LoneVertices(NamedTuple):
    """Ids that are vertices whether or not an edge names them."""

    ids: IdColumn
    is_text: bool = False
    side: int = 0  # Of a bipartite graph, unless an id names its own.


class VertexRange(NamedTuple):
    """The only ids that edges may name. The targets of a bipartite graph follow its sources."""

    ids: range
    second_side: range | None = None


class VertexNames(NamedTuple):
    """From here on, edges name `ids`, which stand for these names."""

    ids: range
    names: TextIds
    is_text: bool = False


class UnusableWeights(NamedTuple):
    """An error for a job that needs weights. Any other job goes on without them."""

    error: GraphFormatError


class NegativeWeight(NamedTuple):
    """Where the first negative or NaN weight is, for the jobs that cannot take one."""

    error: GraphFormatError


Section: TypeAlias = (
    Lines
    | Scan
    | Collected
    | Numbers
    | Arrays
    | LoneVertices
    | VertexRange
    | VertexNames
    | UnusableWeights
    | NegativeWeight
)
Result = TypeVar("Result")
Sections: TypeAlias = Generator[Section, Any, Result]
