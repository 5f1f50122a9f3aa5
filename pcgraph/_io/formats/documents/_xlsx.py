"""Excel workbooks. The sheet that holds the graph is read as if it had been saved as CSV."""

import contextlib
import itertools
import re

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats.documents._document import listed
from pcgraph._io.formats.documents._survey import Survey
from pcgraph._io.formats.documents._unwrapping import NumberedRows, csv_cell, text_of_rows
from pcgraph._io.formats.documents._workbook import Sheet, Workbook
from pcgraph._io.formats.table._header import MOST_TITLES
from pcgraph._io.formats.table._names import names_ends
from pcgraph._io.reader.sources._compression import Expansion
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._flags import option
from pcgraph.core._text import quote

_SAMPLE_ROWS = 1000
_PARTS = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/")
_EDGES = r"(?i)(?<![a-z])(edge|link|arc|tie|relation(ship)?|interaction|connection)s?(?![a-rt-z])"
_BESIDE = (
    r"(?i)(?<![a-z])(nodes?|vertex|vertices|attributes?|read ?me|notes?|about|legend|metadata"
    r"|info|description|contents|summary|codebook|instructions?)(?![a-z])"
)


class Xlsx(Format):
    is_binary = True

    @staticmethod
    def matches(head: Head) -> bool:
        """Any other zip has been opened as an archive by now."""
        return head.data.startswith(b"PK\3\4") and any(part in head.data for part in _PARTS)

    @staticmethod
    def unwrap(text: Text, request: Request, head: Head) -> Text:
        with contextlib.ExitStack() as on_failure:
            file = on_failure.enter_context(text.file(seekable=True))
            book = Workbook(file, text.name)
            sheet = _choose_sheet(book, request.options.get("member"), text)
            cleanup = on_failure.pop_all()
        # One long string can fill a million cells, and one cell can follow thousands of gaps.
        expansion = Expansion(text.name, text.offset)
        expansion.floor, expansion.ratio = Expansion.ARCHIVE

        survey = Survey()

        def rows() -> NumberedRows:
            with cleanup:
                yield from _csv_rows(book, sheet, expansion, survey)

        inner = text_of_rows(text, rows(), f"sheet {quote(sheet.name)}", ".csv")
        inner.on_open = survey.watch
        return inner

    def read_header(self, request: Request) -> None:
        raise AssertionError("a workbook is always unwrapped")


def _choose_sheet(book: Workbook, asked: str | None, text: Text) -> Sheet:
    if asked is not None:
        for sheet in book.sheets:  # Excel's names differ in more than case.
            if sheet.name.strip().casefold() == asked.strip().casefold():
                return sheet
        names = listed([sheet.name for sheet in book.sheets])
        raise text.file_error(f"there is no sheet {quote(asked)}: the workbook has {names}")
    if not book.sheets:
        raise text.file_error("the workbook has no sheet of cells")
    if len(book.sheets) == 1:
        return book.sheets[0]
    evidence = {sheet: _evidence(book, sheet) for sheet in book.sheets}
    best = max(evidence.values())
    likeliest = [sheet for sheet in book.sheets if evidence[sheet] == best]
    if len(likeliest) > 1 and best[0]:
        names = listed([sheet.name for sheet in likeliest])
        choice = option("member", likeliest[0].name)
        raise text.file_error(f"any of the sheets {names} could be the graph. Choose: {choice}")
    return likeliest[0]


def _evidence(book: Workbook, sheet: Sheet) -> tuple[bool, ...]:
    """Say what shows that a sheet holds the edges, strongest first."""
    first_rows = (row for _, row in itertools.islice(book.rows(sheet), 2 * MOST_TITLES))
    rows = [row for row in first_rows if len(row) - row.count(None) > 1]
    headers = ([cell if isinstance(cell, str) else "" for cell in row] for row in rows[:3])
    has_ends = any(map(names_ends, headers))
    is_named_so = bool(re.search(_EDGES, sheet.name))
    is_beside = not is_named_so and bool(re.search(_BESIDE, sheet.name))
    return bool(rows), not sheet.is_hidden, not is_beside, has_ends or is_named_so


def _csv_rows(book: Workbook, sheet: Sheet, expansion: Expansion, survey: Survey) -> NumberedRows:
    """The table starts at its first column with content, and its rows are made equally wide."""
    rows, previous = book.rows(sheet), 0
    sample = list(itertools.islice(rows, _SAMPLE_ROWS))
    filled = [row for _, row in sample if len(row) - row.count(None) > 1]
    margin = min((next(i for i, x in enumerate(row) if x is not None) for row in filled), default=0)
    width = max(map(len, filled), default=0)
    for number, cells in itertools.chain(sample, rows):
        if number > previous + 1:  # An empty row sets a title apart.
            yield number - 1, b"\n"
        previous = number
        if len(cells) == 1 and str(cells[0]).startswith("#") and str(cells[0])[1:2] in " #":
            cells = []  # A comment, unlike an error such as #N/A.
        survey.add(number, cells[margin:])
        line = ",".join(map(csv_cell, cells[margin:]))
        line += "," * (width - len(cells)) * bool(line) + "\n"
        expansion.add(len(line) + len(cells))
        yield number, line.encode(errors="replace")
