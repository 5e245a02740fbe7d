"""An instrument's figures, written the same way on every screen."""

from protocol.model.almanac import Rules
from protocol.model.book import Book
from protocol.model.instrument import Instrument, Kind, Phase, Unit
from protocol.model.price import SCALE, Amount, Price, decimal, divide, rand, rounded, spaced
from protocol.model.terms import Side
from widgets.lines import Span

_SHORT_PHASES = {
    Phase.CLOSING_PRICE_PUBLICATION: "CLOSING PRICE",
    Phase.CLOSING_PRICE_CROSS: "CLOSING CROSS",
    Phase.START_OF_TRADING: "START OF TRADING",
}


def written(price: Price | None, instrument: Instrument) -> str:
    """Blank only where it is not known: zero is a price."""
    return "" if price is None else decimal(price, instrument.decimals)


def whole_rand(amount: Amount | None, *, signed: bool = False) -> str:
    """For estimates and turnover, where cents would say nothing."""
    return "" if amount is None else rand(rounded(amount, 0), signed=signed).removesuffix(".00")


def change(book: Book, instrument: Instrument) -> Span:
    """Since the previous close. In its own unit where a percentage would mislead: of a spread, or of a rate."""
    close = instrument.previous_close
    if book.last is None or close is None:
        return "", ""
    move = book.last.price - close
    arrow, ink = ("▲", "gain") if move > 0 else ("▼", "loss") if move < 0 else ("=", "muted")
    if instrument.kind is Kind.SPREAD or close <= 0 or instrument.unit in (Unit.VOLATILITY, Unit.YIELD):
        return arrow + written(abs(move), instrument), ink
    return f"{arrow}{decimal(rounded(divide(abs(move) * 100 * SCALE, close), 1), 1)}%", ink


def state(book: Book, instrument: Instrument) -> Span:
    phase = book.phase
    if book.stale:
        return " STALE ", "alarm"
    if phase is Phase.TRADING and instrument.daily_limits:
        lowest, highest = instrument.daily_limits
        bid, offer = book.best(Side.BUY), book.best(Side.SELL)
        if bid is not None and bid + instrument.tick > highest:
            return "LIMIT UP", "caution strong"
        if offer is not None and offer - instrument.tick < lowest:
            return "LIMIT DOWN", "caution strong"
    if phase is Phase.TRADING and book.in_fx_auction:
        return "FX AUCTION", "caution strong"
    if phase is None:
        return "", ""
    return _SHORT_PHASES.get(phase, phase.upper()), "muted" if phase is Phase.TRADING else "caution strong"


def contract_size(instrument: Instrument) -> str:
    """What one contract stands for. Nothing for a share."""
    if instrument.kind is Kind.SHARE:
        return ""
    size = decimal(instrument.multiplier)
    return {Unit.RAND_A_TON: f"{size} t", Unit.POINTS: f"R{size}/pt"}.get(instrument.unit, f"×{size}")


def sizes(rules: Rules) -> str:
    """`lots of 10, 100 to 50 000`, or nothing where the files set no bounds."""
    bounds = f"{spaced(rules.least)} or more" * (rules.least > 1)
    if rules.most is not None:
        bounds = f"{spaced(rules.least)} to {spaced(rules.most)}"
    return ", ".join(filter(None, (f"lots of {rules.lot}" * (rules.lot > 1), bounds)))


def limit_rows(instrument: Instrument) -> tuple[Price, ...]:
    """The lowest and the highest tick within the daily limits, if there are any."""
    if instrument.daily_limits is None:
        return ()
    lowest, highest = instrument.daily_limits
    return lowest + -lowest % instrument.tick, highest - highest % instrument.tick


def daily_limits(instrument: Instrument) -> str:
    return " to ".join(written(price, instrument) for price in limit_rows(instrument))
