"""Every MITCH layout, held to the figures of the specification (3.10, section 8)."""

import pytest

from protocol.layout import DoesNotFitError, MalformedError, layout_of
from protocol.mitch import admin, messages
from protocol.mitch.framing import messages_in, pack_unit
from protocol.mitch.messages import CATALOGUE
from protocol.model.price import price
from protocol.model.secret import Secret
from tests.protocol.tables import places, read_tables, sample

# Two one-byte reserved fields in a row are given as one. A Digit is a Byte whose values are all digits.
ADMINISTRATIVE = read_tables("""
LoginRequest 0x01 19  # 8.7.1
    username 3 6 Alpha
    password 9 10 Password

ReplayRequest 0x03 10  # 8.7.2
    market_data_group 3 1 Byte
    first_message 4 4 UInt32
    count 8 2 UInt16

SnapshotRequest 0x81 33  # 8.7.3
    sequence_number 3 4 UInt32
    segment 7 6 Alpha
    instrument_id 13 4 UInt32
    reserved 17 2 Zeros
    sub_book 19 1 Bits
    snapshot_type 20 1 UInt8
    recover_from_time 21 8 Time
    request_id 29 4 UInt32

LogoutRequest 0x05 3  # 8.7.4

LoginResponse 0x02 4  # 8.8.2
    status 3 1 Byte

ReplayResponse 0x04 11  # 8.8.3
    market_data_group 3 1 Byte
    first_message 4 4 UInt32
    count 8 2 UInt16
    status 10 1 Byte

SnapshotResponse 0x82 17  # 8.8.4
    sequence_number 3 4 UInt32
    order_count 7 4 UInt32
    status 11 1 Byte
    snapshot_type 12 1 UInt8
    request_id 13 4 UInt32

SnapshotComplete 0x83 21 26  # 8.8.5; the shorter is 4.07
    sequence_number 3 4 UInt32
    segment 7 6 Alpha
    instrument_id 13 4 UInt32
    reserved 17 2 Zeros
    sub_book 19 1 Bits
    trading_status 20 1 Byte
    snapshot_type 21 1 UInt8
    request_id 22 4 UInt32
""")

