"""The rows of `show` and `export` for certificates, cover, tenders, deliveries and the spot market."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import Any, TypeAlias

from protocol.desk.desk import Desk
from protocol.desk.silos import claims, cover, words
from protocol.desk.silos.store import Tender
from protocol.desk.wishes import InputError
from protocol.model import events as e
from protocol.model.basis import Basis, basis_of
from protocol.model.day import iso
from protocol.model.granary import Discounts, Granary
from protocol.model.instrument import Kind, gateway_of
from protocol.model.price import decimal, to_cents
from protocol.model.terms import Side
from protocol.model.text import plural

Row: TypeAlias = dict[str, Any]


def _day(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _granaries(desk: Desk) -> Iterator[tuple[str, Granary]]:
    return ((gateway, firm.granary) for gateway, firm in desk.market.firms.items() if firm.granary)


def _where(basis: Basis) -> Row:
    return {"symbol": basis.code, **basis._asdict()}


def _discounts(discounts: Discounts) -> Row:
    return {name: decimal(value) for name, value in zip(_DISCOUNTS, discounts, strict=True)}


_DISCOUNTS = ("storage_discount", "location_discount", "grade_discount", "origin_discount", "vat")


def certificates(desk: Desk) -> Iterator[Row]:
    taken = claims.claims(desk)
    for each in sorted(desk.store.certificates.values(), key=lambda each: each.particulars.number):
        given, tender = each.particulars, desk.store.reserved.get(each.particulars.number)
        yield {
            **{name: getattr(given, name) for name in ("account", "owner", "silo", "grade", "origin", "quantity")},
            **{name: _day(getattr(given, name)) for name in ("paid", "issued", "valid")},
            "certificate": given.number,
            "symbol": desk.market[given.instrument].symbol,
            "tons": decimal(given.quantity * each.contract_size) if each.contract_size else None,
            "remaining": each.remaining,
            "status": each.status,
            "depositor": given.depositor or None,
            "paper": given.paper,
            "sub_account": given.sub_account or None,
            "product": given.product,
            "storage": cover.storage(desk, each) or None,
            "claim": f"reserved for tender {tender.made.tender}" if tender else taken.get(given.number),
            "gateway": gateway_of(each.id),
            "certificate_id": each.id.rpartition(" ")[2],
        }


def covers(desk: Desk) -> Iterator[Row]:
    for each in cover.covers(desk):
        yield {
            **each._asdict(),
            "symbol": each.future.symbol,
            "shortfall_tons": decimal(each.shortfall * each.future.multiplier),
            "expiry": _day(each.future.expiry),
            "first_notice": _day(each.notice_days.first),
            "last_notice": _day(each.notice_days.last),
            "flag": each.flag or None,
        }


def tender_rows(desk: Desk, tender: Tender) -> Iterator[Row]:
    made, future = tender.made, desk.market[tender.made.instrument]
    is_known = any(granary.is_known for _, granary in _granaries(desk))
    for given, discount in zip(made.certificates, made.discounts, strict=True):
        value = None if made.price is None else future.in_rand((made.price - discount) * given.quantity)
        is_gone = is_known and given.number in tender.waiting and not desk.store.numbered(given.number)
        yield {
            **{name: getattr(given, name) for name in ("account", "owner", "silo", "grade", "origin", "quantity")},
            "status": tender.state_of(given.number),
            "tender": made.tender,
            "time": iso(tender.time),
            "symbol": future.symbol,
            "contract": future.code,
            "certificate": given.number,
            "tons": decimal(given.quantity * future.multiplier),
            "paid": _day(given.paid),
            "price": None if made.price is None else decimal(made.price),
            "location_discount": decimal(discount),
            "estimated_value": None if value is None else to_cents(value),
            "flag": tender.flag or ("the exchange no longer lists it" if is_gone else None),
            "file": made.file,
        }


def tenders(desk: Desk) -> Iterator[Row]:
    return (row for tender in desk.store.tenders.values() for row in tender_rows(desk, tender))


def basis(desk: Desk) -> list[Row]:
    """Within each product, the best bid first. A book that may be wrong is not ranked, and shows no prices."""
    rows: list[tuple[tuple[object, ...], Row]] = []
    granaries = dict(_granaries(desk))
    for key in (each.key for each in desk.market.listed.of_kind(Kind.SPOT)):
        book = desk.market.books[key]
        where, granary = basis_of(key), granaries[gateway_of(key)]
        silo, terms = granary.silos.get(where.silo), granary.accreditation(where.silo, where.product, desk.day)
        row = {**_where(where), "name": silo and silo.name, "stale": book.stale, "key": key}
        row |= {"last": book.last and decimal(book.last.price), "discount": terms and decimal(terms.discount)}
        bid, offer = (None if book.stale else next(iter(book.depth(side, 1)), None) for side in Side)
        for name, level in (("bid", bid), ("offer", offer)):
            row |= {name: level and decimal(level.price), f"{name}_quantity": level and level.quantity}
        best = (0, -bid.price) if bid else (1, offer.price) if offer else (2, 0)
        rows.append(((where.product, best, where), row))
    ranked = [row for _, row in sorted(rows, key=lambda each: each[0])]
    for before, row in pairwise([{"product": "", "rank": 0}, *ranked]):
        first = before["product"] != row["product"]
        row["rank"] = None if row["bid"] is None else 1 if first else before["rank"] + 1
    return ranked


def silos(desk: Desk) -> Iterator[Row]:
    for _, granary in _granaries(desk):
        for silo in granary.silos.values():
            owner = granary.owners.get(silo.owner)
            products = [each for each in granary.grades if granary.accreditation(silo.code, each, desk.day)]
            numbers = {"first_number": owner and owner.first, "last_number": owner and owner.last}
            yield {"silo": silo.code, "name": silo.name, "owner": silo.owner, "products": " ".join(products), **numbers}


def notices(desk: Desk) -> Iterator[Row]:
    for _, granary in _granaries(desk):
        for each in sorted(granary.notices, key=lambda each: (each.noticed or date.min, each.reference), reverse=True):
            yield {
                **each._asdict(),
                **_discounts(each.discounts),
                **{name: _day(getattr(each, name)) for name in ("noticed", "delivery", "expiry", "paid")},
                **{name: decimal(getattr(each, name)) for name in ("total_discount", "closing_price", "premium")},
                "kind": "allocation" if each.is_allocation else "delivery",
                "silo": each.silo_name,
            }


def makeups(desk: Desk) -> Iterator[Row]:
    for _, granary in _granaries(desk):
        for each in granary.makeups:
            yield {**each._asdict(), "day": _day(each.day), "sub_account": each.sub_account or None}


def exchanges(desk: Desk) -> Iterator[Row]:
    for _, granary in _granaries(desk):
        for each in granary.exchanges:
            named = {"symbol": desk.market[each.instrument].symbol, "sub_account": each.sub_account or None}
            yield {**each._asdict(), **named, "day": _day(each.day)}


def deliveries(desk: Desk) -> Iterator[Row]:
    for _, granary in _granaries(desk):
        for each in granary.deliveries:
            figures = {
                name: decimal(getattr(each, name)) for name in ("premium", "closing_price", "total_premium", "fee")
            }
            yield {
                **each._asdict(),
                **_where(each.basis),
                **_discounts(each.discounts),
                **figures,
                "day": _day(each.day),
            }


def silo_positions(desk: Desk) -> Iterator[Row]:
    return ({**each._asdict(), **_where(each.basis)} for _, granary in _granaries(desk) for each in granary.positions)


def history(desk: Desk, number: int) -> list[Row]:
    """What the exchange records of it, and then today's changes and orders in turn. Raises InputError."""
    recorded, today = list(_recorded(desk, number)), []
    versions = desk.store.versions.get(number, [])
    for place, (at, now) in enumerate(versions):
        today.append((at, _change(versions[place - 1][1] if place else None, now)))
    for order in desk.blotter.orders.values():
        if order.terms.certificate == number:
            premium = decimal(order.terms.price or 0)
            today.append(
                (order.time, f"Order {order.number} offered it @ {premium}: {order.state}, {order.filled} sold")
            )
    for tender in desk.store.tenders.values():
        if any(each.number == number for each in tender.made.certificates):
            today.append((tender.time, f"Listed in tender {tender.made.tender}: {tender.state_of(number)}"))
    if not recorded and not today:
        raise InputError(f"There is no certificate {number}. `show certificates` lists them.")
    timed = [(iso(at), what) for at, what in sorted(today, key=lambda each: each[0])]
    return [{"certificate": number, "time": time, "what": what} for time, what in (*recorded, *timed)]


