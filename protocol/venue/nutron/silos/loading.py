"""Adding, verifying, editing and deleting a certificate (7.6)."""

from msgspec.structs import replace

from protocol.nutron.inputs.silos import AddCertificate, CertificateEntry, DeleteCertificate, EditCertificate
from protocol.venue.nutron.firm.directory import MEMBER_SEQUENCE
from protocol.venue.nutron.parameters import GRAIN_MARKET, MEMBER
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.silos import claims
from protocol.venue.nutron.silos.certificate import Certificate, Status

_UNVERIFIED = (Status.NOT_VERIFIED, Status.ERROR)
_VERIFIED_DETAILS = (
    *("certificate_number", "silo_owner_sequence", "silo_location_sequence", "instrument_sequence"),
    *("grade_sequence", "origin_sequence", "member_sequence", "client_sequence", "quantity"),
)


def add(server: Server, session: Session, request: AddCertificate) -> None:
    _check_market(session)
    if request.status == Status.VERIFIED:
        _verify(server, request)
    elif request.status != Status.NOT_VERIFIED or request.certificate_sequence:
        raise RefusedError(Refusal.OTHER, "A new certificate has sequence number 0 and status N")
    else:
        server.register.add(_read(server, session, request, Status.NOT_VERIFIED))


def edit(server: Server, session: Session, request: EditCertificate) -> None:
    _check_market(session)
    old = _by_sequence(server, request)
    if old.status not in (*_UNVERIFIED, Status.VERIFIED):
        raise RefusedError(Refusal.OTHER, f"Certificate {old.number} can be edited only at status N, V or E")
    _check_untouched(server, old)
    status = Status.NOT_VERIFIED if old.status is Status.ERROR else old.status
    server.register.amend(_read(server, session, request, status))


def delete(server: Server, session: Session, request: DeleteCertificate) -> None:
    _check_market(session)
    certificate = claims.numbered(server, request.certificate_number)
    if certificate.status in (Status.READY, Status.DELIVERED):
        raise RefusedError(Refusal.CERTIFICATE_TENDERED, f"Certificate {certificate.number} has been tendered")
    _check_untouched(server, certificate)
    server.register.delete(certificate)


def check(server: Server, draft: Certificate) -> None:
    server.directory.check(draft.basis, server.today)
    owner, same_number = draft.silo.owner, server.register.by_number.get(draft.number)
    if draft.number not in owner.numbers:
        words = f"{owner.code} numbers its certificates from {owner.numbers[0]} to {owner.numbers[-1]}"
        raise RefusedError(Refusal.CERTIFICATE_NUMBER, words)
    if server.register.is_taken(draft.number) and not (same_number and same_number.sequence == draft.sequence):
        raise RefusedError(Refusal.OTHER, f"There is a certificate {draft.number} already")
    if not draft.future.is_future or draft.future.product.code != draft.basis.product:
        raise RefusedError(Refusal.UNKNOWN_CONTRACT, f"The contract must be a future in {draft.basis.product}")
    server.clients.check_principal(draft.account)
    if not 1 <= draft.quantity <= server.parameters.largest_order:
        raise RefusedError(Refusal.NEW_QUANTITY, f"The quantity runs from 1 to {server.parameters.largest_order}")
    if draft.issued > server.today:
        raise RefusedError(Refusal.OTHER, "The date of issue is still to come")
    if min(draft.paid, draft.valid or draft.paid) < draft.issued:
        raise RefusedError(Refusal.OTHER, "Neither storage nor validity can end before the date of issue")


def _verify(server: Server, request: AddCertificate) -> None:
    certificate = _by_sequence(server, request)
    row = server.register.row(certificate)
    if any(getattr(request, name) != getattr(row, name) for name in _VERIFIED_DETAILS):
        raise RefusedError(Refusal.OTHER, f"Those are not the details of certificate {certificate.number}")
    if certificate.status not in _UNVERIFIED:
        raise RefusedError(Refusal.OTHER, f"Certificate {certificate.number} can be verified only from status N or E")
    server.register.amend(replace(certificate, status=Status.VERIFIED))


def _read(server: Server, session: Session, entry: CertificateEntry, status: Status) -> Certificate:
    if entry.member_sequence != MEMBER_SEQUENCE:
        raise RefusedError(Refusal.WRONG_MEMBER, f"This logon acts only for member {MEMBER}")
    basis = server.directory.read(
        entry.instrument_sequence, entry.silo_location_sequence, entry.grade_sequence, entry.origin_sequence
    )
    server.directory.check(basis, server.today)
    if entry.issued_date is None or entry.storage_paid_date is None:
        raise RefusedError(Refusal.OTHER, "A certificate needs a date of issue and a date to which storage is paid")
    draft = Certificate(
        sequence=entry.certificate_sequence,
        number=entry.certificate_number,
        basis=basis,
        future=server.book(session, entry.contract).contract,
        account=server.clients.account_of(entry.client_sequence),
        quantity=entry.quantity,
        status=status,
        issued=entry.issued_date,
        paid=entry.storage_paid_date,
        valid=entry.date_valid_until,
        electronic=entry.electronic,
        depositor=entry.original_depositor,
        sub_account=entry.sub_account,
        must_deliver=entry.must_deliver_today,
    )
    if entry.silo_owner_sequence != draft.silo.owner.sequence:
        raise RefusedError(Refusal.OTHER, f"{basis.silo} belongs to {draft.silo.owner.code}")
    check(server, draft)
    return draft


def _by_sequence(server: Server, entry: CertificateEntry) -> Certificate:
    certificate = server.register.certificates.get(entry.certificate_sequence)
    if certificate is None:
        raise RefusedError(Refusal.NO_SUCH_SEQUENCE, f"No certificate has sequence {entry.certificate_sequence}")
    return certificate


def _check_untouched(server: Server, certificate: Certificate) -> None:
    claims.check_unclaimed(server, certificate.number)
    if certificate.sold:
        raise RefusedError(Refusal.OTHER, f"Certificate {certificate.number} has traded since the last delivery run")


def _check_market(session: Session) -> None:
    if session.market != GRAIN_MARKET:
        raise RefusedError(Refusal.NO_RIGHTS, f"Certificates are kept only on market {GRAIN_MARKET}")
