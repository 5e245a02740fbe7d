"""The practice exchange's daily files are whole, and agree with its feeds and with each other."""

from datetime import date
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest

from protocol.daily import currency, equity
from protocol.mitch import messages
from protocol.model.price import SCALE
from protocol.venue.daily import day_set, files
from protocol.venue.derivatives.listings import LISTINGS
from protocol.venue.exchange import Exchange
from protocol.venue.feed.lines import Line
from protocol.venue.listings import SHARES
from protocol.venue.places import FxLine
from protocol.venue.restricted import RESTRICTED
from tests.protocol.venue.floor import MORNING, decoded

TODAY = MORNING.date()
LISTED = (*SHARES, *RESTRICTED)


@pytest.fixture(scope="module")
def published():
    return day_set(LISTED, LISTINGS, TODAY)


@pytest.fixture(scope="module")
def feed():
    datagrams = Exchange(1, MORNING, quiet=True, listings=LISTED, derivatives=LISTINGS).take_datagrams()

    def first_of_each(line, kind):
        heard = [each for on, packet in datagrams if on is line for each in decoded(packet) if type(each) is kind]
        return {each.instrument_id: each for each in reversed(heard)}

    return first_of_each


def by_code(table):
    return {row.contract_code: row for row in table}


def scenarios(row):
    return [getattr(row, f"risk_scenario_{number}") for number in range(1, 21)]


def calendar(today):
    return {row.calendar_date: row for row in day_set((), (), today)[equity.CalendarEntry]}


def test_every_csv_has_rows_and_every_sub_type_is_in_its_own_zip(published):
    written = files(published)
    held = {}
    for name in [name for name in written if name.endswith(".zip")]:
        with ZipFile(BytesIO(written.pop(name))) as archive:
            [member] = archive.namelist()
            held[name] = " ".join(sorted({line[12:18].decode() for line in archive.read(member).splitlines()}))
    assert (len(written), all(written.values())) == (21, True)
    assert held == {
        "DDAP.SPRD.PRAC.CD.zip": "ACD 01 DCD 01 DCD 05 ICD 01 MCD 01 MCD 02 MCD 04 MCD 05 OCD 02 RCD 03 SCD 02 XCD 01",
        "DDAP.SPRD.PRAC.CD10.zip": "RCD 01",
        "DDAP.SPRD.PRAC.CD11.zip": "CCD 02 RCD 02",
        "DDAP.SPRD.PRAC.CD15.zip": "MCD 03",
        "DDAP.SPRD.PRAC.CD17.zip": "CCD 01",
        "DDAP.SPRD.PRAC.CDRS.zip": "CCD 03 CCD 04",
    }


def test_a_set_is_dated_the_evening_before_and_its_zips_carry_no_other_time(published):
    with ZipFile(BytesIO(files(published)["DDAP.SPRD.PRAC.CD.zip"])) as archive:
        assert (published.day, archive.infolist()[0].date_time) == (date(2027, 1, 10), (2027, 1, 10, 20, 30, 0))


def test_the_shares_are_those_on_the_feed(published, feed):
    assert {
        row.instrument_id: (row.symbol, row.isin, row.segment, row.reference_price * SCALE)
        for row in published[equity.EquityInstrument]
    } == {
        id: (each.symbol, each.isin, each.segment, each.previous_close_price)
        for id, each in feed(Line.A, messages.SymbolDirectory).items()
    }


def test_the_contracts_are_the_currencies_on_the_feed(published, feed):
    directory, statistics = feed(FxLine.A, messages.SymbolDirectory), feed(FxLine.A, messages.ExtendedStatistics)
    listed = {id: each for id, each in directory.items() if each.underlying.endswith("ZAR")}
    detailed = {row.instrument_id: (row.contract_code, row.isin) for row in published[currency.DetailedInstrument]}
    assert detailed == {id: (each.symbol, each.isin) for id, each in listed.items()}

    outrights = {id: each for id, each in listed.items() if not each.leg_1_symbol}
    assert {row.instrument_id for row in published[currency.RiskParameters]} == set(outrights)
    for id, entry in outrights.items():
        risk, mark = published[currency.RiskParameters].of(id), published[currency.MarkToMarket].of(id)
        terms = (f"{risk.expiry_date:%Y%m%d}", risk.strike * SCALE, risk.contract_size * SCALE, risk.csg)
        assert terms == (entry.expiration_date, entry.strike_price, entry.contract_multiplier, entry.underlying)
        quoted = mark.mtm_volatility / 100 if "Volatility" in entry.instrument_sub_category else mark.mtm_price
        assert (quoted * SCALE, mark.mtm_price) == (entry.previous_close_price, risk.mtm_price)
        # A future has traded once by the time that the feed speaks, and an option has not.
        opened = statistics[id].open_interest // SCALE - published[currency.OpenInterest].of(id).open_interest
        assert 0 <= opened <= statistics[id].volume


