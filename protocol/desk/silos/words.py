"""Certificates spelt out as a dealer would say them."""

from collections.abc import Collection, Iterable

from protocol.model.certificates import Particulars, Status
from protocol.model.price import SCALE, decimal, spaced
from protocol.model.text import plural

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


def edit_line(new: Particulars, names: Collection[str], symbol: str) -> str:
    """The line that sets those fields: `certificate edit 700123 for ABC102 paid=2027-06-01`"""
    parts = [f"certificate edit {new.number}", *[symbol] * ("instrument" in names or "product" in names)]
    if "account" in names or "sub_account" in names:
        parts.append(f"for {new.account}/{new.sub_account}".rstrip("/"))
    values = {name: getattr(new, name) for name in ("quantity", "silo", "grade", "origin", "issued", "paid", "valid")}
    values |= {"depositor": f'"{new.depositor}"', "paper": "yes" if new.paper else "no"}
    return " ".join([*parts, *(f"{name}={value}" for name, value in values.items() if name in names)])


def searchable(text: str) -> str:
    """What `sought` is looked for in."""
    return f" {text}".casefold().replace(Status.NOT_VERIFIED, "not unverified")


def sought(search: str) -> list[str]:
    """Each word is the start of one, and `verified` does not find those that are not. Digits are found anywhere."""
    words = " ".join(search.casefold().split()).replace(Status.NOT_VERIFIED, "unverified").split()
    return [word if word.isdigit() else f" {word}" for word in words]
