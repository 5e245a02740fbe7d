"""`highveld doctor`, against practice exchanges and sockets of its own on loopback."""

import getpass
import os
import re
import shutil
import socket
from datetime import time
from threading import Event

import pytest

from protocol.mitch import messages
from protocol.mitch.framing import pack_unit
from protocol.model.link import Address
from protocol.venue.daily import day_set, files
from protocol.venue.listings import SHARES
from protocol.venue.parameters import DEALER
from tests.protocol.nutron.grain import PASSWORD
from tests.workstation.grain_market import open_market
from tests.workstation.loopback import closed_port, edit
from tests.world import MORNING, FakeClock, practice_settings
from workstation.config import Files, LineSection
from workstation.doctor import display, feed_lines, logons, reach, storage
from workstation.doctor.clocks import Timekeeper
from workstation.links import udp
from workstation.store.records import lock

SECRET = DEALER.password.reveal()


@pytest.fixture
def doctor(highveld, venue):
    return lambda *flags: highveld("doctor", "--config", venue.settings, *flags)


def line(ran, subject):
    (found,) = re.findall(rf"^(\w+) +{re.escape(subject)}: (.*)$", ran.out, re.MULTILINE)
    return " ".join(found)


def address_of(venue):
    return re.search(r'address = "(.*)"', venue.settings.read_text())[1]


def test_a_sound_setup_passes_with_one_logon_no_quota_and_no_journal(doctor, venue):
    ran = doctor()
    assert (ran.status, ran.err, "FAIL" in ran.out, SECRET in ran.out) == (0, "", False, False)
    assert line(ran, "gateways.equities").startswith("ok Logged on")
    assert line(ran, "feeds.equities.b").endswith("heard group 2.")
    assert venue.conduct == type(venue.conduct)(logons=1)
    assert {path.name for path in venue.records.iterdir()} <= {"lock", "holder"}


def test_wrong_settings_are_reported_with_their_remedy(doctor, venue):
    edit(venue.settings, "comp_id", "compid")
    ran = doctor()
    assert (ran.status, line(ran, "settings")[:4], "comp_id" in line(ran, "settings")) == (2, "FAIL", True)


def test_a_refused_password_is_tried_once(doctor, venue):
    edit(venue.settings, SECRET, "Wrong123")
    ran = doctor()
    assert (ran.status, venue.conduct.failed_logons, "Wrong123" in ran.out) == (1, 1, False)
    assert "the logon was refused" in line(ran, "gateways.equities")


def test_a_password_near_its_expiry_is_a_warning(doctor, venue):
    venue.fault("expire_password", 3)
    assert "warning  gateways.equities password: It expires in 3 days" in doctor().out


def test_a_missing_password_is_named_and_never_asked_for_in_a_pipe(doctor, venue, monkeypatch):
    monkeypatch.setattr(getpass, "getpass", pytest.fail)
    edit(venue.settings, f'password = "{SECRET}"', "# none")
    assert line(doctor(), "gateways.equities password").startswith("warning It is not stored")
    edit(venue.settings, "# none", 'password_env = "HIGHVELD_UNSET"')
    assert re.match("FAIL .*HIGHVELD_UNSET", line(doctor(), "gateways.equities password"))
    assert venue.conduct.logons == 0


def test_a_running_workstation_is_left_alone(doctor, venue):
    with lock(venue.records):
        ran = doctor()
    assert (ran.status, f"Held by process {os.getpid()}" in line(ran, "lock")) == (0, True)
    assert "Not checked" in line(ran, "feeds.equities.a")
    assert (doctor("--no-logon").status, venue.conduct.logons) == (0, 0)


def test_the_journal_is_only_read_and_forbids_a_logon_that_could_cancel(doctor, batch, venue):
    batch("buy 7 NPN @ 351000")
    journal = venue.records / "journal.sqlite"
    before = journal.read_bytes()
    ran = doctor()
    assert (ran.status, "1 live order" in line(ran, "journal"), journal.read_bytes()) == (0, True, before)
    edit(venue.settings, DEALER.comp_id, "OTHER1")
    assert re.match("FAIL .*the settings say OTHER1", line(doctor(), "journal"))
    journal.write_bytes(b"damaged" * 1000)
    assert re.match("FAIL .*is damaged", line(doctor(), "journal"))
    assert (venue.conduct.logons, venue.conduct.failed_logons) == (1, 0)


