"""Alerts, from the order line to the notice and the file."""

import pytest

from protocol.desk import grammar
from protocol.desk.completions import completions
from protocol.desk.tables import TABLES, audit_row
from protocol.desk.wishes import InputError, ReadAlerts
from protocol.model.instrument import Phase
from protocol.venue.listings import SHARES
from protocol.venue.nutron.listings import CONTRACTS
from tests.world import World
from workstation import alerting


class Watched(World):
    """NPN is 351200 bid, 351201 offered."""

    def __init__(self, folder, **options):
        self.path = folder / "alerts.toml"
        super().__init__(listings=SHARES[:1], **options)

    def start(self):
        super().start()
        self.station.alerts_path = self.path

    def tell(self, line):
        return self.station.attend(grammar.parse(line, self.desk).command)

    def fired(self):
        self.run(0.6, tick=0.3)
        return [notice.text for notice in self.desk.unseen if notice.text.startswith("Alert ")]

    def states(self):
        return [row["state"] for row in TABLES["alerts"].rows(self.desk)]

    def sweep_up_and_back(self):
        """Trades at 351201 and 351202, and then at 351200, with no look in between."""
        first = self.book("NPN").depth("sell", 1)[0].quantity
        self.do(f"buy {first + 1} NPN @ 351202 !")
        self.do("sell 1 NPN @ 351200 !")


@pytest.fixture
def world(tmp_path):
    return Watched(tmp_path).ready()


def test_a_price_passed_between_two_looks_fires_once_and_its_notice_outlasts_a_restart(world):
    assert world.tell("alert NPN above R3512.02").startswith("Alert 1 is set: NPN at or above 351202.")
    world.tell("alert npn above 352000")
    assert world.fired() == []
    world.sweep_up_and_back()
    said = ["Alert 1: NPN traded at 351202 (NPN at or above 351202)."]
    assert world.fired() == said
    assert said[0] in [audit_row(world.desk, entry)["text"] for entry in world.journal.replay()]
    world.restart()
    assert (world.fired(), world.states()) == (said, ["fired", "watching"])
    assert not world.desk.occasions


def test_a_trade_from_before_an_alert_was_set_does_not_fire_it(world):
    world.sweep_up_and_back()
    world.tell("alert NPN above 351202")
    world.do("sell 2 NPN @ 351200 !")
    assert world.fired() == []
    world.restart()
    assert (world.fired(), world.states()) == ([], ["watching"])


def test_one_that_is_already_true_says_so_and_one_set_twice_is_kept_once(world):
    world.do("buy 1 NPN @ 351201 !")
    assert world.tell("alert NPN above 3512") == "Alert 1 is already true, so it fires now: NPN traded at 351201."
    world.tell("alert NPN below 3512")
    assert world.tell("alert NPN below 3512").startswith("Alert 2 is already set")
    assert (len(world.fired()), world.states()) == (1, ["fired", "watching"])


def test_nothing_fires_from_a_stale_book_and_what_it_missed_fires_later(world):
    world.tell("alert NPN above 351202")
    world.tell("alert pnl below -0.01")
    world.book("NPN").trusted = False
    world.sweep_up_and_back()
    assert (world.fired(), world.states()) == ([], ["stale", "stale"])
    world.book("NPN").trusted = True
    assert len(world.fired()) == 2


def test_volume_phase_position_and_profit(world):
    for line in ("NPN volume above 462", "NPN position above 10", "NPN position below -1", "NPN position > 1 for 1002"):
        world.tell(f"alert {line}")
    for line in ("NPN phase auction", "NPN phase changes", "NPN phase halted", "p&l below -R0.05", "NPN pnl above 1k"):
        world.tell(f"alert {line}")
    world.do("buy 11 NPN @ 351201 !")
    world.do("sell 1 NPN @ 351200 !")
    world.faults.change_phase("NPN", Phase.VOLATILITY_AUCTION)
    assert sorted(text.partition(" (")[0] for text in world.fired()) == [
        "Alert 1: NPN volume is 462",
        "Alert 2: NPN position is 11",
        "Alert 5: NPN phase is volatility auction",
        "Alert 6: NPN phase is volatility auction",
        "Alert 8: P&L is -R0.11",
    ]


