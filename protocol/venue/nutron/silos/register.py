"""The member's certificates and their splits. Every change to one is sent to all its dealers (9.38, 9.58)."""

from collections import Counter
from collections.abc import Iterator
from itertools import count, cycle

from msgspec.structs import replace

from protocol.nutron.body import Body
from protocol.nutron.datasets.silos import CertificateSplit, SiloCertificate
from protocol.venue.nutron.deal import Action
from protocol.venue.nutron.firm.clients import Clients
from protocol.venue.nutron.firm.directory import MEMBER_SEQUENCE, Circulate
from protocol.venue.nutron.silos.certificate import Certificate
from protocol.venue.nutron.silos.directory import Directory
from protocol.venue.nutron.silos.places import NUMBERS_AN_OWNER, OWNERS, Basis, Owner
from protocol.venue.nutron.table import Table


class Register:
    def __init__(self, directory: Directory, clients: Clients, circulate: Circulate) -> None:
        self.certificates: Table[Certificate] = Table()
        self.by_number: dict[int, Certificate] = {}
        self.splits: dict[int, CertificateSplit] = {}
        self.for_sale: Counter[tuple[str, Basis]] = Counter()
        """Contracts, by account."""
        self._directory = directory
        self._clients = clients
        self._circulate = circulate
        self._sequences = count(1)
        self._split_off: set[int] = set()
        self._offsets = {owner: _from_the_middle() for owner in OWNERS}

    def is_taken(self, number: int) -> bool:
        return number in self.by_number or number in self._split_off

    def free_number(self, owner: Owner) -> int:
        numbers = (owner.first_number + offset for offset in self._offsets[owner])
        return next(number for number in numbers if not self.is_taken(number))

    def add(self, draft: Certificate) -> Certificate:
        certificate = replace(draft, sequence=next(self._sequences))
        self.certificates.add(certificate)
        self._hold(Action.INSERT, certificate)
        return certificate

    def amend(self, certificate: Certificate) -> None:
        """It takes the place of the one with its sequence number."""
        self._release(self.certificates.swap(certificate))
        self._hold(Action.UPDATE, certificate)

    def delete(self, certificate: Certificate) -> None:
        self.certificates.remove(certificate)
        self._release(certificate)
        self._circulate(Action.DELETE, certificate.sequence, self.row(certificate))

    def split(self, certificate: Certificate) -> int:
        """What was sold leaves the member under a new number, which is returned."""
        row = CertificateSplit(
            sequence_number=len(self.splits) + 1,
            original_receipt_number=certificate.number,
            original_quantity=certificate.quantity,
            new_receipt_number=self.free_number(certificate.silo.owner),
            new_quantity=certificate.sold,
        )
        self.splits[row.sequence_number] = row
        self._split_off.add(row.new_receipt_number)
        self._circulate(Action.INSERT, row.sequence_number, row)
        self.amend(replace(certificate, quantity=certificate.quantity - certificate.sold, sold=0))
        return row.new_receipt_number

    def rows_after(self, sequence: int) -> Iterator[tuple[int, Body]]:
        return ((each.sequence, self.row(each)) for each in self.certificates.after(sequence))

    def row(self, certificate: Certificate) -> SiloCertificate:
        basis = certificate.basis
        return SiloCertificate(
            certificate_sequence=certificate.sequence,
            certificate_number=certificate.number,
            silo_owner_sequence=certificate.silo.owner.sequence,
            silo_location_sequence=certificate.silo.sequence,
            delivery_notice_sequence=certificate.notice,
            instrument_sequence=certificate.future.instrument_sequence,
            grade_sequence=self._directory.grades[basis.product, basis.grade],
            origin_sequence=self._directory.origins[basis.product, basis.origin],
            member_sequence=MEMBER_SEQUENCE,
            client_sequence=self._clients.sequence_of(certificate.account),
            status=certificate.status.value,
            quantity=certificate.quantity,
            storage_paid_date=certificate.paid,
            electronic=certificate.electronic,
            issued_date=certificate.issued,
            original_depositor=certificate.depositor,
            contract=certificate.future.name,
            must_deliver_today=certificate.must_deliver,
            quantity_remaining=certificate.remaining,
            date_valid_until=certificate.valid,
            sub_account=certificate.sub_account,
        )

    def _hold(self, action: Action, certificate: Certificate) -> None:
        self.by_number[certificate.number] = certificate
        self.for_sale[certificate.account, certificate.basis] += certificate.for_sale
        self._circulate(action, certificate.sequence, self.row(certificate))

    def _release(self, certificate: Certificate) -> None:
        del self.by_number[certificate.number]
        self.for_sale[certificate.account, certificate.basis] -= certificate.for_sale


def _from_the_middle() -> Iterator[int]:
    """The exchange's own numbers keep clear of the low ones, which dealers are likeliest to type."""
    yield from range(NUMBERS_AN_OWNER // 2, NUMBERS_AN_OWNER)
    yield from cycle(range(NUMBERS_AN_OWNER))
