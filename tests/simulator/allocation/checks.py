"""What must be true of the plans at every moment, and of the deals once the faults have stopped."""

from collections import Counter, defaultdict

from protocol.desk.deals import rows
from protocol.desk.deals.plans import Status
from protocol.model import tasks as t
from protocol.model.price import SCALE
from protocol.nutron import framing
from protocol.nutron.translate import user_number
from protocol.venue.nutron.deal import SPENT
from protocol.venue.nutron.parameters import MEMBER
from protocol.venue.nutron.post_trade.handlers import HANDLERS
from tests.simulator.checks import differ
from tests.simulator.grain.checks import ours_alone
from tests.simulator.network import nutron_frames

_POST_TRADE = {layout.kind for layout in HANDLERS}
_SPREADS = {"ZHRKR WMAZ": {"FHR23 WMAZ": 1, "FKR21 WMAZ": -1}}
_LODGES_A_LEG = (t.Report, t.GiveUp, t.Edit, t.Accept)
_CENT = SCALE // 100


class Witness:
    """Holds each post-trade message, as it leaves, against what the journal has saved."""

    def __init__(self, journal):
        self.complaints = []
        self._journal = journal
        self._sent = set()

    def overhear(self, data):
        for header, _ in map(framing.split, nutron_frames(data)):
            if header.message_type not in _POST_TRADE:
                continue
            if header.user_number not in map(user_number, self._journal.saved_requests):
                self.complaints.append(f"message {header.message_type} was sent before it was in the journal")
            if header.user_number in self._sent:
                self.complaints.append(f"message {header.message_type} was sent twice")
            self._sent.add(header.user_number)


def _sequence(row):
    return int(row.id.rpartition(":")[2].rpartition(" ")[2])


def _contract(row):
    return row.cfd.name if row.cfd else row.instrument.partition(":")[2]


def _true_deals(world):
    return ours_alone((*world.truth.deals(), *world.truth.cfd_deals()))


def _true_legs(world):
    return ours_alone((*world.truth.legs(), *world.truth.cfd_legs()))


def _carried_out(world):
    """The references under which the exchange has carried out each step."""
    references = defaultdict(list)
    for reference, (_, _, step) in world.desk.plans.tries.items():
        references[step] += [reference] * len(world.receipts.get(user_number(reference), ()))
    return references


def _stands(world, run, step, reference):
    """A leg that has come to nothing leaves no trace, and nor does an edit once another has replaced it."""
    if not isinstance(step.task, _LODGES_A_LEG):
        return True
    if isinstance(step.task, t.Accept):
        leg = _sequence(run.planned[0])
        return leg in world.truth.matched_legs() or any(each.sequence == leg for each in _true_legs(world))
    return any(each.reference == reference for each in (*world.truth.off_screen_bookings(), *_true_legs(world)))


def _is_so_anyway(world, run, step):
    """These three carry no reference, so all that can be known is whether things stand as they would leave them."""
    if isinstance(step.task, t.Cumulate):
        return frozenset(map(_sequence, step.before)) in world.done_elsewhere
    if not isinstance(step.task, t.Accept | t.Decline):
        return False
    leg, matched = _sequence(run.planned[0]), world.truth.matched_legs()
    if isinstance(step.task, t.Accept):
        return leg in world.done_elsewhere
    return leg not in matched and all(each.sequence != leg for each in _true_legs(world))


def untruths(world):
    """A step may be in doubt for a while, but what it is said to be is never wrong."""
    carried_out = _carried_out(world)
    for plan in world.desk.plans.all.values():
        for run, step in plan.steps:
            references = carried_out.get(step, ())
            if len(references) == (step.status is Status.DONE) or world.cannot_be_known(step, references):
                continue
            what = f"plan {plan.number}, {step.task} on {run.subject}, is {step.status} ({step.reason})"
            standing = [each for each in references if _stands(world, run, step, each)]
            if len(standing) > 1 and not isinstance(step.task, t.Accept):
                yield f"{what}, and was booked twice"
            elif standing and step.status not in (Status.SENT, Status.IN_DOUBT, Status.DONE):
                yield f"{what}, and yet it stands"
            elif not references and not _is_so_anyway(world, run, step):
                yield f"{what}, and was never booked"


def differences(world):
    for plan in world.desk.plans.open.values():
        yield f"plan {plan.number} is still {plan.state}: {plan.halted}"
    yield from contracts_astray(world, ((_contract(d.row), d.row.signed) for d in world.desk.register.deals.values()))
    yield from _deals(world)
    yield from _legs(world)
    yield from _allocations(world)
    yield from (f"{each} arrived {n} times" for each, n in world.truth.post_trade_references().items() if n > 1)


