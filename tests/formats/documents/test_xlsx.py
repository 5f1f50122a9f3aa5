import datetime
import gzip
import io
import re
import sys
import warnings
import zipfile

import pytest
from documents import ARCS, workbook

import pcgraph
from pcgraph import GraphFormatError
from support import arcs_of

openpyxl = pytest.importorskip("openpyxl")

EDGES = [("source", "target", "weight"), *ARCS]
SHEET = "xl/worksheets/sheet1.xml"


def read(data, **options):
    return pcgraph.read_graph(io.BytesIO(data), **options)


def edited(data, part, edit):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name == part else old.read(name))
    return file.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        EDGES,
        ARCS,
        [("Trade in 2020",), (), *EDGES, (), ()],
        [(), *((None, None, *row) for row in EDGES)],
        [(f" {a} ", b, str(weight)) for a, b, weight in EDGES],
        [("day", *EDGES[0]), *((datetime.date(2020, 1, 2), *row) for row in ARCS)],
        [(None, *"abc"), ("a", 0, 1.5, 0), ("b", 0, 0, 2), ("c", 4, 0, 0)],
    ],
    ids=["header", "bare", "title", "margin", "blanks", "dates", "matrix"],
)
def test_sheet_is_a_table(rows):
    assert arcs_of(read(workbook(Sheet=rows))) == ARCS


def test_workbook_is_known_by_its_content(save):
    data = workbook(Sheet=EDGES)
    assert arcs_of(pcgraph.read_graph(save(data, "misnamed.txt"))) == ARCS
    assert arcs_of(read(gzip.compress(data), input_format="xlsx")) == ARCS


def test_cells_stay_whole():
    ids = ["#1", 'a "b", c', "d;e\tf", "two\nlines"]
    assert read(workbook(Sheet=[EDGES[0][:2], ids[:2], ids[2:]])).ids.tolist() == ids


def test_format_of_the_sheet_can_be_named():
    data = workbook(Sheet=[(0, 1, 0), (0, 0, 1), (0, 0, 0)])
    assert arcs_of(read(data, input_format="matrix")) == [(0, 1, 1), (1, 2, 1)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Empty": [], "Data": ARCS},
        {"README": [("Author", "Someone")], "Data": ARCS},
        {"People": [("name", "age"), ("a", 3)], "Data": EDGES},
        {"People": [("a", 3)], "Edge list": ARCS},
    ],
)
def test_sheet_of_edges_is_found(sheets):
    assert arcs_of(read(workbook(**sheets))) == ARCS


def test_sheets_of_equal_standing_are_listed():
    data = workbook(Monday=EDGES[:2], Tuesday=EDGES)
    with pytest.raises(GraphFormatError, match=r'"Monday", "Tuesday".*member'):
        read(data)
    assert arcs_of(read(data, member="tuesday")) == ARCS
    with pytest.raises(GraphFormatError, match=r'no sheet "Friday".*"Monday", "Tuesday"'):
        read(data, member="Friday")


def test_fault_names_its_row():
    data = workbook(Sheet=[EDGES[0], ("a", "two\nlines", 1), (), ("b", "c", "heavy")])
    with pytest.raises(GraphFormatError, match=r'line 4: .*"heavy"'):
        read(data, weighted=True)


def test_wrong_size_and_bad_styles_lose_nothing():
    data = edited(workbook(Sheet=EDGES), SHEET, lambda x: x.replace(b'ref="A1:C4"', b'ref="A1"'))
    data = edited(data, "xl/styles.xml", lambda x: x.replace(b"</fills>", b"<fill/></fills>"))
    assert arcs_of(read(data)) == ARCS


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda xml: b'<!DOCTYPE a [<!ENTITY a "a">]>' + xml, "entity"),
        (lambda xml: xml.replace(b"<sheetData>", b"<a>" * 300), "deeper than"),
        (lambda xml: xml + b" " * (17 << 20), "expands past"),
        (lambda xml: xml[:-30], "cut off"),
        (lambda xml: xml.replace(b"<v>2</v>", b"<v>two</v>"), "not a sound"),
    ],
)
def test_unsound_sheet_is_refused(edit, cause):
    with pytest.raises(GraphFormatError, match=cause):
        read(edited(workbook(Sheet=EDGES), SHEET, edit))


def test_cut_off_workbook_is_an_error():
    with pytest.raises(GraphFormatError, match="cut off"):
        read(workbook(Sheet=EDGES)[:-100])


def test_missing_library_is_one_line(cli, save, monkeypatch):
    path = save(workbook(Sheet=EDGES), "edges.xlsx")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    result = cli("cc", path)
    assert (result.status, result.err.count("\n")) == (1, 1)
    assert "needs openpyxl" in result.err
    assert "[xlsx]" in result.err


