"""The engine against CoinTossX's matching cases (Dharmesh Sing, MIT), which are kept outside the repository."""

import csv
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from itertools import groupby
from pathlib import Path

import pytest

from protocol.model.instrument import Phase
from protocol.model.price import SCALE, price
from protocol.model.terms import OrderType, Side, Terms, TimeInForce
from protocol.venue.clock import Clock
from protocol.venue.matching.engine import Engine
from protocol.venue.refusals import RefusedError
from tests.protocol.venue.floor import EMPTY, MORNING

CASES = Path(__file__).parents[5] / "shared" / "data" / "cointossx"
TYPES = {"1": OrderType.MARKET, "2": OrderType.LIMIT, "3": OrderType.STOP, "4": OrderType.STOP_LIMIT}
HIDDEN_LIMIT = "5"

DIFFERENCES = {
    **dict.fromkeys(["limitOrder 7", "stopOrder 5"], "book differs"),
    **{f"replaceOrder {number}": "book differs" for number in (27, 28, 31, 33, 34, 35, 36)},
    **dict.fromkeys(["stopLimitOrder 9", "stopLimitOrder 10"], "trades differ"),
}
"""docs/practice-exchange.md gives the reason for each."""

pytestmark = pytest.mark.skipif(not CASES.is_dir(), reason="the cases are not in ../shared/data/cointossx")


def rows(folder, name):
    files = {path.name.lower(): path for path in folder.iterdir()}
    if not name.strip():
        return []
    with files[name.strip().lower()].open(encoding="utf-8-sig", errors="replace") as file:
        read = csv.DictReader(file, restval="")
        return [row for row in read if any(row.values())]


def terms_of(row):
    kind = TYPES[row["Type"]]
    limit = price(int(row["Price"] or 0))
    stop = price(int(row.get("StopPrice") or 0)) or limit
    time_in_force = {"6": TimeInForce.GTD, "8": TimeInForce.GTT}.get(row.get("TimeInForce"), TimeInForce.DAY)
    return Terms(
        instrument=EMPTY.key,
        side=Side.BUY if row["Side"] == "B" else Side.SELL,
        quantity=int(row["Size"]),
        account="",
        type=kind,
        price=limit if kind in (OrderType.LIMIT, OrderType.STOP_LIMIT) else None,
        stop=stop if kind in (OrderType.STOP, OrderType.STOP_LIMIT) else None,
        time_in_force=time_in_force,
        good_till_date=MORNING.date() if time_in_force is TimeInForce.GTD else None,
        good_till_time=MORNING + timedelta(hours=1) if time_in_force is TimeInForce.GTT else None,
    )


def run(group, initial, inputs):
    engine = Engine(Clock(MORNING), [EMPTY])
    engine.admit("case", lambda report: None)
    book, orders = engine.books[EMPTY.id], {}
    if group == "auction":
        engine.change_phase(book, Phase.OPENING_AUCTION)
    amending = group in ("replaceOrder", "cancelOrder")
    for row in initial if amending else initial + inputs:
        orders[row["OrderID"]] = engine.draft(book, terms_of(row), "case", row["OrderID"])
        engine.enter(orders[row["OrderID"]])
    for row in inputs if amending else []:
        with suppress(KeyError, RefusedError):
            order = orders[row["OrderID"]]
            engine.cancel(order) if group == "cancelOrder" else engine.amend(order, terms_of(row))
    engine.change_phase(book, Phase.TRADING)
    return book


def verdict(folder, case):
    initial, inputs, left, trades = (
        rows(folder, case[column]) for column in ("InitialState", "AggressingOrder", "ExpectedState", "Trades")
    )
    if any(row["Type"] == HIDDEN_LIMIT for row in initial + inputs):
        return "does not apply"
    book = run(folder.name, initial, inputs)
    expected_trades = [(int(row["Price"]), int(row["Quantity"])) for row in trades]
    if folder.name == "auction":
        # An auction is one print here, so the price and the volume are compared.
        by_price = groupby(expected_trades, key=lambda trade: trade[0])
        expected_trades = [(cents, sum(quantity for _, quantity in same)) for cents, same in by_price]
    if [(trade.price // SCALE, trade.quantity) for trade in book.tape.trades] != expected_trades:
        return "trades differ"
    ours = Counter(
        (order.label, "B" if order.terms.side is Side.BUY else "O", order.leaves, *shape(order.terms))
        for order in book.orders()
    )
    theirs = Counter((row["OrderID"], row["Side"], int(row["Size"]), *shape(terms_of(row))) for row in left)
    return "agrees" if ours == theirs else "book differs"


def shape(terms):
    return terms.type, terms.price, terms.stop, terms.time_in_force


def test_every_case_that_applies_agrees_or_differs_for_a_known_reason():
    verdicts = {
        f"{master.parent.name} {case['TestNumber']}": verdict(master.parent, case)
        for master in sorted(CASES.rglob("*Master.csv"))
        for case in rows(master.parent, master.name)
    }
    tally = Counter(verdicts.values())
    assert {name: each for name, each in verdicts.items() if "differ" in each} == DIFFERENCES
    assert (len(verdicts), tally["agrees"], tally["does not apply"]) == (112, 62, 39)
