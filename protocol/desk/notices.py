"""What the dealer is told as things happen, and which of it stays until it has been seen."""

from datetime import datetime
from enum import StrEnum
from typing import NamedTuple, Protocol

from protocol.desk.orders import Order
from protocol.desk.words import brief
from protocol.model import events as e
from protocol.model.events import Happening, State
from protocol.model.instrument import Instrument
from protocol.model.price import decimal, spaced

_ROUTINE = (Happening.ACCEPTED, Happening.TRADED, Happening.TRIGGERED)
_ASKED_BY = {Happening.AMENDED: (e.AmendOrder,), Happening.CANCELLED: (e.CancelOrder, e.MassCancel)}

ALERT = "alert "
"""With its number, the source of the note that says an alert has fired."""
MUTED = "notices off"
"""The source of the note that lists them. A replay must raise the same notices, whatever the settings now say."""


class Occasion(StrEnum):
    """What the bell rings for, by its name in the settings."""

    FILL = "fills"
    REFUSAL = "refusals"
    LOST_LINK = "links"
    ALERT = "alerts"


class Notice(NamedTuple):
    time: datetime
    text: str
    source: str = ""
    """The link or other part that it is about, if it is not about an order."""
    until: object = None
    """The leg or plan that it asks the dealer to attend to. Once that is over, the notice goes."""


class Teller(Protocol):
    def say(self, text: str, stays: bool, until: object = None) -> None: ...

    def unsay(self, over: object) -> None:
        """Take back the notices that were until this."""


def stays(order: Order, event: e.Event, request: e.Request | None) -> bool:
    """Whatever the dealer did not ask for stays until it is seen."""
    if isinstance(event, e.OrderReport):
        if event.happening in _ROUTINE:
            return _is_stranger(order)
        if asked_by := _ASKED_BY.get(event.happening):
            return not isinstance(request, asked_by) or event.by_exchange
        return not (event.happening is Happening.EXPIRED and order.terms.is_immediate)
    if isinstance(event, e.Dropped):
        return not event.withdrawn
    if isinstance(event, e.Refusal) and isinstance(request, e.CancelOrder | e.MassCancel):
        # While a cancel is owed, the screen counts the order as still live; each retry is not fresh news.
        return not order.must_cancel
    return True


def occasion_of(event: e.Event) -> Occasion | None:
    if isinstance(event, e.OrderReport):
        return {Happening.TRADED: Occasion.FILL, Happening.REJECTED: Occasion.REFUSAL}.get(event.happening)
    refused = isinstance(event, e.Refusal) or (isinstance(event, e.Dropped) and not event.withdrawn)
    return Occasion.REFUSAL if refused else None


def may_go_untold(order: Order, event: e.Event) -> bool:
    """Whether the settings can turn off its notice: a fill of the dealer's own, or a new order's refusal."""
    if isinstance(event, e.OrderReport) and event.happening is Happening.TRADED:
        return not _is_stranger(order)
    reports = (each for _, each in order.history if isinstance(each, e.OrderReport))
    never_worked = all(report.happening is Happening.REJECTED for report in reports)
    return order.state is State.REJECTED and never_worked and not order.adopted and not isinstance(event, e.Dropped)


def in_words(order: Order, instrument: Instrument, event: e.Event, request: e.Request | None) -> str:
    which = brief(order, instrument)
    asked = "amend" if isinstance(request, e.AmendOrder) else "cancel"
    if isinstance(request, e.AmendOrder) and "held" in request.changed:
        asked = "hold" if request.terms.held else "release"
    is_new = isinstance(request, e.NewOrder | e.NewCross)
    match event:
        case e.Doubted():
            return f"In doubt: {which}. There was no answer, so do not send it again; recovery will settle it."
        case e.Recovered():
            return f"The amend of {which} never arrived. The order is as it was."
        case e.Dropped() | e.Refusal() if is_new or not order.live:
            return f"{order.state.capitalize()}: {which}: {order.reason}."
        case e.Dropped():
            return f"The {asked} of {which} was not sent: {event.reason}."
        case e.Refusal() | e.OrderReport(happening=Happening.REJECTED) if order.live:
            return f"The {asked} of {which} was refused: {event.reason}."
        case e.OrderReport(happening=Happening.AMENDED) if asked in ("hold", "release"):
            return f"{'Held' if order.terms.held else 'Released'}: {which}."
        case e.OrderReport():
            adopted = " It was not sent from here." if _is_stranger(order) else ""
            return _report(order, instrument, event) + adopted
    return f"{order.state.capitalize()}: {which}."


def _report(order: Order, instrument: Instrument, report: e.OrderReport) -> str:
    which = brief(order, instrument)
    deal = f"{spaced(report.quantity)} {instrument.symbol} @ {decimal(report.price, instrument.decimals)}"
    match report.happening:
        case Happening.TRADED:
            left = "is filled" if order.state is State.FILLED else f"has {spaced(order.leaves)} left"
            return f"{'Bought' if report.side == 'buy' else 'Sold'} {deal}. Order {order.number} {left}."
        case Happening.BUSTED:
            return f"The exchange cancelled fill {report.execution_id} of {which}. The position has changed."
        case Happening.CORRECTED:
            return f"The exchange corrected fill {report.execution_id} of {which} to {deal}."
        case Happening.RESTATED if report.from_tables:
            return f"The exchange now has {which}, {order.state} with {spaced(report.leaves)} left."
        case Happening.RESTATED:
            return f"The exchange restated {which}: {spaced(report.leaves)} left, and the price may have changed."
        case Happening.REJECTED:
            return f"Rejected: {which}: {report.reason}."
        case Happening.ACCEPTED:
            return f"{order.state.capitalize()}: {which}."
    by = " by the exchange" if report.by_exchange else ""
    return f"{report.happening.capitalize()}{by}: {which}."


def _is_stranger(order: Order) -> bool:
    """Whether this is the first that is heard of an order that was not sent from here."""
    return order.adopted and not order.terms.reference and len(order.history) == 2
