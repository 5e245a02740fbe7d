"""The sending half of one NUTRON connection: who is on it, what it has asked to hear, and its headers (4.5, 4.7)."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from msgspec.structs import replace

from protocol.nutron import outputs
from protocol.nutron.body import Body
from protocol.nutron.framing import Header, frame
from protocol.nutron.inputs.requests import CloseOutSubscription
from protocol.venue.clock import Clock
from protocol.venue.connection import Connection
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.deal import Tradable
from protocol.venue.nutron.parameters import CLEARING_MEMBER, MUTUAL_MARKET, NutronParameters
from protocol.venue.nutron.refusals import Notice, Refusal
from protocol.venue.nutron.shard import Shard

_FAILED, _RECOVERED = 1, 2


class Session(Connection):
    def __init__(self, clock: Clock, parameters: NutronParameters) -> None:
        super().__init__(clock)
        self.member = self.dealer = ""
        """Blank until the logon is accepted."""
        self.market = 0
        self.views_all = False
        self.deletes_orders = False
        self.subscriptions: set[Contract] = set()
        self.spot_products: set[str] = set()
        """Those whose spot contracts it is subscribed to as they are listed."""
        self.close_out = CloseOutSubscription()
        self.further_sets: dict[tuple[int, int], int] = {}
        """The last row sent, by message type and data set, wherever a further set waits to be asked for."""
        self.user_number = 0
        """That of the message being answered, and otherwise 0."""
        self.silent = False
        self._parameters = parameters
        self._sequence = count(1)
        self._last_sent = clock.now

    @property
    def clears(self) -> bool:
        return self.member == CLEARING_MEMBER

    def may_see(self, dealer: str, contract: Tradable) -> bool:
        return (self.views_all or dealer == self.dealer) and contract.is_on(self.market)

    def hears_of(self, shard: Shard) -> bool:
        return self.market in shard.markets or MUTUAL_MARKET in shard.markets

    @contextmanager
    def answering(self, user_number: int) -> Iterator[None]:
        before, self.user_number = self.user_number, user_number
        try:
            yield
        finally:
            self.user_number = before

    def header(self, market: int = 0) -> Header:
        """The next one. Without a market, it has the connection's own."""
        return Header(
            sequence_number=next(self._sequence),
            user_code=self.member,
            user_dealer=self.dealer,
            user_number=self.user_number,
            market_number=market or self.market,
            time=self._clock.now.time(),
            member_code=self.member,
            dealer_code=self.dealer,
        )

    def write(self, data: bytes) -> None:
        if not self.closed and not self.silent:
            self._output.append(data)
        self._last_sent = self._clock.now

    def send(self, body: Body, market: int = 0) -> None:
        self.write(frame(self.header(market), body))

    def send_pieces(
        self, sub_header: outputs.DataPiece | outputs.DisplayUpdate, packed: bytes, market: int = 0
    ) -> None:
        size = self._parameters.piece_size
        for at in range(0, len(packed), size):
            self.send(replace(sub_header, last_piece=at + size >= len(packed), data=packed[at : at + size]), market)

    def tell(self, code: Refusal | Notice, words: str) -> None:
        self.send(outputs.Notice(number=int(code), is_error=isinstance(code, Refusal), text=words))

    def tell_of(self, shard: Shard) -> None:
        """That it has failed, or that it has recovered (8.9.1)."""
        if self.hears_of(shard):
            state = _FAILED if shard.down else _RECOVERED
            market = self.market if self.market in shard.markets else MUTUAL_MARKET
            with self.answering(0):
                self.send(
                    outputs.FailureNotice(identifier=state, market_number=market, market_shard_number=shard.number)
                )
