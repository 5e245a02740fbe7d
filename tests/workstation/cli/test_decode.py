"""`highveld decode`, as a script that reads its output sees it."""

import json
import random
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
from protocol.nutron import framing, outputs
from protocol.nutron.catalogue import DATA_SETS, INPUTS
from protocol.nutron.chunks import cut
from protocol.nutron.compression import compress
from protocol.nutron.datasets.market import Announcement
from protocol.nutron.datasets.trading import ActiveOrder
from protocol.nutron.fields import Hidden
from protocol.nutron.inputs.orders import EditPrice
from protocol.nutron.inputs.session import ChangePassword, Login
from workstation.cli import main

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
    outcome = decode("native-basic", b"\x02\x03\x00z..", HEARTBEAT)
    assert outcome.status == 0
    assert outcome.lines == [{"message": "Unknown", "type": "0x7a", "length": 6}, {"message": "Heartbeat"}]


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


def test_an_enhanced_capture_is_read_with_the_enhanced_layouts(decode):
    outcome = decode("native-enhanced", b"\x02\x7a\x00D" + bytes(121), b"\x02\x4f\x00S" + bytes(78))
    assert (outcome.status, outcome.column("message")) == (0, ["NewOrder", "Quote"])
    assert outcome.lines[0]["trailing_offset"] == "0"


@pytest.mark.parametrize("protocol", ["native-basic", "native-enhanced"])
def test_either_native_gateways_rfq_messages_are_read(decode, protocol):
    assert decode(protocol, b"\x02\x40\x00e" + bytes(63)).column("message") == ["QuoteAck"]


def test_another_protocol_is_a_usage_error_that_names_those_that_work(decode):
    outcome = decode("fix", HEARTBEAT)
    assert (outcome.status, outcome.out) == (2, "")
    assert "--protocol mitch, native-basic, native-enhanced, nutron-client or nutron-server" in outcome.err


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


def nutron(*bodies):
    header = framing.Header(sequence_number=7, user_code="ABMN", user_dealer="JOE", market_number=2)
    return b"".join(framing.frame(header, body) for body in bodies)


def download(data_set, packed):
    return cut(outputs.Download(data_type=256 + data_set), packed)


def news(count):
    """Announcements that do not compress, so that a few dozen fill several pieces."""
    noise = random.Random(1)
    return [Announcement(announcement=noise.randbytes(254).decode("latin-1")) for _ in range(count)]


SIGN_OF_LIFE = nutron(outputs.ServerHeartbeat())


def test_a_nutron_message_is_its_name_its_header_and_its_fields_in_wire_order(decode):
    edit = EditPrice(contract="FHR23 WMAZ", order_value=from_decimal("4100.40"), order_sequence=9)
    (line,) = decode("nutron-client", nutron(edit)).lines
    header = {
        "sequence_number": 7,
        "user_code": "ABMN",
        "user_dealer": "JOE",
        "user_number": 0,
        "market_number": 2,
        "time": None,
        "message_type": 171,
        "member_code": "",
        "dealer_code": "",
    }
    assert list(line.items()) == [
        ("message", "EditPrice"),
        ("header", header),
        ("contract", "FHR23 WMAZ"),
        ("order_value", "4100.4"),
        ("order_sequence", 9),
    ]


def test_every_nutron_input_and_data_set_is_printed_without_its_fillers(decode):
    sent = decode("nutron-client", nutron(*(layout() for layout in INPUTS.values())))
    assert sent.column("message") == [layout.__name__ for layout in INPUTS.values()]
    pieces = [download(number, compress(layout().encode()))[0] for number, layout in DATA_SETS.items()]
    received = decode("nutron-server", nutron(*pieces))
    assert received.column("data_set") == list(DATA_SETS)
    assert {len(records) for records in received.column("records")} == {1}
    assert "unused" not in sent.out + received.out


def test_nutron_passwords_and_session_keys_are_hidden(decode):
    secret = Hidden(b"sesame12")
    sent = decode("nutron-client", nutron(Login(encrypted_password=secret), ChangePassword(new_password=secret)))
    received = decode("nutron-server", nutron(outputs.Challenge(session_key=secret)))
    shown = sent.lines[0]["encrypted_password"], sent.lines[1]["new_password"], received.lines[0]["session_key"]
    assert shown == ("***",) * 3


