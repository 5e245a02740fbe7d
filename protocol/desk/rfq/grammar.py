"""The `rfq` verb of the order line."""

import re
from collections.abc import Callable, Collection, Iterable
from datetime import timedelta
from typing import Any

from protocol.desk import numbers
from protocol.desk.desk import Desk
from protocol.desk.reader import Reader, is_number, suggest
from protocol.desk.rfq import wishes as w
from protocol.desk.rfq.negotiation import Rfq, Role
from protocol.desk.rfq.review import wrong_role
from protocol.desk.wishes import InputError
from protocol.model.rfq import Level
from protocol.model.terms import Side

LONGEST_LIFE = timedelta(hours=12)

_LIFE = re.compile(r"([0-9]{1,4})([smh])", re.IGNORECASE)
_SECONDS = {"s": 1, "m": 60, "h": 3600}
_SIDES = {"bid": Side.BUY, "offer": Side.SELL}
_ASKING = ("for", "account", "to")
_QUOTING = ("for", "account", "min", "leg")
_ROLES = {
    "accept": Role.REQUESTER,
    "cancel": Role.REQUESTER,
    "quote": Role.MAKER,
    "withdraw": Role.MAKER,
    "decline": Role.MAKER,
}
_ACTIONS = (*Side, *_ROLES)


def _rfq(reader: Reader) -> w.RfqWish:
    if reader.peek()[:1].isdigit():
        return _ask(reader, None)
    action = reader.take("what to ask for, as in: rfq buy 100 USDZAR MAR27").lower()
    if action in tuple(Side):
        return _ask(reader, Side(action))
    if action not in _ROLES:
        raise InputError(f"{action} is not something to do with an RFQ. {suggest(action, _ACTIONS)}")
    number = _number(reader, f"an RFQ's number, as in: rfq {action} 3")
    rfq = reader.desk.rfqs.rfqs.get(number)
    if rfq is None:
        raise InputError(f"There is no RFQ {number} today. `show rfqs` lists them.")
    if refusal := wrong_role(rfq, _ROLES[action]):
        raise InputError(refusal)
    if action == "accept":
        return _accept(reader, rfq)
    if action == "quote":
        return _answer(reader, rfq)
    return w.Cancel(number) if action == "cancel" else w.Withdraw(number) if action == "withdraw" else w.Decline(number)


def _number(reader: Reader, what: str) -> int:
    text = reader.take(what)
    if not is_number(text):
        raise InputError(f"{text} is not {what}")
    return int(text)


def _ask(reader: Reader, side: Side | None) -> w.Ask:
    quantity = numbers.read_quantity(reader.take("a quantity, as in: rfq buy 100 USDZAR MAR27"))
    if reader.peek() in ("", "quote"):
        raise InputError("The line needs an instrument. To take a quote on an RFQ, use: rfq accept")
    instrument = reader.instrument((*_ASKING, "@"))
    given = _options(reader, _ASKING, instrument.key)
    given.setdefault("account", reader.desk.defaults(instrument.gateway).account)
    return w.Ask(instrument.key, side, quantity, **given)


def _accept(reader: Reader, rfq: Rfq) -> w.Accept:
    side = Side(reader.words.popleft().lower()) if reader.peek() in tuple(Side) else rfq.side
    if side is None:
        raise InputError(f"RFQ {rfq.number} is two-way, so say which you do: rfq accept {rfq.number} buy, or sell.")
    quote = (
        _number(reader, f"a quote's number, as in: rfq accept {rfq.number} quote 2") if reader.skip("quote") else None
    )
    limit = _price(reader, rfq.instrument) if reader.skip("@") else None
    return w.Accept(rfq.number, quote, side, limit)


