"""The RFQ screen: the day's requests over the selected one's quotes. No key sends: each stages, or opens a form."""

from collections.abc import Iterator

from textual.widget import Widget

from protocol.desk.rfq import review, words
from protocol.desk.rfq import wishes as w
from protocol.desk.rfq.negotiation import Rfq, Role, Status
from protocol.desk.rules import Concern
from protocol.desk.wishes import InputError
from protocol.model.terms import Side
from screens.actions import Scope
from screens.parts import Bench
from screens.rfq import story
from screens.rfq.blanks import AskForm, QuoteForm, can_ask
from screens.rfq.countdown import is_running
from screens.rfq.quote_list import QuoteList
from screens.rfq.rfq_list import RfqList
from screens.rfq.tally import wants_a_price
from screens.table_page import TablePage
from screens.views.view import Keys
from widgets.canvas import Canvas
from widgets.captions import retold
from widgets.keys import Key
from widgets.lines import Line, boxed, hints, wrapped

NEEDS_A_GATEWAY = (
    "No gateway takes RFQs. They need a Native gateway on the Enhanced interface, for the equity, currency or "
    "interest-rate derivatives, and a feed that has listed its contracts. F9 shows the links, and docs/settings.md "
    "says how to add one."
)
_KEYS = {Side.BUY: "b", Side.SELL: "s"}


