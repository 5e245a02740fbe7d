"""The order line: one grammar for the `:` prompt, the ticket and `batch`."""

import difflib
import re
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from protocol.desk import numbers, tables
from protocol.desk import wishes as w
from protocol.desk.desk import Desk
from protocol.desk.wishes import InputError
from protocol.model.instrument import Instrument, Kind
from protocol.model.terms import Capacity, OrderType, Peg, Side, Terms, TimeInForce
from protocol.model.text import printable

LONGEST_LINE = 1000
LONGEST_REFERENCE = 32
LONGEST_WAIT = 86_400

_TAKES_A_VALUE = ("@", "stop", "peg", "show", "iceberg", "min", "for", "ref", "gtd", "gtt")
_KINDS = {
    "best": OrderType.AT_BEST,
    "follow": OrderType.FOLLOW,
    "aon": OrderType.ALL_OR_NOTHING,
    "iceberg": OrderType.ICEBERG,
}
QUALIFIERS = (
    *_TAKES_A_VALUE,
    "market",
    "limit",
    "best",
    "follow",
    "aon",
    "eod",
    *Capacity,
    *(set(TimeInForce) - {"gtd", "gtt"}),
)
_CROSS_WORDS = ("@", "buyer", "seller", "adjust", "ref")
_STRIKE = re.compile(r" [0-9.]+ ?(c|p|call|put)$", re.IGNORECASE)
_AMENDABLE = ("@", "stop", "show", "min", "for", "gtd", "gtt")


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
        raise InputError(f"{verb or '!'} is not a command. {_suggest(verb, VERBS)}")
    command = VERBS[verb.lower()](reader)
    reader.finish()
    return Line(command, insists)


def _suggest(word: str, known: Iterable[str]) -> str:
    choices = sorted(known)
    close = difflib.get_close_matches(word.lower(), choices, 1)
    return f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(choices)}."


def order_type(*, price: bool, stop: bool, peg: bool) -> OrderType:
    if peg:
        return OrderType.PEGGED_LIMIT if price else OrderType.PEGGED
    if stop:
        return OrderType.STOP_LIMIT if price else OrderType.STOP
    return OrderType.LIMIT if price else OrderType.MARKET


