"""What stands beside the register: a certificate in full, with its spot market and history, or a group by client."""

from protocol.desk.desk import Desk
from protocol.desk.silos import claims, cover, planner, rows, words
from protocol.desk.wishes import InputError
from protocol.model.certificates import Status
from protocol.model.events import Certificate
from protocol.model.instrument import gateway_of
from protocol.model.price import rand, spaced
from protocol.model.terms import Side
from protocol.model.text import plural
from screens.figures import written
from screens.parts import Dialog
from screens.silos import columns, standing, totals
from screens.silos.stock import Group
from widgets.keys import Key
from widgets.lines import Line, Span, boxed, hints, wrapped

_LABEL = 11
_SCROLLS = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10}


class Detail:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._told: tuple[object, list[Line], list[Line]] = (None, [], [])
        self._summed: tuple[object, list[Line]] = (None, [])

    def draw_group(self, group: Group, shorts: dict[tuple[str, str], int], width: int, height: int) -> list[Line]:
        if self._summed[0] != (group, shorts):
            self._summed = ((group, shorts), totals.by_holder(group, shorts))
        keys = hints(("Enter", "fold"), ("G", "all"), ("Space", "mark"))
        return boxed(self._summed[1], width, height, title=((group.name, "strong"),), footer=keys)

    def draw(self, number: int | None, width: int, height: int) -> list[Line]:
        if number is None:
            return boxed([], width, height, title=(("The selected certificate", "muted"),))
        body = self.lines(number, width - 2)
        more = hints(("h", "more")) if len(body) > height - 2 else ()
        return boxed(body, width, height, title=_title(number), footer_corner=more)

    def lines(self, number: int, width: int) -> list[Line]:
        desk, found = self._desk, self._desk.store.numbered(number)
        revisions = [granary.revision for granary in standing.granaries(desk).values()]
        state = (number, width, desk.revision, desk.store.revision, revisions)
        if self._told[0] != state:
            facts = [line for each in found for line in _labelled(_facts(desk, each), width)]
            self._told = (state, facts or [((" It is not in the register.", "caution"),)], _past(desk, number, width))
        quotes = [line for each in found[:1] if not each.is_lodged for line in _market(desk, each, width)]
        return [*self._told[1], *quotes, *self._told[2]]


class History(Dialog):
    def __init__(self, desk: Desk, number: int) -> None:
        """Raises InputError."""
        rows.history(desk, number)
        self._detail = Detail(desk)
        self._number = number
        self._top = 0

    def press(self, key: Key) -> None:
        self._top += _SCROLLS.get(key.name, 0)
        self.closed = key.name == "enter"

    def paste(self, text: str) -> None:
        pass

    def draw(self, width: int, height: int) -> list[Line]:
        width = min(width, 76)
        lines = self._detail.lines(self._number, width - 2)
        height = min(height, len(lines) + 2)
        hidden = len(lines) - (height - 2)
        self._top = max(min(self._top, hidden), 0)
        more = hints(("↓", "more")) if self._top < hidden else ()
        title, keys = _title(self._number), hints(("Esc", "back"))
        return boxed(lines[self._top :], width, height, ink="active", title=title, footer=keys, footer_corner=more)


def _title(number: int) -> Line:
    return ("Certificate ", "muted"), (str(number), "strong")


def _labelled(facts: list[tuple[str, Span]], width: int) -> list[Line]:
    return [
        ((f" {'' if place else label:{_LABEL}}", "muted"), *line)
        for label, said in facts
        for place, line in enumerate(wrapped([said], width - _LABEL - 2) if said[0] else ())
    ]


def _facts(desk: Desk, certificate: Certificate) -> list[tuple[str, Span]]:
    given, firm = certificate.particulars, desk.market.firms.get(gateway_of(certificate.id))
    client = firm.clients.get(given.account) if firm else None
    tender, left = desk.store.reserved.get(given.number), claims.available(desk, certificate)
    claim = f"tender {tender.made.tender}, {tender.state}" if tender else claims.claims(desk).get(given.number, "")
    storage, discount = cover.storage(desk, certificate), planner.discount(desk, given)
    is_sound = certificate.status is Status.VERIFIED and not certificate.is_lodged
    holder = "/".join(filter(None, (given.account, given.sub_account)))
    size = f"{plural(given.quantity, 'contract')}, {words.tons(columns.weight(desk, certificate))}"
    paid = f"{given.paid or ''} {storage.upper()}".strip()
    return [
        ("status", ("verified", "gain") if is_sound else columns.claims_in_brief(desk)(certificate)),
        ("claim", (claim, "key")),
        ("unfit", (claims.unfit(desk, certificate) if is_sound else "", "loss")),
        ("grain", (f"{given.product} {given.grade} {given.origin}", "strong")),
        ("size", (size, "strong")),
        ("unsold", (spaced(left) if is_sound and left != given.quantity else "", "offer")),
        ("client", (f"{holder} {client.name if client else ''}", "")),
        ("silo", (f"{given.silo}, of {given.owner}", "")),
        ("discount", (f"{rand(discount)} a ton" if discount else "", "")),
        ("contract", (desk.market[given.instrument].symbol, "")),
        ("issued", (f"{given.issued or ''}{', on paper' * given.paper}", "")),
        ("storage to", (paid, columns.storage(desk, certificate)[1] if storage else "")),
        ("valid to", (str(given.valid or ""), "")),
        ("depositor", (given.depositor, "")),
    ]


def _market(desk: Desk, certificate: Certificate, width: int) -> list[Line]:
    key = claims.basis_of(certificate).key(gateway_of(certificate.id))
    book, heading = desk.market.books.get(key), [(), ((" Spot premium", "strong"),)]
    if book is None or book.stale:
        return [*heading, ((" ", ""), (" STALE ", "alarm") if book else ("No orders yet.", "muted"))]
    facts: list[tuple[str, Span]] = []
    for side, name in zip(Side, ("bid", "offer"), strict=True):
        best = [f"{written(each.price, desk.market[key])} for {spaced(each.quantity)}" for each in book.depth(side, 1)]
        facts.append((name, (best[0], name) if best else ("none", "muted")))
    return [*heading, *_labelled(facts, width)]


def _past(desk: Desk, number: int, width: int) -> list[Line]:
    try:
        past = rows.history(desk, number)
    except InputError:
        return []
    times = [(row["time"] or "") for row in past]
    facts = [(time[11:19] or time, (row["what"], "")) for time, row in zip(times, past, strict=True)]
    return [(), ((" History", "strong"),), *_labelled(facts, width)]
