"""Decides when the terminal's bell rings: once for a burst."""

from collections.abc import Collection, Mapping

from protocol.desk.notices import Occasion

_PAUSE = 1.0
"""This long with nothing of one kind ends its burst."""
_LONGEST_BURST = 10.0


class Bell:
    def __init__(self, occasions: Mapping[Occasion, int], rings_for: Collection[Occasion]) -> None:
        """`occasions` is the desk's running count, which leaves out a replay."""
        self._occasions = occasions
        self._heard = dict.fromkeys(rings_for, 0)
        self._bursts = dict.fromkeys(rings_for, (float("-inf"), float("-inf")))
        """When each began, and when it last went on."""

    def is_due(self, now: float) -> bool:
        """Each kind has its own burst, so that a run of fills cannot drown a lost link."""
        due = False
        for occasion, heard in self._heard.items():
            if (count := self._occasions[occasion]) != heard:
                began, went_on = self._bursts[occasion]
                if now - went_on >= _PAUSE or now - began >= _LONGEST_BURST:
                    began, due = now, True
                self._heard[occasion], self._bursts[occasion] = count, (began, now)
        return due
