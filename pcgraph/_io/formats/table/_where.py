"""Turn the `where` option into conditions on a table's columns."""

import re

from pcgraph._io.formats.table._cells import (
    comma_style,
    is_missing,
    is_number,
    shows_decimal_commas,
)
from pcgraph._io.formats.table._sample import Sample
from pcgraph._io.reader._options import ReadOptions, missing_option, where_option
from pcgraph._io.reader.parser._cells import quantity_of
from pcgraph._io.reader.parser._sections import Condition, ValueKind
from pcgraph.core._errors import UsageError
from pcgraph.core._flags import option

_OPERATOR = re.compile(r"!=|<>|<=|>=|==|[=<>]")
_SPELLINGS = {"times": "an ISO time"} | dict.fromkeys(("integers", "fractions"), "a plain number")
_ALIASES = {"==": "=", "<>": "!="}
_SECOND_CONDITION = r"(?i)\s(?:and|or|&&?)\s.*[=<>]"


def parse_conditions(sample: Sample, options: ReadOptions, where: str) -> tuple[Condition, ...]:
    missing = tuple(filter(None, missing_option(options)))
    return tuple(_parse(sample, given, missing, where) for given in where_option(options))


def _parse(sample: Sample, given: str, missing: tuple[bytes, ...], where: str) -> Condition:
    spelling, marks = option("where", given), list(_OPERATOR.finditer(given))
    if not marks or not given[: marks[0].start()].strip():
        raise UsageError(f"{spelling} must be COLUMN OP VALUE, and OP one of = != < <= > >=")
    # A column's name may hold such a mark too.
    mark = next((x for x in marks if given[: x.start()].strip() in sample.names), marks[0])
    column, *more = sample.find(_unquoted(given[: mark.start()]), where)
    operator, value = _ALIASES.get(mark[0], mark[0]), given[mark.end() :].strip()
    is_equality, is_quoted = operator in ("=", "!="), value != _unquoted(value)
    if more or (not is_quoted and (re.search(_SECOND_CONDITION, value) or value[:1] in [*"=<>"])):
        raise UsageError(f"{spelling} must compare one column once. Repeat the option for more")
    words = [_unquoted(word) for word in value.split("|")]
    if not is_equality and (len(words) > 1 or not value):
        raise UsageError(f"{spelling} needs one value to compare with")
    if {word.lower() for word in words} <= {"true", "false", ""} and is_equality:
        words = [spell(word) for word in words for spell in (str.lower, str.title, str.upper)]
    values = tuple(word.encode(errors="surrogateescape") for word in words)
    cells = [cell for cell in sample[column].cells if not is_missing(cell)]
    kind = _kind_of(values, cells, is_equality, is_quoted)
    if not is_quoted and value in sample.names and value not in cells:
        raise UsageError(f"{spelling} names two columns. A column is compared only with a value")
    is_ordered = not (is_equality or is_quoted or re.fullmatch(r"\d{4}-\d\d", value))
    if kind == "text" and is_ordered and sample[column].content in _SPELLINGS:
        raise UsageError(
            f"{spelling} needs {_SPELLINGS[sample[column].content]}. To compare the cells as text, "
            "put the value in quotes"
        )
    missing = tuple(word for word in missing if word not in values)
    commas = comma_style(cells), not shows_decimal_commas(cells)
    return Condition(column, operator, values, kind, spelling, missing, *commas)


def _kind_of(
    values: tuple[bytes, ...], cells: list[str], is_equality: bool, is_quoted: bool
) -> ValueKind:
    """The value's own, but that 17 is text among codes such as 17a, and so is '17'."""
    kinds = {quantity_of(value)[0] for value in values if value}
    if len(kinds) != 1:
        return "text"
    [kind] = kinds
    if kind == "number" and is_equality:
        return "text" if is_quoted or 2 * sum(map(is_number, cells)) < len(cells) else kind
    return kind


def _unquoted(word: str) -> str:
    word = word.strip()
    is_quoted = len(word) > 1 and word[0] == word[-1] and word[0] in "\"'"
    return word[1:-1] if is_quoted and word[0] not in word[1:-1] else word