class RfqPage(TablePage):
    scope = Scope.RFQ
    name_on_tab = "F7 RFQ"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._desk = bench.dealing.desk
        self.rfqs = RfqList(bench.dealing)
        self.quotes: QuoteList | None = None
        self.table = self.rfqs.table
        self._canvas = Canvas()
        self._listed: tuple[int, bool] = (-1, False)

    def compose(self) -> Iterator[Widget]:
        yield self._canvas

    def hints(self) -> Keys:
        return (("n", "ask"), ("Tab", "other list")) if self._is_offered else ()

    def arrive(self, *, again: bool) -> None:
        """It opens on an RFQ that wants a price, unless it was left on one that is live. The same key goes on."""
        now, selected = self.bench.dealing.now(), self.rfqs.table.selected
        self.rfqs.relist()
        waiting = [rfq for rfq in self._desk.rfqs.live.values() if wants_a_price(rfq, now)]
        is_live = selected is not None and is_running(selected, now)
        is_in_hand = is_live and selected is not None and selected.role is Role.REQUESTER
        if waiting and (again or not is_in_hand):
            later = (rfq for rfq in waiting if again and selected and rfq.number > selected.number)
            self.rfqs.select(next(later, waiting[0]))
        elif not is_live:
            self.rfqs.table.go_to(0)
        self._follow()

    def takes(self, key: Key) -> bool:
        self._follow()
        return False

    def draw(self, now: float) -> None:
        width, height = self._canvas.size
        if height <= 1:
            return
        if not self._is_offered:
            said = [((" ", ""), *line) for line in wrapped([(retold(NEEDS_A_GATEWAY), "")], min(width - 4, 76))]
            self._canvas.show(boxed([(), *said], width, height, title=(("RFQs", "strong"),)))
            return
        self._watch_the_stage()
        self.rfqs.relist()
        self._follow()
        upper = max(min(len(self.rfqs.table.items) + 3, height * 2 // 5), height // 3) if self.quotes else height
        above = self.rfqs.draw(width, upper, hints(*self._keys()), focused=not self._in_quotes)
        self._canvas.show([*above, *self._draw_quotes(width, height - upper)])

    def do_ask(self) -> None:
        self._ask(None)

    def do_ask_again(self) -> None:
        self._ask(self._selected(Role.REQUESTER).rfq)

    def do_stage_buy(self) -> None:
        self._accept(Side.BUY)

    def do_stage_sell(self) -> None:
        self._accept(Side.SELL)

    def do_lift(self) -> None:
        self._accept(Side.BUY, best=True)

    def do_hit(self) -> None:
        self._accept(Side.SELL, best=True)

    def do_make_price(self) -> None:
        rfq = self._selected(Role.MAKER).rfq
        if (status := rfq.status_at(self.bench.dealing.now())) is not Status.OPEN:
            raise InputError(f"RFQ {rfq.number} is over ({status}), so it cannot be quoted.")
        self.bench.open(QuoteForm(self.bench, rfq))

    def do_pull(self) -> None:
        rfq = self._selected().rfq
        self.bench.stage.offer(w.Cancel(rfq.number) if rfq.role is Role.REQUESTER else w.Withdraw(rfq.number))

    def do_turn_down(self) -> None:
        rfq = self._selected(Role.MAKER).rfq
        if rfq.ours:
            raise InputError(f"You have a quote on RFQ {rfq.number}. First withdraw it with c.")
        self.bench.stage.offer(w.Decline(rfq.number))

    def do_other_list(self) -> None:
        self.table = self.rfqs.table if self._in_quotes else self._selected().table

    @property
    def _in_quotes(self) -> bool:
        return self.table is not self.rfqs.table

    @property
    def _is_offered(self) -> bool:
        if self._listed[0] != len(self._desk.market.books):
            self._listed = len(self._desk.market.books), can_ask(self._desk)
        return self._listed[1] or bool(self._desk.rfqs.rfqs)

    def _follow(self) -> None:
        """Another RFQ's quotes never inherit the keys."""
        rfq = self.rfqs.table.selected
        if rfq is not (self.quotes.rfq if self.quotes else None):
            self.quotes, self.table = QuoteList(self.bench.dealing, rfq) if rfq else None, self.rfqs.table

    def _selected(self, role: Role | None = None) -> QuoteList:
        self._follow()
        if self.quotes is None:
            raise InputError("There is no RFQ today. Press n to ask for a price.")
        if role and (refusal := review.wrong_role(self.quotes.rfq, role)):
            raise InputError(refusal)
        return self.quotes

    def _ask(self, like: Rfq | None) -> None:
        def asked() -> None:
            self.rfqs.select(next(rfq for rfq in reversed(self._desk.rfqs.rfqs.values()) if rfq.role is Role.REQUESTER))
            self.table = self._selected().table

        if not can_ask(self._desk):
            raise InputError("No gateway takes RFQs.")
        self.bench.open(AskForm(self.bench, like, asked))

    def _accept(self, side: Side, *, best: bool = False) -> None:
        """The wish names the quote and its price, so no other can take its place."""
        quotes = self._selected(Role.REQUESTER)
        rfq, key, wanted = quotes.rfq, _KEYS[side], words.SIDES[side.other]
        if refusal := review.cannot_accept(rfq, self.bench.dealing.now()):
            raise InputError(refusal)
        if rfq.side is side.other:
            raise InputError(f"RFQ {rfq.number} is to {rfq.side}, so it cannot {side}.")
        if not (best or self._in_quotes):
            raise InputError(f"Press Tab to choose a quote, or {key.upper()} for the best {wanted}.")
        if (best and not quotes.go_to_best(side.other)) or quotes.table.selected is None:
            raise InputError(f"RFQ {rfq.number} has no {wanted} that is live.")
        quote, self.table = quotes.table.selected.quote, quotes.table
        if quote.side is side:
            raise InputError(
                f"The cursor is on quote {quote.number}'s {words.SIDES[side]}. To {side}, choose the {wanted}."
            )
        self.bench.stage.offer(w.Accept(rfq.number, quote.number, side, quote.price))

    def _watch_the_stage(self) -> None:
        """What Enter would refuse is not left looking as if it could be sent, and a better quote is pointed out."""
        stage, staged = self.bench.stage, self.bench.stage.staged
        if staged is None or not isinstance(staged.wish, w.RfqWish):
            return
        fresh = self.bench.dealing.review(staged.wish)
        if fresh.refusal:
            stage.staged = None
            stage.refuse(f"Not sent. {fresh.refusal}")
        elif isinstance(staged.wish, w.Accept):
            # Enter answers whatever warning is staged, so only the one that it would pass anyway is brought up to date.
            better = [each for each in fresh.cautions if each.concern is Concern.THROUGH_THE_MARKET]
            seen = [each for each in staged.review.cautions if each.concern is not Concern.THROUGH_THE_MARKET]
            stage.staged = staged._replace(review=staged.review._replace(cautions=(*better, *seen)))

    def _keys(self) -> Keys:
        rfq, now = self.quotes.rfq if self.quotes else None, self.bench.dealing.now()
        if rfq is None or not is_running(rfq, now):
            return ("n", "ask"), *[("a", "ask again")] * bool(rfq and rfq.role is Role.REQUESTER)
        if rfq.status_at(now) is not Status.OPEN:
            return ()
        if rfq.role is Role.MAKER:
            return (("q", "revise"), ("c", "withdraw")) if rfq.ours else (("q", "quote"), ("d", "decline"))
        sides = [rfq.side] if rfq.side else list(Side)
        here = [(_KEYS[side], f"{side} this") for side in sides] if self._in_quotes else [("Tab", "quotes")]
        return *here, *((_KEYS[side].upper(), f"{side} best") for side in sides), ("c", "cancel")

    def _draw_quotes(self, width: int, height: int) -> list[Line]:
        if self.quotes is None:
            return []
        self.quotes.relist()
        rfq, focused = self.quotes.rfq, self._in_quotes
        told = story.told(self.bench.dealing, rfq, width - 2)
        told += [()] * (2 + (height > 14) - len(told))
        return boxed(
            [*told, *self.quotes.draw(width - 2, height - 2 - len(told), focused=focused)],
            width,
            height,
            ink="active" if focused else "edge",
            title=story.title(self._desk, rfq),
            corner=(self.rfqs.state(rfq),),
            footer=hints(*self._keys()) if focused else (),
        )
