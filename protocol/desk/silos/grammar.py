"""The order line's verbs for certificates, tenders and spot orders."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any

from protocol.desk import numbers
from protocol.desk import wishes as w
from protocol.desk.desk import Desk
from protocol.desk.reader import Reader, is_number, read_pairs, suggest
from protocol.desk.silos import checks, claims, cover, planner
from protocol.desk.wishes import InputError
from protocol.model import events as e
from protocol.model import tasks as t
from protocol.model.basis import Basis
from protocol.model.certificates import YEARS, Particulars, Status, Written
from protocol.model.instrument import Instrument
from protocol.model.price import SCALE

ACTIONS = ("add", "edit", "verify", "delete", "import", "history")
PAIRS = ("quantity", "tons", "owner", "silo", "grade", "origin", "issued", "paid", "valid", "depositor", "paper")
WHERE = ("silo", "grade", "origin")

_ADD = "certificate add 700123 WMAZ MAR27 for ABC101 quantity=5 silo=REITZ grade=WM1 origin=ZA issued=… paid=…"
_BID = "bid 5 WMAZ silo=REITZ grade=WM1 origin=ZA @ 30"
_RANGE = re.compile(r"([0-9]{1,10})-([0-9]{1,10})")
_QUOTED_OR_FOR = re.compile(r'="[^"]*"|(?:^| )for(?P<account> [^\s=]+(?= |$)|(?= |$))', re.IGNORECASE)
_OPEN_DEPOSITOR = re.compile(r'depositor=[^"=]*$', re.IGNORECASE)
_LARGEST_NUMBER = 2**31 - 1


def certificate_in(reader: Reader, example: str) -> e.Certificate:
    checks.grain_gateway(reader.desk)
    return checks.certificate_numbered(reader.desk, _number(reader, example))


def market_of(desk: Desk, certificate: e.Certificate) -> Instrument:
    return desk.market[claims.basis_of(certificate).key(checks.grain_gateway(desk))]


def size_of(desk: Desk, certificate: e.Certificate) -> int:
    """All that is left. With none left it is one, for the rules to refuse with the reason."""
    return claims.available(desk, certificate) or 1


def market_in(reader: Reader) -> Instrument:
    """`WMAZ silo=REITZ grade=WM1 origin=ZA`, or a spot market's own symbol."""
    desk, gateway = reader.desk, checks.grain_gateway(reader.desk)
    name = reader.take(f"a product, as in: {_BID}")
    if desk.market.knows(name) and "=" not in reader.peek():
        return desk.market.find(name)
    words: list[str] = []
    while "=" in reader.peek() or (reader.words and " ".join(words).count('"') % 2):
        words.append(reader.words.popleft())
    given = read_pairs(" ".join(words), WHERE)
    if "silo" not in given:
        raise InputError(f"The line needs a silo, as in: {_BID}")
    return desk.market[checks.basis(desk, gateway, Basis(name, *(given.get(part, "") for part in WHERE))).key(gateway)]


def _number(reader: Reader, example: str) -> int:
    text = reader.take(f"a certificate's number, as in: {example}")
    if not is_number(text) or not 0 < int(text) <= _LARGEST_NUMBER:
        raise InputError(f"{text} is not a certificate's number. Write it as in: {example}")
    return int(text)


def _several(reader: Reader, example: str, in_range: Callable[[e.Certificate], bool] | None) -> list[e.Certificate]:
    chosen: list[e.Certificate] = []
    while reader.words or not chosen:
        if not (in_range and (span := _RANGE.fullmatch(reader.peek()))):
            chosen.append(certificate_in(reader, example))
            continue
        first, last, _ = int(span[1]), int(span[2]), reader.words.popleft()
        within = (each for each in reader.desk.store.certificates.values() if first <= each.particulars.number <= last)
        if not (fit := sorted(filter(in_range, within), key=lambda each: each.particulars.number)):
            raise InputError(f"No certificate from {first} to {last} is waiting for that.")
        chosen += fit
    if len({each.id for each in chosen}) < len(chosen):
        raise InputError("A certificate is named twice. Name each once.")
    return chosen