APPLICATION = read_tables("""
Time 0x54 7  # 8.9.1
    seconds 3 4 UInt32

SystemEvent 0x53 8  # 8.9.2
    nanosecond 3 4 UInt32
    event_code 7 1 Byte

SymbolDirectory 0x52 332 421 422  # 8.9.3: equities, derivatives, derivatives in 4.07
    nanosecond 3 4 UInt32
    instrument_id 7 4 UInt32
    reserved 11 2 Zeros
    symbol_status 13 1 Alpha
    isin 14 12 Alpha
    symbol 26 25 Alpha
    tidm 51 12 Alpha
    segment 63 6 Alpha
    previous_close_price 69 8 Price
    expiration_date 77 8 Date
    underlying 85 25 Alpha
    strike_price 110 8 Price
    option_type 118 1 Alpha
    issuer 119 6 Alpha
    issue_date 125 8 Date
    coupon 133 8 Price
    flags 141 1 Bits
    sub_book 142 1 Bits
    corporate_action 143 189 Alpha
    leg_1_symbol 332 25 Alpha
    leg_2_symbol 357 25 Alpha
    contract_multiplier 382 8 Price
    settlement_method 390 1 Alpha
    instrument_sub_category 391 30 Alpha
    exercise_style 421 1 Byte

SymbolStatus 0x48 29  # 8.9.4
    nanosecond 3 4 UInt32
    instrument_id 7 4 UInt32
    reserved 11 2 Zeros
    trading_status 13 1 Byte
    flags 14 1 Bits
    reason 15 4 Alpha
    session_change_reason 19 1 UInt8
    new_end_time 20 8 Time
    book_type 28 1 UInt8

WideSymbolStatus 0x48 33  # 4.07
    nanosecond 3 4 UInt32
    instrument_id 7 4 UInt32
    reserved 11 2 Zeros
    trading_status 13 1 Byte
    flags 14 1 Bits
    reason 15 4 Alpha
    session_change_reason 19 1 UInt8
    new_end_time 20 12 Time
    book_type 32 1 UInt8

AddOrder 0x41 35  # 8.9.5
    nanosecond 3 4 UInt32
    order_id 7 8 UInt64
    side 15 1 Byte
    quantity 16 4 UInt32
    instrument_id 20 4 UInt32
    reserved 24 2 Zeros
    price 26 8 Price
    flags 34 1 Bits

AddAttributedOrder 0x46 44  # 8.9.6
    nanosecond 3 4 UInt32
    order_id 7 8 UInt64
    side 15 1 Byte
    quantity 16 4 UInt32
    instrument_id 20 4 UInt32
    price 24 8 Price
    attribution 32 11 Alpha
    flags 43 1 Bits

OrderDeleted 0x44 15  # 8.9.7
    nanosecond 3 4 UInt32
    order_id 7 8 UInt64

OrderModified 0x55 28  # 8.9.8
    nanosecond 3 4 UInt32
    order_id 7 8 UInt64
    new_quantity 15 4 UInt32
    new_price 19 8 Price
    flags 27 1 Bits

OrderBookClear 0x79 13  # 8.9.9
    nanosecond 3 4 UInt32
    instrument_id 7 4 UInt32
    sub_book 11 1 UInt8
    book_type 12 1 Digit

OrderExecuted 0x45 51  # 8.9.10
    nanosecond 3 4 UInt32
    order_id 7 8 UInt64
    executed_quantity 15 4 UInt32
    trade_id 19 8 UInt64
    last_opt_px 27 8 Price
    volatility 35 8 Price
    underlying_reference_price 43 8 Price

OrderExecutedWithPrice 0x43 64  # 8.9.11
    nanosecond 3 4 UInt32
    order_id 7 8 UInt64
    executed_quantity 15 4 UInt32
    display_quantity 19 4 UInt32
    trade_id 23 8 UInt64
    printable 31 1 Byte
    price 32 8 Price
    last_opt_px 40 8 Price
    volatility 48 8 Price
    underlying_reference_price 56 8 Price

Trade 0x50 63 75  # 8.9.12; the longer is 4.07
    nanosecond 3 4 UInt32
    executed_quantity 7 4 UInt32
    instrument_id 11 4 UInt32
    reserved 15 2 Zeros
    price 17 8 Price
    trade_id 25 8 UInt64
    sub_book 33 1 UInt8
    flags 34 1 Bits
    trade_sub_type 35 4 Alpha
    last_opt_px 39 8 Price
    volatility 47 8 Price
    underlying_reference_price 55 8 Price
    venue_of_execution 63 4 Alpha
    cancellation_flag 67 4 Alpha
    amendment_flag 71 4 Alpha

AuctionTrade 0x51 58 70  # 8.9.13; the longer is 4.07
    nanosecond 3 4 UInt32
    quantity 7 4 UInt32
    instrument_id 11 4 UInt32
    reserved 15 2 Zeros
    price 17 8 Price
    trade_id 25 8 UInt64
    auction_type 33 1 Byte
    last_opt_px 34 8 Price
    volatility 42 8 Price
    underlying_reference_price 50 8 Price
    cancellation_flag 58 4 Alpha
    amendment_flag 62 4 Alpha
    venue_of_execution 66 4 Alpha

OffBookTrade 0x78 77 81  # 8.9.14; the longer is 4.07
    nanosecond 3 4 UInt32
    executed_quantity 7 4 UInt32
    instrument_id 11 4 UInt32
    reserved 15 2 Zeros
    price 17 8 Price
    trade_id 25 8 UInt64
    off_book_trade_type 33 4 Alpha
    trade_time 37 8 Time
    trade_date 45 8 Date
    last_opt_px 53 8 Price
    volatility 61 8 Price
    underlying_reference_price 69 8 Price
    cancellation_flag 77 4 Alpha

TradeBreak 0x42 16  # 8.9.15
    nanosecond 3 4 UInt32
    trade_id 7 8 UInt64
    trade_type 15 1 Byte

RecoveryTrade 0x76 81 93  # 8.9.16; the longer is 4.07
    nanosecond 3 4 UInt32
    executed_quantity 7 4 UInt32
    instrument_id 11 4 UInt32
    reserved 15 2 Zeros
    price 17 8 Price
    trade_id 25 8 UInt64
    auction_type 33 1 Byte
    off_book_trade_type 34 4 Alpha
    trade_time 38 8 Time
    trade_date 46 8 Date
    action_type 54 1 Byte
    sub_book 55 1 UInt8
    flags 56 1 Bits
    last_opt_px 57 8 Price
    volatility 65 8 Price
    underlying_reference_price 73 8 Price
    venue_of_execution 81 4 Alpha
    cancellation_flag 85 4 Alpha
    amendment_flag 89 4 Alpha

AuctionInfo 0x49 31  # 8.9.17
    nanosecond 3 4 UInt32
    paired_quantity 7 4 UInt32
    reserved_1 11 4 Zeros
    imbalance_direction 15 1 Byte
    instrument_id 16 4 UInt32
    reserved_2 20 2 Zeros
    price 22 8 Price
    auction_type 30 1 Byte

Statistics 0x77 24  # 8.9.18
    nanosecond 3 4 UInt32
    instrument_id 7 4 UInt32
    reserved 11 2 Zeros
    statistic_type 13 1 Alpha
    price 14 8 Price
    open_close_indicator 22 1 Alpha
    sub_book 23 1 UInt8

ExtendedStatistics 0x80 84 140  # 8.9.19, and 4.07
    nanosecond 3 4 UInt32
    instrument_id 7 4 UInt32
    high_price 11 8 Price
    low_price 19 8 Price
    vwap 27 8 Price
    volume 35 4 UInt32
    turnover 39 8 Price
    number_of_trades 47 4 UInt32
    reserved 51 8 Spaces
    sub_book 59 1 UInt8
    notional_exposure 60 8 Price
    notional_delta_exposure 68 8 Price
    open_interest 76 8 Price
    theoretical_price 84 8 Price
    delta 92 8 Price
    gamma 100 8 Price
    vega 108 8 Price
    theta 116 8 Price
    rho 124 8 Price
    volatility 132 8 Price

News 0x75 1066  # 8.9.20
    nanosecond 3 4 UInt32
    time 7 8 Time
    urgency 15 1 Digit
    headline 16 100 Alpha
    text 116 750 Alpha
    instruments 866 100 Alpha
    underlyings 966 100 Alpha

TopOfBook 0x71 34 38  # 8.9.21; the longer is 4.07
    nanosecond 3 4 UInt32
    instrument_id 7 4 UInt32
    reserved_1 11 2 Zeros
    sub_book 13 1 Bits
    action 14 1 Digit
    side 15 1 Byte
    price 16 8 Price
    quantity 24 4 UInt32
    market_order_quantity 28 4 UInt32
    reserved_2 32 2 Zeros
    splits 34 4 UInt32
""")

