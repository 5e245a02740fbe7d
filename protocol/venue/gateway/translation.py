"""Valid requests in the model's terms, and the engine's reports as Execution Reports."""

from datetime import UTC, datetime

from msgspec import Struct
from msgspec.structs import replace

from protocol.model.terms import Capacity, OrderType, Peg, Side, Terms, TimeInForce
from protocol.native import admin, basic, codes, fields
from protocol.native.codes import ExecutionType, OrderStatus
from protocol.venue.announcement import Announcement
from protocol.venue.gateway.validation import PEGGED, WITH_LIMIT, WITH_STOP, WithTerms
from protocol.venue.listings import Listing
from protocol.venue.matching.events import Outcome, Report, Role
from protocol.venue.matching.order import Order, OrderState
from protocol.venue.parameters import EQUITIES_PARTITION

EXECUTION_TYPE = {
    Outcome.ACCEPTED: ExecutionType.NEW,
    Outcome.REJECTED: ExecutionType.REJECTED,
    Outcome.WOKEN: ExecutionType.TRIGGERED,
    Outcome.SUSPENDED: ExecutionType.SUSPENDED,
    Outcome.AMENDED: ExecutionType.AMENDED,
    Outcome.REPRICED: ExecutionType.AMENDED,
    Outcome.AMENDED_TO_NOTHING: ExecutionType.TRADE,  # 3.2.7
    Outcome.RESTATED: ExecutionType.RESTATED,
    Outcome.FILLED: ExecutionType.TRADE,
    Outcome.FILL_CORRECTED: ExecutionType.TRADE_CORRECT,
    Outcome.FILL_BUSTED: ExecutionType.TRADE_CANCEL,
    Outcome.CANCELLED: ExecutionType.CANCELLED,
    Outcome.EXPIRED: ExecutionType.EXPIRED,
}
_LIQUIDITY = {Role.PASSIVE: 1, Role.AGGRESSOR: 2, Role.AUCTION: 4, Role.CROSS: 0}
_VISIBLE, _HIDDEN, _NOT_SPECIFIED, _PEGGED = range(4)
_WORKING = 1


class Ticket(Struct, kw_only=True):
    """What the gateway knows of an order, beyond what the engine does."""

    order: Order
    first_client_order_id: str
    trader: str
    cancel_on_disconnect: bool = False
    cross_id: str = ""
    cross_type: int = 0
    is_quote: bool = False
    clearing_note: str = ""
    """The Secondary Trade Report ID."""
    escapes_mass_cancel: bool = False
    """Once a mass cancel in Start of Trading has named it (3.21)."""


def execution_id(number: int) -> str:
    return "E" + fields.order_id(number)[1:]


def side_of(code: int) -> Side:
    return Side[codes.Side(code).name]


def new_terms(order: basic.NewOrder, listing: Listing) -> Terms:
    return replace(
        terms_of(order, listing, order.order_type),
        capacity=capacity_of(order.capacity),
        peg=Peg[codes.Peg(order.order_sub_type).name] if order.order_type in PEGGED else None,
        volume_auction=order.execution_instruction == codes.IN_VOLUME_AUCTION,
    )


def amended_terms(request: basic.OrderCancelReplaceRequest, listing: Listing, old: Terms) -> Terms:
    return carried_over(terms_of(request, listing, request.order_type), old)


def carried_over(new: Terms, old: Terms) -> Terms:
    """With what an amend has no field for."""
    terms = replace(new, capacity=old.capacity, peg=old.peg, volume_auction=old.volume_auction)
    # Day is also what a blank looks like, so it changes nothing, unless an expiry is needed (3.21).
    if terms.time_in_force is TimeInForce.DAY and old.time_in_force not in (TimeInForce.GTD, TimeInForce.GTT):
        return replace(terms, time_in_force=old.time_in_force)
    return terms


def cross_terms(cross: basic.NewOrderCross, listing: Listing, side: Side) -> Terms:
    buying = side is Side.BUY
    return Terms(
        instrument=listing.key,
        side=side,
        quantity=cross.order_quantity,
        account=cross.buy_side_account if buying else cross.sell_side_account,
        capacity=capacity_of(cross.buy_side_capacity if buying else cross.sell_side_capacity),
        type=OrderType.CROSS,
        price=cross.limit_price,
    )


