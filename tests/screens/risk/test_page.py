"""The Risk screen: what it adds up, what it says that it does not know, and what a frame costs."""

import pytest

from protocol.desk.risk.exposure import exposure
from protocol.desk.risk.use import measures
from protocol.model.events import Marked, OpeningPosition, PositionsOpened
from protocol.model.price import price, rand
from protocol.model.terms import Side
from protocol.venue.nutron.parameters import CLEARER
from screens.actions import Scope
from tests.protocol.nutron.grain import Grain, gateway_text
from tests.screens.risk.risk_desk import risk_world
from tests.screens.seat import HOME, SMALL, seated
from tests.world import World
from workstation.store.journal import Journal


def open_with(world, *openings):
    held = tuple(
        OpeningPosition(account=account, instrument=key, quantity=quantity, average=price(average))
        for account, key, quantity, average in openings
    )
    world.station.recorder.record(PositionsOpened("night.csv", held))


def cells(row):
    return [cell.strip() for cell in row.strip("│▸ ").split("  ") if cell.strip()]


@pytest.mark.parametrize("size", [HOME, SMALL], ids=["120x36", "80x24"])
async def test_looks(monkeypatch, size, looks_as_before):
    monkeypatch.setattr(Journal, "tag", lambda journal: "TAG00")
    scenes = {"positions": "<f8>", "array": "<tab>", "fixed": "<down><down>", "notes": " ", "limits": "<tab>"}
    async with seated(risk_world(), size) as seat:
        seat.type("<f8>")
        await seat.drawn()
        seat.world.until(lambda: not seat.world.grain.awaits_margins)
        for name, keys in scenes.items():
            seat.type(keys)
            await looks_as_before(seat, name)


async def test_totals_agree_with_the_status_bar_and_each_mark_names_its_source(seat):
    market = seat.desk.market
    seat.type("<escape>tb<f8>")
    assert "No positions yet today." in await seat.text()
    assert "today's fills only" in await seat.text()
    sol, npn = market.find("SOL").key, market.find("NPN").key
    open_with(seat.world, ("1002", sol, 100, 10_000), ("1001", npn, -10, 349_850), ("1001", "equities:9", 5, 100))
    # SOL closed at 11925 and has traded at 11840. NPN closed at 349850 and has traded at 351200.
    assert cells(await seat.row("SOL"))[4:9] == ["11840", "live", "R0.00", "+R1 840.00", "-R85.00"]
    assert cells(await seat.row("#9")) == ["1001", "#9", "5", "100", "no mark", "R0.00", "equities"]
    assert cells(await seat.row("1001", "total"))[1:] == ["total, 1 unmarked", "R0.00", "-R135.00", "-R135.00"]
    assert cells(await seat.row("▸desk"))[-1] == rand(seat.desk.profit()) == "-R220.00"
    assert (await seat.text()).count("day P&L -R220.00") == 2
    assert "open from night.csv" in await seat.text()
    seat.world.station.recorder.record(Marked("equities:9", price(120)))
    assert "last seen" in await seat.row("#9")
    seat.world.faults.silence_lines(60)
    seat.world.until(lambda: market.books[sol].stale)
    seat.type("/sol<enter>")
    assert "stale" in await seat.row("SOL")
    assert "NPN" not in await seat.text()
    seat.type(":show positions<enter>")
    assert seat.workspace.page.scope is Scope.BLOTTER
    assert "last seen" in await seat.row("#9")


