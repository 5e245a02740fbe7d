"""The full ticket. It writes an order line, so it can say nothing that the line cannot."""

from protocol.desk import grammar
from protocol.desk import wishes as w
from protocol.desk.numbers import read_price
from protocol.desk.segment_rules import LONGEST_LIFE
from protocol.desk.words import TIMES_IN_FORCE
from protocol.model.instrument import Instrument, Kind, Unit
from protocol.model.price import Price, decimal, spaced
from protocol.model.terms import Capacity, OrderType, Peg, Side, TimeInForce
from screens import figures, reading, spot
from screens.pane import Pane
from screens.parts import Bench, Dialog
from widgets.form import Chosen, Entry, Form, Listed, Typed
from widgets.keys import Key
from widgets.lines import Line, boxed, hints, wrapped

_UNPRICED = (
    OrderType.MARKET,
    OrderType.STOP,
    OrderType.PEGGED,
    OrderType.AT_BEST,
    OrderType.MARKET_TO_LIMIT,
    OrderType.IF_TOUCHED,
    OrderType.TRAILING_STOP,
)
_TYPE_WORDS: dict[str, str] = {
    OrderType.MARKET: "market",
    OrderType.MARKET_TO_LIMIT: "mtl",
    OrderType.AT_BEST: "best",
    OrderType.FOLLOW: "follow",
    OrderType.ALL_OR_NOTHING: "aon",
}
_STOPS = (OrderType.STOP, OrderType.STOP_LIMIT)
_TRAILING = (OrderType.TRAILING_STOP, OrderType.TRAILING_STOP_LIMIT)
_PEGGED = (OrderType.PEGGED, OrderType.PEGGED_LIMIT)
_NO_OR_YES = {"no": "no", "yes": "yes"}
_READING_ROWS = 4


def _named(*values: str) -> dict[str, str]:
    return {str(value): str(value) for value in values}