TABLES = {table.name: table for table in ADMINISTRATIVE + APPLICATION}
RECORDS = {record.__name__: record for record in CATALOGUE.records}

every_table = pytest.mark.parametrize("table", TABLES.values(), ids=list(TABLES))


def le(number, length):
    return number.to_bytes(length, "little", signed=number < 0)


def message(kind, size, fields):
    """Zeros, but for the header and these fields at their offsets."""
    built = bytearray(le(size, 2) + bytes([kind])).ljust(size, b"\0")
    for offset, raw in fields.items():
        built[offset : offset + len(raw)] = raw
    return bytes(built)


def sample_of(table, size):
    return sample(table, le(size, 2) + bytes([table.kind]), size, b" ")


def decode(raw):
    return CATALOGUE.decode(raw[2], raw)


def test_no_record_is_left_unpinned():
    assert sorted(record.__name__ for record in CATALOGUE.records) == sorted(TABLES)


def test_there_are_21_application_and_9_administrative_messages():
    kinds = {module: set() for module in (admin.__name__, messages.__name__)}
    for record in CATALOGUE.records:
        kinds[record.__module__].add(record.kind)
    heartbeat = 1
    assert len(kinds[messages.__name__]) == len({table.kind for table in APPLICATION}) == 21
    assert len(kinds[admin.__name__]) + heartbeat == len(ADMINISTRATIVE) + heartbeat == 9


