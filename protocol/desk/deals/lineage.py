"""A deal's past and what became of it, from the exchange's own history of deals."""

from collections.abc import Callable, Iterable

from protocol.desk.deals.register import Booked
from protocol.desk.desk import Desk
from protocol.desk.wishes import InputError
from protocol.model import events as e
from protocol.model import origins
from protocol.model import tasks as t
from protocol.model.basis import is_spot
from protocol.model.firm import History, Part, Version
from protocol.model.price import Price


def lineage(desk: Desk, deal: Booked) -> list[Version]:
    """Every version of the deals that it came from, of itself, and of those that came from it. Raises InputError."""
    firm, row = desk.market.firms.get(deal.gateway), deal.row
    if firm is None:
        raise InputError(f"Deal {deal.number} is a fill on {deal.gateway}, where deals are never split or assigned.")
    if is_spot(row.instrument):
        see = f" See: certificate history {row.certificate}" * bool(row.certificate)
        raise InputError(f"The exchange keeps no history of spot deals.{see}")
    if not firm.is_known or Part.HISTORY in firm.withheld:
        cause = firm.withheld.get(Part.HISTORY, "the gateway is not ready")
        raise InputError(f"The exchange has not given the history of deals: {cause}.")
    history = firm.history
    if row.cfd:
        # A CFD's history names no parent, so all that share its exchange reference stand in.
        related = [each.row.id for each in desk.register.kin[row.exchange_reference] if each.row.cfd]
    else:
        related = _reach(row.id, lambda each: _parents(history, each))
        related += _reach(row.id, lambda each: history.children.get(each, ()))
    return sorted({version for each in related for version in history.versions.get(each, ())})


def family(desk: Desk, deal: Booked) -> list[Booked]:
    """The rows that one booking has become, by splits and corrections."""
    reference = deal.row.exchange_reference
    kin = desk.register.kin[reference] if reference else [deal]
    return [each for each in kin if each.row.instrument == deal.row.instrument]


def future_price(desk: Desk, deal: Booked, task: t.Task) -> Price | None:
    """What a task must give as its option's future price (NUTRON 7.4.5): zero if it needs none, None if none is known.

    A deal's row has none, so it is the one that the trade was reported with, or else the future's mark.
    """
    option = desk.market[deal.row.instrument]
    if not (option.is_option and isinstance(task, t.GiveUp | t.Correct | t.Void)):
        return 0
    for each in family(desk, deal):
        tried = desk.plans.tries.get((each.first or each.row).reference)
        given = [tried[2].task.future_price] if tried and isinstance(tried[2].task, t.Report | t.Edit) else []
        given += [leg.row.future_price for leg in desk.register.legs.values() if leg.booked_as == each.number]
        if own := next(filter(None, given), None):
            return own
    return next(filter(None, map(desk.market.mark, option.legs)), None)


def other_side(desk: Desk, deal: Booked) -> list[Booked]:
    """What stands of the opposite deal, where a trade was reported between two of our own accounts."""
    side = deal.row.side
    reported = [each.first for each in family(desk, deal) if each.first and each.first.origin in origins.REPORTED]
    opposites = [
        each
        for each in desk.register.by_id.values()
        if each.first and any(row.side is side and _are_one_trade(desk, row, each.first) for row in reported)
    ]
    heirs = (heir for each in opposites for heir in family(desk, each))
    return list(dict.fromkeys(heir for heir in heirs if heir.stands and heir.row.side is not side))


def _are_one_trade(desk: Desk, one: e.Deal, other: e.Deal) -> bool:
    """No field joins the two. Another terminal's reference may be blank or used again, so its time must agree too."""
    terms = [(row.instrument, row.price, row.origin, row.reference) for row in (one, other)]
    is_at_once = one.reference in desk.plans.tries or one.time == other.time
    return terms[0] == terms[1] and is_at_once and one.side is not other.side and one.account != other.account


def _parents(history: History, deal: str) -> Iterable[str]:
    return (version.parent for version in history.versions.get(deal, ()) if version.parent)


def _reach(start: str, neighbours: Callable[[str], Iterable[str]]) -> list[str]:
    reached, seen = [start], {start}
    for each in reached:
        for neighbour in neighbours(each):
            if neighbour not in seen:
                seen.add(neighbour)
                reached.append(neighbour)
    return reached
