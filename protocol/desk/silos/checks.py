"""What refuses a certificate, or a change to one. Each check raises InputError, with the cause and the remedy."""

from collections.abc import Mapping
from functools import cached_property

from protocol.desk.deals.firm_checks import check_account, suggestion
from protocol.desk.desk import Desk
from protocol.desk.silos import claims
from protocol.desk.wishes import InputError
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.basis import Basis
from protocol.model.certificates import Particulars, Status, Written
from protocol.model.granary import Granary
from protocol.model.instrument import Instrument, Kind, Unit
from protocol.model.price import decimal

LONGEST_DEPOSITOR = 49
MOST_CONTRACTS = 100_000

_MOST_LISTED = 12


def granary_of(desk: Desk, gateway: str) -> Granary:
    firm = desk.market.firms.get(gateway)
    if firm is None or firm.granary is None:
        raise InputError(f"The {gateway} gateway has no silos. They are on a NUTRON gateway with market = 2.")
    if firm.granary.outage and not firm.granary.is_known:
        raise InputError(f"{firm.granary.outage}, so the certificates cannot be checked. Try again once it is ready.")
    if firm.granary.problem:
        raise InputError(f"The exchange has not given the certificates: {firm.granary.problem}.")
    if not firm.granary.is_known:
        raise InputError("The certificates are still being fetched. Try again soon.")
    return firm.granary


def grain_gateway(desk: Desk) -> str:
    gateways = [name for name, firm in desk.market.firms.items() if firm.granary]
    if len(gateways) != 1:
        raise InputError(f"That needs one NUTRON gateway with market = 2, and the settings have {len(gateways)}.")
    granary_of(desk, gateways[0])
    return gateways[0]


def is_stale(desk: Desk) -> bool:
    """Whether the tables hold only what was known when the link went. Raises InputError if they cannot be shown."""
    if any(firm.granary and firm.granary.outage for firm in desk.market.firms.values()):
        return True
    grain_gateway(desk)
    return False


def certificate_numbered(desk: Desk, number: int) -> e.Certificate:
    found = desk.store.numbered(number)
    if not found:
        raise InputError(f"There is no certificate {number}. `show certificates` lists them.")
    if len(found) > 1:
        raise InputError(f"{len(found)} certificates have the number {number}. Ask the exchange to put that right.")
    return found[0]


def listed(what: str, given: str, names: Mapping[str, str]) -> str:
    """The code that is meant by a code or a name. With nothing given, the only one that there is."""
    text = " ".join(given.upper().split())
    fits = [text] if text in names else [code for code, name in names.items() if text in ("", name.upper())]
    if len(fits) == 1:
        return fits[0]
    choices = ", ".join([*list(fits or names)[:_MOST_LISTED], *["…"] * (len(fits or names) > _MOST_LISTED)]) or "none"
    if fits or not text:
        raise InputError(f"Say which {what}: {choices}.")
    raise InputError(f"There is no {what} {given}. {suggestion(text, names, f'The exchange lists: {choices}.')}")


def basis(desk: Desk, gateway: str, given: Basis) -> Basis:
    """In the exchange's own codes, at a silo that may hold the product."""
    granary, product = granary_of(desk, gateway), given.product.upper()
    if product not in granary.grades:
        raise InputError(f"{product} is not kept in silos. These are: {', '.join(granary.grades) or 'none'}.")
    silo = listed("silo", given.silo, {code: each.name for code, each in granary.silos.items()})
    if granary.accreditation(silo, product, desk.day) is None:
        ended = [
            each.end for each in granary.accreditations.get((silo, product), ()) if each.end and each.end < desk.day
        ]
        raise InputError(
            f"{silo} is not accredited for {product}" + (f": that ended on {max(ended)}." if ended else ".")
        )
    grade = listed(f"{product} grade", given.grade, granary.grades[product])
    return Basis(product, silo, grade, listed(f"{product} origin", given.origin, granary.origins.get(product, {})))


def physical_future(desk: Desk, gateway: str, name: str) -> Instrument:
    """A product alone stands for its nearest month."""
    future = desk.market.front(gateway, name.upper()) or desk.market.find(name)
    if (future.kind, future.unit, future.gateway) != (Kind.FUTURE, Unit.RAND_A_TON, gateway):
        raise InputError(f"{future.symbol} is not a future that is settled in grain. Name one, such as WMAZ MAR27.")
    return future


