"""Every Enhanced and RFQ layout, held to the figures of the specification (4.03, section 6)."""

import pytest

from protocol.layout import layout_of
from protocol.native import admin, codes, enhanced, rfq
from protocol.native.framing import kind_of
from tests.protocol.tables import places, read_tables, sample

# A Timestamp is the UInt64 of 3.11. News and Business Reject (6.10) have the figures of 6.9.
SPECIFICATION = read_tables("""
NewOrder 0x44 125  # D, 6.7.1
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
    anonymity 106 1 UInt8
    trailing_offset 107 8 Price
    secondary_trade_report_id 115 10 Alpha

Quote 0x53 82  # S, 6.7.2
    client_order_id 4 20 Alpha
    security_id 24 4 Int32
    trader_mnemonic 28 17 Alpha
    account 45 10 Alpha
    bid_price 55 8 Price
    bid_quantity 63 4 Int32
    offer_price 67 8 Price
    offer_quantity 75 4 Int32
    cancel_on_disconnect 79 1 UInt8
    anonymity 80 1 UInt8
    order_book 81 1 UInt8

OrderCancelRequest 0x46 89  # F, 6.7.3
    client_order_id 4 20 Alpha
    orig_client_order_id 24 20 Alpha
    order_id 44 12 Alpha
    security_id 56 4 Int32
    trader_mnemonic 60 17 Alpha
    side 77 1 UInt8
    order_book 78 1 UInt8
    rfq_id 79 10 Alpha

OrderMassCancelRequest 0x71 37  # q, 6.7.4
    client_order_id 4 20 Alpha
    mass_cancel_request_type 24 1 UInt8
    security_id 25 4 Int32
    segment 29 6 Alpha
    order_sub_type 35 1 UInt8
    order_book 36 1 UInt8

OrderCancelReplaceRequest 0x47 146  # G, 6.7.5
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
    secondary_trade_report_id 136 10 Alpha

SecurityDefinitionRequest 0x4f 81  # O, 6.7.10
    security_request_id 4 10 Alpha
    security_type 14 1 UInt8
    strike_price 15 8 Price
    maturity_date 23 8 Alpha
    reference_instrument_identifier 31 1 UInt8
    reference_instrument 32 25 Alpha
    reference_price 57 8 Price
    near_month_type 65 4 Int32
    far_month_type 69 4 Int32
    far_maturity_date 73 8 Alpha

ExecutionReport 0x38 156  # 8, 6.8.1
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
    multi_leg_reporting_type 128 1 UInt8
    last_opt_px 129 8 Price
    volatility 137 8 Price
    secondary_trade_report_id 145 10 Alpha
    indicator_flags 155 1 Bits

OrderCancelReject 0x39 64  # 9, 6.8.2
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    client_order_id 9 20 Alpha
    order_id 29 12 Alpha
    transact_time 41 8 Timestamp
    reject_code 49 4 Int32
    order_book 53 1 UInt8
    rfq_id 54 10 Alpha

OrderMassCancelReport 0x72 43  # r, 6.8.3
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    client_order_id 9 20 Alpha
    status 29 1 UInt8
    reject_code 30 4 Int32
    transact_time 34 8 Timestamp
    order_book 42 1 UInt8

SecurityDefinitionResponse 0x52 24  # R, 6.8.11
    security_request_id 4 10 Alpha
    security_response_type 14 1 UInt8
    reject_code 15 4 Int32
    security_id 19 4 Int32
    security_type 23 1 UInt8

QuoteRequest 0x61 219  # a, 6.7.6, 6.8.4, 6.6.4
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    quote_req_id 9 10 Alpha
    order_book 19 1 UInt8
    private_quote 20 1 UInt8
    security_id 21 4 Int32
    trader_mnemonic 25 17 Alpha
    account 42 10 Alpha
    side 52 1 UInt8
    order_quantity 53 4 Int32
    expire_time 57 17 Alpha
    market_makers 74 60 Alpha
    contra_firm 134 11 Alpha
    rfq_id 145 10 Alpha
    trade_sub_type 155 1 UInt8
    start_date 156 8 Date
    end_date 164 8 Date
    client_information 172 30 Alpha
    quote_request_type 202 1 UInt8
    limit_price 203 8 Price
    rfq_execution_delay 211 1 UInt8
    min_number_of_quotes 212 1 UInt8
    disclose_side 213 1 UInt8
    expire_time_millisecond_portion 214 4 UInt32
    auto_rfq_exec_strategy 218 1 UInt8

QuoteRequestReject 0x62 120  # b, 6.7.7, 6.8.5, 6.5.7, 6.6.5
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    quote_req_id 9 10 Alpha
    reject_code 19 4 Int32
    order_book 23 1 UInt8
    security_id 24 4 Int32
    trader_mnemonic 28 17 Alpha
    side 45 1 UInt8
    order_quantity 46 4 Int32
    market_makers 50 60 Alpha
    rfq_id 110 10 Alpha

QuoteStatusReport 0x63 155  # c, 6.8.6, 6.6.6
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    quote_msg_id 9 10 Alpha
    quote_req_id 19 10 Alpha
    quote_status 29 1 UInt8
    reject_code 30 4 Int32
    order_book 34 1 UInt8
    market_makers 35 60 Alpha
    rfq_id 95 10 Alpha
    expire_time 105 17 Alpha
    bid_id 122 12 Alpha
    offer_id 134 12 Alpha
    transact_time 146 8 Timestamp
    trade_sub_type 154 1 UInt8

RfqQuote 0x64 181  # d, 6.7.8, 6.8.7, 6.5.8, 6.6.7
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    quote_msg_id 9 10 Alpha
    rfq_id 19 10 Alpha
    security_id 29 4 Int32
    trader_mnemonic 33 17 Alpha
    account 50 10 Alpha
    bid_price 60 8 Price
    bid_quantity 68 4 Int32
    offer_price 72 8 Price
    offer_quantity 80 4 Int32
    minimum_quantity 84 4 Int32
    valid_until_time 88 17 Alpha
    cancel_on_disconnect 105 1 UInt8
    market_maker_firm 106 11 Alpha
    bid_id 117 12 Alpha
    offer_id 129 12 Alpha
    rate 141 8 Price
    start_date 149 8 Date
    end_date 157 8 Date
    all_in_price 165 8 Price
    leg_1_reference_price 173 8 Price

QuoteAck 0x65 67  # e, 6.8.8, 6.6.8
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    quote_msg_id 9 10 Alpha
    rfq_id 19 10 Alpha
    bid_id 29 12 Alpha
    offer_id 41 12 Alpha
    quote_ack_status 53 1 UInt8
    reject_code 54 4 Int32
    order_book 58 1 UInt8
    transact_time 59 8 Timestamp

QuoteResponse 0x66 105  # f, 6.7.9, 6.8.9, 6.5.9, 6.6.9
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    quote_msg_id 9 10 Alpha
    rfq_id 19 10 Alpha
    quote_resp_type 29 1 UInt8
    security_id 30 4 Int32
    trader_mnemonic 34 17 Alpha
    side 51 1 UInt8
    order_quantity 52 4 Int32
    cover_price 56 8 Price
    order_book 64 1 UInt8
    bid_id 65 12 Alpha
    offer_id 77 12 Alpha
    rate 89 8 Price
    all_in_price 97 8 Price

RfqExecutionReport 0x67 232  # g, 6.8.10, 6.6.10
    partition_id 4 1 UInt8
    sequence_number 5 4 Int32
    execution_id 9 21 Alpha
    rfq_id 30 10 Alpha
    order_id 40 12 Alpha
    execution_type 52 1 Alpha
    trd_match_id 53 10 Alpha
    side 63 1 UInt8
    executed_quantity 64 4 Int32
    executed_price 68 8 Price
    last_par_price 76 8 Price
    yield_ 84 8 Price
    accrued_interest_amt 92 8 Price
    order_status 100 1 UInt8
    leaves_quantity 101 4 Int32
    security_id 105 4 Int32
    trader_mnemonic 109 17 Alpha
    account 126 10 Alpha
    cover_price 136 8 Price
    par_price 144 8 Price
    converted_yield 152 8 Price
    contra_firm 160 11 Alpha
    transact_time 171 8 Timestamp
    waiver_flags 179 1 UInt8
    trade_sub_type 180 1 UInt8
    spot_price 181 8 Price
    start_date 189 8 Date
    end_date 197 8 Date
    all_in_price 205 8 Price
    end_cash 213 8 Price
    multi_leg_reporting_type 221 1 UInt8
    delay_publication_instruction 222 1 UInt8
    contra_order_book 223 1 UInt8
    avg_px 224 8 Price
""")
TABLES = {table.name: table for table in SPECIFICATION}
RECORDS = {record.__name__: record for record in enhanced.CATALOGUE.records if record not in admin.RECORDS}
every_table = pytest.mark.parametrize("table", SPECIFICATION, ids=list(TABLES))


