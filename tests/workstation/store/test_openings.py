"""Opening positions: read as spreadsheets save them, or refused whole with the line and the remedy."""

import openpyxl
import pytest

from protocol.desk.market import Market
from protocol.desk.wishes import InputError
from protocol.model.events import OpeningPosition
from protocol.model.instrument import Instrument
from protocol.model.price import from_decimal, price
from workstation.store.openings import read_openings

HEADER = "account,symbol,quantity,average\n"
SHORT_NPN = OpeningPosition("1001", "equities:1042", -1500, from_decimal("351230.5"))


@pytest.fixture
def market():
    market = Market()
    market.add(
        Instrument(gateway="equities", id=1042, symbol="NPN", isin="ZAE900010421", previous_close=price(349_850))
    )
    return market


@pytest.fixture
def read(tmp_path, market):
    def read(text, encoding="utf-8"):
        (path := tmp_path / "opening.csv").write_bytes(text.encode(encoding))
        return read_openings(path, market)

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Account;Symbol;Quantity;Average\r\n1001;npn;-1\xa0500;351\xa0230,5\r\n;;;\r\n",
        "Posisies — Januarie\n\nsymbol\tnote\taverage\tquantity\taccount\nZAE900010421\té\t351230.5\t-1500\t1001",
        f"sep=,\n{HEADER}# flat\n1002,NPN,0,\n{HEADER}1001, NPN, -1500, 351230.5,\n",
    ],
    ids=["decimal commas", "a title and other columns", "pages"],
)
def test_any_common_shape_of_table_is_read(read, text, encoding):
    assert read(text, encoding) == (SHORT_NPN,)


@pytest.mark.parametrize(
    "row",
    [
        "1001.0,NPN,-1500.0,351230.50",
        "'1001,NPN,(1 500),R3512.305",
        '1001,NPN,"1,500.00-","351,230.50"',
        '1001,NPN,"−1.500,00","351.230,50"',
        "1001,NPN,-1'500,R 3 512.305",
        "1001,NPN,-1500,351230.5000000001",
    ],
)
def test_a_number_with_one_reading_is_read(read, row):
    assert read(HEADER + row) == (SHORT_NPN,)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ('1002,NPN,"1,500",351230', "could mean 1500 or 1.500"),
        ("1002,NPN,-1.000,351230", "could mean 1000 or 1.000"),
        ('1002,NPN,5,"351,230"', "could mean 351230 or 351.230"),
        ("1002,NPN,15 00,351230", "whole number"),
        ("1002,NPN,1.5,351230", "whole number"),
        ("1002,NPN,5,3512.30", "put R before a price in rand"),
        ("1002,NPN,5,351.230", "far from the close"),
        ("1002,NPN,5,3.51E+05", "may have lost digits"),
        ("1002,NPN,5,#DIV/0!", "not a price"),
        ("1002,NPN,5,", "average is empty"),
        ("1002,NPN,1,500,351230", "more cells than columns"),
        ("1002,NPM,5,351230", "Did you mean NPN?"),
        ("Total,,5,", "take the row out"),
        ("1001,NPN,5,351230", "twice"),
    ],
)
def test_a_doubtful_row_refuses_the_file_and_is_named(read, row, said):
    with pytest.raises(InputError, match="line 3") as refusal:
        read(f"{HEADER}1001,NPN,-1500,351230.5\n{row}\n")
    assert said in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "said"),
    [("", "no header row"), ("account;symbol;qty;average", "no column headed quantity"), ("PK\3\4\0", "not a text")],
)
def test_a_file_that_is_no_such_table_is_refused(read, text, said):
    with pytest.raises(InputError, match=said):
        read(text)


def test_only_an_ordinary_file_is_opened(tmp_path, market):
    with pytest.raises(InputError, match="not an ordinary file"):
        read_openings(tmp_path, market)


def test_a_workbook_is_read_too_and_its_error_cells_are_not_comments(tmp_path, market):
    book = openpyxl.Workbook()
    for row in (HEADER.strip().split(","), [1001, "NPN", -1500, 351230.5]):
        book.active.append(row)
    book.save(path := tmp_path / "opening.xlsx")
    assert read_openings(path, market) == (SHORT_NPN,)
    book.active.append(["#N/A", "NPN", 5, 351230])
    book.save(path)
    with pytest.raises(InputError, match="row 3: A cell shows the error #N/A"):
        read_openings(path, market)


def test_an_error_cell_in_a_csv_file_is_no_comment_either(read):
    with pytest.raises(InputError, match="#N/A"):
        read(f"{HEADER}#N/A,NPN,5,351230\n")
