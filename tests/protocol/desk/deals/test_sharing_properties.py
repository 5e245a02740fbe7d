"""Whatever is divided adds up, is as near its proportion as whole contracts allow, and owes nothing to order."""

from collections import Counter
from functools import cache

from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from protocol.desk.deals import allocation
from protocol.desk.deals.sharing import apportion, deal_out, share_fairly
from protocol.desk.desk import Desk
from protocol.desk.wishes import Allocate, Method
from protocol.model import tasks as t
from protocol.model.price import SCALE, divide
from protocol.model.shares import Lot, Share
from tests.protocol.desk.deals.office import Office

sizes = st.integers(1, 9) | st.integers(1, 5000)
prices = st.integers(35_900, 35_910).map(lambda tenths: tenths * SCALE // 10)
some = settings(max_examples=60)


def pieces_of(total):
    """Numbers that add up to it, some of them perhaps zero."""
    cuts = st.lists(st.integers(0, total), max_size=6).map(sorted)
    return cuts.map(lambda at: [later - earlier for earlier, later in zip([0, *at], [*at, total], strict=True)])


@some
@given(sizes, st.lists(st.integers(0, 12) | sizes, min_size=1, max_size=8).filter(any), st.data())
def test_apportioning_adds_up_within_one_of_each_proportion_in_any_order(total, weights, data):
    parts, shuffled = apportion(total, weights), data.draw(st.permutations(weights))

    assert sum(parts) == total
    assert all(abs(p * sum(weights) - total * w) < sum(weights) for p, w in zip(parts, weights, strict=True))
    assert Counter(zip(shuffled, apportion(total, shuffled), strict=True)) == Counter(zip(weights, parts, strict=True))


@some
@given(st.dictionaries(prices, sizes, min_size=1, max_size=7), st.data())
def test_a_fair_share_adds_up_both_ways_within_one_of_each_proportion_in_any_order(levels, data):
    total = sum(levels.values())
    takes = data.draw(pieces_of(total))

    grid = share_fairly(levels, takes)

    assert {price: sum(row) for price, row in grid.items()} == levels
    assert [sum(column) for column in zip(*grid.values(), strict=True)] == takes
    for price, row in grid.items():
        assert all(abs(cell * total - levels[price] * take) < total for cell, take in zip(row, takes, strict=True))
    assert share_fairly(dict(data.draw(st.permutations(list(levels.items())))), takes) == grid


@some
@given(st.lists(sizes, min_size=1, max_size=7), st.data())
def test_dealing_out_empties_each_deal_and_fills_each_taker_in_few_pieces(quantities, data):
    takes, got = data.draw(pieces_of(sum(quantities))), Counter()

    dealt = deal_out(quantities, takes)

    pieces = [piece for deal in dealt for piece in deal]
    for taker, quantity in pieces:
        got[taker] += quantity
    assert [sum(quantity for _, quantity in deal) for deal in dealt] == quantities
    assert [got[taker] for taker in range(len(takes))] == takes
    assert all(quantity > 0 for _, quantity in pieces)
    assert len(pieces) < len(quantities) + sum(map(bool, takes))


@cache
def _office():
    office = Office()
    office.stock(1)
    return office


def desk_with(deals):
    office, desk = _office(), Desk(houses={"commodities": "PRAC"})
    desk.market = office.desk.market
    for place, (quantity, price) in enumerate(deals):
        row = replace(office.desk.register.deals[1].row, id=f"commodities:{place}", quantity=quantity, price=price)
        desk.register.apply(row)
    return desk


@st.composite
def shares_of(draw, total):
    """All of it, or all but one piece."""
    unit, whole, scale = draw(st.sampled_from([("contracts", total, 1), ("percent", 1000, SCALE // 10)]))
    amounts = [amount for amount in draw(pieces_of(whole)) if amount]
    names = draw(st.permutations([("PRAC", ""), ("ABC101", "FARM1"), *((f"ABC10{n}", "") for n in range(1, 7))]))
    shares = [Share(*name, **{unit: amount * scale}) for name, amount in zip(names, amounts, strict=False)]
    return draw(st.sampled_from([shares, shares[:-1] or shares, [*shares[:-1], Share(*shares[-1][:2])]]))


@some
@given(st.lists(st.tuples(sizes, prices), min_size=1, max_size=6), st.sampled_from(Method), st.data())
def test_a_drafts_messages_give_each_client_what_it_shows_in_whatever_order_it_was_asked(deals, method, data):
    desk, total, numbers = desk_with(deals), sum(size for size, _ in deals), list(range(1, len(deals) + 1))
    shares = data.draw(shares_of(total))

    def draft(numbers, shares):
        return allocation.draft(desk, Allocate((Lot(tuple(numbers), tuple(shares)),), method), _office().now)

    (parcel,), refusal = draft(numbers, shares)
    (shuffled,), _ = draft(data.draw(st.permutations(numbers)), data.draw(st.permutations(shares)))

    shown = {each.share.name: (each.contracts, each.average) for each in parcel.portions if each.contracts}
    assert refusal == "" if shown.keys() - {"PRAC"} else refusal.startswith("That would move nothing")
    assert sum(each.contracts for each in parcel.portions) + parcel.left == total
    assert set(shuffled.portions) == set(parcel.portions)
    got, cost = Counter(), Counter()
    for chain in parcel.chains:
        left, price = (total, parcel.average) if parcel.cumulates else deals[chain.subject - 1]
        for split in (task for task in chain.tasks if isinstance(task, t.Split)):
            name, left = Share(split.account, split.sub_account).name, left - split.quantity
            got[name] += split.quantity
            cost[name] += split.quantity * price
            assert split.quantity > 0 <= left
    assert got == Counter({name: contracts for name, (contracts, _) in shown.items() if name != "PRAC"})
    assert all(abs(divide(cost[name], got[name]) - shown[name][1]) <= 1 for name in got)
