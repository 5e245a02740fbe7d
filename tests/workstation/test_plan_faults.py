"""A plan through refusals, silence, lost links and crashes: what it says of each step is the exchange's word."""

import pytest

from protocol.model import events as e
from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron.datasets.cfds import CfdTrade
from protocol.nutron.datasets.trading import UnmatchedDeal
from protocol.nutron.inputs import deals as inputs
from tests.protocol.desk.deals.office import Office
from tests.protocol.nutron.grain import is_update
from tests.simulator.grain.day import plain_payloads

THREE_WAYS = "allocate 1 ABC101=5 ABC102=3 ABC103=2"
ALL_THREE = {"ABC101 WMAZ MAR27": 5, "ABC102 WMAZ MAR27": 3, "ABC103 WMAZ MAR27": 2}
SPLIT = inputs.SplitDeal.kind


@pytest.fixture(autouse=True)
def _quick_logons():
    with plain_payloads():
        yield


@pytest.fixture
def office():
    return Office()


@pytest.fixture(params=[False, True], ids=["remainder anew", "remainder in place"])
def stocked(request):
    office = Office(splits_in_place=request.param)
    office.stock(10)
    return office


def statuses(office):
    return [status for (status,) in office.rows("allocations", "status")]


def latest_deal(office):
    return office.truth.deals()[-1]


def split_elsewhere(office, deal, quantity):
    request = inputs.SplitDeal(
        deal_sequence=deal.sequence,
        quantity=quantity,
        principal="ABC109",
        dealer=deal.dealer,
        price=deal.price,
        user_reference="ELSEWHERE",
        contract=deal.contract,
    )
    office.faults.send_from_elsewhere("ANN", request)


def answer_elsewhere(office, layout):
    (leg,) = office.truth.legs()
    office.faults.send_from_elsewhere("ANN", layout(unmatched_sequence=leg.sequence, contract=leg.contract))


def settled(office, plan=1):
    office.until(lambda: office.grain.ready and not office.desk.plans.all[plan].unanswered)
    return office.desk.plans.all[plan]


@pytest.mark.parametrize("last", ["ABC103=3", "ABC999=2", "ABC103=2 @ 3594"])
def test_a_plan_whose_last_step_fails_the_check_sends_not_even_its_first(office, last):
    office.stock(10)

    assert not office.objection(f"allocate 1 ABC101=5 ABC102=3 {last}").startswith("Warning")
    assert office.truth.post_trade_references() == {}


def test_each_step_is_journalled_and_then_sent_alone_under_its_own_reference(stocked):
    stocked.hold_answers()
    stocked.submit(THREE_WAYS)
    stocked.run(1)
    saved = [entry.event for entry in stocked.journal.replay() if isinstance(entry.event, e.Planned | e.StepSent)]

    assert [type(event) for event in saved] == [e.Planned, e.StepSent]
    assert [message.user_reference for message in stocked.messages(SPLIT)] == [saved[1].client_id]

    stocked.let_go()
    stocked.settle()
    assert list(stocked.truth.post_trade_references().values()) == [1, 1, 1]
    assert stocked.holdings() == ALL_THREE


def test_a_step_that_cannot_be_journalled_is_not_sent(stocked, monkeypatch):
    stocked.submit(THREE_WAYS)
    monkeypatch.setattr(stocked.journal, "_is_in_place", lambda: False)
    stocked.settle()

    assert (statuses(stocked), len(stocked.sent(SPLIT))) == (["done", "waiting", "waiting"], 1)
    assert "NOT RECORDING" in stocked.desk.plans.all[1].halted


def test_the_remainder_is_read_afresh_so_a_change_elsewhere_halts_the_plan(stocked):
    stocked.submit(THREE_WAYS)
    split_elsewhere(stocked, next(d for d in stocked.truth.deals() if d.origin == "O"), 1)
    stocked.until(lambda: stocked.desk.plans.all[1].halted)

    assert (statuses(stocked), len(stocked.sent(SPLIT))) == (["done", "waiting", "waiting"], 1)


def refuse(office):
    office.faults.refuse_post_trade(2)
    office.submit(THREE_WAYS)


def swallow(office):
    office.faults.swallow_post_trade(2)
    office.submit(THREE_WAYS)


def book_unheard(office):
    office.faults.lose_post_trade_updates(2)
    office.submit(THREE_WAYS)


def disconnect(office):
    office.submit(THREE_WAYS)
    office.cut()


def crash_before_the_answer(office):
    office.submit(THREE_WAYS)
    office.restart()


def crash_before_the_message_leaves(office):
    office.holds_requests = True
    office.submit(THREE_WAYS)
    office.let_go()
    office.restart()


@pytest.mark.parametrize(
    ("mishap", "shown"),
    [
        (refuse, "done refused waiting"),
        (swallow, "done refused waiting"),
        (book_unheard, "done done waiting"),
        (disconnect, "done waiting waiting"),
        (crash_before_the_answer, "done waiting waiting"),
        (crash_before_the_message_leaves, "refused waiting waiting"),
    ],
)
def test_after_a_mishap_the_steps_that_stand_are_shown_and_finishing_sends_none_twice(stocked, mishap, shown):
    mishap(stocked)
    stocked.until(lambda: stocked.desk.plans.all[1].halted)
    settled(stocked)

    assert statuses(stocked) == shown.split()
    assert len(stocked.truth.post_trade_receipts()) == shown.count("done")
    assert "finish 1" in stocked.notices

    stocked.release("finish 1")
    assert (stocked.holdings(), len(stocked.truth.post_trade_receipts())) == (ALL_THREE, 3)
    assert set(stocked.truth.post_trade_references().values()) == {1}


