"""The order state table: reports in any order, and any number of times, leave the same order."""

from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from protocol.model import events as e
from protocol.model.events import Happening as H
from protocol.model.events import State as S
from protocol.model.price import price
from tests.protocol.desk.bench import NPN, Bench

ACKNOWLEDGED, PARKED = (H.ACCEPTED, S.WORKING, 100), (H.ACCEPTED, S.PARKED, 100)
PART, REST = (H.TRADED, S.WORKING, 60, 40), (H.TRADED, S.FILLED, 0, 60)
CANCELLED, EXPIRED = (H.CANCELLED, S.CANCELLED, 0), (H.EXPIRED, S.EXPIRED, 0)

STORIES = {
    "acknowledged": ([ACKNOWLEDGED], ("working", 0, 100)),
    "rejected": ([(H.REJECTED, S.REJECTED, 0)], ("rejected", 0, 0)),
    "filled in two": ([ACKNOWLEDGED, PART, REST], ("filled", 100, 0)),
    "a fill before its acknowledgement": ([PART, ACKNOWLEDGED], ("working", 40, 60)),
    "filled before its acknowledgement": ([PART, REST, ACKNOWLEDGED], ("filled", 100, 0)),
    "expired before its acknowledgement": ([PART, EXPIRED, ACKNOWLEDGED], ("expired", 40, 0)),
    "a fill after the cancel": ([ACKNOWLEDGED, CANCELLED, PART], ("cancelled", 40, 0)),
    "parked": ([PARKED], ("parked", 0, 100)),
    "woken by a trigger": ([PARKED, (H.TRIGGERED, S.WORKING, 100)], ("working", 0, 100)),
    "woken by a trade": ([PARKED, PART], ("working", 40, 60)),
    "woken as new once more": ([PARKED, ACKNOWLEDGED], ("working", 0, 100)),
    "restated while parked": ([PARKED, (H.RESTATED, S.WORKING, 100)], ("parked", 0, 100)),
    "suspended": ([ACKNOWLEDGED, (H.SUSPENDED, S.SUSPENDED, 100)], ("suspended", 0, 100)),
    "cancelled while suspended": ([(H.SUSPENDED, S.SUSPENDED, 100), CANCELLED], ("cancelled", 0, 0)),
}


@pytest.mark.parametrize(("story", "end"), STORIES.values(), ids=list(STORIES))
def test_each_story_ends_as_the_exchange_has_it(story, end):
    bench = Bench()
    order = bench.send("buy 100 NPN @ 350000")
    for happening, state, leaves, *traded in story:
        bench.hear(bench.report(order, happening, state, leaves, quantity=sum(traded), price=price(350_000)))
    assert (order.state, order.filled, order.leaves) == end
    assert (order.number in bench.desk.blotter.live) == (order.leaves > 0)


@given(
    fills=st.lists(st.tuples(st.integers(1, 25), st.sampled_from([None, None, H.BUSTED, H.CORRECTED])), max_size=4),
    ending=st.sampled_from([None, CANCELLED, EXPIRED]),
    data=st.data(),
)
def test_a_true_history_in_any_order_and_with_repeats_counts_each_fill_once(fills, ending, data):
    bench = Bench()
    order = bench.send("buy 101 NPN @ 350000")
    reports, leaves, standing = [bench.report(order, H.ACCEPTED, S.WORKING, 101)], 101, 0
    for quantity, change in fills:
        leaves -= quantity
        reports.append(fill := bench.report(order, H.TRADED, S.WORKING, leaves, quantity=quantity, price=price(9)))
        stands = {None: quantity, H.BUSTED: 0, H.CORRECTED: 1}[change]
        if change:
            details = {"execution_id": fill.execution_id, "quantity": stands, "price": price(9)}
            reports.append(bench.report(order, change, S.WORKING, leaves, **details))
        standing += stands
    if ending:
        reports.append(bench.report(order, *ending))

    bench.hear(*data.draw(st.permutations(reports + data.draw(st.lists(st.sampled_from(reports), max_size=4)))))

    blotter = bench.desk.blotter
    assert (order.state, order.leaves) == ((ending[1], 0) if ending else (S.WORKING, leaves))
    assert (order.filled, len(blotter.fills), len(blotter.orders)) == (standing, len(fills), 1)
    assert blotter.positions.of("1001", NPN).quantity == standing


ANY_STEP = st.tuples(
    st.sampled_from([*H, "amend", "cancel", "mass cancel", "doubt", "refuse", "recover"]),
    st.sampled_from([state for state in S if state not in (S.SENT, S.IN_DOUBT)]),
    st.integers(0, 3),
    st.integers(0, 9),
)


@given(st.lists(ANY_STEP, min_size=5, max_size=20))
def test_reports_that_make_no_sense_together_never_break_the_blotter(steps):
    bench = Bench()
    order = bench.send("buy 3 NPN @ 350000")
    ids = [order.client_id]
    for step, state, quantity, which in steps:
        client_id = ids[which % len(ids)]
        if isinstance(step, H):
            details = {"client_id": client_id, "execution_id": f"E{which % 3}", "quantity": quantity, "price": 5}
            bench.hear(bench.report(order, step, state, quantity, **details))
        elif step == "doubt":
            bench.apply(e.Doubted(client_id))
        elif step == "refuse":
            bench.hear(e.Refusal(gateway="equities", client_id=client_id, reason="no", unknown_order=which > 4))
        elif step == "recover":
            bench.apply(e.Recovered("equities"))
        elif order.live and step == "amend":
            ids.append(bench.ask(f"amend 1 {quantity + 1}").client_id)
        elif order.live:
            request = bench.dealer.cancel(order) if step == "cancel" else bench.mass_cancel("equities")
            ids.append(bench.apply(request).client_id)

        blotter = bench.desk.blotter
        assert (1 in blotter.live) == order.live
        assert order.live or (order.leaves, order.pending) == (0, None)
        assert (
            order.filled == sum(fill.standing for fill in blotter.fills) == blotter.positions.of("1001", NPN).quantity
        )
        assert len({fill.execution_id for fill in blotter.fills}) == len(blotter.fills)


