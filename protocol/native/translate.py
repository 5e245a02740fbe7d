"""The model's requests as Basic gateway messages, and the gateway's messages as the model's reports."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple, assert_never

from protocol.layout import DoesNotFitError, MalformedError, Record
from protocol.model.events import (
    AmendOrder,
    Announcement,
    CancelOrder,
    Happening,
    MassCancel,
    MassCancelAnswer,
    NewCross,
    NewOrder,
    OrderReport,
    Refusal,
    Report,
    Request,
    State,
    StepSent,
)
from protocol.model.instrument import Instrument, instrument_key
from protocol.model.terms import OrderType, Side, Terms
from protocol.model.text import printable
from protocol.native import admin, basic, codes, fields
from protocol.native.codes import ExecutionType, OrderStatus, RejectCode

ORDER_TYPES = (*sorted((OrderType[code.name] for code in codes.OrderType), key=list(OrderType).index), OrderType.CROSS)

_HAPPENINGS: dict[str, Happening] = {
    ExecutionType.NEW: Happening.ACCEPTED,
    ExecutionType.TRIGGERED: Happening.TRIGGERED,
    ExecutionType.SUSPENDED: Happening.SUSPENDED,
    ExecutionType.AMENDED: Happening.AMENDED,
    ExecutionType.RESTATED: Happening.RESTATED,
    ExecutionType.TRADE: Happening.TRADED,
    ExecutionType.TRADE_CORRECT: Happening.CORRECTED,
    ExecutionType.TRADE_CANCEL: Happening.BUSTED,
    ExecutionType.CANCELLED: Happening.CANCELLED,
    ExecutionType.EXPIRED: Happening.EXPIRED,
    ExecutionType.REJECTED: Happening.REJECTED,
}
_STATES: dict[int, State] = {
    OrderStatus.NEW: State.WORKING,
    OrderStatus.PARTLY_FILLED: State.WORKING,
    OrderStatus.FILLED: State.FILLED,
    OrderStatus.CANCELLED: State.CANCELLED,
    OrderStatus.EXPIRED: State.EXPIRED,
    OrderStatus.REJECTED: State.REJECTED,
    OrderStatus.SUSPENDED: State.SUSPENDED,
}
_SIDES: dict[int, Side] = {codes.Side.BUY: Side.BUY, codes.Side.SELL: Side.SELL}


class Sender(NamedTuple):
    """What every request says about who sends it."""

    trader: str
    cancel_on_disconnect: bool = False


def check_account(account: str) -> None:
    if not (account.isascii() and account.isdigit() and len(account) <= 10):
        raise DoesNotFitError(f"An equities account is up to 10 digits, and {account} is not.")


def to_message(request: Request, sender: Sender) -> Record:
    """Raises DoesNotFitError for what the gateway cannot be told."""
    match request:
        case NewOrder(terms=terms):
            return basic.NewOrder(
                client_order_id=request.client_id,
                capacity=codes.Capacity[terms.capacity.name],
                cancel_on_disconnect=sender.cancel_on_disconnect,
                execution_instruction=codes.IN_VOLUME_AUCTION if terms.volume_auction else 0,
                order_sub_type=codes.Peg[terms.peg.name] if terms.peg else 0,
                **_order_fields(terms, sender),
            )
        case AmendOrder():
            return basic.OrderCancelReplaceRequest(
                client_order_id=request.client_id,
                original_client_order_id=request.original_id,
                order_id=request.order_id,
                **_order_fields(request.terms, sender),
            )
        case CancelOrder():
            return basic.OrderCancelRequest(
                client_order_id=request.client_id,
                orig_client_order_id=request.original_id,
                order_id=request.order_id,
                security_id=_security_id(request.instrument),
                trader_mnemonic=sender.trader,
                side=codes.Side[request.side.name],
            )
        case MassCancel(instrument=instrument):
            scope = codes.MassCancelType.CLIENT_INSTRUMENT if instrument else codes.MassCancelType.CLIENT
            return basic.OrderMassCancelRequest(
                client_order_id=request.client_id,
                mass_cancel_request_type=scope,
                security_id=_security_id(instrument) if instrument else 0,
            )
        case NewCross():
            return _cross(request, sender)
        case StepSent():
            raise DoesNotFitError("This market has no message for what follows a trade.")
        case _:
            assert_never(request)


def _security_id(key: str) -> int:
    return Instrument.unlisted(key).id


def _order_fields(terms: Terms, sender: Sender) -> dict[str, Any]:
    check_account(terms.account)
    expiry = ""
    if terms.good_till_date:
        expiry = fields.expire_date(terms.good_till_date)
    elif terms.good_till_time:
        expiry = fields.expire_time(terms.good_till_time)
    return {
        "security_id": _security_id(terms.instrument),
        "trader_mnemonic": sender.trader,
        "account": terms.account,
        "order_type": codes.OrderType[terms.type.name],
        "time_in_force": codes.TimeInForce[terms.time_in_force.name],
        "expire_time": expiry,
        "side": codes.Side[terms.side.name],
        "order_quantity": terms.quantity,
        # Zero would hide an ordinary order, so it shows its whole quantity (6.5.4).
        "display_quantity": 0 if terms.hidden else min(terms.show or terms.quantity, terms.quantity),
        "minimum_quantity": terms.minimum or 0,
        # 3.2.1 puts a hard limit in Limit Price and 6.5.1 in Stop Price, so it goes in both.
        "limit_price": terms.price or 0,
        "stop_price": (terms.price if terms.peg else terms.stop) or 0,
    }


def _cross(request: NewCross, sender: Sender) -> basic.NewOrderCross:
    buy, sell = request.buy.terms, request.sell.terms
    check_account(buy.account)
    check_account(sell.account)
    return basic.NewOrderCross(
        cross_id=request.client_id,
        cross_type=codes.CrossType.ADJUSTABLE if request.adjustable else codes.CrossType.FIXED,
        buy_side_client_order_id=request.buy.client_id,
        buy_side_capacity=codes.Capacity[buy.capacity.name],
        buy_side_trader_mnemonic=sender.trader,
        buy_side_account=buy.account,
        sell_side_client_order_id=request.sell.client_id,
        sell_side_capacity=codes.Capacity[sell.capacity.name],
        sell_side_trader_mnemonic=sender.trader,
        sell_side_account=sell.account,
        security_id=_security_id(buy.instrument),
        limit_price=buy.price or 0,
        order_quantity=buy.quantity,
    )


def to_report(message: Record, gateway: str, glossary: Mapping[int, str] | None = None) -> Report | None:
    """None for a message that is about the connection. Raises MalformedError for one that makes no sense."""
    if isinstance(message, admin.Reject):
        detail = f": {printable(message.reject_reason)}" if message.reject_reason else ""
        reason = codes.in_words(message.reject_code, glossary) + detail
        return Refusal(gateway=gateway, client_id=message.client_order_id, reason=reason)
    if not isinstance(message, admin.Sequenced):
        return None
    origin: dict[str, Any] = {
        "gateway": gateway,
        "partition": message.partition_id,
        "sequence": message.sequence_number,
    }
    match message:
        case basic.ExecutionReport():
            return _order_report(message, origin, glossary)
        case basic.OrderCancelReject() | admin.BusinessReject():
            # Volume 01 gives no code for an unknown order. A Cancel Reject that names none, and gives
            # no reason of its own that we know, is read as that.
            unknown = (
                isinstance(message, basic.OrderCancelReject)
                and fields.feed_id(message.order_id.removeprefix("NONE")) is None
                and message.reject_code not in set(RejectCode) - {RejectCode.UNKNOWN_INSTRUMENT}
            )
            if unknown:
                glossary = {message.reject_code: "the exchange has no such live order", **(glossary or {})}
            return Refusal(
                **origin,
                time=message.transact_time,
                client_id=message.client_order_id,
                reason=codes.in_words(message.reject_code, glossary),
                unknown_order=unknown,
            )
        case basic.OrderMassCancelReport():
            accepted = message.status == codes.MASS_CANCEL_ACCEPTED
            return MassCancelAnswer(
                **origin,
                time=message.transact_time,
                client_id=message.client_order_id,
                accepted=accepted,
                reason="" if accepted else codes.in_words(message.reject_code, glossary),
            )
        case admin.News():
            headline, text = printable(message.headline), printable(message.text)
            return Announcement(
                **origin,
                time=_news_time(message),
                headline=headline,
                text=text,
                routine=message.urgency in ("2", "\x02"),
            )
    return None


def _news_time(news: admin.News) -> datetime | None:
    try:
        return fields.read_time(news.orig_time)
    except ValueError:
        return None


def _order_report(
    message: basic.ExecutionReport, origin: dict[str, Any], glossary: Mapping[int, str] | None
) -> OrderReport:
    try:
        happening, state = _HAPPENINGS[message.execution_type], _STATES[message.order_status]
        side = _SIDES[message.side]
    except KeyError as unknown:
        raise MalformedError(f"an Execution Report has the unknown type, status or side {unknown}") from None
    if min(message.leaves_quantity, message.executed_quantity) < 0:
        raise MalformedError("an Execution Report has a negative quantity")
    if message.order_status == OrderStatus.NEW and message.working_indicator == codes.NOT_WORKING:
        state = State.PARKED
    priced = happening in (Happening.TRADED, Happening.CORRECTED)
    return OrderReport(
        **origin,
        time=message.transact_time,
        happening=happening,
        state=state,
        client_id=message.client_order_id,
        order_id=printable(message.order_id),
        public_id=fields.feed_id(message.public_order_id or message.order_id),
        instrument=instrument_key(origin["gateway"], message.security_id),
        side=side,
        account=printable(message.account),
        leaves=message.leaves_quantity,
        execution_id=printable(message.execution_id),
        quantity=message.executed_quantity if priced else 0,
        price=message.executed_price if priced else 0,
        reason=codes.in_words(message.reject_code, glossary) if happening is Happening.REJECTED else "",
        by_exchange=bool(message.is_market_ops_request),
    )
