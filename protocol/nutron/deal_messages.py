"""Puts a plan's steps into NUTRON's messages for deals, legs and positions (7.4, 7.12).

Each is filled from the exchange's own row, so an agency deal's price goes back in the bytes that it came in.
"""

from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple, TypeVar, assert_never

from protocol.layout import DoesNotFitError
from protocol.model import events as e
from protocol.model import origins
from protocol.model import tasks as t
from protocol.model.basis import is_spot
from protocol.model.day import SAST
from protocol.model.price import SCALE, Price
from protocol.nutron import spot_deal_messages
from protocol.nutron.body import Body
from protocol.nutron.codes import CAPACITY_LETTERS, SIDE_LETTERS, SIDES
from protocol.nutron.datasets.cfds import CfdReport, CfdTrade, UnmatchedCfdTrade
from protocol.nutron.datasets.spot import SpotDeal, UnmatchedSpotDeal
from protocol.nutron.datasets.trading import Deal, UnmatchedDeal
from protocol.nutron.deal_rows import edited
from protocol.nutron.inputs import cfds, deals
from protocol.nutron.session import Identity

_Layout = TypeVar("_Layout", bound=Body)

_NORMAL, _MIS_DEAL, _CORRECTION, _ALLOCATION_CORRECTION = "N", "B", "A", "L"
_REPORTED, _ROLLED, _REBOOKED, _ASSIGNED, _TRIPARTITE, _CORRECTED, _BACK_TO_HOUSE = "PRUQWIN"


class Rows(NamedTuple):
    """How the exchange's rows are found."""

    by_id: Callable[[str], Body | None]
    position: Callable[[str, str], int | None]
    """A position's sequence number, by account and instrument."""
    spot: Callable[[str], dict[str, Any]]
    """The fields that name a spot market, by its instrument."""


