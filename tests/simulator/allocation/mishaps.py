"""What goes wrong after a trade, and what the other member and the firm's other terminals do meanwhile."""

from contextlib import suppress

from protocol.model.price import price
from protocol.model.terms import Capacity, Side
from protocol.nutron.codes import SIDE_LETTERS
from protocol.nutron.datasets.cfds import CfdTrade, UnmatchedCfdTrade
from protocol.nutron.datasets.trading import UnmatchedDeal
from protocol.nutron.inputs import deals as inputs
from protocol.venue.faults import FaultError
from protocol.venue.nutron.parameters import COLLEAGUE, COUNTERPARTY, DEALER, MEMBER
from protocol.venue.nutron.post_trade.unmatched import Answer
from tests.simulator.allocation.dealer import CLIENTS
from tests.simulator.grain.checks import ours_alone

_PRICES = {"WMAZ": 3593, "WEAT": 4100, "NPN": 3512}


def strike(world, random, name=None):
    name = name or random.choices(list(MISHAPS), [weight for weight, _ in MISHAPS.values()])[0]
    with suppress(FaultError):
        world.log(f"{name}: {MISHAPS[name][1](world, random) or ''}")


def _trade(random):
    name = random.choice(["WMAZ", *_PRICES])
    return name, random.choice(list(Side)), random.choice([5, 10]), price(_PRICES[name])


def _stock(world, random):
    name, side, _, at = _trade(random)
    for _ in range(random.randint(1, 3)):
        quantity, capacity = random.randint(1, 20), random.choice(list(Capacity))
        world.faults.stock_deal(name, side, quantity, at + price(random.randint(0, 2)), capacity=capacity)
        world.stocked[name if name == "NPN" else world.truth.book(name).contract] += side.sign * quantity


def _one_of(random, things):
    if not things:
        raise FaultError("there is none")
    return random.choice(things)


def _a_deal(world, random):
    """By preference one that a plan is working on."""
    deals = [deal for deal in ours_alone(world.truth.deals()) if deal.origin not in "LQWGV" and not deal.cancelled]
    planned = {row.exchange_reference for row in _planned_deals(world)}
    return _one_of(random, [deal for deal in deals if deal.exchange_reference in planned] * 5 + deals)


def _planned_deals(world):
    rows = (row for plan in world.desk.plans.open.values() for run in plan.runs for row in run.planned)
    return [row for row in rows if hasattr(row, "exchange_reference")]


def _elsewhere(world, random, request):
    world.faults.send_from_elsewhere(random.choice([DEALER, COLLEAGUE]).dealer, request)


def _split(world, random):
    deal = _a_deal(world, random)
    request = inputs.SplitDeal(
        deal_sequence=deal.sequence,
        quantity=random.randint(1, deal.quantity),
        principal=random.choice(CLIENTS),
        dealer=deal.dealer,
        price=deal.price,
        user_reference="ELSEWHERE",
        contract=deal.contract,
    )
    _elsewhere(world, random, request)
    return f"{request.quantity} of {deal.sequence}"


def _cumulate(world, random):
    deal = _a_deal(world, random)
    alike = [
        each.sequence
        for each in ours_alone(world.truth.deals())
        if (each.contract, each.side, each.principal) == (deal.contract, deal.side, deal.principal)
        and each.origin not in "LQWGV"
        and each != deal
    ]
    sequences = [deal.sequence, _one_of(random, alike)]
    _elsewhere(world, random, inputs.CumulateDeals.of(deal.contract, sequences))
    world.done_elsewhere.add(frozenset(sequences))
    return sequences


def _about(deal):
    return {
        "member": MEMBER,
        "dealer": deal.dealer,
        "principal": deal.principal,
        "contract": deal.contract,
        "buy_or_sell": SIDE_LETTERS[deal.side],
        "quantity": deal.quantity,
        "deal_price": deal.price,
        "assign_sequence": deal.sequence,
        "user_reference": "ELSEWHERE",
    }


def _rebook(world, random):
    deal = _a_deal(world, random)
    layout, changes = random.choice(
        [
            (inputs.ReportOtherDeal, {"origin": "V", "buy_or_sell": SIDE_LETTERS[deal.side.other]}),
            (inputs.ReportOtherDeal, {"reason": "L", "counterparty": random.choice(CLIENTS)}),
            (inputs.AssignDeal, {"counterparty": COUNTERPARTY}),
        ]
    )
    _elsewhere(world, random, layout(**_about(deal) | changes))
    return f"{deal.sequence} {changes}"


def _answer(world, random):
    leg = _one_of(random, world.truth.legs())
    layout = random.choice([inputs.AcceptUnmatchedDeal, inputs.DeleteUnmatchedDeal])
    _elsewhere(world, random, layout(unmatched_sequence=leg.sequence, contract=leg.contract))
    if layout is inputs.AcceptUnmatchedDeal:
        world.done_elsewhere.add(leg.sequence)
    return f"{layout.__name__} {leg.sequence}"


def _colleague_trades(world, random):
    own = {"dealer": COLLEAGUE.dealer, "assign_sequence": 0, "principal_agency": "A"}
    fields = _about(_a_deal(world, random)) | own | {"counterparty": random.choice([COUNTERPARTY, "ABC112"])}
    world.faults.send_from_elsewhere(COLLEAGUE.dealer, inputs.ReportDeal(**fields))


def _refuse_download(world, random):
    world.faults.refuse_next_download(data_set := random.choice([UnmatchedDeal, UnmatchedCfdTrade, CfdTrade]).kind)
    return data_set


def _change_answer(world, random):
    world.faults.answer_legs(answer := random.choice([Answer.ACCEPT, *Answer]))
    return answer


MISHAPS = {
    "refuse a step": (3, lambda world, random: world.faults.refuse_post_trade(random.randint(1, 4))),
    "swallow a step": (3, lambda world, random: world.faults.swallow_post_trade(random.randint(1, 4))),
    "book a step unheard": (4, lambda world, random: world.faults.lose_post_trade_updates(random.randint(1, 4))),
    "refuse a download": (1, _refuse_download),
    "die in a plan": (1, lambda world, random: setattr(world.fuse, "steps_left", random.randrange(30))),
    "the other member's answer": (2, _change_answer),
    "assigned to us": (2, lambda world, random: world.faults.assign_to_us(*_trade(random))),
    "reported to us": (2, lambda world, random: world.faults.report_to_us(*_trade(random))),
    "more deals": (3, _stock),
    "split elsewhere": (2, _split),
    "cumulated elsewhere": (2, _cumulate),
    "rebooked elsewhere": (2, _rebook),
    "answered elsewhere": (2, _answer),
    "a colleague trades": (1, _colleague_trades),
}
"""Each with its weight."""
