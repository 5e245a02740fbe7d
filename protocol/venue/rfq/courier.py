"""The messages that the exchange sends about a negotiation, stamped as 8.2.1 has them."""

from collections.abc import Iterable
from typing import Any

from msgspec.structs import replace

from protocol.model.terms import Side
from protocol.native import codes, fields, rfq
from protocol.native.codes import ExecutionType, OrderBook, OrderStatus, QuoteRespType, QuoteStatus
from protocol.venue.clock import Clock
from protocol.venue.parameters import DERIVATIVES_PARTITION
from protocol.venue.rfq.records import Enquiry, Party, Quote


def send(party: Party, message: rfq.Negotiation) -> None:
    party.hear(replace(message, partition_id=DERIVATIVES_PARTITION))


def firms(parties: Iterable[Party]) -> str:
    return "|".join(party.firm for party in parties)


class Courier:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def opened(self, enquiry: Enquiry) -> None:
        """Events 3 and 4."""
        request, is_named = enquiry.request, enquiry.is_named
        expiry = fields.expire_time(enquiry.expires) if enquiry.expires else ""
        status = rfq.QuoteStatusReport(
            quote_req_id=request.quote_req_id,
            quote_status=QuoteStatus.ACCEPTED,
            market_makers=firms(enquiry.makers) * is_named,
            rfq_id=enquiry.id,
            expire_time=expiry,
            transact_time=self._clock.now,
            trade_sub_type=request.trade_sub_type,
        )
        send(enquiry.requester, status)
        for maker in enquiry.makers:
            routed = rfq.QuoteRequest(
                security_id=request.security_id,
                side=request.side,
                order_quantity=request.order_quantity,
                expire_time=expiry,
                market_makers=maker.firm * is_named,
                contra_firm=enquiry.requester.firm * is_named,
                rfq_id=enquiry.id,
                trade_sub_type=request.trade_sub_type,
            )
            send(maker, routed)

    def reject(self, party: Party, security_id: int, rfq_id: str, code: int, label: str = "", named: str = "") -> None:
        """Events 2 and 10, and the refusal of event 5."""
        reject = rfq.QuoteRequestReject(
            quote_req_id=label,
            reject_code=code,
            order_book=OrderBook.NEGOTIATED,
            security_id=security_id,
            market_makers=named,
            rfq_id=rfq_id,
        )
        send(party, reject)

    def acknowledge(self, maker: Party, rfq_id: str, label: str, quote: Quote | None, code: int = 0) -> None:
        """Events 8 and 13."""
        ack = rfq.QuoteAck(
            quote_msg_id=label,
            rfq_id=rfq_id,
            quote_ack_status=QuoteStatus.REJECTED if code else QuoteStatus.ACCEPTED,
            reject_code=code,
            transact_time=self._clock.now,
            **_ids(quote),
        )
        send(maker, ack)

    def route(self, enquiry: Enquiry, quote: Quote) -> None:
        """Event 11."""
        routed = replace(
            quote.message,
            quote_msg_id="",
            account="",
            trader_mnemonic=quote.message.trader_mnemonic * enquiry.is_named,
            market_maker_firm=quote.maker.firm * enquiry.is_named,
            **_ids(quote),
        )
        send(enquiry.requester, routed)

    def respond(self, party: Party, enquiry: Enquiry, kind: QuoteRespType, quote: Quote | None = None) -> None:
        """Events 6, 9, 17, 18 and 19."""
        response = rfq.QuoteResponse(
            quote_msg_id=quote.message.quote_msg_id if quote and party is quote.maker else "",
            rfq_id=enquiry.id,
            quote_resp_type=kind,
            security_id=enquiry.request.security_id,
            side=enquiry.request.side,
            order_quantity=enquiry.request.order_quantity,
            **_ids(quote),
        )
        send(party, response)

    def refuse(self, requester: Party, response: rfq.QuoteResponse, code: int) -> None:
        """Event 20."""
        status = rfq.QuoteStatusReport(
            quote_msg_id=response.quote_msg_id,
            quote_status=QuoteStatus.REJECTED,
            reject_code=code,
            rfq_id=response.rfq_id,
            bid_id=response.bid_id,
            offer_id=response.offer_id,
            transact_time=self._clock.now,
        )
        send(requester, status)

    def swept(self, enquiry: Enquiry, quote: Quote, side: Side, execution_id: str) -> None:
        report = rfq.RfqExecutionReport(
            execution_id=execution_id,
            rfq_id=enquiry.id,
            order_id=quote.ids[side],
            execution_type=ExecutionType.CANCELLED,
            side=codes.Side[side.name],
            order_status=OrderStatus.CANCELLED,
            security_id=enquiry.request.security_id,
            trader_mnemonic=quote.message.trader_mnemonic,
            account=quote.message.account,
            transact_time=self._clock.now,
        )
        send(quote.maker, report)


def _ids(quote: Quote | None) -> dict[str, Any]:
    return {"bid_id": quote.ids.get(Side.BUY, ""), "offer_id": quote.ids.get(Side.SELL, "")} if quote else {}