@every_table
def test_type_size_and_offsets_are_the_specifications(table):
    record = RECORDS[table.name]
    layout = layout_of(record)
    assert (record.kind, layout.shortest, layout.longest) == (table.kind, table.sizes[0], table.sizes[-1])
    assert places(record) == [(row.name, row.offset, row.length) for row in table.rows]


@every_table
def test_each_field_is_read_and_written_with_its_type_and_sign(table):
    for size in table.sizes:
        raw, values = sample_of(table, size)
        record = RECORDS[table.name](**values)
        assert decode(raw) == record
        assert record.encode() == raw


@every_table
def test_every_price_but_turnover_has_eight_decimals(table):
    prices = [row for row in table.rows if row.type == "Price" and row.name != "turnover"]
    raw = message(table.kind, table.sizes[-1], {row.offset: le(-150_000_001, 8) for row in prices})
    shown = decode(raw).as_json()
    assert [name for name in shown if shown[name] == "-1.50000001"] == [row.name for row in prices]


@every_table
def test_fields_that_a_later_version_appends_are_stepped_over(table):
    size = table.sizes[-1]
    known, _ = sample_of(table, size)
    assert decode(le(size + 3, 2) + known[2:] + b"\xff\xff\xff") == decode(known)


@pytest.mark.parametrize("name", [name for name in TABLES if name not in ("LogoutRequest", "WideSymbolStatus")])
def test_a_message_one_byte_short_is_malformed(name):
    size = TABLES[name].sizes[0]
    with pytest.raises(MalformedError, match=f"{name} needs {size} bytes but has {size - 1}"):
        decode(message(TABLES[name].kind, size - 1, {}))


@pytest.mark.parametrize(
    ("name", "size"),
    [("AddOrder", 45), ("OrderExecuted", 55), ("OrderExecutedWithPrice", 68)],
)
def test_the_longer_messages_of_version_4_07_read_as_those_of_3_10(name, size):
    raw, values = sample_of(TABLES[name], size)
    assert decode(raw) == RECORDS[name](**values)


def test_an_unknown_type_is_none_and_not_an_error():
    known = {table.kind for table in TABLES.values()}
    assert {decode(message(kind, 37, {})) for kind in range(256) if kind not in known} == {None}


def test_a_unit_header_holds_length_count_group_and_first_sequence_number():
    time, deleted = b"\x07\x00T\x90\x7e\x00\x00", b"\x0f\x00D\x05\0\0\0\x09\0\0\0\0\0\0\0"
    unit = b"\x1e\x00" + b"\x02" + b"1" + b"\x04\x03\x02\x81" + time + deleted
    assert messages.Time(seconds=32_400).encode() == time
    assert messages.OrderDeleted(nanosecond=5, order_id=9).encode() == deleted
    assert pack_unit([time, deleted], "1", 0x81020304) == unit
    assert list(messages_in(unit)) == [time, deleted]


def test_a_heartbeat_is_a_bare_header_with_the_next_sequence_number():
    heartbeat = b"\x08\x00\x00A\x2a\0\0\0"
    assert pack_unit([], "A", 42) == heartbeat
    assert list(messages_in(heartbeat)) == []


