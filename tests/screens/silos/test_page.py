"""Keeping certificates and tendering them, by keys."""

from itertools import product
from threading import Event

import pytest

from screens.silos import register
from screens.silos.stock import Stock
from tests.screens.deals.back_office import enter, faults, settled, steps_sent
from tests.screens.silos.silo_desk import at_the_silos, press, sheet


@pytest.fixture
async def seat(tmp_path):
    async with at_the_silos(tmp_path) as seat:
        yield seat


def select(seat, number):
    press(seat, f":certificate history {number}<enter><escape>")


async def do(seat, keys):
    """Keys that stage something, and the Enter that sends it."""
    before = len(steps_sent(seat))
    press(seat, keys)
    assert seat.stage.staged, seat.said
    assert len(steps_sent(seat)) == before
    await enter(seat)
    settled(seat)


async def test_a_certificate_is_added_edited_verified_and_deleted(seat):
    def held():
        (certificate,) = seat.desk.store.numbered(700999)
        given = certificate.particulars
        return given.account, given.silo, given.owner, given.quantity, certificate.status

    await do(
        seat, "n700999<tab>wmaz<tab>tumble<tab>5<tab>reit<tab><tab><right><tab>za<tab>2026-12-01<tab>2027-03-01<enter>"
    )
    assert held() == ("ABC101", "REITZ", "VLAKTE", 5, "not verified")
    select(seat, 700999)
    press(seat, "e<tab><tab>6")
    seat.world.do("certificate edit 700999 silo=HOOPSTAD")
    settled(seat)
    await do(seat, "<enter>")
    assert held() == ("ABC101", "HOOPSTAD", "VLAKTE", 6, "not verified"), "only what was changed is written"
    await do(seat, "v")
    assert held()[-1] == "verified"
    await do(seat, "d")
    assert not seat.desk.store.numbered(700999)


async def test_the_form_clears_a_depositor(seat):
    select(seat, 700204)
    before = seat.desk.store.numbered(700204)[0].particulars.depositor
    await do(seat, "e" + "<tab>" * 10 + "<backspace>" * len(before) + "<enter>")
    assert (bool(before), seat.desk.store.numbered(700204)[0].particulars.depositor) == (True, "")


async def test_a_name_that_fits_several_clients_is_never_guessed(seat):
    press(seat, "n700999<tab>wmaz<tab>mills<tab>5<enter>")
    assert "More than one client fits mills" in await seat.text()
    press(seat, "<right>")
    assert "ABC102" in await seat.row("▸client")


async def test_more_are_marked_and_verified_than_one_line_could_name(seat):
    for _ in range(150):
        faults(seat).stock_certificate("WMAZ", 1, "ABC110", "N")
    press(seat, ":show certificates abc110 not verified<enter>*v")
    assert seat.stage.staged.review.headline == "VERIFY 150 certificates"
    press(seat, "<escape>-/abc110 verified<enter>")
    assert "Nothing matches" in await seat.text()


async def test_no_word_no_paste_and_no_held_enter_sends_anything(seat):
    words = ["delete", "verify", "nigel", "reitz", "vd", "gd", "ggv", *map("".join, product("dvenag", repeat=2))]
    for table, word in product(("certificates", "cover"), words):
        press(seat, f"<f5>:show {table}<enter>")
        press(seat, "")
        seat.type(f"{word}<enter>", gap=0.05)
    press(seat, "<f5><f5>")
    for text in ("d\n", "certificate delete 700204\n"):
        seat.workspace.paste(text)
    press(seat, ":show cover<enter>")
    press(seat, "a")
    press(seat, "<enter>")
    seat.world.step(0.4)
    seat.type("<enter>" * 20, gap=0.03)
    await seat.wait()
    assert seat.stage.staged
    assert (seat.requests(), seat.desk.store.tenders) == ([], {})


async def test_a_tender_is_made_and_withdrawn_and_never_said_to_be_sent(seat, tmp_path):
    press(seat, "<tab><enter>*")
    assert "4 too many" in await seat.text()
    await do(seat, "a<enter>")
    assert seat.said.startswith("Tender 1 is NOT LODGED: nothing was sent")
    assert "NOT LODGED" in (tmp_path / "tender-2027-01-12-1.csv").read_text()
    await do(seat, "d")
    assert (seat.desk.store.reserved, seat.requests()) == ({}, [])
    assert "withdrawn" in seat.said


async def test_an_import_lists_every_bad_row_and_a_second_adds_nothing(seat, tmp_path):
    press(seat, f"<f2>:certificate import {sheet(tmp_path / 'bad.csv', range(700901, 700961), '[b]X')}<enter>")
    await seat.read()
    press(seat, "<end><enter>")
    assert "60 BAD ROWS" in await seat.text()
    assert "Row 61: There is no silo [b]X" in await seat.text()
    press(seat, f"<ctrl+o>{tmp_path}/none.csv<enter>")
    await seat.read()
    assert "CSV or xlsx file ›" in await seat.text()
    press(seat, f"{sheet(tmp_path / 'good.csv', (700901, 700902))}<enter>")
    await seat.read()
    await do(seat, "<enter>")
    press(seat, f"<ctrl+o>{tmp_path}/good.csv<enter>")
    await seat.read()
    press(seat, "<enter>")
    assert (seat.said, len(steps_sent(seat))) == ("There is nothing to add, so nothing was sent.", 2)


async def test_a_slow_file_holds_up_no_key_and_is_dropped_once_the_dealer_moves_on(seat, tmp_path, monkeypatch):
    station, gate = seat.world.station, Event()
    monkeypatch.setattr(station, "fill_in", lambda command, real=station.fill_in: gate.wait() and real(command))
    (tmp_path / "shares.csv").write_text("account,percent\nABC101,100\n")
    line = f":allocate 1 from {tmp_path}/shares.csv<enter>"
    for keys in ("<escape>", "<f2>", "", "<f12>"):
        gate.clear()
        press(seat, line)
        assert "Reading… shares.csv" in await seat.text()
        seat.type(keys) if keys else seat.workspace.look_away("the terminal lost the focus")
        gate.set()
        await seat.read()
        assert seat.stage.staged is None, keys
    assert seat.desk.killed
    press(seat, f":resume<enter>{line}")
    await seat.read()
    assert seat.stage.staged.review.headline.startswith("ALLOCATE 100 WMAZ")
    assert not steps_sent(seat)


async def test_a_long_register_is_sorted_only_after_a_change_and_keeps_its_selection(seat, monkeypatch):
    sorts = []
    monkeypatch.setattr(register, "_LONG", 10)
    monkeypatch.setattr(Stock, "gather", lambda self, real=Stock.gather: sorts.append(1) or real(self))
    select(seat, 700211)
    await seat.wait()
    assert not sorts
    for number in range(700100, 700120):
        faults(seat).stock_certificate(number=number)
        seat.world.step(0.05)
        seat.workspace.draw()
    await seat.wait()
    assert 0 < len(sorts) <= 4
    assert "All (43)" in await seat.text()
    assert seat.workspace.pages.silos.register.certificate == 700211


async def test_no_shortfall_is_shown_against_a_register_that_is_incomplete(seat):
    granary = seat.desk.market.firms["commodities"].granary
    granary.is_known, granary.problem = False, "data set 69: not allowed"
    press(seat, "<tab>")
    assert "not allowed" in await seat.row("INCOMPLETE")
    assert (await seat.row("ABC104")).split()[1:-1] == ["ABC104", "WMAZ", "MAR27", "short", "30"]
