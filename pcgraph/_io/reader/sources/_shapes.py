"""What a file's first bytes show it to be: enough to tell edges from the files beside them."""

import contextlib
import re
from typing import Literal, NamedTuple

from pcgraph._io.reader.sources._bundle import HEAD_BYTES, Container
from pcgraph._io.reader.sources._compression import Expansion, compression_of, decompressed
from pcgraph._io.reader.sources._encoding import BOM, PARQUET_START
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._extras import import_extra

# Formats that number or declare their own vertices, so that each file is a graph by itself.
_WHOLE_GRAPH = re.compile(
    rb"(?i)\s*(%%MatrixMarket|% *(a?sym|bip)\s|<\?xml|<graphml|<gexf|\x89PCG|\*(vertices|network)\s"
    rb"|(strict\s+)?(di)?graph\b[^\n,]*\s*[{\[]|(c\b.*\n)*p \w+ \d+ \d+|(weighted)?AdjacencyGraph"
    rb'|\{[\s\S]*"(nodes|links|edges)"\s*:\s*\[\s*\{)'
)
_MARKS = (b"\t", b",", b";", b"|", b"\x01")
_END_WORDS = ({"source", "src", "from", "node1"}, {"target", "dst", "dest", "to", "node2"})
_KEY_NAMES = {"id", "node", "node_id", "nodeid", "vertex", "vertex_id"}


class FileShape(NamedTuple):
    kind: Literal["parquet", "graph", "rows", "no edges", "unknown"]
    names: tuple[str, ...] = ()  # Of the columns, in lower case, if it shows any.
    width: int | None = None  # Of rows that are all numbers, and all as wide.

    @property
    def names_ends(self) -> bool:
        words = set(re.findall(r"[^\W_]+", " ".join(self.names)))
        return all(words & end for end in _END_WORDS)

    @property
    def lists_vertices(self) -> bool:
        return bool(_KEY_NAMES.intersection(self.names[:2])) and not self.names_ends

    def has_columns_of(self, other: "FileShape") -> bool:
        """Whether the two are one table, to which columns may have been added."""
        fewer, more = sorted((set(self.names), set(other.names)), key=len)
        return len(fewer) > 1 and (fewer <= more or self.names[:2] == other.names[:2])


def shape_of(container: Container, name: str, reads_schema: bool = False) -> FileShape:
    try:
        head = _unpacked(container.head_of(name))
    except (FileNotFoundError, PermissionError):  # If it is chosen, opening it will say so.
        return FileShape("unknown")
    if head is None:
        return FileShape("unknown")
    if head.startswith(PARQUET_START):
        return FileShape("parquet", _parquet_names(container, name) if reads_schema else ())
    if _WHOLE_GRAPH.match(head):
        return FileShape("graph")
    return FileShape("unknown") if b"\0" in head else _shape_of_text(head.removeprefix(BOM))


def _unpacked(head: bytes) -> bytes | None:
    if (compression := compression_of(head)) is None:
        return head
    text = b""
    with contextlib.suppress(GraphFormatError):  # A head is cut off, of course.
        for block in decompressed((x for x in [head]), compression, "", Expansion("")):
            if len(text := text + block) >= HEAD_BYTES:
                break
    return text[:HEAD_BYTES] or None


def _parquet_names(container: Container, name: str) -> tuple[str, ...]:
    try:
        parquet = import_extra("pyarrow.parquet", "parquet", "Reading Parquet")
        with container.seekable(name) as file:
            return tuple(column.lower() for column in parquet.read_schema(file).names)
    except (
        ImportError,
        ValueError,
        OSError,
    ):  # If it is chosen, its reader will say what is wrong.
        return ()


def _shape_of_text(head: bytes) -> FileShape:
    """Text holds no edges if it is empty, one column, or prose."""
    lines = [x for x in head.splitlines()[:50] if x.strip() and not x.startswith((b"#", b"%"))]
    rows = [re.split(rb"[\s,;|:\x01]+", line.strip()) for line in lines]
    if all(len(row) == 1 for row in rows):
        may_follow = head.startswith((b"#", b"%", b"Adj", b"Weighted")) and len(lines) != 1
        return FileShape("unknown" if may_follow else "no edges")
    whole = lines[:-1] if len(lines) > 2 else lines  # The last may be cut short.
    mark = next((x for x in _MARKS if len(lines) > 1 and all(x in line for line in whole)), None)
    sentences = [line for line in lines if re.search(rb"([A-Za-z]+[,.:]? ){3}[A-Za-z]", line)]
    if mark is None and 3 * len(sentences) >= len(lines):
        return FileShape("no edges")
    first = [x.strip(b'" \r').decode(errors="replace").lower() for x in lines[0].split(mark)]
    if all(re.match(r"[^\W\d]|:|$", name) for name in first):
        return FileShape("rows", tuple(first))
    widths = {len(row) for row in rows[: len(whole)]}
    is_numeric = all(re.fullmatch(rb"[-+.\deE]+", cell) for cell in rows[0])
    is_even = len(widths) == 1 and (len(lines) > 2 or (len(lines) == 2 and head.endswith(b"\n")))
    return FileShape("rows", width=widths.pop() if is_numeric and is_even else None)
