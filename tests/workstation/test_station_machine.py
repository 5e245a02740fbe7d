"""When the machine lets us down: a disk that will not write, a lid that closes, a gateway that goes."""

from contextlib import closing
from itertools import pairwise

import pytest

from protocol.desk.limits import LimitBook, Limits, Scope
from protocol.desk.tables import TABLES, audit_row
from protocol.desk.wishes import InputError, Reconnect
from protocol.model.events import NewOrder
from protocol.model.price import price
from protocol.model.terms import Side
from protocol.venue.listings import SHARES
from tests.protocol.desk.agreement import blotter, notices, record
from tests.protocol.native.wire import sent
from tests.world import World
from workstation.store.journal import Journal
from workstation.store.records import rebuild


class FailingJournal(Journal):
    full = False

    def commit(self):
        if self.full:
            self.problem = "the disk is full"
            return False
        return super().commit()


@pytest.fixture
def world():
    return World(listings=SHARES[:1], journal=FailingJournal(None)).ready()


def dials(world):
    """From now on, each address that is dialled for the gateway's real-time channel, with the time."""
    made, dial = [], world.wires.dial

    def noting(channel):
        if channel.address.port == world.settings.gateways["equities"].address.port:
            made.append((channel.address.host, world.clock.elapsed))
        dial(channel)

    world.wires.dial = noting
    return made


def test_an_order_is_on_disk_before_any_of_it_is_on_the_wire(tmp_path):
    world = World(listings=SHARES[:1], journal=Journal(tmp_path / "journal")).ready()
    saved = []

    def receive(data, now):
        with closing(Journal(tmp_path / "journal", read_only=True)) as reader:
            saved.append([entry.event.client_id for entry in reader.replay() if isinstance(entry.event, NewOrder)])

    for connection in world.wires.open.values():
        connection.receive = receive
    outcome = world.submit("buy 100 NPN @ 351190")
    world.journal.close()
    assert saved == [[outcome.requests[0].client_id]]


def test_the_desk_is_the_replay_of_the_journal(world):
    for line in ("buy 200 NPN @ 351201", "amend 1 300", "sell 50 NPN @ 351210 gtc", "buy 9 NPN stop 351205"):
        world.do(line)
    world.faults.bust_last_fill()
    world.do("cancel 2")
    replayed = rebuild(world.settings, world.journal.replay())
    replayed.market = world.desk.market
    for table in TABLES.values():
        assert table.rows(replayed) == table.rows(world.desk)
    assert replayed.unseen == world.desk.unseen


@pytest.mark.parametrize("line", ["buy 5 NPN @ 351190", "amend 1 50", "cross 5 NPN @ 351200 buyer 1 seller 2"])
def test_what_cannot_be_recorded_is_refused_and_leaves_no_trace(world, line):
    world.do("buy 100 NPN @ 351190")
    world.journal.full = True
    for _ in range(2):
        assert "NOT RECORDING" in world.submit(line).review.refusal
    assert world.station.not_recording == "the disk is full"
    world.journal.full = False
    world.run(2)
    assert len(sent(world, b"DGC")) == 1
    assert [order.pending for order in world.restart().desk.blotter.orders.values()] == [None]


@pytest.mark.parametrize("line", ["cancel 1", "kill"])
def test_cancels_and_reports_work_from_memory_and_are_saved_when_the_disk_mends(world, line):
    order = world.do("buy 200 NPN @ 351201")
    world.journal.full = True
    world.faults.place_order("NPN", Side.SELL, 25, price(351_201))
    world.step()
    world.do(line)
    assert (order.state, order.filled) == ("cancelled", 150)
    world.journal.full = False
    world.run(2)
    assert world.station.not_recording == ""
    world.start()
    assert blotter(world) == record(world)


def test_a_clock_that_is_set_back_is_a_jump_too(world):
    world.clock.slept -= 600
    world.station.step()
    assert (world.book("NPN").stale, world.station.can_trade("equities")) == (True, False)