def styled(rows, edit):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save(file)
    return file.getvalue()


def test_merge_downward_repeats_its_value_and_one_across_is_a_title():
    def merge(sheet):
        for cells in ("A1:C1", "A3:A5", "C4:C5", "A6:A7", "B6:B7", "C6:C7"):
            sheet.merge_cells(cells)

    rows = [["Trade"], EDGES[0], ["a", "b", 1], [None, "c", 2], [None, "d"], ["d", "e", 3]]
    expected = [("a", "b", 1), ("a", "c", 2), ("a", "d", 2), ("d", "e", 3)]
    assert arcs_of(read(styled(rows, merge))) == expected


@pytest.mark.parametrize(
    ("code", "ids"),
    [
        ("00000", ["00501", "02134", "123456"]),
        ("00\\-000", ["00-501", "02-134", "123-456"]),
        ('"P"0000;@', ["P0501", "P123456", "P2134"]),
        ("#,##0.00", [501, 2134, 123456]),
        ("00", [501, 2134, 123456]),
    ],
)
def test_padded_number_is_the_id_that_is_shown(code, ids):
    def pad(sheet):
        for cell in (*sheet[2], *sheet[3]):
            cell.number_format = code

    assert read(styled([EDGES[0][:2], [2134, 123456], [501, 2134]], pad)).ids.tolist() == ids


def test_escapes_are_undone():
    rows = [EDGES[0][:2], ["a_x0009_b", "c_x000D_\n"], ["c", "_x005F_x0041_"]]
    assert read(workbook(Sheet=rows)).ids.tolist() == ["_x0041_", "a\tb", "c"]


def test_strict_open_xml_is_read():
    old = rb"http://schemas\.openxmlformats\.org/(spreadsheetml|officeDocument)/2006/"
    data = workbook(Sheet=EDGES)
    for part in zipfile.ZipFile(io.BytesIO(data)).namelist():
        data = edited(data, part, lambda x: re.sub(old, rb"http://purl.oclc.org/ooxml/\1/", x))
    assert arcs_of(read(data)) == ARCS


def test_what_openpyxl_would_warn_of_is_read_in_silence_with_the_filters_untouched(monkeypatch):
    extension = b'<extLst><ext uri="{78C0D931-6437-407d-A8EE-F0AAD7539E65}"/></extLst></worksheet>'
    data = edited(workbook(Sheet=EDGES), SHEET, lambda x: x.replace(b"</worksheet>", extension))
    data = edited(data, "xl/styles.xml", lambda _: b"<styleSheet/>")
    with monkeypatch.context() as patch:
        patch.setattr(warnings, "catch_warnings", None)
        assert arcs_of(read(data)) == ARCS


def with_zeros_for_formulas(data):
    """XlsxWriter saves them so."""
    return edited(data, SHEET, lambda x: re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", x))


@pytest.mark.parametrize("save_as", [bytes, with_zeros_for_formulas])
def test_formula_that_was_never_calculated_is_no_id_and_no_weight(save_as):
    with pytest.raises(GraphFormatError, match=r"line 3: .*never calculated"):
        read(save_as(workbook(Sheet=[EDGES[0][:2], ("a", "b"), ("=B2", "=A4"), ("c", "d")])))
    data = save_as(workbook(Sheet=[EDGES[0], ("a", "b", "=1+1"), ("b", "c", "=2*3")]))
    assert pcgraph.connected_components(io.BytesIO(data)).count == 1
    with pytest.raises(GraphFormatError, match="formula"):
        read(data, weighted=True)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("#DIV/0!", "#DIV/0!"),
        ("#NAME?", r"#NAME\?"),
        (datetime.datetime(2024, 3, 1), '"2024-03-01" is a date'),
        (4000_1234_0000_7910, "15 digits"),
    ],
)
def test_spoilt_cell_is_pointed_out_only_in_a_column_of_ids(cell, cause):
    rows = [("source", "target", "note"), ("a", "b", "x"), ("b", cell, "y"), ("c", "a", "z")]
    with pytest.warns(pcgraph.GraphWarning, match=f"line 3: .*{cause}"):
        read(workbook(Sheet=rows))
    assert read(workbook(Sheet=rows), columns="source,note", weighted=False).num_edges == 3


def test_long_ids_that_kept_their_digits_and_dates_alone_are_fine():
    assert read(workbook(Sheet=[(4000_1234_0000_7910, 4000_1234_0000_7911)])).num_vertices == 2
    days = [datetime.date(2024, 3, day) for day in (1, 2, 3)]
    data = workbook(Sheet=[EDGES[0][:2], days[:2], days[1:]])
    assert read(data, columns="source,target").ids.tolist() == list(map(str, days))
