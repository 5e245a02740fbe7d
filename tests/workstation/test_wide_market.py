"""With very many instruments listed, nothing that a cancel or a kill waits for visits each of them."""

import gc

import pytest
from msgspec.structs import replace

from protocol.desk.completions import completions
from protocol.desk.wishes import InputError
from protocol.mitch.picture import Picture
from screens import first_ladders
from tests.effort import calls_in
from tests.protocol.mitch.script import listing, status
from tests.world import World
from workstation.collector import Collector


def widened(count):
    world = World().ready()
    for id in range(100_000, 100_000 + count):
        world.feed.picture.apply(listing(id, f"W{id}"), 0)
        world.feed.picture.apply(status("T", id), 0)
    world.step()
    world.do("buy 1 NPN @ 351100")
    return world


def mistype(world):
    with pytest.raises(InputError, match="Did you mean W1"):
        world.desk.market.find("W100001X")


def test_no_key_costs_more_for_there_being_more_instruments():
    deeds = {
        "a frame with an empty ladder": lambda world: first_ladders.choose(world.station, 0, 3, ()),
        "a search": lambda world: world.desk.market.search("0", 20),
        "a completion": lambda world: completions("cancel w", world.desk),
        "a mistyped name": mistype,
        "a wide cancel": lambda world: world.submit("cancel segment ZA01"),
        "a kill": lambda world: world.submit("kill"),
        "a step": lambda world: world.station.step(),
        "waking from sleep": lambda world: world.feed.distrust("the clock jumped"),
    }
    few, many = widened(250), widened(1500)
    for name, deed in deeds.items():
        assert calls_in(deed, few) + 500 > calls_in(deed, many), name


def test_a_search_ranks_by_how_well_a_name_fits_and_then_by_listing():
    market = World().ready().desk.market
    share, book = market.find("NPN"), market.books[market.find("NPN").key]
    names = [("X1", "", "QQ0"), ("X2", "a qq", ""), ("AQQ", "", ""), ("X3", "Qq", ""), ("QQB", "", ""), ("QQ", "", "")]
    for id, (symbol, name, isin) in enumerate(names):
        market.add(replace(share, id=id, symbol=symbol, name=name, isin=isin), book)
    assert [each.symbol for each in market.search("qq", 9)] == ["QQ", "QQB", "X3", "X2", "AQQ", "X1"]
    market.add(replace(market.find("equities:QQB"), symbol="RRB"))
    assert ([each.symbol for each in market.search("qq", 2)], market.knows("QQB")) == (["QQ", "X3"], False)


def test_an_empty_ladder_waits_for_the_whole_list():
    world = World().ready()
    picture = world.feed.picture
    world.feed.reconnect(world.clock.monotonic())
    for id in range(100_000, 100_200):
        picture.apply(listing(id, f"W{id}"), 0)
    world.clock.elapsed += 1
    world.station.step()
    world.station.step()
    assert first_ladders.choose(world.station, 0, 3, ()) is None
    world.step()
    assert first_ladders.choose(world.station, 0, 3, ()).symbol == "NPN"


def test_a_feed_that_fails_in_a_slice_is_distrusted_and_does_not_end_the_program(monkeypatch):
    world = World().ready()
    world.feed.picture.apply(listing(7, "NEW"), 0)
    monkeypatch.setattr(world.feed, "catch_up", lambda: 1 / 0)
    world.station.step()
    assert world.book("NPN").stale


@pytest.mark.parametrize(("busy", "instruments"), [(True, 100), (False, 1000)])
def test_what_a_long_download_leaves_is_kept_from_the_collector_and_short_work_is_let_be(busy, instruments):
    collector, kept = Collector(), Picture("")
    for step in range(100):
        collector.after_step(busy=step % 10 > 0, instruments=step)
    assert any(each is kept for each in gc.get_objects())
    for _ in range(100):
        collector.after_step(busy=busy, instruments=instruments)
    assert not any(each is kept for each in gc.get_objects())
