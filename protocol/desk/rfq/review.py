"""An RFQ wish in words, and whatever stands in its way. Making a quote and accepting one meet an order's limits."""

from collections.abc import Iterator
from datetime import datetime
from typing import assert_never

from msgspec.structs import replace

from protocol.desk import rules
from protocol.desk import words as order_words
from protocol.desk.dealing import Review
from protocol.desk.desk import Desk
from protocol.desk.rfq import requests, words
from protocol.desk.rfq import wishes as w
from protocol.desk.rfq.negotiation import Quote, Rfq, Role, Standing, Status
from protocol.desk.rfq.requests import is_inverse
from protocol.desk.rules import Caution, Concern, Proposal
from protocol.model import rfq as r
from protocol.model.instrument import Instrument, Kind, Unit
from protocol.model.price import decimal, spaced
from protocol.model.terms import Side, Terms

_ON_THE_WHOLE_POSITION = (rules.position_limit, rules.daily_loss)
_FAIR_TICKS = 200
_OF_THE_PRICE = (Concern.STALE_BOOK, Concern.THROUGH_THE_MARKET)


def review(desk: Desk, wish: w.RfqWish, now: datetime) -> Review:
    if isinstance(wish, w.Ask):
        return _ask(desk, wish, now)
    rfq = desk.rfqs.rfqs.get(wish.rfq)
    if rfq is None:
        return Review(f"RFQ {wish.rfq}", refusal=f"There is no RFQ {wish.rfq} today. `show rfqs` lists them.")
    which = words.brief(rfq, desk.market[rfq.instrument])
    if refusal := wrong_role(rfq, Role.REQUESTER if isinstance(wish, w.Accept | w.Cancel) else Role.MAKER):
        return Review(which, refusal=refusal)
    match wish:
        case w.Accept():
            return _accept(desk, rfq, wish, now)
        case w.Answer():
            return _answer(desk, rfq, wish, now)
        case w.Cancel():
            return Review(f"CANCEL {which}", refusal=_cannot_cancel(rfq))
        case w.Withdraw():
            return Review(f"WITHDRAW your quote on {which}", refusal=_cannot_withdraw(rfq))
        case w.Decline():
            return Review(f"DECLINE {which}", refusal=_cannot_decline(rfq))
        case _:
            assert_never(wish)


def wrong_role(rfq: Rfq, role: Role) -> str | None:
    if rfq.role is role:
        return None
    if rfq.role is Role.MAKER:
        return f"RFQ {rfq.number} is another member's. You can quote, withdraw or decline."
    return f"RFQ {rfq.number} is your own. You can accept a quote, or cancel."


def cannot_accept(rfq: Rfq, now: datetime) -> str | None:
    """Why no quote at all can be."""
    if rfq.acceptance and rfq.status is not Status.DONE and (rfq.live or rfq.unanswered):
        return f"A quote on RFQ {rfq.number} has been accepted already, and the answer has not come. Wait for it."
    if rfq.live and rfq.must_pull:
        return f"RFQ {rfq.number} is being cancelled."
    return _not_open(rfq, rfq.status_at(now), "no quote can be accepted")


def _not_open(rfq: Rfq, status: Status, so: str) -> str | None:
    if status in (Status.SENT, Status.IN_DOUBT):
        return f"RFQ {rfq.number} is waiting for the exchange's answer. Try again once it has come."
    return None if status is Status.OPEN else f"RFQ {rfq.number} is over ({status}), so {so}."


def _untradable(desk: Desk, instrument: Instrument) -> str | None:
    if desk.killed:
        return rules.KILLED
    if instrument.order_types and not instrument.takes_quotes:
        return f"{instrument.symbol} takes no RFQs. They are for the equity, currency and interest-rate derivatives."
    if instrument.unit is Unit.VOLATILITY:
        return f"{instrument.symbol} is priced in volatility, and an RFQ's trade gives no premium. Use an order."
    return None


def _ask(desk: Desk, wish: w.Ask, now: datetime) -> Review:
    instrument = desk.market[wish.instrument]
    terms = Terms(instrument=wish.instrument, side=wish.side or Side.BUY, quantity=wish.quantity, account=wish.account)
    proposal = Proposal(desk, terms, instrument, now)
    checks = (rules.tradable, rules.quantity_limit, rules.value_limit, rules.order_rate)
    refusal = _untradable(desk, instrument) or next(filter(None, (check(proposal) for check in checks)), None)
    repeats = (
        Caution(Concern.REPEAT, f"This repeats RFQ {each.number}, which is still {each.status_at(now)}.")
        for each in desk.rfqs.live.values()
        if (each.role, each.instrument, each.side, each.quantity, each.account) == (Role.REQUESTER, *wish[:4])
        and each.status_at(now) is not Status.EXPIRED
    )
    return Review(
        f"ASK for a price, {words.wanted(wish.side, wish.quantity, instrument)}",
        (", ".join(wish.makers) or "every market maker", f"for {words.span(wish.life)}", f"account {wish.account}"),
        proposal.value,
        refusal,
        () if refusal else tuple(repeats)[:1],
    )


