"""The exchange's reports of notices, deliveries, splits and silo positions, in the desk's terms."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any

from protocol.model import granary as g
from protocol.model.basis import Basis
from protocol.model.text import printable
from protocol.nutron.body import Body
from protocol.nutron.codes import SIDES
from protocol.nutron.datasets import silos as s
from protocol.nutron.datasets.spot import PostDeliveryDeal, SpotPosition
from protocol.nutron.listings import Listings
from protocol.nutron.silo_lists import code
from protocol.nutron.spot_rows import basis_in

KEYS: dict[type[Body], Callable[[Any], object]] = {
    s.CertificateSplit: lambda row: row.sequence_number,
    SpotPosition: lambda row: (row.member, row.principal, basis_in(row)),
    s.AllocationNotice: lambda row: (row.delivery_notice_reference, row.certificate_number, row.client_code),
    s.DeliveryNotice: lambda row: (row.delivery_notice_reference, row.certificate_number, row.client_code),
    s.ExchangeForPhysical: lambda row: (row.sequence_number, row.trade_date),
    s.DeliveryAllocation: lambda row: (row.delivery_notice_reference, row.allocation_sequence, row.client_sequence),
    PostDeliveryDeal: lambda row: (row.deal_sequence, row.report_date),
}
DATED = (s.AllocationNotice, s.DeliveryNotice, s.ExchangeForPhysical, s.DeliveryAllocation, PostDeliveryDeal)
"""These are fetched for the previous business day too."""


def describe(
    granary: g.Granary, rows: Iterable[tuple[date | None, Body]], accounts: Mapping[int, str], listings: Listings
) -> None:
    """`accounts` is by client sequence, with the house at zero. Each row comes with the day that it was asked for."""
    granary.divisions, granary.positions, granary.notices = [], [], []
    granary.exchanges, granary.makeups, granary.deliveries = [], [], []
    for day, row in rows:
        match row:
            case s.CertificateSplit():
                was, now = (
                    (row.original_receipt_number, row.original_quantity),
                    (row.new_receipt_number, row.new_quantity),
                )
                granary.divisions.append(g.Division(*was, *now))
            case SpotPosition():
                sizes = row.bought, row.sold, row.remaining_bids, row.remaining_offers, row.quantity_remaining
                granary.positions.append(g.SiloPosition(code(row.principal), basis_in(row), *sizes))
            case s.NoticeReport():
                granary.notices.append(notice(row))
            case s.ExchangeForPhysical():
                account, future = _account(accounts, row.client_sequence), listings.future(row.date_sequence)
                sized = code(row.sub_account), row.position_quantity
                granary.exchanges.append(g.ExchangeForPhysical(row.trade_date or day, future, account, *sized))
            case s.DeliveryAllocation():
                held = _account(accounts, row.client_sequence), code(row.sub_account), row.position_quantity
                granary.makeups.append(g.Makeup(day, printable(row.delivery_notice_reference), *held))
            case PostDeliveryDeal():
                granary.deliveries.append(_delivery(row, basis_in(row), day))


def notice(row: s.NoticeReport) -> g.DeliveryNotice:
    discounts = row.storage_discount, row.location_discount, row.grade_discount, row.origin_discount, row.vat
    return g.DeliveryNotice(
        is_allocation=isinstance(row, s.AllocationNotice),
        reference=printable(row.delivery_notice_reference),
        account=code(row.client_code or row.member),
        noticed=row.notice_date,
        delivery=row.delivery_date,
        product=code(row.instrument_name),
        expiry=row.expiry_date,
        nominal=row.nominal,
        quantity=row.quantity,
        certificate=row.certificate_number,
        certificate_quantity=row.certificate_quantity,
        owner=code(row.owner_code),
        silo_name=printable(row.location_name),
        paid=row.storage_paid_date,
        discounts=g.Discounts(*map(int, discounts)),
        total_discount=int(row.total_discount),
        closing_price=int(row.closing_price),
        premium=int(row.basis_premium),
    )


def _delivery(row: PostDeliveryDeal, basis: Basis, day: date | None) -> g.Delivery:
    discounts = row.storage_rate, row.location_discount, row.grade_discount, row.origin_discount, row.vat
    return g.Delivery(
        day=row.report_date or day,
        basis=basis,
        certificate=row.silo_receipt_number,
        account=code(row.principal),
        side=SIDES.get(row.buy_or_sell.upper()),
        quantity=row.quantity,
        premium=int(row.premium),
        counterparty=code(row.counterparty_member),
        discounts=g.Discounts(*map(int, discounts)),
        closing_price=int(row.closing_price),
        total_premium=int(row.total_premium),
        fee=int(row.fee),
        reference=printable(row.delivery_notice_reference),
    )


def _account(accounts: Mapping[int, str], sequence: int) -> str:
    return accounts.get(sequence) or f"#{sequence}"
