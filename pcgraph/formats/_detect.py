"""Know a format by its content. To add a format, write its file and list it here."""

from pcgraph.core._errors import UsageError, check_choice
from pcgraph.formats._adjlist import AdjacencyList
from pcgraph.formats._course import Course
from pcgraph.formats._dimacs import Dimacs
from pcgraph.formats._edgelist import EdgeList
from pcgraph.formats._foreign import foreign_format, is_binary
from pcgraph.formats._format import MARKS, Format, Head, Request
from pcgraph.formats._konect import Konect
from pcgraph.formats._ligra import Ligra
from pcgraph.formats._matrix import Matrix
from pcgraph.formats._matrix_market import MatrixMarket
from pcgraph.formats._metis import Metis
from pcgraph.formats._npz import Npz
from pcgraph.formats._pajek import Pajek
from pcgraph.formats.table._sample import content_lines, is_hashtags
from pcgraph.reader.sources._text import Text

# Tried in this order: those with a signature, those known by their shape, then any table.
FORMATS: dict[str, type[Format]] = {
    "npz": Npz,
    "csr": Course,
    "csc": Course,
    "coo": Course,
    "mtx": MatrixMarket,
    "konect": Konect,
    "ligra": Ligra,
    "dimacs": Dimacs,
    "pajek": Pajek,
    "adjlist": AdjacencyList,
    "metis": Metis,
    "matrix": Matrix,
    "edgelist": EdgeList,
    "csv": EdgeList,
    "tsv": EdgeList,
    "wel": EdgeList,
}
HEAD_BYTES = 1 << 16


def open_format(text: Text, request: Request) -> Format:
    options = request.options
    head = _head_of(text)
    table_options = [n for n in ("header", "delimiter", "columns") if options.get(n) is not None]
    if (name := options.get("input_format")) is not None:
        check_choice("the input format", name, FORMATS)
    if not Npz.matches(head):
        _refuse_foreign(text, head, is_named=name is not None)
    if name is None:
        # A table's options say that a file is a table, unless a signature says otherwise.
        kinds = [k for k in FORMATS.values() if not table_options or k not in (Metis, Matrix)]
        kind = next(kind for kind in dict.fromkeys(kinds) if kind.matches(head))
    else:
        kind = FORMATS[name]
    part = kind(text, request)
    for option in table_options:
        if option not in kind.takes:
            raise UsageError(f"--{option} is for tables, and {text.name} is {part.summary}")
    return part


def _head_of(text: Text) -> Head:
    size = HEAD_BYTES
    while True:
        data = text.peek(size)
        is_whole_file = len(data) < size
        if is_whole_file or size >= 64 * HEAD_BYTES or _shows_content(data):
            lines = list(map(bytes.strip, data.split(b"\n")[:-1]))
            if any(mark in data for mark in MARKS):
                lines = [line for line in lines if not line.startswith(MARKS)]
            return Head(data, lines, is_whole_file, text.extension)
        size *= 4


def _shows_content(data: bytes) -> bool:
    lines = data[: data.rfind(b"\n") + 1]
    return bool(content_lines(lines, 1)) or is_hashtags(lines)


def _refuse_foreign(text: Text, head: Head, is_named: bool) -> None:
    if not is_named and (name := foreign_format(head)):
        how = " from a stream or an archive: give the file's own path" if name == "Parquet" else ""
        raise text.file_error(f"this is {name}, which pcgraph does not read{how}")
    if is_binary(head):
        raise text.file_error("this is a binary file, not a graph in a text format")
