"""The cells of a workbook's sheets, as a spreadsheet shows them.

openpyxl knows the formats of numbers and dates. Its own reader is not used: when it streams, it
shows neither merged cells nor which values are formulas', and it warns through the whole process.
"""

import contextlib
import functools
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pcgraph._io.formats.documents._expat import check_xml
from pcgraph._io.formats.documents._limits import (
    BATCH_BYTES,
    BATCH_RECORDS,
    LONGEST_TOKEN,
    MOST_EXPANSION,
    MOST_ROWS,
)
from pcgraph._io.reader.sources._encoding import BOM
from pcgraph._io.reader.sources._streams import read_blocks
from pcgraph._io.reader.sources._text import StreamedText
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._extras import import_extra
from pcgraph.core._memory import require_memory
from pcgraph.core._text import printable, quote

_MERGE = re.compile(rb"[<:]mergeCell\s+ref\s*=\s*.([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})\D")
_ESCAPE = re.compile(r"_x(?![dD][89a-fA-F])([0-9a-fA-F]{4})_")
# A part of a number's format: a digit's place, or text that is shown as it is.
_PLACE = r'(0)|"([^"]*)"|\\(.)|([-() ])'
_FAR_EASTERN_DATES = (*range(27, 37), *range(50, 59))  # Formats whose spelling goes by locale.


class Sheet(NamedTuple):
    name: str
    is_hidden: bool
    part: str


class ErrorValue(str):
    """Such as #REF!."""


class Date(str):
    """A date or a time, in ISO's form."""


UNCALCULATED = ErrorValue("(a formula that was never calculated)")


