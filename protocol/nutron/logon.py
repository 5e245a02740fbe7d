"""One logon from its first download onwards: where each message belongs, and what it means for the desk."""

import re
from datetime import datetime, time
from typing import Any, NamedTuple

from protocol.layout import DoesNotFitError, MalformedError
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.firm import Firm
from protocol.model.news import Bulletin, CloseOut
from protocol.model.text import printable
from protocol.nutron import back_room, codes, deal_messages, firm_messages, margin_rows, outputs, spot_messages, stock
from protocol.nutron.back_room import BackRoom
from protocol.nutron.body import Body
from protocol.nutron.codes import Information, ShardEvent
from protocol.nutron.datasets.trading import ActiveOrder
from protocol.nutron.depth import Depth
from protocol.nutron.hours import Hours
from protocol.nutron.listings import Listing, Listings
from protocol.nutron.loading import Loading
from protocol.nutron.margins import Margins
from protocol.nutron.mirror import TABLES
from protocol.nutron.session import Session
from protocol.nutron.spot_rows import SPOT_TABLES
from protocol.nutron.stock import Stock
from protocol.nutron.tables import Tables
from protocol.nutron.unpacking import Arrival
from protocol.trading import OrderLink

_DOWNLOAD_WAIT = 30.0
_BACKLOG = 0.5
"""Books that wait longer than this to be read are stale."""


class Memory(NamedTuple):
    """What outlasts a logon."""

    depth: Depth
    requests: dict[int, str]
    """Client ids, by user number."""
    told: set[object]
    firm: Firm
    spot_names: dict[str, str]
    """The exchange's, by our code."""