def test_records_that_cannot_be_used_fail_and_forbid_a_logon(doctor, venue):
    venue.records.write_text("a file")
    ran = doctor()
    assert (ran.status, "storage.directory" in line(ran, "records"), venue.conduct.logons) == (1, True, 0)


def test_a_closed_port_and_a_silent_server_are_told_apart(doctor, venue, monkeypatch):
    monkeypatch.setattr(logons, "ANSWER_WAIT", 0.01)
    with closed_port() as nowhere, socket.create_server(("127.0.0.1", 0)) as silent:
        edit(venue.settings, address_of(venue), nowhere)
        assert re.match("FAIL .*connection refused", line(doctor(), "gateways.equities"))
        edit(venue.settings, nowhere, f"127.0.0.1:{silent.getsockname()[1]}")
        assert re.match("FAIL .*the logon got no answer", line(doctor(), "gateways.equities"))


def test_nutron_gives_the_time_and_a_dealers_wrong_password_is_not_tried_on_a_second_market(highveld, tmp_path):
    with open_market(tmp_path / "grain.toml") as market:
        (lines := tmp_path / "lines.txt").write_text(f"buy 5 {market.maize} @ 3590\n")
        highveld("batch", lines, "--config", market.settings)
        edit(market.settings, 'protocol = "nutron"', 'protocol = "nutron"\ncancel_on_disconnect = true')
        market.faults.expire_password(3)
        ran = highveld("doctor", "--config", market.settings)
        assert (ran.status, "by gateways.commodities" in line(ran, "clock")) == (0, True)
        assert "highveld password commodities --change" in ran.out
        assert [order.leaves for order in market.truth.orders()] == [5]

        text = market.settings.read_text().replace(PASSWORD, "Wrong123")
        second = text[text.index("[gateways") :].replace("commodities", "edm").replace("market = 2", "market = 1")
        market.settings.write_text(text + second)
        ran = highveld("doctor", "--config", market.settings)
        assert (ran.status, market.truth.conduct.failed_logons) == (1, 1)
        assert "this password has just failed" in line(ran, "gateways.edm")


def test_a_name_server_that_never_answers_is_given_up(monkeypatch):
    over = Event()
    monkeypatch.setattr(socket, "gethostbyname", lambda _: over.wait())
    monkeypatch.setattr(reach, "NAME_WAIT", 0.01)
    (verdict,) = reach.knock("link", Address("localhost", 1))
    over.set()
    assert (verdict.grade, "does not resolve" in verdict.text) == ("FAIL", True)


def test_the_examples_addresses_are_known_for_what_they_are():
    assert [reach.is_example(host) for host in ("192.0.2.10", "233.252.0.1", "192.0.20.1")] == [True, True, False]


def listen(monkeypatch, *units, host="127.0.0.1", timekeeper=None):
    """The units are sent as soon as the line is open, and never leave the loopback interface."""
    open_line = udp.open_line

    def open_and_send(address, interface):
        receiver = open_line(address, interface)
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
            sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, 0)
            for unit in units:
                sender.sendto(unit, receiver.getsockname())
        return receiver

    monkeypatch.setattr(udp, "open_line", open_and_send)
    monkeypatch.setattr(feed_lines, "LISTEN", 0.02)
    section = LineSection(address=Address(host, 0), group="1")
    (verdict,) = feed_lines.listen("a", section, "127.0.0.1", timekeeper or Timekeeper(FakeClock()), in_use=False)
    return verdict


@pytest.mark.parametrize(
    ("units", "words"),
    [((), "heard nothing"), ((pack_unit([], "7"),), "heard group 7 and not 1"), ((b"hello, world",), "not MITCH")],
)
def test_a_line_that_is_silent_or_carries_something_else_fails(monkeypatch, units, words):
    verdict = listen(monkeypatch, *units)
    assert (verdict.grade, words in verdict.text) == ("FAIL", True)


