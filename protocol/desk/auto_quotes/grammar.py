"""The order line's `autoquote`."""

from collections.abc import Callable, Iterable, Sequence

from protocol.desk import wishes as w
from protocol.desk.auto_quotes.review import is_quotable
from protocol.desk.auto_quotes.words import COUNTS, SIDES
from protocol.desk.reader import Reader, is_number, suggest
from protocol.model.auto_quote import Formula
from protocol.model.price import from_decimal

_EXAMPLE = "autoquote SOLQ MAR27 both total=30 most=10 buy_rate=6.5 sell_rate=8"
_NEEDED = ("total", "most")
_LARGEST = 32_767
_ACTIONS = (*SIDES, "stop")


def _auto_quote(reader: Reader) -> w.AutoQuote | w.CancelAll:
    if reader.skip("stop"):
        if reader.words:
            raise w.InputError("To stop one, name it first, as in: autoquote SOLQ MAR27 stop")
        return w.CancelAll(quotes=True, automatic=True)
    instrument = reader.instrument(_ACTIONS)
    action = reader.take(f"bid, offer, both or stop, as in: {_EXAMPLE}").lower()
    if action == "stop":
        if instrument.key not in reader.desk.auto_quotes.running and not is_quotable(reader.desk, instrument):
            raise w.InputError(f"{instrument.symbol} has no auto quote. `show autoquotes` lists those that run.")
        return w.CancelAll(instrument.key, quotes=True, automatic=True)
    if action not in SIDES:
        raise w.InputError(f"{action} is not what an auto quote does. {suggest(action, _ACTIONS)}")
    given, account = dict[str, int](), ""
    while reader.words:
        if not account and reader.skip("for"):
            account = reader.take("an account after `for`").upper()
            continue
        name, _, value = reader.words.popleft().lower().partition("=")
        if name == "for" or name in given:
            raise w.InputError(f"{name} is given twice. Keep one.")
        if name not in Formula.__struct_fields__:
            raise w.InputError(f"{name} is no part of an auto quote. {suggest(name, Formula.__struct_fields__)}")
        given[name] = _number(name, value)
    if missing := [name for name in _NEEDED if name not in given]:
        raise w.InputError(f"The line also needs {missing[0]}=, as in: {_EXAMPLE}")
    account = account or reader.desk.defaults(instrument.gateway).account
    return w.AutoQuote(instrument.key, SIDES[action], account, Formula(**given))


def _number(name: str, text: str) -> int:
    whole, point, fraction = text.partition(".")
    is_plain = is_number(whole) and len(whole) < 6 and int(whole) <= _LARGEST
    if name in COUNTS and is_plain and not point:
        return int(whole)
    if name not in COUNTS and is_plain and (not point or (is_number(fraction) and len(fraction) <= 6)):
        return from_decimal(text)
    kind = "a whole number" if name in COUNTS else "a number, with a point for any decimals,"
    raise w.InputError(f"Write {name}= and then {kind} from 0 to {_LARGEST}.")


def completions(before: Sequence[str]) -> Iterable[str]:
    """What follows the instrument's name."""
    return [f"{name}=" for name in Formula.__struct_fields__] if SIDES.keys() & before else _ACTIONS


VERBS: dict[str, Callable[[Reader], w.Command]] = {"autoquote": _auto_quote}
