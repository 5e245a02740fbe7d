"""Certificates spelt out as a dealer would say them."""

from collections.abc import Iterable

from protocol.model.certificates import Particulars
from protocol.model.price import SCALE, decimal, spaced
from protocol.model.text import plural

IDENTITY = ("product", "account", "silo", "grade", "origin", "quantity", "issued")
"""What makes a row of a sheet the same certificate as one that is loaded. Storage may have been paid since."""

_NAMES = {"instrument": "contract", "sub_account": "sub-account", "paid": "paid to", "valid": "valid until"}


def tons(scaled: int) -> str:
    whole, fraction = divmod(scaled, SCALE)
    return f"{spaced(whole)}{decimal(fraction)[1:]} t"


def certificate(given: Particulars) -> str:
    """`5 contracts of WMAZ WM1 ZA at REITZ for ABC101`"""
    what = f"{given.product} {given.grade} {given.origin} at {given.silo}"
    return f"{plural(given.quantity, 'contract')} of {what} for {given.account}"


def differences(old: Particulars, new: Particulars, among: Iterable[str] = Particulars.__struct_fields__) -> str:
    """`quantity from 5 to 6, silo from REITZ to BETHAL`"""

    def shown(value: object) -> str:
        return str(value).rpartition(":")[2] if value else "no" if value is False else "none"

    changed = [name for name in among if getattr(old, name) != getattr(new, name)]
    return ", ".join(
        f"{_NAMES.get(name, name)} from {shown(getattr(old, name))} to {shown(getattr(new, name))}" for name in changed
    )
