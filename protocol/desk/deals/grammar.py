"""The order line's verbs for deals, unmatched legs and plans."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from msgspec.structs import replace

from protocol.desk import numbers
from protocol.desk import wishes as w
from protocol.desk.deals import allocation, checks
from protocol.desk.deals.firm_grammar import gateway_named
from protocol.desk.deals.register import Booked
from protocol.desk.reader import Reader, is_number, suggest
from protocol.desk.silos import grammar as silo_grammar
from protocol.desk.wishes import InputError
from protocol.model import tasks as t
from protocol.model.instrument import Instrument
from protocol.model.shares import Lot, Share
from protocol.model.terms import Capacity, Side, Terms

_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_SHARE = re.compile(r"([^=/]+)(?:/([^=/]+))?=([^=]+)")
_EXAMPLE = "ABC101=50 ABC102=30, or ABC101=60% ABC102=40%"
_TAKES_A_VALUE = ("@", "with", "for", "vol", "future", "expiry", "rate", "spread")
_PARTIES = ("@", "with", "for", *Capacity)
REPORT_WORDS = (*_PARTIES, "vol", "future", "single", "unconfirmed")
CFD_WORDS = (*_PARTIES, "expiry", "rate", "spread", "unconfirmed")
EDIT_WORDS = ("@", "for", "vol", "future")
REBOOK_WORDS = (*_PARTIES, "vol", "future", *Side)


def read_shares(reader: Reader, instrument: Instrument | None) -> tuple[Share, ...]:
    """`ABC101=50`, `ABC101/FARM1=60%`, `ABC107=rest`, each with an optional `@ PRICE`."""
    shares: list[Share] = []
    while reader.words and reader.peek() not in tuple(w.Method):
        word = _listed(reader, "a share")
        if not (found := _SHARE.fullmatch(word)):
            raise InputError(
                f"{word} is not a share. Write each with no spaces in it and one after it, as in: {_EXAMPLE}"
            )
        share, amount = Share(found[1].upper(), (found[2] or "").upper()), found[3]
        if amount.endswith("%"):
            share = share._replace(percent=numbers.read_percent(amount))
        elif amount.lower() != "rest":
            share = share._replace(contracts=numbers.read_quantity(amount))
        if instrument and reader.skip("@"):
            share = share._replace(price=numbers.read_price(_listed(reader, "a price after @"), instrument))
        shares.append(share)
    return tuple(shares)


def _listed(reader: Reader, what: str) -> str:
    """A comma before a space only parts one share from the next."""
    word = reader.take(what)
    return word.removesuffix(",") or word if reader.words else word


def _deals(reader: Reader, example: str, *, least: int = 1) -> list[Booked]:
    """A range, such as 41-60, takes those in it that are unallocated."""
    desk, deals = reader.desk, []
    while is_number(reader.peek()) or _RANGE.fullmatch(reader.peek()):
        word = reader.words.popleft()
        if is_number(word):
            deals.append(checks.deal_numbered(desk, int(word)))
            continue
        first, last = map(int, word.split("-"))
        within = [deal for deal in desk.register.deals.values() if first <= deal.number <= last]
        within = [deal for deal in within if deal.number in desk.register.unallocated or deal.is_fill]
        within = [deal for deal in within if deal.stands and deal.number not in desk.plans.instructed]
        if not within:
            raise InputError(f"No deal from {first} to {last} is unallocated. `show deals` lists them.")
        deals += within
    if len(deals) < least:
        raise InputError(
            f"The line needs {'two or more deals' if least > 1 else 'a deal'}, by number, as in: {example}"
        )
    if len(set(deals)) < len(deals):
        raise InputError("A deal is named twice. Name each once.")
    return deals


def _deal(reader: Reader, example: str) -> Booked:
    return checks.deal_numbered(reader.desk, _number(reader, "a deal", example))


def _number(reader: Reader, of: str, example: str) -> int:
    text = reader.take(f"the number of {of}, as in: {example}")
    if not is_number(text):
        raise InputError(f"{text} is not the number of {of}. Write it as in: {example}")
    return int(text)


def _to(reader: Reader, example: str) -> str:
    if not reader.skip("to"):
        raise InputError(f"The line needs `to` and a code, as in: {example}")
    return reader.take(f"a code after `to`, as in: {example}").upper()


def _method(reader: Reader) -> w.Method | None:
    return w.Method(reader.words.popleft().lower()) if reader.peek() in tuple(w.Method) else None


def _each(deals: list[Booked], *tasks: t.Task) -> w.Manage:
    if len({deal.gateway for deal in deals}) > 1:
        raise InputError("Those deals are on more than one gateway. Take each gateway's by themselves.")
    chains = tuple(t.Chain(tasks, deal.number) for deal in deals)
    return w.Manage(deals[0].gateway, chains, tuple(deal.row for deal in deals))


def _allocate(reader: Reader) -> w.Allocate | w.AllocateFrom:
    deals = _deals(reader, f"allocate 41 {_EXAMPLE}", least=int(reader.peek() not in ("from", *w.Method)))
    numbered, method = tuple(deal.number for deal in deals), _method(reader)
    if reader.skip("from"):
        return w.AllocateFrom(numbered, method, path=reader.rest("a CSV or xlsx file after `from`").strip("\"'"))
    if reader.skip("template"):
        name = reader.rest("a template's name").strip("\"'")
        stem, _, last = name.rpartition(" ")
        if stem and last.lower() in tuple(w.Method) and method is None:
            name, method = stem.strip("\"'"), w.Method(last.lower())
        return w.AllocateFrom(numbered, method, template=name)
    shares = read_shares(reader, reader.desk.market[deals[0].row.instrument] if deals else None)
    if not shares:
        raise InputError(f"Say who gets what: {_EXAMPLE}, or `template NAME`, or `from FILE`.")
    return w.Allocate((Lot(numbered, shares),), method or _method(reader))


def _template(reader: Reader) -> w.KeepTemplate:
    example = "template save Farm co-ops ABC101=60% ABC102=40%"
    if reader.skip("delete"):
        return w.KeepTemplate(reader.rest("the template's name").strip("\"'"), ())
    if not reader.skip("save"):
        raise InputError(f"After template, write `save` or `delete`, as in: {example}")
    name = []
    while reader.words and "=" not in reader.peek():
        name.append(reader.words.popleft())
    shares = read_shares(reader, None)
    if not name or not shares:
        raise InputError(f"A template needs a name and its shares, as in: {example}")
    return w.KeepTemplate(" ".join(name).strip("\"'"), shares)


def _cumulate(reader: Reader) -> w.Manage:
    deals = _deals(reader, "cumulate 41 45", least=2)
    return _each(deals[:1], *allocation.cumulations([deal.number for deal in deals]))


def _give_up(reader: Reader, example: str, *, tripartite: bool) -> w.Manage:
    deals = _deals(reader, example)
    counterparty, price = _to(reader, example), None
    if reader.skip("@"):
        if len({deal.row.instrument for deal in deals}) > 1:
            raise InputError("Those deals are in more than one contract, so they cannot share a price.")
        price = numbers.read_price(reader.take("a price after @"), reader.desk.market[deals[0].row.instrument])
    return _each(deals, t.GiveUp(counterparty, tripartite, price))


def _correct(reader: Reader) -> w.Manage:
    deals = _deals(reader, example := "correct 52 to ABC102")
    account = _to(reader, example)
    return _each(deals, t.Correct(reader.desk.register.house(deals[0].gateway) if account == "HOUSE" else account))


def _given(reader: Reader, allowed: Iterable[str], instrument: Instrument) -> dict[str, Any]:
    """The qualifiers to the end of the line, by their words."""
    given: dict[str, Any] = {}
    while reader.words:
        word = name = reader.words.popleft().lower()
        if word not in allowed:
            raise InputError(f"{word} is not expected here. {suggest(word, allowed)}")
        text = reader.take(f"a value after `{word}`") if word in _TAKES_A_VALUE else word
        value: Any = text.upper()
        if word in ("@", "future"):
            value = numbers.read_price(text, instrument)
        elif word in ("vol", "spread"):
            value = numbers.read_percent(text, signed=word == "spread")
        elif word == "expiry":
            value = numbers.read_date(text)
        elif word in (*Capacity, *Side):
            name, value = ("side", Side(word)) if word in tuple(Side) else ("capacity", Capacity(word))
        if name in given:
            raise InputError(f"`{name}` is given twice. Keep one.")
        given[name] = value
    return given


def _trade(terms: Terms, given: dict[str, Any], example: str) -> t.Report:
    """`terms` holds what stands where the line says nothing."""
    price = given.get("@", terms.price)
    if price is None or "with" not in given:
        raise InputError(f"The line needs {'a price' if price is None else 'a counterparty'}, as in: {example}")
    account, capacity = given.get("for", terms.account), given.get("capacity", terms.capacity)
    return t.Report(
        terms=replace(terms, price=price, account=account, capacity=capacity, side=given.get("side", terms.side)),
        counterparty=given["with"],
        single_leg="single" in given,
        unconfirmed="unconfirmed" in given,
        volatility=given.get("vol"),
        future_price=given.get("future"),
    )


def _terms(reader: Reader, instrument: Instrument, side: Side, quantity: int) -> Terms:
    defaults = reader.desk.defaults(instrument.gateway)
    return Terms(instrument=instrument.key, side=side, quantity=quantity, **defaults._asdict())


def _side_and_quantity(reader: Reader, example: str) -> tuple[Side, int]:
    if reader.peek() not in tuple(Side):
        raise InputError(f"The line needs `buy` or `sell`, as in: {example}")
    return Side(reader.words.popleft().lower()), numbers.read_quantity(reader.take(f"a quantity, as in: {example}"))


def _alone(gateway: str, task: t.Task) -> w.Manage:
    return w.Manage(gateway, (t.Chain((task,)),))


def _report(reader: Reader) -> w.Manage:
    side, quantity = _side_and_quantity(reader, example := "report buy 20 WMAZ MAR27 @ 3593 with XYZM")
    if side is Side.SELL and reader.skip("certificate"):
        certificate = silo_grammar.certificate_in(reader, "report sell 5 certificate 700123 @ 45 with XYZM")
        instrument, given = silo_grammar.market_of(reader.desk, certificate), certificate.particulars
        terms = replace(_terms(reader, instrument, side, quantity), account=given.account, certificate=given.number)
    else:
        is_at_a_silo = any("=" in word for word in reader.words)
        instrument = silo_grammar.market_in(reader) if is_at_a_silo else reader.instrument(REPORT_WORDS)
        terms = _terms(reader, instrument, side, quantity)
    return _alone(instrument.gateway, _trade(terms, _given(reader, REPORT_WORDS, instrument), example))


def _cfd(reader: Reader) -> w.Manage:
    example = "cfd buy 100 NPN @ 3512.30 expiry 2027-03-18 rate SABOR spread 1.5 with XYZM"
    side, quantity = _side_and_quantity(reader, example)
    gateway, name = gateway_named(reader.desk, reader.take(f"the CFD's name, as in: {example}"), for_cfds=True)
    given = _given(reader, CFD_WORDS, Instrument.unlisted(f"{gateway}:CFD"))
    if not {"expiry", "rate"} <= given.keys():
        raise InputError(f"A CFD needs an expiry and a base rate, as in: {example}")
    cfd = t.CfdTerms(name, given["expiry"], given["rate"], given.get("spread", 0))
    terms = _terms(reader, Instrument.unlisted(cfd.key(gateway)), side, quantity)
    return _alone(gateway, replace(_trade(terms, given, example), cfd=cfd))


def _rebook(reader: Reader) -> w.Manage:
    deal = _deal(reader, example := "rebook 52 @ 3595 with XYZM")
    row, is_resized = deal.row, reader.words and reader.peek() not in REBOOK_WORDS
    quantity = numbers.read_quantity(reader.words.popleft()) if is_resized else row.quantity
    terms = Terms(instrument=row.instrument, side=row.side, quantity=quantity, account=row.account, price=row.price)
    given = _given(reader, REBOOK_WORDS, reader.desk.market[row.instrument])
    report = _trade(replace(terms, capacity=row.capacity), given, example)
    sub_account = row.sub_account if report.terms.account == row.account else ""
    return _each([deal], t.Void(), replace(report, sub_account=sub_account))


def _roll(reader: Reader) -> w.Manage:
    example, desk = "roll 10 WMAZ MAR27 @ 3593 to MAY27 @ 3640 with XYZM", reader.desk
    quantity = numbers.read_quantity(reader.take(f"a quantity, as in: {example}"))
    near = reader.instrument(("to", *_PARTIES))
    if not reader.skip("@"):
        raise InputError(f"The line needs the price at which {near.symbol} closes, as in: {example}")
    closing = numbers.read_price(reader.take("a price after @"), near)
    month = _to(reader, example)
    if month == near.underlying:
        month = reader.take(f"the later month, as in: {example}")
    far = desk.market.find(f"{near.gateway}:{near.underlying} {month}")
    report = _trade(_terms(reader, near, Side.SELL, quantity), _given(reader, _PARTIES, far), example)
    position = desk.blotter.positions.get((report.terms.account, near.key))
    side = Side.BUY if position and position.quantity < 0 else Side.SELL
    roll = t.Roll(far.key, report.terms.price or 0)
    return _alone(near.gateway, replace(report, terms=replace(report.terms, side=side, price=closing), roll=roll))


def _exercise(reader: Reader, verb: str) -> w.Manage:
    quantity = numbers.read_quantity(reader.take(f"a quantity, as in: {verb} 5 WMAZ MAR27 3600 C for ABC101"))
    option = reader.instrument(("for",))
    account = _given(reader, ("for",), option).get("for", reader.desk.defaults(option.gateway).account)
    return _alone(option.gateway, t.Exercise(option.key, account, quantity, verb == "abandon"))


def _on_leg(reader: Reader, verb: str) -> w.Manage:
    leg = checks.leg_numbered(reader.desk, _number(reader, "an unmatched leg", f"{verb} 8"))
    task: t.Task = t.Accept() if verb == "accept" else t.Decline()
    if verb == "edit":
        is_resized = reader.words and reader.peek() not in EDIT_WORDS
        quantity = numbers.read_quantity(reader.words.popleft()) if is_resized else None
        given = _given(reader, EDIT_WORDS, reader.desk.market[leg.row.instrument])
        if not given and not quantity:
            raise InputError(f"Say what to change: edit {leg.number} @ PRICE, or a quantity, or `for ACCOUNT`.")
        task = t.Edit(
            price=given.get("@"),
            quantity=quantity,
            account=given.get("for"),
            volatility=given.get("vol"),
            future_price=given.get("future"),
        )
    return w.Manage(leg.gateway, (t.Chain((task,), leg.number),), (leg.row,))


VERBS: dict[str, Callable[[Reader], w.Command]] = {
    "allocate": _allocate,
    "template": _template,
    "cumulate": _cumulate,
    "assign": lambda reader: _give_up(reader, "assign 41 to XYZM", tripartite=False),
    "tripartite": lambda reader: _give_up(reader, "tripartite 41 to XYZ201", tripartite=True),
    "accept": lambda reader: _on_leg(reader, "accept"),
    "decline": lambda reader: _on_leg(reader, "decline"),
    "edit": lambda reader: _on_leg(reader, "edit"),
    "report": _report,
    "correct": _correct,
    "void": lambda reader: _each([_deal(reader, "void 52")], t.Void()),
    "rebook": _rebook,
    "roll": _roll,
    "exercise": lambda reader: _exercise(reader, "exercise"),
    "abandon": lambda reader: _exercise(reader, "abandon"),
    "cfd": _cfd,
    "trace": lambda reader: w.Trace(_deal(reader, "trace 52").number),
    "finish": lambda reader: w.Finish(_number(reader, "a plan", "finish 3"), reader.skip("skip")),
    "drop": lambda reader: w.Drop(_number(reader, "a plan", "drop 3")),
}
