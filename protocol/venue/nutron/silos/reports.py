"""The rows that are filed by day: those of data sets 86, 87, 90, 91 and 126."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from itertools import count

from protocol.nutron.body import Body
from protocol.nutron.datasets import silos, spot
from protocol.venue.nutron.deal import Action
from protocol.venue.nutron.firm.directory import Circulate

DATED = (
    silos.AllocationNotice,
    silos.DeliveryNotice,
    silos.ExchangeForPhysical,
    silos.DeliveryAllocation,
    spot.PostDeliveryDeal,
)
_FIRST_NOTICE = 4001


class Reports:
    def __init__(self, circulate: Circulate) -> None:
        self._circulate = circulate
        self._rows: defaultdict[tuple[type[Body], date], dict[int, Body]] = defaultdict(dict)
        self._filed = count(1)
        self._notices = count(_FIRST_NOTICE)

    def next_notice(self) -> int:
        return next(self._notices)

    def file(self, day: date, row: Body, sequence: int = 0) -> None:
        """A row without a sequence number of its own is given one, for the sub-header of its 123."""
        sequence = sequence or next(self._filed)
        self._rows[type(row), day][sequence] = row
        self._circulate(Action.INSERT, sequence, row)

    def on(self, day: date, layout: type[Body]) -> Mapping[int, Body]:
        return self._rows.get((layout, day), {})
