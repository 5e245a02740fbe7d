"""Delivery cover: each position in a future that is settled in grain, against the certificates that could meet it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from protocol.desk.desk import Desk
from protocol.desk.silos import claims
from protocol.desk.silos.store import NoticeDays, Tender
from protocol.model import events as e
from protocol.model.certificates import Status
from protocol.model.instrument import Instrument, Kind, Unit
from protocol.model.text import plural


class Cover(NamedTuple):
    """In contracts. A long position needs no certificates, and has none counted."""

    account: str
    future: Instrument
    position: int
    ready: int
    """On a delivery notice already."""
    tendered: int
    deliverable: int
    offered: int
    """Deliverable but for being on offer. They do not count as cover."""
    shortfall: int
    notice_days: NoticeDays
    flag: str

    @property
    def uncovered(self) -> int:
        """What is short and on no notice or tender."""
        return max(-self.position - self.ready - self.tendered, 0)


def is_physical(instrument: Instrument) -> bool:
    return (instrument.kind, instrument.unit) == (Kind.FUTURE, Unit.RAND_A_TON)


def positions(desk: Desk) -> Iterator[tuple[str, Instrument, int]]:
    for (account, key), position in desk.blotter.positions.items():
        future = desk.market[key]
        if position.quantity and is_physical(future):
            yield account, future, position.quantity


def flag(desk: Desk, future: Instrument) -> str:
    """Empty until the contract nears its expiry month, or its first notice day if that is sooner."""
    calendar, today = desk.store.calendar, desk.day
    if future.expiry is None:
        return ""
    first, last = calendar.notices.get(future.symbol, NoticeDays())
    month = future.expiry.replace(day=1)
    if today < min(first or month, month) - timedelta(calendar.warn_days):
        return ""
    if last and today > last:
        return "past the last notice day"
    if first and today < first:
        return f"first notice {_in_days(first, today)}"
    if last:
        return f"last notice {_in_days(last, today)}"
    return f"expiry month {_in_days(month, today)}" if today < month else f"expires {_in_days(future.expiry, today)}"


def storage(desk: Desk, certificate: e.Certificate) -> str:
    """`lapsed` or `lapsing`, for one that has not yet left our hands."""
    paid = certificate.particulars.paid
    if paid is None or certificate.is_lodged or (paid - desk.day).days > desk.store.calendar.storage_days:
        return ""
    return "lapsed" if paid < desk.day else "lapsing"


def covers(desk: Desk) -> list[Cover]:
    """A certificate serves any month of its product, so it is counted against the nearest short that needs it."""
    months: defaultdict[tuple[str, str], list[tuple[Instrument, int]]] = defaultdict(list)
    for account, future, quantity in positions(desk):
        months[account, future.underlying].append((future, quantity))
    return [cover for holder in sorted(months) for cover in _covers(desk, *holder, months[holder])]


def excesses(desk: Desk) -> Iterator[tuple[Tender, str]]:
    """Each tender that is not lodged, and why it is for more than is short, if it is. The earlier has first call."""
    shorts = {(each.account, each.future.key): each for each in covers(desk) if each.position < 0}
    room = {key: max(-each.position - each.ready, 0) for key, each in shorts.items()}
    for tender in (each for each in desk.store.tenders.values() if each.waiting):
        made = tender.made
        key = made.certificates[0].account, made.instrument
        contracts = sum(each.quantity for each in made.certificates if each.number in tender.waiting)
        if key not in shorts:
            yield tender, "its short has since been closed"
        elif contracts > room[key]:
            yield (
                tender,
                f"it would deliver {plural(contracts, 'contract')}, and the short has {room[key]} left to meet",
            )
        else:
            room[key] -= contracts
            yield tender, ""


def free(desk: Desk, account: str, product: str) -> list[e.Certificate]:
    """Those that could be tendered now, with the storage that runs out first at the front."""
    taken = claims.claims(desk).keys() | desk.store.reserved.keys() | claims.planned(desk).keys()
    fills = claims.sold(desk)
    fit = [
        each
        for each in desk.store.held.get((account, product), {}).values()
        if each.particulars.number not in taken
        and claims.available(desk, each, fills) == each.particulars.quantity
        and not claims.unfit(desk, each)
    ]
    return sorted(fit, key=lambda each: (each.particulars.paid or date.min, each.particulars.number))


def choose(certificates: Sequence[e.Certificate], most: int) -> list[e.Certificate]:
    """Whole certificates that come as near as can be to `most` without passing it, taking the earlier by preference."""
    within = (2 << most) - 1
    # Bit n of `sums[place]` says whether some of the certificates from that place on come to n.
    sums = [1]
    for each in reversed(certificates):
        size = each.particulars.quantity
        sums.append((sums[-1] | sums[-1] << size) & within if 0 < size <= most else sums[-1])
    sums.reverse()
    chosen, left = [], sums[0].bit_length() - 1
    for each, rest in zip(certificates, sums[1:], strict=True):
        if 0 < each.particulars.quantity <= left and rest >> (left - each.particulars.quantity) & 1:
            chosen.append(each)
            left -= each.particulars.quantity
    return chosen


def _covers(desk: Desk, account: str, product: str, months: list[tuple[Instrument, int]]) -> Iterator[Cover]:
    pool = _pool(desk, account, product) if any(quantity < 0 for _, quantity in months) else Counter[str]()
    months = sorted(months, key=lambda each: each[0].expiry or date.max)
    last_short = next((future for future, quantity in reversed(months) if quantity < 0), None)
    for future, quantity in months:
        need, parts = max(-quantity, 0), {}
        for name in ("ready", future.key, "free", "offered"):
            # The furthest short shows whatever is to spare.
            parts[name] = pool[name] if future is last_short or name == future.key else min(pool[name], need)
            pool[name] -= parts[name]
            need -= min(parts[name], need) * (name != "offered")
        ready, tendered, deliverable, offered = parts.values()
        days = desk.store.calendar.notices.get(future.symbol, NoticeDays())
        yield Cover(account, future, quantity, ready, tendered, deliverable, offered, need, days, flag(desk, future))


def _pool(desk: Desk, account: str, product: str) -> Counter[str]:
    """Contracts that are `ready`, `free`, `offered`, or tendered for a future, under its key."""
    pool, taken, fills = Counter[str](), claims.claims(desk), claims.sold(desk)
    for each in desk.store.held.get((account, product), {}).values():
        number = each.particulars.number
        if each.is_lodged:
            pool["ready"] += each.particulars.quantity * (each.status is not Status.DELIVERED)
        elif claims.unfit(desk, each):
            pass
        elif tender := desk.store.reserved.get(number):
            pool[tender.made.instrument] += claims.available(desk, each, fills)
        else:
            pool["offered" if number in taken else "free"] += claims.available(desk, each, fills)
    return pool


def _in_days(day: date, today: date) -> str:
    days = (day - today).days
    return "today" if days <= 0 else "tomorrow" if days == 1 else f"in {days} days"
