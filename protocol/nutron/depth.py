"""Keeps every book subscribed and whole, or else marked stale (4.8, 7.1.4, 7.2).

Everything is subscribed to, since only then does a gap in a shard's numbers mean a loss.
"""

from collections.abc import Callable, Collection, Iterable

from protocol.model.book import Book
from protocol.model.instrument import Kind, Phase
from protocol.nutron.body import Body
from protocol.nutron.contracts import Spot
from protocol.nutron.display import Board
from protocol.nutron.inputs import requests as r
from protocol.nutron.listings import Listing
from protocol.nutron.outputs import DailyTrend, Display
from protocol.nutron.shard import MOST_REPLAYED, REPLAY_WAIT, Shard

PROBE_AFTER = 2.0
"""A quiet shard is asked for one book again. The answer shows a loss at the end of a burst, or a dead line."""
SILENCE = 5.0

_MOST_REPLAYS = 2
_LATE_REPLAY = 10.0


class Depth:
    def __init__(self, say: Callable[[Body, float], None]) -> None:
        self.boards: dict[str, Board] = {}
        self.shards: dict[int, Shard] = {}
        self.us: Collection[str | int] = ()
        """How our own member shows in the depth."""
        self.spot_products: dict[str, int] = {}
        """Each with its shard. A market can be created in one at any time, and its updates take numbers too."""
        self.gaps = 0
        self._say = say
        self._subscribed = False
        self._closed = False
        self._new: list[str] = []
        self._spot_checked_at = 0.0
        self._watched: set[str] = set()
        self._spot_asked_at: dict[str, float] = {}
        self._unlisted_stacks: dict[str, int] = {}

    @property
    def is_probing(self) -> bool:
        return self._subscribed and any(not shard.down for shard in self.shards.values())

    def add(self, listing: Listing, now: float) -> Book:
        instrument, shard = listing.instrument, self.shard(listing.shard, now)
        board = self.boards.get(listing.name)
        if board is None or board.shard != shard.number:
            product = instrument.underlying if instrument.kind is Kind.SPOT else ""
            board = Board(instrument.id, shard, is_option=instrument.is_option, product=product)
            self.boards[listing.name] = board
            board.book.listing = Phase.CLOSED if self._closed else None
            self._new += [listing.name] * self._subscribed
        figures = board.book.statistics
        figures.open, figures.volatility = listing.open or figures.open, listing.volatility
        return board.book

    def shard(self, number: int, now: float) -> Shard:
        if number not in self.shards:
            self.shards[number] = Shard(number, now)
        return self.shards[number]

    def subscribe(self, now: float) -> None:
        self._subscribed = True
        self.restart(self.shards.values(), now, numbers_hold=False)
        for name in sorted(self._watched):
            self._ask_for_trend(name, now)

    def lose(self) -> None:
        self._subscribed = False
        for shard in self.shards.values():
            shard.down = False
        for board in self.boards.values():
            board.forget()

    def fail(self, number: int, now: float) -> None:
        shard = self.shard(number, now)
        shard.down = True
        shard.restart(now, numbers_hold=False)
        for board in self._boards_on(shard).values():
            board.forget()

    def recover(self, number: int, now: float) -> None:
        shard = self.shard(number, now)
        shard.down = False
        self.restart([shard], now, numbers_hold=False)

    def restart(self, shards: Iterable[Shard], now: float, *, numbers_hold: bool = True) -> None:
        """Take every book of these shards afresh."""
        names: dict[str, Board] = {}
        self._unlisted_stacks.clear()
        for shard in (each for each in shards if self._subscribed and not each.down):
            shard.restart(now, numbers_hold=numbers_hold)
            shard.awaited.clear()
            names |= self._boards_on(shard)
            self._ask_for_spot((product for product, on in self.spot_products.items() if on == shard.number), now)
        for board in names.values():
            board.forget()
        self._ask_for({name: board for name, board in names.items() if not board.product}, now)

    def spoil(self) -> None:
        """An update could not be read, so it may have been for any book."""
        for shard in self.shards.values():
            shard.lag.gap = shard.spoilt = True

    def watch(self, name: str, now: float) -> None:
        if name not in self._watched:
            self._watched.add(name)
            self._ask_for_trend(name, now)

    def close_market(self, *, closed: bool) -> None:
        if closed != self._closed:
            self._closed = closed
            for board in self.boards.values():
                board.book.listing = Phase.CLOSED if closed else None
                board.book.touch()

    def take(self, display: Display, shard_number: int | None, now: float) -> None:
        """The shard is given in case the contract is not listed yet: its update still uses up a number."""
        name, number = display.contract, display.global_sequence_number
        board = self.boards.get(name)
        shard = self.shards.get(board.shard if board else shard_number or -1)
        if shard is None or shard.down or not self._subscribed:
            return
        is_old = board is not None and number < board.number and number <= (shard.through or 0)
        if is_old and now - shard.replayed_at > _LATE_REPLAY:
            # Nothing was asked for again, so the numbers have started afresh.
            self.restart([shard], now, numbers_hold=False)
        elif number < shard.earliest:
            pass
        elif board is None:
            shard.saw(number, now, is_update=self._is_unlisted_update(display, shard))
        else:
            self._show(display, board, shard, now)

    def _show(self, display: Display, board: Board, shard: Shard, now: float) -> None:
        name, number = display.contract, display.global_sequence_number
        # An update can pass for the answer that is awaited, but only an answer repeats the latest book.
        is_answer = display.stack_sequence_number == board.stack and number >= shard.highest and board.is_future
        shard.saw(number, now, is_update=self._is_update(display, board, shard))
        if (number, display.stack_sequence_number) >= (board.number, board.stack or 0):
            board.show(display, self.us)
        if shard.confirming and is_answer:
            shard.confirming = False
            for each in self._unshown_options(shard):
                each.show_empty()
        if name in shard.awaited:
            shard.awaited.remove(name)
            if not shard.awaited and self._unshown_options(shard):
                shard.confirming = True
                self._ask_for({name: board}, now)

    def take_trend(self, trend: DailyTrend) -> None:
        if board := self.boards.get(trend.contract):
            board.add_trend(trend.trades)

    def step(self, now: float, *, behind: bool) -> None:
        if not self._subscribed:
            return
        new, self._new = self._new, []
        for name in new:
            self.shards[self.boards[name].shard].confirming = False
        self._ask_for({name: self.boards[name] for name in new if not self.boards[name].product}, now)
        self._ask_for_spot({self.boards[name].product for name in new} - {""}, now)
        if now >= self._spot_checked_at + SILENCE:
            self._spot_checked_at = now
            self._ask_for_spot(self._unshown_spot(now), now)
        for shard in self.shards.values():
            shard.lag.settling = behind
            shard.lag.silent = now - shard.heard_at > SILENCE
            if not shard.down and not behind:
                self._mend(shard, now)

    def _is_update(self, display: Display, board: Board, shard: Shard) -> bool:
        """Whether a display is surely the update of its number, and not the answer to a subscription."""
        if display.contract in shard.awaited:
            is_next = shard.through is not None and display.global_sequence_number == shard.through + 1
            return is_next and board.stack is not None and display.stack_sequence_number > board.stack
        is_replayed = bool(shard.replays) and display.global_sequence_number <= shard.replay_end
        return is_replayed or (board.book.trusted and display.stack_sequence_number != board.stack)

    def _is_unlisted_update(self, display: Display, shard: Shard) -> bool:
        """A product's subscription is answered for all its spot markets, even those not yet listed here.

        Those answers come before the futures'. Once these are in, the first word of a market is its first update.
        """
        name, stack = display.contract, display.stack_sequence_number
        if not any(name.endswith(product) and name[0] == Spot(product).name[0] for product in self.spot_products):
            return True
        before = self._unlisted_stacks.get(name, stack if shard.awaited else None)
        self._unlisted_stacks[name] = stack
        return stack != before or (bool(shard.replays) and display.global_sequence_number <= shard.replay_end)

    def _mend(self, shard: Shard, now: float) -> None:
        if shard.spoilt:
            if now - shard.asked_at > REPLAY_WAIT:
                self.restart([shard], now)
        elif shard.through is not None and shard.is_replay_due(now):
            self.gaps += not shard.replays
            if shard.replays >= _MOST_REPLAYS or shard.highest - shard.through >= MOST_REPLAYED:
                self.restart([shard], now)
                return
            shard.replays, shard.replayed_at, shard.replay_end = shard.replays + 1, now, shard.highest
            first, last = max(shard.through, 1), shard.highest
            self._say(r.ReRequest(from_sequence=first, to_sequence=last, market_shard_number=shard.number), now)
        elif shard.awaited and now - shard.asked_at > SILENCE:
            if shard.lag.silent:
                self.restart([shard], now, numbers_hold=False)
            else:
                self._ask_for({name: self.boards[name] for name in sorted(shard.awaited)}, now)
        elif not shard.awaited and not shard.lag.gap and now - max(shard.heard_at, shard.asked_at) > PROBE_AFTER:
            futures = [(name, board) for name, board in self._boards_on(shard).items() if board.is_future]
            self._ask_for(dict(futures[:1]), now)

    def _ask_for(self, boards: dict[str, Board], now: float) -> None:
        """Options go first, so that once the futures have been answered, an option that has not is empty."""
        if any(board.is_option for board in boards.values()):
            self._say(r.SubscribeOptions(), now)
            self._say(r.OptionStatisticsRequest(), now)
        futures = [name for name, board in boards.items() if board.is_future]
        for number in sorted({board.shard for board in boards.values()} - {boards[name].shard for name in futures}):
            futures += [name for name, each in self._boards_on(self.shards[number]).items() if each.is_future][:1]
        for name in futures:
            shard = self.shards[self.boards[name].shard]
            shard.awaited.add(name)
            shard.asked_at = now
        for start in range(0, len(futures), r.MOST_CONTRACTS):
            self._say(r.Subscribe.of(futures[start : start + r.MOST_CONTRACTS]), now)

    def _ask_for_spot(self, products: Iterable[str], now: float) -> None:
        """In a message of their own, so that a refusal cannot take the futures with it."""
        products = sorted(products)
        self._spot_asked_at |= dict.fromkeys(products, now)
        for start in range(0, len(products), r.MOST_CONTRACTS):
            self._say(r.Subscribe.of([Spot(each).name for each in products[start : start + r.MOST_CONTRACTS]]), now)

    def _unshown_spot(self, now: float) -> set[str]:
        """No answer is promised for an empty market, so one that has not been shown stays stale, and is asked for."""
        boards = (each for each in self.boards.values() if each.product and not self.shards[each.shard].down)
        unshown = {each.product for each in boards if not each.book.trusted}
        return {each for each in unshown if now - self._spot_asked_at.get(each, now - SILENCE) >= SILENCE}

    def _ask_for_trend(self, name: str, now: float) -> None:
        if self._subscribed and name in self.boards:
            self.boards[name].trend_due = True
            self._say(r.DailyTrendRequest(contract=name), now)

    def _unshown_options(self, shard: Shard) -> list[Board]:
        return [board for board in self._boards_on(shard).values() if board.is_option and not board.book.trusted]

    def _boards_on(self, shard: Shard) -> dict[str, Board]:
        return {name: board for name, board in self.boards.items() if board.shard == shard.number}
