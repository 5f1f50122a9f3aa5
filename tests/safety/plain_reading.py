"""Read tables and adjacency lists in plain Python, where the options leave nothing to guess."""

import re

BLANKS = " \t\xa0"
# Comments, NetworkX's braces, other encodings and archives have rules of their own.
_SPECIAL = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f#%{\ufeff]|//|sep=|\r(?!\n)|^BZh|^\x93NUMPY")
_SPELLED_AS_A_FLOAT = re.compile(r"-?[0-9]+[.eE]|-0")


class Malformed(Exception):
    """The reader must refuse this too."""


class Unsettled(Exception):
    """The answer depends on a rule that is left out here."""


def read_plainly(data, delimiter, weighted, is_list):
    """Return the ids as a set of texts, and the edges as tuples, in order."""
    try:
        text = data.decode()
    except UnicodeDecodeError:
        raise Unsettled from None
    if _SPECIAL.search(text) or (is_list and re.search(r"[,;]|:(\s|$)", text)):
        raise Unsettled
    text = text if text.endswith("\n") else text + "\n"
    if is_list:
        rows = [re.findall(r"[^ \t\r]+", line) for line in text.split("\n")]
        edges = [(row[0], other) for row in rows for other in row[1:]]
        ids = {word for row in rows for word in row}
    else:
        edges = [_edge(row, weighted) for row in _rows(text, delimiter) if any(row)]
        ids = {end for edge in edges for end in edge[:2]}
    if not ids or any(map(_SPELLED_AS_A_FLOAT.match, ids)):
        raise Unsettled
    return ids, edges


def _rows(text, delimiter):
    gap = r"[ \t]" if delimiter == " " else re.escape(delimiter)
    padding = " *+" if delimiter == "\t" else r"[ \t]*+"
    closing = "" if delimiter == " " else padding
    field = re.compile(
        rf'{padding}(?:"((?:[^"]|"")*+)"{closing}|(?!")((?:(?!{gap})[^\r\n])*+))({gap}|\r?\n)'
    )
    if delimiter == "\t" and re.search(r"(?m)^[ \t\xa0]*[-.0-9]+ [-. 0-9]*[ \t\xa0]*\r?$", text):
        raise Unsettled  # A row typed by hand, with spaces.
    stray = re.compile(r' *+(?="(?:[^"\r\n]|"")*+" *+[^\t\r\n])()??([^\t\r\n]*+)(\t|\r?\n)')
    row, at = [], 0
    while at < len(text):
        match = field.match(text, at)
        if not match and delimiter == "\t":  # Quotes that do not enclose the field are text.
            match = stray.match(text, at)
        if not match:
            raise Malformed
        quoted, bare, end = match.groups()
        if quoted is not None:
            row.append(quoted.replace('""', '"'))
        elif bare or delimiter != " ":
            row.append(bare.strip(BLANKS))
        if end.endswith("\n"):
            yield row
            row = []
        at = match.end()


def _edge(row, weighted):
    if len(row) < 2 + weighted or not all(row[:2]):
        raise Malformed
    if not weighted:
        return row[0], row[1]
    if "," in row[2]:
        raise Unsettled
    try:
        return row[0], row[1], repr(float(row[2]))
    except ValueError:
        raise Malformed from None
