"""The forms that ask for a price, and that give one."""

import re
from collections.abc import Callable
from datetime import timedelta

from protocol.desk import wishes as w
from protocol.desk.desk import Desk
from protocol.desk.rfq import requests, words
from protocol.desk.rfq.negotiation import Rfq
from protocol.desk.rfq.wishes import QUOTE_LIFE, RFQ_LIFE, Answer
from protocol.model.instrument import Instrument, Kind, Unit
from protocol.model.terms import Side
from screens.figures import written
from screens.line_form import LineForm
from screens.parts import Bench
from screens.rfq.countdown import is_running, time_left
from widgets.form import Entry, Listed, Typed, choice

_TWO_WAY = "two-way"
_SPAN = "such as 30s, 2m or 1h"


def askable(desk: Desk) -> list[Instrument]:
    listed = map(desk.market.__getitem__, desk.market.books)
    return list(filter(_is_askable, listed))


def can_ask(desk: Desk) -> bool:
    return any(map(_is_askable, desk.market.listed.firsts(1, *Kind)))


def _is_askable(instrument: Instrument) -> bool:
    return instrument.takes_quotes and instrument.unit is not Unit.VOLATILITY


class AskForm(LineForm):
    def __init__(self, bench: Bench, like: Rfq | None, then: Callable[[], None]) -> None:
        """It starts with the terms of `like`. `then` is called once the request has gone."""
        desk, self._then = bench.dealing.desk, then
        listed = askable(desk)
        is_one_market = len({each.gateway for each in listed}) == 1

        def named(each: Instrument) -> str:
            return (each.symbol if is_one_market else f"{each.gateway}:{each.symbol}").upper()

        names = {named(each): each.name for each in listed}
        side = choice("side", *Side, _TWO_WAY, value=like.side or _TWO_WAY if like else "")
        quantity = Typed("quantity", str(like.quantity) if like else "", "contracts")
        contract = Listed("contract", lambda: names, named(desk.market[like.instrument]) if like else "")
        life = Typed("open for", _written(RFQ_LIFE), _SPAN)
        makers = Typed(
            "market makers", ",".join(like.makers if like else ()), "firms, with commas; blank for all", longest=200
        )
        account = Typed("account", like.account if like else "", "blank for the usual one")
        patterns: dict[Entry, str] = {side: "{}", quantity: "{}", contract: "{}", life: "for {}", makers: "to {}"}
        super().__init__(bench, "Ask for a price", "rfq", patterns | {account: "account {}"}, (makers, account))
        self._life, self._figures = life, (quantity, account)

    def _words(self) -> list[str]:
        _check_life(self._life)
        for entry in self._figures:
            _figure(entry)
        said = [each.replace(", ", ",") for each in super()._words()]
        return [each for each in said if each != _TWO_WAY]

    def _sent(self) -> None:
        self._then()


class QuoteForm(LineForm):
    def __init__(self, bench: Bench, rfq: Rfq) -> None:
        """A revision starts from the quote that stands. A first quote has no price until the dealer gives one."""
        desk, self._rfq = bench.dealing.desk, rfq
        instrument, standing = desk.market[rfq.instrument], {each.side: each for each in rfq.ours}
        self._sides: dict[Side, tuple[Typed, Typed]] = {}
        for side in [rfq.side.other] if rfq.side else Side:
            was, name = standing.get(side), words.SIDES[side]
            price = Typed(f"{name} price", written(was.price if was else None, instrument))
            size = Typed(f"{name} quantity", str((was.quantity if was else rfq.quantity) or ""), "contracts")
            self._sides[side] = price, size
        last = next(reversed(standing.values()), None)
        life = self._life = Typed("firm for", _written(QUOTE_LIFE), _SPAN)
        least = Typed("minimum", str(last.minimum or "") if last else "", "the least that may be taken")
        account = Typed("account", rfq.account or desk.defaults(rfq.gateway).account)
        self._options: dict[Entry, str] = {life: "for {}", least: "min {}", account: "account {}"}
        if leg := requests.first_leg(desk, rfq):
            at = written(last.leg_price if last else None, desk.market[leg])
            self._options[Typed("first leg", at, f"{desk.market[leg].symbol}; blank for its last price")] = "leg {}"
        prices, sizes = zip(*self._sides.values(), strict=True)
        patterns = dict.fromkeys((*prices, *sizes), "{}") | self._options
        optional = [
            each for each in patterns if each not in (life, account) and (not rfq.side or each in self._options)
        ]
        super().__init__(bench, "", f"rfq quote {rfq.number}", patterns, optional)
        self.poll()

    def poll(self) -> None:
        """The form covers the page, so it carries the clock and the book itself."""
        dealing, rfq = self._bench.dealing, self._rfq
        instrument, book = dealing.desk.market[rfq.instrument], dealing.desk.market.books.get(rfq.instrument)
        now = dealing.now()
        left = f" · {time_left(rfq.expires, now)[0]} left" if rfq.expires and is_running(rfq, now) else ""
        wanted = words.wanted(rfq.side, rfq.quantity, instrument)
        self._title = f"RFQ {rfq.number}: they ask {'to' if rfq.side else 'for a'} {wanted}{left}"
        touch = " / ".join(written(book.best(side), instrument) or "none" for side in Side) if book else "not known"
        for price, _ in self._sides.values():
            price.hint = f"the book is {'STALE' if book and book.stale else touch}"

    def _words(self) -> list[str]:
        levels = []
        for side, (price, size) in self._sides.items():
            if price.value.strip():
                if not size.value.strip():
                    raise w.InputError(f"Fill in the {size.label}.")
                levels.append(f"{words.SIDES[side]} {_figure(size)} @ {_figure(price)}")
        if not levels:
            raise w.InputError("Fill in a bid price, an offer price, or both.")
        _check_life(self._life)
        options = [pattern.format(_figure(each)) for each, pattern in self._options.items() if each.value.strip()]
        return [self._verb, " / ".join(levels), *options]

    def _wish(self) -> w.Wish:
        """A first leg's price is fixed here, so that the one that is staged is the one that is sent."""
        wish = super()._wish()
        assert isinstance(wish, Answer)
        return wish._replace(leg_price=requests.leg_price(self._bench.dealing.desk, self._rfq, wish))


def _figure(entry: Entry) -> str:
    """One word, so that the line cannot read any of it as something else."""
    text = entry.value.strip()
    if any(mark in text for mark in " /@!#"):
        raise w.InputError(f"The {entry.label} is one figure or word, with no space or /@!#.")
    return text


def _check_life(entry: Entry) -> None:
    """After `for`, the line takes anything that is not a time for an account."""
    if not re.fullmatch("[0-9]{1,4}[smhSMH]", entry.value.strip()):
        raise w.InputError(f"Give the time with its unit, {_SPAN}.")


def _written(life: timedelta) -> str:
    return words.span(life).replace(" ", "")