def test_a_fill_sent_again_under_a_new_number_counts_once():
    bench = Bench()
    order = bench.rest("buy 100 NPN @ 350000")
    fill = bench.fill(order, 40)
    bench.fill(order, 10)
    bench.hear(replace(fill, sequence=99))
    assert (order.filled, order.leaves) == (50, 50)


def test_a_bust_does_not_put_the_quantity_back_on_the_order():
    bench = Bench()
    order = bench.rest("buy 100 NPN @ 350000")
    fill = bench.fill(order, 40)
    bench.hear(bench.report(order, H.BUSTED, S.WORKING, 60, execution_id=fill.execution_id))
    assert (order.terms.quantity, order.filled, order.leaves, order.average) == (60, 0, 60, None)


@pytest.mark.parametrize("heard", list(permutations(range(3))))
def test_a_fill_that_was_corrected_and_then_cancelled_reads_the_same_in_any_order(heard):
    bench = Bench()
    order = bench.rest("buy 100 NPN @ 350000")
    same = {"execution_id": "E", "price": price(350_000)}
    reports = [
        bench.report(order, H.TRADED, S.FILLED, 0, quantity=100, **same),
        bench.report(order, H.CORRECTED, S.FILLED, 0, quantity=52, **same),
        bench.report(order, H.BUSTED, S.CANCELLED, 0, execution_id="E"),
    ]
    bench.hear(*(reports[each] for each in heard))
    assert [(fill.quantity, fill.status) for fill in bench.desk.blotter.fills] == [(52, "cancelled")]
    assert order.filled == 0


def test_an_amend_that_leaves_a_hidden_order_nothing_closes_it_and_is_no_fill():
    bench = Bench()
    order = bench.rest("buy 5000 NPN peg mid min 1000")
    bench.fill(order, 1000, price(350_000))
    amend = bench.ask("amend 1 2000")
    bench.fill(order, 1000, price(350_000))
    bench.hear(bench.report(order, H.TRADED, S.FILLED, 0, client_id=amend.client_id, quantity=1000, price=1))
    assert (order.state, order.filled, len(bench.desk.blotter.fills)) == ("filled", 2000, 2)


def test_a_fill_under_an_amends_id_shows_that_the_amend_was_accepted():
    bench = Bench()
    order = bench.rest("buy 100 NPN @ 350000")
    amend = bench.ask("amend 1 200 @ 350010")
    bench.hear(bench.report(order, H.TRADED, S.WORKING, 150, client_id=amend.client_id, quantity=50, price=1))
    assert (order.terms.quantity, order.terms.price, order.leaves, order.pending) == (200, price(350_010), 150, None)


def test_an_order_presumed_never_to_have_arrived_comes_back_if_the_exchange_reports_it():
    bench = Bench()
    order = bench.send("buy 100 NPN @ 350000")
    bench.apply(e.Doubted(order.client_id))
    bench.apply(e.Recovered("equities"))
    cancel = bench.apply(bench.dealer.cancel(order))
    bench.hear(e.Refusal(gateway="equities", client_id=cancel.client_id, reason="unknown", unknown_order=True))
    assert order.reason == "never arrived"
    bench.hear(bench.report(order, *ACKNOWLEDGED))
    assert (order.state, order.reason, list(bench.desk.blotter.live)) == ("working", "", [1])


@pytest.mark.parametrize(
    ("recovered", "unknown"), [("namibia", True), ("equities", False)], ids=["no recovery", "another refusal"]
)
def test_doubt_ends_only_with_both_a_complete_recovery_and_an_unknown_order(recovered, unknown):
    bench = Bench()
    order = bench.send("buy 100 NPN @ 350000")
    bench.apply(e.Doubted(order.client_id))
    bench.apply(e.Recovered(recovered))
    cancel = bench.apply(bench.dealer.cancel(order))
    bench.hear(e.Refusal(gateway="equities", client_id=cancel.client_id, reason="no", unknown_order=unknown))
    assert order.state == "in doubt"


def test_a_mass_cancel_that_is_accepted_has_not_yet_cancelled_anything():
    bench = Bench()
    order = bench.rest("buy 100 NPN @ 350000")
    request = bench.apply(bench.mass_cancel("equities"))
    for partition, accepted in ((1, True), (2, False)):
        origin = {"gateway": "equities", "partition": partition, "sequence": 50}
        bench.hear(e.MassCancelAnswer(**origin, client_id=request.client_id, accepted=accepted))
    assert (order.state, order.pending) == ("working", "cancel")


def test_refusals_from_partition_zero_are_never_taken_for_repeats():
    bench = Bench()
    orders = [bench.send(f"buy {quantity} NPN @ 350000") for quantity in (1, 2)]
    for order in orders:
        bench.hear(bench.report(order, H.REJECTED, S.REJECTED, 0, partition=0, sequence=0, order_id=""))
    assert [order.state for order in orders] == ["rejected", "rejected"]


def test_two_orders_that_the_exchange_made_of_one_client_id_are_both_shown():
    bench = Bench()
    order = bench.rest("buy 100 NPN @ 350000")
    bench.hear(bench.report(order, *ACKNOWLEDGED, order_id="OTHER"))
    assert [each.order_id for each in bench.desk.blotter.live.values()] == ["O1", "OTHER"]
