"""Tell which files of an archive or a folder are the graph. Names hint, and content decides.

Files whose names differ only in numbers and partition keys are a family. One family is chosen, or
several if they are Parquet. Unless its files are a table's parts, it must have only one.
"""

import fnmatch
import posixpath
import re
from collections.abc import Sequence
from itertools import takewhile
from urllib.parse import unquote

from pcgraph._io.reader.sources._bundle import Bundle, Container, Part, Partition
from pcgraph._io.reader.sources._commits import check_complete, refuse_versioned, unfinished
from pcgraph._io.reader.sources._shapes import FileShape, shape_of
from pcgraph.core._errors import GraphFormatError, locate, suggest, warn
from pcgraph.core._flags import option
from pcgraph.core._paths import extension_of
from pcgraph.core._text import count_of, printable

_MOST_LISTED = 10
_PARTS_PROBED = 8  # The reader checks every part's header; this only tells parts from graphs.
_NULL_KEY = "__HIVE_DEFAULT_PARTITION__"

_LITTER = re.compile(r"/(__MACOSX/|\.[^./]|_[A-Za-z](?![^/]*=[^/]*/)|Thumbs\.db$|[^/]*\$$)")
_PROSE_WORDS = re.compile(r"(?i)read_?me|licen[cs]e")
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
_TABLE_EXTENSIONS = ("", ".txt", ".csv", ".tsv", ".dat", ".tab", ".parquet")
# Spark and Hadoop, Dask, DuckDB, Hive, BigQuery, and Beam.
_PART = re.compile(
    r"part[-._]([mr]-)?\d.*|\d+\.part.*|data_\d+\..*|\d{6}_\d.*|.*\d{12}(\..*)?"
    r"|.*-\d+-of-\d+(\..*)?"
)
_KEY_FOLDER = re.compile(r"([^/=]+)=([^/]*)/")
_SERIAL = re.compile(r"[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}|\d+")  # A UUID or a number.
_KONECT_BANNER = re.compile(rb"\s*% *(a?sym|bip)\s")


def choose(container: Container, asked: str | None) -> Bundle:
    """Find the graph, or raise an error that lists the files that could be it."""
    refuse_versioned(container)
    found = _named(container, asked) if asked is not None else list(container.sizes)
    if asked is not None and "*" in asked:
        return take_all(container, found)
    if len(found) != 1:
        found = _finished(container, found)
    if len(found) > 1:
        found = _by_convention(container, found) or _by_look(container, found)
    if len(found) > 1 and not _are_parts(container, found):
        raise several(container, found)
    bundle = _parts(container, found)
    return _with_side_files(container, found[0], bundle) if len(found) == 1 else bundle


def take_all(container: Container, names: Sequence[str]) -> Bundle:
    """Make parts of what a pattern matches, but for the markers and notes that lie among them."""
    refuse_versioned(container)
    is_all_hidden = all(map(_is_litter, names)) and not unfinished(container, names)
    found = list(names) if is_all_hidden else _finished(container, names)
    return _parts(container, [name for name in found if not _is_note(name)] or found)


def is_certain(name: str, head: bytes, asked: str | None) -> bool:
    """Whether a member is the graph whatever else there is, but for another like it."""
    if asked is not None:
        return _answers_to(name, asked) and extension_of(name) != ".e"
    folder, base = posixpath.split(name)
    is_konect = base.startswith("out.") and bool(_KONECT_BANNER.match(head))
    return is_konect or (base == f"{_base(folder)}.mtx" and head.startswith(b"%"))


def several(
    container: Container, names: Sequence[str], are_graphs: bool = True
) -> GraphFormatError:
    listed = ", ".join(map(printable, sorted(names)[:_MOST_LISTED]))
    listed += f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    kind = " that could be the graph" if are_graphs else ", and none looks like a graph"
    advice = f"Choose one, as in {option('member', printable(min(names)))}"
    files = [x for x in container.sizes if not (_is_note(x) or _is_litter(x))]
    patterns = (_wildcards(names, cut) for cut in (r"[\d=].*|[^\W_]*$", r"[^\W_]*$", "$"))
    # The broadest will also serve tomorrow, but it must match no other file today.
    if are_graphs and (exact := [x for x in patterns if {*_matching(files, x)} == {*names}]):
        advice += f", or read them all as one graph by {container.advice(exact[0])}"
    return container.error(f"it holds {count_of(len(names), 'file')}{kind}: {listed}. {advice}")


