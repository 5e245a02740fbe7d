"""What the made-up firms and Market Operations can be told to do to an RFQ, and the truth to check a desk against."""

from collections import Counter

from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.native import codes
from protocol.native.codes import MultiLeg
from protocol.venue.derivatives.engine import HIGHEST_PRICE, DerivativesEngine
from protocol.venue.faults import FaultError
from protocol.venue.parameters import FIRM
from protocol.venue.refusals import GLOSSARY, Refusal
from protocol.venue.rfq.counterparties import BANKS, QUOTE_SECONDS, RFQ_SECONDS, Banks, Manner, Requester
from protocol.venue.rfq.negotiator import Negotiator
from protocol.venue.rfq.records import Enquiry, Quote
from protocol.venue.rfq.trades import Bargain


class Controls:
    """Each acts on the newest RFQ that it could. Each raises FaultError."""

    def __init__(self, engine: DerivativesEngine, negotiator: Negotiator, banks: Banks, requester: Requester) -> None:
        self._engine = engine
        self._negotiator = negotiator
        self._banks = banks
        self._requester = requester

    def banks_will(self, manner: Manner) -> None:
        self._banks.manner = manner

    def quote(
        self,
        firm: str,
        bid: Price | None = None,
        offer: Price | None = None,
        *,
        seconds: float = QUOTE_SECONDS,
        quantity: int = 0,
    ) -> None:
        prices = {side: price for side, price in zip(Side, (bid, offer), strict=True) if price is not None}
        _must_pass(self._banks.quote(firm, self._asked_of(firm), prices, seconds, quantity))

    def withdraw(self, firm: str) -> None:
        enquiry = self._asked_of(firm)
        if (quote := enquiry.quotes.get(self._banks.parties[firm])) is None:
            raise FaultError(f"{firm} has no live quote")
        self._banks.withdraw(enquiry, quote)

    def decline(self, firm: str) -> None:
        self._banks.decline(firm, self._asked_of(firm))

    def ask(
        self, symbol: str, side: Side | None, quantity: int, seconds: float = RFQ_SECONDS, *, anonymous: bool = False
    ) -> None:
        book = self._engine.find(symbol)
        if book is None:
            raise FaultError(f"no contract is called {symbol}")
        if not self._requester.ask(book, side, quantity, seconds, anonymous=anonymous):
            raise FaultError(f"{symbol} is not trading, or the quantity is above its maximum")

    def accept(self, side: Side | None = None, firm: str = "") -> None:
        """`side` is the requester's. With no firm, the best quote."""
        enquiry = self._theirs()
        quoted = (side or enquiry.side or Side.BUY).other
        quote = next((each for each in enquiry.ranked(quoted) if firm in ("", each.maker.firm)), None)
        if quote is None:
            raise FaultError("there is no such quote to accept")
        _must_pass(self._requester.accept(enquiry, quote, quoted))

    def cancel(self) -> None:
        self._requester.cancel(self._theirs())

    def bust(self) -> None:
        self._negotiator.trades.bust(self._last_trade())

    def correct(self, price: Price) -> None:
        bargain = self._last_trade()
        if bargain.reports[0][1].multi_leg_reporting_type != MultiLeg.SINGLE:
            raise FaultError("a strategy's trade cannot be corrected; bust it instead")
        if not 0 < price <= HIGHEST_PRICE:
            raise FaultError("that is not a price at which it could have traded")
        self._negotiator.trades.correct(bargain, price)

    def _asked_of(self, firm: str) -> Enquiry:
        if firm not in BANKS:
            raise FaultError(f"the market makers are {', '.join(BANKS)}")
        for enquiry in reversed(self._negotiator.live.values()):
            if self._banks.parties[firm] in enquiry.makers:
                return enquiry
        raise FaultError(f"{firm} has no live RFQ to answer; send one first")

    def _theirs(self) -> Enquiry:
        for enquiry in reversed(self._negotiator.live.values()):
            if enquiry.requester is self._requester.party:
                return enquiry
        raise FaultError("no other member has a live RFQ; start one with fx-rfq")

    def _last_trade(self) -> Bargain:
        for bargain in reversed(self._negotiator.trades.today):
            if bargain.stands and any(party.firm == FIRM for party, _ in bargain.reports):
                return bargain
        raise FaultError("no RFQ trade of yours stands today; trade first")


class RfqTruth:
    """What the exchange holds of the dealer's firm."""

    def __init__(self, negotiator: Negotiator) -> None:
        self._negotiator = negotiator

    def rfqs(self) -> list[Enquiry]:
        """The live ones that it sent."""
        return [enquiry for enquiry in self._negotiator.live.values() if enquiry.requester.firm == FIRM]

    def quotes(self) -> list[Quote]:
        return [quote for _, quote in self._negotiator.quotes(lambda _, quote: quote.maker.firm == FIRM)]

    def bargains(self) -> list[Bargain]:
        """Today's, whoever the parties."""
        return list(self._negotiator.trades.today)

    def positions(self) -> dict[tuple[str, int], int]:
        """From RFQ trades alone, by account and instrument id."""
        held: Counter[tuple[str, int]] = Counter()
        for bargain in self._negotiator.trades.today:
            for party, report in bargain.reports:
                if bargain.stands and party.firm == FIRM and report.multi_leg_reporting_type != MultiLeg.STRATEGY:
                    sign = 1 if report.side == codes.Side.BUY else -1
                    held[report.account, report.security_id] += sign * report.executed_quantity
        return {key: quantity for key, quantity in held.items() if quantity}


def _must_pass(refusal: Refusal | None) -> None:
    if refusal:
        raise FaultError(GLOSSARY.get(refusal, "the price or the quantity is out of range"))