class Registrar:
    def __init__(self, desk: Desk, gateway: str, finishing: object = None) -> None:
        """`finishing` is the plan whose own steps are being checked, if any."""
        self._desk = desk
        self._gateway = gateway
        self._finishing = finishing
        self._granary = granary_of(desk, gateway)

    def particulars(self, written: Written) -> Particulars:
        desk, granary = self._desk, self._granary
        future = physical_future(desk, self._gateway, written.contract)
        origins = granary.origins.get(future.underlying, {})
        if written.row and not written.origin and len(origins) > 1:
            raise InputError(
                f"{future.underlying} has several origins: {', '.join(origins)}. "
                "Add a column headed origin, or fill in its cell."
            )
        where = basis(desk, self._gateway, Basis(future.underlying, written.silo, written.grade, written.origin))
        owner = granary.silos[where.silo].owner
        if written.owner and listed("owner", written.owner, {c: o.name for c, o in granary.owners.items()}) != owner:
            raise InputError(f"{where.silo} belongs to {owner}, not to {written.owner}.")
        if not written.account:
            raise InputError(f"Say whose it is: a client, or {desk.register.house(self._gateway)} for the house.")
        return Particulars(
            number=written.number,
            instrument=future.key,
            product=where.product,
            account=written.account,
            owner=owner,
            silo=where.silo,
            grade=where.grade,
            origin=where.origin,
            quantity=_contracts(written, future),
            issued=written.issued,
            paid=written.paid,
            sub_account=written.sub_account,
            valid=written.valid,
            depositor=written.depositor,
            paper=written.paper,
        )

    def check(self, task: t.Certify) -> None:
        desk, given = self._desk, task.particulars
        number = given.number
        if plan := self._planned.get(number):
            raise InputError(f"Certificate {number} is in plan {plan}, which is unfinished. Finish it, or drop it.")
        if task.action is t.Action.ADD:
            if desk.store.numbered(number):
                raise InputError(f"There is a certificate {number} already. To change it, use: certificate edit")
            self._sound(given)
            return
        certificate = certificate_numbered(desk, number)
        if certificate.is_lodged:
            raise InputError(f"Certificate {number} is {certificate.status}, so it can no longer be changed.")
        if claim := claims.claim_on(desk, number):
            raise InputError(claim)
        if (
            task.action is not t.Action.VERIFY
            and claims.available(desk, certificate) < certificate.particulars.quantity
        ):
            raise InputError(f"Part of certificate {number} has been sold, so it can no longer be changed.")
        if task.action is t.Action.EDIT:
            if given.is_same(certificate.particulars):
                raise InputError(f"That would change nothing in certificate {number}.")
            self._sound(given)
        elif given != certificate.particulars:
            raise InputError(f"Certificate {number} has just changed at the exchange. Look again, and ask afresh.")
        elif task.action is t.Action.VERIFY and certificate.status is Status.VERIFIED:
            raise InputError(f"Certificate {number} is verified already.")

    @cached_property
    def _planned(self) -> dict[int, int]:
        return claims.planned(self._desk, self._finishing)

    def _sound(self, given: Particulars) -> None:
        desk, today, owner = self._desk, self._desk.day, self._granary.owners.get(given.owner)
        basis(desk, self._gateway, Basis(given.product, given.silo, given.grade, given.origin))
        if owner and not owner.first <= given.number <= owner.last:
            raise InputError(f"{given.number} is outside {owner.code}'s range of {owner.first} to {owner.last}.")
        check_account(desk.market.firms[self._gateway], given.account, given.sub_account)
        if not 0 < given.quantity <= MOST_CONTRACTS:
            raise InputError(f"A certificate is for 1 to {MOST_CONTRACTS} contracts, and not {given.quantity}.")
        if given.issued is None or given.paid is None:
            raise InputError("It needs the day that it was issued, and the day to which storage is paid.")
        if given.issued > today:
            raise InputError(f"It cannot have been issued on {given.issued}: today is {today} in Johannesburg.")
        if given.paid < given.issued:
            raise InputError(f"Storage is paid to {given.paid}, which is before it was issued, on {given.issued}.")
        if given.valid and given.valid < today:
            raise InputError(f"It was valid only until {given.valid}.")
        if len(given.depositor) > LONGEST_DEPOSITOR or not all(ord(each) < 256 for each in given.depositor):
            raise InputError(f"The depositor's name must be at most {LONGEST_DEPOSITOR} Western European letters.")


def _contracts(written: Written, future: Instrument) -> int:
    size = f"{future.underlying} is {decimal(future.multiplier)} t a contract"
    if written.tons is None:
        if written.quantity is None:
            raise InputError("It needs a quantity in contracts, or its tons.")
        return written.quantity
    contracts, odd = divmod(written.tons, future.multiplier)
    if odd or written.quantity not in (None, contracts):
        fits = "a whole number of contracts" if written.quantity is None else f"{written.quantity} contracts"
        raise InputError(f"{decimal(written.tons)} t is not {fits}: {size}.")
    return contracts
