"""Checks every row of a basket, each as if the earlier ones were working, and then the total."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime

from msgspec import Struct

from protocol.desk import rules
from protocol.desk.baskets import written
from protocol.desk.baskets.forecast import Forecast, has_gone
from protocol.desk.baskets.written import Written
from protocol.desk.desk import Desk
from protocol.desk.limits import Limit
from protocol.desk.orders import Order
from protocol.desk.rules import Caution, Concern, Proposal
from protocol.desk.wishes import InputError
from protocol.model.price import Amount, rand
from protocol.model.terms import Side, Terms

_RULES = tuple(rule for rule in rules.RULES if rule is not rules.order_rate)
"""The release waits for the limit of orders a minute."""


class Row(Struct, eq=False):
    written: Written
    terms: Terms | None = None
    """Once read they stay, so that what was shown is what is sent."""
    insists: bool = False
    value: Amount | None = None
    refusal: str = ""
    cautions: tuple[Caution, ...] = ()
    order: Order | None = None
    went_before: bool = False
    """Its order is from an earlier loading."""

    @property
    def number(self) -> int:
        return self.written.number


class Check:
    def __init__(self, desk: Desk, now: Callable[[], datetime], obstacle: Callable[[Terms], str | None]) -> None:
        """`obstacle` is whatever, beyond the desk's own rules, would stop an order."""
        self.done = 0
        self.to_send: list[Row] = []
        self.refused: list[Row] = []
        self.warned: list[Row] = []
        self.went_before = 0
        self.values = Counter[Side]()
        self.refusal = ""
        """Of the total."""
        self._desk = desk
        self._now = now
        self._obstacle = obstacle
        self._forecast = Forecast(desk)
        self._used = Counter[Limit]()
        self._certificates: dict[int, int] = {}

    def run(self, rows: Sequence[Row], name: str) -> Iterator[None]:
        for row in rows:
            if row.order and not has_gone(self._desk, row.order):
                row.order, row.went_before = None, False
        yield from self._forecast.survey({row.order.number for row in rows if row.order})
        for row in rows:
            row.refusal, row.cautions = "", ()
            try:
                self._check(row, name)
            except InputError as error:
                row.refusal = str(error)
                self.refused.append(row)
            self.went_before += row.went_before
            self.done += 1
            yield
        for limit, used in self._used.items():
            if used > limit.value:
                self.refusal = (
                    f"Buys and sells of {rand(used)} are above the basket limit of {rand(limit.value)} "
                    f"({limit.setting}). Divide the basket."
                )

    def _check(self, row: Row, name: str) -> None:
        desk, forecast = self._desk, self._forecast
        if row.terms is None:
            row.terms, row.insists = written.read(row.written, name, desk)
        terms = row.terms
        if row.order is None:
            row.order = forecast.claim(terms)
            row.went_before = row.order is not None
        proposal = Proposal(desk, terms, desk.market[terms.instrument], self._now(), earlier=forecast)
        row.value = proposal.stated_value
        if row.order:
            return
        if refusal := self._objection(proposal):
            raise InputError(refusal)
        row.cautions = tuple(self._cautions(proposal))
        self.warned += [row] * bool(row.cautions)
        self.to_send.append(row)
        self.values[terms.side] += row.value or 0
        for limit in desk.limits.every("max_basket_value", proposal.instrument):
            self._used[limit] += proposal.value or 0
        if terms.certificate:
            self._certificates[terms.certificate] = row.number
        forecast.add(row.number, terms, proposal.now)

    def _objection(self, proposal: Proposal) -> str | None:
        if self._desk.killed:
            return rules.KILLED
        if other := self._certificates.get(proposal.terms.certificate):
            return f"Row {other} offers certificate {proposal.terms.certificate} too. Keep one."
        return next(filter(None, (rule(proposal) for rule in _RULES)), None) or self._obstacle(proposal.terms)

    def _cautions(self, proposal: Proposal) -> Iterator[Caution]:
        if self.to_send and self.to_send[-1].terms == proposal.terms:
            yield Caution(Concern.REPEAT, f"This repeats row {self.to_send[-1].number}.")
        elif order := self._forecast.alike(proposal.terms):
            yield Caution(Concern.REPEAT, f"This repeats order {order.number}, sent with ref {order.terms.reference}.")
        yield from rules.cautions(proposal)