class Workbook:
    def __init__(self, file: IO[bytes], path: str) -> None:
        self._openpyxl = import_extra("openpyxl", "xlsx", "reading a workbook")
        self._path = path
        with self._reporting_damage():
            self._zip = _CheckedZip(file, path)
            main = dict(self._relations_of("").values()).get("officeDocument", "xl/workbook.xml")
            if main.endswith(".bin"):
                raise GraphFormatError("this is a binary workbook (xlsb). Save it as .xlsx.", path)
            book, relations = self._parsed(main), self._relations_of(main)
            self.sheets = []
            for sheet in book.iterfind("{*}sheets/{*}sheet"):
                key = next((x for name, x in sheet.items() if name.endswith("}id")), "")
                kind, part = relations.get(key, ("", ""))
                if kind == "worksheet":
                    is_hidden = sheet.get("state", "visible") != "visible"
                    self.sheets.append(Sheet(_unescaped(sheet.get("name", "")), is_hidden, part))
            self._is_from_1904 = _is_set(book, "workbookPr", "date1904")
            self._is_stale = _is_set(book, "calcPr", "fullCalcOnLoad")
            named = [("sharedStrings", "xl/sharedStrings.xml"), *relations.values()]
            parts = {kind: part for kind, part in named if part in self._zip.NameToInfo}
            shared = parts.get("sharedStrings")
            self._strings = list(map(_text_of, self._records(shared, "si"))) if shared else []
            self._styles = self._read_styles(parts["styles"]) if "styles" in parts else {}

    def rows(self, sheet: Sheet) -> Iterator[tuple[int, list[object]]]:
        """Yield the rows that hold something, with their numbers. An empty cell is None."""
        with self._reporting_damage():
            merges, number = self._merges_in(sheet.part), 0
            merged: dict[int, tuple[int, object]] = {}  # By column: the last row, and the value.
            for count, row in enumerate(self._records(sheet.part, "row"), 1):
                number = int(float(row.get("r", number + 1)))
                if max(count, number) > MOST_ROWS:
                    limit = f"more than the format's {MOST_ROWS:,} rows"
                    raise GraphFormatError(f"sheet {quote(sheet.name)} has {limit}", self._path)
                if not (cells := self._cells_in(row)):
                    continue
                merged = {column: x for column, x in merged.items() if x[0] >= number}
                cells |= {column: value for column, (_, value) in merged.items()}
                for column, last in merges.get(number, {}).items():
                    if column in cells:
                        merged[column] = last, cells[column]
                yield number, list(map(cells.get, range(max(cells) + 1)))

    def _cells_in(self, row: Element) -> dict[int, object]:
        cells, column = {}, -1
        namespace = row.tag.removesuffix("row")
        for cell in row.findall(namespace + "c"):
            place = cell.get("r")
            column = column + 1 if place is None else _column_of(place.rstrip("0123456789"))
            if (value := self._value_of(cell, namespace)) != "":
                cells[column] = value
        return cells

    def _value_of(self, cell: Element, namespace: str) -> object:
        kind, saved = cell.get("t"), cell.findtext(namespace + "v")
        if kind == "inlineStr" and (inline := cell.find(namespace + "is")) is not None:
            return _text_of(inline)
        # XlsxWriter saves 0 for each formula, and asks that they be calculated on opening.
        is_blank = saved is None or (saved == "" and kind != "str")
        if (is_blank or (saved == "0" and self._is_stale)) and cell.findall(namespace + "f"):
            return UNCALCULATED
        if not saved:
            return ""
        match kind:
            case "s":
                return self._strings[int(saved)]
            case "str" | "inlineStr":
                return _unescaped(saved).strip()
            case "e":
                return ErrorValue(saved)
            case "b":
                return saved in ("1", "true")
            case "d":
                return Date(saved.removesuffix("Z").removesuffix("T00:00:00").replace("T", " "))
        number = int(saved) if saved.lstrip("-").isdecimal() else float(saved)
        show = self._styles.get(cell.get("s", "0"))
        return number if show is None else show(number)

    def _read_styles(self, part: str) -> dict[str, Callable[[float], object]]:
        """Find the styles that show a number as something else: a date, or a padded id."""
        known, styles = self._openpyxl.styles.numbers, self._parsed(part)
        codes = {str(key): code for key, code in known.BUILTIN_FORMATS.items()}
        codes |= dict.fromkeys(map(str, _FAR_EASTERN_DATES), "yyyy-mm-dd")
        for own in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[own.get("numFmtId", "")] = own.get("formatCode", "")[:255]
        shown: dict[str, Callable[[float], object]] = {}
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            code = codes.get(style.get("numFmtId", ""), "General")
            if known.is_date_format(code):
                is_span = known.is_timedelta_format(code)
                shown[str(number)] = functools.partial(self._as_date, is_span)
            elif "00" in code and re.fullmatch(f"(?:{_PLACE})+", code := code.partition(";")[0]):
                shown[str(number)] = functools.partial(_padded, re.findall(_PLACE, code))
        return shown

    def _as_date(self, is_span: bool, number: float) -> object:
        dates = self._openpyxl.utils.datetime
        epoch = dates.MAC_EPOCH if self._is_from_1904 else dates.WINDOWS_EPOCH
        try:
            return Date(str(dates.from_excel(number, epoch, is_span)).removesuffix(" 00:00:00"))
        except (OverflowError, ValueError):
            return number

    def _merges_in(self, part: str) -> dict[int, dict[int, int]]:
        """Map the first row and column of merged cells to their last row. They follow the rows.

        Only a merge downward repeats a value: one across is a title.
        """
        merges: dict[int, dict[int, int]] = {}
        with self._zip.open(part) as file:
            rest = b""
            while block := file.read(1 << 20):
                require_memory(BATCH_BYTES, "reading the workbook")
                for letters, first, last in _MERGE.findall(rest + block):
                    merges.setdefault(int(first), {})[_column_of(letters.decode())] = int(last)
                rest = block[-100:]
        return merges

    def _records(self, part: str, name: str) -> Iterator[Element]:
        """Yield the elements of a name, and keep none of them."""
        parents, count = list[Element](), 0
        with self._zip.open(part) as file:
            for event, element in ElementTree.iterparse(file, ("start", "end")):
                if event == "start":
                    parents.append(element)
                    continue
                if parents.pop().tag.rpartition("}")[2] == name and parents:
                    yield element
                    del parents[-1][:]
                if (count := count + 1) % BATCH_RECORDS == 0:
                    require_memory(BATCH_BYTES, "reading the workbook")

    def _parsed(self, part: str) -> Element:
        require_memory(10 * self._zip.getinfo(part).file_size, "reading the workbook")
        return ElementTree.fromstring(self._zip.read(part))

    def _relations_of(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the name of each part that this one refers to, by its key."""
        folder, name = posixpath.split(part)
        listing, relations = posixpath.join(folder, "_rels", name + ".rels"), {}
        for relation in self._parsed(listing) if listing in self._zip.NameToInfo else ():
            target = posixpath.normpath(posixpath.join("/", folder, relation.get("Target", "")))
            kind = relation.get("Type", "").rpartition("/")[2]
            relations[relation.get("Id", "")] = kind, target.lstrip("/")
        return relations

    @contextlib.contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except (GraphFormatError, MemoryError):
            raise
        except Exception as error:  # A damaged workbook fails in many ways.
            reason = f"this is not a sound xlsx workbook: {printable(str(error))[:200]}"
            raise GraphFormatError(reason, self._path) from None


def _is_set(book: Element, child: str, flag: str) -> bool:
    return any(each.get(flag) in ("1", "true") for each in book.iterfind("{*}" + child))


@functools.cache
def _column_of(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"there is no column {letters}")
    return functools.reduce(lambda total, x: 26 * total + ord(x) % 32, letters, 0) - 1


def _text_of(string: Element) -> str:
    """Join a string's runs, without its phonetic guides and the blanks that nobody sees."""
    name = string.tag[: string.tag.rfind("}") + 1] + "t"
    runs = (run for run in string if not run.tag.endswith("rPh"))
    return _unescaped("".join(x.text or "" for run in runs for x in run.iter(name))).strip()


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _padded(places: list[tuple[str, ...]], number: float) -> object:
    """Show a whole number by a format such as `00000` or `000-00-0000`."""
    if number < 0 or number % 1:
        return number
    count = sum(bool(place[0]) for place in places)
    digits = str(int(number)).zfill(count)
    spare = len(digits) - count + 1  # The first place takes any digits that have none.
    filling = iter([digits[:spare], *digits[spare:]])
    shown = "".join(next(filling) if place[0] else "".join(place) for place in places).strip()
    return number if shown == str(int(number)) else shown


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
