"""A few seeds of derivatives agree with the exchange, and a workstation that breaks a rule does not."""

import pytest
from msgspec.structs import replace

from protocol.desk.fills import Fills
from protocol.desk.rfq.chase import RfqChase
from protocol.desk.rfq.negotiation import Rfq
from protocol.native import enhanced_translate
from tests.simulator.derivatives.day import DerivativesDay

SEEDS = 12
_PROOFS = ("fills of quotes", "fills of strategies", "fills of RFQs", "instruments created", "deaths", "books checked")


def test_after_any_faults_the_workstation_agrees_with_the_exchange():
    results = [DerivativesDay.try_seed(seed) for seed in range(SEEDS)]

    assert [failure for failure, _ in results if failure] == []
    for what in _PROOFS:
        assert sum(tally[what] for _, tally in results) > 0, f"these seeds had no {what}, so they prove little"


def forget_a_strategys_legs(patch):
    patch.setattr(Fills, "add_leg", lambda *_: None)


def send_a_total_as_what_is_left(patch):
    def with_totals(request, sender, quote=enhanced_translate._quote):
        return replace(quote(request, sender), bid_quantity=request.bid.terms.quantity)

    patch.setattr(enhanced_translate, "_quote", with_totals)


def leave_rfqs_out_of_a_kill(patch):
    patch.setattr(RfqChase, "pulls", lambda *_: ())
    patch.setattr(RfqChase, "sweeps", lambda *_: ())


def never_let_a_quote_expire(patch):
    patch.setattr(Rfq, "end_of", lambda *_: None)
    patch.setattr(Rfq, "end_quotes", lambda *_: [])


@pytest.mark.parametrize(
    ("break_a_rule", "first", "symptom"),
    [
        (forget_a_strategys_legs, 0, "fills that the other lacks"),
        (send_a_total_as_what_is_left, 5, "the dealer meant"),
        (leave_rfqs_out_of_a_kill, 6, "with cancel pending"),
        (never_let_a_quote_expire, 49, "accepts a quote that has expired"),
    ],
)
def test_a_broken_rule_is_caught_and_its_seed_named(monkeypatch, break_a_rule, first, symptom):
    """`first` is a seed that is known to catch it, which saves the search."""
    break_a_rule(monkeypatch)
    monkeypatch.setattr(DerivativesDay, "calms_within", 20)

    failures = ((seed, DerivativesDay.try_seed(seed)[0] or "") for seed in range(first, first + 120))
    seed, failure = next(((seed, failure) for seed, failure in failures if symptom in failure), (None, ""))

    assert failure.startswith(f"Seed {seed},")
