"""NetworkX's adjacency lists: a vertex and its neighbours on each line, with no header."""

import re

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.reader._lines import (
    SAMPLE_BYTES,
    SAMPLE_ROWS,
    content_lines,
    is_id_number,
    is_number,
    separator_in,
    split_words,
)
from pcgraph._io.reader._options import delimiter_option
from pcgraph._io.reader._sections import (
    Lines,
    Sections,
)
from pcgraph._io.reader.parser._sections import Lists
from pcgraph.core._text import quote

# NetworkX's three comments: the command line, the time, and the graph's name.
_PREAMBLE = re.compile(rb"(#.*\n)?# GMT .*\n")
_TIME = re.compile(rb"\A(#.*\n)?# GMT \w{3} \w{3} +\d+ \d\d:")
_HEADER = re.compile(rb'(?i)[,;]|"?(source|src|from|node1)\w*\W+(target|dst|dest|to|node2)')
_HINT = "NetworkX writes an undirected edge only once. For such a graph, pass --undirected."


class AdjacencyList(Format):
    lines_stand_alone = True
    takes = ("delimiter",)
    summary = "adjacency list"

    @staticmethod
    def matches(head: Head) -> bool:
        is_named = head.extension in (".adjlist", ".adj") or bool(_PREAMBLE.match(head.data))
        lines = [line for line in head.lines if line][:SAMPLE_ROWS]
        return is_named and (bool(_TIME.search(head.data)) or not _is_table(lines))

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
        may_be_half = (preamble or self.text.extension == ".adjlist") and not options.get(
            "undirected"
        )
        if may_be_half and not _lists_an_edge_twice(lines, delimiter):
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


def _is_table(lines: list[bytes]) -> bool:
    """Whether the lines are a matrix, or edges with a header or weights."""
    if lines and _HEADER.match(lines[0]):
        return True
    mark = separator_in(lines)
    rows = [split_words(line, mark) for line in lines]
    body = (
        rows[1:] if len(rows) > 2 and len(rows[0]) != len(rows[1]) else rows
    )  # A size, or labels.
    if len(body) < 2 or len(set(map(len, body))) > 1 or (width := len(body[0])) < 3:
        return False
    if not all(is_number(row[-1]) for row in body):
        return False
    # A list names each vertex once, and seldom a neighbour twice.
    repeats_vertex = len({row[0] for row in body}) < len(body)
    repeats_neighbours = all(len(set(row[1:])) < width - 1 for row in body)
    has_empty_diagonal = len(body) == width and all(x[n] == b"0" for n, x in enumerate(body))
    ids_are_whole = [all(is_id_number(row[column]) for row in body) for column in (0, -1)]
    has_weights = ids_are_whole == [True, False] or not any(is_number(row[1]) for row in body)
    return repeats_vertex or repeats_neighbours or has_empty_diagonal or has_weights


def _lists_an_edge_twice(lines: list[bytes], delimiter: bytes | None) -> bool:
    """Whether some edge is at both its ends, which a writer of each edge once never does."""
    rows = (split_words(line, delimiter) for line in lines)
    arcs = {(row[0], other) for row in rows for other in row[1:] if other != row[0]}
    return any((head, tail) in arcs for tail, head in arcs)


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
