"""What stands against an auto quote. It is held to the limits as if all that it may deal were one order a side."""

from datetime import datetime

from protocol.desk import rules
from protocol.desk import wishes as w
from protocol.desk.auto_quotes import words
from protocol.desk.dealing import Review
from protocol.desk.desk import Desk
from protocol.desk.rules import Caution, Concern, Proposal
from protocol.model.firm import Part
from protocol.model.instrument import Instrument, Kind
from protocol.model.price import SCALE
from protocol.model.terms import Terms

_UNATTENDED = Caution(
    Concern.UNATTENDED,
    "The exchange sets these prices, so the price band cannot check them, and it may go on after you quit.",
)


def review(desk: Desk, wish: w.AutoQuote, now: datetime) -> Review:
    instrument, reference = desk.market[wish.instrument], desk.market.reference(wish.instrument)
    headline = f"AUTO QUOTE {instrument.symbol}, {words.name_of(wish.sides)}"
    particulars = (*words.particulars(wish.formula), f"account {wish.account}")
    refusal = rules.KILLED if desk.killed else _objection(desk, wish, instrument)
    if refusal or reference is None:
        return Review(headline, particulars, refusal=refusal or f"{instrument.symbol} has no price to value it by.")
    price, total = reference.price - reference.price % instrument.tick, wish.formula.total
    sides = (
        Terms(instrument=wish.instrument, side=side, quantity=total, account=wish.account, price=price, quote=True)
        for side in wish.sides
    )
    proposals = [Proposal(desk, terms, instrument, now) for terms in sides]
    limits = (rule(proposal) for proposal in proposals for rule in rules.OF_SIZE)
    refusal = next(filter(None, limits), None)
    return Review(headline, particulars, proposals[0].value, refusal, () if refusal else (_UNATTENDED,))


def is_quotable(desk: Desk, instrument: Instrument) -> bool:
    firm = desk.market.firms.get(instrument.gateway)
    return firm is not None and any(map(instrument.underlying.startswith, firm.auto_quoted))


def _objection(desk: Desk, wish: w.AutoQuote, instrument: Instrument) -> str | None:
    firm, formula = desk.market.firms.get(instrument.gateway), wish.formula
    if firm is None or instrument.kind is not Kind.FUTURE or not instrument.order_types:
        return f"{instrument.symbol} is not a single-stock future on a NUTRON gateway, so it has no auto quote."
    if reason := firm.withheld.get(Part.AUTO_QUOTES):
        return f"The exchange has not said which shares it quotes automatically: {reason}."
    if not is_quotable(desk, instrument):
        shares = ", ".join(sorted(firm.auto_quoted)[:12]) or "none"
        return f"The exchange has no auto quote for {instrument.symbol}. The shares that have one are: {shares}."
    if not 0 < formula.least <= formula.most <= formula.total:
        return "`least` must be 1 or more, `most` no less than that, and `total` no less than `most`."
    if max(formula.buy_rate, formula.sell_rate, formula.percent, formula.factor) > 100 * SCALE:
        return "The rates, `percent` and `factor` are percentages, of 100 at most."
    if len(wish.sides) > 1 and formula.buy_rate > formula.sell_rate:
        return "`buy_rate` is above `sell_rate`, so the bid could be above the offer. Swap them."
    if (running := desk.auto_quotes.running.get(wish.instrument)) and running.state in ("sent", "stopping"):
        return f"The last auto quote in {instrument.symbol} is still {running.state}. Try again in a moment."
    return None
