"""A NUTRON connection, which is gateway and feed in one. It stays logged on, and reconciles before it trades."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from protocol.layout import DoesNotFitError
from protocol.model import events as e
from protocol.model.auto_quote import AutoQuoteRequest, AutoQuoteTaken
from protocol.model.basis import is_spot
from protocol.model.day import SAST, day_of
from protocol.model.firm import Firm
from protocol.model.granary import Granary
from protocol.model.ledger import Ledger
from protocol.model.link import Address, LinkState, LinkStatus
from protocol.model.secret import Secret
from protocol.nutron import auto_quote, codes, outputs, spot_messages
from protocol.nutron.body import Body
from protocol.nutron.codes import GRAIN_MARKET, MUTUAL_MARKET
from protocol.nutron.depth import Depth
from protocol.nutron.listings import Listings
from protocol.nutron.logon import Logon, Memory
from protocol.nutron.session import HEARTBEAT, LOGON_WAIT, Identity, Session
from protocol.nutron.translate import check_account, to_messages, user_number
from protocol.trading import OrderLink

REQUESTS_A_SECOND = 50
"""The document sets no limit, so this one is ours."""

_WRONG_CREDENTIALS = (24, 27, 29, 30, 31, 39, 46, 72, 101, 118)


class Profile(NamedTuple):
    primary: Address
    secondary: Address | None
    identity: Identity
    mutual: bool
    """Whether this connection answers for the mutual market."""
    cfds_on: str = ""
    """The gateway that answers for CFDs, if this one does not."""


class Gateway(OrderLink):
    short_ids = True
    answers_every_mass_cancel = False

    def __init__(
        self, name: str, profile: Profile, password: Secret, ledger: Ledger, wall: Callable[[], datetime]
    ) -> None:
        super().__init__(name, ledger, REQUESTS_A_SECOND)
        self.profile = profile
        self.depth = Depth(self._say)
        who = profile.identity
        self.firm: Firm = Firm(who.member, who.dealer, Granary() if who.market == GRAIN_MARKET else None)
        self.firm.cfds_on = profile.cfds_on
        self._address = profile.primary
        self._password = password
        self._password_proven = False
        self._wall = wall
        self._session: Session | None = None
        self._logon: Logon | None = None
        self._memory = Memory(self.depth, {}, set(), self.firm, {})
        self._now = 0.0
        self._unconfirmed: dict[str, float] = {}
        """When each start or stop of an auto quote went, on this connection."""
        self._day = day_of(wall())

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

    @property
    def awaits_margins(self) -> bool:
        return self.ready and self._logon is not None and self._logon.margins.is_awaited

    def want_margins(self) -> None:
        self.firm.clearing.is_wanted = True
        if self._logon:
            self._logon.margins.refresh(self._now)

    def check_account(self, account: str) -> None:
        check_account(account)

    def encode(self, request: e.Request) -> bytes:
        who, number = self.profile.identity, user_number(request.client_id)
        if isinstance(request, AutoQuoteRequest):
            return who.framed(auto_quote.to_message(request, who), number)
        if isinstance(request, e.StepSent):
            if self._logon is None:
                raise DoesNotFitError(f"The {self.title} is not logged on.")
            return who.framed(self._logon.message_for(request, self._wall()), number)
        if isinstance(request, e.NewOrder | e.AmendOrder | e.CancelOrder) and is_spot(_instrument(request)):
            return who.framed(self._spot_message(request), number)
        return b"".join(who.framed(body, number) for body in to_messages(request, who, self._wall()))

    def send(self, request: e.Request, frame: bytes, now: float) -> None:
        if isinstance(request, e.CancelOrder) and is_spot(request.instrument) and not self._name_of(request.instrument):
            # The order is creating its market, or never arrived. Either way the cancel stays owed.
            reason, name = "the exchange has not listed its market", self.name
            refusal = e.Refusal(
                gateway=name, client_id=request.client_id, reason=reason, unknown_order=self.ready, passing=True
            )
            self.events.append((refusal, b""))
            return
        self._memory.requests[user_number(request.client_id)] = request.client_id
        super().send(request, frame, now)

    def watch(self, instrument: str) -> None:
        if name := self._name_of(instrument):
            self.depth.watch(name, self._now)

    def step(self, now: float) -> None:
        self._now, session = now, self._session
        if session is None:
            if now >= self._retry.until and not self._stopped and not self._leaving:
                self._session = Session(self._address, self.profile.identity, self._password, self._wall, now)
                self.dials.append(self._session)
            return
        if session.reply and self._logon is None:
            self._welcome(session, session.reply, now)
        if self._logon and day_of(self._wall()) != self._day:
            self.distrust("a new day has begun")
        if session.refusal:
            session.close("the logon was refused")
        session.step(now, self._patience)
        if session.closed:
            self._lose(session, now)
        elif logon := self._logon:
            if not len(session.inbox):
                self._doubt_the_silent(now)
            logon.step(now, self._wall().astimezone(SAST).time())
            self._flush(now)
            self._confirm_auto_quotes(now)
            if self._leaving and not len(self._outbox):
                session.leave(now)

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

    def _confirm_auto_quotes(self, now: float) -> None:
        """A download that was asked for after one, on the same connection, shows that it was read and not refused."""
        for client_id in [each for each, sent_at in self._unconfirmed.items() if sent_at < self.searched_from]:
            del self._unconfirmed[client_id]
            self.events.append((AutoQuoteTaken(gateway=self.name, client_id=client_id), b""))
        for request, sent_at in self._outbox.awaited():
            # A download can take longer than an answer is waited for.
            if isinstance(request, AutoQuoteRequest) and sent_at < now:
                self._outbox.answered(request.client_id, now)
                self._unconfirmed[request.client_id], self.search_wanted = sent_at, True

    def _name_of(self, instrument: str) -> str:
        """The exchange's name for a contract. A spot market has none until it has had an order."""
        code = instrument.partition(":")[2]
        return self._memory.spot_names.get(code, "") if is_spot(code) else code

    def _spot_message(self, request: e.NewOrder | e.AmendOrder | e.CancelOrder) -> Body:
        who, name = self.profile.identity, self._name_of(_instrument(request))
        if isinstance(request, e.NewOrder):
            return spot_messages.new_order(request, name, who, self.firm, self._wall())
        if isinstance(request, e.CancelOrder):
            return spot_messages.cancel(request, name, who)
        return spot_messages.edit(request, self._logon.back_room.spot_order(request) if self._logon else None, who)

    def _say(self, body: Body, now: float) -> None:
        if self._session and self._session.logged_on:
            self._session.say(body, now)

    def _write(self, frame: bytes, now: float) -> None:
        assert self._session is not None
        self._session.send(frame, now)

    def _welcome(self, session: Session, reply: outputs.LoginReply, now: float) -> None:
        self._day = day_of(self._wall())
        who, today = self.profile.identity, reply.today or self._day
        markets = {who.market, MUTUAL_MARKET} if self.profile.mutual else {who.market}
        self._begin_session(now)
        self._password_proven, self._round_trip = True, session.round_trip
        self.note(f"Logged on to {session.address} as {who.member} {who.dealer}.")
        self._logon = Logon(self, session, reply, self._memory, Listings(self.name, markets, today), now)

    def _lose(self, session: Session, now: float) -> None:
        if self._logon:
            self._logon.drain(now)
        self.depth.lose()
        if self.firm.clearing.is_linked:
            self.firm.clearing.is_linked = False
            self.firm.clearing.revision += 1
        if self.firm.granary:
            self.firm.granary.is_known = False
        self.events += [(e.Doubted(client_id), b"") for client_id in self._unconfirmed]
        self._unconfirmed.clear()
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
            return session.problem + ". It may not be a NUTRON server: check `address`" * session.garbled, False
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


def _instrument(request: e.NewOrder | e.AmendOrder | e.CancelOrder) -> str:
    return request.instrument if isinstance(request, e.CancelOrder) else request.terms.instrument
