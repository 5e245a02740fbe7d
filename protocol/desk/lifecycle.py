"""How what the exchange says changes one order."""

from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace

from protocol.desk.orders import LIVE, UNHEARD, Order
from protocol.model import events as e
from protocol.model.events import Happening, State

BELIEVED_IN: Mapping[Happening, frozenset[State]] = {
    # A parked order that wakes may be accepted once more. An acknowledgement never undoes a later report.
    Happening.ACCEPTED: UNHEARD | {State.PARKED, State.SUSPENDED},
    Happening.TRIGGERED: LIVE,
    Happening.SUSPENDED: LIVE,
    # The report of an amend does not say whether the order is still parked (Native 3.21).
    Happening.AMENDED: UNHEARD,
    Happening.RESTATED: UNHEARD,
    Happening.RENUMBERED: UNHEARD,
    # A fill that crosses a cancel is counted, and the order stays cancelled.
    Happening.TRADED: LIVE,
    # Taking a fill back is the only thing that can change an order that has ended.
    Happening.CORRECTED: frozenset(State),
    Happening.BUSTED: frozenset(State),
    Happening.CANCELLED: LIVE | {State.FILLED},
    Happening.EXPIRED: LIVE,
    Happening.REJECTED: LIVE,
}
"""The state table: the states in which a report's own status is believed. In any other, the state stays."""

_RESTATED, _TRADED = Happening.RESTATED, Happening.TRADED
_FIRST_WORDS = (Happening.ACCEPTED, Happening.REJECTED)
_RESIZING = (Happening.RESTATED, Happening.CORRECTED, Happening.BUSTED)


def next_state(state: State, report: e.OrderReport) -> State:
    ends_it = state in LIVE and report.state not in LIVE
    return report.state if ends_it or state in BELIEVED_IN[report.happening] else state


def is_overtaken(order: Order, report: e.OrderReport) -> bool:
    """Whether a later report has already been applied, so that this one's fill counts but its status does not."""
    latest = order.latest
    if latest is None or not report.partition or report.sequence >= latest.sequence:
        return False
    return report.time is None or latest.time is None or report.time <= latest.time


def accept_amend(order: Order, request: e.AmendOrder | e.NewOrder, report: e.OrderReport) -> None:
    """Any report under an amend's client id shows that the amend was accepted."""
    if order.amend is request:
        order.amend = None
    if report.sequence < order.amended_at and is_overtaken(order, report):
        return
    order.terms, order.client_id, order.amended_at = request.terms, request.client_id, report.sequence
    if not is_overtaken(order, report):
        order.price_from_feed = order.price_uncertain = order.resized = False


def follow_quote(order: Order, report: e.OrderReport, *, is_update: bool) -> bool:
    """Take a side's latest Order ID. False for a report about one that an update has replaced."""
    if report.order_id in order.past_ids:
        return False
    if order.order_id and report.order_id and report.order_id != order.order_id:
        heard = (each for _, each in order.history if isinstance(each, e.OrderReport))
        if all(each.sequence > report.sequence for each in heard if each.order_id == order.order_id):
            # A recovery has brought word of an id that came and went before this one.
            order.past_ids |= {report.order_id}
            return False
        order.past_ids |= {order.order_id}
        order.order_id, order.latest, order.amended_at = report.order_id, None, 0
    # An update gives a side a fresh quantity, even one that had been filled or refused while it was on its way.
    if is_update and (order.latest is None or report.client_id != order.client_id) and not is_overtaken(order, report):
        order.state, order.reason, order.searched_for = State.SENT, "", False
        order.must_cancel |= order.cancel_asked
    return True


def hand_over(asked: Order, order: Order, client_id: str) -> None:
    """An update meant for one side was carried out on another, which an earlier update had put back in the book."""
    if asked.amend and asked.amend.client_id == client_id:
        asked.amend = None
    if asked is order:
        return
    order.cancel_asked |= asked.cancel_asked
    order.must_cancel |= order.live and asked.cancel_asked
    if not asked.order_id:
        asked.state, asked.reason = State.CANCELLED, f"it went on as order {order.number}"