def test_a_clock_jump_marks_books_stale_and_reconnects(world):
    world.clock.slept += 600
    assert not world.submit("buy 1 NPN @ 351190!").done
    assert world.book("NPN").stale
    assert "jumped" in notices(world)
    world.ready()
    assert (world.truth.conduct.logons, world.book("NPN").stale) == (2, False)


def test_orders_queued_when_the_lid_closed_are_never_sent(world):
    for quantity in range(1, 121):
        world.submit(f"buy {quantity} NPN @ 351180")
    gone = len(sent(world, b"D"))
    world.clock.slept += 600
    world.run(5)
    assert len(sent(world, b"D")) == gone < 120
    assert "not sent" in world.desk.blotter.orders[120].reason
    assert blotter(world) == record(world)


def test_a_small_correction_of_the_clock_disturbs_nothing(world):
    world.clock.slept += 0.5
    world.run(2)
    assert (world.truth.conduct.logons, notices(world)) == (1, "")


def test_an_order_cancelled_while_queued_is_never_sent(world):
    for quantity in range(1, 121):
        world.submit(f"buy {quantity} NPN @ 351180")
    order = world.do("cancel 120")
    world.run(3)
    assert (order.state, len(sent(world, b"D")), sent(world, b"F"), notices(world)) == ("cancelled", 119, [], "")


def test_a_flood_of_orders_and_cancels_never_breaches_the_exchanges_throttle(world):
    for quantity in range(1, 151):
        world.submit(f"buy {quantity} NPN @ 351180")
    world.run(2)
    world.do("cancel NPN buys")
    world.run(4)
    assert (world.truth.conduct.throttle_breaches, world.desk.blotter.live) == (0, {})


def test_closing_drops_what_is_queued_and_takes_only_cancels(world):
    for quantity in range(1, 121):
        world.submit(f"buy {quantity} NPN @ 351180")
    gone = len(sent(world, b"D"))
    world.station.stop_trading()
    assert "closing" in world.submit("buy 999 NPN @ 351180").review.refusal
    world.submit("cancel 1")
    world.station.leave()
    world.until(lambda: world.station.has_left, seconds=3)
    assert [each[3:4] for each in sent(world, b"DF5")] == [b"D"] * gone + [b"F", b"5"]


def test_reconnection_backs_off_and_never_tries_the_secondary_unasked():
    spare = 'secondary = "127.0.0.9:9001"\nsecondary_recovery = "127.0.0.9:9002"'
    world = World(listings=SHARES[:1], gateway=spare).ready()
    made = dials(world)
    world.faults.take_gateway_down(60)
    world.run(59, tick=0.25)
    waits = [later - earlier for (_, earlier), (_, later) in pairwise(made)]
    assert {host for host, _ in made} == {"127.0.0.1"}
    assert waits[0] < waits[1] < waits[2] < waits[-1] < 11

    world.run(1)
    world.station.attend(Reconnect("gateways.equities", secondary=True))
    world.ready().faults.cut_gateway()
    world.ready()
    assert [host for host, _ in made[-2:]] == ["127.0.0.9"] * 2


@pytest.mark.parametrize(
    ("command", "words"),
    [(Reconnect("equities", secondary=True), "no `secondary`"), (Reconnect("bonds"), "no link bonds")],
)
def test_a_reconnection_that_cannot_be_made_leaves_the_links_alone(world, command, words):
    with pytest.raises(InputError, match=words):
        world.station.attend(command)
    world.run(1)
    assert world.truth.conduct.logons == 1


def test_an_expired_password_is_tried_once_and_again_only_on_the_dealers_word(world):
    world.faults.expire_password()
    world.wires.cut()
    world.start()
    world.run(60, tick=0.5)
    assert (world.truth.conduct.failed_logons, world.gateway.status().state) == (1, "stopped")
    assert "Only the exchange can reset" in notices(world)
    world.faults.expire_password(30)
    world.station.attend(Reconnect())
    assert world.ready().do("buy 1 NPN @ 351190").state == "working"