def _wildcards(names: Sequence[str], cut: str) -> str:
    """Return a pattern such as `edges_*.csv`. Their common start is shortened by `cut`."""
    paths = [name.split("/") for name in names]
    is_level = len(set(map(len, paths))) == 1
    steps = zip(*paths, strict=True) if is_level else [[path[-1] for path in paths]]
    pattern = [] if is_level else ["**"]
    for step in map(list, steps):
        start = re.sub(cut, "", _common_start(step))
        end = _common_start([name[len(start) :][::-1] for name in step])[::-1]
        pattern.append(step[0] if len(set(step)) == 1 else f"{start}*{re.sub('^[^.]*', '', end)}")
    return "/".join(pattern)


def _matching(names: Sequence[str], pattern: str) -> list[str]:
    return fnmatch.filter(names, pattern.replace("**/", "*"))


def _is_litter(name: str) -> bool:
    return bool(_LITTER.search(f"/{name}"))


def _is_note(name: str) -> bool:
    return _has_side_extension(name) or bool(_PROSE_WORDS.match(_base(name)))


def _common_start(names: Sequence[str]) -> str:
    places = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return "".join(letters[0] for letters in places)


def _base(name: str) -> str:
    return name.rpartition("/")[2]


def _has_side_extension(name: str) -> bool:
    return f" {extension_of(name)} " in f" {_SIDE_EXTENSIONS} "


def _answers_to(name: str, asked: str) -> bool:
    return f"/{name}".endswith("/" + asked.removeprefix("./"))


def _named(container: Container, asked: str) -> list[str]:
    """A member may be named in full, by the end of its path, by its folder or by a pattern."""
    names = list(container.sizes)
    if asked in names:
        return [asked]
    found = [name for name in names if _answers_to(name, asked)]
    if len(found) > 1:
        raise several(container, found)
    found = found or [name for name in names if f"/{asked.strip('/')}/" in f"/{name}"]
    if found := found or _matching(names, asked):
        return found
    listed = ", ".join(map(printable, names[:_MOST_LISTED])) + ", ..." * (len(names) > _MOST_LISTED)
    hint = printable(suggest(asked, [_base(name) for name in names[:1000]]))
    raise container.error(f"it has no member {printable(asked)}, only {listed}.{hint}")


def _finished(container: Container, names: Sequence[str]) -> list[str]:
    """Leave out hidden files and markers, and with a warning, files that are not yet whole."""
    pending = unfinished(container, names)
    found = [name for name in names if name not in pending and not _is_litter(name)]
    if left := [x for x in pending if not (_has_side_extension(x) or _base(x).startswith("_"))]:
        others = f" and {count_of(len(left) - 1, 'more file')} are" if len(left) > 1 else " is"
        reason = f"{printable(min(left))}{others} unfinished, or never committed"
        if not found:
            raise container.error(f"{reason}, and there is no other file")
        warn(locate(f"{reason}, and so left out. The graph may lack edges.", container.name))
    if not found:
        raise container.error("there is no file in it")
    return found


def _by_convention(container: Container, names: Sequence[str]) -> list[str]:
    """KONECT's and SuiteSparse's, and then those of Graphalytics and Network Repository."""
    present = set(names)

    def is_published(name: str) -> bool:
        folder, _, base = name.rpartition("/")
        if base.startswith("out.") and posixpath.join(folder, f"meta.{base[4:]}") in present:
            return shape_of(container, name).kind != "no edges"
        may_be = base.startswith("out.") or base.endswith(".mtx")
        return may_be and is_certain(name, container.head_of(name), None)

    listed = (name for name in names if extension_of(name) in (".e", ".edges"))
    return list(filter(is_published, names)) or [
        name for name in listed if shape_of(container, name).kind != "no edges"
    ]


def _family_of(name: str) -> str:
    folder, _, base = (_KEY_FOLDER.sub("", name) if "=" in name else name).rpartition("/")
    if base.startswith("part") and _PART.fullmatch(base):  # The rest is the writer's own.
        return f"{folder}/part"
    return f"{folder}/{_SERIAL.sub('0', base).partition(extension_of(base) or '/')[0]}"


def _by_look(container: Container, names: Sequence[str]) -> list[str]:
    families: dict[str, list[str]] = {}
    for name in sorted(name for name in names if not _has_side_extension(name)):
        is_filed = ("=" in name and _KEY_FOLDER.search(name)) or extension_of(name) == ".parquet"
        is_serial = is_filed or _PART.fullmatch(_base(name))
        families.setdefault(_family_of(name) if is_serial else name, []).append(name)
    if len(families) == 1 and len(only := next(iter(families.values()))) > 1:
        return only
    # A family is judged by its largest file, since a part may be empty.
    judged = {max(files, key=container.sizes.__getitem__): files for files in families.values()}
    shapes = {name: shape_of(container, name, reads_schema=True) for name in judged}
    shapes = {x: shapes[x] for x in shapes if _may_hold_edges(x, container.sizes[x], shapes[x])}
    if not (best := _likeliest(shapes)):
        raise several(container, names, are_graphs=False)
    return [name for family in best for name in judged[family]]


