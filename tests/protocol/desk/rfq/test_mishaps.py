"""RFQs under the kill switch, lost messages, restarts and the turn of the day."""

from protocol.model import rfq as r
from tests.protocol.desk.rfq.bench import Bench
from workstation.store.journal import Journal


def requests(bench, kind):
    return [each.event for each in bench.station.entries(0, 1000) if isinstance(each.event, kind)]


def test_kill_mass_cancels_our_quotes_cancels_our_rfqs_and_refuses_more(bench):
    bench.asked(None)
    bench.do("rfq quote 1 @ 18.49 / @ 18.51")
    bench.ask(BNKA="18.51")
    bench.do("kill")
    bench.wait(1)
    assert (bench.held.quotes(), bench.held.rfqs(), bench.desk.rfqs.at_risk) == ([], [], [])
    assert (len(requests(bench, r.SweepQuotes)), requests(bench, r.WithdrawQuote)) == (1, [])
    for line in ("rfq quote 1 @ 18.49 / @ 18.51", "rfq buy 5 USDZAR MAR27", "rfq accept 2 quote 1"):
        assert "kill switch" in bench.refusal(line)
    bench.do("rfq decline 1")


def test_kill_withdraws_singly_what_the_mass_cancel_left_and_again_after_a_logon(bench):
    bench.asked()
    bench.do("rfq quote 1 @ 18.51")
    bench.faults.silence_gateway()
    bench.do("kill")
    bench.wait(1)
    assert len(bench.held.quotes()) == len(bench.desk.rfqs.at_risk) == len(requests(bench, r.WithdrawQuote)) == 1
    bench.restart()
    bench.until(lambda: not bench.desk.rfqs.at_risk)
    assert bench.held.quotes() == []


def test_an_acceptance_whose_answer_is_lost_is_not_repeated_and_recovery_finds_one_fill(bench):
    rfq = bench.ask(BNKA="18.51", BNKB="18.52")
    bench.faults.lose_next_answer()
    bench.do("rfq accept 1")
    assert "accepted already" in bench.refusal("rfq accept 1 quote 2 !")
    bench.wait(7)
    assert (rfq.status, bench.position, len(requests(bench, r.AcceptQuote))) == ("done", [100], 1)


def test_an_acceptance_that_never_arrived_cancels_the_rfq(bench):
    rfq = bench.ask(BNKA="18.51")
    bench.faults.swallow_next_request()
    bench.do("rfq accept 1")
    bench.wait(8)
    assert (rfq.status, bench.position, bench.desk.rfqs.at_risk) == ("cancelled", [], [])
    assert "recovery found no trade" in bench.told


def test_quotes_that_come_before_a_lost_acknowledgement_are_kept(bench):
    bench.faults.lose_next_answer()
    rfq = bench.ask(BNKA="18.51", BNKB="18.52")
    bench.then(bench.others.withdraw, "BNKA")
    assert rfq.status == "sent"
    bench.wait(7)
    assert (rfq.status, bench.quotes("price", "state")) == ("open", [("18.52", "live"), ("18.51", "withdrawn")])


def test_an_rfq_that_never_arrived_is_rejected(bench):
    bench.faults.swallow_next_request()
    rfq = bench.ask()
    bench.wait(7)
    assert (rfq.status, rfq.reason) == ("rejected", "not received by the exchange")


def test_a_recovered_acknowledgement_does_not_revive_a_quote_that_has_expired(bench):
    bench.asked()
    bench.faults.lose_next_answer()
    bench.do("rfq quote 1 @ 18.51 for 2s")
    bench.wait(7)
    assert (bench.newest.quotes[0].standing, bench.desk.rfqs.at_risk) == ("expired", [])


def test_a_restart_rebuilds_the_same_board_and_finds_a_trade_made_meanwhile(bench):
    bench.ask(BNKA="18.51")
    bench.asked()
    bench.do("rfq quote 2 @ 18.52")
    before = bench.tables()
    bench.wires.cut()
    bench.start()
    assert bench.tables() == before
    bench.others.accept()
    assert (bench.ready().newest.status, bench.position) == ("done", [-100])
    assert (bench.restart().position, len(bench.newest.trades), len(bench.quotes("quote"))) == ([-100], 1, 2)
    bench.do("rfq accept 1")
    assert bench.position == []


def test_cancel_on_disconnect_expires_our_quote():
    bench = Bench(currencies="cancel_on_disconnect = true")
    bench.asked()
    bench.do("rfq quote 1 @ 18.51")
    assert bench.restart().quotes("state") == [("expired",)]


def test_a_quote_that_only_the_exchange_remembers_can_be_withdrawn(bench):
    bench.asked()
    bench.do("rfq quote 1 @ 18.51")
    bench.journal = Journal(None)
    assert bench.restart().quotes("price", "state") == [(None, "live")]
    bench.do("rfq withdraw 1")
    assert bench.held.quotes() == []


def test_numbers_start_again_each_day_and_no_message_is_taken_for_yesterdays(bench):
    for _ in range(2):
        for _ in range(6):
            bench.asked()
        assert list(bench.desk.rfqs.rfqs) == [1, 2, 3, 4, 5, 6]
        bench.restart(away=86_400)


def test_a_refused_withdrawal_is_told_once_and_tried_until_it_is_taken(bench):
    bench.asked()
    bench.do("rfq quote 1 @ 18.51")
    bench.faults.suspend_partition(2)
    bench.do("rfq withdraw 1")
    bench.wait(3)
    assert sum("the withdrawal was refused" in each.text for each in bench.desk.unseen) == 1
    bench.then(bench.faults.resume_partition, 2)
    bench.until(lambda: not bench.desk.rfqs.at_risk)
    assert bench.held.quotes() == []
