"""The phrases between `DL` and `DATA:`, which may come in any case and on any lines."""

import re
from dataclasses import dataclass, field

from pcgraph._io.reader._lines import SAMPLE_BYTES
from pcgraph._io.reader.sources._text import LONGEST_ROW, Text
from pcgraph.core._text import quote

WORD = re.compile(rb'"([^"\n]*)"|([^\s,"]+)')
_GAP = re.compile(rb"[\s,]*")
_DATA = re.compile(rb"(?im)\bdata[ \t]*(?::|\r?$)")
_PHRASE = re.compile(
    rb"(?i)(?P<key>n[rcm]?|format|diagonal|datafile)(?:\s*=\s*|\s+)(?P<value>[^\s,]+)"
    rb"|(?:(?P<side>row|col|level|matrix)[a-z]*\s+)?"
    rb"(?:(?:labels?[\s=:]*)?(?P<embedded>embed[a-z]*)|labels?)\b\s*:?"
)
_SHORT_NAMES = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el": "edgelist"}
_SHORT_NAMES |= {"nl": "nodelist", "full": "fullmatrix", "upper": "upperhalf", "lower": "lowerhalf"}
_LAYOUTS = ("fullmatrix", "upperhalf", "lowerhalf", "edgelist", "nodelist")


@dataclass
class Header:
    rows: int = -1
    columns: int = -1
    matrices: int = 1
    layout: str = "fullmatrix"
    is_two_mode: bool = False  # Its rows and its columns are different things.
    may_be_two_mode: bool = False  # Only the labels in the data can tell.
    has_diagonal: bool = True
    labels: dict[str, list[bytes]] = field(default_factory=dict)  # By "row", "col" and "level".
    embedded: set[str] = field(default_factory=set)  # The sides whose labels are in the data.


def parse_header(text: Text) -> Header:
    """Leave the text after `DATA:`."""
    size = SAMPLE_BYTES
    while not (data := _DATA.search(head := text.peek_lines(size))):
        if b"datafile" in head.lower():
            raise text.file_error("the data is in another file, which is never opened")
        if size >= LONGEST_ROW or text.offset + len(head) == text.size:
            raise text.file_error("expected a line DATA:. The file may have been cut off.")
        size *= 4
    if not (start := re.match(rb"(?i)\s*dl\b", head)):
        raise text.error(f"expected DL, found {quote(text.peek_line().strip())}")
    header = _parse_phrases(text, head[: data.start()], start.end())
    if min(header.rows, header.columns) < 0:
        raise text.file_error("the header must give N, or NR and NC")
    if not header.is_two_mode and header.rows != header.columns:
        raise text.file_error(f"{header.layout} needs as many rows as columns")
    text.skip(data.end())
    return header


def word_of(match: re.Match[bytes]) -> bytes:
    return match[2] or match[1]


def _parse_phrases(text: Text, phrases: bytes, position: int) -> Header:
    header, settings = Header(), dict[str, str]()
    listed: list[bytes] | None = None  # The labels that are being listed.
    while (position := _GAP.match(phrases, position).end()) < len(phrases):  # type: ignore[union-attr]
        match = _PHRASE.match(phrases, position)
        # Among labels, a bare `N` or `Format` is one more label.
        if match and (listed is None or match["embedded"] or re.search(rb"[=:]", match[0])):
            listed = _take_phrase(header, settings, match)
        elif listed is not None and (match := WORD.match(phrases, position)):
            listed.append(word_of(match))
        else:
            found = quote(phrases[position:].split()[0])
            reason = f"expected N, FORMAT, LABELS or the like, found {found}"
            raise text.error(reason, text.offset + position)
        position = match.end()
    _apply(text, header, settings)
    return header


def _take_phrase(
    header: Header, settings: dict[str, str], phrase: re.Match[bytes]
) -> list[bytes] | None:
    """Return the list for the labels that follow, if any do."""
    parts = {k: (v or b"").decode(errors="replace").lower() for k, v in phrase.groupdict().items()}
    sides = [parts["side"].replace("matrix", "level")] if parts["side"] else ["row", "col"]
    if parts["key"]:
        settings[parts["key"]] = parts["value"]
    elif parts["embedded"]:
        header.embedded.update(sides)
    else:
        listed: list[bytes] = []
        header.labels |= dict.fromkeys(sides, listed)
        return listed
    return None


def _apply(text: Text, header: Header, settings: dict[str, str]) -> None:
    def count(key: str, default: int) -> int:
        if key in settings and not re.fullmatch(r"[0-9]{1,18}", settings[key]):
            raise text.file_error(
                f"expected a count as {key.upper()}, found {quote(settings[key])}"
            )
        return int(settings.get(key, default))

    header.rows, header.columns = count("nr", count("n", -1)), count("nc", count("n", -1))
    header.matrices = max(1, count("nm", 1))
    header.has_diagonal = not settings.get("diagonal", "").startswith(("a", "no"))
    named = settings.get("format", "fullmatrix")
    stem = named[:-1] if named.endswith(("1", "2")) else named
    header.layout = _SHORT_NAMES.get(stem, stem)
    if header.layout not in _LAYOUTS:
        raise text.file_error(
            f"this is UCINET's {quote(named)} format, which pcgraph does not read"
        )
    header.is_two_mode = named.endswith("2")
    if header.layout == "fullmatrix" and "n" not in settings:
        # Some programs give NR and NC even for a square of one kind of thing.
        rows, columns = (header.labels.get(side) for side in ("row", "col"))
        header.may_be_two_mode = not (rows or columns)
        header.is_two_mode = header.rows != header.columns or (
            bool(rows and columns) and rows != columns
        )
