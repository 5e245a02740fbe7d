"""The exchange's own margin figures by account, and in a dealer's words why any of them is missing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import NamedTuple

from protocol.desk.desk import Desk
from protocol.model.basis import is_spot
from protocol.model.clearing import RAND, Additional, Call, Clearing, Statement, Summary
from protocol.model.day import clock_time
from protocol.model.instrument import gateway_of
from protocol.model.price import Amount, Price

_MOST_NAMED = 3


class Stated(NamedTuple):
    """None is unknown. Zero is the exchange's word that there is none."""

    gateway: str
    account: str
    initial: Amount | None = None
    previous: Amount | None = None
    mark_to_market: Amount | None = None
    night: date | None = None
    """The nightly run that those three are from."""
    additional: Amount | None = None
    previous_additional: Amount | None = None
    additional_on: date | None = None
    intraday: Amount | None = None
    """What the account had gained at the intraday call's prices. Below zero, it pays."""
    intraday_at: datetime | None = None


class _Lot(NamedTuple):
    instrument: str
    signed: int
    price: Price | None


def stated(desk: Desk) -> list[Stated]:
    """For each account that the exchange names or that holds a position, once anything has been fetched."""
    return [row for gateway, firm in desk.market.firms.items() for row in _accounts(desk, gateway, firm.clearing)]


def remarks(desk: Desk) -> list[str]:
    """Whole sentences. Each starts with its gateway's name if there are several."""
    firms = desk.market.firms
    return [
        f"{gateway}: {text}" if len(firms) > 1 else text
        for gateway, firm in firms.items()
        for text in _remarks(desk, gateway, firm.clearing)
    ]


def _accounts(desk: Desk, gateway: str, clearing: Clearing) -> Iterator[Stated]:
    if not clearing.fetched:
        return
    call = clearing.call
    lots = _lots(desk, gateway, call) if call else {}
    summaries, additional = defaultdict[str, list[Summary]](list), defaultdict[str, list[Additional]](list)
    for summary in clearing.summaries:
        summaries[summary.account] += [summary] * (summary.currency == RAND)
    for each in clearing.additional:
        additional[each.account].append(each)
    positions = desk.blotter.positions.values()
    holders = {each.account for each in positions if each.quantity and gateway_of(each.instrument) == gateway}
    for account in sorted({*holders, *summaries, *additional, *lots}):
        row = Stated(gateway, account)
        if nightly := summaries[account]:
            row = row._replace(
                initial=sum(each.margin for each in nightly),
                previous=sum(each.previous for each in nightly),
                mark_to_market=sum(each.mark_to_market for each in nightly),
                night=nightly[0].day,
            )
        if called := additional[account]:
            row = row._replace(
                additional=sum(each.margin for each in called),
                previous_additional=sum(each.previous for each in called),
                additional_on=called[0].day,
            )
        elif Statement.ADDITIONAL in clearing.fetched:
            # The exchange lists every account that it has called on (NUTRON 9.65).
            row = row._replace(additional=0)
        # A clearing member's desk does not hold its members' positions, so no deals is not the same as no gain.
        if call and (account in lots or not clearing.is_clearing_member):
            row = row._replace(intraday=_variation(desk, call, lots.get(account, ())), intraday_at=call.at)
        yield row


def _lots(desk: Desk, gateway: str, call: Call) -> dict[str, list[_Lot]]:
    """By account: the call's deals, and each position brought forward that they leave out, at the last close."""
    lots = defaultdict(list)
    for deal in call.deals:
        lots[deal.account].append(_Lot(deal.instrument, deal.signed, deal.price))
    covered = {(deal.account, deal.instrument) for deal in call.deals if deal.is_earlier}
    for (account, key), position in desk.blotter.positions.items():
        opening = position.stated.opening if position.stated else 0
        if opening and gateway_of(key) == gateway and not is_spot(key) and (account, key) not in covered:
            lots[account].append(_Lot(key, opening, desk.market[key].previous_close))
    return lots


def _variation(desk: Desk, call: Call, lots: Iterable[_Lot]) -> Amount | None:
    total = 0
    for key, signed, price in lots:
        if price is None or key not in call.prices:
            return None
        total += desk.market[key].as_profit((call.prices[key] - price) * signed)
    return total


def _remarks(desk: Desk, gateway: str, clearing: Clearing) -> Iterator[str]:
    if not clearing.fetched and not clearing.withheld:
        why = "" if clearing.is_linked else ": the link is down"
        yield f"The exchange's figures have not been fetched yet{why}."
        return
    if not clearing.is_linked:
        yield "The link is down, so the exchange's figures may be old."
    for statement, reason in clearing.withheld.items():
        older = " What is shown came earlier." * (statement in clearing.fetched)
        yield f"The exchange has not given {statement}: {reason}.{older}"
    if not clearing.is_clearing_member:
        yield "Only a clearing member's login is given the exchange's initial margin."
    elif Statement.SUMMARY in clearing.fetched and not clearing.summaries:
        yield "The exchange has no account summary for today or the last business day."
    if currencies := sorted({each.currency for each in clearing.summaries} - {RAND}):
        yield f"Margin that is due in {' and '.join(currencies)} is left out."
    yield from _remarks_on_the_call(desk, gateway, clearing)


def _remarks_on_the_call(desk: Desk, gateway: str, clearing: Clearing) -> Iterator[str]:
    call, announced = clearing.call, clearing.announced
    if announced is None:
        yield "No intraday margin call has been heard of today."
    elif (call is None or call.at < announced) and Statement.INTRADAY not in clearing.withheld:
        yield f"The intraday call of {clock_time(announced)} has not been fetched yet."
    if call is None:
        return
    lots = (lot for each in _lots(desk, gateway, call).values() for lot in each)
    unpriced = {lot.instrument for lot in lots if lot.price is None or lot.instrument not in call.prices}
    if symbols := sorted(desk.market[key].symbol for key in unpriced):
        more = f" and {len(symbols) - _MOST_NAMED} more" * (len(symbols) > _MOST_NAMED)
        named = ", ".join(symbols[:_MOST_NAMED])
        yield f"A price is missing for {named}{more}, so the intraday call on their holders is unknown."
    if clearing.is_clearing_member:
        yield "The intraday figures count the call's deals, and not the positions that members brought forward."
