"""A message that repeats a deal in an option gives its future's price (NUTRON 7.4.5)."""

import pytest

from protocol.model.price import from_decimal
from tests.protocol.desk.deals.office import Office

CALL = "WMAZ MAR27 3600 C"


@pytest.mark.parametrize(
    ("line", "kind"),
    [("assign {} to XYZM", 64), ("tripartite {} to XYZ201", 62), ("correct {} to ABC102", 29), ("void {} !", 29)],
)
def test_it_is_the_one_that_the_trade_was_reported_with(line, kind):
    office = Office()
    office.release(f"report buy 10 {CALL} @ 120 vol 22.5 future 3588 with XYZM")
    office.matched()
    office.release(f"allocate {office.number_of('PRAC')} ABC101=10")
    assert office.release(line.format(office.number_of("ABC101"))).state == "done"
    assert [each.future_price for each in office.messages(kind)] == [from_decimal("3588")]


def test_it_is_otherwise_the_futures_mark_and_with_none_the_line_is_refused(monkeypatch):
    office = Office()
    future, option = office.stock(10), office.stock(10, "120", office.desk.market.find(CALL).code)
    with monkeypatch.context() as patch:
        patch.setattr(office.desk.market, "mark", lambda key: None)
        assert "needs its future's price" in office.objection(f"assign {option} to XYZM")
    office.release(f"assign {future} {option} to XYZM")
    assert [each.future_price for each in office.messages(64)] == [0, from_decimal("3593")]
