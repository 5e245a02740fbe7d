"""What may be stored where, as rows of data sets 71, 72, 73, 75 and 95 (9.33 to 9.37, 9.45)."""

from collections.abc import Iterable
from datetime import date
from itertools import product as pairs

from protocol.nutron.body import Body
from protocol.nutron.datasets import silos as rows
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.silos import places
from protocol.venue.nutron.silos.places import HOME, SILOS, Basis

_YEARS_ACCREDITED = 5


class Directory:
    def __init__(self, contracts: Iterable[Contract], today: date) -> None:
        self.futures: dict[str, Contract] = {}
        """The nearest of each product that is physically settled."""
        for contract in contracts:
            if contract.is_future and contract.product.is_grain and contract.product.code in places.GRADES:
                self.futures.setdefault(contract.product.code, contract)
        self.grades = _numbered(((each, code) for each in self.futures for code in places.GRADES[each]), 201)
        self.origins = _numbered(((each, code) for each in self.futures for code in places.ORIGINS[each]), 301)
        self._accreditations = {
            (silo, product): rows.SiloAccreditation(
                sequence_number=number,
                silo_location_sequence=SILOS[silo].sequence,
                instrument_sequence=self._instrument(product),
                application_date=date(today.year - _YEARS_ACCREDITED, 3, 1),
                expiry_date=date(today.year + (-1 if (silo, product) in places.EXPIRED else _YEARS_ACCREDITED), 2, 28),
                discount=SILOS[silo].discount,
            )
            for number, (silo, product) in enumerate(pairs(SILOS, self.futures), 1)
            if (silo, product) not in places.UNACCREDITED
        }

    def accredits(self, silo: str, product: str, today: date) -> bool:
        row = self._accreditations.get((silo, product))
        return row is not None and today <= (row.expiry_date or today)

    def check(self, basis: Basis, today: date) -> None:
        if basis.product not in self.futures:
            raise RefusedError(Refusal.UNKNOWN_INSTRUMENT, "No such product is physically settled")
        if basis.silo not in SILOS:
            raise RefusedError(Refusal.OTHER, "There is no such silo")
        if (basis.product, basis.grade) not in self.grades:
            raise RefusedError(Refusal.OTHER, f"{basis.product} has no such grade")
        if (basis.product, basis.origin) not in self.origins:
            raise RefusedError(Refusal.OTHER, f"{basis.product} has no such origin")
        if not self.accredits(basis.silo, basis.product, today):
            raise RefusedError(Refusal.OTHER, f"{basis.silo} is not accredited for {basis.product}")

    def read(self, instrument: int, silo: int, grade: int, origin: int) -> Basis:
        """From sequence numbers. What is unknown, or is another product's, is left blank."""
        product = next((code for code in self.futures if self._instrument(code) == instrument), "")
        return Basis(
            product,
            next((each.code for each in SILOS.values() if each.sequence == silo), ""),
            next((key[1] for key, number in self.grades.items() if (key[0], number) == (product, grade)), ""),
            next((key[1] for key, number in self.origins.items() if (key[0], number) == (product, origin)), ""),
        )

    def spelled(self, label: str) -> Basis:
        """`WMAZ REITZ WM1 ZA`. Left out, the silo is the first, the grade the best and the origin South Africa."""
        product, *words = label.split() or [""]
        defaults = next(iter(SILOS)), next(iter(places.GRADES.get(product, ())), ""), HOME
        if len(words) > len(defaults):
            raise RefusedError(Refusal.UNKNOWN_CONTRACT, "Give a product, a silo, a grade and an origin")
        return Basis(product, *words, *defaults[len(words) :])

    def silo_rows(self) -> dict[int, Body]:
        return {
            silo.sequence: rows.SiloLocation(
                silo_location_sequence=silo.sequence,
                silo_owner_sequence=silo.owner.sequence,
                location_code=silo.code,
                location_name=silo.name,
            )
            for silo in SILOS.values()
        }

    def owner_rows(self) -> dict[int, Body]:
        return {
            owner.sequence: rows.SiloOwner(
                silo_owner_sequence=owner.sequence,
                certificate_start_range=owner.numbers[0],
                certificate_end_range=owner.numbers[-1],
                owner_code=owner.code,
                owner_name=owner.name,
            )
            for owner in places.OWNERS
        }

    def grade_rows(self) -> dict[int, Body]:
        return {
            number: rows.PhysicalGrade(
                grade_sequence=number,
                instrument_sequence=self._instrument(product),
                grade_code=code,
                grade_description=places.GRADES[product][code].description,
            )
            for (product, code), number in self.grades.items()
        }

    def origin_rows(self) -> dict[int, Body]:
        return {
            number: rows.CertificateOrigin(
                origin_sequence=number,
                instrument_sequence=self._instrument(product),
                country_name=places.COUNTRIES[code].description,
                country_code=code,
            )
            for (product, code), number in self.origins.items()
        }

    def accreditation_rows(self) -> dict[int, Body]:
        return {row.sequence_number: row for row in self._accreditations.values()}

    def _instrument(self, product: str) -> int:
        return self.futures[product].instrument_sequence


def _numbered(keys: Iterable[tuple[str, str]], first: int) -> dict[tuple[str, str], int]:
    return {key: number for number, key in enumerate(keys, first)}
