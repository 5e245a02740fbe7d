"""The forms that add or edit a certificate, and that report a spot trade."""

from protocol.desk.silos import checks, claims
from protocol.model.events import Certificate
from protocol.model.instrument import Kind, Unit, gateway_of
from protocol.model.terms import Capacity
from screens import spot
from screens.line_form import LineForm
from screens.parts import Bench
from screens.silos.view import Spot
from widgets.form import Entry, Listed, Typed, choice, no_or_yes

_DATE = "year-month-day"


def add(bench: Bench) -> LineForm:
    patterns, optional = _particulars(bench, {})
    number = Typed("number", hint="in its silo owner's range")
    return LineForm(bench, "Add a certificate", "certificate add", {number: "{}", **patterns}, optional)


def edit(bench: Bench, certificate: Certificate) -> LineForm:
    """Only what the dealer changes is written, so that a colleague's change to anything else stands."""
    given = certificate.particulars
    now = {name: str(getattr(given, name) or "") for name in given.__struct_fields__}
    now |= {"instrument": bench.dealing.desk.market[given.instrument].symbol, "valid": now["valid"] or "none"}
    now["account"] = "/".join(filter(None, (given.account, given.sub_account)))
    patterns, optional = _particulars(bench, now)
    title, verb = f"Edit certificate {given.number}", f"certificate edit {given.number}"
    return LineForm(bench, title, verb, patterns, optional, only_changes=True)


def report(bench: Bench, where: Spot) -> LineForm:
    """The sale of a certificate, or else a purchase."""
    desk = bench.dealing.desk
    checks.grain_gateway(desk)
    firm, defaults = desk.market.firms[gateway_of(where.key)], desk.defaults(gateway_of(where.key))
    parties = {**firm.members, **_clients(bench)}
    terms: dict[Entry, str] = {
        Typed("premium", hint="R/t over the future; may be less than zero"): "@ {}",
        Listed("counterparty", lambda: parties, hint="a member, or our client"): "with {}",
        choice("capacity", *Capacity, value=defaults.capacity): "{}",
    }
    if where.certificate:
        left = claims.available(desk, checks.certificate_numbered(desk, where.certificate))
        sale: dict[Entry, str] = {Typed("quantity", str(left), "contracts"): f"{{}} certificate {where.certificate}"}
        return LineForm(bench, f"Report a sale of certificate {where.certificate}", "report sell", sale | terms)
    market = spot.in_words(where.key).replace("{", "{{").replace("}", "}}")
    purchase: dict[Entry, str] = {Typed("quantity", hint="contracts"): f"{{}} {market}"}
    terms[Listed("account", lambda: _clients(bench), defaults.account)] = "for {}"
    return LineForm(bench, f"Report a purchase of {desk.market[where.key].symbol}", "report buy", purchase | terms)


def _clients(bench: Bench) -> dict[str, str]:
    firm = next(firm for firm in bench.dealing.desk.market.firms.values() if firm.granary)
    return {**{code: client.name for code, client in firm.clients.items()}, firm.member: "the house"}


def _particulars(bench: Bench, now: dict[str, str]) -> tuple[dict[Entry, str], list[Entry]]:
    """Each entry's pattern, and those that may be left blank. Raises InputError."""
    desk = bench.dealing.desk
    gateway = checks.grain_gateway(desk)
    granary, clients = checks.granary_of(desk, gateway), _clients(bench)
    futures = {
        each.symbol: each.name
        for each in desk.market.listed.of_kind(Kind.FUTURE)
        if (each.unit, each.gateway) == (Unit.RAND_A_TON, gateway)
    }
    futures |= dict.fromkeys(granary.grades, "the nearest month")

    def product() -> str:
        return contract.value.upper().partition(" ")[0]

    def silos() -> dict[str, str]:
        grain = product()
        every = granary.silos.values()
        fit = [each for each in every if granary.accreditation(each.code, grain, desk.day)]
        return {each.code: each.name for each in fit or every}

    def owners() -> dict[str, str]:
        at = granary.silos.get(silo.value)
        every = (each for each in granary.owners.values() if at is None or each.code == at.owner)
        return {each.code: f"{each.name}, {each.first} to {each.last}" for each in every}

    def typed(label: str, name: str, hint: str) -> Typed:
        return Typed(label, now.get(name, ""), hint, longest=checks.LONGEST_DEPOSITOR)

    contract = Listed("contract", lambda: futures, now.get("instrument", ""), "or just the product")
    silo, owner = Listed("silo", silos, now.get("silo", "")), Listed("owner", owners, hint="blank for the silo's")
    valid = typed("valid until", "valid", f"{_DATE}, or {'none' if now else 'blank'}")
    depositor = typed("depositor", "depositor", "or blank")
    patterns: dict[Entry, str] = {
        contract: "{}",
        Listed("client", lambda: clients, now.get("account", ""), "a code or a name"): "for {}",
        typed("quantity", "quantity", "contracts"): "quantity={}",
        silo: 'silo="{}"',
        owner: 'owner="{}"',
        Listed("grade", lambda: granary.grades.get(product(), {}), now.get("grade", "")): 'grade="{}"',
        Listed("origin", lambda: granary.origins.get(product(), {}), now.get("origin", "")): 'origin="{}"',
        typed("issued", "issued", _DATE): "issued={}",
        typed("storage paid to", "paid", _DATE): "paid={}",
        valid: "valid={}",
        depositor: 'depositor="{}"',
        no_or_yes("on paper", yes=bool(now.get("paper"))): "paper={}",
    }
    return patterns, [owner, depositor, *[valid] * (not now)]
