"""How much of each limit is used, measured as the rules measure it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from protocol.desk.desk import Desk
from protocol.desk.limits import SCALED, Limit
from protocol.desk.risk.exposure import legs
from protocol.desk.rules import Proposal, is_banded_in_ticks
from protocol.model.price import SCALE, decimal, divide, rounded
from protocol.model.terms import Side


class Use(NamedTuple):
    limit: Limit
    used: int = 0
    """In the limit's own unit, and so times `SCALE` for rand and percent."""
    by: str = ""
    """The order or the position that comes nearest to it."""

    @property
    def percent(self) -> int | None:
        return self.used * 100 // self.limit.value if self.limit.value else None

    def written(self, figure: int) -> str:
        return decimal(rounded(figure, 2)) if self.limit.name in SCALED else str(figure)


def uses(desk: Desk, now: datetime) -> list[Use]:
    """A limit on one order is measured on the working order that comes nearest to it."""
    return nearest(desk, measures(desk, now))


def measures(desk: Desk, now: datetime) -> Iterator[Use]:
    """Every order and position against its limits. The desk may change between one and the next."""
    yield from _of_orders(desk, now)
    yield from _of_positions(desk)
    yield from _of_scopes(desk, now)


def nearest(desk: Desk, measured: Iterable[Use]) -> list[Use]:
    found = {limit: Use(limit) for limit in desk.limits.all()}
    for use in measured:
        if use.used > found[use.limit].used:
            found[use.limit] = use
    return list(found.values())


def _of_orders(desk: Desk, now: datetime) -> Iterator[Use]:
    for order in list(desk.blotter.live.values()):
        instrument, reference = desk.market[order.terms.instrument], desk.market.reference(order.terms.instrument)
        proposal = Proposal(desk, order.terms, instrument, now, order)
        figures = {"max_order_quantity": order.terms.quantity, "max_order_value": proposal.value or 0}
        if reference and proposal.prices:
            furthest = max(proposal.prices, key=lambda price: abs(price - reference.price))
            if is_banded_in_ticks(instrument, reference.price):
                figures["price_band_ticks"] = abs(furthest - reference.price) // instrument.tick
            else:
                figures["price_band_percent"] = divide(abs(furthest - reference.price) * 100 * SCALE, reference.price)
        for name, figure in figures.items():
            if limit := desk.limits.narrowest(name, instrument):
                yield Use(limit, figure, f"order {order.number}, {instrument.symbol}")


def _of_positions(desk: Desk) -> Iterator[Use]:
    """As `exposure` counts, but in one pass for all. The account "" is the desk."""
    if all(limit.name != "max_position" for limit in desk.limits.all()):
        return
    market, automatic = desk.market, desk.auto_quotes
    held, working = Counter[tuple[str, str]](), Counter[tuple[str, str, Side]]()
    for (account, key), position in desk.blotter.positions.items():
        if position.quantity:
            for owner in {account, ""}:
                held[owner, key] += position.quantity
    committed = [(terms, terms.quantity) for terms in desk.rfqs.commitments()]
    for order in desk.blotter.live.values():
        committed.append((order.terms, 0 if automatic.is_in_force(automatic.start_of(order)) else order.most_to_trade))
    for terms, quantity in committed:
        for key, side in legs(terms, market[terms.instrument]):
            for owner in {terms.account, ""}:
                working[owner, key, side] += quantity
    for account, key in sorted({*held, *(each[:2] for each in working)}, key=lambda pair: (not pair[0], pair)):
        if limit := desk.limits.narrowest("max_position", market[key]):
            for side, stance in zip(Side, ("long", "short"), strict=True):
                to_come = working[account, key, side] + automatic.may_yet_deal(key, side, account or None)
                by = f"{account or 'the desk'} {stance} {market[key].symbol}"
                yield Use(limit, held[account, key] * side.sign + to_come, by)


def _of_scopes(desk: Desk, now: datetime) -> Iterator[Use]:
    since = now - timedelta(minutes=1)
    for limit in desk.limits.all():
        if limit.name == "max_daily_loss":
            yield Use(limit, -desk.profit(limit.scope.holds))
        elif limit.name == "max_orders_a_minute":
            yield Use(limit, sum(at > since and limit.scope.holds(desk.market[key]) for at, key in desk.recent))
