"""Sets, deletes and fires alerts, and keeps the desk, the journal and the alerts' file in step over them."""

from collections.abc import Iterable
from pathlib import Path

from protocol.desk import wishes as w
from protocol.desk.alerts import readings, words
from protocol.desk.alerts.lookout import Firing, Lookout, cause
from protocol.desk.desk import Desk
from protocol.desk.notices import ALERT
from protocol.model.alert import Alert, Condition, Measure
from protocol.model.day import day_of
from protocol.model.events import Noted
from protocol.model.text import plural
from workstation.clock import Clock
from workstation.recorder import Recorder
from workstation.store.alerts import MOST, AlertFile

_LOOK_EVERY = 0.05
_RETRY_AFTER = 5.0


class Alerting:
    def __init__(self, path: Path, desk: Desk, recorder: Recorder, clock: Clock, *, pretends: bool) -> None:
        """One that `pretends` reads the file, and then stores and fires nothing."""
        self._file = AlertFile(path)
        self._desk = desk
        self._recorder = recorder
        self._clock = clock
        self._pretends = pretends
        self._lookout = Lookout(desk)
        self._unsaved: dict[tuple[int, Condition], Alert] = {}
        """Those that have fired, and that the file still has as waiting."""
        self._is_loaded = False
        self._problem = ""
        self._look_at = self._save_at = float("-inf")
        try:
            self.reload()
        except w.InputError as error:
            self._report(f"None is being watched. {error}")

    def reload(self) -> None:
        """Take up what is in the file, which its owner may have edited. Raises InputError."""
        if self._pretends and self._is_loaded:
            return
        alerts = self._current(self._unsaved.get((each.number, each.condition), each) for each in self._file.load())
        self._is_loaded = True
        if alerts != self._desk.alerts:
            self._desk.alerts = alerts
            waiting = sum(not each.fired_at for each in alerts)
            self._note(f"{plural(waiting, 'alert')} to watch, from the file.")

    def step(self, now: float) -> None:
        if now < self._look_at:
            return
        self._look_at = now + _LOOK_EVERY
        self._turn_day()
        if not self._pretends and (firings := self._lookout.look(now)):
            self._fire(firings)
        if self._unsaved and now >= self._save_at:
            self._save_firings()

    def attend(self, chore: w.AlertChore) -> str:
        """Says what was done. Raises InputError."""
        if isinstance(chore, w.SetAlert):
            return self.set(chore.condition)[1]
        if isinstance(chore, w.DeleteAlert):
            return self.delete(chore.number)
        self.reload()
        return ""

    def set(self, condition: Condition) -> tuple[Alert, str]:
        """Gives the alert, and what was done in words. Raises InputError."""
        self.reload()
        self._turn_day()
        desk, said = self._desk, words.in_words(self._desk, condition)
        if same := next((each for each in desk.alerts if each.condition == condition and not each.fired_at), None):
            return same, f"Alert {same.number} is already set: {said}."
        if len(desk.alerts) >= MOST:
            raise w.InputError(f"There are {MOST} alerts, which is the most. Delete some, as in: alert delete 1")
        alert = Alert(max((each.number for each in desk.alerts), default=0) + 1, condition, self._clock.now())
        self._keep((*desk.alerts, alert))
        self._note(f"Alert {alert.number} is set: {said}.")
        firings, value = self._lookout.start(alert), readings.reading(desk, condition)
        done = f"Alert {alert.number} is set: {said}.{self._caveat(alert)}"
        if value is not None and condition.is_met_by(value):
            firings.append((alert, cause(desk, condition, value)))
            done = f"Alert {alert.number} is already true, so it fires now: {firings[-1][1]}."
        if firings and not self._pretends:
            self._fire(firings)
            self._save_firings()
        return desk.alerts[-1], done

    def delete(self, number: int | None) -> str:
        """All of them, without a number. Raises InputError."""
        self.reload()
        gone = [each for each in self._desk.alerts if number in (None, each.number)]
        if not gone and number is not None:
            raise w.InputError(f"There is no alert {number}. `show alerts` lists them.")
        if not gone:
            return "There are no alerts."
        self._keep(tuple(each for each in self._desk.alerts if number not in (None, each.number)))
        done = f"Deleted {plural(len(gone), 'alert')}."
        if number is not None:
            done = f"Deleted alert {number}: {words.in_words(self._desk, gone[0].condition)}."
        self._note(done)
        return done

    def _caveat(self, alert: Alert) -> str:
        desk, condition = self._desk, alert.condition
        value, instrument = readings.reading(desk, condition), readings.listed(desk.market, condition)
        if words.state(desk, alert, value) == "stale":
            return " That is STALE now, and cannot fire it until it is good."
        if value is not None:
            return f" Now: {words.figure(desk, condition, value)}."
        close = instrument.previous_close if instrument and condition.measure is Measure.PRICE else None
        if close is not None and condition.is_met_by(close):
            return f" That is already true of the close, {words.figure(desk, condition, close)}. It waits for a trade."
        return ""

    def _turn_day(self) -> None:
        if self._lookout.day != self._desk.day:
            self._lookout, self._desk.alerts = Lookout(self._desk), self._current(self._desk.alerts)

    def _current(self, alerts: Iterable[Alert]) -> tuple[Alert, ...]:
        """One that has fired is listed until the end of that day."""
        return tuple(each for each in alerts if not each.fired_at or day_of(each.fired_at) >= self._desk.day)

    def _fire(self, firings: list[Firing]) -> None:
        desk, fired = self._desk, {}
        for alert, why in firings:
            text = f"{why} ({words.in_words(desk, alert.condition)})."
            self._recorder.record(Noted(f"{ALERT}{alert.number}", text, urgent=True))
            fired[alert.number, alert.condition] = alert._replace(fired_at=self._clock.now(), cause=why)
        desk.alerts = tuple(fired.get((each.number, each.condition), each) for each in desk.alerts)
        self._unsaved |= fired
        # Before the file, so that a crash between the two repeats an alert and does not lose it.
        self._recorder.commit()

    def _save_firings(self) -> None:
        try:
            self.reload()
            self._keep(self._desk.alerts)
        except w.InputError as error:
            self._save_at = self._clock.monotonic() + _RETRY_AFTER
            self._report(f"One that has fired may fire again after a restart. {error}")

    def _keep(self, alerts: tuple[Alert, ...]) -> None:
        if not self._pretends:
            self._file.save(alerts)
        self._desk.alerts, self._unsaved, self._problem = alerts, {}, ""

    def _note(self, text: str) -> None:
        if not self._pretends:
            self._recorder.record(Noted("alerts", text))
            self._recorder.commit()

    def _report(self, problem: str) -> None:
        if problem != self._problem:
            self._problem = problem
            self._recorder.record(Noted("alerts", problem, urgent=True))
