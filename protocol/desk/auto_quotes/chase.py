"""The stops that are owed. One does no harm if it comes twice, so it is sent until the exchange is seen to take it."""

from collections.abc import Callable, Iterator

from protocol.desk.desk import Desk
from protocol.model.auto_quote import StopAutoQuote
from protocol.model.instrument import gateway_of

_RETRY = 5.0


class AutoQuoteChase:
    def __init__(self, desk: Desk, next_id: Callable[[str], str]) -> None:
        self._desk = desk
        self._next_id = next_id
        self._sent_at: dict[str, float] = {}

    def stop(self, key: str, now: float) -> StopAutoQuote:
        """Also for one that this desk does not know of."""
        gateway, running = gateway_of(key), self._desk.auto_quotes.running.get(key)
        account = running.start.account if running else self._desk.defaults(gateway).account
        self._sent_at[key] = now
        return StopAutoQuote(client_id=self._next_id(gateway), gateway=gateway, instrument=key, account=account)

    def try_again_now(self) -> None:
        self._sent_at.clear()

    def stops(self, now: float) -> Iterator[StopAutoQuote]:
        for key, quote in list(self._desk.auto_quotes.running.items()):
            if quote.must_stop and not quote.stop_id and now - self._sent_at.get(key, float("-inf")) >= _RETRY:
                yield self.stop(key, now)
