"""Every Native Basic layout and coded value, held to the figures of the specification (4.03, section 6)."""

from datetime import UTC, date, datetime

import pytest

from protocol.layout import DoesNotFitError, MalformedError, layout_of
from protocol.model.day import SAST
from protocol.model.price import price
from protocol.model.secret import Secret
from protocol.native import admin, basic, codes, fields
from protocol.native.basic import CATALOGUE
from protocol.native.framing import kind_of
from tests.protocol.tables import places, read_tables, sample

# A Timestamp is the UInt64 of 3.11.
SPECIFICATION = read_tables("""
Logon 0x41 64  # A, 6.4.1
    comp_id 4 6 Alpha
    password 10 25 Password
    new_password 35 25 Password
    protocol_version 60 4 Int32

LogonResponse 0x42 12  # B, 6.4.2
    reject_code 4 4 Int32
    password_expiry 8 4 Int32

Logout 0x35 24  # 5, 6.4.3
    reason 4 20 Alpha

Heartbeat 0x30 4  # 0, 6.4.4

Reject 0x33 59  # 3, 6.4.5
    reject_code 4 4 Int32
    reject_reason 8 30 Alpha
    message_type 38 1 Byte
    client_order_id 39 20 Alpha

MissedMessageRequest 0x4d 9  # M, 6.4.6
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32

MissedMessageRequestAck 0x4e 5  # N, 6.4.7
    status 4 1 UInt8

TransmissionComplete 0x50 5  # P, 6.4.8
    status 4 1 UInt8

SystemStatus 0x6e 6  # n, 6.4.9
    partition_id 4 1 UInt8
    status 5 1 UInt8

NewOrder 0x44 108 120  # D, 6.5.1; the longer is 4.05
    client_order_id 4 20 Alpha
    security_id 24 4 Int32
    trader_mnemonic 28 17 Alpha
    account 45 10 Alpha
    order_type 55 1 UInt8
    time_in_force 56 1 UInt8
    expire_time 57 17 Alpha
    side 74 1 UInt8
    order_quantity 75 4 Int32
    display_quantity 79 4 Int32
    minimum_quantity 83 4 Int32
    limit_price 87 8 Price
    stop_price 95 8 Price
    capacity 103 1 UInt8
    cancel_on_disconnect 104 1 UInt8
    order_book 105 1 UInt8
    execution_instruction 106 1 Int8
    order_sub_type 107 1 UInt8
    self_trade_prevention_key 108 12 Alpha

OrderCancelRequest 0x46 79  # F, 6.5.2
    client_order_id 4 20 Alpha
    orig_client_order_id 24 20 Alpha
    order_id 44 12 Alpha
    security_id 56 4 Int32
    trader_mnemonic 60 17 Alpha
    side 77 1 UInt8
    order_book 78 1 UInt8

OrderMassCancelRequest 0x71 37  # q, 6.5.3
    client_order_id 4 20 Alpha
    mass_cancel_request_type 24 1 UInt8
    security_id 25 4 Int32
    segment 29 6 Alpha
    order_sub_type 35 1 UInt8
    order_book 36 1 UInt8

OrderCancelReplaceRequest 0x47 136  # G, 6.5.4
    client_order_id 4 20 Alpha
    original_client_order_id 24 20 Alpha
    order_id 44 12 Alpha
    security_id 56 4 Int32
    trader_mnemonic 60 17 Alpha
    account 77 10 Alpha
    order_type 87 1 UInt8
    time_in_force 88 1 UInt8
    expire_time 89 17 Alpha
    side 106 1 UInt8
    order_quantity 107 4 Int32
    display_quantity 111 4 Int32
    minimum_quantity 115 4 Int32
    limit_price 119 8 Price
    stop_price 127 8 Price
    order_book 135 1 UInt8

NewOrderCross 0x43 139  # C, 6.5.5
    cross_id 4 20 Alpha
    cross_type 24 1 UInt8
    buy_side_client_order_id 25 20 Alpha
    buy_side_capacity 45 1 UInt8
    buy_side_trader_mnemonic 46 17 Alpha
    buy_side_account 63 10 Alpha
    sell_side_client_order_id 73 20 Alpha
    sell_side_capacity 93 1 UInt8
    sell_side_trader_mnemonic 94 17 Alpha
    sell_side_account 111 10 Alpha
    security_id 121 4 Int32
    order_type 125 1 UInt8
    time_in_force 126 1 UInt8
    limit_price 127 8 Price
    order_quantity 135 4 Int32

ExecutionReport 0x38 167 168 180  # 8, 6.6.1: protocol version 1, version 2, and 4.05
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    execution_id 9 21 Alpha
    client_order_id 30 20 Alpha
    order_id 50 12 Alpha
    execution_type 62 1 Alpha
    order_status 63 1 UInt8
    reject_code 64 4 Int32
    executed_price 68 8 Price
    executed_quantity 76 4 Int32
    leaves_quantity 80 4 Int32
    working_indicator 84 1 UInt8
    security_id 85 4 Int32
    side 89 1 UInt8
    trader_mnemonic 90 17 Alpha
    account 107 10 Alpha
    is_market_ops_request 117 1 UInt8
    transact_time 118 8 Timestamp
    order_book 126 1 UInt8
    execution_instruction 127 1 Int8
    cross_id 128 20 Alpha
    cross_type 148 1 UInt8
    display_quantity 149 4 Int32
    public_order_id 153 12 Alpha
    indicator_flags 165 1 Bits
    liquidity_indicator 166 1 UInt8
    type_of_trade 167 1 UInt8
    self_trade_prevention_key 168 12 Alpha

OrderCancelReject 0x39 54  # 9, 6.6.2
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    client_order_id 9 20 Alpha
    order_id 29 12 Alpha
    transact_time 41 8 Timestamp
    reject_code 49 4 Int32
    order_book 53 1 UInt8

OrderMassCancelReport 0x72 43  # r, 6.6.3
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    client_order_id 9 20 Alpha
    status 29 1 UInt8
    reject_code 30 4 Int32
    transact_time 34 8 Timestamp
    order_book 42 1 UInt8

News 0x5a 1192  # Z, 6.9.1
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    orig_time 9 24 Alpha
    urgency 33 1 Byte
    headline 34 100 Alpha
    text 134 750 Alpha
    instruments 884 100 Alpha
    underlying_instruments 984 100 Alpha
    firm_list 1084 54 Alpha
    user_list 1138 54 Alpha

BusinessReject 0x6a 53  # j, 6.9.2
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    reject_code 9 4 Int32
    client_order_id 13 20 Alpha
    order_id 33 12 Alpha
    transact_time 45 8 Timestamp
""")

