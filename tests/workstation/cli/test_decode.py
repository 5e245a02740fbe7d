"""`highveld decode`, as a script that reads its output sees it."""

import json
import subprocess
import sys
from datetime import UTC, datetime
from typing import NamedTuple

import pytest

from protocol.mitch import messages as mitch
from protocol.mitch.admin import LoginRequest
from protocol.mitch.framing import pack_unit
from protocol.model.price import from_decimal
from protocol.model.secret import Secret
from protocol.native import admin as native
from workstation.cli import main

pytestmark = pytest.mark.filterwarnings("ignore:Cyclopts application invoked without tokens")

TIME = mitch.Time(seconds=32_400).encode()
HEARTBEAT = native.Heartbeat().encode()


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]

    def column(self, key):
        return [line[key] for line in self.lines]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "day.bin"


@pytest.fixture
def decode(path, monkeypatch, capsys):
    def run(protocol, *frames):
        if frames:
            path.write_bytes(b"".join(frames))
        monkeypatch.setattr(sys, "argv", ["highveld", "decode", "--protocol", protocol, str(path)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Outcome(ending.value.code, *capsys.readouterr())

    return run


def command(path):
    return [sys.executable, "-m", "workstation", "decode", "--protocol", "mitch", str(path)]


def test_a_mitch_message_is_its_name_its_place_and_its_fields_in_wire_order(decode):
    order = mitch.AddOrder(order_id=7, side="B", quantity=500, instrument_id=1042, price=from_decimal("351230.5"))
    assert decode("mitch", pack_unit([order.encode()], "1", 41)) == (
        0,
        '{"message": "AddOrder", "group": "1", "sequence": 41, "nanosecond": 0, "order_id": 7, "side": "B", '
        '"quantity": 500, "instrument_id": 1042, "price": "351230.5", "flags": 0}\n',
        "",
    )


def test_a_native_message_is_its_name_and_its_fields_in_wire_order(decode):
    moment = datetime(2020, 10, 28, 7, 16, 47, 622_747, UTC)
    reject = native.BusinessReject(partition_id=1, sequence_number=9, reject_code=9000, transact_time=moment)
    assert decode("native-basic", HEARTBEAT, reject.encode()) == (
        0,
        '{"message": "Heartbeat"}\n'
        '{"message": "BusinessReject", "partition_id": 1, "sequence_number": 9, "reject_code": 9000, '
        '"client_order_id": "", "order_id": "", "transact_time": "2020-10-28T09:16:47.622747+02:00"}\n',
        "",
    )


def test_each_message_has_its_own_sequence_number_unless_its_unit_is_unsequenced(decode):
    outcome = decode("mitch", pack_unit([TIME] * 3, "1", 41), pack_unit([TIME] * 2, "1"))
    assert outcome.column("sequence") == [41, 42, 43, None, None]


def test_a_mitch_heartbeat_shows_the_next_sequence_number(decode):
    outcome = decode("mitch", pack_unit([], "A", 44))
    assert outcome.lines == [{"message": "Heartbeat", "group": "A", "sequence": 44}]


def test_both_lengths_of_symbol_status_have_one_name(decode):
    narrow = mitch.SymbolStatus(instrument_id=1, trading_status="T", book_type=2)
    wide = mitch.WideSymbolStatus(instrument_id=1, trading_status="T", book_type=2)
    outcome = decode("mitch", pack_unit([narrow.encode(), wide.encode()], "1", 1))
    assert (outcome.column("message"), outcome.column("book_type")) == (["SymbolStatus"] * 2, [2, 2])


def test_passwords_are_hidden(decode):
    login = LoginRequest(username="ABCM01", password=Secret("hunter2"))
    logon = native.Logon(comp_id="ABCN01", password=Secret("hunter2"), new_password=Secret("hunter3"))
    for outcome in (
        decode("mitch", pack_unit([login.encode()], "1")),
        decode("native-basic", logon.encode()),
    ):
        assert outcome.column("password") == ["***"]
        assert "hunter" not in outcome.out + outcome.err


def test_an_unknown_mitch_type_is_shown_and_stepped_over(decode):
    outcome = decode("mitch", pack_unit([b"\x25\x00i" + bytes(34), TIME], "1", 5))
    assert outcome.status == 0
    assert outcome.lines == [
        {"message": "Unknown", "group": "1", "sequence": 5, "type": "0x69", "length": 37},
        {"message": "Time", "group": "1", "sequence": 6, "seconds": 32_400},
    ]


def test_an_unknown_native_type_is_shown_and_stepped_over(decode):
    outcome = decode("native-basic", b"\x02\x03\x00a..", HEARTBEAT)
    assert outcome.status == 0
    assert outcome.lines == [{"message": "Unknown", "type": "0x61", "length": 6}, {"message": "Heartbeat"}]


def test_a_short_mitch_message_is_named_and_the_rest_keep_their_numbers(decode, path):
    outcome = decode("mitch", pack_unit([TIME], "1", 1), pack_unit([TIME, b"\x05\x00A..", TIME], "1", 2))
    assert (outcome.status, outcome.column("sequence")) == (1, [1, 2, 4])
    assert outcome.err.startswith(f"highveld: {path}, byte 30: AddOrder needs 35 bytes but has 5.")


def test_a_short_native_message_is_named_and_the_rest_is_printed(decode, path):
    outcome = decode("native-basic", HEARTBEAT, b"\x02\x03\x008..", HEARTBEAT)
    assert (outcome.status, outcome.column("message")) == (1, ["Heartbeat"] * 2)
    assert outcome.err.startswith(f"highveld: {path}, byte 4: ExecutionReport needs 167 bytes but has 6.")


@pytest.mark.parametrize(
    ("held", "cause"),
    [
        ([TIME, b"\xff\x00T"], "message 2 of 2 does not fit in its unit"),
        ([TIME + TIME], "a unit holds more than the messages"),
    ],
    ids=["too little", "too much"],
)
def test_a_unit_that_disagrees_with_its_count_is_named_and_the_next_is_read(decode, path, held, cause):
    outcome = decode("mitch", pack_unit(held, "1", 1), pack_unit([TIME], "1", 3))
    assert (outcome.status, outcome.column("sequence")) == (1, [1, 3])
    assert outcome.err.startswith(f"highveld: {path}, byte 15: {cause}")


def test_no_control_character_from_the_exchange_reaches_the_terminal(decode):
    text = b"\x1b[2J\x07\r\n\x7f\x9b\x85\xe9"
    outcome = decode("native-basic", b"\x02\x15\x005" + text.ljust(20, b"\0"))
    assert all(" " <= character <= "~" for character in outcome.out.removesuffix("\n"))
    assert outcome.column("reason") == [text.decode("latin-1")]


def test_an_empty_capture_prints_nothing(decode):
    assert decode("mitch", b"") == (0, "", "")


@pytest.mark.parametrize("protocol", ["native-enhanced", "fix"])
def test_another_protocol_is_a_usage_error_that_names_those_that_work(decode, protocol):
    outcome = decode(protocol, HEARTBEAT)
    assert (outcome.status, outcome.out) == (2, "")
    assert "--protocol mitch or native-basic" in outcome.err


def test_a_missing_capture_is_a_usage_error(decode, path):
    outcome = decode("mitch")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith(f"highveld: {path} does not exist.")


def test_a_cut_off_capture_is_printed_as_far_as_it_goes_and_then_named(path):
    unit = pack_unit([TIME], "1", 1)
    path.write_bytes(unit + unit[:-1])
    run = subprocess.run(command(path), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=60)
    message, complaint = run.stdout.splitlines()
    assert (run.returncode, json.loads(message)["message"]) == (1, "Time")
    assert complaint.startswith(f"highveld: {path}, byte 15: the capture is cut off")


def test_a_reader_that_stops_early_causes_no_complaint(path):
    path.write_bytes(pack_unit([TIME] * 100, "1", 1) * 500)
    with subprocess.Popen(command(path), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        first = json.loads(process.stdout.readline())
        process.stdout.close()
        assert (first["message"], process.stderr.read()) == ("Time", b"")
