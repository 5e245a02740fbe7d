"""The receiving half of one NUTRON connection: framing, logging on and off, heartbeats, and who serves what (5)."""

from collections.abc import Callable
from typing import Any

from protocol.layout import MalformedError
from protocol.model.text import plural
from protocol.nutron import outputs
from protocol.nutron.body import Body
from protocol.nutron.catalogue import INPUTS
from protocol.nutron.fields import Hidden
from protocol.nutron.framing import Frames, Header, split
from protocol.nutron.inputs import orders as order_inputs
from protocol.nutron.inputs import requests
from protocol.nutron.inputs import spot as spot_inputs
from protocol.nutron.inputs.session import ChangePassword, ClientHeartbeat, Login, Logout
from protocol.venue.nutron import admission, auto_quote, changes, downloads, orders, subscriptions
from protocol.venue.nutron.parameters import MEMBER, MEMBER_NUMBERS, MUTUAL_MARKET
from protocol.venue.nutron.post_trade import handlers as post_trade
from protocol.venue.nutron.post_trade.mishaps import Mishap
from protocol.venue.nutron.refusals import Notice, Refusal, RefusedError
from protocol.venue.nutron.service import GOES_OFFLINE, OPENS, Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.spot import orders as spot_orders

_Handlers = dict[type[Body], Callable[[Server, Session, Any], None]]

_ORDERS: _Handlers = {
    order_inputs.InsertOrders: orders.insert,
    order_inputs.CancelAllOrders: orders.cancel_all,
    order_inputs.AutoQuote: auto_quote.serve,
    order_inputs.WithdrawOrder: changes.withdraw,
    order_inputs.CancelOrderByReference: changes.cancel_by_reference,
    order_inputs.DeleteSuspendedOrder: changes.delete_suspended,
    order_inputs.ResubmitOrder: changes.resubmit,
    order_inputs.ReduceOrder: changes.reduce,
    order_inputs.EditSuspendedOrder: changes.edit,
    order_inputs.EditOrder: changes.edit,
    order_inputs.EditOrderByReference: changes.edit,
    order_inputs.EditPrice: changes.edit_price,
    order_inputs.EditPriceByReference: changes.edit_price,
    spot_inputs.InsertSpotOrder: spot_orders.insert,
    spot_inputs.WithdrawSpotOrder: changes.withdraw,
    spot_inputs.DeleteSuspendedSpotOrder: changes.delete_suspended,
    spot_inputs.ResubmitSpotOrder: changes.resubmit,
    spot_inputs.ReduceSpotOrder: changes.reduce,
    spot_inputs.EditSuspendedSpotOrder: changes.edit,
    spot_inputs.EditSpotOrder: changes.edit,
    spot_inputs.EditSpotOrderByReference: changes.edit,
}
_ENQUIRIES: _Handlers = {
    requests.DownloadRequest: downloads.download,
    requests.RecoveryRequest: downloads.download,
    requests.Subscribe: subscriptions.subscribe,
    requests.SubscribeOptions: subscriptions.subscribe_options,
    requests.Unsubscribe: subscriptions.unsubscribe,
    requests.OptionStatisticsRequest: subscriptions.show_option_statistics,
    requests.ReRequest: subscriptions.re_request,
    requests.DailyTrendRequest: subscriptions.send_daily_trend,
    requests.CloseOutSubscription: subscriptions.subscribe_close_out,
}
_HANDLERS = _ORDERS | _ENQUIRIES