def execution_report(report: Report, ticket: Ticket, now: datetime) -> basic.ExecutionReport:
    """Still to be numbered by its partition."""
    order, terms = report.order, report.order.terms
    traded = report.fill if report.outcome is not Outcome.FILL_BUSTED else None
    return basic.ExecutionReport(
        partition_id=EQUITIES_PARTITION,
        sequence_number=0,
        execution_id=execution_id(report.id),
        client_order_id=order.label,
        order_id=fields.order_id(order.id),
        execution_type=EXECUTION_TYPE[report.outcome],
        order_status=status_of(order),
        reject_code=report.refusal or 0,
        executed_price=traded.price if traded else 0,
        executed_quantity=traded.quantity if traded else 0,
        leaves_quantity=order.leaves,
        working_indicator=working_indicator(report),
        security_id=order.instrument_id,
        side=codes.Side[terms.side.name],
        trader_mnemonic=ticket.trader,
        account=terms.account,
        is_market_ops_request=int(report.by_operations),
        transact_time=now,
        execution_instruction=codes.IN_VOLUME_AUCTION if terms.volume_auction else 0,
        cross_id=ticket.cross_id,
        cross_type=ticket.cross_type,
        display_quantity=0 if terms.hidden else order.shown or order.peak,
        public_order_id=fields.order_id(order.public_id),
        indicator_flags=int(traded is not None and traded.role is Role.AGGRESSOR),
        liquidity_indicator=_LIQUIDITY[traded.role] if traded else 0,
        type_of_trade=_type_of_trade(terms) if traded and traded.role is Role.PASSIVE else _NOT_SPECIFIED,
    )


def news(announcement: Announcement, partition: int) -> admin.News:
    return admin.News(
        partition_id=partition,
        sequence_number=0,
        orig_time=f"{announcement.time.astimezone(UTC):%Y%m%d-%H:%M:%S.%f}",
        urgency="2",
        headline=announcement.headline,
        text=announcement.text,
        instruments=announcement.symbol,
    )


def terms_of(order: WithTerms, listing: Listing, kind: int) -> Terms:
    """A field that the order's type does not need is ignored (3.10)."""
    time_in_force = TimeInForce[codes.TimeInForce(order.time_in_force).name]
    hard_limit = order.stop_price if kind == codes.OrderType.PEGGED_LIMIT else None
    return Terms(
        instrument=listing.key,
        side=side_of(order.side),
        quantity=order.order_quantity,
        account=order.account,
        type=OrderType[codes.OrderType(kind).name],
        price=order.limit_price if kind in WITH_LIMIT else hard_limit,
        stop=order.stop_price if kind in WITH_STOP else None,
        time_in_force=time_in_force,
        good_till_date=fields.read_time(order.expire_time).date() if time_in_force is TimeInForce.GTD else None,
        good_till_time=fields.read_time(order.expire_time) if time_in_force is TimeInForce.GTT else None,
        show=order.display_quantity if 0 < order.display_quantity < order.order_quantity else None,
        minimum=order.minimum_quantity if kind in PEGGED else None,
    )


def capacity_of(code: int) -> Capacity:
    return Capacity[codes.Capacity(code).name]


def status_of(order: Order) -> OrderStatus:
    if order.state in (OrderState.WORKING, OrderState.PARKED):
        return OrderStatus.PARTLY_FILLED if order.filled else OrderStatus.NEW
    return OrderStatus[order.state.name]


def working_indicator(report: Report) -> int:
    """Unset on all but these (3.14), and so also when an amend changes a price (3.21)."""
    if report.outcome not in (Outcome.ACCEPTED, Outcome.WOKEN, Outcome.AMENDED):
        return 0
    return _WORKING if report.order.state is OrderState.WORKING else codes.NOT_WORKING


def _type_of_trade(terms: Terms) -> int:
    return _PEGGED if terms.peg else _HIDDEN if terms.hidden else _VISIBLE
