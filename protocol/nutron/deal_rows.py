"""Rows of deals, unmatched legs and their history, in the desk's terms (9.2, 9.11, 9.22, 9.61 to 9.64)."""

from datetime import date, datetime, time
from typing import Any, TypeAlias

from protocol.layout import MalformedError
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.day import SAST
from protocol.model.firm import Version
from protocol.model.instrument import instrument_key
from protocol.model.terms import Capacity, Side
from protocol.model.text import printable
from protocol.nutron.codes import SIDES
from protocol.nutron.datasets.cfds import CfdAuditDeal, CfdTrade, UnmatchedCfdTrade
from protocol.nutron.datasets.spot import SpotDeal, UnmatchedSpotDeal
from protocol.nutron.datasets.trading import Deal, TraceDeal, UnmatchedDeal
from protocol.nutron.roster import cfd_terms
from protocol.nutron.spot_rows import basis_in

AnyLeg: TypeAlias = UnmatchedDeal | UnmatchedCfdTrade | UnmatchedSpotDeal

_CHANGES = {"I": "booked", "U": "changed", "D": "removed"}
_RECEIVED = ("F", "T")


class Reader:
    """Each table counts its own rows, so an id says which table it is from."""

    def __init__(self, gateway: str, today: date) -> None:
        self._gateway = gateway
        self._today = today

    def id(self, sequence: int, table: str = "") -> str:
        return instrument_key(self._gateway, f"{table} {sequence}".strip())

    def key(self, contract: str) -> str:
        return instrument_key(self._gateway, printable(contract))

    def moment(self, day: date | None, at: time | None) -> datetime | None:
        return datetime.combine(day or self._today, at, SAST) if at else None

    def deal(self, row: Deal) -> e.Deal:
        return e.Deal(
            **_trade(row),
            id=self.id(row.sequence_number),
            instrument=self.key(row.contract),
            account=printable(row.principal),
            price=int(row.dealt_price),
            time=self.moment(row.trade_date, row.deal_time),
            sub_account=printable(row.sub_account).strip(),
            exchange_reference=printable(row.exchange_reference),
            suffix=row.exchange_suffix,
        )

    def cfd_deal(self, row: CfdTrade) -> e.Deal:
        terms = cfd_terms(row)
        return e.Deal(
            **_trade(row),
            id=self.id(row.deal_sequence, "cfd"),
            instrument=terms.key(self._gateway),
            account=printable(row.client_code or row.member),
            price=int(row.price),
            time=self.moment(row.trade_date, row.trade_time),
            sub_account=printable(row.sub_account).strip(),
            exchange_reference=printable(row.exchange_reference),
            suffix=row.exchange_suffix,
            cfd=terms,
        )

    def leg(self, row: UnmatchedDeal) -> e.Leg:
        return e.Leg(
            **_leg(row),
            id=self.id(row.unmatched_sequence, "leg"),
            instrument=self.key(row.contract),
            price=int(row.deal_price),
            time=self.moment(row.enter_date, row.enter_time),
            confirmed=row.buy_or_sell.isupper(),
            roll_price=int(row.roll_forward_price),
            future_price=int(row.future_price),
        )

    def cfd_leg(self, row: UnmatchedCfdTrade) -> e.Leg:
        terms = cfd_terms(row)
        return e.Leg(
            **_leg(row),
            id=self.id(row.unmatched_sequence, "cfd leg"),
            instrument=terms.key(self._gateway),
            price=int(row.price),
            time=self.moment(row.enter_date, row.enter_time),
            confirmed=row.is_accepted,
            cfd=terms,
        )

    def spot_deal(self, row: SpotDeal) -> e.Deal:
        return e.Deal(
            **_trade(row),
            id=self.id(row.sequence_number, "spot"),
            instrument=basis_in(row).key(self._gateway),
            account=printable(row.principal),
            price=int(row.dealt_premium),
            time=self.moment(row.trade_date, row.deal_time),
            sub_account=printable(row.sub_account).strip(),
            exchange_reference=printable(row.exchange_reference),
            certificate=row.silo_receipt_number,
        )

    def spot_leg(self, row: UnmatchedSpotDeal) -> e.Leg:
        return e.Leg(
            **_leg(row),
            id=self.id(row.unmatched_sequence, "spot leg"),
            instrument=basis_in(row).key(self._gateway),
            price=int(row.premium),
            time=self.moment(row.enter_date, row.enter_time),
            confirmed=row.buy_or_sell.isupper(),
            certificate=row.silo_receipt_number,
        )

    def version(self, row: TraceDeal) -> Version:
        return Version(
            row.audit_sequence,
            self.id(row.order_sequence),
            _CHANGES.get(row.trace_action, "changed"),
            self.moment(None, row.action_time),
            printable(row.origin),
            printable(row.principal),
            _side(row.buy_or_sell),
            row.quantity,
            int(row.dealt_price),
            printable(row.user_reference),
            self.id(row.original_sequence) if row.original_sequence else "",
        )

    def cfd_version(self, row: CfdAuditDeal, place: int) -> Version:
        return Version(
            place,
            self.id(row.deal_sequence, "cfd"),
            _CHANGES.get(row.action_taken, "changed"),
            self.moment(row.action_date, row.action_time),
            printable(row.origin),
            printable(row.client_code or row.member),
            _side(row.buy_or_sell),
            row.quantity,
            int(row.price),
            printable(row.user_reference),
            "",
        )


def is_incoming(row: AnyLeg) -> bool:
    """A CFD's leg does not say who entered it, so its origin or its missing price must tell."""
    if isinstance(row, UnmatchedCfdTrade):
        return row.origin in _RECEIVED or not row.price
    is_unpriced = isinstance(row, UnmatchedDeal) and not row.deal_price
    return row.origin in _RECEIVED or is_unpriced or row.user_member not in ("", row.member)


def edited(task: t.Edit, row: AnyLeg) -> dict[str, Any]:
    """What an edit changes in every layout of a leg. A sub-account never follows it to another account."""
    fields = {"quantity": task.quantity or row.quantity, "principal": task.account or row.principal}
    return fields if fields["principal"] == row.principal else fields | {"sub_account": ""}


def _trade(row: Deal | CfdTrade | SpotDeal | AnyLeg) -> dict[str, Any]:
    """What every layout of a deal or a leg has under the same names. A leg's side is in lower case until accepted."""
    return {
        "side": _side(row.buy_or_sell.upper()),
        "quantity": row.quantity,
        "capacity": _capacity(row.principal_agency),
        "origin": printable(row.origin),
        "reference": printable(row.user_reference),
    }


def _leg(row: AnyLeg) -> dict[str, Any]:
    parties = {"account": printable(row.principal), "counterparty": printable(row.counterparty)}
    return _trade(row) | parties | {"incoming": is_incoming(row), "their_price": int(row.price_reference)}


def _side(letter: str) -> Side:
    if letter not in SIDES:
        raise MalformedError(f"a row has the side {letter!r}, not B or S")
    return SIDES[letter]


def _capacity(letter: str) -> Capacity:
    return Capacity.PRINCIPAL if letter == "P" else Capacity.AGENCY
