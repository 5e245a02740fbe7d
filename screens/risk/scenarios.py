"""What one account's group gains or loses in each scenario, as a chart."""

from functools import partial

from protocol.desk.risk.scanning import Group
from screens.figures import whole_rand
from widgets import bars
from widgets.lines import Line, boxed

_FIXED = ("1 fall", "2 rise")


def panel(account: str, group: Group, width: int, height: int) -> list[Line]:
    """The exchange does not say what its scenarios are, so they are only numbered."""
    gains = group.gains
    labels = [str(number) for number in range(1, len(gains) + 1)] if group.has_array else _FIXED
    worst = gains.index(min(gains)) if min(gains) < 0 else None
    verdict = ("no scenario loses", "muted")
    if worst is not None:
        verdict = (f"▼ worst: {worst + 1}, a loss of {whole_rand(-gains[worst])}", "loss strong")
    charge = (("spread charge ", "muted"), (whole_rand(group.spread_charge), ""))
    return boxed(
        bars.draw(gains, labels, partial(whole_rand, signed=True), (width - 3, height - 2), marked=worst),
        width,
        height,
        title=((f"{account} {group.name}", "strong"), (" · P&L by scenario", "muted")),
        corner=(verdict,),
        footer=(("the exchange's risk array" if group.has_array else "a move of the fixed margin", "muted"),),
        footer_corner=charge if group.spread_charge else (),
    )
