"""The keywords that say how to read a graph's files."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import IO, Any, Literal, TypeAlias, TypedDict

from pcgraph.core._errors import UsageError, check_choice, check_whole, suggest
from pcgraph.core._flags import option
from pcgraph.core._types import MAX_VERTICES, PathLike

File: TypeAlias = PathLike | IO[bytes]
Files: TypeAlias = File | Sequence[File]
Quoting: TypeAlias = Literal["csv", "backslash", "none"]

QUOTINGS = ("csv", "backslash", "none")
# These mean something only for a table, whether text or a frame.
TABLE_OPTIONS = ("header", "delimiter", "columns", "quoting")
REPEATS = ("min", "max", "sum")
_SWITCHES = ("undirected", "reverse", "simplify", "largest_component", "fold_ids", "strict")
# These mean something for any source, even one that needs no reading.
_GENERAL_OPTIONS = (
    *("min_weight", "reverse", "undirected", "simplify", "repeats", "largest_component"),
    *("storage_options", "memory_limit", "strict"),
)
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
# What other libraries call our keywords.
_SYNONYMS = {
    "input_format": "format",
    "delimiter": "sep separator",
    "columns": "usecols",
    "weight_column": "weight weights edge_attr",
    "missing": "na_values null_values",
    "member": "sheet sheet_name",
    "reverse": "transpose",
    "where": "filter filters query",
    "threads": "n_jobs num_threads workers",
}


class _SharedOptions(TypedDict, total=False):
    input_format: str | None
    undirected: bool
    vertices: File | Iterable[Any] | None
    num_vertices: int | None
    ids: Literal["auto", "int", "text"]
    header: bool | None
    delimiter: str | None
    columns: str | Sequence[str | int] | None
    weight_column: str | int | None
    bipartite: bool | None
    missing: str | int | Sequence[str | int] | None
    fold_ids: bool
    quoting: Quoting | None
    encoding: str | None
    member: str | None
    where: str | Sequence[str] | None
    id_attribute: str | None
    storage_options: Mapping[str, Any] | None
    reverse: bool
    repeats: Literal["min", "max", "sum"] | None
    memory_limit: int | str | None
    strict: bool


class CcReadOptions(_SharedOptions, total=False):
    """For `connected_components`, which names `min_weight` itself."""

    simplify: bool
    largest_component: bool


class ConvertReadOptions(_SharedOptions, total=False):
    """For `write_graph`, which names `simplify` and `largest_component` itself."""

    min_weight: float | None


class ReadOptions(CcReadOptions, ConvertReadOptions):
    """Each is described in docs/reading-options.md. None means "decide from the content"."""


def check_options(options: ReadOptions) -> None:
    known = ReadOptions.__annotations__
    for name in options:
        if name not in known:
            advice = suggest(name, known, _SYNONYMS)
            raise TypeError(f"unexpected keyword argument {name!r}.{advice}")


def is_default(name: str, value: object) -> bool:
    """Whether an option was left as it is. A value may be an array, which `==` cannot judge."""
    if value is False:
        return name in _SWITCHES
    return value is None or (name == "ids" and value == "auto")


def file_options(options: ReadOptions) -> dict[str, object]:
    """Return the options given that say how to read a file or a frame."""
    given = {name: value for name, value in options.items() if not is_default(name, value)}
    return {name: value for name, value in given.items() if name not in _GENERAL_OPTIONS}


def check_values(options: ReadOptions) -> None:
    check_options(options)
    check_choice("ids", options.get("ids", "auto"), ("auto", "int", "text"))
    if (count := options.get("num_vertices")) is not None:
        check_whole("num_vertices", count, 0, MAX_VERTICES)
    for name in ("header", "bipartite", "fold_ids", "reverse"):
        if (value := options.get(name)) not in (None, True, False):
            raise UsageError(f"{name} must be True, False or None, not {value!r}")
    if (quoting := options.get("quoting")) is not None:
        check_choice("quoting", quoting, QUOTINGS)
    least = options.get("min_weight")
    if least is not None and not (hasattr(least, "__float__") and not math.isnan(least)):
        raise UsageError(f"min_weight must be a number, not {least!r}")
    if (repeats := options.get("repeats")) is not None:
        check_choice("repeats", repeats, REPEATS)
        if repeats != "min" and not options.get("simplify"):
            raise UsageError(f"{option('repeats')} goes with {option('simplify', True)}")
    delimiter_option(options)
    missing_option(options)
    where_option(options)
    if not isinstance(attribute := options.get("id_attribute"), str | None) or attribute == "":
        raise UsageError(f"id_attribute must be an attribute's name, not {attribute!r}")
    if not isinstance(options.get("storage_options"), Mapping | None):
        raise UsageError("storage_options must be a dict")  # Not shown, as it may hold a secret.
    if len(columns_option(options)) == 3 and weight_option(options) is not None:
        raise UsageError("the weight is chosen twice: as the third of the columns, and by itself")


def delimiter_option(options: ReadOptions) -> bytes | None:
    """Return the delimiter asked for, if any. A space stands for runs of blanks."""
    if (given := options.get("delimiter")) is None:
        return None
    delimiter = _DELIMITER_NAMES.get(given.lower(), given) if isinstance(given, str) else ""
    is_mark = len(delimiter) == 1 and delimiter.isascii() and not delimiter.isalnum()
    if delimiter != "::" and (not is_mark or delimiter in '"\r\n\0'):
        raise UsageError(f"the delimiter must be one ASCII mark, tab or space, not {given!r}")
    return delimiter.encode()


def columns_option(options: ReadOptions) -> list[str]:
    """Return the two or three columns asked for, or none.

    An end may be `A+B`. Only the table can tell that from a name with a plus in it.
    """
    if (given := options.get("columns")) is None:
        return []
    listed = given.split(",") if isinstance(given, str) else given
    columns = [str(column).strip() for column in listed] if isinstance(listed, Iterable) else []
    if len(columns) not in (2, 3) or len(set(columns)) < len(columns) or not all(columns):
        raise UsageError(f"columns must be SRC,DST or SRC,DST,WEIGHT, all different; not {given!r}")
    return columns


def weight_option(options: ReadOptions) -> str | None:
    """Return the name or the position of the weight's column, if one was asked for."""
    if (given := options.get("weight_column")) is None:
        return None
    if not isinstance(given, str | int) or not str(given).strip():
        raise UsageError(f"the weight column must be a name or a position, not {given!r}")
    return str(given).strip()


def missing_option(options: ReadOptions) -> tuple[bytes, ...]:
    """Return the spellings that mean no vertex, each once. An empty one also means null."""
    if (given := options.get("missing")) is None:
        return ()
    words = list(given) if isinstance(given, list | tuple | set | frozenset) else [given]
    if not all(isinstance(word, str | Integral) and not isinstance(word, bool) for word in words):
        raise UsageError(f"missing must be a word or a list of words ('' for null), not {given!r}")
    return tuple(dict.fromkeys(str(word).encode(errors="surrogateescape") for word in words))


def where_option(options: ReadOptions) -> tuple[str, ...]:
    """Return the conditions that a row must pass, as they were written."""
    if (given := options.get("where")) is None:
        return ()
    conditions = tuple(given) if isinstance(given, list | tuple) else (given,)
    if not all(isinstance(condition, str) for condition in conditions):
        raise UsageError(f'where must be "COLUMN OP VALUE" or a list of such, not {given!r}')
    return tuple(map(str, conditions))
