"""The selected RFQ in words: what was asked, how it stands or ended, and the market to judge its quotes by."""

from datetime import datetime

from protocol.desk.dealing import Dealing
from protocol.desk.desk import Desk
from protocol.desk.rfq import words
from protocol.desk.rfq.negotiation import Rfq, Role, Standing, Status
from protocol.model.instrument import Instrument
from protocol.model.price import spaced
from protocol.model.terms import Side
from screens import figures
from screens.figures import written
from screens.rfq.countdown import is_running
from widgets.lines import Line, Span, wrapped

_DID = {Side.BUY: "bought", Side.SELL: "sold"}


def title(desk: Desk, rfq: Rfq) -> Line:
    who = "you ask" if rfq.role is Role.REQUESTER else f"{rfq.counterparty or 'a member'} asks"
    wanted = words.wanted(rfq.side, rfq.quantity, desk.market[rfq.instrument])
    return (f"RFQ {rfq.number}", "key"), (f" {who} {'to' if rfq.side else 'for a'} {wanted}", "strong")


def told(dealing: Dealing, rfq: Rfq, width: int) -> list[Line]:
    desk = dealing.desk
    said = [_standing(rfq, desk.market[rfq.instrument], dealing.now())]
    if rfq.live and not dealing.can_trade(rfq.gateway):
        said.append([(f"The {rfq.gateway} gateway is not ready, so this may be out of date.", "loss")])
    elif is_running(rfq, dealing.now()) and (market := _market(desk, rfq)):
        said.append(market)
    if rfq.live and rfq.quotes and (last := rfq.quotes[-1]).standing is Standing.REJECTED:
        why = desk.rfqs.failures.get(last.client_id, "refused")
        said.append(
            [(f"Quote {last.number} was {why}." + " Your earlier quote still stands." * bool(rfq.ours), "loss")]
        )
    return [((" ", ""), *line) for spans in said for line in wrapped(spans, width - 2)]


def _standing(rfq: Rfq, instrument: Instrument, now: datetime) -> list[Span]:
    status = rfq.status_at(now)
    if status is Status.IN_DOUBT or rfq.doubted:
        return [("No answer came, so it is in doubt. Do not send it again: recovery will settle it.", "loss")]
    if status is Status.SENT:
        return [("Sent, and not yet confirmed.", "asked")]
    if status is Status.DONE:
        return _traded(rfq, instrument)
    if status is Status.REJECTED:
        return [(f"The request was {rfq.reason}.", "loss")]
    if status is not Status.OPEN:
        reason = rfq.reason or "its time ran out" * (status is Status.EXPIRED)
        joint = " " if reason.startswith("by ") else ": " * bool(reason)
        return [(f"{status.capitalize()}{joint}{reason}.", "caution")]
    if rfq.special:
        return [(f"A special trade ({rfq.special}), which can be declined here and not quoted.", "caution")]
    parts = [f"Open {words.until(rfq.expires)}"]
    if rfq.role is Role.REQUESTER:
        parts += [
            f"to {', '.join(rfq.makers) or 'every market maker'}",
            f"{rfq.declines} declined" * bool(rfq.declines),
        ]
    else:
        parts.append(f"wants your {words.SIDES[rfq.side.other] if rfq.side else 'bid and offer'}")
    return [(" · ".join(filter(None, [*parts, rfq.account and f"account {rfq.account}"])), "")]


def _traded(rfq: Rfq, instrument: Instrument) -> list[Span]:
    trades = "; ".join(
        f"{_DID[each.side]} {spaced(each.quantity)} @ {written(each.price, instrument)}" for each in rfq.trades.values()
    )
    done = f"You {trades}" + f" with {rfq.counterparty}" * bool(rfq.counterparty) + "."
    return [(done, "muted"), (f" Then {rfq.reason}.", "caution")] if rfq.reason else [(done, "gain")]


def _market(desk: Desk, rfq: Rfq) -> list[Span]:
    instrument, book = desk.market[rfq.instrument], desk.market.books.get(rfq.instrument)
    if book is None:
        return []
    if book.stale:
        return [("On the book  ", "muted"), figures.state(book, instrument)]
    spans: list[Span] = [("On the book", "muted")]
    for side, name in words.SIDES.items():
        best = [f"{spaced(each.quantity)} @ {written(each.price, instrument)}" for each in book.depth(side, 1)]
        spans += [(f"  {name} ", "muted"), (best[0], name) if best else ("none", "muted")]
    return spans + ([("  last ", "muted"), (written(book.last.price, instrument), "")] if book.last else [])