def _answer(reader: Reader, rfq: Rfq) -> w.Answer:
    example = f"rfq quote {rfq.number} 100 @ BID / 100 @ OFFER"
    spaced_out = " ".join(reader.words).replace("/", " / ").split()
    reader.words.clear()
    reader.words.extend(spaced_out)
    sides = [_level(reader, rfq, example)]
    if reader.skip("/"):
        sides.append(_level(reader, rfq, example))
    usual = tuple(Side) if len(sides) == 2 else (rfq.side and rfq.side.other,)
    levels = []
    for (said, quantity, price), otherwise in zip(sides, usual, strict=True):
        if (side := said or otherwise) is None:
            raise InputError(f"RFQ {rfq.number} is two-way. Write `bid` or `offer` first, or give both: {example}")
        levels.append(Level(side, quantity, price))
    given = _options(reader, _QUOTING, rfq.instrument)
    given.setdefault("account", rfq.account or reader.desk.defaults(rfq.gateway).account)
    return w.Answer(rfq.number, tuple(levels), **given)


def _level(reader: Reader, rfq: Rfq, example: str) -> tuple[Side | None, int, int]:
    side = _SIDES[reader.words.popleft().lower()] if reader.peek() in _SIDES else None
    is_as_asked = reader.peek() == "@" and rfq.quantity
    quantity = rfq.quantity if is_as_asked else numbers.read_quantity(reader.take(f"a quantity, as in: {example}"))
    if not reader.skip("@"):
        raise InputError(f"A price follows @, as in: {example}")
    return side, quantity, _price(reader, rfq.instrument)


def _price(reader: Reader, instrument: str) -> int:
    return numbers.read_price(reader.take("a price after @"), reader.desk.market[instrument])


def _options(reader: Reader, allowed: Collection[str], instrument: str) -> dict[str, Any]:
    given: dict[str, Any] = {}
    while reader.words:
        word = reader.words.popleft().lower()
        if word not in allowed:
            raise InputError(f"{word} is not expected here. {suggest(word, allowed)}")
        text = reader.take(f"a value after `{word}`")
        value: object
        if word == "for" and (life := _LIFE.fullmatch(text)):
            field, value = "life", timedelta(seconds=int(life[1]) * _SECONDS[life[2].lower()])
            if not timedelta(seconds=2) <= value <= LONGEST_LIFE:
                raise InputError(f"{text} is out of range. Give from 2s to 12h.")
        elif word == "to":
            field, value = "makers", tuple(dict.fromkeys(filter(None, text.upper().replace("|", ",").split(","))))
            if not value:
                raise InputError("Name the market makers' firms after `to`, with commas between them.")
        elif word == "min":
            field, value = "minimum", numbers.read_quantity(text)
        elif word == "leg":
            field, value = "leg_price", numbers.read_price(text, reader.desk.market[instrument])
        else:
            field, value = "account", text.upper()
        if field in given:
            raise InputError(f"`{word} {text}` says again what the line has said already. Keep one.")
        given[field] = value
    return given


VERBS: dict[str, Callable[[Reader], w.RfqWish]] = {"rfq": _rfq}


def completions(before: list[str], desk: Desk, instruments: Callable[[list[str]], Iterable[str]]) -> Iterable[str]:
    """`before` starts with the verb. `instruments` completes a name from the words of it that are there."""
    match before[1:]:
        case []:
            return _ACTIONS
        case [action] if action in _ROLES:
            return [str(rfq.number) for rfq in desk.rfqs.live.values() if rfq.role is _ROLES[action]]
        case [*_, "for" | "account" | "to" | "min" | "leg" | "@" | "quote"] | ["buy" | "sell"]:
            return ()
        case ["accept", _, *said]:
            return [*Side, "quote", "@"] if not said else ["quote", "@"] if len(said) == 1 else ["@"]
        case ["quote", _, *said]:
            return _QUOTING if "@" in said else _SIDES
        case [action, *_] if action in _ROLES:
            return ()
        case ["buy" | "sell", _, *name] | [_, *name]:
            return instruments(name) if len(name) < 2 else _ASKING
    return ()
