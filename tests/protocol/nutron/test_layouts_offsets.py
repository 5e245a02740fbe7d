"""The layouts that trading depends on, read from bytes that are built from the API's tables and not by our code."""

import struct
from datetime import date, time

import pytest

from protocol.nutron import framing, outputs
from protocol.nutron.datasets import listings, market, trading
from protocol.nutron.inputs import orders, requests, session
from tests.protocol.tables import read_tables

MODULES = (framing, session, requests, orders, outputs, listings, market, trading)
LAYOUTS = {name: layout for module in MODULES for name, layout in vars(module).items()}

# Each heading has a 0 where other protocols have a type byte: the numbers are pinned with the totals. Fillers are
# left out, and so are a few fields of data sets 2 and 3 that have no bearing on trading.
SPECIFICATION = read_tables("""
Header 0 34  # 4.5
    sequence_number 0 4 I
    user_code 4 6 P
    user_dealer 10 4 P
    user_number 14 4 I
    market_number 18 1 B
    time 19 4 Time
    message_type 23 1 B
    member_code 24 6 P
    dealer_code 30 4 P

Login 0 821  # 7.1.2
    working_directory 0 255 P
    company_code 255 20 P
    version 275 10 P
    view_all_dealer_data 285 1 Flag
    delete_orders_on_lost_connection 286 1 Flag
    encrypted_password 287 24 Password
    user_name 311 255 P
    domain 566 255 P

ReRequest 0 12  # 7.1.4
    from_sequence 0 4 I
    to_sequence 4 4 I
    market_shard_number 8 4 I

ChangePassword 0 558  # 7.1.5
    old_password 0 24 Password
    new_password 24 24 Password
    user_name 48 255 P
    domain 303 255 P

WithdrawOrder 0 26  # 7.3.1
    order_sequence 0 4 I
    contract 4 20 P
    buy_or_sell 24 1 C
    suspend_or_delete 25 1 C

DeleteSuspendedOrder 0 24  # 7.3.2
    order_sequence 0 4 I
    contract 4 20 P

ResubmitOrder 0 24  # 7.3.3
    order_sequence 0 4 I
    contract 4 20 P

FirstOrder 0 105  # 7.3.4
    contract 0 20 P
    buy_or_sell 20 1 C
    order_value 21 8 D
    quantity 29 4 I
    iceberg_quantity 33 4 I
    principal 37 8 P
    order_type 45 1 B
    user_reference 46 10 P
    dealer 56 4 P
    order_timeout 60 4 I
    member 64 6 P
    cancel_flag 70 4 I
    hold_over_date 82 12 3*4
    principal_agency 94 1 C
    additional_user_reference 95 10 P

OtherOrder 0 58  # 7.3.4
    contract 0 20 P
    buy_or_sell 20 1 C
    order_value 21 8 D
    quantity 29 4 I
    principal_agency 37 1 C
    user_reference 38 10 P
    additional_user_reference 48 10 P

CancelAllOrders 0 23  # 7.3.5
    contract 0 20 P
    cancel_flag 20 2 I
    buy_or_sell 22 1 C

ReduceOrder 0 29  # 7.3.6
    order_sequence 0 4 I
    contract 4 20 P
    quantity 24 4 I
    buy_or_sell 28 1 C

EditSuspendedOrder 0 75  # 7.3.7
    contract 0 20 P
    buy_or_sell 20 1 C
    order_value 21 8 D
    quantity 29 4 I
    principal 33 8 P
    user_reference 41 10 P
    dealer 51 4 P
    member 55 6 P
    order_sequence 61 4 I
    additional_user_reference 65 10 P

EditOrder 0 74  # 7.3.8
    contract 0 20 P
    buy_or_sell 20 1 C
    order_value 21 8 D
    quantity 29 4 I
    principal 33 7 P
    user_reference 40 10 P
    dealer 50 4 P
    member 54 6 P
    order_sequence 60 4 I
    additional_user_reference 64 10 P

EditOrderByReference 0 70  # 7.3.9
    contract 0 20 P
    buy_or_sell 20 1 C
    order_value 21 8 D
    quantity 29 4 I
    principal 33 7 P
    dealer 40 4 P
    member 44 6 P
    user_reference 50 10 P
    additional_user_reference 60 10 P

CancelOrderByReference 0 41  # 7.3.10
    contract 0 20 P
    buy_or_sell 20 1 C
    dealer 21 4 P
    member 25 6 P
    user_reference 31 10 P

EditPrice 0 32  # 7.3.11
    contract 0 20 P
    order_value 20 8 D
    order_sequence 28 4 I

EditPriceByReference 0 38  # 7.3.12
    contract 0 20 P
    order_value 20 8 D
    user_reference 28 10 P

DownloadRequest 0 14  # 7.7.1
    data_type 0 2 I
    last_piece 2 1 Flag
    re_request 3 1 Flag
    action 4 4 I
    specific_record 8 4 I
    download_date 12 2 DOS

LoginReply 0 279  # 8.2
    sequence_number 0 4 I
    market_open_time 4 4 Time
    market_close_time 8 4 Time
    market_offline_time 12 4 Time
    today 18 2 DOS
    country_code 20 4 P
    previous_business_day 102 2 DOS
    primary_dealer 266 1 Flag
    number_of_unique_members 275 4 Count

Display 0 122  # 8.3.1
    trading_anonymous 0 1 Flag
    contract 1 20 P
    mid_price 21 8 D
    last_dealt_price 29 8 D
    last_dealt_time 37 4 Time
    deal_volume 41 4 I
    high_price 45 8 D
    low_price 53 8 D
    days_volume 61 4 I
    last_order_quantity 65 4 I
    last_order_buy_or_sell 69 1 C
    last_order_price 70 8 D
    number_of_depth 78 1 Count
    open_interest 79 4 I
    change 83 8 D
    auction 91 1 Flag
    contract_status 92 1 B
    odd_lot 93 1 Flag
    last_traded_quantity 94 4 I
    date_sequence 98 4 I
    second_date_sequence 102 4 I
    strike_sequence 106 4 I
    global_sequence_number 110 4 I
    stack_sequence_number 114 4 I
    update_time 118 4 Time

DepthRow 0 38  # 8.3.2
    buy_phantom 0 1 Flag
    buy_who 1 6 P
    buy_price 7 8 D
    buy_quantity 15 4 I
    sell_quantity 19 4 I
    sell_price 23 8 D
    sell_who 31 6 P
    sell_phantom 37 1 Flag

TrendTrade 0 16  # 8.6
    price 0 8 D
    quantity 8 4 I
    time 12 4 Time

MarketTimeChange 0 8  # 8.8
    event_number 0 4 I
    event_time 4 4 Time

FailureNotice 0 255  # 8.9.1
    identifier 0 4 I
    market_number 4 4 I
    market_shard_number 8 4 I

Download 0 14  # 9.1
    data_type 0 2 I
    last_piece 2 1 Flag
    another_set 3 1 Flag
    action 4 4 I
    specific_record 8 4 I
    download_date 12 2 DOS

Instrument 0 275  # 9.3
    instrument_sequence 0 4 I
    instrument_group_sequence 8 4 I
    future_fee_sequence 12 4 I
    option_fee_sequence 16 4 I
    delivery_fee_sequence 20 4 I
    market_number 24 1 B
    market_shard_number 25 1 B
    instrument_name 26 5 P
    instrument_type_number 31 1 B
    isin_code 32 13 P
    description 45 62 P
    on_screen 107 1 Flag
    first_trade_reference 108 10 P
    minimum_initiation_fee 118 8 D
    display_name 126 30 P
    issue_date 176 2 DOS
    underlying 182 4 I
    physical_settlement 212 1 Flag
    group_description 213 60 P
    top_40 273 1 Flag
    top_100 274 1 Flag

ContractDate 0 238  # 9.4
    instrument_sequence 0 4 I
    date_sequence 4 4 I
    expiry_date 8 2 DOS
    expiry_months 10 2 I
    valuation_date 12 2 DOS
    nominal 14 8 D
    strike_interval 22 8 D
    lot_size 46 4 I
    option_lot_size 50 4 I
    big_depth 54 1 B
    price_or_rate 55 1 C
    max_change 56 8 D
    max_days_move 64 8 D
    max_gap 72 8 D
    options_allowed 82 1 Flag
    deltas_allowed 83 1 Flag
    spreads_allowed 84 1 Flag
    dynamic_max_day_move 85 8 D
    max_day_move_percentage 101 8 D
    initial_margin 109 8 D
    quote_format 117 12 P
    price_format 129 12 P
    clearance_date 167 2 DOS
    options_tradable_on_screen 185 1 Flag
    futures_tradable_on_screen 187 1 Flag
    minimum_report_only_volume 201 4 I
    price_interval 205 8 D
    all_or_nothing_allowed 213 1 Flag
    at_best_orders_allowed 214 1 Flag
    stop_orders_allowed 215 1 Flag
    iceberg_orders_allowed 216 1 Flag
    hold_over_orders_allowed 217 1 Flag
    at_close_orders_allowed 218 1 Flag
    future_anonymous 227 1 Flag
    option_anonymous 228 1 Flag
    silo_certificate_auction_bid_interval 230 8 D

Strike 0 36  # 9.5
    strike_sequence 0 4 I
    date_sequence 4 4 I
    strike 8 8 D
    strike_expiry_date 16 2 DOS
    deltas 18 1 Flag
    call_or_put 19 1 C

MarkToMarket 0 46  # 9.6
    instrument_sequence 0 4 I
    date_sequence 4 4 I
    strike_sequence 8 4 I
    days_close 12 8 D
    open_interest 20 8 D
    date 28 2 DOS
    spot_price 30 8 D
    volatility 38 8 D

MarketDisplay 0 182  # 9.8
    display_sequence 0 4 I
    contract 4 20 P
    open_price 104 8 D
    instrument_sequence 112 4 I
    date_sequence 116 4 I
    strike_sequence 120 4 I
    second_instrument_sequence 124 4 I
    second_date_sequence 128 4 I
    first_traded_price 132 8 D

Figures 0 80  # 9.8
    buy_quantity 0 8 P
    buy_price 8 8 P
    sell_price 16 8 P
    sell_quantity 24 8 P
    change 32 8 P
    last_trade_time 40 8 P
    last_trade_price 48 8 P
    high 56 8 P
    low 64 8 P
    volume 72 8 P

ActiveOrder 0 221  # 9.9
    sequence_number 0 4 I
    enter_time 12 4 Time
    user_member 16 6 P
    user_dealer 22 4 P
    clearing_member 26 6 P
    member 32 6 P
    dealer 38 4 P
    principal 42 8 P
    buy_or_sell 50 1 C
    state 51 1 C
    quantity 52 4 I
    contract 56 20 P
    rate 76 8 D
    user_reference 84 10 P
    suffix_code 94 2 I
    profit_centre 104 6 P
    sub_account 110 6 P
    principal_agency 120 1 C
    hold_over_date 121 12 3*4
    additional_user_reference 133 10 P

CompletedOrder 0 369  # 9.10
    sequence_number 0 4 I
    enter_time 12 4 Time
    user_member 16 6 P
    user_dealer 22 4 P
    clearing_member 26 6 P
    member 32 6 P
    dealer 38 4 P
    principal 42 8 P
    buy_or_sell 50 1 C
    state 51 1 C
    quantity 52 4 I
    contract 56 20 P
    rate 76 8 D
    user_reference 84 10 P
    suffix_code 94 2 I
    profit_centre 104 6 P
    sub_account 110 6 P
    original_quantity 116 4 I
    dealt_rate 120 8 D
    dealt_price 128 8 D
    exchange_reference 144 10 P
    additional_user_reference 154 10 P
    trade_date 166 2 DOS
    trade_time 168 4 Time
    match_date 218 2 DOS
    match_time 220 4 Time
    price 242 8 D
    origin 340 1 C
    reason 341 1 C
    principal_agency 342 1 C
    spot_price 343 8 D
    hitter 351 1 Flag
    booking_fee_flag 352 1 C
    fee 353 8 D
    fee_delta 361 8 D

Deal 0 266  # 9.11, with a filler of 78
    sequence_number 0 4 I
    deal_time 16 4 Time
    clearing_member 20 6 P
    member 26 6 P
    dealer 32 4 P
    principal 36 8 P
    buy_or_sell 44 1 C
    origin 45 1 C
    quantity 46 4 I
    contract 50 20 P
    dealt_rate 70 8 D
    user_reference 78 10 P
    exchange_suffix 88 2 I
    portfolio 90 8 P
    profit_centre 98 6 P
    sub_account 104 6 P
    exchange_reference 110 10 P
    dealt_price 120 8 D
    trade_date 136 2 DOS
    booking_fee_flag 138 1 C
    reason 139 1 C
    entered_time 218 4 Time
    allocation_time 222 4 Time
    additional_user_reference 226 10 P
    original_quantity 236 4 I
    self_traded 240 1 Flag
    principal_agency 241 1 C
    fee_delta 242 8 D
    maker_quantity 250 8 D
    report_only_quantity 258 8 D

Position 0 218  # 9.12
    sequence_number 0 4 I
    clearing_member 4 6 P
    member 10 6 P
    dealer 16 4 P
    principal 20 8 P
    contract 28 20 P
    opening_position 48 8 D
    bought 56 8 D
    sold 64 8 D
    close_position 72 8 D
    physical_position 200 4 I
    physical_deliveries 204 4 I
    position_date 208 2 DOS
    physical_buys 210 4 I
    physical_sells 214 4 I

Announcement 0 275  # 9.41
    announcement_sequence 0 4 I
    announcement_date 4 12 3*4
    announcement_time 16 4 Time
    announcement 20 255 P

IndexPrice 0 30  # 11.2.1
    index_code 0 10 P
    time_interval 10 4 Time
    value 14 8 D
    rolling_average 22 8 D
""")

