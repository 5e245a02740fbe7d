"""New orders: what is refused, and what each type does."""

from datetime import date, time

import pytest
from msgspec.structs import replace

from protocol.model.price import from_decimal, price
from protocol.nutron.inputs import orders
from protocol.venue.matching.order import OrderState
from protocol.venue.nutron.book import OrderKind as Kind
from protocol.venue.nutron.parameters import COLLEAGUE
from tests.protocol.venue.nutron.pit import (
    ALSI,
    CALL,
    EMPTY,
    INDI,
    MAIZE,
    SPREAD,
    SUNFLOWER,
    WHEAT,
    Pit,
    codes,
    row,
    rows,
    story,
)


def other(first, **changes):
    names = (name for name in orders.OtherOrder.__struct_fields__ if not name.startswith("unused"))
    return replace(orders.OtherOrder(**{name: getattr(first, name) for name in names}), **changes)


def test_a_resting_order_is_one_row_under_the_senders_user_number(pit, jan):
    (heard,) = jan.buy(5, "4100.40", WHEAT, principal="ABC101", principal_agency="A")
    order = heard.content
    assert (order.sequence_number, order.state, order.quantity) == (200_000_001, "A", 5)
    assert (order.rate, order.principal, order.user_reference) == (410_040_000_000, "ABC101", "REF000001")
    assert heard.header.user_number == jan.user_number
    assert [each.member for each in pit.truth.book(WHEAT).bids if each.price == order.rate][-1] == "PRAC"


def test_a_server_that_does_not_echo_still_numbers_its_refusals():
    jan = Pit(echoes_user_number=False).client()
    assert [each.header.user_number for each in jan.buy(1, 3590) + jan.buy(0, 3590)] == [0, 3]


def test_an_order_that_trades_in_full_on_entry_never_has_a_row(pit, jan, ann):
    ann.sell(5, 3600)
    heard = jan.buy(5, 3601)
    fill, deal, position = (row(heard, data_set) for data_set in (7, 8, 9))
    assert story(heard) == "+7 +8 +9"
    assert (fill.quantity, fill.dealt_price, fill.user_reference, fill.origin) == (5, price(3600), "REF000002", "O")
    assert (fill.trade_date, fill.trade_time, fill.hitter) == (date(2027, 1, 11), time(10), True)
    assert (deal.exchange_reference, position.close_position) == (fill.exchange_reference, price(5))


def test_a_partial_fill_updates_the_row_and_the_last_one_deletes_it(jan, ann):
    jan.buy(5, 3600)
    ann.sell(2, 3600)
    heard = jan.hear()
    assert (story(heard), row(heard).quantity) == ("+7 +8 +9 ~5", 3)
    assert {each.header.user_number for each in heard} == {0}
    ann.sell(3, 3600)
    assert story(jan.hear()) == "+7 +8 ~9 -5"


def test_orders_trade_by_price_and_then_time(pit, jan, ann):
    for at in (3599, 3600, 3600):
        jan.buy(1, at)
    ann.sell(3, 3599)
    assert [each.user_reference[-1] for each in rows(jan.hear(), 7)] == ["2", "3", "1"]


def test_a_market_makers_order_trades_as_a_copy_under_a_new_number():
    pit = Pit(market_maker=True)
    jan = pit.client()
    first = row(jan.buy(5, 3600)).sequence_number
    pit.client(COLLEAGUE).sell(5, 3600)
    heard = jan.hear()
    assert story(heard) == "-5 +5 +7 +8 +9 -5"
    assert [each.sequence_number - first for each in rows(heard)] == [0, 1, 1]


def test_shuffled_updates_keep_the_order_of_each_record():
    stories = set()
    for seed in range(4):
        pit = Pit(seed=seed, shuffles_updates=True)
        ann = pit.client(COLLEAGUE)
        for _ in range(3):
            ann.sell(1, 3600)
        heard = pit.client().buy(4, 3600)
        stories.add(story(heard))
        assert [each.bought for each in rows(heard, 9)] == [price(1), price(2), price(3)]
        assert [each.sold for each in rows(ann.hear(), 9)] == [price(1), price(2), price(3)]
    assert len(stories) == 4


