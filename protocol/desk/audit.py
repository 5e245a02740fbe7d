"""The journal's events in words: the audit trail, and the life of one order."""

from typing import assert_never

from protocol.desk import creations, words
from protocol.desk.auto_quotes import words as auto_words
from protocol.desk.deals import words as deal_words
from protocol.desk.market import Market
from protocol.desk.rfq import words as rfq_words
from protocol.desk.silos import words as silo_words
from protocol.model import events as e
from protocol.model.auto_quote import AutoQuoteRequest, AutoQuoteTaken
from protocol.model.price import decimal, spaced
from protocol.model.rfq import RfqEvent
from protocol.model.terms import Terms
from protocol.model.text import plural


def kind_of(event: e.Event) -> str:
    return str(event.__struct_config__.tag)


def in_words(event: e.Event, market: Market, *, ids: bool = True) -> str:
    """With `ids`, it ends in whatever ids the exchange knows the event by."""
    named = [getattr(event, name, "") for name in ("order_id", "execution_id", "client_id")] if ids else []
    return _words(event, market) + (f" [{' '.join(filter(None, named))}]" if any(named) else "")


def _words(event: e.Event, market: Market) -> str:
    def spelt(terms: Terms) -> str:
        return " · ".join([words.headline(terms, market[terms.instrument]), *words.particulars(terms)])

    if isinstance(event, AutoQuoteRequest | AutoQuoteTaken):
        return auto_words.in_words(event, market)
    if isinstance(event, RfqEvent):
        return rfq_words.in_words(event, market)
    match event:
        case e.NewOrder():
            return f"Order {event.order}: {spelt(event.terms)}"
        case e.NewCross(buy=buy, sell=sell):
            sides = f"{spelt(buy.terms)}; {spelt(sell.terms)}"
            return f"Orders {buy.order} and {sell.order} crossed: {sides}"
        case e.AmendOrder():
            return f"Amend order {event.order} to {spelt(event.terms)}"
        case e.CancelOrder():
            return f"Cancel order {event.order} in {market[event.instrument].symbol}"
        case e.MassCancel():
            scope = f"in {market[event.instrument].symbol}" if event.instrument else f"on {event.gateway}"
            scope += f" in {event.reach} {event.segment or event.underlying_id}" * (event.reach is not e.Reach.ITSELF)
            scope = (
                f"{'firm-wide ' * event.firm}{'quotes ' * event.quotes}{scope}{' in the FX auction' * event.fx_auction}"
            )
            return f"Cancel all {scope}, with {plural(len(event.orders), 'order')} live"
        case e.NewQuote(bid=bid, offer=offer):
            return f"Quote, as orders {bid.order} and {offer.order}: {spelt(bid.terms)}; {spelt(offer.terms)}"
        case e.CreateInstrument():
            return f"Create {creations.in_words(event.definition, market)}"
        case e.InstrumentCreated():
            return f"Created as instrument {event.instrument_id}"
        case e.OrderReport():
            deal = f" {spaced(event.quantity)} @ {decimal(event.price)}" if event.quantity else ""
            by = " by the exchange" if event.by_exchange else ""
            outcome = event.reason or f"{event.state}, {spaced(event.leaves)} left"
            symbol = market[event.instrument].symbol
            return f"{event.happening.capitalize()}{deal}{by}: {event.side} {symbol}, {outcome}"
        case e.Refusal():
            return f"Refused: {event.reason}"
        case e.MassCancelAnswer():
            verdict = "accepted the mass cancel" if event.accepted else f"refused the mass cancel: {event.reason}"
            return f"Partition {event.partition} {verdict}"
        case e.Announcement():
            return f"{event.headline}. {event.text}".strip()
        case e.Adopted() if event.rfq:
            return f"Order {event.order}: the deal in RFQ {event.rfq}"
        case e.Adopted():
            symbol = market[event.instrument].symbol
            return f"Order {event.order}: a {event.side} in {symbol} that was not sent from here"
        case e.Sighted():
            return f"Order {event.order} found on the feed, showing {spaced(event.shown)} @ {decimal(event.price)}"
        case e.Doubted():
            return "No answer: in doubt"
        case e.Dropped():
            return f"Not sent: {event.reason}"
        case e.Recovered():
            return f"Recovery of {event.gateway} is complete"
        case e.Killed():
            return f"Kill switch on: {event.reason}" if event.reason else "Kill switch on"
        case e.Resumed():
            return "Kill switch off"
        case e.LimitsChanged():
            in_force = ", ".join(f"{key} = {value}" for key, value in event.limits.items())
            return f"Limits changed: {'; '.join(event.changes)}" if event.changes else f"Limits in force: {in_force}"
        case e.PositionsOpened():
            return f"{plural(len(event.positions), 'opening position')} from {event.source}"
        case e.Deal():
            what = f"{event.side} {spaced(event.quantity)} {market[event.instrument].symbol} @ {decimal(event.price)}"
            return f"Deal {event.id}: {what} for {event.account}" if event.quantity else f"Deal {event.id} is gone"
        case e.Leg():
            return f"Leg {event.id}: {deal_words.leg(event, market)}" if event.quantity else f"Leg {event.id} is gone"
        case e.LegEnded():
            return f"Leg {event.leg} " + (f"matched, as deal {event.deal}" if event.deal else "went unmatched")
        case e.Voided():
            return f"Deal {event.deal} is cancelled"
        case e.Certificate(particulars=given):
            stands = f": {silo_words.certificate(given)}, {event.status}, {event.remaining} remaining"
            return f"Certificate {given.number}{' is gone' if event.gone else stands}"
        case e.Tendered():
            listed = ", ".join(str(each.number) for each in event.certificates)
            return f"Tender {event.tender} for {market[event.instrument].symbol}, not lodged: {listed}"
        case e.TenderFlagged():
            return f"Tender {event.tender} " + (f"is wrong: {event.flag}" if event.flag else "fits its short again")
        case e.TenderWithdrawn():
            return f"Tender {event.tender} withdrawn"
        case e.StepSent():
            what = deal_words.task(event.task, event.subject, market)
            return f"Plan {event.plan}: {what}"
        case e.Planned() | e.StepDone() | e.StepFailed() | e.PlanHalted() | e.PlanResumed() | e.PlanDropped():
            return _progress(event)
        case e.Instructed():
            portions = (f"{deal_words.holder(p.account, p.sub_account)} {spaced(p.quantity)}" for p in event.portions)
            return f"Instruction {event.plan}, not sent to the exchange: {event.title}: {', '.join(portions)}"
        case e.PositionStated():
            stated = f"{event.account} opened with {event.opening} {market[event.instrument].symbol}"
            return stated + (f", and has a break of {event.difference:+}" if event.difference else "")
        case e.Started():
            return "Workstation started"
        case e.DayBegun():
            return f"Trading day {event.day}"
        case e.InstrumentNoted(instrument=instrument):
            return f"{instrument.symbol} is {instrument.key}, in {instrument.unit}"
        case e.Marked():
            return f"{market[event.instrument].symbol} marked at {decimal(event.price)}"
        case e.QuotaSpent():
            return f"{event.link.capitalize()} used one of its {event.quota}"
        case e.Noted():
            return f"{event.source.capitalize()}: {event.text}"
        case e.NoticesSeen():
            return f"{plural(event.count, 'notice')} seen"
        case _:
            assert_never(event)


def _progress(event: e.Planned | e.StepDone | e.StepFailed | e.PlanHalted | e.PlanResumed | e.PlanDropped) -> str:
    match event:
        case e.Planned():
            return f"Plan {event.plan}, of {plural(sum(len(c.tasks) for c in event.chains), 'step')}: {event.title}"
        case e.StepDone():
            return "The step stands" + (f", as number {event.result}" if event.result else "")
        case e.StepFailed():
            return f"The step does not stand: {event.reason}"
        case e.PlanHalted():
            return f"Plan {event.plan} halted: {event.reason}"
        case e.PlanResumed():
            return f"Plan {event.plan} is to be finished" + ", without what failed" * event.skips
        case e.PlanDropped():
            return f"Plan {event.plan} dropped"
        case _:
            assert_never(event)