class _Reader:
    """What follows the verb."""

    def __init__(self, text: str, desk: Desk) -> None:
        self._text = text
        self._words = deque(text.replace("@", " @ ").split())
        self._desk = desk

    def finish(self) -> None:
        if self._words:
            raise InputError(f"{self._words[0]} is not expected here. Take it out.")

    def order(self, side: Side) -> w.Place:
        quantity = numbers.read_quantity(self._take(f"a quantity, as in: {side} 500 NPN @ 351230"))
        instrument = self._instrument(QUALIFIERS)
        given = self._qualifiers(QUALIFIERS, instrument)
        kind = given.pop("kind", None)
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
        defaults = self._desk.defaults(instrument.gateway)._asdict()
        type = _KINDS.get(kind) or order_type(price="price" in given, stop="stop" in given, peg="peg" in given)
        return w.Place(Terms(instrument=instrument.key, side=side, quantity=quantity, type=type, **defaults | given))

    def cross(self) -> w.Cross:
        example = "cross 500 NPN @ 351230 buyer 1001 seller 1002"
        quantity = numbers.read_quantity(self._take(f"a quantity, as in: {example}"))
        instrument = self._instrument(_CROSS_WORDS)
        given = self._qualifiers(_CROSS_WORDS, instrument)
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
                **self._desk.defaults(instrument.gateway)._asdict() | given[party],
            )
            for side, party in ((Side.BUY, "buyer"), (Side.SELL, "seller"))
        )
        return w.Cross(buy, sell, "adjust" in given)

    def amend(self) -> w.Amend:
        number = self._order_number("amend 14 @ 351240")
        instrument = self._desk.market[self._desk.blotter.orders[number].terms.instrument]
        changes = {}
        if self._words and self._peek() not in QUALIFIERS:
            changes["quantity"] = numbers.read_quantity(self._words.popleft())
        if self._peek() in set(QUALIFIERS) - set(_AMENDABLE):
            raise InputError(f"An amend cannot change `{self._peek()}`. Cancel the order and send another.")
        changes |= self._qualifiers(_AMENDABLE, instrument)
        if not changes:
            raise InputError(f"Say what to change: amend {number} 300 for a new total, or amend {number} @ PRICE.")
        return w.Amend(number, changes)

    def cancel(self) -> w.Cancel | w.CancelAll:
        if not self._words:
            raise InputError("Say what to cancel: an order's number, an instrument, or `all`.")
        if _is_number(self._words[0]):
            number = self._order_number("cancel 14")
            return w.Cancel((number,))
        sides = {"buys": Side.BUY, "sells": Side.SELL}
        instrument = None if self._skip("all") else self._instrument(sides).key
        return w.CancelAll(instrument, sides[self._words.popleft().lower()] if self._peek() in sides else None)

    def suspend(self, verb: str) -> w.Amend:
        order = self._desk.blotter.orders[self._order_number(f"{verb} 14")]
        if not self._desk.market[order.terms.instrument].can_hold:
            raise InputError(
                f"The {order.gateway} gateway cannot hold or release an order. Cancel it and send another."
            )
        return w.Amend(order.number, {"held": verb == "hold"})

    def show(self) -> w.Show | w.ShowBook:
        known = (*tables.TABLES, "book")
        table = self._take(f"what to show: {', '.join(known)}").lower()
        if table == "book":
            return w.ShowBook(self._instrument(()).key)
        if table not in known:
            raise InputError(f"There is no table {table}. {_suggest(table, known)}")
        return w.Show(table)

    def wait(self) -> w.Wait:
        text = self._take("the seconds to wait, as in: wait 0.5")
        if not _is_number(text.replace(".", "", 1)) or float(text) > LONGEST_WAIT:
            raise InputError(f"{text} is not a number of seconds from 0 to {LONGEST_WAIT}.")
        return w.Wait(float(text))

    def reconnect(self) -> w.Reconnect:
        link = self._words.popleft() if self._words else ""
        return w.Reconnect(link, self._skip("secondary"))

    def positions(self) -> w.LoadPositions:
        self._take("the CSV file that holds the opening positions")
        self._words.clear()
        return w.LoadPositions(self._text.strip("\"'"))

    def _peek(self) -> str:
        return self._words[0].lower() if self._words else ""

    def _skip(self, word: str) -> bool:
        return self._peek() == word and bool(self._words.popleft())

    def _take(self, what: str) -> str:
        if not self._words:
            raise InputError(f"The line needs {what}.")
        return self._words.popleft()

    def _order_number(self, example: str) -> int:
        text = self._take(f"an order's number, as in: {example}")
        if not _is_number(text):
            raise InputError(f"{text} is not an order's number. Write it as in: {example}")
        if int(text) not in self._desk.blotter.orders:
            raise InputError(f"There is no order {int(text)} today. `show orders` lists them.")
        return int(text)

    def _instrument(self, keywords: Iterable[str]) -> Instrument:
        """The longest run of words that names one. A symbol may itself be a keyword, so the first is free."""
        words = [self._take("an instrument, such as NPN")]
        while self._words and self._peek() not in keywords and len(words) < 4:
            words.append(self._words.popleft())
        market, typed = self._desk.market, " ".join(words)
        while len(words) > 1 and not market.knows(" ".join(words)):
            self._words.appendleft(words.pop())
        name = " ".join(words)
        if name != typed and market.is_contract(words[0]) and (not market.knows(name) or _STRIKE.search(typed)):
            # An unlisted month or strike must not be read as the nearest thing that is listed.
            name = typed
        return market.find(name)

    def _qualifiers(self, allowed: Iterable[str], instrument: Instrument) -> dict[str, Any]:
        given: dict[str, Any] = {}
        said: dict[str, str] = {}
        while self._words:
            word = self._words.popleft().lower()
            if word not in allowed:
                advice = "A price follows @, with no spaces in it." if word[0].isdigit() else _suggest(word, allowed)
                raise InputError(f"{printable(word)} is not expected here. {advice}")
            for field, value in self._qualifier(word, instrument).items():
                if field in given:
                    raise InputError(f"`{said[field]}` and `{word}` cannot both be given. Keep one.")
                given[field], said[field] = value, word
        return given

    def _qualifier(self, word: str, instrument: Instrument) -> dict[str, Any]:
        needs_value = word in _TAKES_A_VALUE or word in ("buyer", "seller")
        value = self._take(f"a value after `{word}`") if needs_value else ""
        match word:
            case "@" | "stop":
                return {"price" if word == "@" else "stop": numbers.read_price(value, instrument)}
            case "show" | "min":
                return {"show" if word == "show" else "minimum": numbers.read_quantity(value)}
            case "iceberg":
                return {"kind": word, "show": numbers.read_quantity(value)}
            case "market" | "limit" | "best" | "follow" | "aon":
                return {"kind": word}
            case "peg" if value.lower() in tuple(Peg):
                return {"peg": Peg(value.lower())}
            case "peg":
                raise InputError("Peg to mid, bid or offer, as in: peg mid min 1000.")
            case "for":
                return {"account": value.upper()}
            case "buyer" | "seller":
                capacity = (
                    {"capacity": Capacity(self._words.popleft().lower())} if self._peek() in tuple(Capacity) else {}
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
                    "good_till_time": numbers.read_time(value, self._desk.day),
                }
            case "eod":
                return {"volume_auction": True}
            case "adjust":
                return {"adjust": True}
            case "agency" | "principal":
                return {"capacity": Capacity(word)}
        return {"time_in_force": TimeInForce(word)}


