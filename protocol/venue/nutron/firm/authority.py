"""Whose limits and rights a dealer may change (4.12)."""

from protocol.venue.nutron.parameters import MEMBER, NutronParameters
from protocol.venue.nutron.refusals import Refusal, RefusedError


def check_authority(parameters: NutronParameters, sender: str, member: str, dealer: str) -> None:
    if member != MEMBER:
        raise RefusedError(Refusal.WRONG_MEMBER, f"This logon acts only for member {MEMBER}")
    if all(login.dealer != dealer for login in parameters.logins):
        raise RefusedError(Refusal.UNKNOWN_DEALER, f"{MEMBER} has no dealer {dealer!a}")
    if dealer != sender and sender not in parameters.masters:
        raise RefusedError(Refusal.MASTERS_ONLY, "Only a master dealer may do that for a colleague")
