"""The register's rows: certificates searched, grouped and totalled, a slice at a time."""

from collections.abc import Callable, Collection, Iterator
from operator import attrgetter

from msgspec import Struct

from protocol.desk.desk import Desk
from protocol.desk.silos import cover
from protocol.desk.silos.words import searchable, sought
from protocol.model.certificates import Status
from protocol.model.events import Certificate
from screens.listing import SLICE
from screens.silos.columns import weight


class Held(Struct, eq=False, gc=False):
    """One for as long as its certificate lasts, so that the selection and the marks follow it."""

    certificate: Certificate
    number: int = 0
    tons: int = 0
    verified: int = 0
    """Its tons, if it is verified and on no notice."""
    storage: str = ""
    holder: tuple[str, str] = ("", "")
    words: str = ""


class Group(Struct, eq=False):
    name: str
    members: list[Held] = []
    tons: int = 0
    verified: int = 0
    lapsed: int = 0
    lapsing: int = 0
    holders: set[tuple[str, str]] = set()
    """The accounts and products whose short positions its certificates could meet."""

    def take(self, members: list[Held]) -> None:
        storage = [each.storage for each in members if each.storage]
        self.members += members
        self.tons += sum([each.tons for each in members])
        self.verified += sum([each.verified for each in members])
        self.lapsed += storage.count("lapsed")
        self.lapsing += storage.count("lapsing")
        self.holders |= {each.holder for each in members if each.certificate.status is not Status.DELIVERED}


GROUPINGS: dict[str, Callable[[Held], str]] = {
    "commodity": attrgetter("certificate.particulars.product"),
    "silo": attrgetter("certificate.particulars.silo"),
    "owner": attrgetter("certificate.particulars.owner"),
    "grade": attrgetter("certificate.particulars.grade"),
    "origin": attrgetter("certificate.particulars.origin"),
    "client": attrgetter("certificate.particulars.account"),
    "status": attrgetter("certificate.status"),
}


class Stock:
    def __init__(self, desk: Desk) -> None:
        self.every: list[Held] = []
        """By number."""
        self._desk = desk
        self._by_id: dict[str, Held] = {}
        self._day = desk.day

    def gather(self) -> Iterator[None]:
        """Brings `every` up to date, yielding whenever a frame's work has been done."""
        desk = self._desk
        certificates, before, now = list(desk.store.certificates.values()), self._by_id, {}
        if self._day != desk.day:
            before, self._day = {}, desk.day
        work = 0
        for certificate in certificates:
            held = now[certificate.id] = before.get(certificate.id) or Held(certificate)
            if held.certificate is not certificate or not held.words:
                self._describe(held, certificate)
                work += 10
            work += 1
            if work > 4 * SLICE:
                work = 0
                yield None
        self._by_id, self.every = now, sorted(now.values(), key=attrgetter("number"))

    def grouped(self, search: str, grouping: str) -> Iterator[tuple[Group, list[Group]] | None]:
        """Yields None after each slice that leaves more to do, and then the whole and its groups."""
        words = sought(search)
        whole, groups, name_of = Group(""), dict[str, Group](), GROUPINGS[grouping]
        for start in range(0, len(self.every), 2 * SLICE):
            if start:
                yield None
            kept, parts = self.every[start : start + 2 * SLICE], dict[str, list[Held]]()
            for word in words:
                kept = [each for each in kept if word in each.words]
            for each in kept:
                parts.setdefault(name_of(each), []).append(each)
            for name, members in parts.items():
                groups.setdefault(name, Group(name)).take(members)
            whole.take(kept)
        yield whole, [groups[name] for name in sorted(groups)]

    def _describe(self, held: Held, certificate: Certificate) -> None:
        given, status = certificate.particulars, certificate.status
        held.certificate, held.number, held.holder = certificate, given.number, (given.account, given.product)
        held.tons, held.storage = weight(self._desk, certificate), cover.storage(self._desk, certificate)
        held.verified = held.tons * (status is Status.VERIFIED and not certificate.on_notice)
        held.words = searchable(
            f"{given.number} {self._desk.market[given.instrument].symbol} {given.product} {given.account} "
            f"{given.owner} {given.silo} {given.grade} {given.origin} {held.storage} {status}"
        )


def shorts(desk: Desk) -> dict[tuple[str, str], int]:
    """Tons, times `SCALE`, by account and product."""
    tons: dict[tuple[str, str], int] = {}
    for account, future, quantity in cover.positions(desk):
        holder = (account, future.underlying)
        tons[holder] = tons.get(holder, 0) + max(-quantity, 0) * future.multiplier
    return tons


def short_of(holders: Collection[tuple[str, str]], tons: dict[tuple[str, str], int]) -> int:
    return sum(short for holder, short in tons.items() if holder in holders)
