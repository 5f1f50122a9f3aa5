"""The one list of formats. To add a format, write its module and give it a line here.

Nothing is imported until it is needed. A format's module is asked whether a file is its own only
if the file shows the line's cheap clue, so a plain edge list pays for no other format.
"""

import importlib
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from pcgraph._io.formats._format import Head

Clue: TypeAlias = Callable[[Head], bool]


class Entry(NamedTuple):
    """`reader` names a `Format` and `writer` a `Writer`, from this package down."""

    reader: str
    clue: Clue | None = None  # With none, the format is read only if it is named.
    writer: str | None = None
    extensions: tuple[str, ...] = ()  # Of the files that are written in it.


def load(name: str) -> Any:
    module, _, member = name.rpartition(".")
    return getattr(importlib.import_module(f"pcgraph._io.formats.{module}"), member)


def starts(*prefixes: bytes) -> Clue:
    """The file, or its first line that is no comment, starts so, in any case."""
    return lambda head: any(start.startswith(prefixes) for start in head.starts)


def has(word: bytes) -> Clue:
    return lambda head: word in head.data


def _opens_graph(bracket: bytes) -> Clue:
    return lambda head: bracket in head.data and b"graph" in head.data.lower()


def _may_be_adjlist(head: Head) -> bool:
    return head.extension in (".adjlist", ".adj") or b"# GMT " in head.data


def _may_be_triples(head: Head) -> bool:
    return head.extension == ".nt" or head.first_line.startswith((b"<", b"_:"))


def _may_be_sif(head: Head) -> bool:
    """A relation is a word, with a blank before it and a target after it."""
    rows = (line.split(None, 2) for line in head.lines[:20])
    return head.extension == ".sif" or any(len(row) == 3 and row[1][:1].isalpha() for row in rows)


def _may_be_metis(head: Head) -> bool:
    """A table's rows are all as wide, and its first number seldom bounds the others."""
    rows = [line.split() for line in head.lines[:100] if line]
    if not rows or not (bound := rows[0][0]).isdigit():
        return False
    is_bounded = all(min((len(x), x) for x in row) <= (len(bound), bound) for row in rows[1:])
    is_named = head.extension.endswith(("graph", "metis"))
    return is_named or is_bounded or len(set(map(len, rows))) > 1


def _may_be_matrix(head: Head) -> bool:
    words = head.first_line.replace(b",", b" ").replace(b";", b" ").split(None, 4)
    return len(words) not in (2, 3) and head.first_line[:1] in b"0123456789+-.iInN"


EDGE_LIST = "_edgelist.EdgeList"  # What a file is if it is nothing else.

# Tried in this order: those with a signature, and then those known by their shape.
FORMATS = {
    "edgelist": Entry(EDGE_LIST, None, "_edge_rows.PLAIN", (".el", ".txt")),
    "wel": Entry(EDGE_LIST, None, "_edge_rows.WEIGHTED", (".wel",)),
    "csv": Entry(EDGE_LIST, None, "_edge_rows.CSV", (".csv",)),
    "tsv": Entry(EDGE_LIST, None, "_edge_rows.TSV", (".tsv",)),
    "parquet": Entry(EDGE_LIST, None, "_edge_rows.PARQUET", (".parquet",)),  # Read as a frame.
    "pcg": Entry("pcg._format.Pcg", starts(b"\x89pcg"), "pcg._format.PCG", (".pcg",)),
    "npz": Entry("_npz.Npz", starts(b"pk\3\4"), "_npz.NPZ", (".npz",)),
    "xlsx": Entry("documents._xlsx.Xlsx", starts(b"pk\3\4")),
    "graphml": Entry(
        "documents._graphml.GraphMl", starts(b"<"), "documents._xml_writers.GRAPHML", (".graphml",)
    ),
    "gexf": Entry("documents._gexf.Gexf", starts(b"<"), "documents._xml_writers.GEXF", (".gexf",)),
    "json": Entry("documents._json.Json", starts(b"{", b"["), "documents._json.JSON", (".json",)),
    "jsonl": Entry("_json_lines.JsonLines", starts(b"{", b"[")),
    "gml": Entry("documents._gml.Gml", _opens_graph(b"["), "documents._gml.GML", (".gml",)),
    "dot": Entry("documents._dot.Dot", _opens_graph(b"{"), "documents._dot.DOT", (".dot", ".gv")),
    "csr": Entry("_course.Course", starts(b"csr", b"csc", b"coo"), "_course.CSR", (".csr",)),
    "csc": Entry("_course.Course", None, "_course.CSC", (".csc",)),
    "coo": Entry("_course.Course", None, "_course.COO", (".coo",)),
    "mtx": Entry("_matrix_market.MatrixMarket", starts(b"%"), "_matrix_market.MTX", (".mtx",)),
    "konect": Entry("_konect.Konect", starts(b"%")),
    "ligra": Entry("_ligra.Ligra", starts(b"adj", b"weighted", b"edgearray"), "_ligra.LIGRA"),
    "dimacs": Entry("_dimacs.Dimacs", starts(b"c", b"p"), "_dimacs.DIMACS", (".gr",)),
    "dl": Entry("dl._format.Dl", starts(b"dl")),
    "tntp": Entry("_tntp.Tntp", starts(b"<", b"~")),
    "ntriples": Entry("_ntriples.NTriples", _may_be_triples),
    "pajek": Entry("_pajek.Pajek", has(b"*")),
    "adjlist": Entry("_adjlist.AdjacencyList", _may_be_adjlist),
    "sif": Entry("_sif.Sif", _may_be_sif),
    "metis": Entry("_metis.Metis", _may_be_metis, "_metis.METIS", (".graph",)),
    "matrix": Entry("_matrix.Matrix", _may_be_matrix, "_matrix.MATRIX"),
}