def test_a_password_that_expires_while_running_stops_the_link_before_the_comp_id_is_locked(world):
    world.faults.expire_password()
    world.faults.cut_gateway()
    world.run(60, tick=0.5)
    assert world.truth.conduct.failed_logons == 1
    assert world.gateway.status().state == "stopped"


def test_a_suspended_partition_refuses_new_orders_and_leaves_resting_ones_live(world):
    resting = world.do("buy 100 NPN @ 351190")
    world.faults.suspend_partition()
    world.step()
    refused = world.do("buy 5 NPN @ 351190")
    assert (resting.state, refused.state, world.gateway.status().summary) == ("working", "rejected", "suspended")
    assert "suspended" in refused.reason
    world.faults.resume_partition()
    world.run(1)
    assert world.do("buy 6 NPN @ 351190").state == "working"
    assert world.truth.conduct.logons == 1


def test_cancel_on_disconnect_is_believed_only_when_recovery_reports_it():
    world = World(listings=SHARES[:1], gateway="cancel_on_disconnect = true").ready()
    order = world.do("buy 100 NPN @ 351190")
    world.faults.take_gateway_down(3)
    world.run(2)
    assert order.state == "working"
    world.ready()
    assert order.state == "expired"
    assert "Expired: order 1" in notices(world)


def test_limits_change_while_running_and_each_change_is_audited_once(world):
    for _ in range(2):
        world.station.recorder.set_limits(LimitBook({Scope(): Limits(max_order_quantity=50)}))
    assert "limit of 50" in world.submit("buy 51 NPN @ 351190").review.refusal
    trail = [audit_row(world.desk, entry)["text"] for entry in world.station.entries(0, 1000)]
    assert trail.count("Limits changed: limits.max_order_quantity from 1000000 to 50") == 1


@pytest.mark.parametrize(
    "line",
    [
        "buy 501 NPN @ 351190!",
        "buy 501 NPN market!",
        "buy 501 NPN @ 351190 for 777!",
        "amend 1 501!",
        "cross 501 NPN @ 351200 buyer 1 seller 2!",
    ],
)
def test_every_route_meets_the_same_limit_and_insisting_does_not_override_it(line):
    world = World(listings=SHARES[:1], more="[limits]\nmax_order_quantity = 500").ready()
    world.do("buy 100 NPN @ 351190")
    assert "max_order_quantity" in world.submit(line).review.refusal
    assert len(sent(world, b"DGC")) == 1


def test_an_amend_that_waited_meets_the_limits_as_they_stand_when_it_goes():
    world = World(listings=SHARES[:1], more="[limits]\nmax_position = 500").ready()
    world.do("buy 100 NPN @ 351190")
    for line in ("amend 1 110", "amend 1 400", "buy 300 NPN @ 351180"):
        world.submit(line)
    world.run(1)
    assert sum(order.leaves for order in world.truth.orders()) <= 500


def test_a_warning_sends_nothing_until_it_is_accepted(world):
    world.do("buy 100 NPN @ 351190")
    assert not world.submit("buy 100 NPN @ 351190").done
    assert len(sent(world, b"D")) == 1
    assert world.do("buy 100 NPN @ 351190!").number == 2


@pytest.mark.parametrize("account", ["ABC101", "12345678901", "١٢٣"])
def test_an_account_that_does_not_fit_is_refused_and_never_cut(world, account):
    assert "10 digits" in world.submit(f"buy 1 NPN @ 351190 for {account}").review.refusal
    assert (sent(world, b"D"), world.desk.blotter.orders) == ([], {})


def test_a_limit_for_a_symbol_that_no_feed_lists_is_pointed_out():
    world = World(listings=SHARES[:1], more="[limits.instruments.NPM]\nmax_position = 5").ready()
    world.run(6)
    assert "No feed lists NPM" in notices(world)
