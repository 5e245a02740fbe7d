"""Either gateway's messages as the model's reports."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from protocol.layout import MalformedError, Record
from protocol.model.events import (
    Announcement,
    Happening,
    InstrumentCreated,
    MassCancelAnswer,
    OrderReport,
    Part,
    Refusal,
    Report,
    State,
)
from protocol.model.instrument import instrument_key
from protocol.model.terms import Side
from protocol.model.text import printable
from protocol.native import admin, basic, codes, enhanced, fields, rfq, rfq_translate
from protocol.native.codes import ExecutionType, OrderStatus, RejectCode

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
_PARTS: dict[int, Part] = {codes.MultiLeg.LEG: Part.LEG, codes.MultiLeg.STRATEGY: Part.STRATEGY}


def to_report(message: Record, gateway: str, glossary: Mapping[int, str] | None = None) -> Report | None:
    """None for a message that is about the connection. Raises MalformedError for one that makes no sense."""
    if isinstance(message, admin.Reject):
        detail = f": {printable(message.reject_reason)}" if message.reject_reason else ""
        reason = codes.in_words(message.reject_code, glossary) + detail
        return Refusal(gateway=gateway, client_id=message.client_order_id, reason=reason)
    if isinstance(message, enhanced.SecurityDefinitionResponse):
        client_id = message.security_request_id
        if message.security_response_type == codes.SecurityResponse.ACCEPTED:
            return InstrumentCreated(gateway=gateway, client_id=client_id, instrument_id=message.security_id)
        return Refusal(gateway=gateway, client_id=client_id, reason=codes.in_words(message.reject_code, glossary))
    if isinstance(message, rfq.Negotiation):
        return rfq_translate.to_report(message, gateway, glossary)
    if not isinstance(message, admin.Sequenced):
        return None
    origin: dict[str, Any] = {
        "gateway": gateway,
        "partition": message.partition_id,
        "sequence": message.sequence_number,
    }
    match message:
        case basic.ExecutionReport() | enhanced.ExecutionReport():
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
    message: basic.ExecutionReport | enhanced.ExecutionReport,
    origin: dict[str, Any],
    glossary: Mapping[int, str] | None,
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
    particular: dict[str, Any]
    if isinstance(message, basic.ExecutionReport):
        particular = {"public_id": fields.feed_id(message.public_order_id or message.order_id)}
    else:
        is_of_a_fill = priced or happening is Happening.BUSTED
        particular = {
            "public_id": fields.feed_id(message.order_id),
            "part": _PARTS.get(message.multi_leg_reporting_type) if is_of_a_fill else None,
            "premium": message.last_opt_px if priced else 0,
            "fx_auction": message.order_book == codes.OrderBook.FX_AUCTION,
        }
    return OrderReport(
        **origin,
        **particular,
        time=message.transact_time,
        happening=happening,
        state=state,
        client_id=message.client_order_id,
        order_id=printable(message.order_id),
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