class Terminal(Session):
    def __init__(self, server: Server) -> None:
        super().__init__(server.clock, server.parameters)
        self._server = server
        self._frames = Frames()
        self._refused = False
        self._last_heard = server.clock.now
        self._session_key = Hidden(b"%08d" % server.random.randrange(10**8))
        if server.outage or not server.engine.books:
            self.closed = True
            return
        server.connections.append(self)
        self.send(outputs.Challenge(session_key=self._session_key))
        self._watch()

    def _read(self, data: bytes) -> None:
        if self.silent:
            return
        try:
            for frame in self._frames.feed(data):
                self._last_heard = self._clock.now
                self._handle(*split(frame))
                if self.closed:
                    return
        except MalformedError as error:
            # There is no telling where the next frame starts, or whom it is from.
            self._complain(error)
            self.hang_up()

    def _handle(self, header: Header, body: bytes) -> None:
        with self.answering(header.user_number):
            try:
                self._serve(header, _decode(header, body))
            except MalformedError as error:
                self._complain(error)
            except RefusedError as error:
                self.tell(error.code, error.words)
        self._server.engine.settle()

    def _complain(self, error: MalformedError) -> None:
        self._server.conduct.malformed_messages += 1
        self.tell(Refusal.OTHER, f"Unreadable: {error}")

    def _serve(self, header: Header, request: Body) -> None:
        match request:
            case ClientHeartbeat():
                pass
            case Logout():
                self.hang_up()
            case Login() | ChangePassword():
                self._identify(header, request)
            case _:
                self._check_sender(header)
                if self.clears and type(request) not in _ENQUIRIES:
                    raise RefusedError(Refusal.NO_RIGHTS, "The clearing member's logon only downloads and subscribes")
                if type(request) in post_trade.HANDLERS:
                    post_trade.serve(self._server, self, request)
                    return
                if type(request) not in _HANDLERS:
                    raise RefusedError(Refusal.NO_RIGHTS, f"The practice exchange does not serve type {request.kind}")
                mishap = self._server.order_mishaps.arrive("") if type(request) in _ORDERS else None
                if mishap is Mishap.REFUSED:
                    raise RefusedError(Refusal.OTHER, "Refused for practice")
                if mishap is not Mishap.SWALLOWED:
                    self._server.post.loses_event = mishap is Mishap.UNREPORTED
                    if not self.clears:
                        self._server.rights.check(self.dealer, request.kind)
                    _HANDLERS[type(request)](self._server, self, request)

    def _check_sender(self, header: Header) -> None:
        if not self.dealer:
            raise RefusedError(Refusal.NO_RIGHTS, "Log on first")
        admission.check_sender(header.user_code, header.user_dealer, self.dealer, self.member)
        admission.check_sender(header.member_code, header.dealer_code, self.dealer, self.member)
        if header.market_number not in (self.market, MUTUAL_MARKET):
            raise RefusedError(Refusal.OTHER, f"This connection is to market {self.market}")

    def _identify(self, header: Header, request: Login | ChangePassword) -> None:
        try:
            if isinstance(request, Login):
                self._log_on(header, request)
            else:
                self._server.users.change_password(header, request, self._session_key)
                self._refused = False
                self.tell(Notice.PASSWORD_CHANGED, "Your new password is in force")
        except RefusedError:
            self._server.conduct.failed_logons += 1
            self._refused = not self.dealer
            raise

    def _log_on(self, header: Header, logon: Login) -> None:
        server = self._server
        if self.dealer:
            raise RefusedError(Refusal.OTHER, "This connection is logged on already")
        if self._refused:
            raise RefusedError(Refusal.PASSWORD, "After a refusal, this connection can only change the password")
        user = server.users.admit(header, logon, self._session_key)
        self.member, self.dealer, self.market = user.login.member, user.login.dealer, header.market_number
        self.views_all = logon.view_all_dealer_data or self.clears
        self.deletes_orders = logon.delete_orders_on_lost_connection or server.parameters.market_maker
        for older in [each for each in server.sessions if (each.dealer, each.market) == (self.dealer, self.market)]:
            older.hang_up()
        server.sessions.append(self)
        server.conduct.logons += 1
        self.send(
            outputs.LoginReply(
                sequence_number=header.sequence_number,
                market_open_time=OPENS,
                market_close_time=server.closes,
                market_offline_time=GOES_OFFLINE,
                today=server.today,
                country_code="ZA",
                previous_business_day=server.previous_business_day,
                primary_dealer=user.login.master,
                unique_members=(outputs.UniqueMember(member_code=MEMBER, unique_member_number=MEMBER_NUMBERS[MEMBER]),),
            )
        )
        if user.days_left <= server.parameters.password_notice_days:
            self.tell(Notice.PASSWORD_EXPIRING, f"The password lasts {plural(user.days_left, 'day')} more")
        for shard in server.shards.values():
            if shard.down:
                self.tell_of(shard)

    def _release(self) -> None:
        server = self._server
        server.connections.remove(self)
        if self.dealer:
            server.sessions.remove(self)
        for order in server.engine.live_orders() if self.deletes_orders else ():
            if order.active and order.dealer == self.dealer and order.contract.is_on(self.market):
                server.engine.cancel(order)
        server.engine.settle()

    def _watch(self) -> None:
        if self.closed:
            return
        heartbeat = self._parameters.heartbeat
        patience = heartbeat * self._parameters.missed_heartbeats - self._clock.since(self._last_heard)
        if patience <= 0:
            self.hang_up()
            return
        if self.dealer and self._clock.since(self._last_sent) >= heartbeat:
            self.send(outputs.ServerHeartbeat())
        until_heartbeat = heartbeat - self._clock.since(self._last_sent)
        self._clock.after(min(patience, until_heartbeat if until_heartbeat > 0 else heartbeat), self._watch)


def _decode(header: Header, body: bytes) -> Body:
    layout = INPUTS.get(header.message_type)
    if layout is None:
        raise MalformedError(f"there is no message type {header.message_type}")
    if len(body) != layout.size():
        raise MalformedError(f"message type {layout.kind} has {layout.size()} bytes, not {len(body)}")
    return layout.decode(body)
