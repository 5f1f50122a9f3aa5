"""Read tables, adjacency lists and JSON Lines in plain Python, where nothing is left to guess.

A graph is its ids as a set of texts, and its edges as tuples, in order.
"""

import json
import re

BLANKS = " \t\xa0"
# Comments, footers and NetworkX's braces have rules of their own.
_SPECIAL = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f#%{\ufeff]|//|\r(?!\n)|\(\d+ row")
_SPELLED_AS_A_FLOAT = re.compile(r"-?[0-9]+[.eE]|-0")
_TYPED_WITH_SPACES = re.compile(r"(?m)^[ \t\xa0]*[-.0-9]+ [-. 0-9]*[ \t\xa0]*\r?$")
# In a TSV, quotes that do not enclose the field are text.
_STRAY_QUOTES = re.compile(r' *+(?="(?:[^"\r\n]|"")*+" *+[^\t\r\n])()??([^\t\r\n]*+)(\t|\r?\n)')


class Malformed(Exception):
    """The reader must refuse this too."""


class Unsettled(Exception):
    """The answer depends on a rule that is left out here."""


def graph_of_lists(rows):
    edges = [(row[0], other) for row in rows for other in row[1:]]
    return _settled({word for row in rows for word in row}), edges


def graph_of_rows(rows, weighted, missing, prefixes):
    ids, edges, words = set(), [], set()
    for row in rows:
        if len(row) < 2 or not all(end or end in missing for end in row[:2]):
            raise Malformed
        ends = [side + end for side, end in zip(prefixes, row, strict=False) if end not in missing]
        ids.update(ends)
        words.update(row[:2])
        if len(ends) == 2:
            edges.append((*ends, _weight(row)) if weighted else tuple(ends))
    _settled(words)
    return ids, edges


def _settled(ids):
    if any(map(_SPELLED_AS_A_FLOAT.match, ids)):
        raise Unsettled
    return ids


def _weight(row):
    if len(row) > 2 and re.search(r"[,'\u2019]|\d\s\d|\.\d+\.", row[2]):
        raise Unsettled  # Its thousands may be set off.
    try:
        return repr(float(row[2]))
    except (IndexError, ValueError):
        raise Malformed from None


def _decoded(data, special):
    try:
        text = data.decode()
    except UnicodeDecodeError:
        raise Unsettled from None
    if re.search(special, text):
        raise Unsettled
    return text if text.endswith("\n") else text + "\n"


def list_rows(data):
    return [re.findall(r"[^ \t\r]+", line) for line in _decoded(data, _SPECIAL).split("\n")]


def table_rows(delimiter, data):
    text = _decoded(data, _SPECIAL)
    gap = r"[ \t]" if delimiter == " " else re.escape(delimiter)
    padding = " *+" if delimiter == "\t" else r"[ \t]*+"
    closing = "" if delimiter == " " else padding
    field = re.compile(
        rf'{padding}(?:"((?:[^"]|"")*+)"{closing}|(?!")((?:(?!{gap})[^\r\n])*+))({gap}|\r?\n)'
    )
    if delimiter == "\t" and _TYPED_WITH_SPACES.search(text):
        raise Unsettled
    row, at = [], 0
    while at < len(text):
        match = field.match(text, at) or (delimiter == "\t" and _STRAY_QUOTES.match(text, at))
        if not match:
            raise Malformed
        quoted, bare, end = match.groups()
        if quoted is not None:
            row.append(quoted.replace('""', '"'))
        elif bare or delimiter != " ":
            row.append(bare.strip(BLANKS))
        if end.endswith("\n"):
            if any(row):
                yield row
            row = []
        at = match.end()


class _Number(str):
    """As it is spelled."""


def _members(pairs):
    if len(dict(pairs)) < len(pairs):
        raise Unsettled  # The reader refuses a bad id even if a later one replaces it.
    return dict(pairs)


_DECODER = json.JSONDecoder(
    object_pairs_hook=_members,
    parse_int=_Number,
    parse_float=_Number,
    parse_constant=_Number,
    strict=False,
)


def json_rows(paths, data):
    """`paths` lead to the source, the target and the weight."""
    for line in _decoded(data, "[\0\ufeff]").split("\n"):
        if line.count("[") + line.count("{") > 200:
            raise Unsettled
        if not line.strip(" \t\r"):
            continue
        try:
            record = _DECODER.decode(line)
        except ValueError:
            raise Malformed from None
        if not isinstance(record, list if isinstance(paths[0][0], int) else dict):
            raise Malformed
        source, target, weight = (_value_at(record, path) for path in paths)
        if type(weight) is str and "\\" in line:
            raise Unsettled
        yield [_id(source), _id(target), weight if isinstance(weight, str) else ""]


def _value_at(value, path):
    for step in path:
        if isinstance(step, int):
            value = value[step] if isinstance(value, list) and step < len(value) else None
        else:
            value = value.get(step.decode()) if isinstance(value, dict) else None
    return value


def _id(value):
    if value is None or (isinstance(value, _Number) and value == "NaN"):
        return ""
    if not isinstance(value, str) or re.search("[\ud800-\udfff]", value):
        raise Malformed
    return value
