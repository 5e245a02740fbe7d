"""What goes wrong with certificates and spot orders, and what everybody else does with them meanwhile."""

from contextlib import suppress

from msgspec.structs import asdict

from protocol.model.price import price
from protocol.model.terms import Side
from protocol.nutron.datasets import silos as silo_sets
from protocol.nutron.datasets import spot as spot_sets
from protocol.nutron.inputs import silos, spot
from protocol.venue.faults import FaultError
from protocol.venue.nutron.parameters import COLLEAGUE
from tests.simulator.allocation import mishaps as after_a_trade
from tests.simulator.silos.dealer import BASES, HOLDERS, NEW_NUMBERS, a_number, premium

_DATA_SETS = (
    *(silo_sets.SiloCertificate, silo_sets.SiloLocation, silo_sets.CertificateSplit),
    *(spot_sets.SpotContract, spot_sets.ActiveSpotOrder, spot_sets.CompletedSpotOrder),
    *(spot_sets.SpotDeal, spot_sets.UnmatchedSpotDeal),
)


def lay_in(world, random):
    """Certificates, and short positions to tender them against. Gives their numbers."""
    for account in sorted(set(HOLDERS)):
        world.faults.stock_deal("WMAZ", Side.SELL, 60, price(3593), account)
    lots = ((random.choice(BASES), random.randint(4, 12), random.choice(HOLDERS)) for _ in range(6))
    return [world.faults.stock_certificate(*lot) for lot in lots]


def strike(world, random, among=None):
    among = among or MISHAPS
    name = random.choices(list(among), [weight for weight, _ in among.values()])[0]
    with suppress(FaultError):
        world.log(f"{name}: {among[name][1](world, random) or ''}")


def _a_certificate(world, random):
    try:
        return world.truth.certificate(a_number(world, random))
    except KeyError:
        raise FaultError("there is none") from None


def _changed(world, *numbers):
    world.changed_elsewhere |= dict.fromkeys(numbers, world.clock.elapsed)
    return numbers


def _trade(random):
    return random.choice(BASES), random.choice(list(Side)), random.randint(1, 5), price(premium(random))


def _others_order(world, random):
    """As often as not, it meets one of ours."""
    trade, ours = _trade(random), [order for order in world.truth.plain.orders(spot=True) if order.leaves]
    if ours and random.random() < 0.6:
        order = random.choice(ours)
        trade = order.contract, order.side.other, random.randint(1, 5), order.price
    return world.faults.enter_others_spot_order(*trade), *trade[1:]


def _sale(world, random):
    each = _a_certificate(world, random)
    basis = f"{each.product} {each.silo} {each.grade} {each.origin}"
    return basis, Side.SELL, random.randint(1, 4), price(30), each.number


def _place(world, random):
    trade = random.choice([_sale(world, random), _trade(random)])
    world.placed_for_us.add(reference := world.faults.place_spot_order(*trade))
    return reference, *trade


def _report(world, random):
    trade = random.choice([*[_sale(world, random)] * 2, (*_trade(random)[:3], price(30))])
    return world.faults.report_spot_to_us(*trade), *trade


def _answer(world, random):
    leg = after_a_trade._one_of(random, world.truth.plain.legs(spot=True))
    layout = random.choice([spot.AcceptUnmatchedSpotDeal, spot.DeleteUnmatchedSpotDeal])
    after_a_trade._elsewhere(world, random, layout(unmatched_sequence=leg.sequence, contract=leg.contract))
    if layout is spot.AcceptUnmatchedSpotDeal:
        world.done_elsewhere.add(leg.sequence)
    return f"{layout.__name__} {leg.sequence}"


def _certify(world, random):
    each = _a_certificate(world, random)
    fields = {name: value for name, value in asdict(each.row).items() if name != "delivery_notice_sequence"}
    layout, changes = random.choice(
        [
            *[(silos.EditCertificate, {"quantity": random.randint(2, 12)})] * 2,
            (silos.AddCertificate, {"status": "V"}),
            (silos.DeleteCertificate, {}),
        ]
    )
    world.faults.send_from_elsewhere(COLLEAGUE.dealer, layout(**fields | changes))
    return layout.__name__, changes, _changed(world, each.number)


def _add(world, random):
    return _changed(world, world.faults.stock_certificate(random.choice(BASES), number=random.choice(NEW_NUMBERS)))


def _set_status(world, random):
    """Nothing comes back from a delivery."""
    each, status = _a_certificate(world, random), random.choice(["N", "V", "V", "E", ""])
    if each.status in "RD":
        raise FaultError("it has been lodged")
    world.faults.set_certificate_status(each.number, status)
    return status, _changed(world, each.number)


def _lodge(world, random):
    numbers = random.choice([*world.tendered.values()] * 3 + [[_a_certificate(world, random).number]])
    numbers = numbers[: random.choice([1, None, None])]
    world.faults.lodge(numbers)
    return _changed(world, *numbers)


def _run(world, random):
    before = set(world.truth.certificates())
    world.faults.run_delivery()
    return _changed(world, *sorted(each.number for each in set(world.truth.certificates()) - before))


def _refuse_download(world, random):
    world.faults.refuse_next_download(data_set := random.choice(_DATA_SETS).kind)
    return data_set


BUSINESS = {
    "another member's order": (16, _others_order),
    "placed elsewhere": (3, _place),
    "reported to us": (2, _report),
    "assigned to us": (1, lambda world, random: world.faults.assign_spot_to_us(*_trade(random)[:3], price(30))),
    "answered elsewhere": (1, _answer),
    "changed elsewhere": (2, _certify),
    "added elsewhere": (0.5, _add),
    "a new status": (1, _set_status),
    "lodged": (1.5, _lodge),
    "a delivery run": (1.5, _run),
}
"""It goes on even on a day with few faults. Each has its weight."""

_OF_ANY_PLAN = ("refuse a step", "swallow a step", "book a step unheard", "die in a plan", "the other member's answer")
MISHAPS = {
    **{name: after_a_trade.MISHAPS[name] for name in _OF_ANY_PLAN},
    "refuse an order": (2, lambda world, random: world.faults.refuse_next_order_message()),
    "swallow an order": (2, lambda world, random: world.faults.swallow_next_order_message()),
    "take an order unheard": (4, lambda world, random: world.faults.lose_next_order_updates()),
    "refuse a download": (2, _refuse_download),
    "bust": (1, lambda world, random: world.faults.bust_last_fill()),
    "delete for us": (1, lambda world, random: world.faults.delete_order()),
}
