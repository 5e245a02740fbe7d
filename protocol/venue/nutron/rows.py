"""The member's records as rows of data sets 5, 7, 8 and 9 (9.9 to 9.12)."""

from datetime import date
from typing import TypeAlias, assert_never

from protocol.model.price import SCALE
from protocol.model.terms import Capacity, Side
from protocol.nutron.datasets import trading
from protocol.venue.nutron.book import Order
from protocol.venue.nutron.clearing import Deal, Fill, Position
from protocol.venue.nutron.parameters import CLEARING_MEMBER, MEMBER

Record: TypeAlias = Order | Fill | Deal | Position
Row: TypeAlias = trading.ActiveOrder | trading.CompletedOrder | trading.Deal | trading.Position

SIDE_LETTERS = {Side.BUY: "B", Side.SELL: "S"}
CAPACITY_LETTERS = {Capacity.AGENCY: "A", Capacity.PRINCIPAL: "P"}
_ON_SCREEN = "O"
_COMPLETED = "C"
_FEES_APPLY = " "


def row_of(record: Record, today: date) -> Row:
    match record:
        case Order():
            return _order(record)
        case Fill():
            return _fill(record)
        case Deal():
            return _deal(record)
        case Position():
            return _position(record, today)
        case _:
            assert_never(record)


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
        state=_COMPLETED,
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
        origin=_ON_SCREEN,
        principal_agency=CAPACITY_LETTERS[terms.capacity],
        hitter=fill.aggressor,
        booking_fee_flag=_FEES_APPLY,
    )


def _deal(deal: Deal) -> trading.Deal:
    fill = deal.fill
    return trading.Deal(
        sequence_number=deal.sequence,
        deal_time=deal.time.time(),
        clearing_member=CLEARING_MEMBER,
        member=MEMBER,
        dealer=deal.dealer,
        principal=deal.principal,
        buy_or_sell=SIDE_LETTERS[deal.side],
        origin=_ON_SCREEN,
        quantity=deal.quantity,
        contract=deal.contract.name,
        dealt_rate=deal.price,
        user_reference=fill.reference,
        exchange_reference=fill.exchange_reference,
        dealt_price=deal.price,
        trade_date=deal.time.date(),
        booking_fee_flag=_FEES_APPLY,
        entered_time=deal.time.time(),
        allocation_time=deal.time.time(),
        additional_user_reference=fill.second_reference,
        original_quantity=fill.trade.quantity,
        principal_agency=CAPACITY_LETTERS[fill.terms.capacity],
        maker_quantity=0 if fill.aggressor else deal.quantity * SCALE,
    )


def _position(position: Position, today: date) -> trading.Position:
    return trading.Position(
        sequence_number=position.sequence,
        clearing_member=CLEARING_MEMBER,
        member=MEMBER,
        dealer=position.dealer,
        principal=position.principal,
        contract=position.contract.name,
        opening_position=position.opening * SCALE,
        bought=position.bought * SCALE,
        sold=position.sold * SCALE,
        close_position=position.net * SCALE,
        position_date=today,
    )