@pytest.mark.parametrize(
    ("terms", "changes", "code"),
    [
        ((0, 3600), {}, 81),
        ((10_001, 3600), {}, 8),
        ((3, 9000, SUNFLOWER), {}, 2),
        ((7, 9000, SUNFLOWER), {}, 3),
        ((1, "3600.10"), {}, 68),
        ((1, "3750.20"), {}, 22),
        ((1, "3449.80"), {}, 22),
        ((1, 0, CALL), {}, 82),
        ((1, 4000, CALL), {}, 22),
        ((1, 200, SPREAD), {}, 52),
        ((1, 3600), {"buy_or_sell": "b"}, 20),
        ((1, 3600), {"order_type": 3}, 21),
        ((1, 3600), {"order_type": Kind.AT_BEST}, 25),
        ((1, 3600), {"principal": "ZZZ999"}, 26),
        ((1, 3600), {"principal": ""}, 33),
        ((1, 3600), {"dealer": "ANN"}, 31),
        ((1, 3600), {"dealer": ""}, 67),
        ((1, 3600), {"member": "VAAL"}, 32),
        ((1, 3600), {"cancel_flag": 3}, 40),
        ((1, 3600), {"user_reference": "SHORT"}, 41),
        ((1, 3600), {"principal_agency": ""}, 62),
        ((1, 3600), {"hold_over_date": date(2027, 2, 1)}, 80),
        ((5, 9000, SUNFLOWER), {"order_type": Kind.ICEBERG, "iceberg_quantity": 10}, 80),
        ((5, 3600), {"order_type": Kind.ICEBERG, "iceberg_quantity": 4}, 81),
    ],
)
def test_a_bad_order_is_rejected_with_its_code(pit, jan, terms, changes, code):
    (heard,) = jan.buy(*terms, **changes)
    assert (codes([heard]), heard.header.user_number, pit.truth.orders()) == ([(126, code)], 2, [])
    assert heard.body.user_reference == changes.get("user_reference", "REF000001")


def test_the_daily_limits_themselves_can_be_traded_at(jan):
    assert story(jan.buy(1, 3450) + jan.sell(1, 3750)) == "+5 +5"


def test_a_contract_takes_only_the_types_that_its_flags_allow(pit):
    jan = pit.client(market=1)
    refusals = [jan.buy(1, 131_000, INDI, order_type=kind)[0] for kind in (Kind.ALL_OR_NOTHING, Kind.AT_CLOSE)]
    assert codes(refusals) == [(126, 48), (126, 25)]


def test_stacked_orders_are_judged_singly_unless_a_name_or_the_count_is_wrong(jan):
    first = jan.entry("B", 1, 3590)
    bad, good = other(first, quantity=0, user_reference="STACKED01"), other(first, user_reference="STACKED02")
    heard = jan.send(orders.InsertOrders.of(first, bad, good))
    assert (story(heard), codes(heard)) == ("+5 +5", [(126, 81)])
    for others, code in (([other(first, contract=INDI)], 13), ([good] * 10, 12)):
        heard = jan.send(orders.InsertOrders.of(first, *others))
        assert (story(heard), codes(heard)) == ("", [(125, code)])


def test_a_repeated_reference_is_accepted_and_counted(pit, jan):
    assert [story(jan.buy(1, 3590, user_reference="TWICE0001")) for _ in range(2)] == ["+5", "+5"]
    assert pit.truth.conduct.repeated_references == 1


@pytest.mark.parametrize(
    ("kind", "at", "told", "refused", "state"),
    [
        (Kind.TAKE_OR_KILL, 3600, "+7 +8 +9", [], OrderState.EXPIRED),
        (Kind.TAKE_OR_KILL, 3599, "", [(126, 47)], OrderState.REJECTED),
        (Kind.FILL_OR_KILL, 3600, "", [(126, 47)], OrderState.REJECTED),
        (Kind.FILL_OR_KILL, 3601, "+7 +8 +9 +7 +8 ~9", [], OrderState.FILLED),
    ],
)
def test_an_immediate_order_never_rests(pit, jan, ann, kind, at, told, refused, state):
    ann.sell(3, 3600)
    ann.sell(3, 3601)
    heard = jan.buy(5, at, order_type=kind)
    assert (story(heard), codes(heard), pit.truth.orders()[-1].state, pit.queue(EMPTY)) == (told, refused, state, [])


def test_an_iceberg_shows_its_peak_and_refills_at_the_back(pit, jan, ann):
    assert row(jan.buy(4, 3600, order_type=Kind.ICEBERG, iceberg_quantity=10)).quantity == 4
    jan.buy(1, 3600)
    ann.sell(4, 3600)
    assert (row(jan.hear()).quantity, pit.queue(EMPTY)) == (4, [(price(3600), 1), (price(3600), 4)])
    assert sum(each.quantity for each in rows(ann.sell(7, 3600, order_type=Kind.FILL_OR_KILL), 7)) == 7


def test_an_at_best_order_follows_the_best_price_of_its_own_side(jan, ann):
    ann.buy(1, 3590)
    assert row(jan.buy(2, 0, order_type=Kind.AT_BEST)).rate == price(3590)
    better = row(ann.buy(1, 3595))
    assert row(jan.hear()).rate == price(3595)
    ann.change(orders.WithdrawOrder, better, suspend_or_delete="D")
    assert row(jan.hear()).rate == price(3590)


