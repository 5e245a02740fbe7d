"""The order line's verbs for the firm's clients and dealers."""

from collections.abc import Callable, Collection
from typing import Any

from protocol.desk import numbers
from protocol.desk import wishes as w
from protocol.desk.desk import Desk
from protocol.desk.reader import Reader, is_number, read_pairs, suggest
from protocol.desk.wishes import InputError
from protocol.model import tasks as t

CLIENT_ACTIONS = ("add", "verify", "unverify", "factor")
DEALER_ACTIONS = ("limit", "allow", "deny")
REQUIRED = ("name", "phone", "email", "address", "city", "postcode")
OPTIONAL = (
    *("registration", "id", "passport", "born", "country", "vat", "tax", "master", "factor"),
    *("postal_address", "postal_city", "postal_postcode", "proofs", "discretionary", "staff"),
)

_YES_OR_NO = ("proofs", "discretionary", "staff")
_AMOUNTS = ("screen", "options", "reported")
_HOME = "ZA"


def gateway_named(desk: Desk, word: str, *, for_cfds: bool = False) -> tuple[str, str]:
    """A code, and the gateway that it is on, which may stand before it with a colon."""
    named, _, code = word.rpartition(":")
    gateways = [name for name in desk.market.firms if named.lower() in ("", name.lower())]
    if for_cfds:
        # A dealer has one book of CFDs, whichever of its gateways is named.
        gateways = list(dict.fromkeys(desk.market.firms[name].cfds_on or name for name in gateways))
    if not gateways:
        which = f"called {named}" if named else "in the settings"
        raise InputError(f"That needs a NUTRON gateway, and there is none {which}.")
    if len(gateways) > 1:
        choices = " or ".join(f"{gateway}:{code}" for gateway in gateways)
        raise InputError(f"There are {len(gateways)} NUTRON gateways. Write {choices}.")
    return gateways[0], code.upper()


def _action(reader: Reader, verb: str, actions: Collection[str]) -> str:
    action = reader.take(f"what to do with the {verb}: {', '.join(actions)}").lower()
    if action not in actions:
        raise InputError(f"{verb} {action} is not a command. {suggest(action, actions)}")
    return action


def _alone(gateway: str, task: t.Task) -> w.Manage:
    return w.Manage(gateway, (t.Chain((task,)),))


def _client(reader: Reader) -> w.Manage:
    action = _action(reader, "client", CLIENT_ACTIONS)
    if action == "add":
        return _add_client(reader)
    gateway, account = gateway_named(reader.desk, reader.take(f"the client's code, as in: client {action} ABC101"))
    if action != "factor":
        return _alone(gateway, t.VerifyClient(account, action == "verify"))
    example = "client factor ABC101 WMAZ 125"
    product = reader.take(f"a product, as in: {example}").upper()
    return _alone(gateway, t.SetMargin(account, product, numbers.read_percent(reader.take(f"a factor: {example}"))))


def _add_client(reader: Reader) -> w.Manage:
    needed = " ".join(f"{name}=" for name in REQUIRED)
    text = reader.rest(f"the client's particulars: {needed} and registration= or id=")
    given: dict[str, Any] = dict(read_pairs(text, (*REQUIRED, *OPTIONAL, "gateway")))
    if missing := [f"{name}=" for name in REQUIRED if name not in given]:
        raise InputError(f"A new client also needs: {' '.join(missing)}")
    gateway, _ = gateway_named(reader.desk, f"{given.pop('gateway', '')}:")
    for name in given.keys() & _YES_OR_NO:
        if given[name].lower() not in ("yes", "no"):
            raise InputError(f"{name}= is yes or no.")
        given[name] = given[name].lower() == "yes"
    if "born" in given:
        given["born"] = numbers.read_date(given["born"])
    if "factor" in given:
        given["factor"] = numbers.read_quantity(given["factor"].removesuffix("%"))
    given |= {"country": given.get("country", _HOME).upper(), "master": given.get("master", "").upper()}
    given["id_number"] = given.pop("id", "").replace(" ", "")
    return _alone(gateway, t.AddClient(**given))


def _dealer(reader: Reader) -> w.Manage:
    action = _action(reader, "dealer", DEALER_ACTIONS)
    gateway, dealer = gateway_named(reader.desk, reader.take(f"the dealer's code, as in: dealer {action} ANN"))
    if action == "limit":
        return _alone(gateway, _limits(reader, gateway, dealer))
    message = reader.take(f"a message's number, as in: dealer {action} {dealer} 22")
    if not is_number(message) or len(message) > 3:
        raise InputError(f"{message} is not a message's number. `show rights` lists them.")
    return _alone(gateway, t.SetRight(dealer, int(message), action == "allow"))


def _limits(reader: Reader, gateway: str, dealer: str) -> t.SetLimits:
    """An amount that is not given stays as it is."""
    example = f"dealer limit {dealer} AGRIF WMAZ screen=500000 options=200000 reported=500000"
    kind = reader.take(f"a type of instrument, as in: {example}").upper()
    product = reader.words.popleft().upper() if reader.words and "=" not in reader.peek() else ""
    given = read_pairs(reader.rest(f"the limits in rand, as in: {example}"), _AMOUNTS)
    limits = reader.desk.market.firms[gateway].limits
    old = limits.get((dealer, kind, product)) or limits.get((dealer, kind, ""))
    if "=" in kind or (old is None and len(given) < len(_AMOUNTS)):
        raise InputError(f"{dealer} has no such limit yet, so give a type and all three amounts, as in: {example}")
    kept = dict(zip(_AMOUNTS, old[3:], strict=True)) if old else {}
    amounts = (numbers.read_amount(given[name]) if name in given else kept[name] for name in _AMOUNTS)
    return t.SetLimits(dealer, kind, product, *amounts)


VERBS: dict[str, Callable[[Reader], w.Command]] = {"client": _client, "dealer": _dealer}