def test_a_download_in_pieces_is_one_line_of_records_whatever_comes_between(decode):
    rows = news(45)
    first, *rest = download(89, compress(b"".join(row.encode() for row in rows)))
    update = cut(outputs.Update(data_type=5, action=2), compress(ActiveOrder(quantity=5).encode()))
    outcome = decode("nutron-server", nutron(first, *update, *rest))
    order, announcements = outcome.lines
    assert (outcome.status, len(rest)) == (0, 2)
    assert (order["data_set"], order["name"], order["records"][0]["quantity"]) == (5, "ActiveOrder", 5)
    assert announcements["records"] == [row.as_json() for row in rows]


def test_depth_and_daily_trends_are_decompressed(decode):
    display = outputs.Display(contract="FHR23 WMAZ", depth=(outputs.DepthRow(buy_price=from_decimal("-0.2")),))
    trend = outputs.DailyTrend(contract="FHR23 WMAZ", trades=(outputs.TrendTrade(quantity=3),))
    depth = cut(outputs.DisplayUpdate(), compress(display.encode()))
    book, day = decode("nutron-server", nutron(*depth, outputs.DailyTrendReply(data=compress(trend.encode())))).lines
    assert book["records"][0]["depth"][0]["buy_price"] == "-0.2"
    assert (day["contract"], day["trades"]) == ("FHR23 WMAZ", [{"price": "0", "quantity": 3, "time": None}])


def test_an_unknown_nutron_type_or_data_set_is_shown_and_stepped_over(decode):
    strange = framing.raw_frame(framing.Header(message_type=200), b"..")
    outcome = decode("nutron-server", strange, nutron(*download(68, compress(b"..."))), SIGN_OF_LIFE)
    message, data_set, _ = outcome.lines
    assert outcome.status == 0
    assert (message["message"], message["type"], message["length"]) == ("Unknown", 200, 40)
    assert (data_set["name"], data_set["data_set"], data_set["length"]) == ("Unknown", 68, 3)


@pytest.mark.parametrize(
    ("pieces", "cause"),
    [
        (download(5, compress(bytes(222))), "has 222 bytes, which does not divide into records of 221"),
        (cut(outputs.Update(data_type=5), compress(bytes(442))), "has 442 bytes, where one record has 221"),
        (download(89, compress(news(1)[0].encode())[:-50]), "LZH"),
        (download(5, b"\xff\xff\xff\x7f.."), "the LZH header claims 2,147,483,647 bytes, and the limit is"),
    ],
    ids=["does not divide", "two in an update", "broken stream", "oversized stream"],
)
def test_a_payload_that_cannot_be_read_is_named_and_the_rest_is_printed(decode, path, pieces, cause):
    outcome = decode("nutron-server", SIGN_OF_LIFE, nutron(*pieces), SIGN_OF_LIFE)
    assert (outcome.status, outcome.column("message")) == (1, ["ServerHeartbeat"] * 2)
    assert outcome.err.startswith(f"highveld: {path}, byte 38: ")
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        (b"\xff\x22\x00\x23" + bytes(34), "byte 38: a frame's check byte is 0x23 where 0x22 belongs"),
        (SIGN_OF_LIFE[:-1], "byte 38: the capture is cut off 37 bytes into a frame"),
        (nutron(outputs.Download(data_type=261, data=b"..")), "cut off before the last piece of a message of type 36"),
    ],
    ids=["check byte", "inside a frame", "between pieces"],
)
def test_a_nutron_capture_that_ends_badly_is_printed_as_far_as_it_goes(decode, ending, cause):
    outcome = decode("nutron-server", SIGN_OF_LIFE, ending)
    assert (outcome.status, outcome.column("message")) == (1, ["ServerHeartbeat"])
    assert cause in outcome.err


def test_a_nutron_capture_and_a_native_one_are_not_taken_for_each_other(decode):
    assert "--protocol nutron-server" in decode("native-basic", SIGN_OF_LIFE).err
    assert "--protocol native-basic" in decode("nutron-client", HEARTBEAT).err
