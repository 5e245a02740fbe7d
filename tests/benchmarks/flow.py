"""Seeded order flow, as MITCH: 49% adds, 46% deletes and 5% executions, eight messages to a packet."""

from itertools import accumulate
from random import Random
from struct import Struct

from protocol.mitch import messages as m
from protocol.mitch.framing import pack_unit
from protocol.model.price import SCALE
from protocol.venue.listings import SHARES

IN_A_PACKET = 8
_ADD, _DELETE, _EXECUTE = Struct("<HB4xQBII2xqx"), Struct("<HB4xQ"), Struct("<HB4xQIQ24x")
_FIRST_ID = 61_512_470_000_000_000


def listing(rank):
    """An id, a symbol and a price in cents. The busiest are the practice exchange's, so its gateway takes orders."""
    if rank < len(SHARES):
        return SHARES[rank].id, SHARES[rank].symbol, SHARES[rank].opens_at // SCALE
    return 10_000 + rank, f"S{rank}", 1000 + rank % 9000


def opening(instruments):
    """The messages that list and open every instrument."""
    for id, symbol, cents in map(listing, range(instruments)):
        yield m.SymbolDirectory(
            instrument_id=id, symbol=symbol, segment="ZA01", previous_close_price=cents * SCALE
        ).encode()
        yield m.SymbolStatus(instrument_id=id, trading_status="T").encode()


class Flow:
    """As in a real market, a few shares are busiest, and so are the prices near the touch and the newest orders."""

    def __init__(self, instruments, seed=1, ticks=5, most=10**9):
        """`ticks` is how far from the middle an order stands, on average. No more than `most` orders rest."""
        self.random, self.ticks, self.most = Random(seed), ticks, most
        self.listings = [listing(rank) for rank in range(instruments)]
        self.weights = list(accumulate(1 / rank for rank in range(1, instruments + 1)))
        self.resting = []
        self.id = _FIRST_ID

    def adds(self, count):
        return [self._add(each) for each in self._instruments(count)]

    def mixed(self, count):
        random, resting, messages = self.random, self.resting, []
        for instrument in self._instruments(count):
            chance = random.random()
            if (chance < 0.49 and len(resting) < self.most) or not resting:
                messages.append(self._add(instrument))
                continue
            # One in ten is for an order of any age.
            age = random.randrange(len(resting)) if random.random() < 0.1 else int(random.expovariate(0.005))
            index = -1 - age % len(resting)
            order, quantity = resting[index]
            taken = quantity if chance < 0.95 else min(quantity, 100 * random.randint(1, 4))
            self.id += 1
            messages.append(
                _DELETE.pack(15, 0x44, order) if chance < 0.95 else _EXECUTE.pack(51, 0x45, order, taken, self.id)
            )
            resting[index] = (order, quantity - taken)
            if taken == quantity:
                resting[index] = resting[-1]
                resting.pop()
        return messages

    def drift(self, ticks):
        self.listings = [(id, symbol, cents + ticks) for id, symbol, cents in self.listings]

    def emptying(self):
        resting, self.resting = self.resting, []
        return [_DELETE.pack(15, 0x44, order) for order, _ in resting]

    def _instruments(self, count):
        return self.random.choices(self.listings, cum_weights=self.weights, k=count)

    def _add(self, instrument):
        (id, _, cents), random = instrument, self.random
        side, away, quantity = (
            random.choice(b"BS"),
            1 + int(random.expovariate(1 / self.ticks)),
            100 * random.randint(1, 9),
        )
        self.id += random.randint(1, 3)
        self.resting.append((self.id, quantity))
        return _ADD.pack(35, 0x41, self.id, side, quantity, id, (cents + (away if side == 0x53 else -away)) * SCALE)


def packets(messages, first=1):
    starts = range(0, len(messages), IN_A_PACKET)
    return [pack_unit(messages[at : at + IN_A_PACKET], "1", first + at) for at in starts]
