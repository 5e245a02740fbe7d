"""The columns of a basket, and the order line that a row of their cells makes."""

import re
from collections.abc import Mapping
from functools import lru_cache

from protocol.desk import numbers
from protocol.desk.baskets.written import Written
from protocol.desk.wishes import InputError
from protocol.desk.words import TIMES_IN_FORCE
from protocol.model.price import Price, decimal
from protocol.model.terms import Capacity, Side
from workstation.store import cells as read
from workstation.store import contract_cells, dates
from workstation.store.cells import shown
from workstation.store.sheets import Heading, ranked

SIDES = {
    **dict.fromkeys(("buy", "b", "koop"), Side.BUY),
    **dict.fromkeys(("sell", "s", "verkoop"), Side.SELL),
}

_HEADINGS = ranked(
    {
        "side": ("side buysell bs buyorsell orderside", "action direction"),
        "quantity": ("quantity qty orderqty orderquantity", "shares contracts size volume units"),
        "symbol": (
            "symbol ticker sharecode jsecode alphacode",
            "instrument contract code",
            "isin",
            "share stock security",
        ),
        "month": ("month contractmonth expirymonth",),
        "price": ("limit limitprice limitpx orderprice", "price px"),
        "stop": ("stop stopprice stoppx trigger triggerprice",),
        "type": ("type ordertype ordtype",),
        "lasts": ("tif timeinforce validity duration",),
        "till": ("goodtill goodtilldate gtd expiredate validuntil",),
        "show": ("show display displayqty displayquantity peak",),
        "account": ("account acc acct accountno accountnumber accountcode for", "client clientcode"),
        "capacity": ("capacity",),
        "ref": ("ref reference orderref", "tag basket"),
    }
)
_DESCRIPTIONS = re.compile(r"|no|nr|row|line|(?:\w*name)|description|notes?|comments?|remarks?|value|total|sector")
_UNITS = {"r": "R", "rand": "R", "rands": "R", "zar": "R", "c": "c", "cent": "c", "cents": "c", "zac": "c"}
_TYPES = {
    **dict.fromkeys(("", "limit", "lmt", "l"), "limit"),
    **dict.fromkeys(("market", "mkt", "m", "atmarket"), "market"),
    **dict.fromkeys(("stop", "stp"), "stop"),
    **dict.fromkeys(("stoplimit", "stplmt"), "stop limit"),
}
_LASTS = {
    **{each.value: each.value for each in TIMES_IN_FORCE},
    **{words.replace(" ", ""): each.value for each, words in TIMES_IN_FORCE.items()},
}
_CAPACITIES = {"a": Capacity.AGENCY, "agent": Capacity.AGENCY, "p": Capacity.PRINCIPAL} | {c.value: c for c in Capacity}


def _name_and_unit(cell: str) -> tuple[str, str]:
    """`Price (R)` and `price_in_cents` give a unit."""
    words = re.findall(r"[^\W_]+", cell.lower().replace("r/t", "r"))
    if len(words) > 1 and words[-1] in _UNITS:
        return "".join(words[:-1]).removesuffix("in"), _UNITS[words[-1]]
    return "".join(words), ""


@lru_cache(maxsize=1024)
def heading(cell: str) -> Heading | None:
    name, unit = _name_and_unit(cell) if len(cell) < 40 else ("", "")
    found = _HEADINGS.get(name)
    # `Size (R)` is an amount of money, and no quantity.
    return None if found and unit and found.column not in ("price", "stop") else found


def is_only_description(cell: str) -> bool:
    return bool(cell and _DESCRIPTIONS.fullmatch(_name_and_unit(cell)[0]))


