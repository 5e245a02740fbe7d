"""A dealer who does everything that can be done after a trade, at random."""

from protocol.desk.deals.plans import Status
from protocol.model.price import SCALE, decimal
from protocol.model.terms import Capacity

CLIENTS = ("ABC101", "ABC102", "ABC103", "ABC104")
_HOLDERS = (*CLIENTS, "ABC101/FARM1", "ABC101/FARM2", "PRAC/BOOK1", "PRAC")
_CALL = "WMAZ MAR27 3600 C"


def act(world, random, habit=None):
    if world.desk.market.books.keys() >= {f"commodities:{name}" for name in world.contracts}:
        for line in (habit or random.choices(list(HABITS), list(HABITS.values()))[0])(world, random):
            world.submit(line)


def see_plans_through(world):
    if world.desk.killed:
        world.submit("resume")
    for plan in [each for each in world.desk.plans.open.values() if each.halted and not each.unanswered]:
        tries = sum(each is plan for each, _, _ in world.desk.plans.tries.values())
        is_hopeless = tries > plan.size + 4
        if is_hopeless or not world.submit(f"finish {plan.number}").done:
            world.submit(f"drop {plan.number}")


def _some(random, things, most=1):
    things = list(things)
    return random.sample(things, min(len(things), random.randint(1, most)))


def _standing(world):
    return [deal for deal in world.desk.register.deals.values() if deal.stands]


def _alike(world, random, most):
    """Mostly from the house account, and now and then any that stand."""
    pool = list(world.desk.register.unallocated.values()) if random.random() < 0.8 else _standing(world)
    for first in _some(random, pool):
        same = (first.row.instrument, first.row.side, first.row.account, first.row.capacity)
        kin = [
            d for d in pool if d is not first and (d.row.instrument, d.row.side, d.row.account, d.row.capacity) == same
        ]
        return [first, *_some(random, kin, most - 1)] if most > 1 else [first]
    return []


def _numbers(deals):
    return " ".join(str(deal.number) for deal in deals)


def _new_price(random, row):
    return f" @ {decimal(row.price + random.randint(1, 3) * SCALE)}"


def _parts(random, whole, count):
    cuts = sorted(random.sample(range(1, whole + 1), min(count, whole)))
    cuts[-1] = whole if random.random() < 0.7 else cuts[-1]
    return [later - earlier for earlier, later in zip([0, *cuts], cuts, strict=False)]


def _allocate(world, random):
    deals = _alike(world, random, random.choice([1, 1, 4]))
    if not deals:
        return []
    row, unit = deals[0].row, random.choice(["", "%"])
    parts = _parts(random, 100 if unit else sum(deal.row.quantity for deal in deals), random.randint(1, 4))
    amounts = [f"{part}{unit}" for part in parts]
    amounts[-1] = "rest" if random.random() < 0.2 else amounts[-1]
    is_repriced = row.capacity is Capacity.PRINCIPAL and random.random() < 0.5
    shares = [
        f"{holder}={amount}{_new_price(random, row) * is_repriced}"
        for holder, amount in zip(random.sample(_HOLDERS, len(amounts)), amounts, strict=True)
    ]
    return [f"allocate {_numbers(deals)} {' '.join(shares)} {random.choice(['average', 'fair'])}"]


def _allocate_a_mixture(world, random):
    deals, (one, other) = _some(random, world.desk.register.unallocated.values(), 5), random.sample(CLIENTS, 2)
    return [f"allocate {_numbers(deals)} {one}=50% {other}=50% {random.choice(['average', 'fair'])}"] * bool(deals)


def _cumulate(world, random):
    deals = _alike(world, random, 3)
    return [f"cumulate {_numbers(deals)}"] * (len(deals) > 1)


def _give_up(world, random):
    deals = _alike(world, random, random.choice([1, 1, 3]))
    if not deals:
        return []
    verb, party = random.choice([("assign", "XYZM"), ("assign", "XYZM"), ("assign", "VAAL"), ("tripartite", "XYZ201")])
    is_repriced = deals[0].row.capacity is Capacity.PRINCIPAL and random.random() < 0.5
    return [f"{verb} {_numbers(deals)} to {party}{_new_price(random, deals[0].row) * is_repriced}"]


def _answer(world, random):
    for leg in _some(random, world.desk.register.waiting.values()):
        row, number = leg.row, leg.number
        agree = f"accept {number}" if row.price else f"edit {number} @ {decimal(row.their_price)}"
        edits = [f"for {random.choice(CLIENTS)}", random.randint(5, 9), _new_price(random, row)]
        others = [f"decline {number}", f"edit {number} {random.choice(edits)}"]
        yield random.choice([agree] * 3 * row.waits_for_us + others)


def _parties(random):
    party = random.choice(["XYZM", "XYZM", "XYZM", "VAAL", "ABC104"])
    return f"with {party} for {random.choice(['PRAC', 'PRAC', 'ABC101'])} {random.choice(list(Capacity))}"


def _report(world, random):
    """Sizes and prices are few, so that one trade is often just like another."""
    what = random.choice(["WMAZ MAR27 @ 3593", "WMAZ MAR27 @ 3593", "WEAT MAR27 @ 4100", f"{_CALL} @ 120"])
    how = " vol 22 future 3593" * what.startswith(_CALL) + random.choice(["", "", "", " single", " unconfirmed"])
    return [f"report {random.choice(['buy', 'sell'])} {random.choice([5, 10])} {what} {_parties(random)}{how}"]


def _cfd(world, random):
    terms = f"NPN @ 3512 expiry 2027-03-18 rate SABOR spread 1.5 {_parties(random)}"
    return [f"cfd {random.choice(['buy', 'sell'])} 10 {terms}{random.choice(['', '', ' unconfirmed'])}"]


def _correct(world, random):
    deals = _some(random, (deal for deal in _standing(world) if deal.row.account != "PRAC"), 2)
    return [f"correct {_numbers(deals)} to {random.choice([*CLIENTS, 'house', 'house'])}"] * bool(deals)


def _void_or_rebook(world, random):
    for deal in _some(random, _standing(world)):
        rebook = f"rebook {deal.number} {min(deal.row.quantity, 20)}{_new_price(random, deal.row)} {_parties(random)}"
        yield random.choice([f"void {deal.number}", rebook])


def _roll(world, random):
    parties = f"with {random.choice(['XYZM', 'XYZM', 'ABC104'])} for {random.choice(['PRAC', 'ABC101'])}"
    return [f"roll {random.choice([5, 10])} WMAZ MAR27 @ 3593 to MAY27 @ {random.choice([3593, 3600])} {parties}"]


def _exercise(world, random):
    return [f"{random.choice(['exercise', 'abandon'])} {random.randint(1, 3)} {_CALL} for PRAC"]


def _finish(world, random):
    halted = (plan for plan in world.desk.plans.open.values() if plan.halted)
    return [f"finish {plan.number}{random.choice(['', '', '', ' skip'])}" for plan in _some(random, halted, 3)]


def _drop(world, random):
    unsent = (plan for plan in world.desk.plans.open.values() if plan.counts[Status.WAITING] or plan.halted)
    return [f"drop {plan.number}" for plan in _some(random, unsent)]


HABITS = {
    _allocate: 22,
    _allocate_a_mixture: 3,
    _cumulate: 4,
    _give_up: 7,
    _answer: 16,
    _report: 10,
    _cfd: 3,
    _correct: 7,
    _void_or_rebook: 5,
    _roll: 2,
    _exercise: 2,
    _finish: 20,
    _drop: 2,
}