async def test_margin_is_offset_names_what_it_leaves_out_and_stands_beside_the_exchanges():
    async with seated(risk_world()) as seat:
        assert not seat.world.grain.firm.clearing.is_wanted
        seat.type(":show scenarios wmaz<enter>")
        # Long 5 and short 2 at R30 000 each. Two of each pair off, at R6 000 a leg.
        assert cells(await seat.row("│   WMAZ"))[1:4] == ["R210 000", "-R96 000", "R114 000"]
        assert "worst: 1, a loss of R90 000" in await seat.row("PRAC WMAZ")
        assert "USDZAR" not in await seat.text()
        assert await seat.row("not covered: WMAZ MAR27 3600 C")
        assert await seat.row("files of 2027-01-11", "1 not covered")
        seat.world.until(lambda: not seat.world.grain.awaits_margins)
        assert cells(await seat.row("▸PRAC"))[-2:] == ["│", "R0"]
        seat.type(" ")
        assert await seat.row("Only a clearing member's login is given the exchange's initial margin.")
        seat.world.do("sell 5 WMAZ MAR27 @ 3590 !")
        assert cells(await seat.row("│   WMAZ"))[1:4] == ["R60 000", "R0", "R60 000"]


async def test_a_clearing_member_sees_last_nights_initial_margin_for_accounts_that_it_does_not_hold():
    toml = gateway_text(password=CLEARER.password.reveal()).replace("JAN", "CLR")
    toml = toml.replace('member = "PRAC"', 'member = "PRACC"')
    world = Grain(toml=toml, positions=(("PRAC", "WMAZ", 12), ("ABC101", "WEAT", -8))).ready()
    async with seated(world) as seat:
        seat.type(":show margin<enter>")
        await seat.drawn()
        world.until(lambda: not world.grain.awaits_margins)
        # 12 at R30 000, with a tenth more for being above R250 000; and 8 at R19 000.
        assert cells(await seat.row("PRAC ", "commodities")) == ["PRAC", "commodities", "│", "R360 000", "R36 000"]
        assert cells(await seat.row("▸ABC101")) == ["ABC101", "commodities", "│", "R152 000", "R0"]
        assert await seat.row("Initial margin on 2027-01-11: R152 000.00")
        assert "Only a clearing member" not in await seat.text()


async def test_with_no_files_a_currency_future_has_no_margin_rather_than_none_to_pay():
    async with seated(risk_world(["buy 10 USDZAR MAR27 @ 18.5002 !"], files=None), SMALL) as seat:
        seat.type(":show margin<enter>")
        assert cells(await seat.row("▸1001")) == ["1001", "currencies"]
        assert await seat.row("no daily files", "1 not covered")
        assert await seat.row("Not covered, as nothing gives their margin: USDZAR MAR27.")


async def test_a_position_limit_counts_working_orders_as_the_rule_does():
    world = World(more="[limits.instruments.NPN]\nmax_position = 1000").ready()
    for line in ("buy 100 NPN @ 351201 !", "buy 700 NPN @ 351100", "buy 200 NPN @ 351000 for 1002"):
        world.do(line)
    key = world.desk.market.find("NPN").key
    assert {use.by: use.used for use in measures(world.desk, world.clock.now()) if use.limit.value == 1000} == {
        f"{account or 'the desk'} {stance} NPN": exposure(world.desk, key, side, account)
        for account in ("1001", "1002", None)
        for side, stance in ((Side.BUY, "long"), (Side.SELL, "short"))
    }
    async with seated(world) as seat:
        seat.type(":show limits<enter>")
        assert cells(await seat.row("■", "position"))[3:] == ["!! 100%", "1 000", "1 000", "the desk long NPN"]
        assert await seat.row("The daily loss limit is off. Set max_daily_loss in [limits].")
        world.do("cancel 3")
        assert cells(await seat.row("■", "position"))[3:] == ["! 80%", "800", "1 000", "1001 long NPN"]


async def test_a_large_desk_is_marked_over_several_frames_and_then_left_alone(seat, monkeypatch):
    market, marked = seat.desk.market, []
    open_with(seat.world, *((str(account), seat.pane.key, 1, 349_850) for account in range(2000)))
    marking = market.marking
    monkeypatch.setattr(market, "marking", lambda key: marked.append(key) or marking(key))
    seat.type("<f8>")
    counts = []
    for _ in range(10):
        marked.clear()
        seat.workspace.draw()
        counts.append(len(marked))
    assert (sum(counts), counts[-1]) == (2000, 0)
    assert max(counts) <= 500
    assert (await seat.text()).count("day P&L +R27 000.00") == 2
