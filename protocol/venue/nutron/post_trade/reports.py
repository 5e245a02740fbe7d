"""Trades done off the screen, with their cancellations, rebookings and rolls (7.4.4, 7.4.5, 7.4.12, 7.12.1)."""

from msgspec.structs import replace

from protocol.model.terms import Side
from protocol.nutron.datasets.spot import SpotReport
from protocol.nutron.inputs.deals import Report
from protocol.venue.nutron.book import Book
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.deal import Origin
from protocol.venue.nutron.parameters import MEMBER, OTHER_FIRMS
from protocol.venue.nutron.post_trade import allocation, checks, reading
from protocol.venue.nutron.post_trade.leg import Leg, Roll
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.silos import claims

_CORRECTION = "L"  # 6.11
_AFTER_ROLL = "8"  # 6.10
_PLAIN = ("", " ", Origin.REPORTED)


def report(server: Server, session: Session, request: reading.AnyReport) -> None:
    if isinstance(request, Report | SpotReport) and (request.origin not in _PLAIN or request.reason == _CORRECTION):
        raise RefusedError(Refusal.OTHER, "An ordinary report cannot have that origin or reason")
    _enter(server, reading.read_leg(server, session, request))


def report_other(server: Server, session: Session, request: Report) -> None:
    if request.reason == _CORRECTION:
        allocation.correct(server, session, request)
    elif request.origin == Origin.CANCELLATION:
        _cancel(server, session, request)
    elif request.origin == Origin.REBOOKED:
        _rebook(server, session, request)
    elif request.origin in (Origin.ROLLED, _AFTER_ROLL):
        _roll_over(server, session, request)
    else:
        report(server, session, request)


def roll_position(server: Server, session: Session, request: Report) -> None:
    leg = reading.read_leg(server, session, request)
    position = server.engine.ledger.positions.get(request.position_sequence)
    if position is None or not session.may_see(position.dealer, position.contract):
        raise RefusedError(Refusal.NO_POSITION, f"You have no position {request.position_sequence}")
    held, later = position.contract, checks.named_contract(server, session, request.contract)
    if not (isinstance(held, Contract) and held.is_future and later.is_future and held.product is later.product):
        raise RefusedError(Refusal.UNKNOWN_CONTRACT, "A future rolls into another of the same product")
    if later.expiry <= held.expiry:
        raise RefusedError(Refusal.UNKNOWN_EXPIRY, "The contract must expire later than the position's")
    leg.dealer, leg.origin, leg.roll = position.dealer, Origin.ROLLED, Roll(position, request.roll_forward_price)
    _enter(server, leg)


def check_trade(server: Server, leg: Leg) -> None:
    """Of a new report, and again of each edit to one."""
    server.clients.check_principal(leg.principal)
    _check_counterparty(server, leg)
    checks.check_price(leg.price, leg.contract)
    if leg.roll:
        _check_roll(leg, leg.roll)
    if not isinstance(leg.contract, Contract):
        return
    if leg.contract.basis and (leg.side is Side.SELL or leg.counterparty not in OTHER_FIRMS):
        seller = leg.principal if leg.side is Side.SELL else leg.counterparty
        claims.check_sale(server, leg.certificate, seller, leg.contract, leg.quantity, leg)
    # The minimum belongs to an expiry (9.4), and a spot contract has none.
    least = 1 if leg.contract.basis else server.parameters.smallest_report
    # A rebooking may be of an on-screen trade, which has no such minimum.
    if leg.quantity < least and leg.origin is not Origin.REBOOKED and not leg.theirs:
        raise RefusedError(Refusal.BELOW_LOT, f"A reported trade is for {least} contracts or more")
    if leg.contract.is_option and (leg.rate <= 0 or leg.future_price <= 0):
        raise RefusedError(Refusal.PRICE_NOT_POSITIVE, "An option needs its volatility and its future's price")
    server.limits.check(leg.dealer, leg.contract, leg.quantity, on_screen=False)


def _enter(server: Server, leg: Leg) -> None:
    check_trade(server, leg)
    if isinstance(leg.contract, Contract) and leg.contract.basis:
        server.spot.admit(Book(leg.contract))
    server.unmatched.enter(leg)


def _check_counterparty(server: Server, leg: Leg) -> None:
    """The other side of an on-screen trade is not known, so a rebooking may leave it blank."""
    if leg.counterparty in OTHER_FIRMS or (not leg.counterparty and leg.origin is Origin.REBOOKED):
        return
    if leg.counterparty == leg.principal or not server.clients.may_trade(leg.counterparty):
        raise RefusedError(Refusal.COUNTERPARTY, f"The counterparty is a member, or another account of {MEMBER}'s")


def _check_roll(leg: Leg, roll: Roll) -> None:
    checks.check_price(roll.price)
    net = roll.position.net
    if leg.principal != roll.position.principal:
        raise RefusedError(Refusal.PRINCIPAL, f"The position is that of {roll.position.principal}")
    if not net:
        raise RefusedError(Refusal.NO_POSITION, "The position is flat")
    if net * leg.side.sign > 0:
        raise RefusedError(Refusal.SIDE, "The side must be the one that closes the position")
    if leg.quantity > abs(net):
        raise RefusedError(Refusal.OVER_POSITION, f"The position is only {abs(net)}")


def _cancel(server: Server, session: Session, request: Report) -> None:
    leg, deal = reading.read_about_deal(server, session, request)
    if leg.side is deal.side:
        raise RefusedError(Refusal.SIDE, "A cancellation has the opposite side to its deal")
    if leg.counterparty:
        raise RefusedError(Refusal.COUNTERPARTY, "A cancellation names no counterparty")
    reading.check_same_holder(leg, deal)
    reading.check_whole(leg, deal)
    reading.check_same_price(leg, deal)
    deal.cancelled = True
    reversal = replace(
        leg.as_deal(server.clock.now),
        origin=Origin.CANCELLATION,
        sub_account=deal.sub_account,
        exchange_reference=deal.exchange_reference,
    )
    server.engine.ledger.insert(reversal, deal.version, completed=True)


def _rebook(server: Server, session: Session, request: Report) -> None:
    leg = reading.read_leg(server, session, request)
    deal = checks.own_deal(server, session, request.assign_sequence, cfd=False)
    if not deal.cancelled:
        raise RefusedError(Refusal.OTHER, f"Deal {deal.sequence} must be cancelled before it is rebooked")
    if deal.rebooked:
        raise RefusedError(Refusal.OTHER, f"Deal {deal.sequence} has been rebooked already")
    leg.dealer, leg.origin, leg.deal = deal.dealer, Origin.REBOOKED, deal
    _enter(server, leg)


def _roll_over(server: Server, session: Session, request: Report) -> None:
    leg = reading.read_leg(server, session, request)
    current = checks.named_contract(server, session, request.contract).listing.month == 0
    if current != (request.origin == Origin.ROLLED):
        raise RefusedError(Refusal.UNKNOWN_EXPIRY, "Origin R is for the nearest expiry, and 8 for a later one")
    leg.origin = Origin.ROLLED if current else Origin.REPORTED
    _enter(server, leg)
