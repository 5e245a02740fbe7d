"""The Blotter's keys, and a selection that never slips."""

import pytest

from protocol.model.price import price
from protocol.model.terms import Side
from screens import listing


@pytest.fixture
async def seat(seat):
    for line in ("buy 30 NPN @ 351201", "sell 10 SOL @ 11845 ref PENSION", "buy 20 NPN @ 351190 for 1002"):
        seat.world.do(line)
    seat.type("<f3>")
    return seat


def listed(seat):
    return [order.number for order in seat.workspace.pages.blotter.table.items]


def selected(seat):
    return seat.workspace.pages.blotter.table.selected.number


async def test_selection_follows_its_order_as_rows_arrive(seat):
    seat.type("<down>")
    for quantity in range(1, 40):
        seat.world.do(f"buy {quantity} AGL @ 60990")
    assert "▸  2" in await seat.text()
    seat.type("c<enter>")
    assert [order.number for order in seat.desk.blotter.orders.values() if order.state == "cancelled"] == [2]


async def test_selected_order_stays_listed_when_it_ends_so_c_cannot_hit_its_neighbour(seat):
    seat.type("l")
    assert (listed(seat), selected(seat)) == ([3, 2], 3)
    seat.world.faults.place_order("NPN", Side.SELL, 20_000, price(351190))
    await seat.wait()
    seat.type("c<enter>")
    assert "Order 3 is already filled" in seat.said
    assert seat.desk.blotter.orders[2].state == "working"


async def test_sort_reverse_and_filter(seat):
    steps = [("O", [1, 2, 3]), ("O", [3, 2, 1]), ("oooo", [2, 3, 1]), ("O", [1, 3, 2]), ("/npn<enter>", [1, 3])]
    steps += [("/buy work<enter>", [3]), ("/pens<enter>", [2]), ("/1002<enter>", [3]), ("/<enter>", [1, 3, 2])]
    for keys, numbers in steps:
        seat.type(keys)
        assert listed(seat) == numbers, keys
    seat.type("/nothing<enter>")
    assert "Nothing matches" in await seat.text()


async def test_long_list_catches_up_a_slice_a_frame(seat, monkeypatch):
    monkeypatch.setattr(listing, "SLICE", 2)
    seat.type("oooo/buy<enter>")
    seat.world.do("buy 25 AGL @ 60990")
    seat.workspace.draw()
    assert listed(seat) == [3, 1]
    seat.workspace.draw()
    assert listed(seat) == [3, 4, 1]


async def test_row_keys_stop_at_the_ends(seat):
    for key, number in [("<up>", 3), ("<end>", 1), ("<down>", 1), ("<home>", 3), ("<pagedown>", 1), ("<pageup>", 3)]:
        await seat.drawn()
        seat.type(key)
        assert selected(seat) == number


async def test_amend_is_read_back_as_the_new_total_and_joins_the_orders_life(seat):
    seat.type("a50")
    assert "50 total, 0 filled, 50 working" in await seat.text()
    seat.type("<enter>")
    text = await seat.text()
    assert "→ Amend order 3 to BUY 50 NPN" in text
    assert "← Amended: buy NPN, working, 50 left" in text


async def test_long_life_can_be_read_back_to_its_start(seat):
    for quantity in range(21, 30):
        seat.world.do(f"amend 3 {quantity}")
    assert "→ Order 3: BUY 20 NPN" not in await seat.text()
    seat.type("<shift+up>" * 30)
    assert "→ Order 3: BUY 20 NPN" in await seat.text()
    seat.type("<shift+down>")
    assert "→ Order 3: BUY 20 NPN" not in await seat.text()


async def test_capital_c_cancels_only_what_is_listed(seat):
    seat.type("/sol<enter>C<enter>")
    assert list(seat.desk.blotter.live) == [3]
    seat.type("/<enter>C<enter>")
    assert not seat.desk.blotter.live


async def test_fills_and_positions_are_in_rand_and_say_what_they_rest_on(seat):
    seat.type("<tab>")
    assert "R105 360.30" in await seat.text()
    seat.type("c")
    assert seat.said == "Select an order first, in the Orders table."
    seat.type("<right>")
    assert "Today's fills only" in await seat.text()
    seat.type("<left><shift+tab>")
    assert listed(seat) == [3, 2, 1]
