"""What the messages that follow a trade must all satisfy (4.14, 6.10, 12.1)."""

from protocol.model.price import Price, decimal, price
from protocol.model.terms import Capacity
from protocol.venue.nutron import admission
from protocol.venue.nutron.cfd import Cfd
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.deal import SPENT, Deal, Tradable
from protocol.venue.nutron.post_trade.leg import Leg
from protocol.venue.nutron.post_trade.prices import same_price
from protocol.venue.nutron.refusals import Refusal, RefusedError, shard_down
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session

LARGEST_DEAL = 1_000_000
_HIGHEST_PRICE = price(10_000_000)


def named_contract(server: Server, session: Session, name: str, *, spot: bool = False) -> Contract:
    """The market may have closed: deals are managed until it goes offline (12.2)."""
    contract = server.book(session, name, spot=spot).contract
    check_up(contract)
    if contract.far:
        raise RefusedError(Refusal.UNKNOWN_CONTRACT, "A spread is dealt in its two months")
    return contract


def check_up(contract: Contract) -> None:
    if contract.shard.down:
        raise shard_down(contract.shard.number)


def check_dealer(server: Server, session: Session, member: str, dealer: str) -> None:
    """One who views all may name a colleague."""
    colleague = session.views_all and any(dealer == login.dealer for login in server.parameters.logins)
    admission.check_sender(member, dealer, dealer if colleague else session.dealer)


def own_deal(server: Server, session: Session, sequence: int, *, cfd: bool) -> Deal:
    deal = server.engine.ledger.deals.get(sequence)
    if deal is None or isinstance(deal.contract, Cfd) != cfd or not session.may_see(deal.dealer, deal.contract):
        raise RefusedError(Refusal.NO_SUCH_SEQUENCE, f"You have no deal {sequence}")
    return deal


def usable_deal(server: Server, session: Session, sequence: int, contract: Tradable) -> Deal:
    deal = own_deal(server, session, sequence, cfd=isinstance(contract, Cfd))
    if deal.contract != contract:
        raise RefusedError(Refusal.UNKNOWN_CONTRACT, f"Deal {sequence} is in another contract, or on other terms")
    if deal.cancelled:
        raise RefusedError(Refusal.OTHER, f"Deal {sequence} has been cancelled")
    if deal.delivered:
        raise RefusedError(Refusal.OTHER, f"Deal {sequence} has been through a delivery run")
    if deal.origin in SPENT:
        raise RefusedError(Refusal.OTHER, f"Deal {sequence} has origin {deal.origin}, and cannot be used again")
    return deal


def check_count(quantity: int) -> None:
    if quantity < 1:
        raise RefusedError(Refusal.NEW_QUANTITY, "The quantity must be 1 or more")
    if quantity > LARGEST_DEAL:
        raise RefusedError(Refusal.OTHER, f"No deal may exceed {LARGEST_DEAL} contracts")


def check_price(value: Price, contract: Tradable | None = None) -> None:
    """Off the screen, neither the tick nor the daily limit binds."""
    if contract and contract.basis:
        admission.check_premium(value)
    elif value <= 0:
        raise RefusedError(Refusal.PRICE_NOT_POSITIVE, "The price must be above zero")
    if value > _HIGHEST_PRICE:
        raise RefusedError(Refusal.OUTSIDE_LIMITS, f"No price may exceed {decimal(_HIGHEST_PRICE)}")


def check_repricing(trade: Deal | Leg, new: Price) -> None:
    if same_price(trade.price, new):
        return
    if trade.capacity is Capacity.AGENCY:
        raise RefusedError(Refusal.OTHER, "An agency deal keeps its price, to the last decimal")
    check_price(new, trade.contract)


def check_labels(reference: str, second_reference: str, sub_account: str = "") -> None:
    admission.check_references(reference, second_reference)
    if not admission.is_text(sub_account):
        raise RefusedError(Refusal.PRINCIPAL, "A sub-account is plain text")
