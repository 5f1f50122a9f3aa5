"""Tell which files of an archive or a folder are the graph, from their names and first bytes."""

import posixpath
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pcgraph.core._errors import GraphFormatError, suggest
from pcgraph.core._flags import option
from pcgraph.core._paths import extension_of
from pcgraph.core._text import count_of, printable

MOST_MEMBERS = 100_000
HEAD_BYTES = 1 << 13  # Of a member, to judge it by.
_MOST_LISTED = 10

_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^./]|_[A-Za-z])|(^|/)Thumbs\.db$")
_SIDE_WORDS = re.compile(
    r"(?i)^(meta|ent|rel)\.|(^|[\W_])(read_?me|licen[cs]e|copying|copyright|citation\.|changelog"
    r"|notice|manifest|(sha|md)\d*sums?|description|metadata|datapackage|gprops|nodes?|vertices"
    r"|nodelist|(node|vertex)names?|labels?|features?|target|attributes|coords?)([\W_]|$)"
)
_EDGE_WORDS = re.compile(r"(?i)(^|[\W_])(edges?|edge_?list|links?|arcs)([\W_]|$)")
_SIDE_EXTENSIONS = (
    ".md .rst .html .htm .pdf .doc .docx .rtf .tex .bib .cff .png .jpg .jpeg .gif .svg .eps "
    ".py .r .m .sh .ipynb .log .yml .yaml .toml .cfg .ini .properties .crc .md5 .sha256 .v "
    ".nodes .types .node_labels .node_attrs .link_labels .link_attrs .graph_idx .graph_labels "
    ".circles .feat .egofeat .featnames .content .clu .vec .nam .co .xyz .mat .npy .pkl"
)
_TABLE_EXTENSIONS = ("", ".txt", ".csv", ".tsv", ".dat", ".tab")
# Spark and Hadoop, Dask, DuckDB, Hive, and BigQuery.
_PART = re.compile(r"part[-._]([mr]-)?\d.*|\d+\.part.*|data_\d+\..*|\d{6}_\d.*|.*\d{12}(\..*)?")
_VERSIONED = {
    r"_delta_log/": ("a Delta", "deltalake.DeltaTable(path).to_pyarrow_table()"),
    r"metadata/[^/]*\.metadata\.json": ("an Iceberg", "pyiceberg's table.scan().to_arrow()"),
    r"\.hoodie/": ("a Hudi", "the hudi package"),
}


class Choice(NamedTuple):
    parts: list[str]
    vertices: str | None = None  # Graphalytics lists them apart, and says if edges have direction.
    is_undirected: bool = False


def choose(
    names: Sequence[str], head_of: Callable[[str], bytes], asked: str | None, whole: str
) -> Choice:
    """Choose among the files `names` of `whole`, or raise an error that lists them."""
    refuse_versioned(names, whole)
    found = _named(names, asked, whole) if asked is not None else names
    if len(found) != 1:
        found = [name for name in found if not _LITTER.search(name)]
    if not found:
        raise GraphFormatError("there is no file in it", whole)
    if len(found) > 1:
        best = _by_convention(found) or _by_look(found, head_of)
        if best and all(_PART.fullmatch(posixpath.basename(name)) for name in best):
            return Choice(_parts(best, head_of, whole))
        if len(best) != 1:
            raise several(best or found, whole, are_graphs=bool(best))
        found = best
    return _with_side_files(found[0], names, head_of)


def is_certain(name: str, asked: str | None) -> bool:
    """Whether a member is the graph whatever else there is, but for another like it."""
    if asked is not None:
        return _answers_to(name, asked) and extension_of(name) != ".e"
    folder, base = posixpath.split(name)
    is_konect = base.startswith("out.") and base.count(".") == 1 and bool(folder)
    is_konect &= extension_of(name) not in (*_TABLE_EXTENSIONS, ".log")
    return is_konect or base == f"{posixpath.basename(folder)}.mtx"


def several(names: Sequence[str], whole: str, are_graphs: bool = True) -> GraphFormatError:
    listed = ", ".join(map(printable, sorted(names)[:_MOST_LISTED]))
    listed += f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    kind = " that could be the graph" if are_graphs else ", and none looks like a graph"
    advice = f"Choose one, as in {option('member', printable(min(names)))}"
    return GraphFormatError(
        f"it holds {count_of(len(names), 'file')}{kind}: {listed}. {advice}", whole
    )


def refuse_versioned(names: Sequence[str], whole: str) -> None:
    for sign, (kind, way) in _VERSIONED.items():
        if any(map(re.compile(f"(^|/){sign}").search, names)):
            raise GraphFormatError(
                f"this is {kind} table, whose files also hold rows that were deleted. "
                f"Load it with {way}, and pass that table or save it as Parquet.",
                whole,
            )


