"""The nightly margin run and the intraday call, as rows of data sets 70, 111, 112 and 136 (9.39, 9.65 to 9.67)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from copy import copy
from datetime import date
from typing import NamedTuple

from msgspec.structs import asdict

from protocol.model.price import Amount, Price, price
from protocol.model.terms import Side
from protocol.nutron.body import Body
from protocol.nutron.datasets.clearing import AdditionalMargin, DailyAccountSummary
from protocol.nutron.datasets.market import IntradayMarkToMarket
from protocol.nutron.datasets.trading import IntradayMarginDeal
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.deal import Deal, Tradable
from protocol.venue.nutron.deal_rows import deal_row
from protocol.venue.nutron.engine import Engine
from protocol.venue.nutron.firm.clients import Clients
from protocol.venue.nutron.firm.directory import CLEARER_SEQUENCE, MEMBER_SEQUENCE
from protocol.venue.nutron.parameters import CLEARING_MEMBER, MEMBER, MUTUAL_MARKET
from protocol.venue.nutron.session import Session

LAYOUTS = (DailyAccountSummary, IntradayMarginDeal, IntradayMarkToMarket, AdditionalMargin)

_LARGE = price(250_000)
"""An account whose initial margin on one market is above this is called for a tenth more."""


class _Figures(NamedTuple):
    margin: Amount = 0
    previous: Amount = 0
    gain: Amount = 0


class ClearingHouse:
    def __init__(self, engine: Engine, clients: Clients) -> None:
        self._engine = engine
        self._clients = clients
        self._night: date | None = None
        self._figures: dict[tuple[str, int], _Figures] = {}
        """By account and market."""
        self._called_on: date | None = None
        self._called_prices: dict[Contract, Price] = {}
        self._called_deals: list[Deal] = []

    def make_up_last_night(self, night: date) -> None:
        """The opening positions are taken to have been held all that day, as prices moved by today's opening gap."""
        held, gains = defaultdict[tuple[str, int], Counter[Contract]](Counter), Counter[tuple[str, int]]()
        for position in self._engine.ledger.positions:
            if contract := _margined(position.contract):
                key, listing = (position.principal, contract.market), contract.listing
                held[key][contract] += position.opening
                gains[key] += (listing.opens_at - listing.previous_close) * position.opening * contract.product.size
        closes = {book.contract: book.previous_close for book in self._engine.books.values()}
        margins = {key: _initial_margin(each, closes) for key, each in held.items()}
        self._night = night
        self._figures = {key: _Figures(margin, margin, gains[key]) for key, margin in margins.items() if margin}

    def run_tonight(self, night: date) -> None:
        """At the last prices, while the day's deals and the previous closes still stand."""
        prices = self._last_prices()
        held, gains = defaultdict[tuple[str, int], Counter[Contract]](Counter), Counter[tuple[str, int]]()
        for position in self._engine.ledger.positions:
            if contract := _margined(position.contract):
                key, close = (position.principal, contract.market), self._engine.books[contract.name].previous_close
                held[key][contract] += position.net
                gains[key] += (prices[contract] - close) * position.opening * contract.product.size
        for deal in self._engine.ledger.deals:
            if contract := _margined(deal.contract):
                signed = deal.quantity if deal.side is Side.BUY else -deal.quantity
                gains[deal.principal, contract.market] += (
                    (prices[contract] - deal.price) * signed * contract.product.size
                )
        figures = {
            key: _Figures(_initial_margin(each, prices), self._figures.get(key, _Figures()).margin, gains[key])
            for key, each in held.items()
        }
        self._night, self._figures = night, {key: each for key, each in figures.items() if any(each)}
        self._called_prices, self._called_deals = {}, []

    def call(self, today: date) -> None:
        """The prices and the deals are kept as they stand now, whatever trades afterwards."""
        self._called_on, self._called_prices = today, self._last_prices()
        self._called_deals = [copy(deal) for deal in self._engine.ledger.deals if _margined(deal.contract)]

    def rows(self, layout: type[Body], session: Session, day: date) -> dict[int, Body]:
        if layout is IntradayMarginDeal and day == self._called_on:
            visible = (deal for deal in self._called_deals if session.may_see(deal.dealer, deal.contract))
            return {deal.sequence: IntradayMarginDeal(**asdict(deal_row(deal))) for deal in visible}
        if layout is IntradayMarkToMarket and day == self._called_on:
            return dict(self._price_rows(session.market))
        if layout is AdditionalMargin and day == self._night:
            return dict(self._additional_rows(session.market))
        if layout is DailyAccountSummary and day == self._night:
            return dict(enumerate(self._summary_rows(session.market), 1))
        return {}

    def _last_prices(self) -> dict[Contract, Price]:
        return {book.contract: book.reference for book in self._engine.books.values() if _margined(book.contract)}

    def _price_rows(self, market: int) -> Iterator[tuple[int, Body]]:
        for contract, last in self._called_prices.items():
            if contract.is_on(market):
                row = IntradayMarkToMarket(
                    instrument_sequence=contract.instrument_sequence,
                    date_sequence=contract.date_sequence,
                    strike_sequence=contract.strike_sequence,
                    days_close=last,
                    date=self._called_on,
                )
                yield contract.sequence, row

    def _additional_rows(self, market: int) -> Iterator[tuple[int, Body]]:
        for number, ((account, on), figures) in enumerate(self._figures.items(), 1):
            if on in (market, MUTUAL_MARKET) and max(figures.margin, figures.previous) > _LARGE:
                row = AdditionalMargin(
                    sequence_number=number,
                    trade_date=self._night,
                    clearing_member_id=CLEARER_SEQUENCE,
                    member_id=MEMBER_SEQUENCE,
                    previous_additional_margin=_additional(figures.previous),
                    additional_margin=_additional(figures.margin),
                    market_id=on,
                    client_id=self._clients.sequence_of(account),
                )
                yield number, row

    def _summary_rows(self, market: int) -> Iterator[Body]:
        by_account = defaultdict(list)
        for (account, on), figures in self._figures.items():
            if on in (market, MUTUAL_MARKET):
                by_account[account].append(figures)
        for account, parts in sorted(by_account.items()):
            margin, previous, gain = map(sum, zip(*parts, strict=True))
            yield DailyAccountSummary(
                client_code="" if account == MEMBER else account,
                nightly_run_date=self._night,
                margin=margin,
                previous_margin=previous,
                mark_to_market=gain,
                clearing_member=CLEARING_MEMBER,
                member=MEMBER,
                net_payment=gain + previous - margin,
                currency_code="ZAR",
            )


def _margined(contract: Tradable) -> Contract | None:
    """Futures and options. A spread is held as its months."""
    return contract if isinstance(contract, Contract) and (contract.is_future or contract.is_option) else None


def _initial_margin(held: Mapping[Contract, int], prices: Mapping[Contract, Price]) -> Amount:
    total = 0
    for product in {contract.product for contract in held}:
        futures = [net for contract, net in held.items() if contract.product == product and contract.is_future]
        longs, shorts = sum(net for net in futures if net > 0), -sum(net for net in futures if net < 0)
        total += 2 * min(longs, shorts) * product.spread_margin + abs(longs - shorts) * product.margin
    for contract, net in held.items():
        if contract.is_option:
            product = contract.product
            total += abs(net) * (min(prices[contract] * product.size, product.margin) if net > 0 else product.margin)
    return total


def _additional(margin: Amount) -> Amount:
    return margin // 10 if margin > _LARGE else 0
