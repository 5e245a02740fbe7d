"""RFQ requests as Enhanced gateway messages, and the gateway's RFQ messages as reports."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, assert_never

from protocol.layout import DoesNotFitError, MalformedError, Record
from protocol.model import rfq as r
from protocol.model.instrument import Instrument, instrument_key
from protocol.model.terms import Side
from protocol.model.text import printable
from protocol.native import codes, enhanced, fields, rfq
from protocol.native.codes import ExecutionType, MultiLeg, OrderBook, QuoteRespType, QuoteStatus, TradeSubType

_MASS_CANCELLED = 17
"""3.4.1 gives this for a quote that a mass cancel removed, and 6.8.9 does not list it."""

_VERDICTS: dict[int, r.Verdict] = {
    QuoteRespType.EXPIRED: r.Verdict.EXPIRED,
    QuoteRespType.COVER: r.Verdict.COVER,
    QuoteRespType.DONE_AWAY: r.Verdict.DONE_AWAY,
    QuoteRespType.END_TRADE: r.Verdict.ENDED,
    QuoteRespType.TIMED_OUT: r.Verdict.TIMED_OUT,
    QuoteRespType.TIED: r.Verdict.TIED,
    QuoteRespType.TIED_COVER: r.Verdict.TIED_COVER,
    QuoteRespType.CANCELLED: r.Verdict.CANCELLED,
    _MASS_CANCELLED: r.Verdict.CANCELLED,
    QuoteRespType.CONTRA_SIDE: r.Verdict.CONTRA_SIDE,
    QuoteRespType.DONE: r.Verdict.DONE,
    QuoteRespType.WITHDRAWN: r.Verdict.WITHDRAWN,
}
_EXECUTIONS: dict[str, r.Execution] = {
    ExecutionType.TRADE: r.Execution.TRADED,
    ExecutionType.TRADE_CORRECT: r.Execution.CORRECTED,
    ExecutionType.TRADE_CANCEL: r.Execution.BUSTED,
    ExecutionType.RESTATED: r.Execution.RESTATED,
}
_ENDINGS: dict[str, r.Verdict] = {
    ExecutionType.CANCELLED: r.Verdict.CANCELLED,
    ExecutionType.EXPIRED: r.Verdict.EXPIRED,
}
_SPECIAL: dict[int, str] = {
    0: "",
    TradeSubType.REGULAR: "",
    TradeSubType.EXCHANGE_FOR_PHYSICAL: "exchange for physical",
    TradeSubType.REPO: "repo",
    TradeSubType.SHARIAH: "Shariah",
}
_SIDES: dict[int, Side] = {codes.Side.BUY: Side.BUY, codes.Side.SELL: Side.SELL}
_LONGEST_LIST = 60


def to_message(request: r.RfqRequest, trader: str, *, cancel_on_disconnect: bool) -> Record:
    """Raises DoesNotFitError."""
    if isinstance(request, r.SweepQuotes):
        return enhanced.OrderMassCancelRequest(
            client_order_id=request.client_id,
            mass_cancel_request_type=codes.MassCancelType.CLIENT,
            order_sub_type=codes.OrderSubType.QUOTE,
            order_book=OrderBook.NEGOTIATED,
        )
    about: dict[str, Any] = {
        "security_id": Instrument.unlisted(request.instrument).id,
        "trader_mnemonic": trader,
        "rfq_id": request.rfq_id,
    }
    match request:
        case r.AskForQuotes():
            return _ask(request, about)
        case r.AcceptQuote():
            return rfq.QuoteResponse(
                **about,
                quote_msg_id=request.client_id,
                quote_resp_type=QuoteRespType.HIT_LIFT,
                side=_code(request.side),
                order_quantity=request.quantity,
                cover_price=request.price,
                bid_id=request.quote_id if request.side is Side.SELL else "",
                offer_id=request.quote_id if request.side is Side.BUY else "",
            )
        case r.CancelRfq():
            return rfq.QuoteResponse(
                **about,
                quote_msg_id=request.client_id,
                quote_resp_type=QuoteRespType.END_TRADE,
                side=_code(request.side),
            )
        case r.MakeQuote():
            bid, offer = (next((each for each in request.levels if each.side is side), None) for side in Side)
            return rfq.RfqQuote(
                **about,
                quote_msg_id=request.client_id,
                account=request.account,
                bid_price=bid.price if bid else 0,
                bid_quantity=bid.quantity if bid else 0,
                offer_price=offer.price if offer else 0,
                offer_quantity=offer.quantity if offer else 0,
                minimum_quantity=request.minimum,
                valid_until_time=fields.expire_time(request.expires),
                cancel_on_disconnect=cancel_on_disconnect,
                leg_1_reference_price=request.leg_price or 0,
            )
        case r.WithdrawQuote():
            return enhanced.OrderCancelRequest(
                **about,
                client_order_id=request.client_id,
                orig_client_order_id=request.original_id,
                order_id=request.quote_id,
                side=_code(request.side),
                order_book=OrderBook.NEGOTIATED,
            )
        case r.DeclineRfq():
            return rfq.QuoteRequestReject(**about)
        case _:
            assert_never(request)


def _code(side: Side | None) -> int:
    return codes.Side[side.name] if side else 0


def _ask(request: r.AskForQuotes, about: dict[str, Any]) -> rfq.QuoteRequest:
    makers = "|".join(request.makers)
    if len(makers) > _LONGEST_LIST:
        raise DoesNotFitError(f"The market makers' names have room for {_LONGEST_LIST} characters. Name fewer.")
    return rfq.QuoteRequest(
        **about,
        quote_req_id=request.client_id,
        account=request.account,
        side=_code(request.side),
        order_quantity=request.quantity,
        expire_time=fields.expire_time(request.expires),
        market_makers=makers,
        trade_sub_type=TradeSubType.REGULAR,
        quote_request_type=codes.QuoteRequestType.MANUAL_NAMED if makers else codes.QuoteRequestType.MANUAL,
    )


def to_report(message: rfq.Negotiation, gateway: str, glossary: Mapping[int, str] | None = None) -> r.RfqReport:
    """Raises MalformedError for a message that makes no sense."""
    origin: dict[str, Any] = {
        "gateway": gateway,
        "partition": message.partition_id,
        "sequence": message.sequence_number,
        "rfq_id": printable(getattr(message, "rfq_id", "")),
        "time": getattr(message, "transact_time", None),
    }
    match message:
        case rfq.BasicQuoteRequest():
            return r.RfqReceived(
                **origin,
                instrument=instrument_key(gateway, message.security_id),
                side=_SIDES.get(message.side),
                quantity=max(message.order_quantity, 0),
                expires=_time(message.expire_time),
                requester=printable(message.contra_firm),
                special=_SPECIAL.get(message.trade_sub_type, f"kind {message.trade_sub_type}"),
            )
        case rfq.QuoteRequestReject():
            reason = codes.in_words(message.reject_code, glossary)
            return r.RfqRejected(**origin, client_id=message.quote_req_id, reason=reason, makers=_firms(message))
        case rfq.QuoteStatusReport() if _is_accepted(message.quote_status, message.reject_code):
            expires = _time(message.expire_time)
            return r.RfqOpened(**origin, client_id=message.quote_req_id, expires=expires, makers=_firms(message))
        case rfq.QuoteStatusReport():
            return r.RfqRefused(
                **origin,
                client_id=message.quote_msg_id or message.quote_req_id,
                subject=r.Subject.ACCEPTANCE if message.bid_id or message.offer_id else r.Subject.RFQ,
                reason=codes.in_words(message.reject_code, glossary),
            )
        case rfq.RfqQuote():
            return _quote(message, origin)
        case rfq.QuoteAck() if _is_accepted(message.quote_ack_status, message.reject_code):
            bid, offer = printable(message.bid_id), printable(message.offer_id)
            return r.QuoteAcknowledged(**origin, client_id=message.quote_msg_id, bid_id=bid, offer_id=offer)
        case rfq.QuoteAck():
            reason = codes.in_words(message.reject_code, glossary)
            return r.RfqRefused(**origin, client_id=message.quote_msg_id, subject=r.Subject.QUOTE, reason=reason)
        case rfq.QuoteResponse() if message.quote_resp_type in _VERDICTS:
            ids = tuple(printable(each) for each in (message.bid_id, message.offer_id) if each)
            return r.RfqConcluded(**origin, verdict=_VERDICTS[message.quote_resp_type], quote_ids=ids)
        case rfq.RfqExecutionReport() if message.execution_type in _ENDINGS:
            ids = (printable(message.order_id),) * bool(message.order_id)
            return r.RfqConcluded(**origin, verdict=_ENDINGS[message.execution_type], quote_ids=ids)
        case rfq.RfqExecutionReport():
            return _execution(message, origin)
    raise MalformedError(f"a message about RFQ {origin['rfq_id']} has an unknown type")


def _is_accepted(status: int, reject_code: int) -> bool:
    """3.4.1 has zero for both answers, where the layouts have 1 and 2."""
    return status == QuoteStatus.ACCEPTED or not (status or reject_code)


def _firms(message: rfq.QuoteRequestReject | rfq.QuoteStatusReport) -> tuple[str, ...]:
    return tuple(filter(None, printable(message.market_makers).split("|")))


def _time(text: str) -> datetime | None:
    """A date alone is the end of that day, which no RFQ outlives."""
    try:
        return fields.read_time(text) if "-" in text else None
    except ValueError:
        raise MalformedError(f"an RFQ's time of expiry reads {printable(text)}") from None


def _quote(message: rfq.RfqQuote, origin: dict[str, Any]) -> r.QuoteReceived:
    bid = r.Level(Side.BUY, message.bid_quantity, message.bid_price, printable(message.bid_id))
    offer = r.Level(Side.SELL, message.offer_quantity, message.offer_price, printable(message.offer_id))
    return r.QuoteReceived(
        **origin,
        levels=tuple(each for each in (bid, offer) if each.quantity > 0),
        expires=_time(message.valid_until_time),
        minimum=max(message.minimum_quantity, 0),
        maker=printable(message.market_maker_firm),
        leg_price=message.leg_1_reference_price or None,
    )


def _execution(message: rfq.RfqExecutionReport, origin: dict[str, Any]) -> r.RfqExecuted:
    try:
        execution, side = _EXECUTIONS[message.execution_type], _SIDES[message.side]
    except KeyError as unknown:
        raise MalformedError(f"an RFQ Execution Report has the unknown type or side {unknown}") from None
    if min(message.leaves_quantity, message.executed_quantity) < 0:
        raise MalformedError("an RFQ Execution Report has a negative quantity")
    is_priced = execution in (r.Execution.TRADED, r.Execution.CORRECTED)
    return r.RfqExecuted(
        **origin,
        execution=execution,
        execution_id=printable(message.execution_id),
        order_id=printable(message.order_id),
        instrument=instrument_key(origin["gateway"], message.security_id),
        side=side,
        quantity=message.executed_quantity if is_priced else 0,
        price=message.executed_price if is_priced else 0,
        account=printable(message.account),
        leaves=message.leaves_quantity,
        counterparty=printable(message.contra_firm),
        is_leg=execution is r.Execution.TRADED and message.multi_leg_reporting_type == MultiLeg.LEG,
        is_strategy=execution is r.Execution.TRADED and message.multi_leg_reporting_type == MultiLeg.STRATEGY,
    )
