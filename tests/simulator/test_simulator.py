"""Some dozens of seeds agree with the exchange, and a workstation that breaks a rule does not."""

import pytest

from protocol.desk.fills import Fills
from protocol.mitch.feed import Feed
from protocol.model.book import Book
from protocol.model.ledger import Ledger
from protocol.native import gateway
from tests.simulator.day import Day
from tests.simulator.network import MortalJournal
from workstation.recorder import Recorder

SEEDS = 75
_IN_A_TEST = 25


@pytest.mark.parametrize("first", range(0, SEEDS, _IN_A_TEST))
def test_after_any_faults_the_workstation_agrees_with_the_exchange(first):
    results = [Day.try_seed(seed) for seed in range(first, first + _IN_A_TEST)]

    assert [failure for failure, _ in results if failure] == []
    for what in ("orders", "fills", "deaths", "replays", "books checked"):
        assert sum(tally[what] for _, tally in results) > 0, f"these seeds had no {what}, so they prove little"


def test_a_seed_tells_the_same_story_every_time():
    one, other = Day(7), Day(7)
    one.play()
    other.play()

    assert one.story == other.story
    assert one.truth.fills() == other.truth.fills()


def count_a_repeated_fill_twice(patch):
    patch.setattr(Ledger, "has_heard", lambda self, report: False)
    patch.setattr(Fills, "has", lambda self, report: report.happening != "traded")


def send_before_the_journal_has_it(patch):
    def record_only(self, request, frame, send):
        self.record(request, frame)
        self._journal.lagging = True
        send()
        return True

    def commit_late(self, commit=MortalJournal.commit):
        lagging, self.lagging = getattr(self, "lagging", False), False
        return lagging or commit(self)

    patch.setattr(Recorder, "record_if_saved", record_only)
    patch.setattr(MortalJournal, "commit", commit_late)


def send_again_what_is_in_doubt(patch):
    def resend(self, request, frame, now, send=gateway.Gateway.send):
        for doubted in self.desk.blotter.doubted.values():
            send(self, doubted, self.encode(doubted), now)
        send(self, request, frame, now)

    def start(self, start=Day.start):
        start(self)
        self.gateway.desk = self.desk

    patch.setattr(gateway.Gateway, "send", resend)
    patch.setattr(Day, "start", start)


def merge_a_snapshot_with_the_old_book(patch):
    patch.setattr(Book, "clear_orders", lambda self: None)


def call_a_book_right_across_a_gap(patch):
    def step(self, now, step=Feed.step):
        if self.stream.next and self.picture.books.lag.gap:
            self.stream.skip_gap()
            self.picture.books.whole = True
            for book in self.picture.books.values():
                book.trusted = True
        step(self, now)

    patch.setattr(Feed, "step", step)


def ignore_the_throttle(patch):
    patch.setattr(gateway, "REQUESTS_A_SECOND", 1000)


@pytest.mark.parametrize(
    ("break_a_rule", "symptom", "first"),
    [
        (count_a_repeated_fill_twice, "fills that the other lacks", 2),
        (send_before_the_journal_has_it, "adopted: the workstation has True", 104),
        (send_again_what_is_in_doubt, "repeated client order ids", 7),
        (merge_a_snapshot_with_the_old_book, "does not say STALE", 0),
        (call_a_book_right_across_a_gap, "does not say STALE", 0),
        (ignore_the_throttle, "throttle breaches", 20),
    ],
)
def test_a_broken_rule_is_caught_and_its_seed_named(monkeypatch, break_a_rule, symptom, first):
    """The search starts at a seed that is known to show it."""
    break_a_rule(monkeypatch)

    failures = ((seed, Day.try_seed(seed)[0] or "") for seed in range(first, first + 300))
    seed, failure = next(((seed, failure) for seed, failure in failures if symptom in failure), (None, ""))

    assert failure.startswith(f"Seed {seed},")
