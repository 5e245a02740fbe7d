"""Spot orders and fills, recast as the futures rows that they mirror, so that one reconciliation serves both."""

from typing import Any

from protocol.model.basis import Basis
from protocol.model.text import printable
from protocol.nutron.body import Body
from protocol.nutron.datasets.spot import ActiveSpotOrder, CompletedSpotOrder
from protocol.nutron.datasets.trading import ActiveOrder, CompletedOrder

SPOT_TABLES = (ActiveSpotOrder.kind, CompletedSpotOrder.kind)

_SHARED = ("sequence_number", "member", "dealer", "principal", "buy_or_sell", "state", "quantity", "user_reference")


class RestingSpot(ActiveOrder):
    """Never on the wire. It keeps what a futures row has no room for."""

    certificate: int = 0
    deliver_today: bool = False


class CompletedSpot(CompletedOrder):
    certificate: int = 0


def basis_in(row: Any) -> Basis:
    """Every spot layout has these four fields."""
    parts = row.instrument_name, row.location_code, row.grade_code, row.country_of_origin
    return Basis(*(printable(part).strip().upper() for part in parts))


def recast(row: Body) -> Body:
    """Any other row is given back as it is."""
    if not isinstance(row, ActiveSpotOrder | CompletedSpotOrder):
        return row
    shared = {name: getattr(row, name) for name in _SHARED}
    shared |= {"contract": basis_in(row).code, "certificate": row.silo_receipt_number * (row.buy_or_sell == "S")}
    if isinstance(row, ActiveSpotOrder):
        return RestingSpot(**shared, rate=row.premium, deliver_today=row.must_deliver_today)
    return CompletedSpot(
        **shared, trade_date=row.trade_date, trade_time=row.trade_time, dealt_price=row.dealt_premium, origin=row.origin
    )