def sample_of(table, size):
    return sample(table, b"\x02" + (size - 3).to_bytes(2, "little") + bytes([table.kind]), size, b"\0")


def test_no_record_is_left_unpinned():
    assert sorted(RECORDS) == sorted(TABLES)
    assert set(admin.RECORDS) < set(enhanced.CATALOGUE.records)


@every_table
def test_type_size_and_offsets_are_the_specifications(table):
    record = RECORDS[table.name]
    layout = layout_of(record)
    assert (record.kind, layout.shortest, layout.longest) == (table.kind, table.sizes[0], table.sizes[0])
    assert places(record) == [(row.name, row.offset, row.length) for row in table.rows]


@every_table
def test_each_field_is_read_and_written_with_its_type_and_sign(table):
    raw, values = sample_of(table, table.sizes[0])
    record = RECORDS[table.name](**values)
    assert enhanced.CATALOGUE.decode(kind_of(raw), raw) == record
    assert record.encode() == raw
    assert all("." in record.as_json()[row.name] for row in table.rows if row.type == "Price")


@pytest.mark.parametrize("record", rfq.RECORDS)
def test_the_basic_gateway_carries_the_same_rfq_messages(record):
    table = TABLES[record.__name__]
    raw, values = sample_of(table, table.sizes[0])
    assert rfq.BASIC_CATALOGUE.decode(kind_of(raw), raw) == record(**values)


