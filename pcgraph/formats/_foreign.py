"""Name the formats that pcgraph does not read, so that none passes for an edge list."""

import re

from pcgraph.formats._format import Head

_SIGNATURE_BYTES = 4096
# The bytes that a file may start with, and its signature. The first spare most files the patterns.
_SIGNATURES = {
    "an HTML page, perhaps a download's error page": (
        b"<",
        rb"(?i)<(!doctype html|html|head|body)\b",
    ),
    "XML other than GraphML or GEXF": (b"<", rb"<\?xml"),
    "JSON": (b"{[", rb'\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*(\{\s*"|\[\s*["\d-]|\]\s*$)'),
    "JSON under a comment or in a Markdown fence": (
        b"/`",
        rb'(?s)(//[^\n]*\s+|/\*.*?\*/\s*|```\w*\s+)++(\[\s*)?\{\s*"[^"\n]*"\s*:',
    ),
    "graph6 or sparse6": (b">", rb">>(graph|digraph|sparse)6<<"),
    "LEDA": (b"L", rb"LEDA\.GRAPH\s"),
    "GDF": (b"nN", rb"(?i)nodedef>"),
    "RDF in Turtle": (b"@PpBb<", rb"(?i)@?(prefix\s+\S*:|base)\s*<|<\S*>\s+(a|<\S*>)\s.*[;,]\s*\n"),
    "a DIMACS problem that is no plain graph": (
        b"cp",
        rb"(c(\s.*)?\n)*+p (min|asn|w?cnf|hs)[ \t]+\d+[ \t]+\d+",
    ),
    "NetworKit's SNAP format": (b"p", rb"p \d+ \d+ [ud] \w [01]\s"),
    "a Git LFS pointer, not the file itself": (b"v", rb"version https://git-lfs"),
    "a NumPy array (npy)": (b"\x93", rb"\x93NUMPY"),
    "Parquet": (b"P", rb"PAR1\x15"),
    "an old Excel workbook (xls)": (b"\xd0", rb"\xd0\xcf\x11\xe0"),
    "a PDF": (b"%", rb"%PDF-\d"),
}
# These look like edge lists with comments, so the extension must break the tie.
_EXTENSIONS = {".lgl": "LGL", ".tgf": "TGF"}
# LGL: `# vertex`, and under it a line for each neighbour, perhaps with a weight.
_LGL = rb"(# \S+\r?\n([^#\s]\S*( [\d.e+-]+)?\r?\n)++){3}"
# Under a title and a line of counts: the matrix's type and size, and then Fortran formats.
_RUTHERFORD_BOEING = rb"(?i).*\n[ \d]+\r?\n *[rcpiq][suhzr][ae] [ \d]+\r?\n *\(\d+i\d+\)"
_MOST_LINES = 100
_CONTROLS = bytes([*range(9), *range(14, 27)])


def foreign_format(head: Head) -> str | None:
    start = head.data[:_SIGNATURE_BYTES].lstrip()
    content = start
    if start.startswith(b"#"):
        content = b"\n".join(head.lines[:_MOST_LINES]).lstrip() + b"\n"
    for name, (first_bytes, signature) in _SIGNATURES.items():
        if content[:1] in first_bytes and re.match(signature, content[:_SIGNATURE_BYTES]):
            return name
    if _is_graph6(head):
        return "graph6 or sparse6"
    if b"(" in start and re.match(_RUTHERFORD_BOEING, head.data[:_SIGNATURE_BYTES]):
        return "a Rutherford-Boeing or Harwell-Boeing matrix"
    if start.startswith(b"# ") and re.match(_LGL, start) and not _has_whole_pairs(head):
        return "LGL"
    return _EXTENSIONS.get(head.extension) if b"#" in head.data else None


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
    controls = len(start) - len(start.translate(None, _CONTROLS))
    return b"\0" in start.partition(b"\n")[0] or controls > 4 + len(start) // 32
