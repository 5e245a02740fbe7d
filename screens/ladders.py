"""The keys that trade on a ladder, on whichever page it is drawn, and arming them."""

from typing import ClassVar, NamedTuple

from protocol.desk import flatten, quotes
from protocol.desk import wishes as w
from protocol.desk.dealing import Review
from protocol.desk.numbers import read_quantity
from protocol.desk.orders import Order
from protocol.model.instrument import Kind, Phase
from protocol.model.price import Price
from protocol.model.terms import Side, Terms
from screens import depth, figures, implied
from screens.actions import Scope
from screens.ladder_view import GROUPED, NO_INSTRUMENT, LadderView
from screens.pane import Pane
from screens.parts import Bench
from screens.prompt import Prompt
from screens.stage import ARMED_WAIT, CANCEL_WAIT, IDLE, PAUSE
from widgets.keys import Key

_ARMED_VERBS = ("stage buy", "stage sell", "make market", "lower quote", "raise quote", "narrow quote", "widen quote")


class _Move(NamedTuple):
    wish: w.Wish
    order: Order
    price: Price


class LadderPage(LadderView):
    key_hints: ClassVar = (("b", "buy"), ("s", "sell"), ("c", "cancel"), ("t", "ticket"), ("/", "search"))

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._moved: Order | None = None
        self._last_move: _Move | None = None
        self._typed_at = float("-inf")
        self._thousands: Key | None = None
        self._armed_in: tuple[Pane, Phase | None] | None = None

    @property
    def armed(self) -> bool:
        return self._armed_in is not None

    def disarm(self, why: str = "") -> None:
        if self.armed and why:
            self.bench.stage.say(f"Disarmed: {why}.", "caution")
        self._armed_in = None

    def heard_word(self) -> None:
        self.disarm()
        pane = self.panes[self.active]
        if pane and self._thousands and self._thousands is self.bench.stage.first_letter:
            # `5` and then `kst`: nobody can say whether the quantity is 5 or 5k.
            pane.quantity = ""

    def watch_arming(self, now: float) -> None:
        if self._armed_in is None:
            return
        pane, phase = self._armed_in
        if why := self._unfit_to_arm(pane):
            self.disarm(why)
        elif pane.book.phase is not phase:
            self.disarm("the trading phase changed")
        elif now - self.bench.stage.key.time > IDLE:
            self.disarm("no key for a minute")

    def takes(self, key: Key) -> bool:
        """The keys of a quantity. A point or a comma is kept, to be read or refused: 2.5k must not become 25k."""
        self._fill_panes()
        pane, is_digit = self.panes[self.active], key.name in tuple("0123456789.,")
        if pane is None:
            if is_digit:
                # An instrument may be listed at any moment, and must not be given the tail of this number.
                self.bench.stage.mute()
                raise w.InputError(NO_INSTRUMENT)
            return False
        follows_digit = pane.typing and pane.quantity[-1:].isdigit() and key.time - self._typed_at < PAUSE
        self._typed_at = key.time
        if is_digit:
            pane.type(key.name)
        elif key.name in ("k", "K") and follows_digit:
            pane.quantity += "k"
            self._thousands = key
            self.bench.stage.stands_alone()
        elif key.name == "backspace":
            pane.rub_out()
        else:
            pane.typing = False
            return False
        return True

    def do_stage_buy(self) -> None:
        self._stage(Side.BUY, self._price_for(Side.BUY), at_once=self.armed)

    def do_stage_sell(self) -> None:
        self._stage(Side.SELL, self._price_for(Side.SELL), at_once=self.armed)

    def do_lift(self) -> None:
        self._stage(Side.BUY, self._touch(Side.SELL))

    def do_hit(self) -> None:
        self._stage(Side.SELL, self._touch(Side.BUY))

    def do_flatten(self) -> None:
        pane = self._pane()
        self.bench.stage.offer(flatten.closing(self.bench.dealing.desk, self._instrument(pane), account=pane.account))

    def do_pull(self) -> None:
        """A grouped row may hold orders at several prices, and the dealer may have meant only one, so that asks."""
        pane, orders, stage = self._pane(), self._at_cursor(), self.bench.stage
        wish = w.Cancel(tuple(order.number for order in orders))
        prices = sorted({depth.price_of(order.terms) or 0 for order in orders})
        if pane.ticks_a_row > 1 and len(prices) > 1:
            lowest, *_, highest = written = [figures.written(price, self._instrument(pane)) for price in prices]
            stage.offer(wish, note=f"at {', '.join(written)}" if len(written) <= 10 else f"from {lowest} to {highest}")
        else:
            stage.offer(wish, wait=ARMED_WAIT if self.armed else CANCEL_WAIT)

    def do_pull_all(self) -> None:
        self.bench.stage.offer(w.CancelAll(self._pane().key))

    def do_raise(self) -> None:
        self._shift(1)

    def do_lower(self) -> None:
        self._shift(-1)

    def do_arm(self) -> None:
        pane = self._pane()
        if self.armed:
            self.disarm("b and s stage again")
            return
        if why := self._unfit_to_arm(pane):
            raise w.InputError(f"Cannot arm: {why}.")

        def arm() -> None:
            self._armed_in = (pane, pane.book.phase)

        verbs = _ARMED_VERBS if self._instrument(pane).takes_quotes else _ARMED_VERBS[:2]
        *most, last = (self.bench.stage.keys.label_of(verb, Scope.TRADE) for verb in verbs)
        keys = f"{', '.join(most)} and {last}"
        self.bench.stage.ask(Review(f"ARM {self._instrument(pane).symbol}", (f"{keys} will send at once",)), arm)

    def do_account(self) -> None:
        pane = self._pane()

        def choose(text: str) -> None:
            gateway = self._instrument(pane).gateway
            account = text.strip().upper() or self.bench.dealing.desk.defaults(gateway).account
            self.bench.dealing.check_account(gateway, account)
            pane.account = account

        self.bench.open(Prompt(f"{self._instrument(pane).symbol} trades for account", pane.account, choose))

    def do_ticket(self) -> None:
        from screens.ticket import Ticket

        pane = self._pane()
        self.bench.open(Ticket(self.bench, self._instrument(pane), pane))

    def _price_for(self, side: Side) -> Price:
        """The row's own price or, on the grouped row that holds a daily limit from beyond it, that limit."""
        pane, cursor = self._pane(), self._cursor()
        limits = figures.limit_rows(self._instrument(pane))
        if not limits or limits[0] <= cursor <= limits[1]:
            return cursor
        return next((limit for limit in limits if self._grouping(pane).row(limit, side) == cursor), cursor)

    def _cursor(self) -> Price:
        pane = self._pane()
        if pane.cursor is None:
            raise w.InputError("This instrument has no price yet, so there is no row to deal on.")
        pane.settled = True
        return pane.cursor

    def _touch(self, side: Side) -> Price:
        book = self._pane().book
        if book.phase and book.phase.is_auction:
            if book.indicative is None:
                raise w.InputError("The auction has no indicative price yet. Use b or s at the cursor.")
            return book.indicative.price
        price = book.best(side)
        if price is None:
            raise w.InputError(f"There is no {'bid' if side is Side.BUY else 'offer'}. Use b or s at the cursor.")
        return price

    def _stage(self, side: Side, price: Price, *, at_once: bool = False) -> None:
        pane = self._pane()
        if side is Side.SELL and self._instrument(pane).kind is Kind.SPOT:
            from screens.offer import Offer

            most = read_quantity(pane.quantity) if pane.quantity else None
            self.bench.open(Offer(self.bench, self._instrument(pane), price, most, pane.certificate))
            return
        if not pane.quantity:
            raise w.InputError("Type a quantity first, such as 500 or 2k.")
        terms = Terms(
            instrument=pane.key,
            side=side,
            quantity=read_quantity(pane.quantity),
            price=price,
            account=pane.account,
            capacity=self.bench.dealing.desk.defaults(self._instrument(pane).gateway).capacity,
        )
        self.bench.stage.offer(w.Place(terms), wait=ARMED_WAIT if at_once else None)

    def _at_cursor(self) -> list[Order]:
        pane = self._pane()
        own, rows = self._own_orders(pane), self._grouping(pane)
        orders = own.get(self._cursor())
        if not orders:
            follows = any(order.terms.follows_the_market for order in own.get(None, ()))
            advice = " An order at best has no row: cancel it with C, or in the Blotter." * follows
            if any(order.terms.trail for order in own.get(None, ())):
                advice += " A trailing stop has no row: cancel it with C, or in the Blotter."
            made = implied.ours(self.bench.dealing.desk, pane.key)
            if any(rows.row(price, each.side) == pane.cursor for price, each in made.items()):
                advice = " That one is implied by your orders in the legs, and goes when they do."
            raise w.InputError(f"You have no order at the cursor.{advice}")
        return orders

    def _shift(self, rows: int) -> None:
        """By more than a tick it is staged, and the same keys then move it further."""
        pane, dealing, stage = self._pane(), self.bench.dealing, self.bench.stage
        instrument, grouped, last = self._instrument(pane), self._grouping(pane), self._last_move
        if last and last.wish is stage.set_aside and last.order.live:
            order, start = last.order, last.price
        else:
            order, start = self._to_move(), self._cursor()
        price = pane.step(start, rows, instrument)

        def follow() -> None:
            pane.cursor, self._moved = price, order

        change = {"stop" if order.terms.price is None else "price": price}
        wish: w.Wish = w.Amend(order.number, change)
        if order.terms.quote:
            ticks = instrument.ticks.between(depth.wanted_price(dealing, order) or 0, price)
            wish = quotes.moved(dealing.desk, pane.key, *(ticks * (side is order.terms.side) for side in Side))
        self._last_move = None if grouped.is_plain else _Move(wish, order, price)
        stage.offer(wish, wait=0 if grouped.is_plain else None, then=follow)

    def _to_move(self) -> Order:
        cursor, dealing, rows = self._cursor(), self.bench.dealing, self._grouping(self._pane())
        movable = [
            order
            for order in self._at_cursor()
            if depth.row_of(depth.wanted_price(dealing, order), order.terms.side, rows) == cursor
            and order.pending != "cancel"
        ]
        movable.sort(key=lambda order: not order.terms.held)
        if not movable:
            raise w.InputError("The order at the cursor is already on its way out of this price.")
        # Passing over another of the dealer's orders must not pick that one up instead.
        return self._moved if self._moved in movable else movable[-1]

    def _unfit_to_arm(self, pane: Pane) -> str:
        dealing = self.bench.dealing
        if dealing.desk.killed:
            return "the kill switch is on"
        if pane.book.stale:
            return "the book is STALE"
        if pane.ticks_a_row > 1:
            return GROUPED
        return "" if dealing.can_trade(self._instrument(pane).gateway) else "the gateway is not ready"
