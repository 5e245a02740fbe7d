"""The exchange's lists of silos, owners, grades and origins, and certificates read and written by them (7.6, 9.38)."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from msgspec.structs import asdict, replace

from protocol.layout import DoesNotFitError
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.certificates import Particulars, Status
from protocol.model.granary import Accreditation, Granary, Owner, Silo
from protocol.model.instrument import instrument_key
from protocol.model.text import printable
from protocol.nutron.body import Body
from protocol.nutron.datasets import silos as s
from protocol.nutron.inputs import silos as inputs
from protocol.nutron.listings import Listings
from protocol.nutron.roster import Roster

_Key = TypeVar("_Key")

LISTS = (s.SiloOwner, s.SiloLocation, s.PhysicalGrade, s.CertificateOrigin, s.SiloAccreditation)

_NEW, _VERIFIED = "N", "V"
_STATUSES = {
    _NEW: Status.NOT_VERIFIED,
    _VERIFIED: Status.VERIFIED,
    "R": Status.READY,
    "D": Status.DELIVERED,
    "E": Status.ERROR,
}


def code(text: str) -> str:
    return printable(text).strip().upper()


class SiloLists:
    def __init__(self, gateway: str, member: str, listings: Listings, rows: Iterable[Body]) -> None:
        self._gateway = gateway
        self._member = member
        self._listings = listings
        self._products = listings.products
        self._rows = list(rows)
        self._owners = {r.silo_owner_sequence: code(r.owner_code) for r in self._rows if isinstance(r, s.SiloOwner)}
        self._silos = {
            row.silo_location_sequence: code(row.location_code) for row in self._rows if isinstance(row, s.SiloLocation)
        }
        self._grades = {
            row.grade_sequence: (self._product(row.instrument_sequence), code(row.grade_code))
            for row in self._rows
            if isinstance(row, s.PhysicalGrade)
        }
        self._origins = {
            row.origin_sequence: (self._product(row.instrument_sequence), code(row.country_code))
            for row in self._rows
            if isinstance(row, s.CertificateOrigin)
        }

    def describe(self, granary: Granary) -> None:
        granary.owners, granary.silos, granary.grades, granary.origins, granary.accreditations = {}, {}, {}, {}, {}
        for row in self._rows:
            match row:
                case s.SiloOwner():
                    span = row.certificate_start_range, row.certificate_end_range
                    granary.owners[code(row.owner_code)] = Owner(code(row.owner_code), printable(row.owner_name), *span)
                case s.SiloLocation():
                    silo, owner = code(row.location_code), _named(self._owners, row.silo_owner_sequence)
                    granary.silos[silo] = Silo(silo, printable(row.location_name), owner)
                case s.PhysicalGrade():
                    product, grade = self._grades[row.grade_sequence]
                    granary.grades.setdefault(product, {})[grade] = printable(row.grade_description)
                case s.CertificateOrigin():
                    product, origin = self._origins[row.origin_sequence]
                    granary.origins.setdefault(product, {})[origin] = printable(row.country_name)
                case s.SiloAccreditation():
                    key = _named(self._silos, row.silo_location_sequence), self._product(row.instrument_sequence)
                    term = Accreditation(row.application_date, row.expiry_date, int(row.discount))
                    granary.accreditations.setdefault(key, []).append(term)

    def certificate(self, row: s.SiloCertificate, clients: Mapping[int, str]) -> e.Certificate:
        particulars = Particulars(
            number=row.certificate_number,
            instrument=instrument_key(self._gateway, printable(row.contract)),
            product=self._product(row.instrument_sequence),
            account=_named(clients, row.client_sequence) if row.client_sequence else self._member,
            owner=_named(self._owners, row.silo_owner_sequence),
            silo=_named(self._silos, row.silo_location_sequence),
            grade=self._grades.get(row.grade_sequence, ("", f"#{row.grade_sequence}"))[1],
            origin=self._origins.get(row.origin_sequence, ("", f"#{row.origin_sequence}"))[1],
            quantity=row.quantity,
            issued=row.issued_date,
            paid=row.storage_paid_date,
            sub_account=code(row.sub_account),
            valid=row.date_valid_until,
            depositor=printable(row.original_depositor).strip(),
            paper=not row.electronic,
        )
        return e.Certificate(
            id=certificate_id(self._gateway, row),
            particulars=particulars,
            status=_STATUSES.get(row.status, Status.UNKNOWN),
            remaining=row.quantity_remaining,
            contract_size=self._listings.contract_size(row.instrument_sequence),
            on_notice=row.delivery_notice_sequence > 0,
        )

    def message(self, task: t.Certify, row: s.SiloCertificate | None, roster: Roster) -> Body:
        """Raises DoesNotFitError."""
        if task.action is t.Action.ADD:
            return inputs.AddCertificate(**self._fields(task.particulars, roster), status=_NEW)
        if row is None:
            raise DoesNotFitError(f"Certificate {task.particulars.number} is no longer in the exchange's table.")
        fields = {name: value for name, value in asdict(row).items() if name != "delivery_notice_sequence"}
        if task.action is t.Action.EDIT:
            return inputs.EditCertificate(**fields | self._fields(task.particulars, roster))
        if task.action is t.Action.VERIFY:
            return replace(inputs.AddCertificate(**fields), status=_VERIFIED)
        return inputs.DeleteCertificate(**fields)

    def _fields(self, given: Particulars, roster: Roster) -> dict[str, Any]:
        return {
            "certificate_number": given.number,
            "silo_owner_sequence": _sequence(self._owners, given.owner),
            "silo_location_sequence": _sequence(self._silos, given.silo),
            "instrument_sequence": _sequence(self._products, given.product),
            "grade_sequence": _sequence(self._grades, (given.product, given.grade)),
            "origin_sequence": _sequence(self._origins, (given.product, given.origin)),
            "member_sequence": roster.member_sequence(self._member),
            "client_sequence": 0 if given.account == self._member else roster.client_sequence(given.account),
            "quantity": given.quantity,
            "quantity_remaining": given.quantity,
            "storage_paid_date": given.paid,
            "issued_date": given.issued,
            "date_valid_until": given.valid,
            "electronic": not given.paper,
            "original_depositor": given.depositor,
            "contract": given.instrument.partition(":")[2],
            "sub_account": given.sub_account,
        }

    def _product(self, sequence: int) -> str:
        return _named(self._products, sequence)


def certificate_id(gateway: str, row: s.SiloCertificate) -> str:
    return instrument_key(gateway, f"certificate {row.certificate_sequence}")


def _named(codes: Mapping[int, str], sequence: int) -> str:
    return codes.get(sequence) or f"#{sequence}"


def _sequence(codes: Mapping[int, _Key], wanted: _Key) -> int:
    for sequence, each in codes.items():
        if each == wanted:
            return sequence
    raise DoesNotFitError(
        f"The exchange no longer lists {wanted if isinstance(wanted, str) else 'that grade or origin'}."
    )
