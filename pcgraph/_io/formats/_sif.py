"""Cytoscape's simple interaction format: `source relation target...`, or a lone vertex."""

import re

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.reader._lines import SAMPLE_BYTES, SAMPLE_ROWS, is_number
from pcgraph._io.reader._sections import Lines, Sections
from pcgraph._io.reader.parser._sections import Interactions

# Those of Cytoscape's manual, and of Pathway Commons.
_RELATIONS = re.compile(
    rb"pp|pd|pr|rc|cr|gl|pm|mp|(interacts|reacts|in.complex).with|neighbor-of|used-to-produce"
    rb"|controls-[a-z-]+|catalysis-precedes|chemical-affects|consumption-controlled-by"
)
_SEPARATOR = re.compile(rb"[,;|]")
_HEADER = re.compile(
    rb"(?i)(source|from|node|participant|gene)\S*\s+"
    rb"(interaction|relation|relationship|type)s?([^a-z\d\s]\S*|type|name|id)?(\s|$)"
)


class Sif(Format):
    summary = "SIF"
    lines_stand_alone = True
    is_known_by_shape = True

    @staticmethod
    def matches(head: Head) -> bool:
        if _has_header(head):  # SIF has none, so it is a table whatever its name.
            return False
        if head.extension == ".sif":
            return True
        separator = b"\t" if b"\t" in head.data else None
        return _are_interactions([x.split(separator) for x in head.lines[:SAMPLE_ROWS] if x])

    def read_header(self, request: Request) -> None:
        sample = self.text.peek(16 * SAMPLE_BYTES)
        self.has_tabs = b"\t" in sample  # Then names may hold blanks.
        self.is_empty = not sample.strip()

    def sections(self) -> Sections[int]:
        return int((yield Lines(Interactions(self.has_tabs))).arcs)


def _has_header(head: Head) -> bool:
    """`geneA interaction geneB` is an edge if its words come again below."""
    first = head.first_line
    if not _HEADER.match(first):
        return False
    separator = b"\t" if b"\t" in first else None
    rows = [line.split(separator) for line in head.lines[:SAMPLE_ROWS] if line and line != first]
    return {word for row in rows for word in row}.isdisjoint(first.split(separator))


def _are_interactions(rows: list[list[bytes]]) -> bool:
    """Tell SIF with no extension from a table, whose further columns are not more targets."""
    widths = set(map(len, rows))
    relations = {row[1] for row in rows if len(row) > 1}
    ends = {end for row in rows for end in (row[0], *row[2:3])}
    further = {target for row in rows for target in row[3:]}
    if 2 in widths or not relations or relations & ends or any(map(is_number, further | relations)):
        return False
    if any(_SEPARATOR.search(word) for row in rows for word in row[:2]):
        return False
    if all(map(_RELATIONS.fullmatch, relations)):
        return not further or len(widths) > 1 or bool(further & ends)
    return len(widths) > 1 and 2 * len(relations) <= len(rows) and bool(further & ends)
