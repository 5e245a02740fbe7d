"""The desk's limits, and which of them applies to an instrument."""

from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import asdict

from protocol.model.instrument import Instrument
from protocol.model.price import SCALE, Amount, decimal


class Limits(Struct, frozen=True, kw_only=True):
    """The limits that one section of the settings sets. Amounts and the percentage are times `SCALE`."""

    max_order_value: Amount | None = None
    max_order_quantity: int | None = None
    max_orders_a_minute: int | None = None
    price_band_percent: int | None = None
    price_band_ticks: int | None = None
    max_position: int | None = None
    max_daily_loss: Amount | None = None
    max_basket_value: Amount | None = None


SCALED = ("max_order_value", "price_band_percent", "max_daily_loss", "max_basket_value")

DEFAULTS = Limits(
    max_order_value=10_000_000 * SCALE,
    max_order_quantity=1_000_000,
    max_orders_a_minute=600,
    price_band_percent=10 * SCALE,
    price_band_ticks=500,
    max_basket_value=100_000_000 * SCALE,
)


class Scope(NamedTuple):
    """The whole desk, one gateway, or one instrument."""

    gateway: str = ""
    symbol: str = ""

    def holds(self, instrument: Instrument) -> bool:
        if self.symbol:
            return self.symbol.upper() in (instrument.symbol.upper(), instrument.isin, instrument.underlying)
        return self.gateway in ("", instrument.gateway)

    @property
    def breadth(self) -> tuple[bool, ...]:
        """A contract, whose symbol has a space in it, is narrower than its product."""
        return " " not in self.symbol, not self.symbol, not self.gateway

    @property
    def section(self) -> str:
        if self.symbol:
            return f'limits.instruments."{self.symbol}"' if " " in self.symbol else f"limits.instruments.{self.symbol}"
        return f"limits.gateways.{self.gateway}" if self.gateway else "limits"


class Limit(NamedTuple):
    name: str
    value: int
    scope: Scope

    @property
    def setting(self) -> str:
        return f"{self.name} in [{self.scope.section}]"


class LimitBook:
    def __init__(self, scopes: dict[Scope, Limits] | None = None) -> None:
        scopes = dict(scopes or {})
        chosen = {name: value for name, value in asdict(scopes.get(Scope(), Limits())).items() if value is not None}
        scopes[Scope()] = Limits(**asdict(DEFAULTS) | chosen)
        self._scopes = sorted(scopes.items(), key=lambda item: item[0].breadth)
        self._by_name: dict[str, list[Limit]] = {name: [] for name in Limits.__struct_fields__}
        for limit in reversed(self.all()):
            self._by_name[limit.name].append(limit)

    def has(self, name: str) -> bool:
        return bool(self._by_name[name])

    def every(self, name: str, instrument: Instrument) -> list[Limit]:
        """Each limit of this name that covers an instrument, the narrowest first."""
        return [limit for limit in self._by_name[name] if limit.scope.holds(instrument)]

    def narrowest(self, name: str, instrument: Instrument) -> Limit | None:
        for limit in self._by_name[name]:
            if limit.scope.holds(instrument):
                return limit
        return None

    def all(self) -> list[Limit]:
        """The widest scope first."""
        pairs = ((scope, asdict(limits)) for scope, limits in reversed(self._scopes))
        return [Limit(name, value, scope) for scope, each in pairs for name, value in each.items() if value is not None]

    @property
    def symbols(self) -> list[str]:
        return [scope.symbol for scope, _ in self._scopes if scope.symbol]

    def in_force(self) -> dict[str, str]:
        return {
            f"{scope.section}.{name}": decimal(value) if name in SCALED else str(value)
            for name, value, scope in self.all()
        }
