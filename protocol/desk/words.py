"""Orders spelt out as a dealer would say them."""

from protocol.desk.orders import Order
from protocol.model.day import clock_time
from protocol.model.instrument import Instrument, Kind, Unit
from protocol.model.price import Price, decimal, rand, spaced
from protocol.model.terms import OrderType, Terms, TimeInForce

TIMES_IN_FORCE = {
    TimeInForce.DAY: "day",
    TimeInForce.IOC: "immediate or cancel",
    TimeInForce.FOK: "fill or kill",
    TimeInForce.GTC: "good till cancelled",
    TimeInForce.GTD: "good till date",
    TimeInForce.GTT: "good till time",
    TimeInForce.OPG: "at the open",
    TimeInForce.GFA: "next auction",
    TimeInForce.GFX: "intraday auction",
    TimeInForce.ATC: "at the close",
    TimeInForce.CPX: "closing price cross",
    TimeInForce.GDX: "volume auction",
}


def in_both_units(price: Price, instrument: Instrument) -> str:
    """`351230 (R3 512.30)`"""
    if instrument.unit is Unit.VOLATILITY:
        return f"{decimal(price, instrument.decimals)} (a volatility of {decimal(price * 100)}%)"
    if instrument.unit is not Unit.CENTS:
        return f"{decimal(price, instrument.decimals)} {instrument.unit}"
    return f"{decimal(price)} ({rand(price // instrument.unit.to_the_rand, exact=True)})"


def headline(terms: Terms, instrument: Instrument) -> str:
    """`BUY 500 NPN @ 351230 (R3 512.30)`"""
    what = f"{terms.side.upper()} {spaced(terms.quantity)} {instrument.symbol}"
    price = "" if terms.price is None else in_both_units(terms.price, instrument)
    if instrument.kind is Kind.SPOT:
        return f"{what} @ a premium of {price}"
    if terms.peg:
        return f"{what} pegged to {terms.peg}" + (f", limit {price}" if price else "")
    if terms.follows_the_market:
        return f"{what} at best" + (f", withdrawn below {price}" if price else "")
    stop = (
        ""
        if terms.stop is None
        else f" {'if touched at' if terms.type is OrderType.IF_TOUCHED else 'stop'} {decimal(terms.stop)}"
    )
    stop += "" if terms.trail is None else f", trailing by {decimal(terms.trail)}"
    if terms.type is OrderType.MARKET_TO_LIMIT:
        return f"{what} at market, and then resting at its last price"
    return f"{what} @ {price}{stop}" if price else f"{what} at market{stop}"


def particulars(terms: Terms) -> list[str]:
    """`day`, `account 1001`, `agency`, and whatever else the order says."""
    lasts = TIMES_IN_FORCE[terms.time_in_force]
    if terms.good_till_date:
        lasts = f"good till {terms.good_till_date:%a %d %b %Y}"
    elif terms.good_till_time:
        lasts = f"good till {clock_time(terms.good_till_time)} SAST"
    parts = [
        lasts,
        "all or nothing" if terms.type is OrderType.ALL_OR_NOTHING else "",
        f"showing {spaced(terms.show)}" if terms.show else "",
        f"at least {spaced(terms.minimum)}" if terms.minimum else "",
        "then the volume auction" if terms.volume_auction else "",
        "named" * terms.named,
        "in the FX auction" * terms.fx_auction,
        f"certificate {terms.certificate}" if terms.certificate else "",
        "MUST DELIVER TODAY" if terms.deliver_today else "",
        f"account {terms.account}",
        terms.capacity.value,
        f"ref {terms.reference}" if terms.reference else "",
    ]
    return [part for part in parts if part]


def brief(order: Order, instrument: Instrument) -> str:
    """`order 14, buy 500 NPN @ 351230`"""
    terms, places = order.terms, instrument.decimals
    quantity = f" {spaced(terms.quantity)}" if terms.quantity else ""
    price = " at market" if terms.type is OrderType.MARKET else ""
    if terms.follows_the_market:
        price = " at best" if terms.price is None else f" at best, withdrawn below {decimal(terms.price, places)}"
    elif terms.price is not None:
        price = f" @ {decimal(terms.price, places)}"
    return f"order {order.number}, {'a quote to ' * terms.quote}{terms.side}{quantity} {instrument.symbol}{price}"


def total(quantity: int, filled: int) -> str:
    return f"{spaced(quantity)} total, {spaced(filled)} filled, {spaced(max(quantity - filled, 0))} working"


def ordinal(number: int) -> str:
    suffix = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{suffix}"
