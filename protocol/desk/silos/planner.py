"""Turns an import or a tender into words, objections and the events that would carry it out. It changes nothing."""

from collections.abc import Sequence
from typing import NamedTuple

from protocol.desk import wishes as w
from protocol.desk.dealing import Release, Review
from protocol.desk.desk import Desk
from protocol.desk.silos import checks, claims, cover, words
from protocol.desk.silos.store import NOT_LODGED
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.certificates import Fault, Particulars, Written
from protocol.model.instrument import Instrument
from protocol.model.price import Amount, Price, spaced
from protocol.model.text import plural


class Intake(NamedTuple):
    """What an import would do with each row."""

    new: list[Particulars]
    known: int
    """Those that are at the exchange already, just as the sheet has them."""
    faults: list[Fault]


class Estimate(NamedTuple):
    contracts: int
    tons: int
    price: Price | None
    value: Amount | None
    """At the future's price, less each silo's discount. The other discounts come only with the notice."""


def intake(desk: Desk, wish: w.Import) -> Intake:
    """Raises InputError if no row can be checked."""
    registrar = checks.Registrar(desk, checks.grain_gateway(desk))
    new, known, faults = [], 0, list(wish.faults)
    for row in wish.rows:
        try:
            particulars = registrar.particulars(row)
            if not (there := desk.store.numbered(row.number)):
                registrar.check(t.Certify(t.Action.ADD, particulars))
                new.append(particulars)
            else:
                _check_same(desk, there[0].particulars, particulars, row)
                known += 1
        except w.InputError as error:
            faults.append(Fault(row.row, str(error)))
    return Intake(new, known, sorted(faults))


def _check_same(desk: Desk, old: Particulars, new: Particulars, row: Written) -> None:
    """What a row leaves blank, or a month that it leaves out, is no difference."""
    stated = ["product", "account", "silo", "grade", "origin", "quantity", "issued", "paid"]
    stated += [name for name in ("sub_account", "valid", "paper") if getattr(new, name)]
    stated += ["instrument"] * (row.contract.upper() != new.product)
    stated += ["depositor"] * (new.depositor.upper().split() not in ([], old.depositor.upper().split()))
    if changed := [name for name in stated if getattr(old, name) != getattr(new, name)]:
        shown = [name for name in changed if name != "instrument"]
        months = f"contract from {desk.market[old.instrument].symbol} to {desk.market[new.instrument].symbol}"
        differences = filter(None, (months * ("instrument" in changed), words.differences(old, new, among=shown)))
        line = words.edit_line(new, changed, desk.market[new.instrument].symbol)
        raise w.InputError(
            f"Certificate {row.number} is loaded already, and this would change {', '.join(differences)}. "
            f"An import only adds, so mend the row, or enter `{line}`."
        )


def release_import(desk: Desk, wish: w.Import) -> Release:
    try:
        new, known, faults = intake(desk, wish)
    except w.InputError as error:
        return Release(Review(f"IMPORT {wish.source}", refusal=str(error)))
    what = f"{plural(len(new), 'certificate')} from {wish.source}"
    tons = sum(each.quantity * desk.market[each.instrument].multiplier for each in new)
    review = Review(f"IMPORT {what}", (words.tons(tons), *[f"{spaced(known)} loaded already"] * bool(known)))
    if faults:
        named = " ".join(f"Row {fault.row}: {fault.text}" for fault in faults)
        return Release(review._replace(refusal=f"{wish.source} has {plural(len(faults), 'bad row')}. {named}"))
    gateway, chains = checks.grain_gateway(desk), tuple(t.Chain((t.Certify(t.Action.ADD, each),)) for each in new)
    return Release(review, (e.Planned(desk.plans.next_number, gateway, f"Import {what}", chains),) * bool(new), gateway)


def estimate(desk: Desk, future: Instrument, certificates: Sequence[Particulars]) -> Estimate:
    contracts, price = sum(each.quantity for each in certificates), desk.market.mark(future.key)
    cost = sum(((price or 0) - discount(desk, each)) * each.quantity for each in certificates)
    return Estimate(contracts, contracts * future.multiplier, price, None if price is None else future.in_rand(cost))


