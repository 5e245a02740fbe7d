"""The forms for requests that have many fields."""

from collections.abc import Callable, Mapping
from typing import Any

from protocol.desk.deals.firm_checks import FACTORS
from protocol.desk.desk import Defaults
from protocol.desk.wishes import InputError
from protocol.model.firm import Firm
from protocol.model.instrument import Instrument, Kind
from protocol.model.terms import Capacity, Side
from screens.line_form import LineForm
from screens.parts import Bench
from widgets.form import Entry, Typed, choice, no_or_yes

_LONGEST_PARTICULAR = 100
_PARTICULARS = (
    ("name", "name", ""),
    ("phone", "phone", ""),
    ("email", "email", ""),
    ("address", "address", ""),
    ("city", "city", ""),
    ("postcode", "postcode", ""),
    ("registration", "registration", "a business's number"),
    ("id", "ID number", "a person's 13 digits"),
    ("passport", "passport", "a foreign person's"),
    ("born", "born", "a person's: year-month-day"),
    ("country", "country", "blank for ZA"),
    ("master", "under", "a master client's code, or blank"),
    ("vat", "VAT number", "or blank"),
    ("tax", "tax number", "or blank"),
    ("postal_address", "postal address", "if it differs"),
    ("postal_city", "postal city", "if it differs"),
    ("postal_postcode", "postal postcode", "if it differs"),
)
_REQUIRED = 6


def _firm(bench: Bench) -> tuple[Firm, Defaults]:
    desk = bench.dealing.desk
    for gateway, firm in desk.market.firms.items():
        return firm, desk.defaults(gateway)
    raise InputError("That needs a NUTRON gateway, and there is none in the settings.")


def _parties(bench: Bench, account: str = "") -> dict[Entry, str]:
    defaults = _firm(bench)[1]
    return {
        Typed("counterparty", hint="a member, or our client"): "with {}",
        Typed("account", account or defaults.account): "for {}",
        choice("capacity", *Capacity, value=defaults.capacity): "{}",
    }


def _held(bench: Bench, fits: Callable[[Instrument, int], bool]) -> tuple[str, str]:
    """The contract and account of a position, if just one fits. The quantity is always the dealer's to give."""
    desk = bench.dealing.desk
    held = [each for each in desk.blotter.positions.values() if fits(desk.market[each.instrument], each.quantity)]
    return (desk.market[held[0].instrument].symbol, held[0].account) if len(held) == 1 else ("", "")


def report(bench: Bench) -> LineForm:
    volatility, future = Typed("volatility", hint="an option's, in %"), Typed("future's price", hint="for an option")
    patterns: dict[Entry, str] = {
        choice("side", *Side): "{}",
        Typed("quantity"): "{}",
        Typed("contract", hint="WMAZ MAR27"): "{}",
        Typed("price"): "@ {}",
        **_parties(bench),
        volatility: "vol {}",
        future: "future {}",
        no_or_yes("our leg only"): "single",
        no_or_yes("unconfirmed"): "unconfirmed",
    }
    return LineForm(bench, "Report a trade made off screen", "report", patterns, (volatility, future))


def cfd(bench: Bench) -> LineForm:
    rates = list(_firm(bench)[0].base_rates)
    spread = Typed("spread", hint="% over the base rate, or blank")
    patterns: dict[Entry, str] = {
        choice("side", *Side): "{}",
        Typed("quantity"): "{}",
        Typed("share", hint="NPN"): "{}",
        Typed("price", hint="in rand"): "@ {}",
        Typed("expiry", hint="year-month-day"): "expiry {}",
        Typed("base rate", "".join(rates[:1]), ", ".join(rates[:4])): "rate {}",
        spread: "spread {}",
        **_parties(bench),
        no_or_yes("unconfirmed"): "unconfirmed",
    }
    return LineForm(bench, "Create a CFD", "cfd", patterns, (spread,))


def roll(bench: Bench) -> LineForm:
    contract, account = _held(bench, lambda instrument, quantity: instrument.kind is Kind.FUTURE and bool(quantity))
    patterns: dict[Entry, str] = {
        Typed("quantity"): "{}",
        Typed("contract", contract, "the month that is held: WMAZ MAR27"): "{}",
        Typed("closing price"): "@ {}",
        Typed("later month", hint="MAY27"): "to {}",
        Typed("opening price"): "@ {}",
        **_parties(bench, account),
    }
    return LineForm(bench, "Roll a position", "roll", patterns)


def exercise(bench: Bench, verb: str) -> LineForm:
    option, account = _held(bench, lambda instrument, quantity: instrument.is_option and quantity > 0)
    patterns: dict[Entry, str] = {
        Typed("quantity"): "{}",
        Typed("option", option, "WMAZ MAR27 3600 C"): "{}",
        Typed("account", account or _firm(bench)[1].account): "for {}",
    }
    return LineForm(bench, f"{verb.capitalize()} an option", verb, patterns)


def client(bench: Bench) -> LineForm:
    _firm(bench)
    gateways = list(bench.dealing.desk.market.firms)
    patterns: dict[Entry, str] = {
        Typed(label, hint=hint, longest=_LONGEST_PARTICULAR): f'{name}="{{}}"' for name, label, hint in _PARTICULARS
    }
    optional = list(patterns)[_REQUIRED:]
    patterns |= {
        choice("margin factor", *map(str, FACTORS), value=str(FACTORS[0])): "factor={}",
        no_or_yes("proofs given"): "proofs={}",
        no_or_yes("discretionary"): "discretionary={}",
        no_or_yes("staff"): "staff={}",
    }
    if len(gateways) > 1:
        patterns[choice("gateway", *gateways)] = "gateway={}"
    return LineForm(bench, "Add a client", "client add", patterns, optional)


def limit(bench: Bench, now: Mapping[str, Any]) -> LineForm:
    """`now` is the row of `show dealers` to start from."""

    def typed(name: str, label: str, hint: str) -> Typed:
        return Typed(label, (now.get(name) or "").removesuffix(".00"), hint)

    product, in_rand = typed("product", "product", "WMAZ, or blank for all"), "rand of initial margin"
    patterns: dict[Entry, str] = {
        typed("dealer", "dealer", ", ".join(list(_firm(bench)[0].dealers)[:6])): "{}",
        typed("type", "type", "of instrument, such as AGRIF"): "{}",
        product: "{}",
        typed("screen", "on screen", in_rand): "screen={}",
        typed("options", "options", in_rand): "options={}",
        typed("reported", "reported", in_rand): "reported={}",
    }
    return LineForm(bench, "Set a dealer's limits", "dealer limit", patterns, (product,))
