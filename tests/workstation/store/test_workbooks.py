"""Workbooks: a cell is read as its writer meant it, and nothing out of sight is used or dropped in silence."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

from protocol.desk.wishes import InputError
from protocol.model.price import SCALE, from_decimal
from protocol.model.shares import Share
from workstation.store.allocations import read_allocation

FARMS = [["Account", "Contracts"], ["ABC101", 50], ["ABC102", 30]]


def sheet_of(rows, book=None):
    sheet = book.create_sheet("Other") if book else openpyxl.Workbook().active
    for row in rows:
        sheet.append(row)
    return sheet


@pytest.fixture
def read(tmp_path):
    """Saves under a misleading name, with one change to the XML where openpyxl cannot write what Excel does."""

    def read(sheet, old="", new=""):
        sheet.parent.save(saved := io.BytesIO())
        with zipfile.ZipFile(saved) as source, zipfile.ZipFile(path := tmp_path / "farms.csv", "w") as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(old.encode(), new.encode()))
        return [share for lot in read_allocation(path) for share in lot.shares]

    return read


def test_numbers_are_read_as_their_format_means_them(read):
    sheet = sheet_of([["March"], [], ["Code", "Share", "Price"], [1001.0, 0.07, 18.255], [42, 1 / 3], ["B2", 50]])
    for cell, style in {"B4": "0%", "B5": "0.0%", "B6": '0"%"', "A5": "00000"}.items():
        sheet[cell].number_format = style
    assert read(sheet) == [
        Share("1001", percent=7 * SCALE, price=from_decimal("18.255"), place="row 4 of farms.csv"),
        Share("00042", percent=3_333_333_333, place="row 5 of farms.csv"),
        Share("B2", percent=50 * SCALE, place="row 6 of farms.csv"),
    ]


def test_a_formula_is_read_by_its_saved_result_and_refused_without_one(read):
    sheet = sheet_of([*FARMS, ["ABC103", "=B2/5"]])
    assert read(sheet, "<v />", "<v>10</v>")[2].contracts == 10
    for stand_in in ("<v />", "<v>0</v>"):
        with pytest.raises(InputError, match="Row 4: The formula =B2/5 has no saved result"):
            read(sheet, "<v />", stand_in)


def test_a_wrong_record_of_its_size_loses_no_row(read):
    assert len(read(sheet_of(FARMS), 'ref="A1:B3"', 'ref="A1:A2"')) == 2


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda sheet: sheet.cell(3, 1, "#N/A"), "Row 3: A cell shows the error #N/A"),
        (lambda sheet: sheet.cell(3, 2, 29.5), "Row 3: 29.5 is not a plain quantity"),
        (lambda sheet: sheet.append(["Total", 90]), "Row 4: The total is 90"),
        (lambda sheet: sheet.row_dimensions.group(3, hidden=True), "Row 3: It is hidden or filtered out"),
        (lambda sheet: setattr(sheet["A3"], "font", Font(strike=True)), "Row 3: It is struck through"),
        (lambda sheet: sheet.merge_cells("B2:B3"), "Row 3: Its contracts cell is merged"),
        (lambda sheet: sheet.column_dimensions.group("B", hidden=True), "column Contracts is hidden"),
        (lambda sheet: sheet_of(FARMS, sheet.parent), "2 worksheets that could be the one to load: Sheet, Other"),
        (lambda sheet: sheet_of(FARMS[1:], sheet.parent), "2 worksheets"),
        (lambda sheet: sheet.cell(20_001, 1, "x"), "beyond 20 000 rows"),
        (lambda sheet: sheet.cell(20_000, 200, "x"), "1 000 000 cells"),
    ],
)
def test_what_is_doubtful_or_out_of_sight_is_named(read, change, said):
    change(sheet := sheet_of(FARMS))
    with pytest.raises(InputError, match=said):
        read(sheet)


def test_a_hidden_row_that_gets_nothing_is_left_out(read):
    sheet = sheet_of([*FARMS, ["ABC103", 0]])
    sheet.row_dimensions[4].hidden = True
    assert len(read(sheet)) == 2


def test_a_merged_price_holds_for_each_of_its_rows(read):
    sheet = sheet_of([["Account", "Lots", "Price"], ["A1", 5, 3593], ["B2", 7]])
    sheet.merge_cells("C2:C3")
    assert [share.price for share in read(sheet)] == [3593 * SCALE] * 2


@pytest.mark.parametrize("rows", [FARMS, FARMS[1:]], ids=["with a header", "without"])
def test_the_one_worksheet_with_an_allocation_is_found_unless_it_is_hidden(read, rows):
    sheet = sheet_of(rows, sheet_of([["Notes"], ["Ask", "Piet"]]).parent)
    assert [share.contracts for share in read(sheet)] == [50, 30]
    sheet.sheet_state = "hidden"
    with pytest.raises(InputError, match="hidden worksheet Other"):
        read(sheet)