def discount(desk: Desk, given: Particulars) -> Price:
    granaries = (firm.granary for firm in desk.market.firms.values() if firm.granary)
    terms = (granary.accreditation(given.silo, given.product, desk.day) for granary in granaries)
    return next((each.discount for each in terms if each), 0)


def release_tender(desk: Desk, wish: w.Tender) -> Release:
    future = desk.market[wish.instrument]
    headline = f"TENDER {plural(len(wish.certificates), 'certificate')} for {future.symbol}"
    try:
        certificates = _tenderable(desk, future, wish.certificates)
    except w.InputError as error:
        return Release(Review(headline, refusal=str(error)))
    chosen, number = tuple(each.particulars for each in certificates), desk.store.next_tender
    contracts, tons, price, value = estimate(desk, future, chosen)
    lapsed = sum(cover.storage(desk, each) == "lapsed" for each in certificates)
    particulars = [f"{plural(contracts, 'contract')} for {chosen[0].account}", words.tons(tons)]
    particulars += [f"storage has lapsed on {lapsed}"] * bool(lapsed)
    particulars += [f"a list that is {NOT_LODGED}: lodge it with the exchange yourself", "estimated"]
    tendered = e.Tendered(
        tender=number,
        instrument=future.key,
        certificates=chosen,
        price=price,
        discounts=tuple(discount(desk, each) for each in chosen),
        file=f"tender-{desk.day}-{number}.csv",
    )
    return Release(Review(headline, tuple(particulars[: None if value is not None else -1]), value), (tendered,))


def _tenderable(desk: Desk, future: Instrument, numbers: Sequence[int]) -> list[e.Certificate]:
    checks.granary_of(desk, future.gateway)
    certificates = [checks.certificate_numbered(desk, number) for number in numbers]
    if not certificates or len(set(numbers)) < len(numbers):
        raise w.InputError("Name each certificate once, as in: tender WMAZ MAR27 700123 700124")
    first = certificates[0].particulars
    free = {each.particulars.number for each in cover.free(desk, first.account, future.underlying)}
    for each in certificates:
        given = each.particulars
        if given.product != future.underlying:
            raise w.InputError(f"Certificate {given.number} is for {given.product}, so it cannot meet {future.symbol}.")
        if given.account != first.account:
            raise w.InputError(f"{first.number} and {given.number} are different accounts'. Make a tender for each.")
        if given.number not in free:
            cause = claims.unfit(desk, each) or claims.claim_on(desk, given.number)
            raise w.InputError(cause or f"Certificate {given.number} is partly sold, or is being changed.")
    contracts, short = sum(each.particulars.quantity for each in certificates), uncovered(desk, first.account, future)
    if contracts > short:
        holds = f"only {spaced(short)}" if short else "no"
        raise w.InputError(
            f"That is {plural(contracts, 'contract')}, and {first.account} has {holds} short {future.symbol} "
            "that is not on a notice or a tender."
        )
    return certificates


def uncovered(desk: Desk, account: str, future: Instrument) -> int:
    return sum(
        each.uncovered for each in cover.covers(desk) if (each.account, each.future.key) == (account, future.key)
    )


def release_withdrawal(desk: Desk, wish: w.WithdrawTender) -> Release:
    tender, headline = desk.store.tenders.get(wish.tender), f"WITHDRAW tender {wish.tender}"
    if tender is None or tender.state != NOT_LODGED:
        cause = f"Tender {wish.tender} is {tender.state}" if tender else f"There is no tender {wish.tender}"
        return Release(Review(headline, refusal=f"{cause}. `show tenders` lists them."))
    particulars = (
        f"frees {plural(len(tender.waiting), 'certificate')}",
        "it does not take back a notice that you lodged",
    )
    return Release(Review(headline, particulars), (e.TenderWithdrawn(wish.tender),))
