"""What the daily files would have the exchange refuse in a share, and what a dealer should know of its calendar."""

from datetime import date, timedelta

from protocol.desk.market import Market
from protocol.model.almanac import Calendar
from protocol.model.instrument import Instrument
from protocol.model.price import spaced
from protocol.model.terms import OrderType, Terms, TimeInForce

LONGEST_LIFE = 90
"""In days, where no file says (Native 3.2.2)."""

_VALUED = ("", "ZAC", "ZAR")
_FOR_AN_AUCTION = (TimeInForce.OPG, TimeInForce.ATC, TimeInForce.GFA, TimeInForce.GFX)


def against_the_segment(market: Market, terms: Terms, instrument: Instrument) -> str | None:
    facts, symbol, book = market.almanac.share(instrument), instrument.symbol, market.books.get(terms.instrument)
    rules, by = facts.rules, f"by the exchange's parameters for {facts.rules.name}"
    if facts.currency not in _VALUED:
        return f"{symbol} is priced in {facts.currency}, so the order cannot be valued in rand or held to the limits."
    if rules.most == 0:
        return f"{symbol} takes no orders today, {by}."
    if rules.most is not None and terms.quantity > rules.most:
        return f"An order in {symbol} is for a maximum of {spaced(rules.most)}, {by}. Split it."
    if terms.quantity < rules.least:
        return f"An order in {symbol} is for a minimum of {spaced(rules.least)}, {by}. Raise the quantity."
    if terms.show is not None and terms.show < terms.quantity and not rules.icebergs:
        return f"{symbol} takes no icebergs, {by}. Take out `show`."
    if terms.peg and terms.minimum is not None and terms.minimum < facts.least_hidden:
        return f"A hidden order in {symbol} trades {spaced(facts.least_hidden)} at least. Raise `min`."
    in_auction = terms.time_in_force in _FOR_AN_AUCTION or (book and book.phase and book.phase.is_auction)
    if terms.type is OrderType.MARKET and in_auction and not rules.market_orders_in_auction:
        return f"{symbol} takes no market orders in an auction, {by}. Give a price."
    return None


def against_the_calendar(market: Market, last_day: date, instrument: Instrument) -> str | None:
    facts, today = market.almanac.share(instrument), market.day
    days = facts.rules.longest_life or LONGEST_LIFE
    if last_day < today:
        return f"{last_day} has passed: today is {today} in Johannesburg."
    if (last_day - today).days > days:
        return f"An order lasts {days} days at most. The latest date is {today + timedelta(days=days)}."
    calendar = _calendar(market, instrument)
    if (entry := calendar.days.get(last_day)) and not entry.trades:
        around = (calendar.trading_day(last_day, step) for step in (-1, 1))
        choices = " or ".join(str(day) for day in around if 0 <= (day - today).days <= days)
        name = f" ({entry.name})" if entry.name else ""
        return f"{last_day} is a holiday{name}, with no trading. Use {choices or 'another date'}."
    return None


def calendar_notes(market: Market, terms: Terms, instrument: Instrument) -> list[str]:
    """Where an order will end sooner than its terms suggest."""
    if not (terms.good_till_time or terms.good_till_date):
        return []
    calendar = _calendar(market, instrument)
    if terms.good_till_time and (closes := early_close(calendar, market.day)):
        is_later = calendar.early_end is None or terms.good_till_time.time() > calendar.early_end
        return [f"the market {closes} today"] * is_later
    last_day = terms.good_till_date
    if last_day is None or not calendar.days:
        return []
    if not calendar.trades_on(last_day):
        return [f"its last trading day is {calendar.trading_day(last_day, -1):%a %d %b}"]
    return [f"the market {closes} that day"] if (closes := early_close(calendar, last_day)) else []


def early_close(calendar: Calendar, day: date) -> str:
    """`closes early, at 12:00`, or nothing on an ordinary day."""
    entry = calendar.days.get(day)
    if not (entry and entry.trades and entry.closes_early):
        return ""
    return f"closes early, at {calendar.early_end:%H:%M}" if calendar.early_end else "closes early"


def _calendar(market: Market, instrument: Instrument) -> Calendar:
    """Derivatives have no calendar in the files, and keep the main market's holidays."""
    own = market.almanac.share(instrument)
    return own.calendar if own.calendar.days or own.rules.name else market.almanac.calendar
