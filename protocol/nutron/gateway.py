"""A NUTRON connection, which is gateway and feed in one. It stays logged on, and reconciles before it trades."""

import re
from collections.abc import Callable
from datetime import datetime, time
from typing import NamedTuple

from protocol.layout import MalformedError
from protocol.model import events as e
from protocol.model.day import SAST, day_of
from protocol.model.ledger import Ledger
from protocol.model.link import Address, LinkState, LinkStatus
from protocol.model.news import Bulletin, CloseOut
from protocol.model.secret import Secret
from protocol.model.text import printable
from protocol.nutron import codes, outputs
from protocol.nutron.body import Body
from protocol.nutron.codes import Information, ShardEvent
from protocol.nutron.depth import Depth
from protocol.nutron.hours import Hours
from protocol.nutron.listings import Listings
from protocol.nutron.loading import Loading
from protocol.nutron.mirror import TABLES
from protocol.nutron.session import HEARTBEAT, LOGON_WAIT, Identity, Session
from protocol.nutron.tables import Tables
from protocol.nutron.translate import check_account, to_messages, user_number
from protocol.nutron.unpacking import Arrival
from protocol.trading import OrderLink

REQUESTS_A_SECOND = 50
"""The document sets no limit, so this one is ours."""

_DOWNLOAD_WAIT = 30.0
_BACKLOG = 0.5
"""Books that wait longer than this to be read are stale."""
_WRONG_CREDENTIALS = (24, 27, 29, 30, 31, 39, 46, 72, 101, 118)


class Profile(NamedTuple):
    primary: Address
    secondary: Address | None
    identity: Identity
    mutual: bool
    """Whether this connection answers for the mutual market."""


class _Logon(NamedTuple):
    """What lasts only as long as one logon."""

    listings: Listings
    tables: Tables
    loading: Loading
    hours: Hours


