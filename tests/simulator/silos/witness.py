"""Holds each sale and each new certificate, as it leaves, against what the workstation had the means to know.

It reads the exchange's record and the desk's rows, and none of the desk's own rules about claims.
"""

from protocol.desk.deals.plans import Status
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.terms import Side
from protocol.nutron import framing
from protocol.nutron.translate import user_number
from tests.simulator.allocation.checks import Witness, _sequence
from tests.simulator.grain.checks import _reference
from tests.simulator.network import nutron_frames
from tests.simulator.silos.checks import is_in_step


class SiloWitness(Witness):
    def __init__(self, world):
        super().__init__(world.journal)
        self.sales = 0
        self.in_step_at = {}
        """For each step on a certificate, a time when the desk's row was the exchange's. Zero if it was behind."""
        self._world = world

    def overhear(self, data):
        super().overhear(data)
        latest = list(self._world.desk.blotter.unanswered.values())
        for header, _ in map(framing.split, nutron_frames(data)):
            for request in (each for each in latest if user_number(each.client_id) == header.user_number):
                self.complaints += self._faults_in(request)

    def _faults_in(self, request):
        desk = self._world.desk
        match request:
            case e.NewOrder(terms=terms) if terms.certificate:
                yield from self._sale(terms.certificate, terms.quantity, desk.blotter.orders[request.order])
            case e.AmendOrder() if request.leaves > request.left:
                order = desk.blotter.orders[request.order]
                for true in self._world.truth.orders():
                    if true.certificate and true.reference == _reference(order):
                        yield from self._sale(true.certificate, request.leaves, order)
            case e.StepSent(task=t.Report(terms=terms)) if terms.certificate:
                yield from self._sale(terms.certificate, terms.quantity, desk.plans.tries[request.client_id][2])
            case e.StepSent(task=t.Accept() | t.Edit()):
                row = desk.register.legs[request.subject].row
                if row.side is Side.SELL and row.origin == "P" and self._is_tendered(row.certificate):
                    yield f"leg {request.subject} was agreed to while certificate {row.certificate} was tendered"
            case e.StepSent(task=t.Certify() as task):
                yield from self._certify(task, desk.plans.tries[request.client_id][2])

    def _certify(self, task, step):
        world, number = self._world, task.particulars.number
        self.in_step_at.setdefault(step, world.clock.elapsed * is_in_step(world, number))
        is_there = any(each.number == number for each in world.truth.certificates())
        if task.action is t.Action.ADD and is_there and number not in world.changed_elsewhere:
            yield f"certificate {number} was added twice"
        if self._is_tendered(number):
            yield f"certificate {number} was changed while it was tendered"

    def _is_tendered(self, number):
        return any(number in numbers for numbers in self._world.tendered.values())

    def _sale(self, number, quantity, own):
        self.sales += 1
        if self._is_tendered(number):
            yield f"certificate {number} was offered while it was tendered"
        for claim in self._known_claims(number, own):
            yield f"certificate {number} was offered twice: it is in {claim}"
        if quantity > (left := self._known_to_be_left(number)):
            yield f"certificate {number} was oversold: {quantity} offered, with {left} known to be left"

    def _known_claims(self, number, own):
        desk, truth = self._world.desk, self._world.truth
        resting = {true.reference for true in truth.orders() if true.certificate == number and true.leaves}
        for order in desk.blotter.orders.values():
            is_on_its_way = order.live and order.terms.certificate == number
            if order is not own and (is_on_its_way or _reference(order) in resting):
                yield f"order {order.number}"
        known = {_sequence(leg.row) for leg in desk.register.legs.values()}
        for leg in truth.legs():
            is_known = leg.sequence in known or leg.reference in desk.plans.tries
            if (leg.certificate, leg.side, leg.origin) == (number, Side.SELL, "P") and is_known:
                yield f"leg {leg.sequence}"
        for plan, _, step in desk.plans.tries.values():
            is_sale = isinstance(step.task, t.Report) and step.task.terms.certificate == number
            if is_sale and step is not own and step.status in (Status.SENT, Status.IN_DOUBT):
                yield f"plan {plan.number}"

    def _known_to_be_left(self, number):
        """What it has held today, less each sale that stands and that the desk has heard of."""
        world, truth = self._world, self._world.truth
        (ours,) = world.desk.store.numbered(number)
        splits = [each for each in truth.splits() if each.original_receipt_number == number]
        held = ours.particulars.quantity + sum(each.new_quantity for each in splits)
        fills = {(fill.execution_id, _reference(fill.order)) for fill in world.desk.blotter.fills if fill.standing}
        deals = {_sequence(deal.row) for deal in world.desk.register.deals.values()}
        heard = [each for each in truth.fills() if (str(each.sequence), each.reference) in fills]
        heard += [each for each in truth.off_screen_bookings() if each.sequence in deals and each.origin == "P"]
        sold = sum(each.quantity for each in heard if (each.certificate, each.side) == (number, Side.SELL))
        return min(ours.remaining, held - sold)
