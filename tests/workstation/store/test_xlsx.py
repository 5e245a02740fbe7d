"""A table as a workbook: typed cells, and text that stays text."""

from datetime import datetime

import pytest
from openpyxl import load_workbook

from workstation.errors import CommandError
from workstation.store.exports import Sheet, write_xlsx


@pytest.fixture
def written(tmp_path):
    def write(**row):
        write_xlsx(Sheet(tuple(row), [row]), tmp_path / "orders.xlsx")
        return load_workbook(tmp_path / "orders.xlsx")["orders"]

    return write


def test_each_cell_has_the_type_of_what_it_holds(written):
    sheet = written(
        order=14, price="8.20", value="-1756150.05", time="2027-01-12T08:41:55.250+00:00", paid="2027-02-26",
        unconfirmed=False, average=None, account="0012", certificate=700123, order_id="12345678901234567890",
    )  # fmt: skip
    time, day = datetime.fromisoformat("2027-01-12T10:41:55.250"), datetime.fromisoformat("2027-02-26")
    assert [cell.value for cell in sheet[2]] == [
        *(14, 8.2, -1756150.05, time, day),
        *(False, None, "0012", "700123", "12345678901234567890"),
    ]
    assert (sheet["B2"].number_format, sheet["F2"].data_type) == ("0.00", "b")
    assert (sheet["A1"].value, sheet.freeze_panes) == ("order", "A2")
    assert sheet.column_dimensions["D"].width > len("2027-01-12 10:41:55.250")


def test_a_number_with_more_digits_than_a_spreadsheet_keeps_is_text(written):
    assert written(average="35123456.12345678")["A2"].value == "35123456.12345678"


@pytest.mark.parametrize("text", ["=1+1", "+27", "-5", "@SUM(A1)", "#N/A", "2027-02-26", "007"])
def test_text_stays_text(written, text):
    cell = written(reason=text)["A2"]
    assert (cell.value, cell.data_type) == (text, "s")


def test_characters_that_a_workbook_cannot_hold_become_spaces(written):
    assert written(reason="a\x00b\x1bc\ud800d\uffffe")["A2"].value == "a b c d e"


def test_more_rows_than_a_worksheet_holds_are_refused_and_the_file_is_kept(tmp_path):
    path = tmp_path / "audit.xlsx"
    path.write_text("yesterday's")
    with pytest.raises(CommandError, match=r"1 048 576 rows.*--format csv"):
        write_xlsx(Sheet(("entry",), [{"entry": 1}] * 2**20), path)
    assert path.read_text() == "yesterday's"
