"""How each state of the Silos screen looks. `make snapshots` accepts a change."""

from datetime import date
from threading import Event

import pytest

from protocol.desk.silos.store import Calendar, NoticeDays
from protocol.model.price import price
from protocol.model.terms import Side
from tests.screens.deals.back_office import enter, faults, settled
from tests.screens.seat import SMALL
from tests.screens.silos.silo_desk import at_the_silos, press, sheet
from workstation.store.journal import Journal

TO_ADD = "n700999<tab>wmaz mar<tab>tumble<tab>5<tab>b"
THE_REST = "<right><tab><tab>wm1<tab>za<tab>2026-12-01<tab>2026-11-30"
NEAR_DELIVERY = Calendar(notices={"WMAZ MAR27": NoticeDays(date(2027, 1, 15), date(2027, 3, 24))})


@pytest.fixture(autouse=True)
def _one_tag(monkeypatch):
    monkeypatch.setattr(Journal, "tag", lambda journal: "TAG00")


@pytest.fixture
def shows(looks_as_before):
    async def after(seat, name, keys=""):
        press(seat, keys)
        await looks_as_before(seat, name)

    return after


async def test_keeping(tmp_path, shows, monkeypatch):
    async with at_the_silos(tmp_path) as seat:
        await shows(seat, "register", ":certificate history 700204<enter><escape>")
        await shows(seat, "totals", "gG")
        await shows(seat, "verifying", "/not verified<enter>*v")
        await shows(seat, "adding", f"<escape>-/<escape>{TO_ADD}")
        await shows(seat, "objection", THE_REST)

        bad, gate, read = sheet(tmp_path / "bad.csv", (700901, 12, 700903), "RIETZ"), Event(), seat.world.station
        monkeypatch.setattr(read, "read_import", lambda command, real=read.read_import: gate.wait() and real(command))
        await shows(seat, "reading", f"<escape><ctrl+o>{bad}<enter>")
        gate.set()
        await seat.read()
        await shows(seat, "bad-rows")
        press(seat, f":certificate import {sheet(tmp_path / 'receipts.csv', range(700901, 700913))}<enter>")
        await seat.read()
        await shows(seat, "to-import")
        faults(seat).refuse_post_trade(8)
        await enter(seat)
        await enter(seat)
        settled(seat)
        await shows(seat, "importing")


async def test_trading_and_delivering(tmp_path, shows):
    async with at_the_silos(tmp_path) as seat:
        world = seat.world
        for basis, side, premium in (("WMAZ BETHAL", Side.BUY, -12), ("WEAT", Side.SELL, 0)):
            faults(seat).enter_others_spot_order(basis, side, 4, price(premium))
        seat.desk.store.calendar = NEAR_DELIVERY
        await shows(seat, "cover", "<tab>")
        await shows(seat, "choosing", ":dismiss all<enter>/abc104<enter>a")
        await enter(seat)
        await enter(seat)
        await shows(seat, "tenders")
        await shows(seat, "basis", "<tab>")
        await shows(seat, "offering", ":certificate history 700204<enter><escape><enter><up><up>s")
        await enter(seat)
        await enter(seat)
        await shows(seat, "ladder")
        world.do("offer certificate 700211 2 @ 3 !")
        faults(seat).exchange_for_physical("WMAZ", 2, "ABC106")
        faults(seat).lodge(list(seat.desk.store.reserved))
        world.step(1)
        await shows(seat, "stocks", ":show stocks<enter>")
        faults(seat).run_delivery()
        world.step(1)
        for table in ("notices", "makeup", "efps", "deliveries", "silos"):
            await shows(seat, table, f":dismiss all<enter>:show {table}<enter>")
        await shows(seat, "split", ":certificate history 700211<enter>")


async def test_small(tmp_path, shows):
    async with at_the_silos(tmp_path, SMALL) as seat:
        await shows(seat, "register")
        await shows(seat, "editing", "e<tab>")
        await shows(seat, "report", "<escape>:new report<enter><tab>-5<tab>xyz")
        seat.desk.store.calendar = NEAR_DELIVERY
        await shows(seat, "cover", "<escape><tab><down>")
        await shows(seat, "markets", "mwheat bethal")
        await shows(seat, "no-book", "<enter>")
        await shows(seat, "ticket", "5tb")
        await shows(seat, "help", "<escape><f5>?")
        granary = seat.desk.market.firms["commodities"].granary
        granary.withheld = {87: "not allowed"}
        await shows(seat, "withheld", "<escape>:show notices<enter>")
        granary.is_known = False
        await shows(seat, "fetching", "<f5>")
        seat.world.wires.cut()
        await shows(seat, "link-down", ":show basis<enter>")


async def test_with_no_gateway(seat, shows):
    await shows(seat, "no-gateway", "<f5>")
