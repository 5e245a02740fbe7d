"""The alerts' file."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

import msgspec

from protocol.model.alert import Alert, Condition, Measure, Sense
from protocol.model.day import SAST
from protocol.model.instrument import Phase
from protocol.model.price import SCALE, decimal, from_decimal
from workstation.store.toml_file import TomlFile, quoted, tidy

FORMAT = 1
MOST = 500

_HEADING = "# Highveld's alerts. You may edit this file, but the next change made in Highveld drops any comments."
_SENSES = {
    Measure.PRICE: (Sense.ABOVE, Sense.BELOW),
    Measure.VOLUME: (Sense.ABOVE,),
    Measure.PHASE: (Sense.IS, Sense.LEAVES),
    Measure.POSITION: (Sense.ABOVE, Sense.BELOW, Sense.IS),
    Measure.PNL: (Sense.ABOVE, Sense.BELOW),
}
_SCALED = (Measure.PRICE, Measure.PNL)


class _Stored(msgspec.Struct, forbid_unknown_fields=True):
    number: int
    measure: str
    condition: str
    level: str | int | float
    set: datetime
    instrument: str = ""
    account: str | int = ""
    fired: datetime | None = None
    cause: str = ""


class _Contents(msgspec.Struct, forbid_unknown_fields=True):
    """An unknown key is refused, since the next save would lose it."""

    format: int
    alert: list[_Stored] = []


class AlertFile:
    def __init__(self, path: Path) -> None:
        remedy = "Mend it or move it away, then enter: show alerts"
        self._file = TomlFile(path, FORMAT, _HEADING, _Contents, remedy=remedy)
        self._saved: tuple[Alert, ...] | None = None

    def load(self) -> tuple[Alert, ...]:
        """Raises InputError."""
        # Parsing hundreds of alerts would hold up the keys, each time that one fired.
        if self._saved is not None and self._file.is_as_written():
            return self._saved
        contents = self._file.read()
        stored = contents.alert if contents else []
        if len(stored) > MOST:
            raise self._file.damaged(f"it holds {len(stored)} alerts, and the most is {MOST}")
        alerts: dict[int, Alert] = {}
        for each in stored:
            if each.number in alerts or each.number < 1:
                raise self._file.damaged(f"each alert needs a number of its own from 1 up, and {each.number} is not")
            try:
                alerts[each.number] = _alert(each)
            except ValueError as error:
                raise self._file.damaged(f"in alert {each.number}, {error}") from None
        return tuple(alerts.values())

    def save(self, alerts: tuple[Alert, ...]) -> None:
        """Only after a `load` that has worked. Raises InputError."""
        self._file.write(map(_table, alerts))
        self._saved = alerts


def _alert(stored: _Stored) -> Alert:
    measure, sense = tidy(stored.measure).lower(), tidy(stored.condition).lower()
    if measure not in _SENSES:
        raise ValueError(f"measure should be one of {', '.join(Measure)}")
    if sense not in _SENSES[Measure(measure)]:
        raise ValueError(f"condition should be {' or '.join(_SENSES[Measure(measure)])}")
    if measure != Measure.PNL and not tidy(stored.instrument):
        raise ValueError("the instrument is missing")
    level = _level(Measure(measure), stored.level)
    condition = Condition(
        Measure(measure), Sense(sense), level, tidy(stored.instrument), tidy(str(stored.account)).upper()
    )
    return Alert(
        stored.number, condition, _zoned(stored.set), stored.fired and _zoned(stored.fired), tidy(stored.cause)
    )


def _level(measure: Measure, given: str | float) -> int | Phase:
    text = tidy(given).lower() if isinstance(given, str) else f"{Decimal(str(given)):f}"
    if measure is Measure.PHASE:
        if text not in tuple(Phase):
            raise ValueError(f"level should be one of {', '.join(Phase)}")
        return Phase(text)
    level = from_decimal(text)
    if measure not in _SCALED and level % SCALE:
        raise ValueError(f"{text} is not a whole quantity")
    return level if measure in _SCALED else level // SCALE


def _zoned(at: datetime) -> datetime:
    if not 2000 <= at.year <= 9000:
        raise ValueError(f"{at.year} is not a likely year")
    return at if at.tzinfo else at.replace(tzinfo=SAST)


@lru_cache(maxsize=2 * MOST)
def _table(alert: Alert) -> str:
    return "\n".join(_lines(alert))


def _lines(alert: Alert) -> Iterator[str]:
    condition, level = alert.condition, alert.condition.level
    yield from ("", "[[alert]]", f"number = {alert.number}")
    texts = {
        "instrument": condition.instrument,
        "measure": condition.measure,
        "condition": condition.sense,
        "level": decimal(int(level)) if condition.measure in _SCALED else str(level),
        "account": condition.account,
    }
    yield from (f"{key} = {quoted(text)}" for key, text in texts.items() if text)
    yield f"set = {alert.set_at.isoformat()}"
    if alert.fired_at:
        yield from (f"fired = {alert.fired_at.isoformat()}", f"cause = {quoted(alert.cause)}")
