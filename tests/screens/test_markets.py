"""The Markets screen: watchlists, curves, chains, news and close-out prices."""

from random import Random

import pytest

from protocol.model.news import Bulletin
from screens.actions import ACTIONS, Scope
from tests.screens.seat import SMALL, grain_world, seated
from workstation.store.watchlists import WatchlistFile


@pytest.fixture
def path(tmp_path):
    return tmp_path / "watchlists.toml"


def watching(*entries):
    return f'format = 1\n[[watchlist]]\nname = "Mine"\ninstruments = {list(entries)}\n'


async def test_watchlists_are_made_changed_and_kept_by_keys_typed_in_one_piece(path):
    store = WatchlistFile(path)
    async with seated(grain_world(), watchlists=store) as seat:
        seat.type("<f6>")
        assert (await seat.row("WEAT MAR27", "Wheat")).split()[5:7] == ["4100.40", "4100.60"]
        assert not path.exists()
        seat.type("<ctrl+n>Hedges<enter>/sol<enter>/wmaz may<enter>/sol<enter>")
        assert seat.said == "SOL is already on Hedges."
        seat.type("<tab><end>+<tab> +<shift+tab><shift+tab><shift+up>")
        assert store.load()["Hedges"] == ["SOL", "WMAZ MAY27", "WMAZ MAR27 3400 P", "WMAZ MAR27/MAY27"]
        seat.type("<home>-<escape><down>-<enter><ctrl+r>watchlist<enter>")
        assert "already a watchlist called watchlist" in await seat.text()
        seat.type("Book<enter><left><ctrl+d><enter>")
        assert store.load() == {"Book": ["SOL", "WMAZ MAR27 3400 P", "WMAZ MAR27/MAY27"]}
        assert not seat.requests()


async def test_what_is_not_listed_stays_on_the_list_and_an_edit_made_elsewhere_is_kept(path):
    path.write_text(watching("WMAZ DEC19", "npn"))
    async with seated(watchlists=WatchlistFile(path)) as seat:
        seat.type("<f6><enter>")
        assert "not listed" in await seat.row("▸WMAZ DEC19")
        assert "TRADING" in await seat.row("NPN", "Naspers")
        path.write_text(watching("WMAZ DEC19", "npn", "AGL"))
        seat.type("/sol<enter>")
        assert WatchlistFile(path).load() == {"Mine": ["WMAZ DEC19", "npn", "AGL", "SOL"]}


async def test_a_damaged_file_is_named_left_alone_and_read_again_once_mended(path):
    path.write_text("format = 1\n[[watchl")
    async with seated(size=SMALL, watchlists=WatchlistFile(path)) as seat:
        seat.type("<f6>")
        assert "The watchlists cannot be changed" in await seat.text()
        seat.type("/sol<enter>")
        assert f"{path} cannot be read" in seat.said
        assert path.read_text() == "format = 1\n[[watchl"
        path.write_text(watching("AGL"))
        seat.type("<f6>")
        assert "▸AGL" in await seat.text()


async def test_enter_puts_the_selected_put_on_the_ladder_with_no_quantity(grain):
    grain.type("<f6><tab><tab>/3700 put<enter>")
    assert (await grain.row("3700 ▸P")).split()[-8:-6] == ["▸P", "195.00"]
    assert "3600•" in await grain.text()
    grain.type("<enter>")
    assert grain.workspace.page is grain.trade
    assert (grain.desk.market[grain.pane.key].symbol, grain.pane.quantity) == ("WMAZ MAR27 3700 P", "")


async def test_a_curve_runs_by_expiry_with_its_spread_last(grain):
    grain.type("<f6><tab>")
    rows = [line[2:18].strip() for line in await grain.drawn() if line[2:6] == "WMAZ" and "TRADING" in line]
    assert rows == [f"WMAZ {month}" for month in ("MAR27", "MAY27", "JUL27", "SEP27", "DEC27", "MAR27/MAY27")]
    assert (await grain.row("MAR27/MAY27")).split()[4:6] == ["0.00", "0.20"]
    grain.type("/sol<enter>")
    assert grain.said == "SOL has no futures listed."
    grain.type("<right>")
    assert "WEAT curve" in await grain.text()


async def test_trades_are_fetched_for_the_row_that_the_selection_rests_on(grain):
    grain.type("<f6><tab><down>")
    await grain.drawn()
    grain.type("<down>")
    await grain.drawn()
    await grain.wait(0.5)
    assert [bool(grain.world.book(f"WMAZ {month}").tape) for month in ("MAY27", "JUL27")] == [False, True]


async def test_every_stale_figure_says_so_and_no_other_does(grain):
    grain.world.exchange.commodities.faults.fail_shard(1)
    grain.type("<f6>")
    assert "1 STALE" in await grain.row("Watchlists")
    assert "STALE" in await grain.row("WMAZ MAR27", "White maize")
    assert "TRADING" in await grain.row("WEAT MAR27")
    grain.type("<tab>")
    assert (await grain.row("WMAZ curve")).count("STALE") == 2
    grain.type("<tab>")
    assert "future STALE" in await grain.text()
    assert "STALE" in await grain.row("3500")


async def test_news_of_both_markets_is_text_newest_first_and_can_be_searched(grain):
    story = " ".join(f"word{number}" for number in range(300))
    grain.desk.market.news.append(Bulletin("equities", "10:00:00", "Results", story, ("NPN",)))
    grain.world.exchange.commodities.faults.announce("Silo [/b] shut")
    grain.type("<f6>" + "<tab>" * 4)
    assert "Silo [/b] shut" in await grain.row("│▸", "commodities")
    grain.type("/npn<enter>")
    assert "word299" not in await grain.text()
    grain.type("<shift+down>" * 20)
    assert "word299" in await grain.text()
    grain.world.exchange.commodities.faults.take_down(30)
    await grain.wait()
    assert "MAY BE BEHIND" in await grain.text()


async def test_a_close_out_price_goes_stale_when_no_more_come(grain):
    grain.world.exchange.commodities.faults.run_close_out(1)
    await grain.wait()
    grain.type("<f6>" + "<tab>" * 5)
    assert "STALE" not in await grain.row("▸J200", "index")
    grain.world.clock.elapsed += 200
    assert "STALE" in await grain.row("▸J200", "index")


@pytest.mark.parametrize("has_grain", [True, False])
async def test_no_keys_here_break_the_screen_or_send_anything(has_grain):
    chance = Random(1)
    keys = [key for action in ACTIONS if action.scope is Scope.MARKETS for key in action.keys]
    keys += ["tab", "enter", "escape", "w"]
    async with seated(grain_world() if has_grain else None, (72, 20)) as seat:
        for _ in range(600):
            if seat.workspace.page is not seat.workspace.pages.markets:
                seat.type("<f6>")
            key = chance.choice(keys)
            seat.type(key if len(key) == 1 else f"<{key}>", gap=0.1)
            seat.workspace.draw()
        assert not seat.requests()
