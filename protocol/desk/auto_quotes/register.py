"""Which auto quotes may be running. The exchange never says, so their orders have the last word."""

from collections.abc import Iterator
from typing import TypeAlias

from msgspec import Struct
from msgspec.structs import replace

from protocol.desk.blotter import Blotter
from protocol.desk.market import Market
from protocol.desk.notices import Teller
from protocol.desk.orders import Order
from protocol.model import events as e
from protocol.model.auto_quote import AutoQuoteTaken, StartAutoQuote, StopAutoQuote
from protocol.model.events import Happening
from protocol.model.terms import Side

_Outcome: TypeAlias = AutoQuoteTaken | e.Refusal | e.Dropped | e.Doubted
Followed: TypeAlias = StartAutoQuote | StopAutoQuote | e.Killed | _Outcome
_REFERENCE = "auto quote"


class AutoQuote(Struct, eq=False):
    start: StartAutoQuote
    replaces: "AutoQuote | None" = None
    """What runs on if this start comes to nothing."""
    is_taken: bool = False
    in_doubt: bool = False
    must_stop: bool = False
    stop_id: str = ""
    """Of the stop that awaits an answer."""

    @property
    def state(self) -> str:
        if self.must_stop:
            return "stopping"
        return "running" if self.is_taken else "in doubt" if self.in_doubt else "sent"

    @property
    def starts(self) -> list[StartAutoQuote]:
        """Any of these may be the one in force."""
        return [self.start, *(self.replaces.starts if self.replaces else ())]


class AutoQuotes:
    def __init__(self, market: Market, blotter: Blotter, teller: Teller) -> None:
        self.running: dict[str, AutoQuote] = {}
        """By instrument."""
        self._starts: dict[str, StartAutoQuote] = {}
        self._market = market
        self._blotter = blotter
        self._teller = teller

    def begin_day(self) -> None:
        for key in self.running:
            text = f"The auto quote in {self._market[key].symbol} was not stopped before the day ended."
            self._teller.say(f"{text} Should its orders return, enter: autoquote {self._market[key].symbol} stop", True)
        self.running, self._starts = {}, {}

    def start_of(self, order: Order) -> StartAutoQuote | None:
        """The exchange gives its orders the start's reference, and a stranger's id begins with its reference."""
        return self._starts.get(order.order_id.partition(" ")[0]) if order.adopted else None

    def is_in_force(self, start: StartAutoQuote | None) -> bool:
        quote = self.running.get(start.instrument) if start else None
        return quote is not None and start in quote.starts

    def may_yet_deal(self, key: str, side: Side, account: str | None) -> int:
        """Its working orders are part of this."""
        starts = self.running[key].starts if key in self.running else ()
        ours = (each for each in starts if side in each.sides and account in (None, each.account))
        return max((max(each.formula.total - self._dealt(each, side), 0) for each in ours), default=0)

    def label(self, order: Order) -> None:
        if self.start_of(order):
            order.terms = replace(order.terms, reference=_REFERENCE)

    def see(self, order: Order, report: e.OrderReport) -> None:
        """An order that is entered after its auto quote was taken to have ended shows that it has not."""
        if not order.live or (start := self.start_of(order)) is None:
            return
        if not self.is_in_force(start) and report.happening in (Happening.ACCEPTED, Happening.RESTATED):
            quote = self.running.setdefault(start.instrument, AutoQuote(start, is_taken=True))
            if quote.start is not start:
                quote.replaces = AutoQuote(start, quote.replaces)
            quote.must_stop = True
            self._teller.say(f"{self._which(quote)} is still running as it was, so it is being stopped.", True)
        self._sweep()

    def apply(self, event: Followed) -> None:
        match event:
            case StartAutoQuote():
                self._starts[event.client_id] = event
                self.running[event.instrument] = AutoQuote(event, self.running.get(event.instrument))
            case StopAutoQuote():
                if quote := self.running.get(event.instrument):
                    quote.must_stop, quote.stop_id = True, event.client_id
            case e.Killed():
                for quote in self.running.values():
                    quote.must_stop = True
            case _:
                for quote in list(self.running.values()):
                    if event.client_id == quote.start.client_id:
                        self._settle_start(quote, event)
                    elif event.client_id and event.client_id == quote.stop_id:
                        self._settle_stop(quote, event)
                if isinstance(event, AutoQuoteTaken):
                    self._sweep()

    def _sweep(self) -> None:
        """A stop may leave orders in the book, and one may cross it."""
        for order in self._blotter.live.values():
            if start := self.start_of(order):
                order.must_cancel |= not self.is_in_force(start) or self.running[start.instrument].must_stop

    def _dealt(self, start: StartAutoQuote, side: Side) -> int:
        return sum(order.filled for order in self._orders_of(start) if order.terms.side is side)

    def _orders_of(self, start: StartAutoQuote) -> Iterator[Order]:
        return (order for order in self._blotter.orders.values() if self.start_of(order) is start)

    def _settle_start(self, quote: AutoQuote, event: _Outcome) -> None:
        key, which = quote.start.instrument, self._which(quote)
        if isinstance(event, AutoQuoteTaken):
            quote.is_taken, quote.replaces = True, None
            self._teller.say(f"{which} is running.", False)
        elif isinstance(event, e.Doubted):
            quote.in_doubt = True
            self._teller.say(f"{which} may or may not have started. It counts as running until you stop it.", True)
        elif quote.is_taken:
            self._teller.say(f"{which} has met an error, and may still be running: {event.reason}.", True)
        else:
            del self.running[key]
            if earlier := quote.replaces:
                earlier.must_stop, earlier.stop_id = earlier.must_stop or quote.must_stop, quote.stop_id
                self.running[key] = earlier
            self._teller.say(f"{which} was not {'changed' if earlier else 'started'}: {event.reason}.", True)

    def _settle_stop(self, quote: AutoQuote, event: _Outcome) -> None:
        quote.stop_id = ""
        if isinstance(event, AutoQuoteTaken):
            del self.running[quote.start.instrument]
            self._teller.unsay(quote)
            self._teller.say(f"{self._which(quote)} has stopped.", False)
        elif isinstance(event, e.Refusal):
            self._teller.unsay(quote)
            self._teller.say(f"{self._which(quote)} would not stop, and is tried again: {event.reason}.", True, quote)

    def _which(self, quote: AutoQuote) -> str:
        return f"The auto quote in {self._market[quote.start.instrument].symbol}"
