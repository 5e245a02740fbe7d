"""Any of the member's records as a row, and orders and fills as those of data sets 5 and 7 (9.9, 9.10)."""

from datetime import date
from typing import TypeAlias, assert_never

from protocol.nutron.body import Body
from protocol.nutron.codes import CAPACITY_LETTERS, SIDE_LETTERS
from protocol.nutron.datasets import trading
from protocol.venue.nutron import cfd_rows, deal_rows
from protocol.venue.nutron.book import Order
from protocol.venue.nutron.cfd import Cfd
from protocol.venue.nutron.clearing import Fill
from protocol.venue.nutron.deal import Completion, Deal, Origin, Position, Trace
from protocol.venue.nutron.parameters import CLEARING_MEMBER, MEMBER
from protocol.venue.nutron.post_trade.leg import Leg
from protocol.venue.nutron.spot import rows as spot_rows

Record: TypeAlias = Order | Fill | Completion | Deal | Trace | Position | Leg


def row_of(record: Record, today: date) -> Body:
    cfd = record.contract if isinstance(record.contract, Cfd) else None
    if record.contract.basis:
        return _spot_row(record)
    match record:
        case Order():
            return _order(record)
        case Fill():
            return _fill(record)
        case Completion():
            return deal_rows.completion_row(record)
        case Deal():
            return cfd_rows.deal_row(record, cfd) if cfd else deal_rows.deal_row(record)
        case Trace():
            return cfd_rows.trace_row(record, cfd) if cfd else deal_rows.trace_row(record)
        case Position():
            return cfd_rows.exposure_row(record, cfd, today) if cfd else deal_rows.position_row(record, today)
        case Leg():
            return cfd_rows.leg_row(record, cfd) if cfd else deal_rows.leg_row(record)
        case _:
            assert_never(record)


def has_row(record: Record) -> bool:
    """Spot deals have no history on the wire, and their positions are tallied apart."""
    return not (record.contract.basis and isinstance(record, Trace | Position))


def _spot_row(record: Record) -> Body:
    match record:
        case Order():
            return spot_rows.order_row(record)
        case Fill():
            return spot_rows.fill_row(record)
        case Completion():
            return spot_rows.completion_row(record)
        case Deal():
            return spot_rows.deal_row(record)
        case _:
            assert isinstance(record, Leg)
            return spot_rows.leg_row(record)


def _order(order: Order) -> trading.ActiveOrder:
    return trading.ActiveOrder(
        sequence_number=order.sequence,
        enter_time=order.entered.time(),
        user_member=MEMBER,
        user_dealer=order.dealer,
        clearing_member=CLEARING_MEMBER,
        member=MEMBER,
        dealer=order.dealer,
        principal=order.terms.account,
        buy_or_sell=SIDE_LETTERS[order.terms.side],
        state="A" if order.active else "S",
        quantity=order.shown or order.peak,
        contract=order.contract.name,
        rate=order.price,
        user_reference=order.label,
        principal_agency=CAPACITY_LETTERS[order.terms.capacity],
        additional_user_reference=order.second_reference,
    )


def _fill(fill: Fill) -> trading.CompletedOrder:
    trade, terms = fill.trade, fill.terms
    return trading.CompletedOrder(
        sequence_number=fill.sequence,
        enter_time=trade.time.time(),
        user_member=MEMBER,
        user_dealer=fill.dealer,
        clearing_member=CLEARING_MEMBER,
        member=MEMBER,
        dealer=fill.dealer,
        principal=terms.account,
        buy_or_sell=SIDE_LETTERS[terms.side],
        state=deal_rows.COMPLETED,
        quantity=trade.quantity,
        contract=fill.contract.name,
        rate=terms.price or 0,
        user_reference=fill.reference,
        original_quantity=terms.quantity,
        dealt_rate=trade.price,
        dealt_price=trade.price,
        exchange_reference=fill.exchange_reference,
        additional_user_reference=fill.second_reference,
        trade_date=trade.time.date(),
        trade_time=trade.time.time(),
        match_date=trade.time.date(),
        match_time=trade.time.time(),
        price=terms.price or 0,
        origin=Origin.ON_SCREEN.value,
        principal_agency=CAPACITY_LETTERS[terms.capacity],
        hitter=fill.aggressor,
        booking_fee_flag=deal_rows.FEES_APPLY,
    )