TABLES = {table.name: table for table in SPECIFICATION}
RECORDS = {record.__name__: record for record in CATALOGUE.records}

every_table = pytest.mark.parametrize("table", SPECIFICATION, ids=list(TABLES))

# The example of 3.11.
SECONDS = 1_603_869_407
MOMENT = datetime(2020, 10, 28, 7, 16, 47, 622_747, UTC)


def le(number, length):
    return number.to_bytes(length, "little", signed=number < 0)


def header(kind, size):
    return b"\x02" + le(size - 3, 2) + bytes([kind])


def frame(kind, size, placed):
    """Zeros, but for the header and these fields at their offsets."""
    built = bytearray(header(kind, size)).ljust(size, b"\0")
    for offset, raw in placed.items():
        built[offset : offset + len(raw)] = raw
    return bytes(built)


def decode(raw):
    return CATALOGUE.decode(kind_of(raw), raw)


def test_no_record_is_left_unpinned():
    assert sorted(record.__name__ for record in CATALOGUE.records) == sorted(TABLES)


@every_table
def test_type_size_and_offsets_are_the_specifications(table):
    record = RECORDS[table.name]
    layout = layout_of(record)
    assert (record.kind, layout.shortest, layout.longest) == (table.kind, table.sizes[0], table.sizes[-1])
    assert places(record) == [(row.name, row.offset, row.length) for row in table.rows]


@every_table
def test_each_field_is_read_and_written_with_its_type_and_sign(table):
    for size in table.sizes:
        raw, values = sample(table, header(table.kind, size), size, b"\0")
        record = RECORDS[table.name](**values)
        assert decode(raw) == record
        assert record.encode() == raw


@every_table
def test_every_price_has_eight_decimals(table):
    prices = [row for row in table.rows if row.type == "Price"]
    raw = frame(table.kind, table.sizes[-1], {row.offset: le(-150_000_001, 8) for row in prices})
    shown = decode(raw).as_json()
    assert [name for name in shown if shown[name] == "-1.50000001"] == [row.name for row in prices]


@every_table
def test_fields_that_a_later_version_appends_are_stepped_over(table):
    size = table.sizes[-1] + 300
    raw, values = sample(table, header(table.kind, size), size, b"\0")
    assert decode(raw) == RECORDS[table.name](**values)


@pytest.mark.parametrize("name", [name for name in TABLES if name != "Heartbeat"])
def test_a_message_one_byte_short_is_malformed(name):
    size = TABLES[name].sizes[0]
    with pytest.raises(MalformedError, match=f"{name} needs {size} bytes but has {size - 1}"):
        decode(frame(TABLES[name].kind, size - 1, {}))


def test_an_unknown_type_is_none_and_not_an_error():
    known = {table.kind for table in SPECIFICATION}
    assert {decode(frame(kind, 40, {})) for kind in range(256) if kind not in known} == {None}


