"""The rows that never change: members, dealers, countries, agreements and base rates (9.13 to 9.23, 9.57, 9.60)."""

from collections.abc import Callable
from typing import TypeAlias

from protocol.model.price import price
from protocol.nutron.body import Body
from protocol.nutron.datasets import accounts
from protocol.nutron.datasets.cfds import BaseRate
from protocol.venue.nutron.cfd import BASE_RATES
from protocol.venue.nutron.deal import Action
from protocol.venue.nutron.parameters import (
    CLEARING_MEMBER,
    COUNTERPARTY,
    MEMBER,
    OTHER_FIRMS,
    TRIPARTITE_CLIENT,
    NutronParameters,
)

Circulate: TypeAlias = Callable[[Action, int, Body], None]
"""Sends a change to a row, with its sequence number, to all the member's connections."""

MEMBER_SEQUENCE = 1
CLEARER_SEQUENCE = 1
HOME_COUNTRY = 1
_OTHER_CLEARER = "VELDC"

MEMBERS: dict[int, Body] = {
    number: accounts.MemberFirm(
        member_sequence=number,
        clearing_member_sequence=CLEARER_SEQUENCE if code == MEMBER else CLEARER_SEQUENCE + 1,
        member_code=code,
        description="Practice Brokers" if code == MEMBER else f"{code} Make-Believe Brokers",
    )
    for number, code in enumerate((MEMBER, *OTHER_FIRMS), MEMBER_SEQUENCE)
}
CLEARING_MEMBERS: dict[int, Body] = {
    number: accounts.ClearingMember(clearing_member_sequence=number, clearing_member_code=code, description=name)
    for number, (code, name) in enumerate(
        ((CLEARING_MEMBER, "Practice Clearing"), (_OTHER_CLEARER, "Veld Clearing")), CLEARER_SEQUENCE
    )
}
COUNTRIES: dict[int, Body] = {
    number: accounts.Country(country_sequence=number, country_code=code, country_name=name, vat_amount=price(vat))
    for number, (code, name, vat) in enumerate(
        (("ZA", "South Africa", 15), ("BW", "Botswana", 0), ("NA", "Namibia", 0), ("ZM", "Zambia", 0)), HOME_COUNTRY
    )
}
AGREEMENTS: dict[int, Body] = {
    1: accounts.TripartiteSetup(
        clients_member=COUNTERPARTY,
        client_code=TRIPARTITE_CLIENT,
        clearing_member=_OTHER_CLEARER,
        tripartite_member=MEMBER,
    )
}
RATES: dict[int, Body] = {
    number: BaseRate(sequence_number=number, base_rate_name=name, base_rate_value=value)
    for number, (name, value) in enumerate(BASE_RATES.items(), 1)
}


def dealers(parameters: NutronParameters) -> dict[int, Body]:
    return {
        number: accounts.DealerAccount(
            dealer_sequence=number,
            member_sequence=MEMBER_SEQUENCE,
            dealer_code=login.dealer,
            full_name=f"Practice dealer {login.dealer}",
            position="Master dealer" if login.master else "Dealer",
        )
        for number, login in enumerate(parameters.logins, 1)
    }
