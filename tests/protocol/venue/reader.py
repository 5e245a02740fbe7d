"""The plainest reader of the feed that could work: one dictionary of orders, oldest first."""

from protocol.mitch import messages
from protocol.venue.truth import QueuedOrder
from tests.protocol.venue.floor import decoded, sequence_of


class Reader:
    def __init__(self):
        self.next_sequence = 1
        self.orders = {}

    def read(self, packets):
        for packet in packets:
            if sequence_of(packet) == 1:
                self.next_sequence = 1
            assert sequence_of(packet) == self.next_sequence
            for message in decoded(packet):
                self.apply(message)
                self.next_sequence += 1

    def apply(self, message):
        orders = self.orders
        match message:
            case messages.AddOrder(order_id=id):
                assert id not in orders
                orders[id] = [message.instrument_id, message.side, message.price, message.quantity]
            case messages.OrderDeleted(order_id=id):
                del orders[id]
            case messages.OrderModified(order_id=id):
                orders[id][2:] = message.new_price, message.new_quantity
                if not message.flags & messages.PRIORITY_RETAINED:
                    orders[id] = orders.pop(id)
            case messages.OrderExecuted(order_id=id):
                self._leave(id, orders[id][3] - message.executed_quantity)
            case messages.OrderExecutedWithPrice(order_id=id):
                self._leave(id, message.display_quantity)
            case messages.OrderBookClear(instrument_id=cleared):
                self.orders = {id: order for id, order in orders.items() if order[0] != cleared}

    def agrees_with(self, book):
        return (self._queue(book.instrument_id, "B"), self._queue(book.instrument_id, "S")) == (book.bids, book.offers)

    def _leave(self, id, quantity):
        self.orders[id][3] = quantity
        if not quantity:
            del self.orders[id]

    def _queue(self, instrument_id, side):
        queue = [
            QueuedOrder(id, price or None, quantity)
            for id, (*place, price, quantity) in self.orders.items()
            if place == [instrument_id, side]
        ]
        sign = -1 if side == "B" else 1
        return tuple(sorted(queue, key=lambda order: (order.price is not None, sign * (order.price or 0))))
