"""The messages of a private request for quote (6.7.6 to 6.7.9, 6.8.4 to 6.8.10).

A layout is the same in both directions, and a client leaves the partition and the sequence number at zero. It is also
the same on the Basic gateway (6.5.6 to 6.5.9, 6.6.4 to 6.6.10), but for the Quote Request that a client sends.
"""

from typing import Annotated

from protocol.layout import Catalogue, Int32, Price, UInt8, UInt32
from protocol.native import basic
from protocol.native.admin import Sequenced
from protocol.native.codes import PRIVATE_QUOTE, OrderBook
from protocol.native.fields import Account, Byte, ExpireTime, OrderId, Trader, TransactTime
from protocol.native.framing import alpha

RfqId = Annotated[str, alpha(10)]
MessageId = Annotated[str, alpha(10)]
Firm = Annotated[str, alpha(11)]
Firms = Annotated[str, alpha(60)]
"""Firm ids with a pipe between them."""
Date = Annotated[str, alpha(8)]
"""YYYYMMDD, or empty."""


class Negotiation(Sequenced):
    """Any message about a request for quote."""

    partition_id: UInt8 = 0
    sequence_number: Int32 = 0


class BasicQuoteRequest(Negotiation, kind=b"a"):
    """6.5.6. A side of zero asks for both."""

    quote_req_id: MessageId = ""
    order_book: UInt8 = OrderBook.NEGOTIATED.value
    private_quote: UInt8 = PRIVATE_QUOTE
    security_id: Int32
    trader_mnemonic: Trader = ""
    account: Account = ""
    side: UInt8 = 0
    order_quantity: Int32 = 0
    expire_time: ExpireTime = ""
    market_makers: Firms = ""
    contra_firm: Firm = ""
    rfq_id: RfqId = ""
    trade_sub_type: UInt8 = 0
    start_date: Date = ""
    end_date: Date = ""
    client_information: Annotated[str, alpha(30)] = ""


class QuoteRequest(BasicQuoteRequest, kind=b"a"):
    """6.7.6 from a requester; 6.8.4 and 6.6.4 to a market maker. The delay is in seconds."""

    quote_request_type: UInt8 = 0
    limit_price: Price = 0
    rfq_execution_delay: UInt8 = 0
    min_number_of_quotes: UInt8 = 0
    disclose_side: UInt8 = 0
    expire_time_millisecond_portion: UInt32 = 0
    auto_rfq_exec_strategy: UInt8 = 0


class QuoteRequestReject(Negotiation, kind=b"b"):
    """6.7.7 from a market maker who declines; 6.8.5 to a requester."""

    quote_req_id: MessageId = ""
    reject_code: Int32 = 0
    order_book: UInt8 = 0
    security_id: Int32
    trader_mnemonic: Trader = ""
    side: UInt8 = 0
    order_quantity: Int32 = 0
    market_makers: Firms = ""
    rfq_id: RfqId = ""


class QuoteStatusReport(Negotiation, kind=b"c"):
    """6.8.6. Accepts a Quote Request, or refuses a Quote Response."""

    quote_msg_id: MessageId = ""
    quote_req_id: MessageId = ""
    quote_status: UInt8
    reject_code: Int32 = 0
    order_book: UInt8 = OrderBook.NEGOTIATED.value
    market_makers: Firms = ""
    rfq_id: RfqId = ""
    expire_time: ExpireTime = ""
    bid_id: OrderId = ""
    offer_id: OrderId = ""
    transact_time: TransactTime
    trade_sub_type: UInt8 = 0


class RfqQuote(Negotiation, kind=b"d"):
    """6.7.8 from a market maker; 6.8.7 to a requester. A side with no quantity is not quoted."""

    quote_msg_id: MessageId = ""
    rfq_id: RfqId
    security_id: Int32
    trader_mnemonic: Trader = ""
    account: Account = ""
    bid_price: Price = 0
    bid_quantity: Int32 = 0
    offer_price: Price = 0
    offer_quantity: Int32 = 0
    minimum_quantity: Int32 = 0
    valid_until_time: ExpireTime = ""
    cancel_on_disconnect: UInt8 = 0
    market_maker_firm: Firm = ""
    bid_id: OrderId = ""
    offer_id: OrderId = ""
    rate: Price = 0
    start_date: Date = ""
    end_date: Date = ""
    all_in_price: Price = 0
    leg_1_reference_price: Price = 0


class QuoteAck(Negotiation, kind=b"e"):
    """6.8.8. Accepts or refuses an RFQ Quote."""

    quote_msg_id: MessageId = ""
    rfq_id: RfqId
    bid_id: OrderId = ""
    offer_id: OrderId = ""
    quote_ack_status: UInt8
    reject_code: Int32 = 0
    order_book: UInt8 = OrderBook.NEGOTIATED.value
    transact_time: TransactTime


class QuoteResponse(Negotiation, kind=b"f"):
    """6.7.9 from a requester who accepts or cancels; 6.8.9 to either party, about a request or a quote."""

    quote_msg_id: MessageId = ""
    rfq_id: RfqId
    quote_resp_type: UInt8
    security_id: Int32
    trader_mnemonic: Trader = ""
    side: UInt8 = 0
    order_quantity: Int32 = 0
    cover_price: Price = 0
    order_book: UInt8 = OrderBook.NEGOTIATED.value
    bid_id: OrderId = ""
    offer_id: OrderId = ""
    rate: Price = 0
    all_in_price: Price = 0


class RfqExecutionReport(Negotiation, kind=b"g"):
    """6.8.10"""

    execution_id: Annotated[str, alpha(21)]
    rfq_id: RfqId
    order_id: OrderId = ""
    execution_type: Byte
    trd_match_id: Annotated[str, alpha(10)] = ""
    side: UInt8
    executed_quantity: Int32 = 0
    executed_price: Price = 0
    last_par_price: Price = 0
    yield_: Price = 0
    accrued_interest_amt: Price = 0
    order_status: UInt8
    leaves_quantity: Int32 = 0
    security_id: Int32
    trader_mnemonic: Trader = ""
    account: Account = ""
    cover_price: Price = 0
    par_price: Price = 0
    converted_yield: Price = 0
    contra_firm: Firm = ""
    transact_time: TransactTime
    waiver_flags: UInt8 = 0
    trade_sub_type: UInt8 = 0
    spot_price: Price = 0
    start_date: Date = ""
    end_date: Date = ""
    all_in_price: Price = 0
    end_cash: Price = 0
    multi_leg_reporting_type: UInt8 = 0
    delay_publication_instruction: UInt8 = 0
    contra_order_book: UInt8 = 0
    avg_px: Price = 0


FROM_CLIENT = (QuoteRequest, QuoteRequestReject, RfqQuote, QuoteResponse)
RECORDS = (*FROM_CLIENT, QuoteStatusReport, QuoteAck, RfqExecutionReport)

BASIC_CATALOGUE = Catalogue([*basic.CATALOGUE.records, BasicQuoteRequest, *RECORDS])
"""All that a Basic gateway can carry."""