def _recorded(desk: Desk, number: int) -> Iterator[tuple[str | None, str]]:
    for _, granary in _granaries(desk):
        for split in granary.divisions:
            if number in (split.certificate, split.new_certificate):
                part = f"{split.new_quantity} of its {plural(split.quantity, 'contract')}"
                yield None, f"Certificate {split.certificate} was split: {part} became {split.new_certificate}"
        for notice in granary.notices:
            if notice.certificate == number:
                how = "Allocated to" if notice.is_allocation else "Given notice of by"
                yield _day(notice.noticed), f"{how} {notice.account}, on notice {notice.reference}"
        for delivery in granary.deliveries:
            if delivery.certificate == number:
                what = f"{delivery.side} {delivery.quantity} @ {decimal(delivery.premium)} for {delivery.account}"
                yield _day(delivery.day), f"Settled in the delivery run: {what}"


def _change(before: e.Certificate | None, now: e.Certificate) -> str:
    if now.gone:
        return "Deleted"
    if before is None or before.gone:
        return f"First seen today: {words.certificate(now.particulars)}, {now.status}"
    changes = [words.differences(before.particulars, now.particulars)]
    changes += [f"{now.remaining} remaining"] * (now.remaining != before.remaining)
    changes += [f"now {now.status}"] * (now.status != before.status)
    return "Changed: " + (", ".join(filter(None, changes)) or "put on a notice")