def test_a_basic_clients_quote_request_ends_after_the_client_information():
    raw, values = sample_of(TABLES["QuoteRequest"], 202)
    assert rfq.BASIC_CATALOGUE.decode(kind_of(raw), raw) == rfq.BasicQuoteRequest(**values)
    assert rfq.BasicQuoteRequest(**values).encode() == raw


def test_all_that_the_server_sends_is_numbered_but_the_security_definition_response():
    unnumbered = [record for record in enhanced.FROM_SERVER if not issubclass(record, admin.Sequenced)]
    assert unnumbered == [enhanced.SecurityDefinitionResponse]


@pytest.mark.parametrize(
    ("values", "specified"),
    [
        (codes.OrderBook, "regular 1 bulletin_board 9 negotiated 11 fx_auction 51"),
        (codes.OrderSubType, "order 0 quote 3"),
        (codes.Anonymity, "anonymous 0 named 1"),
        (codes.MultiLeg, "single 1 leg 2 strategy 3"),
        (codes.SecurityType, "future 1 call 2 put 3 forward_forward 99 delta_option 100"),
        (codes.ReferenceBy, "symbol 0 instrument_id 1"),
        (codes.SecurityResponse, "rejected 0 accepted 1"),
        (codes.TradeSubType, "regular 1 exchange_for_physical 2 repo 3 shariah 4"),
        (codes.QuoteStatus, "accepted 1 rejected 2"),
        (
            codes.QuoteRequestType,
            "manual 0 automatic 1 manual_named 2 manual_anonymous 3 automatic_named 4 automatic_anonymous 5",
        ),
        (
            codes.QuoteRespType,
            "hit_lift 1 expired 3 cover 4 done_away 5 end_trade 7 timed_out 8 tied 9 tied_cover 10 cancelled 11 "
            "contra_side 12 done 13 withdrawn 14 replace 100",
        ),
    ],
)
def test_coded_values_are_the_specifications(values, specified):
    assert " ".join(f"{value.name.lower()} {value.value}" for value in values) == specified
