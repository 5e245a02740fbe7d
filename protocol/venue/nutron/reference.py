"""What is listed, as rows of data sets 1, 2, 3, 4 and 16 (9.3 to 9.8)."""

from datetime import date

from protocol.model.price import SCALE, Price, decimal, price
from protocol.nutron.datasets.listings import ContractDate, Figures, Instrument, MarketDisplay, Strike
from protocol.nutron.datasets.market import MarkToMarket
from protocol.nutron.outputs import Display
from protocol.venue.nutron.book import Book
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.listings import PREMIUM_TICK

_TYPE_NUMBERS = {"SSF": 1, "INDEX": 2, "AGRIF": 13}
_FIGURE_WIDTH = 7
_STRIKE_INTERVAL = price(20)
_VOLATILITY = price(24)


def market_display(book: Book) -> MarketDisplay:
    """The opening price is the previous close, so the daily limits are the same whichever a client counts from."""
    contract, far = book.contract, book.contract.far
    return MarketDisplay(
        display_sequence=contract.sequence,
        contract=contract.name,
        display=_figures(book),
        open_price=book.previous_close,
        instrument_sequence=contract.instrument_sequence,
        date_sequence=contract.date_sequence,
        strike_sequence=contract.strike_sequence,
        second_instrument_sequence=far.instrument_sequence if far else 0,
        second_date_sequence=far.date_sequence if far else 0,
        first_traded_price=book.prints[0].price if book.prints else 0,
    )


def _figures(book: Book) -> Figures:
    bid, offer = next(iter(book.bids), None), next(iter(book.offers), None)
    last = book.prints[-1] if book.prints else None
    return Figures(
        buy_quantity=str(bid.shown) if bid else "",
        buy_price=_figure(bid.price) if bid else "",
        sell_price=_figure(offer.price) if offer else "",
        sell_quantity=str(offer.shown) if offer else "",
        change=_figure(last.price - book.previous_close) if last else "",
        last_trade_time=f"{last.time:%H:%M}" if last else "",
        last_trade_price=_figure(last.price) if last else "",
        high=_figure(book.high) if last else "",
        low=_figure(book.low) if last else "",
        volume=_figure(book.volume * SCALE, decimals=0),
    )


def _figure(value: Price, decimals: int = 2) -> str:
    """Without its trailing zeros if it must be, and blank sooner than cut short."""
    return next((text for text in (decimal(value, decimals), decimal(value)) if len(text) <= _FIGURE_WIDTH), "")


def instrument(contract: Contract) -> Instrument:
    product = contract.product
    return Instrument(
        instrument_sequence=contract.instrument_sequence,
        market_number=product.market,
        market_shard_number=product.shard,
        instrument_name=product.code,
        instrument_type_number=_TYPE_NUMBERS[product.type_code],
        description=product.description,
        display_name=product.code,
        on_screen=True,
        physical_settlement=product.is_grain,
    )


def contract_date(future: Contract, derived: list[Contract], today: date, smallest_report: int) -> ContractDate:
    """`derived` are the options and spreads on this future."""
    product, expiry = future.product, future.expiry
    options = any(contract.is_option for contract in derived)
    price_format = "#####" if product.tick % SCALE == 0 else "#####.##"
    return ContractDate(
        instrument_sequence=future.instrument_sequence,
        date_sequence=future.date_sequence,
        expiry_date=expiry,
        expiry_months=12 * (expiry.year - today.year) + expiry.month - today.month,
        valuation_date=expiry,
        clearance_date=expiry,
        nominal=product.size * SCALE,
        strike_interval=_STRIKE_INTERVAL,
        strike_interval_off_screen=_STRIKE_INTERVAL,
        spread_margin=product.spread_margin,
        lot_size=product.lot,
        option_lot_size=product.lot,
        big_depth=Display.DEEPEST,
        price_or_rate="P",
        max_days_move=product.daily_limit,
        options_allowed=options,
        spreads_allowed=any(contract.far for contract in derived),
        initial_margin=product.margin,
        quote_format=price_format,
        price_format=price_format,
        options_tradable_on_screen=options,
        futures_tradable_on_screen=True,
        minimum_report_only_volume=smallest_report,
        price_interval=product.tick,
        all_or_nothing_allowed=product.special_orders,
        at_best_orders_allowed=product.special_orders,
        stop_orders_allowed=product.special_orders,
        iceberg_orders_allowed=product.icebergs,
        at_close_orders_allowed=product.special_orders,
        future_anonymous=product.anonymous,
        option_anonymous=product.anonymous,
        silo_certificate_auction_bid_interval=PREMIUM_TICK if product.is_grain else 0,
    )


def strike(option: Contract) -> Strike:
    return Strike(
        strike_sequence=option.strike_sequence,
        date_sequence=option.date_sequence,
        strike=option.listing.strike or 0,
        strike_expiry_date=option.expiry,
        call_or_put="P" if option.listing.put else "C",
    )


def mark_to_market(book: Book, day: date) -> MarkToMarket:
    contract = book.contract
    return MarkToMarket(
        instrument_sequence=contract.instrument_sequence,
        date_sequence=contract.date_sequence,
        strike_sequence=contract.strike_sequence,
        days_close=book.previous_close,
        open_interest=(book.open_interest - book.volume) * SCALE,
        date=day,
        volatility=_VOLATILITY,
    )
