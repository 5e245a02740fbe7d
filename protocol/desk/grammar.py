"""The order line: one grammar for the `:` prompt, the ticket and `batch`."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from msgspec.structs import replace

from protocol.desk import derivative_grammar, flatten, groups, numbers, tables
from protocol.desk import wishes as w
from protocol.desk.alerts import grammar as alert_grammar
from protocol.desk.auto_quotes import grammar as auto_grammar
from protocol.desk.deals import firm_grammar
from protocol.desk.deals import grammar as deal_grammar
from protocol.desk.desk import Desk
from protocol.desk.reader import Reader, is_number, suggest
from protocol.desk.rfq import grammar as rfq_grammar
from protocol.desk.silos import grammar as silo_grammar
from protocol.desk.wishes import InputError
from protocol.model.events import Reach
from protocol.model.instrument import Instrument, Kind
from protocol.model.terms import Capacity, OrderType, Peg, Side, Terms, TimeInForce
from protocol.model.text import printable

LONGEST_LINE = 1000
LONGEST_REFERENCE = 32
LONGEST_WAIT = 86_400

TAKES_A_VALUE = ("@", "stop", "touch", "trail", "peg", "show", "iceberg", "min", "for", "ref", "gtd", "gtt")
_KINDS = {
    "mtl": OrderType.MARKET_TO_LIMIT,
    "best": OrderType.AT_BEST,
    "follow": OrderType.FOLLOW,
    "aon": OrderType.ALL_OR_NOTHING,
    "iceberg": OrderType.ICEBERG,
}
QUALIFIERS = (
    *TAKES_A_VALUE,
    "market",
    "limit",
    "best",
    "follow",
    "aon",
    "eod",
    "mtl",
    "named",
    "fx",
    *Capacity,
    *(set(TimeInForce) - {"gtd", "gtt"}),
)
ONLY: dict[str, dict[str, Any]] = {
    "buys": {"side": Side.BUY},
    "sells": {"side": Side.SELL},
    "quotes": {"quotes": True},
}
_DELIVER_TODAY = "deliver-today"
CROSS_WORDS = ("@", "buyer", "seller", "adjust", "ref")
FLATTEN_WORDS = ("@", "for", "ref", *Capacity)
SHOWN = (*tables.TABLES, "templates", "book")
AMENDABLE = ("@", "stop", "show", "min", "for", "gtd", "gtt")


class Line(NamedTuple):
    command: w.Command
    insists: bool
    """It ends in `!`, which answers yes to any warning."""


def is_blank(text: str) -> bool:
    return not text.strip() or text.lstrip().startswith("#")


def parse(text: str, desk: Desk) -> Line:
    """Raises InputError."""
    if len(text) > LONGEST_LINE:
        raise InputError(f"The line is longer than {LONGEST_LINE} characters. Write one order on each line.")
    text = " ".join(text.split())
    if not text.isprintable():
        raise InputError(f"The line holds a control character: {text!a}. Type it again.")
    text = text.partition(" # ")[0].removesuffix(" #")
    insists = text.endswith("!")
    verb, _, rest = text.removesuffix("!").strip().partition(" ")
    reader = _Reader(rest, desk)
    if verb.lower() not in VERBS:
        raise InputError(f"{verb or '!'} is not a command. {suggest(verb, VERBS)}")
    command = VERBS[verb.lower()](reader)
    reader.finish()
    return Line(command, insists)


def needs_silos(text: str) -> bool:
    """Whether a line reads the certificates or the silo lists, which come a little after a gateway is ready."""
    verb, second, *_ = [*text.lower().split()[:2], "", ""]
    is_spot_report = verb == "report" and ("certificate" in text.lower() or "=" in text)
    return (
        verb in ("bid", "offer", *silo_grammar.VERBS)
        or is_spot_report
        or (verb == "show" and second in tables.OF_SILOS)
    )


def order_type(*, price: bool, stop: bool, peg: bool) -> OrderType:
    if peg:
        return OrderType.PEGGED_LIMIT if price else OrderType.PEGGED
    if stop:
        return OrderType.STOP_LIMIT if price else OrderType.STOP
    return OrderType.LIMIT if price else OrderType.MARKET


class _Reader(Reader):
    """Reads orders, and what else is not about deals."""

    def order(self, side: Side) -> w.Place:
        quantity = numbers.read_quantity(self.take(f"a quantity, as in: {side} 500 NPN @ 351230"))
        return self._place(side, quantity, self.instrument(QUALIFIERS))

    def bid(self) -> w.Place:
        quantity = numbers.read_quantity(self.take("a quantity, as in: bid 5 WMAZ silo=REITZ grade=WM1 origin=ZA @ 30"))
        return self._place(Side.BUY, quantity, silo_grammar.market_in(self))

    def offer(self) -> w.Place:
        example = "offer certificate 700123 @ 45"
        if not self.skip("certificate"):
            raise InputError(f"An offer is of a certificate, as in: {example}. For anything else, use sell.")
        certificate = silo_grammar.certificate_in(self, example)
        is_sized = self.words and self.peek() not in (*QUALIFIERS, _DELIVER_TODAY)
        quantity = (
            numbers.read_quantity(self.words.popleft()) if is_sized else silo_grammar.size_of(self.desk, certificate)
        )
        own = {"account": certificate.particulars.account, "certificate": certificate.particulars.number}
        return self._place(Side.SELL, quantity, silo_grammar.market_of(self.desk, certificate), **own)

    def _place(self, side: Side, quantity: int, instrument: Instrument, **own: Any) -> w.Place:
        given = own | self._qualifiers((*QUALIFIERS, *[_DELIVER_TODAY] * (instrument.kind is Kind.SPOT)), instrument)
        kind = given.pop("kind", None)
        if kind in ("touch", "mtl") or "trail" in given:
            return self._triggered(
                Terms(instrument=instrument.key, side=side, quantity=quantity, account=""), kind, given
            )
        if kind == "iceberg" and instrument.kind is Kind.SHARE:
            kind = "limit"
        if "peg" in given and ("stop" in given or kind == "market"):
            raise InputError("A pegged order is neither a stop nor a market order. Its hard limit follows @.")
        if kind in _KINDS and given.keys() & {"stop", "peg"}:
            raise InputError(f"`{kind}` is a type of order in itself. Take out `stop` or `peg`.")
        if kind in ("market", "best") and "price" in given:
            raise InputError(
                f"{'A market' if kind == 'market' else 'An at-best'} order has no price. "
                f"Take out `{kind}`, or the price."
            )
        if "price" not in given and kind not in ("market", "best") and (kind or not given.keys() & {"stop", "peg"}):
            at_market = ", or write `market`" * (OrderType.MARKET in instrument.order_types)
            raise InputError(f"There is no price. Add one after @{at_market}.")
        defaults = self.desk.defaults(instrument.gateway)._asdict()
        type = _KINDS.get(kind) or order_type(price="price" in given, stop="stop" in given, peg="peg" in given)
        return w.Place(Terms(instrument=instrument.key, side=side, quantity=quantity, type=type, **defaults | given))

    def _triggered(self, terms: Terms, kind: str | None, given: dict[str, Any]) -> w.Place:
        """The types that only derivatives have."""
        instrument = self.desk.market[terms.instrument]
        if "trail" in given:
            if kind not in (None, "limit", "market") or "peg" in given or (kind == "market" and "price" in given):
                raise InputError(
                    "A trailing stop takes a limit after @, and a first stop after `stop`, and no other type."
                )
            type = OrderType.TRAILING_STOP_LIMIT if "price" in given else OrderType.TRAILING_STOP
            reference, book = self.desk.market.reference(terms.instrument), self.desk.market.books.get(terms.instrument)
            if "stop" not in given and reference:
                given["stop"] = reference.price + given["trail"] * terms.side.sign * (
                    -1 if book and book.inverse else 1
                )
        elif given.keys() & ({"price", "peg"} if kind == "touch" else {"price", "peg", "stop"}):
            raise InputError(f"`{kind}` trades at the market, so it takes no other price. Take that out.")
        else:
            type = OrderType.IF_TOUCHED if kind == "touch" else OrderType.MARKET_TO_LIMIT
        return w.Place(replace(terms, type=type, **self.desk.defaults(instrument.gateway)._asdict() | given))

    def cross(self) -> w.Cross:
        example = "cross 500 NPN @ 351230 buyer 1001 seller 1002"
        quantity = numbers.read_quantity(self.take(f"a quantity, as in: {example}"))
        instrument = self.instrument(CROSS_WORDS)
        given = self._qualifiers(CROSS_WORDS, instrument)
        if not {"price", "buyer", "seller"} <= given.keys():
            raise InputError(f"A cross needs a price, a buyer and a seller, as in: {example}")
        buy, sell = (
            Terms(
                instrument=instrument.key,
                side=side,
                quantity=quantity,
                type=OrderType.CROSS,
                price=given["price"],
                reference=given.get("reference", ""),
                **self.desk.defaults(instrument.gateway)._asdict() | given[party],
            )
            for side, party in ((Side.BUY, "buyer"), (Side.SELL, "seller"))
        )
        return w.Cross(buy, sell, "adjust" in given)

    def flatten(self) -> w.Place:
        instrument = self.instrument(FLATTEN_WORDS)
        return flatten.closing(self.desk, instrument, **self._qualifiers(FLATTEN_WORDS, instrument))

    def amend(self) -> w.Amend:
        number = self._order_number("amend 14 @ 351240")
        instrument = self.desk.market[self.desk.blotter.orders[number].terms.instrument]
        changes = {}
        if self.words and self.peek() not in QUALIFIERS:
            changes["quantity"] = numbers.read_quantity(self.words.popleft())
        if self.peek() == "touch":
            self.words[0] = "stop"
        if self.peek() in set(QUALIFIERS) - set(AMENDABLE):
            raise InputError(f"An amend cannot change `{self.peek()}`. Cancel the order and send another.")
        changes |= self._qualifiers(AMENDABLE, instrument)
        if not changes:
            raise InputError(f"Say what to change: amend {number} 300 for a new total, or amend {number} @ PRICE.")
        return w.Amend(number, changes)

    def cancel(self) -> w.Cancel | w.CancelAll:
        if not self.words:
            raise InputError("Say what to cancel: an order's number, an instrument, or `all`.")
        if is_number(self.words[0]):
            number = self._order_number("cancel 14")
            return w.Cancel((number,))
        # A share may be called REF.
        if len(self.words) > 1 and self.words[1].lower() not in ONLY and self.skip("ref"):
            ref = self.words.popleft()
            if not (live := groups.live_numbers(self.desk, {groups.Key(ref.lower())})):
                raise InputError(f"No live order has the ref {ref}. `show groups` lists them.")
            return w.Cancel(live, ref)
        firm = len(self.words) > 1 and self.skip("firm")
        if len(self.words) > 1 and self.peek() in (Reach.UNDERLYING, Reach.SEGMENT):
            wish = self._reach(Reach(self.words.popleft().lower()), self.words.popleft().upper())
        else:
            wish = w.CancelAll(None if self.skip("all") or self.peek() == "quotes" else self.instrument(ONLY).key)
        only = ONLY[self.words.popleft().lower()] if self.peek() in ONLY else {}
        if firm and "side" in only:
            raise InputError("A firm-wide cancel takes both sides. Take out `buys` or `sells`.")
        return wish._replace(firm=firm, **only)

    def _reach(self, reach: Reach, name: str) -> w.CancelAll:
        known = {getattr(each, reach) for each in self.desk.market.samples()} - {""}
        if name not in known:
            raise InputError(f"There is no {reach} {name}. The feeds list: {', '.join(sorted(known)[:12]) or 'none'}.")
        return w.CancelAll(reach=reach, name=name)

    def suspend(self, verb: str) -> w.Amend:
        order = self.desk.blotter.orders[self._order_number(f"{verb} 14")]
        if not self.desk.market[order.terms.instrument].can_hold:
            raise InputError(
                f"The {order.gateway} gateway cannot hold or release an order. Cancel it and send another."
            )
        return w.Amend(order.number, {"held": verb == "hold"})

    def show(self) -> w.Show | w.ShowBook:
        known = SHOWN
        table = self.take(f"what to show: {', '.join(known)}").lower()
        if table == "book":
            return w.ShowBook(self.instrument(()).key)
        if table not in known:
            raise InputError(f"There is no table {table}. {suggest(table, known)}")
        return w.Show(table, self.rest("") if table in tables.SEARCHED and self.words else "")

    def wait(self) -> w.Wait:
        text = self.take("the seconds to wait, as in: wait 0.5")
        if not is_number(text.replace(".", "", 1)) or float(text) > LONGEST_WAIT:
            raise InputError(f"{text} is not a number of seconds from 0 to {LONGEST_WAIT}.")
        return w.Wait(float(text))

    def reconnect(self) -> w.Reconnect:
        link = self.words.popleft() if self.words else ""
        return w.Reconnect(link, self.skip("secondary"))

    def positions(self) -> w.LoadPositions:
        return w.LoadPositions(self.rest("the CSV file that holds the opening positions").strip("\"'"))

    def load(self) -> w.Load:
        text = self.rest("the file that holds the orders, as in: load basket.csv")
        path, has_name, name = text.rpartition(" as ")
        if not has_name or not name.replace("-", "").replace("_", "").isalnum():
            path, name = text, ""
        if len(name) > LONGEST_REFERENCE:
            raise InputError(f"A basket's name has at most {LONGEST_REFERENCE} characters. Shorten it.")
        if not (path := path.strip("\"'")):
            raise InputError("Name the file that holds the orders, as in: load basket.csv")
        return w.Load(path, name)

    def _order_number(self, example: str) -> int:
        text = self.take(f"an order's number, as in: {example}")
        if not is_number(text):
            raise InputError(f"{text} is not an order's number. Write it as in: {example}")
        if int(text) not in self.desk.blotter.orders:
            raise InputError(f"There is no order {int(text)} today. `show orders` lists them.")
        return int(text)

    def _qualifiers(self, allowed: Iterable[str], instrument: Instrument) -> dict[str, Any]:
        given: dict[str, Any] = {}
        said: dict[str, str] = {}
        while self.words:
            word = self.words.popleft().lower()
            if word not in allowed:
                advice = "A price follows @, with no spaces in it." if word[0].isdigit() else suggest(word, allowed)
                raise InputError(f"{printable(word)} is not expected here. {advice}")
            for field, value in self._qualifier(word, instrument).items():
                if field in given:
                    raise InputError(f"`{said[field]}` and `{word}` cannot both be given. Keep one.")
                given[field], said[field] = value, word
        return given

    def _qualifier(self, word: str, instrument: Instrument) -> dict[str, Any]:
        needs_value = word in TAKES_A_VALUE or word in ("buyer", "seller")
        value = self.take(f"a value after `{word}`") if needs_value else ""
        match word:
            case "@" | "stop":
                return {"price" if word == "@" else "stop": numbers.read_price(value, instrument)}
            case "touch":
                return {"kind": word, "stop": numbers.read_price(value, instrument)}
            case "trail":
                return {"trail": numbers.read_price(value, instrument)}
            case "named" | "fx":
                return {"named" if word == "named" else "fx_auction": True}
            case "show" | "min":
                return {"show" if word == "show" else "minimum": numbers.read_quantity(value)}
            case "iceberg":
                return {"kind": word, "show": numbers.read_quantity(value)}
            case "market" | "limit" | "best" | "follow" | "aon" | "mtl":
                return {"kind": word}
            case "peg" if value.lower() in tuple(Peg):
                return {"peg": Peg(value.lower())}
            case "peg":
                raise InputError("Peg to mid, bid or offer, as in: peg mid min 1000.")
            case "for":
                return {"account": value.upper()}
            case "buyer" | "seller":
                capacity = (
                    {"capacity": Capacity(self.words.popleft().lower())} if self.peek() in tuple(Capacity) else {}
                )
                return {word: {"account": value.upper(), **capacity}}
            case "ref" if len(value) > LONGEST_REFERENCE:
                raise InputError(f"A reference has at most {LONGEST_REFERENCE} characters. Shorten it.")
            case "ref":
                return {"reference": value}
            case "gtd":
                return {"time_in_force": TimeInForce.GTD, "good_till_date": numbers.read_date(value)}
            case "gtt":
                return {
                    "time_in_force": TimeInForce.GTT,
                    "good_till_time": numbers.read_time(value, self.desk.day),
                }
            case "deliver-today":
                return {"deliver_today": True}
            case "eod":
                return {"volume_auction": True}
            case "adjust":
                return {"adjust": True}
            case "agency" | "principal":
                return {"capacity": Capacity(word)}
        return {"time_in_force": TimeInForce(word)}


VERBS: dict[str, Callable[[_Reader], w.Command]] = {
    "buy": lambda reader: reader.order(Side.BUY),
    "sell": lambda reader: reader.order(Side.SELL),
    "bid": _Reader.bid,
    "offer": _Reader.offer,
    "cross": _Reader.cross,
    "flatten": _Reader.flatten,
    "amend": _Reader.amend,
    "cancel": _Reader.cancel,
    "hold": lambda reader: reader.suspend("hold"),
    "release": lambda reader: reader.suspend("release"),
    "kill": lambda reader: w.Kill(),
    "resume": lambda reader: w.Resume(),
    "show": _Reader.show,
    "wait": _Reader.wait,
    "reconnect": _Reader.reconnect,
    "positions": _Reader.positions,
    "load": _Reader.load,
    "alert": alert_grammar.alert,
    **deal_grammar.VERBS,
    **firm_grammar.VERBS,
    **silo_grammar.VERBS,
    **derivative_grammar.VERBS,
    **rfq_grammar.VERBS,
    **auto_grammar.VERBS,
}
