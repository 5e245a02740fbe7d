"""Requests for quote, in both roles: what the dealer does, what the other firms do, and what must come of it."""

from protocol.desk.rfq.negotiation import Role, Standing, Status
from protocol.model.price import decimal
from protocol.model.terms import Side
from protocol.native import codes
from protocol.venue.parameters import FIRM
from protocol.venue.rfq.counterparties import BANKS, Manner
from tests.simulator import mishaps
from tests.simulator.checks import differ
from tests.simulator.derivatives.dealer import Meant, burst, name_of, near_the_market, some_book, step

_LEG = codes.MultiLeg.LEG
_LIVES = (3, 8, 600, 600)
"""In seconds. What outlasts the seed cannot come right merely by expiring."""


def negotiate(world, random):
    """Now and then the RFQ is one that has just ended."""
    board = world.desk.rfqs
    rfqs = list(board.live.values())[-3:] + list(board.rfqs.values())[-1:]
    if not rfqs or random.random() < 0.15:
        side, name = random.choice([*Side, ""]), name_of(world, some_book(world, random))
        makers = random.choice(["", "", "", "to BNKA", "to BNKB,NOBODY"])
        return [f"rfq {side} {random.randint(1, 30)} {name} for {random.choice(_LIVES)}s {makers}"]
    rfq = random.choice(rfqs)
    act = _as_requester if rfq.role is Role.REQUESTER else _as_maker
    lines = [line for _ in range(random.choice([1, 1, 2, 3])) for line in act(world, random, rfq)]
    return [*(burst(world, random) if random.random() < 0.01 else ()), *lines, *["kill"] * (random.random() < 0.03)]


def _as_requester(world, random, rfq):
    if random.random() < 0.15:
        return [f"rfq cancel {rfq.number}"]
    if not rfq.quotes:
        return []
    lapsed = [quote for quote in rfq.quotes if quote.expires <= world.clock.now()]
    quote = random.choice(lapsed if lapsed and random.random() < 0.5 else rfq.quotes[-6:])
    fields = {"rfq_id": rfq.rfq_id, "side": codes.Side[quote.side.other.name], "cover_price": quote.price}
    return [Meant(f"rfq accept {rfq.number} {quote.side.other} quote {quote.number}", fields)]


def _as_maker(world, random, rfq):
    if random.random() < 0.3:
        return [f"rfq {random.choice(['withdraw', 'withdraw', 'withdraw', 'decline'])} {rfq.number}"]
    book = world.venue.engine.books[world.desk.market[rfq.instrument].id]
    bid = near_the_market(world, random, book, Side.BUY)
    prices = {"bid": bid, "offer": bid + step(book, Side.BUY) * random.randint(1, 5)}
    sides = {Side.BUY: ["offer"], Side.SELL: ["bid"]}.get(rfq.side) or random.choice([["bid"], ["offer"], [*prices]])
    levels = " / ".join(f"{side} {rfq.quantity} @ {decimal(prices[side])}" for side in sides)
    fields = {"rfq_id": rfq.rfq_id} | {f"{side}_price": prices[side] for side in sides}
    fields |= {f"{side}_quantity": rfq.quantity * (side in sides) for side in prices}
    return [Meant(f"rfq quote {rfq.number} {levels} for {random.choice(_LIVES)}s", fields)]


def others_act(world, random):
    controls, book, bank = world.venue.rfqs.controls, some_book(world, random), random.choice(BANKS)
    side, life = random.choice([*Side, None]), random.choice(_LIVES)
    acts = {
        "a member asks": lambda: controls.ask(book.listing.symbol, side, random.randint(1, 30), life),
        "a member asks, unnamed": lambda: controls.ask(book.listing.symbol, side, 10, life, anonymous=True),
        "the member takes our quote": lambda: controls.accept(side, FIRM),
        "the member takes our bid": lambda: controls.accept(Side.SELL, FIRM),
        "the member takes the best quote": controls.accept,
        "the member cancels": controls.cancel,
        "a bank revises": lambda: _revise(world, random, bank, _LIVES),
        "a bank quotes for a moment": lambda: _revise(world, random, bank, (1, 2)),
        "a bank withdraws": lambda: controls.withdraw(bank),
        "a bank declines": lambda: controls.decline(bank),
        "the banks change their manner": lambda: controls.banks_will(random.choice([*Manner, *[Manner.QUOTE] * 4])),
        "bust an RFQ's trade": controls.bust,
        "correct an RFQ's trade": lambda: controls.correct(abs(world.venue.makers.fair(book))),
    }
    mishaps.one_of(world, random, acts)


def _revise(world, random, bank, lives):
    for enquiry in world.venue.rfqs.truth.rfqs()[-1:]:
        bid = near_the_market(world, random, enquiry.book, Side.BUY)
        prices = {Side.BUY: bid, Side.SELL: bid + 2 * step(enquiry.book, Side.BUY)}
        quoted = (None if side is enquiry.side else price for side, price in prices.items())
        world.venue.rfqs.controls.quote(bank, *quoted, seconds=random.choice(lives))


def differences(world):
    board, truth, now = world.desk.rfqs, world.venue.rfqs.truth, world.clock.now()
    for rfq in board.rfqs.values():
        if rfq.pending or rfq.status_at(now) in (Status.SENT, Status.IN_DOUBT):
            yield f"RFQ {rfq.number} is {rfq.status_at(now)}, with {rfq.pending} pending"
    asked = {rfq.rfq_id: rfq for rfq in board.live.values() if rfq.role is Role.REQUESTER}
    yield from differ("our live RFQs", sorted(asked), sorted(enquiry.id for enquiry in truth.rfqs()))
    for enquiry in (each for each in truth.rfqs() if each.id in asked):
        rfq = asked[enquiry.id]
        shown = _sides(quote for quote in rfq.quotes if rfq.standing_at(quote, now) is Standing.LIVE)
        yield from differ(f"the quotes on RFQ {rfq.number}", shown, _true_sides(enquiry.quotes.values()))
    ours = _sides(quote for rfq in board.rfqs.values() for quote in rfq.ours)
    yield from differ("our quotes on RFQs", ours, _true_sides(truth.quotes()))
    if world.desk.killed and (truth.quotes() or truth.rfqs()):
        yield "an RFQ of ours, or our quote on one, has outlived a kill"
    traded = {rfq.rfq_id: rfq.traded for rfq in board.rfqs.values() if rfq.status is Status.DONE}
    whole = [(report, stands) for report, stands in trades(world) if report.multi_leg_reporting_type != _LEG]
    yield from differ(
        "RFQs that traded", traded, {each.rfq_id: each.executed_quantity * stands for each, stands in whole}
    )


def trades(world):
    """Each of our execution reports as last corrected, and whether it stands."""
    bargains = world.venue.rfqs.truth.bargains()
    return [(report, each.stands) for each in bargains for party, report in each.reports if party.firm == FIRM]


def _sides(quotes):
    return sorted((quote.id, quote.side, quote.quantity, quote.price) for quote in quotes)


def _true_sides(quotes):
    return sorted((id, side, each.quantity(side), each.price(side)) for each in quotes for side, id in each.ids.items())
