"""A dealer who does everything that can be done with a certificate or on the spot market, at random."""

from datetime import date

from protocol.desk.rules import Concern
from protocol.desk.wishes import Import
from protocol.model.basis import is_spot
from protocol.model.certificates import Written
from tests.simulator.allocation import dealer as after_a_trade
from tests.simulator.grain import dealer as grain

BASES = (
    *["WMAZ REITZ WM1 ZA"] * 3,
    *("WMAZ BOTHAVILLE WM1 ZA", "WMAZ REITZ WM2 ZA", "WEAT BETHLEHEM B1 ZA", "WEAT REITZ B3 AR"),
)
HOLDERS = ("PRAC", "PRAC", "ABC103")
NEW_NUMBERS = range(700001, 700013)


def act(world, random):
    if world.desk.market.books.keys() >= {f"commodities:{name}" for name in world.contracts}:
        for line in random.choices(list(HABITS), list(HABITS.values()))[0](world, random):
            world.submit(line)


def a_number(world, random):
    """Now and then one that is not there."""
    known = [each.particulars.number for each in world.desk.store.certificates.values()]
    pools = [*[world.favourites] * 4, NEW_NUMBERS, known or NEW_NUMBERS, *list(world.tendered.values())[-1:]]
    return random.choice(random.choice(pools))


def premium(random):
    return random.choice([-5, 0, *range(28, 36)])


def _where(random):
    product, silo, grade, origin = random.choice(BASES).split()
    return product, f"silo={silo} grade={grade} origin={origin}"


def _add(world, random):
    product, where = _where(random)
    whose = f"for {random.choice(HOLDERS)} quantity={random.randint(1, 9)}"
    number = random.choice(NEW_NUMBERS)
    return [f"certificate add {number} {product} {whose} {where} issued=2026-12-01 paid=2027-03-01"]


def _change(world, random):
    changes = [f"quantity={random.randint(2, 12)}", f"paid=2027-03-{random.randint(10, 12)}", "for ABC103", "grade=WM2"]
    return [f"certificate edit {a_number(world, random)} {random.choice(changes[:1] + changes)}"]


def _verify(world, random):
    return [f"certificate verify {random.choice([a_number(world, random), '700001-700999'])}"]


def _delete(world, random):
    return [f"certificate delete {random.choice([a_number(world, random), random.choice(NEW_NUMBERS)])}"]


def _import(world, random):
    if not world.sheets or random.random() < 0.2:
        dates = date(2026, 12, 1), date(2027, 3, 1)
        numbers = enumerate(random.sample(range(700008, 700040), random.randint(1, 6)))
        rows = (Written(n, "WMAZ", "REITZ", "WM1", *dates, 5, account="PRAC", origin="ZA", row=at) for at, n in numbers)
        world.sheets.append(Import(f"sheet-{len(world.sheets)}.csv", tuple(rows)))
    sheet = random.choice(world.sheets)
    for _ in range(random.randint(1, 2)):
        outcome = world.station.submit(sheet, tuple(Concern))
        world.log(f"import {[row.number for row in sheet.rows]}: {outcome.review.refusal or outcome.plans}")
    return []


def _manner(random):
    return random.choice([*[""] * 8, " ioc", " fok", " deliver-today", " deliver-today"])


def _perhaps_regretted(world, random, line):
    before = world.desk.last_order
    yield line
    if world.desk.last_order is not before and random.random() < 0.15:
        yield f"cancel {world.desk.last_order.number}"


def _offer(world, random):
    number = a_number(world, random)
    for _ in range(random.choice([1, 1, 2])):
        size = random.choice(["", f" {random.randint(1, 4)}"])
        line = f"offer certificate {number}{size} @ {premium(random)}{_manner(random)}"
        yield from _perhaps_regretted(world, random, line)


def _bid(world, random):
    what = f"{random.randint(1, 9)} {' '.join(_where(random))}"
    line = f"bid {what} @ {premium(random)}{_manner(random)} for {random.choice(HOLDERS)}"
    return _perhaps_regretted(world, random, line)


def _trade_futures(world, random):
    return [f"{line} !" for line in grain._order(world, random)]


def _a_spot_order(world, random):
    live = [order for order in world.desk.blotter.live.values() if is_spot(order.terms.instrument)]
    return random.sample(live, min(len(live), 1))


def _amend(world, random):
    for order in _a_spot_order(world, random):
        for _ in range(random.randint(1, 3)):
            changes = [f"@ {premium(random)}", random.randint(1, 12)] * 2
            yield f"amend {order.number} {random.choice([*changes, 'for ABC102'])}"


def _hold_or_release(world, random):
    return [f"{'release' if order.terms.held else 'hold'} {order.number}" for order in _a_spot_order(world, random)]


def _cancel(world, random):
    return [f"cancel {order.number}" for order in _a_spot_order(world, random)]


def _cancel_many(world, random):
    symbols = [order.terms.instrument.partition(":")[2] for order in _a_spot_order(world, random)]
    return [f"cancel {random.choice(['all', *symbols])}"]


def _report(world, random):
    what = random.choice([f"buy 3 {' '.join(_where(random))}", f"sell 3 certificate {a_number(world, random)}"])
    party, how = random.choice(["XYZM", "XYZM", "VAAL", "ABC104"]), random.choice(["", "", " single", " unconfirmed"])
    return [f"report {what} @ {premium(random)} with {party}{how}"]


def _answer(world, random):
    legs = list(world.desk.register.waiting.values())
    for leg in random.sample(legs, min(len(legs), 1)):
        row, number = leg.row, leg.number
        agree = f"edit {number} @ 30" if row.is_unpriced else f"accept {number}"
        edit = f"edit {number} {random.choice([random.randint(1, 5), f'@ {premium(random)}', 'for ABC101'])}"
        yield random.choice([agree] * 3 * row.waits_for_us + [f"decline {number}", edit])


def _pass_on(world, random):
    deals = [deal for deal in world.desk.register.deals.values() if deal.stands and is_spot(deal.row.instrument)]
    for deal in random.sample(deals, min(len(deals), 1)):
        shares = random.choice(["ABC101=1", "ABC101=1 ABC102=rest", "ABC101=100%"])
        yield random.choice([f"allocate {deal.number} {shares}", f"assign {deal.number} to XYZM"])


def _tender(world, random):
    which = random.choice([a_number(world, random), a_number(world, random), "for ABC103"])
    before = world.desk.store.next_tender
    yield f"tender WMAZ MAR27 {which}"
    if tender := world.desk.store.tenders.get(before):
        world.tendered[before] = [each.number for each in tender.made.certificates]


def _withdraw(world, random):
    for number in random.sample(sorted(world.tendered), min(len(world.tendered), 1)):
        # Forgotten first, since the workstation may die with the withdrawal already in the journal.
        certificates = world.tendered.pop(number)
        yield f"tender withdraw {number}"
        if not world.desk.store.tenders[number].withdrawn:
            world.tendered[number] = certificates


HABITS = {
    _add: 4,
    _change: 6,
    _verify: 4,
    _delete: 2,
    _import: 3,
    _offer: 24,
    _bid: 9,
    _trade_futures: 6,
    _amend: 10,
    _hold_or_release: 6,
    _cancel: 6,
    _cancel_many: 1.5,
    _report: 8,
    _answer: 9,
    _pass_on: 5,
    _tender: 4,
    _withdraw: 2,
    after_a_trade._finish: 6,
    after_a_trade._drop: 1,
    lambda *_: ["kill"]: 1,
}
