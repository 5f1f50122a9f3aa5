"""What a format must provide, and what most formats need for their headers."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from pcgraph._io.reader._lines import MARKS as MARKS
from pcgraph._io.reader._lines import content_lines
from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.reader._sections import Sections
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import locate, warn
from pcgraph.core._text import quote
from pcgraph.core._types import MAX_VERTICES

if TYPE_CHECKING:
    from pcgraph._io.formats.table._plan import Plan

_SHOWN_BYTES = 1 << 13


class Head(NamedTuple):
    """The start of a file, by which its format is known."""

    data: bytes
    lines: list[bytes]  # Whole and stripped, without comments but with empty ones.
    is_whole_file: bool
    extension: str

    @property
    def first_line(self) -> bytes:
        return next(filter(None, self.lines), b"")

    @property
    def starts(self) -> tuple[bytes, bytes]:
        """The first bytes, in lower case, of the file and of its first line that is no comment."""
        return self.data.lstrip()[:32].lower(), self.first_line[:32].lower()


class Request(NamedTuple):
    options: ReadOptions
    wants_weights: bool
    previous: Format | None  # The part before this one.
    rank: int = 0
    ranks: int = 1  # How many processes read the graph.
    needs_weights: bool = False
    follows_direction: bool = True  # Whether direction matters to the job.
    thresholds: tuple[float, ...] = ()  # What the weights will be compared with.
    partition: tuple[tuple[str, str | None], ...] = ()  # The `key=value` folders above the file.


class Format(ABC):
    """One file, whose header has been read by the time that it is made."""

    summary: str  # For the line that says how the file was read.
    has_weights = False  # If only the body can tell, say True, and take it back in `sections`.
    weight_problem: str | None = None  # Why the weights that it seems to have cannot be used.
    is_empty = False
    begins_with_integers = False
    sides: tuple[str, str] | None = None  # The names of a bipartite graph's two id spaces.
    root_end: int | None = None  # The end that the row of a hierarchy's root leaves empty.
    plan: Plan | None = None  # Of a table of edges.
    pinned: Mapping[str, object] = {}  # The options with which nothing of it would be guessed.
    id_advice: str | None = None  # What to add to an error about an id that the graph lacks.
    on_read: Callable[[], None] | None = None  # To be called once its sections have run.
    is_divided = False  # It yields and counts only the edges that fall to the request's rank.
    other_columns: Sequence[str] = ()  # The columns or attributes that the graph leaves unused.
    takes: ClassVar[tuple[str, ...]] = ()  # Which of the options for some formats apply to it.
    is_binary: ClassVar[bool] = False
    is_known_by_shape: ClassVar[bool] = False  # It has no signature, so a table's options win.
    holds: ClassVar[str | None] = None  # What `load` returns, such as "matrix".

    def __init__(self, text: Text, request: Request) -> None:
        self.text, self.request = text, request
        self.read_header(request)

    @staticmethod
    @abstractmethod
    def matches(head: Head) -> bool: ...

    @classmethod
    def reader_for(cls, head: Head) -> type[Format]:
        """Return the class that reads this file, if one format's name covers several."""
        return cls

    @staticmethod
    def unwrap(text: Text, request: Request, head: Head) -> Text | None:
        """Return a `derived_text` if the file only wraps one, or `text` to have it detected."""
        return None

    @abstractmethod
    def read_header(self, request: Request) -> None:
        """Move the text to the start of the body, and set the attributes above."""

    def sections(self) -> Sections[int]:
        """Describe the body, check it against the header, and return the number of edges."""
        raise NotImplementedError

    def load(self) -> Sections[Any]:
        """Return what the format `holds`, with no list of edges in between."""
        raise NotImplementedError

    def first_rows(self, count: int) -> list[str]:
        """Return the start of the body, to be shown. It is called before `sections`."""
        lines = [] if self.is_binary else content_lines(self.text.peek(_SHOWN_BYTES), count)
        return [line.decode(errors="replace") for line in lines]

    @property
    def reads_weights(self) -> bool:
        return self.has_weights and self.request.wants_weights

    @property
    def lines_stand_alone(self) -> bool:
        """Whether the body is one run of lines that each make sense alone, so ranks may cut it."""
        return False

    def warn(self, reason: str) -> None:
        warn(locate(reason, self.text.name))

    def warn_of_second_side(self, shift: int) -> None:
        self.warn(f"the graph is bipartite, so {shift} was added to the ids in the second column")

    def next_line(self, comments: tuple[bytes, ...] = MARKS) -> bytes:
        """Move to the next line with content, and return it; or nothing, at the end."""
        return next((x for x in self.text.lines() if x and not x.startswith(comments)), b"")

    def counts(self, words: Sequence[bytes], how_many: range, what: str) -> list[int]:
        """Parse the counts on the current line."""
        if len(words) not in how_many or not all(re.fullmatch(rb"\d{1,19}", x) for x in words):
            found = quote(self.text.peek_line().strip()) if words else "nothing"
            raise self.text.error(f"expected {what}, found {found}")
        return [int(word) for word in words]

    def check_vertex_limit(self, count: int) -> None:
        if count > MAX_VERTICES:
            raise self.text.error(f"{count} vertices are more than the limit of {MAX_VERTICES:,}")

    def check_count(self, what: str, declared: int, found: int) -> None:
        if declared != found:
            hint = " It may have been cut off." if found < declared else ""
            reason = f"the header declares {declared} {what}, but the file has {found}.{hint}"
            raise self.text.file_error(reason)

    def check_lines_fit(self, what: str, lines: int, counts_empty: bool = False) -> None:
        """Refuse a count that the file is too short to hold, before anything is allocated."""
        text = self.text
        if text.size is None or lines <= text.size - text.offset + counts_empty:
            return
        found = 0
        while block := text.peek_lines(text.window_bytes):
            found += block.count(b"\n") - (0 if counts_empty else len(_EMPTY.findall(block)))
            text.skip(len(block))
        self.check_count(what, lines, found)


_EMPTY = re.compile(rb"(?m)^[ \t\r]*(?:(?:%s).*)?\n" % b"|".join(MARKS))
