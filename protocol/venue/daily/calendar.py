"""South Africa's public holidays, the early closes and the futures close-outs, for this year and next."""

from collections.abc import Iterator
from datetime import date, timedelta

from protocol.daily.equity import CalendarEntry

CALENDAR = "JSE"
_THURSDAY, _SATURDAY, _SUNDAY = 3, 5, 6
_DAY = timedelta(days=1)
_HOLIDAYS = {
    (1, 1): "New Year's Day",
    (3, 21): "Human Rights Day",
    (4, 27): "Freedom Day",
    (5, 1): "Workers' Day",
    (6, 16): "Youth Day",
    (8, 9): "National Women's Day",
    (9, 24): "Heritage Day",
    (12, 16): "Day of Reconciliation",
    (12, 25): "Christmas Day",
    (12, 26): "Day of Goodwill",
}
_EARLY_CLOSES = {(12, 24): "Christmas Eve", (12, 31): "New Year's Eve"}


def rows(today: date) -> Iterator[CalendarEntry]:
    """The practice exchange trades whenever it is run: weekends are not listed, and a holiday today is open."""
    for year in (today.year, today.year + 1):
        closed = _holidays(year)
        early = {day: name for when, name in _EARLY_CLOSES.items() if (day := date(year, *when)).weekday() < _SATURDAY}
        close_outs = {close_out(year, month): "Futures close-out" for month in (3, 6, 9, 12)}
        for day, name in sorted((closed | early | close_outs).items()):
            yield CalendarEntry(
                table_id=CALENDAR,
                calendar_date=day,
                description=name,
                trading_allowed=int(day == today or day not in closed),
                early_close=int(day in early),
                futures_close_out_day=int(day in close_outs),
            )


def close_out(year: int, month: int) -> date:
    """The equity market's: the third Thursday, or the working day before it."""
    fifteenth, closed = date(year, month, 15), _holidays(year)
    day = fifteenth + (_THURSDAY - fifteenth.weekday()) % 7 * _DAY
    while day in closed:
        day -= _DAY
    return day


def _holidays(year: int) -> dict[date, str]:
    easter = _easter(year)
    days = {date(year, *when): name for when, name in _HOLIDAYS.items()}
    days |= {easter - 2 * _DAY: "Good Friday", easter + _DAY: "Family Day"}
    return {day + _DAY: f"{name} observed" for day, name in days.items() if day.weekday() == _SUNDAY} | days


def _easter(year: int) -> date:
    """The Sunday after the Gregorian calendar's first full moon from 21 March."""
    cycle, century = year % 19, year // 100
    days = (19 * cycle + 15 + century - century // 4 - (8 * century + 13) // 25) % 30
    if days == 29 or (days == 28 and cycle > 10):
        days -= 1
    full_moon = date(year, 3, 21) + days * _DAY
    return full_moon + (7 - full_moon.isoweekday() % 7) * _DAY