def _is_number(text: str) -> bool:
    return text.isascii() and text.isdigit()


VERBS: dict[str, Callable[[_Reader], w.Command]] = {
    "buy": lambda reader: reader.order(Side.BUY),
    "sell": lambda reader: reader.order(Side.SELL),
    "cross": _Reader.cross,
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
}


def completions(text: str, desk: Desk) -> list[str]:
    """The words that could finish the last word of a line."""
    *before, last = text.lower().split(" ")
    before = [word for word in before if word]
    choices: Iterable[str] = ()
    match before:
        case []:
            choices = VERBS
        case ["buy" | "sell" | "cross", _] | ["cancel"] | ["show", "book"]:
            symbols = list(dict.fromkeys(each.symbol.split()[0] for each in desk.market.search(last, 200)))[:8]
            choices = ["all", *symbols] if before == ["cancel"] else symbols
        case ["buy" | "sell", _, name] | ["cancel", name] | ["show", "book", name] if (
            name.upper() in desk.market.underlyings
        ):
            choices = dict.fromkeys(
                each.symbol.split()[1] for each in desk.market.search(f"{name} {last}", 200) if " " in each.symbol
            )
        case [*_, "peg"]:
            choices = Peg
        case [*_, "for" | "buyer" | "seller"]:
            choices = sorted({account for account, _ in desk.blotter.positions})
        case [*_, word] if word in _TAKES_A_VALUE and before != ["show"]:
            pass
        case ["buy" | "sell", _, _, *_]:
            choices = sorted(QUALIFIERS)
        case ["cross", _, _, *_]:
            choices = _CROSS_WORDS
        case ["amend", _, *_]:
            choices = _AMENDABLE
        case ["cancel", _]:
            choices = ("buys", "sells")
        case ["show"]:
            choices = (*tables.TABLES, "book")
    return [str(choice) for choice in choices if choice.lower().startswith(last)]