def test_a_login_is_unsequenced_and_padded_with_spaces():
    login = admin.LoginRequest(username="ABC", password=Secret("pw"))
    unit = b"\x1b\x00\x011\0\0\0\0" + b"\x13\x00\x01" + b"ABC   " + b"pw        "
    assert pack_unit([login.encode()], "1") == unit
    assert decode(unit[8:]) == login


def test_a_request_for_a_segment_has_spaces_for_its_instrument_and_asks_for_the_regular_book():
    request = admin.SnapshotRequest(segment="ZA01", snapshot_type=0)
    raw = message(0x81, 33, {7: b"ZA01  ", 13: b"    ", 19: b"\x01", 21: b" " * 8})
    assert request.encode() == raw
    assert decode(raw) == request


def test_reserved_bytes_are_not_read():
    assert decode(message(0x41, 35, {24: b"\xff\xff"})) == decode(message(0x41, 35, {}))


@pytest.mark.parametrize(
    ("record", "size", "end_time"),
    [(messages.SymbolStatus, 29, "09:05:30"), (messages.WideSymbolStatus, 33, "09:05:30:250")],
)
def test_the_length_of_a_symbol_status_says_where_its_book_type_is(record, size, end_time):
    fields = {7: le(1042, 4), 13: b"l", 15: b"    ", 19: b"\x01", 20: end_time.encode(), size - 1: b"\x02"}
    status = record(instrument_id=1042, trading_status="l", session_change_reason=1, new_end_time=end_time, book_type=2)
    assert decode(message(0x48, size, fields)) == status
    assert status.encode() == message(0x48, size, fields)
    assert isinstance(status, messages.SymbolStatus)


@pytest.mark.parametrize("raw", [b"1", b"\x01"], ids=["ascii", "number"])
@pytest.mark.parametrize(
    ("kind", "size", "offset", "name"),
    [(0x79, 13, 12, "book_type"), (0x75, 1066, 15, "urgency"), (0x71, 34, 14, "action")],
)
def test_a_digit_is_read_as_ascii_or_as_a_number_and_written_as_ascii(kind, size, offset, name, raw):
    record = decode(message(kind, size, {offset: raw}))
    assert getattr(record, name) == 1
    assert record.encode()[offset] == ord("1")


@pytest.mark.parametrize("number", [-1, 10])
def test_a_digit_field_refuses_any_other_number(number):
    with pytest.raises(DoesNotFitError, match="book type"):
        messages.OrderBookClear(instrument_id=1, book_type=number).encode()


def test_turnover_has_four_decimals():
    raw = message(0x80, 84, {27: le(price(351_240), 8), 39: le(17_561_500_025, 8), 51: b" " * 8})
    statistics = decode(raw)
    assert (statistics.as_json()["vwap"], statistics.as_json()["turnover"]) == ("351240", "1756150.0025")
    assert statistics.encode() == raw


def test_coded_values_are_the_specifications():
    assert {kind.name: kind.value for kind in admin.SnapshotType} == {
        "ORDER_BOOK": 0,
        "INSTRUMENT_STATUS": 1,
        "INSTRUMENT": 2,
        "TRADES": 3,
        "STATISTICS": 4,
        "NEWS": 5,
        "TOP_OF_BOOK": 8,
    }
    assert admin.ACCEPTED == "A"
    assert (messages.REGULAR, messages.OFF_BOOK, messages.NEGOTIATED) == (1, 2, 11)


@pytest.mark.parametrize(
    ("flag", "bit"),
    [
        ("REGULAR_BIT", 0),
        ("INVERSE_BOOK", 0),
        ("PRIORITY_RETAINED", 0),
        ("LEG_TRADE", 0),
        ("CROSS_TRADE", 1),
        ("MARKET_ORDER", 4),
        ("BULLETIN_BOARD", 5),
    ],
)
def test_flags_are_the_specifications_bits(flag, bit):
    assert getattr(messages, flag) == 1 << bit