class Logon:
    def __init__(
        self,
        link: OrderLink,
        session: Session,
        reply: outputs.LoginReply,
        memory: Memory,
        listings: Listings,
        now: float,
    ) -> None:
        who = session.identity
        self.tables = Tables(link.name, who, listings, listings.today)
        self.back_room = BackRoom(link.name, memory.firm, listings)
        self.loading = Loading(session, reply, listings, memory.depth, (self.tables, self.back_room), now)
        self._stock = Stock(session, reply, memory.firm, listings, self.back_room) if memory.firm.granary else None
        self.margins = Margins(session, reply, memory.firm, listings, self.back_room)
        listings.spot_names = memory.spot_names
        self.hours = Hours(reply)
        self._link = link
        self._session = session
        self._memory = memory
        self._depth = memory.depth
        self._listings = listings
        self._searching = e.Recovered(link.name)
        self._skips = 0
        numbers = [each.unique_member_number for each in reply.unique_members if each.member_code == who.member]
        self._depth.us = {who.member, *numbers}
        memory.firm.is_master = reply.primary_dealer

    def message_for(self, step: e.StepSent, now: datetime) -> Body:
        """Raises DoesNotFitError."""
        who = self._session.identity
        if isinstance(step.task, t.OnFirm):
            return firm_messages.to_message(step.task, who.member, self.back_room.roster, self._listings.products)
        if isinstance(step.task, t.Certify):
            if self._stock is None:
                raise DoesNotFitError("This market has no silo certificates.")
            return self._stock.message(step.task)
        rows = deal_messages.Rows(self._row, self.tables.position_sequence, self._spot_market)
        return deal_messages.Writer(step, who, rows, now).message(step.task)

    def step(self, now: float, time_of_day: time) -> None:
        session = self._session
        for arrival in () if self.loading.is_keeping else session.inbox.turn():
            self._read(arrival, now)
        for kind in session.unknown_types:
            self._tell_once(f"Message type {kind} is not in the specification, so it is stepped over.")
        if session.skips > self._skips:
            self._skips, self._link.search_wanted = session.skips, True
            self.tables.doubt()
            self.margins.doubt(now)
            self._restock()
        if not self.loading.is_keeping:
            self._pass_on_findings(now - session.inbox.delay(now))
        self._link.search_wanted |= self.tables.take_request_for_download()
        self._load(now)
        if self._stock:
            self._stock.step(now, may_begin=self._link.ready, shard_is_down=bool(self._link.suspended))
            self._link.events += [(each, b"") for each in self._stock.take_findings()]
        may_ask = self.margins.is_awaited and self._link.ready and self._link.has_room_to_spare(now)
        self.margins.step(now, may_ask=may_ask, shard_is_down=bool(self._link.suspended))
        self._depth.step(now, behind=session.inbox.delay(now) > _BACKLOG)
        self._depth.close_market(closed=self.hours.is_closed(time_of_day))

    def drain(self, now: float) -> None:
        """The connection has gone, and what it last said about orders still counts."""
        self._session.inbox.keep_only_answers()
        for arrival in self._session.inbox.turn(float("inf")):
            self._read(arrival, now)
        self._pass_on_findings(float("-inf"))

    def _pass_on_findings(self, as_at: float) -> None:
        self._link.events += [(each, b"") for each in (*self.back_room.findings(), *self.tables.findings(as_at))]

    def _spot_market(self, instrument: str) -> dict[str, Any]:
        name = self._memory.spot_names.get(instrument.partition(":")[2], "")
        return spot_messages.terms_of(instrument, self._memory.firm) | {"contract": name}

    def _restock(self) -> None:
        if granary := self._memory.firm.granary:
            granary.search_wanted = True

    def _row(self, id: str) -> Body | None:
        name = id.rpartition(":")[2]
        return self.tables.deal(int(name)) if name.removeprefix("-").isdecimal() else self.back_room.row(id)

    def _load(self, now: float) -> None:
        loading, link = self.loading, self._link
        try:
            found, is_complete = loading.keep(now)
        except MalformedError as error:
            found, is_complete, link.search_wanted = [], False, True
            self._tell_once(f"A download cannot be used, so it is being fetched again: {error}.")
        link.events += [(each, b"") for each in found]
        if is_complete and not link.search_wanted:
            link.events.append((self._searching, b""))
            link.searched_from = max(link.searched_from, loading.searched_from)
        for listing in loading.list_contracts(now):
            book = self._depth.add(listing, now)
            link.listed += [(listing.instrument, book)] * listing.is_ours
            self._keep_requirement(listing)
        while loading.announcements:
            row = loading.announcements.pop(0)
            self._announce(row.announcement, row.announcement_time)
            if row.announcement_date in (None, self._listings.today):
                self.margins.hear(row.announcement, row.announcement_time)
        is_suspect = link.ledger.is_suspect(link.name)
        if (link.search_wanted or is_suspect) and loading.may_search(now) and self._session.logged_on:
            link.search_wanted, self._searching = False, e.Recovered(link.name, link.ledger.suspicions[link.name])
            loading.search(now)
        if (
            (since := loading.waited_since) is not None
            and now - since > _DOWNLOAD_WAIT
            and not len(self._session.inbox)
        ):
            self._session.close(f"a download got no answer in {_DOWNLOAD_WAIT:.0f} s")

    def _keep_requirement(self, listing: Listing) -> None:
        firm, key = self._memory.firm, listing.instrument.key
        if listing.is_ours and listing.requirement and firm.requirements.get(key) != listing.requirement:
            firm.requirements[key] = listing.requirement
            firm.revision += 1

    def _read(self, arrival: Arrival, now: float) -> None:
        request = self._memory.requests.get(arrival.header.user_number, "")
        match message := arrival.message:
            case outputs.DataPiece():
                self._read_rows(message, arrival, now, request)
            case outputs.DisplayUpdate() | outputs.DailyTrendReply():
                self._read_market(arrival, now)
            case outputs.OrderRejection():
                self._refuse(request or message.user_reference, message.number, message.text, arrival.frame, now)
            case outputs.Notice():
                self._read_notice(message, arrival, now, request)
            case outputs.FailureNotice():
                self._read_failure(message.identifier, message.market_shard_number, now)
            case outputs.MarketTimeChange():
                self._link.events.append(
                    (e.Announcement(gateway=self._link.name, headline=self.hours.change(message)), b"")
                )
            case outputs.IndexPrice() | outputs.ConstituentPrice():
                is_index = isinstance(message, outputs.IndexPrice)
                code = message.index_code if isinstance(message, outputs.IndexPrice) else message.alpha_code
                at, price, average = message.time_interval or time(), int(message.value), int(message.rolling_average)
                self._link.close_outs.append(CloseOut(printable(code), is_index, f"{at:%H:%M:%S}", price, average))

    def _read_rows(self, piece: outputs.DataPiece, arrival: Arrival, now: float, request: str) -> None:
        problem = arrival.problem
        if piece.data_set in stock.DATA_SETS:
            self._read_stock(piece, arrival, now)
            return
        if piece.data_set in margin_rows.STATEMENTS:
            self.margins.take(piece, arrival.rows, problem, now)
            return
        for state in {row.state for row in arrival.rows if isinstance(row, ActiveOrder)} - codes.ORDER_STATES:
            self._tell_once(f"An order has the state {state!r}, which is not known here. It is shown as working.")
        if not problem:
            try:
                self.loading.take(piece, arrival.rows, now, request)
            except MalformedError as error:
                problem = str(error)
        if problem and not self.loading.spoil(piece, problem, now):
            ours = piece.data_set in (*TABLES, *SPOT_TABLES)
            self._link.search_wanted |= piece.data_set in back_room.PARTS and not isinstance(piece, outputs.Download)
            if ours:
                self._link.search_wanted = True
                self.tables.doubt()
            remedy = ", so the orders are being fetched again" * ours
            self._tell_once(f"Data set {piece.data_set} cannot be read{remedy}: {problem}.")

    def _read_stock(self, piece: outputs.DataPiece, arrival: Arrival, now: float) -> None:
        if self._stock is None:
            return
        if not arrival.problem:
            self._stock.take(piece, arrival.rows, now)
        elif not (isinstance(piece, outputs.Download) and self._stock.fail(piece.data_set, arrival.problem, now)):
            self._restock()

    def _read_market(self, arrival: Arrival, now: float) -> None:
        if arrival.problem:
            self._tell_once(f"Market data cannot be read, so it is being fetched again: {arrival.problem}.")
            if isinstance(arrival.message, outputs.DisplayUpdate):
                self._depth.spoil()
        for row in arrival.rows:
            if isinstance(row, outputs.Display):
                self._depth.take(row, self._listings.shard_of(row.contract), now)
            elif isinstance(row, outputs.DailyTrend):
                self._depth.take_trend(row)

    def _read_notice(self, notice: outputs.Notice, arrival: Arrival, now: float, request: str) -> None:
        text = printable(notice.text).strip()
        is_error = notice.is_error and notice.number != codes.AUCTION_NOTICE
        information = None if notice.is_error else notice.number
        if information == Information.SHARD_DOWN and (shard := re.search(r"[0-9]{1,3}", text)):
            self._read_failure(ShardEvent.FAILED, int(shard[0]), now)
        if self.loading.is_refusal(notice, arrival.header.user_number, now):
            return
        is_failure = is_error or information == Information.SHARD_DOWN
        if is_failure and self._fails_download(arrival.header.user_number, codes.in_words(notice.number, text), now):
            return
        if request and is_failure:
            self._refuse(request, notice.number, text, arrival.frame, now)
        elif is_error:
            self._tell_once(f"The exchange reports an error: {codes.in_words(notice.number, text)}.")
        elif information == Information.PASSWORD_EXPIRING:
            self._tell_once(f"{text.rstrip('.')}. Run: highveld password {self._link.name} --change")
        elif information not in (Information.SHARD_DOWN, Information.NO_RE_REQUESTS):
            self.hours.announce(text)
            self.margins.hear(text, arrival.header.time, notice.number)
            if self._announce(text, arrival.header.time):
                self._link.events.append(
                    (e.Announcement(gateway=self._link.name, headline=text, routine=True), arrival.frame)
                )

    def _fails_download(self, data_set: int, reason: str, now: float) -> bool:
        """Whether it was awaited by one of the rounds that run beside the trading tables'."""
        return self.margins.fail(data_set, reason) or bool(self._stock and self._stock.fail(data_set, reason, now))

    def _read_failure(self, event: int, shard: int, now: float) -> None:
        if event == ShardEvent.FAILED and shard not in self._link.suspended:
            self._link.suspended.add(shard)
            self._depth.fail(shard, now)
            self.tables.shard_failed(shard)
            self._link.note(f"Shard {shard} is down. Orders resting there may still be live.", urgent=True)
        elif event == ShardEvent.RECOVERED:
            self._link.suspended.discard(shard)
            self._depth.recover(shard, now)
            self._link.search_wanted = True
            self.margins.doubt(now)
            self._restock()
            self._link.note(f"Shard {shard} is back.", urgent=True)
        elif event != ShardEvent.FAILED:
            self._link.distrust(f"shard {shard} has a status, {event}, that the specification does not list")

    def _refuse(self, client_id: str, number: int, text: str, frame: bytes, now: float) -> None:
        reason = f"its shard is down ({number})" if number == Information.SHARD_DOWN else codes.in_words(number, text)
        self._link.answered(client_id, now)
        self._link.search_wanted |= number in codes.NO_SUCH_ORDER
        refusal = e.Refusal(
            gateway=self._link.name,
            client_id=printable(client_id),
            reason=reason,
            unknown_order=number in codes.NO_SUCH_ORDER,
            passing=number in codes.PASSING,
        )
        self._link.events.append((refusal, frame))

    def _announce(self, text: str, at: time | None) -> bool:
        """Whether it is news. One announcement may come as a notice, as a row, and again in every download."""
        text, at = printable(text).strip(), at or time()
        if (text, at.hour, at.minute) in self._memory.told:
            return False
        self._memory.told.add((text, at.hour, at.minute))
        self._link.bulletins.append(Bulletin(self._link.name, f"{at:%H:%M:%S}", text))
        return True

    def _tell_once(self, text: str) -> None:
        if text not in self._memory.told:
            self._memory.told.add(text)
            self._link.note(text, urgent=True)
