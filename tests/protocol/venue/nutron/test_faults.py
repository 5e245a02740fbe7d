"""Each `grain-` fault, typed as a line."""

import pytest

from protocol.layout import MalformedError
from protocol.model.price import from_decimal, price
from protocol.nutron.inputs import orders, requests
from protocol.venue.fault_line import obey
from protocol.venue.matching.order import OrderState
from protocol.venue.nutron.book import OrderKind
from tests.protocol.venue.floor import Floor
from tests.protocol.venue.nutron.pit import EMPTY, MAIZE, SPREAD, WHEAT, Client, Pit, codes, displays, row, rows, story


def stacks(heard):
    return [each.stack_sequence_number for each in displays(heard)]


def test_a_cut_connection_can_be_made_again_but_not_while_the_server_is_down(pit, jan):
    pit.fault("grain-cut")
    again = pit.client()
    pit.fault("grain-down 2")
    assert [each.connection.closed for each in (jan, again, Client(pit))] == [True, True, True]
    pit.wait(2)
    assert not pit.client().connection.closed


def test_a_half_open_connection_neither_hears_nor_says_anything(pit, jan):
    pit.fault("grain-half-open")
    pit.wait(50, jan)
    assert (jan.buy(1, 3590), jan.connection.closed, pit.truth.orders()) == ([], False, [])
    assert story(pit.client().buy(1, 3590)) == "+5"


def test_only_an_order_message_is_swallowed(pit, jan):
    pit.fault("grain-swallow")
    assert (len(jan.subscribe(MAIZE)), jan.buy(1, 3590), story(jan.buy(1, 3590))) == (1, [], "+5")


def test_lost_depth_can_be_had_again_once_re_requests_are_served(pit, jan):
    jan.subscribe(EMPTY)
    pit.fault("grain-lose 2")
    pit.fault("grain-refuse-replays 1")
    jan.buy(1, 3590, MAIZE)
    assert stacks(jan.buy(1, 3590) + jan.buy(1, 3590) + jan.buy(1, 3590)) == [3]
    last = pit.truth.global_numbers()[1]
    again = requests.ReRequest(from_sequence=last - 2, to_sequence=last - 1, market_shard_number=1)
    assert [(each.body.number, each.body.is_error) for each in jan.send(again)] == [(126, False)]
    pit.wait(1)
    assert stacks(jan.send(again)) == [1, 2]


def test_reordered_depth_follows_the_next_update_or_comes_by_itself(pit, jan):
    jan.subscribe(EMPTY)
    pit.fault("grain-reorder 2")
    assert stacks(jan.buy(1, 3590) + jan.buy(1, 3590) + jan.buy(1, 3590)) == [2, 1]
    pit.wait(0.5)
    assert stacks(jan.hear()) == [3]


def test_a_failed_shard_answers_130_while_the_other_trades(pit, jan):
    order = row(jan.buy(1, 3590))
    pit.fault("grain-fail")
    for heard in (jan.hear(), Client(pit, market=2).log_on()[1:]):
        assert [(each.body.identifier, each.body.market_number, each.body.market_shard_number) for each in heard] == [
            (1, 2, 1)
        ]
    jan = pit.client()
    for ask in (
        lambda: jan.buy(1, 3590),
        lambda: jan.change(orders.EditPrice, order),
        lambda: jan.subscribe(MAIZE, EMPTY),
        lambda: jan.send(requests.ReRequest(market_shard_number=1)),
    ):
        (heard,) = ask()
        assert (heard.body.number, heard.body.is_error, heard.header.user_number) == (130, False, jan.user_number)
    assert story(jan.buy(1, 4000, WHEAT)) == "+5"
    heard = jan.send(orders.CancelAllOrders(cancel_flag=4))
    assert (codes(heard), row(heard).contract, pit.truth.orders()[0].leaves) == ([(125, 130)], WHEAT, 1)


def test_a_recovery_is_127_and_then_37s_whose_further_sets_are_asked_for_with_37():
    pit = Pit(records_in_a_set=2)
    jan = pit.client()
    placed = [row(jan.buy(1, 3590)) for _ in range(3)]
    pit.fault("grain-fail 1")
    pit.fault("grain-recover 1")
    _, back, *pushed = jan.hear()
    assert back.body.identifier == 2
    assert [(each.body.kind, each.body.data_set) for each in pushed] == [(37, each) for each in (5, 7, 8, 9, 10)]
    assert (pushed[0].content, pushed[0].body.another_set) == (placed[:2], True)
    assert codes(jan.request(5, re_request=True)) == [(125, 1000)]
    assert jan.request(5, requests.RecoveryRequest, re_request=True)[0].content == placed[2:]


def test_a_recovery_can_lose_orders_without_a_word_and_number_from_1_again(pit, jan):
    jan.subscribe(EMPTY)
    for terms in ((3590,), (3591,), (4000, WHEAT)):
        jan.buy(1, *terms)
    pit.fault("grain-fail")
    pit.fault("grain-recover lose-orders restart")
    heard = jan.hear()
    (book,) = displays(heard)
    assert (story(heard), [each.contract for each in heard[2].content]) == ("", [WHEAT])
    assert (book.depth, book.global_sequence_number, book.stack_sequence_number) == ((), 1, 1)


