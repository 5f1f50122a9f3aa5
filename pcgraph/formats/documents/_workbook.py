"""Read a workbook's sheets through openpyxl, which sees no part before it has been checked."""

import contextlib
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._extras import import_extra
from pcgraph.core._text import printable, quote
from pcgraph.formats.documents._expat import check_xml
from pcgraph.formats.documents._limits import LONGEST_TOKEN, MOST_EXPANSION, MOST_ROWS
from pcgraph.reader.sources._encoding import BOM
from pcgraph.reader.sources._streams import read_blocks
from pcgraph.reader.sources._text import StreamedText


class Sheet(NamedTuple):
    name: str
    is_hidden: bool


class Workbook:
    def __init__(self, file: IO[bytes], path: str) -> None:
        excel = import_extra("openpyxl.reader.excel", "xlsx", "reading a workbook")
        self._path = path
        with self._reporting_damage():
            reader = excel.ExcelReader(file, read_only=True, data_only=True, keep_links=False)
            reader.archive = _CheckedZip(file, path)
            # `load_workbook` would also read properties and names, and fail on many sound files.
            reader.read_manifest()
            reader.read_strings()
            reader.read_workbook()
            # Styles only tell dates from numbers, and many programs write them wrongly.
            with contextlib.suppress(TypeError, IndexError):
                excel.apply_stylesheet(reader.archive, reader.wb)
            reader.read_chartsheet = lambda *_: None
            reader.read_worksheets()
        self._book = reader.wb
        self.sheets = [Sheet(x.title, x.sheet_state != "visible") for x in self._book.worksheets]

    def rows(self, sheet: Sheet) -> Iterator[tuple[object, ...]]:
        """Yield every row from the first, with the empty ones. A formula is its last value."""
        cells = self._book[sheet.name]
        cells.reset_dimensions()  # The size that a sheet states is often wrong.
        rows = cells.values
        for _ in range(MOST_ROWS + 1):
            with self._reporting_damage():
                row = next(rows, None)
            if row is None:
                return
            yield row
        reason = f"sheet {quote(sheet.name)} has more than the format's {MOST_ROWS:,} rows"
        raise GraphFormatError(reason, self._path)

    @contextlib.contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            # openpyxl warns of whatever it would lose in saving the workbook.
            with warnings.catch_warnings(action="ignore"):
                yield
        except (GraphFormatError, MemoryError):
            raise
        except Exception as error:  # A damaged workbook fails in many ways.
            reason = f"this is not a sound xlsx workbook: {printable(str(error))[:200]}"
            raise GraphFormatError(reason, self._path) from None


class _CheckedZip(zipfile.ZipFile):
    """Holds each part to the limits of XML before it is first opened."""

    def __init__(self, file: IO[bytes], path: str) -> None:
        self._path, self._size = path, file.seek(0, 2)
        self._checked: set[str] = set()
        super().__init__(file)

    def open(self, name: Any, *args: Any, **kwargs: Any) -> IO[bytes]:
        if name not in self._checked:
            self._check(self.getinfo(name))
            self._checked.add(name)
        return super().open(name, *args, **kwargs)

    def _check(self, part: zipfile.ZipInfo) -> None:
        title = f"{self._path}/{printable(part.filename)}"
        # zipfile stops at the size that the index gives, and only deflate keeps it in bounds.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise GraphFormatError("it is packed by a method that no workbook uses", title)
        if part.file_size > max(
            LONGEST_TOKEN, MOST_EXPANSION * min(part.compress_size, self._size)
        ):
            raise GraphFormatError(f"it expands past the limit of {MOST_EXPANSION} times", title)
        text = StreamedText(title, read_blocks(super().open(part), close=True))
        with contextlib.closing(text):
            text.skip(len(BOM) * (text.peek(len(BOM)) == BOM))
            check_xml(text)
