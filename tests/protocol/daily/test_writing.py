"""Rows become the bytes that the specifications describe."""

from datetime import date, time
from decimal import Decimal

import pytest

from protocol.daily import currency, equity
from protocol.daily.writing import csv_bytes, record_bytes

DAY = date(2027, 1, 8)


@pytest.mark.parametrize(
    ("row", "line"),
    [
        (
            equity.CalendarEntry(table_id="JSE", calendar_date=DAY, trading_allowed=0, early_close=1),
            b'"JSE",2027/01/08,,0,1,\r\n',
        ),
        (
            equity.CorporateAction(instrument_ca_table_id="SOL", ex_marker_id="XD", effective_from_date=DAY),
            b'"SOL","XD",20270108,\r\n',
        ),
        (equity.Currency(currency_id="ZAC", description='A "cent", no more'), b'"ZAC","A ""cent"", no more"\r\n'),
        (
            equity.TickStructureEntry(table_id="T", min_value=Decimal("1E+3"), tick_value=Decimal("1E-8")),
            b'"T",1000,,0.00000001\r\n',
        ),
        (equity.OffBookOrderBook(instrument_id=1042), b'"1042",,\r\n'),
        (
            equity.Market(market_id="M", start_time=time(0), end_time=time(17, 0, 5, 250_000)),
            b'"M",,"00:00:00","17:00:05.2500000",,,,,\r\n',
        ),
    ],
)
def test_a_csv_quotes_text_and_leaves_a_blank_empty(row, line):
    assert csv_bytes([row, row]) == line + line


def test_a_record_has_its_header_and_every_field_in_place():
    record = currency.MarginRequirement(
        contract_type="F",
        instrument_type="FOREX",
        run_date=DAY,
        contract_code="USDZAR-MAR27",
        expiry_date=date(2027, 3, 15),
        fixed_margin=740,
        spread_margin=0,
        vsr=Decimal("2.5"),
        isin="ZAE900020013",
        instrument_id=2001,
    )
    header = b"6FFOREX     ICD 01  20270108" + b" " * 20
    margins = b"00000000000740" + b"00000000000000" + b"0000000002.500000" + b" " * 14
    body = b"USDZAR-MAR27" + b" " * 38 + b"20270315" + margins + b"ZAE900020013 00000000000002001"
    assert record_bytes([record]) == header + body + b"\r\n"


@pytest.mark.parametrize(("delta", "text"), [("0.45", b" 000000000.4500000000"), ("-0.45", b"-000000000.4500000000")])
def test_a_sign_comes_first_in_its_field(delta, text):
    line = record_bytes([currency.RiskParameters(run_date=DAY, delta=Decimal(delta), risk_scenario_1=Decimal(-740))])
    assert (line[296:317], line[564:581], len(line)) == (text, b"-000000740.000000", 934 + 2)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"currency": "ELEVEN LONG"}, "currency 'ELEVEN LONG': it is wider than the field's 10"),
        ({"rate": Decimal(10**10)}, "wider than the field's 17"),
        ({"rate": Decimal(-(10**9))}, "wider than the field's 17"),
        ({"rate": Decimal("0.0000001")}, "more than the field's 6 decimals"),
        ({"rate": Decimal("NaN")}, "not a number"),
        ({"currency": "A\r\nB"}, "printable ASCII"),
        ({"currency": "€"}, "printable ASCII"),
    ],
)
def test_what_does_not_fit_a_record_is_refused(fields, reason):
    with pytest.raises(ValueError, match=f"CCD 02, .*{reason}"):
        record_bytes([currency.MorningSpot(run_date=DAY, **fields)])


@pytest.mark.parametrize(
    ("row", "reason"),
    [(equity.Segment(object_id=""), "cannot be blank"), (equity.Segment(object_id="ZA01", status=2), "from 0 to 1")],
)
def test_what_a_csv_does_not_allow_is_refused(row, reason):
    with pytest.raises(ValueError, match=reason):
        csv_bytes([row])
