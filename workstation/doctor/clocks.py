"""This machine's clock, against the exchange's own time."""

from datetime import datetime, time

from protocol.model.day import SAST
from workstation.clock import Clock
from workstation.doctor.verdict import Verdict, failure, ok, warning

_DAY = 86_400
_CLOSE_ENOUGH, _FAR_OUT = 2.0, 60.0
_REMEDY = "Turn on time synchronisation (on Linux: timedatectl set-ntp true)."


class Timekeeper:
    """Is told the time by whichever links give it."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self._leads: dict[str, float] = {}

    def hear(self, source: str, theirs: time) -> None:
        # The exchange gives whole seconds, so the middle of that second is the best guess.
        lead = _seconds(self.clock.now().astimezone(SAST).time()) - _seconds(theirs) - 0.5
        self._leads[source] = (lead + _DAY / 2) % _DAY - _DAY / 2

    def verdict(self) -> Verdict:
        if not self._leads:
            now = f"{self.clock.now().astimezone(SAST):%H:%M:%S}"
            return warning("clock", f"No link gave the exchange's time. Check that it is {now} in Johannesburg.")
        # A message that was held up makes the clock seem ahead, so the closest reading is the one to trust.
        source, lead = min(self._leads.items(), key=lambda each: abs(each[1]))
        if abs(lead) <= _CLOSE_ENOUGH:
            return ok("clock", f"Within {_CLOSE_ENOUGH:.0f} s of the exchange's, by {source}.")
        text = f"{abs(lead):.0f} s {'ahead of' if lead > 0 else 'behind'} the exchange's, by {source}."
        if abs(lead) < _FAR_OUT:
            return warning("clock", f"{text} {_REMEDY}")
        return failure("clock", f"{text} Expiry times and the journal's times would be wrong. {_REMEDY}")


def time_zone(now: datetime) -> Verdict:
    local = now.astimezone()
    if local.utcoffset() == SAST.utcoffset(None):
        return ok("time zone", f"{local:%Z}, as at the exchange. Today is {local:%Y-%m-%d}.")
    return ok(
        "time zone",
        f"This machine is on {local:%Z (%z)}. Highveld shows and takes every time in Johannesburg's, "
        f"where it is {now.astimezone(SAST):%H:%M on %Y-%m-%d}.",
    )


def _seconds(at: time) -> float:
    return at.hour * 3600 + at.minute * 60 + at.second + at.microsecond / 1e6
