"""Puts a plan's steps into NUTRON's messages for spot deals and legs (7.11.10 to 7.11.15)."""

from collections.abc import Callable
from typing import Any

from protocol.layout import DoesNotFitError
from protocol.model import tasks as t
from protocol.nutron.body import Body
from protocol.nutron.datasets.spot import SpotDeal, UnmatchedSpotDeal
from protocol.nutron.deal_rows import edited
from protocol.nutron.inputs import spot

Fill = Callable[..., Body]
"""Makes a message of a layout from a row, the sender's signature, and the fields given."""

_ASSIGNED = "Q"


def about_deal(task: t.Task, row: SpotDeal, fill: Fill) -> Body:
    if not isinstance(task, t.Split | t.GiveUp):
        raise DoesNotFitError("A spot deal can only be allocated or assigned.")
    premium = row.dealt_premium if task.price is None else task.price
    if isinstance(task, t.Split):
        fields = {"principal": task.account, "sub_account": task.sub_account, "quantity": task.quantity}
        return fill(
            spot.SplitSpotDeal, None, **fields, deal_sequence=row.sequence_number, price=premium, contract=row.contract
        )
    same = {"assign_sequence": row.sequence_number, "trade_time": row.deal_time, "origin": _ASSIGNED}
    return fill(spot.AssignSpotDeal, row, **same, **_priced(premium), counterparty=task.counterparty)


def about_leg(task: t.Task, row: UnmatchedSpotDeal, fill: Fill) -> Body:
    if isinstance(task, t.Edit):
        changes = edited(task, row)
        premium = row.premium if task.price is None else task.price
        return fill(spot.EditReportedSpotDeal, row, **changes, **_priced(premium), booking_fee_flag="")
    layout = spot.AcceptUnmatchedSpotDeal if isinstance(task, t.Accept) else spot.DeleteUnmatchedSpotDeal
    return layout(unmatched_sequence=row.unmatched_sequence, contract=row.contract)


def report(task: t.Report, fields: dict[str, Any], fill: Fill) -> Body:
    """`fields` says who trades what, and in which market."""
    own = {"silo_receipt_number": task.terms.certificate, "single_leg": task.single_leg}
    return fill(spot.ReportSpotDeal, None, **fields | own | _priced(task.terms.price or 0))


def _priced(premium: int) -> dict[str, int]:
    """The layout has two premiums, and does not say which is read."""
    return {"premium": premium, "dealt_premium": premium}
