"""Fetches and follows the exchange's own margin figures, once they are wanted and never before.

These have rounds of their own, so no order waits for them and no row of theirs reaches the trading tables. Whatever
goes wrong is kept as a reason beside the figures, and costs neither a notice nor the connection.
"""

import re
from collections.abc import Sequence
from datetime import date, datetime, time

from protocol.model.clearing import Statement
from protocol.model.day import SAST
from protocol.model.firm import Firm
from protocol.nutron import margin_rows
from protocol.nutron.back_room import BackRoom
from protocol.nutron.body import Body
from protocol.nutron.codes import Action, Information
from protocol.nutron.downloads import Round
from protocol.nutron.listings import Listings
from protocol.nutron.margin_rows import STATEMENTS, key_of
from protocol.nutron.outputs import DataPiece, Download, LoginReply, Update
from protocol.nutron.session import Session

_DOWNLOAD_WAIT = 30.0
_REFRESH = 300.0
"""No update is promised for the nightly figures, so they are asked for again while someone is looking."""
_RETRY = 60.0
_AFTER_A_DOUBT = 5.0
_CALL_IS_READY = re.compile(r"intra-?day\b.*\bcall\b.*\bready", re.IGNORECASE)
_SHARD_IS_DOWN = "a shard is down, and its deals would be missing"


class _Fetch:
    def __init__(self, statement: Statement, first: Round, called_at: datetime | None) -> None:
        self.statement = statement
        self.round = first
        self.called_at = called_at
        self.today: Round | None = None
        """Today's round, once it has brought nothing and the last business day's has begun."""
        self.crossing: list[tuple[int, Body]] = []
        """Updates that came meanwhile, which may be newer than the download."""


