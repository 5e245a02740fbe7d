"""The order that closes a position: its account, size and price, and whether it still fits when it is sent."""

from typing import Any

from protocol.desk import wishes as w
from protocol.desk.dealing import Review
from protocol.desk.desk import Desk
from protocol.desk.risk.exposure import exposure, legs
from protocol.desk.wishes import InputError
from protocol.model.instrument import Instrument, Kind
from protocol.model.price import Price, spaced
from protocol.model.terms import Side, Terms

_MOST_NAMED = 6


def closing(desk: Desk, instrument: Instrument, **given: Any) -> w.Place:
    """`given` are terms that the dealer chose. Raises InputError."""
    key, symbol = instrument.key, instrument.symbol
    if instrument.kind is Kind.SPOT:
        raise InputError(f"{symbol} is a spot market, which has certificates and no position. Use bid or offer.")
    if instrument.kind is Kind.SPREAD and instrument.legs:
        months = " and ".join(desk.market[leg].symbol for leg in instrument.legs)
        raise InputError(f"A spread is held as its legs. Flatten {months}, each by itself.")
    account = _account(desk, instrument, given.get("account"))
    held = _held(desk, key, account)
    side = Side.SELL if held > 0 else Side.BUY
    quantity = _uncovered(desk, key, side, account)
    if quantity <= 0:
        raise InputError(
            f"Account {account} is {_stance(held)} {symbol}, and has {_working(desk, key, side, account)} to {side} "
            f"{spaced(abs(held) - quantity)} already, so another would overshoot. Amend or cancel first."
        )
    if "price" not in given:
        given["price"] = _touch(desk, instrument, side, account)
    chosen: dict[str, Any] = desk.defaults(instrument.gateway)._asdict() | given | {"account": account}
    return w.Place(Terms(instrument=key, side=side, quantity=quantity, **chosen), closes=held)


def review(desk: Desk, wish: w.Place, as_an_order: Review) -> Review:
    terms = wish.terms
    key, side, account = terms.instrument, terms.side, terms.account
    held = _held(desk, key, account)
    if held != wish.closes:
        change = f"The position was {_stance(wish.closes)} and is now {_stance(held)}"
    elif _uncovered(desk, key, side, account) != terms.quantity:
        change = f"The account's orders to {side} have changed"
    else:
        return as_an_order._replace(particulars=(*_remarks(desk, wish), *as_an_order.particulars))
    return as_an_order._replace(refusal=f"{change}, so nothing was sent. Flatten it again.", cautions=())


def _remarks(desk: Desk, wish: w.Place) -> list[str]:
    terms, positions = wish.terms, desk.blotter.positions
    key, side, account = terms.instrument, terms.side, terms.account
    position, book = positions[account, key], desk.market.books.get(key)
    remarks = [f"flattens {_stance(wish.closes)}"]
    if covered := abs(wish.closes) - terms.quantity:
        remarks.append(f"with {spaced(covered)} left to {_working(desk, key, side, account)}")
    if exposure(desk, key, side.other, account) > abs(wish.closes):
        remarks.append(f"{_working(desk, key, side.other, account)} could open it again")
    if position.difference:
        remarks.append(f"BREAK {position.difference:+}")
    elif not position.stated and not positions.source:
        remarks.append("from today's fills only")
    if book and book.phase and book.phase.is_auction:
        remarks.append(f"in the {book.phase}")
    elif book and (best := book.depth(side.other, 1)) and best[0].price == terms.price:
        remarks += [f"only {spaced(best[0].quantity)} shown at that price"] * (best[0].quantity < terms.quantity)
    return remarks


def _held(desk: Desk, key: str, account: str) -> int:
    position = desk.blotter.positions.get((account, key))
    return position.quantity if position else 0


def _uncovered(desk: Desk, key: str, side: Side, account: str) -> int:
    """What would still be open if everything on the closing side filled: stops, held orders and those in doubt too."""
    return -exposure(desk, key, side, account)


def _stance(held: int) -> str:
    return f"{'long' if held > 0 else 'short'} {spaced(abs(held))}" if held else "flat"


def _few(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {spaced(more)} more" * (more > 0)


def _working(desk: Desk, key: str, side: Side, account: str) -> str:
    numbers = [
        str(order.number)
        for order in desk.blotter.live.values()
        if order.terms.account == account and (key, side) in legs(order.terms, desk.market[order.terms.instrument])
    ]
    return f"order{'s' * (len(numbers) > 1)} {_few(numbers)}" if numbers else "quotes"


def _account(desk: Desk, instrument: Instrument, named: str | None) -> str:
    positions, symbol = desk.blotter.positions, instrument.symbol
    holders = {each.account: each.quantity for each in positions.values() if each.instrument == instrument.key}
    holders = {account: held for account, held in sorted(holders.items()) if held}
    if named in holders or (named is None and len(holders) == 1):
        return named or next(iter(holders))
    if not holders:
        is_todays = instrument.gateway not in desk.market.firms and not positions.source
        basis = " Only today's fills count until you enter: positions FILE" * is_todays
        raise InputError(f"You are flat in {symbol}, so there is nothing to close.{basis}")
    cause = f"Several accounts hold {symbol}" if named is None else f"Account {named} is flat in {symbol}. Held by"
    listed = _few([f"{account} ({_stance(held)})" for account, held in holders.items()])
    raise InputError(f"{cause}: {listed}. Say which, as in: flatten {symbol} for {next(iter(holders))}")


def _touch(desk: Desk, instrument: Instrument, side: Side, account: str) -> Price:
    """A limit at the touch is an order that every market takes, and it cannot run through a thin book."""
    book = desk.market.books.get(instrument.key)
    if book is None or book.stale:
        cause = f"The book of {instrument.symbol} is STALE" if book else f"No feed carries {instrument.symbol}"
    elif book.phase and book.phase.is_auction:
        if book.indicative:
            return book.indicative.price
        cause = "The auction has no indicative price yet"
    elif (price := book.best(side.other)) is not None:
        return price
    else:
        cause = f"There is no {'bid' if side is Side.SELL else 'offer'}"
    raise InputError(f"{cause}, so give the price: flatten {instrument.symbol} for {account} @ PRICE")
