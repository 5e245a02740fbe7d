"""Futures, spreads and options on the ladder, in the ticket and in the Blotter."""

from msgspec.structs import replace

from protocol.model.events import NewOrder, PositionStated
from protocol.model.price import from_decimal, price
from protocol.model.terms import OrderType, TimeInForce
from screens import first_ladders
from screens.host import Verb
from tests.screens.seat import SMALL, grain_world, seated


def last_terms(seat):
    return [request.terms for request in seat.requests() if isinstance(request, NewOrder)][-1]


def symbols(seat):
    return [seat.desk.market[pane.key].symbol for pane in seat.trade.panes if pane]


async def test_grain_opens_beside_the_shares_and_deals_in_rand_a_ton_by_the_contract(grain):
    assert symbols(grain) == ["NPN", "SOL", "WMAZ MAR27"]
    assert "R/t · 100 t" in await grain.row("qty 5")
    assert grain.pane.book.tape, "the day's trades are fetched for a ladder"
    grain.type("B")
    assert "R1 796 600.00" in await grain.row("BUY  5 WMAZ MAR27 @ 3593.20 R/t")
    grain.type("<enter>1S<enter>")
    assert "long 4 -R100" in await grain.text()


def test_a_ladder_waits_for_its_own_market_unless_that_link_is_in_trouble():
    world = grain_world()
    share, book = world.desk.market.find("NPN"), world.book("NPN")
    world.exchange.commodities.faults.take_down(60)
    world.wires.cut()
    world.start()
    world.desk.market.add(share, book)
    assert [first_ladders.choose(world.station, place, 2, ()) for place in (0, 1)] == [share, None]
    world.until(lambda: world.grain.status().problem and world.gateway.ready)
    assert first_ladders.choose(world.station, 1, 2, ()).symbol == "NPN"


async def test_a_bid_of_4100_40_is_one_level_with_our_place_in_it(grain):
    grain.type("/weat mar<enter>")
    _, ahead, orders = grain.pane.book.bids.at(from_decimal("4100.40"))
    grain.world.do("buy 47 WEAT MAR27 @ 4100.40")
    mine, count, size = (await grain.rung("4100.40")).partition("▸")[0].split()
    assert (mine, int(count), int(size)) == (f"B47·#{orders + 1}", orders + 1, ahead + 47)


async def test_zero_and_less_are_prices_on_a_spread(grain):
    grain.type("/mar27/may<enter>")
    assert "0.00 ▲0.40" in await grain.text()
    grain.type("3b<enter><down><down>b<enter>")
    assert [order.terms.price for order in grain.desk.blotter.live.values()] == [0, from_decimal("-0.40")]
    assert (await grain.rung("0.00")).startswith("B3·#")
    grain.type("=")
    assert (await grain.rung("-0.40")).startswith("B3·#")
    grain.type("<shift+up><f3>")
    assert " -0.20 " in await grain.row("2  10:", "MAR27/MAY27")
    assert " 0.00 " in await grain.row("1  10:", "MAR27/MAY27")


async def test_an_option_is_found_by_its_words_and_valued_at_its_premium(grain):
    grain.type("/maize 3600 put<enter>2B")
    assert "R27 400.00" in await grain.row("BUY  2 WMAZ MAR27 3600 P @ 137.00 R/t")


async def test_daily_limits_are_marked_and_a_market_at_one_says_so(grain):
    grain.type("=" + "<pageup>" * 3)
    assert "limit▲" in await grain.rung("3731.60")
    grain.type("<pagedown>" * 5)
    assert "▼limit" in await grain.rung("3431.60")
    market = grain.desk.market
    market.add(replace(market[grain.pane.key], daily_limits=(price(3293), price(3593))))
    assert "LIMIT UP" in await grain.text()


async def test_an_order_that_follows_the_market_has_no_row_and_no_row_cancels_it(grain):
    order = grain.world.do("sell 2 WMAZ MAR27 follow @ 3592")
    assert order.state == "working"
    assert "S2" not in await grain.rung("3592.00")
    assert "S2·best" in await grain.row("offer n")
    assert "at best" in await grain.row("sell  WMAZ MAR27", "working")
    grain.type("<down>" * 5 + "c<enter>")
    assert "cancel it with C" in grain.said
    grain.type("<shift+up>")
    assert len(grain.requests()) == 1
    grain.type("C<enter>")
    grain.world.until(lambda: order.state == "cancelled")


async def test_an_order_for_the_close_is_not_drawn_as_a_stop(grain):
    grain.world.do("sell 3 WMAZ MAR27 @ 3594 atc")
    assert (await grain.rung("3594.00")).startswith("S3·wait")


