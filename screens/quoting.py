"""The keys of a two-sided quote on a ladder."""

from collections.abc import Callable

from msgspec.structs import replace

from protocol.desk import quotes
from protocol.desk import wishes as w
from protocol.desk.numbers import read_quantity
from protocol.model.price import Price
from protocol.model.terms import Capacity, Side, Terms
from screens.ladders import LadderPage
from screens.stage import ARMED_WAIT, CANCEL_WAIT

_FIRST_WIDTH = 2
"""In ticks, from the bid to the offer."""


class QuotingPage(LadderPage):
    def hints(self) -> tuple[tuple[str, str], ...]:
        pane = self.panes[self.active]
        if pane is None or not self._instrument(pane).takes_quotes:
            return self.key_hints
        if quotes.sides_in(self.bench.dealing.desk, pane.key):
            return ("x", "pull"), ("[ ]", "move"), ("< >", "width"), *self.key_hints
        return *self.key_hints[:3], ("q", "quote"), *self.key_hints[3:]

    def do_make_market(self) -> None:
        self._if_quotable(self._around_cursor)

    def do_join_market(self) -> None:
        self._if_quotable(self._at_the_touch)

    def do_raise_quote(self) -> None:
        self._if_quotable(lambda: self._step(1, 1))

    def do_lower_quote(self) -> None:
        self._if_quotable(lambda: self._step(-1, -1))

    def do_widen_quote(self) -> None:
        self._if_quotable(lambda: self._step(-1, 1))

    def do_narrow_quote(self) -> None:
        self._if_quotable(lambda: self._step(1, -1))

    def do_pull_quote(self) -> None:
        self._if_quotable(self._pull_quote)

    def _if_quotable(self, act: Callable[[], None]) -> None:
        """Where there are no quotes these keys mean nothing, and so are a word like any other stray letter."""
        instrument, stage = self._instrument(self._pane()), self.bench.stage
        if instrument.takes_quotes:
            act()
        elif stage.key.is_printable:
            stage.mistake_for_word()
        else:
            raise w.InputError(f"{instrument.symbol} takes no two-sided quotes. Use b and s.")

    def _around_cursor(self) -> None:
        """A quote that stands keeps its width."""
        pane, dealing = self._pane(), self.bench.dealing
        instrument = self._instrument(pane)
        prices = [dealing.wanted(order).price or 0 for order in quotes.sides_in(dealing.desk, pane.key).values()]
        width = abs(prices[0] - prices[1]) // instrument.tick if len(prices) == len(Side) else _FIRST_WIDTH
        bid = pane.step_ticks(self._cursor(), -(width // 2), instrument)
        self._offer_quote(self._new_quote(bid, pane.step_ticks(bid, width, instrument)), at_once=self.armed)

    def _at_the_touch(self) -> None:
        book = self._pane().book
        bid, offer = book.best(Side.BUY), book.best(Side.SELL)
        if bid is None or offer is None:
            raise w.InputError(f"There is no {'bid' if bid is None else 'offer'} to join. Use q at the cursor.")
        self.bench.stage.offer(self._new_quote(bid, offer))

    def _new_quote(self, bid: Price, offer: Price) -> w.Quote:
        pane = self._pane()
        if not pane.quantity:
            raise w.InputError("Type a quantity first, such as 500 or 2k.")
        terms = Terms(
            instrument=pane.key,
            side=Side.BUY,
            quantity=read_quantity(pane.quantity),
            price=bid,
            account=pane.account,
            capacity=Capacity.PRINCIPAL,
            quote=True,
        )
        return w.Quote(terms, replace(terms, side=Side.SELL, price=offer))

    def _step(self, bid: int, offer: int) -> None:
        """Each side goes so many ticks up. A quote that is staged is changed, and stays staged."""
        pane, staged = self._pane(), self.bench.stage.set_aside
        if isinstance(staged, w.Quote) and staged.bid.instrument == pane.key:
            quote, at_once = staged, False
        else:
            quote, at_once = quotes.standing(self.bench.dealing.desk, pane.key), self.armed
        instrument = self._instrument(pane)
        sides = zip(quote, (bid, offer), strict=True)
        moved = w.Quote(
            *(replace(terms, price=pane.step_ticks(terms.price or 0, by, instrument)) for terms, by in sides)
        )
        self._offer_quote(moved, at_once=at_once)

    def _offer_quote(self, quote: w.Quote, *, at_once: bool) -> None:
        """A quote is meant to rest, so one that would trade as it arrives needs Enter even when armed."""
        trades = any(terms.price == self._pane().book.best(terms.side.other) for terms in quote)
        self.bench.stage.offer(quote, wait=ARMED_WAIT if at_once and not trades else None)

    def _pull_quote(self) -> None:
        """A letter waits, as `c` does. Delete starts no word, so it goes at once, even while letters are ignored."""
        pane, stage = self._pane(), self.bench.stage
        sides = quotes.sides_in(self.bench.dealing.desk, pane.key)
        if not sides:
            raise w.InputError(f"You have no quote in {self._instrument(pane).symbol}.")
        wait = 0 if not stage.key.is_printable else ARMED_WAIT if self.armed else CANCEL_WAIT
        stage.offer(w.Cancel(tuple(order.number for order in sides.values())), wait=wait)
