"""Reads the arguments of a typed `grain-` fault."""

from collections.abc import Callable
from datetime import time
from functools import partial

from protocol.model.price import Price, from_decimal
from protocol.model.terms import Side
from protocol.venue.fault_words import SECONDS, MistypedError, take_number, take_word
from protocol.venue.nutron.faults import Faults
from protocol.venue.nutron.garbage import Garbage
from protocol.venue.nutron.post_trade.unmatched import Answer
from protocol.venue.nutron.silos.certificate import Status

PREFIX = "grain-"
_AUCTION_SECONDS = 20
_CLOSE_OUT_MINUTES = 10
_STATUSES = {status.strip().lower() or "blank": status for status in Status}


def read(faults: Faults, name: str, words: list[str], as_typed: str) -> Callable[[], object]:
    """Takes the words that it needs off the list. `as_typed` is the same words, in their own case."""
    plain: dict[str, Callable[[], None]] = {
        "cut": faults.cut,
        "half-open": faults.silence,
        "swallow": faults.swallow_next_order_message,
        "repeat": faults.repeat_last_update,
        "bust": faults.bust_last_fill,
        "cancel": faults.delete_order,
        "delivery-run": faults.run_delivery,
        "margin-call": faults.call_margin,
    }
    numbered: dict[str, tuple[Callable[[int], None], int]] = {
        "down": (faults.take_down, SECONDS),
        "lose": (faults.lose_depth, 1),
        "reorder": (faults.reorder_depth, 1),
        "refuse-replays": (faults.refuse_re_requests, SECONDS),
        "fail": (faults.fail_shard, 1),
        "refuse-deal": (faults.refuse_post_trade, 1),
        "swallow-deal": (faults.swallow_post_trade, 1),
        "lose-deal": (faults.lose_post_trade_updates, 1),
        "close-out": (faults.run_close_out, _CLOSE_OUT_MINUTES),
    }
    trades: dict[str, Callable[[str, Side, int, Price], object]] = {
        "place": faults.place_order,
        "deal": faults.stock_deal,
        "assign": faults.assign_to_us,
        "report": faults.report_to_us,
        "spot": faults.enter_others_spot_order,
        "spot-place": faults.place_spot_order,
        "spot-report": faults.report_spot_to_us,
    }
    name = name.removeprefix(PREFIX)
    if name in plain:
        return plain[name]
    if name in numbered:
        fault, default = numbered[name]
        return partial(fault, take_number(words) if words else default)
    if name in trades:
        side, quantity, price = take_word(words), take_number(words), _take_last_price(words)
        if side not in tuple(Side):
            raise MistypedError
        return partial(trades[name], _take_contract(words), Side(side), quantity, price)
    match name:
        case "recover":
            lose_orders, restart = _take_flag(words, "lose-orders"), _take_flag(words, "restart")
            shard = take_number(words) if words else 1
            return partial(faults.recover_shard, shard, orders_survive=not lose_orders, numbers_restart=restart)
        case "expire-password":
            return partial(faults.expire_password, take_number(words, least=0, most=999) if words else 0)
        case "answer":
            answer = take_word(words)
            if answer not in tuple(Answer):
                raise MistypedError
            return partial(faults.answer_legs, Answer(answer))
        case "certificates":
            return partial(faults.stock_certificates, take_number(words))
        case "status":
            number, status = take_number(words), take_word(words)
            if status not in _STATUSES:
                raise MistypedError
            return partial(faults.set_certificate_status, number, _STATUSES[status])
        case "lodge":
            return partial(faults.lodge, [take_number(words) for _ in range(len(words) or 1)])
        case "auction":
            seconds = take_number([words.pop()]) if words and words[-1].isdigit() else _AUCTION_SECONDS
            return partial(faults.hold_auction, _take_contract(words), seconds)
        case "close":
            return partial(faults.change_closing_time, _take_time(words))
        case "announce":
            take_word(words)
            words.clear()
            return partial(faults.announce, as_typed)
        case _:
            kind = take_word(words)
            if kind not in tuple(Garbage):
                raise MistypedError
            return partial(faults.send_garbage, Garbage(kind))


def _take_flag(words: list[str], flag: str) -> bool:
    if given := flag in words:
        words.remove(flag)
    return given


def _take_contract(words: list[str]) -> str:
    """All the words that are left."""
    contract = " ".join([take_word(words), *words]).upper()
    words.clear()
    return contract


def _take_last_price(words: list[str]) -> Price:
    """After an `@` or without one."""
    try:
        price = from_decimal(words.pop())
    except (IndexError, ValueError):
        raise MistypedError from None
    _take_flag(words, "@")
    return price


def _take_time(words: list[str]) -> time:
    try:
        closes = time.fromisoformat(take_word(words))
    except ValueError:
        raise MistypedError from None
    if closes.tzinfo or closes.microsecond or closes == time():
        raise MistypedError
    return closes