def _manage(desk: Desk, tasks: Iterable[t.Certify]) -> w.Manage:
    return w.Manage(checks.grain_gateway(desk), tuple(t.Chain((task,)) for task in tasks))


def _written(reader: Reader) -> dict[str, Any]:
    """A contract, `for ACCOUNT` and pairs, all optional, as fields of `Written`. The account may stand anywhere."""
    text = reader.rest("") if reader.words else ""
    given: dict[str, Any] = {}
    parts = [text]
    if fors := [each for each in _QUOTED_OR_FOR.finditer(text) if each["account"] is not None]:
        parts = [text[: fors[0].start()], text[fors[0].end() :]]
        given["account"], _, given["sub_account"] = fors[0]["account"].strip().upper().partition("/")
        _check_holder(reader.desk, given["account"], parts[0], is_repeated=len(fors) > 1)
    contracts, pairs = [], []
    for words in map(str.split, parts):
        first = next((place for place, word in enumerate(words) if "=" in word), len(words))
        contracts += [" ".join(words[:first])] * bool(first)
        pairs += words[first:]
    if len(contracts) > 1:
        raise InputError(f"{contracts[1]} is not expected here. Write each part as name=value.")
    if contracts:
        given["contract"] = contracts[0]
    for name, value in read_pairs(" ".join(pairs), PAIRS, keeps_empty=True).items():
        given[name] = _value(name, value)
    return given


def _check_holder(desk: Desk, account: str, before: str, *, is_repeated: bool) -> None:
    """A `for` that was meant as part of a depositor's name must not pass for a change of holder."""
    firm = desk.market.firms[checks.grain_gateway(desk)]
    in_a_name = bool(_OPEN_DEPOSITOR.search(before))
    advice = ' If `for` is part of a name, write it as in: depositor="Grain for Africa"' * in_a_name
    if is_repeated:
        raise InputError(f"`for` is given twice. Keep one.{advice}")
    if not account:
        raise InputError(f"The line needs an account after `for`.{advice}")
    if in_a_name and account != firm.member and account not in firm.clients:
        raise InputError(f"There is no client {account}.{advice}")


def _date(text: str) -> date:
    day = numbers.read_date(text)
    if day.year not in YEARS:
        raise InputError(f"{text} is not a date from {YEARS[0]} to {YEARS[-1]}. Check the year.")
    return day


def _value(name: str, text: str) -> Any:
    if not text and name != "depositor":
        raise InputError(f"{name}= has no value. Give it one{', or none' * (name == 'valid')}, or take it out.")
    if text.startswith('"'):
        raise InputError(f"{name}={text} does not end at a closing quotation mark. Put the whole value inside them.")
    if name in ("issued", "paid", "valid"):
        return None if name == "valid" and text.lower() == "none" else _date(text)
    if name in ("quantity", "tons"):
        return numbers.read_quantity(text) * (SCALE if name == "tons" else 1)
    if name == "paper" and text.lower() not in ("yes", "no"):
        raise InputError("paper= is yes or no.")
    return text.lower() == "yes" if name == "paper" else text


def _add(reader: Reader) -> w.Manage:
    desk, number = reader.desk, _number(reader, _ADD)
    given = _written(reader)
    missing = [
        name if name == "contract" else f"{name}="
        for name in ("contract", "silo", "issued", "paid")
        if name not in given
    ]
    if missing:
        raise InputError(f"The line also needs {', '.join(missing)}, as in: {_ADD}")
    written = Written(number=number, grade=given.pop("grade", ""), **given)
    particulars = checks.Registrar(desk, checks.grain_gateway(desk)).particulars(written)
    return _manage(desk, [t.Certify(t.Action.ADD, particulars)])


def _edit(reader: Reader) -> w.Manage:
    desk, certificate = reader.desk, certificate_in(reader, example := "certificate edit 700123 paid=2027-03-31")
    old, given = certificate.particulars, _written(reader)
    if not given:
        raise InputError(f"Say what to change, as in: {example}")
    kept = {name: getattr(old, name) for name in Written._fields if name in Particulars.__struct_fields__}
    # A contract that has expired can no longer be named, so the product's nearest stands in.
    kept["contract"] = old.instrument if old.instrument in desk.market.books else old.product
    kept |= {"owner": ""} | ({"quantity": None} if "tons" in given else {})
    particulars = checks.Registrar(desk, checks.grain_gateway(desk)).particulars(Written(**kept | given))
    return _manage(desk, [t.Certify(t.Action.EDIT, particulars, certificate.id)])