class Margins:
    def __init__(self, session: Session, reply: LoginReply, firm: Firm, listings: Listings, room: BackRoom) -> None:
        self._session = session
        self._yesterday = reply.previous_business_day
        self._firm = firm
        self._clearing = clearing = firm.clearing
        self._listings = listings
        self._room = room
        self._nightly = (Statement.ADDITIONAL, *[Statement.SUMMARY] * clearing.is_clearing_member)
        self._has_run_tonight = False
        self._due = dict.fromkeys(self._nightly)
        self._again_at: dict[Statement, float] = {}
        self._fetch: _Fetch | None = None
        self._rows: dict[Statement, dict[object, Body]] = {}
        self._changed: set[Statement] = set()
        self._called_at: datetime | None = None
        if clearing.announced and clearing.announced.date() == listings.today:
            self._due[Statement.INTRADAY] = None
        else:
            clearing.announced = clearing.call = None
            clearing.fetched.discard(Statement.INTRADAY)
            clearing.withheld.pop(Statement.INTRADAY, None)
        clearing.is_linked = True
        clearing.revision += 1

    @property
    def is_awaited(self) -> bool:
        return self._clearing.is_wanted and bool(self._due or self._fetch)

    def refresh(self, now: float) -> None:
        """Someone is looking, so what has aged or failed is fetched again."""
        for statement in [each for each, at in self._again_at.items() if now >= at]:
            del self._again_at[statement]
            self._due[statement] = None

    def doubt(self, now: float) -> None:
        """An update may have been lost."""
        for statement in {*self._rows, *self._again_at}:
            self._again_at[statement] = min(self._again_at.get(statement, float("inf")), now + _AFTER_A_DOUBT)

    def hear(self, text: str, at: time | None, number: int = Information.ANNOUNCEMENT) -> None:
        """A notice, or an announcement. Data sets 111 and 112 may be asked for only after a call (9.66, 9.67)."""
        moment, known = datetime.combine(self._listings.today, at or time(), SAST), self._clearing.announced
        if number == Information.NIGHTLY_RUN_READY:
            self._has_run_tonight = True
            self._due |= dict.fromkeys(self._nightly)
        elif number == Information.CALL_READY or (_CALL_IS_READY.search(text) and (known is None or moment > known)):
            self._clearing.announced = max(moment, known or moment)
            self._clearing.revision += 1
            self._due[Statement.INTRADAY] = None

    def take(self, piece: DataPiece, rows: Sequence[Body], problem: str, now: float) -> None:
        statement, fetch = STATEMENTS[piece.data_set], self._fetch
        problem = problem or margin_rows.problem_in(rows)
        if isinstance(piece, Download):
            if problem:
                self.fail(piece.data_set, f"data set {piece.data_set} cannot be read: {problem}")
            elif fetch:
                fetch.round.take(piece, rows, now)
        elif problem or not isinstance(piece, Update) or piece.action not in tuple(Action):
            self.doubt(now)
        else:
            if fetch and fetch.statement is statement:
                fetch.crossing.append((piece.action, rows[0]))
            if statement in self._rows:
                _put(self._rows[statement], piece.action, rows[0])
                self._changed.add(statement)

    def fail(self, data_set: int, problem: str) -> bool:
        """Whether that was the download that is awaited."""
        if self._fetch is None or data_set != self._fetch.round.data_set:
            return False
        self._fetch.round.fail(problem)
        return True

    def step(self, now: float, *, may_ask: bool, shard_is_down: bool) -> None:
        """`may_ask` is that the figures are wanted, and that no order would wait behind the request."""
        if fetch := self._fetch:
            if fetch.statement is Statement.INTRADAY and shard_is_down:
                fetch.round.fail(_SHARD_IS_DOWN)
            elif now - fetch.round.moved_at > _DOWNLOAD_WAIT and not len(self._session.inbox):
                fetch.round.fail(f"no answer came in {_DOWNLOAD_WAIT:.0f} s")
            if fetch.round.data_set is None:
                self._end(fetch, now)
        if self._fetch is None and self._due and may_ask:
            statement = next(iter(self._due))
            del self._due[statement]
            self._again_at.pop(statement, None)
            if statement is Statement.INTRADAY and shard_is_down:
                self._withhold(statement, _SHARD_IS_DOWN, now)
            else:
                first = self._ask(statement, self._listings.today, now)
                self._fetch = _Fetch(statement, first, self._clearing.announced)
        while self._changed:
            self._describe(self._changed.pop())

    def _ask(self, statement: Statement, day: date, now: float) -> Round:
        return Round(self._session, {each: day for each, part in STATEMENTS.items() if part is statement}, now)

    def _end(self, fetch: _Fetch, now: float) -> None:
        statement, ended = fetch.statement, fetch.round
        is_nightly = statement is not Statement.INTRADAY
        is_lifted = statement is Statement.ADDITIONAL and self._has_run_tonight and not ended.problem
        if is_nightly and not (ended.rows or fetch.today or is_lifted) and self._yesterday:
            # Until tonight's run, the figures in force are those of the last business day.
            fetch.today, fetch.round = ended, self._ask(statement, self._yesterday, now)
            return
        self._fetch = None
        rows = {key_of(row): row for row in ended.rows}
        for action, row in fetch.crossing:
            _put(rows, action, row)
        # To show that there is nothing, both days must have been answered.
        problem = ended.problem or (fetch.today.problem if fetch.today and not ended.rows else "")
        if not (problem or is_nightly or rows):
            problem = "its downloads are empty"
        if problem:
            self._withhold(statement, problem, now)
            return
        self._rows[statement] = rows
        self._clearing.withheld.pop(statement, None)
        self._changed.add(statement)
        if is_nightly:
            self._again_at.setdefault(statement, now + _REFRESH)
        else:
            self._called_at = fetch.called_at

    def _withhold(self, statement: Statement, reason: str, now: float) -> None:
        self._clearing.withheld[statement] = reason
        self._clearing.revision += 1
        self._again_at[statement] = now + _RETRY

    def _describe(self, statement: Statement) -> None:
        clearing, rows = self._clearing, self._rows[statement].values()
        if statement is Statement.SUMMARY:
            clearing.summaries = margin_rows.summaries(rows)
        elif statement is Statement.ADDITIONAL:
            clearing.additional = margin_rows.additional(rows, self._firm, self._room.roster, self._listings)
        elif self._called_at:
            clearing.call = margin_rows.call(rows, self._called_at, self._firm, self._listings)
        clearing.fetched.add(statement)
        clearing.revision += 1


def _put(rows: dict[object, Body], action: int, row: Body) -> None:
    if action == Action.DELETE:
        rows.pop(key_of(row), None)
    else:
        rows[key_of(row)] = row
