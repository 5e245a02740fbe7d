"""Which auto quotes may be running. One that was asked for is taken to be, until its stop is known to have arrived."""

from typing import TypeAlias

from msgspec import Struct

from protocol.desk.market import Market
from protocol.desk.notices import Teller
from protocol.desk.orders import Order
from protocol.model import events as e
from protocol.model.auto_quote import AutoQuoteTaken, StartAutoQuote, StopAutoQuote

Followed: TypeAlias = StartAutoQuote | StopAutoQuote | AutoQuoteTaken | e.Refusal | e.Dropped | e.Doubted | e.Killed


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


class AutoQuotes:
    def __init__(self, market: Market, teller: Teller) -> None:
        self.running: dict[str, AutoQuote] = {}
        """By instrument."""
        self._references: set[str] = set()
        self._market = market
        self._teller = teller

    def begin_day(self) -> None:
        for key in self.running:
            text = f"The auto quote in {self._market[key].symbol} was not stopped before the day ended."
            self._teller.say(f"{text} Should its orders return, enter: autoquote {self._market[key].symbol} stop", True)
        self.running, self._references = {}, set()

    def placed(self, order: Order) -> bool:
        """The exchange gives its orders the start's reference, and a stranger's id begins with its reference."""
        return order.adopted and any(map(order.order_id.startswith, self._references))

    def apply(self, event: Followed) -> None:
        match event:
            case StartAutoQuote():
                self._references.add(event.client_id)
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

    def _settle_start(self, quote: AutoQuote, event: AutoQuoteTaken | e.Refusal | e.Dropped | e.Doubted) -> None:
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

    def _settle_stop(self, quote: AutoQuote, event: AutoQuoteTaken | e.Refusal | e.Dropped | e.Doubted) -> None:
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