def test_a_contract_fires_on_a_new_trade_and_not_on_the_days_trend(tmp_path):
    world = Watched(tmp_path, contracts=CONTRACTS[:3]).ready()
    world.do("buy 1 WMAZ MAR27 @ 3593.20 !")
    world.do("sell 1 WMAZ MAR27 @ 3593 !")
    world.run(1, tick=0.5)
    world.tell("alert WMAZ MAR27 above 3593.20")
    world.station.watch(world.desk.market.find("WMAZ MAR27").key)
    assert world.fired() == world.fired() == []
    assert completions("alert wmaz m", world.desk)[0] == "MAR27"
    world.do("buy 2 WMAZ MAR27 @ 3593.20 !")
    assert world.fired() == ["Alert 1: WMAZ MAR27 traded at 3593.20 (WMAZ MAR27 at or above 3593.20)."]


def test_those_that_wait_outlast_the_day_and_can_be_deleted(world):
    for line in ("NPN position flat", "NPN above 400000", "NPN below 300000"):
        world.tell(f"alert {line}")
    world.clock.slept += 86_400
    world.step(0.1)
    assert [alert.number for alert in world.desk.alerts] == [2, 3]
    assert world.tell("alert delete 2") == "Deleted alert 2: NPN at or above 400000."
    with pytest.raises(InputError, match="There is no alert 2"):
        world.tell("alert delete 2")
    assert world.tell("alert delete all") == "Deleted 1 alert."
    assert "[[alert]]" not in world.path.read_text()


def test_a_line_that_cannot_be_an_alert_names_the_cause(world, monkeypatch):
    world.tell("alert NPN above 400000")
    monkeypatch.setattr(alerting, "MOST", 1)
    for line, cause in {
        "alert": "Name the instrument",
        "alert NPN 352000": "Write above, below",
        "alert NPN above": "needs a level",
        "alert NPN above 3,512": "could mean",
        "alert NPN above 1 for 1002": "for is not expected",
        "alert NPN volume below 5": "only rises",
        "alert NPN phase haltd": "Did you mean halted",
        "alert pnl below lots": "not an amount",
        f"alert pnl above {'9' * 18}k": "more than 18 digits",
        "alert delete NPN": "not an alert's number",
        "alert NPN above 500000": "which is the most",
    }.items():
        with pytest.raises(InputError, match=cause):
            world.tell(line)


def test_a_file_that_cannot_be_read_is_named_and_left_as_it_is(world):
    world.tell("alert NPN above 351202")
    good = world.path.read_text()
    for old, new in (("format = 1", "format = 2"), ('"above"', '"over"'), ("351202", "351,202"), ("level", "lvl")):
        world.path.write_text(good.replace(old, new))
        with pytest.raises(InputError, match=r"alerts\.toml"):
            world.tell("alert delete all")
    world.sweep_up_and_back()
    assert len(world.fired()) == 1
    assert world.path.read_text() == good.replace("level", "lvl")
    world.path.write_text(good)
    world.station.attend(ReadAlerts())
    assert world.states() == ["fired"]
    world.path.write_text("[")
    assert "alerts.toml cannot be read" in world.restart().desk.unseen[-1].text


def test_batch_keeps_alerts_in_its_records_and_a_check_stores_and_fires_nothing(batch, venue):
    checked = batch("alert NPN above 352000", "alert NPN position flat", flags=["--check"])
    assert (checked.status, checked.err, list(venue.settings.parent.rglob("alerts.toml"))) == (0, "", [])
    ran = batch("alert NPN above 352000", "alert NPN position flat", "show alerts")
    assert [(row["alert"], row["fired"]) for row in ran.rows[:2]] == [(1, False), (2, True)]
    assert [(row["level"], row["state"]) for row in ran.rows[2]["rows"]] == [("352000", "watching"), (0, "fired")]
    assert "Alert 2: NPN position is 0" in ran.err
    (path,) = venue.settings.parent.rglob("alerts.toml")
    before = path.read_text()
    assert batch("alert delete all", flags=["--check"]).rows == [{"ok": True, "checked": "Deleted 2 alerts."}]
    assert path.read_text() == before


def test_the_file_is_parsed_again_only_once_someone_else_has_changed_it(world, monkeypatch):
    world.tell("alert NPN above 400000")
    with monkeypatch.context() as patch:
        patch.delattr("tomllib.loads")
        world.tell("alert NPN below 300000")
    world.path.write_text(world.path.read_text().replace("400000", "500000"))
    assert world.tell("alert delete 1") == "Deleted alert 1: NPN at or above 500000."
