"""Valid Enhanced requests in the model's terms, and the engine's reports as Enhanced Execution Reports."""

from datetime import datetime

from msgspec.structs import replace

from protocol.model.terms import OrderType, Terms
from protocol.native import codes, enhanced, fields
from protocol.native.codes import MultiLeg, OrderBook
from protocol.venue.contract import Contract
from protocol.venue.gateway import translation
from protocol.venue.gateway.translation import Ticket
from protocol.venue.gateway.validation import WITH_STOP
from protocol.venue.matching.book import Book
from protocol.venue.matching.events import Outcome, Report, Role
from protocol.venue.matching.order import Order
from protocol.venue.parameters import DERIVATIVES_PARTITION, FIRM
from protocol.venue.refusals import Refusal, require

_AS_A_SHARES: dict[int, int] = {
    codes.OrderType.MARKET_TO_LIMIT: codes.OrderType.MARKET,
    codes.OrderType.MARKET_IF_TOUCHED: codes.OrderType.STOP,
}
"""The type that each behaves as, but for what the order's own flag changes."""


def new_terms(request: enhanced.NewOrder, book: Book) -> Terms:
    terms = translation.terms_of(request, book.listing, _AS_A_SHARES.get(request.order_type, request.order_type))
    if request.trailing_offset and request.order_type in WITH_STOP:
        stop = terms.stop or book.tape.reference + terms.side.sign * book.sense * request.trailing_offset
        # In a spread, a limit of zero beside a stop price that is given is a real one.
        no_limit = terms.price == 0 and not (terms.stop and book.listing.signed)
        terms = replace(terms, stop=stop, price=stop if no_limit else terms.price)
    return replace(terms, capacity=translation.capacity_of(request.capacity))


def mark(order: Order, request: enhanced.NewOrder) -> None:
    """Give an order what its terms have no room for."""
    order.if_touched = request.order_type == codes.OrderType.MARKET_IF_TOUCHED
    order.to_limit = request.order_type == codes.OrderType.MARKET_TO_LIMIT
    order.trail = request.trailing_offset if request.order_type in WITH_STOP else 0
    order.attribution = FIRM if request.anonymity else ""
    order.in_fx_auction = request.order_book == OrderBook.FX_AUCTION


def amended_terms(request: enhanced.OrderCancelReplaceRequest, order: Order, book: Book) -> Terms:
    """Where the exchange has set a price itself, a zero leaves it as it is."""
    kind, old = request.order_type, order.terms
    require((kind == codes.OrderType.MARKET_IF_TOUCHED) == order.if_touched, Refusal.NOT_AMENDABLE)
    require(kind != codes.OrderType.MARKET_TO_LIMIT or order.to_limit, Refusal.NOT_AMENDABLE)
    if kind == codes.OrderType.MARKET_TO_LIMIT and old.type is OrderType.LIMIT:
        terms = translation.terms_of(request, book.listing, codes.OrderType.LIMIT)
        terms = replace(terms, price=terms.price or old.price)
    else:
        terms = translation.terms_of(request, book.listing, _AS_A_SHARES.get(kind, kind))
    if order.trail and not terms.stop:
        terms = replace(terms, stop=old.stop, price=terms.price or old.price)
    return translation.carried_over(terms, old)


def execution_report(report: Report, ticket: Ticket, contract: Contract, now: datetime) -> enhanced.ExecutionReport:
    """Still to be numbered by its partition. A leg's gives the state of the strategy's order (3.6)."""
    order, fill = report.order, report.fill
    traded = fill if report.outcome is not Outcome.FILL_BUSTED else None
    multi_leg = MultiLeg.LEG if fill and fill.leg_side else MultiLeg.STRATEGY if contract.legs else MultiLeg.SINGLE
    return enhanced.ExecutionReport(
        partition_id=DERIVATIVES_PARTITION,
        sequence_number=0,
        execution_id=translation.execution_id(report.id),
        client_order_id=order.label,
        order_id=fields.order_id(order.id),
        execution_type=translation.EXECUTION_TYPE[report.outcome],
        order_status=translation.status_of(order),
        reject_code=report.refusal or 0,
        executed_price=traded.price if traded else 0,
        executed_quantity=traded.quantity if traded else 0,
        leaves_quantity=order.leaves,
        working_indicator=translation.working_indicator(report),
        security_id=fill.trade.instrument_id if fill else order.instrument_id,
        side=codes.Side[(fill.side if fill else order.terms.side).name],
        trader_mnemonic=ticket.trader,
        account=order.terms.account,
        is_market_ops_request=int(report.by_operations),
        transact_time=now,
        order_book=OrderBook.FX_AUCTION if order.in_fx_auction else OrderBook.REGULAR,
        multi_leg_reporting_type=multi_leg if fill else 0,
        last_opt_px=traded.trade.conversion.premium if traded else 0,
        volatility=traded.trade.conversion.volatility if traded else 0,
        secondary_trade_report_id=ticket.clearing_note,
        indicator_flags=int(traded is not None and traded.role is Role.AGGRESSOR),
    )