class Ticket(Dialog):
    def __init__(self, bench: Bench, instrument: Instrument, pane: Pane) -> None:
        if not instrument.order_types:
            raise w.InputError(f"{instrument.symbol} is only watched. To trade it, set `gateway` on its feed.")
        self._bench = bench
        self._instrument = instrument
        capacity = bench.dealing.desk.defaults(instrument.gateway).capacity
        lasts = {
            each.value: f"{each}: {TIMES_IN_FORCE[each]}".removeprefix("day: ") for each in instrument.times_in_force
        }
        self._side = Chosen("side", _named(*Side))
        size, limits = figures.contract_size(instrument), figures.daily_limits(instrument)
        unit = instrument.unit + ", or R for rand" * (instrument.unit is Unit.CENTS) + f", {limits}" * bool(limits)
        unit = "volatility: 0.145 is 14.5%" if instrument.unit is Unit.VOLATILITY else unit
        self._facts = facts = bench.dealing.desk.market.almanac.share(instrument)
        sizes = f"contracts of {size}" if size else figures.sizes(facts.rules) or "500, or 2k"
        self._quantity = Typed("quantity", pane.quantity, sizes)
        self._price = Typed("price", figures.written(pane.cursor, instrument), unit)
        self._type = Chosen("type", _named(*instrument.order_types), OrderType.LIMIT)
        self._stop = Typed("stop price", hint=self._price.hint)
        self._touch = Typed("if touched at", hint=unit)
        self._trail = Typed("trail by", hint=f"in ticks of {decimal(instrument.tick)}, written as a price")
        self._first_stop = Typed("first stop", hint="or blank, to start from the market")
        self._named = Chosen("named", _NO_OR_YES, "no")
        self._fx_auction = Chosen("FX auction", _NO_OR_YES, "no")
        # Asked once: were the entry to vanish as the auction ended, its order would go to the ordinary book.
        self._has_fx_auction = pane.book.in_fx_auction
        self._peg = Chosen("peg to", _named(*Peg), Peg.MID)
        least = f": {spaced(facts.least_hidden)} or more" * bool(facts.least_hidden)
        self._minimum = Typed("minimum", hint=f"the least to trade at once{least}")
        self._lasts = Chosen("lasts", lasts, TimeInForce.DAY)
        days = facts.rules.longest_life or LONGEST_LIFE
        self._date = Typed("until date", hint=f"year-month-day, within {days} days")
        self._time = Typed("until time", hint="15:30, in SAST")
        self._show = Typed("show", hint="an iceberg's peak, or blank")
        self._peak = Typed("peak", hint="how many show at a time")
        self._volume_auction = Chosen("volume auction", _NO_OR_YES, "no")
        self._account, self._capacity = Typed("account", pane.account), Chosen("capacity", _named(*Capacity), capacity)
        self._seller, self._seller_capacity = Typed("seller"), Chosen("capacity", _named(*Capacity), capacity)
        self._adjust = Chosen("adjust price", _NO_OR_YES, "no")
        self._reference = Typed("ref", hint="your own label, or blank")
        free = spot.offerable(bench.dealing.desk, instrument.key) if instrument.kind is Kind.SPOT else []
        names = {str(each.particulars.number): f"{left} for {each.particulars.account}" for each, left in free}
        first = str(pane.certificate)
        self._certificate = Listed("certificate", lambda: names, first * (first in names), "it is sold for its holder")
        self._today = Chosen("deliver today", _NO_OR_YES, "no")
        self._form = Form(self._side)
        self._only_letters = True
        """So far, all of it could be a word typed at the ladder, such as `tbs`."""
        self._letters = ""

    def press(self, key: Key) -> None:
        stage = self._bench.stage
        if key.name != "enter":
            self._only_letters &= key.is_printable or key.name == "backspace"
            self._letters += key.name.lower() if key.is_printable and self._only_letters else ""
            self._form.press(key, self._entries())
        elif self._only_letters and not any(side.startswith(self._letters.strip()) for side in Side):
            self.closed = True
            stage.mistake_for_word()
        else:
            try:
                wish = self._wish()
            except w.InputError:
                return
            if not self._bench.dealing.review(wish).refusal:
                self.closed = True
                stage.offer(wish, wait=None if self._only_letters else 0)

    def paste(self, text: str) -> None:
        if isinstance(self._form.focus, Typed):
            self._form.focus.field.insert(text.strip())

    def draw(self, width: int, height: int) -> list[Line]:
        width = min(width, 70)
        try:
            words = reading.in_full(self._bench.dealing.review(self._wish()), width - 4)
        except w.InputError as error:
            words = wrapped([(str(error), "caution")], width - 4)
        words += [()] * (_READING_ROWS - len(words))
        if markers := self._facts.markers_on(self._bench.dealing.desk.day):
            meanings = " · ".join(f"{each.code} {each.meaning}".strip() for each in markers)
            words = [*wrapped([(meanings, "caution")], width - 4), *words]
        entries = self._form.draw(self._entries(), width - 2, max(height - 3 - len(words), 1))
        body = [*entries, self._form.draw_rule(width - 2), *(((" ", ""), *line) for line in words)]
        return boxed(
            body,
            width,
            len(body) + 2,
            ink="active",
            title=(("Ticket ", "key"), (f"{self._instrument.symbol} {self._instrument.name}".strip(), "strong")),
            footer=hints(("Tab", "next"), ("Enter", "stage" if self._only_letters else "send"), ("Esc", "discard")),
        )

    def _entries(self) -> list[Entry]:
        kind, is_share = self._type.value, self._instrument.kind is Kind.SHARE
        floor = ("floor", "withdrawn below this; no stop-loss")
        is_spot = self._instrument.kind is Kind.SPOT
        is_offer, price = (
            is_spot and self._side.value == Side.SELL,
            ("premium" if is_spot else "price", self._stop.hint),
        )
        self._price.label, self._price.hint = floor if kind == OrderType.FOLLOW else price
        if self._instrument.tick_bands:
            self._price.hint = f"{self._instrument.unit}, in ticks of {decimal(self._tick())}"
        self._account.label = "buyer" if kind == OrderType.CROSS else "account"
        if kind == OrderType.CROSS:
            parties: list[Entry] = [self._account, self._capacity, self._seller, self._seller_capacity]
            return [self._quantity, self._type, self._price, *parties, self._adjust, self._reference]
        entries: list[tuple[Entry, bool]] = [
            (self._side, True),
            (self._certificate, is_offer),
            (self._quantity, True),
            (self._type, not is_spot),
            (self._price, kind not in _UNPRICED),
            (self._peak, kind == OrderType.ICEBERG),
            (self._stop, kind in _STOPS),
            (self._touch, kind == OrderType.IF_TOUCHED),
            (self._trail, kind in _TRAILING),
            (self._first_stop, kind in _TRAILING),
            (self._peg, kind in _PEGGED),
            (self._minimum, kind in _PEGGED),
            (self._lasts, True),
            (self._date, self._lasts.value == TimeInForce.GTD),
            (self._time, self._lasts.value == TimeInForce.GTT),
            (self._show, is_share and self._facts.rules.icebergs and kind in (OrderType.LIMIT, OrderType.STOP_LIMIT)),
            (
                self._volume_auction,
                is_share and kind == OrderType.LIMIT and TimeInForce.GDX not in self._facts.rules.barred,
            ),
            (self._today, is_spot),
            (self._fx_auction, self._has_fx_auction and kind in (OrderType.LIMIT, OrderType.MARKET)),
            (self._named, self._instrument.takes_quotes),
            (self._account, not is_offer),
            (self._capacity, True),
            (self._reference, True),
        ]
        return [entry for entry, applies in entries if applies]

    def _tick(self) -> Price:
        """At the price as it has been typed so far."""
        try:
            return self._instrument.ticks.at(read_price(self._price.value, self._instrument))
        except w.InputError:
            return self._instrument.tick

    def _wish(self) -> w.Wish:
        entries = self._entries()
        for entry in entries:
            if not entry.value and entry not in (self._show, self._first_stop, self._reference):
                raise w.InputError("Choose a side: b or s." if entry is self._side else f"Fill in the {entry.label}.")
            if isinstance(entry, Typed) and set(entry.value) & set(" @!#"):
                raise w.InputError(f"The {entry.label} cannot hold a space, @, ! or #.")
        crossing = self._type.value == OrderType.CROSS
        patterns: dict[Entry, str] = {
            self._type: _TYPE_WORDS.get(self._type.value, ""),
            self._price: "@ {}",
            self._peak: "iceberg {}",
            self._stop: "stop {}",
            self._touch: "touch {}",
            self._trail: "trail {}",
            self._first_stop: "stop {}",
            self._named: "named" if self._named.value == "yes" else "",
            self._fx_auction: "fx" if self._fx_auction.value == "yes" else "",
            self._peg: "peg {}",
            self._minimum: "min {}",
            self._lasts: "{}",
            self._date: "{}",
            self._time: "{}",
            self._show: "show {}",
            self._volume_auction: "eod" if self._volume_auction.value == "yes" else "",
            self._today: "deliver-today" if self._today.value == "yes" else "",
            self._account: "buyer {}" if crossing else "for {}",
            self._capacity: "{}",
            self._seller: "seller {}",
            self._seller_capacity: "{}",
            self._adjust: "adjust" if self._adjust.value == "yes" else "",
            self._reference: "ref {}",
        }
        words = [patterns[entry].format(entry.value) for entry in entries if entry in patterns and entry.value]
        wish = grammar.parse(" ".join([self._opening(), *words]), self._bench.dealing.desk).command
        assert isinstance(wish, w.Place | w.Cross)
        if isinstance(wish, w.Place) and wish.terms.instrument != self._instrument.key:
            raise w.InputError(f"Certificate {wish.terms.certificate} is not for {self._instrument.symbol}.")
        return wish

    def _opening(self) -> str:
        key, side, quantity = self._instrument.key, self._side.value, self._quantity.value
        if self._instrument.kind is not Kind.SPOT:
            return f"{'cross' if self._type.value == OrderType.CROSS else side} {quantity} {key}"
        if side == Side.BUY:
            return f"bid {quantity} {spot.in_words(key)}"
        return f"offer certificate {self._certificate.value} {quantity}"
