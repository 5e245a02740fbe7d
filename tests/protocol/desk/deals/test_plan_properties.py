"""No sequence of actions and faults on the real station creates or loses a contract."""

from random import Random

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from tests.simulator.allocation import checks, dealer, mishaps
from tests.simulator.allocation.day import AllocationDay
from tests.simulator.grain.day import plain_payloads
from tests.simulator.network import Weather

choices = st.integers(0, 2**16).map(Random)
habits = st.sampled_from(list(dealer.HABITS))


class Afternoon(RuleBasedStateMachine):
    """The network is kind, so that every fault is one that Hypothesis chose and can take out again."""

    day = None

    @initialize(manners=st.integers(0, 99))
    def open(self, manners):
        self.day = day = AllocationDay(manners)
        day.wires.weather = Weather()
        day.ready()

    @rule(habit=habits, random=choices, is_answered=st.booleans())
    def act(self, habit, random, is_answered):
        self.day.live_through(0, lambda: dealer.act(self.day, random, habit))
        if is_answered:
            self.day.live_through(0.1)

    @rule(habit=habits, name=st.sampled_from(list(mishaps.MISHAPS)), random=choices)
    def act_into_a_mishap(self, habit, name, random):
        mishaps.strike(self.day, random, name)
        self.act(habit, random, is_answered=True)

    @rule(habit=habits, commits=st.integers(0, 12), random=choices)
    def act_and_die(self, habit, commits, random):
        self.day.fuse.steps_left = commits
        self.act(habit, random, is_answered=True)
        self.wait(1)

    @rule()
    def cut(self):
        self.day.faults.cut()
        self.wait(2)

    @rule(seconds=st.sampled_from([1, 6]))
    def wait(self, seconds):
        for _ in range(2 * seconds):
            self.day.live_through(0.5)

    @invariant()
    def no_contract_is_created_or_lost(self):
        assert list(checks.contracts_astray(self.day, checks.true_holdings(self.day))) == []

    def teardown(self):
        if self.day:
            self.day.settle()


def test_no_sequence_of_actions_and_faults_creates_or_loses_a_contract():
    with plain_payloads():
        run_state_machine_as_test(Afternoon, settings=settings(max_examples=12, stateful_step_count=20))
