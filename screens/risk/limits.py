"""How much of each limit is used, and by what."""

from collections.abc import Callable, Iterator

from protocol.desk.limits import SCALED
from protocol.desk.risk.use import Use, measures, nearest
from protocol.model.price import decimal, rounded, spaced
from screens.figures import whole_rand
from screens.paced import Paced, Work, in_slices
from screens.parts import Bench
from screens.risk.view import WORKING, RiskView, paragraphs
from widgets.lines import Line, Span, boxed
from widgets.table import Column, Table

_SLICE = 200
_NEAR = 80
"""Percent."""

_NAMES = {
    "max_order_value": "order value",
    "max_order_quantity": "order quantity",
    "max_orders_a_minute": "orders a minute",
    "price_band_percent": "price band",
    "price_band_ticks": "price band, ticks",
    "max_position": "position",
    "max_daily_loss": "daily loss",
    "max_basket_value": "basket value",
}
_OFF_UNLESS_SET = ("max_position", "max_daily_loss")
_MEASURED = "An order's limit shows the working order nearest to it. A position counts the orders on its side."


def _figure(use: Use, figure: int) -> str:
    if use.limit.name == "price_band_percent":
        return f"{decimal(rounded(figure, 2))}%"
    return whole_rand(figure) if use.limit.name in SCALED else spaced(figure)


def _share(use: Use) -> int:
    """A limit of zero allows nothing, and so is full."""
    return 100 if use.percent is None else use.percent


def _ink(use: Use) -> str:
    return "loss" if _share(use) >= 100 else "caution" if _share(use) >= _NEAR else "gain" if use.used else "faint"


def _bar(width: int) -> Callable[[Use], Span]:
    def cell(use: Use) -> Span:
        filled = min(max(width * _share(use) // 100, _share(use) > 0), width)
        return "■" * filled + "·" * (width - filled), _ink(use)

    return cell


def _percent(use: Use) -> Span:
    sign = "!! " if _share(use) >= 100 else "! " if _share(use) >= _NEAR else ""
    text = "full" if use.percent is None else "<1%" if use.used and not use.percent else f"{use.percent}%"
    return sign + text, f"{_ink(use)} strong" if sign else "" if use.used else "muted"


def _scope(use: Use) -> str:
    return use.limit.scope.symbol or use.limit.scope.gateway or "desk"


def _columns(bar: int) -> list[Column[Use]]:
    return [
        Column("limit", 0, lambda use: (_NAMES[use.limit.name], "")),
        Column("for", 0, lambda use: (_scope(use), "muted")),
        Column("", bar, _bar(bar)),
        Column("use", 4, _percent, right=True),
    ]


_FIGURES = (
    Column[Use]("used", 0, lambda use: (_figure(use, use.used), "" if use.used else "muted"), right=True, need=2),
    Column[Use]("of", 0, lambda use: (_figure(use, use.limit.value), ""), right=True),
    Column[Use]("nearest", 16, lambda use: (use.by, ""), need=1),
)


class Limits(RiskView[Use]):
    name = "Limits"
    filters_by = "limit, market or instrument"

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench, Table([], identity=lambda use: use.limit))
        self._paced = Paced(self._measure)
        self._uses: list[Use] | None = None
        self._brief = Table[Use]([], selectable=False)

    def forget(self) -> None:
        self._paced.forget()

    def keep_up(self, now: float) -> None:
        self._uses = self._paced.latest(now, self.desk.revision)

    def relist(self) -> None:
        fitting = (use for use in self._uses or () if self._fits(_NAMES[use.limit.name], _scope(use), use.by))
        self._table.set_items(list(fitting))

    def draw(self, width: int, height: int) -> list[Line]:
        self.relist()
        self._table.columns = [*_columns(20 if width >= 110 else 10), *_FIGURES]
        notes = paragraphs(self._notes(), width)
        body = self._over(notes, width - 2, height - 2, self._empty(self._uses, ""))
        return boxed(body, width, height, ink="active", title=(("Use of limits", "strong"),), corner=self._searched())

    def summary(self, width: int, height: int) -> list[Line]:
        uses = sorted(self._uses or (), key=_share, reverse=True)
        self._brief.columns = _columns(max(width - 46, 10))
        self._brief.set_items(uses)
        hidden = len(uses) - (height - 3)
        return boxed(
            self._brief.draw(width - 2, height - 2, WORKING),
            width,
            height,
            title=(("Limits", "strong"), (" · fullest first", "muted")),
            footer=((f"off: {', '.join(_NAMES[name] for name in self._off())}", "caution"),) if self._off() else (),
            footer_corner=((f"{hidden} more", "muted"),) if hidden > 0 else (),
        )

    def _measure(self) -> Work[list[Use]]:
        measured = yield from in_slices(measures(self.desk, self.bench.dealing.now()), _SLICE)
        return nearest(self.desk, measured)

    def _off(self) -> list[str]:
        in_force = {limit.name for limit in self.desk.limits.all()}
        return [name for name in _OFF_UNLESS_SET if name not in in_force]

    def _notes(self) -> Iterator[Span]:
        if use := self._table.selected:
            by = f" Nearest: {use.by}." * bool(use.by)
            yield f"{use.limit.setting}: {_figure(use, use.used)} of {_figure(use, use.limit.value)}.{by}", ""
        if off := self._off():
            names, verb = " and ".join(_NAMES[name] for name in off), "limits are" if len(off) > 1 else "limit is"
            yield f"The {names} {verb} off. Set {' and '.join(off)} in [limits].", "caution"
        yield _MEASURED, "muted"
