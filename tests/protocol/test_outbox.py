"""Which request goes next, which never goes, and which is still owed an answer."""

import pytest

from protocol.outbox import Outbox
from tests.protocol.desk.bench import Bench


@pytest.fixture
def requests():
    """By name, in the order in which they were made."""
    bench = Bench()
    resting = bench.rest("buy 1 NPN @ 350000")
    return {
        "order": bench.ask("buy 2 NPN @ 350000"),
        "amend": bench.ask("amend 1 5"),
        "cross": bench.ask("cross 5 NPN @ 350000 buyer 1 seller 2"),
        "cancel": bench.apply(bench.dealer.cancel(resting)),
        "mass cancel": bench.apply(bench.mass_cancel("equities")),
    }


def holding(requests, a_second=100):
    outbox = Outbox(a_second)
    for name, request in requests.items():
        outbox.put(request, name.encode(), 0)
    return outbox


def drain(outbox, now=0):
    names = []
    while outbox.has_next(now):
        names.append(outbox.take(now).decode())
    return names


def test_cancels_go_first_and_the_rest_in_their_order(requests):
    assert drain(holding(requests)) == ["mass cancel", "cancel", "order", "amend", "cross"]


def test_after_two_seconds_only_cancels_still_wait(requests):
    outbox = holding(requests)
    assert outbox.overdue(1.99) == []
    assert outbox.overdue(2.01) == [requests["order"], requests["amend"], requests["cross"]]
    assert drain(outbox, 600) == ["mass cancel", "cancel"]


def test_only_single_cancels_outlive_a_connection(requests):
    outbox = holding(requests)
    assert len(outbox.spoilt()) == 4
    assert drain(outbox) == ["cancel"]


@pytest.mark.parametrize(("number", "withdrawn"), [(1, "amend"), (2, "order"), (4, "cross")])
def test_withdrawing_an_order_takes_back_what_would_trade_and_never_a_cancel(requests, number, withdrawn):
    outbox = holding(requests)
    assert outbox.withdraw({number}) == [requests[withdrawn]]
    assert set(drain(outbox)) == set(requests) - {withdrawn}


def test_a_request_is_given_up_on_once_and_a_cross_is_answered_by_either_side(requests):
    outbox = holding(requests)
    drain(outbox, 1)
    assert outbox.answered(requests["cross"].sell.client_id, 1.25) == 0.25
    assert outbox.answered(requests["cross"].buy.client_id, 1.5) is None
    assert outbox.unanswered(1) == []
    assert outbox.unanswered(2) == [requests[name] for name in ("mass cancel", "cancel", "order", "amend")]
    assert (outbox.unanswered(2), drain(outbox, 9)) == ([], [])


def test_a_stalled_line_cannot_bunch_requests_past_the_throttle(requests):
    outbox = holding(requests, a_second=2)
    assert len(drain(outbox)) == 2
    assert drain(outbox, 3) == []
    outbox.answered(requests["cancel"].client_id, 3)
    assert drain(outbox, 3.9) == []
    assert len(drain(outbox, 4.1)) == 2
