"""The words that may come next after a verb for deals, clients or dealers."""

from collections.abc import Iterable, Sequence

from protocol.desk.deals import firm_grammar, grammar
from protocol.desk.desk import Desk
from protocol.desk.wishes import Method
from protocol.model.terms import Side

_QUALIFIERS = {
    "report": grammar.REPORT_WORDS,
    "cfd": grammar.CFD_WORDS,
    "edit": grammar.EDIT_WORDS,
    "rebook": grammar.REBOOK_WORDS,
    "roll": ("@", "to", "with", "for"),
    "exercise": ("for",),
    "abandon": ("for",),
    "assign": ("to",),
    "tripartite": ("to",),
    "correct": ("to",),
    "finish": ("skip",),
}


def completions(before: Sequence[str], desk: Desk) -> Iterable[str]:
    firms, register = desk.market.firms.values(), desk.register
    clients = [account for firm in firms for account in firm.clients]
    members = [member for firm in firms for member in firm.members]
    match before:
        case ["accept" | "decline" | "edit"]:
            return map(str, register.waiting)
        case ["finish" | "drop"]:
            return map(str, desk.plans.open)
        case ["allocate" | "assign" | "tripartite"] | ["cumulate", *_]:
            return map(str, register.unallocated)
        case ["allocate", *rest] if not {"from", "template"} & {*rest}:
            return (*clients, *Method, "template", "from")
        case ["assign", *_, "to"]:
            return members
        case ["tripartite", *_, "to"]:
            return (client for firm in firms for client in firm.agreements)
        case ["correct", *_, "to"]:
            return (*clients, "house")
        case [*_, "for"] | ["client", "verify" | "unverify" | "factor"]:
            return clients
        case [*_, "with"]:
            return (*members, *clients)
        case ["cfd", *_, "rate"]:
            return (rate for firm in firms for rate in firm.base_rates)
        case ["report" | "cfd"]:
            return Side
        case ["template"]:
            return "save", "delete"
        case ["client"]:
            return firm_grammar.CLIENT_ACTIONS
        case ["client", "factor", _]:
            return sorted(filter(None, desk.market.underlyings))
        case ["dealer"]:
            return firm_grammar.DEALER_ACTIONS
        case ["dealer", _]:
            return (dealer for firm in firms for dealer in firm.dealers)
        case [verb, *_, last] if last not in ("@", "to", "vol", "future", "expiry", "spread", *Side):
            return _QUALIFIERS.get(verb, ())
    return ()