def test_the_last_update_is_repeated(pit, jan):
    order = row(jan.buy(1, 3590))
    pit.fault("grain-repeat")
    assert rows(jan.hear()) == [order]


def test_a_bust_deletes_the_fill_and_its_deals_and_puts_the_positions_back(pit, jan):
    jan.buy(1, 1, SPREAD)
    pit.fault("grain-bust")
    assert story(jan.hear()) == "-7 -8 ~9 -8 ~9"
    assert (pit.truth.fills(), pit.truth.deals(), [each.net for each in pit.truth.positions()]) == ([], [], [0, 0])
    assert [(each.filled, each.state) for each in pit.truth.orders()] == [(0, OrderState.CANCELLED)]


@pytest.mark.parametrize(
    ("words", "contract", "at"),
    [("wmaz 3590", MAIZE, "3590"), ("WMAZ MAY27 @ 3590.20", EMPTY, "3590.2"), ("wmaz mar27/may27 -1", SPREAD, "-1")],
)
def test_another_terminal_places_and_deletes_an_order(pit, jan, words, contract, at):
    pit.fault(f"grain-place buy 3 {words}")
    pit.fault("grain-cancel")
    heard = jan.hear()
    assert (story(heard), {each.header.user_number for each in heard}) == ("+5 -5", {0})
    assert (row(heard).contract, row(heard).rate, row(heard).dealer) == (contract, from_decimal(at), "JAN")


def test_an_auction_gathers_orders_and_trades_them_at_one_price(pit, jan, ann):
    pit.fault("grain-auction wmaz may27 5")
    assert (codes(jan.hear()), displays(jan.subscribe(EMPTY))[0].auction) == ([(125, 119)], True)
    ann.sell(2, 3596)
    ann.sell(2, 3598)
    assert story(jan.buy(5, 3604)) == "+5"
    assert codes(jan.buy(1, 3604, order_type=OrderKind.TAKE_OR_KILL) + jan.buy(1, 0, SPREAD)) == [(126, 47), (126, 64)]
    pit.wait(5)
    heard = jan.hear()
    assert [(each.quantity, each.dealt_price) for each in rows(heard, 7)] == [(2, price(3604))] * 2
    assert (codes(heard), displays(heard)[-1].auction, row(heard).quantity) == ([(125, 119)], False, 1)


def test_close_out_prices_come_each_minute_to_those_who_asked(pit, jan, ann):
    jan.send(requests.CloseOutSubscription(index_prices=True))
    ann.send(requests.CloseOutSubscription(constituent_prices=True))
    pit.fault("grain-close-out 2")
    pit.wait(130, step=10)
    first, second = (each.body for each in jan.hear() if each.body.kind != 10)
    assert (first.index_code, first.rolling_average, second.time_interval.minute) == ("J200", first.value, 1)
    assert abs(2 * second.rolling_average - first.value - second.value) <= from_decimal("0.01")
    assert {each.body.kind for each in ann.hear()} == {10, 144}


def test_an_announcement_is_a_notice_and_a_row(pit, jan):
    pit.fault("grain-announce Rain in the Free State")
    notice, update = jan.hear()
    assert (notice.body.number, notice.body.text) == (102, "Rain in the Free State")
    assert jan.download(89) == [update.content]


@pytest.mark.parametrize(
    ("kind", "error", "words"),
    [
        ("check-byte", MalformedError, "check byte"),
        ("ragged-download", MalformedError, "does not divide"),
        ("broken-stream", MalformedError, "LZH"),
        ("oversized-stream", MalformedError, "limit"),
        ("unknown-type", KeyError, "222"),
    ],
)
def test_garbage_cannot_be_read(pit, jan, kind, error, words):
    pit.fault(f"grain-garbage {kind}")
    with pytest.raises(error, match=words):
        jan.hear()


def test_an_unknown_error_code_is_well_formed(pit, jan):
    pit.fault("grain-garbage unknown-error")
    assert codes(jan.hear()) == [(125, 7777)]


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("grain-cut now", "write it as: grain-cut"),
        ("grain-place buy 1", "write it as: grain-place buy|sell QUANTITY CONTRACT PRICE"),
        ("grain-place buy 1 3590", "write it as: grain-place buy|sell QUANTITY CONTRACT PRICE"),
        ("grain-place buy 1 rice 3590", "no contract is called RICE"),
        ("grain-place buy 1 wmaz 9", "the exchange refuses it: Today's limits are 3443 and 3743"),
        ("grain-close 25:00", "write it as: grain-close HH:MM[:SS]"),
        ("grain-announce", "write it as: grain-announce TEXT"),
        ("grain-announce ☂", "an announcement is up to 250 characters of ASCII text"),
        ("grain-fail 9", "there is no shard 9; use 1 or 2 or 3"),
        ("grain-recover", "shard 1 is not down; fail it first"),
        ("grain-bust", "no fill stands today; trade first"),
        ("grain-cancel", "no order is live; place one first"),
    ],
)
def test_a_fault_that_cannot_happen_says_why_and_does_nothing(pit, jan, line, answer):
    assert (pit.type(line), jan.hear(), jan.connection.closed) == (f"error: {answer}", [], False)


def test_an_exchange_with_no_contracts_says_so():
    floor = Floor(listings=())
    assert obey(floor.faults, "grain-cut", floor.exchange.commodities) == "error: this exchange lists no grain"
    assert Client(floor).connection.closed
