"""An order's life in words: each message, and the trades in its legs if it is a strategy."""

from datetime import datetime
from typing import NamedTuple

from protocol.desk import audit
from protocol.desk.desk import Desk
from protocol.desk.orders import Fill, FillStatus, Order
from protocol.model.events import Request
from protocol.model.price import spaced
from screens.figures import written


class Moment(NamedTuple):
    at: datetime
    ours: bool
    text: str


def latest(desk: Desk, order: Order, most: int) -> list[Moment]:
    """Messages keep the order that they came in, since their times are from two clocks."""
    moments = [
        Moment(at, isinstance(event, Request), audit.in_words(event, desk.market, ids=False))
        for at, event in order.history[-most:]
    ]
    for leg in desk.blotter.fills.legs_of(order)[-most:]:
        after = max((index + 1 for index, each in enumerate(moments) if each.at <= leg.time), default=0)
        moments.insert(after, Moment(leg.time, False, _leg(desk, leg)))
    return moments[-most:]


def _leg(desk: Desk, leg: Fill) -> str:
    instrument = desk.market[leg.instrument]
    since = "" if leg.status is FillStatus.GOOD else f", since {leg.status}"
    return f"Leg: {leg.side} {spaced(leg.quantity)} {instrument.symbol} @ {written(leg.price, instrument)}{since}"
