"""A review as the dealer reads it: the order in words, its value, and whatever stands in its way."""

from protocol.desk.dealing import Review
from protocol.model.price import rand
from widgets.lines import Line, Span, wrapped

_BADGES = {"BUY": "bid-badge", "SELL": "offer-badge"}


def in_full(review: Review, width: int) -> list[Line]:
    """Wrapped and never cut: all of it is read before it can be sent."""
    verb, _, rest = review.headline.partition(" ")
    spans: list[Span] = [(f" {verb} ", _BADGES.get(verb, "badge")), (f" {rest}".rstrip(), "strong")]
    spans += [(f" · {part}", "") for part in review.particulars]
    if review.value is not None:
        spans += [(" · ", ""), (rand(review.value), "strong")]
    if review.margin:
        spans.append((f" · {review.margin.words}", ""))
    lines = wrapped(spans, width)
    if review.refusal:
        lines += wrapped([(review.refusal, "loss")], width)
    if review.cautions:
        lines += wrapped([(" ".join(["Warning:", *(each.text for each in review.cautions)]), "caution strong")], width)
    return lines
