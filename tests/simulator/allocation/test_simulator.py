"""Every contract is accounted for after any faults, and a workstation that breaks a rule is caught."""

from collections import Counter

import pytest
from msgspec.structs import replace

from protocol.desk.deals import allocation, evidence, rows
from protocol.desk.deals.register import Register
from protocol.desk.deals.runner import Runner
from protocol.model import events as e
from protocol.model import origins
from protocol.model import tasks as t
from protocol.nutron.gateway import Gateway
from protocol.venue.nutron.ledger import Ledger
from protocol.venue.nutron.post_trade.mishaps import Mishaps
from tests.simulator.allocation.checks import Witness
from tests.simulator.allocation.day import AllocationDay
from workstation.recorder import Recorder

SEEDS = range(3, 15)
_TASKS = (t.Split, t.Cumulate, t.GiveUp, t.Correct, t.Void, t.Accept, t.Decline, t.Edit, t.Report, t.Exercise)


def test_after_any_faults_every_step_and_every_contract_is_as_the_exchange_has_it():
    results = [AllocationDay.try_seed(seed) for seed in SEEDS]

    assert [failure for failure, _ in results if failure] == []
    total = sum((Counter(tally) for _, tally in results), Counter())
    for what in ("finished allocations", "failed tries", "deaths", *(f"{task.__name__} steps" for task in _TASKS)):
        assert total[what] > 0, f"these seeds had no {what}, so they prove little"


def send_each_step_twice_unwatched(patch):
    send_each_step_twice(patch)
    patch.setattr(Witness, "overhear", lambda *_: None)


def use_one_reference_throughout(patch):
    def arrive(self, reference, arrive=Mishaps.arrive):
        return arrive(self, reference and "SAME")

    patch.setattr(Mishaps, "arrive", arrive)


def send_each_step_twice(patch):
    def send(self, request, frame, now, send=Gateway.send):
        send(self, request, frame * (1 + isinstance(request, e.StepSent)), now)

    patch.setattr(Gateway, "send", send)


def send_and_then_save(patch):
    def record_if_saved(self, *events, frame=b"", send=bool):
        for event in events:
            self.record(event, frame)
        send()
        return True

    patch.setattr(Recorder, "record_if_saved", record_if_saved)
    patch.setattr(Recorder, "commit", lambda self: None)


def take_silence_for_success(patch):
    patch.setattr(evidence, "only_in_history", lambda *_: True)


def take_silence_for_failure(patch):
    patch.setattr(Runner, "_is_absent", lambda *_: True)


def lose_a_contract_in_each_share(patch):
    def insert(self, deal, *sources, insert=Ledger.insert, **how):
        deal.quantity -= deal.origin == origins.ALLOCATED and deal.quantity > 1
        return insert(self, deal, *sources, **how)

    patch.setattr(Ledger, "insert", insert)


def overlook_a_cancellation(patch):
    def apply(self, event, apply=Register.apply):
        if not isinstance(event, e.Voided):
            apply(self, event)

    patch.setattr(Register, "apply", apply)


def take_a_client_for_the_house(patch):
    patch.setattr(Register, "house", lambda *_: "ABC101")


def keep_a_leg_that_has_gone(patch):
    def lodge(self, row, lodge=Register._lodge):
        if row.quantity:
            lodge(self, row)

    patch.setattr(Register, "_lodge", lodge)


def find_no_deal_for_a_leg(patch):
    patch.setattr(
        evidence,
        "match_for",
        lambda desk, leg, match=evidence.match_for: None if leg.row.confirmed else match(desk, leg),
    )


def give_a_share_to_another_client(patch):
    def split(*arguments, split=allocation._split):
        return (replace(each, account="ABC112") for each in split(*arguments))

    patch.setattr(allocation, "_split", split)


def show_a_wrong_average(patch):
    def fair(*arguments, fair=allocation._fair):
        chains, costs = fair(*arguments)
        return chains, [cost * 101 // 100 for cost in costs]

    patch.setattr(allocation, "_fair", fair)


def export_a_wrong_price(patch):
    patch.setattr(rows, "decimal", lambda price: "1")


def stay_in_doubt_for_ever(patch):
    patch.setattr(Runner, "_is_absent", lambda *_: False)


def leave_what_is_done_out_of_the_journal(patch):
    def record(self, event, frame=b"", record=Recorder.record):
        if isinstance(event, e.StepDone):
            self._desk.apply(event, self._clock.now())
        else:
            record(self, event, frame)

    patch.setattr(Recorder, "record", record)


@pytest.mark.parametrize(
    ("break_a_rule", "symptom", "first"),
    [
        (send_each_step_twice, "was sent twice", 3),
        (send_each_step_twice_unwatched, "was booked twice", 3),
        (use_one_reference_throughout, "SAME arrived", 3),
        (send_and_then_save, "before it was in the journal", 3),
        (take_silence_for_success, "was never booked", 3),
        (take_silence_for_failure, "and yet it stands", 3),
        (lose_a_contract_in_each_share, "created or lost", 5),
        (overlook_a_cancellation, "  deals that the other lacks", 8),
        (take_a_client_for_the_house, "unallocated deals", 1),
        (keep_a_leg_that_has_gone, "legs that the other lacks", 7),
        (find_no_deal_for_a_leg, "whether leg", 9),
        (give_a_share_to_another_client, "what the review", 3),
        (show_a_wrong_average, "another average", 3),
        (export_a_wrong_price, "allocations that the other lacks", 3),
        (stay_in_doubt_for_ever, "is still in doubt", 3),
        (leave_what_is_done_out_of_the_journal, "that the journal gives", 3),
    ],
)
def test_a_broken_rule_is_caught_and_its_seed_named(monkeypatch, break_a_rule, symptom, first):
    """`first` is a seed that is known to show it, so that the search is short."""
    break_a_rule(monkeypatch)
    monkeypatch.setattr(AllocationDay, "lasts", 12)
    monkeypatch.setattr(AllocationDay, "calms_within", 12)

    failures = ((seed, AllocationDay.try_seed(seed)[0] or "") for seed in range(first, first + 50))
    seed, failure = next(((seed, failure) for seed, failure in failures if symptom in failure), (None, ""))

    assert failure.startswith(f"Seed {seed},")