def take_as_stated(order: Order, report: e.OrderReport) -> None:
    """The exchange's tables overrule anything, even that an order had ended."""
    revived = not order.live and report.state in LIVE
    order.state, order.leaves, order.latest = report.state, report.leaves, report
    order.public_id = report.public_id or order.public_id
    order.must_cancel |= revived and order.cancel_asked
    order.reason = "" if order.live else order.reason
    order.untraced = order.unconfirmed = order.presumed_dead = order.price_from_feed = False
    changes: dict[str, Any] = {"held": report.state is State.SUSPENDED}
    if report.limit is not None:
        changes["price"] = report.limit
    if report.happening is Happening.RESTATED:
        changes["account"] = report.account
    order.terms = replace(order.terms, **changes)


def believe(order: Order, report: e.OrderReport) -> None:
    if order.presumed_dead:
        order.state, order.reason, order.presumed_dead = State.IN_DOUBT, "", False
    late_acknowledgement = order.traded and report.happening is Happening.ACCEPTED and order.state is State.WORKING
    order.state = next_state(order.state, report)
    if not late_acknowledgement:
        order.leaves, order.latest = report.leaves, report
        order.public_id = report.public_id or order.public_id
    order.partition = report.partition or order.partition
    order.reason = report.reason or order.reason
    order.untraced = order.unconfirmed = False
    if report.happening is _RESTATED or _amended_by_exchange(report):
        order.price_from_feed = order.price_uncertain = True
        order.terms = replace(order.terms, account=report.account or order.terms.account)


def resize(order: Order, report: e.OrderReport) -> None:
    """No report gives an order's total, so where the exchange may have changed it, it is worked out."""
    total = order.terms.quantity
    order.resized |= report.happening in _RESIZING or _amended_by_exchange(report)
    if order.adopted or order.resized or order.terms.quote or (report.from_tables and order.filled > total):
        total = order.filled + order.leaves if order.live or order.state is State.FILLED else max(total, order.filled)
    elif order.carried and (order.live or order.state is State.FILLED):
        order.unseen = max(total - order.leaves - order.traded, 0)
    if total != order.terms.quantity:
        order.terms = replace(order.terms, quantity=total)


def refuse(order: Order, request: e.Request, reason: str, *, unknown: bool = False) -> None:
    """A refused amend or cancel leaves the order as it was, unless it shows that there is no such order."""
    if isinstance(request, e.NewOrder | e.NewCross):
        if order.latest is None:
            order.state, order.reason = State.REJECTED, reason
        return
    if order.amend is request:
        order.amend = None
    elif order.cancel is request:
        order.cancel = None
    if unknown and isinstance(request, e.CancelOrder):
        if order.untraced and order.state is State.IN_DOUBT:
            order.state, order.reason, order.presumed_dead = State.REJECTED, "never arrived", True
        elif order.unconfirmed:
            order.state, order.reason, order.presumed_dead = State.EXPIRED, "no longer at the exchange", True
        else:
            # We hold it live and the exchange does not. One of us is behind, and the dealer wants it gone.
            order.must_cancel = True


def skips_a_report(order: Order, request: e.Request | None, report: e.OrderReport) -> bool:
    """Whether a report that is about to be applied makes sense only if an earlier one has gone missing."""
    if report.from_tables:
        return False
    if order.terms.quote:
        return _skips_a_report_of_a_side(order, request, report)
    if isinstance(request, e.AmendOrder) and request.client_id != order.client_id:
        return report.happening is not Happening.AMENDED
    if order.adopted or order.carried:
        return False
    if report.happening is _TRADED:
        return report.leaves + report.quantity < order.leaves
    if order.latest is not None or report.happening in _FIRST_WORDS:
        return False
    # An order that trades or dies on entry need not be acknowledged first.
    return not (report.happening is Happening.EXPIRED and order.terms.is_immediate)


def _skips_a_report_of_a_side(order: Order, request: e.Request | None, report: e.OrderReport) -> bool:
    """An update sets what is left afresh, and a side that trades on entry need not be acknowledged first."""
    left, is_first = order.leaves, order.latest is None
    if isinstance(request, e.NewOrder | e.AmendOrder) and (is_first or request.client_id != order.client_id):
        left, is_first = request.leaves if isinstance(request, e.AmendOrder) else request.terms.quantity, True
    if report.happening is _TRADED:
        return report.leaves + report.quantity < left
    return is_first and report.happening not in (*_FIRST_WORDS, Happening.AMENDED)


def _amended_by_exchange(report: e.OrderReport) -> bool:
    return report.by_exchange and report.happening is Happening.AMENDED
