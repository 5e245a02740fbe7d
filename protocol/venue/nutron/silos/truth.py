"""The exchange's own record of certificates and deliveries, for a test to hold a client's against."""

from datetime import date
from typing import TypeVar

from msgspec import Struct

from protocol.nutron.body import Body
from protocol.nutron.datasets.silos import CertificateSplit, SiloCertificate
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.silos.certificate import Certificate, Status

_Row = TypeVar("_Row", bound=Body)


class TrueCertificate(Struct, frozen=True, kw_only=True):
    sequence: int
    number: int
    status: Status
    account: str
    contract: str
    product: str
    owner: str
    silo: str
    grade: str
    origin: str
    quantity: int
    remaining: int
    issued: date
    paid: date
    notice: int
    row: SiloCertificate


class SiloTruth:
    def __init__(self, server: Server) -> None:
        self._server = server

    def certificates(self) -> list[TrueCertificate]:
        """Oldest first."""
        return [self._true(certificate) for certificate in self._server.register.certificates]

    def certificate(self, number: int) -> TrueCertificate:
        return self._true(self._server.register.by_number[number])

    def certificate_messages(self) -> dict[tuple[int, int], int]:
        """How many have come of each message type and certificate number, be they booked, refused or swallowed."""
        return dict(self._server.mishaps.certificates)

    def splits(self) -> list[CertificateSplit]:
        return list(self._server.register.splits.values())

    def reports(self, layout: type[_Row], day: date | None = None) -> list[_Row]:
        """The rows of data set 86, 87, 90, 91 or 126, for today unless a day is given."""
        rows = self._server.reports.on(day or self._server.today, layout).values()
        return [row for row in rows if isinstance(row, layout)]

    def _true(self, certificate: Certificate) -> TrueCertificate:
        return TrueCertificate(
            **certificate.basis._asdict(),
            sequence=certificate.sequence,
            number=certificate.number,
            status=certificate.status,
            account=certificate.account,
            contract=certificate.future.name,
            owner=certificate.silo.owner.code,
            quantity=certificate.quantity,
            remaining=certificate.remaining,
            issued=certificate.issued,
            paid=certificate.paid,
            notice=certificate.notice,
            row=self._server.register.row(certificate),
        )