def test_a_stop_follows_until_the_best_price_is_below_its_own(pit, jan, ann):
    bids = [row(ann.buy(1, at)) for at in (3596, 3594, 3592)]
    assert row(jan.buy(2, 3594, order_type=Kind.STOP)).rate == price(3596)
    for bid, told in zip(bids, ("~5", "-5"), strict=False):
        ann.change(orders.WithdrawOrder, bid, suspend_or_delete="D")
        assert story(jan.hear()) == told
    assert pit.truth.orders()[-1].state is OrderState.EXPIRED


def test_an_all_or_nothing_order_waits_until_it_can_be_filled_whole(pit, jan, ann):
    ann.sell(2, 3600)
    assert story(jan.buy(5, 3600, order_type=Kind.ALL_OR_NOTHING)) == "+5"
    ann.sell(2, 3600)
    assert jan.hear() == []
    ann.sell(2, 3600)
    assert [each.quantity for each in rows(jan.hear(), 7)] == [2, 2, 1]
    assert (pit.queue(EMPTY), pit.queue(EMPTY, "offers")) == ([], [(price(3600), 1)])


def test_an_at_close_order_is_unseen_until_the_close_and_then_trades_what_it_can(pit, jan, ann):
    ann.sell(2, 3600)
    assert (story(jan.buy(5, 3600, order_type=Kind.AT_CLOSE)), pit.queue(EMPTY)) == ("+5", [])
    pit.fault("grain-close 10:00:05")
    assert [(each.body.event_number, each.body.event_time) for each in jan.hear()] == [(7, time(10, 0, 5))]
    pit.wait(5)
    order = pit.truth.orders()[-1]
    assert (story(jan.hear()), order.filled, order.state) == ("~5 +7 +8 +9 ~5 -5 +89", 2, OrderState.EXPIRED)
    assert codes(jan.buy(1, 3600)) == [(126, 49)]
    pit.fault("grain-close 12:00")
    assert story(jan.buy(1, 3600)) == "+89 +5"


def test_an_order_is_deleted_when_its_timeout_runs_out(pit, jan):
    jan.buy(1, 3590, order_timeout=3)
    pit.wait(2.5)
    assert jan.hear() == []
    pit.wait(0.5)
    assert [(story([each]), each.header.user_number) for each in jan.hear()] == [("-5", 0)]


@pytest.mark.parametrize(("flag", "deleted"), [(0, []), (1, ["PRAC", "ABC101"]), (2, ["PRAC"])])
def test_a_cancel_flag_deletes_the_dealers_orders_on_that_side_first(jan, ann, flag, deleted):
    ann.buy(1, 3590)
    jan.sell(1, 3610)
    jan.buy(1, 3590, MAIZE)
    jan.buy(1, 3590)
    jan.buy(1, 3590, principal="ABC101")
    assert [each.principal for each in rows(jan.buy(1, 3591, cancel_flag=flag))[:-1]] == deleted


@pytest.mark.parametrize("at", ["-0.20", "0", "0.20"])
def test_a_spread_fill_is_a_deal_in_each_month(jan, ann, at):
    ann.sell(500, "-0.20", SPREAD, order_type=Kind.TAKE_OR_KILL)
    ann.buy(500, "0.40", SPREAD, order_type=Kind.TAKE_OR_KILL)
    ann.sell(2, at, SPREAD)
    heard = jan.buy(2, 1, SPREAD)
    fill = row(heard, 7)
    assert (story(heard), fill.contract, fill.dealt_price) == ("+7 +8 +9 +8 +9", SPREAD, from_decimal(at))
    assert [(each.contract, each.buy_or_sell, each.dealt_price) for each in rows(heard, 8)] == [
        (MAIZE, "B", price(3593)),
        (EMPTY, "S", price(3593) - from_decimal(at)),
    ]
    assert [each.close_position for each in rows(heard, 9)] == [price(2), price(-2)]


@pytest.mark.parametrize(("flag", "deleted"), [(0, "2"), (1, "12"), (2, "123"), (3, "1234"), (4, "123456")])
def test_cancel_all_deletes_the_senders_active_orders_in_scope(pit, jan, ann, flag, deleted):
    for terms in ((3590,), (3591,), (3590, MAIZE), (4000, WHEAT), (88_000, ALSI)):
        jan.buy(1, *terms)
    jan.sell(1, 3610)
    jan.change(orders.WithdrawOrder, row(jan.buy(1, 3595)), suspend_or_delete="S")
    ann.buy(1, 3599)
    jan.send(orders.CancelAllOrders(contract=EMPTY, cancel_flag=flag, buy_or_sell="B"))
    assert "".join(each.reference[-1] for each in pit.truth.orders() if not each.leaves) == deleted
