"""Notices from Market Operations, now and then. None says anything about a real company."""

from collections.abc import Callable, Sequence
from random import Random

from protocol.venue.announcement import Announcement
from protocol.venue.clock import Clock
from protocol.venue.listings import Listing

_PAUSE_SECONDS = (45, 300)
_NOTICES = (
    ("Practice market: all prices are made up", "No order here reaches a real market, and no trade settles."),
    (
        "Practice market: systems are running normally",
        "The gateway and both lines of the feed are available.",
    ),
    ("Practice notice for {symbol}", "A real notice about {symbol} would be shown like this one."),
)


class Newsroom:
    def __init__(
        self,
        clock: Clock,
        listings: Sequence[Listing],
        random: Random,
        publish: Callable[[Announcement], None],
    ) -> None:
        self._clock = clock
        self._listings = listings
        self._random = random
        self._publish = publish

    def carry_on(self) -> None:
        self._clock.after(self._random.uniform(*_PAUSE_SECONDS), self._announce)

    def _announce(self) -> None:
        headline, text = self._random.choice(_NOTICES)
        symbol = self._random.choice(self._listings).symbol if "{symbol}" in headline else ""
        self._publish(
            Announcement(
                time=self._clock.now,
                headline=headline.format(symbol=symbol),
                text=text.format(symbol=symbol),
                symbol=symbol,
            )
        )
        self.carry_on()
