"""Who has a claim on a certificate, so that none can be sold twice (7.11)."""

from protocol.venue.nutron.book import Order
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.post_trade.leg import Leg
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.silos.certificate import Certificate, Status


def numbered(server: Server, number: int) -> Certificate:
    if number not in server.register.by_number:
        raise RefusedError(Refusal.NO_SUCH_SEQUENCE, f"You have no certificate {number}")
    return server.register.by_number[number]


def claims_on(server: Server, number: int) -> list[Order | Leg]:
    records: list[Order | Leg] = [*server.engine.live_orders(), *server.unmatched.legs]
    return [record for record in records if record.certificate == number]


def check_unclaimed(server: Server, number: int, own: Order | Leg | None = None) -> None:
    for claim in claims_on(server, number):
        if type(claim) is not type(own) or own is None or claim.sequence != own.sequence:
            where = "on offer" if isinstance(claim, Order) else "in an unmatched deal"
            raise RefusedError(Refusal.OTHER, f"Certificate {number} is {where}")


def check_sale(
    server: Server, number: int, seller: str, contract: Contract, quantity: int, own: Order | Leg | None = None
) -> None:
    """`own` is the order or leg that is being changed, whose claim does not count against it."""
    if not number:
        raise RefusedError(Refusal.OTHER, "A sale needs a certificate's number")
    certificate = numbered(server, number)
    if certificate.status is not Status.VERIFIED:
        raise RefusedError(Refusal.OTHER, f"Certificate {number} can be sold only while its status is V")
    if certificate.account != seller:
        raise RefusedError(Refusal.PRINCIPAL, f"Certificate {number} is held for {certificate.account}")
    if certificate.basis != contract.basis:
        raise RefusedError(Refusal.UNKNOWN_CONTRACT, f"Certificate {number} is for {certificate.basis.label}")
    if quantity > certificate.remaining:
        raise RefusedError(Refusal.OTHER, f"Certificate {number} has only {certificate.remaining} left")
    check_unclaimed(server, number, own)
