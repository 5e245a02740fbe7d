"""The allocate panel's rows as they are typed, and the allocation that they spell."""

from collections.abc import Sequence

from protocol.desk.deals import words
from protocol.desk.deals.grammar import read_shares
from protocol.desk.desk import Desk
from protocol.desk.reader import Reader
from protocol.desk.wishes import InputError
from protocol.model.firm import Client, Firm
from protocol.model.instrument import Instrument
from protocol.model.price import decimal
from protocol.model.shares import Lot, Share
from widgets.field import Field

ACCOUNT, SHARE, PRICE = range(3)


class Row:
    def __init__(self, share: Share | None = None) -> None:
        texts = ("", "", "")
        if share:
            texts = (share.name, words.amount(share), "" if share.price is None else decimal(share.price))
        self.cells = [Field(text, longest=40) for text in texts]
        self._described = share if share and (share.side or share.contract) else None
        """What a sheet said of the deal has no cell, but is checked for as long as its row is there."""

    @property
    def texts(self) -> list[str]:
        return [cell.text.strip() for cell in self.cells]

    @property
    def is_blank(self) -> bool:
        return not any(self.texts)

    def read(self, desk: Desk, instrument: Instrument | None) -> Share:
        """By the order line's own grammar. A row with no share takes the rest. Raises InputError."""
        account, amount, price = self.texts
        if not account:
            raise InputError("A row has a share and no account. Give it one, or delete it with Ctrl+D.")
        if set(account) & set(" =@") or "" in account.split("/") or account.count("/") > 1:
            raise InputError(f"{account} is not an account. Write a code such as ABC101, or ABC101/FARM1.")
        if set(amount + price) & set(" =@"):
            raise InputError(f"The share of {account} cannot be read. Write it as 50, 60% or rest.")
        at = f" @ {price}" if price and instrument else ""
        share = read_shares(Reader(f"{account}={amount or 'rest'}{at}", desk), instrument)[0]
        if said := self._described:
            return share._replace(side=said.side, contract=said.contract, place=said.place)
        return share


class Section:
    """Deals that are shared out together. Its last row is always blank, for the next account."""

    def __init__(self, lot: Lot) -> None:
        self.deals = lot.deals
        self.rows = [*map(Row, lot.shares), Row()]

    def tidy(self) -> None:
        if not self.rows or not self.rows[-1].is_blank:
            self.rows.append(Row())


def sections_of(lots: Sequence[Lot], chosen: tuple[int, ...]) -> list[Section]:
    """A sheet with a deal column goes by that. Any other is for the chosen deals. Raises InputError."""
    if not all(lot.deals or chosen for lot in lots):
        raise InputError("That has no deal column, so mark the deals that it is for first.")
    return [Section(Lot(lot.deals or chosen, lot.shares)) for lot in lots]


def clients_like(firm: Firm, text: str) -> list[Client]:
    """By any part of the code or the name. None where the text is a code already."""
    typed = text.partition("/")[0].strip().upper()
    if not typed or typed in firm.clients or typed == firm.member:
        return []
    wanted = typed.split()
    return [
        client
        for client in firm.clients.values()
        if all(word in client.account or word in client.name.upper() for word in wanted)
    ]
