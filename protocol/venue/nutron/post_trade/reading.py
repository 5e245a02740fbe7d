"""Reads any form of report as a leg, so that all that is traded can share its rules (7.4.5, 7.11.11, 7.12.1)."""

from typing import TypeAlias

from protocol.model.price import Price
from protocol.model.terms import Side
from protocol.nutron.datasets.cfds import CfdReport
from protocol.nutron.datasets.spot import SpotReport
from protocol.nutron.inputs.deals import Report
from protocol.venue.nutron import admission
from protocol.venue.nutron.cfd import BASE_RATES, CFD_PRICES, Cfd
from protocol.venue.nutron.deal import Deal, Tradable
from protocol.venue.nutron.parameters import OUTSIDERS
from protocol.venue.nutron.post_trade import checks
from protocol.venue.nutron.post_trade.leg import Leg
from protocol.venue.nutron.post_trade.prices import same_price
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.spot.naming import book_meant

AnyReport: TypeAlias = Report | CfdReport | SpotReport


def read_leg(server: Server, session: Session, report: AnyReport, known: Deal | Leg | None = None) -> Leg:
    """A report about a deal or a leg that is known takes its dealer and its capacity from that."""
    checks.check_dealer(server, session, report.member, report.dealer)
    contract = _tradable(server, session, report)
    checks.check_labels(report.user_reference, report.additional_user_reference, report.sub_account)
    checks.check_count(report.quantity)
    leg = Leg(
        dealer=known.dealer if known else report.dealer,
        principal=report.principal,
        counterparty=report.counterparty,
        contract=contract,
        side=admission.read_side(report.buy_or_sell.upper()),
        quantity=report.quantity,
        price=_price(report),
        capacity=known.capacity if known else admission.read_capacity(report.principal_agency),
        entered=server.clock.now,
        accepted=report.buy_or_sell.isupper(),
        reference=report.user_reference,
        second_reference=report.additional_user_reference,
        sub_account=report.sub_account,
        reason=report.reason,
    )
    if isinstance(report, Report):
        leg.single, leg.rate, leg.future_price = report.single_leg, report.rate, report.future_price
    elif isinstance(report, SpotReport):
        leg.single = report.single_leg
        if leg.side is Side.SELL or (known if isinstance(known, Leg) else leg).counterparty not in OUTSIDERS:
            leg.certificate = report.silo_receipt_number
    else:
        leg.accepted = report.is_accepted
    return leg


def read_about_deal(server: Server, session: Session, report: AnyReport) -> tuple[Leg, Deal]:
    """With the deal in its Assign Sequence, which must still be of use."""
    deal = checks.usable_deal(server, session, report.assign_sequence, _tradable(server, session, report))
    return read_leg(server, session, report, deal), deal


def check_whole(leg: Leg, deal: Deal) -> None:
    if leg.quantity != deal.quantity:
        raise RefusedError(Refusal.OTHER, f"The quantity must be the whole deal's, which is {deal.quantity}")


def check_same_price(leg: Leg, deal: Deal) -> None:
    if not same_price(leg.price, deal.price):
        raise RefusedError(Refusal.OTHER, "The price must be the deal's own, to the last decimal")


def check_same_holder(leg: Leg, deal: Deal) -> None:
    if leg.principal != deal.principal:
        raise RefusedError(Refusal.PRINCIPAL, f"The principal must be the deal's own, which is {deal.principal}")


def _price(report: AnyReport) -> Price:
    if isinstance(report, SpotReport):
        return report.premium
    return report.deal_price if isinstance(report, Report) else report.price


def _tradable(server: Server, session: Session, report: AnyReport) -> Tradable:
    if isinstance(report, SpotReport):
        contract = book_meant(server, session, report, Refusal.UNKNOWN_CONTRACT).contract
        checks.check_up(contract)
        return contract
    if isinstance(report, Report):
        return checks.named_contract(server, session, report.contract)
    if report.cfd_name not in CFD_PRICES:
        raise RefusedError(Refusal.UNKNOWN_INSTRUMENT, f"CFDs are written only on {', '.join(CFD_PRICES)}")
    if report.expiry_date is None or report.expiry_date < server.today:
        raise RefusedError(Refusal.UNKNOWN_EXPIRY, "The expiry is blank or has passed")
    if report.base_rate_code not in BASE_RATES:
        raise RefusedError(Refusal.OTHER, f"The base rate is one of {', '.join(BASE_RATES)}")
    return Cfd(
        name=report.cfd_name,
        expiry=report.expiry_date,
        base_rate=report.base_rate_code,
        spread=report.interest_spread,
        shard=server.cfd_shard,
    )
