"""Reads a typed fault, brings it about, and answers in one line."""

from collections.abc import Callable
from difflib import get_close_matches
from functools import partial
from typing import TypeAlias

from protocol.model.instrument import Phase
from protocol.model.price import Price, price
from protocol.model.text import printable
from protocol.venue.derivatives import fault_line as fx_line
from protocol.venue.derivatives.service import Derivatives
from protocol.venue.fault_table import FAULTS
from protocol.venue.fault_words import SECONDS, MistypedError, take_number, take_side, take_word
from protocol.venue.faults import BOTH, PHASES, FaultError, Faults
from protocol.venue.feed.lines import Line
from protocol.venue.nutron import fault_line as grain_line
from protocol.venue.nutron.commodities import Commodities

_TakePrice: TypeAlias = Callable[[list[str]], Price]

_TABLE = {fault.name: fault for fault in FAULTS}
_LINES = {"a": (Line.A,), "b": (Line.B,), "both": BOTH}
_PHASES = {"halt": Phase.HALTED, "auction": Phase.INTRADAY_AUCTION, "start": Phase.START_OF_TRADING} | {
    phase.replace(" ", "-"): phase for phase in PHASES
}


def obey(
    faults: Faults, line: str, commodities: Commodities | None = None, derivatives: Derivatives | None = None
) -> str:
    """The answer starts with `ok:` or `error:`."""
    name, *words = printable(line).lower().split() or ["help"]
    if name == "help":
        return "ok: " + "; ".join(fault.usage for fault in FAULTS)
    if name not in _TABLE:
        close = get_close_matches(name, _TABLE, n=1)
        return f"error: no fault is called {name}; " + (f"did you mean {close[0]}?" if close else "try help")
    try:
        if name.startswith(fx_line.PREFIX):
            action = _read_fx(derivatives, name.removeprefix(fx_line.PREFIX), words)
        elif not name.startswith(grain_line.PREFIX):
            action = _read(faults, name, words, _price)
        elif commodities and commodities.listed:
            action = grain_line.read(commodities.faults, name, words, " ".join(printable(line).split()[1:]))
        else:
            raise FaultError("this exchange lists no grain")
        if words:
            raise MistypedError
        action()
    except MistypedError:
        return f"error: write it as: {_TABLE[name].usage}"
    except FaultError as error:
        return f"error: {error}"
    return f"ok: {_TABLE[name].description}"


def _read_fx(derivatives: Derivatives | None, name: str, words: list[str]) -> Callable[[], object]:
    if derivatives is None:
        raise FaultError("this exchange lists no currencies")
    return fx_line.read(derivatives, name, words) or _read(derivatives.faults, name, words, fx_line.take_price)


def _read(faults: Faults, name: str, words: list[str], take_price: _TakePrice) -> Callable[[], object]:
    """Takes the words that it needs off the list. Nothing happens until the whole line has been read."""
    plain: dict[str, Callable[[], None]] = {
        "gap": faults.gap_beyond_replay,
        "restart-feed": faults.restart_feed,
        "cut": faults.cut_gateway,
        "half-open": faults.silence_gateway,
        "swallow": faults.swallow_next_request,
        "lose-answer": faults.lose_next_answer,
        "repeat-fill": faults.repeat_last_fill,
        "fill-first": faults.fill_before_acknowledgement,
        "refuse-change": faults.refuse_next_change,
        "bust": faults.bust_last_fill,
        "cancel": faults.cancel_order,
    }
    on_lines: dict[str, tuple[Callable[[int, tuple[Line, ...]], None], int]] = {
        "lose": (faults.lose_packets, 1),
        "duplicate": (faults.duplicate_packets, 1),
        "reorder": (faults.reorder_packets, 1),
        "silence": (faults.silence_lines, SECONDS),
    }
    numbered: dict[str, tuple[Callable[[int], None], int]] = {
        "refuse-replays": (faults.refuse_replays, SECONDS),
        "refuse-snapshots": (faults.refuse_snapshots, SECONDS),
        "down": (faults.take_gateway_down, SECONDS),
        "no-recovery": (faults.interrupt_recovery, SECONDS),
        "suspend": (faults.suspend_partition, faults.partition),
        "resume": (faults.resume_partition, faults.partition),
    }
    if name in plain:
        return plain[name]
    if name in on_lines:
        on_line, default = on_lines[name]
        lines = _LINES[words.pop(0)] if words and words[0] in _LINES else BOTH
        return partial(on_line, take_number(words) if words else default, lines)
    if name in numbered:
        fault, default = numbered[name]
        return partial(fault, take_number(words) if words else default)
    return _read_operation(faults, name, words, take_price)


def _read_operation(faults: Faults, name: str, words: list[str], take_price: _TakePrice) -> Callable[[], object]:
    match name:
        case "expire-password":
            return partial(faults.expire_password, take_number(words, least=0, most=999) if words else 0)
        case "correct-price":
            return partial(faults.correct_last_fill, price=take_price(words))
        case "correct-quantity":
            return partial(faults.correct_last_fill, quantity=take_number(words))
        case "restate":
            return partial(faults.restate_order, take_price(words))
        case "place":
            side, quantity, symbol = take_side(words), take_number(words), take_word(words).upper()
            return partial(faults.place_order, symbol, side, quantity, take_price(words))
        case _:
            symbol, phase = take_word(words).upper(), take_word(words)
            if phase not in _PHASES:
                raise FaultError(f"no phase is called {phase}; use one of {', '.join(_PHASES)}")
            return partial(faults.change_phase, symbol, _PHASES[phase])


def _price(words: list[str]) -> Price:
    """In cents, after an `@` or without one."""
    if words[:1] == ["@"]:
        words.pop(0)
    return price(take_number(words))
