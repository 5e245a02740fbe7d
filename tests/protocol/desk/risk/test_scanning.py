"""The method of docs/risk.md, held to the cases that are worked out there."""

import re
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocol.desk.risk.scanning import Holding, groups_of
from protocol.model.margin import Requirement
from protocol.model.price import from_decimal, price

WORKED = (Path(__file__).parents[4] / "docs/risk.md").read_text("utf-8").split("## Worked cases")[1].split("\n## ")[0]
ROWS = [
    [cell.strip() for cell in line.strip("|").split("|")] for line in WORKED.splitlines() if re.search(r"\| .*\d", line)
]
EXPIRIES = {"March": date(2027, 3, 15), "June": date(2027, 6, 14), "September": date(2027, 9, 13)}


def amounts(text):
    return tuple(map(from_decimal, text.split()))


CONTRACTS = {
    name: Requirement("USDZAR", EXPIRIES[expiry], None, *amounts(f"{spread} {delta}"), amounts(gains))
    for name, expiry, delta, spread, gains in (row for row in ROWS if len(row) == 5)
}
CASES = [row for row in ROWS if len(row) == 6]
MAR, JUN = CONTRACTS["MAR"], CONTRACTS["JUN"]


def margin(*holdings):
    return sum(group.margin for group in groups_of(Holding(*each) for each in holdings))


@pytest.mark.parametrize("case", range(8))
def test_each_worked_case_comes_out_as_the_docs_say(case):
    position, gains, *figures, _ = CASES[case]
    (group,) = groups_of(Holding(int(size), CONTRACTS[name]) for size, name in re.findall(r"(\S+) (\w+)", position))
    assert group.gains == amounts(gains)
    assert (group.outright, group.spread_charge, group.margin) == amounts(" ".join(figures))


def test_futures_with_only_a_fixed_margin_spread_as_those_with_arrays_do():
    near, far = MAR._replace(scenarios=(), fixed=price(900)), JUN._replace(scenarios=(), fixed=price(950))
    assert (margin((-10, near)), margin((10, near), (-10, far))) == (price(9000), price(2400))


@pytest.mark.parametrize(
    "far",
    [JUN._replace(group="EURZAR"), JUN._replace(spread=None), JUN._replace(scenarios=(), fixed=price(950))],
    ids=["another group", "no spread margin", "no array"],
)
def test_what_cannot_be_offset_pays_in_full(far):
    assert margin((10, MAR), (-10, far)) == price(18_500)


def test_a_spread_never_costs_more_than_its_legs():
    assert margin((1, MAR._replace(spread=price(5000))), (-1, JUN)) == price(1850)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.integers(-500, 500), min_size=4, max_size=4))
def test_margin_covers_the_worst_scenario_and_never_exceeds_the_contracts_apart(sizes):
    holdings = list(zip(sizes, CONTRACTS.values(), strict=True))
    worst = max(-sum(size * each.scenarios[index] for size, each in holdings) for index in range(5))
    assert max(worst, 0) <= margin(*holdings) <= sum(margin(each) for each in holdings)
