"""A live feed: watches its lines, and decides when to wait, replay or take snapshots (7.1)."""

from collections import deque
from typing import NamedTuple

from protocol.channel import Backoff, Channel, Link
from protocol.mitch import replay
from protocol.mitch.line import Line
from protocol.mitch.picture import Picture
from protocol.mitch.replay import Replay
from protocol.mitch.snapshots import Snapshots
from protocol.mitch.stream import Stream
from protocol.mitch.visit import Errand, Login, Visit
from protocol.model.ledger import Ledger
from protocol.model.link import Address, LinkState, LinkStatus
from protocol.model.news import Bulletin
from protocol.model.price import spaced
from protocol.model.text import printable

SILENCE = 5.0
"""Two heartbeats missed, and a second to spare (3.1)."""

QUOTAS = {"replay": 1000, "snapshot": 500}
"""Logins a day, and requests a day (7.1.1, 7.1.2)."""

_STRAGGLER = 2.0
_REORDERING = 0.04
_OTHER_LINE = 1.0
_SETTLING = 0.5
_RESEND = 3.0
_TRIES_AT_A_SITE = 3
_RESERVED_FOR_BOOKS = 100
_LINE_SLACK = 1000
_NEWS_AT_A_TIME = 4


class LineProfile(NamedTuple):
    name: str
    address: Address
    group: str
    replay: Address | None
    recovery: Address | None


