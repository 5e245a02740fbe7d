"""Answering another member's RFQ (Native 3.4.1, 8.2.1)."""

import pytest

from protocol.model.terms import Side
from tests.protocol.desk.rfq.bench import Bench


def test_an_rfq_alerts_the_market_maker_until_it_is_quoted_and_the_trade_is_a_fill(bench):
    rfq = bench.asked(None)
    assert "RFQ 1, two-way in 100 USDZAR MAR27: XYZM asks for your price" in bench.desk.unseen[0].text
    bench.do("rfq quote 1 100@18.49/100@18.51 for 1002")
    assert bench.desk.unseen == []
    assert bench.quotes("side", "state", "seconds_left") == [("bid", "live", 60), ("offer", "live", 60)]
    bench.then(bench.others.accept, Side.SELL)
    assert (rfq.status, bench.position, bench.quotes("state")) == ("done", [100], [("traded",), ("closed",)])
    assert "bought 100 @ 18.4900 with XYZM" in bench.desk.unseen[0].text


def test_an_anonymous_rfq_names_nobody(bench):
    assert bench.asked(anonymous=True).counterparty == ""
    assert "a member asks" in bench.told


def test_a_revision_replaces_the_quote_and_a_refused_one_leaves_it(bench):
    bench.asked()
    bench.do("rfq quote 1 @ 18.52")
    bench.do("rfq quote 1 @ 18.51")
    bench.faults.suspend_partition(2)
    bench.do("rfq quote 1 @ 18.53")
    assert bench.quotes("price", "state") == [("18.51", "live"), ("18.52", "revised"), ("18.53", "rejected")]
    assert "Your earlier quote still stands" in bench.told


def test_a_quote_cancel_withdraws_both_sides_and_the_rfq_can_be_quoted_again(bench):
    rfq = bench.asked(None)
    bench.do("rfq quote 1 @ 18.49 / @ 18.51")
    assert "First enter: rfq withdraw 1" in bench.refusal("rfq decline 1")
    bench.do("rfq withdraw 1")
    assert (bench.held.quotes(), rfq.pending, bench.quotes("state")) == ([], None, [("withdrawn",)] * 2)
    bench.do("rfq quote 1 bid 50 @ 18.48")
    bench.wait(2)
    assert len(bench.held.quotes()) == 1


def test_a_cancel_that_crosses_the_trade_is_rejected_and_the_trade_stands(bench):
    rfq = bench.asked()
    bench.do("rfq quote 1 @ 18.51")
    bench.others.accept()
    bench.do("rfq withdraw 1")
    assert (rfq.status, rfq.pending, bench.position) == ("done", None, [-100])


def test_declining_is_acknowledged_with_end_trade(bench):
    rfq = bench.asked()
    bench.do("rfq decline 1")
    assert (rfq.status, bench.desk.unseen, bench.desk.blotter.unanswered) == ("declined", [], {})


def test_a_quote_or_a_decline_for_an_rfq_that_has_traded_elsewhere_is_refused(bench):
    bench.asked()
    bench.bank("BNKA", offer="18.51")
    bench.then(bench.others.accept)
    bench.do("rfq quote 1 @ 18.51")
    bench.do("rfq decline 1")
    assert "the quote was refused: the RFQ is no longer live" in bench.told
    assert "the decline was refused: the RFQ is no longer live" in bench.told


@pytest.mark.parametrize(
    ("ours", "rival", "outcome"),
    [
        ("offer @ 18.52", "18.53", "cover"),
        ("offer @ 18.51", "18.53", "tied"),
        ("offer @ 18.52", "18.52", "tied cover"),
        ("offer @ 18.53", "18.52", "done away"),
        ("bid @ 18.49", "18.52", "contra side"),
    ],
)
def test_a_market_maker_who_loses_is_told_the_quality_of_the_quote(bench, ours, rival, outcome):
    rfq = bench.asked(None)
    bench.bank("BNKA", offer="18.51")
    bench.bank("BNKB", offer=rival)
    bench.do(f"rfq quote 1 {ours}")
    bench.then(bench.others.accept, Side.BUY, "BNKA")
    assert (rfq.status, bench.desk.rfqs.at_risk) == (outcome, [])
    assert f"{outcome}, as it traded elsewhere" in bench.desk.unseen[0].text


def test_the_requesters_cancel_withdraws_the_rfq(bench):
    rfq = bench.asked()
    bench.do("rfq quote 1 @ 18.51")
    bench.then(bench.others.cancel)
    assert (rfq.status, "cancelled by the requester" in bench.told) == ("cancelled", True)


def test_a_quote_expires_and_an_unanswered_rfq_times_out(bench):
    quoted = bench.asked()
    bench.do("rfq quote 1 @ 18.51 for 2s")
    ignored = bench.asked(seconds=2)
    bench.wait(2)
    assert (quoted.status, ignored.status) == ("open", "expired")
    assert [each.text for each in bench.desk.unseen] == ["RFQ 1, buy 100 USDZAR MAR27: your offer expired."]


def test_a_quote_on_a_strategy_prices_its_first_leg(bench):
    bench.asked("sell", 10, "USDZAR-MAR27-JUN27")
    assert "In the first leg" in bench.refusal("rfq quote 1 @ -0.16 leg 1.85")
    bench.do("rfq quote 1 @ -0.16")
    bench.then(bench.others.accept)
    assert bench.position == [10, -10]


def test_a_quote_meets_the_limits_and_counts_against_them_once():
    bench = Bench(more="[limits]\nmax_position = 150")
    bench.asked()
    for line, reason in {
        "rfq quote 1 @ 1.851": "price band",
        "rfq quote 1 @ 18.51005": "off the tick",
        "rfq quote 1 200 @ 18.51": "position limit",
        "rfq quote 1 @ 18.4": "through the market",
        "rfq quote 1 @ 18.49 / @ 18.51": "takes only your offer",
        "rfq accept 1": "another member's",
    }.items():
        assert reason in bench.refusal(line)
    bench.do("rfq quote 1 @ 18.51")
    bench.do("rfq quote 1 150 @ 18.52")
    assert "position limit" in bench.refusal("sell 1 USDZAR MAR27 @ 18.6")
