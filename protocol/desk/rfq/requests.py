"""The request that carries out a wish. Each takes the desk's next client id, so apply it before making another."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any, Protocol, assert_never

from protocol.desk.desk import Desk
from protocol.desk.rfq import wishes as w
from protocol.desk.rfq.negotiation import Quote, Rfq, Role, Standing
from protocol.model import rfq as r
from protocol.model.instrument import gateway_of
from protocol.model.price import Price


class Dealer(Protocol):
    desk: Desk

    def next_id(self, gateway: str, skip: int = 0, *, short: bool = False) -> str: ...


def request_for(dealer: Dealer, wish: w.RfqWish, now: datetime) -> r.RfqStep:
    """The wish must have passed its review."""
    desk = dealer.desk
    if isinstance(wish, w.Ask):
        gateway = gateway_of(wish.instrument)
        return r.AskForQuotes(
            client_id=dealer.next_id(gateway, short=True),
            gateway=gateway,
            rfq=desk.rfqs.next_number,
            instrument=wish.instrument,
            side=wish.side,
            quantity=wish.quantity,
            account=wish.account,
            expires=ending(now, wish.life),
            makers=wish.makers,
        )
    rfq = desk.rfqs.rfqs[wish.rfq]
    match wish:
        case w.Accept():
            quote = chosen(desk, rfq, wish, now)
            assert quote is not None
            return r.AcceptQuote(
                **_about(dealer, rfq),
                quote=quote.number,
                quote_id=quote.id,
                side=wish.side,
                quantity=size_of(rfq, quote),
                price=quote.price or 0,
            )
        case w.Answer():
            return r.MakeQuote(
                **_about(dealer, rfq),
                levels=wish.levels,
                account=wish.account,
                expires=ending(now, wish.life, rfq.expires),
                minimum=wish.minimum,
                leg_price=leg_price(desk, rfq, wish),
            )
        case w.Cancel() | w.Withdraw():
            return pull(dealer, rfq)
        case w.Decline():
            return r.DeclineRfq(**_about(dealer, rfq))
        case _:
            assert_never(wish)


def pull(dealer: Dealer, rfq: Rfq) -> r.CancelRfq | r.WithdrawQuote:
    if rfq.role is Role.REQUESTER:
        return r.CancelRfq(**_about(dealer, rfq), side=rfq.side)
    quote = next((each for each in rfq.ours if each.standing is Standing.LIVE), rfq.ours[0])
    return r.WithdrawQuote(**_about(dealer, rfq), original_id=quote.client_id, quote_id=quote.id, side=quote.side)


def sweeps(dealer: Dealer, gateway: str) -> Iterator[r.SweepQuotes]:
    """A mass cancel, wherever the exchange could hold a quote of ours."""
    if any((rfq.gateway, rfq.role) == (gateway, Role.MAKER) for rfq in dealer.desk.rfqs.live.values()):
        yield r.SweepQuotes(client_id=dealer.next_id(gateway), gateway=gateway)


def ending(now: datetime, life: timedelta, latest: datetime | None = None) -> datetime:
    """In whole seconds, as the wire has it."""
    return min((now + life).replace(microsecond=0), latest or now + life)


def chosen(desk: Desk, rfq: Rfq, wish: w.Accept, now: datetime) -> Quote | None:
    """The quote named, or else the best that is for the whole quantity, or else the best."""
    if wish.quote is not None:
        return rfq.quote(wish.quote, wish.side.other)
    ranked = rfq.ranked(wish.side.other, now, inverse=is_inverse(desk, rfq.instrument))
    return next(
        (each for each in ranked if each.minimum <= rfq.quantity <= each.quantity), ranked[0] if ranked else None
    )


def is_inverse(desk: Desk, instrument: str) -> bool:
    book = desk.market.books.get(instrument)
    return book is not None and book.inverse


def size_of(rfq: Rfq, quote: Quote) -> int:
    """What accepting a quote would trade."""
    return min(rfq.quantity or quote.quantity, quote.quantity)


def leg_price(desk: Desk, rfq: Rfq, wish: w.Answer) -> Price | None:
    """A quote on a strategy must price its first leg (Native 6.7.8)."""
    if wish.leg_price is not None or (leg := first_leg(desk, rfq)) is None:
        return wish.leg_price
    reference = desk.market.reference(leg)
    return reference.price if reference else None


def first_leg(desk: Desk, rfq: Rfq) -> str | None:
    instrument = desk.market[rfq.instrument]
    return instrument.legs[0] if len(instrument.legs) > 1 else instrument.hedges or None


def _about(dealer: Dealer, rfq: Rfq) -> dict[str, Any]:
    return {
        "client_id": dealer.next_id(rfq.gateway, short=True),
        "gateway": rfq.gateway,
        "rfq": rfq.number,
        "instrument": rfq.instrument,
        "rfq_id": rfq.rfq_id,
    }
