"""Turns a wish into words, objections and the requests that would carry it out. It changes nothing."""

import base64
import hashlib
from collections.abc import Collection
from datetime import datetime
from functools import lru_cache
from typing import assert_never

from msgspec.structs import replace

from protocol.desk import cancels, creations, flatten, quotes, rules, words
from protocol.desk import wishes as w
from protocol.desk.auto_quotes.review import review as review_auto_quote
from protocol.desk.dealing import Review
from protocol.desk.desk import Desk
from protocol.desk.orders import Order
from protocol.desk.rules import KILLED, Proposal
from protocol.desk.segment_rules import calendar_notes
from protocol.model import events as e
from protocol.model.auto_quote import StartAutoQuote
from protocol.model.events import State
from protocol.model.instrument import Instrument, gateway_of
from protocol.model.price import spaced
from protocol.model.terms import OrderType, Terms
from protocol.model.text import plural

_AS_SENT = {"price": "limit", "stop": "stop price", "show": "shown quantity", "minimum": "minimum quantity"}


@lru_cache(maxsize=1)
def _spelt_out(terms: Terms, instrument: Instrument) -> tuple[str, list[str]]:
    """Kept from when it was staged, so that Enter waits only for the rules."""
    return words.headline(terms, instrument), words.particulars(terms)


