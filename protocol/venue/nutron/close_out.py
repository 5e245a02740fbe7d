"""A futures close-out: an index and some of its shares, priced minute by minute (11)."""

from protocol.model.price import Price, divide, price, rounded
from protocol.nutron.outputs import ConstituentPrice, IndexPrice
from protocol.venue.nutron.service import Server

_INDEX = "J200"
_OPENING_VALUES = {_INDEX: price(88_310), "NPN": price(3512), "AGL": price(610), "SOL": price(118)}
_LARGEST_MOVE = 5
"""In a minute, in basis points."""


class CloseOut:
    def __init__(self, server: Server, minutes: int) -> None:
        self._server = server
        self._minutes = minutes
        self._values: dict[str, list[Price]] = {code: [] for code in _OPENING_VALUES}

    def publish(self) -> None:
        server, now = self._server, self._server.clock.now.time()
        for code, values in self._values.items():
            last = values[-1] if values else _OPENING_VALUES[code]
            value = rounded(last + last * server.random.randint(-_LARGEST_MOVE, _LARGEST_MOVE) // 10_000, 2)
            values.append(value)
            average = rounded(divide(sum(values), len(values)), 2)
            for session in server.sessions:
                if code == _INDEX and session.close_out.index_prices:
                    session.send(IndexPrice(index_code=code, time_interval=now, value=value, rolling_average=average))
                elif code != _INDEX and session.close_out.constituent_prices:
                    session.send(
                        ConstituentPrice(alpha_code=code, time_interval=now, value=value, rolling_average=average)
                    )
        if len(self._values[_INDEX]) < self._minutes:
            server.clock.after(server.parameters.close_out_interval, self.publish)
