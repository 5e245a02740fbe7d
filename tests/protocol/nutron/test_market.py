"""NUTRON's books and market news. A book is the exchange's own, or else it says STALE."""

from datetime import time

import pytest
from msgspec.structs import replace

from protocol.model.instrument import Phase
from protocol.model.price import from_decimal, price
from protocol.model.terms import Side
from protocol.nutron import outputs
from protocol.nutron.compression import compress
from protocol.nutron.datasets.listings import Instrument
from protocol.venue.nutron import listings
from tests.protocol.nutron.grain import Grain, carrying, is_download, message_in, plain_in
from tests.protocol.venue.nutron.pit import LISTINGS, listing

MARCH, MAY, WHEAT = "WMAZ MAR27", "WMAZ MAY27", "WEAT MAR27"
CALL, PUT, SPREAD = "WMAZ MAR27 3600 C", "WMAZ MAR27 3600 P", "WMAZ MAR27/MAY27"


@pytest.fixture
def world():
    return Grain().ready()


@pytest.fixture
def chain():
    return Grain(LISTINGS).ready()


def bid(world, symbol, at, quantity=1):
    world.colleague("buy", quantity, symbol, str(at), f"ANN{len(world.truth.orders()):06d}")


def never_wrong(world, seconds):
    for _ in range(round(seconds / 0.1)):
        world.step(0.1)
        assert world.wrong_books == []


def is_display(whole):
    return whole[27] == 59


def test_every_contract_of_the_market_and_the_mutual_one_is_listed_with_its_own_terms(chain):
    assert sorted(chain.rows("instruments", "symbol", "kind", "unit", "tick", "contract_size", "previous_close")) == [
        ("ALSI MAR27", "future", "points", "1", "10", "88450"),
        ("SUNS MAR27", "future", "R/t", "0.2", "50", "9000"),
        (WHEAT, "future", "R/t", "0.2", "50", "4100.4"),
        (MARCH, "future", "R/t", "0.2", "100", "3593"),
        (CALL, "call", "R/t", "0.2", "100", "120"),
        (PUT, "put", "R/t", "0.2", "100", "130"),
        (SPREAD, "spread", "R/t", "0.2", "100", "-7"),
        (MAY, "future", "R/t", "0.2", "100", "3600"),
    ]
    assert chain.desk.market.find(MARCH).daily_limits == (price(3443), price(3743))
    assert (chain.stale, chain.wrong_books) == ([], [])


def test_terms_come_from_the_data_sets_and_not_from_the_products_name():
    product = replace(listings.WMAZ, size=25, tick=price(5), lot=2, daily_limit=price(40))
    maize = Grain([listing(product, "3595")]).ready().desk.market.find(MARCH)
    assert (maize.multiplier, maize.tick, maize.lot) == (price(25), price(5), 2)
    assert maize.daily_limits == (price(3555), price(3635))


def test_further_sets_and_small_pieces_give_the_same_market(chain):
    world = Grain(LISTINGS, records_in_a_set=2, piece_size=16).ready()
    assert world.desk.market.instruments == chain.desk.market.instruments
    assert (world.stale, world.wrong_books) == ([], [])


def test_a_subscription_names_at_most_forty_contracts():
    products = [replace(listings.WMAZ, code=f"MZ{number:02}") for number in range(45)]
    world = Grain([listing(product, "3000", levels=0) for product in products]).ready()
    # Two are for the futures, and two for the products' spot markets.
    assert (len(world.sent(99)), len(world.desk.market.books), world.stale) == (2 + 2, 45, [])


def test_a_busy_market_is_followed_with_no_gap_and_no_stale_moment():
    world = Grain(LISTINGS, quiet=False).ready()
    for _ in range(100):
        world.step(0.1)
        assert (world.stale, world.wrong_books) == ([], [])
    assert (world.sent(3), sum(world.truth.global_numbers().values()) > 50) == ([], True)


@pytest.mark.parametrize("seed", range(3))
def test_a_busy_market_is_right_again_after_losses_and_reordering(seed):
    world = Grain(LISTINGS, quiet=False, seed=seed).ready()
    for _ in range(5):
        world.faults.lose_depth(2)
        world.settle(0.3).faults.reorder_depth(2)
        world.settle(0.6)
    world.settle(3)
    never_wrong(world, 1)
    assert (world.stale, bool(world.sent(3))) == ([], True)