def true_holdings(world):
    return ((deal.contract, deal.side.sign * deal.quantity) for deal in _true_deals(world))


def contracts_astray(world, holdings):
    """Over all accounts, only fills, stock and trades off the screen change what the firm holds."""
    held, due = Counter(), world.stocked.copy()
    for contract, quantity in holdings:
        held[contract] += quantity
    for each in ours_alone((*world.truth.fills(), *world.truth.off_screen_bookings())):
        for contract, sign in _SPREADS.get(each.contract, {each.contract: 1}).items():
            due[contract] += sign * each.side.sign * each.quantity
    for contract in sorted(held.keys() | due.keys()):
        if held[contract] != due[contract]:
            yield f"contracts were created or lost: {contract} comes to {held[contract]}, not {due[contract]}"


def _lacking(what, ours, theirs):
    yield from differ(f"{what} that the other lacks", sorted(ours - theirs), sorted(theirs - ours))


def _terms(row):
    return _sequence(row), _contract(row), row.side, row.quantity, row.price, row.account, row.origin, row.reference


def _true_terms(row):
    return row.sequence, row.contract, row.side, row.quantity, row.price, row.principal, row.origin, row.reference


def _deals(world):
    register, deals = world.desk.register, _true_deals(world)
    ours = {(*_terms(d.row), d.row.sub_account, d.stands) for d in register.deals.values() if d.row.quantity}
    theirs = {(*_true_terms(d), d.sub_account, d.origin not in SPENT and not d.cancelled) for d in deals}
    yield from _lacking("deals", ours, theirs)
    in_the_house = (d for d in deals if (d.principal, d.sub_account, d.cancelled) == (MEMBER, "", False))
    unallocated = {deal.sequence for deal in in_the_house if deal.origin not in (*SPENT, *"MEB")}
    yield from _lacking("unallocated deals", {_sequence(d.row) for d in register.unallocated.values()}, unallocated)


def _legs(world):
    register, matched = world.desk.register, world.truth.matched_legs()
    ours = {(*_terms(leg.row), leg.row.confirmed) for leg in register.waiting.values()}
    yield from _lacking("legs", ours, {(*_true_terms(leg), leg.accepted) for leg in _true_legs(world)})
    for leg in (each for each in register.legs.values() if each.gone):
        has_matched = None if leg.booked_as is None else bool(leg.booked_as)
        yield from differ(f"whether leg {leg.number} matched", has_matched, _sequence(leg.row) in matched)


def is_finished_allocation(plan):
    return plan.title.startswith("Allocate") and plan.state == Status.DONE


def _allocations(world):
    booked = {}
    for reference, (plan, _, step) in world.desk.plans.tries.items():
        deals = (deal for deals in world.receipts.get(user_number(reference), ()) for deal in deals)
        for deal in deals if isinstance(step.task, t.Split) else ():
            if deal.reference == reference and deal.origin in "MS":
                booked[reference] = plan, deal
    done = (row for row in rows.allocations(world.desk) if row["status"] == "done")
    ours = {(row["reference"], row["quantity"], round(float(row["price"]) * SCALE)) for row in done}
    yield from _lacking("allocations", ours, {(key, deal.quantity, deal.price) for key, (_, deal) in booked.items()})
    for plan in filter(is_finished_allocation, world.desk.plans.all.values()):
        yield from _as_reviewed(plan, world.reviewed[plan.number], [d for each, d in booked.values() if each is plan])


def _as_reviewed(plan, parcels, deals):
    shown, got, overpaid = Counter(), Counter(), Counter()
    for parcel in parcels:
        row = parcel.deals[0].row
        for share, contracts, average, _ in parcel.portions:
            if contracts and (share.account, share.sub_account) != (row.account, row.sub_account):
                shown[key := (_contract(row), row.side, share.account, share.sub_account)] += contracts
                overpaid[key] -= contracts * average
    for deal in deals:
        got[key := (deal.contract, deal.side, deal.principal, deal.sub_account)] += deal.quantity
        overpaid[key] += deal.quantity * deal.price
    yield from differ(f"what the review of plan {plan.number} showed", dict(shown), dict(got))
    for key in (key for key in got if abs(overpaid[key]) > got[key] * _CENT // 2):
        yield f"the review of plan {plan.number} showed another average for {key}"
