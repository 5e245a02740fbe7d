"""A sheet of certificates gives every row that can be read, and a fault for every row that cannot."""

from datetime import date

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from protocol.desk.wishes import InputError
from protocol.model.certificates import Written
from protocol.model.price import SCALE
from workstation.store import certificates
from workstation.store.certificates import read_certificates
from workstation.store.exports import Sheet, write_csv

ISSUED, PAID = date(2026, 11, 16), date(2026, 12, 1)
FIRST = Written(700123, "WMAZ MAR27", "Reitz", "WM1", ISSUED, PAID, quantity=2, account="ABC101", row=2)
CELLS = {"certificate": 700123, "contract": "WMAZ MAR27", "silo": "Reitz", "grade": "WM1", "quantity": 2}
CELLS |= {"issued": ISSUED, "paid": PAID, "account": "ABC101"}
HEADER = ";".join(CELLS)


def line(**changes):
    return ";".join(map(str, (CELLS | changes).values()))


@pytest.fixture
def read(tmp_path):
    def read(*lines):
        (path := tmp_path / "silos.csv").write_text("\n".join(lines) + "\n")
        return read_certificates(path)

    return read


@pytest.fixture
def read_one(read):
    return lambda **changes: read(";".join(CELLS | changes), line(**changes))


def test_an_export_imports_as_it_is(tmp_path):
    row = {"symbol" if column == "contract" else column: cell for column, cell in CELLS.items()}
    row |= {"account": "ABC101", "owner": "VKB", "origin": "ZA", "tons": "200", "remaining": 1, "status": "verified"}
    row |= {"valid": None, "depositor": "=Smit;+Seun", "paper": True, "sub_account": "FARM1", "product": "WMAZ"}
    with (path := tmp_path / "export.csv").open("w", newline="") as file:
        write_csv(Sheet(tuple(row), [row]), file)
    named = FIRST._replace(account="ABC101", sub_account="FARM1", owner="VKB", origin="ZA", depositor="=Smit;+Seun")
    assert read_certificates(path) == ((named._replace(tons=200 * SCALE, paper=True),), ())


def test_an_afrikaans_report_with_a_title_and_a_total_is_read(read):
    assert read(
        "Voorraad;1 Des 2026",
        "Nr;Graad;Sertifikaat nr.;Produk;Maand;Silo;Hoeveelheid (ton);Uitgereik;Opberging betaal tot;Elektronies;Rek",
        "",
        "1;WM1;700 123;wmaz;Mrt-27;Reitz;200,5;16/11/2026;01/12/2026;nee;ABC101",
        "# nagegaan",
        "Totaal;;;;;;200,5;;;",
    ) == ((FIRST._replace(quantity=None, tons=20_050_000_000, paper=True, row=4),), ())


