"""TNTP road networks: `<KEY> value` metadata, a `~` header, and a link on each line up to `;`."""

import re

import numpy as np

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.reader._options import weight_option
from pcgraph._io.reader._sections import Arrays, Collected, LoneVertices, Sections, VertexRange
from pcgraph._io.reader.parser._sections import Rows
from pcgraph.core._flags import option
from pcgraph.core._text import quote

_METADATA = re.compile(rb"<([^<>]*)>\s*(.*)")
_KEYS = rb"(?i)<(number of (zones|nodes|links)|first thru node|end of metadata)>"
_EMPTY_CELL = re.compile(rb"\d\t\t+[\d.]")
_SAMPLE_BYTES = 1 << 22
# The specification's order, for a file with no header.
_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"


class Tntp(Format):
    summary = "TNTP"
    takes = ("weight_column",)

    @staticmethod
    def matches(head: Head) -> bool:
        lines = (line for line in head.lines if line and not line.startswith(b"~"))
        return bool(re.match(_KEYS, next(lines, b"")))

    def read_header(self, request: Request) -> None:
        self.declared: dict[bytes, int] = {}
        names = _COLUMNS.split()
        for line in self.text.lines():
            if item := _METADATA.fullmatch(line):
                if (key := item[1].strip().lower()) in (b"number of nodes", b"number of links"):
                    [count] = self.counts(item[2].split()[:1], range(1, 2), "a count")
                    self.declared[key.split()[-1]] = count
            elif line.startswith(b"~"):
                names = _names_in(line) or names
            elif line:
                break
        first_row = self.text.peek_line().strip()
        if first_row.lower().startswith(b"origin"):
            raise self.text.error("this is a TNTP table of trips. The network is in *_net.tntp")
        self.check_vertex_limit(self.declared.get(b"nodes", 0))
        width = len(first_row.rstrip(b";").split()) or len(names)
        self.rows = Rows(fields=range(width, width + 1), width=width, terminator=b";")
        # Most files pad their cells with any blanks. Only tabs can show that a cell is empty.
        cells = self.text.peek_line().split(b"\t")
        if _EMPTY_CELL.search(self.text.peek(_SAMPLE_BYTES)) and len(cells) <= len(names) + 2:
            first, fields = int(not cells[0].strip()), range(len(cells), len(cells) + 1)
            self.rows = Rows(b"\t", first, first + 1, fields=fields, width=len(cells))
        else:
            names = names[:width]
        self.weight = self._choose_weight(names, weight_option(request.options))
        self.has_weights = self.weight is not None
        self.other_columns = [x for i, x in enumerate(names) if i > 1 and i != self.weight]
        if self.weight is not None and request.wants_weights:
            self.summary += f", weights from {quote(names[self.weight])}"

    def _choose_weight(self, names: list[str], asked: str | None) -> int | None:
        keys = [_key_of(name) for name in names]
        if asked is None:
            return keys.index("length") if "length" in keys else None
        if _key_of(asked) in keys[2:]:
            return keys.index(_key_of(asked), 2)
        if asked.isdecimal() and 2 < int(asked) <= len(names):
            return int(asked) - 1
        known = ", ".join(map(quote, names[2:]))
        raise self.text.file_error(f"{option('weight_column', asked)} is none of {known}")

    def sections(self) -> Sections[int]:
        rows = self.rows._replace(
            weight=None if self.weight is None else self.rows.source + self.weight,
            fields_advice=f", but the first has {self.rows.width}",
            skipped_tags=b"~",
        )
        src, dst, weights, ids = yield Collected(rows, integers_only=True)
        self.check_count("links", self.declared.get(b"links", len(src)), len(src))
        # Some networks keep the ids of their map, and then the count says nothing of which exist.
        num_vertices = self.declared.get(b"nodes", 0)
        if ids.dtype != object and np.all((ids >= 1) & (ids <= num_vertices)):
            yield VertexRange(range(1, num_vertices + 1))
        else:
            yield LoneVertices(ids)
        yield Arrays(ids[src], ids[dst], weights)
        return len(src)


def _names_in(comment: bytes) -> list[str]:
    """Return the columns' names, if this comment is the header. Old files' names hold blanks."""
    text = comment[1:].decode(errors="replace").strip("; \t")
    names = [name.strip() for name in text.split("\t" if "\t" in text else None) if name.strip()]
    is_header = len(names) > 1 and re.match(r"(?i)init.?node|tail|from", names[0])
    return names if is_header else []


def _key_of(name: str) -> str:
    """`Free Flow Time (min)` is `free_flow_time`."""
    return re.sub(r"\(.*\)|[\W_]", "", name).lower()
