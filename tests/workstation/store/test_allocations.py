"""Allocations in text: read as people save and paste them, or refused whole with every bad row named."""

import pytest

from protocol.desk.wishes import InputError
from protocol.model.price import SCALE, from_decimal
from protocol.model.shares import Lot, Share
from workstation.store.allocations import read_allocation, read_pasted


def amounts(text):
    (lot,) = read_pasted(text)
    return {share.name: share.contracts or f"{share.percent / SCALE:g}%" for share in lot.shares}


def refusal(text):
    with pytest.raises(InputError) as raised:
        read_pasted(text)
    return str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_gives_its_shares_and_where_each_was_written(tmp_path, encoding):
    text = (
        "Toewysing — Maart\r\n\r\nQTY;Name;Sub-account;Client code;Price (R)\r\n"
        "1\xa0500;Reën;farm1;abc101;R 3 593,40\r\n;;;;\r\n0;Idle;;abc102;\r\n20.0;Mills;;1001.0;\r\n1520;Total;;;\r\n"
    )
    (path := tmp_path / "farms.csv").write_bytes(text.encode(encoding))
    first = Share("ABC101", "FARM1", 1500, price=from_decimal("3593.4"), place="row 4 of farms.csv")
    assert read_allocation(path) == (Lot((), (first, Share("1001", contracts=20, place="row 7 of farms.csv"))),)


@pytest.mark.parametrize(
    "text",
    [
        "ABC101\t50\r\nabc102/f1\t30\r\n",
        "\tABC101\tReitz, Grain\t50\t\n\tABC102/F1\t\t30\t\n\tTotal\t\t80\t",
        "ABC101 Reitz Grain, Ltd  50\nABC102/F1 30\nABC103 0",
        "ABC101,Reitz,50\nABC102/F1,30",
        "ABC101=50 abc102/f1 = 30",
        "ABC101=50,ABC102/F1=30;\n# a note",
        "Client  Name  Lots\nABC101  Reitz Grain  50\nABC102/F1  Mills  30",
        "code qty\nABC101 50\nABC102/F1 30",
        "Client,Account,%,Contracts,Amount\nReitz,ABC101,62.5,50,R9\nMills,ABC102/F1,37.5,30,R5",
        "name|account|quantity\n# checked\n#1 Farm|ABC101|50\nname|account|quantity\nMills|ABC102/F1|30",
        "account,qty\nABC101,50\nSubtotal,50\nABC102/F1,30\nSubtotal,30\nGrand total,80",
    ],
)
def test_contracts_are_read_in_any_common_shape(text):
    assert amounts(text) == {"ABC101": 50, "ABC102/F1": 30}


@pytest.mark.parametrize(
    "text",
    [
        "A1 66,7 %\nB2 33,3%",
        "A1=66,7%, B2=33.3%",
        "Account;Share\nA1;66,700\nB2;33,3\nTotal;100",
        "account,contracts,Share (%)\nA1,,66.7\nB2,,33.3%",
        "account,allocation\nA1,66.7%\nB2,33.3%",
    ],
)
def test_percentages_are_read_in_any_common_shape(text):
    assert amounts(text) == {"A1": "66.7%", "B2": "33.3%"}


def test_a_total_may_differ_by_the_rounding_of_its_percentages():
    assert len(amounts("A1 33.3%\nB2 33.3%\nC3 33.3%\nTotal 100%")) == 3
    assert "add up to 99.6%" in refusal("A1 33.2%\nB2 33.2%\nC3 33.2%\nTotal 100%")


def test_rows_of_the_same_deals_form_a_lot():
    lots = read_pasted("deal\taccount\tallocation\n41 45\tA1\t5\n52.0\tA1\t100%\n45, 41\tB2\t7")
    assert [(lot.deals, [share.place for share in lot.shares]) for lot in lots] == [
        ((41, 45), ["pasted row 2", "pasted row 4"]),
        ((52,), ["pasted row 3"]),
    ]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("B2,,,,41", "B2 has no amount"),
        ("B2,(5),,,41", "negative"),
        ("B2,,-5%,,41", "negative"),
        ("B2,2.5,,,41", "whole number"),
        ('B2,"1,234",,,41', "could mean 1234 or 1.234"),
        ("B2,1,234,,,41", "more cells than columns"),
        ("B2,5%,,,41", "heading for contracts"),
        ("B2,,5,,41", "gives a percentage, and row 2 gives contracts"),
        ("B2,,101,,52", "more than 100%"),
        ("B2,5,,3.593,41", "could mean 3593 or 3.593"),
        ("B2,5,,market,41", "not a price"),
        ("B2,5,,,", "deal is empty"),
        ("B2,5,,,41-45", "not a deal"),
        ("B2,5,,,41 45", "Deal 41 is also in an earlier row"),
        ("a1,5,,,41", "A1 is also in row 2"),
        (",5,,,41", "account is empty"),
        ("#N/A,5,,,41", "the error #N/A"),
        ("B2,=B2*2,,,41", "no saved result"),
        ("B\x1b[2J,5,,,41", "B [2J is not an account"),
        ("Total,60,,,", "The total is 60, and the rows above add up to 50"),
        ('B2,5,,,"41\nC3,5,,,41', "never closes"),
        ("B2,5", "cut off"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(row, said):
    message = refusal(f"account,contracts,percent,price,deal\nA1,50,,,41\n{row}")
    assert "1 bad row, so nothing was loaded. Row 3: " in message
    assert said in message


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("A1 1,234", "could mean"),
        ("A1=1,234", "could mean"),
        ("A1,1,234", "more than a name and one amount"),
        ("A1 Reitz 1 234", "more than a name and one amount"),
        ("A1 - 5", "negative"),
        ("A1\t50%\t50", "add a header row"),
        ("A1\tReitz\t\nB2\tMills\t5", "A1 has no amount"),
        ("A1=5 B2", "whole number"),
        ("account,qty,\nA1,1,234", "split over two cells"),
        ('account,name,qty\nA1,",5\nB2,",7\n', "may hide rows"),
        ("A1,5\naccount,qty\nB2,7", "row 1, above its header"),
        ("account,percent\nA1,0.6\nB2,0.4", "could mean 60% or 0.6%"),
        ("account,weight\nA1,60", "no column headed contracts or percent"),
        ("account,qty,lots\nA1,5,6", "named twice, as qty and as lots"),
        ("account qty price\nA1 3593", "do not match the columns"),
        ("account,qty\nA1,0", "gives nothing to any account"),
        (" \n", "is empty"),
    ],
)
def test_what_could_be_misread_is_refused(text, said):
    assert said in refusal(text)


def test_the_first_ten_bad_rows_are_named_and_the_rest_counted():
    message = refusal("\n".join(f"A{number}\t-1" for number in range(13)))
    assert [f"Row {number}:" in message for number in (1, 10, 11)] == [True, True, False]
    assert message.endswith("And 3 more bad rows.")


def test_a_lot_holds_a_thousand_shares_and_no_more():
    text = "\n".join(f"A{number}\t1" for number in range(1000))
    assert len(amounts(text)) == 1000
    assert "more than 1 000 accounts" in refusal(f"{text}\nB1\t1")


def test_a_bad_amount_that_reads_like_a_heading_is_named_as_a_bad_row():
    with pytest.raises(InputError, match=r"(?i)row 2"):
        read_pasted("ABC101\t70\nABC102\tlots\n")
