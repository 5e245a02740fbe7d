"""What a feed says beyond single orders: instruments, phases, auctions, trades, statistics, news and the top."""

import pytest

from protocol.mitch import messages as m
from protocol.model.price import price
from protocol.model.terms import Side
from tests.protocol.mitch.script import NPN, add, delete, execute, levels, listing, picture_of, status, top

NOT_SET = -9_223_372_036_754_775_808
CANCELLED = {"venue_of_execution": "XJSE", "cancellation_flag": "CANC", "amendment_flag": ""}


def book_of(*messages):
    return picture_of(*messages).books[NPN]


def tape(book):
    return [(trade.quantity, trade.price, trade.kind) for trade in book.tape]


def trade(quantity=10, at=50, trade_id=7, **more):
    return m.Trade(executed_quantity=quantity, instrument_id=NPN, price=price(at), trade_id=trade_id, **more)


def auction_trade(**more):
    return m.AuctionTrade(quantity=100, instrument_id=NPN, price=price(52), trade_id=7, auction_type="O", **more)


def off_book(**more):
    agreed = {"off_book_trade_type": "BT", "trade_time": "10:00:00", "trade_date": "20270112"}
    return m.OffBookTrade(executed_quantity=900, instrument_id=NPN, price=price(40), trade_id=7, **agreed, **more)


def indication(quantity=500, direction=""):
    return m.AuctionInfo(
        paired_quantity=quantity, imbalance_direction=direction, instrument_id=NPN, price=price(52), auction_type="O"
    )


def figures(value, **more):
    prices = dict.fromkeys(["high_price", "low_price", "vwap", "turnover", "open_interest"], value)
    rest = {"volume": 30, "number_of_trades": 3, "notional_exposure": 0, "notional_delta_exposure": 0}
    return m.ExtendedStatistics(instrument_id=NPN, **prices | rest | more)


def test_the_directory_lists_an_instrument_once_however_often_it_is_repeated():
    entry = listing(isin="ZAE000015889", previous_close_price=price(349_850))
    (instrument,) = picture_of(entry, entry).take_listed()
    assert (instrument.key, instrument.symbol, instrument.isin) == ("equities:1042", "NPN", "ZAE000015889")
    assert (instrument.previous_close, instrument.unit, instrument.tick) == (price(349_850), "cents", price(1))


def test_a_previous_close_of_zero_is_no_price():
    assert picture_of(listing()).instruments[NPN].previous_close is None


def test_an_escape_character_in_a_symbol_never_reaches_the_screen():
    assert picture_of(listing(symbol="N\x1b[2JPN")).instruments[NPN].symbol.isprintable()


@pytest.mark.parametrize("layout", [m.SymbolStatus, m.WideSymbolStatus], ids=["29 bytes", "33 bytes"])
@pytest.mark.parametrize(("book_type", "phase"), [(1, "trading"), (2, "halted"), (11, "halted")])
def test_only_the_order_books_own_status_changes_its_phase(layout, book_type, phase):
    opening = layout(instrument_id=NPN, trading_status="T", book_type=book_type)
    assert book_of(status("H"), opening).phase == phase


@pytest.mark.parametrize(
    ("code", "phase"),
    [
        ("y", "start of trading"),
        ("a", "opening auction"),
        ("d", "closing auction"),
        ("e", "volatility auction"),
        ("f", "reopening auction"),
        ("l", "paused"),
        ("c", "closed"),
        ("?", None),
    ],
)
def test_a_status_names_the_phase_and_an_unknown_one_is_not_taken_for_trading(code, phase):
    assert book_of(status("T"), status(code)).phase == phase


def test_a_suspension_outranks_the_session_until_the_directory_lifts_it():
    suspended = [listing(), status("T"), listing(symbol_status="S"), status("T")]
    assert book_of(*suspended).phase == "suspended"
    assert book_of(*suspended, listing()).phase == "trading"


def test_a_halt_in_the_directory_ends_with_a_status():
    assert book_of(listing(symbol_status="H"), status("f")).phase == "reopening auction"


@pytest.mark.parametrize(
    ("then", "indicative"),
    [([], (price(52), 500)), ([indication(0, "O")], None), ([status("T")], None), ([status("a")], (price(52), 500))],
    ids=["stands", "no longer crossed", "the auction ends", "the auction is extended"],
)
def test_an_indicative_price_lasts_only_while_its_auction_has_one(then, indicative):
    assert book_of(status("a"), indication(), *then).indicative == indicative


def test_an_execution_prints_at_the_orders_price_and_the_feeds_time():
    book = book_of(m.Time(seconds=36_005), add(1, side="S"), execute(1, 40))
    assert (book.last.price, book.last.quantity) == (price(50), 40)
    assert (book.last.seconds, book.last.aggressor, book.tape.traded) == (36_005, Side.BUY, {price(50): 40})


def test_an_auction_prints_once():
    unprinted = m.OrderExecutedWithPrice(
        order_id=1, executed_quantity=100, display_quantity=0, trade_id=3, printable="N", price=price(52)
    )
    book = book_of(add(1, at=55), unprinted, auction_trade())
    assert (tape(book), levels(book)) == ([(100, price(52), "auction")], [])


