"""Initial margin for contracts that offset each other, by the method in docs/risk.md."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from protocol.model.margin import Requirement
from protocol.model.price import SCALE, Amount


class Holding(NamedTuple):
    quantity: int
    requirement: Requirement

    @property
    def gains(self) -> tuple[Amount, ...]:
        """A future with no risk array has two scenarios: a fall and a rise of its fixed margin."""
        fixed = self.requirement.fixed or 0
        return tuple(self.quantity * gain for gain in self.requirement.scenarios or (-fixed, fixed))


class Group(NamedTuple):
    name: str
    gains: tuple[Amount, ...]
    """In each scenario. A loss is negative."""
    outright: Amount
    """What the expiries would need if each stood alone."""
    spread_charge: Amount
    margin: Amount
    has_array: bool

    @property
    def offset(self) -> Amount:
        return self.outright - self.margin


class _Expiry(NamedTuple):
    gains: tuple[Amount, ...]
    delta: int
    """Times the contracts' size."""
    spread: Fraction | None
    """For each unit of size."""


def groups_of(holdings: Iterable[Holding]) -> list[Group]:
    """Arrays of different lengths cannot be added, so they are not offset."""
    found: defaultdict[tuple[str, int], list[Holding]] = defaultdict(list)
    for holding in holdings:
        found[holding.requirement.group, len(holding.requirement.scenarios)].append(holding)
    return [_group(name, found[name, count], has_array=count > 0) for name, count in sorted(found)]


def _group(name: str, holdings: list[Holding], *, has_array: bool) -> Group:
    by_date: defaultdict[date | None, list[Holding]] = defaultdict(list)
    for holding in holdings:
        by_date[holding.requirement.expiry].append(holding)
    expiries = [_expiry(each) for each in by_date.values()]
    offsetting = [each for each in expiries if each.spread is not None]
    alone = sum(_worst_loss(each.gains) for each in expiries if each.spread is None)
    outright = sum(_worst_loss(each.gains) for each in expiries)
    charge = _spread_charge(offsetting)
    together = alone + _worst_loss(_added(each.gains for each in offsetting)) + charge
    gains = _added(each.gains for each in expiries)
    return Group(name, gains, outright, charge if together < outright else 0, min(outright, together), has_array)


def _expiry(holdings: list[Holding]) -> _Expiry:
    spreads = {(each.requirement.spread, each.requirement.size) for each in holdings}
    rates = [Fraction(spread, size) for spread, size in spreads if spread is not None]
    return _Expiry(
        _added(each.gains for each in holdings),
        sum(each.quantity * each.requirement.delta * each.requirement.size for each in holdings),
        max(rates) if len(rates) == len(spreads) else None,
    )


def _spread_charge(expiries: list[_Expiry]) -> Amount:
    """Each side's share of the delta that is matched falls on its expiries in proportion."""
    long = sum(each.delta for each in expiries if each.delta > 0)
    short = -sum(each.delta for each in expiries if each.delta < 0)
    matched = min(long, short)
    charges = (
        Fraction(abs(each.delta) * matched * (each.spread or 0), (long if each.delta > 0 else short) * SCALE)
        for each in expiries
        if each.delta
    )
    return round(sum(charges))


def _added(arrays: Iterable[tuple[Amount, ...]]) -> tuple[Amount, ...]:
    return tuple(map(sum, zip(*arrays, strict=True)))


def _worst_loss(gains: tuple[Amount, ...]) -> Amount:
    return max(0, -min(gains, default=0))
