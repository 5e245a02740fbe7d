"""What can be traded and on what terms, put together from data sets 1 to 4 and 16 (9.3 to 9.8)."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from protocol.layout import MalformedError
from protocol.model.basis import basis_of, is_spot
from protocol.model.instrument import Instrument, Kind, Unit, instrument_key
from protocol.model.margin import Requirement
from protocol.model.price import SCALE, Price, decimal
from protocol.model.terms import OrderType, TimeInForce
from protocol.model.text import printable
from protocol.nutron import contracts
from protocol.nutron.body import Body
from protocol.nutron.codes import GRAIN_MARKET
from protocol.nutron.datasets import listings as sets
from protocol.nutron.datasets.market import MarkToMarket
from protocol.nutron.datasets.spot import SpotContract
from protocol.nutron.spot_rows import basis_in

DATA_SETS = (sets.Instrument.kind, sets.ContractDate.kind, sets.Strike.kind, MarkToMarket.kind, sets.MarketDisplay.kind)

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_SINGLE_STOCK = 1
_INDEX_TYPES = (2, 22, 40)
_FINEST_TICK = SCALE // 100
_ALWAYS = (TimeInForce.DAY, TimeInForce.IOC, TimeInForce.FOK, TimeInForce.GTT)


class Listing(NamedTuple):
    instrument: Instrument
    shard: int
    is_ours: bool
    """False for a contract of the mutual market that another gateway answers for."""
    open: Price | None
    volatility: Price | None
    name: str
    """The exchange's, which for a spot market is not its code."""
    requirement: Requirement | None = None
    """Of a future."""