def test_the_back_office_gets_the_same_deals_and_allocations_after_a_restart(stocked):
    refuse(stocked)
    stocked.settle().release("finish 1 skip")

    def tables():
        return stocked.standing("deal", "account", "quantity"), stocked.rows("allocations", "account", "status")

    before = tables()
    stocked.restart()
    assert tables() == before
    assert sorted(row[1:] for row in before[0]) == [("ABC101", 5), ("ABC103", 2), ("PRAC", 3)]
    assert before[1] == [("ABC101", "done"), ("ABC102", "refused"), ("ABC103", "done")]


def test_a_trade_that_we_agree_by_pricing_it_is_said_to_have_matched(office):
    office.release(f"edit {office.incoming('report')} @ 3593")
    office.matched()

    assert (office.desk.register.legs[1].booked_as, "Not matched" in office.notices) == (2, False)


def test_a_trade_reported_to_us_matches_our_own_single_leg(office):
    office.incoming("report")
    office.release("report buy 10 WMAZ MAR27 @ 3593 with XYZM single")
    office.matched()

    assert office.desk.register.legs[1].booked_as == 2


@pytest.mark.parametrize("in_place", [False, True])
def test_an_accept_stands_though_its_deal_was_allocated_before_we_heard_of_it(in_place):
    office = Office(splits_in_place=in_place)
    office.submit(f"accept {office.incoming('assign')}")
    split_elsewhere(office, latest_deal(office), 10)
    office.cut()

    assert settled(office).state == "done"
    assert office.desk.register.deals[office.desk.register.legs[1].booked_as].row.reference == "XYZM00001"


def test_a_declined_leg_is_not_taken_for_another_trade_on_the_same_terms(office):
    office.submit(f"decline {office.incoming('assign', contract='NPN')}")
    office.faults.stock_deal("NPN", Side.BUY, 10, price(3593))

    assert (settled(office).state, office.desk.register.legs[1].booked_as) == ("done", 0)


def test_a_decline_is_not_done_just_because_the_deal_that_forestalled_it_is_late(office):
    office.incoming("assign")
    office.faults.swallow_post_trade()
    office.submit("decline 1")
    office.holds = lambda whole: is_update(whole, 8)
    answer_elsewhere(office, inputs.AcceptUnmatchedDeal)
    office.run(1)
    office.let_go()

    assert settled(office).runs[0].steps[0].reason == "it had already matched, as deal 2"


@pytest.mark.parametrize("is_split_first", [False, True])
def test_a_cumulation_stands_though_another_terminal_split_a_deal_and_the_plan_goes_no_further(is_split_first):
    office = Office(splits_in_place=True)
    office.stock(10)
    office.stock(10, at="3594")
    if is_split_first:
        split_elsewhere(office, latest_deal(office), 4)
    office.submit("allocate 1 2 ABC101=12 ABC102=8 average !")
    if not is_split_first:
        split_elsewhere(office, latest_deal(office), 4)
    office.cut()

    assert [step.status for _, step in settled(office).steps] == ["done", "waiting", "waiting"]
    assert "has changed at the exchange" in office.objection("finish 1")


def test_a_deal_given_up_unheard_does_not_stay_unallocated(office):
    office.faults.lose_post_trade_updates()

    assert office.release(f"assign {office.stock(10)} to XYZM").state == "done"
    office.run(3, tick=0.25)
    assert office.desk.register.unallocated == {}


@pytest.mark.parametrize(
    ("contract", "line", "table"),
    [("WMAZ", "assign 1 to VAAL", UnmatchedDeal), ("NPN", "allocate 1 ABC101=10", CfdTrade)],
)
def test_a_download_that_lacks_a_steps_table_does_not_show_that_it_never_arrived(office, contract, line, table):
    office.stock(10, contract=contract)
    office.faults.lose_post_trade_updates()
    office.submit(line)
    for _ in range(16):
        office.faults.refuse_next_download(table.kind)
        office.step(0.5)

    assert office.desk.plans.all[1].state == "in doubt"
    assert settled(office).state == "done"


def test_a_leg_is_still_followed_after_a_download_without_the_legs(office):
    office.incoming("assign")
    office.faults.refuse_next_download(UnmatchedDeal.kind)
    office.grain.search_wanted = True
    office.until(lambda: office.grain.firm.withheld)
    answer_elsewhere(office, inputs.DeleteUnmatchedDeal)
    office.step()

    assert office.desk.register.waiting == {}


def test_our_single_leg_is_taken_to_have_matched_the_older_of_two_alike(office):
    office.incoming("report")
    office.incoming("report")
    office.faults.lose_post_trade_updates()
    office.submit("report buy 10 WMAZ MAR27 @ 3593 with XYZM single")
    office.step()
    office.submit("decline 2")

    assert settled(office, 2).state == "done"
    assert [leg.booked_as for leg in office.desk.register.legs.values()] == [3, 0]