def test_exactly_the_messages_that_a_partition_numbers_are_sequenced():
    sequenced = {name for name, record in RECORDS.items() if issubclass(record, admin.Sequenced)}
    assert sequenced == {
        "ExecutionReport",
        "OrderCancelReject",
        "OrderMassCancelReport",
        "News",
        "BusinessReject",
    }


def test_the_length_in_a_header_counts_from_the_type():
    assert admin.Heartbeat().encode() == b"\x02\x01\x000"
    assert decode(b"\x02\x01\x000") == admin.Heartbeat()


def test_a_logon_is_padded_with_nulls_and_asks_for_version_2():
    logon = admin.Logon(comp_id="ABC", password=Secret("pw"), new_password=Secret())
    raw = b"\x02\x3d\x00A" + b"ABC\0\0\0" + b"pw" + bytes(23) + bytes(25) + b"\x02\0\0\0"
    assert logon.encode() == raw
    assert decode(raw) == logon


def test_text_ends_at_its_first_null_and_keeps_its_spaces():
    assert decode(frame(ord("5"), 24, {4: b"Bye \0left over"})).reason == "Bye "


def test_a_plain_limit_order_is_for_the_day_on_the_regular_book():
    order = basic.NewOrder(
        client_order_id="A1",
        security_id=1042,
        trader_mnemonic="GR1_001215",
        account="1001",
        order_type=codes.OrderType.LIMIT,
        side=codes.Side.SELL,
        order_quantity=500,
        display_quantity=500,
        limit_price=price(351_240),
        capacity=codes.Capacity.AGENCY,
    )
    placed = {4: b"A1", 24: le(1042, 4), 28: b"GR1_001215", 45: b"1001", 55: b"\x02", 74: b"\x02"}
    placed |= {75: le(500, 4), 79: le(500, 4), 87: le(35_124_000_000_000, 8), 103: b"\x03", 105: b"\x01"}
    assert order.encode() == frame(ord("D"), 108, placed)
    assert decode(frame(ord("D"), 108, placed)) == order


@pytest.mark.parametrize(
    ("size", "tail", "type_of_trade", "key"),
    [(167, b"", None, None), (168, b"\x00", 0, None), (180, b"\x01DESK7", 1, "DESK7")],
    ids=["version 1", "version 2", "4.05"],
)
def test_the_length_of_an_execution_report_says_which_version_it_is(size, tail, type_of_trade, key):
    placed = {62: b"F", 68: le(35_124_000_000_000, 8), 76: le(200, 4), 166: b"\x02", 167: tail}
    raw = frame(ord("8"), size, placed)
    report = decode(raw)
    assert (report.execution_type, report.executed_price, report.executed_quantity) == (
        "F",
        price(351_240),
        200,
    )
    assert report.liquidity_indicator == 2
    assert (report.type_of_trade, report.self_trade_prevention_key) == (type_of_trade, key)
    assert report.encode() == raw


@pytest.mark.parametrize("fraction", [622_747, 622_747_000], ids=["microseconds", "nanoseconds"])
def test_transact_time_is_read_in_either_unit_and_shown_in_sast(fraction):
    reject = decode(frame(ord("j"), 53, {45: le(SECONDS, 4), 49: le(fraction, 4)}))
    assert reject.transact_time == MOMENT
    assert reject.as_json()["transact_time"] == "2020-10-28T09:16:47.622747+02:00"


@pytest.mark.parametrize(("fraction", "microseconds"), [(999_999, 999_999), (1_000_000, 1_000)])
def test_a_fraction_is_in_nanoseconds_from_a_million_up(fraction, microseconds):
    reject = decode(frame(ord("j"), 53, {45: le(SECONDS, 4), 49: le(fraction, 4)}))
    assert reject.transact_time == MOMENT.replace(microsecond=microseconds)


def reject_at(moment):
    return admin.BusinessReject(partition_id=0, sequence_number=0, reject_code=0, transact_time=moment)


@pytest.mark.parametrize("zone", [UTC, SAST], ids=str)
def test_transact_time_is_written_as_unix_seconds_then_microseconds(zone):
    raw = frame(ord("j"), 53, {45: le(SECONDS, 4), 49: le(622_747, 4)})
    assert reject_at(MOMENT.astimezone(zone)).encode() == raw


@pytest.mark.parametrize("year", [1969, 2107])
def test_a_time_that_four_bytes_of_seconds_cannot_hold_is_refused(year):
    with pytest.raises(DoesNotFitError, match="transact time"):
        reject_at(MOMENT.replace(year=year)).encode()


