"""A market of very many instruments: what its recovery channel answers, and what its live feed says meanwhile."""

from collections import defaultdict
from random import Random

from protocol.mitch import admin
from protocol.mitch import messages as m
from protocol.mitch.admin import SnapshotType
from protocol.mitch.framing import pack_unit
from protocol.model.price import price

FIRST_ID = 100_000
JOINED_AT = 1001
"""The number of the first live message. Snapshots are true as of various numbers from the one before it."""

_PACKET = 1400
_MONTHS = ("20270315", "20270614", "20270913", "20271213")
_SEGMENTS = 4


def shares(count):
    for n in range(count):
        letters = "".join(chr(65 + n // 26**place % 26) for place in range(4))
        yield {"symbol": letters, "tidm": f"{letters} LTD", "isin": f"ZAE9{n:08d}"}


def contracts(count):
    """Half of them are one family. Each family has four futures, and calls and puts on them."""
    for family, size in enumerate([count // 2, *[count // 100] * 50]):
        code = f"U{family:02d}"
        for n in range(size):
            month, right = _MONTHS[n % 4], "" if n < 4 else "CP"[n // 4 % 2]
            yield {
                "symbol": f"{code}-{month}-{n}",
                "isin": f"ZAD{family:03d}{n:06d}",
                "underlying": code,
                "expiration_date": month,
                "option_type": right,
                "strike_price": price(1 + n // 8) if right else 0,
                "leg_1_symbol": "",
                "leg_2_symbol": "",
                "contract_multiplier": price(100),
                "settlement_method": "C",
                "instrument_sub_category": "Option" if right else "Future",
            }


def units(messages, packet=_PACKET):
    """Encoded messages, in as few units as hold them."""
    most = min(packet // max(map(len, messages), default=1), 255)
    return b"".join(pack_unit(messages[at : at + most], "1") for at in range(0, len(messages), most))


def figures(instrument, volume):
    prices = dict.fromkeys(["high_price", "low_price", "vwap", "turnover", "open_interest"], price(100))
    rest = {"number_of_trades": 3, "notional_exposure": 0, "notional_delta_exposure": 0}
    return m.ExtendedStatistics(instrument_id=instrument, volume=volume, **prices | rest)


class WideMarket:
    def __init__(self, listings, orders, trades, trading="T"):
        """A tenth of the orders and of the trades are in the first book, and the rest are spread at random."""
        entries = [
            m.SymbolDirectory(
                instrument_id=FIRST_ID + n, segment=f"ZW{n % _SEGMENTS:02d}", previous_close_price=price(100), **each
            )
            for n, each in enumerate(listings)
        ]
        self.ids = [entry.instrument_id for entry in entries]
        self._random = Random(1)
        self._answers = defaultdict(list)
        self.orders, self.trades = self._spread(orders, self._order), self._spread(trades, self._trade)
        whole = units([admin.SnapshotComplete(sequence_number=JOINED_AT - 1).encode()])
        self._answers[SnapshotType.INSTRUMENT, ""] = [units([entry.encode() for entry in entries]), whole]
        self._answers[SnapshotType.NEWS, ""] = [whole]
        for n, entry in enumerate(entries):
            id, true_at = entry.instrument_id, JOINED_AT - 1 + 8 * (n // 16)
            end = admin.SnapshotComplete(sequence_number=true_at, instrument_id=id, sub_book=1, trading_status=trading)
            for kind, part in (
                (SnapshotType.ORDER_BOOK, self.orders[id]),
                (SnapshotType.TRADES, self.trades[id]),
                (SnapshotType.STATISTICS, [figures(id, 30).encode()]),
            ):
                self._answers[kind, entry.segment] += [units(part), units([end.encode()])]
        for (_, segment), answer in self._answers.items():
            answer += [units([admin.SnapshotComplete(segment=segment).encode()])] * bool(segment)

    def answer(self, request):
        """To a message on the recovery channel."""
        if isinstance(request, admin.LoginRequest):
            return units([admin.LoginResponse(status=admin.ACCEPTED).encode()])
        parts = self._answers.get((request.snapshot_type, request.segment), [])
        response = admin.SnapshotResponse(status=admin.ACCEPTED if parts else "U", snapshot_type=request.snapshot_type)
        return b"".join([units([response.encode()]), *parts])

    def traffic(self, count):
        """Runs of eight messages. Each leaves the books as they were, so a snapshot is true between any two."""
        for run in range(count):
            ids = range(10**9 + 4 * run, 10**9 + 4 * run + 4)
            adds = [self._order(id, self._random.choice(self.ids)) for id in ids]
            messages = [*adds, *(m.OrderDeleted(order_id=id) for id in ids)]
            if run % 8 == 0:
                messages[3], messages[7] = figures(adds[3].instrument_id, 30), m.Time(seconds=40_000)
            yield [message.encode() for message in messages]

    def _spread(self, count, make):
        spread = {id: [] for id in self.ids}
        for n in range(1, count + 1):
            id = self._random.choice(self.ids) if n % 10 else FIRST_ID
            spread[id].append(make(n, id).encode())
        return spread

    def _order(self, id, instrument):
        away = self._random.choice((-1, 1)) * self._random.randint(1, 20)
        side = "B" if away < 0 else "S"
        return m.AddOrder(order_id=id, side=side, quantity=10, instrument_id=instrument, price=price(100 + away))

    def _trade(self, id, instrument):
        time = f"10:{id // 6000 % 60:02d}:{id // 100 % 60:02d}"
        at = price(100 + id % 7)
        return m.RecoveryTrade(executed_quantity=10, instrument_id=instrument, price=at, trade_id=id, trade_time=time)