def _may_hold_edges(name: str, size: int, shape: FileShape) -> bool:
    if extension_of(name) == ".parquet" or _PART.fullmatch(_base(name)):
        return True  # If it is empty or damaged, that must be said.
    is_plain = extension_of(name) in (*_TABLE_EXTENSIONS, ".e") or _base(name).startswith("out.")
    return shape.kind != "no edges" or (size > 0 and not is_plain)


def _likeliest(shapes: dict[str, FileShape]) -> list[str]:
    if any(shape.names_ends for shape in shapes.values()):
        shapes = {name: shape for name, shape in shapes.items() if not shape.lists_vertices}
    words = {name: _table_name(name) for name in shapes}
    of_edges = [name for name in shapes if _EDGE_WORDS.search(words[name])]
    others = [name for name in shapes if not _SIDE_WORDS.search(words[name])]
    if of_edges:  # Beside a table that is named for its edges, other tables are about vertices.
        of_edges = [name for name in of_edges if name in others] or of_edges
        others = [name for name in others if extension_of(name) not in _TABLE_EXTENSIONS]
    # A side file's word may also be in the name of the only graph.
    best = {*of_edges, *others} or {x for x in shapes if not _PROSE_WORDS.search(x)}
    tables = {shapes[name] for name in best}
    return [
        name
        for name, shape in shapes.items()
        if name in best or shape.names_ends or any(map(shape.has_columns_of, tables))
    ]


def _table_name(name: str) -> str:
    """Return the name that says what a file holds, which for a part may be its folder's."""
    folder, base = posixpath.split(_KEY_FOLDER.sub("", name))
    return f"{_base(folder)}/{base}" if _PART.fullmatch(base) or "=" in name else base


def _are_parts(container: Container, names: Sequence[str]) -> bool:
    """Parts agree in shape. Text must also be one family, named or filed as parts are."""
    filled = [name for name in sorted(names) if container.sizes[name]]
    probed = filled[:: len(filled) // _PARTS_PROBED + 1]
    shapes = [shape_of(container, name) for name in probed]
    kinds = {shape.kind for shape in shapes} - {"unknown", "no edges"}
    if "parquet" in kinds:
        others = (x for x, shape in zip(probed, shapes, strict=True) if shape.kind != "parquet")
        return all(extension_of(name) == ".parquet" for name in others)
    is_filed = len({name.rpartition("/")[0] for name in names}) > 1
    is_named = is_filed or all(_PART.fullmatch(_base(name)) for name in names)
    widths = {shape.width for shape in shapes}
    is_alike = "graph" not in kinds and (len(widths) == 1 or None in widths)
    return is_named and is_alike and len(set(map(_family_of, names))) == 1


def _parts(container: Container, names: Sequence[str]) -> Bundle:
    families = set(map(_family_of, names)) if container.specials else set()
    for name in container.specials:
        if _family_of(name) in families and (len(names) > 1 or _PART.fullmatch(_base(name))):
            raise container.error(f"the part {printable(name)} is a link or a device, not a file")
    check_complete(container, names)
    # Text may be empty, where Parquet that is empty was never finished.
    kept = [x for x in names if container.sizes[x] or extension_of(x) == ".parquet"] or names[:1]
    in_order = sorted(kept, key=lambda name: name.split("/"))
    return Bundle([Part(container.file(name), _partition_of(name)) for name in in_order])


def _partition_of(name: str) -> Partition:
    """Read the `key=value` folders that Hive, Spark and pandas sort a table's rows into."""
    if "=" not in name:
        return ()
    pairs = (folder.split("=", 1) for folder in name.split("/")[:-1] if "=" in folder[1:])
    return tuple((unquote(key), None if x == _NULL_KEY else unquote(x)) for key, x in pairs)


def _with_side_files(container: Container, name: str, bundle: Bundle) -> Bundle:
    if extension_of(name) != ".e":
        return bundle
    stem = name[: name.lower().rindex(".e")]
    for other in container.sizes:
        if other.startswith(f"{stem}.") and extension_of(other) == ".v" and not bundle.vertices:
            bundle = bundle._replace(vertices=container.file(other))
        elif other == f"{stem}.properties":
            line = rb"(?mi)^\s*graph\.\S*\bdirected\s*[=:]\s*false"
            is_undirected = bool(re.search(line, container.head_of(other)))
            bundle = bundle._replace(is_undirected=is_undirected, properties=container.file(other))
    return bundle
