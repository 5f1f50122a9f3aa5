"""RDF N-Triples: `subject predicate object .` is an arc from the subject to the object."""

import re

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.reader._sections import Lines, Sections
from pcgraph._io.reader.parser._sections import Triples

_NODE = rb'(?:<[^<>\s]*>|_:[^\s<>"]+)'
_LITERAL = rb'"(?:[^"\\]|\\.)*+"\s*(?:@[\w-]+|\^\^\s*<[^<>\s]*>)?'
# N-Quads adds the name of a graph, which is passed over.
_TRIPLE = re.compile(
    rb"%b\s*<[^<>\s]*>\s*(?:%b|%b)\s*%b?\s*\.\s*(?:#.*)?" % (_NODE, _NODE, _LITERAL, _NODE)
)


class NTriples(Format):
    summary = "N-Triples"
    lines_stand_alone = True

    @staticmethod
    def matches(head: Head) -> bool:
        return head.extension == ".nt" or bool(_TRIPLE.fullmatch(head.first_line))

    def read_header(self, request: Request) -> None:
        self.is_empty = not self.next_line(comments=(b"#",))

    def sections(self) -> Sections[int]:
        return int((yield Lines(Triples())).arcs)
