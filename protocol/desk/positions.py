"""Positions and profit by account and instrument, at average cost, in whole numbers throughout."""

from protocol.desk.orders import Fill
from protocol.model import origins
from protocol.model.events import Deal, OpeningPosition, PositionStated
from protocol.model.instrument import Instrument, Unit, gateway_of
from protocol.model.price import Price, divide


class Position:
    """`cost`, `realised` and `unrealised` are price times quantity: the instrument turns them into rand."""

    def __init__(self, account: str, instrument: str) -> None:
        self.account = account
        self.instrument = instrument
        self.opening: OpeningPosition | None = None
        self.stated: PositionStated | None = None
        self.trades: list[Fill | Deal] = []
        self._quantity = self._cost = self._realised = 0
        self._passed_quantity = self._passed_cost = 0
        """Deals that were passed on leave opposite pairs, by the thousand, which must not move the average."""
        self._is_stale = False

    @property
    def quantity(self) -> int:
        return self._totals[0]

    @property
    def cost(self) -> int:
        return self._totals[1]

    @property
    def realised(self) -> int:
        return self._totals[2]

    @property
    def dealt(self) -> int:
        """The quantity that today's trades add up to."""
        return sum(trade.signed for trade in self.trades) + self._passed_quantity

    @property
    def average(self) -> Price | None:
        return divide(self.cost * (1 if self.quantity > 0 else -1), abs(self.quantity)) if self.quantity else None

    def unrealised(self, mark: Price | None) -> int | None:
        if not self.quantity:
            return 0
        return None if mark is None else mark * self.quantity - self.cost

    def brought_in(self, instrument: Instrument) -> int:
        """The profit that an opening position already had at the last close, which is not today's."""
        close = instrument.settlement if instrument.unit is Unit.VOLATILITY else instrument.previous_close
        if self.opening is None or close is None:
            return 0
        return (close - self.opening.average) * self.opening.quantity

    @property
    def difference(self) -> int:
        """How much of the quantity the exchange states and no deal explains."""
        return self.stated.difference if self.stated else 0

    def add(self, trade: Fill | Deal) -> None:
        self.trades.append(trade)
        if self._passed_quantity:
            # Half a pair is counted last, so that a replay gives the same average.
            self.rebuild()
        else:
            self._trade(trade.signed, trade.paid)

    def book(self, deal: Deal) -> None:
        if deal.origin in origins.PASSED_ON:
            self._pass_on(deal.signed, deal.price)
        elif deal.quantity:
            self.add(deal)

    def strike_out(self, deal: Deal) -> None:
        if deal.origin in origins.PASSED_ON:
            self._pass_on(-deal.signed, deal.price)
        elif deal.quantity:
            self.trades.remove(deal)
            self.rebuild()

    def rebuild(self) -> None:
        """An earlier trade has changed, and with it the average at which every later one closed."""
        self._is_stale = True

    @property
    def _totals(self) -> tuple[int, int, int]:
        if self._is_stale:
            self._add_up()
        return self._quantity, self._cost, self._realised

    def _pass_on(self, quantity: int, price: Price) -> None:
        self._passed_quantity += quantity
        self._passed_cost += quantity * price
        self.rebuild()

    def _add_up(self) -> None:
        self._quantity = self._cost = self._realised = 0
        self._is_stale = False
        if self.stated:
            self._trade(self.stated.opening + self.stated.difference, self.stated.price)
        elif self.opening:
            self._trade(self.opening.quantity, self.opening.average)
        for trade in self.trades:
            self._trade(trade.signed, trade.paid)
        quantity, cost = self._passed_quantity, self._passed_cost
        price = cost // quantity if quantity else 0
        self._trade(quantity, price)
        self._realised -= cost - quantity * price

    def _trade(self, quantity: int, price: Price) -> None:
        if quantity * self._quantity < 0:
            closed = -self._quantity if abs(quantity) >= abs(self._quantity) else quantity
            released = divide(self._cost * abs(closed), abs(self._quantity))
            self._realised -= closed * price + released
            self._cost -= released
            self._quantity += closed
            quantity -= closed
        self._quantity += quantity
        self._cost += quantity * price


class Positions(dict[tuple[str, str], Position]):
    """By account and instrument."""

    def __init__(self) -> None:
        super().__init__()
        self.source = ""
        """The file that gave opening positions where the exchange does not. With none, they are today's alone."""
        self.deals: dict[tuple[str, str], Deal] = {}
        """By gateway and id."""

    def book(self, deal: Deal) -> None:
        key = (gateway_of(deal.instrument), deal.id)
        if earlier := self.deals.get(key):
            self.of(earlier.account, earlier.instrument).strike_out(earlier)
        self.deals[key] = deal
        self.of(deal.account, deal.instrument).book(deal)

    def state(self, stated: PositionStated) -> None:
        position = self.of(stated.account, stated.instrument)
        position.stated = stated
        position.rebuild()

    def of(self, account: str, instrument: str) -> Position:
        position = self.get((account, instrument))
        if position is None:
            position = self[account, instrument] = Position(account, instrument)
        return position

    def open(self, source: str, openings: tuple[OpeningPosition, ...]) -> None:
        self.source = source
        dealt_in = {(deal.account, deal.instrument) for deal in self.deals.values()}
        for key, position in list(self.items()):
            position.opening = None
            if not position.trades and not position.stated and key not in dealt_in:
                del self[key]
        for opening in openings:
            self.of(opening.account, opening.instrument).opening = opening
        for position in self.values():
            position.rebuild()