def test_a_multicast_line_is_joined_and_gives_the_time(monkeypatch):
    timekeeper = Timekeeper(FakeClock())
    unit = pack_unit([messages.Time(seconds=10 * 3600).encode()], "1", 1)
    verdict = listen(monkeypatch, unit, host="239.255.42.9", timekeeper=timekeeper)
    if verdict.text.startswith("Cannot join"):
        pytest.skip("this machine has no multicast on its loopback interface")
    assert (verdict.grade, verdict.text[:6]) == ("ok", "Joined")
    assert (timekeeper.verdict().grade, "2520 s ahead" in timekeeper.verdict().text) == ("FAIL", True)


def test_a_port_that_is_taken_and_an_interface_that_is_not_here_fail():
    with socket.socket(type=socket.SOCK_DGRAM) as holder:
        holder.bind(("127.0.0.1", 0))
        section = LineSection(address=Address(*holder.getsockname()), group="1")
        (verdict,) = feed_lines.listen("a", section, None, Timekeeper(FakeClock()), in_use=False)
    assert "Stop the other program" in verdict.text
    assert [feed_lines.interface("i", each)[0].grade for each in ("127.0.0.1", "300.0.0.1")] == ["ok", "FAIL"]


@pytest.mark.parametrize(
    ("theirs", "grade"), [(time(0, 0, 0), "ok"), (time(23, 59, 59), "ok"), (time(0, 0, 9), "warning")]
)
def test_the_clock_is_compared_across_midnight(theirs, grade):
    timekeeper = Timekeeper(FakeClock(MORNING.replace(hour=0, minute=0)))
    timekeeper.hear("feed", theirs)
    assert timekeeper.verdict().grade == grade


def test_a_small_buffer_names_the_setting_to_change():
    assert feed_lines.buffers(212_992, "linux").text.endswith("sysctl -w net.core.rmem_max=33554432")
    assert feed_lines.buffers(32 << 20, "linux").grade == "ok"


def test_a_full_or_slow_disk_is_noticed(tmp_path, monkeypatch):
    class Slow(FakeClock):
        def monotonic(self):
            self.elapsed += 0.3
            return self.elapsed

    assert [each.grade for each in storage.commits(tmp_path, Slow())] == ["ok", "warning"]
    assert storage.commits(tmp_path / "gone", Slow())[0].grade == "FAIL"
    usage = shutil.disk_usage(tmp_path)
    for free, grade in ((1 << 20, "FAIL"), (500 << 20, "warning"), (5 << 30, "ok")):
        monkeypatch.setattr(shutil, "disk_usage", lambda _, free=free: usage._replace(free=free))
        assert storage.free_space(tmp_path).grade == grade


def test_daily_files_that_are_missing_old_or_damaged_are_noticed(tmp_path):
    settings, today = practice_settings()._replace(files=Files(tmp_path)), MORNING.date()

    def grade(day=today):
        return storage.daily_files(settings, day)[0].grade

    assert grade() == "FAIL"
    for name, contents in files(day_set(SHARES[:2], (), today)).items():
        (tmp_path / name).write_bytes(contents)
        os.utime(tmp_path / name, (MORNING.timestamp(),) * 2)
    assert (grade(), grade(today.replace(month=2))) == ("ok", "warning")
    max(tmp_path.iterdir(), key=lambda path: path.stat().st_size).write_bytes(b"\0cut")
    assert grade() == "FAIL"


@pytest.mark.parametrize(
    ("check", "good", "bad"),
    [
        (display.window, os.terminal_size((80, 24)), [None, os.terminal_size((79, 24)), os.terminal_size((80, 23))]),
        (display.colours, {"TERM": "tmux-256color"}, [{"TERM": "vt100"}, {"COLORTERM": "24bit", "NO_COLOR": "1"}]),
        (display.encoding, "UTF-8", ["ISO-8859-1"]),
        (display.escape_time, "10", ["500", ""]),
    ],
)
def test_a_poor_terminal_is_a_warning(check, good, bad):
    assert (check(good).grade, {check(each).grade for each in bad}) == ("ok", {"warning"})
