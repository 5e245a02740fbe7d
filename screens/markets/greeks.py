"""An option's Greeks, as its feed gives them."""

from protocol.desk.market import Market
from protocol.model.book import Book, Greeks
from protocol.model.instrument import Instrument
from protocol.model.price import decimal, rounded
from screens.markets import quotes
from screens.markets.detail import framed
from widgets.lines import Line, Span, spread

WIDTH = 42


def delta(book: Book, instrument: Instrument) -> Span:
    greeks = book.statistics.greeks
    return _figure(greeks.delta if greeks else None, 2), ""


def panel(market: Market, instrument: Instrument, width: int, height: int) -> list[Line]:
    book = market.books[instrument.key]
    greeks = book.statistics.greeks or Greeks(*[None] * len(Greeks._fields))
    pairs = (
        (("premium", _figure(greeks.theoretical, 4)), ("delta", _figure(greeks.delta, 4))),
        (("volatility", quotes.volatility(market)(book, instrument)[0]), ("gamma", _figure(greeks.gamma, 4))),
        (("open int", quotes.open_interest(market)(book, instrument)[0]), ("vega", _figure(greeks.vega, 4))),
        (("rho", _figure(greeks.rho, 4)), ("theta", _figure(greeks.theta, 4))),
    )
    half = min(width - 2, WIDTH) // 2
    body = [
        tuple(span for name, value in pair for span in spread(((f" {name}", "muted"),), ((f"{value} ", ""),), half))
        for pair in pairs
    ]
    return framed((("In theory", ""), (" · the feed's figures", "muted")), body, width, height, stale=book.stale)


def _figure(value: int | None, places: int) -> str:
    return "" if value is None else decimal(rounded(value, places), places)
