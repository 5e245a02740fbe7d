"""Works out exactly what an allocation would do: who gets what, at what average, and by which messages."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from protocol.desk.deals import checks, sharing, words
from protocol.desk.deals.register import Booked
from protocol.desk.desk import Desk
from protocol.desk.wishes import Allocate, InputError, Method
from protocol.model import tasks as t
from protocol.model.instrument import Instrument, Kind
from protocol.model.price import SCALE, Amount, Price, decimal, divide, spaced
from protocol.model.shares import Share
from protocol.model.terms import Side

WHOLE = 100 * SCALE
MOST_STEPS = 20_000

_CENT = SCALE // 100
_MOST_SLACK = SCALE // 2
_MOST_NAMED = 5


class Portion(NamedTuple):
    share: Share
    contracts: int
    average: Price | None
    """An estimate where the exchange is to cumulate. None where there are no contracts."""
    value: Amount


class Parcel(NamedTuple):
    """Deals that are alike in all but size and price, and how they divide."""

    deals: tuple[Booked, ...]
    instrument: Instrument
    side: Side
    quantity: int
    average: Price
    portions: tuple[Portion, ...]
    """In the order of the shares."""
    left: int
    """Below zero where the shares come to too much."""
    chains: tuple[t.Chain, ...]
    has_many_prices: bool
    cumulates: bool

    @property
    def is_instruction(self) -> bool:
        return self.deals[0].is_fill


class Draft(NamedTuple):
    """There are parcels even with a refusal, where they can be worked out, so that a screen can show what is wrong."""

    parcels: tuple[Parcel, ...]
    refusal: str = ""


def draft(desk: Desk, wish: Allocate, now: datetime) -> Draft:
    parcels: list[Parcel] = []
    try:
        _check_deals(desk, wish)
        for lot in wish.lots:
            groups = _alike([desk.register.deals[number] for number in lot.deals])
            _check_shares(lot.shares, groups)
            _refuse(fault for deals in groups for fault in _contradictions(desk, deals[0], lot.shares))
            parcels += [_parcel(desk, deals, lot.shares, wish.method) for deals in groups]
        _check_parcels(desk, parcels, wish.method, now)
    except InputError as error:
        return Draft(tuple(parcels), str(error))
    return Draft(tuple(parcels))


def _check_deals(desk: Desk, wish: Allocate) -> None:
    numbers = Counter(number for lot in wish.lots for number in lot.deals)
    if not all(lot.deals for lot in wish.lots) or not numbers:
        raise InputError("Say which deals to allocate, as in: allocate 41 ABC101=60% ABC102=40%")
    for number, count in numbers.items():
        checks.standing(desk, checks.deal_numbered(desk, number))
        if count > 1:
            raise InputError(f"Deal {number} is named twice. Name it once.")
        if instruction := desk.plans.instructed.get(number):
            plan = instruction.made.plan
            raise InputError(f"Deal {number} is in instruction {plan} already. To withdraw that, enter: drop {plan}")
    if len({desk.register.deals[number].gateway for number in numbers}) > 1:
        raise InputError("Those deals are on more than one gateway. Allocate each gateway's by themselves.")


def _alike(deals: Sequence[Booked]) -> list[list[Booked]]:
    groups: defaultdict[object, list[Booked]] = defaultdict(list)
    for deal in sorted(deals, key=lambda deal: deal.number):
        row = deal.row
        groups[row.instrument, row.side, row.account, row.sub_account, row.capacity, row.cfd].append(deal)
    return list(groups.values())


def _check_shares(shares: Sequence[Share], groups: Sequence[Sequence[Booked]]) -> None:
    by_contracts = any(share.contracts is not None for share in shares)
    if by_contracts and any(share.percent is not None for share in shares):
        raise InputError("Some shares are in contracts and some in percentages. Use one or the other.")
    if sum(share.contracts is None and share.percent is None for share in shares) > 1:
        raise InputError("Only one account can take the rest. Give the others their shares.")
    for name, count in Counter(share.name for share in shares).items():
        if count > 1:
            raise InputError(f"{name} is named twice. Give it one share.")
    if len(groups) > 1 and (by_contracts or any(share.price is not None for share in shares)):
        difference = checks.differs(groups[0][0], groups[1][0])
        raise InputError(f"{difference}. Use percentages with no prices, or allocate them apart.")


def _contradictions(desk: Desk, deal: Booked, shares: Sequence[Share]) -> Iterator[str]:
    """A sheet that gives a side or a contract shows when it is the wrong file, or this is the wrong deal."""
    row, instrument = deal.row, desk.market[deal.row.instrument]
    names = (instrument.symbol, instrument.name, instrument.isin, instrument.key, instrument.kind)
    known = _words_in(" ".join(names))
    for share in shares:
        if share.side not in (None, row.side) or not _words_in(share.contract) <= known:
            said = " ".join(filter(None, (share.side, share.contract)))
            truth = f"deal {deal.number} is {instrument.symbol} {words.dealt(row.side)}"
            yield _placed(share, f"It says {said}, and {truth}. Check the sheet and the deal.")


def _words_in(name: str) -> set[str]:
    """A strike may be joined to its letter, as in 3600C."""
    return set(re.findall(r"[0-9.]+(?=[CP]\b)|[\w.]+", name.upper()))


def _placed(share: Share, fault: str) -> str:
    return f"{share.place[0].upper()}{share.place[1:]}: {fault}" if share.place else fault


def _refuse(faults: Iterable[str]) -> None:
    """Every bad share is named at once, so that a sheet is mended in one go."""
    if named := list(dict.fromkeys(faults)):
        more = [f"And {len(named) - _MOST_NAMED} more."] * (len(named) > _MOST_NAMED)
        raise InputError(" ".join([*named[:_MOST_NAMED], *more]))


def _contracts(shares: Sequence[Share], quantity: int) -> list[int]:
    """What each share comes to, which may be too many or too few in all."""
    rest = [share.contracts is None and share.percent is None for share in shares]
    if all(share.percent is None for share in shares):
        left = max(quantity - sum(share.contracts or 0 for share in shares), 0)
        return [left if is_rest else share.contracts or 0 for share, is_rest in zip(shares, rest, strict=True)]
    short = shortfall(shares)
    if short < 0:
        return [-(-quantity * (share.percent or 0) // WHOLE) for share in shares]
    weights = [short if is_rest else share.percent or 0 for share, is_rest in zip(shares, rest, strict=True)]
    # By name, so that the order of a sheet's rows cannot decide a tie. What nobody takes comes last.
    order = sorted(range(len(shares)), key=lambda place: shares[place].name)
    parts = sharing.apportion(quantity, [*(weights[place] for place in order), 0 if any(rest) else short])
    return [part for _, part in sorted(zip(order, parts, strict=False))]


def shortfall(shares: Sequence[Share]) -> int:
    """By how much percentages fall short of the whole. Three of 33.3 are taken to be thirds."""
    percents = [share.percent for share in shares if share.percent is not None]
    places = max((len(decimal(percent).partition(".")[2]) for percent in percents), default=0)
    slack = min(-(-len(percents) * SCALE // (2 * 10**places)), _MOST_SLACK) if places else 0
    short = WHOLE - sum(percents)
    return 0 if abs(short) <= slack and len(percents) == len(shares) else short


def _parcel(desk: Desk, deals: Sequence[Booked], shares: Sequence[Share], method: Method | None) -> Parcel:
    first = deals[0].row
    instrument, levels = desk.market[first.instrument], Counter[Price]()
    for deal in deals:
        levels[deal.row.price] += deal.row.quantity
    quantity, cost = levels.total(), sum(price * size for price, size in levels.items())
    average, takes = divide(cost, quantity), _contracts(shares, quantity)
    left = quantity - sum(takes)
    at_average = len(levels) > 1 and (method is Method.AVERAGE or deals[0].is_fill)
    chains: Sequence[t.Chain] = ()
    costs = [divide(cost * take, quantity) for take in takes]
    if left >= 0 and not deals[0].is_fill:
        chains, costs = (_cumulating(deals, shares, takes), costs) if at_average else _fair(deals, shares, takes, left)
    costs = [each if s.price is None else s.price * take for s, take, each in zip(shares, takes, costs, strict=True)]
    values = [instrument.in_rand(each) for each in costs]
    if deals[0].is_fill and not left:
        # To the cent, so that the back office's rows add up to the fills.
        values = [cents * _CENT for cents in sharing.apportion(divide(instrument.in_rand(cost), _CENT), takes)]
    portions = tuple(
        Portion(share, take, divide(each, take) if take else None, value)
        for share, take, each, value in zip(shares, takes, costs, values, strict=True)
    )
    cumulates = at_average and not deals[0].is_fill
    return Parcel(
        tuple(deals),
        instrument,
        first.side,
        quantity,
        average,
        portions,
        left,
        tuple(chains),
        len(levels) > 1,
        cumulates,
    )


def _split(deal: Booked, share: Share, quantity: int) -> Iterator[t.Split]:
    """A share for the account that holds the deal needs no message."""
    row = deal.row
    if quantity and (share.account, share.sub_account) != (row.account, row.sub_account):
        yield t.Split(share.account, quantity, share.sub_account, None if share.price == row.price else share.price)


def cumulations(deals: Sequence[int]) -> list[t.Task]:
    """Past the most that one message holds, each result is cumulated with the next batch."""
    batch = t.MOST_CUMULATED - 1
    return [t.Cumulate(tuple(deals[start : start + batch])) for start in range(1, len(deals), batch)]


def _cumulating(deals: Sequence[Booked], shares: Sequence[Share], takes: Sequence[int]) -> list[t.Chain]:
    splits = [
        t.Split(share.account, take, share.sub_account, share.price)
        for share, take in zip(shares, takes, strict=True)
        if any(_split(deals[0], share, take))
    ]
    return [t.Chain((*cumulations([deal.number for deal in deals]), *splits), deals[0].number)] if splits else []


def _fair(
    deals: Sequence[Booked], shares: Sequence[Share], takes: Sequence[int], left: int
) -> tuple[list[t.Chain], list[int]]:
    """The chains, and what each share costs. What is left over takes its fair share too."""
    at_price: defaultdict[Price, list[Booked]] = defaultdict(list)
    for deal in deals:
        at_price[deal.row.price].append(deal)
    order = sorted(range(len(shares)), key=lambda place: shares[place].name)
    levels = {price: sum(deal.row.quantity for deal in level) for price, level in at_price.items()}
    grid = sharing.share_fairly(levels, [*(takes[place] for place in order), left])
    chains, costs = [], [0] * len(shares)
    for price, level in at_price.items():
        for deal, pieces in zip(level, sharing.deal_out([d.row.quantity for d in level], grid[price]), strict=True):
            tasks: list[t.Task] = []
            for taker, quantity in (piece for piece in pieces if piece[0] < len(order)):
                costs[order[taker]] += price * quantity
                tasks += _split(deal, shares[order[taker]], quantity)
            chains += [t.Chain(tuple(tasks), deal.number)] * bool(tasks)
    return sorted(chains, key=lambda chain: chain.subject), costs


def _check_parcels(desk: Desk, parcels: Sequence[Parcel], method: Method | None, now: datetime) -> None:
    checker = checks.Checker(desk, parcels[0].deals[0].gateway, now)
    shares = {portion.share: None for parcel in parcels for portion in parcel.portions}
    if not shares:
        raise InputError("Say who gets what, as in: ABC101=60% ABC102=40%")
    _check_accounts(list(shares), None if parcels[0].is_instruction else checker)
    for parcel in parcels:
        _check_totals(parcel)
        _check_method(parcel, method)
        for deal in parcel.deals if not parcel.is_instruction else ():
            checker.free(deal)
        for chain in parcel.chains:
            checker.chain(chain)
    steps = sum(len(chain.tasks) for parcel in parcels for chain in parcel.chains)
    if steps > MOST_STEPS:
        raise InputError(f"That is {spaced(steps)} messages, and the most is {spaced(MOST_STEPS)}. Use `average`.")
    if not steps and not parcels[0].is_instruction:
        raise InputError("That would move nothing. Name an account other than the one that holds the deal.")


def _check_accounts(shares: Sequence[Share], checker: checks.Checker | None) -> None:
    faults: list[str] = []
    for share in shares:
        try:
            if checker:
                checker.account(share.account, share.sub_account)
            elif share.price is not None:
                raise InputError("An instruction is at the fills' average, so it takes no price.")
        except InputError as error:
            faults.append(_placed(share, str(error)))
    _refuse(faults)


def _check_totals(parcel: Parcel) -> None:
    shares = [portion.share for portion in parcel.portions]
    which = words.numbers([deal.number for deal in parcel.deals])
    percent = sum(share.percent or 0 for share in shares)
    is_over = parcel.left < 0 or (percent and shortfall(shares) < 0)
    if is_over or (parcel.left and parcel.is_instruction):
        total = f"{decimal(percent)}%" if percent else spaced(parcel.quantity - parcel.left)
        whole = "100%" if percent else f"the {spaced(parcel.quantity)} in {which}"
        raise InputError(f"The shares come to {total}, which is {'more' if is_over else 'less'} than {whole}.")


def _check_method(parcel: Parcel, method: Method | None) -> None:
    if parcel.is_instruction and method is Method.FAIR:
        raise InputError("An instruction for the back office is at one average price. Take out `fair`.")
    if parcel.cumulates and (parcel.deals[0].row.cfd or parcel.instrument.kind is Kind.SPOT):
        raise InputError(f"Deals in {parcel.instrument.symbol} cannot be cumulated. Use `fair`.")
    takers = sum(bool(portion.contracts) for portion in parcel.portions) + bool(parcel.left)
    if parcel.has_many_prices and takers > 1 and method is None and not parcel.is_instruction:
        raise InputError(
            f"The {parcel.instrument.symbol} deals are at several prices. Add `average` to cumulate them into one, "
            "or `fair` to give each client a share of each price."
        )
