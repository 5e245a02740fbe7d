"""Deals that are there to practise on, with no order behind them."""

from datetime import timedelta
from itertools import count

from protocol.model.price import Price, from_decimal
from protocol.model.terms import Capacity, Side
from protocol.venue.nutron.cfd import Cfd
from protocol.venue.nutron.deal import Deal, Origin, Tradable
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.post_trade.counterparty import Counterparty
from protocol.venue.nutron.service import Server

_DEALS = (
    ("WMAZ", Side.BUY, 100, "-2.00", Capacity.AGENCY),
    ("WMAZ", Side.BUY, 40, "-1.40", Capacity.AGENCY),
    ("WMAZ", Side.BUY, 25, "0.60", Capacity.AGENCY),
    ("YMAZ", Side.SELL, 30, "1.20", Capacity.AGENCY),
    ("SOYA", Side.SELL, 15, "3.00", Capacity.AGENCY),
    ("WEAT", Side.BUY, 20, "-0.40", Capacity.PRINCIPAL),
)
"""In each product's nearest future, so far from its opening price."""
_CFD_LIFE, _CFD_SPREAD = timedelta(weeks=26), from_decimal("1.5")
_CALLS = 10
_ASSIGNED = 10


class Stock:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._dealer = server.parameters.logins[0].dealer
        self._stocked = count(1)

    def lay_in(self, counterparty: Counterparty, *, quiet: bool) -> None:
        """Whatever is not listed is left out."""
        server = self._server
        for product, side, quantity, away, capacity in _DEALS:
            if book := server.find(product):
                at = book.contract.listing.opens_at + from_decimal(away)
                self.deal(book.contract, side, quantity, at, MEMBER, capacity)
        if book := server.find("WMAZ"):
            future, at = book.contract, book.contract.listing.opens_at
            options = (each.contract for each in server.engine.books.values() if each.contract.is_option)
            calls = [option for option in options if option.near is future and not option.listing.put]
            if call := min(calls, key=lambda option: abs((option.listing.strike or 0) - at), default=None):
                server.engine.ledger.position(self._dealer, MEMBER, call).opening = _CALLS
            counterparty.assign(future, Side.BUY, _ASSIGNED, at, lapses=not quiet)

    def cfd(self, share: str) -> Cfd:
        expiry = self._server.today + _CFD_LIFE
        return Cfd(name=share, expiry=expiry, base_rate="SABOR", spread=_CFD_SPREAD, shard=self._server.cfd_shard)

    def deal(
        self, contract: Tradable, side: Side, quantity: int, price: Price, account: str, capacity: Capacity
    ) -> Deal:
        deal = Deal(
            dealer=self._dealer,
            principal=account,
            contract=contract,
            side=side,
            quantity=quantity,
            price=price,
            capacity=capacity,
            origin=Origin.REPORTED if isinstance(contract, Cfd) else Origin.ON_SCREEN,
            time=self._server.clock.now,
            reference=f"STOCK{next(self._stocked) % 10_000:04d}",
        )
        return self._server.engine.ledger.insert(deal)
