"""Instruments that a client has the exchange create (3.7)."""

import pytest

from protocol.mitch import messages
from protocol.model.price import from_decimal as at
from protocol.native import admin
from protocol.native.codes import SecurityType
from protocol.venue.refusals import Refusal
from tests.protocol.venue.derivatives.ring import (
    CALL,
    EURO,
    IN_VOLATILITY,
    NEAR,
    only,
)
from tests.protocol.venue.floor import BUY, SELL, kinds

ANYDAY = {"maturity_date": "20270120", "reference_price": at("18.4")}
NAKED = {"maturity_date": "20270219", "strike_price": at("18.6"), "reference_price": at("0.3")}
FORWARD = {"maturity_date": "20270219", "far_maturity_date": "20270315", "near_month_type": 1, "far_month_type": 2}


@pytest.mark.parametrize(
    ("kind", "reference", "fields", "symbols"),
    [
        (SecurityType.FUTURE, NEAR, ANYDAY, ["USDZAR-20JAN27"]),
        (SecurityType.FUTURE, "2001", {**ANYDAY, "reference_instrument_identifier": 1}, ["USDZAR-20JAN27"]),
        (SecurityType.PUT, NEAR, NAKED, ["USDZAR-19FEB27-P18.60"]),
        (SecurityType.FORWARD_FORWARD, "USDZAR", FORWARD, ["USDZAR-19FEB27", "USDZAR-19FEB27-MAR27"]),
        (SecurityType.DELTA_OPTION, CALL, {}, ["USDZAR-MAR27-DC18.50"]),
    ],
)
def test_a_new_instrument_is_announced_and_trades_and_is_made_only_once(ring, dealer, kind, reference, fields, symbols):
    (response,) = dealer.define(kind, reference, **fields)
    listed = only(messages.SymbolDirectory, ring.published())
    assert [entry.symbol for entry in listed] == symbols
    assert (response.security_response_type, response.security_id) == (1, listed[-1].instrument_id)
    ring.other(SELL, 10, "0.4", symbols[-1])
    assert kinds(dealer.buy(10, "0.4", symbols[-1])).startswith("0F")
    assert dealer.define(kind, reference, **fields)[0].reject_code == Refusal.INSTRUMENT_EXISTS


@pytest.mark.parametrize(
    ("kind", "reference", "fields", "code"),
    [
        (SecurityType.FUTURE, CALL, ANYDAY, Refusal.WRONG_REFERENCE),
        (SecurityType.DELTA_OPTION, NEAR, {}, Refusal.WRONG_REFERENCE),
        (SecurityType.FUTURE, NEAR, {**ANYDAY, "maturity_date": "20270123"}, Refusal.BAD_MATURITY),
        (SecurityType.FUTURE, NEAR, {**ANYDAY, "maturity_date": "20270108"}, Refusal.BAD_MATURITY),
        (SecurityType.FUTURE, NEAR, {**ANYDAY, "reference_price": 0}, Refusal.BAD_REFERENCE_PRICE),
        (SecurityType.CALL, NEAR, {**NAKED, "maturity_date": "20270401"}, Refusal.BAD_MATURITY),
        (SecurityType.CALL, NEAR, {**NAKED, "strike_price": 0}, Refusal.BAD_STRIKE),
        (SecurityType.FORWARD_FORWARD, NEAR, {**FORWARD, "far_month_type": 1}, Refusal.BAD_MONTH_TYPES),
        (SecurityType.FUTURE, NEAR, {**ANYDAY, "maturity_date": "20271340"}, 9901),
    ],
)
def test_a_bad_request_is_refused_and_lists_nothing(ring, dealer, kind, reference, fields, code):
    assert [answer.reject_code for answer in dealer.define(kind, reference, **fields)] == [code]
    assert ring.published() == []


def test_an_unknown_reference_gets_a_business_reject_that_names_the_request(dealer):
    (reject,) = dealer.define(SecurityType.FUTURE, "NOTHING", **ANYDAY)
    assert (type(reject), reject.reject_code, reject.client_order_id) == (admin.BusinessReject, 9000, "C1")


def test_a_request_out_of_hours_is_refused(ring, dealer):
    ring.type("fx-refuse-definitions")
    assert dealer.define(SecurityType.FUTURE, NEAR, **ANYDAY)[0].reject_code == Refusal.DEFINITIONS_CLOSED


def test_the_buyer_of_a_delta_put_buys_the_option_and_its_delta_in_futures(ring, dealer):
    dealer.define(SecurityType.DELTA_OPTION, IN_VOLATILITY)
    ring.other(SELL, 100, "0.125", "EURZAR-MAR27-DP20.00")
    _, _, option, hedge = dealer.buy(100, "0.125", "EURZAR-MAR27-DP20.00")
    assert (option.security_id, option.side, option.executed_quantity) == (ring.id(IN_VOLATILITY), BUY, 100)
    assert (hedge.security_id, hedge.side, hedge.executed_quantity) == (ring.id(EURO), BUY, 48)
