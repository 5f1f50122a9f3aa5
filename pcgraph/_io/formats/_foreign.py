"""Name the formats that pcgraph does not read, so that none passes for an edge list."""

import re
from typing import NamedTuple

from pcgraph._io.formats._format import Head

_SIGNATURE_BYTES = 4096


class Foreign(NamedTuple):
    name: str
    way: str  # To make of it a file that is read.
    first_bytes: bytes = b""  # That it may start with, which spare most files the pattern.
    signature: bytes = b""

    @property
    def refusal(self) -> str:
        return f"this is {self.name}, which pcgraph does not read. {self.way}."

    def matches(self, content: bytes) -> bool:
        may_match = bool(content) and content[:1] in self.first_bytes
        return may_match and re.match(self.signature, content) is not None


def _with_networkx(call: str) -> str:
    return f"In Python, pass {call} to pcgraph.write_graph"


_OWN_PATH = "Give the file's own path"
_GRAPH6 = Foreign(
    "graph6 or sparse6",
    _with_networkx("networkx.read_graph6(FILE) or read_sparse6(FILE)"),
    b">",
    rb">>(graph|digraph|sparse)6<<",
)
_LGL_FILE = Foreign("LGL", "Read it with igraph.Graph.Read_Lgl, and save it as GraphML")
_MATRIX = Foreign(
    "a Rutherford-Boeing or Harwell-Boeing matrix",
    "Take the Matrix Market file of it, or pass scipy.io.hb_read(FILE) to pcgraph.write_graph",
)
_NO_GRAPH = rb'(?!.*"(?:nodes|links|edges)"\s*:\s*\[)'
# Some of our own formats would claim these, so they are looked for first.
_LOOKALIKES = (
    Foreign(
        "GFA, an assembly graph",
        "Its links are an edge list after: awk '$1 == \"L\" {print $2, $4}' FILE",
        b"HSL",
        rb"H\t(.*\t)?VN:Z:\d|(H(\t.*)?\n)?(S\t\S+\t(\*\s|[ACGTN]+(\t\w\w:[AifZ]:|\r?\n[SL]\t)|[ACGTN]{30}"
        rb"|\d+\t(\*|[ACGTN]+)\s)|L\t\S+\t[+-]\t\S+\t[+-]\t(\*|\d+[MIDNSHPX=]))",
    ),
    Foreign(
        "an OBO ontology",
        _with_networkx("obonet.read_obo(FILE)"),
        b"fdo[!",
        rb"(!.*\n\s*)*+(format-version: *\d|([\w-]+:.*\n\s*)*+\[(Term|Typedef)\]\s*\n\w+:)",
    ),
    Foreign(
        "GeoJSON",
        "It has shapes, and no edges: momepy.gdf_to_nx makes a graph of its lines. If their "
        "properties name the ends, save those with: ogr2ogr edges.csv FILE",
        b"{",
        rb'(?s)(?=\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*?(?:"type"\s*:\s*"FeatureCollection"'
        rb'|"features"\s*:\s*\[\s*\{(?=.*?"(?:geometry|coordinates)"\s*:)))' + _NO_GRAPH,
    ),
    Foreign(
        "CX, the format of NDEx",
        "Open it in Cytoscape, and export it as GraphML or as Cytoscape.js JSON",
        b"[",
        rb'\[\s*\{\s*("(numberVerification|metaData)"\s*:\s*\[|[^{}]*"CXVersion"\s*:'
        rb'|"(nodes|edges)"\s*:\s*\[\s*\{[^{}]*"@id"\s*:(?=[^{}]*"[nst]"\s*:))',
    ),
    Foreign(
        "a MATPOWER case",
        "Its branches are an edge list after: mpc = loadcase(FILE); "
        "csvwrite('edges.csv', mpc.branch(:, 1:2))",
        b"fm",
        rb"function\s+(mpc|\[\s*baseMVA\b.*\])\s*=|mpc\.\w+\s*=",
    ),
    Foreign(
        "a MATLAB file",
        "In Python, pass a sparse matrix of scipy.io.loadmat(FILE) to pcgraph.write_graph",
        b"M",
        rb"MATLAB \d\.\d MAT-file",
    ),
    Foreign(
        "MATLAB code",
        "Run it, and save the edges with writematrix or writetable",
        bytes([*range(ord("A"), ord("Z") + 1), *range(ord("a"), ord("z") + 1)]),
        rb"function\s+(\w+|\[[\w, ]*\])\s*=\s*\w+"
        rb"|[A-Za-z][\w.]* *= *(\[[\s\d.-]|(di)?graph\(|sparse\()",
    ),
)
_OTHERS = (
    Foreign(
        "an HTML page, perhaps a download's error page",
        "Download the raw file",
        b"<",
        rb"(?i)<(!doctype html|html|head|body)\b",
    ),
    Foreign("XML other than GraphML or GEXF", "Export the graph as one of those", b"<", rb"<\?xml"),
    Foreign(
        "JSON",
        "Save it as an array of rows, or with nodes and links",
        b"{[",
        rb'\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*(\{\s*"|\[\s*["\d-]|\]\s*$)',
    ),
    Foreign(
        "JSON under a comment or in a Markdown fence",
        "Take those lines out",
        b"/`",
        rb'(?s)(//[^\n]*\s+|/\*.*?\*/\s*|```\w*\s+)++(\[\s*)?\{\s*"[^"\n]*"\s*:',
    ),
    _GRAPH6,
    Foreign("LEDA", _with_networkx("networkx.read_leda(FILE)"), b"L", rb"LEDA\.GRAPH\s"),
    Foreign("GDF", "Open it in Gephi, and export it as GraphML", b"nN", rb"(?i)nodedef>"),
    Foreign(
        "RDF in Turtle",
        "It is N-Triples after: rapper -i turtle FILE",
        b"@PpBb<",
        rb"(?i)@?(prefix\s+\S*:|base)\s*<|<\S*>\s+(a|<\S*>)\s.*[;,]\s*\n",
    ),
    Foreign(
        "a DIMACS problem that is no plain graph",
        "If it has arcs, they are an edge list after: awk '$1 == \"a\" {print $2, $3}' FILE",
        b"cp",
        rb"(c(\s.*)?\n)*+p (min|asn|w?cnf|hs)[ \t]+\d+[ \t]+\d+",
    ),
    Foreign(
        "NetworKit's SNAP format",
        "It is an edge list without its first line",
        b"p",
        rb"p \d+ \d+ [ud] \w [01]\s",
    ),
    Foreign(
        "a Git LFS pointer, not the file itself",
        "Fetch the file with: git lfs pull",
        b"v",
        rb"version https://git-lfs",
    ),
    Foreign("a NumPy array (npy) from a stream", _OWN_PATH, b"\x93", rb"\x93NUMPY"),
    Foreign("Parquet from a stream", _OWN_PATH, b"P", rb"PAR1\x15"),
    Foreign("Arrow IPC from a stream", _OWN_PATH, b"A", rb"ARROW1\0"),
    Foreign("an old Excel workbook (xls)", "Save it as .xlsx", b"\xd0", rb"\xd0\xcf\x11\xe0"),
    Foreign("a PDF", "Copy its table into a CSV file", b"%", rb"%PDF-\d"),
)
# These look like edge lists with comments, so the extension must break the tie.
_EXTENSIONS = {".lgl": _LGL_FILE, ".tgf": Foreign("TGF", "Open it in yEd, and save it as GraphML")}
# LGL: `# vertex`, and under it a line for each neighbour, perhaps with a weight.
_LGL = rb"(# \S+\r?\n([^#\s]\S*( [\d.e+-]+)?\r?\n)++){3}"
# Under a title and a line of counts: the matrix's type and size, and then Fortran formats.
_RUTHERFORD_BOEING = rb"(?i).*\n[ \d]+\r?\n *[rcpiq][suhzr][ae] [ \d]+\r?\n *\(\d+i\d+\)"
_MOST_LINES = 100
_CONTROLS = bytes([*range(9), *range(14, 27)])