def _certificate(reader: Reader) -> w.Command:
    action = reader.take(f"what to do with the certificate: {', '.join(ACTIONS)}").lower()
    example = f"certificate {action} 700123"
    match action:
        case "add":
            return _add(reader)
        case "edit":
            return _edit(reader)
        case "verify" | "delete":
            is_new = (lambda each: each.status is Status.NOT_VERIFIED) if action == "verify" else None
            chosen = _several(reader, example, is_new)
            return _manage(reader.desk, (t.Certify(t.Action(action), each.particulars, each.id) for each in chosen))
        case "import":
            return w.ImportFrom(reader.rest("a CSV or xlsx file").strip("\"'"))
        case "history":
            return w.History(_number(reader, example))
    raise InputError(f"certificate {action} is not a command. {suggest(action, ACTIONS)}")


def _tender(reader: Reader) -> w.Tender | w.WithdrawTender:
    desk, example = reader.desk, "tender WMAZ MAR27 700123 700124, or tender WMAZ MAR27 for ABC101"
    if reader.skip("withdraw"):
        text = reader.take("the tender's number, as in: tender withdraw 1")
        if not is_number(text):
            raise InputError(f"{text} is not a tender's number. `show tenders` lists them.")
        return w.WithdrawTender(int(text))
    name = [reader.take(f"a future, as in: {example}")]
    while reader.words and not is_number(reader.peek()) and reader.peek() != "for":
        name.append(reader.words.popleft())
    future = checks.physical_future(desk, checks.grain_gateway(desk), " ".join(name))
    if not reader.skip("for"):
        return w.Tender(future.key, tuple(each.particulars.number for each in _several(reader, example, None)))
    account = reader.take("an account after `for`").upper()
    short = planner.uncovered(desk, account, future)
    if not short:
        raise InputError(f"{account} has no short {future.symbol} that is not on a notice or a tender.")
    if not (chosen := cover.choose(cover.free(desk, account, future.underlying), short)):
        raise InputError(f"{account} has no free, verified {future.underlying} certificate for {short} or fewer.")
    return w.Tender(future.key, tuple(each.particulars.number for each in chosen))


def completions(before: Sequence[str], last: str, desk: Desk) -> Iterable[str]:
    granary = next((firm.granary for firm in desk.market.firms.values() if firm.granary), None)
    product = next((word.upper() for word in before if granary and word.upper() in granary.grades), "")
    name, equals, _ = last.partition("=")
    if granary and equals:
        lists: dict[str, Iterable[str]] = {"owner": granary.owners, "silo": granary.silos, "paper": ("yes", "no")}
        lists |= {"grade": granary.grades.get(product, ()), "origin": granary.origins.get(product, ())}
        return (f"{name}={code}" for code in lists.get(name, ()))
    match before:
        case ["certificate"]:
            return ACTIONS
        case ["offer"]:
            return ("certificate",)
        case ["certificate", "edit" | "verify" | "delete" | "history"] | ["offer", "certificate"] if last:
            return [n for c in desk.store.certificates.values() if (n := str(c.particulars.number)).startswith(last)][
                :8
            ]
        case [*_, "for"]:
            return (account for firm in desk.market.firms.values() for account in firm.clients)
        case ["certificate", "add", _] | ["bid", _] | ["tender"]:
            return (*(granary.grades if granary else ()), *["withdraw"] * (before == ["tender"]))
        case ["certificate", "add" | "edit", _, *_]:
            return ("for", *(f"{name}=" for name in PAIRS))
        case ["bid", _, _, *_]:
            return (*(f"{name}=" for name in WHERE), "@", "for", "deliver-today")
        case ["offer", "certificate", _, *_]:
            return ("@", "deliver-today")
    return ()


VERBS: dict[str, Callable[[Reader], w.Command]] = {"certificate": _certificate, "tender": _tender}