class Dealer:
    """Each request takes the desk's next client id, so it must be applied before another is made."""

    def __init__(self, desk: Desk, id_prefix: str, short_ids: Collection[str] = ()) -> None:
        """Client ids start with `id_prefix`, which is at most 12 letters and digits and unique to this run."""
        self.desk = desk
        self.waiting: dict[int, tuple[Terms, datetime]] = {}
        """For each order, the latest amend that waits for the answer to an earlier request."""
        self._id_prefix = id_prefix
        self._short_ids = short_ids

    def review(self, wish: w.OrderWish, now: datetime) -> Review:
        market = self.desk.market
        match wish:
            case w.Place(terms):
                review = self._judge(*_spelt_out(terms, market[terms.instrument]), now, terms)
                return flatten.review(self.desk, wish, review) if wish.closes else review
            case w.Cross(buy, sell, adjustable):
                headline = "CROSS" + words.headline(buy, market[buy.instrument]).removeprefix("BUY")
                parties = [f"{terms.side}er {terms.account} {terms.capacity}" for terms in (buy, sell)]
                return self._judge(
                    headline, [*parties, "price may adjust" if adjustable else "fixed price"], now, buy, sell
                )
            case w.Amend():
                return self._review_amend(wish, now)
            case w.Cancel() | w.CancelAll():
                return cancels.review(self.desk, wish)
            case w.Quote():
                return quotes.review(self.desk, wish, now)
            case w.AutoQuote():
                return review_auto_quote(self.desk, wish, now)
            case w.Create(definition):
                refusal = creations.objection(definition, market, self.desk.limits, self.desk.day)
                return Review(f"CREATE {creations.in_words(definition, market)}", refusal=refusal)
            case w.Kill():
                rfqs = [f"pull out of {plural(len(self.desk.rfqs.live), 'RFQ')}"] * bool(self.desk.rfqs.live)
                return Review(
                    "KILL", (f"cancel {plural(len(self.desk.blotter.live), 'order')} and refuse new ones", *rfqs)
                )
            case w.Resume():
                return Review("RESUME", ("take new orders again",))
            case _:
                assert_never(wish)

    def targets(self, wish: w.Wish) -> list[Order]:
        return cancels.targets(self.desk, wish)

    def wanted(self, order: Order) -> Terms:
        """An order's terms as the dealer last asked for them, whether or not the exchange has agreed."""
        if order.number in self.waiting:
            return self.waiting[order.number][0]
        return order.amend.terms if order.amend else order.terms

    def amended(self, wish: w.Amend) -> Terms:
        return replace(self.wanted(self.desk.blotter.orders[wish.order]), **wish.changes)

    def request_for(self, wish: w.Trade) -> e.Request:
        if isinstance(wish, w.Quote):
            return quotes.request(self.desk, wish, self.next_id)
        if isinstance(wish, w.AutoQuote):
            gateway = gateway_of(wish.instrument)
            return StartAutoQuote(client_id=self.next_id(gateway), gateway=gateway, **wish._asdict())
        if isinstance(wish, w.Create):
            gateway = gateway_of(wish.definition.source)
            return e.CreateInstrument(self.next_id(gateway, short=True), gateway, wish.definition)
        if isinstance(wish, w.Amend):
            return self._amend(self.desk.blotter.orders[wish.order], self.amended(wish))
        first, second = self.desk.blotter.free_numbers(2)
        if isinstance(wish, w.Place):
            return e.NewOrder(self.next_id(gateway_of(wish.terms.instrument)), first, wish.terms)
        ids = [self.next_id(gateway_of(wish.buy.instrument), skip) for skip in range(3)]
        return e.NewCross(
            ids[0], e.NewOrder(ids[1], first, wish.buy), e.NewOrder(ids[2], second, wish.sell), wish.adjustable
        )

    def cancel(self, order: Order) -> e.CancelOrder:
        return e.CancelOrder(
            self.next_id(order.gateway),
            order.number,
            order.terms.instrument,
            order.terms.side,
            order.order_id,
            order.client_id,
            first_id=order.first_id,
            public_id=order.public_id,
            held=order.terms.held,
            fx_auction=order.terms.fx_auction,
        )

    def next_id(self, gateway: str, skip: int = 0, *, short: bool = False) -> str:
        """No exchange checks that ids are unique (Native 3.16.1), so that falls to us."""
        client_id = f"{self._id_prefix}{(self.desk.requests_made + 1 + skip) % 10**8:08d}"
        if gateway not in self._short_ids and not short:
            return client_id
        # 45 bits: two of a hundred thousand in one day are alike about once in seven thousand days.
        return base64.b32encode(hashlib.sha256(client_id.encode()).digest()).decode()[:9]

    def _amend(self, order: Order, terms: Terms) -> e.AmendOrder:
        return e.AmendOrder(
            self.next_id(order.gateway),
            order.number,
            terms,
            order.order_id,
            order.client_id,
            first_id=order.first_id,
            public_id=order.public_id,
            changed=tuple(
                name for name in Terms.__struct_fields__ if getattr(terms, name) != getattr(order.terms, name)
            ),
            leaves=terms.quantity - order.filled,
            left=order.leaves,
        )

    def _judge(
        self, headline: str, particulars: list[str], now: datetime, *sides: Terms, amends: Order | None = None
    ) -> Review:
        proposals = [Proposal(self.desk, terms, self.desk.market[terms.instrument], now, amends) for terms in sides]
        refusal = KILLED if self.desk.killed else next(filter(None, map(rules.object_to, proposals)), None)
        cautions = () if refusal else tuple(rules.cautions(proposals[0]))
        notes = calendar_notes(self.desk.market, sides[0], proposals[0].instrument)
        return Review(headline, (*particulars, *notes), proposals[0].stated_value, refusal, cautions)

    def _review_amend(self, wish: w.Amend, now: datetime) -> Review:
        order = self.desk.blotter.orders.get(wish.order)
        if order is None:
            return Review(f"AMEND {wish.order}", refusal=f"There is no order {wish.order} today.")
        terms = self.amended(wish)
        headline = f"AMEND {order.number} to {words.headline(terms, self.desk.market[terms.instrument])}"
        particulars = [words.total(terms.quantity, order.filled), *words.particulars(terms)]
        if "held" in wish.changes:
            return self._review_hold(order, wish, terms, now)
        if refusal := self._cannot_amend(order, wish, terms):
            return Review(headline, tuple(particulars), refusal=refusal)
        return self._judge(headline, particulars, now, terms, amends=order)

    def _review_hold(self, order: Order, wish: w.Amend, terms: Terms, now: datetime) -> Review:
        """A release meets the limits like a new order. A hold, like a cancel, meets none."""
        verb = "HOLD" if terms.held else "RELEASE"
        headline = f"{verb} {words.brief(order, self.desk.market[terms.instrument])}"
        refusal = None
        if order.state is not (State.WORKING if terms.held else State.SUSPENDED):
            refusal = f"Order {order.number} is {order.state}, so it cannot be {'held' if terms.held else 'released'}."
        elif order.pending or order.public_id is None or order.number in self.waiting or len(wish.changes) > 1:
            refusal = f"Order {order.number} is waiting for an answer. Try again once it has come."
        if refusal or terms.held:
            return Review(headline, refusal=refusal)
        return self._judge(headline, words.particulars(terms), now, terms, amends=order)

    def _cannot_amend(self, order: Order, wish: w.Amend, terms: Terms) -> str | None:
        which, instead = f"Order {order.number}", "Cancel it and send another."
        if not order.live:
            return f"{which} is {order.state}, so it cannot be amended."
        if order.terms.type is OrderType.CROSS:
            return f"{which} is one side of a cross, which trades as it arrives."
        if order.terms.quote:
            symbol = self.desk.market[order.terms.instrument].symbol
            return f"{which} is one side of a quote. Change it with: quote {symbol} …"
        if order.terms.trail is not None:
            return f"{which} trails the market, and an amend would put its stop back. {instead}"
        if order.terms.type is OrderType.MARKET_TO_LIMIT and order.traded:
            return f"{which} now rests at a price that no report gives. {instead}"
        if order.pending == "cancel":
            return f"{which} is being cancelled."
        if order.state is State.IN_DOUBT:
            return f"{which} is in doubt. Wait for recovery to settle it, or cancel it."
        if order.adopted and not (order.latest and order.latest.from_tables):
            return f"{which} was not sent from here, and an amend must repeat terms that no report gives. {instead}"
        if order.unconfirmed:
            return f"{which} is from an earlier day and has not been found on the feed. It can only be cancelled."
        if order.price_uncertain and "price" not in wish.changes and not order.amend and terms.price is not None:
            return f"The exchange restated order {order.number}, so its price is uncertain. Give one with @."
        if terms.time_in_force is not order.terms.time_in_force:
            return f"An amend cannot change how long an order lasts. {instead}"
        for field, name in _AS_SENT.items():
            if field in wish.changes and getattr(order.terms, field) is None:
                return f"{which} has no {name}, and an amend cannot give it one. {instead}"
        if terms.quantity <= order.filled:
            return (
                f"An amend gives the new total, and {spaced(order.filled)} are filled already. "
                f"Give a total above {spaced(order.filled)}, or cancel the rest."
            )
        if terms == self.wanted(order) and not order.price_uncertain:
            return f"That would change nothing in order {order.number}."
        return None
