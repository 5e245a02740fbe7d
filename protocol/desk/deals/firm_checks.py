"""What refuses a change to the firm's clients or dealers. Each check raises InputError."""

import difflib
import re
from collections.abc import Iterable
from typing import assert_never

from protocol.desk.deals import evidence
from protocol.desk.desk import Desk
from protocol.desk.wishes import InputError
from protocol.model import tasks as t
from protocol.model.firm import Client, Firm, Part
from protocol.model.price import SCALE

FACTORS = (100, 125, 150, 170)
"""Those that a new client may be given (NUTRON 12, error 114)."""

_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")
_PHONE = re.compile(r"\+?[0-9() -]{7,}")
_ID_NUMBER = re.compile(r"[0-9]{13}")


def suggestion(code: str, known: Iterable[str], otherwise: str) -> str:
    """Never for a client's code: those run in series, so the nearest is somebody else."""
    close = difflib.get_close_matches(code, list(known), 1, 0.7)
    return f"Did you mean {close[0]}? {otherwise}" if close else otherwise


def needs(firm: Firm, *parts: Part) -> None:
    for part in parts:
        if part in firm.withheld:
            raise InputError(
                f"That needs {part}, which the exchange did not give: {firm.withheld[part]}. "
                "Ask it for the right, and reconnect."
            )


def refuse_sub_account(account: str, remedy: str = "Name the account alone.") -> None:
    if "/" in account:
        raise InputError(f"{account} has a sub-account, which only `allocate` can name. {remedy}")


def client(firm: Firm, account: str) -> Client:
    needs(firm, Part.CLIENTS)
    refuse_sub_account(account)
    if account not in firm.clients:
        raise InputError(f"There is no client {account}. `show clients` lists them.")
    return firm.clients[account]


def check_account(firm: Firm, account: str, sub_account: str = "") -> None:
    """The house, or a client that may hold a position."""
    if sub_account and not (sub_account.isascii() and sub_account.isalnum()):
        raise InputError(f"The sub-account {sub_account} may hold only letters and digits.")
    if len(sub_account) > t.LONGEST_SUB_ACCOUNT:
        raise InputError(f"The sub-account {sub_account} is over {t.LONGEST_SUB_ACCOUNT} characters. Shorten it.")
    if account == firm.member:
        return
    if account in firm.members:
        raise InputError(f"{account} is another member, not a client. To give it a deal, use assign.")
    if not client(firm, account).verified:
        raise InputError(f"{account} is not verified. A master dealer can enter: client verify {account}")


def check(task: t.OnFirm, firm: Firm, desk: Desk) -> None:
    match task:
        case t.AddClient():
            _new_client(task, firm, desk)
        case t.VerifyClient():
            client(firm, task.account)
            if not firm.is_master:
                raise InputError(f"Only a master dealer may verify a client, and {firm.dealer} is not one.")
        case t.SetMargin():
            needs(firm, Part.MARGINS)
            client(firm, task.account)
            _product(task.product, desk)
            if task.factor < SCALE:
                raise InputError("A margin factor is a percentage of at least 1, and 100 is the usual margin.")
        case t.SetLimits():
            _dealer(task.dealer, firm)
            if task.product:
                _product(task.product, desk)
        case t.SetRight():
            _dealer(task.dealer, firm)
            if firm.messages and task.message not in firm.messages:
                raise InputError(f"There is no message {task.message}. `show rights` lists them.")
        case _:
            assert_never(task)
    if evidence.is_so(task, firm):
        is_new = isinstance(task, t.AddClient)
        raise InputError("There is a client of that name already." if is_new else "That is so already.")


def _dealer(dealer: str, firm: Firm) -> None:
    needs(firm, Part.DEALERS)
    if dealer not in firm.dealers:
        raise InputError(f"There is no dealer {dealer}. The firm has: {', '.join(firm.dealers)}.")
    if dealer != firm.dealer and not firm.is_master:
        raise InputError(f"Only a master dealer may change another's limits or rights, and {firm.dealer} is not one.")


def _product(product: str, desk: Desk) -> None:
    if product not in desk.market.underlyings:
        advice = suggestion(product, desk.market.underlyings, "Give its code with no month, such as WMAZ.")
        raise InputError(f"There is no product {product}. {advice}")


def _new_client(task: t.AddClient, firm: Firm, desk: Desk) -> None:
    needs(firm, Part.CLIENTS, Part.COUNTRIES)
    if task.master and client(firm, task.master).master:
        raise InputError(f"{task.master} is itself a sub-account. Name its master instead.")
    if task.country not in firm.countries:
        raise InputError(f"There is no country {task.country}. The exchange lists: {', '.join(firm.countries)}.")
    if task.factor not in FACTORS:
        raise InputError(f"A new client's factor is one of: {', '.join(map(str, FACTORS))}.")
    if not _EMAIL.fullmatch(task.email):
        raise InputError(f"{task.email} is not an email address.")
    if not _PHONE.fullmatch(task.phone):
        raise InputError(f"{task.phone} is not a telephone number. Write digits, as in: 0115550100")
    if task.id_number and not _ID_NUMBER.fullmatch(task.id_number):
        raise InputError("An ID number has 13 digits. For a foreign person, give passport= instead.")
    if task.is_person == bool(task.registration):
        raise InputError("Give id= or passport= for a person, or registration= for a business, and not both.")
    if task.is_person and (task.born is None or task.born >= desk.day):
        raise InputError("A person needs a date of birth, as in: born=1980-05-17")
