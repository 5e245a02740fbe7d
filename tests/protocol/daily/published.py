"""The practice exchange's files, with whatever a test needs to differ."""

from msgspec.structs import replace

from protocol.daily.day_set import Table
from protocol.venue.daily import day_set
from protocol.venue.listings import SHARES
from tests.world import MORNING


class Published:
    def __init__(self, derivatives=()):
        self.set = day_set(SHARES[:4], derivatives, MORNING.date())

    def change(self, layout, which=lambda row: True, **values):
        self.set.tables[layout] = Table([replace(row, **values) if which(row) else row for row in self.set[layout]])
        return self

    def put(self, layout, *rows):
        self.set.tables[layout] = Table(rows)
        return self

    def add(self, *rows):
        return self.put(type(rows[0]), *self.set[type(rows[0])], *rows)