def test_a_gap_makes_its_own_shard_stale_and_is_asked_for_from_the_last_number_seen(world):
    seen = world.truth.global_numbers()[1]
    world.faults.lose_depth(1)
    bid(world, MAY, 3580)
    bid(world, MARCH, 3580)
    world.step()
    assert world.stale == [MARCH, MAY]
    never_wrong(world, 0.5)
    assert [whole[38:] for whole in world.sent(3)] == [b"".join(n.to_bytes(4, "little") for n in (seen, seen + 2, 1))]
    assert world.stale == []


@pytest.mark.parametrize("second", [MARCH, MAY])
def test_updates_out_of_order_need_no_request_and_the_older_does_not_win(world, second):
    world.faults.reorder_depth(1)
    bid(world, MAY, 3580)
    bid(world, second, 3581)
    never_wrong(world, 1)
    assert (world.sent(3), world.stale) == ([], [])


@pytest.mark.parametrize("symbol", [MARCH, MAY, CALL, PUT, SPREAD])
def test_a_loss_at_the_end_of_a_burst_is_found_within_three_seconds(chain, symbol):
    chain.faults.lose_depth(1)
    bid(chain, symbol, {CALL: 100, PUT: 100, SPREAD: -2}.get(symbol, 3580))
    assert chain.settle(0.2).wrong_books != []
    chain.settle(2.6)
    assert (chain.wrong_books, chain.stale) == ([], [])


def test_when_re_requests_are_refused_books_stay_stale_until_they_are_taken_afresh(world):
    world.faults.refuse_re_requests(60)
    world.faults.lose_depth(1)
    bid(world, MAY, 3580)
    bid(world, MARCH, 3580)
    never_wrong(world, 4)
    assert (world.stale, len(world.sent(3)), world.notices) == ([], 2, "")