def test_a_long_future_gains_the_move_in_quarters_of_its_margin(published):
    row = by_code(published[currency.RiskParameters])["USDZAR-MAR27"]
    assert (row.imr, row.csmr, row.delta) == (740, 74, 1)
    assert scenarios(row) == [*[-740, -555, -370, -185, 0, 185, 370, 555, 740] * 2, None, None]


def test_a_long_option_gains_from_volatility_and_loses_its_premium_at_most(published):
    options = [row for row in published[currency.RiskParameters] if row.call_put]
    assert len(options) == 20
    for row in options:
        calm, wild = scenarios(row)[:9], scenarios(row)[9:18]
        assert calm == sorted(calm, reverse=row.call_put == "Put")
        assert (row.delta < 0) == (row.call_put == "Put")
        assert all(-1000 * row.mtm_price <= low < high for low, high in zip(calm, wild, strict=True))
        assert calm[4] < 0 < wild[4]


def test_an_option_quoted_in_volatility_is_marked_at_its_premium(published):
    # At the money, Black's formula is near 0.3989 x 20 x 12.5% x root(63 / 365), discounted at 7%: 0.4094.
    row = by_code(published[currency.MarkToMarket])["EURZAR-MAR27-C20.00"]
    assert (row.mtm_volatility, abs(row.mtm_price - Decimal("0.4094")) < Decimal("0.002")) == (Decimal("12.5"), True)


def test_the_margin_requirements_are_the_risk_parameters_and_rise_with_the_expiry(published):
    futures = [row for row in published[currency.RiskParameters] if not row.call_put]
    stated = {row.isin: (row.fixed_margin, row.spread_margin, row.vsr) for row in published[currency.MarginRequirement]}
    assert stated == {row.isin: (row.imr, row.csmr, row.vsr) for row in futures}
    assert [row.imr for row in futures if row.csg == "USDZAR"] == [740, 760, 790]


def test_the_totals_add_up(published):
    [overall], days = published[currency.OverallTotals], published[currency.TradedStatistics]
    assert overall.total_value == sum(row.value_traded for row in days) > 0
    assert overall.total_contracts == sum(row.total_contracts for row in published[currency.TypeTotals])


def test_holidays_follow_easter_and_move_off_a_sunday():
    closed = [f"{day:%m-%d}" for day, row in calendar(TODAY).items() if day.year == 2027 and not row.trading_allowed]
    assert " ".join(closed) == "01-01 03-21 03-22 03-26 03-29 04-27 05-01 06-16 08-09 09-24 12-16 12-25 12-26 12-27"


@pytest.mark.parametrize("day", [date(2028, 4, 14), date(2038, 4, 23), date(2049, 4, 16), date(2076, 4, 17)])
def test_good_friday_is_found_in_awkward_years(day):
    assert calendar(date(day.year - 1, 6, 1))[day].description == "Good Friday"


def test_a_close_out_moves_back_from_a_holiday_and_a_weekend_has_no_early_close():
    days = calendar(TODAY)
    close_outs = [str(day) for day, row in days.items() if row.futures_close_out_day]
    assert close_outs[:4] == ["2027-03-18", "2027-06-17", "2027-09-16", "2027-12-15"]
    assert [str(day) for day, row in days.items() if row.early_close] == ["2027-12-24", "2027-12-31"]


def test_today_is_a_trading_day_even_on_a_holiday():
    days = calendar(date(2027, 4, 27))
    assert (days[date(2027, 4, 27)].trading_allowed, days[date(2028, 4, 27)].trading_allowed) == (1, 0)


@pytest.mark.parametrize("today", [date(2027, 3, 14), date(2027, 3, 15), date(2028, 2, 29)])
def test_a_set_can_be_written_around_an_expiry_and_on_a_leap_day(today):
    assert len(files(day_set(LISTED, LISTINGS, today))) == 27


def test_some_markers_are_in_force_and_one_has_lapsed(published):
    actions = published[equity.CorporateAction]
    lapsed = [row for row in actions if not row.effective_from_date <= TODAY <= row.effective_to_date]
    assert [row.instrument_ca_table_id for row in lapsed] == ["MTN"]
    assert {row.instrument_ca_table_id for row in actions} == {"SOL", "SBK", "MTN", "IMP", "TGT"}
