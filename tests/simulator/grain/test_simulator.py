"""The commodity market agrees with the exchange after any faults, and a workstation that breaks a rule does not."""

import pytest

from protocol.nutron.depth import Depth
from protocol.nutron.mirror import Mirror
from protocol.nutron.tables import Tables
from tests.simulator.grain.day import GrainDay

SEEDS = 50
_IN_A_TEST = 25


@pytest.mark.parametrize("first", range(0, SEEDS, _IN_A_TEST))
def test_after_any_faults_the_workstation_agrees_with_the_exchange(first):
    results = [GrainDay.try_seed(seed) for seed in range(first, first + _IN_A_TEST)]

    assert [failure for failure, _ in results if failure] == []
    for what in ("orders", "fills", "deaths", "replays", "shard failures", "books checked"):
        assert sum(tally[what] for _, tally in results) > 0, f"these seeds had no {what}, so they prove little"


def test_a_replay_that_a_fresh_subscription_has_overtaken_shows_no_book():
    assert GrainDay.try_seed(5937)[0] is None


def take_a_subscription_for_an_update(patch):
    patch.setattr(Depth, "_is_update", lambda *_: True)


def forget_the_updates_that_cross_a_download(patch):
    def end_round(self, *arguments, end_round=Tables.end_round):
        self.abandon_round()
        return end_round(self, *arguments)

    patch.setattr(Tables, "end_round", end_round)


def keep_what_a_download_no_longer_holds(patch):
    def census(self, unseen, census=Mirror.census):
        return census(self, unseen)._replace(gateway="")

    patch.setattr(Mirror, "census", census)


@pytest.mark.parametrize(
    ("break_a_rule", "symptom", "first"),
    [
        (take_a_subscription_for_an_update, "does not say STALE", 56),
        (forget_the_updates_that_cross_a_download, "the workstation has", 56),
        (keep_what_a_download_no_longer_holds, "order", 3),
    ],
)
def test_a_broken_rule_is_caught_and_its_seed_named(monkeypatch, break_a_rule, symptom, first):
    """The search starts at a seed that is known to show it."""
    break_a_rule(monkeypatch)

    failures = ((seed, GrainDay.try_seed(seed)[0] or "") for seed in range(first, first + 300))
    seed, failure = next(((seed, failure) for seed, failure in failures if symptom in failure), (None, ""))

    assert failure.startswith(f"Seed {seed},")