@pytest.mark.parametrize(
    ("changes", "result"),
    [
        *(({"certificate": cell}, {}) for cell in ("700123.0", "'700123", "700,123", "0700123")),
        *(({"contract": cell}, {}) for cell in ("wmaz   mar27", "WMAZ March 2027", "MAR27 WMAZ")),
        *(({"contract": "WMAZ", "expiry": cell}, {}) for cell in ("2027-03-01", "27-Mar", "03/2027", "2027-03")),
        ({"contract": "Mar-27", "product": "WMAZ"}, {}),
        ({"commodity": "White maize"}, {}),
        ({"contract": "WMAZ 2027-03-01"}, {}),
        ({"contract": "WMAZ 01/03/2027"}, {"contract": "WMAZ 01/03/2027"}),
        ({"contract": "wmaz"}, {"contract": "WMAZ"}),
        ({"contract": "WMAZ 15MAR27"}, {"contract": "WMAZ 15MAR27"}),
        ({"account": "abc101/farm1"}, {"account": "ABC101", "sub_account": "FARM1"}),
        ({"Paper / electronic": "Paper"}, {"paper": True}),
        ({"depositor": "Total\x1bFarms"}, {"depositor": "Total Farms"}),
        ({"depositor": "'n Boer"}, {"depositor": "'n Boer"}),
    ],
)
def test_a_cell_is_read_as_its_writer_meant_it(read_one, changes, result):
    assert read_one(**changes) == ((FIRST._replace(**result),), ())


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"certificate": "7.00123E+05"}, "certificate: 7.00123E+05 may have lost digits"),
        ({"certificate": 2**31}, "is not from 1 to 2 147 483 647"),
        ({"certificate": 0}, "is not from 1"),
        ({"certificate": "#700123"}, "is not a certificate number"),
        ({"contract": "MAR27"}, "MAR27 has no product"),
        ({"month": "MAY27"}, "contract and month: One cell says MAR27, and another MAY27"),
        ({"product": "YMAZ"}, "One cell says WMAZ, and another YMAZ"),
        ({"contract": "WMAZ", "month": "March"}, "month: March is not a month with its year"),
        ({"contract": "WMAZ", "month": "2026-03-27"}, "could mean MAR26, or be what a spreadsheet made of MAR27"),
        ({"silo": "#N/A"}, "silo: A cell shows the error #N/A"),
        ({"silo": "", "paid": ""}, "silo, paid: The cells are empty"),
        ({"issued": "", "paid": "", "depositor": "Total Farms"}, "issued, paid: The cells are empty"),
        ({"quantity": 0}, "quantity: 0 is not above zero"),
        ({"tons": "1,200"}, "tons: 1,200 could mean 1200 or 1.200"),
        ({"account": "", "sub": "FARM1"}, "account: The cell is empty"),
        ({"paper": "yes", "electronic": "yes"}, "both paper and electronic"),
        ({"paper or electronic": "yes"}, "Write paper or electronic"),
    ],
)
def test_a_fault_names_the_column_and_the_cause(read_one, changes, said):
    written, (fault,) = read_one(**changes)
    assert (written, fault.row) == ((), 2)
    assert said in fault.text


def test_every_bad_row_and_every_bad_cell_is_named_beside_the_good_rows(read):
    written, faults = read(line(certificate=1), HEADER, line(quantity="x", paid="soon"), line(), line(certificate=2))
    assert [each.number for each in written] == [2]
    assert [fault.row for fault in faults] == [1, 3, 4]
    assert "above the header" in faults[0].text
    assert "quantity: x" in faults[1].text
    assert "paid: soon" in faults[1].text
    assert "700123 is also in row 3" in faults[2].text


def test_a_total_must_agree_with_its_rows(read):
    rows = (HEADER, line(), "Subtotal;;;;2;;", line(certificate=2), "Subtotal;;;;2;;")
    assert read(*rows, "Total;;;;4;;")[1] == ()
    assert "The total is 5, and the rows above add up to 4" in read(*rows, "Total;;;;5;;")[1][0].text


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ([line()], "no header row"),
        ([HEADER], "no certificates"),
        ([HEADER.replace("quantity", "quantity (kg)"), line()], "no column headed quantity or tons"),
        ([HEADER, line(paid="01/12/2026")], "1 December 2026 or 12 January 2026"),
        ([HEADER, *["1"] * 20_001], "more than 20 000 rows"),
    ],
)
def test_a_fault_of_the_whole_file_is_raised(read, lines, said):
    with pytest.raises(InputError, match=said):
        read(*lines)


def test_the_limit_counts_only_certificates(read, monkeypatch):
    monkeypatch.setattr(certificates, "MOST_ROWS", 1)
    monkeypatch.setattr(certificates, "COLUMNS", certificates.COLUMNS._replace(most_rows=1))
    assert read("Stock", HEADER, line(), "Total;;;;2;;") == ((FIRST._replace(row=3),), ())


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_a_workbook_gives_its_dates_and_hides_nothing(tmp_path, epoch):
    book, path = openpyxl.Workbook(), tmp_path / "silos.xlsx"
    book.epoch = epoch
    book.active.append([*CELLS, "month"])
    for number in (700123, 700124):
        book.active.append([*(CELLS | {"certificate": number, "contract": "WMAZ"}).values(), date(2027, 3, 1)])
    book.active.row_dimensions[3].hidden = True
    book.create_sheet("Notes").append(["Ask Piet", PAID])
    book.save(path)
    written, (fault,) = read_certificates(path)
    assert (written, fault.row, "hidden" in fault.text) == ((FIRST,), 3, True)
    book.create_sheet("More").append(list(CELLS.values()))
    book.save(path)
    with pytest.raises(InputError, match="2 worksheets"):
        read_certificates(path)