class Writer:
    def __init__(self, step: e.StepSent, who: Identity, rows: Rows, now: datetime) -> None:
        self._step = step
        self._who = who
        self._rows = rows
        self._now = now.astimezone(SAST).replace(microsecond=0)

    def message(self, task: t.OnDeal | t.OnLeg | t.Report | t.Exercise) -> Body:
        """Raises DoesNotFitError."""
        subjects = [self._rows.by_id(id) for id in self._step.subjects]
        if not all(subjects):
            raise DoesNotFitError("The deal or leg is no longer in the exchange's tables.")
        row: Any = subjects[0] if subjects else None
        if isinstance(row, SpotDeal):
            return spot_deal_messages.about_deal(task, row, self._filled)
        if isinstance(row, UnmatchedSpotDeal):
            return spot_deal_messages.about_leg(task, row, self._filled)
        match task:
            case t.Cumulate():
                return deals.CumulateDeals.of(
                    row.contract, [d.sequence_number for d in subjects if isinstance(d, Deal)]
                )
            case t.Split() | t.GiveUp() if isinstance(row, CfdTrade):
                return self._hand_over_cfd(task, row)
            case t.Split():
                return self._split(task, row)
            case t.GiveUp() | t.Correct() | t.Void():
                return self._rebook(task, row)
            case t.Accept() | t.Decline():
                return _answer(task, row)
            case t.Edit():
                return self._edit(task, row)
            case t.Report(cfd=t.CfdTerms() as terms):
                return self._report_cfd(task, terms)
            case t.Report():
                return self._report(task, row)
            case t.Exercise():
                return (deals.AbandonOption if task.abandons else deals.ExerciseOption)(
                    closing_position=task.quantity * SCALE,
                    dealer=self._who.dealer,
                    user_reference=self._step.client_id,
                    principal=task.account,
                    contract=_contract(task.instrument),
                )
            case _:
                assert_never(task)

    @property
    def _signature(self) -> dict[str, Any]:
        """Who sends a report, when, and under what reference. The layouts for CFDs have all but the first two."""
        who, now = self._who, self._now
        return {
            "user_member": who.member,
            "user_dealer": who.dealer,
            "member": who.member,
            "dealer": who.dealer,
            "enter_date": now.date(),
            "enter_time": now.time(),
            "user_reference": self._step.client_id,
        }

    def _filled(self, layout: type[_Layout], row: Body | None, **fields: Any) -> _Layout:
        """With whatever a row has under the same names, then our signature, and then the fields given."""
        copied = {name: getattr(row, name) for name in row.__struct_fields__} if row else {}
        values = {"trade_date": self._now.date(), "trade_time": self._now.time(), "reason": _NORMAL}
        values |= {name: value for name, value in copied.items() if value and not name.startswith("unused")}
        values |= self._signature | fields
        return layout(**{name: value for name, value in values.items() if name in layout.__struct_fields__})

    def _split(self, task: t.Split, row: Deal) -> Body:
        return deals.SplitDeal(
            deal_sequence=row.sequence_number,
            quantity=task.quantity,
            principal=task.account,
            dealer=self._who.dealer,
            price=_given(task.price, row.dealt_price),
            sub_account=task.sub_account,
            user_reference=self._step.client_id,
            contract=row.contract,
        )

    def _rebook(self, task: t.GiveUp | t.Correct | t.Void, row: Deal) -> Body:
        """All three repeat the deal's own details (7.4.5, 7.4.10, 7.4.11)."""
        price = _given(task.price if isinstance(task, t.GiveUp) else None, row.dealt_price)
        # An option's rate is its volatility, and any other's is its price.
        rate = price if row.dealt_rate == row.dealt_price else row.dealt_rate
        same: dict[str, Any] = {"assign_sequence": row.sequence_number, "deal_price": price, "rate": rate}
        same |= {"trade_time": row.deal_time, "suffix_code": row.exchange_suffix, "booking_fee_flag": ""}
        same["future_price"] = self._step.future_price
        if isinstance(task, t.GiveUp):
            layout, origin = (deals.TripartiteDeal, _TRIPARTITE) if task.tripartite else (deals.AssignDeal, _ASSIGNED)
            return self._filled(layout, row, **same, origin=origin, counterparty=task.counterparty)
        if isinstance(task, t.Void):
            side = SIDE_LETTERS[SIDES[row.buy_or_sell].other]
            same |= {"origin": origins.CANCELLATION, "reason": _MIS_DEAL, "buy_or_sell": side}
        elif task.account == self._who.member:
            same |= {"origin": _BACK_TO_HOUSE, "principal": task.account, "counterparty": row.principal}
        else:
            same |= {"origin": _CORRECTED, "counterparty": task.account}
        if isinstance(task, t.Correct):
            same["sub_account"] = ""  # The row's is the wrong client's.
        return self._filled(deals.ReportOtherDeal, row, **{"reason": _ALLOCATION_CORRECTION} | same)

    def _hand_over_cfd(self, task: t.Split | t.GiveUp, row: CfdTrade) -> Body:
        same: dict[str, Any] = {"assign_sequence": row.deal_sequence, "principal": row.client_code or row.member}
        same |= {"price": _given(task.price, row.price), "is_accepted": True}
        if isinstance(task, t.Split):
            same |= {"quantity": task.quantity, "sub_account": task.sub_account, "origin": origins.SPLIT}
            return self._filled(cfds.AllocateCfdTrade, row, **same, counterparty=task.account)
        layout: type[CfdReport] = cfds.TripartiteCfdTrade if task.tripartite else cfds.AssignCfdTrade
        origin = _TRIPARTITE if task.tripartite else _ASSIGNED
        return self._filled(layout, row, **same, origin=origin, counterparty=task.counterparty)

    def _edit(self, task: t.Edit, row: UnmatchedDeal | UnmatchedCfdTrade) -> Body:
        changes = edited(task, row)
        if isinstance(row, UnmatchedCfdTrade):
            return self._filled(cfds.EditCfdTrade, row, **changes, price=_given(task.price, row.price))
        price = _given(task.price, row.deal_price)
        is_option = bool(task.volatility or row.future_price)
        return self._filled(
            deals.EditReportedDeal,
            row,
            **changes,
            deal_price=price,
            rate=(task.volatility or row.rate) if is_option else price,
            future_price=task.future_price or row.future_price,
            booking_fee_flag="",
        )

    def _trade(self, task: t.Report) -> dict[str, Any]:
        terms = task.terms
        return {
            "principal": terms.account,
            "sub_account": task.sub_account,
            "buy_or_sell": SIDE_LETTERS[terms.side],
            "quantity": terms.quantity,
            "counterparty": task.counterparty,
            "principal_agency": CAPACITY_LETTERS[terms.capacity],
            "origin": _REPORTED,
        }

    def _report(self, task: t.Report, voided: Deal | None) -> Body:
        terms, fields = task.terms, self._trade(task)
        fields |= {"contract": _contract(terms.instrument), "deal_price": terms.price, "single_leg": task.single_leg}
        fields |= {"rate": task.volatility or terms.price, "future_price": task.future_price or 0}
        if task.unconfirmed:
            fields["buy_or_sell"] = fields["buy_or_sell"].lower()
        if is_spot(terms.instrument):
            return spot_deal_messages.report(task, fields | self._rows.spot(terms.instrument), self._filled)
        if voided:
            fields |= {"origin": _REBOOKED, "reason": _CORRECTION, "assign_sequence": voided.sequence_number}
            return self._filled(deals.ReportOtherDeal, None, **fields)
        if task.roll:
            position = self._rows.position(terms.account, terms.instrument)
            if position is None:
                raise DoesNotFitError(f"The exchange shows no such position for {terms.account}.")
            fields |= {"contract": _contract(task.roll.instrument), "roll_forward_price": task.roll.price}
            return self._filled(deals.RollPosition, None, **fields | {"origin": _ROLLED, "position_sequence": position})
        return self._filled(deals.ReportDeal, None, **fields)

    def _report_cfd(self, task: t.Report, terms: t.CfdTerms) -> Body:
        return self._filled(
            cfds.CreateCfdTrade,
            None,
            **self._trade(task),
            price=task.terms.price,
            cfd_name=terms.name,
            expiry_date=terms.expiry,
            base_rate_code=terms.base_rate,
            interest_spread=terms.spread,
            is_accepted=not task.unconfirmed,
        )


def _answer(task: t.Accept | t.Decline, row: UnmatchedDeal | UnmatchedCfdTrade) -> Body:
    accepts, sequence = isinstance(task, t.Accept), row.unmatched_sequence
    if isinstance(row, UnmatchedCfdTrade):
        layout = cfds.AcceptCfdTrade if accepts else cfds.DeleteCfdTrade
        return layout(unmatched_sequence=sequence, cfd_name=row.cfd_name)
    return (deals.AcceptUnmatchedDeal if accepts else deals.DeleteUnmatchedDeal)(
        unmatched_sequence=sequence, contract=row.contract
    )


def _given(price: Price | None, own: Price) -> Price:
    return own if price is None else price


def _contract(instrument: str) -> str:
    return instrument.partition(":")[2]