def order_in(number: int, cells: Mapping[str, str], headings: Mapping[str, str], order: dates.Order) -> Written:
    """Each cell is read on its own, so that none can pass for another part of the line. Raises InputError."""
    given = {column: cell for column, cell in cells.items() if cell}
    for cell in given.values():
        read.refuse_broken(cell)
    for column in ("side", "quantity", "symbol"):
        if column not in given:
            raise InputError(f"The {column} is empty. Fill it in, or take the row out.")
    symbol = " ".join(read.label(given["symbol"]).upper().split())
    if "month" in given:
        symbol += " " + contract_cells.month_alone(given["month"], order)[1]
    words = [_choice(given["side"], SIDES, "a side", "buy or sell"), _quantity(given["quantity"]), symbol]
    kind = _choice(given.get("type", ""), _TYPES, "a type", "limit, market, stop or stop limit")
    if _TYPES.get(_letters(given.get("price", ""))) == "market":
        if "type" in given and kind != "market":
            raise InputError(f"The type is {kind}, and the price says market. Make them agree.")
        kind = "market"
        del given["price"]
    if "type" in given and kind.startswith("stop") != ("stop" in given):
        raise InputError(f"The type is {kind}, and there is {'a' if 'stop' in given else 'no'} stop. Make them agree.")
    if "type" not in given and "stop" in given and "price" not in given and kind != "market":
        raise InputError("There is a stop and no price. Give the price, or write market in its cell.")
    words.append({"stop": "market", "stop limit": "limit"}.get(kind, kind if kind == "market" else ""))
    unmarked = []
    for column, word in (("price", "@"), ("stop", "stop")):
        if column in given:
            price, unit = _price(given[column], _name_and_unit(headings.get(column, ""))[1])
            words.append(f"{word} {'R' * (unit == 'R')}{decimal(price)}{'c' * (unit == 'c')}")
            unmarked += [price] * (not unit)
    line = " ".join(filter(None, [*words, *_particulars(given, order)]))
    return Written(number, line, symbol=symbol, unmarked=tuple(unmarked))


def _particulars(given: Mapping[str, str], order: dates.Order) -> list[str]:
    words = []
    lasts = _choice(given["lasts"], _LASTS, "a time in force", "day, ioc, fok, gtc or gtd") if "lasts" in given else ""
    if "till" in given:
        if lasts not in ("", "gtd"):
            raise InputError(f"It is {lasts}, and also has a date. Keep one.")
        words.append(f"gtd {dates.read_date(given['till'], order)}")
    elif lasts in ("gtd", "gtt"):
        raise InputError(f"It is {lasts}, with no end. Give a date under Good till, or write it as an order line.")
    else:
        words.append(lasts)
    if "show" in given:
        words.append(f"show {_quantity(given['show'])}")
    if "account" in given:
        words.append(f"for {read.account(given['account'])}")
    if "capacity" in given:
        words.append(_choice(given["capacity"], _CAPACITIES, "a capacity", "agency or principal"))
    if reference := re.sub(r"[\s@#!]+", "_", read.label(given.get("ref", ""))):
        words.append(f"ref {reference}")
    return words


def _letters(cell: str) -> str:
    return re.sub(r"[ _'-]", "", cell.lower())


def _choice(cell: str, choices: Mapping[str, str], what: str, such_as: str) -> str:
    if _letters(cell) not in choices:
        raise InputError(f"{shown(cell)} is not {what} that a sheet can give. Write {such_as}.")
    return choices[_letters(cell)]


def _quantity(cell: str) -> str:
    quantity = numbers.read_quantity(cell) if cell.lower().endswith("k") else read.whole(cell, such_as="500")
    if quantity <= 0:
        raise InputError(f"A quantity must be above zero, and {shown(cell)} is not. The side says which way it goes.")
    return str(quantity)


def _price(cell: str, headed: str) -> tuple[Price, str]:
    in_rand, in_cents = "r" in cell.lower(), cell.lower().endswith("c")
    price = read.price(re.sub(r"(?i)^zar| ?c$", "", cell).strip())
    units = {"R" * in_rand, "c" * in_cents, headed} - {""}
    if len(units) > 1:
        raise InputError(f"{shown(cell)} is marked, or headed, as both rand and cents. Make them agree.")
    return price, "".join(units)
