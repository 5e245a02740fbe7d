"""The day's profit by position, by account and for the desk. The status bar and Risk read the one count."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from protocol.desk.desk import Desk
from protocol.desk.market import Market, Reference
from protocol.desk.positions import Position
from protocol.model.instrument import Instrument
from protocol.model.price import Amount, Price
from screens.paced import Paced, Work, in_slices

_SLICE = 400


class Held(NamedTuple):
    account: str
    instrument: Instrument
    quantity: int
    average: Price | None
    difference: int
    mark: Reference | None
    realised: Amount
    unrealised: Amount | None
    counted: Amount
    """Its part in the day's profit. With no mark, that leaves out what is unrealised."""

    @property
    def day(self) -> Amount | None:
        return None if self.unrealised is None else self.counted


class Total(NamedTuple):
    account: str
    """Empty for the desk."""
    realised: Amount
    unrealised: Amount | None
    day: Amount
    unmarked: int


class Count(NamedTuple):
    desk: Total
    accounts: dict[str, list[Held]]
    breaks: int


class DayProfit:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._paced = Paced(self._count)
        self.count: Count | None = None

    def keep_up(self, now: float) -> None:
        """Marks move with no event, so every frame is a new version."""
        self.count = self._paced.latest(now, object())

    def carry_on(self, now: float) -> None:
        """In a frame that does not show the count, none is begun."""
        if self._paced.under_way:
            self.keep_up(now)

    def _count(self) -> Work[Count]:
        positions = list(self._desk.blotter.positions.values())
        every = yield from in_slices(map(partial(_held, self._desk.market), positions), _SLICE)
        accounts = defaultdict(list)
        for held in every:
            accounts[held.account].append(held)
        return Count(total("", every), accounts, sum(bool(held.difference) for held in every))


def total(account: str, every: Sequence[Held]) -> Total:
    marked = [held.unrealised for held in every if held.unrealised is not None]
    unmarked = len(every) - len(marked)
    unrealised = None if unmarked and not any(marked) else sum(marked)
    return Total(account, sum(held.realised for held in every), unrealised, sum(h.counted for h in every), unmarked)


def _held(market: Market, position: Position) -> Held:
    instrument, mark = market[position.instrument], market.marking(position.instrument)
    unrealised = position.unrealised(mark.price if mark else None)
    return Held(
        position.account,
        instrument,
        position.quantity,
        position.average,
        position.difference,
        mark,
        instrument.as_profit(position.realised),
        None if unrealised is None else instrument.as_profit(unrealised),
        instrument.as_profit(position.realised + (unrealised or 0) - position.brought_in(instrument)),
    )
