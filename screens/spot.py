"""What a ladder needs to know about a spot market, which may have no book yet and whose offers are certificates."""

from collections.abc import Iterator
from datetime import date
from itertools import product as combinations
from typing import NamedTuple

from protocol.desk.dealing import Dealing
from protocol.desk.desk import Desk
from protocol.desk.market import Market
from protocol.desk.silos import claims
from protocol.model.basis import Basis, basis_of
from protocol.model.book import Book, Lag
from protocol.model.certificates import Status
from protocol.model.events import Certificate
from protocol.model.firm import Part


class Offerable(NamedTuple):
    certificate: Certificate
    left: int
    """Contracts."""


def book_of(dealing: Dealing, key: str, shown: Book | None = None) -> Book:
    """Until a spot market's first order, an empty book stands in, which is as sound as its future's."""
    market = dealing.desk.market
    if key in market.books:
        return market.books[key]
    book, instrument = shown or Book(0, Lag()), market[key]
    future, firm = next(map(market.books.get, instrument.legs), None), market.firms.get(instrument.gateway)
    book.trusted = bool(future and not future.stale and firm and Part.SPOT not in firm.withheld)
    if future and book.session is not future.phase:
        book.session = future.phase
        book.touch()
    return book


def held_at(desk: Desk, key: str) -> list[Certificate]:
    """Those that are still in our hands, with the storage that runs out first at the front."""
    where = basis_of(key)
    held = [
        each
        for (_, product), certificates in desk.store.held.items()
        if product == where.product
        for each in certificates.values()
        if each.particulars.silo == where.silo and not each.is_lodged and claims.basis_of(each).code == where.code
    ]
    return sorted(held, key=lambda each: (each.particulars.paid or date.min, each.particulars.number))


def offerable(desk: Desk, key: str) -> list[Offerable]:
    taken, fills = claims.claims(desk).keys() | desk.store.reserved.keys(), claims.sold(desk)
    return [
        Offerable(each, left)
        for each in held_at(desk, key)
        if each.status is Status.VERIFIED and each.particulars.number not in taken and not claims.unfit(desk, each)
        if (left := claims.available(desk, each, fills))
    ]


def every_market(market: Market, day: date) -> Iterator[tuple[str, str]]:
    """Each key at which one could bid, with the words by which to find it."""
    for gateway, firm in market.firms.items():
        for product, grades in firm.granary.grades.items() if firm.granary else ():
            granary, future = firm.granary, market.front(gateway, product)
            if granary and future:
                silos = [each for each in granary.silos.values() if granary.accreditation(each.code, product, day)]
                for silo, grade, origin in combinations(silos, grades, granary.origins.get(product, ())):
                    where = Basis(product, silo.code, grade, origin)
                    yield where.key(gateway), f"{where.code} {future.name} {silo.name} spot"


def in_words(key: str) -> str:
    """As the order line names it, whether or not it is listed."""
    where = basis_of(key)
    return f'{where.product} silo="{where.silo}" grade="{where.grade}" origin="{where.origin}"'
