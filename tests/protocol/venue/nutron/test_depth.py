"""Subscriptions, the numbers in a 59, re-requests and the day's trades."""

from protocol.model.price import from_decimal, price
from protocol.nutron.inputs import orders, requests
from protocol.venue.nutron import picture
from protocol.venue.nutron.parameters import MEMBER_NUMBERS
from tests.protocol.venue.nutron.pit import (
    ALSI,
    BARE_PUT,
    CALL,
    EMPTY,
    INDI,
    MAIZE,
    SPREAD,
    WHEAT,
    Pit,
    codes,
    displays,
)


def numbers(heard):
    return [(each.global_sequence_number, each.stack_sequence_number) for each in displays(heard)]


def names(heard):
    return [each.contract for each in displays(heard)]


def test_a_subscription_is_always_answered_with_the_book_under_the_shards_last_number(pit, jan):
    last = pit.truth.global_numbers()
    for _ in range(2):
        maize, wheat = displays(jan.subscribe(MAIZE, WHEAT))
        assert (maize.global_sequence_number, wheat.global_sequence_number) == (last[1], last[2])
    assert [(each.buy_price, each.buy_quantity) for each in wheat.depth if each.buy_quantity] == pit.queue(WHEAT)
    assert (wheat.last_dealt_price, pit.truth.global_numbers()) == (from_decimal("4100.40"), last)


def test_global_numbers_run_by_shard_and_stack_numbers_by_contract(jan):
    (first, _), (second, wheat) = numbers(jan.subscribe(EMPTY, WHEAT))
    heard = jan.buy(1, 3590) + jan.buy(1, 3590, MAIZE) + jan.buy(1, 4000, WHEAT) + jan.buy(1, 3590)
    assert numbers(heard) == [(first + 1, 1), (second + 1, wheat + 1), (first + 3, 2)]


def test_a_trade_is_amended_under_the_same_number_once_for_each_leg(jan, ann):
    ann.sell(2, 3600)
    ann.sell(3, 3601)
    ((last, stack),) = numbers(jan.subscribe(EMPTY))
    heard = jan.buy(5, 3601)
    assert numbers(heard) == [(last + 1, stack + 1), (last + 1, stack + 2), (last + 1, stack + 3)]
    assert [(each.days_volume, each.contract_status) for each in displays(heard)] == [(0, 6), (2, 4), (5, 4)]
    assert {(each.last_dealt_price, each.low_price, each.depth) for each in displays(heard)} == {
        (price(3601), price(3600), ())
    }


def test_a_spreads_book_has_zero_and_negative_prices(jan):
    (spread,) = displays(jan.subscribe(SPREAD))
    assert {each.buy_price for each in spread.depth if each.buy_quantity} == {0, from_decimal("-0.20")}


def test_an_anonymous_book_gives_numbers_for_members_under_market_4(jan):
    jan.buy(1, 88_000, ALSI)
    (heard,) = jan.subscribe(ALSI)
    bidders = [each.buy_who for each in heard.content.depth if each.buy_quantity]
    assert (heard.header.market_number, heard.content.trading_anonymous) == (4, True)
    assert bidders[-1] == MEMBER_NUMBERS["PRAC"]
    assert all(isinstance(who, int) for who in bidders)


def test_a_subscription_with_a_bad_name_or_count_takes_nothing(jan):
    assert codes(jan.subscribe(EMPTY, INDI)) == [(125, 73)]
    assert codes(jan.send(requests.Subscribe(quantity=2, contracts=(EMPTY,)))) == [(125, 1000)]
    assert names(jan.buy(1, 3590)) == []


def test_a_futures_options_are_subscribed_together_and_only_those_with_orders_answer(jan):
    assert names(jan.send(requests.SubscribeOptions(contract=MAIZE))) == [CALL]
    assert names(jan.buy(1, 100, BARE_PUT) + jan.buy(1, 3590, MAIZE)) == [BARE_PUT]
    assert names(jan.send(requests.SubscribeOptions())) == [CALL, BARE_PUT]
    assert names(jan.send(requests.OptionStatisticsRequest())) == [CALL]


def test_unsubscribing_stops_a_contract_or_every_option(jan):
    jan.subscribe(EMPTY, CALL)
    jan.send(requests.Unsubscribe(quantity=1))
    assert names(jan.buy(1, 100, CALL) + jan.buy(1, 3590)) == [EMPTY]
    jan.send(requests.Unsubscribe.of([EMPTY]))
    assert names(jan.buy(1, 3590)) == []


def test_a_re_request_returns_every_stored_update_a_hundred_numbers_at_a_time(pit, jan):
    first = pit.truth.global_numbers()[1] + 1
    for _ in range(103):
        jan.post(orders.InsertOrders.of(jan.entry("B", 1, 3590, cancel_flag=1)))
    jan.connection.take_output()
    heard = jan.send(requests.ReRequest(from_sequence=first, to_sequence=first + 101, market_shard_number=1))
    assert [number - first for number, _ in numbers(heard)] == list(range(100))
    pit.wait(0.5)
    assert ([number - first for number, _ in numbers(jan.hear())], pit.truth.conduct.re_requests) == ([100, 101], 1)


def test_a_re_request_needs_a_rising_range_on_a_shard_of_its_market(jan):
    assert codes(jan.send(requests.ReRequest(from_sequence=2, to_sequence=1, market_shard_number=1))) == [(125, 84)]
    assert codes(jan.send(requests.ReRequest(from_sequence=1, to_sequence=1, market_shard_number=3))) == [(125, 1000)]


def test_the_daily_trend_is_the_days_trades(jan, ann):
    ann.buy(2, 3600)
    ann.sell(2, 3600)
    (heard,) = jan.send(requests.DailyTrendRequest(contract=EMPTY))
    assert [(each.price, each.quantity) for each in heard.content.trades] == [(price(3600), 2)]


def test_nothing_is_compressed_while_nobody_subscribes(monkeypatch):
    monkeypatch.delattr(picture, "compress")
    pit = Pit(quiet=False)
    before = pit.truth.global_numbers()[1]
    pit.wait(5, pit.client())
    assert pit.truth.global_numbers()[1] > before