def lookalike_format(head: Head) -> Foreign | None:
    content = _content_of(head, (b"#", b"%"))
    return next((other for other in _LOOKALIKES if other.matches(content)), None)


def foreign_format(head: Head) -> Foreign | None:
    """Ask only about a file that no format of ours has claimed."""
    start, content = _content_of(head, ()), _content_of(head, (b"#",))
    if found := next((other for other in _OTHERS if other.matches(content)), None):
        return found
    if _is_graph6(head):
        return _GRAPH6
    if b"(" in start and re.match(_RUTHERFORD_BOEING, head.data[:_SIGNATURE_BYTES]):
        return _MATRIX
    if start.startswith(b"# ") and re.match(_LGL, start) and not _has_whole_pairs(head):
        return _LGL_FILE
    return _EXTENSIONS.get(head.extension) if b"#" in head.data else None


def _content_of(head: Head, comments: tuple[bytes, ...]) -> bytes:
    start = head.data[:_SIGNATURE_BYTES].lstrip()
    if start.startswith(comments):
        return (b"\n".join(head.lines[:_MOST_LINES]).lstrip() + b"\n")[:_SIGNATURE_BYTES]
    return start


def _is_graph6(head: Head) -> bool:
    """Each line is one word, whose first letter gives n, and so how long the rest must be."""
    if not head.first_line or min(head.first_line[1:], default=0) < ord("?"):
        return False

    def is_graph(line: bytes) -> bool:
        size = line[0] - ord("?")
        is_whole = len(line) == 1 + (size * (size - 1) + 10) // 12 or line[:1] in b":&~"
        return is_whole and bool(re.fullmatch(rb"[:&]?[?-~]+", line))

    lines = list(filter(None, head.lines[:_MOST_LINES]))
    return all(map(is_graph, lines)) and not all(line.count(b"|") == 1 for line in lines)


def _has_whole_pairs(head: Head) -> bool:
    """Whether the rows could be an edge list under one-word comments: two integers each."""
    rows = [line.split() for line in head.lines[:_MOST_LINES] if line]
    return all(len(row) == 2 and row[0].isdigit() and row[1].isdigit() for row in rows)


def is_binary(head: Head) -> bool:
    start = head.data[:1024]
    if start.startswith((b"<", b"_:")):  # An RDF literal may hold any byte.
        start = re.sub(rb'"[^"\n]*"', b"", start)
    controls = len(start) - len(start.translate(None, _CONTROLS))
    if controls == start.count(b"\1"):  # Hive's separator.
        return False
    return b"\0" in start.partition(b"\n")[0] or controls > 4 + len(start) // 32
