"""Moves a playhead on: at the capture's own pace or another, by steps, and by seeks."""

from collections.abc import Callable, Iterator
from datetime import datetime, time
from itertools import islice
from math import inf, isinf

from protocol.desk import audit
from protocol.desk.wishes import InputError
from protocol.model.day import SAST, clock_time
from screens.replay.transport import Standing
from workstation.replay.day import Day, dealt_in
from workstation.replay.playhead import Playhead

SPEEDS = (0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 100, 300, inf)

_SLICE = 50
"""Packets and entries: about a millisecond's work."""
_MOST_OWED = 0.5
"""Seconds. What could not be played in time is not made up for later."""


class Player:
    """Implements `Transport`."""

    def __init__(self, day: Day, monotonic: Callable[[], float]) -> None:
        self.day = day
        self.head = Playhead(day)
        """The one on the screen."""
        self.watched: set[str] = set()
        self._monotonic = monotonic
        self._stepped_at = monotonic()
        self._playing = True
        self._speed = SPEEDS.index(1)
        self._due = day.start
        self._remark = day.remark
        self._arrivals = 0
        self._work: Iterator[None] | None = None
        self._seeking = ""
        self._target: float | None = None
        self._moving = self.head
        """The one that is moving. To go back, a new one starts out of sight, and is shown when it has arrived."""
        self.seek_start()

    @property
    def standing(self) -> Standing:
        head, seeking = self._moving, self._seeking if self._work else ""
        ending = ("CUT OFF" if head.damage else "END") * head.has_ended
        place = (head.packets, head.read, self.day.size)
        return Standing(self._playing, SPEEDS[self._speed], head.moment, *place, seeking, ending, self._arrivals)

    @property
    def busy(self) -> bool:
        return self._work is not None or (self._playing and self.head.has_more_by(self._due))

    def step(self) -> None:
        """Do one slice of whatever is due."""
        before, self._stepped_at = self._stepped_at, self._monotonic()
        if self._work:
            if sum(1 for _ in islice(self._work, _SLICE)) < _SLICE:
                self._settle()
        elif self._playing:
            speed, head = SPEEDS[self._speed], self.head
            owed = inf if isinf(speed) else self._due + (self._stepped_at - before) * speed
            self._due = min(owed, head.now + _MOST_OWED * speed)
            for _ in islice(head.run_to(self._due), _SLICE):
                pass
            self._stop_at_the_end()

    def take_remark(self) -> str:
        remark, self._remark = self._remark, ""
        return remark

    def play_or_pause(self) -> None:
        if self._work:
            self._playing ^= True
            return
        self._need_more()
        self._playing ^= True
        self._due, self._stepped_at = self.head.now, self._monotonic()

    def change_speed(self, notches: int) -> None:
        self._speed, self._due = max(min(self._speed + notches, len(SPEEDS) - 1), 0), self.head.now

    def step_packet(self) -> None:
        self._pause_for_a_step()
        head, before = self.head, self.head.packets
        self._begin("the next packet", head.run_until(lambda: head.packets > before))

    def step_to_change(self, instrument: str) -> None:
        self._pause_for_a_step()
        head, books = self.head, self.head.desk.market.books

        def look() -> object:
            return (book.revision, book.stale) if (book := books.get(instrument)) else None

        def has_changed() -> bool:
            return look() != before or (head.latest is not None and dealt_in(head.latest.event) == instrument)

        before = look()
        self._begin(f"a change in {head.desk.market[instrument].symbol}", head.run_until(has_changed))

    def skip(self, seconds: float) -> None:
        self._go_to(self._bound_for + seconds)

    def seek(self, time_of_day: time) -> None:
        target = datetime.combine(self.head.moment.date(), time_of_day, SAST).timestamp()
        if target < self.day.start:
            self._remark = f"The capture starts at {_clock(self.day.start)}."
        self._go_to(target)

    def seek_start(self) -> None:
        self._go_to(self.day.start, "the start")

    def seek_end(self) -> None:
        self._go_to(inf, "the end")

    def seek_dealing(self, *, forward: bool) -> None:
        if not self.day.entries:
            raise InputError(self.day.remark)
        entry = self.day.dealing_beside(self._bound_for, forward=forward)
        if entry is None:
            raise InputError(f"The capture has no {'later' if forward else 'earlier'} order or fill of yours.")
        self._playing = False
        self._go_to(entry.at.timestamp(), then=self._name_the_dealing)

    def interrupt(self) -> None:
        if self._work:
            self._settle()
            self._remark = f"The seek was stopped. This is {_clock(self.head.now)}."
        self._playing = False

    @property
    def _bound_for(self) -> float:
        """A key that is pressed during a seek goes on from where that would have ended."""
        return self._moving.now if self._target is None or isinf(self._target) else self._target

    def _go_to(self, target: float, name: str = "", then: Callable[[], None] = lambda: None) -> None:
        target = max(target, self.day.start)
        head = next((each for each in (self.head, self._moving) if each.can_reach(target)), None) or Playhead(self.day)

        def work() -> Iterator[None]:
            yield from head.run_to(target)
            if head is not self.head:
                head.remember(self.head.desk.market[key] for key in self.watched)
            self.head = head
            self._arrivals += 1
            then()

        self._moving, self._target = head, target
        self._begin(name or _clock(target), work())

    def _name_the_dealing(self) -> None:
        entry = self.day.dealing_beside(self.head.now, forward=False, or_at=True)
        if entry:
            self._remark = f"{clock_time(entry.at)} {audit.in_words(entry.event, self.head.desk.market)}"

    def _begin(self, seeking: str, work: Iterator[None]) -> None:
        """What takes only a slice is over before the next key."""
        self._seeking, self._work = seeking, work
        self.step()

    def _settle(self) -> None:
        self._work, self._target, self._moving, self._due = None, None, self.head, self.head.now
        self._stop_at_the_end()

    def _stop_at_the_end(self) -> None:
        if self.head.has_ended:
            self._playing, self._remark = False, self._the_end

    def _pause_for_a_step(self) -> None:
        self._playing = False
        self._settle()
        self._need_more()

    def _need_more(self) -> None:
        if self.head.has_ended:
            self._remark = ""
            raise InputError(self._the_end)

    @property
    def _the_end(self) -> str:
        return self.head.damage or f"The capture ends here, at {_clock(self.head.now)}. To go back, enter :rewind."


def _clock(at: float) -> str:
    return clock_time(datetime.fromtimestamp(at, SAST))
