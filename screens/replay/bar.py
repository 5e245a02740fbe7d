"""The transport line: paused or playing, how fast, and where in the file."""

from math import isinf

from protocol.model.day import SAST
from protocol.model.price import spaced
from screens.replay.transport import Standing
from widgets.lines import Line, Span, bar, hints, spread, width_of

_NARROWEST_BAR, _WIDEST_BAR = 8, 40


def draw(standing: Standing, width: int) -> Line:
    at = standing.at.astimezone(SAST)
    speed = "flat out" if isinf(standing.speed) else f"×{standing.speed:g}"
    left: list[Span] = [_state(standing), (f" {standing.seeking or speed}  ", "")]
    left += [(f"{at:%Y-%m-%d} " * (not standing.seeking), "muted"), (f"{at:%H:%M:%S.%f}"[:-3] + "  ", "strong")]
    share = (f" {100 * standing.read // max(standing.size, 1):3}%", "")
    last = hints(("Esc", "stop")) if standing.seeking else ((f"packet {spaced(standing.packets)}", "muted"),)
    room = width - width_of([*left, share, *last]) - 3
    gauge = bar(standing.read, standing.size, min(room, _WIDEST_BAR)) if room >= _NARROWEST_BAR else ()
    return spread([*left, *gauge, share], [*last, (" ", "")], width)


def _state(standing: Standing) -> Span:
    if standing.seeking:
        return " SEEKING ", "caution strong"
    if standing.ending:
        return f" {standing.ending:7} ", "caution strong"
    return (" PLAYING ", "gain strong") if standing.playing else (" PAUSED  ", "key")