@pytest.mark.parametrize(("lost", "stored"), [(3, 1), (105, 2000)])
def test_a_gap_beyond_the_reach_of_one_replay_is_mended(lost, stored):
    world = Grain(stored_updates=stored).ready()
    world.faults.lose_depth(lost)
    for _ in range(lost // 2 + 1):
        world.faults.place_order(MAY, Side.BUY, 1, price(3580))
        world.faults.delete_order()
    bid(world, MARCH, 3580)
    never_wrong(world, 4)
    assert world.stale == []


def test_an_emptied_option_is_not_left_showing_its_old_orders_after_a_reconnection(chain):
    chain.faults.place_order("YHR23 WMAZ3600.000P", Side.BUY, 1, price(100))
    assert chain.settle().book(PUT).best(Side.BUY) == price(100)
    chain.wires.cut()
    chain.faults.delete_order()
    never_wrong(chain, 2)
    assert (chain.book(PUT).best(Side.BUY), chain.stale) == (None, [])


def test_an_option_whose_answer_is_behind_the_futures_is_not_shown_as_empty_for_long(chain):
    def is_the_call(whole):
        return is_display(whole) and outputs.Display.decode(plain_in(whole)).contract.endswith("C")

    chain.cut()
    late = []
    chain.tamper = lambda whole: late.append(whole) if is_the_call(whole) else whole
    chain.ready().let_go()
    chain.tell(message_in(late[0]))
    assert (chain.wrong_books, chain.stale) == ([], [])


def test_an_update_that_cannot_be_read_makes_books_stale_until_they_are_taken_afresh(world):
    world.tamper_once(is_display, lambda whole: carrying(whole, b"\xff" * 9))
    bid(world, MAY, 3580)
    never_wrong(world, 2)
    assert (world.stale, "Market data cannot be read" in world.notices) == ([], True)


def test_every_update_sent_twice_changes_neither_the_book_nor_the_tape(world):
    world.tamper = lambda whole: whole * 2 if is_display(whole) else whole
    before = len(world.book(MARCH).tape)
    bid(world, MARCH, "3593.20")
    never_wrong(world, 1)
    assert (len(world.book(MARCH).tape), world.stale, world.sent(3)) == (before + 1, [], [])


def test_an_amendment_under_the_same_number_is_applied(world):
    bid(world, MAY, 3580)
    world.step()
    last = outputs.Display.decode(plain_in([whole for whole in world.heard if is_display(whole)][-1]))
    amended = replace(last, depth=(replace(last.depth[0], buy_quantity=9),))
    world.tell(outputs.DisplayUpdate(last_piece=True, data=compress(amended.encode())))
    assert [(level.price, level.quantity) for level in world.book(MAY).depth(Side.BUY, 5)] == [(price(3580), 9)]


def test_every_book_is_stale_from_the_moment_that_the_connection_is_lost(world):
    world.faults.take_down(2)
    world.step()
    assert len(world.stale) == 3
    world.faults.place_order(MAY, Side.BUY, 1, price(3580))
    never_wrong(world, 5)
    assert world.stale == []


# Shards


@pytest.mark.parametrize("survive", [True, False])
@pytest.mark.parametrize("restart", [True, False])
def test_a_failed_shard_is_stale_alone_and_is_reconciled_when_it_is_back(survive, restart):
    world = Grain(LISTINGS, records_in_a_set=1).ready()
    maize, _ = world.do(f"buy 2 {MAY} @ 3590"), world.do(f"buy 2 {WHEAT} @ 4090")
    world.faults.fail_shard(1)
    never_wrong(world, 12)
    assert world.stale == [MARCH, CALL, PUT, SPREAD, MAY]
    assert (maize.state, world.status.summary, "Shard 1 is down" in world.notices) == ("working", "shard down", True)
    assert world.do(f"buy 3 {WHEAT} @ 4091").state == "working"
    world.faults.recover_shard(1, orders_survive=survive, numbers_restart=restart)
    never_wrong(world, 2)
    world.assert_agrees()
    assert (maize.state, world.truth.conduct.logons) == ("working" if survive else "cancelled", 1)
    assert {request.re_request for request in world.messages(37)} == {True}


def test_an_order_for_a_failed_shard_is_rejected_and_not_sent_when_it_is_back(world):
    world.faults.fail_shard(1)
    order = world.settle().do(f"buy 2 {MAY} @ 3590 !")
    world.faults.recover_shard(1)
    world.settle(2).assert_agrees()
    assert (order.state, order.reason, len(world.sent())) == ("rejected", "its shard is down (130)", 1)


@pytest.mark.parametrize("line", ["cancel 1", "cancel all", "kill"])
def test_a_cancel_that_met_a_failed_shard_takes_effect_when_it_is_back(world, line):
    order = world.do(f"buy 2 {MAY} @ 3590")
    world.faults.fail_shard(1)
    world.settle().do(line)
    world.settle(3)
    assert order.state == "working"
    world.faults.recover_shard(1)
    world.settle(6).assert_agrees()
    assert order.state == "cancelled"


def test_an_order_missing_from_a_download_while_its_shard_is_down_is_not_taken_for_gone(world):
    order = world.do(f"buy 2 {MAY} @ 3590")
    world.faults.fail_shard(1)
    world.cut()
    world.tamper_once(lambda whole: is_download(whole, 5), lambda whole: carrying(whole, compress(b"")))
    world.ready().settle()
    assert (order.state, world.stale) == ("working", [MARCH, MAY])


def test_a_shard_that_came_back_while_the_link_was_down_is_not_left_stale(world):
    world.faults.fail_shard(1)
    world.settle().faults.take_down(1)
    world.faults.recover_shard(1, numbers_restart=True)
    never_wrong(world, 4)
    assert (world.stale, world.status.problem) == ([], "")


def test_an_instrument_that_moves_to_another_shard_is_followed_without_a_false_gap(world):
    rows = plain_in(next(whole for whole in world.heard if is_download(whole, 2)))
    maize = Instrument.decode(rows[: Instrument.size()])
    world.tell_row(replace(maize, market_shard_number=2), action=3)
    world.faults.fail_shard(2)
    assert world.settle().stale == [WHEAT, MARCH, MAY]


# Prices


def test_4100_40_is_one_level_and_is_exact_in_orders_fills_and_averages(world):
    order = world.do(f"buy 3 {WHEAT} @ 4100.40")
    best = world.book(WHEAT).depth(Side.BUY, 1)[0]
    queue = [each for each in world.truth.book("WEAT").bids if each.price == 410_040_000_000]
    assert (best.price, best.orders) == (410_040_000_000, len(queue))
    world.colleague("sell", best.quantity, WHEAT, "4100.40")
    world.settle().assert_agrees()
    assert (order.average, world.notices) == (410_040_000_000, "")
    assert world.rows("orders", "price", "average", "value") == [("4100.4", "4100.4", "615060.00")]
    assert world.rows("fills", "price", "value") == [("4100.4", "615060.00")]
    assert world.rows("positions", "average", "mark", "unrealised") == [("4100.4", "4100.4", "0.00")]


@pytest.mark.parametrize(("line", "at"), [("sell 1 {} @ 0", "0"), ("sell 1 {} @ -0.20 !", "-0.2")])
def test_a_spread_trades_at_zero_and_below_and_books_a_position_in_each_month(chain, line, at):
    if at != "0":
        chain.colleague("sell", chain.book(SPREAD).depth(Side.BUY, 1)[0].quantity, SPREAD, "0")
    assert chain.settle().book(SPREAD).best(Side.BUY) == from_decimal(at)
    chain.do(line.format(SPREAD))
    chain.settle().assert_agrees()
    assert chain.rows("orders", "state", "price", "average") == [("filled", at, at)]
    assert chain.book(SPREAD).last.price == from_decimal(at)
    assert sorted(chain.rows("positions", "symbol", "quantity")) == [(MARCH, -1), (MAY, 1)]


def test_a_resting_spread_order_at_zero_keeps_its_price_across_a_restart_and_can_go_below(chain):
    chain.do(f"buy 1 {SPREAD} @ 0")
    assert chain.restart().settle().rows("orders", "price", "state") == [("0", "working")]
    chain.do("amend 1 @ -0.40")
    assert (chain.settle().rows("orders", "price"), chain.notices) == ([("-0.4",)], "")


# News


def test_a_change_of_the_closing_time_is_a_notice_and_closes_the_books_then(world):
    world.faults.change_closing_time(time(10, 42, 3))
    assert world.settle(1).book(MARCH).phase is Phase.TRADING
    assert "The market closes at 10:42:03 today" in world.notices
    assert world.settle(3).book(MARCH).phase is Phase.CLOSED
    world.faults.change_closing_time(time(12))
    assert world.settle().book(MARCH).phase is Phase.TRADING


@pytest.mark.parametrize(
    ("words", "phase"), [("Market closes in 1 minute", Phase.TRADING), ("Market closed (Admin period)", Phase.CLOSED)]
)
def test_the_exchanges_own_words_for_the_close_are_believed(world, words, phase):
    world.tell(outputs.Notice(number=102, text=words))
    assert world.book(MARCH).phase is phase


def test_an_announcement_is_news_once_though_it_comes_as_a_notice_as_a_row_and_in_each_download(world):
    def headlines():
        return [each.headline for each in world.desk.market.news]

    world.faults.announce("Margins rise tomorrow")
    world.settle().cut()
    world.ready()
    assert headlines() == ["Margins rise tomorrow"]
    world.restart()
    assert headlines() == ["Margins rise tomorrow"]


def test_an_auction_shows_as_a_phase_and_its_notice_refuses_nothing(world):
    order = world.do(f"buy 1 {MARCH} @ 3580")
    world.faults.hold_auction("WMAZ", 1)
    assert world.settle().book(MARCH).phase is Phase.AUCTION
    assert (world.settle(1).book(MARCH).phase, order.state, world.notices) == (Phase.TRADING, "working", "")


def test_the_daily_trend_fills_the_tape_once_with_the_days_trades(world):
    def on_the_tape():
        return sum(each.quantity for each in world.book(MARCH).tape)

    bid(world, MARCH, "3593.20")
    world.settle().station.watch(world.desk.market.find(MARCH).key)
    world.settle()
    assert on_the_tape() == world.truth.book("WMAZ").volume > 1
    bid(world, MARCH, "3593.20")
    world.cut()
    world.ready().settle()
    assert on_the_tape() == world.truth.book("WMAZ").volume
    assert world.book(MARCH).last.price == from_decimal("3593.20")


def test_option_statistics_are_asked_for_and_shown_for_an_option_with_no_orders(chain):
    bid(chain, PUT, 125, quantity=3)
    chain.colleague("sell", 3, PUT, "125")
    book = chain.restart().settle().book(PUT)
    assert [whole[38:] for whole in chain.sent(135)] == [bytes(20)] * 2
    assert (book.statistics.volume, book.last.price, book.stale) == (3, price(125), False)
    assert book.statistics.volatility > 0


def test_close_out_prices_are_asked_for_and_the_latest_of_each_is_kept():
    world = Grain(LISTINGS, close_out_interval=1).ready()
    world.faults.run_close_out(3)
    world.settle(3)
    index = [message_in(whole) for whole in world.heard if whole[27] == 143]
    kept = world.desk.market.close_outs
    assert ([whole[38:] for whole in world.sent(142)], len(index)) == ([b"\x01\x01"], 3)
    assert kept[index[-1].index_code][1:] == (
        True,
        f"{index[-1].time_interval:%H:%M:%S}",
        index[-1].value,
        index[-1].rolling_average,
    )
    assert any(not each.is_index for each in kept.values())