def _accept(desk: Desk, rfq: Rfq, wish: w.Accept, now: datetime) -> Review:
    instrument, quote = desk.market[rfq.instrument], requests.chosen(desk, rfq, wish, now)
    if quote is None:
        where = "that is live" if wish.quote is None else f"in quote {wish.quote}"
        lacks = f"RFQ {rfq.number} has no {words.SIDES[wish.side.other]} {where}. `show rfq-quotes` lists its quotes."
        return Review(f"ACCEPT on RFQ {rfq.number}", refusal=cannot_accept(rfq, now) or lacks)
    size = requests.size_of(rfq, quote)
    terms = Terms(instrument=rfq.instrument, side=wish.side, quantity=size, account=rfq.account, price=quote.price)
    proposal = Proposal(desk, terms, instrument, now)
    refusal = (
        _untradable(desk, instrument)
        or cannot_accept(rfq, now)
        or _unfit(desk, rfq, quote, wish, now)
        or rules.object_to(proposal)
    )
    return Review(
        f"ACCEPT quote {quote.number} on RFQ {rfq.number}: {order_words.headline(terms, instrument)}",
        (*[f"with {quote.maker}"] * bool(quote.maker), f"account {rfq.account}"),
        proposal.stated_value,
        refusal,
        () if refusal else tuple(_second_thoughts(desk, rfq, quote, now)),
    )


def _unfit(desk: Desk, rfq: Rfq, quote: Quote, wish: w.Accept, now: datetime) -> str | None:
    standing, sense = rfq.standing_at(quote, now), -1 if is_inverse(desk, rfq.instrument) else 1
    if rfq.side not in (None, wish.side):
        return f"RFQ {rfq.number} is to {rfq.side}, so it cannot {wish.side}."
    if standing is not Standing.LIVE:
        what = "has expired" if standing is Standing.EXPIRED else f"has been {standing}"
        return f"Quote {quote.number} {what}, so it cannot be accepted. `show rfq-quotes` lists those that are live."
    if quote.minimum > requests.size_of(rfq, quote):
        return f"Quote {quote.number} is for {spaced(quote.minimum)} at least. Choose another, or ask for more."
    if wish.limit is not None and ((quote.price or 0) - wish.limit) * wish.side.sign * sense > 0:
        return f"Quote {quote.number} is at {decimal(quote.price or 0)}, which is worse than {decimal(wish.limit)}."
    return None


def _second_thoughts(desk: Desk, rfq: Rfq, quote: Quote, now: datetime) -> Iterator[Caution]:
    ranked = rfq.ranked(quote.side, now, inverse=is_inverse(desk, rfq.instrument))
    best = next(each for each in ranked if each is quote or each.minimum <= rfq.quantity <= each.quantity)
    if best.price != quote.price:
        yield Caution(Concern.THROUGH_THE_MARKET, f"Quote {best.number} is better, at {decimal(best.price or 0)}.")
    elif far_off := _far_from_the_book(desk, rfq, quote):
        yield Caution(Concern.THROUGH_THE_MARKET, far_off)
    if quote.quantity < rfq.quantity:
        part = f"{spaced(quote.quantity)} of the {spaced(rfq.quantity)}"
        yield Caution(Concern.SOME_LEFT, f"This trades only {part}, and ends the RFQ.")


def _far_from_the_book(desk: Desk, rfq: Rfq, quote: Quote) -> str | None:
    """A private price may fairly be a little worse than the book's, since it is for more."""
    instrument, book = desk.market[rfq.instrument], desk.market.books.get(rfq.instrument)
    touch, reference = book.best(quote.side) if book and not book.stale else None, desk.market.reference(rfq.instrument)
    price, source = reference if touch is None and reference else (touch, "the open book")
    if price is None or quote.price is None:
        return None
    worse = (price - quote.price) * quote.side.sign * (-1 if is_inverse(desk, rfq.instrument) else 1)
    is_far = worse > _FAIR_TICKS * instrument.tick or (instrument.kind is Kind.FUTURE and worse * 100 > price)
    return f"It is {worse // instrument.tick} ticks worse than {source}, {decimal(price)}." if is_far else None