@pytest.mark.parametrize(
    ("message", "kind", "last"),
    [
        (trade(at=40), "hidden", 40),
        (trade(at=40, flags=0x02), "cross", 50),
        (trade(at=40, sub_book=11), "negotiated", 50),
        (off_book(), "off book", 50),
    ],
)
def test_every_trade_is_on_the_tape_but_only_the_books_own_set_the_last_price(message, kind, last):
    book = book_of(add(1), execute(1, 5), message)
    assert (book.tape[-1].kind, book.last.price) == (kind, price(last))


@pytest.mark.parametrize(("break_type", "left"), [("T", "off book"), ("N", "hidden")])
def test_a_break_takes_back_only_its_own_kind_of_trade_where_two_share_an_id(break_type, left):
    book = book_of(trade(), off_book(), m.TradeBreak(trade_id=7, trade_type=break_type))
    assert [each.kind for each in book.tape] == [left]


def test_a_break_of_the_last_trade_brings_back_the_price_before_and_leaves_the_book():
    book = book_of(trade(at=49, trade_id=1), add(1), execute(1, 40, 2), m.TradeBreak(trade_id=2, trade_type="T"))
    assert (book.last.price, book.tape.traded.get(price(50), 0), levels(book)) == (price(49), 0, [(50, 60)])


@pytest.mark.parametrize(
    "messages",
    [
        [trade(), trade(**CANCELLED)],
        [auction_trade(), auction_trade(**CANCELLED)],
        [off_book(), off_book(cancellation_flag="CANC")],
        [trade(**CANCELLED)],
    ],
    ids=["trade", "auction", "off book", "never seen"],
)
def test_a_trade_flagged_as_cancelled_is_no_new_trade(messages):
    book = book_of(*messages)
    assert (tape(book), book.last) == ([], None)


def test_a_trade_flagged_as_amended_replaces_the_first():
    amended = trade(8, 51, venue_of_execution="XJSE", cancellation_flag="", amendment_flag="AMND")
    assert tape(book_of(trade(), amended)) == [(8, price(51), "hidden")]


def test_the_tape_is_bounded_and_keeps_the_newest():
    picture = picture_of(add(1, 10**6), *(execute(1, 1, number) for number in range(2500)))
    book = picture.books[NPN]
    assert (len(book.tape), book.tape[-1].trade_id, book.tape.traded) == (2000, 2499, {price(50): 2500})


def test_turnover_has_four_decimals_and_every_other_statistic_eight():
    statistics = book_of(figures(price(50), turnover=1500 * 10**4)).statistics
    assert (statistics.high, statistics.low, statistics.vwap) == (price(50),) * 3
    assert (statistics.turnover, statistics.volume, statistics.trades) == (price(1500), 30, 3)


def test_a_negative_statistic_is_not_set_and_one_for_another_sub_book_is_ignored():
    assert book_of(figures(price(50)), figures(NOT_SET)).statistics.high is None
    assert book_of(figures(price(50)), figures(price(9), sub_book=2)).statistics.high == price(50)


def test_the_opening_and_closing_prices_can_be_published_and_cleared():
    def official(kind, value):
        return m.Statistics(instrument_id=NPN, statistic_type=kind, price=value, open_close_indicator="A")

    statistics = book_of(official("O", price(48)), official("C", price(53)), official("C", -1)).statistics
    assert (statistics.open, statistics.close) == (price(48), None)


def test_the_start_of_day_forgets_yesterdays_trades():
    book = book_of(trade(), figures(price(50)), m.SystemEvent(event_code="O"))
    assert (tape(book), book.last, book.statistics.high) == ([], None, None)


def test_news_that_is_heard_twice_is_kept_once():
    first, second = (m.News(time="10:00:00", headline=headline) for headline in ("Halt", "Resumption"))
    assert [news.headline for news in picture_of(first, second, first).news] == ["Halt", "Resumption"]


def test_a_top_of_book_update_replaces_its_side_and_a_delete_empties_it():
    updates = [top("B", 50, 100), top("S", 52, 30), top("B", 49, 70, market_order_quantity=5)]
    book = book_of(*updates)
    assert (book.depth(Side.BUY, 5), book.market_orders(Side.BUY)) == ([(price(49), 70, None)], 5)
    book = book_of(*updates, top("B", 0, 0, action=2))
    assert (levels(book), book.market_orders(Side.BUY), levels(book, Side.SELL)) == ([], 0, [(52, 30)])


def test_a_top_of_book_feed_counts_orders_only_where_it_says_how_many():
    assert book_of(top("B", 50, 100, splits=4)).depth(Side.BUY, 1)[0].orders == 4


def test_the_top_of_the_bulletin_board_is_not_the_top_of_the_book():
    assert levels(book_of(top("B", 50, 100), top("B", 60, 1, sub_book=0x20))) == [(50, 100)]


def test_a_top_of_book_message_among_orders_breaks_nothing():
    picture = picture_of(add(1), top("B", 49, 70), delete(1))
    assert (picture.books[NPN].place_of(1), picture.books[NPN].at(Side.BUY, price(50))) == (None, None)