def test_an_expiry_is_written_in_utc():
    assert fields.expire_date(date(2027, 1, 29)) == "20270129"
    assert fields.expire_time(datetime(2027, 1, 29, 15, 30, tzinfo=SAST)) == "20270129-13:30:00"


def test_a_time_in_text_is_read_as_utc():
    assert fields.read_time("20201028") == datetime(2020, 10, 28, tzinfo=UTC)
    assert fields.read_time("20201028-07:16:47") == MOMENT.replace(microsecond=0)
    assert fields.read_time("20201028-07:16:47.622747") == MOMENT


@pytest.mark.parametrize("text", ["", "07:16:47", "20201328", "00010101", "2020-10-28 07:16:47"])
def test_any_other_text_is_not_a_time(text):
    with pytest.raises(ValueError, match=r"format|range|unconverted"):
        fields.read_time(text)


@pytest.mark.parametrize(
    ("order_id", "number"),
    [
        pytest.param("O04Xj7Wu76ta", 61_512_470_073_704_470, id="the example of 3.13"),
        ("O0000000000A", 10),
        ("O0000000000z", 61),
        ("O10000000000", 839_299_365_868_340_224),
    ],
)
def test_an_order_id_is_the_feeds_number_in_base_62(order_id, number):
    assert fields.feed_id(order_id) == number
    assert fields.order_id(number) == order_id


@pytest.mark.parametrize("text", ["", "O", "O04Xj7Wu76t-", "O04Xj7Wu76té"])
def test_what_is_not_an_order_id_has_no_number_on_the_feed(text):
    assert fields.feed_id(text) is None


CODES = {
    "Side": "BUY=1 SELL=2",
    "OrderType": "MARKET=1 LIMIT=2 STOP=3 STOP_LIMIT=4 MARKET_TO_LIMIT=5 MARKET_IF_TOUCHED=6 PEGGED=50 PEGGED_LIMIT=51",
    "Peg": "MID=50 BID=51 OFFER=52",
    "TimeInForce": "DAY=0 GTC=1 IOC=3 FOK=4 OPG=5 GTD=6 GTT=8 GFA=9 GDX=50 GFX=51 ATC=10 CPX=12",
    "Capacity": "PRINCIPAL=2 AGENCY=3",
    "CrossType": "FIXED=5 ADJUSTABLE=50",
    "MassCancelType": """FIRM_INSTRUMENT=3 FIRM_SEGMENT=4 CLIENT=7 FIRM=8 CLIENT_INSTRUMENT=9
        CLIENT_UNDERLYING=14 CLIENT_SEGMENT=15 FIRM_UNDERLYING=22""",
    "ExecutionType": """NEW=0 CANCELLED=4 AMENDED=5 REJECTED=8 SUSPENDED=9 EXPIRED=C TRADE=F TRADE_CORRECT=G
        TRADE_CANCEL=H RESTATED=D TRIGGERED=L""",
    "OrderStatus": "NEW=0 PARTLY_FILLED=1 FILLED=2 CANCELLED=4 EXPIRED=6 REJECTED=8 SUSPENDED=9",
    "RecoveryStatus": "OK=0 LIMIT_REACHED=1 INVALID_PARTITION=2 UNAVAILABLE=3",
    "PartitionStatus": "RESUMED=1 RECOVERY_UNAVAILABLE=2 SUSPENDED=3",
    "RejectCode": """BAD_CREDENTIALS=1 NEW_PASSWORD_REFUSED=3 NO_REAL_TIME_LOGON=100 TOO_MANY_LOGONS=9903
        LOGON_IN_PROGRESS=105 NOT_LOGGED_ON=107 FIELD_MISSING=9900 BAD_VALUE=9901 THROTTLED=9990
        UNKNOWN_INSTRUMENT=9000 PARTITION_SUSPENDED=9998 SYSTEM_SUSPENDED=9999 BELOW_MINIMUM_RESERVE=134010
        BAD_DISPLAY_QUANTITY=1105 BAD_LIMIT_PRICE=1204 BAD_STOP_PRICE=1301 BAD_TRADER=9100 NO_SEGMENT=2600
        ABOVE_MAXIMUM_SIZE=1003""",
}


@pytest.mark.parametrize("name", CODES)
def test_coded_values_are_the_specifications(name):
    assert {f"{code.name}={code.value}" for code in getattr(codes, name)} == set(CODES[name].split())


def test_lone_codes_are_the_specifications():
    assert (codes.NOT_WORKING, codes.IN_VOLUME_AUCTION, codes.MASS_CANCEL_ACCEPTED) == (2, 2, 7)


def test_a_reject_code_is_put_in_words_if_it_is_known_and_keeps_its_number_either_way():
    for code in codes.RejectCode:
        assert codes.in_words(code).endswith(f" (code {code.value})")
    assert codes.in_words(424_242).startswith("code 424242")
