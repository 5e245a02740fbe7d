"""What is counted for the bell, and what turning a notice off may and may not hide."""

from protocol.desk.notices import Occasion
from protocol.venue.listings import SHARES
from tests.world import World, practice_settings
from workstation.store.records import rebuild

OFF = "[notices]\nfills = false\nrefusals = false\nlinks = false"


def fill_refusal_and_lost_link(more):
    world = World(listings=SHARES[:1], more=more).ready()
    world.do("buy 10 NPN @ 351201 !")
    of_the_fill = world.desk.latest
    world.faults.suspend_partition()
    world.submit("buy 10 NPN @ 351100")
    world.step()
    world.faults.resume_partition()
    world.faults.cut_gateway()
    world.step()
    assert set(+world.desk.occasions) == {Occasion.FILL, Occasion.REFUSAL, Occasion.LOST_LINK}
    return world, of_the_fill, [notice.text for notice in world.desk.unseen if "Partition" not in notice.text[:30]]


def test_each_is_told_unless_turned_off_and_a_replay_rings_nothing():
    world, of_the_fill, unseen = fill_refusal_and_lost_link("")
    assert of_the_fill.text.startswith("Bought 10 NPN")
    assert [text.partition(":")[0] for text in unseen] == ["Rejected", "Equities gateway"]
    assert not rebuild(world.settings, world.journal.replay()).occasions


def test_notices_turned_off_still_leave_a_doubt_a_refused_amend_and_what_the_exchange_did():
    world, of_the_fill, unseen = fill_refusal_and_lost_link(OFF)
    assert (of_the_fill, unseen) == (None, [])
    assert "disconnected" in world.station.links()[0].problem
    world.ready().station.see_notices(len(world.desk.unseen))
    world.do("buy 20 NPN @ 351100")
    world.faults.refuse_next_change()
    world.do("amend 3 @ 351110")
    world.faults.cancel_order()
    world.faults.bust_last_fill()
    world.faults.swallow_next_request()
    world.do("buy 30 NPN @ 351100")
    world.run(6, tick=0.5)
    told = " ".join(notice.text for notice in world.desk.unseen)
    assert all(words in told for words in ("was refused", "by the exchange", "cancelled fill", "In doubt"))
    # Notices are dismissed by their count, so a replay under other settings must raise the very same ones.
    assert rebuild(practice_settings(), world.journal.replay()).unseen == world.desk.unseen
