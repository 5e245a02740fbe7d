"""Reads what the workstation writes to the gateway, and holds it against what the dealer typed."""

from protocol.native import codes, enhanced, fields, rfq
from protocol.native.framing import Frames, kind_of

_ID_FIELDS = {
    enhanced.NewOrder: "client_order_id",
    enhanced.Quote: "client_order_id",
    enhanced.OrderCancelReplaceRequest: "client_order_id",
    rfq.QuoteRequest: "quote_req_id",
    rfq.RfqQuote: "quote_msg_id",
    rfq.QuoteResponse: "quote_msg_id",
}
_READ = {each.kind: each for each in _ID_FIELDS}


class Witness:
    def __init__(self, world):
        self.complaints = []
        self._meant = {}
        """By client id, what the fields of each new order, quote and acceptance must be."""
        self._world = world
        self._sent = {}
        self._ends = {}
        """By a quote's id and price, the latest time at which the exchange would have traded it."""

    def expect(self, client_id, fields):
        """It has gone already, unless it waits for the throttle."""
        self._meant[client_id] = fields
        if client_id in self._sent:
            self._compare(client_id)

    def note_quotes(self):
        for enquiry in self._world.venue.rfqs.truth.rfqs():
            for quote in enquiry.quotes.values():
                end = min(fields.read_time(quote.message.valid_until_time), enquiry.expires)
                for key in ((id, quote.price(side)) for side, id in quote.ids.items()):
                    self._ends[key] = max(end, self._ends.get(key, end))

    def hear(self, data):
        for frame in Frames().feed(data):
            if layout := _READ.get(kind_of(frame)):
                self._check(layout.decode(frame))

    def _check(self, message):
        if isinstance(message, rfq.QuoteResponse):
            if message.quote_resp_type != codes.QuoteRespType.HIT_LIFT:
                return
            end = self._ends.get((message.bid_id or message.offer_id, message.cover_price))
            if end and end <= self._world.clock.now():
                self.complaints.append(f"{message} accepts a quote that has expired")
        client_id = getattr(message, _ID_FIELDS[type(message)])
        if client_id in self._sent:
            self.complaints.append(f"{message} was sent twice")
        self._sent[client_id] = message
        if self._world.desk.killed:
            self.complaints.append(f"{message} was sent after a kill")
        if client_id not in self._world.journal.saved_requests:
            self.complaints.append(f"{message} was sent before the journal had it")
        self._compare(client_id)

    def _compare(self, client_id):
        message, meant = self._sent[client_id], self._meant.get(client_id, {})
        if any(getattr(message, field) != value for field, value in meant.items()):
            self.complaints.append(f"{message} was sent, and the dealer meant {meant}")
