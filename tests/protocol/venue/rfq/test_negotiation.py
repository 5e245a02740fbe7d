"""What the practice exchange stamps on each message of Native 8.2.1, and what its made-up firms do."""

import pytest
from msgspec.structs import replace

from protocol.model.price import from_decimal as at
from protocol.native import admin, enhanced, rfq
from protocol.native.codes import ExecutionType, MassCancelType, OrderBook, QuoteRequestType, QuoteRespType
from protocol.venue.parameters import TRADER
from protocol.venue.refusals import Refusal
from tests.protocol.venue.derivatives.ring import NEAR, UNSTOCKED, Ring, only


@pytest.fixture
def ring():
    return Ring(UNSTOCKED[:1])


def request(ring, **fields):
    usual = rfq.QuoteRequest(quote_req_id="Q1", security_id=ring.id(NEAR), trader_mnemonic=TRADER, order_quantity=10)
    return replace(usual, **fields)


def quoted(ring):
    """Gives the dealer, who has a two-sided quote on XYZM's RFQ, and its acknowledgement."""
    dealer = ring.dealer()
    assert ring.type(f"fx-rfq 10 {NEAR}").startswith("ok")
    (routed,) = dealer.reports()
    assert (routed.quote_req_id, routed.trader_mnemonic, routed.contra_firm) == ("", "", "XYZM")
    prices = {"bid_price": at("18.4999"), "bid_quantity": 10, "offer_price": at("18.5001"), "offer_quantity": 10}
    about = {"rfq_id": routed.rfq_id, "security_id": routed.security_id, "trader_mnemonic": TRADER}
    (ack,) = dealer.send(rfq.RfqQuote(quote_msg_id="M1", **about, **prices))
    return dealer, ack


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"rfq_id": "R1"}, Refusal.BAD_RFQ),
        ({"market_makers": "BNKA", "quote_request_type": QuoteRequestType.MANUAL_ANONYMOUS}, Refusal.BAD_RFQ),
        ({"market_makers": "BNKA|NOBODY"}, Refusal.NO_SUCH_MARKET_MAKER),
        ({"expire_time": "20200101-08:00:00"}, Refusal.BAD_EXPIRY),
    ],
)
def test_a_rejected_request_keeps_its_own_id_and_is_given_an_rfq_id(ring, fields, code):
    (reject,) = ring.dealer().send(request(ring, **fields))
    assert (type(reject), reject.reject_code, reject.quote_req_id) == (rfq.QuoteRequestReject, code, "Q1")
    assert reject.rfq_id


def test_a_malformed_request_gets_a_reject(ring):
    (reject,) = ring.dealer().send(request(ring, side=7))
    assert (type(reject), reject.reject_reason) == (admin.Reject, "Side")


def test_in_the_anonymous_model_no_market_maker_is_named(ring):
    dealer = ring.dealer()
    (status,) = dealer.send(request(ring, quote_request_type=QuoteRequestType.MANUAL_ANONYMOUS))
    ring.wait(0.5)
    quotes = only(rfq.RfqQuote, dealer.reports())
    assert (status.market_makers, [(each.market_maker_firm, each.trader_mnemonic) for each in quotes]) == (
        "",
        [("", "")] * 3,
    )


def test_the_market_makers_execution_names_the_side_of_the_quote_and_the_contra_firm(ring):
    dealer, ack = quoted(ring)
    assert ring.type("fx-rfq-accept sell prac").startswith("ok")
    (report,) = dealer.reports()
    assert (report.order_id, report.contra_firm, report.executed_price) == (ack.bid_id, "XYZM", at("18.4999"))
    assert [ring.type(line)[:2] for line in ("fx-rfq-correct 18.5", "fx-rfq-bust", "fx-rfq-bust")] == ["ok", "ok", "er"]
    assert [(each.execution_type, each.execution_id) for each in dealer.reports()] == [
        (ExecutionType.TRADE_CORRECT, report.execution_id),
        (ExecutionType.TRADE_CANCEL, report.execution_id),
    ]


def test_a_mass_cancel_in_the_negotiated_book_reports_each_side_as_cancelled(ring):
    dealer, ack = quoted(ring)
    sweep = enhanced.OrderMassCancelRequest(client_order_id="S1", mass_cancel_request_type=MassCancelType.CLIENT)
    assert only(rfq.RfqExecutionReport, dealer.send(sweep)) == []
    reports = only(rfq.RfqExecutionReport, dealer.send(replace(sweep, order_book=OrderBook.NEGOTIATED)))
    assert [(each.execution_type, each.order_id) for each in reports] == [("4", ack.bid_id), ("4", ack.offer_id)]


def test_a_cancelled_rfq_is_withdrawn_and_then_its_open_quotes_expire(ring):
    dealer, ack = quoted(ring)
    ring.type("fx-rfq-cancel")
    assert [(each.quote_resp_type, each.quote_msg_id, each.bid_id) for each in dealer.reports()] == [
        (QuoteRespType.WITHDRAWN, "", ""),
        (QuoteRespType.EXPIRED, "M1", ack.bid_id),
    ]


def test_console_words_move_the_banks_and_say_what_is_missing(ring):
    dealer = ring.dealer()
    assert "no live RFQ" in ring.type("fx-rfq-quote bnka bid 18.4")
    assert "start one with fx-rfq" in ring.type("fx-rfq-accept")
    assert "write it as" in ring.type("fx-rfq-answer maybe")
    ring.type("fx-rfq-answer ignore")
    dealer.send(request(ring))
    ring.type("fx-rfq-quote bnka bid 18.4")
    ring.type("fx-rfq-withdraw bnka")
    ring.wait(0.5)
    quote, cancelled = dealer.reports()
    assert (cancelled.quote_resp_type, cancelled.bid_id) == (QuoteRespType.CANCELLED, quote.bid_id)


@pytest.mark.parametrize("quiet", [True, False])
def test_the_requester_asks_unprompted_only_when_the_exchange_is_not_quiet(quiet):
    ring = Ring(UNSTOCKED[:1], quiet=quiet)
    ring.wait(180, step=5)
    member = next(iter(ring.exchange.derivatives.gateway.members.values()))
    assert bool(only(rfq.QuoteRequest, member.messages[2])) is not quiet
