"""The box beside the deals: what is marked or selected, and the keys that act on it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from protocol.desk.dealing import Dealing
from protocol.desk.deals import words
from protocol.desk.deals.register import Booked, Unmatched
from protocol.model import origins
from protocol.model.basis import is_spot
from protocol.model.day import clock_time
from protocol.model.price import divide, rand, spaced
from protocol.model.terms import Side
from protocol.model.text import plural
from screens.views.view import Keys
from widgets.captions import renamed
from widgets.lines import Line, boxed, wrapped

_MOST_TOTALS = 4
_FACT_ROWS = 6
_ON_DEALS = (
    ("Enter", "allocate to clients"),
    ("m", "cumulate the marked deals"),
    ("g", "assign to another member"),
    ("G", "give up, tripartite"),
    ("w", "correct a wrong client"),
    ("V  B", "void; void and rebook"),
    ("t", "trace"),
)
_ON_FILLS = (("Enter", "instruct the back office"),)
_ON_LEGS = (("y", "accept"), ("e", "edit"), ("d", "decline"))
_ON_NOTHING = (
    ("r", "report a trade"),
    ("C", "create a CFD"),
    ("R", "roll a position"),
    ("x  X", "exercise; abandon"),
    ("Ctrl+O", "allocate from a file"),
    ("Ctrl+T", "allocate by a template"),
)


class Detail:
    def __init__(self, dealing: Dealing) -> None:
        self._desk = dealing.desk
        self._totalled: tuple[Sequence[Booked], list[Line]] = ((), [])

    def draw(self, subject: Sequence[Booked] | Unmatched | None, width: int, height: int) -> list[Line]:
        keys: Keys = ()
        if isinstance(subject, Unmatched):
            title, facts, keys = f"Leg {subject.number}", list(self._leg(subject)), _ON_LEGS
        elif not subject:
            title, facts = "", [(("Nothing is selected.", "muted"),)]
        elif len(subject) == 1:
            title, facts = f"Deal {subject[0].number}", list(self._deal(subject[0]))
            keys = _ON_FILLS if subject[0].is_fill else _ON_DEALS if subject[0].stands else _ON_DEALS[-1:]
        else:
            if self._totalled[0] is not subject:
                self._totalled = (subject, list(self._totals(subject)))
            title, facts = f"{plural(len(subject), 'deal')} marked", self._totalled[1]
            keys = _ON_FILLS if subject[0].is_fill else _ON_DEALS[:5]
        body = [line for fact in facts for line in wrapped(fact, width - 4)]
        body += [()] * (_FACT_ROWS - len(body))
        for group in filter(None, (keys, _ON_NOTHING)):
            body += [(), *(((f"{renamed(key):7} ", "key"), (does, "muted")) for key, does in group)]
        return boxed([((" ", ""), *line) for line in body], width, height, title=((title, "strong"),) * bool(title))

    def _deal(self, deal: Booked) -> Iterator[Line]:
        row, market = deal.row, self._desk.market
        premium = " in premium" * is_spot(row.instrument)
        yield ((words.deal(row, market), "strong"),)
        yield ((rand(market[row.instrument].in_rand(row.quantity * row.price)), ""), (premium, "muted"))
        yield ((f"for {words.holder(row.account, row.sub_account)} · {row.capacity}", ""),)
        yield ((" · ".join([origins.name_of(row.origin), *([clock_time(row.time)] if row.time else [])]), "muted"),)
        if row.certificate:
            yield ((f"certificate {row.certificate}", "muted"),)
        if row.cfd:
            yield ((f"funded at {words.funding(row.cfd)}", "muted"),)
        if instruction := self._desk.plans.instructed.get(deal.number):
            yield ((f"in instruction {instruction.made.plan}", "muted"),)
        elif deal.is_fill:
            yield (("This market has no allocation message.", "muted"),)

    def _leg(self, leg: Unmatched) -> Iterator[Line]:
        row, market = leg.row, self._desk.market
        yield ((words.leg(row, market), "strong"),)
        yield ((f"for {row.account} · {row.capacity}", ""),)
        if row.their_price and row.their_price != row.price:
            yield ((f"Their price is {words.price(row.their_price, market[row.instrument])}.", "caution"),)
        if row.cfd:
            yield ((f"funded at {words.funding(row.cfd)}", "muted"),)
        waits = "us" if row.waits_for_us else row.counterparty
        yield ((f"It waits for {waits}, and must match within about six minutes.", "muted"),)

    def _totals(self, deals: Sequence[Booked]) -> Iterator[Line]:
        quantities, costs = Counter[tuple[str, Side]](), Counter[tuple[str, Side]]()
        for row in (deal.row for deal in deals if deal.stands):
            quantities[row.instrument, row.side] += row.quantity
            costs[row.instrument, row.side] += row.quantity * row.price
        for (key, side), quantity in list(quantities.items())[:_MOST_TOTALS]:
            instrument = self._desk.market[key]
            average = words.price(divide(costs[key, side], quantity), instrument)
            yield ((f"{spaced(quantity)} {instrument.symbol} {words.dealt(side)}", "strong"), (f" @ {average}", ""))
        if len(quantities) > _MOST_TOTALS:
            yield ((f"and {len(quantities) - _MOST_TOTALS} more", "muted"),)
