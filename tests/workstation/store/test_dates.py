"""A date is read in any usual form, and its order is never guessed."""

from datetime import date

import pytest

from protocol.desk.wishes import InputError
from workstation.store.dates import proved_order, read_date, refuse_half_converted


def read(*cells):
    order = proved_order(enumerate(cells, 2), "silos.csv")
    return [read_date(cell, order) for cell in cells]


def test_every_usual_form_gives_the_same_day():
    forms = (
        "2026-12-01|2026/12/1|20261201|20261201.0|'2026.12.01|1 Dec 2026|01-Dec-26|01DEC26|1 Desember 2026|"
        "Dec 1, 2026|Tuesday, 01 December 2026|2026-12-01 00:00:00|2026-12-01T00:00:00.000Z|1 Dec 2026 12:00 AM|"
        "1ste Des 2026"
    )
    assert set(read(*forms.split("|"))) == {date(2026, 12, 1)}


@pytest.mark.parametrize(
    ("proof", "day"),
    [("13/11/2026", date(2026, 12, 1)), ("11/13/2026 0:00", date(2026, 1, 12)), ("15.11.26", date(2026, 12, 1))],
)
def test_one_date_proves_the_order_of_all(proof, day):
    assert read("01/12/2026", proof)[0] == day


def test_a_date_with_one_reading_needs_no_proof():
    assert read("05/05/2026") == [date(2026, 5, 5)]


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        (["01/12/2026", "2026-11-13", "31/02/2026"], "row 2 could be 1 December 2026 or 12 January 2026. Write year-"),
        (["28/11/26"], "28 November 2026 or 26 November 2028"),
        (["13/11/2026", "11/14/2026"], "more than one order: 13/11/2026 in row 2 .* 11/14/2026 in row 3"),
        (["2026-02-30"], "not a whole date"),
        (["Dec 2026"], "not a whole date"),
        (["1 Dec"], "not a whole date"),
        (["46357"], "count of days"),
        (["2026-11-30T22:00:00Z"], "time of day"),
    ],
)
def test_what_is_unsure_is_refused(cells, said):
    with pytest.raises(InputError, match=said):
        read(*cells)


def test_dates_that_a_spreadsheet_may_have_swapped_are_refused():
    column = [(2, "2026-01-12 00:00:00"), (3, "15/12/2026")]
    with pytest.raises(InputError, match="12 January 2026 in row 2 out of 1 December 2026"):
        refuse_half_converted(column, "silos.xlsx")
    refuse_half_converted([*column, (4, "2026-01-13 00:00:00")], "silos.xlsx")
