"""The order line's verbs for two-sided quotes, and for creating an instrument."""

import re
from collections.abc import Callable, Iterable, Sequence

from protocol.desk import numbers, quotes
from protocol.desk import wishes as w
from protocol.desk.reader import Reader, is_number, suggest
from protocol.desk.wishes import InputError
from protocol.model.definitions import Definition, Sort
from protocol.model.instrument import Instrument
from protocol.model.price import Price
from protocol.model.terms import Capacity, Side, Terms

_MOVES = {"up": 1, "down": -1}
_WIDTHS = {"wider": 1, "narrower": -1}
_CHANGES = (*_MOVES, *_WIDTHS, "pull")
_BETWEEN_SIDES = re.compile(r"/(?=[ 0-9.k]+@)")
"""A spread's name has one too, but no quantity follows that."""
_QUOTE = "quote USDZAR MAR27 100 @ 18.2000 / 100 @ 18.2100"
_EXAMPLES = {
    Sort.FUTURE: "create future USDZAR MAR27 expiry 2027-02-10 @ 18.15",
    Sort.CALL: "create call USDZAR MAR27 strike 18.6 @ 0.38",
    Sort.PUT: "create put USDZAR MAR27 strike 17.75 @ 0.12",
    Sort.DELTA: "create delta USDZAR MAR27 18.5 C",
    Sort.FORWARD: "create forward USDZAR MAR27 expiry 2027-02-10 far 2027-05-10 months 1/4",
}
_NEEDS = {
    Sort.FUTURE: ("expiry", "@"),
    Sort.CALL: ("strike", "@"),
    Sort.PUT: ("strike", "@"),
    Sort.DELTA: (),
    Sort.FORWARD: ("expiry", "far", "months"),
}
_PARTS = ("expiry", "strike", "far", "months", "@")


def _quote(reader: Reader) -> w.Quote | w.CancelAll:
    if reader.skip("pull"):
        if reader.words:
            raise InputError("To pull one quote, name it first, as in: quote USDZAR MAR27 pull")
        return w.CancelAll(quotes=True)
    reader.words = type(reader.words)(_BETWEEN_SIDES.sub(" / ", reader.text).replace("@", " @ ").split())
    instrument = _named(reader)
    if not instrument.takes_quotes:
        raise InputError(f"{instrument.symbol} takes no two-sided quotes. Use buy and sell.")
    if reader.peek() in _CHANGES:
        return _changed(reader, instrument, reader.words.popleft().lower())
    bid = _side(reader, instrument)
    if not reader.skip("/"):
        raise InputError(f"A quote has two sides, with / between them, as in: {_QUOTE}")
    offer, account, named = _side(reader, instrument), reader.desk.defaults(instrument.gateway).account, False
    if [word.lower() for word in reader.words].count("for") > 1:
        raise InputError("`for` is given twice. Keep one.")
    while reader.peek() in ("named", "for"):
        if reader.skip("for"):
            account = reader.take("an account after `for`").upper()
        named |= reader.skip("named")
    sides = (
        Terms(
            instrument=instrument.key,
            side=side,
            quantity=quantity,
            price=price,
            account=account,
            capacity=Capacity.PRINCIPAL,
            named=named,
            quote=True,
        )
        for side, (quantity, price) in zip(Side, (bid, offer), strict=True)
    )
    return w.Quote(*sides)


def _named(reader: Reader) -> Instrument:
    """The bid's quantity follows the name with nothing between, and a strike looks like one."""
    words = list(reader.words)
    end = words.index("@") - 1 if "@" in words else len(words)
    for _ in range(len(words) - max(end, 1)):
        reader.words.pop()
    instrument = reader.instrument(_CHANGES)
    reader.words.extend(words[max(end, 1) :])
    return instrument


def _side(reader: Reader, instrument: Instrument) -> tuple[int, Price]:
    quantity = numbers.read_quantity(reader.take(f"a quantity for each side, as in: {_QUOTE}"))
    if not reader.skip("@"):
        raise InputError(f"Each side needs a price after @, as in: {_QUOTE}")
    return quantity, numbers.read_price(reader.take("a price after @"), instrument)


def _changed(reader: Reader, instrument: Instrument, how: str) -> w.Quote | w.CancelAll:
    if how == "pull":
        return w.CancelAll(instrument.key, quotes=True)
    ticks = numbers.read_quantity(reader.words.popleft()) if reader.words else 1
    if how in _MOVES:
        return quotes.moved(reader.desk, instrument.key, _MOVES[how] * ticks, _MOVES[how] * ticks)
    return quotes.widened(reader.desk, instrument.key, _WIDTHS[how] * ticks)


def _create(reader: Reader) -> w.Create:
    word = reader.take(f"what to create: {', '.join(Sort)}").lower()
    if word not in tuple(Sort):
        raise InputError(f"There is no {word} to create. {suggest(word, Sort)}")
    sort = Sort(word)
    source, given = reader.instrument(_PARTS), dict[str, str]()
    allowed = (*_NEEDS[sort], *["expiry"] * (sort in (Sort.CALL, Sort.PUT)))
    while reader.peek() in allowed and reader.peek() not in given:
        part = reader.words.popleft().lower()
        given[part] = reader.take(f"a value after `{part}`")
    if missing := [part for part in _NEEDS[sort] if part not in given]:
        raise InputError(f"The line also needs `{missing[0]}`, as in: {_EXAMPLES[sort]}")
    near, _, far = given.get("months", "0/0").partition("/")
    if not (is_number(near) and is_number(far)):
        raise InputError(f"Write the near and far months as two numbers, as in: {_EXAMPLES[Sort.FORWARD]}")
    definition = Definition(
        sort=sort,
        source=source.key,
        expiry=numbers.read_date(given["expiry"]) if "expiry" in given else source.expiry,
        far=numbers.read_date(given["far"]) if "far" in given else None,
        strike=numbers.read_price(given["strike"], source) if "strike" in given else None,
        price=numbers.read_price(given["@"], source) if "@" in given else None,
        months=(int(near), int(far)),
    )
    return w.Create(definition)


def completions(before: Sequence[str]) -> Iterable[str]:
    """What follows an instrument's name."""
    return Sort if before == ["create"] else _PARTS if before[0] == "create" else (*_CHANGES, "named", "for")


VERBS: dict[str, Callable[[Reader], w.Command]] = {"quote": _quote, "create": _create}
