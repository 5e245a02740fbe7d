"""Values delivered grain, and files the rows that say so (9.36, 9.42, 9.43, 9.56).

Discounts and prices are in rand a ton. VAT, the total premium and the fee are in rand, for the whole row.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from protocol.model.price import Price, divide, from_decimal, rounded
from protocol.nutron.codes import CAPACITY_LETTERS, SIDE_LETTERS
from protocol.nutron.datasets import silos
from protocol.nutron.datasets.spot import PostDeliveryDeal
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.deal import Deal
from protocol.venue.nutron.firm.directory import MEMBER_SEQUENCE
from protocol.venue.nutron.parameters import CLEARING_MEMBER, GRAIN_MARKET, MEMBER
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.silos import places
from protocol.venue.nutron.silos.certificate import Certificate
from protocol.venue.nutron.spot.rows import basis_fields

_STORAGE_A_DAY = from_decimal("0.95")
_FEE_A_CONTRACT = from_decimal("12.50")
_VAT_PERCENT = 15


class _Discounts(NamedTuple):
    location: Price
    grade: Price
    origin: Price
    storage: Price


def closing_price(server: Server, future: Contract) -> Price:
    return server.engine.books[future.name].reference


def file_delivery(server: Server, day: date, future: Contract, certificates: Sequence[Certificate]) -> int:
    """Returns the notice's sequence number."""
    return _file_notice(server, day, future, certificates, silos.DeliveryNotice)


def file_allocation(server: Server, day: date, certificate: Certificate) -> None:
    _file_notice(server, day, certificate.future, [certificate], silos.AllocationNotice)


def file_exchange_for_physical(server: Server, day: date, future: Contract, account: str, quantity: int) -> None:
    row = silos.ExchangeForPhysical(
        sequence_number=server.reports.next_notice(),
        client_sequence=server.clients.sequence_of(account),
        member_sequence=MEMBER_SEQUENCE,
        date_sequence=future.date_sequence,
        position_quantity=quantity,
        trade_date=day,
    )
    server.reports.file(day, row, row.sequence_number)


def file_spot_deal(server: Server, day: date, deal: Deal, certificate: Certificate) -> None:
    """The certificate is the one that was sold, or the one that a purchase brought."""
    discounts, close = _discounts(certificate, day), closing_price(server, certificate.future)
    tons = deal.quantity * certificate.future.product.size
    row = PostDeliveryDeal(
        **basis_fields(deal.contract),
        deal_sequence=deal.sequence,
        contract=deal.contract.name,
        silo_receipt_number=certificate.number,
        quantity=deal.quantity,
        buy_or_sell=SIDE_LETTERS[deal.side],
        must_deliver_today=deal.must_deliver,
        premium=deal.price,
        user_member=MEMBER,
        clearing_member=CLEARING_MEMBER,
        principal=deal.principal,
        exchange_reference=deal.exchange_reference,
        principal_agency=CAPACITY_LETTERS[deal.capacity],
        user_dealer=deal.dealer,
        report_date=day,
        trade_date=day,
        user_reference=deal.reference,
        reason=deal.reason,
        counterparty_member=deal.counterparty,
        origin=deal.origin.value,
        location_discount=discounts.location,
        storage_rate=discounts.storage,
        grade_discount=discounts.grade,
        origin_discount=discounts.origin,
        vat=_vat((close + deal.price - sum(discounts)) * tons),
        closing_price=close,
        total_premium=deal.price * tons,
        delivery_notice_reference=f"SB{server.reports.next_notice():06d}",
        fee=_FEE_A_CONTRACT * deal.quantity,
        market_number=GRAIN_MARKET,
        currency_code="ZAR",
    )
    server.reports.file(day, row, deal.sequence)


def _file_notice(
    server: Server, day: date, future: Contract, certificates: Sequence[Certificate], layout: type[silos.NoticeReport]
) -> int:
    notice, close = server.reports.next_notice(), closing_price(server, future)
    allocated = layout is silos.AllocationNotice
    reference = f"{'AN' if allocated else 'DN'}{notice:06d}"
    shares: Counter[tuple[str, str]] = Counter()
    for certificate in certificates:
        discounts, quantity = _discounts(certificate, day), certificate.quantity - certificate.sold
        shares[certificate.account, certificate.sub_account] += quantity
        row = layout(
            delivery_notice_reference=reference,
            client_code="" if certificate.account == MEMBER else certificate.account,
            member=MEMBER,
            clearing_member=CLEARING_MEMBER,
            delivery_date=day,
            notice_date=day,
            instrument_name=future.product.code,
            expiry_date=future.expiry,
            nominal=future.product.size,
            quantity=quantity,
            certificate_number=certificate.number,
            electronic=certificate.electronic,
            certificate_quantity=certificate.quantity,
            owner_code=certificate.silo.owner.code,
            location_name=certificate.silo.name,
            storage_paid_date=certificate.paid,
            storage_discount=discounts.storage,
            location_discount=discounts.location,
            grade_discount=discounts.grade,
            origin_discount=discounts.origin,
            vat=_vat((close - sum(discounts)) * quantity * future.product.size),
            total_discount=sum(discounts),
            closing_price=close,
        )
        server.reports.file(day, row)
    for (account, sub_account), quantity in shares.items():
        share = silos.DeliveryAllocation(
            delivery_notice_sequence=notice,
            allocation_sequence=notice if allocated else 0,
            member_sequence=MEMBER_SEQUENCE,
            client_sequence=server.clients.sequence_of(account),
            position_quantity=quantity,
            sub_account=sub_account,
            delivery_notice_reference=reference,
        )
        server.reports.file(day, share)
    return notice


def _discounts(certificate: Certificate, day: date) -> _Discounts:
    basis = certificate.basis
    return _Discounts(
        location=certificate.silo.discount,
        grade=places.GRADES[basis.product][basis.grade].discount,
        origin=places.COUNTRIES[basis.origin].discount,
        storage=_STORAGE_A_DAY * max((day - certificate.paid).days, 0),
    )


def _vat(value: Price) -> Price:
    return rounded(divide(max(value, 0) * _VAT_PERCENT, 100), 2)
