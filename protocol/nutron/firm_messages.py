"""Puts a change to the firm's clients or dealers into NUTRON's messages (7.5, 7.10)."""

from collections.abc import Mapping
from typing import assert_never

from protocol.layout import DoesNotFitError
from protocol.model import tasks as t
from protocol.nutron.body import Body
from protocol.nutron.inputs import accounts
from protocol.nutron.roster import Roster


def to_message(task: t.OnFirm, member: str, roster: Roster, products: Mapping[int, str]) -> Body:
    """Raises DoesNotFitError."""
    match task:
        case t.AddClient():
            return _new_client(task, member, roster)
        case t.VerifyClient():
            sequence = roster.client_sequence(task.account)
            return accounts.VerifyClient(
                client_sequence=sequence, principal=task.account, client_status=task.verified, member=member
            )
        case t.SetMargin():
            product = next((number for number, code in products.items() if code == task.product), None)
            if product is None:
                raise DoesNotFitError(f"This gateway does not list {task.product}.")
            return accounts.SetMarginMultiplier(
                member_sequence=roster.member_sequence(member),
                client_sequence=roster.client_sequence(task.account),
                instrument_sequence=product,
                multiplication_factor=task.factor,
            )
        case t.SetLimits():
            return accounts.ChangeLimits(
                member=member,
                dealer=task.dealer,
                instrument_type_code=task.instrument_type,
                instrument_name=task.product,
                limit_on_screen=task.on_screen,
                limit_options=task.options,
                limit_report_only=task.reported,
            )
        case t.SetRight():
            return accounts.ChangeMessageSubscription(
                member=member, dealer=task.dealer, message_number=task.message, is_subscribed=task.allowed
            )
        case _:
            assert_never(task)


def _new_client(task: t.AddClient, member: str, roster: Roster) -> Body:
    return accounts.CreateClient(
        master_client_sequence=roster.client_sequence(task.master) if task.master else 0,
        member_sequence=roster.member_sequence(member),
        member_code=member,
        country_sequence=roster.country_sequence(task.country),
        id_number=task.id_number,
        passport_number=task.passport,
        vat_registration_number=task.vat,
        client_name=task.name,
        telephone_number=task.phone,
        email_address=task.email,
        physical_address=task.address,
        physical_address_city=task.city,
        physical_address_postal_code=task.postcode,
        postal_address=task.postal_address or task.address,
        postal_address_city=task.postal_city or task.city,
        postal_address_postal_code=task.postal_postcode or task.postcode,
        discretionary_managed=task.discretionary,
        date_of_birth=task.born,
        multiplication_factor=task.factor,
        registration_number=task.registration,
        income_tax_number=task.tax,
        is_an_individual=task.is_person,
        proof_of_residence_supplied=task.proofs,
        proof_of_registration_supplied=task.proofs and not task.is_person,
        is_staff_account=task.staff,
    )
