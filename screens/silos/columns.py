"""A certificate's cells, written the same way in every list."""

from collections.abc import Callable

from protocol.desk.desk import Desk
from protocol.desk.silos import claims, cover, words
from protocol.model.certificates import Status
from protocol.model.events import Certificate
from widgets.lines import Span

_STATUSES = {
    Status.NOT_VERIFIED: ("not verified", "caution"),
    Status.VERIFIED: ("verified", "gain"),
    Status.READY: ("ready", ""),
    Status.DELIVERED: ("delivered", "muted"),
    Status.ERROR: ("✗ ERROR", "loss strong"),
    Status.UNKNOWN: ("unknown", "caution"),
}


def weight(desk: Desk, certificate: Certificate) -> int:
    """Tons, times `SCALE`."""
    given = certificate.particulars
    return given.quantity * (certificate.contract_size or desk.market[given.instrument].multiplier)


def tons(scaled: int) -> Span:
    return words.tons(scaled).removesuffix(" t"), ""


def storage(desk: Desk, certificate: Certificate) -> Span:
    paid, state = certificate.particulars.paid, cover.storage(desk, certificate)
    if paid is None or not state:
        return str(paid or ""), "muted"
    days = (paid - desk.day).days
    if state == "lapsed":
        return "!! LAPSED", "loss strong"
    return "! today" if not days else f"! {days} day{'s' * (days > 1)}", "caution strong"


def claims_in_brief(desk: Desk) -> Callable[[Certificate], Span]:
    """Gives a certificate's status or, since only a verified one can have one, the claim on it."""
    taken = claims.claims(desk)

    def standing(certificate: Certificate) -> Span:
        number = certificate.particulars.number
        if certificate.status is not Status.VERIFIED:
            return _STATUSES[certificate.status]
        if tender := desk.store.reserved.get(number):
            return f"◆ tender {tender.made.tender}", "key"
        if claim := taken.get(number):
            return "◆ on offer" if claim.startswith("on offer") else "◆ reported", "offer strong"
        if certificate.is_lodged:
            return "on notice", ""
        return _STATUSES[Status.VERIFIED] if certificate.is_whole else (f"{certificate.remaining} unsold", "offer")

    return standing
