"""The order line's `alert`."""

from collections.abc import Callable, Iterable

from protocol.desk import numbers
from protocol.desk import wishes as w
from protocol.desk.reader import Reader, is_number, suggest
from protocol.desk.wishes import InputError
from protocol.model.alert import Condition, Measure, Sense
from protocol.model.instrument import Instrument, Phase
from protocol.model.price import SCALE

_EXAMPLE = "alert NPN above 352000"
_TOO_HIGH = 10**18 * SCALE
"""The alerts' file could not be read again with such a level in it."""
_SENSES = {"above": Sense.ABOVE, "below": Sense.BELOW, ">": Sense.ABOVE, "<": Sense.BELOW}
_MEASURES = {**{str(each): each for each in Measure}, "p&l": Measure.PNL}
_PHASES = {each.replace("-", " "): each for each in Phase} | {"open": Phase.TRADING}


def alert(reader: Reader) -> w.SetAlert | w.DeleteAlert:
    if reader.skip("delete"):
        which = reader.take("an alert's number, or `all`")
        if which.lower() != "all" and not is_number(which):
            raise InputError(f"{which} is not an alert's number. `show alerts` lists them.")
        return w.DeleteAlert(int(which) if is_number(which) else None)
    if _MEASURES.get(reader.peek()) is Measure.PNL:
        reader.words.popleft()
        return _setting(_on_profit(reader))
    if reader.peek() in ("", *_SENSES, *_MEASURES):
        raise InputError(f"Name the instrument first, as in: {_EXAMPLE}")
    instrument = reader.instrument((*_SENSES, *_MEASURES))
    measure = _MEASURES[reader.words.popleft().lower()] if reader.peek() in _MEASURES else Measure.PRICE
    if measure is Measure.PRICE and reader.peek() not in _SENSES:
        raise InputError(f"Write above, below, volume, phase, position or pnl next, as in: {_EXAMPLE}")
    if measure not in (Measure.POSITION, Measure.PNL) and instrument.key not in reader.desk.market.books:
        raise InputError(f"No feed carries {instrument.symbol}, so its {measure} cannot be watched.")
    condition = _on(reader, measure, instrument)
    return _setting(condition._replace(instrument=f"{instrument.gateway}:{instrument.symbol}"))


def _setting(condition: Condition) -> w.SetAlert:
    if isinstance(condition.level, int) and abs(condition.level) >= _TOO_HIGH:
        raise InputError("That level has more than 18 digits. Check it.")
    return w.SetAlert(condition)


def _on(reader: Reader, measure: Measure, instrument: Instrument) -> Condition:
    match measure:
        case Measure.PRICE:
            sense, text = _threshold(reader, _EXAMPLE)
            return Condition(measure, sense, numbers.read_price(text, instrument))
        case Measure.VOLUME:
            sense, text = _threshold(reader, "alert NPN volume above 500k")
            if sense is Sense.BELOW:
                raise InputError("The day's volume only rises. Write `above`.")
            return Condition(measure, sense, numbers.read_quantity(text))
        case Measure.PHASE:
            return _on_phase(reader, instrument)
        case Measure.POSITION if reader.skip("flat"):
            return Condition(measure, Sense.IS, 0, account=_account(reader))
        case Measure.POSITION:
            sense, text = _threshold(reader, "alert NPN position below -500")
            level = 0 if text == "0" else _signed(text, numbers.read_quantity)
            return Condition(measure, sense, level, account=_account(reader))
    return _on_profit(reader)


def _on_profit(reader: Reader) -> Condition:
    sense, text = _threshold(reader, "alert pnl below -50000")
    digits = text.lower().replace("r-", "-r")
    in_thousands = digits.endswith("k")
    level = _signed(digits.removesuffix("k"), numbers.read_amount) * (1000 if in_thousands else 1)
    return Condition(Measure.PNL, sense, level, account=_account(reader))


def _on_phase(reader: Reader, instrument: Instrument) -> Condition:
    reader.skip("is")
    name = reader.rest("").lower().replace("-", " ") if reader.words else "changes"
    if name in _PHASES:
        return Condition(Measure.PHASE, Sense.IS, _PHASES[name])
    if name != "changes":
        raise InputError(f"There is no phase {name}. {suggest(name, [*_PHASES, 'changes'])}")
    book = reader.desk.market.books[instrument.key]
    if book.stale or book.phase is None:
        raise InputError(f"The phase of {instrument.symbol} is not known now. Name the one to wait for.")
    return Condition(Measure.PHASE, Sense.LEAVES, book.phase)


def _threshold(reader: Reader, example: str) -> tuple[Sense, str]:
    if reader.peek() not in _SENSES:
        raise InputError(f"Write above or below next, as in: {example}")
    return _SENSES[reader.words.popleft().lower()], reader.take(f"a level, as in: {example}")


def _signed(text: str, read: Callable[[str], int]) -> int:
    return -read(text[1:]) if text.startswith("-") and text != "-" else read(text.removeprefix("+"))


def _account(reader: Reader) -> str:
    return reader.take("an account after `for`").upper() if reader.skip("for") else ""


def completions(before: list[str], instruments: Callable[[list[str]], list[str]], products: set[str]) -> Iterable[str]:
    """`instruments` gives the words that could follow these in an instrument's name."""
    match before[1:]:
        case []:
            return [*instruments([]), "pnl", "delete"]
        case ["delete"]:
            return ["all"]
        case [*_, "phase"]:
            return ["changes", *(each.replace(" ", "-") for each in Phase)]
        case [*_, "price" | "volume" | "position" | "pnl" | "p&l" as measure]:
            return ["above", *["below"] * (measure != "volume"), *["flat"] * (measure == "position")]
        case [name] if name.upper() in products and (months := instruments([name])):
            return months
        case words if not {*words} & {*_SENSES, *_MEASURES, "delete"}:
            return ["above", "below", "volume", "phase", "position", "pnl"]
    return ()
