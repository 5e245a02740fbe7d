"""Contract names, against the examples in 6.7, 6.9 and 7.11."""

from datetime import date

import pytest

from protocol.layout import DoesNotFitError, MalformedError
from protocol.model.price import from_decimal, price
from protocol.nutron.contracts import Cfd, Future, Month, Option, Spot, Spread, Switch, read_contract

MAY_2007 = date(2007, 5, 21)


@pytest.mark.parametrize(
    ("name", "contract"),
    [
        ("FK721 ALSI", Future("ALSI", MAY_2007)),
        ("FGA27 ALSI", Future("ALSI", date(2010, 2, 27))),
        ("FHR23 WMAZ", Future("WMAZ", date(2027, 3, 23))),
        ("FHZ01 FBWC", Future("FBWC", date(2035, 3, 1))),
        ("FH\\01 FBWC", Future("FBWC", date(2037, 3, 1))),
        ("FHb01 FBWC", Future("FBWC", date(2043, 3, 1))),
        ("YK721 ALSI26000.00C", Option("ALSI", MAY_2007, price(26_000), is_call=True)),
        ("YK721 TKGQ2.530000P", Option("TKGQ", MAY_2007, from_decimal("2.53"), is_call=False)),
        ("YK721DCDAG25603.65P", Option("CDAG", MAY_2007, from_decimal("25603.65"), is_call=False, is_delta=True)),
        ("YK721 R153100.0000C", Option("R153", MAY_2007, price(100), is_call=True)),
        ("YK721 ABL 12345678C", Option("ABL", MAY_2007, price(12_345_678), is_call=True)),
        ("ZZ6Z7 ALSI", Spread("ALSI", Month(2006, 12), Month(2007, 12))),
        ("XZ6Z6 ALSI/FBWC", Switch("ALSI", Month(2006, 12), "FBWC", Month(2006, 12))),
        ("CZ_24 ANGC", Cfd("ANGC", date(2040, 12, 24))),
        ("B00122WMAZ", Spot("WMAZ", 122)),
        ("B00000WMAZ", Spot("WMAZ")),
    ],
)
def test_a_name_is_read_and_written(name, contract):
    assert (read_contract(name), contract.name) == (contract, name)


@pytest.mark.parametrize(
    ("loose", "strict"),
    [
        ("YZ615DFBWC 1500 P", "YZ615DFBWC1500.000P"),
        ("YK503 ALSI28000 C", "YK503 ALSI28000.00C"),
        ("FG503 ALSI 28000 C", "YG503 ALSI28000.00C"),
        ("B0133WMAZ", "B00133WMAZ"),
    ],
)
def test_the_looser_forms_in_the_examples_are_read_too(loose, strict):
    assert read_contract(loose).name == strict


@pytest.mark.parametrize(
    "name",
    ["", "WMAZ", "FG730 ALSI", "FA721 ALSI", "FK:21 ALSI", "YK721 ALSI", "YK721 ALSI1.2.3C", "FK721 ALSI\n", "B1WMAZ"],
)
def test_anything_else_is_malformed(name):
    with pytest.raises(MalformedError, match="is not a contract's name"):
        read_contract(name)


@pytest.mark.parametrize(
    "contract",
    [
        Future("MAIZE", MAY_2007),
        Future("ALSI", date(1999, 12, 15)),
        Future("ALSI", date(2072, 3, 15)),
        Spread("ALSI", Month(2027, 0), Month(2027, 3)),
        Option("ALSI", MAY_2007, from_decimal("25603.655"), is_call=True),
        Option("ALSI", MAY_2007, price(100_000_000), is_call=True),
        Option("ALSI", MAY_2007, price(-1), is_call=True),
        Spot("WMAZ", 100_000),
    ],
)
def test_a_contract_that_no_name_can_hold_is_refused(contract):
    with pytest.raises(DoesNotFitError):
        _ = contract.name
