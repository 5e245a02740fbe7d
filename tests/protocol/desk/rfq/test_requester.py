"""Asking for quotes (Native 3.4.1, 8.2.1)."""

from protocol.desk import audit
from protocol.desk.completions import completions
from protocol.desk.rfq import answers
from protocol.model.price import from_decimal
from protocol.venue.rfq.counterparties import BANKS, Manner
from tests.protocol.desk.rfq.bench import Bench


def test_an_accepted_rfq_is_open_and_the_banks_quotes_arrive_ranked_with_time_left(bench):
    bench.others.banks_will(Manner.QUOTE)
    rfq = bench.ask("rfq 100 USDZAR MAR27 for 20s for 1002")
    assert (rfq.status, rfq.makers, rfq.account) == ("open", BANKS, "1002")
    bench.wait(1)
    bench.bank("BNKC", "18.4990", "18.6", seconds=10)
    live = [row for row in bench.quotes("rank", "side", "maker", "seconds_left") if row[0] and row[1] == "offer"]
    assert [(rank, maker) for rank, _, maker, _ in live] == [(1, "BNKA"), (2, "BNKB"), (3, "BNKC")]
    assert [row[3] for row in live] == [19, 19, 10]


def test_an_rfq_goes_only_to_the_market_makers_named_and_a_stranger_among_them_rejects_it(bench):
    assert bench.ask("rfq buy 100 USDZAR MAR27 to bnkb,bnkc").makers == ("BNKB", "BNKC")
    assert bench.ask("rfq buy 50 USDZAR MAR27 to BNKA,NOBODY").status == "rejected"
    assert "makes no market in this instrument (code 2101). Not eligible: NOBODY" in bench.told


def test_lifting_an_offer_is_one_ordinary_fill_valued_by_the_multiplier(bench):
    rfq = bench.ask(BNKA="18.5030", BNKB="18.5020")
    outcome = bench.submit("rfq accept 1")
    assert outcome.review.value == from_decimal("1850200")
    assert not answers.is_answered(bench.desk, outcome.requests[0])
    bench.step()
    assert answers.answer(bench.desk, outcome.requests[0], bench.clock.now()) == {
        "ok": True,
        "rfq": 1,
        "state": "done",
        "order": 1,
        "filled": 100,
        "price": "18.502",
    }
    order = bench.desk.blotter.orders[1]
    assert (order.state, order.terms.reference, rfq.counterparty) == ("filled", "RFQ 1", "BNKB")
    bench.then(bench.faults.repeat_last_fill)
    bench.wait(6)
    assert (bench.position, bench.desk.unseen) == ([100], [])
    assert "is over (done)" in bench.refusal("rfq accept 1 quote 1 !")


def test_hitting_a_bid_on_a_two_way_rfq_needs_the_side(bench):
    bench.ask("rfq 100 USDZAR MAR27")
    bench.bank("BNKA", "18.49", "18.51")
    assert "say which you do" in bench.refusal("rfq accept 1")
    assert "worse than 18.495" in bench.refusal("rfq accept 1 sell @ 18.495")
    bench.do("rfq accept 1 sell @ 18.49")
    assert bench.position == [-100]


def test_a_worse_quote_or_a_smaller_one_asks_first(bench):
    bench.ask(BNKA="18.51", BNKB="18.52")
    bench.bank("BNKC", offer="18.50", quantity=40)
    assert bench.refusal("rfq accept 1 quote 2") == "Quote 1 is better, at 18.51."
    assert "only 40 of the 100" in bench.refusal("rfq accept 1 quote 3")
    assert "repeats RFQ 1" in bench.refusal("rfq buy 100 USDZAR MAR27")
    bench.do("rfq accept 1 quote 3 !")
    assert bench.position == [40]


def test_an_expired_withdrawn_or_revised_quote_cannot_be_accepted(bench):
    bench.ask(BNKA="18.51", BNKB="18.52")
    bench.bank("BNKC", offer="18.53", seconds=2)
    bench.then(bench.others.withdraw, "BNKA")
    bench.bank("BNKB", offer="18.54")
    bench.clock.elapsed += 2
    refusals = [bench.refusal(f"rfq accept 1 quote {number} !").split(",")[0] for number in (1, 2, 3)]
    assert refusals == ["Quote 1 has been withdrawn", "Quote 2 has been revised", "Quote 3 has expired"]
    bench.step()
    assert "quote 1 was withdrawn" in bench.told
    assert "quote 3 has expired" in bench.told


def test_an_acceptance_that_crosses_a_revision_is_refused_and_another_may_follow(bench):
    rfq = bench.ask(BNKA="18.51")
    bench.others.quote("BNKA", offer=from_decimal("18.55"))
    bench.do("rfq accept 1 quote 1")
    assert (rfq.status, bench.position) == ("open", [])
    assert "the acceptance was refused: the quote is not for that price" in bench.told
    bench.do("rfq accept 1 quote 2 !")
    assert bench.position == [100]


