"""What must be true of a tender at every moment, and of the certificates once the faults have stopped."""

import csv
from collections import Counter

from protocol.desk.silos import claims
from protocol.model import tasks as t
from protocol.model.certificates import Status
from protocol.nutron.inputs import silos
from tests.simulator.allocation import checks as after_a_trade
from tests.simulator.checks import differ
from tests.simulator.grain.checks import _reference

_LETTERS = dict(zip(Status, "NVRDE ", strict=True))
_SHARED = ("account", "product", "owner", "silo", "grade", "origin", "quantity", "issued", "paid")
_MESSAGES = {
    t.Action.ADD: silos.AddCertificate.kind,
    t.Action.VERIFY: silos.AddCertificate.kind,
    t.Action.EDIT: silos.EditCertificate.kind,
    t.Action.DELETE: silos.DeleteCertificate.kind,
}


def _ours(each):
    given = each.particulars
    return given.number, _LETTERS[each.status], each.remaining, each.on_notice, *(getattr(given, n) for n in _SHARED)


def _theirs(each):
    return each.number, each.status.value, each.remaining, bool(each.notice), *(getattr(each, n) for n in _SHARED)


def is_in_step(world, number):
    theirs = [_theirs(each) for each in world.truth.certificates() if each.number == number]
    return list(map(_ours, world.desk.store.numbered(number))) == theirs


def _on_a_notice(world):
    return {each.number for each in world.truth.certificates() if each.notice}


def freed_too_soon(world):
    for tender, numbers in world.tendered.items():
        free = [number for number in numbers if number not in world.desk.store.reserved]
        if free and not set(free) <= _on_a_notice(world):
            yield f"tender {tender} no longer reserves {free}, and the exchange shows no notice"


def differences(world):
    if not world.grain.firm.granary.is_known:
        yield "the certificates are not known"
    for plan in world.desk.plans.open.values():
        yield f"plan {plan.number} is still {plan.state}: {plan.halted}"
    yield from _certificates(world)
    yield from _tenders(world)
    yield from _messages(world)
    yield from after_a_trade._deals(world)
    yield from after_a_trade._legs(world)
    yield from _certificates_named(world)


def _certificates(world):
    desk, true = world.desk, world.truth.certificates()
    ours = {_ours(each) for each in desk.store.certificates.values()}
    yield from after_a_trade._lacking("certificates", ours, set(map(_theirs, true)))
    remaining = {each.number: each.remaining for each in true}
    for each in desk.store.certificates.values():
        number = each.particulars.number
        yield from differ(f"what can be sold of {number}", claims.available(desk, each), remaining.get(number))
    sales = [*(each for each in world.truth.orders() if each.leaves), *world.truth.legs()]
    claimed = {each.certificate for each in sales if each.side == "sell"} - {0}
    yield from after_a_trade._lacking("claims", set(claims.claims(desk)), claimed)


def _tenders(world):
    store = world.desk.store
    if lodged := store.reserved.keys() & _on_a_notice(world):
        yield f"{sorted(lodged)} are on a notice, and still reserved"
    for number, tender in store.tenders.items():
        with (world.folder / tender.made.file).open(encoding="utf-8-sig") as file:
            unlodged = {int(row["certificate"]) for row in csv.DictReader(file) if row["status"] == "NOT LODGED"}
        if unlodged != {each for each, holder in store.reserved.items() if holder is tender}:
            yield f"the file of tender {number} has {sorted(unlodged)} as NOT LODGED"


def _messages(world):
    tasks = (step.task for _, _, step in world.desk.plans.tries.values() if isinstance(step.task, t.Certify))
    journalled = Counter((_MESSAGES[task.action], task.particulars.number) for task in tasks)
    for kind, number in Counter(world.truth.certificate_messages()) - journalled:
        yield f"message {kind} for certificate {number} arrived more often than it was journalled"


def _certificates_named(world):
    desk, truth = world.desk, world.truth
    orders = {_reference(order): order.terms for order in desk.blotter.orders.values()}
    for true in truth.orders():
        if terms := orders.get(true.reference):
            yield from differ(f"the certificate in order {true.reference}", terms.certificate, true.certificate)
            if true.leaves:
                yield from differ(f"delivery today in order {true.reference}", terms.deliver_today, true.must_deliver)
    rows = (each.row for each in (*desk.register.deals.values(), *desk.register.waiting.values()))
    ours = {(after_a_trade._sequence(row), row.certificate) for row in rows if row.quantity and row.certificate}
    theirs = {(each.sequence, each.certificate) for each in (*truth.deals(), *truth.legs()) if each.certificate}
    yield from after_a_trade._lacking("certificates in deals and legs", ours, theirs)
