"""Baskets as people save and paste them."""

import openpyxl
import pytest

from protocol.desk.wishes import InputError, Load
from workstation.store.baskets import read_basket


def read(text):
    return read_basket(Load(pasted=text))


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ('# morning\r\n\r\n"buy 1200 NPN @ 351100",,\r\n', "buy 1200 NPN @ 351100"),
        ("Buy\t1 200\tnpn\t351100\n", "buy 1200 NPN @ 351100"),
        ("Orders\n\nTicker;B/S;Qty;Price (R)\nNPN;B;1 200;3 511,50\nTotal;;1 200;\n", "buy 1200 NPN @ R3511.5"),
        ("side,shares,code,limit_in_cents,acc\nS,2k,SOL,11850,1002.0\n", "sell 2000 SOL @ 11850c for 1002"),
        ("side|qty|symbol|price|tif|ref\nsell|5|SOL|MKT|Fill or Kill|a b!\n", "sell 5 SOL market fok ref a_b_"),
        ("side,qty,contract,month,price,gtd\nb,5,WMAZ,Mar 2027,1,29/01/2027\n", "buy 5 WMAZ MAR27 @ 1 gtd 2027-01-29"),
    ],
)
def test_each_form_gives_an_order_line(text, line):
    source = read(text)
    assert ([(row.line, row.fault) for row in source.rows], source.warnings) == ([(line, "")], ())


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ("buy;1,200;NPN;3511;", "1200 or 1.200"),
        ("buy;5;NPN;3.511;", "3511 or 3.511"),
        ("buy;5;NPN;3511c;", "both rand and cents"),
        ("sell;-5;NPN;3511;", "above zero"),
        ("hold;5;NPN;3511;", "not a side"),
        ("buy;5;NPN;3511;stop", "there is no stop"),
        ("buy;5;NPN;market;limit", "says market"),
    ],
)
def test_what_could_mean_two_things_is_named(cells, fault):
    (row,) = read(f"side;qty;symbol;price (R);type\n{cells}\n").rows
    assert (row.number, fault in row.fault) == (2, True)


def test_what_is_not_read_or_is_assumed_draws_a_warning():
    assert read("side,qty,symbol,price,algo,name\nbuy,5,NPN,1,VWAP,Naspers").warnings == (
        "These columns are not read: algo.",
    )
    assert "no header" in read("NPN\tbuy\t5\t351100").warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("buy 1 NPN @ 351100\n" * 10_001, "more than 10 000 rows"),
        ("side,symbol\nbuy,NPN", "no column headed quantity"),
        ("buy,5,NPN,1\nside,qty,symbol,price\nbuy,6,NPN,1", "above its header"),
        ("# nothing\n\n", "holds no orders"),
    ],
    ids=range(4),
)
def test_a_fault_of_the_whole_is_refused_whole(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_workbook_is_named_for_its_file_and_its_hidden_rows_are_refused(tmp_path):
    book = openpyxl.Workbook()
    for cells in (("Side", "Qty", "Symbol", "Price"), ("buy", 5, "USDZAR MAR27", 18.255), ("buy", 5, "NPN", 351100)):
        book.active.append(cells)
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "My fund.xlsx")
    source = read_basket(Load(str(tmp_path / "My fund.xlsx")))
    assert (source.name, source.rows[0].line) == ("MY_FUND", "buy 5 USDZAR MAR27 @ 18.255")
    assert "hidden" in source.rows[1].fault


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("buy 1 NPN @ 351100\n#N/A", "shows the error #N/A"),
        ("buy,1,NPN,351100\n#REF!,1,NPN,351100", "shows the error #REF!"),
        ("buy,1,NPN,351100\nbuy,1,SOL,,11801", "An empty cell"),
        ("name,side,qty,symbol,price\n# Naspers,buy,1,NPN,351100\nSasol,buy,1,SOL,11800", "starts with #"),
        ("no,side,qty,symbol,price\n#1,buy,1,NPN,351100\n#2,short,1,SOL,11800", "not a side"),
        ("side,qty,symbol,price,note\nbuy,1,NPN,351100,\n,1,SOL,11800,total position", "side is empty"),
    ],
    ids=range(6),
)
def test_no_row_that_may_be_an_order_is_dropped_or_guessed_at(text, fault):
    rows = read(text).rows
    assert (len(rows), [fault in row.fault for row in rows if row.fault]) == (2, [True])


@pytest.mark.parametrize(
    "text",
    [
        "# Shares\nbuy 1 NPN @ 351100\n# Contracts\n",
        "side,qty,symbol,price\n#buy,2,NPN,351100\nbuy,1,NPN,351100\n,1,NPN total,\n",
        "no,side,qty,symbol,price\n# morning, from Jan, urgent\n1,buy,1,NPN,351100\nTotal,,1,,",
        ",buy,1,NPN,351100,,",
    ],
    ids=range(4),
)
def test_comments_totals_and_margins_are_passed_over(text):
    assert [(row.line, row.fault) for row in read(text).rows] == [("buy 1 NPN @ 351100", "")]