class Feed(Link):
    def __init__(
        self, name: str, gateway: str | None, lines: list[LineProfile], login: Login | None, ledger: Ledger
    ) -> None:
        super().__init__(name, f"{name} feed", ledger)
        self.picture = Picture(gateway or name)
        self.stream = Stream(self.picture, bytes(ord(line.group) for line in lines))
        self.receive = self.stream.take
        """Takes a line's place in `lines`, and a datagram."""
        self.gateway = gateway
        """Where its instruments trade, if anywhere."""
        self.profiles = lines
        self.login = login
        self.socket_problems: dict[str, str] = {}
        """By line, from whoever owns the sockets."""
        self.capture = ""
        """How its recording is going, from whoever records it."""
        self.gaps = 0
        self._lag = self.picture.books.lag
        self._lag.silent = True
        self._lines = [self.stream.add_line() for _ in lines]
        self._heard = [(0, float("-inf")) for _ in lines]
        self._live: list[str] = []
        self._positions: deque[tuple[float, int, list[int]]] = deque()
        self._reached_at = 0.0
        self._restarts = 0
        self._restarted_at = float("-inf")
        self._started_at: float | None = None
        self._gap: tuple[int, float] | None = None
        self._whole_until = 0
        self._needs_snapshots = False
        self._resend_due = False
        self._asked_for_list = False
        self._outstayed = False
        self.is_listing = False
        """The instrument list has come, and some of it has yet to be given out in `listed`."""
        self._snapshots: Snapshots | None = None
        self._visit: Visit | None = None
        self._site = 0
        self._retry = Backoff(0.25, 10.0)
        self._rest_until = float("-inf")
        self._overdraw = False
        self._problem = ""
        self._left = False

    @property
    def current(self) -> bool:
        """Nothing that the exchange has published is missing."""
        return self.picture.books.whole and not self._lag

    @property
    def rules_out_start_of_trading(self) -> bool:
        """An instrument with no book snapshot has no phase until the status snapshot has been read."""
        asking = self._snapshots is not None and self._snapshots.unfinished
        knows_every_phase = self.current and not self.is_listing and not (asking and self.picture.books.phaseless)
        return knows_every_phase and not self.picture.in_start_of_trading

    @property
    def busy(self) -> bool:
        picture = self.picture
        has_backlog = self.stream.busy or picture.prints.busy or self._lag.yesterday
        has_more_to_tell = picture.has_more_to_list or bool(picture.unread_news)
        return has_backlog or has_more_to_tell or (self._visit is not None and self._visit.busy)

    def owns(self, channel: Channel) -> bool:
        return channel is self._visit

    def catch_up(self) -> None:
        """Do a slice of the work on what has been received. `step` does a slice of all other work."""
        if self._visit:
            self._visit.catch_up()
        if self.stream.busy:
            self.stream.catch_up()
        if self._lag.yesterday:
            self.picture.books.turn_some()

    def step(self, now: float) -> None:
        if self._started_at is None:
            self._started_at = now
        self._watch_restarts(now)
        self._watch_lines(now)
        self._watch_gap(now)
        self.picture.prints.merge_some(self.stream.restarts, self.stream.next)
        self._give_out_listed()
        if self._visit:
            self._visit.step(now)
            if self._visit.closed:
                self._end_visit(self._visit, now)
        if not self._visit and not self._left and now >= max(self._retry.until, self._rest_until):
            self._mend(now, self._started_at)
        for _ in range(min(len(self.picture.unread_news), _NEWS_AT_A_TIME)):
            news = self.picture.unread_news.popleft()
            symbols = tuple(filter(None, printable(news.instruments).split("|")))
            self.bulletins.append(
                Bulletin(self.name, printable(news.time), printable(news.headline), printable(news.text), symbols)
            )
            self.note(printable(f"News at {news.time}: {news.headline}. {news.text}"), urgent=news.urgency == 1)

    def reconnect(self, now: float, *, secondary: bool = False) -> None:
        if self.login:
            self.login.refusal = ""
        self._retry.reset()
        self._rest_until = now
        self._site = min(int(secondary), len(self.profiles) - 1)
        self._needs_snapshots = self._overdraw = self._can("snapshot", overdraw=True)

    def distrust(self, reason: str) -> None:
        self._heard = [(line.units, float("-inf")) for line in self._lines]
        self._lag.silent = True
        self._needs_snapshots = self._can("snapshot")
        if self._needs_snapshots:
            self.picture.books.distrust()
        if self._visit:
            self._visit.leave(reason)

    def leave(self, now: float) -> None:
        self._left = True
        if self._visit:
            self._visit.leave()

    @property
    def has_left(self) -> bool:
        return self._left

    def _give_out_listed(self) -> None:
        picture, errand = self.picture, self._visit and self._visit.errand
        if isinstance(errand, Snapshots) and errand.is_listing:
            # On half a list, a contract could be given a short name that a later one makes ambiguous.
            self.is_listing = True
            return
        if picture.has_more_to_list:
            self.listed += [(instrument, picture.books[instrument.id]) for instrument in picture.take_listed()]
        if self.is_listing or errand:
            self.is_listing = picture.has_more_to_list

    def _watch_restarts(self, now: float) -> None:
        if self.stream.restarts != self._restarts:
            self._restarts, self._restarted_at = self.stream.restarts, now
            self._resend_due = True
            self._needs_snapshots = False
            self._positions.clear()
            self._retry.reset()
            self.note("The sequence restarted. Books are STALE until they have been sent again.")
        # Nothing marks the end of a book that is being sent again, so allow a moment for it.
        self._lag.settling = now - self._restarted_at < _SETTLING
        if self._resend_due and now - self._restarted_at > _RESEND and not self.stream.busy:
            self._resend_due = False
            books = self.picture.books
            if self.stream.next and books.all_trusted:
                books.whole = True
                # Trades made during the outage are never sent again (7.2.2).
                self._snapshots = Snapshots(self.stream, books=False, since=self._whole_until)
            else:
                self._needs_snapshots = self._can("snapshot")

    def _watch_lines(self, now: float) -> None:
        for index, line in enumerate(self._lines):
            if line.units != self._heard[index][0]:
                self._heard[index] = (line.units, now)
        live = [now - heard_at <= SILENCE for _, heard_at in self._heard]
        self._age_lines(now, live)
        names = [profile.name for profile, is_live in zip(self.profiles, live, strict=True) if is_live]
        for name in set(self._live) - set(names):
            is_the_last = not names and name == self._live[-1]
            (self.note_loss if is_the_last else self.note)(f"Line {name} is silent.")
        if names and self._lag.silent and self._lag.gap and self.stream.next > 1:
            # The sequence may have restarted unseen, and a replay would then splice two of them together.
            self._needs_snapshots = True
            self.picture.books.distrust()
        self._live, self._lag.silent = names, not names
        self._watch_overshoot(now, [line for line, is_live in zip(self._lines, live, strict=True) if is_live])

    def _watch_overshoot(self, now: float, live: list[Line]) -> None:
        """If no line ever reaches our number, ours is from another sequence, and every packet passes as a repeat."""
        if not live or any(line.next >= self.stream.next for line in live):
            self._reached_at = now
        elif now - self._reached_at > SILENCE:
            self._reached_at = now
            self.stream.restart()
            for line in self._lines:
                line.begin_again()

    def _age_lines(self, now: float, live: list[bool]) -> None:
        positions = self._positions
        if not positions or now - positions[-1][0] >= _STRAGGLER / 4:
            positions.append((now, self.stream.highest, [0 if line.behind else line.next for line in self._lines]))
        while now - positions[0][0] > _STRAGGLER:
            _, highest, passed = positions.popleft()
            for line, number, is_live in zip(self._lines, passed, live, strict=True):
                if line.behind:
                    continue
                line.floor = number
                if not is_live:
                    # A line that comes back below where the others stood long ago has restarted.
                    line.floor = line.next = max(line.next, highest)
        if now - self._restarted_at > SILENCE:
            for line in self._lines:
                near = line.next <= self.stream.highest + _LINE_SLACK
                if line.behind and (near or not any(live) or now - self._restarted_at > 3 * SILENCE):
                    line.begin_again()

    def _watch_gap(self, now: float) -> None:
        if not self._lag.gap:
            self._gap = None
            has_the_day = not self._snapshots.unfinished if self._snapshots else self.picture.day_begun
            if self.current and has_the_day:
                self._whole_until = self.picture.books.seconds
        elif self._gap is None or self._gap[0] != self.stream.next:
            self._gap = (self.stream.next, now)

    def _lost_on_every_line(self, now: float) -> bool:
        if self._gap is None:
            return False
        lines = [line for line, profile in zip(self._lines, self.profiles, strict=True) if profile.name in self._live]
        all_passed = all(line.next > self.stream.next for line in lines)
        return now - self._gap[1] >= (_REORDERING if all_passed else _OTHER_LINE)

    def _mend(self, now: float, started_at: float) -> None:
        if self.stream.busy or (self.login and self.login.visit):
            return
        lacks_list = not self.picture.instruments and not self._asked_for_list and now - started_at > SILENCE / 2
        if lacks_list and (self._lag.silent or self.stream.next) and self._can("snapshot"):
            # With the list alone, a dealer can name instruments while the lines are being seen to.
            self._asked_for_list = True
            self._set_out(Snapshots(self.stream, books=False, extras=False), now)
        elif self._lag.silent:
            return
        elif self._needs_snapshots or not (self.stream.next or self._may_go_on):
            self._rebuild(now)
        elif self.stream.next and self._lost_on_every_line(now):
            self.gaps += not self._retry.failures
            if self._can("replay") and self.stream.highest - self.stream.next <= replay.CACHE:
                self._set_out(Replay(self.stream, self._profile("replay").group), now)
            else:
                self._rebuild(now)
        elif self._snapshots and self._snapshots.unfinished and self._can("snapshot"):
            self._set_out(self._snapshots, now)
        elif self.picture.books.in_question:
            self.picture.books.in_question = False
            self._needs_snapshots = self._can("snapshot")
        elif self._joined_a_restart and self._can("snapshot"):
            self._snapshots = Snapshots(self.stream, books=False)
            self._set_out(self._snapshots, now)

    @property
    def _may_go_on(self) -> bool:
        """With books that are half loaded, which after any other ending of a visit are all taken again."""
        return self._outstayed and self._snapshots is not None and self._snapshots.unfinished and self._can("snapshot")

    @property
    def _joined_a_restart(self) -> bool:
        """Number 1 was not the start of the day, so there were trades before it that are never sent again (7.2.2)."""
        return self.picture.sent_anew and not (self.picture.day_begun or self._snapshots or self._resend_due)

    def _rebuild(self, now: float) -> None:
        self._needs_snapshots = False
        if self._can("snapshot"):
            extras = self.spent("snapshot requests") < QUOTAS["snapshot"] - _RESERVED_FOR_BOOKS
            self._resend_due = False
            self._snapshots = Snapshots(self.stream, extras=extras, since=self._whole_until)
            self._set_out(self._snapshots, now)
        elif not self.stream.next and self._can("replay") and not self._retry.failures and not self.stream.loading:
            self.stream.start()
        elif self._lag.gap:
            self.stream.skip_gap()

    def _can(self, service: str, *, overdraw: bool = False) -> bool:
        if not self.login or self.login.refusal or not any(_address(line, service) for line in self.profiles):
            return False
        spent = max(self.spent(f"{service} logins"), self.spent(f"{service} requests"))
        return spent < QUOTAS[service] or overdraw or self._overdraw

    def _profile(self, service: str) -> LineProfile:
        sites = [line for line in self.profiles if _address(line, service)]
        return sites[self._site % len(sites)]

    def _set_out(self, errand: Errand, now: float) -> None:
        profile = self._profile(errand.quota)
        address = _address(profile, errand.quota)
        assert self.login is not None
        assert address is not None
        self._visit = self.login.visit = Visit(address, profile.group, self.login, errand, self.spend, now)
        self.dials.append(self._visit)

    def _end_visit(self, visit: Visit, now: float) -> None:
        assert self.login is not None
        self._visit = self.login.visit = None
        self._overdraw = False
        errand = visit.errand
        self._outstayed = visit.outstayed and errand is self._snapshots
        # The emptier the day's quota, the longer the rest, so that a bad line cannot spend it in minutes.
        spent = self.spent(f"{errand.quota} requests") / QUOTAS[errand.quota]
        self._rest_until = now + 0.05 * 2 ** (10 * min(spent, 1))
        if visit.done or visit.outstayed or self._left:
            self._problem = ""
            self._retry.reset()
            return
        if visit.is_open and not visit.answered and not self.login.proven and not self.login.refusal:
            self.login.refusal = (
                f"{visit.problem}. A wrong `comp_id` or password does that, as does a second login, so it is "
                "not tried again: check them, then reconnect"
            )
        self._problem = self.login.refusal or visit.problem
        self._retry.fail(now)
        if not visit.refused and self._retry.failures % _TRIES_AT_A_SITE == 0:
            self._site += 1
        if isinstance(errand, Replay) and (visit.refused or self._retry.failures >= _TRIES_AT_A_SITE):
            self._needs_snapshots = self._can("snapshot") or visit.refused
        exhausted = self._retry.failures == 2 * _TRIES_AT_A_SITE
        advice = " If this goes on, call the exchange." if exhausted else ""
        self.note(f"{self._problem}.{advice}", urgent=exhausted or bool(self.login.refusal))

    def status(self) -> LinkStatus:
        state, problem = self._condition()
        facts = [
            (
                f"line {profile.name}",
                f"{profile.address}, {'live' if profile.name in self._live else 'silent'}, {spaced(line.lost)} lost",
            )
            for profile, line in zip(self.profiles, self._lines, strict=True)
        ]
        facts += [
            *([("capture", self.capture)] if self.capture else []),
            ("sequence", spaced(self.stream.next - 1) if self.stream.next else ""),
            (
                "gaps",
                f"{self.gaps} on every line, {self._restarts} restarts, {self.stream.malformed} malformed",
            ),
            *(
                (
                    f"{service} quota",
                    f"{self.spent(f'{service} logins')} logins and {self.spent(f'{service} requests')} requests "
                    f"of {quota}",
                )
                for service, quota in QUOTAS.items()
            ),
        ]
        summary = "+".join(self._live) if state is LinkState.READY else "STALE" if self._live else "silent"
        return LinkStatus(self.name, True, state, summary, problem, tuple(facts))

    def _condition(self) -> tuple[LinkState, str]:
        if self._lag.silent:
            if self._started_at is None and not self.socket_problems:
                return LinkState.CONNECTING, ""
            addresses = " or ".join(str(line.address) for line in self.profiles)
            problem = f"nothing heard on {addresses}; check `address`, `interface` and the network"
            if self.stream.stray_group >= 0:
                group = printable(chr(self.stream.stray_group))
                problem = f"the packets are for group {group}; check `group` in the settings"
            return LinkState.CONNECTING, next(iter(self.socket_problems.values()), problem)
        catching_up = self._snapshots and self._snapshots.unfinished and self._visit and not self._problem
        if self.current and not (catching_up or self.is_listing or self.picture.prints.busy):
            return LinkState.READY, next(iter(self.socket_problems.values()), "")
        if self.busy or self._can("snapshot") or (self._lag.gap and self._can("replay")):
            return LinkState.RECOVERING, self._problem
        if self.login and self.login.refusal:
            return LinkState.STOPPED, self.login.refusal
        if self.login and any(line.recovery for line in self.profiles):
            return (
                LinkState.STOPPED,
                "today's snapshots are spent; ask the exchange to reset them, then reconnect",
            )
        return LinkState.RECOVERING, "messages were missed; set `recovery` and `comp_id` to take snapshots"


def _address(line: LineProfile, service: str) -> Address | None:
    return line.replay if service == "replay" else line.recovery
