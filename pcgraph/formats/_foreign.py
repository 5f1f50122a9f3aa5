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
    "graph6 or sparse6": (b">", rb">>(graph|digraph|sparse)6<<"),
    "LEDA": (b"L", rb"LEDA\.GRAPH\s"),
    "GDF": (b"n", rb"nodedef>"),
    "UCINET DL": (b"dD", rb"(?i)dl[\s,]+n[rcm]?\s*="),
    "a DIMACS problem other than sp, max, edge or col": (
        b"cp",
        rb"(c(\s.*)?\n)*+p (min|asn|w?cnf|tw|ds|cep)[ \t]+\d+[ \t]+\d+",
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
_CONTROLS = bytes([*range(9), *range(14, 27)])


def foreign_format(head: Head) -> str | None:
    if head.data[257:263] in (b"ustar\0", b"ustar "):
        return "a tar archive"
    start = head.data[:_SIGNATURE_BYTES].lstrip()
    for name, (first_bytes, signature) in _SIGNATURES.items():
        if start[:1] in first_bytes and re.match(signature, start):
            return name
    if start.startswith(b"# ") and re.match(_LGL, start) and not _has_whole_pairs(head):
        return "LGL"
    return _EXTENSIONS.get(head.extension) if b"#" in head.data else None


def _has_whole_pairs(head: Head) -> bool:
    """Whether the rows could be an edge list under one-word comments: two integers each."""
    rows = [line.split() for line in head.lines[:100] if line]
    return all(len(row) == 2 and row[0].isdigit() and row[1].isdigit() for row in rows)


def is_binary(head: Head) -> bool:
    start = head.data[:1024]
    controls = len(start) - len(start.translate(None, _CONTROLS))
    return b"\0" in start.partition(b"\n")[0] or controls > 4 + len(start) // 32
