"""One seed on the commodity market: NUTRON, with two shards."""

from collections import defaultdict, deque
from contextlib import contextmanager, nullcontext
from unittest.mock import patch

from msgspec.structs import replace

from protocol.model.price import price
from protocol.nutron import lzhuf
from protocol.nutron.compression import compress
from protocol.venue.nutron import downloads
from protocol.venue.nutron.listings import FEW_CONTRACTS, WMAZ, Listing
from protocol.venue.nutron.parameters import NutronParameters
from protocol.venue.parameters import Parameters
from tests.simulator import checks as common
from tests.simulator.grain import checks, dealer, mishaps
from tests.simulator.storm import Storm

COMPRESSED_ONE_IN = 50
"""LZHUF takes most of a seed's time and no fault depends on it, so the other seeds store their payloads plain."""

_SLOW = {"product": WMAZ, "levels": 1, "step": 1, "pace": 0.3}
_CONTRACTS = (
    *FEW_CONTRACTS,
    Listing(month=1, opens_at=price(3593), previous_close=price(3580), **_SLOW),
    Listing(far_month=1, opens_at=0, previous_close=0, **_SLOW),
    Listing(strike=price(3600), opens_at=price(120), previous_close=price(118), **_SLOW),
)
_UNNOTICED = 5.5
"""How far behind a book may be without saying STALE, on top of the time that its line takes."""


class _Plain:
    def __init__(self, stream, size):
        self.step = lambda budget: stream


@contextmanager
def plain_payloads():
    with patch.multiple(lzhuf, encode=bytes, Decoder=_Plain), patch.object(downloads, "_compress", compress):
        yield


class GrainDay(Storm):
    def __init__(self, seed):
        super().__init__(seed)
        choose = self.random.choice
        self.placed_for_us = set()
        self._renumbered = set()
        self.shard_failures = 0
        self._true_books = {}
        self._numbers = defaultdict(deque)
        pace = choose([1, 0.05])
        self.open(
            listings=(),
            contracts=[replace(each, pace=each.pace * pace) for each in _CONTRACTS],
            parameters=Parameters(nutron=self.manners(choose)),
            grain=choose(["", "", "cancel_on_disconnect = true", "view_all = true"]),
            shares=False,
        )
        self.faults, self.truth = self.exchange.commodities.faults, self.exchange.commodities.truth
        self.contracts = [book.contract for book in self.truth.books()]

    def manners(self, choose):
        return NutronParameters(
            records_in_a_set=choose([2, 5, 100]),
            piece_size=choose([200, 5000, 5000]),
            stored_updates=choose([3, 2000]),
            echoes_user_number=choose([True, False]),
            shuffles_updates=choose([True, False]),
            market_maker=choose([False, False, False, True]),
        )

    def play(self):
        with plain_payloads() if self.seed % COMPRESSED_ONE_IN else nullcontext():
            super().play()

    def deal(self):
        dealer.act(self, self.random)

    def strike(self):
        mishaps.strike(self, self.random)

    def fail_shard(self, number, seconds, **recovery):
        def recover():
            self.log(f"shard {number} is back: {recovery}")
            self.faults.recover_shard(number, **recovery)
            self._numbers[number].clear()
            self._renumbered |= {number} if recovery["numbers_restart"] else set()

        self.faults.fail_shard(number)
        self.shard_failures += 1
        self._after(seconds, recover)

    def calm_down(self):
        """A loss that has been asked for and has not yet happened must not be left to strike after the verdict."""
        self._after(3, lambda: None)

    def differences(self):
        return checks.differences(self)

    def bad_manners(self):
        return common.bad_manners(self.truth.conduct)

    def tally(self):
        return {
            "orders": len(self.truth.orders()),
            "fills": len(self.truth.fills()),
            "logons": self.truth.conduct.logons,
            "replays": self.truth.conduct.re_requests,
            "shard failures": self.shard_failures,
        }

    def displayed_books(self):
        return self.truth.books()

    def watch(self):
        """A book that does not say STALE is the exchange's own book as of a recent update of its shard."""
        books, depth = self.displayed_books(), self.grain.depth
        since = self._time - _UNNOTICED - (8 if self.wires.has_stalled else 0.3)
        for shard, number in self.truth.global_numbers().items():
            recent = self._numbers[shard]
            if not recent or recent[-1][1] != number:
                self._true_books[shard, number] = {book.contract: checks.true_queues(book) for book in books}
            recent.append((self._time, number))
            while len(recent) > 1 and recent[1][0] < since:
                recent.popleft()
        for name, board in depth.boards.items():
            if board.book.stale:
                continue
            at, (then, oldest) = depth.shards[board.shard].through, self._numbers[board.shard][0]
            if at < oldest and then < since:
                self._demand([f"{name} is shown as right at update {at}, long after update {oldest}"])
            # Once the numbers have started again, one may stand for two books.
            if (board.shard, at) in self._true_books and board.shard not in self._renumbered:
                self.books_checked += 1
                if checks.queues(board.book) != self._true_books[board.shard, at].get(name, ((), ())):
                    self._demand([f"{name} is wrong at update {at}, and does not say STALE"])