every_table = pytest.mark.parametrize("table", SPECIFICATION, ids=lambda table: table.name)


def example(row):
    """Bytes for a field and the value that they stand for, different at each offset."""
    seed = row.offset + 1
    text = "".join(chr(ord("A") + (seed + index) % 26) for index in range(max(row.length - 1, 1)))
    day = 1 + seed % 28
    match row.type:
        case "I":
            return (-seed).to_bytes(row.length, "little", signed=True), -seed
        case "B":
            return bytes([128 | seed % 128]), 128 | seed % 128
        case "D":
            return struct.pack("<d", seed + 0.25), seed * 10**8 + 25_000_000
        case "P":
            return bytes([len(text)]) + text.encode(), text
        case "C":
            return text.encode(), text
        case "Flag":
            return b"\x01", True
        case "Time":
            return bytes([11, 56, seed % 60, 0]), time(11, 56, seed % 60)
        case "DOS":
            return struct.pack("<H", 47 * 512 + 3 * 32 + day), date(2027, 3, day)
        case "3*4":
            return struct.pack("<3i", 2027, 3, day), date(2027, 3, day)
        case "Password":
            return text.encode() + b"!", text.encode() + b"!"
        case "Count":
            return bytes(row.length), 0
    raise ValueError(f"{row.type} is not a type that the tables use")


@every_table
def test_each_field_is_read_from_its_place_and_written_to_it(table):
    layout, (size,) = LAYOUTS[table.name], table.sizes
    for row in table.rows:
        raw, value = example(row)
        alone = (bytes(row.offset) + raw).ljust(size, b"\0")
        assert layout.decode(alone) == layout(**{row.name: value}), row.name
        assert layout(**{row.name: value}).encode() == alone, row.name