def test_a_market_makers_rejection_is_passed_on_and_the_last_ends_the_rfq(bench):
    rfq = bench.ask()
    bench.then(bench.others.decline, "BNKA")
    assert (rfq.status, "BNKA declined" in bench.told) == ("open", True)
    bench.others.decline("BNKB")
    bench.then(bench.others.decline, "BNKC")
    assert (rfq.status, "every market maker declined" in bench.told) == ("declined", True)


def test_an_rfq_that_nobody_answers_times_out(bench):
    rfq = bench.ask("rfq buy 100 USDZAR MAR27 for 2s")
    bench.wait(2)
    assert (rfq.status, "its time ran out with no quote" in bench.told) == ("expired", True)


def test_an_rfq_that_was_answered_expires_with_no_word_from_the_exchange(bench):
    rfq = bench.ask("rfq buy 100 USDZAR MAR27 for 2s", BNKA="18.51")
    bench.wait(2)
    assert "is over (expired)" in bench.refusal("rfq accept 1")
    bench.wait(5)
    assert (rfq.status, "expired, as its time ran out" in bench.told) == ("expired", True)


def test_cancelling_an_rfq_ends_its_quotes(bench):
    rfq = bench.ask(BNKA="18.51")
    bench.do("rfq cancel 1")
    assert (rfq.status, rfq.pending, bench.quotes("state")) == ("cancelled", None, [("closed",)])
    assert (bench.held.rfqs(), bench.desk.unseen, bench.desk.blotter.unanswered) == ([], [], {})


def test_a_corrected_trade_reprices_the_fill_and_a_bust_takes_it_back(bench):
    bench.ask(BNKA="18.51")
    bench.do("rfq accept 1")
    bench.then(bench.others.correct, from_decimal("18.50"))
    assert [(fill.price, fill.status) for fill in bench.desk.blotter.fills] == [(from_decimal("18.5"), "corrected")]
    bench.then(bench.others.bust)
    assert (bench.position, bench.newest.traded, len(bench.desk.blotter.orders)) == ([], 0, 1)
    words = [audit.in_words(each.event, bench.desk.market) for each in bench.station.entries(0, 1000)]
    assert any(each.startswith("RFQ 1: accept quote 1, buy 100 USDZAR MAR27 @ 18.51") for each in words)


def test_a_strategy_is_filled_on_its_order_and_its_legs_go_to_positions(bench):
    bench.ask("rfq buy 10 USDZAR MAR27/JUN27", BNKA="-0.15")
    bench.do("rfq accept 1")
    assert (bench.position, bench.desk.blotter.orders[1].filled) == ([10, -10], 10)
    bench.then(bench.others.bust)
    assert (bench.position, len(bench.desk.blotter.orders)) == ([], 1)


def test_an_acceptance_meets_the_limits_and_counts_against_them_until_it_is_answered():
    bench = Bench(more="[limits]\nmax_position = 150")
    assert "above the limit of R10 000 000" in bench.refusal("rfq buy 1000 USDZAR MAR27")
    bench.ask(BNKA="25", BNKB="18.51")
    assert "outside the price band" in bench.refusal("rfq accept 1 quote 1 !")
    bench.faults.swallow_next_request()
    bench.do("rfq accept 1")
    assert "position limit" in bench.refusal("buy 100 USDZAR MAR27 @ 18.4")


def test_a_line_that_cannot_be_read_says_what_to_write(bench):
    bench.ask()
    for line, advice in {
        "rfq": "as in: rfq buy 100",
        "rfq buy 1": "use: rfq accept",
        "rfq acept 1": "Did you mean accept?",
        "rfq accept 9": "There is no RFQ 9",
        "rfq accept 1": "no offer that is live",
        "rfq quote 1 @ 18.5": "is your own",
        "rfq buy 5 USDZAR MAR27 @ 18.5": "@ is not expected",
        "rfq buy 5 USDZAR MAR27 for 13h": "from 2s to 12h",
        "rfq buy 5 USDZAR MAR27 for 1 account 2": "Keep one",
    }.items():
        assert advice in bench.refusal(line)
    finished = [completions(text, bench.desk) for text in ("rfq a", "rfq cancel ", "rfq buy 5 usd")]
    assert finished == [["accept"], ["1"], ["USDZAR"]]


def test_the_only_quote_asks_first_if_it_is_far_worse_than_the_open_book(bench):
    bench.ask(BNKA="19.5")
    assert bench.refusal("rfq accept 1") == "It is 9998 ticks worse than the open book, 18.5002."
