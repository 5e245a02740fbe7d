"""What a spot order or a reported spot trade must be, beyond the limits that every order meets."""

from protocol.desk.deals.firm_checks import check_account, needs
from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.desk.silos import checks, claims
from protocol.desk.wishes import InputError
from protocol.model.basis import basis_of
from protocol.model.firm import Part
from protocol.model.instrument import gateway_of
from protocol.model.price import spaced
from protocol.model.terms import Side, Terms


def check(desk: Desk, terms: Terms, amends: Order | None = None) -> None:
    """Raises InputError."""
    gateway = gateway_of(terms.instrument)
    firm = desk.market.firms.get(gateway)
    if firm is None or firm.granary is None:
        raise InputError(f"The {gateway} gateway has no spot market.")
    needs(firm, Part.SPOT)
    if Part.CLIENTS not in firm.withheld:
        check_account(firm, terms.account)
    if terms.side is Side.BUY or (amends and not terms.certificate):
        return
    if not terms.certificate:
        raise InputError("A spot sale is of a certificate. Write it as in: offer certificate 700123 @ 45")
    checks.granary_of(desk, gateway)
    _check_certificate(desk, terms, amends)


def _check_certificate(desk: Desk, terms: Terms, amends: Order | None) -> None:
    number = terms.certificate
    certificate = checks.certificate_numbered(desk, number)
    if objection := claims.unfit(desk, certificate) or claims.claim_on(desk, number, but=amends):
        raise InputError(objection)
    if plan := claims.planned(desk).get(number):
        raise InputError(f"Certificate {number} is being changed in plan {plan}. Wait for that.")
    own = claims.basis_of(certificate).code
    if own != basis_of(terms.instrument).code:
        raise InputError(f"Certificate {number} is for {own}, and not for {basis_of(terms.instrument).code}.")
    if terms.account != certificate.particulars.account:
        raise InputError(
            f"Certificate {number} is {certificate.particulars.account}'s, so it is sold for that account."
        )
    # The exchange may or may not take what is on offer off what remains.
    most = max(claims.available(desk, certificate), amends.leaves if amends else 0)
    if terms.quantity - (amends.filled if amends else 0) > most:
        raise InputError(f"Certificate {number} has {f'only {spaced(most)}' if most else 'nothing'} left to sell.")