def _answer(desk: Desk, rfq: Rfq, wish: w.Answer, now: datetime) -> Review:
    instrument, leg = desk.market[rfq.instrument], requests.leg_price(desk, rfq, wish)
    sides = (
        Terms(instrument=rfq.instrument, side=each.side, quantity=each.quantity, account=wish.account, price=each.price)
        for each in wish.levels
    )
    proposals = [Proposal(desk, terms, instrument, now) for terms in sides]
    refusal = (
        _untradable(desk, instrument)
        or _cannot_quote(rfq, now)
        or _misquoted(desk, rfq, wish)
        or _bad_leg(desk, rfq, wish, now)
        or next(filter(None, (_object_to(each, rfq) for each in proposals)), None)
    )
    cautions = (each for one in proposals for each in rules.cautions(one) if each.concern in _OF_THE_PRICE)
    particulars = (
        f"at least {spaced(wish.minimum)}" if wish.minimum else "",
        "" if leg is None else f"first leg @ {decimal(leg)}",
        f"firm {words.until(requests.ending(now, wish.life, rfq.expires))}",
        f"account {wish.account}",
    )
    return Review(
        f"{'REVISE' if rfq.ours else 'QUOTE'} RFQ {rfq.number}: {instrument.symbol} "
        + words.levels(wish.levels, instrument.decimals),
        tuple(filter(None, particulars)),
        max((each.stated_value or 0 for each in proposals), default=0) or None,
        refusal,
        () if refusal else tuple(dict.fromkeys(cautions)),
    )


def _object_to(proposal: Proposal, rfq: Rfq) -> str | None:
    """A revision replaces a quote that the position limits have counted already."""
    terms = proposal.terms
    counted = sum(each.quantity for each in rfq.ours if (each.side, each.account) == (terms.side, terms.account))
    added = proposal._replace(terms=replace(terms, quantity=terms.quantity - counted))
    return next(
        filter(None, (rule(added if rule in _ON_THE_WHOLE_POSITION else proposal) for rule in rules.RULES)), None
    )


def _cannot_quote(rfq: Rfq, now: datetime) -> str | None:
    if rfq.special:
        return f"RFQ {rfq.number} is a special trade ({rfq.special}), which cannot be quoted here."
    return _not_open(rfq, rfq.status_at(now), "it cannot be quoted") or _busy(rfq)


def _busy(rfq: Rfq) -> str | None:
    if rfq.pending:
        return f"Your last word on RFQ {rfq.number} is waiting for an answer. Try again once it has come."
    return None


def _misquoted(desk: Desk, rfq: Rfq, wish: w.Answer) -> str | None:
    prices, inverse = {each.side: each.price for each in wish.levels}, is_inverse(desk, rfq.instrument)
    if not prices or len(prices) < len(wish.levels):
        return "A quote is a bid, an offer, or one of each."
    if rfq.side in prices:
        return f"RFQ {rfq.number} is to {rfq.side}, so it takes only your {words.SIDES[rfq.side.other]}."
    if len(prices) == 2 and (prices[Side.SELL] - prices[Side.BUY]) * (-1 if inverse else 1) <= 0:
        return f"The bid comes first, and must be {'above' if inverse else 'below'} the offer."
    if wish.minimum > min(each.quantity for each in wish.levels):
        return f"The minimum of {spaced(wish.minimum)} is more than the quote. Lower it."
    return None


def _bad_leg(desk: Desk, rfq: Rfq, wish: w.Answer, now: datetime) -> str | None:
    leg, price = requests.first_leg(desk, rfq), requests.leg_price(desk, rfq, wish)
    if leg is None:
        return None if price is None else f"{desk.market[rfq.instrument].symbol} is no strategy. Take out `leg`."
    terms = Terms(instrument=leg, side=Side.BUY, quantity=1, account=wish.account, price=price)
    proposal = Proposal(desk, terms, desk.market[leg], now)
    refusal = rules.price_band(proposal) or rules.on_tick(proposal)
    return refusal and f"In the first leg: {refusal}"


def _cannot_cancel(rfq: Rfq) -> str | None:
    if rfq.waiting(r.CancelRfq) and rfq.live:
        return f"RFQ {rfq.number} is being cancelled already."
    return _not_open(rfq, rfq.status, "there is nothing to cancel")


def _cannot_withdraw(rfq: Rfq) -> str | None:
    if not rfq.ours:
        return _not_open(rfq, rfq.status, "there is nothing to withdraw") or f"You have no quote on RFQ {rfq.number}."
    return f"Your quote on RFQ {rfq.number} is being withdrawn already." if rfq.waiting(r.WithdrawQuote) else None


def _cannot_decline(rfq: Rfq) -> str | None:
    if rfq.ours:
        return f"You have a quote on RFQ {rfq.number}. First enter: rfq withdraw {rfq.number}"
    return _not_open(rfq, rfq.status, "there is nothing to decline") or _busy(rfq)