class Listings:
    def __init__(self, gateway: str, markets: Collection[int], today: date) -> None:
        self.gateway = gateway
        self.markets = markets
        self.today = today
        self._products: dict[int, sets.Instrument] = {}
        self._by_code: dict[str, sets.Instrument] = {}
        self._dates: dict[int, sets.ContractDate] = {}
        self._strikes: dict[int, sets.Strike] = {}
        self._closes: dict[tuple[int, int], MarkToMarket] = {}
        self._displays: dict[str, sets.MarketDisplay] = {}
        self._spots: dict[str, SpotContract] = {}
        self.spot_names: dict[str, str] = {}
        """By code."""
        self._futures: dict[int, str] = {}
        self._options: dict[tuple[int, int], str] = {}
        self._sizes: dict[int, int] = {}
        self._expiries_in: Counter[tuple[int, int, int]] = Counter()
        self._changed: dict[str, None] = {}

    def put(self, rows: Iterable[Body]) -> None:
        terms_changed = False
        for row in rows:
            terms_changed |= isinstance(row, sets.Instrument | sets.ContractDate | MarkToMarket)
            match row:
                case sets.Instrument():
                    self._products[row.instrument_sequence] = self._by_code[row.instrument_name.strip()] = row
                case sets.ContractDate(expiry_date=date() as expiry):
                    if row.date_sequence not in self._dates:
                        self._expiries_in[row.instrument_sequence, expiry.year, expiry.month] += 1
                    self._dates[row.date_sequence] = row
                case sets.Strike():
                    self._strikes[row.strike_sequence] = row
                case MarkToMarket() if row.date != self.today:
                    self._closes[row.date_sequence, row.strike_sequence] = row
                case SpotContract() if printable(row.contract) == row.contract and self._spots.get(row.contract) != row:
                    self._spots[row.contract], self._changed[row.contract] = row, None
                    self.spot_names[basis_in(row).code] = row.contract
                case sets.MarketDisplay():
                    self._displays[row.contract], self._changed[row.contract] = row, None
                    if row.strike_sequence:
                        self._options[row.date_sequence, row.strike_sequence] = row.contract
                    elif not row.second_date_sequence:
                        self._futures[row.date_sequence] = row.contract
        if terms_changed:
            self._sizes.clear()
            self._changed = dict.fromkeys((*self._displays, *self._spots))

    @property
    def has_changes(self) -> bool:
        return bool(self._changed)

    def changes(self, most: int) -> Iterator[Listing]:
        """Contracts that are new or may have changed. One that the data sets do not describe is left out."""
        for name in [name for name, _ in zip(self._changed, range(most), strict=False)]:
            del self._changed[name]
            if listing := self._spot(self._spots[name]) if name in self._spots else self._listing(self._displays[name]):
                yield listing

    def is_ours(self, contract: str) -> bool:
        product = self._product_of(contract)
        return product is None or product.market_number in self.markets

    @property
    def has_single_stocks(self) -> bool:
        return any(row.instrument_type_number == _SINGLE_STOCK for row in self._products.values())

    @property
    def products(self) -> dict[int, str]:
        """Codes, by sequence number."""
        return {row.instrument_sequence: printable(code) for code, row in self._by_code.items()}

    @property
    def physical_products(self) -> dict[str, int]:
        """Those that have a spot market, each with its shard."""
        physical = {code: row for code, row in self._by_code.items() if _unit(row) is Unit.RAND_A_TON}
        return {code: row.market_shard_number for code, row in physical.items() if self._front(row)}

    def code_of(self, contract: str) -> str:
        return basis_in(self._spots[contract]).code if contract in self._spots else contract

    def future(self, date_sequence: int) -> str:
        return instrument_key(self.gateway, self._futures.get(date_sequence, f"#{date_sequence}"))

    def outright(self, date_sequence: int, strike_sequence: int) -> str | None:
        """The key of a future or an option, if it is listed."""
        name = (
            self._options.get((date_sequence, strike_sequence)) if strike_sequence else self._futures.get(date_sequence)
        )
        return instrument_key(self.gateway, name) if name else None

    def contract_size(self, instrument_sequence: int) -> int:
        if instrument_sequence not in self._sizes:
            front = self._front(self._products[instrument_sequence]) if instrument_sequence in self._products else None
            self._sizes[instrument_sequence] = int(self._dates[front.date_sequence].nominal) if front else 0
        return self._sizes[instrument_sequence]

    def shard_of(self, contract: str) -> int | None:
        product = self._product_of(contract)
        return product.market_shard_number if product else None

    def _product_of(self, contract: str) -> sets.Instrument | None:
        if display := self._displays.get(contract):
            return self._products.get(display.instrument_sequence)
        if is_spot(contract):
            return self._by_code.get(basis_of(contract).product)
        try:
            return self._by_code.get(contracts.read_contract(contract).instrument)
        except MalformedError:
            return None

    def _listing(self, display: sets.MarketDisplay) -> Listing | None:
        product, terms = self._products.get(display.instrument_sequence), self._dates.get(display.date_sequence)
        if product is None or terms is None or terms.nominal <= 0 or printable(display.contract) != display.contract:
            return None
        instrument: Instrument | None = self._future(display, product, terms)
        assert instrument is not None
        if display.strike_sequence:
            instrument = self._option(instrument, display, terms)
        elif display.second_date_sequence:
            instrument = self._spread(instrument, display)
        if instrument is None:
            return None
        close = self._closes.get((display.date_sequence, display.strike_sequence))
        volatility = close.volatility if close and close.volatility > 0 else None
        is_ours = product.market_number in self.markets
        opened = display.first_traded_price or None
        margin = _requirement(instrument, terms) if instrument.kind is Kind.FUTURE else None
        return Listing(instrument, product.market_shard_number, is_ours, opened, volatility, display.contract, margin)

    def _front(self, product: sets.Instrument) -> sets.MarketDisplay | None:
        """The nearest future that has not expired."""
        dated = (each for each in self._dates.values() if each.instrument_sequence == product.instrument_sequence)
        live = [(d.expiry_date, d.date_sequence) for d in dated if d.expiry_date and d.expiry_date >= self.today]
        return next((self._displays[self._futures[each]] for _, each in sorted(live) if each in self._futures), None)

    def _spot(self, row: SpotContract) -> Listing | None:
        product = self._by_code.get(basis_in(row).product)
        front = self._front(product) if product else None
        future = self._listing(front) if front else None
        if future is None:
            return None
        instrument = future.instrument.at(basis_in(row), row.sequence_number)
        return Listing(instrument, future.shard, future.is_ours, None, None, row.contract)

    def _future(self, display: sets.MarketDisplay, product: sets.Instrument, terms: sets.ContractDate) -> Instrument:
        close, move = self._close(display.date_sequence), terms.max_days_move
        allowed = {
            OrderType.LIMIT: True,
            OrderType.ICEBERG: terms.iceberg_orders_allowed,
            OrderType.AT_BEST: terms.at_best_orders_allowed,
            OrderType.FOLLOW: terms.stop_orders_allowed,
            OrderType.ALL_OR_NOTHING: terms.all_or_nothing_allowed,
        }
        on_screen = terms.options_tradable_on_screen if display.strike_sequence else terms.futures_tradable_on_screen
        code = printable(product.instrument_name.strip())
        return Instrument(
            gateway=self.gateway,
            id=display.display_sequence,
            code=display.contract,
            symbol=f"{code} {self._month(terms)}",
            name=printable(product.description),
            unit=_unit(product),
            tick=terms.price_interval if terms.price_interval > 0 else _FINEST_TICK,
            lot=max(terms.lot_size, 1),
            multiplier=terms.nominal,
            previous_close=close,
            order_types=tuple(each for each in allowed if allowed[each] and on_screen and product.on_screen),
            times_in_force=(*_ALWAYS, TimeInForce.ATC) if terms.at_close_orders_allowed else _ALWAYS,
            kind=Kind.FUTURE,
            underlying=code,
            expiry=terms.expiry_date,
            daily_limits=(close - move, close + move) if close is not None and move > 0 else None,
            can_hold=True,
            premium_tick=max(int(terms.silo_certificate_auction_bid_interval), 0),
            least_reported=max(terms.minimum_report_only_volume, 0),
        )

    def _option(self, future: Instrument, display: sets.MarketDisplay, terms: sets.ContractDate) -> Instrument | None:
        strike = self._strikes.get(display.strike_sequence)
        if strike is None or strike.call_or_put not in ("C", "P"):
            return None
        expiry = strike.strike_expiry_date or future.expiry
        # Where a future has options that expire on several days, the day is part of the symbol.
        day = f"{expiry:%d%b} ".upper() if terms.multiple_option_expiries_allowed and expiry != future.expiry else ""
        return replace(
            future,
            symbol=f"{future.symbol} {day}{decimal(strike.strike)}{'D' * strike.deltas} {strike.call_or_put}",
            kind=Kind.CALL if strike.call_or_put == "C" else Kind.PUT,
            strike=strike.strike,
            expiry=expiry,
            lot=max(terms.option_lot_size, 1),
            previous_close=self._close(display.date_sequence, display.strike_sequence),
            legs=self._legs(display.date_sequence),
            daily_limits=None,
        )

    def _spread(self, near: Instrument, display: sets.MarketDisplay) -> Instrument | None:
        far = self._dates.get(display.second_date_sequence)
        product = self._products.get(far.instrument_sequence) if far else None
        if far is None or product is None:
            return None
        other = printable(product.instrument_name.strip())
        near_close, far_close = near.previous_close, self._close(far.date_sequence)
        return replace(
            near,
            symbol=f"{near.symbol}/{'' if other == near.underlying else f'{other} '}{self._month(far)}",
            kind=Kind.SPREAD,
            previous_close=None if near_close is None or far_close is None else near_close - far_close,
            legs=self._legs(display.date_sequence, far.date_sequence),
            leg_price=near_close,
            daily_limits=None,
        )

    def _legs(self, *dates: int) -> tuple[str, ...]:
        return tuple(instrument_key(self.gateway, self._futures[each]) for each in dates if each in self._futures)

    def _close(self, date_sequence: int, strike_sequence: int = 0) -> Price | None:
        row = self._closes.get((date_sequence, strike_sequence))
        return int(row.days_close) if row and row.days_close > 0 else None

    def _month(self, terms: sets.ContractDate) -> str:
        """`MAR27`, or `15MAR27` where the month has more than one expiry."""
        expiry = terms.expiry_date
        assert expiry is not None
        shared = self._expiries_in[terms.instrument_sequence, expiry.year, expiry.month] > 1
        return f"{expiry.day if shared else ''}{_MONTHS[expiry.month - 1]}{expiry.year % 100:02}"


def _requirement(future: Instrument, terms: sets.ContractDate) -> Requirement:
    fixed, spread = (int(each) if each > 0 else None for each in (terms.initial_margin, terms.spread_margin))
    return Requirement(future.underlying, future.expiry, fixed, spread)


def _unit(product: sets.Instrument) -> Unit:
    if product.market_number == GRAIN_MARKET and product.physical_settlement:
        return Unit.RAND_A_TON
    return Unit.POINTS if product.instrument_type_number in _INDEX_TYPES else Unit.RAND
