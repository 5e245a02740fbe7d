"""The daily files as rows for `show`, and as the words that a share is found by."""

from collections.abc import Iterable, Iterator
from typing import Any

from protocol.desk.desk import Desk
from protocol.model.almanac import Almanac, Fixing, Period, Warrant
from protocol.model.instrument import Instrument
from protocol.model.price import Amount, decimal, to_cents

FIXING_COLUMNS = "name value kind day"
STATISTICS_COLUMNS = "period name deals contracts value open_interest premium delta_value margin"


def warrant_in_words(warrant: Warrant) -> str:
    """`American call warrant on NPN, strike 360000, expires 2027-06-01, ratio 100:1`"""
    prices = (("strike", warrant.strike), ("barrier", warrant.barrier), ("stop loss", warrant.stop_loss))
    parts = [
        f"{warrant.style} warrant{f' on {warrant.underlying}' * bool(warrant.underlying)}".strip(),
        *(f"{name} {decimal(price)}" for name, price in prices if price is not None),
        f"expires {warrant.expiry}" * bool(warrant.expiry),
        f"ratio {warrant.cover_ratio}" * bool(warrant.cover_ratio),
    ]
    return ", ".join(filter(None, parts))


def about(almanac: Almanac, instrument: Instrument) -> str:
    """A warrant's terms, with the name of the index that it is on, or else a share's sectors."""
    facts = almanac.share(instrument)
    if facts.warrant is None:
        return ", ".join(facts.sectors)
    on = (index for index in almanac.indices if index.code == facts.warrant.underlying)
    return ", ".join([warrant_in_words(facts.warrant), *(index.name or index.short_name for index in on)])


def of_instrument(desk: Desk, instrument: Instrument) -> dict[str, Any]:
    almanac = desk.market.almanac
    share, contract = almanac.share(instrument), almanac.contract(instrument)
    return {
        "lot": instrument.lot,
        "minimum": share.rules.least,
        "maximum": share.rules.most,
        "sector": ", ".join(share.sectors) or None,
        "markers": " ".join(each.code for each in share.markers_on(desk.day)) or None,
        "terms": about(almanac, instrument) if share.warrant else None,
        "settlement": decimal(contract.settlement) if contract and contract.settlement is not None else None,
        "volatility": decimal(contract.volatility) if contract and contract.volatility is not None else None,
        "open_interest": contract.open_interest if contract else None,
    }


def files(desk: Desk) -> Iterator[dict[str, Any]]:
    almanac = desk.market.almanac
    for name, count in almanac.contents.items():
        dated = {"day": str(almanac.day), "current": almanac.is_current(desk.day)}
        yield {"file": name, "about": almanac.about.get(name), "rows": count, **dated}


def indices(desk: Desk) -> list[dict[str, Any]]:
    return [index._asdict() for index in desk.market.almanac.indices]


def fixings(published: Iterable[Fixing]) -> list[dict[str, Any]]:
    return [each._asdict() | {"value": decimal(each.value), "day": each.day.isoformat()} for each in published]


def statistics(desk: Desk) -> Iterator[dict[str, Any]]:
    almanac = desk.market.almanac
    for period, turnovers in ((Period.DAY, almanac.totals()), *((each, almanac.statistics(each)) for each in Period)):
        for each in turnovers:
            amounts = {name: in_rand(getattr(each, name)) for name in ("value", "premium", "delta_value", "margin")}
            yield {"period": period, **each._asdict(), **amounts}


def in_rand(amount: Amount | None) -> str | None:
    return None if amount is None else to_cents(amount)