class Gateway(OrderLink):
    short_ids = True
    answers_every_mass_cancel = False

    def __init__(
        self, name: str, profile: Profile, password: Secret, ledger: Ledger, wall: Callable[[], datetime]
    ) -> None:
        super().__init__(name, ledger, REQUESTS_A_SECOND)
        self.profile = profile
        self.depth = Depth(self._say)
        self._address = profile.primary
        self._password = password
        self._password_proven = False
        self._wall = wall
        self._session: Session | None = None
        self._logon: _Logon | None = None
        self._searching = e.Recovered(name)
        self._requests: dict[int, str] = {}
        self._skips = 0
        self._told: set[object] = set()
        self._now = 0.0

    @property
    def logged_on(self) -> bool:
        return self._logon is not None and self._session is not None and self._session.logged_on

    @property
    def ready(self) -> bool:
        return self.logged_on and self._logon is not None and self._logon.tables.is_whole and not self._leaving

    @property
    def busy(self) -> bool:
        return bool(self._session and len(self._session.inbox)) or bool(self._logon and self._logon.loading.busy)

    @property
    def has_left(self) -> bool:
        return self._leaving and self._session is None

    @property
    def cancels_on_disconnect(self) -> bool:
        return self.profile.identity.cancel_on_disconnect

    @property
    def has_secondary(self) -> bool:
        return self.profile.secondary is not None

    @property
    def may_mass_cancel(self) -> bool:
        return self.logged_on and not self.profile.identity.view_all

    def check_account(self, account: str) -> None:
        check_account(account)

    def encode(self, request: e.Request) -> bytes:
        who, number = self.profile.identity, user_number(request.client_id)
        return b"".join(who.framed(body, number) for body in to_messages(request, who, self._wall()))

    def send(self, request: e.Request, frame: bytes, now: float) -> None:
        self._requests[user_number(request.client_id)] = request.client_id
        super().send(request, frame, now)

    def watch(self, instrument: str) -> None:
        self.depth.watch(instrument.partition(":")[2], self._now)

    def step(self, now: float) -> None:
        self._now, session = now, self._session
        if session is None:
            if now >= self._retry.until and not self._stopped and not self._leaving:
                self._session = Session(self._address, self.profile.identity, self._password, self._wall, now)
                self.dials.append(self._session)
            return
        if session.reply and self._logon is None:
            self._welcome(session, session.reply, now)
        if session.refusal:
            session.close("the logon was refused")
        session.step(now, self._patience)
        if session.closed:
            self._lose(session, now)
        elif logon := self._logon:
            self._work(session, logon, now)

    def reconnect(self, now: float, *, secondary: bool = False) -> None:
        self._address = self.profile.secondary if secondary and self.profile.secondary else self.profile.primary
        if self._session:
            self._session.close("the dealer asked to reconnect")
            self.step(now)
        self._stopped = False
        self._retry.reset()

    def distrust(self, reason: str) -> None:
        if self._session and self._session.accepted_at is not None:
            self._session.close(reason)
            self.depth.lose()

    def leave(self, now: float) -> None:
        super().leave(now)
        if self._session and not self._session.logged_on:
            self._session.leave(now)

    @property
    def _patience(self) -> float:
        if self._logon is None or self.depth.is_probing:
            return LOGON_WAIT
        return 3 * HEARTBEAT

    def _say(self, body: Body, now: float) -> None:
        if self._session and self._session.logged_on:
            self._session.say(body, now)

    def _write(self, frame: bytes, now: float) -> None:
        assert self._session is not None
        self._session.send(frame, now)

    def _welcome(self, session: Session, reply: outputs.LoginReply, now: float) -> None:
        who, today = self.profile.identity, reply.today or day_of(self._wall())
        self._begin_session(now)
        self._password_proven, self._round_trip, self._skips = True, session.round_trip, 0
        self.note(f"Logged on to {session.address} as {who.member} {who.dealer}.")
        numbers = [each.unique_member_number for each in reply.unique_members if each.member_code == who.member]
        self.depth.us = {who.member, *numbers}
        listings = Listings(self.name, {who.market, *[codes.MUTUAL_MARKET] * self.profile.mutual}, today)
        tables = Tables(self.name, who, listings, today)
        self._logon = _Logon(listings, tables, Loading(session, reply, listings, self.depth, tables, now), Hours(reply))

    def _work(self, session: Session, logon: _Logon, now: float) -> None:
        for arrival in session.inbox.turn():
            self._read(arrival, logon, now)
        for kind in session.unknown_types:
            self._tell_once(f"Message type {kind} is not in the specification, so it is stepped over.")
        if session.skips > self._skips:
            self._skips, self._search_wanted = session.skips, True
        if not len(session.inbox):
            # While updates wait to be read, the tables only seem to be still.
            self.events += [(each, b"") for each in logon.tables.findings(now)]
            self._doubt_the_silent(now)
        self._load(session, logon, now)
        self.depth.step(now, behind=session.inbox.delay(now) > _BACKLOG)
        self.depth.close_market(closed=logon.hours.is_closed(self._wall().astimezone(SAST).time()))
        self._flush(now)
        if self._leaving and not len(self._outbox):
            session.leave(now)

    def _load(self, session: Session, logon: _Logon, now: float) -> None:
        loading = logon.loading
        try:
            found = loading.finish(now)
        except MalformedError as error:
            found, self._search_wanted = None, True
            self._tell_once(f"A download cannot be used, so it is being fetched again: {error}.")
        if found is not None:
            self.events += [(each, b"") for each in (*found, *[self._searching] * (not self._search_wanted))]
        for listing in loading.list_contracts(now):
            book = self.depth.add(listing, now)
            self.listed += [(listing.instrument, book)] * listing.is_ours
        while loading.announcements:
            row = loading.announcements.pop(0)
            self._announce(row.announcement, row.announcement_time)
        is_suspect = found is None and self.ledger.is_suspect(self.name)
        if (self._search_wanted or is_suspect) and loading.may_search(now) and not self._leaving:
            self._search_wanted, self._searching = False, e.Recovered(self.name, self.ledger.suspicions[self.name])
            loading.search(now)
        if (since := loading.waited_since) is not None and now - since > _DOWNLOAD_WAIT and not len(session.inbox):
            session.close(f"a download got no answer in {_DOWNLOAD_WAIT:.0f} s")

    def _read(self, arrival: Arrival, logon: _Logon, now: float) -> None:
        request = self._requests.get(arrival.header.user_number, "")
        match message := arrival.message:
            case outputs.DataPiece():
                self._read_rows(message, arrival, logon, now, request)
            case outputs.DisplayUpdate() | outputs.DailyTrendReply():
                self._read_market(arrival, logon, now)
            case outputs.OrderRejection():
                self._refuse(request or message.user_reference, message.number, message.text, arrival.frame, now)
            case outputs.Notice():
                self._read_notice(message, arrival, logon, now, request)
            case outputs.FailureNotice():
                self._read_failure(message.identifier, message.market_shard_number, logon, now)
            case outputs.MarketTimeChange():
                self.events.append((e.Announcement(gateway=self.name, headline=logon.hours.change(message)), b""))
            case outputs.IndexPrice() | outputs.ConstituentPrice():
                is_index = isinstance(message, outputs.IndexPrice)
                code = message.index_code if isinstance(message, outputs.IndexPrice) else message.alpha_code
                at, price, average = message.time_interval or time(), int(message.value), int(message.rolling_average)
                self.close_outs.append(CloseOut(printable(code), is_index, f"{at:%H:%M:%S}", price, average))

    def _read_rows(self, piece: outputs.DataPiece, arrival: Arrival, logon: _Logon, now: float, request: str) -> None:
        problem = arrival.problem
        if not problem:
            try:
                logon.loading.take(piece, arrival.rows, now, request)
            except MalformedError as error:
                problem = str(error)
        if problem and not logon.loading.spoil(piece, problem):
            ours = piece.data_set in TABLES
            self._search_wanted |= ours
            self._tell_once(
                f"Data set {piece.data_set} cannot be read{', so the orders are being fetched again' * ours}: {problem}."
            )

    def _read_market(self, arrival: Arrival, logon: _Logon, now: float) -> None:
        if arrival.problem:
            self._tell_once(f"Market data cannot be read, so it is being fetched again: {arrival.problem}.")
            if isinstance(arrival.message, outputs.DisplayUpdate):
                self.depth.spoil()
        for row in arrival.rows:
            if isinstance(row, outputs.Display):
                self.depth.take(row, logon.listings.shard_of(row.contract), now)
            elif isinstance(row, outputs.DailyTrend):
                self.depth.take_trend(row)

    def _read_notice(self, notice: outputs.Notice, arrival: Arrival, logon: _Logon, now: float, request: str) -> None:
        text = printable(notice.text).strip()
        is_error = notice.is_error and notice.number != codes.AUCTION_NOTICE
        information = None if notice.is_error else notice.number
        if information == Information.SHARD_DOWN and (shard := re.search(r"[0-9]{1,3}", text)):
            self._read_failure(ShardEvent.FAILED, int(shard[0]), logon, now)
        if logon.loading.is_refusal(notice, arrival.header.user_number, now):
            return
        if request and (is_error or information == Information.SHARD_DOWN):
            self._refuse(request, notice.number, text, arrival.frame, now)
        elif is_error:
            self._tell_once(f"The exchange reports that {codes.in_words(notice.number, text)}.")
        elif information == Information.PASSWORD_EXPIRING:
            self._tell_once(f"{text.rstrip('.')}. Run: highveld password {self.name} --change")
        elif information not in (Information.SHARD_DOWN, Information.NO_RE_REQUESTS):
            logon.hours.announce(text)
            if self._announce(text, arrival.header.time):
                self.events.append((e.Announcement(gateway=self.name, headline=text, routine=True), arrival.frame))

    def _read_failure(self, event: int, shard: int, logon: _Logon, now: float) -> None:
        if event == ShardEvent.FAILED and shard not in self.suspended:
            self.suspended.add(shard)
            self.depth.fail(shard, now)
            logon.tables.shard_failed(shard)
            self.note(f"Shard {shard} is down. Orders resting there may still be live.", urgent=True)
        elif event == ShardEvent.RECOVERED:
            self.suspended.discard(shard)
            self.depth.recover(shard, now)
            self._search_wanted = True
            self.note(f"Shard {shard} is back.", urgent=True)
        elif event != ShardEvent.FAILED:
            self.distrust(f"shard {shard} has a status, {event}, that the specification does not list")

    def _refuse(self, client_id: str, number: int, text: str, frame: bytes, now: float) -> None:
        reason = f"its shard is down ({number})" if number == Information.SHARD_DOWN else codes.in_words(number, text)
        self.answered(client_id, now)
        unknown = number in codes.NO_SUCH_ORDER
        self.events.append(
            (e.Refusal(gateway=self.name, client_id=printable(client_id), reason=reason, unknown_order=unknown), frame)
        )

    def _announce(self, text: str, at: time | None) -> bool:
        """Whether it is news. One announcement may come as a notice, as a row, and again in every download."""
        text, at = printable(text).strip(), at or time()
        if (text, at.hour, at.minute) in self._told:
            return False
        self._told.add((text, at.hour, at.minute))
        self.bulletins.append(Bulletin(self.name, f"{at:%H:%M:%S}", text))
        return True

    def _tell_once(self, text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            self.note(text, urgent=True)

    def _lose(self, session: Session, now: float) -> None:
        self.depth.lose()
        if logon := self._logon:
            session.inbox.keep_only_answers()
            for arrival in session.inbox.turn(float("inf")):
                self._read(arrival, logon, now)
            self.events += [(each, b"") for each in logon.tables.findings(now)]
        self._end_session(session, session.accepted_at, now)
        self._session = self._logon = None

    def _explain_failed_logon(self) -> tuple[str, bool]:
        session = self._session
        assert session is not None
        if refusal := session.refusal:
            words = f"the logon was refused: {codes.in_words(refusal.number, refusal.text)}"
            if self._password_proven and refusal.number not in _WRONG_CREDENTIALS:
                return words, False
            return f"{words}. It is not tried again: check [gateways.{self.name}] and the password", True
        if session.session_key is None:
            return f"{session.problem}. It may not be a NUTRON server: check `address`", False
        unproven = not self._password_proven
        advice = ". In case the password is wrong, it is not tried again" * unproven
        return f"the logon got no answer: {session.problem}{advice}", unproven

    def status(self) -> LinkStatus:
        logon, who, shards = self._logon, self.profile.identity, sorted(self.depth.shards.items())
        problem = logon.loading.problem if logon else self._problem
        if self._stopped:
            state, summary = LinkState.STOPPED, "stopped"
        elif not self.ready:
            state = LinkState.RECOVERING if self.logged_on else LinkState.CONNECTING
            summary = state.value
        elif self.suspended:
            state, summary, problem = LinkState.READY, "shard down", f"shard {min(self.suspended)} is down"
        else:
            state, summary = LinkState.READY, self._round_trip_in_ms
        site = "primary" if self._address is self.profile.primary else "secondary"
        facts = (
            ("address", f"{self._address} ({site}), as {who.member} {who.dealer} on market {who.market}"),
            ("round trip", self._round_trip_in_ms),
            ("hours", str(logon.hours) if logon else ""),
            ("shards", ", ".join(f"{n} {'down' if each.down else f'at {each.highest}'}" for n, each in shards)),
            ("gaps", str(self.depth.gaps)),
            ("queued", str(len(self._outbox))),
        )
        return LinkStatus(self.name, False, state, summary, problem, facts)
