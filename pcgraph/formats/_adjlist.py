"""NetworkX's adjacency lists: a vertex and its neighbours on each line, with no header."""

import re

from pcgraph.core._text import quote
from pcgraph.formats._format import Format, Head, Request
from pcgraph.reader._lines import (
    SAMPLE_BYTES,
    content_lines,
    is_id_number,
    separator_in,
    split_words,
)
from pcgraph.reader._options import delimiter_option
from pcgraph.reader._sections import (
    Lines,
    Sections,
)
from pcgraph.reader.parser._sections import Lists

# NetworkX's three comments: the command line, the time, and the graph's name.
_PREAMBLE = re.compile(rb"(#.*\n)?# GMT .*\n")
_HINT = "NetworkX writes an undirected edge only once. For such a graph, pass --undirected."


class AdjacencyList(Format):
    lines_stand_alone = True
    takes = ("delimiter",)
    summary = "adjacency list"

    @staticmethod
    def matches(head: Head) -> bool:
        return head.extension in (".adjlist", ".adj") or bool(_PREAMBLE.match(head.data))

    def read_header(self, request: Request) -> None:
        options = request.options
        preamble = _PREAMBLE.match(self.text.peek(SAMPLE_BYTES))
        self.text.skip(preamble.end() if preamble else 0)
        lines = [line.partition(b" #")[0] for line in content_lines(self.text.peek(SAMPLE_BYTES))]
        if preamble and any(line.endswith(b"}") and b"{" in line for line in lines):
            reason = "this is NetworkX's multiline adjacency list, which pcgraph does not read"
            raise self.text.file_error(reason)
        delimiter = delimiter_option(options) or _guess_delimiter(lines, bool(preamble))
        delimiter = None if delimiter == b" " else delimiter
        if delimiter and not (delimiter == b":" and _has_headed_words(lines)):
            self._refuse_blanks_in_ids(lines, delimiter)
        if (preamble or self.text.extension == ".adjlist") and not options.get("undirected"):
            self.warn(_HINT)
        self.is_empty = not lines
        first_ids = split_words(lines[0], delimiter)[:1] if lines else []
        self.begins_with_integers = all(map(is_id_number, first_ids))
        has_text = options.get("ids") == "text" or not self.begins_with_integers
        self.lists = Lists(delimiter=delimiter, marks_are_data=has_text)

    def _refuse_blanks_in_ids(self, lines: list[bytes], delimiter: bytes) -> None:
        """Blanks always separate here, so `New York` would be two vertices."""
        for field in (field.strip() for line in lines for field in line.split(delimiter)):
            if b" " in field and not all(map(is_id_number, field.split())):
                raise self.text.file_error(
                    f"an id in an adjacency list cannot hold a blank, as {quote(field)} does. "
                    "Save the graph as CSV, or if only blanks separate, pass --delimiter space."
                )

    def sections(self) -> Sections[int]:
        return int((yield Lines(self.lists)).arcs)


def _guess_delimiter(lines: list[bytes], is_from_networkx: bool) -> bytes | None:
    # Other programs put a tab after the vertex, and spaces between its neighbours.
    for mark in (b"\t", b"|") if is_from_networkx else ():
        if any(mark in line for line in lines):
            return mark
    if lines and all(re.match(rb"\d+ ?:(\s|$)", line) for line in lines):
        return b":"
    return b":" if _has_headed_words(lines) and not is_from_networkx else separator_in(lines)


def _has_headed_words(lines: list[bytes]) -> bool:
    """Whether each line is like `ann: bob cy`, with no other mark that could separate."""
    return bool(lines) and all(re.fullmatch(rb"[^\s:,;]+ ?:(\s[^:,;]*)?", x) for x in lines)
