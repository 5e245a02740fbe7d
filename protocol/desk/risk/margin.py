"""Each account's estimated initial margin, and what an order would do to it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from protocol.desk import wishes as w
from protocol.desk.dealer import Dealer
from protocol.desk.dealing import MarginChange
from protocol.desk.desk import Desk
from protocol.desk.market import Market
from protocol.desk.risk.exposure import legs
from protocol.desk.risk.scanning import Group, Holding, groups_of
from protocol.model.instrument import Kind, gateway_of
from protocol.model.margin import Requirement
from protocol.model.price import SCALE, Amount, divide
from protocol.model.terms import Terms

_MARGINED = (Kind.FUTURE, Kind.CALL, Kind.PUT)


class Estimate(NamedTuple):
    gateway: str
    account: str
    groups: list[Group]
    uncovered: list[str]
    """The symbols of positions that are left out, since nothing says what they need."""

    @property
    def margin(self) -> Amount | None:
        return sum(group.margin for group in self.groups) if self.groups or not self.uncovered else None


def requirement(market: Market, key: str) -> Requirement | None:
    firm = market.firms.get(gateway_of(key))
    return firm.requirements.get(key) if firm else market.almanac.requirement(market[key])


def estimates(desk: Desk) -> list[Estimate]:
    return list(each_estimate(desk))


def each_estimate(desk: Desk) -> Iterator[Estimate]:
    """Markets are margined apart, and so are accounts. Each is worked out as it is taken."""
    held: defaultdict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for (account, key), position in desk.blotter.positions.items():
        if position.quantity and desk.market[key].kind in _MARGINED:
            held[gateway_of(key), account][key] = position.quantity
    return (_estimate(desk.market, *owner, held[owner]) for owner in sorted(held))


def change(dealer: Dealer, wish: w.Wish) -> MarginChange | None:
    """Were all of an order to fill, or the dearer side of a quote. Other working orders are not counted."""
    desk = dealer.desk
    match wish:
        case w.Place(terms):
            trades = [(terms, terms.quantity)]
        case w.Quote():
            trades = [(terms, terms.quantity) for terms in wish]
        case w.Amend(number) if number in desk.blotter.orders and not dealer.amended(wish).held:
            terms = dealer.amended(wish)
            trades = [(terms, terms.quantity - desk.blotter.orders[number].filled)]
        case _:
            return None
    changes = [_change(desk, *trade) for trade in trades]
    return None if None in changes else max(filter(None, changes), key=lambda each: each.after)


def _change(desk: Desk, terms: Terms, quantity: int) -> MarginChange | None:
    market, instrument = desk.market, desk.market[terms.instrument]
    moved = {key: side.sign * quantity for key, side in legs(terms, instrument)}
    needs = {key: requirement(market, key) for key in moved}
    if None in needs.values():
        return None
    if option := needs.get(instrument.hedges):
        moved |= dict.fromkeys(instrument.legs, -divide(moved[instrument.hedges] * option.delta, SCALE))
    held = Counter(
        {
            key: position.quantity
            for (account, key), position in desk.blotter.positions.items()
            if account == terms.account and gateway_of(key) == instrument.gateway
        }
    )
    before = _estimate(market, instrument.gateway, terms.account, held)
    held.update(moved)
    after = _estimate(market, instrument.gateway, terms.account, held)
    return MarginChange(before.margin or 0, after.margin or 0, len(after.uncovered))


def _estimate(market: Market, gateway: str, account: str, held: dict[str, int]) -> Estimate:
    needs = {key: requirement(market, key) for key, quantity in held.items() if quantity}
    groups = groups_of(Holding(held[key], need) for key, need in needs.items() if need)
    return Estimate(gateway, account, groups, sorted(market[key].symbol for key, need in needs.items() if not need))
