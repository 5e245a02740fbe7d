from datetime import date, timedelta

from protocol.model.price import price
from protocol.venue.nutron.parameters import CLEARER, COLLEAGUE
from tests.protocol.venue.nutron.pit import Pit, codes

FRIDAY, MONDAY = date(2027, 1, 8), date(2027, 1, 11)


def summaries(pit, day):
    rows = pit.client(CLEARER).download(70, download_date=day)
    return {row.client_code: (row.margin, row.previous_margin, row.mark_to_market) for row in rows}


def next_day(pit):
    pit.now += timedelta(days=1)
    pit.exchange.tick(pit.now)


def test_only_the_clearing_member_has_the_summary_and_it_cannot_trade(pit, jan):
    assert codes(jan.request(70)) == [(125, 118)]
    assert codes(pit.client(CLEARER).buy(1, 3590)) == [(125, 118)]


def test_the_first_nightly_run_is_of_the_opening_positions():
    pit = Pit(positions=(("PRAC", "WMAZ", 12), ("ABC101", "WEAT", -8)))
    assert summaries(pit, FRIDAY) == {"": (price(360_000),) * 2 + (0,), "ABC101": (price(152_000),) * 2 + (0,)}
    assert summaries(pit, MONDAY) == {}
    (row,) = pit.client().download(136, download_date=FRIDAY)
    assert (row.client_id, row.market_id, row.trade_date, row.additional_margin) == (0, 2, FRIDAY, price(36_000))


def test_the_nightly_run_offsets_months_and_marks_the_day():
    pit = Pit(positions=(("PRAC", "WMAZ", 10),))
    pit.fault("grain-deal sell 4 wmaz may27 3610")
    pit.fault("grain-deal sell 2 wmaz mar27 3600c 121")
    (call,) = (row for row in pit.client().download(1) if row.contract.endswith("C"))
    assert call.display.last_trade_price == "120.00"
    next_day(pit)
    # 6 alone, 4 spreads of two legs, and 2 short calls. May is marked R10 below its sale, and the call R1.
    margin = 6 * 30_000 + 8 * 6_000 + 2 * 30_000
    assert summaries(pit, MONDAY) == {"": (price(margin), price(300_000), price(4 * 1000 + 2 * 100))}
    (row,) = pit.client().download(136, download_date=MONDAY)
    assert (row.additional_margin, row.previous_additional_margin) == (price(28_800), price(30_000))


def test_a_call_is_announced_and_holds_the_deals_and_prices_of_its_moment(pit, jan):
    pit.fault("grain-deal buy 3 wmaz 3590")
    jan.hear()
    assert (jan.download(111), jan.download(112)) == ([], [])
    pit.fault("grain-margin-call")
    assert (125, 129) in codes(jan.hear())
    pit.fault("grain-deal buy 5 wmaz 3591")
    jan.hear()
    assert [(row.quantity, row.dealt_price) for row in jan.download(111)] == [(3, price(3590))]
    assert jan.download(112)[0].days_close == price(3593)
    assert (len(pit.client(COLLEAGUE).download(111)), len(pit.client(CLEARER).download(111))) == (0, 1)
    next_day(pit)
    assert pit.client().download(112) == []
