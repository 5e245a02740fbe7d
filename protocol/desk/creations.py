"""Instruments that the dealer has asked for: what refuses a request, and what became of each."""

from datetime import date
from typing import assert_never

from protocol.desk.limits import LimitBook
from protocol.desk.market import Market
from protocol.desk.notices import Teller
from protocol.model import events as e
from protocol.model.definitions import Definition, Sort
from protocol.model.instrument import Kind, instrument_key
from protocol.model.price import SCALE, decimal

_MOST_MONTHS = 25


def in_words(definition: Definition, market: Market) -> str:
    source, expiry = market[definition.source].symbol, definition.expiry
    about = f", priced about {decimal(definition.price or 0)}"
    match definition.sort:
        case Sort.FUTURE:
            return f"a future like {source} that expires on {expiry}{about}"
        case Sort.CALL | Sort.PUT:
            return f"a {decimal(definition.strike or 0)} {definition.sort} on {source} that expires on {expiry}{about}"
        case Sort.DELTA:
            return f"a delta option on {source}"
        case Sort.FORWARD:
            return f"a forward-forward on {source}, from {expiry} to {definition.far}"
        case _:
            assert_never(definition.sort)


def objection(definition: Definition, market: Market, limits: LimitBook, today: date) -> str | None:
    source, (near, far) = market[definition.source], definition.months
    if not source.takes_quotes:
        return f"No instrument can be created from {source.symbol}: its gateway has no message for that."
    if definition.sort is Sort.DELTA:
        return None if source.is_option else f"A delta option is made from an option, which {source.symbol} is not."
    if source.kind is not Kind.FUTURE:
        return f"A {definition.sort} is made from a future, which {source.symbol} is not."
    if definition.expiry is None or definition.expiry < today:
        return f"The expiry {definition.expiry} has passed: today is {today} in Johannesburg."
    if any(price is not None and price <= 0 for price in (definition.strike, definition.price)):
        return "A strike and a price must be above zero."
    if definition.sort is Sort.FORWARD and (definition.far or today) <= definition.expiry:
        return "The far date must be after the near one."
    if definition.sort is Sort.FORWARD and not 0 < near < far <= _MOST_MONTHS:
        return f"The months run from 1 to {_MOST_MONTHS}, and the near one comes first."
    return None if definition.sort is Sort.FORWARD else _slip(definition, market, limits)


def _slip(definition: Definition, market: Market, limits: LimitBook) -> str | None:
    """The price becomes the new instrument's reference, so a slipped point would then pass every band."""
    source, reference, price = market[definition.source], market.reference(definition.source), definition.price or 0
    if reference is None:
        return f"{source.symbol} has no price to check this one against."
    future = f"{source.symbol} at {decimal(reference.price)}"
    if definition.sort is not Sort.FUTURE:
        is_sound = reference.price < 2 * (definition.strike or 0) < 4 * reference.price and 2 * price < reference.price
        return (
            None
            if is_sound
            else f"With {future}, the strike must be from half to twice that, and the price under half."
        )
    band = limits.narrowest("price_band_percent", source)
    if band and abs(price - reference.price) * 100 * SCALE > band.value * reference.price:
        return f"{decimal(price)} is outside the price band of {decimal(band.value)}% about {future} ({band.setting})."
    return None


class Creations:
    def __init__(self, market: Market, teller: Teller) -> None:
        self._market = market
        self._teller = teller
        self.begin_day()

    def begin_day(self) -> None:
        self.asked: dict[str, Definition] = {}
        """By client id, as are the next two."""
        self.created: dict[str, str] = {}
        """Each new instrument's key."""
        self.refused: dict[str, str] = {}

    def apply(self, event: e.CreateInstrument | e.InstrumentCreated | e.Refusal | e.Dropped | e.Doubted) -> None:
        if isinstance(event, e.CreateInstrument):
            self.asked[event.client_id] = event.definition
        if event.client_id not in self.asked:
            return
        what = in_words(self.asked[event.client_id], self._market)
        if isinstance(event, e.InstrumentCreated):
            self.created[event.client_id] = instrument_key(event.gateway, event.instrument_id)
            self._teller.say(f"Created: {what}. It can be traded once the feed lists it, and / finds it.", True)
        elif isinstance(event, e.Refusal | e.Dropped):
            self.refused[event.client_id] = event.reason
            self._teller.say(f"Not created: {what}: {event.reason}.", True)
        elif isinstance(event, e.Doubted):
            self._teller.say(f"No answer came about {what}. If it was created, the feed will list it.", True)
