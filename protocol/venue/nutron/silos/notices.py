"""Lodging a delivery notice. Message 128 has no layout, so this stands for doing it by other means (12.1)."""

from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace

from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.silos import claims, paperwork
from protocol.venue.nutron.silos.certificate import Status


def lodge(server: Server, numbers: Sequence[int], future: Contract | None = None) -> int:
    """Against the first certificate's future, unless another is given. Returns the notice's sequence number."""
    certificates = [claims.numbered(server, number) for number in dict.fromkeys(numbers)]
    if not certificates:
        raise RefusedError(Refusal.OTHER, "A notice needs a certificate")
    future = future or certificates[0].future
    tendered: Counter[str] = Counter()
    for each in certificates:
        if each.basis.product != future.product.code:
            words = f"Certificate {each.number} is for {each.basis.product}, and the notice for {future.product.code}"
            raise RefusedError(Refusal.OTHER_INSTRUMENT, words)
        if not each.for_sale:
            raise RefusedError(Refusal.OTHER, f"Certificate {each.number} is not at status V with something left")
        claims.check_unclaimed(server, each.number)
        tendered[each.account] += each.remaining
    for account, quantity in tendered.items():
        _check_short(server, account, future, quantity)
    notice = paperwork.file_delivery(server, server.today, future, certificates)
    for each in certificates:
        server.register.amend(replace(each, status=Status.READY, notice=notice, lodged_against=future))
    return notice


def held(server: Server, account: str, future: Contract) -> int:
    """Through all the dealers."""
    return sum(server.engine.ledger.held(login.dealer, account, future) for login in server.parameters.logins)


def _check_short(server: Server, account: str, future: Contract, quantity: int) -> None:
    net = held(server, account, future)
    if not net:
        raise RefusedError(Refusal.NO_POSITION, f"{account} has no position in {future.label}")
    if net > 0:
        raise RefusedError(Refusal.LONG_POSITION, f"{account} is long of {future.label}")
    lodged = (each for each in server.register.certificates if each.lodged_against is future)
    free = -net - sum(each.remaining for each in lodged if each.account == account)
    if quantity > free:
        raise RefusedError(Refusal.OVER_POSITION, f"{account} has only {max(free, 0)} of {future.label} to deliver")
