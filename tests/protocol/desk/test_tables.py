"""The columns that scripts rely on, and the values in them."""

import json

import pytest

from protocol.desk.book_row import book_row
from protocol.desk.tables import TABLES
from protocol.model.price import price
from tests.protocol.desk.bench import Bench

PROMISED = {
    "instruments": "symbol name gateway unit tick status",
    "orders": "order time symbol side quantity price filled leaves average state pending ahead account reason",
    "fills": "order time symbol side quantity price account execution_id status",
    "positions": "account symbol quantity average mark realised unrealised",
}


@pytest.fixture
def bench():
    bench = Bench()
    order = bench.rest("buy 500 NPN @ 351230")
    bench.fill(order, 100, price(351_229))
    bench.fill(order, 100)
    bench.ask("amend 1 400")
    bench.send("sell 5 SOL market")
    return bench


def as_a_script_reads(rows):
    def refuse(text):
        pytest.fail(f"{text} is a float")

    return json.loads(json.dumps(rows), parse_float=refuse)


@pytest.mark.parametrize("name", PROMISED)
def test_a_table_starts_with_the_promised_columns_and_every_row_has_exactly_its_columns(bench, name):
    table, promised = TABLES[name], PROMISED[name].split()
    assert list(table.columns[: len(promised)]) == promised
    assert {tuple(row) for row in as_a_script_reads(table.rows(bench.desk))} == {table.columns}


def test_an_orders_row_holds_what_is_confirmed_and_apart_from_that_what_is_pending(bench):
    row, market_order = as_a_script_reads(TABLES["orders"].rows(bench.desk))
    assert list(row.values())[:17] == [
        *(1, "2027-01-12T10:42:00.000+02:00", "NPN", "buy", 500, "351230", 200, 300, "351229.5"),
        *("working", "amend", None, "1001", None, "equities", "cents", "1756150.00"),
    ]
    assert (market_order["price"], market_order["state"], market_order["value"]) == (None, "sent", None)


def test_a_fills_price_is_in_the_quoted_unit_and_its_value_in_rand(bench):
    row = as_a_script_reads(TABLES["fills"].rows(bench.desk))[0]
    assert (row["price"], row["unit"], row["value"], row["status"]) == ("351229", "cents", "351229.00", "good")


def test_a_book_is_shown_best_price_first_to_the_depth_asked(bench):
    for bid, offer in ((351_229, 351_233), (351_230, 351_232), (351_228, 351_234)):
        bench.quote(bid, offer)
    assert as_a_script_reads(book_row(bench.book(), "NPN", 2)) == {
        "symbol": "NPN",
        "instrument_id": 1042,
        "status": "trading",
        "stale": False,
        "bids": [{"price": cents, "quantity": 100, "orders": 1} for cents in ("351230", "351229")],
        "offers": [{"price": cents, "quantity": 100, "orders": 1} for cents in ("351232", "351233")],
    }