def _answers_to(name: str, asked: str) -> bool:
    return f"/{name}".endswith("/" + asked.removeprefix("./"))


def _named(names: Sequence[str], asked: str, whole: str) -> list[str]:
    """A member may be named in full, by the end of its path, or by a folder that holds it."""
    if asked in names:
        return [asked]
    found = [name for name in names if _answers_to(name, asked)]
    if len(found) > 1:
        raise several(found, whole)
    if found := found or [name for name in names if f"/{asked.strip('/')}/" in f"/{name}"]:
        return found
    listed = ", ".join(map(printable, names[:_MOST_LISTED])) + ", ..." * (len(names) > _MOST_LISTED)
    hint = printable(suggest(asked, [posixpath.basename(name) for name in names[:1000]]))
    raise GraphFormatError(f"it has no member {printable(asked)}, only {listed}.{hint}", whole)


def _by_convention(names: Sequence[str]) -> list[str]:
    """KONECT's, then SuiteSparse's, then those of Graphalytics and Network Repository."""
    bases = {name: posixpath.basename(name) for name in names}
    has_meta = any(base.startswith("meta.") for base in bases.values())
    konect = [name for name in names if has_meta and bases[name].startswith("out.")]
    return (
        konect
        or [name for name in names if is_certain(name, None)]
        or [name for name in names if extension_of(name) in (".e", ".edges")]
    )


def _by_look(names: Sequence[str], head_of: Callable[[str], bytes]) -> list[str]:
    kept = [name for name in names if extension_of(name) not in _SIDE_EXTENSIONS.split()]
    if kept and all(_PART.fullmatch(posixpath.basename(name)) for name in kept):
        return kept
    kept = [name for name in kept if _may_hold_edges(name, head_of(name))]
    of_edges = [name for name in kept if _EDGE_WORDS.search(posixpath.basename(name))]
    others = [name for name in kept if not _SIDE_WORDS.search(posixpath.basename(name))]
    if of_edges:  # Beside a table that is named for its edges, other tables are about vertices.
        of_edges = sorted(set(of_edges) & set(others)) or of_edges
        others = [name for name in others if extension_of(name) not in _TABLE_EXTENSIONS]
    # A side file's word may also be in the name of the only graph.
    last_resort = [name for name in kept if not re.search(r"(?i)read_?me|licen[cs]e", name)]
    return list(dict.fromkeys(of_edges + others)) or last_resort


def _may_hold_edges(name: str, head: bytes) -> bool:
    """A text file does not if it is empty, one column, or prose."""
    if extension_of(name) not in _TABLE_EXTENSIONS or b"\0" in head:
        return bool(head)
    lines = [x for x in head.splitlines()[:50] if x.strip() and not x.startswith((b"#", b"%"))]
    if all(len(re.split(rb"[\s,;|:]+", line.strip())) == 1 for line in lines):
        return head.startswith((b"#", b"%", b"Adj", b"Weighted")) and len(lines) != 1
    for mark in (b"\t", b",", b";", b"|"):
        if len(lines) > 1 and all(mark in line for line in lines[:-1]) and mark in lines[1]:
            return True
    sentences = [line for line in lines if re.search(rb"([A-Za-z]+[,.:]? ){3}[A-Za-z]", line)]
    return 3 * len(sentences) < len(lines)


def _parts(names: Sequence[str], head_of: Callable[[str], bytes], whole: str) -> list[str]:
    """Parts are one table's if their folders differ only in partition keys, as `year=2020`."""
    folders = {re.sub(r"(^|/)[^/]*=[^/]*", "", posixpath.dirname(name)) for name in names}
    if len(folders) > 1:
        raise several(sorted(folders), whole)
    if key := re.search(r"(?i)(?:^|/)(source|src|from|target|dst|to)=", names[0]):
        reason = f"the column {key[1]} is in the names of folders, where only Parquet may have it"
        raise GraphFormatError(reason, whole)
    return [name for name in names if head_of(name)] or [names[0]]


def _with_side_files(name: str, names: Sequence[str], head_of: Callable[[str], bytes]) -> Choice:
    if extension_of(name) != ".e":
        return Choice([name])
    stem = name[: name.lower().rindex(".e")]
    vertices = [x for x in names if x.startswith(f"{stem}.") and extension_of(x) == ".v"]
    properties = head_of(f"{stem}.properties") if f"{stem}.properties" in names else b""
    undirected = re.search(rb"(?mi)^\s*graph\.\S*\bdirected\s*[=:]\s*false", properties)
    return Choice([name], next(iter(vertices), None), bool(undirected))