async def test_the_blotter_holds_and_releases_and_each_waits_for_enter(grain):
    order = grain.world.do("buy 3 WMAZ MAR27 @ 3592.60")
    grain.type("<f3>h")
    assert order.state == "working"
    grain.type("<enter>/held<enter>")
    assert "held" in await grain.row("▸  1")
    grain.type("<f2>")
    assert (await grain.rung("3592.60")).startswith("B3·held")
    grain.type("<f3>release<enter>")
    assert order.state == "suspended"
    await grain.wait()
    grain.type("r<enter>")
    assert order.state == "working"


async def test_a_held_order_never_hides_a_working_one_and_a_share_cannot_be_held(grain):
    for line in ("buy 3 WMAZ MAR27 @ 3592.60", "buy 4 WMAZ MAR27 @ 3592.60", "hold 2", "buy 5 NPN @ 351100"):
        grain.world.do(line)
    mine = (await grain.rung("3592.60")).split()[0]
    assert (mine[:4], mine[-1]) == ("B3·#", "+")
    grain.type("<f3>h")
    assert "An order in NPN cannot be held" in grain.said


async def test_the_ticket_offers_what_the_contract_takes_and_sends_each_type(grain):
    grain.type("tb<tab><tab>")
    types, fields = [], ""
    for _ in range(6):
        types.append((await grain.row("▸type")).split("‹ ")[1].split(" ›")[0])
        fields += await grain.text()
        grain.type("<right>")
    assert types == [*grain.desk.market[grain.pane.key].order_types, "limit"]
    assert not [word for word in ("volume auction", "show ", "stop price", "peg to") if word in fields]
    for keys, kind, limit, peak, lasts in (
        ("i<tab>3590<tab>2", OrderType.ICEBERG, price(3590), 2, TimeInForce.DAY),
        ("at", OrderType.AT_BEST, None, None, TimeInForce.DAY),
        ("f<tab>3580", OrderType.FOLLOW, price(3580), None, TimeInForce.DAY),
        ("al<tab>3590", OrderType.ALL_OR_NOTHING, price(3590), None, TimeInForce.DAY),
        ("<tab>3590<tab>a", OrderType.LIMIT, price(3590), None, TimeInForce.ATC),
    ):
        grain.type(f"<escape>tb<tab><tab>{keys}<enter>")
        terms = last_terms(grain)
        assert (terms.type, terms.price, terms.show, terms.time_in_force) == (kind, limit, peak, lasts)


async def test_the_ticket_names_a_spread_or_an_option_exactly(grain):
    for name in ("WMAZ MAR27/MAY27", "WMAZ MAR27 3600 C"):
        grain.type(f"/{name}<enter>tb<tab>1<enter>")
        assert grain.desk.market[last_terms(grain).instrument].symbol == name


async def test_a_break_shows_on_the_ladder_and_among_the_positions(grain):
    grain.world.station.recorder.record(PositionStated(grain.pane.account, grain.pane.key, 3, 2, price(3593)))
    assert "long 5 BREAK +2" in await grain.text()
    grain.type(":show positions<enter>")
    assert (await grain.row("PRAC", "WMAZ MAR27", "+2  ")).split("MAR27")[1].split()[:2] == ["5", "+2"]
    assert "1 break: the exchange's position differs" in await grain.text()


async def test_a_shard_that_is_down_shows_on_a_small_terminal_and_disarms():
    async with seated(grain_world(), SMALL) as seat:
        seat.type("<tab>B<enter>a<enter>")
        seat.world.exchange.commodities.faults.fail_shard(1)
        await seat.wait()
        lines = await seat.drawn()
        assert ("STALE" in lines[1], seat.trade.armed) == (True, False)
        assert lines[-1].startswith(" ● equities  ● commodities shard down  ● feed   day P&L")
        seat.type("<f9>")
        assert "READY · shard down" in await seat.row("▸ commodities gateway")


async def test_the_palette_help_and_line_know_the_words_and_the_faults():
    asked = []
    verbs = {"fault grain-fail": Verb("Fail a shard", asked.append, "fault grain-fail [SHARD]")}
    async with seated(grain_world(), verbs=verbs) as seat:
        seat.type("<ctrl+p>shard<enter>2<enter>")
        assert asked == ["2"]
        seat.type("<ctrl+p>nothing<enter>")
        assert "buy 20 WMAZ MAR27 @ 3590 aon" in await seat.text()
        seat.type("buy 5 wmaz mar27 fol")
        assert "withdrawn below its price" in await seat.text()
        seat.type("<escape>?" + "<pagedown>" * 9)
        text = await seat.text()
        assert ("iceberg" in text, "grain-fail" in text) == (True, True)
