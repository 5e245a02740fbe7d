"""Alerts in words, and as the rows of `show alerts`."""

from typing import Any

from protocol.desk.alerts.readings import listed, reading
from protocol.desk.desk import Desk
from protocol.model.alert import Alert, Condition, Measure, Sense
from protocol.model.day import iso
from protocol.model.instrument import Phase
from protocol.model.price import decimal, rand, spaced, to_cents

COLUMNS = "alert time symbol measure condition level account state now fired cause gateway"


def written(measure: Measure, value: int | Phase, decimals: int = 0) -> str:
    if isinstance(value, Phase):
        return str(value)
    if measure is Measure.PRICE:
        return decimal(value, decimals)
    return rand(value, signed=True) if measure is Measure.PNL else spaced(value)


def subject(condition: Condition) -> str:
    """`NPN position for 1002`."""
    measure = {Measure.PRICE: "", Measure.PNL: "P&L"}.get(condition.measure, condition.measure)
    return " ".join(filter(None, (condition.symbol, measure, condition.account and f"for {condition.account}")))


def figure(desk: Desk, condition: Condition, value: int | Phase) -> str:
    instrument = listed(desk.market, condition)
    return written(condition.measure, value, instrument.decimals if instrument else 0)


def in_words(desk: Desk, condition: Condition) -> str:
    sense = f"at or {condition.sense}" if condition.sense in (Sense.ABOVE, Sense.BELOW) else condition.sense
    return f"{subject(condition)} {sense} {figure(desk, condition, condition.level)}"


def state(desk: Desk, alert: Alert, value: int | Phase | None) -> str:
    """`value` is its present reading. Only an alert that is `watching` can fire."""
    condition = alert.condition
    if alert.fired_at:
        return "fired"
    instrument = listed(desk.market, condition)
    if condition.instrument and instrument is None:
        return "not listed"
    if instrument and condition.measure not in (Measure.POSITION, Measure.PNL):
        book = desk.market.books.get(instrument.key)
        return "not listed" if book is None else "stale" if book.stale else "watching"
    return "stale" if value is None else "watching"


def rows(desk: Desk) -> list[dict[str, Any]]:
    return [_row(desk, alert) for alert in desk.alerts]


def _row(desk: Desk, alert: Alert) -> dict[str, Any]:
    condition = alert.condition
    value = reading(desk, condition)
    return {
        "alert": alert.number,
        "time": iso(alert.set_at),
        "symbol": condition.symbol or None,
        "measure": condition.measure,
        "condition": condition.sense,
        "level": _for_a_script(condition.measure, condition.level),
        "account": condition.account or None,
        "state": state(desk, alert, value),
        "now": None if value is None else _for_a_script(condition.measure, value),
        "fired": alert.fired_at and iso(alert.fired_at),
        "cause": alert.cause or None,
        "gateway": condition.instrument.rpartition(":")[0] or None,
    }


def _for_a_script(measure: Measure, value: int | Phase) -> int | str:
    if isinstance(value, Phase) or measure in (Measure.VOLUME, Measure.POSITION):
        return value
    return to_cents(value) if measure is Measure.PNL else decimal(value)
