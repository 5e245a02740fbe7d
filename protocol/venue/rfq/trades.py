"""Negotiated trades: their reports to both parties (8.2.1, events 15 and 16), and what later befalls them."""

from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace

from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.native import codes, fields, rfq
from protocol.native.codes import ExecutionType, MultiLeg, OrderStatus
from protocol.venue.clock import Clock
from protocol.venue.derivatives.engine import DerivativesEngine
from protocol.venue.gateway.translation import execution_id
from protocol.venue.matching.book import Book
from protocol.venue.matching.tape import Trade
from protocol.venue.rfq.courier import send
from protocol.venue.rfq.records import Enquiry, Party, Quote


class Bargain(Struct, eq=False):
    book: Book
    printed: Trade
    reports: list[tuple[Party, rfq.RfqExecutionReport]]
    """As last corrected."""
    stands: bool = True


class Trades:
    def __init__(self, clock: Clock, engine: DerivativesEngine) -> None:
        self.today: list[Bargain] = []
        self._clock = clock
        self._engine = engine

    def strike(self, enquiry: Enquiry, quote: Quote, side: Side, quantity: int) -> None:
        """`side` is the market maker's."""
        book, price, request = enquiry.book, quote.price(side), enquiry.request
        printed = self._engine.report_negotiated(book, price, quantity, request.trade_sub_type or 1)
        parties = (
            (enquiry.requester, quote.maker, side.other, fields.order_id(self._engine.next_id()), request, 0),
            (quote.maker, enquiry.requester, side, quote.ids[side], quote.message, quote.quantity(side) - quantity),
        )
        bargain = Bargain(book, printed, [])
        for party, other, own_side, order_id, asked, leaves in parties:
            whole = rfq.RfqExecutionReport(
                execution_id=execution_id(self._engine.next_id()),
                rfq_id=enquiry.id,
                order_id=order_id,
                execution_type=ExecutionType.TRADE,
                trd_match_id="T" + fields.order_id(printed.id)[-9:],
                side=codes.Side[own_side.name],
                executed_quantity=quantity,
                executed_price=price,
                order_status=OrderStatus.PARTLY_FILLED if leaves else OrderStatus.FILLED,
                leaves_quantity=leaves,
                security_id=request.security_id,
                trader_mnemonic=asked.trader_mnemonic,
                account=asked.account,
                contra_firm=other.firm,
                transact_time=self._clock.now,
                trade_sub_type=request.trade_sub_type,
                avg_px=price,
            )
            bargain.reports += [(party, each) for each in self._with_legs(whole, book, own_side, quote)]
        self.today.append(bargain)
        for party, report in bargain.reports:
            send(party, report)

    def bust(self, bargain: Bargain) -> None:
        bargain.stands = False
        self._engine.break_trade(bargain.book, bargain.printed)
        for party, report in bargain.reports:
            undone = replace(report, execution_type=ExecutionType.TRADE_CANCEL, executed_quantity=0, executed_price=0)
            send(party, replace(undone, order_status=OrderStatus.CANCELLED, transact_time=self._clock.now))

    def correct(self, bargain: Bargain, price: Price) -> None:
        """Of an outright."""
        self._engine.break_trade(bargain.book, bargain.printed)
        bargain.printed = self._engine.report_negotiated(bargain.book, price, bargain.printed.quantity)
        bargain.reports = [
            (party, replace(each, executed_price=price, avg_px=price)) for party, each in bargain.reports
        ]
        for party, report in bargain.reports:
            send(party, replace(report, execution_type=ExecutionType.TRADE_CORRECT, transact_time=self._clock.now))

    def _with_legs(
        self, whole: rfq.RfqExecutionReport, book: Book, side: Side, quote: Quote
    ) -> Iterator[rfq.RfqExecutionReport]:
        first_leg = quote.message.leg_1_reference_price or None
        legs = self._engine.legs(book, whole.executed_price, whole.executed_quantity, first_leg)
        yield replace(whole, multi_leg_reporting_type=MultiLeg.STRATEGY if legs else MultiLeg.SINGLE)
        for leg in legs:
            yield replace(
                whole,
                execution_id=execution_id(self._engine.next_id()),
                security_id=leg.book.listing.id,
                side=codes.Side[(leg.side if side is Side.BUY else leg.side.other).name],
                executed_quantity=leg.quantity,
                executed_price=leg.price,
                multi_leg_reporting_type=MultiLeg.LEG,
            )
